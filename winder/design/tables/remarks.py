"""What a schedule says outside the cells that were read, where it could change the cage."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from winder.design.link_notes import TWO_LEGS
from winder.design.tables.read import Values
from winder.design.text import show

_LEGS = re.compile(r"(?i)\b(?:([3-9]|three|four|six)[ -]?(?:legs?|legged)\b|[468]L\b)")
_SPACING = re.compile(
    r"(?i)@ ?(\d+(?:\.\d+)?)|(\d+) ?(?:mm|cm|in|\")? ?(?:c/c|crs|ctrs|cent(?:re|er)s|o\.c\.)"
    r"|\b(?:[HTRY]|Ø)(?:6|8|10|12|16) ?[-/] ?(\d{2,3})\b(?![-/])"
)
_MIRRORED = re.compile(r"(?i)\b(both ends|each end|e\.e\.|symm?etri\w+|symm\b|mirror\w*)")
_NEGATED = re.compile(r"(?i)\b(no|not|non)\b|^(n|0|false|-)$")
_SPIRAL = re.compile(r"(?i)^(spiral|helix|helical)\b")


def check_remarks(
    table: Values, noted_rows: Collection[int], tops: Sequence[float], is_mirrored: bool
) -> None:
    """Refuse a title, footnote or unread cell that asks for other links than those read."""
    gaps = {round(after - before) for before, after in pairwise(sorted(tops))}
    for row, place, text in _unread(table, noted_rows):
        said = show(table.sheet.cell(row, place).text)
        if _LEGS.search(text):
            raise table.sheet.error(f"{said} asks for more than two legs", TWO_LEGS, row, place)
        if row in table.rows and _SPIRAL.match(text):
            remedy = 'Give it a [[links]] table of its own, with pattern = "spiral".'
            raise table.sheet.error("a schedule's rows are closed links", remedy, row, place)
        for found in _SPACING.findall(text):
            spacing = float("".join(found)[:9])
            if not any(abs(spacing * mm - gap) <= 1 for mm in (1, 10, 25.4) for gap in gaps):
                problem = f"{said} speaks of links at a spacing that the rows do not have"
                remedy = "Give each zone a row, with from, spacing and to or count; or delete this."
                raise table.sheet.error(problem, remedy, row, place)
        if not is_mirrored and _MIRRORED.search(text) and not _NEGATED.search(text):
            problem = f"{said} may ask for links at the other end too, and the rows have none there"
            remedy = "Write mirror = true beside file, or list those links; or delete this."
            raise table.sheet.error(problem, remedy, row, place)


def _unread(table: Values, noted_rows: Collection[int]) -> Iterator[tuple[int, int, str]]:
    """Row, column and text. A yes under a heading such as Both ends stands for the heading."""
    read = {column.index for column in table.header.columns if not column.wanted.is_text}
    note = table.column("note")
    for row, cells in enumerate(table.sheet.rows):
        for place, cell in enumerate(cells):
            is_noted = note is not None and place == note.index and row in noted_rows
            if not cell.text or row == table.header.row or is_noted:
                continue
            if row not in table.rows:
                yield row, place, cell.text[:500]
            elif place not in read:
                heading = table.sheet.cell(table.header.row, place).text[:500]
                is_flag = _MIRRORED.search(heading) and not _NEGATED.search(cell.text[:500])
                yield row, place, heading if is_flag else cell.text[:500]
