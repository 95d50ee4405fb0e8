"""The tow as a band, for drawing."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from winder.arrays import Floats
from winder.mandrel.parts import Corner
from winder.mandrel.paths import Wraps, runs_between, unit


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
