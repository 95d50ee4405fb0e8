"""A spacer's outline: inside the tow, with a seat for every bar that reaches it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np
import shapely
from shapely import Point, Polygon
from shapely.geometry.base import BaseGeometry

from winder.arrays import Floats
from winder.mandrel.assembly import Tendon
from winder.mandrel.catalogue import Board
from winder.mandrel.crossings import clear_of, tow_clearance_mm, within
from winder.mandrel.parts import Seat, Spacer
from winder.mandrel.seats import PLAY_MM, WALL_MM, BarSeat, bar_seats
from winder.mandrel.site import Site
from winder.mandrel.splitting import polygons
from winder.mandrel.tendons import tendon_at

END_RIM_MM = 10.0
TENDON_HOLE_MM = 5.0
_SIDES = 32
_BEARINGS = np.linspace(0, 2 * np.pi, _SIDES, endpoint=False)
_CIRCLE = np.column_stack([np.cos(_BEARINGS), np.sin(_BEARINGS)])
_ROUND_CIRCLE = _CIRCLE / np.cos(np.pi / _SIDES)  # its sides touch the unit circle


class NoRoomError(Exception):
    """A part does not fit in the cage."""


@dataclass(frozen=True, eq=False)
class Blank:
    """A spacer with its seats cut, but nothing for the spine or the fittings."""

    spacer: Spacer  # its place and its seats' centres alone
    board: Board
    seats: tuple[BarSeat, ...]
    closed: tuple[bool, ...]  # for each seat
    shape: Polygon
    whole: Polygon  # before the seats were cut

    @property
    def backs_bars(self) -> bool:
        """Whether board stands behind every bar, and to both sides of the tow's pull."""
        spots = np.array([seat.backing() for seat in self.seats]).reshape(-1, 2)
        return bool(shapely.contains_xy(self.whole, *spots.T).all())


def hull(points: Floats) -> BaseGeometry:
    return cast("BaseGeometry", shapely.convex_hull(shapely.linestrings(points)))


def cut_blank(
    site: Site,
    place: tuple[str, float],
    board: Board,
    tendons: Sequence[Tendon],
    drive: BaseGeometry | None = None,
) -> Blank:
    """`place` is an id and a station. An end plate is given the `drive` that it must take."""
    name, x = place
    lines = [line for line in site.lines.values() if line.start <= x <= line.end]
    centres = np.round([line.centre(x) for line in lines], 2) + 0.0
    places = zip(lines, centres.tolist(), strict=True)
    spacer = Spacer(
        id=name,
        x=x,
        thickness=board.thickness,
        seats=tuple(Seat(bar=line.bar.id, y=y, z=z) for line, (y, z) in places),
        end=drive is not None,
    )
    seats, clearance = bar_seats(spacer, site.lines), tow_clearance_mm(site.bars)
    drift = np.array([seat.drift for seat in seats])
    faces = centres + np.array([-1, 1])[:, None, None] * drift  # (2, seats, 2)
    if drive is None:
        # The dry run winds on the nominal bars, so a coating is no reason to cut further out.
        inset = np.array([seat.radius - seat.coating - clearance for seat in seats]).clip(0.1)
        rings = faces[:, :, None] + inset[:, None, None] * _CIRCLE
        whole = hull(rings[0].reshape(-1, 2)) & hull(rings[1].reshape(-1, 2))
    else:
        rim = np.array([seat.radius + END_RIM_MM for seat in seats])
        rings = faces[:, :, None] + rim[:, None, None] * _CIRCLE
        whole = hull(np.vstack([rings.reshape(-1, 2), shapely.get_coordinates(drive)]))
        whole &= Point(0, 0).buffer(site.sweep_radius_mm - 0.01, quad_segs=32)
    width = site.winding.tow.width
    tow = [within(runs, spacer, width) for runs in (site.legs, site.spans)]
    left = clear_of(tow, whole, clearance) if whole.area else []
    if not left:
        raise NoRoomError(f"there is no room for a spacer inside the tow at x = {x:g}")

    whole = left[0]
    depth = np.asarray(shapely.distance(whole.exterior, shapely.points(centres)))
    depth[~shapely.contains_xy(whole, *centres.T)] = 0
    buried = depth >= np.array([seat.radius for seat in seats]) + np.hypot(*drift.T) + WALL_MM
    closed = (buried & (not site.winding.splayed_ends)).tolist()
    cutouts = [
        _cutout(seat, None if shut else float(inside))
        for seat, shut, inside in zip(seats, closed, depth, strict=True)
    ]
    strung = [tendon_at(each, x) for each in tendons if each.start[0] <= x <= each.end[0]]
    cutouts += [Polygon(centre + _CIRCLE[::2] * TENDON_HOLE_MM / 2) for centre in strung]
    left = polygons(whole - shapely.union_all(cutouts))
    if not left:
        raise NoRoomError(f"there is no room for a spacer between the bars at x = {x:g}")
    return Blank(spacer, board, seats, tuple(closed), left[0], whole)


def _cutout(seat: BarSeat, depth_mm: float | None) -> BaseGeometry:
    """A hole, or a notch that opens to the edge from a bar `depth_mm` inside it."""
    spots = [seat.centre]
    if depth_mm is not None:
        # At a corner the notch flares into a V, so that no horn hooks round the bar.
        flare, reach = min(seat.spread_deg, 45), 2 * (seat.radius + WALL_MM) + 2 * depth_mm
        spots += [seat.centre + reach * seat.turned(turn) for turn in (-flare, flare)]
    ends = np.array([spot + side * seat.drift for spot in spots for side in (-1, 1)])
    return hull((ends[:, None] + (seat.radius + PLAY_MM) * _ROUND_CIRCLE).reshape(-1, 2))


def ring_record(ring: BaseGeometry) -> tuple[tuple[float, float], ...]:
    points = shapely.get_coordinates(ring)[:-1].round(2) + 0.0
    moves = np.any(points != np.roll(points, 1, axis=0), axis=1)
    return tuple(map(tuple, points[moves].tolist()))
