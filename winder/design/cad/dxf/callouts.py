"""What a drawing's texts say of the links."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from winder.design.cad.dxf.sheet import Text
from winder.design.link_notes import LEAST_NOTED_SPACING_MM, LinkNote, parse_link_note
from winder.design.units import plain

_LINK_WORD = (
    r"\b(?:links?|stirr?(?:ups?)?|stps?|ties|hoops?|rings?|bügel|bü|estribos?|[eé]triers?|cadres?|"
    r"cercos?|staffe)\b"
)
_SIZE = r"[øφϕ⌀∅#]|%%c|\bdia\b|(?<![a-z])(?:ha|[htrynd])\d"
_OTHER_MEMBER = r"slab|mesh|column|wall|footing|side.?face|skin|bolt|dowel|purlin|joist"
_SPACING = (
    r"@ ?\d|\bc/ ?\d|\d ?(?:mm|cm)? ?(?:c/c|crs|ctrs|o\.? ?c\b|centres)|spacing|pitch|every|spaced"
)
_LEGS = (
    r"\b(\d{1,2}|three|four|six|single)[ -]?(?:legs?|legged|lgd?|l(?=[ -]*[\dtøφ#hr])|schnittig|"
    r"ramas|brins)\b|@ ?[\d/]+ ?\((\d)\)"
)
_HALF = (
    r"\bsymm?(?:etr\w*|\.)? ?(?:about|abt|@)|^symm?(?:etr\w*|\.)?$|"
    r"\bhalf (?:elevation|span|beam|shown)|other (?:half|end) (?:is )?(?:similar|same)"
)
_BOTH_ENDS = r"\b(?:each|both|ea\.?) (?:ends?|sides?|supports?)|\be\.?e\b"
_WIDEST_MM = 800.0
_MOST_WORDS = 9  # in one note


@dataclass(frozen=True, eq=False)
class Callout:
    source: Text
    count: int | None = None
    spacings: tuple[float, ...] = ()  # in mm: what the figure may mean, the likeliest first
    may_count_gaps: bool = False  # "10 @ 100" is ten links to some, and ten spaces to others
    counts_gaps: bool = False
    times: int = 1  # 2 for "each end"
    legs: str = ""  # if it names any number but two
    doubt: str = ""  # why the lines cannot be checked against it


def read_callouts(texts: Sequence[Text], unit: str) -> list[Callout]:
    """`unit` is the drawing's."""
    return [callout for text in texts for callout in _callouts(text, unit)]


def _callouts(text: Text, unit: str) -> Iterator[Callout]:
    for line in map(plain, text.text.split("\n")):
        of_links = bool(re.search(_LINK_WORD, plain(text.text)))
        if re.search(_OTHER_MEMBER, line) and not re.search(r"stirr|link", line):
            continue
        if re.search(_HALF, line):
            yield Callout(text, doubt="says that only half is drawn")
        notes = [
            note for note in _notes(line, text, of_links) if _is_of_links(note, line, of_links)
        ]
        legs = re.search(_LEGS, line) if notes or of_links else None
        if legs and (number := legs[1] or legs[2]) != "2":
            yield Callout(text, legs=number)
        for note in notes:
            times = 2 if re.search(_BOTH_ENDS, line) and note.count else 1
            spacings = _spacings(note, unit)
            yield Callout(text, note.count, spacings, not note.bar_size, note.counts_spaces, times)
        if notes:
            continue
        if (
            re.search(_SPACING, line)
            and (of_links or re.search(_SIZE, line))
            and re.search(r"\d", line)
        ):
            yield Callout(text, doubt="gives a spacing that cannot be read")
        elif count := re.search(
            rf"(?:^|[:(] ?)(\d{{1,3}})[ -]?(?:nos?\.? |x ?)?(?:(?:{_SIZE})\d* ?)?{_LINK_WORD}", line
        ):
            yield Callout(text, int(count[1]))
        elif of_links and re.search(r"\btyp|schedule|not shown|similar|omitted|as required", line):
            yield Callout(text, doubt="says that not every link is drawn")


def _notes(line: str, text: Text, of_links: bool) -> Iterator[LinkNote]:
    """The longest runs of words that are notes."""
    words = re.sub(r"[;:+&()]|,(?!\d)|,(?=\d+ ?@)", " ", line).split()[:200]
    start, is_first = 0, True
    while start < len(words):
        for end in range(min(start + _MOST_WORDS, len(words)), start, -1):
            phrase = " ".join(words[start:end])
            if (note := parse_link_note(phrase)) is None:
                continue
            is_all = end - start == len(words) and note.spacing >= LEAST_NOTED_SPACING_MM
            if re.search(r"(?<![a-z])[x×*] ?\d", phrase) and not (
                note.bar_size or note.counts_spaces
            ):
                is_note = text.ends is not None  # elsewhere, 200 x 400 is a size
            else:
                is_note = bool(note.bar_size or note.count or of_links or is_all or not is_first)
            if is_note and not re.search(r"[-/] ?0\d+$", phrase):  # which is a bar mark
                yield note
                is_first = False
            start = end - 1
            break
        start += 1


def _is_of_links(note: LinkNote, line: str, of_links: bool) -> bool:
    """Rather than of main bars with their mark or length, as in 2H20-14 or 3T16-2950."""
    if note.spacing > _WIDEST_MM:
        return False
    if of_links or not note.bar_size or re.search(r"@|c/|\bat\b|=", line):
        return True
    size = int(re.findall(r"\d+", note.bar_size)[0])
    return 4 <= size <= 16 and ("/" in line or note.spacing >= LEAST_NOTED_SPACING_MM)


def _spacings(note: LinkNote, unit: str) -> tuple[float, ...]:
    figure = note.spacing
    if note.has_unit or figure >= LEAST_NOTED_SPACING_MM:
        return (
            (figure, 10 * figure)
            if unit in ("cm", "m") and not note.has_unit and figure <= 60
            else (figure,)
        )
    if figure < 1:
        return (1000 * figure,)
    is_inches = unit in ("in", "ft") or note.bar_size.startswith("#")
    return (25.4 * figure, 10 * figure) if is_inches else (10 * figure, 25.4 * figure)
