"""A board's queue of moves and their execution in time, one event per move.

`simulator.motion` computes the same times for a whole program at once.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from math import acos, inf, sqrt

from simulator.board.mechanics import Mechanics, Steps
from simulator.rig import STRAIGHT_COSINE

_COAST_SHARE = 0.1  # of the braking distance: how far the axes run on when the steps just stop


class Kind(Enum):
    FEED = auto()
    RAPID = auto()
    MANUAL = auto()  # a jog or homing, which no override touches


@dataclass
class Limits:
    """The board's settings for motion, per axis, in units and seconds."""

    steps_per_unit: list[float]
    max_speed: list[float]
    acceleration: list[float]
    junction_deviation: float
    blocks: int
    path_acceleration: float = inf
    bends_as_arcs: bool = False  # a gentle bend between short moves is taken for a piece of an arc
    hard_limits: bool = False
    index_is_limit: bool = False  # the mandrel's index switch raises an alarm too


@dataclass(slots=True)
class _Block:
    start: Steps
    target: Steps
    length: float
    direction: list[float]
    acceleration: float
    asked: float
    fastest: float
    junction_squared: float
    kind: Kind
    number: int
    gain_before: float  # the sum of 2 a L, the change in squared speed, over all earlier moves
    gain_after: float
    nominal: float = 0.0


def _limit_along(direction: Sequence[float], limits: Sequence[float]) -> float:
    limit = inf
    for part, bound in zip(direction, limits, strict=True):
        if part and bound < limit * abs(part):
            limit = bound / abs(part)
    return limit


