"""Where the bars and the tow lie, in the job's frame.

Seen from the right-hand end, with y to the right and z up, the tow runs clockwise round the bars.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from winder.arrays import Floats
from winder.job.records import Bar, Corner, Manifest, Touchdown


class BarLine:
    """A bar's centreline, looked up by station."""

    def __init__(self, bar: Bar) -> None:
        self.bar = bar
        self.radius = bar.diameter / 2
        self.points: Floats = np.array(bar.centreline, dtype=float)
        steps = np.linalg.norm(np.diff(self.points, axis=0), axis=1)
        self._tape = np.concatenate([[0.0], np.cumsum(steps)])

    @property
    def length(self) -> float:
        return float(self._tape[-1])

    def centre(self, x: ArrayLike) -> Floats:
        """(y, z) on the last axis."""
        stations, y, z = self.points.T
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


def bar_lines(manifest: Manifest) -> dict[str, BarLine]:
    return {bar.id: BarLine(bar) for bar in manifest.bars}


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


def laid_legs(manifest: Manifest, lines: dict[str, BarLine]) -> Runs:
    """Every distinct leg of the route: layers, laps and transfers alike."""
    route = manifest.route
    distinct = {
        (route[at - 1].bar, route[at - 1].x, route[at].bar, route[at].x): at
        for at in range(1, len(route))
        if route[at].kind != "anchor"
    }
    ends = np.array(list(distinct.values()), dtype=np.int64)
    wraps = wraps_at(route, lines)
    return runs_between(wraps[ends - 1], wraps[ends])


def tows(manifest: Manifest) -> list[list[Touchdown]]:
    """The route, parted where the tow is cut and anchored again."""
    parts: list[list[Touchdown]] = []
    for touchdown in manifest.route:
        if touchdown.kind == "anchor" or not parts:
            parts.append([])
        parts[-1].append(touchdown)
    return parts


def passes_before(corners: Sequence[Corner]) -> Floats:
    """For each corner of a route, how many layers already lie on it."""
    seen: Counter[tuple[str, float]] = Counter()
    counts = np.zeros(len(corners))
    for row, corner in enumerate(corners):
        counts[row] = seen[corner.bar, corner.x]
        seen[corner.bar, corner.x] += 1
    return counts


@dataclass(frozen=True, eq=False)
class Band:
    """Points along a run of tow that wraps its corners."""

    points: Floats  # (x, y, z) on the inner face
    outward: Floats  # (0, y, z) unit vectors
    across: Floats  # along the bar, as long as makes the band 1 mm wide square to its leg

    def lifted(self, height: Floats | float) -> Floats:
        return np.asarray(self.points + np.reshape(height, (-1, 1)) * self.outward)


def band_round(wraps: Wraps, closed: bool, arc_points: int) -> Band:
    """The path round successive corners, with `arc_points` points on each."""
    count = len(wraps.x)
    first = np.arange(count if closed else count - 1)
    legs = runs_between(wraps[first], wraps[(first + 1) % count])
    leaving = np.minimum(np.arange(count), len(first) - 1)
    arriving = np.roll(leaving, 1) if closed else np.maximum(np.arange(count) - 1, 0)

    share = np.linspace(0, 1, arc_points)
    bearing = np.arctan2(legs.outward[:, 1], legs.outward[:, 0])
    # A corner that barely turns the tow must not come out as a whole turn.
    turn = (bearing[arriving] - bearing[leaving] + np.pi / 4) % (2 * np.pi) - np.pi / 4
    angle = (bearing[arriving, None] - turn[:, None] * share).ravel()
    outward = np.column_stack([np.cos(angle), np.sin(angle)])

    bar = unit(np.column_stack([np.ones(count), wraps.slope]))
    direction = unit(legs.end - legs.start)
    stretch_in, stretch_out = (
        1 / np.maximum(np.linalg.norm(np.cross(bar, direction[leg]), axis=1, keepdims=True), 0.25)
        for leg in (arriving, leaving)
    )
    stretch = stretch_in + (stretch_out - stretch_in) * share
    corner = np.repeat(np.arange(count), arc_points)
    return Band(
        points=wraps[corner].surface(outward),
        outward=np.column_stack([np.zeros(len(angle)), outward]),
        across=bar[corner] * stretch.reshape(-1, 1),
    )


def arc_points_for(corner_count: int) -> int:
    """Fewer points on each corner of a very large cage keep its files to a size that opens."""
    return int(np.clip(30_000 // max(corner_count, 1), 2, 6))


def unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12))
