"""Where the rig really is, which a board knows only by counting steps."""

import math
from collections.abc import Sequence

from simulator.rig import Rig

Steps = tuple[int, ...]
Row = tuple[float, float, float, float]  # seconds, carriage mm, mandrel degrees, eye radius mm

_AXIS_LETTERS = "XYZABC"
_SWITCH_BEYOND_TRAVEL_MM = 5.0
_RELEASE_SAG_DEGREES = 3.0  # the tow's tension turns an unpowered mandrel back


class Mechanics:
    """The board's step counters, how far they are from the truth, and a log of true positions."""

    def __init__(self, rig: Rig, start: Sequence[float]) -> None:
        self.rig = rig
        count = max(3, *(_AXIS_LETTERS.index(letter) + 1 for letter in rig.letters))
        self.letters = _AXIS_LETTERS[:count]
        self.driven = [self.letters.index(letter) for letter in rig.letters]
        self.carriage, self.mandrel = self.driven[:2]
        # Steps per mm or degree, in the order of `driven`.
        self._scales = [drive.steps_per_unit for drive in rig.drives]
        self._scales[1] *= rig.axes.units_per_degree
        self.steps: Steps = (0,) * count
        self._shift: tuple[float, ...] = (0.0,) * count  # true steps less counted steps
        self.log: list[tuple[float, Steps, tuple[float, ...]]] = []
        self.place(0.0, start)

    def reach(self, now_s: float, steps: Steps) -> None:
        """The motors have been stepped to here."""
        self.steps = steps
        self.log.append((now_s, steps, self._shift))

    def slip(self, now_s: float, by_steps: Sequence[float]) -> None:
        """The axes move without the board's counting it."""
        self._shift = tuple(old + by for old, by in zip(self._shift, by_steps, strict=True))
        self.reach(now_s, self.steps)

    def sag(self, now_s: float) -> None:
        """The motors are released."""
        by_steps = [0.0] * len(self.steps)
        by_steps[self.mandrel] = -_RELEASE_SAG_DEGREES * self._scales[1]
        self.slip(now_s, by_steps)

    def place(self, now_s: float, pose: Sequence[float]) -> None:
        """The axes are pushed to (carriage mm, mandrel degrees[, eye radius mm])."""
        by_steps = [0.0] * len(self.steps)
        for axis, scale, value in zip(self.driven, self._scales, pose, strict=False):
            by_steps[axis] = value * scale - self.steps[axis] - self._shift[axis]
        self.slip(now_s, by_steps)

    def recount(self, steps: Steps) -> None:
        """The board sets its counters, and nothing moves."""
        counts = zip(self._shift, self.steps, steps, strict=True)
        self._shift = tuple(shift + old - new for shift, old, new in counts)
        self.steps = steps

    def pose(self, steps: Steps) -> tuple[float, float, float]:
        """The true position when the counters read `steps`."""
        return self.row((0.0, steps, self._shift))[1:]

    def row(self, entry: tuple[float, Steps, tuple[float, ...]]) -> Row:
        """An entry of the log in true work coordinates."""
        seconds, steps, shift = entry
        pairs = zip(self.driven, self._scales, strict=True)
        values = [(steps[axis] + shift[axis]) / scale for axis, scale in pairs]
        return seconds, values[0], values[1], values[2] if len(values) > 2 else math.nan

    def has_switch(self, axis: int) -> bool:
        return self.rig.homing and (axis != self.mandrel or self.rig.mandrel_homing)

    def home_coordinate(self, axis: int) -> float:
        """The work coordinate of an axis's home switch."""
        if axis == self.carriage:
            return self.rig.travel_mm[0]
        return self.rig.eye_range_mm[1] if axis in self.driven[2:] else 0.0

    def steps_at_home(self, axis: int) -> int:
        """What the counter will read at the switch. The mandrel's is met once every turn."""
        if axis not in self.driven:
            return self.steps[axis]
        scale = self._scales[self.driven.index(axis)]
        home = self.home_coordinate(axis)
        if axis == self.mandrel:
            home = 360.0 * math.ceil(self.pose(self.steps)[1] / 360.0 - 1e-4)
        return round(home * scale - self._shift[axis])

    def switch_crossed(self, start: Steps, target: Steps) -> float | None:
        """How far through this move, from 0 to 1, the carriage runs into a limit switch."""
        axis, scale = self.carriage, self._scales[0]
        low, high = self.rig.travel_mm
        to_mm = (target[axis] + self._shift[axis]) / scale
        switch = min(max(to_mm, low - _SWITCH_BEYOND_TRAVEL_MM), high + _SWITCH_BEYOND_TRAVEL_MM)
        if switch == to_mm:
            return None
        from_mm = (start[axis] + self._shift[axis]) / scale
        if (to_mm - from_mm) * (to_mm - switch) <= 0:
            return None
        return max(0.0, (switch - from_mm) / (to_mm - from_mm))

    def index_crossed(self, start: Steps, target: Steps) -> float | None:
        """How far through this move the mandrel, turning forward, comes to its index switch."""
        if not self.has_switch(self.mandrel):
            return None
        from_deg, to_deg = self.pose(start)[1], self.pose(target)[1]
        index_deg = 360.0 * math.floor(from_deg / 360.0 + 1.0 + 1e-4)
        return (index_deg - from_deg) / (to_deg - from_deg) if to_deg > index_deg else None
