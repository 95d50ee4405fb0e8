"""Where the spacers go: clear of the corners, and close enough to hold every bar."""

import math
from bisect import bisect_right

import numpy as np

from winder.arrays import Floats
from winder.geometry.tolerances import MAX_BAR_DEFLECTION_MM
from winder.mandrel.axis import Mounting
from winder.mandrel.ties import Pulls

MAX_BAY_MM = 500.0  # even an unloaded bar needs holding to its profile
END_INSET_MM = 20.0
TIE_ROOM_MM = 6.0  # a cable tie's width, and a little


def spacer_stations(
    mandrel: Mounting, contact_x: Floats, pulls: Pulls, tension_n: float
) -> tuple[list[float], list[str]]:
    """The fewest stations from end plate to end plate, and a warning if some have no room."""
    cage, length = mandrel.cage, mandrel.rings.length_mm
    winding = cage.design.winding
    half = (winding.spacer_thickness or 6.0) / 2
    x = np.arange(math.floor(length) + 1.0)
    room = _distance_to(x, contact_x) - half - winding.tow.width / 2
    for sleeve in cage.sleeves:
        near = slice(max(0, math.ceil(sleeve.start - half)), math.floor(sleeve.end + half) + 1)
        room[near] = np.minimum(room[near], -half)

    first = _end_station(x, room, contact_x.min(), half)
    last = length - _end_station(length - x[::-1], room[::-1], length - contact_x.max(), half)
    bays = _Bays(mandrel, pulls, tension_n)
    stations, cramped = [first], []
    while not bays.holds(stations[-1], last):
        ahead = np.arange(math.floor(stations[-1] + 2 * half) + 1, math.ceil(last - 2 * half))
        ahead = ahead[ahead <= stations[-1] + MAX_BAY_MM]
        if not len(ahead):
            break
        reach = bisect_right(ahead.tolist(), False, key=lambda to: not bays.holds(stations[-1], to))
        ahead = ahead[: max(reach, 1)]
        stations.append(float(ahead[_best_place(room[ahead])]))
        if room[int(stations[-1])] < 0 or not reach:
            cramped.append(stations[-1])
    cramped += [end for end in (first, last) if room[int(min(end, x[-1]))] < 0]
    warnings = [
        f"The corners leave no clear place for {len(cramped)} of the spacers, the first at "
        f"x = {min(cramped, default=0):g}: keep the tow off them, or use thinner spacers."
    ]
    return [*stations, last], warnings if cramped else []


def _distance_to(x: Floats, others: Floats) -> Floats:
    fence = np.r_[-np.inf, np.sort(others), np.inf]
    after = np.searchsorted(fence, x)
    return np.asarray(np.minimum(x - fence[after - 1], fence[after] - x))


def _end_station(x: Floats, room: Floats, first_corner: float, half: float) -> float:
    """As near END_INSET_MM from the end at x = 0 as the first corner allows."""
    free = x[(x >= half) & (x <= max(END_INSET_MM, half + 1)) & (x < first_corner)]
    roomy = free[room[np.searchsorted(x, free)] >= TIE_ROOM_MM]
    return float(roomy[-1]) if len(roomy) else half


def _best_place(room: Floats) -> int:
    """The furthest place with room for a tie, or else for the tow, or else the roomiest."""
    far_half = len(room) // 2
    for needed, start in ((TIE_ROOM_MM, far_half), (0.0, far_half), (0.0, 0)):
        fits = np.flatnonzero(room[start:] >= needed)
        if len(fits):
            place = start + int(fits[-1])
            while place and room[place] < min(room[place - 1], TIE_ROOM_MM):
                place -= 1
            return place
    return len(room) - 1 - int(room[far_half:][::-1].argmax())


class _Bays:
    """Each bay is taken as simply supported, since its neighbours may not be wound yet."""

    def __init__(self, mandrel: Mounting, pulls: Pulls, tension_n: float) -> None:
        bars, self._rings = mandrel.cage.bars, mandrel.rings
        stiffness = np.array([b.material.modulus * math.pi * b.diameter**4 / 64 for b in bars])
        self._x, corner = np.unique(pulls.x, return_inverse=True)
        self._load = np.zeros((len(self._x), len(bars), 3))  # force over bending stiffness
        np.add.at(self._load, (corner, pulls.bar), pulls.across)
        self._load *= tension_n / stiffness[:, None]
        self._shares = np.linspace(0, 1, 13)[1:-1]

    def holds(self, start: float, end: float) -> bool:
        if end - start > MAX_BAY_MM:
            return False
        # A margin for the peak between the sampled points, and for tension that varies.
        worst = max(1.05 * self._deflection_mm(start, end), self._shape_error_mm(start, end))
        return worst <= MAX_BAR_DEFLECTION_MM

    def _deflection_mm(self, start: float, end: float) -> float:
        inside = slice(*np.searchsorted(self._x, [start, end]))
        span = end - start
        load_at, seen_at = self._x[inside] - start, span * self._shares[:, None]
        near, far = np.minimum(load_at, seen_at), span - np.maximum(load_at, seen_at)
        influence = near * far * (span**2 - near**2 - far**2) / (6 * span)
        moved = np.tensordot(influence, self._load[inside], 1)
        return math.sqrt((moved**2).sum(axis=-1).max())

    def _shape_error_mm(self, start: float, end: float) -> float:
        """How far the profile is from the even curve that an elastic bar takes over the bay."""
        x = start + (end - start) * np.array([[0], [0.25], [0.5], [0.75], [1]])
        centres = np.array(self._rings.centre(np.arange(self._rings.count), x))
        off_parabola = np.array([[-3, 8, -6, 0, 1], [1, 0, -6, 8, -3]]) / 8 @ centres
        return float(np.hypot(*off_parabola).max())
