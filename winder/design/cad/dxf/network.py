"""How a drawing's lines join: in chains, and in closed loops. Points are (x, down)."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from winder import limits
from winder.arrays import Floats, Ints
from winder.design.cad.dxf.sheet import Line
from winder.errors import InputError

_MOST_TOPS = 100  # level lines from which an outline is sought, the longest first


class Loop(NamedTuple):
    shape: shapely.Polygon
    layer: str


def joints(curves: Sequence[Floats], tolerance: float) -> Ints:
    """(curves, 2): a number for each end, which the ends that meet have in common."""
    ends = np.array([curve[[0, -1]] for curve in curves]).reshape(-1, 2)
    spots, spot_of = np.unique((ends / tolerance).round(2), axis=0, return_inverse=True)
    tree = KDTree(spots)
    if tree.count_neighbors(tree, 1.0) > 100 * limits.MAX_OUTLINE_PIECES:
        raise InputError("too many ends meet", "Give a smaller --tolerance, or delete duplicates.")
    return _groups(tree.query_pairs(1.0, output_type="ndarray"), len(spots))[spot_of].reshape(-1, 2)


def chains(curves: Sequence[Floats], tolerance: float) -> Ints:
    """A number for each curve, shared by those that go on from one another with no fork."""
    ends = joints(curves, tolerance).ravel()
    order = np.argsort(ends, kind="stable")
    in_pairs = order[np.bincount(ends)[ends[order]] == 2]
    return _groups(in_pairs.reshape(-1, 2) // 2, len(curves))


def _groups(pairs: Ints, count: int) -> Ints:
    graph = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.int64)


def is_closed(points: Floats, tolerance: float) -> bool:
    return len(points) > 3 and bool(np.hypot(*(points[0] - points[-1])) <= tolerance)


def closed_loops(lines: Sequence[Line], tolerance: float) -> list[Loop]:
    """Each closed curve; and each way round from a level line's end, below it, to its other end.

    Only ends join, so lines that merely cross or touch an outline take no part in it.
    """
    rings = [(line.points, line.layer) for line in lines if is_closed(line.points, tolerance)]
    pieces = [
        (points, is_level, line.layer)
        for line in lines
        if not is_closed(line.points, tolerance)
        for points, is_level in _level_and_other(line.points, tolerance)
    ]
    if pieces:
        curves, level, layers = zip(*pieces, strict=True)
        rings += [(ring, layers[top]) for ring, top in _hanging(curves, np.array(level), tolerance)]
    shapes = [(shapely.Polygon(ring), layer) for ring, layer in rings if len(ring) > 3]
    loops = [Loop(largest_part(shapely.make_valid(shape)), layer) for shape, layer in shapes]
    return [loop for loop in loops if loop.shape.area > tolerance**2]


def largest_part(shape: shapely.Geometry) -> shapely.Polygon:
    """Without its holes; empty if the shape has no area."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    faces = [part for part in parts if isinstance(part, shapely.Polygon)]
    return shapely.Polygon(max(faces, key=shapely.area).exterior if faces else None)


def _level_and_other(points: Floats, tolerance: float) -> Iterator[tuple[Floats, bool]]:
    across, down = np.abs(np.diff(points, axis=0)).T
    start = 0
    for is_level, group in groupby((down <= tolerance) & (down < across / 200)):
        end = start + len(list(group))
        yield points[start : end + 1], bool(is_level)
        start = end


