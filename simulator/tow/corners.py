"""The contacts of the laid tow, as arrays."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from simulator.tow.arrays import Bools, Floats, Ints, Points
from simulator.tow.span import tangent_heading
from simulator.tow.trace import Contact, Trace

GRAZE_DEG = 3.0  # a bar that turns the tow by less is no corner


@dataclass(frozen=True, eq=False)
class Corners:
    """A row per contact, in the order laid."""

    tow: Ints
    bar: Ints
    x: Floats
    centre: Points
    radius: Floats  # negative where the tow goes round the bar backwards
    heading: Floats  # on arrival
    moment: Floats
    wrap_deg: Floats

    def __len__(self) -> int:
        return len(self.x)

    @property
    def is_anchor(self) -> Bools:
        return np.diff(self.tow, prepend=-1) > 0

    @property
    def is_last(self) -> Bools:
        return np.roll(self.is_anchor, -1)

    @property
    def turning(self) -> Ints:
        """The rows that are corners. A tow's first and last contacts always count."""
        return np.flatnonzero((self.wrap_deg > GRAZE_DEG) | self.is_anchor | self.is_last)

    def take(self, rows: Ints) -> "Corners":
        return Corners(*(getattr(self, column.name)[rows] for column in fields(self)))

    def legs_mm(self) -> float:
        """The length of all the straight runs."""
        arrive, leave = self.tangent_points()
        legs = np.linalg.norm(arrive - np.roll(leave, 1, axis=0), axis=1)
        return float(legs[~self.is_anchor].sum())

    def tangent_points(self) -> tuple[Floats, Floats]:
        """Where, as (x, y, z), the tow arrives at each corner and where it leaves."""
        heading = tangent_heading(
            self.centre, self.radius, np.roll(self.centre, -1), np.roll(self.radius, -1)
        )
        arriving = np.where(self.is_anchor, heading, np.roll(heading, 1))
        leaving = np.where(self.is_last, arriving, heading)
        points = [self.centre + 1j * self.radius * np.exp(1j * h) for h in (arriving, leaving)]
        arrive, leave = (np.column_stack([self.x, point.real, point.imag]) for point in points)
        return arrive, leave


def find_contacts(traces: Sequence[Trace]) -> Corners:
    rows: list[tuple[int, Contact, float]] = []
    for tow, trace in enumerate(traces):
        leaving = [*(contact.heading for contact in trace.contacts[1:]), trace.end_heading]
        for contact, heading in zip(trace.contacts, leaving, strict=True):
            wrap = math.degrees(contact.heading - heading) * math.copysign(1.0, contact.radius)
            rows.append((tow, contact, wrap))
    return Corners(
        tow=np.array([tow for tow, _, _ in rows], dtype=np.int64),
        bar=np.array([contact.bar for _, contact, _ in rows], dtype=np.int64),
        x=np.array([contact.x for _, contact, _ in rows]),
        centre=np.array([contact.centre for _, contact, _ in rows], dtype=np.complex128),
        radius=np.array([contact.radius for _, contact, _ in rows]),
        heading=np.array([contact.heading for _, contact, _ in rows]),
        moment=np.array([contact.moment for _, contact, _ in rows]),
        wrap_deg=np.array([wrap for _, _, wrap in rows]),
    )
