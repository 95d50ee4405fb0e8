"""Where the bars and the tow lie, in the job's frame.

Seen from the right-hand end, with y to the right and z up, the tow runs clockwise round the bars.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from winder.arrays import Floats
from winder.mandrel.parts import Bar, Corner


class BarLine:
    """A bar's centreline, looked up by station."""

    def __init__(self, bar: Bar) -> None:
        self.bar = bar
        self.radius = bar.diameter / 2
        self.points: Floats = np.array(bar.centreline, dtype=float)
        self.start, self.end = bar.centreline[0][0], bar.centreline[-1][0]
        self._columns = np.ascontiguousarray(self.points.T)
        steps = np.linalg.norm(np.diff(self.points, axis=0), axis=1)
        self._tape = np.concatenate([[0.0], np.cumsum(steps)])

    @property
    def length(self) -> float:
        return float(self._tape[-1])

    @property
    def stiffness(self) -> float:
        """In bending, in N·mm², of the nominal circle."""
        return (self.bar.modulus or 0.0) * np.pi * self.bar.diameter**4 / 64

    def centre(self, x: ArrayLike) -> Floats:
        """(y, z) on the last axis."""
        stations, y, z = self._columns
        at = np.asarray(x, dtype=float)
        return np.stack([np.interp(at, stations, y), np.interp(at, stations, z)], axis=-1)

    def slope(self, x: ArrayLike) -> Floats:
        """(dy/dx, dz/dx) on the last axis."""
        at = np.asarray(x, dtype=float)
        return self.centre(at + 0.5) - self.centre(at - 0.5)

    def tape(self, x: float) -> float:
        """The distance along the bar from its left end to station x."""
        return float(np.interp(x, self.points[:, 0], self._tape))

    def wrap_radius(self, x: Floats) -> Floats:
        """The radius that tow meets at each station: the bar's, or a sleeve's."""
        radius = np.full(len(x), self.radius)
        for sleeve in self.bar.sleeves:
            covered = np.abs(x - sleeve.x) <= sleeve.length / 2
            radius[covered] = np.maximum(radius[covered], sleeve.radius)
        return radius


@dataclass(frozen=True, eq=False)
class Wraps:
    """The circles that the tow turns round, one row per corner."""

    x: Floats
    centre: Floats  # (y, z)
    radius: Floats
    slope: Floats  # of the bar

    def __getitem__(self, rows: ArrayLike | slice) -> "Wraps":
        at = rows if isinstance(rows, slice) else np.asarray(rows)
        return Wraps(self.x[at], self.centre[at], self.radius[at], self.slope[at])

    def surface(self, outward: Floats, lift: Floats | float = 0.0) -> Floats:
        """The (x, y, z) points `lift` above each circle in the direction `outward`."""
        return np.column_stack([self.x, self.centre + (self.radius + lift)[:, None] * outward])


@dataclass(frozen=True, eq=False)
class Runs:
    """Straight runs of tow, by their inner face."""

    start: Floats  # (x, y, z)
    end: Floats
    outward: Floats  # (y, z): the side that faces away from the bars


def bar_lines(bars: Sequence[Bar]) -> dict[str, BarLine]:
    return {bar.id: BarLine(bar) for bar in bars}


def wraps_at(corners: Sequence[Corner], lines: dict[str, BarLine]) -> Wraps:
    x = np.array([corner.x for corner in corners], dtype=float)
    names = np.array([corner.bar for corner in corners], dtype=str)
    wraps = Wraps(x, np.zeros((len(x), 2)), np.zeros(len(x)), np.zeros((len(x), 2)))
    for name, line in lines.items():
        rows = names == name
        wraps.centre[rows], wraps.slope[rows] = line.centre(x[rows]), line.slope(x[rows])
        wraps.radius[rows] = line.wrap_radius(x[rows])
    return wraps


def runs_between(first: Wraps, second: Wraps) -> Runs:
    """The common outer tangent of each pair of circles."""
    step = second.centre - first.centre
    distance = np.maximum(np.linalg.norm(step, axis=1), 1e-9)
    along = step / distance[:, None]
    lean = np.clip((first.radius - second.radius) / distance, -1, 1)[:, None]
    outward = along * lean + np.column_stack([-along[:, 1], along[:, 0]]) * np.sqrt(1 - lean**2)
    return Runs(first.surface(outward), second.surface(outward), outward)


def laid_legs(tows: Sequence[Sequence[Corner]], lines: dict[str, BarLine]) -> Runs:
    """Every distinct leg of the tows: layers, laps and transfers alike."""
    distinct = {(a.bar, a.x, b.bar, b.x): (a, b) for tow in tows for a, b in pairwise(tow)}
    starts, ends = zip(*distinct.values(), strict=True)
    return runs_between(wraps_at(starts, lines), wraps_at(ends, lines))


def unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12))