def _hanging(
    curves: Sequence[Floats], level: Ints, tolerance: float
) -> Iterator[tuple[Floats, int]]:
    """Each ring under a run of level curves, with one of those curves."""
    ends = joints(curves, tolerance)
    places = np.zeros((ends.max() + 1, 2))
    places[ends.ravel()] = [curve[end] for curve in curves for end in (0, -1)]
    lengths = shapely.length([shapely.LineString(curve) for curve in curves])
    highest = np.array([curve[:, 1].min() for curve in curves])
    onward: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for index, (first, last) in enumerate(ends.tolist()):
        onward[first].append((last, index))
        onward[last].append((first, index))
    run_of = _groups(ends[level], len(places))
    runs: dict[int, list[int]] = defaultdict(list)
    for index in np.flatnonzero(level).tolist():
        runs[run_of[ends[index, 0]]].append(index)
    for run in sorted(runs.values(), key=lambda run: -lengths[run].sum())[:_MOST_TOPS]:
        usable = highest >= highest[run].min() - tolerance
        usable[run] = False
        stops = sorted(set(ends[run].ravel().tolist()), key=lambda joint: places[joint, 0])
        top = np.concatenate([curves[index] for index in run])
        top, reached = top[np.argsort(top[:, 0])], -np.inf
        for start in stops:
            if places[start, 0] < reached:
                continue
            ways = _shortest_ways(start, set(stops), onward, np.asarray(lengths), usable)
            end = max(ways, key=lambda joint: places[joint, 0], default=start)
            if places[end, 0] > places[start, 0]:
                reached = places[end, 0]
                under = [curves[i][:: 1 if ends[i, 0] == at else -1] for at, i in ways[end]]
                between = (top[:, 0] >= places[start, 0]) & (top[:, 0] <= reached)
                yield np.concatenate([*under, top[between][::-1]]), run[0]


def _shortest_ways(
    start: int,
    stops: set[int],
    onward: dict[int, list[tuple[int, int]]],
    lengths: Floats,
    usable: Ints,
) -> dict[int, list[tuple[int, int]]]:
    """To each stop that can be reached without passing another: the joints and curves taken."""
    came: dict[int, tuple[int, int]] = {}
    queue = [(0.0, start, start, -1)]
    while queue:
        far, joint, before, curve = heapq.heappop(queue)
        if joint in came:
            continue
        came[joint] = before, curve
        for beyond, index in onward[joint] if joint == start or joint not in stops else ():
            if usable[index] and beyond not in came:
                heapq.heappush(queue, (far + lengths[index], beyond, joint, index))
    ways = {}
    for stop in stops & came.keys() - {start}:
        way = [came[stop]]
        while way[-1][0] != start:
            way.append(came[way[-1][0]])
        ways[stop] = way[::-1]
    return ways


def enclosed_areas(lines: Sequence[Line], tolerance: float) -> list[Loop]:
    """All that the lines enclose, also where they overshoot or end in the middle of others."""
    if not 0 < len(lines) <= limits.MAX_OUTLINE_PIECES:
        return []
    strings = np.array([shapely.LineString(line.points) for line in lines], object)
    ends = shapely.points([line.points[end] for line in lines for end in (0, -1)])
    pairs = shapely.STRtree(strings).query(ends, "dwithin", distance=tolerance)
    crossings = shapely.STRtree(strings).query(strings)
    if max(pairs.shape[1], crossings.shape[1]) > 40 * limits.MAX_OUTLINE_PIECES:
        return []
    bridges = shapely.shortest_line(ends[pairs[0]], strings[pairs[1]])
    everything = np.concatenate([strings, bridges[shapely.length(bridges) > 0]])
    network = shapely.union_all(everything, grid_size=tolerance / 10_000)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(network)))
    areas = shapely.get_parts(shapely.union_all(faces))
    return [Loop(largest_part(area), lines[0].layer) for area in areas if not area.is_empty]


def free_end(lines: Sequence[Line], tolerance: float) -> Floats | None:
    """An end that meets nothing, on the longest line that has one."""
    strings = np.array([shapely.LineString(line.points) for line in lines], object)
    tree = shapely.STRtree(strings)
    for index in np.argsort(-shapely.length(strings))[:_MOST_TOPS]:
        for end in (
            () if is_closed(lines[index].points, tolerance) else lines[index].points[[0, -1]]
        ):
            if len(tree.query(shapely.Point(end), "dwithin", distance=tolerance)) < 2:
                return np.asarray(end)
    return None


def segments(lines: Sequence[Line]) -> Floats:
    """(n, 2, 2): the two ends of each straight piece."""
    pieces = [np.stack([line.points[:-1], line.points[1:]], axis=1) for line in lines]
    return np.concatenate(pieces) if pieces else np.zeros((0, 2, 2))
