"""The bars as the tow meets them: a ring at every station, thickened by sleeves and by tow."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simulator.tow.arrays import Floats, Ints, Points
from simulator.tow.build_up import heap_mm

_THINNEST_MM = 0.01


@dataclass(frozen=True)
class Sleeve:
    x: float  # of its middle
    length: float
    radius: float


@dataclass(frozen=True)
class Bar:
    id: str
    radius: float
    centreline: Sequence[tuple[float, float, float]]  # (x, y, z), with x growing
    sleeves: Sequence[Sleeve] = ()


@dataclass(frozen=True)
class BuildUp:
    """Each pass thickens the nearest place within `reach_mm`, and only that one."""

    thickness_mm: float
    width_mm: float
    places: Sequence[Sequence[float]]  # for each bar, its stations in order
    reach_mm: float


class Surfaces:
    """All bars end to end on one number line, so that one look-up serves any mix of them.

    A bar is named by its index. Beyond its ends it keeps the ring that it has there.
    """

    def __init__(
        self, bars: Sequence[Bar], bar_error_mm: float = 0.0, build_up: BuildUp | None = None
    ) -> None:
        lines = [np.array(bar.centreline, dtype=float) for bar in bars]
        self.count = len(bars)
        self.first_x = np.array([line[0, 0] for line in lines])
        self.last_x = np.array([line[-1, 0] for line in lines])
        self._shift = np.arange(self.count) * (self.last_x.max() - self.first_x.min() + 4.0)
        self._keys = np.concatenate([line[:, 0] + self._shift[i] for i, line in enumerate(lines)])
        self._centres = np.concatenate([line[:, 1] + 1j * line[:, 2] for line in lines])
        self._build_up = build_up
        self._passes: Counter[int] = Counter()
        edges, radii, places = [], [], []
        for index, bar in enumerate(bars):
            stations = np.array(build_up.places[index] if build_up else [], dtype=float)
            starts, radius, place = _cells(bar, stations, build_up.reach_mm if build_up else 0.0)
            edges.append(starts + self._shift[index])
            radii.append(radius)
            places.append(np.where(place < 0, -1, place * self.count + index))
        self._edges = np.concatenate(edges)[1:]
        self._bare = np.maximum(np.concatenate(radii) + bar_error_mm, _THINNEST_MM)
        self._radii = self._bare.copy()
        self._places = np.concatenate(places)

    def key(self, bar: Ints | int | slice, x: Floats | float) -> Floats:
        """Where station x of a bar lies on the number line."""
        within = np.minimum(np.maximum(x, self.first_x[bar]), self.last_x[bar])
        return np.asarray(within + self._shift[bar])

    def centre(self, key: Floats) -> Points:
        return np.asarray(np.interp(key, self._keys, self._centres))

    def radius(self, key: Floats) -> Floats:
        return np.asarray(self._radii[self._edges.searchsorted(key)])

    def direction(self, bar: Ints, x: Floats) -> Floats:
        """Unit vectors (x, y, z) along the bars, towards growing x."""
        before, after = self.key(bar, x - 1.0), self.key(bar, x + 1.0)
        slope = (self.centre(after) - self.centre(before)) / np.maximum(after - before, 1e-9)
        along = np.column_stack([np.ones(len(x)), slope.real, slope.imag])
        return np.asarray(along / np.linalg.norm(along, axis=1, keepdims=True))

    def add_passes(self, bar: int, x: float, passes: int) -> None:
        """Lay tow on a place, or with a negative count lift it off."""
        if self._build_up is None:
            return
        place = int(self._places[self._edges.searchsorted(self.key(bar, x))])
        if place >= 0:
            self._passes[place] += passes
            cells, tow = self._places == place, self._build_up
            heap = heap_mm(self._passes[place], tow.thickness_mm, tow.width_mm)
            self._radii[cells] = self._bare[cells] + heap


def _cells(bar: Bar, places: Floats, reach_mm: float) -> tuple[Floats, Floats, Ints]:
    """Cut a bar into stretches of one radius and one place (-1 for none): where each starts."""
    first, last = bar.centreline[0][0] - 1.0, bar.centreline[-1][0] + 1.0
    ends = np.array([[s.x - s.length / 2, s.x + s.length / 2] for s in bar.sleeves]).reshape(-1, 2)
    borders = (places[1:] + places[:-1]) / 2
    cuts = np.r_[first, last, ends.ravel(), borders, places - reach_mm, places + reach_mm]
    edges = np.sort(np.clip(cuts, first, last))
    middles = (edges[1:] + edges[:-1]) / 2
    radius = np.full(len(middles), bar.radius, dtype=float)
    for sleeve, (start, end) in zip(bar.sleeves, middles.searchsorted(ends), strict=True):
        radius[start:end] = np.maximum(radius[start:end], sleeve.radius)
    place = np.full(len(middles), -1)
    if len(places):
        nearest = borders.searchsorted(middles)
        place = np.where(np.abs(places[nearest] - middles) <= reach_mm, nearest, -1)
    return edges[:-1], radius, place
