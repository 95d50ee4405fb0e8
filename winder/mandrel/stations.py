"""Where the spacers go: clear of the corners, and close enough to hold every bar."""

import math
from bisect import bisect_left, bisect_right, insort
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from winder.arrays import Floats
from winder.geometry.tolerances import MAX_BAR_DEFLECTION_MM
from winder.mandrel.site import Task
from winder.mandrel.springing import sprung_through

BAY_DIAMETERS = 50.0  # even an unloaded bar needs holding to its profile
LONGEST_BAY_MM = (500.0, 1000.0)  # for thin bars, and for thick ones
SHORTEST_BAY_MM = 40.0
BAR_PROUD_MM = 17.0  # of an end plate, for a collar or a clamp
ROOM_MM = 9.0  # beside a band: the tow may land long, and then slide home
CURTAILED_PROUD_MM = (15.0, 150.0)  # of the spacer nearest a curtailed bar's end
_CLOSEST_ON_CURVE_MM = 60.0  # a shorter bay levers too hard on its seats
_BLOCKED_MM = -1000.0


@dataclass(frozen=True)
class Stations:
    x: tuple[float, ...]  # from end plate to end plate
    cramped: tuple[float, ...]  # those at which a link's corner, a stop or a sleeve is in the way


def spacer_stations(
    task: Task, inner_mm: float, end_mm: float, clamp_mm: float, closeness: float
) -> Stations:
    """The fewest stations for plates of these thicknesses.

    A clamp takes `clamp_mm` to the right of an inner spacer. A `closeness` over 1 shortens the
    bays by about that factor.
    """
    length, winding = task.site.length_mm, task.site.winding
    x = np.arange(math.floor(length) + 1.0)
    room = _room(task, x + clamp_mm / 2, (inner_mm + clamp_mm) / 2)
    half, corners = end_mm / 2, task.passes.x
    inset = half + BAR_PROUD_MM + winding.splay_length * winding.splayed_ends
    free = np.array([corners.min(), length - corners.max()]) - winding.tow.width / 2 - half
    near, far = np.maximum(np.floor(np.minimum(inset, free - ROOM_MM)), half).tolist()
    first, last = near, length - far

    bays, curves = _Bays(task, closeness), _Curves(task, room)
    fixed = [first, *_at_curtailed_ends(task, room, first, last), last]
    limit_mm = min(MAX_BAR_DEFLECTION_MM, winding.shape_limit / 5) / closeness**2
    while True:
        pairs = pairwise(fixed)
        inner = [at for start, end in pairs for at in (*bays.fill(room, start, end), end)]
        if (more := curves.worst_place([first, *inner], fixed, limit_mm)) is None:
            break
        insort(fixed, more)
    cramped = [at for at in inner[:-1] if room[int(at)] <= _BLOCKED_MM]
    cramped += [at for at, spare in zip((first, last), free, strict=True) if spare < half]
    return Stations((first, *inner), tuple(sorted(cramped)))


def _room(task: Task, x: Floats, half_mm: float) -> Floats:
    """From a part at each station to the nearest band; under _BLOCKED_MM where it cannot stand.

    A spiral leaves no station free, and passes over a spacer without harm.
    """
    width = task.site.winding.tow.width
    room = _distance_to(x, task.passes.x) - half_mm - width / 2
    blocked = _distance_to(x, task.link_x) < half_mm + width / 2
    spans = [stop.span_mm(width) for stop in task.stops]
    for bar in task.site.bars:
        spans += [(each.x - each.length / 2, each.x + each.length / 2) for each in bar.sleeves]
    widened = np.reshape(spans, (-1, 2)) + np.array([-half_mm, half_mm])
    for start, end in np.searchsorted(x, widened).tolist():
        blocked[start:end] = True
    return np.where(blocked, np.minimum(room, 0) + _BLOCKED_MM, room)


def _distance_to(x: Floats, others: Floats) -> Floats:
    fence = np.r_[-np.inf, np.sort(others), np.inf]
    after = np.searchsorted(fence, x)
    return np.asarray(np.minimum(x - fence[after - 1], fence[after] - x))


def _at_curtailed_ends(task: Task, room: Floats, first: float, last: float) -> list[float]:
    """A station just inside each end of every curtailed bar, shared where the ends are close."""
    least, most = CURTAILED_PROUD_MM
    stations: list[float] = []
    for line in task.site.lines.values():
        reach = min(most, (line.end - line.start - SHORTEST_BAY_MM) / 2)
        for tip, inwards in ((line.start, 1), (line.end, -1)):
            taken = np.array([first, *stations, last])
            proud = (taken - tip) * inwards
            if tip in (0, task.site.length_mm) or np.any((proud >= 0) & (proud <= reach)):
                continue
            places = np.round(tip + inwards * np.arange(reach, min(least, reach) - 1, -1))
            places = places[(places > first) & (places < last)]
            places = places[_distance_to(places, taken) >= SHORTEST_BAY_MM]
            if len(places):
                stations.append(float(places[_best_place(room[places.astype(int)])]))
    return sorted(stations)


