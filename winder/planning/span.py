"""The free span between the last corner and the eye: where it lands, and what it would hit."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from winder.arrays import Floats, Ints
from winder.geometry.legs import Legs
from winder.geometry.rings import Rings
from winder.geometry.tolerances import TOUCH_RAD


class Eye(NamedTuple):
    """The tow bears on the side of the eye that it is pulled to, `play_mm` from the centre."""

    radius_mm: float
    play_mm: float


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
    """The poses at which the tow leaves the eye on each leg's line, and so lays that leg."""

    carriage_mm: Floats  # (n,)
    angle_deg: Floats  # (n,) give or take whole turns
    share: Floats  # (n,) of the span that becomes the leg; a carriage error shrinks by this
    beyond_axis_mm: Floats  # (n,) along the span, from its point nearest the axis to the eye
    offset_mm: Floats  # (n,) of that point from the axis
    drift_per_mm: Floats  # (n,) how far the tow lands off if both bars are 1 mm fatter


def land(legs: Legs, eye: Eye) -> Landings:
    """One landing for each of n legs."""
    along_y, along_z = np.cos(legs.heading), np.sin(legs.heading)
    x, y, z = legs.start.T
    offset = z * along_y - y * along_z
    beyond = np.sqrt(eye.radius_mm**2 - offset**2)
    span = beyond - (y * along_y + z * along_z)
    end_x, _, _ = legs.end.T
    run = end_x - x
    lead, slant = run * span / legs.across_mm, np.arctan2(offset, beyond)
    aside_x = aside_rad = np.zeros_like(lead)
    for _ in range(3 if eye.play_mm else 0):  # turning the eye's ring changes the pull a little
        sideways = span * np.sin(slant - aside_rad)
        scale = eye.play_mm / np.maximum(np.hypot(lead, sideways), 2 * eye.play_mm)
        aside_x, aside_rad = lead * scale, sideways * scale / eye.radius_mm
    return Landings(
        carriage_mm=x + lead + aside_x,
        angle_deg=-np.degrees(legs.heading + slant - aside_rad),
        share=legs.across_mm / span,
        beyond_axis_mm=beyond,
        offset_mm=offset,
        drift_per_mm=np.abs(run * offset) / (beyond * span),
    )


@dataclass(frozen=True, eq=False)
class Spans:
    """Free spans from corners to poses of the eye. The arrays broadcast to one shape."""

    rings: Rings
    bar: Ints  # of the corner
    x: Floats
    end_x: Floats  # where the span leaves the eye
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
        eye: Eye,
        heap_mm: float = 0.0,
    ) -> "Spans":
        """From (bars, stations) to (carriage, mandrel degrees)."""
        (bar, x), (carriage_mm, angle_deg) = corner, pose
        (y, z), r = rings.centre(bar, x), rings.radius(bar, x) + heap_mm
        angle = np.radians(angle_deg)
        out_y, out_z = np.cos(angle), -np.sin(angle)
        to_y, to_z = eye.radius_mm * out_y - y, eye.radius_mm * out_z - z
        if eye.play_mm:
            squared = to_y**2 + to_z**2
            across_mm = np.sqrt(squared - r**2)
            ahead, outward = to_z * out_y - to_y * out_z, to_y * out_y + to_z * out_z
            lead, sideways = (
                carriage_mm - x,
                (ahead * across_mm - outward * r) * across_mm / squared,
            )
            scale = eye.play_mm / np.maximum(np.hypot(lead, sideways), eye.play_mm)
            carriage_mm = carriage_mm - lead * scale
            to_y, to_z = to_y + sideways * scale * out_z, to_z - sideways * scale * out_y
        reach = np.hypot(to_y, to_z)
        heading = np.arctan2(to_z, to_y) - np.arcsin(r / reach)
        start_y, start_z = y - r * np.sin(heading), z + r * np.cos(heading)
        across_mm = np.sqrt(reach**2 - r**2)
        return cls(rings, bar, x, carriage_mm, r, start_y, start_z, heading, across_mm)

    @property
    def run_per_mm(self) -> Floats:
        """Along the beam, per mm seen along the axis."""
        return (self.end_x - self.x) / self.across_mm

    def paid_out_mm(self) -> Floats:
        """(..., t): tow beyond the corner's touchdown, for t poses in order."""
        wrapped = -np.unwrap(self.heading) + self.heading[..., :1]
        return np.hypot(self.across_mm, self.end_x - self.x) + self.corner_radius * wrapped

    def snagged_bar(self) -> Ints:
        """For each span, a bar that it cuts into or has on its outer side; -1 if it is clear."""
        along_y, along_z = np.cos(self.heading), np.sin(self.heading)
        run_per_mm = self.run_per_mm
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
            passes &= self.rings.present(bar, x)
            snagged[cuts & passes & (x >= 0) & (x <= self.rings.length_mm)] = index
        return snagged
