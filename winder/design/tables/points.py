"""A profile's points: one station a row."""

from itertools import pairwise
from pathlib import Path

from winder import limits
from winder.design.references import ProfileFile
from winder.design.sources import Sources
from winder.design.tables.find import load_sheets, no_header, one_table, tables_with
from winder.design.tables.header import Column, Header, Wanted, read_header, split_heading
from winder.design.tables.numbers import parse_number
from winder.design.tables.read import read_values
from winder.design.tables.sheet import Sheet

_STATION = Wanted(
    "station",
    ("station", "x", "station x", "x station"),
    fallbacks=("position", "distance", "chainage", "x position"),
    is_station=True,
)
# Not d, which is the effective depth as often as the overall one.
_OTHER_NAMES = {
    "depth": ("beam depth", "overall depth", "total depth", "height", "h", "z", "y"),
    "width": ("web width", "beam width", "breadth", "b", "bw", "w", "y"),
    "bottom_width": ("soffit width", "width at soffit", "width at bottom"),
    "y": ("offset",),
}


def read_points(
    path: Path, quantity: str, keys: ProfileFile, sources: Sources
) -> list[tuple[float, float]]:
    """The [station, value] points of `quantity` (depth, width or y), from left to right."""
    if keys.column is None:
        value = Wanted(
            quantity,
            (quantity.replace("_", " "),),
            fallbacks=("value", "v", *_OTHER_NAMES[quantity]),
        )
    else:
        value = Wanted(quantity, (split_heading(keys.column)[0],))
    sheets = load_sheets(path, keys.sheet)
    sheet, header = _find_points(sheets, path, (_STATION, value), may_be_bare=keys.column is None)
    table = read_values(sheet, header, keys.decimal, sources.length, limits.MAX_PROFILE_POINTS)
    table.record_use(sources, sheets)
    for row, point in table.rows.items():
        for key, size in point.items():
            if abs(size) > limits.MAX_LENGTH_MM:
                problem = f"{size:g} mm is over the limit of {limits.MAX_LENGTH_MM:g}"
                raise table.error(problem, "Check the column's unit.", row, key)
    rows = [(row, point["station"], point[quantity]) for row, point in table.rows.items()]
    if all(before[1] > after[1] for before, after in pairwise(rows)):
        rows.reverse()
    # Sorting would hide a mistyped station.
    for (_, before, _), (row, after, _) in pairwise(rows):
        if after <= before:
            remedy = "List the points in order, each station once."
            raise table.error(f"station {after:g} follows {before:g}", remedy, row, "station")
    return [(station, size) for _, station, size in rows]


def _find_points(
    sheets: list[Sheet], path: Path, wanted: tuple[Wanted, Wanted], may_be_bare: bool
) -> tuple[Sheet, Header]:
    if found := tables_with(sheets, wanted):
        sheet, row = one_table(found, path)
        return sheet, read_header(sheet, row, wanted)
    bare = [sheet for sheet in sheets if may_be_bare and _is_bare(sheet, len(wanted))]
    if len(bare) == 1:
        columns = tuple(Column(column, index, None) for index, column in enumerate(wanted))
        return bare[0], Header(-1, 0, columns)
    remedy = f'Name the columns station and {wanted[1].key}, or choose one with column = "...".'
    raise no_header(sheets, path, wanted, remedy)


def _is_bare(sheet: Sheet, width: int) -> bool:
    """Whether the sheet holds numbers alone, in so many columns."""
    rows = [cells for cells in sheet.rows if any(cell.text for cell in cells)]
    whole = bool(rows) and not sheet.fault
    return whole and all(len(cells) == width and all(map(parse_number, cells)) for cells in rows)
