"""Which lines of an elevation are links, among its bars, hooks, supports and grid lines.

Points are (station, depth) in mm.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np
import shapely

from winder import limits
from winder.arrays import Floats
from winder.design.cad.draft import Draft, Options
from winder.design.cad.dxf.network import chains, is_closed
from winder.design.cad.dxf.sheet import Line
from winder.design.cad.dxf.stroke import Stroke, bow, place, reach_mm, without_hooks
from winder.design.cad.dxf.twins import one_for_each_u, one_for_two_edges
from winder.errors import InputError

_SHORTEST_RUN_MM = 10.0  # along a bar; anything shorter is part of a rounded corner
_OVERSHOOT_MM = 30.0  # a line that leaves the concrete by more is not meant to be in it
_HOOK_MM = 30.0  # from a link's end to its hook
_LONGEST_HOOK_MM = 150.0
_BAR_END_MM = 100.0  # from the beam's end to a bar's bend
_WIDEST_STRIP_MM = 40.0
_MOST_SUPPORT_FACES = 4
_BEND, ACROSS = "bend of a main bar", "grid, centre or support line"


@dataclass
class Sorted:
    links: list[Stroke] = field(default_factory=list)
    left_out: dict[str, list[Floats]] = field(default_factory=lambda: defaultdict(list))  # by kind
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Setting:
    beam: Draft
    options: Options
    is_mixed: bool  # the lines are of every kind, and not from a layer for links


def sort_lines(lines: Sequence[Line], beam: Draft, options: Options, is_mixed: bool) -> Sorted:
    """One stroke for each link. A line that may be a link, but is no clear one, is refused."""
    setting, found = _Setting(beam, options, is_mixed), Sorted()
    inside = [line for line in lines if _is_inside(line, setting, found)]
    rises = (np.diff(line.points[:, 1]) for line in inside)
    if sum(1 + np.count_nonzero(np.diff(np.sign(at[at != 0]))) for at in rises) > limits.MAX_LINKS:
        problem = f"the drawing is over the limit of {limits.MAX_LINKS} links"
        raise InputError(problem, "Name a layer that holds the links alone.", key="--links")
    if not inside:
        return found
    copies = Counter(map(_fingerprint, inside))
    inside = list({_fingerprint(line): line for line in inside}.values())
    chain_of = chains([line.points for line in inside], options.tolerance).tolist()
    pieces, along = [], defaultdict(list)
    for line, chain in zip(inside, chain_of, strict=True):
        is_repeated = copies[_fingerprint(line)] > 1
        for points, is_along in _runs(line.points, beam, options.tolerance):
            if is_along:
                along[chain].append(points)
            else:
                pieces.append(Stroke(points, line.layer, chain, len(line.points) == 2, is_repeated))
    strokes = [without_hooks(at, beam, options) for at in _joined(pieces, options.tolerance)]
    whole = [stroke for stroke in strokes if all(_reaches(stroke, setting))]
    partial = [stroke for stroke in strokes if not all(_reaches(stroke, setting))]
    if is_mixed:
        hatches = [line.points for line in lines if line.is_hatch]
        whole = _without_supports(whole, hatches, setting, found)
    bars = _bar_chains(along, whole, beam)
    if is_mixed:
        whole = _without_bar_ends(whole, bars, setting, found)
    ends = np.array([link.points[[0, -1]] for link in whole]).reshape(-1, 1, 2)
    for stroke in partial:
        _check_partial(stroke, ends, stroke.chain in bars, setting, found)
    bridges = [points for chain, runs in along.items() if chain not in bars for points in runs]
    whole = one_for_two_edges(whole, options, found.notes)
    whole = one_for_each_u(whole, bridges, options, found.notes)
    found.links = [stroke for stroke in whole if _is_on_beam(stroke, whole, setting)]
    return found


def _fingerprint(line: Line) -> tuple[str, bytes]:
    points = line.points.round(2) + 0.0
    return line.layer, min(points.tobytes(), points[::-1].tobytes())


def _is_inside(line: Line, setting: _Setting, found: Sorted) -> bool:
    """Whether it keeps between the top and the soffit, on the beam or in line with it."""
    beam, tolerance = setting.beam, setting.options.tolerance
    x, depth = line.points.T
    if x.max() < -beam.length / 4 or x.min() > 1.25 * beam.length:
        return False
    soffit = np.maximum(beam.depth.at(x - tolerance), beam.depth.at(x + tolerance))
    above, below = -depth.min(), (depth - soffit).max()
    is_on_beam = x.max() > tolerance and x.min() < beam.length - tolerance
    if line.is_hatch:  # a link may be drawn as a filled strip
        return bool(np.ptp(x) < _WIDEST_STRIP_MM < np.ptp(depth) / 2 and max(above, below) < 0)
    if max(above, below) <= tolerance and not (line.is_axis and setting.is_mixed):
        if not is_on_beam:
            is_end = min(np.abs(x).max(), np.abs(x - beam.length).max()) <= tolerance
            return not is_closed(line.points, tolerance) and not (is_end and setting.is_mixed)
        from_faces = np.minimum.reduce([depth, soffit - depth, x, beam.length - x])
        return not (
            from_faces.max() <= tolerance and x.min() <= tolerance and np.ptp(x) > beam.length / 2
        )
    reach = reach_mm(soffit, setting.options.bar_inset).max()
    if not is_on_beam or min(above, below) < -reach or np.ptp(x) > beam.length / 2:
        return False
    is_stray_link = min(above, below) < -tolerance and not setting.is_mixed
    if not line.is_axis and (max(above, below) < _OVERSHOOT_MM or is_stray_link):
        where = line.points[depth.argmin() if above > below else (depth - soffit).argmax()]
        problem = f"a link is outside the outline at {place(where)}"
        raise InputError(problem, "Trim it, or move it to another layer.")
    found.left_out[ACROSS].append(line.points)
    return False


def _runs(points: Floats, beam: Draft, tolerance: float) -> Iterator[tuple[Floats, bool]]:
    """Split a curve wherever it turns back. Says of each part whether it runs along the bars."""
    if len(points) > 2:
        simple = shapely.simplify(shapely.LineString(points), 0.001, preserve_topology=False)
        points = shapely.get_coordinates(simple)
    x, depth = points.T
    above_soffit = beam.depth.at(x) - depth
    is_high = depth < above_soffit
    run, drop = np.abs(np.diff(x)), np.diff(depth)
    from_face = np.abs(np.diff(np.minimum(depth, above_soffit)))
    along = (is_high[1:] == is_high[:-1]) & (from_face < run / 10) | (np.abs(drop) < run / 50)
    start = 0
    for sense, group in groupby(np.where(along & (run > _SHORTEST_RUN_MM), 0, np.sign(drop))):
        end = start + len(list(group))
        if not sense:
            yield points[start : end + 1], True
        elif abs(depth[end] - depth[start]) > tolerance:
            yield points[start : end + 1][:: int(sense)], False
        start = end


def _joined(pieces: list[Stroke], tolerance: float) -> Iterator[Stroke]:
    """Join pieces end to end, on their way down."""
    heads = shapely.STRtree([shapely.Point(piece.points[0]) for piece in pieces])
    used: set[int] = set()
    for first in np.argsort([piece.points[0, 1] for piece in pieces], kind="stable"):
        if first in used:
            continue
        used.add(first)
        stroke = pieces[first]
        while True:
            tail = shapely.Point(stroke.points[-1])
            onward = set(heads.query(tail, "dwithin", distance=tolerance)) - used
            if not onward:
                break
            # Where links cross, go on along the straightest piece.
            ways = {at: np.concatenate([stroke.points, pieces[at].points]) for at in onward}
            best = min(sorted(ways), key=lambda index: bow(ways[index]))
            used.add(best)
            stroke = replace(stroke, points=ways[best], is_alone=False)
        yield stroke


def _reaches(stroke: Stroke, setting: _Setting) -> tuple[bool, bool]:
    """Whether it gets to the top bars, and whether to the bottom ones."""
    top, bottom = stroke.points[[0, -1]]
    depths = setting.beam.depth.at([top[0], bottom[0]])
    reach = reach_mm(depths, setting.options.bar_inset)
    return bool(top[1] <= reach[0]), bool(depths[1] - bottom[1] <= reach[1])


def _gaps_to_faces(stroke: Stroke, beam: Draft) -> Floats:
    (_, top), (x, bottom) = stroke.points[[0, -1]]
    return np.array([top, float(beam.depth.at(x)) - bottom])


def _without_supports(
    strokes: list[Stroke], hatches: list[Floats], setting: _Setting, found: Sorted
) -> list[Stroke]:
    """A support's face goes from one face of the beam to the other, where links stop short."""
    beam, tolerance = setting.beam, setting.options.tolerance
    faces = [at for at in strokes if at.is_upright and not is_inset(at, beam, tolerance)]
    sides = [0, beam.length, *(at.middle for at in faces)]
    sides += [x for points in found.left_out[ACROSS] for x in points[:, 0]]

    def is_hatching(stroke: Stroke) -> bool:
        from_sides = np.abs(stroke.points[[0, -1], :1] - sides).min(axis=1)
        is_bounded = np.minimum(from_sides, _gaps_to_faces(stroke, beam)) <= tolerance
        return not stroke.is_upright and bool(is_bounded.all())

    inset = [at for at in strokes if is_inset(at, beam, tolerance) and not is_hatching(at)]
    links = set(inset)
    across = [
        at for at in strokes if at not in links and tolerance < at.middle < beam.length - tolerance
    ]
    edges = np.array([extreme(points[:, 0]) for points in hatches for extreme in (min, max)])
    bare = [at for at in across if not (np.abs(edges - at.middle) <= tolerance).any()]
    upright = sum(stroke.is_upright for stroke in bare)
    if inset and upright > max(len(inset), 2 * _MOST_SUPPORT_FACES):
        problem = (
            f"{upright} lines go right across the beam, and {len(inset)} stop short of its faces, "
            "so it is not clear which are links"
        )
        raise InputError(
            problem, "Put the links on a layer of their own, and name it with --links."
        )
    if not inset and len(bare) > _MOST_SUPPORT_FACES:
        links = set(bare)
        found.notes.append("The links touch the outline: check that none is a support's face.")
    found.left_out["support's face or hatching"] += [at.points for at in across if at not in links]
    return [stroke for stroke in strokes if stroke in links]


