"""Telling a table's data from the notes and totals around it. In doubt, a row is refused."""

import re
from decimal import Decimal
from itertools import islice

from winder.design.link_notes import parse_link_note
from winder.design.tables.header import Header, missing_from
from winder.design.tables.numbers import parse_number
from winder.design.tables.sheet import Sheet
from winder.design.text import show

_TOTAL = re.compile(
    r"(?i)(grand |sub[- ]?)?(totals?|sum|summe|gesamt|somme|totale|totaal|suma|Σ|average|mean)\b"
)
_MARK = re.compile(r"(?i)(link|[a-z#]{0,3})[-_. ]?\d+[a-z]?|[a-z]")
# A row that was pasted in with another separator, and so fills one cell.
_UNSPLIT = re.compile(r"[;,| ]\d[\d.]*+ ?[;,| ] ?\d[\d.]*+(?:[;,| ]|$)")
_TO_BE_FILLED = re.compile(r"(?i)tb[acd]|n/?a|\?+|#.*")
_COMMENT = re.compile(r"# (?!\d+$)|#$")


def data_rows(sheet: Sheet, header: Header, most_rows: int) -> list[int]:
    """The rows below the header that hold values, or that should."""
    required = [column.index for column in header.columns if column.wanted.required]
    for row in range(header.row):
        if required and all(parse_number(sheet.cell(row, place)) for place in required):
            raise sheet.error("these values are above the header", "Move them below it.", row)
    filled = [
        row
        for row in range(header.first_data_row, len(sheet.rows))
        if any(cell.text for cell in sheet.rows[row]) and not _is_comment(sheet, header, row)
    ]
    last = next((row for row in reversed(filled) if _has_values(sheet, header, row)), -1)
    footer = next((row for row in filled if row > last and row - 1 not in filled[-200:]), None)
    not_notes = (
        row
        for row in filled
        if not _is_note(sheet, header, row, in_footer=footer is not None and row >= footer)
    )
    rows = list(islice(not_notes, most_rows + 2))  # room for a total, and for one too many
    if rows and _is_total(sheet, header, rows):
        rows.pop()
    if len(rows) > most_rows:
        problem = f"the table is over the limit of {most_rows} rows of values"
        raise sheet.error(problem, "Check that it is the right table.", rows[most_rows])
    for row in rows:
        _check_row(sheet, header, row)
    return rows


def _is_comment(sheet: Sheet, header: Header, row: int) -> bool:
    if not _COMMENT.match(sheet.cell(row, 0).text):
        return False
    required = [column.index for column in header.columns if column.wanted.required]
    if all(parse_number(sheet.cell(row, place)) for place in required):
        remedy = "Delete the row if it is, or else the #."
        raise sheet.error("this row may or may not be commented out", remedy, row, 0)
    return True


def _has_values(sheet: Sheet, header: Header, row: int) -> bool:
    cells = [sheet.cell(row, column.index) for column in header.columns]
    notes = [sheet.cell(row, column.index) for column in header.columns if column.wanted.is_text]
    if any(parse_link_note(cell.text) for cell in notes):
        return True
    return any(cell.doubt or re.match(r"[-+.,]?\d", cell.text) for cell in cells)


def _is_note(sheet: Sheet, header: Header, row: int, in_footer: bool) -> bool:
    """A line of words alone, or anything without values below a gap under the table."""
    texts = [cell.text for cell in sheet.rows[row] if cell.text]
    if _has_values(sheet, header, row) or _MARK.fullmatch(texts[0]):
        return False
    required = [sheet.cell(row, c.index).text for c in header.columns if c.wanted.required]
    if _UNSPLIT.search(texts[0]) or all(re.search(r"\d", text) for text in required):
        return False
    if in_footer:
        return not any(
            _TO_BE_FILLED.fullmatch(sheet.cell(row, c.index).text) for c in header.columns
        )
    in_use = any(column.index and sheet.cell(row, column.index).text for column in header.columns)
    return len(texts) == 1 and not in_use


def _is_total(sheet: Sheet, header: Header, rows: list[int]) -> bool:
    """Whether the last row sums up the others."""
    row = rows[-1]
    required = [column.index for column in header.columns if column.wanted.required]
    numbers = [place for place in required if parse_number(sheet.cell(row, place))]
    sums = len(rows) > 2 and all(_sums_up(sheet, rows, place) for place in numbers)
    if label := _total_label(sheet, row):
        if len(numbers) < len(required) or sums:
            return True
        problem = f"this row is labelled {show(label)}, but is not the sum of those above"
        raise sheet.error(problem, "Delete it if it is a total, or else relabel it.", row)
    counts = [column.index for column in header.columns if not column.wanted.is_length]
    if sums and counts and len(rows) > 3 and all(_sums_up(sheet, rows, place) for place in counts):
        remedy = "Delete it or label it Total; if it is no total, move it up a row."
        raise sheet.error("this row is the sum of those above", remedy, row)
    return False


def _total_label(sheet: Sheet, row: int) -> str | None:
    """A row that begins with the word, or has it alone in any cell; not a remark that uses it."""
    first, *others = (cell.text for cell in sheet.rows[row] if cell.text)
    if _TOTAL.match(first):
        return first
    return next((text for text in others if _TOTAL.fullmatch(text.rstrip(": "))), None)


def _sums_up(sheet: Sheet, rows: list[int], place: int) -> bool:
    numbers = [parse_number(sheet.cell(row, place)) for row in rows]
    *parts, total = (min(number.by_mark.values()) if number else Decimal(0) for number in numbers)
    return abs(sum(parts) - total) < Decimal("1e-6")


def _check_row(sheet: Sheet, header: Header, row: int) -> None:
    if row in sheet.hidden_rows:
        remedy = "Show the row (clear any filter) if it counts, or else delete it."
        raise sheet.error("this row is hidden", remedy, row)
    wanted = [column.wanted for column in header.columns]
    if not _has_values(sheet, header, row) and not missing_from(sheet, row, wanted):
        remedy = "Keep one table in a file or sheet, with one header."
        raise sheet.error("a second table starts here", remedy, row)
    if _total_label(sheet, row):
        raise sheet.error("there is a total among the rows", "Delete it.", row)
    if header.row < 0 or not sheet.separator:
        return
    width, cells = len(sheet.rows[header.row]), sheet.rows[row]
    # Between commas even an empty surplus cell may mean that 450,5 was split in two.
    if any(cell.text or sheet.separator == "," for cell in cells[width:]):
        problem = f"the row has {len(cells)} cells, and the header {width}"
        remedy = "Write numbers without commas, or put the cells that hold a separator in quotes."
        raise sheet.error(problem, remedy, row, width)
    if sheet.separator == ",":
        named = max(index for index, cell in enumerate(sheet.rows[header.row]) if cell.text) + 1
        if named < len(cells) and cells[named].text.isdigit():
            remedy = "If a decimal comma split a number, write a point; or else name the column."
            raise sheet.error("this number is under no heading", remedy, row, named)
