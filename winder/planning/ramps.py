"""One axis between two speeds: ramp, cruise, ramp. All functions work on whole arrays."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from winder.arrays import Bools, Floats, Ints

_SLOP = 1e-3  # mm or degrees; far below a motor step, and above float32 rounding


class AxisLimits(NamedTuple):
    lowest: Floats | float  # speed; zero for the mandrel, which never unwinds
    highest: Floats | float
    acceleration: float


class Travel(NamedTuple):
    """Distances to cover between two speeds. The arrays and all arguments broadcast together."""

    distance: Floats
    start_speed: Floats
    end_speed: Floats
    axis: AxisLimits

    def least_seconds(self) -> Floats:
        """The shortest time, if the axis may reverse."""
        distance, start, end, axis = self
        direct = (start + end) * np.abs(end - start) / (2 * axis.acceleration)
        sign = np.copysign(1, distance - direct)
        squared = np.maximum(sign * distance * axis.acceleration + (start**2 + end**2) / 2, 0)
        top = np.maximum(axis.highest, -axis.lowest).astype(squared.dtype)
        peak = np.minimum(np.sqrt(squared), top)
        cruise = (squared - peak**2) / top
        return np.asarray((2 * peak - sign * (start + end) + cruise) / axis.acceleration)

    def can_take(self, seconds: Floats) -> Bools:
        """Whether the travel can last exactly this long, which is at least `least_seconds`."""
        slowest, fastest = self._cruise_range(seconds)
        not_too_far = self._covered(slowest, seconds) <= self.distance + _SLOP
        return np.asarray(not_too_far & (self._covered(fastest, seconds) >= self.distance - _SLOP))

    def cruise_speed(self, seconds: Floats) -> Floats:
        """The speed between the two ramps that makes the travel last this long, by bisection."""
        low, high = self._cruise_range(seconds)
        for _ in range(30):
            cruise = (low + high) / 2
            short = self._covered(cruise, seconds) < self.distance
            low, high = np.where(short, cruise, low), np.where(short, high, cruise)
        return cruise

    def _covered(self, cruise: Floats, seconds: Floats) -> Floats:
        """The distance when the axis cruises at `cruise` between its two ramps."""
        first, second = cruise - self.start_speed, cruise - self.end_speed
        lost = (first * np.abs(first) + second * np.abs(second)) / (2 * self.axis.acceleration)
        return np.asarray(cruise * seconds - lost)

    def _cruise_range(self, seconds: Floats) -> tuple[Floats, Floats]:
        axis = self.axis
        middle, reach = (self.start_speed + self.end_speed) / 2, seconds * (axis.acceleration / 2)
        return np.maximum(middle - reach, axis.lowest), np.minimum(middle + reach, axis.highest)


class Ramp(NamedTuple):
    """A stretch of steady acceleration in each of n moves."""

    begin_s: Floats  # (n,)
    duration_s: Floats  # (n,)
    acceleration: Floats  # (n,)

    def pick(self, rows: Ints) -> "Ramp":
        return Ramp(*(part[rows] for part in self))


class Progress(NamedTuple):
    distance: Floats  # (n, t) from the start of each move
    speed: Floats  # (n, t)


@dataclass(frozen=True, eq=False)
class Ramps:
    """Speed against time for n moves: steady except in the two ramps."""

    start_speed: Floats  # (n,)
    to_cruise: Ramp
    from_cruise: Ramp

    @classmethod
    def solve(cls, travel: Travel, delay_s: Floats, seconds: Floats) -> "Ramps":
        """Travel for `seconds` after `delay_s`, and keep the end speeds outside that. All (n,)."""
        cruise, rate = travel.cruise_speed(seconds), travel.axis.acceleration
        first, second = cruise - travel.start_speed, travel.end_speed - cruise
        first_s, second_s = np.abs(first) / rate, np.abs(second) / rate
        return cls(
            travel.start_speed,
            to_cruise=Ramp(delay_s, first_s, np.sign(first) * rate),
            from_cruise=Ramp(delay_s + seconds - second_s, second_s, np.sign(second) * rate),
        )

    def __getitem__(self, rows: Ints) -> "Ramps":
        return Ramps(self.start_speed[rows], self.to_cruise.pick(rows), self.from_cruise.pick(rows))

    @property
    def breaks_s(self) -> Floats:
        """(n, 4): the times at which the acceleration changes, in no order."""
        ramps = self.to_cruise, self.from_cruise
        begins = [ramp.begin_s for ramp in ramps]
        return np.column_stack([*begins, *(ramp.begin_s + ramp.duration_s for ramp in ramps)])

    def at(self, seconds: Floats) -> Progress:
        """Where each move is at its row of `seconds` (n, t)."""
        speed = self.start_speed[:, None]
        distance = speed * seconds
        for ramp in (self.to_cruise, self.from_cruise):
            since = seconds - ramp.begin_s[:, None]
            ramped = np.clip(since, 0, ramp.duration_s[:, None])
            gained = ramp.acceleration[:, None] * ramped
            distance, speed = distance + gained * (since - ramped / 2), speed + gained
        return Progress(distance, speed)