def is_inset(stroke: Stroke, beam: Draft, tolerance: float) -> bool:
    return bool(_gaps_to_faces(stroke, beam).max() > tolerance)


def _bar_chains(along: dict[int, list[Floats]], whole: list[Stroke], beam: Draft) -> set[int]:
    """A bar runs far along the beam, and crosses it only where it is bent."""
    crossings = np.bincount([stroke.chain for stroke in whole], minlength=max(along, default=0) + 1)
    least = max(beam.length / 8, max(value for _, value in beam.depth.points))
    longest = {chain: max(np.ptp(run[:, 0]) for run in runs) for chain, runs in along.items()}
    return {
        chain
        for chain, length in longest.items()
        if crossings[chain] <= 4
        and length > (least if crossings[chain] != 2 else max(least, beam.length / 3))
    }


def _without_bar_ends(
    strokes: list[Stroke], bars: set[int], setting: _Setting, found: Sorted
) -> list[Stroke]:
    """Less the bends of bars; but a link that bars merely end at keeps its neighbours' rhythm."""
    beam, tolerance = setting.beam, setting.options.tolerance
    links = [stroke for stroke in strokes if stroke.chain not in bars]
    stations = np.array([link.middle for link in links])
    kept = list(links)
    for stroke in (stroke for stroke in strokes if stroke.chain in bars):
        near = np.argsort(np.abs(stations - stroke.middle))[:2]
        if len(near) == 2 and stroke.is_upright and stroke.is_alone:
            gaps = np.abs(np.diff([stroke.middle, *stations[near]]))
            unlike = _gaps_to_faces(stroke, beam) - _gaps_to_faces(links[near[0]], beam)
            if max(np.ptp(gaps), *np.abs(unlike)) <= tolerance:
                kept.append(stroke)
                continue
        found.left_out[_BEND].append(stroke.points)
    return kept


