"""Reading wanted columns from a table file, as numbers in mm."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from winder.design.sources import Sources
from winder.design.tables.header import Column, Header
from winder.design.tables.numbers import (
    MM_PER_UNIT,
    DecimalMarks,
    Written,
    parse_number,
    unit_named,
)
from winder.design.tables.rows import data_rows
from winder.design.tables.sheet import Sheet, column_letters
from winder.design.text import show
from winder.errors import InputError

# "All sizes in cm" or "Units: m", but not "span 1.5 m", "g/m" or "M. Dupont".
_UNIT_IN_A_NOTE = re.compile(
    r"(?<![\d/])(?<!\d )\b(m|(?i:cm|ft|feet|inch(?:es)?|(?:centi)?met(?:re|er)s?))\b(?![-'’/²³])"
    r"|(?i:(?:^|[(\[]|units?\W+)(in)(?:$|[)\].]))"
)


@dataclass(frozen=True)
class Values:
    """A table's numbers, a dict for each row. An empty cell has no entry."""

    sheet: Sheet
    header: Header
    rows: dict[int, dict[str, float]]

    def column(self, key: str) -> Column | None:
        return next((column for column in self.header.columns if column.wanted.key == key), None)

    def text(self, row: int, key: str) -> str:
        column = self.column(key)
        return self.sheet.cell(row, column.index).text if column else ""

    def error(self, problem: str, remedy: str, row: int, key: str) -> InputError:
        column = self.column(key)
        return self.sheet.error(problem, remedy, row, column.index if column else None)

    def record_use(
        self, sources: Sources, sheets: Sequence[Sheet], also: int | None = None
    ) -> None:
        """Tell `sources` which of the file's columns and sheets there are, and which were read."""
        sheet, parts = self.sheet, sources.table_parts(self.sheet.path)
        used = {also, *(column.index for column in self.header.columns)}
        for other in sheets:
            if other.name and any(cell.text for cells in other.rows for cell in cells):
                parts.offer(f"sheet {show(other.name)}", is_used=other.name == sheet.name)
        filled = {at for row in self.rows for at, cell in enumerate(sheet.rows[row]) if cell.text}
        headings = sheet.rows[self.header.row] if self.header.row >= 0 else []
        for place in sorted(filled | {at for at, cell in enumerate(headings) if cell.text}):
            heading = headings[place].text if place < len(headings) else ""
            label = f"column {column_letters(place)}" + f" ({show(heading)})" * bool(heading)
            parts.offer(
                label + f" of {show(sheet.name)}" * (len(sheets) > 1 and bool(sheet.name)),
                is_used=place in used,
            )


def read_values(
    sheet: Sheet, header: Header, decimal: str | None, beam_length: float, most_rows: int
) -> Values:
    """The numbers under the header's columns; text columns are left to the caller."""
    rows = data_rows(sheet, header, most_rows)
    if not rows:
        raise sheet.error("there are no rows below the header", "Fill in the table.", header.row)
    numbers = {
        (row, column): number
        for row in rows
        for column in header.columns
        if (number := _number(sheet, row, column))
    }
    units = _units(sheet, header, numbers)
    marks = DecimalMarks(((number, units.get(at)) for at, number in numbers.items()), decimal)
    values: dict[int, dict[str, float]] = {row: {} for row in rows}
    for (row, column), number in numbers.items():
        unit = units.get((row, column))
        value = marks.value(number, unit)
        if value is None:
            raise _ambiguity(sheet, row, column, number, decimal)
        # Rounding drops the last-digit noise of a spreadsheet's sums.
        values[row][column.wanted.key] = round(float(value * MM_PER_UNIT[unit or "mm"]), 9)
    unstated = [
        (values[row][column.wanted.key], row, column)
        for (row, column), number in numbers.items()
        if column.wanted.is_station and not (number.unit or column.unit)
    ]
    # Zones that follow on from one station reach far beyond it.
    is_start_alone = len({row for _, row, _ in unstated}) == 1 and any(
        column.wanted.key in ("spacing", "note") for column in header.columns
    )
    if unstated and not is_start_alone:
        _refuse_crowded(sheet, *max(unstated, key=lambda found: found[0]), beam_length)
    return Values(sheet, header, values)


