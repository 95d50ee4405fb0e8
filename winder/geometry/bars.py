"""The longitudinal bars, bent to their profiles. `y` and `depth` are in the design's frame."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from winder.arrays import Floats
from winder.design.bars import BarRows, Row
from winder.design.materials import BarMaterial
from winder.design.schema import Beam, Design
from winder.errors import InputError
from winder.geometry.concrete import cover_mm, side_slope, web_width_mm
from winder.geometry.rounding import curvature_per_mm, round_bar
from winder.geometry.tolerances import BAR_GRID_MM


@dataclass(frozen=True, eq=False)
class Bar:
    """A centreline, sampled on an even grid of stations `x` that all of a cage's bars share."""

    id: str
    diameter: float
    material: BarMaterial
    removed: bool
    x: Floats
    y: Floats
    depth: Floats
    off_profile_mm: float = 0.0  # how far rounding takes it from the designed line
    # A curtailed bar's ends; None where it reaches the beam's. `y` and `depth` run on beyond them.
    start_mm: float | None = None
    end_mm: float | None = None
    fitted_after: bool = False  # tied in after the cure, so no part of the mandrel

    @property
    def radius(self) -> float:
        return self.diameter / 2

    @property
    def extent_mm(self) -> tuple[float, float]:
        return self.start_mm or 0.0, self.end_mm or float(self.x[-1])

    @property
    def is_curtailed(self) -> bool:
        return self.start_mm is not None or self.end_mm is not None

    def reaches(self, x: ArrayLike) -> NDArray[np.bool_]:
        """Whether the bar is there at each station. One that is not cut short always is."""
        x = np.asarray(x)
        return (x >= (self.start_mm or -math.inf)) & (x <= (self.end_mm or math.inf))

    def centreline(self) -> Floats:
        """(n, 3): x, y and depth, from one of the bar's own ends to the other."""
        start, end = self.extent_mm
        x = np.r_[start, self.x[(self.x > start + 0.01) & (self.x < end - 0.01)], end]
        return np.column_stack([x, np.interp(x, self.x, self.y), np.interp(x, self.x, self.depth)])

    @property
    def bending_strain(self) -> float:
        curvature = curvature_per_mm(self.x, self.y, self.depth)[self.reaches(self.x[1:-1])]
        return self.radius * float(curvature.max(initial=0))

    @property
    def cut_length_mm(self) -> float:
        return float(np.linalg.norm(np.diff(self.centreline(), axis=0), axis=1).sum())


def station_grid(length_mm: float) -> Floats:
    return np.linspace(0.0, length_mm, max(4, math.ceil(length_mm / BAR_GRID_MM)) + 1)


def build_bars(design: Design) -> tuple[Bar, ...]:
    """Bend every bar, those fitted later too, and refuse any that overlap or leave the concrete."""
    beam, x = design.beam, station_grid(design.beam.length)
    if design.bars is None:
        bars = list(_free_bars(design, x))
    else:
        bars = list((_ring_bars if beam.diameter else _row_bars)(design, design.bars, x))
    if len(bars) < 2:
        raise InputError("a cage needs at least two bars", "Add another [[bar]].", key="bar")
    if sum(not (bar.is_curtailed or bar.fitted_after) for bar in bars) < 2:
        problem = "the mandrel needs at least two bars that run from end to end"
        remedy = "Add full-length bars; with removed = true they come out after the cure."
        raise InputError(problem, remedy, key="bar")
    # A profile may have a notch between two grid stations.
    stations = np.r_[x, np.clip(beam.profile_stations, 0, beam.length)]
    for index, bar in enumerate(bars):
        key = "beam" if design.bars else f"bar[{index + 1}]"
        _check_inside(beam, bar, np.clip(stations, *bar.extent_mm), key)
        for earlier in bars[:index]:
            _check_apart(earlier, bar, key)
    return tuple(bars)


def _curvature_limit(design: Design, material: BarMaterial, diameter: float) -> float:
    return design.winding.strain_limit * material.rupture_strain / (diameter / 2)


def _free_bars(design: Design, x: Floats) -> Iterator[Bar]:
    for table in design.bar:
        wanted_y, wanted_depth = table.y.at(x), table.depth.at(x)
        start, end = table.extent(design.beam.length)
        if start > 0 or end < x[-1]:
            wanted_y, wanted_depth = (_run_on(x, v, start, end) for v in (wanted_y, wanted_depth))
        limit = _curvature_limit(design, table.material, table.diameter)
        y, depth = round_bar(x, wanted_y, wanted_depth, limit)
        yield Bar(
            *(table.id, table.diameter, table.material, table.removed, x, y, depth),
            off_profile_mm=float(np.hypot(y - wanted_y, depth - wanted_depth).max()),
            start_mm=start or None,
            end_mm=end if end < x[-1] else None,
            fitted_after=table.fitted_after,
        )


def _run_on(x: Floats, value: Floats, start: float, end: float) -> Floats:
    """Straight beyond a bar's ends, so that a kink in the profile out there does not bend it."""
    first = min(int(np.searchsorted(x, start)), len(x) - 2)
    last = max(int(np.searchsorted(x, end, side="right")) - 1, first + 1)
    rises = np.diff(value)[np.clip(np.arange(len(x) - 1), first, last - 1)]
    line = np.r_[0.0, rises.cumsum()]
    return np.asarray(line - line[first] + value[first])


