"""Picking one beam's rows from a schedule of several: by a column, or by titles between rows."""

import re
from dataclasses import dataclass, replace

from winder.design.tables.header import names_in
from winder.design.tables.sheet import Sheet
from winder.design.text import listing, show
from winder.errors import InputError

_BEAM = r"beam|member|element|girder|lintel|specimen|poutre|träger|balken|bauteil|viga|trave|balk"
_HEADING = re.compile(
    rf"(?:host |structural )?(?:{_BEAM})s?(?: (?:mark|id|no|nr|number|name|ref|reference|label))?"
    r"|host mark|cage"
)
_NAME = r"[^\W\d]{0,4}[-_.]?\d[\w./-]{0,12}|[A-Z]"
_TITLE = re.compile(
    rf"(?i:\b(?:{_BEAM})(?: (?:mark|no|ref)\.?)?)[: ]+({_NAME})(?![\w.])(?! ?(?:[cm]?m\b|[x×]))"
    r"|^([A-Z]{0,2}B[-_.]?\d+[a-z]?)(?:$|[ :(])"
)
_EVERY_BEAM = ("all", "typ", "typ.", "typical", "both")


@dataclass(frozen=True)
class Beams:
    """Whose each row of a sheet is."""

    sheet: Sheet
    header_row: int
    column: int | None
    owners: dict[int, tuple[str, ...]]  # by row; empty where the row comes before any name
    titles: frozenset[int]

    @property
    def names(self) -> list[str]:
        found = {_plain(name): name for names in self.owners.values() for name in names}
        return [name for plain, name in found.items() if plain not in _EVERY_BEAM]

    def has(self, beam: str) -> bool:
        return _plain(beam) in map(_plain, self.names or [self.sheet.name])

    def only(self, beam: str | None) -> Sheet:
        """The sheet with other beams' rows emptied, so that every row keeps its number."""
        names, path = self.names, self.sheet.path
        if beam is None and len(names) > 1:
            problem = f"the table has the links of several beams: {listing(names)}"
            raise InputError(problem, f"Name one beside file: beam = {show(names[0])}.", file=path)
        if beam is not None and not self.has(beam):
            remedy = f"Use one of: {listing(names)}." if names else "Leave out the beam key."
            raise InputError(f"the table has no beam {show(beam)}", remedy, file=path)
        if beam is None or len(names) < 2:
            return self.sheet
        rows = list(self.sheet.rows)
        for row, owners in self.owners.items():
            if not owners:
                remedy = "Name its beam, in the row or in a title above it."
                raise self.sheet.error("this row may be any beam's", remedy, row)
            if not {_plain(beam), *_EVERY_BEAM} & set(map(_plain, owners)):
                rows[row] = []
        for row in range(self.header_row + 1, len(rows)):
            # A longer title may state a unit, so it stays to be read as a note.
            is_bare_title = row in self.titles and _TITLE.fullmatch(
                " ".join(_texts(self.sheet, row))
            )
            if is_bare_title or _repeats_header(self.sheet, row, self.header_row):
                rows[row] = []
        return replace(self.sheet, rows=rows)


def find_beams(sheet: Sheet, header_row: int) -> Beams:
    headings = names_in(sheet, header_row)
    column = next((i for i, name in enumerate(headings) if _HEADING.fullmatch(name)), None)
    owners, titles = {}, set()
    current: tuple[str, ...] = ()
    for row in range(len(sheet.rows)):
        texts = _texts(sheet, row)
        is_title = len(set(texts)) == 1 or (
            texts and _HEADING.fullmatch(texts[0].lower().rstrip(":"))
        )
        if row == header_row or not texts or _repeats_header(sheet, row, header_row):
            continue
        if is_title and (title := _TITLE.search(" ".join(texts)[:200])):
            titles.add(row)
            current = (title[1] or title[2],)
        elif row > header_row and any(re.match(r"[-+.,@]?\d|.*@", text) for text in texts):
            named = "" if column is None else sheet.cell(row, column).text
            # A merged cell or a ditto leaves the name to the row above.
            if named and not re.match(r'(?i)("|〃|ditto|-+)$|(sub ?)?total|sum\b', named):
                current = tuple(re.split(r" ?[,;&+] ?| and ", named[:200]))
            owners[row] = current
    return Beams(sheet, header_row, column, owners, frozenset(titles))


def _texts(sheet: Sheet, row: int) -> list[str]:
    return [cell.text for cell in sheet.rows[row] if cell.text]


def _repeats_header(sheet: Sheet, row: int, header_row: int) -> bool:
    return sheet.rows[row] == sheet.rows[header_row]


def _plain(name: str) -> str:
    return re.sub(rf"^(?:{_BEAM}) +(?=\S)", "", name.strip().lower()).replace(" ", "")
