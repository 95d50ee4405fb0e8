"""Break lines that let a spacer come out of the cured cage.

A spacer is cut in one part, with slits that stop short of every edge. After the cure the bridges
are snapped, and each piece slides out in its own plane while the others are pushed aside along
the bars.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
import shapely
from shapely import LineString, Point, Polygon, affinity
from shapely.geometry.base import BaseGeometry

from winder.arrays import Floats
from winder.mandrel.paths import unit

SLIT_MM = 0.6
BRIDGE_MM = 3.0
_LONGEST_SLIT_MM = 60.0
_LONGEST_BRIDGE_MM = 12.0  # more than this will not snap by hand
_NARROWEST_MM = 6.0
_MOST_PIECES = 48
_CUTS_TRIED = 2


@dataclass(frozen=True, eq=False)
class Posts:
    """What crosses a spacer's plane once the cage has cured, as discs."""

    centre: Floats
    radius: Floats


@dataclass(frozen=True)
class Split:
    pieces: tuple[Polygon, ...]
    slits: tuple[Polygon, ...] = ()
    snips: tuple[LineString, ...] = ()  # marked, where the board is too narrow for a slit
    comes_out: bool = True  # every piece has a way out
    lines: tuple[LineString, ...] = ()  # every cut from edge to edge, for a board that is sawn


@dataclass(frozen=True)
class _Cut:
    halves: tuple[Polygon, ...]
    slits: tuple[Polygon, ...]
    snips: tuple[LineString, ...]
    lines: tuple[LineString, ...]


def polygons(geometry: BaseGeometry) -> list[Polygon]:
    """Its parts that have an area, the largest first."""
    parts = [part for part in shapely.get_parts(geometry) if isinstance(part, Polygon)]
    return sorted((part for part in parts if part.area > 0), key=lambda part: -part.area)


def can_leave(piece: Polygon, posts: Posts) -> bool:
    """Whether the piece can slide out from among the posts without being turned."""
    # Moved by v, the piece meets a post if v lies in the post's disc less the piece.
    mirrored = affinity.scale(Polygon(piece.exterior).simplify(0.05), -1, -1, origin=(0, 0))
    grown = {radius: mirrored.buffer(radius, quad_segs=4) for radius in set(posts.radius)}
    blocked = shapely.union_all(
        [
            affinity.translate(grown[radius], y, z)
            for (y, z), radius in zip(posts.centre, posts.radius, strict=True)
        ]
    )
    return not any(Polygon(part.exterior).contains(Point(0, 0)) for part in polygons(blocked))


def split(plate: Polygon, bars: Posts, posts: Posts) -> Split:
    """Cut the plate in two, and so on, until every piece can leave."""

    def leaves(piece: Polygon) -> bool:
        return can_leave(piece, bars) and can_leave(piece, posts)  # the bars alone are quicker

    way_out, gap = _widest_gap(posts)
    free: list[Polygon] = []
    made: list[_Cut] = []
    stuck: list[Polygon] = []
    (free if leaves(plate) else stuck).append(plate)
    while stuck and len(free) + len(stuck) < _MOST_PIECES:
        cuts = list(islice(_cuts(stuck[-1], bars, way_out, gap), _CUTS_TRIED))
        if not cuts:
            break
        stuck.pop()
        final = next((cut for cut in cuts if all(map(leaves, cut.halves))), None)
        made.append(final or cuts[0])
        for half in made[-1].halves:
            (free if final or leaves(half) else stuck).append(half)
    slits = tuple(slit for cut in made for slit in cut.slits)
    snips = tuple(snip for cut in made for snip in cut.snips)
    lines = tuple(line for cut in made for line in cut.lines)
    return Split((*free, *stuck), slits, snips, not stuck, lines)


def _widest_gap(posts: Posts) -> tuple[Floats, float]:
    """The direction through the widest gap between neighbouring posts, and that gap."""
    offset = posts.centre - posts.centre.mean(axis=0)
    order = np.argsort(np.arctan2(offset[:, 1], offset[:, 0]))
    steps = np.roll(offset[order], -1, axis=0) - offset[order]
    gaps = np.linalg.norm(steps, axis=1) - posts.radius[order] - np.roll(posts.radius[order], -1)
    widest = int(np.argmax(gaps.round(3)))
    way_out = unit(steps[widest, ::-1] * [1, -1])
    squared = np.abs(way_out).max() > 0.95  # square cuts are easier to mark out by hand
    return way_out.round() if squared else way_out, float(gaps[widest])


def _cuts(piece: Polygon, bars: Posts, way_out: Floats, gap: float) -> Iterator[_Cut]:
    """Sound cuts, starting with the one to make if none sets both halves free."""
    ring = np.array(piece.exterior.coords)
    normals = [way_out[::-1] * [1, -1], way_out]
    if np.ptp(ring @ normals[0]) < gap:
        normals.reverse()
    threaded = bars.centre[shapely.contains_xy(Polygon(piece.exterior), *bars.centre.T)]
    threaded = threaded[np.argsort(np.abs((threaded - ring.mean(axis=0)) @ normals[0]))]
    trials = [(normal, centre @ normal) for centre in threaded[:1] for normal in normals]
    for share in (0.5, 0.35, 0.65):
        trials += [(n, np.min(ring @ n) + share * np.ptp(ring @ n)) for n in normals]
    near = shapely.distance(piece, shapely.points(bars.centre)) < bars.radius + 1
    for normal, offset in trials:
        # A cut off the middle of a seat would leave a hook round the bar.
        misses = bars.centre[near] @ normal - offset
        grazed = misses[np.abs(misses) < bars.radius[near] + BRIDGE_MM]
        if len(grazed):
            offset += grazed[np.argmin(np.abs(grazed))]
        room = min(offset - np.min(ring @ normal), np.max(ring @ normal) - offset)
        if room >= _NARROWEST_MM and (cut := _cut(piece, normal, offset)):
            yield cut


def _cut(piece: Polygon, normal: Floats, offset: float) -> _Cut | None:
    along = normal[::-1] * [1, -1] * (np.abs(piece.bounds).max() * 2)
    line = LineString([normal * offset - along, normal * offset + along])
    halves = polygons(piece - line.buffer(SLIT_MM / 2))
    slits = []
    for stretch in shapely.get_parts(line & piece.buffer(-BRIDGE_MM)):
        if stretch.length > BRIDGE_MM:
            count = int(np.ceil(stretch.length / _LONGEST_SLIT_MM))
            pitch = (stretch.length + BRIDGE_MM) / count
            for start in pitch * np.arange(count):
                ends = [stretch.interpolate(at) for at in (start, start + pitch - BRIDGE_MM)]
                slits.append(LineString(ends).buffer(SLIT_MM / 2, cap_style="flat"))
    bridges = shapely.get_parts((line & piece) - shapely.union_all([Polygon(), *slits]))
    if len(halves) != 2 or shapely.length(bridges).max() > _LONGEST_BRIDGE_MM:
        return None
    lines = tuple(part for part in shapely.get_parts(line & piece) if part.length)
    return _Cut(tuple(halves), tuple(slits), () if slits else tuple(bridges), lines)
