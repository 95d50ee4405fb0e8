"""Sizes that only make sense in another unit.

This looks at a design file's own numbers, never at the design that a job holds: a job that was
planned must always open.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from winder.errors import InputError

_MM_PER = {"cm": 10.0, "in": 25.4, "m": 1000.0, "ft": 304.8}
_NAMES = {"cm": "cm", "in": "inches", "m": "metres", "ft": "feet"}


def refuse_other_units(data: dict[str, Any], path: Path) -> None:
    beam = data.get("beam")
    if not isinstance(beam, dict):
        return
    tables = [data.get("bars"), *(data["bar"] if isinstance(data.get("bar"), list) else ())]
    bar = _largest([table.get("diameter") for table in tables if isinstance(table, dict)])
    length, cover = _largest([beam.get("length")]), _largest([beam.get("cover")])
    width, depth = (_largest([beam.get(key), beam.get("diameter")]) for key in ("width", "depth"))
    section = max(width, depth)
    # A small test piece may have thin cover, but then its web and bars are of a real size.
    is_tiny = 0 < section < 20 or (
        0 < section <= 200
        and 0 < cover < 8
        and (0 < bar < 3.5 or 0 < width < 35 or (cover < 5 and 0 < width <= 60))
    )
    if is_tiny and (units := _units_that_fit(section, cover, bar)):
        sizes = " x ".join(f"{size:g}" for size in (length, width, depth) if size)
        having = "".join(
            f", {what} {size:g}" for what, size in (("cover", cover), ("bars", bar)) if size
        )
        problem = f"the sizes look like {' or '.join(_NAMES[u] for u in units)} ({sizes}{having})"
        remedy = (
            f'Give every size and station in mm, or with its unit, as in "{section:g} {units[0]}". '
            f'If mm are meant, write the section and its cover as in "{section:g} mm".'
        )
        raise InputError(problem, remedy, file=path, key="beam")
    if 1 <= length <= 60 and section > length:
        problem = f"{length:g} looks like metres or feet, beside a section of {section:g}"
        remedy = f'Give it in mm, or with its unit, as in "{length:g} m".'
        raise InputError(problem, remedy, file=path, key="beam.length")


def _units_that_fit(section: float, cover: float, bar: float) -> list[str]:
    """Those in which it is an ordinary beam. Bars are often in mm where the rest is not."""
    fitting = [
        unit
        for unit, mm in _MM_PER.items()
        if 80 <= section * mm <= 2500 and (not cover or 8 <= cover * mm <= 100)
    ]
    return [unit for unit in fitting if 6 <= bar * _MM_PER[unit] <= 40] or fitting


def _largest(values: list[Any]) -> float:
    """Of the plain numbers among these sizes and profiles; 0 if there is none."""
    return max(filter(lambda size: 0 < size < 1e9, _plain_numbers(values)), default=0.0)


def _plain_numbers(values: list[Any]) -> Iterator[float]:
    for value in values:
        points = (
            [p for kind in value.values() if isinstance(kind, list) for p in kind]
            if isinstance(value, dict)
            else [[value]]
        )
        sizes = (point[-1] for point in points if isinstance(point, list) and point)
        yield from (size for size in sizes if type(size) in (int, float))
