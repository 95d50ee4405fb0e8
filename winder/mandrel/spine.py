"""Where a straight spine can run: inside the tow, through every spacer, and clear of the bars.

Its room is one prism from end to end, so it can be drawn out of the cured cage.
"""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import LineString, Point, Polygon
from shapely.geometry.base import BaseGeometry

from winder.mandrel.assembly import Seats, Tendon
from winder.mandrel.catalogue import Section, collar_size
from winder.mandrel.outlines import Blank
from winder.mandrel.parts import Point2
from winder.mandrel.site import Site, Task
from winder.mandrel.stops import INNER_HEIGHT_MM

CLEAR_MM = 4.0  # between the spine and any tow, bar or plate edge
_STOP_CLEAR_MM = 1.0
_COLLARED_MM = 45.0
_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])


def footprint(section: Section, place: Point2, margin_mm: float = 0.0) -> Polygon:
    half = section.size / 2 + margin_mm
    return (
        Polygon(place + half * _SQUARE) if section.shape == "square" else Point(place).buffer(half)
    )


class SpineRoom:
    def __init__(
        self, task: Task, inner: Sequence[Blank], tendons: Sequence[Tendon], seats: Seats
    ) -> None:
        site = task.site
        self._centred = seats == "clamped"  # which leaves board all round for the brackets
        inside = shapely.intersection_all([site.inside_tow, *(blank.whole for blank in inner)])
        tracks: list[BaseGeometry] = [
            LineString(line.points[:, 1:])
            .simplify(0.1)
            .buffer(line.bar.seat_diameter / 2 + CLEAR_MM, quad_segs=4)
            for line in site.lines.values()
        ]
        tracks += [
            shapely.linestrings([each.start[1:], each.end[1:]]).buffer(CLEAR_MM + 1, quad_segs=4)
            for each in tendons
        ]
        if seats != "slide":
            tracks += _collars(site)
        room = inside.buffer(-CLEAR_MM) - shapely.union_all([*tracks, *_lumps(task)])
        self._room: BaseGeometry = room.simplify(0.1)
        self._places: dict[tuple[str, float], Point2 | None] = {}

    def place(self, section: Section) -> Point2 | None:
        """Its centre, as near the axis as may be; None if it does not fit."""
        key = section.shape, section.size
        if key not in self._places:
            self._places[key] = self._nearest(self._centres(section))
        return self._places[key]

    def _centres(self, section: Section) -> BaseGeometry:
        half, room = section.size / 2, self._room
        centres = room.buffer(-half, quad_segs=4)
        if section.shape == "round" or centres.is_empty:
            return centres
        rings = shapely.get_rings(shapely.get_parts(room))
        points, ring = shapely.get_coordinates(rings, return_index=True)
        edges = np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]]
        swept = (edges[:, :, None] + half * _SQUARE).reshape(len(edges), 8, 2)
        return centres - shapely.union_all(shapely.convex_hull(shapely.linestrings(swept)))

    def _nearest(self, centres: BaseGeometry) -> Point2 | None:
        if centres.area < 1e-6:
            return None
        wanted = centres.centroid if self._centred else Point(0, 0)
        y, z = shapely.get_coordinates(shapely.shortest_line(centres, wanted))[0].tolist()
        return round(2 * y) / 2 + 0.0, round(2 * z) / 2 + 0.0


def _collars(site: Site) -> list[BaseGeometry]:
    """The room that they take at the bars' ends."""
    return [
        LineString(line.centre([tip, tip + inwards * _COLLARED_MM])).buffer(
            collar_size(line.bar.seat_diameter)[0] / 2 + 0.7, quad_segs=4
        )
        for line in site.lines.values()
        for tip, inwards in ((line.start, 1), (line.end, -1))
    ]


def _lumps(task: Task) -> list[BaseGeometry]:
    """The stops and sleeves that stand further from their bars than the spine keeps anyway."""
    discs = set()
    for name, line in task.site.lines.items():
        stops = [stop for stop in task.stops if stop.bar == name]
        x = np.array([stop.x for stop in stops] + [sleeve.x for sleeve in line.bar.sleeves])
        heights = [min(stop.height, INNER_HEIGHT_MM) for stop in stops]
        heights += [0.0] * len(line.bar.sleeves)
        radii = np.maximum(line.wrap_radius(x), line.bar.seat_diameter / 2) + heights
        table = np.column_stack([line.centre(x), radii + _STOP_CLEAR_MM]).round(1)
        tall = table[:, 2] > line.bar.seat_diameter / 2 + CLEAR_MM
        discs |= set(map(tuple, table[tall].tolist()))
    y, z, radius = np.reshape(sorted(discs), (-1, 3)).T
    return list(shapely.buffer(shapely.points(y, z), radius, quad_segs=3))
