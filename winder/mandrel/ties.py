"""What the tow does to each corner: the pull across the bar, and the pull along it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from winder.arrays import Floats, Ints
from winder.geometry.legs import Legs
from winder.geometry.rings import Rings
from winder.geometry.tolerances import FRICTION_MARGIN


@dataclass(frozen=True, eq=False)
class Pulls:
    """One row per pass of the tow round a bar, per newton of tension."""

    bar: Ints
    x: Floats
    along: Floats  # towards larger stations
    across: Floats  # (n, 3)


class Tie(NamedTuple):
    bar: int
    x: float
    side: Literal["left", "right"]


def corner_pulls(rings: Rings, bar: Ints, legs: Legs, leg_in: Ints) -> Pulls:
    """The pulls where legs `leg_in` end, on bars `bar`, and the legs after them begin."""
    direction = (legs.end - legs.start) / legs.length_mm[:, None]
    pull = direction[leg_in + 1] - direction[leg_in]
    x = legs.end[leg_in, 0]
    (y0, z0), (y1, z1) = rings.centre(bar, x - 0.5), rings.centre(bar, x + 0.5)
    tangent = np.column_stack([np.ones_like(x), y1 - y0, z1 - z0])
    tangent /= np.linalg.norm(tangent, axis=1, keepdims=True)
    along = (pull * tangent).sum(axis=1)
    return Pulls(bar, x, along, pull - along[:, None] * tangent)


def ties_needed(pulls: Pulls, friction: float) -> tuple[Tie, ...]:
    """A tie on the pulled side of every corner that friction may not hold."""
    grip = max(friction - FRICTION_MARGIN, 0.0) * np.linalg.norm(pulls.across, axis=1)
    slides = np.abs(pulls.along) > grip + 1e-9
    rows = zip(*(a[slides].tolist() for a in (pulls.bar, pulls.x, pulls.along)), strict=True)
    return tuple(sorted({Tie(bar, x, "right" if pull > 0 else "left") for bar, x, pull in rows}))
