"""Finding the table in a file: its sheet or its separator, and its header's row."""

from collections.abc import Sequence
from pathlib import Path

from winder import limits
from winder.design.tables.bending import refuse_bending_data
from winder.design.tables.delimited import readings
from winder.design.tables.header import Wanted, likeliest_header_row, missing_from
from winder.design.tables.sheet import Sheet
from winder.design.text import listing, show
from winder.errors import InputError
from winder.files import read_bytes


def load_sheets(path: Path, sheet_name: str | None) -> list[Sheet]:
    """A workbook's sheets, or a text file as each separator would split it."""
    raw = read_bytes(path, limits.MAX_TABLE_BYTES)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        problem = "this is an old .xls workbook, or one with a password"
        raise InputError(problem, "Save it as .xlsx or CSV, without a password.", file=path)
    if raw.startswith(b"PK\x03\x04"):
        from winder.design.tables.workbook import read_workbook

        return read_workbook(raw, path, sheet_name)
    if sheet_name is not None:
        raise InputError("only a workbook has sheets", "Leave out the sheet key.", file=path)
    refuse_bending_data(raw, path)
    return list(readings(raw, path))


def tables_with(sheets: Sequence[Sheet], wanted: Sequence[Wanted]) -> list[tuple[Sheet, int]]:
    """Each sheet that has the required columns, with its header's row."""
    rows = ((sheet, *likeliest_header_row(sheet, wanted)) for sheet in sheets)
    found = [(sheet, row) for sheet, missing, row in rows if not missing]
    return found[:1] if found and found[0][0].separator else found


def one_table(found: Sequence[tuple[Sheet, int]], path: Path) -> tuple[Sheet, int]:
    if len(found) > 1:
        problem = f"several sheets have such a table: {listing(sheet.name for sheet, _ in found)}"
        remedy = f"Choose one with sheet = {show(found[0][0].name)} beside file."
        raise InputError(problem, remedy, file=path)
    sheet, row = found[0]
    if sheet.fault:
        raise sheet.fault
    return sheet, row


def no_header(
    sheets: Sequence[Sheet], path: Path, wanted: Sequence[Wanted], remedy: str
) -> InputError:
    """Why none of the sheets will do. `remedy` says how to name the columns."""
    tried = [(*likeliest_header_row(sheet, wanted), sheet) for sheet in sheets]
    required = [column.key for column in wanted if column.required]
    for missing, row, sheet in sorted(tried, key=lambda attempt: attempt[0]):
        if missing < len(required):
            keys = " or ".join(column.key for column in missing_from(sheet, row, wanted))
            has = listing(cell.text for cell in sheet.rows[row] if cell.text)
            return sheet.error(f"there is no {keys} column among: {has}", remedy, row)
    if tried and (fault := tried[-1][2].fault):
        return fault
    if not any(cell.text for _, _, sheet in tried for cells in sheet.rows for cell in cells):
        return InputError("the file is empty", "Save the table again.", file=path)
    return InputError(f"no row names the columns {' and '.join(required)}", remedy, file=path)
