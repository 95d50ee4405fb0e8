"""A detailer's note for a run of links: "10 @ 100", "10 H8 @ 100 c/c", "T10-150", "#3 @ 6 in"."""

import re
from dataclasses import dataclass

from winder.design.units import LENGTH, plain

TWO_LEGS = (
    "A wound link goes round the outside of the bars, and has two legs: the eye cannot pass "
    "between the bars, so inner legs cannot be wound in one go. Give the outer link more layers, "
    "or wind narrower cages as designs of their own and set them side by side."
)
# No bent links are closer, so a note with less, such as Ø8/15, is in cm or inches.
LEAST_NOTED_SPACING_MM = 41.0

_LEGS = r"\(?\b(\d{1,2})[ -]?(?:legs?|legged|lgd?|l|schnittig|brins?|ramas?)\b\.?\)?[ -]*"
_FILLER = (
    r"(?<![a-z])(?:shear|closed|vertical|links?|stirrups?|stirr?|stps?|ties?|hoops?|bügel|bü|"
    r"cadres?|[eé]triers?|estribos?|cercos?|staffe|c/c|c-c|cc|o\.? ?c|o/c|crs|ctrs|cts|"
    r"cent(?:re|er)s|on cent(?:re|er)|typ|typical|nos?(?=\.? ?[^\d .]|\.? \d+ ?mm)|nr|pcs)"
    r"(?![a-z])\.?"
)
_SIZE = (
    r"(?:[øφϕ⌀∅#]|%%c|ha|hd|db|sd|rb|dia\.?|[htrynbd]) ?\d{1,2}(?: ?mm)?"
    r"|\d{1,2} ?(?:mm ?(?:dia\.?|[øφϕ⌀∅])?|dia\.?|[øφϕ⌀∅])|\d\dm"
)
_APART = r"@|at\b|spaced at\b|c/|/|-|à|a\b|alle\b|cada\b|(?:[se]|esp\.?) ?=|[x×*]"
_SPACING = r"""\d[\d.,/ -]*(?:(?:'|ft)[ -]*\d[\d./ -]*)?(?:mm|cm|m|in\.?|inch(?:es)?|ft|''|"|')?"""
_NOTE = (
    rf"(?:\(?(?P<count>\d{{1,4}})\)? ?(?P<spaces>(?:spaces|spa|sp)\.? ?)?(?:[-x×] ?)??)??"
    rf"(?:(?P<size>{_SIZE})(?: ?- ?\d{{1,3}}(?= ?[-@]))? ?)?"
    rf"(?P<apart>{_APART}) ?(?P<spacing>{_SPACING})(?: ?= ?(?P<total>{_SPACING}))?"
)


@dataclass(frozen=True)
class LinkNote:
    count: int | None  # None in "T10-150", where something else must give the run's length
    spacing: float  # in mm if `has_unit`; else as written, so that "Ø8/15" may be in cm
    has_unit: bool
    bar_size: str  # of the bent bar that the note was written for, such as "H8"; or empty
    legs: int | None
    counts_spaces: bool = False  # "10 spaces @ 100" and "10 @ 100 = 1000" count gaps, not links


def parse_link_note(text: str) -> LinkNote | None:
    """The note that is the whole of `text`; None if any of it is not understood."""
    if len(text) > 100:
        return None
    words = plain(text).replace("–", "-")
    legs = re.search(_LEGS, words)
    words = re.sub(_FILLER, " ", re.sub(_LEGS, " ", words, count=1))
    match = re.fullmatch(_NOTE, " ".join(words.replace("( )", " ").split()).strip(" ,.:"))
    if not match or not (match["size"] or match["apart"] not in ("-", "/", "a", "à")):
        return None  # "50-450" is a range, and "1/2" a fraction
    spacing, has_unit = _length(match["spacing"])
    count = int(match["count"]) if match["count"] else None
    if not spacing or count == 0:
        return None
    counts_spaces = bool(match["spaces"])
    if match["total"]:
        total, total_has_unit = _length(match["total"])
        gaps = (total or 0) / spacing if total_has_unit == has_unit else 0
        if not count or min(abs(gaps - count), abs(gaps - count + 1)) > 0.02:
            return None
        counts_spaces = round(gaps) == count
    size = (match["size"] or "").upper()
    return LinkNote(count, spacing, has_unit, size, int(legs[1]) if legs else None, counts_spaces)


def _length(text: str) -> tuple[float | None, bool]:
    if re.fullmatch(r"\d+(?:\.\d+|,\d{1,2})?", text := text.strip()):
        return float(text.replace(",", ".")), False
    return LENGTH.read_or_none(text), True
