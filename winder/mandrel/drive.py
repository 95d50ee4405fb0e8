"""How the rig turns a format-1 mandrel: a shaft on the axis, or stubs and a spine beside it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from winder.mandrel.parts import Bar, Spacer
from winder.mandrel.site import Site

DEFAULT_SHAFT_MM = 12.0
BOLT_HOLE_MM = 4.5  # for M4
GRIP_MM = 60.0  # of shaft beyond the bars' ends, for the hub and the chuck or tail bearing
_CLEAR_MM = 4.0  # between the spine and any tow, bar or plate edge
_COLLAR_ROOM_MM = 15.0
_COLLAR_MM = 6.0  # the wall of a shaft collar, and the rim of a hub beyond its bolts


@dataclass(frozen=True)
class Drive:
    diameter: float
    spine: tuple[float, float] | None  # (y, z) of the straight rod through every spacer
    stand_off: float = 0.0  # from an end plate to its hub, where a bar's end is in the hub's way

    @property
    def kind(self) -> Literal["through", "spine", "stubs"]:
        if self.spine is None:
            return "stubs"
        return "through" if self.spine == (0.0, 0.0) else "spine"

    @property
    def bolt_circle(self) -> float:
        """The diameter on which the hub's bolts stand."""
        return self.diameter + 20.0

    @property
    def hub_radius(self) -> float:
        return self.bolt_circle / 2 + _COLLAR_MM


def choose_drive(site: Site, spacers: Sequence[Spacer], inner_plates: list[Polygon]) -> Drive:
    """A through shaft if the tow goes round the axis everywhere; else a spine, if one fits."""
    diameter = site.winding.shaft_diameter or DEFAULT_SHAFT_MM
    stubs = Drive(diameter, None)
    stubs = replace(stubs, stand_off=_stand_off(site, spacers, stubs.hub_radius))
    room = shapely.intersection_all([site.inside_tow, *inner_plates])
    stations = [spacer.x for spacer in spacers]
    for line in site.lines.values():
        x = np.clip(line.points[:, 0], min(stations), max(stations))
        room -= LineString(line.centre(x)).buffer(line.radius)
    room = room.buffer(-diameter / 2 - _CLEAR_MM)
    if room.contains(Point(0, 0)):
        return replace(stubs, spine=(0.0, 0.0))
    room -= Point(0, 0).buffer(stubs.hub_radius + diameter / 2 + _COLLAR_MM)
    if room.is_empty:
        return stubs
    middle = room.centroid if room.contains(room.centroid) else room.representative_point()
    return replace(stubs, spine=(float(round(middle.x)), float(round(middle.y))))


def rod_lengths(
    drive: Drive, bars: Sequence[Bar], spacers: Sequence[Spacer]
) -> tuple[float, float]:
    """The rod through the spacers, and each stub shaft; 0 for what the drive does not have."""
    stations = [point[0] for bar in bars for point in bar.centreline]
    first, last = spacers[0], spacers[-1]
    overhang = max(first.x - min(stations), max(stations) - last.x, 0.0)
    stub = round(overhang + first.thickness + GRIP_MM + 5, -1)
    between = last.x - first.x
    return {
        "through": (round(between + 2 * stub + 5, -1), 0.0),
        "spine": (round(between + first.thickness + 2 * _COLLAR_ROOM_MM + 5, -1), stub),
        "stubs": (0.0, stub),
    }[drive.kind]


def _stand_off(site: Site, spacers: Sequence[Spacer], hub_radius: float) -> float:
    stand_off = 0.0
    for spacer, end in ((spacers[0], 0), (spacers[-1], -1)):
        for line in site.lines.values():
            tip = line.points[end, 0]
            if LineString(line.centre([spacer.x, tip])).distance(Point(0, 0)) < (
                hub_radius + line.radius
            ):
                proud = abs(tip - spacer.x) - spacer.thickness / 2
                stand_off = max(stand_off, float(np.ceil(proud + _CLEAR_MM - 1)))
    return stand_off
