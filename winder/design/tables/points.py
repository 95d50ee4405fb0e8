"""A profile's points: one station a row."""

from itertools import pairwise
from pathlib import Path

from winder import limits
from winder.design.tables.header import Wanted, split_heading
from winder.design.tables.read import read_columns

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
    path: Path,
    quantity: str,
    column: str | None,
    sheet_name: str | None,
    decimal: str | None,
    beam_length: float,
) -> list[tuple[float, float]]:
    """The [station, value] points of `quantity` (depth, width or y), from left to right."""
    if column is None:
        value = Wanted(
            quantity,
            (quantity.replace("_", " "),),
            fallbacks=("value", "v", *_OTHER_NAMES[quantity]),
        )
    else:
        value = Wanted(quantity, (split_heading(column)[0],))
    table = read_columns(
        path,
        (_STATION, value),
        sheet_name=sheet_name,
        decimal=decimal,
        beam_length=beam_length,
        most_rows=limits.MAX_PROFILE_POINTS,
        remedy=f'Name the columns station and {quantity}, or choose one with column = "...".',
        header_optional=column is None,
    )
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