def _check_partial(
    stroke: Stroke, link_ends: Floats, is_bar: bool, setting: _Setting, found: Sorted
) -> None:
    """A line that does not cross the beam is harmless only if it is clearly something else."""
    beam, points = setting.beam, stroke.points
    depth = max(float(beam.depth.at(stroke.middle)), 1)
    share, length = np.ptp(points[:, 1]) / depth, np.linalg.norm(points[-1] - points[0])
    is_at_link = (np.linalg.norm(link_ends - points[[0, -1]], axis=2) < _HOOK_MM).any()
    from_end = min(stroke.middle, beam.length - stroke.middle)
    if is_bar or (setting.is_mixed and from_end < _BAR_END_MM):
        kind = _BEND
    elif is_at_link and length < max(_LONGEST_HOOK_MM, 0.4 * depth):
        kind = "hook"
    elif from_end > 0 and share < (0.15 if any(_reaches(stroke, setting)) else 0.3):
        kind = "tick or arrowhead"
    elif setting.is_mixed and not (stroke.is_upright and share > 0.25):
        kind = "leader or hatching"
    else:
        ends = f"{place(points[0])} to {place(points[-1])}"
        remedy = "Extend it, or move it to another layer; or check --cover and --tolerance."
        raise InputError(f"the line from {ends} does not reach both rows of bars", remedy)
    if from_end > 0:
        found.left_out[kind].append(points)


def _is_on_beam(stroke: Stroke, strokes: list[Stroke], setting: _Setting) -> bool:
    """One beyond an end is refused if it is like the links, for the outline must be too short."""
    beam, tolerance = setting.beam, setting.options.tolerance
    x = stroke.points[:, 0]
    outside = np.maximum(-x, x - beam.length) > tolerance
    if not outside.any():
        return True
    gaps = _gaps_to_faces(stroke, beam)
    if setting.is_mixed and not any(
        0 < other.middle < beam.length
        and abs(other.middle - stroke.middle) < 1.5 * beam.depth.at(stroke.middle)
        and other.is_alone == stroke.is_alone
        and np.abs(_gaps_to_faces(other, beam) - gaps).max() <= tolerance
        for other in strokes
    ):
        return False
    problem = f"a link is outside the outline at {place(stroke.points[outside][0])}"
    raise InputError(problem, "Lengthen the outline, or move that line to another layer.")
