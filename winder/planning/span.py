"""The free span between the last corner and the eye: where it lands, and what it would hit."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from winder.arrays import Floats, Ints
from winder.geometry.legs import Legs
from winder.geometry.rings import Rings
from winder.geometry.tolerances import TOUCH_RAD


class Corners(NamedTuple):
    """Places on the bars. The arrays have one shape."""

    bar: Ints
    x: Floats

    @classmethod
    def of(cls, places: Iterable[tuple[int, float]]) -> "Corners":
        """(n,) from n pairs of bar and station."""
        bars, stations = zip(*places, strict=True)
        return cls(np.array(bars), np.array(stations))


@dataclass(frozen=True, eq=False)
class Landings:
    """The poses at which the eye is on each leg's line, so that the span lays that leg."""

    carriage_mm: Floats  # (n,)
    angle_deg: Floats  # (n,) give or take whole turns
    share: Floats  # (n,) of the span that becomes the leg; a carriage error shrinks by this
    beyond_axis_mm: Floats  # (n,) along the span, from its point nearest the axis to the eye
    drift_per_mm: Floats  # (n,) how far the tow lands off if both bars are 1 mm fatter


def land(legs: Legs, eye_radius_mm: float) -> Landings:
    """One landing for each of n legs."""
    along_y, along_z = np.cos(legs.heading), np.sin(legs.heading)
    x, y, z = legs.start.T
    offset = z * along_y - y * along_z
    beyond = np.sqrt(eye_radius_mm**2 - offset**2)
    span = beyond - (y * along_y + z * along_z)
    end_x, _, _ = legs.end.T
    run = end_x - x
    return Landings(
        carriage_mm=x + run * span / legs.across_mm,
        angle_deg=-np.degrees(legs.heading + np.arctan2(offset, beyond)),
        share=legs.across_mm / span,
        beyond_axis_mm=beyond,
        drift_per_mm=np.abs(run * offset) / (beyond * span),
    )


@dataclass(frozen=True, eq=False)
class Spans:
    """Free spans from corners to poses of the eye. The arrays broadcast to one shape."""

    rings: Rings
    bar: Ints  # of the corner
    x: Floats
    carriage_mm: Floats
    corner_radius: Floats
    start_y: Floats  # where the span leaves the bar
    start_z: Floats
    heading: Floats  # radians, seen along the axis
    across_mm: Floats  # the length seen along the axis

    @classmethod
    def to_eye(
        cls,
        rings: Rings,
        corner: tuple[Ints, Floats],
        pose: tuple[Floats, Floats],
        radius: float,
        heap_mm: float = 0.0,
    ) -> "Spans":
        """From (bars, stations) to (carriage, mandrel degrees), with the eye at `radius`."""
        (bar, x), (carriage_mm, angle_deg) = corner, pose
        (y, z), r = rings.centre(bar, x), rings.radius(bar, x) + heap_mm
        angle = np.radians(angle_deg)
        to_y, to_z = radius * np.cos(angle) - y, -radius * np.sin(angle) - z
        reach = np.hypot(to_y, to_z)
        heading = np.arctan2(to_z, to_y) - np.arcsin(r / reach)
        start_y, start_z = y - r * np.sin(heading), z + r * np.cos(heading)
        across_mm = np.sqrt(reach**2 - r**2)
        return cls(rings, bar, x, carriage_mm, r, start_y, start_z, heading, across_mm)

    def paid_out_mm(self) -> Floats:
        """(..., t): tow beyond the corner's touchdown, for t poses in order."""
        wrapped = -np.unwrap(self.heading) + self.heading[..., :1]
        return np.hypot(self.across_mm, self.carriage_mm - self.x) + self.corner_radius * wrapped

    def snagged_bar(self) -> Ints:
        """For each span, a bar that it cuts into or has on its outer side; -1 if it is clear."""
        along_y, along_z = np.cos(self.heading), np.sin(self.heading)
        run_per_mm = (self.carriage_mm - self.x) / self.across_mm
        snagged = np.full(self.heading.shape, -1)
        for index in range(self.rings.count):
            bar, x = np.array(index), self.x
            for _ in range(3):  # the station at which the span passes the bar settles quickly
                y, z = self.rings.centre(bar, x)
                along = (y - self.start_y) * along_y + (z - self.start_z) * along_z
                x = self.x + run_per_mm * np.clip(along, 0, self.across_mm)
            y, z = self.rings.centre(bar, x)
            gap = (y - self.start_y) * along_z - (z - self.start_z) * along_y
            cuts = gap - self.rings.radius(bar, x) < -TOUCH_RAD * along
            passes = (along > 0) & (along < self.across_mm) & (self.bar != index)
            snagged[cuts & passes & (x >= 0) & (x <= self.rings.length_mm)] = index
        return snagged
