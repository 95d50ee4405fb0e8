"""A model's longitudinal bars, as a design's."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from winder import limits
from winder.arrays import Floats
from winder.design.cad.draft import BarPattern, Draft, FoundBar
from winder.design.cad.fit import fit_profile
from winder.design.cad.ifc.materials import material_in
from winder.design.cad.ifc.member import BAR_SET, MATERIAL_SET, Rod, number_in
from winder.design.cad.ifc.sorting import Sorted, outline_of
from winder.design.text import listing
from winder.errors import InputError

_END_COVER_MM = 100.0  # a bar that stops this near an end is not curtailed
_SAME_MM = 0.5


def read_bars(found: Sorted, beam: Draft) -> list[FoundBar]:
    if len(found.bars) > limits.MAX_BARS:
        problem = f"the beam has {len(found.bars)} bars, over the limit of {limits.MAX_BARS}"
        raise InputError(problem, "Check that it is one beam, and export it without its slab.")
    bars: list[FoundBar] = []
    lengthened, cut, outside = [], [], []
    held = shapely.union_all([outline_of(rod, 0.01) for rod in found.links + found.spirals])
    for rod in found.bars:
        own = rod.properties.get(BAR_SET)
        bar = _bar(rod, _free_id(rod.name, bars), beam.length, own)
        first, last = rod.points[[0, -1], 0]
        if first < -_SAME_MM or last > beam.length + _SAME_MM:
            cut.append(bar.id)
        if (first > _SAME_MM and not bar.start) or (last < beam.length - _SAME_MM and not bar.end):
            lengthened.append(bar.id)
        if own is None and not held.is_empty and not held.intersects(outline_of(rod, 0.01)):
            outside.append(bar.id)
            bar = replace(bar, fitted_after=True)
        bars.append(bar)
    hooked = dict.fromkeys(rod.name for rod in found.hooked)
    for names, what in (
        (lengthened, "Run on to the beam's ends, as a mandrel's bars must be"),
        (cut, "Cut off at the beam's ends"),
        (outside, "Outside the links, so fitted_after"),
        (
            hooked,
            "Hooks and bends were left off, as these bars cannot be bent: check the anchorage",
        ),
    ):
        if names:
            beam.notes.append(f"{what}: {listing(names, 8)}.")
    return bars


def _free_id(name: str, earlier: list[FoundBar]) -> str:
    taken = {bar.id.upper() for bar in earlier}
    stem = re.sub(r"[^A-Za-z0-9_.-]+", "-", name).strip("-_.")[:32]
    stem = "bar" if name.startswith("#") or not stem else stem
    ids = [stem, *(f"{stem[:28]}-{number}" for number in range(2, len(earlier) + 3))]
    return next(name for name in ids if name.upper() not in taken)


def _bar(rod: Rod, name: str, length: float, own: dict[str, Any] | None) -> FoundBar:
    x, y, depth = rod.points.T
    stations = np.unique(x.clip(0, length).round(2))
    margin = _END_COVER_MM if own is None else 0.05
    return FoundBar(
        name,
        round(rod.diameter, 2),
        fit_profile(stations, np.interp(stations, x, y)),
        fit_profile(stations, np.interp(stations, x, depth)),
        start=float(stations[0]) if stations[0] > margin else None,
        end=float(stations[-1]) if stations[-1] < length - margin else None,
        removed=(own or {}).get("Removed") is True,
        fitted_after=(own or {}).get("FittedAfter") is True,
        material=material_in("bar", rod.properties.get(MATERIAL_SET)),
    )


def least_cover(rods: list[Rod], beam: Draft) -> float:
    """From the concrete's top, soffit or sides to the nearest of these rods' surfaces."""
    covers = []
    for rod in rods:
        x, y, depth = rod.points.T
        if beam.diameter:
            inside = beam.diameter / 2 - np.hypot(y, depth - beam.diameter / 2)
        else:
            inside = np.minimum(depth, beam.depth.at(x) - depth)
            side = beam.width.at(x) / 2 - np.abs(y) if beam.width else inside
            inside = np.where(side > 0, np.minimum(inside, side), inside)
        covers.append(float(inside.min()) - rod.diameter / 2)
    return min(covers)


def as_pattern(bars: list[FoundBar], rods: list[Rod], beam: Draft) -> BarPattern | None:
    """The [bars] table that puts every bar where the model has it, if there is one."""
    if beam.bottom_width or any(bar.start or bar.end or bar.fitted_after for bar in bars):
        return None
    x = np.linspace(0, beam.length, 201)
    lines = np.array([[bar.y.at(x), bar.depth.at(x)] for bar in bars])
    is_high = (lines[:, 1] < beam.depth.at(x) / 2).mean(axis=1) > 0.5
    top = [bar for bar, high in zip(bars, is_high, strict=True) if high and not beam.diameter]
    bottom = [bar for bar in bars if bar not in top]
    if (
        not bottom
        or not (top or beam.diameter)
        or max(len(top), len(bottom)) > limits.MAX_BARS // 2
    ):
        return None
    first = bottom[0]
    if any(bar.material != first.material for bar in bars) or first.removed:
        return None
    if any(len({(bar.diameter, bar.removed) for bar in row}) > 1 for row in (top, bottom)):
        return None
    if beam.diameter:
        pattern = BarPattern(first.diameter, ring=len(bars), material=first.material)
    else:
        thinner = top[0].diameter if top[0].diameter != first.diameter else None
        counts = len(bottom), len(top), 0
        pattern = BarPattern(first.diameter, *counts, thinner, top[0].removed, first.material)
    misses = np.linalg.norm(lines[:, None] - _places(pattern, beam, x), axis=2)
    nearest = misses.mean(axis=2).argmin(axis=1)
    misses = misses[np.arange(len(bars)), nearest]
    # Winder's own bars say how far bending takes them from their profile.
    bent = np.array(
        [number_in(rod.properties.get(BAR_SET, {}), "OffProfileMm") or 0 for rod in rods]
    )
    fits = (misses.max(axis=1) < _SAME_MM + bent) & (np.median(misses, axis=1) < _SAME_MM)
    return (
        pattern if fits.all() and len(set(nearest)) == len(bars) > 1 + bool(beam.diameter) else None
    )


def _places(pattern: BarPattern, beam: Draft, x: Floats) -> Floats:
    """(bars, 2, stations): the y and depth of a pattern's bars, before they are bent."""
    assert beam.cover and beam.width
    level = np.ones_like(x)
    if beam.diameter:
        radius = (beam.diameter - pattern.diameter) / 2 - beam.cover
        angles = np.linspace(0, 2 * np.pi, pattern.ring, endpoint=False)
        ring = np.column_stack([np.sin(angles), -np.cos(angles)]) * radius + (0, beam.diameter / 2)
        return np.asarray(ring[..., None] * level)
    high, low = (beam.cover + (size or pattern.diameter) / 2 for size in (pattern.top_diameter, 0))
    rows = (pattern.top, high, high * level), (pattern.bottom, low, beam.depth.at(x) - low)
    return np.array(
        [
            [share * (count > 1) * (beam.width.at(x) / 2 - inset), depth]
            for count, inset, depth in rows
            for share in np.linspace(-1, 1, count)
        ]
    )