class Planner:
    """After any change call `run`; when the clock reaches `end_s` call `finish`."""

    def __init__(self, mechanics: Mechanics, limits: Limits) -> None:
        self.mechanics = mechanics
        self.limits = limits
        self.queue: deque[_Block] = deque()
        self.planned: Steps = mechanics.steps  # the end of the last move queued
        self.end_s = inf  # when the stretch of motion under way ends
        self.holding = False
        self.moves_begun = 0  # of the program's, that is, not jogs or homing
        self.dry_spells: list[tuple[float, float]] = []
        self.dry_since_s: float | None = None  # None also when the stop was asked for
        self.standstills: list[tuple[float, float]] = []  # each that has ended: from when to when
        self._rested_s = 0.0
        self._overrides = {Kind.FEED: 1.0, Kind.RAPID: 1.0, Kind.MANUAL: 1.0}
        # Ascending minima of (entry limit + gain_before): the backward pass, kept up to date.
        self._ahead: deque[tuple[float, _Block]] = deque()
        self._begun: _Block | None = None
        self._sees_the_end = False  # the move under way brakes for the end of the queue
        self._stale = False
        self._switch_ahead = False
        # The stretch under way starts from this time, distance into its move and speed.
        self._from_s = self._distance = self._speed = 0.0
        self._peak = self._exit = self._ramp_s = self._cruise_s = self._to_distance = 0.0

    @property
    def moving(self) -> bool:
        return self.end_s < inf

    @property
    def full(self) -> bool:
        return len(self.queue) >= self.limits.blocks

    def deltas(self, target: Steps) -> list[float]:
        """The move to `target` from the end of the queue, in units."""
        axes = zip(target, self.planned, self.limits.steps_per_unit, strict=True)
        return [(to - start) / per_unit for to, start, per_unit in axes]

    def push(
        self,
        target: Steps,
        deltas: list[float],
        length: float,
        speed: float,
        kind: Kind,
        number: int = 0,
    ) -> None:
        """Queue a move. `length` and `speed` are in the firmware's own measure of the path."""
        limits = self.limits
        direction = [delta / length for delta in deltas]
        acceleration = min(_limit_along(direction, limits.acceleration), limits.path_acceleration)
        last = self.queue[-1] if self.queue else None
        gain = last.gain_after if last else 0.0
        fastest = _limit_along(direction, limits.max_speed)
        block = _Block(
            self.planned,
            target,
            length,
            direction,
            acceleration,
            fastest if kind is Kind.RAPID else speed,
            fastest,
            self._junction(last.direction, direction, length, acceleration) if last else 0.0,
            kind,
            number,
            gain,
            gain + 2.0 * acceleration * length,
        )
        self._look_ahead(last, block)
        self.queue.append(block)
        self.planned = target
        self._stale |= self._sees_the_end

    def _junction(
        self, before: list[float], after: list[float], length: float, acceleration: float
    ) -> float:
        cosine = size = 0.0
        turn = []
        for old, new in zip(before, after, strict=True):
            cosine += old * new
            size += (new - old) ** 2
            turn.append(new - old)
        as_arc = self.limits.bends_as_arcs
        if cosine > STRAIGHT_COSINE and not as_arc:
            return inf
        cosine = max(-1.0, min(cosine, STRAIGHT_COSINE))
        sideways = _limit_along(turn, self.limits.acceleration) * sqrt(size) if size else inf
        half_sine = sqrt(0.5 * (1.0 + cosine))
        radius = self.limits.junction_deviation * half_sine / (1.0 - half_sine)
        if as_arc:
            sideways = min(sideways, acceleration)
            if length < 1.0 and cosine > sqrt(0.5):
                radius = min(radius, length / acos(cosine))
        return sideways * radius

    def _look_ahead(self, last: _Block | None, block: _Block) -> None:
        block.nominal = min(block.asked * self._overrides[block.kind], block.fastest)
        if last is not None:
            entry = min(block.junction_squared, min(block.nominal, last.nominal) ** 2)
            key = entry + block.gain_before
            while self._ahead and self._ahead[-1][0] >= key:
                self._ahead.pop()
            self._ahead.append((key, block))

    def override(self, kind: Kind, factor: float) -> None:
        self._overrides[kind] = factor
        self._ahead.clear()
        last = None
        for block in self.queue:
            self._look_ahead(last, block)
            last = block
        self._stale = True

    def hold(self, holding: bool) -> None:
        """Brake along the path, or go on again."""
        self.holding = holding
        self._stale = True

    def freeze(self, now_s: float) -> None:
        """Hold with no ramp."""
        self._distance, self._speed = self._progress(now_s)[0], 0.0
        self.end_s = inf
        self.holding = True
        self.mechanics.reach(now_s, self.steps_at(now_s))

    def run(self, now_s: float) -> None:
        """Start the next move, or plan the rest of this one afresh if that is called for."""
        if self.end_s < inf:
            if not self._stale:
                return
            self._distance, self._speed = self._progress(now_s)
        elif not self.queue or (self.holding and not self._speed):
            return
        elif not self._speed:
            self.mechanics.reach(now_s, self.mechanics.steps)
            if now_s > self._rested_s:
                self.standstills.append((self._rested_s, now_s))
        block = self.queue[0]
        if block is not self._begun:
            self._begun = block
            self.moves_begun += block.kind is not Kind.MANUAL
            if self.dry_since_s is not None and block.kind is Kind.FEED:
                self.dry_spells.append((self.dry_since_s, now_s))
            self.dry_since_s = None
        self._launch(block, now_s)
        self._switch_ahead = False
        if self.limits.hard_limits or self.limits.index_is_limit:
            self._watch_switch(block)

    def _launch(self, block: _Block, now_s: float) -> None:
        speed, acceleration = self._speed, block.acceleration
        left = max(block.length - self._distance, 0.0)
        slowest = speed * speed - 2.0 * acceleration * left
        self._sees_the_end = self._stale = False
        if self.holding:
            peak, exit_squared = speed, max(slowest, 0.0)
            left = min(left, speed * speed / (2.0 * acceleration))
        else:
            bound = self.queue[-1].gain_after
            if self._ahead and self._ahead[0][0] < bound:
                bound = self._ahead[0][0]
            else:
                self._sees_the_end = True
            fastest = speed * speed + 2.0 * acceleration * left
            exit_squared = max(min(bound - block.gain_after, fastest), slowest, 0.0)
            peak = min(block.nominal, sqrt(0.5 * (fastest + exit_squared)))
        self._exit = sqrt(exit_squared) if exit_squared > 1e-6 else 0.0
        self._peak = peak = max(peak, self._exit)
        self._ramp_s = abs(peak - speed) / acceleration
        brake_s = (peak - self._exit) / acceleration
        cruise = left - 0.5 * ((speed + peak) * self._ramp_s + (peak + self._exit) * brake_s)
        self._cruise_s = cruise / peak if cruise > 0.0 and peak else 0.0
        self._to_distance = self._distance + left
        self._from_s = now_s
        self.end_s = now_s + self._ramp_s + self._cruise_s + brake_s

    def _watch_switch(self, block: _Block) -> None:
        share = None
        if self.limits.hard_limits:
            share = self.mechanics.switch_crossed(block.start, block.target)
        if share is None and self.limits.index_is_limit and block.kind is not Kind.MANUAL:
            share = self.mechanics.index_crossed(block.start, block.target)
        if share is None or share * block.length > self._to_distance:
            return
        early_s = self._from_s
        while self.end_s - early_s > 1e-4:
            middle_s = 0.5 * (early_s + self.end_s)
            if self._progress(middle_s)[0] < share * block.length:
                early_s = middle_s
            else:
                self.end_s = middle_s
        self._switch_ahead = True

    def _progress(self, now_s: float) -> tuple[float, float]:
        """Distance into the current move, and speed."""
        if self.end_s == inf:
            return self._distance, self._speed
        elapsed_s = now_s - self._from_s
        if elapsed_s < self._ramp_s:
            speed = self._speed + (self._peak - self._speed) * elapsed_s / self._ramp_s
            return self._distance + 0.5 * (self._speed + speed) * elapsed_s, speed
        distance = self._distance + 0.5 * (self._speed + self._peak) * self._ramp_s
        distance += self._peak * min(elapsed_s - self._ramp_s, self._cruise_s)
        braked_s = max(elapsed_s - self._ramp_s - self._cruise_s, 0.0)
        speed = max(self._peak - self.queue[0].acceleration * braked_s, 0.0)
        return distance + 0.5 * (self._peak + speed) * braked_s, speed

    def finish(self, now_s: float) -> bool:
        """End the stretch under way. False if it ends on a limit switch, and so must `halt`."""
        if self._switch_ahead:
            return False
        block = self.queue[0]
        self.end_s, self._rested_s = inf, now_s
        self._distance, self._speed = self._to_distance, self._exit
        if self._distance < block.length - 1e-9:
            self.mechanics.reach(now_s, self.steps_at(now_s))
            return True
        self.mechanics.reach(now_s, block.target)
        self._next_block()
        if not self.queue and block.kind is Kind.FEED and not self.holding:
            self.dry_since_s = now_s
        return True

    def _next_block(self) -> None:
        self.queue.popleft()
        self._distance = 0.0
        if not self.queue:
            self._speed = 0.0
        elif self._ahead and self._ahead[0][1] is self.queue[0]:
            self._ahead.popleft()

    def steps_at(self, now_s: float) -> Steps:
        """The step counters at this instant."""
        if not self.queue:
            return self.mechanics.steps
        block = self.queue[0]
        share = min(self._progress(now_s)[0] / block.length, 1.0)
        ends = zip(block.start, block.target, strict=True)
        return tuple(round(start + share * (target - start)) for start, target in ends)

    def speed_at(self, now_s: float) -> float:
        return self._progress(now_s)[1]

    def halt(self, now_s: float) -> None:
        """Stop stepping at once and drop every move. Moving axes run on a little, uncounted."""
        speed = self.speed_at(now_s)
        self._rested_s = now_s if self.moving else self._rested_s
        self.mechanics.reach(now_s, self.steps_at(now_s))
        if self.queue and speed:
            block = self.queue[0]
            coast = _COAST_SHARE * speed**2 / (2.0 * block.acceleration) / block.length
            ends = zip(block.start, block.target, strict=True)
            self.mechanics.slip(now_s, [coast * (target - start) for start, target in ends])
        self.queue.clear()
        self._ahead.clear()
        self.planned = self.mechanics.steps
        self.end_s = inf
        self.holding = False
        self.dry_since_s = None
        self._distance = self._speed = 0.0

    def abandon_move(self, now_s: float) -> None:
        """Drop the rest of the current move and go on, counting it as made."""
        if self.queue:
            self.mechanics.reach(now_s, self.steps_at(now_s))
            self.mechanics.recount(self.queue[0].target)
            self.end_s, self._rested_s = inf, now_s
            self._speed = 0.0
            self._next_block()

    def recount(self, steps: Steps) -> None:
        """Set the counters, at rest."""
        self.mechanics.recount(steps)
        self.planned = steps
