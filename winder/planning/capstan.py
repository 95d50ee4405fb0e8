"""Whether friction holds a tow that is wrapped round a bar.

With u and v the tow's directions in and out, t the bar's and phi the wrap about it, a corner sticks
while |atanh(v.t) - atanh(u.t)| <= mu phi. That is the capstan law for sideways slip.
"""

from typing import NamedTuple

import numpy as np

from winder.arrays import Floats
from winder.geometry.legs import Legs, turn_rad
from winder.geometry.rings import Rings
from winder.planning.span import Corners


class Run(NamedTuple):
    """Straight runs of tow. The arrays broadcast."""

    run_per_mm: Floats  # along the beam, per mm seen along the axis
    heading: Floats
    across_mm: Floats

    @classmethod
    def of(cls, legs: Legs) -> "Run":
        run_per_mm = (legs.end[:, 0] - legs.start[:, 0]) / legs.across_mm
        return cls(run_per_mm, legs.heading, legs.across_mm)

    @property
    def stiffness(self) -> Floats:
        """The change of a corner's pull when one end of this run moves 1 mm along its bar."""
        return np.asarray(1 / (self.across_mm * np.hypot(1, self.run_per_mm)))


class Wrap(NamedTuple):
    """Corners, in terms of how far each may be from its station. The arrays broadcast."""

    neutral_mm: Floats  # where it would come to rest with no friction
    grip_mm: Floats  # how far from there a friction of 1 holds it
    kept: Floats  # the share of the earlier corner's error that moves `neutral_mm`

    def slide_mm(self, friction: float) -> Floats:
        """Signed. A long slide comes out only roughly, as the law is taken as linear."""
        beyond_grip = (np.abs(self.neutral_mm) - friction * self.grip_mm).clip(0)
        return np.asarray(np.copysign(beyond_grip, self.neutral_mm))


def wrap(rings: Rings, corners: Corners, arriving: Run, leaving: Run) -> Wrap:
    (y0, z0), (y1, z1) = (rings.centre(corners.bar, corners.x + step) for step in (-0.5, 0.5))
    slope_y, slope_z = y1 - y0, z1 - z0
    norm = np.sqrt(1 + slope_y**2 + slope_z**2)

    def lean_and_bearing(run: Run) -> tuple[Floats, Floats]:
        x, y, z = run.run_per_mm, np.cos(run.heading), np.sin(run.heading)
        along = (x + slope_y * y + slope_z * z) / (norm * np.hypot(1, x))
        upward = ((1 + slope_y**2) * z - slope_z * (x + slope_y * y)) / norm
        return np.arctanh(along), np.arctan2(upward, y - slope_y * x)

    (lean_in, bearing_in), (lean_out, bearing_out) = map(lean_and_bearing, (arriving, leaving))
    stiffness = arriving.stiffness + leaving.stiffness
    return Wrap(
        neutral_mm=(lean_out - lean_in) / stiffness,
        grip_mm=turn_rad(bearing_in, bearing_out).clip(0) / stiffness,
        kept=arriving.stiffness / stiffness,
    )
