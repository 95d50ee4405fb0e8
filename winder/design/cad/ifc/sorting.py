"""Telling links from bars by their shapes, as models seldom say. Points are station, y, depth."""

from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from winder.arrays import Floats
from winder.design.cad.draft import Draft
from winder.design.cad.ifc.member import BAR_SET, LINK_SET, Rod
from winder.design.text import listing
from winder.errors import InputError

_STEEPEST_BAR = 1.8  # rise over run: a bent-up bar is at 60 degrees or less
_FLATTEST_LINK = 6.0  # run over rise
_SHALLOWEST_LINK = 0.4  # of the beam's depth; a flange has shallower ones of its own
_LEAST_SPIRAL_TURNS = 1.9
_SAMPLES = 200


@dataclass
class Sorted:
    bars: list[Rod] = field(default_factory=list)  # each from left to right, without its hooks
    links: list[Rod] = field(default_factory=list)
    legs: list[Rod] = field(default_factory=list)  # single ones, across the depth
    spirals: list[Rod] = field(default_factory=list)
    others: list[Rod] = field(default_factory=list)
    hooked: list[Rod] = field(default_factory=list)
    outside: list[Rod] = field(default_factory=list)


def sort_rods(rods: list[Rod], beam: Draft) -> Sorted:
    found = Sorted()
    unreadable: list[Rod] = []
    widths = [value for _, value in beam.width.points] if beam.width else []
    half = max([*widths, beam.flange.width if beam.flange else 0]) / 2
    for rod in rods:
        x, y, depth = (evenly(rod.points) if rod.is_traced else rod.points).T
        is_within = (np.abs(y) <= half) & (depth >= 0) & (depth <= beam.depth.at(x))
        inside = (is_within & (x >= -1) & (x <= beam.length + 1)).mean()
        if not rod.is_traced:
            (unreadable if inside > 0.25 else found.outside).append(rod)
        elif inside == 0 or rod.length == 0:
            found.outside.append(rod)
        else:
            _sort(rod, float(inside), beam, found)
    if unreadable:
        names = listing(dict.fromkeys(rod.name for rod in unreadable), 5)
        remedy = "Export the bars as swept solids; or give --links none for the concrete alone."
        raise InputError(f"no centreline can be found in the shape of {names}", remedy)
    return found


def _sort(rod: Rod, inside: float, beam: Draft, found: Sorted) -> None:
    points = evenly(rod.points)
    x, _, depth = points.T
    is_deep = np.ptp(depth) > _SHALLOWEST_LINK * beam.depth.at(x.mean())
    plane = plane_of(rod)
    miss = np.abs(x - plane[0] - plane[1] * depth).max()
    is_flat = miss < 3 * rod.diameter and abs(plane[1]) < _FLATTEST_LINK
    breadth = 2 * shapely.maximum_inscribed_circle(outline_of(rod, 0.01), 0.5).length
    is_loop = inside > 0.5 and is_deep and breadth > 1.5 * rod.diameter
    own = rod.properties.get(LINK_SET)
    if own is not None:
        (found.spirals if "PitchMm" in own else found.links).append(rod)
    elif is_loop and is_flat:
        found.links.append(rod)
    elif is_loop and np.ptp(turns_of(rod)) > _LEAST_SPIRAL_TURNS:
        found.spirals.append(rod)
    elif run := _run_along(rod, beam):
        found.bars.append(run)
        if run.length < rod.length - rod.diameter:
            found.hooked.append(rod)
    elif inside > 0.75 and is_deep and is_flat:
        found.legs.append(rod)
    else:
        (found.others if inside > 0.25 else found.outside).append(rod)


def evenly(points: Floats, count: int = _SAMPLES) -> Floats:
    along = np.r_[0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()]
    at = np.linspace(0, along[-1], count)
    return np.column_stack([np.interp(at, along, axis) for axis in points.T])


def plane_of(link: Rod) -> tuple[float, float]:
    """Its station at the beam's top, and how far that runs on for each mm of depth."""
    x, _, depth = evenly(link.points).T
    down = depth - depth.mean()
    slope = float(down @ x / (down @ down)) if np.ptp(depth) > 1e-3 else 0.0
    return float(x.mean() - slope * depth.mean()), slope


def outline_of(rod: Rod, margin: float) -> shapely.Polygon:
    """What it goes round, seen along the beam."""
    return shapely.MultiPoint(rod.points[:, 1:]).convex_hull.buffer(margin)


def turns_of(rod: Rod) -> Floats:
    """How far round its own middle it has gone at each of its points."""
    across = rod.points[:, 1:]
    y, depth = (across - (across.min(axis=0) + across.max(axis=0)) / 2).T
    angles = np.unwrap(np.arctan2(depth, y))
    return np.asarray((angles - angles[0]) / (2 * np.pi))


def _run_along(rod: Rod, beam: Draft) -> Rod | None:
    """Its longest stretch along the beam, if that is most of it."""
    points = rod.points[np.r_[True, np.linalg.norm(np.diff(rod.points, axis=0), axis=1) > 1e-3]]
    steps = np.diff(points, axis=0)
    if not len(steps):
        return None
    way = np.sign(steps[:, 0]) * (np.hypot(*steps[:, 1:].T) < _STEEPEST_BAR * np.abs(steps[:, 0]))
    stretches = np.split(np.arange(len(way)), np.flatnonzero(np.diff(way)) + 1)
    best = max(stretches, key=lambda at: float(steps[at, 0] @ way[at]))
    run = points[best[0] : best[-1] + 2][:: -1 if way[best[0]] < 0 else 1]
    if BAR_SET in rod.properties:
        return replace(rod, points=run)
    run = _without_bends(run, rod.diameter, best[0] > 0, best[-1] < len(way) - 1, way[best[0]] < 0)
    within = min(run[-1, 0], beam.length) - max(run[0, 0], 0)
    is_bar = way[best[0]] and np.ptp(run[:, 0]) > 0.55 * rod.length and within > 10 * rod.diameter
    return replace(rod, points=run) if is_bar else None


def _without_bends(run: Floats, diameter: float, first: bool, last: bool, turned: bool) -> Floats:
    """Straight on through the start of the bend at each hooked end."""
    for is_hooked in (first, last) if turned else (last, first):
        lengths = np.linalg.norm(np.diff(run, axis=0), axis=1)
        straights = np.flatnonzero(lengths > 4 * diameter)
        if is_hooked and len(straights):
            (start, end), tip = run[straights[-1] : straights[-1] + 2], run[-1, 0]
            if abs(tip - end[0]) < 8 * diameter:
                reach = start + (end - start) * (tip - start[0]) / (end[0] - start[0])
                run = np.vstack([run[: straights[-1] + 1], reach])
        run = run[::-1]
    return run