def _best_place(room: Floats) -> int:
    """The furthest place with room to spare, or else for the tow, or else the roomiest."""
    far_half = len(room) // 2
    for needed, start in ((ROOM_MM, far_half), (0.0, far_half), (0.0, 0)):
        fits = np.flatnonzero(room[start:] >= needed)
        if len(fits):
            place = start + int(fits[-1])
            while place and room[place] < min(room[place - 1], ROOM_MM):
                place -= 1
            return place
    return len(room) - 1 - int(room[far_half:][::-1].round().argmax())


class _Bays:
    """Each bay is taken as simply supported, since its neighbours may not be wound yet."""

    def __init__(self, task: Task, closeness: float) -> None:
        lines, pulls = list(task.site.lines.values()), task.pulls
        self._x, corner = np.unique(pulls.x, return_inverse=True)
        load = np.zeros((len(self._x), len(lines), 3))  # force over bending stiffness
        np.add.at(load, (corner, pulls.bar), pulls.across)
        load *= task.machine.tow.tension / np.array([[line.stiffness] for line in lines])
        self._load = load.reshape(len(self._x), 3 * len(lines))
        self._shares = np.linspace(0, 1, 13)[1:-1, None]
        thinnest = min(line.bar.diameter for line in lines)
        self._longest_mm = float(np.clip(BAY_DIAMETERS * thinnest, *LONGEST_BAY_MM)) / closeness
        self._limit_mm = MAX_BAR_DEFLECTION_MM / closeness**3
        self._filled: dict[tuple[float, float], list[float]] = {}

    def fill(self, room: Floats, start: float, end: float) -> list[float]:
        """The stations between two that are given."""
        if (start, end) not in self._filled:
            self._filled[start, end] = self._fill(room, start, end)
        return self._filled[start, end]

    def _fill(self, room: Floats, start: float, end: float) -> list[float]:
        stations = [start]
        while not self._holds(stations[-1], end):
            last = stations[-1]
            ahead = range(math.ceil(last + SHORTEST_BAY_MM), math.ceil(end - SHORTEST_BAY_MM))
            if not ahead:
                break
            reach = bisect_right(ahead, False, key=lambda to: not self._holds(stations[-1], to))
            ahead = ahead[: max(reach, 1)]
            stations.append(float(ahead[_best_place(room[ahead.start : ahead.stop])]))
        if len(stations) > 1:
            # A short last bay would lever hard on its seats.
            back = range(math.ceil((stations[-2] + end) / 2), int(stations[-1]) + 1)
            back = back[bisect_left(back, True, key=lambda at: self._holds(at, end)) :]
            enough = min(ROOM_MM, room[int(stations[-1])])
            stations[-1] = next((float(at) for at in back if room[at] >= enough), stations[-1])
        return stations[1:]

    def _holds(self, start: float, end: float) -> bool:
        span = end - start
        if span > self._longest_mm:
            return False
        inside = slice(*self._x.searchsorted((start, end)))
        load_at, seen_at = self._x[inside] - start, span * self._shares
        near, far = np.minimum(load_at, seen_at), span - np.maximum(load_at, seen_at)
        influence = near * far * (span**2 - near**2 - far**2) / (6 * span)
        moved = (influence @ self._load[inside]).reshape(-1, 3)
        # A margin for the peak between the sampled points, and for tension that varies.
        return 1.05 * math.sqrt((moved**2).sum(axis=1).max()) <= self._limit_mm


class _Curves:
    """How far the bent bars stray from their profiles between the seats."""

    def __init__(self, task: Task, room: Floats) -> None:
        self._room = room
        self._x = np.arange(0.0, len(room), 10.0)
        lines = [line for line in task.site.lines.values() if len(line.points) > 2]
        self._bars = [(line, line.centre(self._x)) for line in lines]

    def worst_place(
        self, stations: list[float], fixed: list[float], limit_mm: float
    ) -> float | None:
        """Where one more spacer, apart from those `fixed`, is most needed; None if none is."""
        x, at, error = self._x, np.array(stations), np.zeros(len(self._x))
        for line, centres in self._bars:
            seats = at[(at >= line.start) & (at <= line.end)]
            if len(seats) > 1:
                held = slice(*x.searchsorted(seats[[0, -1]]))
                off = sprung_through(seats, line.centre(seats), x[held]).centres - centres[held]
                error[held] = np.maximum(error[held], np.hypot(*off.T))
        if error.max() <= limit_mm:
            return None
        places = np.arange(float(len(self._room)))
        need = np.interp(places, x, error)
        need[
            (_distance_to(places, np.array(fixed)) < _CLOSEST_ON_CURVE_MM) | (need <= limit_mm)
        ] = 0
        need *= np.interp(self._room, [_BLOCKED_MM, -ROOM_MM, 0, ROOM_MM], [0, 0.5, 0.7, 1])
        return float(need.argmax()) if need.any() else None
