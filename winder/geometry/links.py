"""Links as the bars that they touch."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from winder.arrays import Floats
from winder.errors import InputError
from winder.geometry.hull import Disc, wrap_discs
from winder.geometry.patterns import LinkPlane, Rows
from winder.geometry.rings import Rings
from winder.geometry.tolerances import CORNER_RAD, SAME_CORNER_MM, STATION_DECIMALS


class Contact(NamedTuple):
    bar: int  # index into the cage's bars
    x: float
    radius: float
    is_corner: bool  # false where the bar hardly turns the tow


@dataclass(frozen=True)
class Link:
    id: str
    layers: int
    contacts: tuple[Contact, ...]  # in winding order
    corner_radius: float | None  # as designed
    key: str  # of the table in the design file
    top: float | None = None  # None for a spiral
    bottom: float | None = None

    @property
    def closed(self) -> bool:
        return self.top is not None

    @property
    def corners(self) -> tuple[Contact, ...]:
        return tuple(contact for contact in self.contacts if contact.is_corner)


def cut_stations(planes: Sequence[LinkPlane], rows: Rows, rings: Rings) -> Floats:
    """The station at which each plane (row) cuts each bar (column)."""
    top = np.array([plane.top for plane in planes]).reshape(-1, 1)
    bottom = np.array([plane.bottom for plane in planes]).reshape(-1, 1)
    top_depth = np.interp(top, rows.x, rows.top)
    height = np.interp(bottom, rows.x, rows.bottom) - top_depth
    for index in np.flatnonzero((height < 1e-3) & (top != bottom)).tolist():
        problem = "the bottom row is no lower than the top row for this inclined link"
        raise InputError(problem, "Make the link upright, or steeper.", key=planes[index].key)
    run_per_depth = (bottom - top) / np.maximum(height, 1e-3)
    bars = np.arange(rings.count)

    def miss(x: Floats) -> Floats:
        return np.asarray(x - top + (rings.centre(bars, x)[1] + top_depth) * run_per_depth)

    low = np.minimum(top, bottom).repeat(rings.count, axis=1) - 1e-3
    high = np.maximum(top, bottom).repeat(rings.count, axis=1) + 1e-3
    # A bar that is in neither row can meet the plane beyond both of them.
    low = np.where(miss(low) > 0, low - rings.length_mm, low)
    high = np.where(miss(high) < 0, high + rings.length_mm, high)
    for _ in range(32):
        middle = (low + high) / 2
        beyond = miss(middle) > 0
        low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
    return _share_stations(low.round(STATION_DECIMALS))


def _share_stations(stations: Floats) -> Floats:
    """Give the cuts of one bar that nearly meet the very same station."""
    for column in stations.T:
        shared = -math.inf
        for index in np.argsort(column, kind="stable"):
            if column[index] - shared > SAME_CORNER_MM:
                shared = column[index]
            column[index] = shared
    return stations


def loop_contacts(
    discs: tuple[Disc, ...], stations: Sequence[float], least_radius: float | None = None
) -> tuple[Contact, ...]:
    """What a closed loop touches, beginning at a corner, with no radius below `least_radius`."""
    if least_radius:
        discs = tuple((y, z, radius and max(radius, least_radius)) for y, z, radius in discs)
    contacts = [
        Contact(bar, stations[bar], discs[bar][2], turn > CORNER_RAD)
        for bar, turn in wrap_discs(discs)
    ]
    first = next((i for i, contact in enumerate(contacts) if contact.is_corner), 0)
    return (*contacts[first:], *contacts[:first])