def _refuse_crowded(sheet: Sheet, last: float, row: int, column: Column, length: float) -> None:
    """Stations in cm, inches or m, taken for mm, all fall in the beam's first tenth."""
    if 0 < last <= length / 9:
        key = column.wanted.key
        problem = (
            f"{key} has no unit, and in mm the stations end at {last:g} on a beam {length:g} long"
        )
        remedy = f"Put the unit in each column's heading, as in {key} (m) or {key} (mm)."
        raise sheet.error(problem, remedy, row, column.index)


def _number(sheet: Sheet, row: int, column: Column) -> Written | None:
    cell, wanted = sheet.cell(row, column.index), column.wanted
    if cell.doubt:
        raise sheet.error(*cell.doubt, row, column.index)
    if wanted.is_text:
        return None
    if cell.text in ("", "-", "–", "—"):
        if wanted.required and not wanted.may_be_empty:
            remedy = "Fill it in, or delete the row."
            raise sheet.error(f"{wanted.key} is empty", remedy, row, column.index)
        return None
    digits = re.sub(wanted.noise, "", cell.text[:100], flags=re.IGNORECASE).strip()
    number = parse_number(cell if digits == cell.text else replace(cell, text=digits))
    if not number or (number.unit and not wanted.is_length):
        problem = f"{show(cell.text)} is not a number"
        raise sheet.error(problem, f"Give {wanted.key} as one plain number.", row, column.index)
    return number


def _units(
    sheet: Sheet, header: Header, numbers: dict[tuple[int, Column], Written]
) -> dict[tuple[int, Column], str]:
    """Each length's unit. It is mm where none is given, unless anything speaks of another."""
    units, unstated = {}, []
    for (row, column), number in numbers.items():
        if number.unit and column.unit and number.unit != column.unit:
            problem = f"this is in {number.unit}, and its column in {column.unit}"
            raise sheet.error(problem, "Use one unit in a column.", row, column.index)
        if unit := number.unit or column.unit:
            units[row, column] = unit
        elif column.wanted.is_length:
            unstated.append((row, column))
    if unstated:
        others = sorted(set(units.values()) - {"mm"}) or _units_in_notes(sheet, header, numbers)
        if others:
            row, column = unstated[0]
            key = column.wanted.key
            problem = f"{key} has no unit, and the table speaks of {others[0]} elsewhere"
            remedy = f"Put the unit in its heading: {key} (mm) or {key} ({others[0]})."
            raise sheet.error(problem, remedy, row, column.index)
    return units | dict.fromkeys(unstated, "mm")


def _units_in_notes(
    sheet: Sheet, header: Header, numbers: dict[tuple[int, Column], Written]
) -> list[str]:
    """Units other than mm in a title, a footnote or a column of units."""
    data = {row for row, _ in numbers}
    used = {column.index for column in header.columns}
    found: list[str | None] = []
    for row, cells in enumerate(sheet.rows):
        for place, cell in enumerate(cells):
            heading = sheet.cell(header.row, place).text.lower() if header.row >= 0 else ""
            if row in data:
                if place not in used and heading.startswith(("unit", "uom", "einheit")):
                    found.append(unit_named(cell.text))
            elif not (header.row <= row < header.first_data_row and heading):
                found += [unit_named(a or b) for a, b in _UNIT_IN_A_NOTE.findall(cell.text[:500])]
    return [unit for unit in found if unit and unit != "mm"]


def _ambiguity(
    sheet: Sheet, row: int, column: Column, number: Written, decimal: str | None
) -> InputError:
    text = show(sheet.cell(row, column.index).text)
    if decimal:
        problem = f'{text} is not a number with decimal = "{decimal}"'
        return sheet.error(problem, "Correct the cell, or the decimal key.", row, column.index)
    small, large = sorted(number.by_mark.values(), key=abs)
    problem = f"{text} is ambiguous: it may be {float(small):g} or {float(large):g}"
    remedy = 'Retype it, or say which mark is decimal: decimal = "." or "," beside file.'
    return sheet.error(problem, remedy, row, column.index)
