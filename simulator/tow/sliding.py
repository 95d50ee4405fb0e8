"""Where each contact comes to rest: capstan friction through its whole wrap, up to the stops.

A contact sticks while the change in the tow's lean is at most mu times its wrap, and otherwise
slides until that holds. That moves every later landing, and may loosen the contacts behind it.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from simulator.tow.arrays import Floats, Ints
from simulator.tow.corners import GRAZE_DEG, Corners
from simulator.tow.stops import Room
from simulator.tow.wraps import Landings, Wraps

STUCK = math.inf  # the friction of a tow that does not slide at all
_SETTLED_MM = 2e-3
_MOST_ROUNDS = 30
_MOST_LOOSENED = 8  # contacts behind the one being wrapped
_IN_PLAY_MM = 15.0  # a pull that could move only a contact further off than this is passed over


class Rest(NamedTuple):
    """A value for each contact."""

    landed: Floats
    x: Floats
    pitch: Floats  # of the arriving leg, as it landed: mm along for each mm across

    def take(self, rows: Ints) -> "Rest":
        """NaN for a row of -1."""
        return Rest(*(np.append(values, np.nan)[rows] for values in self))


class Slider:
    """Winds the contacts of a tow that stuck again, with friction."""

    def __init__(
        self,
        contacts: Corners,
        wraps: Wraps,
        landings: Landings,
        rooms: Sequence[Room],
        play_mm: float,
    ) -> None:
        self._contacts, self._wraps, self._landings = contacts, wraps, landings
        self._rooms, self._play = rooms, play_mm

    def rest(self, friction: float, carriage_mm: float = 0.0, shift: Floats | None = None) -> Rest:
        """With the carriage off by `carriage_mm`, and each landing moved by its `shift`."""
        count, play = len(self._contacts), self._play
        moved = [0.0] * count if shift is None else shift.tolist()
        chain = _Chain(self._contacts.x.tolist(), self._landings.run.tolist())
        x, landed, pitch = chain.x, chain.x.copy(), [0.0] * count
        pulls = self._hardest_pulls(friction)
        start_off = eye_off = 0.0
        for k, row in enumerate(self._rows):
            stuck_x, anchor, room, per_start, per_eye, carriage, aside, eye_x, taper, wrap = row
            if anchor:
                chain.first = k
            else:
                x[k] = landed[k] = stuck_x + per_start * start_off + per_eye * eye_off + moved[k]
                pitch[k] = (x[k] - x[k - 1]) / chain.run[k]
                if friction != STUCK:
                    if room:
                        chain.room[k] = room.around(x[k])
                    for at, offset, length, lean, grip in pulls[k]:
                        chain.wrap(k, at + carriage_mm, offset, play, length, lean, grip)
                    chain.wrapped[k] = taper, friction * wrap
            start_off = x[k] - stuck_x
            eye_off = _eye_x(carriage + carriage_mm, aside, play, x[k]) - eye_x
        return Rest(np.array(landed), np.array(x), np.array(pitch))

    @cached_property
    def _rows(
        self,
    ) -> list[tuple[float, bool, Room | None, float, float, float, float, float, float, float]]:
        contacts, wraps, landings = self._contacts, self._wraps, self._landings
        # Tow that only grazes a bar rides over its stops.
        caught = ((contacts.wrap_deg > GRAZE_DEG) | contacts.is_last).tolist()
        bars = zip(contacts.bar.tolist(), caught, strict=True)
        ends = (wraps.carriage, wraps.aside, wraps.eye_x, wraps.taper, wraps.wrap)
        return list(
            zip(
                contacts.x.tolist(),
                contacts.is_anchor.tolist(),
                [self._rooms[bar] if stopped else None for bar, stopped in bars],
                landings.per_start.tolist(),
                landings.per_eye.tolist(),
                *(values[wraps.last].tolist() for values in ends),
                strict=True,
            )
        )

    def _hardest_pulls(self, friction: float) -> list[list[list[float]]]:
        """For each contact, the poses at which it is driven furthest either way, and its last.

        Between two such poses the limit that drives it moves one way only, so none is missed.
        """
        if friction == STUCK:
            return []
        wraps = self._wraps
        grip = friction * wraps.wrap
        keep = np.zeros(len(grip), dtype=np.bool_)
        first = np.append(0, wraps.last[:-1] + 1)
        for sign in (1.0, -1.0):
            driven = (sign * wraps.pull - grip) * wraps.give
            rising = np.diff(driven, prepend=0.0) > 0
            rising[first] = True
            keep |= rising & ~np.roll(rising, -1) & (driven > -_IN_PLAY_MM)
        keep[wraps.last] = True
        columns = (wraps.carriage, wraps.aside, wraps.length, wraps.taper, grip)
        rows = np.column_stack([values[keep] for values in columns]).tolist()
        ends = np.cumsum(keep)[wraps.last].tolist()
        return [rows[start:end] for start, end in zip([0, *ends], ends, strict=False)]


class _Chain:
    """The contacts laid so far. Plain floats: each depends on the last, and arrays gain nothing."""

    def __init__(self, x: list[float], run: list[float]) -> None:
        self.x, self.run = x, run
        self.room = [(-math.inf, math.inf)] * len(x)
        self.wrapped = [(0.0, 0.0)] * len(x)  # the taper's pull and the grip, once fully wrapped
        self.first = 0  # the anchor of the tow being wound

    def wrap(
        self,
        k: int,
        carriage: float,
        aside: float,
        play: float,
        length: float,
        taper: float,
        grip: float,
    ) -> None:
        """Settle the contact being wrapped, and those behind it that this loosens."""
        x = self.x
        for _ in range(_MOST_ROUNDS):
            if not self._settle(k, _eye_x(carriage, aside, play, x[k]), length, taper, grip):
                return
            for i in range(k - 1, max(k - 1 - _MOST_LOOSENED, self.first), -1):
                if not self._settle(i, x[i + 1], self.run[i + 1], *self.wrapped[i]):
                    break

    def _settle(self, k: int, to: float, length: float, taper: float, grip: float) -> bool:
        """One step of Newton's method towards where friction holds it. False if it stays."""
        x, run = self.x[k], self.run[k]
        rise, out = x - self.x[k - 1], to - x
        pull = math.asinh(out / length) - math.asinh(rise / run) + taper
        if -grip <= pull <= grip:
            return False
        leg, span = math.hypot(rise, run), math.hypot(out, length)
        # A bounded step cannot overshoot by much, and friction would keep an overshoot.
        step = min(abs(pull) - grip, 0.05) * leg * span / (leg + span)
        low, high = self.room[k]
        self.x[k] = min(x + step, high) if pull > 0 else max(x - step, low)
        return abs(self.x[k] - x) > _SETTLED_MM


def _eye_x(carriage: float, aside: float, play: float, x: float) -> float:
    """Where the tow from station x bears on the eye."""
    if not play:
        return carriage
    return carriage + play * (x - carriage) / max(math.hypot(x - carriage, aside), play)