def _ring_bars(design: Design, ring: BarRows, x: Floats) -> Iterator[Bar]:
    """Evenly spaced, the first at the top."""
    assert design.beam.diameter and ring.count
    middle = design.beam.diameter / 2
    radius = middle - design.beam.cover - ring.diameter / 2
    if 2 * radius * math.sin(math.pi / ring.count) < ring.diameter - 1e-6:
        problem = f"{ring.count} bars do not fit in the ring"
        remedy = "Increase the diameter, or use less cover or fewer or thinner bars."
        raise InputError(problem, remedy, key="beam.diameter")
    for index in range(ring.count):
        angle = math.tau * index / ring.count
        y = np.full_like(x, round(radius * math.sin(angle), 9) + 0.0)
        depth = np.full_like(x, round(middle - radius * math.cos(angle), 9))
        yield Bar(f"ring-{index + 1}", ring.diameter, ring.material, False, x, y, depth)


def _row_bars(design: Design, rows: BarRows, x: Floats) -> Iterator[Bar]:
    beam, slope = design.beam, side_slope(design.beam, x)
    top, bottom = rows.top_row, rows.bottom_row

    def reach(row: Row, level: Floats) -> Floats:
        """How far out the row's outer bars lie, with their cover square to the face."""
        inset = (beam.cover + row.diameter / 2) * np.hypot(1, slope)
        return np.asarray(web_width_mm(beam, x, level) / 2 - inset)

    high = np.full_like(x, beam.cover + top.diameter / 2)
    low = beam.depth.at(x) - beam.cover - bottom.diameter / 2
    if bottom.count == 1:  # in a sharp V, it lies as low as its cover at the sides allows
        low = low + np.minimum(reach(bottom, low), 0) * (slope > 0) / np.maximum(slope, 1e-9)
    _check_room(x, low - high - (top.diameter + bottom.diameter) / 2, "depth")
    for name, row, level in (("top", top, high), ("bottom", bottom, low)):
        outermost = reach(row, level)
        key = "bottom_width" if name == "bottom" and beam.bottom_width else "width"
        _check_room(x, 2 * outermost - (row.count - 1) * row.diameter, key)
        # Inner bars follow the outermost, which bends most, so that the row stays in line.
        outermost = outermost if row.count > 1 else np.zeros_like(x)
        limit = _curvature_limit(design, row.material, row.diameter)
        y, depth = round_bar(x, outermost, level, limit)
        removed = rows.top_removed and name == "top"
        shares = np.linspace(-1, 1, row.count)
        for place, share in zip(_place_names(row.count), shares, strict=True):
            off_profile = float(np.hypot(share * (y - outermost), depth - level).max())
            own_id, own_y = f"{name}-{place}", share * y + 0.0
            yield Bar(own_id, row.diameter, row.material, removed, x, own_y, depth, off_profile)


def _check_room(x: Floats, spare_mm: Floats, key: str) -> None:
    if spare_mm.min() < -1e-6:
        size = key.replace("_", " ")
        raise InputError(
            f"the bars overlap or lose their cover at x = {x[spare_mm.argmin()]:.0f}, "
            f"where the {size} is {-spare_mm.min():.1f} mm too small for them",
            f"Increase the {size}, or use less cover or fewer or thinner bars.",
            key=f"beam.{key}",
        )


def _place_names(count: int) -> list[str]:
    if count == 1:
        return ["middle"]
    inner = ["middle"] if count == 3 else [str(number) for number in range(2, count)]
    return ["left", *inner, "right"]


def _check_inside(beam: Beam, bar: Bar, x: Floats, key: str) -> None:
    y, depth = np.interp(x, bar.x, bar.y), np.interp(x, bar.x, bar.depth)
    cover = cover_mm(beam, x, y, depth) - bar.radius
    if cover.min() >= -1e-6:
        return
    problem = f"bar {bar.id} leaves the concrete by {-cover.min():.1f} mm"
    remedy = "Move the bar in, or enlarge the section."
    if bar.off_profile_mm > -cover.min():
        problem += ", as it cannot bend as tightly as the profile,"
        remedy = "Ease the profile there, use thinner bars or raise winding.strain_limit."
    raise InputError(f"{problem} at x = {x[cover.argmin()]:.0f}", remedy, key=key)


def _check_apart(first: Bar, second: Bar, key: str) -> None:
    offsets = np.array([first.y - second.y, first.depth - second.depth])
    steps = np.diff(offsets, axis=1)
    # Two bars can cross between grid stations, so take each interval's nearest approach.
    share = -(offsets[:, :-1] * steps).sum(axis=0) / np.maximum((steps**2).sum(axis=0), 1e-12)
    apart = np.linalg.norm(offsets[:, :-1] + share.clip(0, 1) * steps, axis=0)
    (start, end), (other_start, other_end) = first.extent_mm, second.extent_mm
    start, end = max(start, other_start), min(end, other_end)
    apart[(first.x[1:] <= start) | (first.x[:-1] >= end) | (end <= start)] = np.inf
    if apart.min() < first.radius + second.radius - 1e-6:
        problem = f"bars {first.id} and {second.id} overlap at x = {first.x[apart.argmin()]:.0f}"
        raise InputError(problem, "Move them apart, or use thinner bars.", key=key)
