"""What a firmware runs on: a clock, a serial port with its buffer, and motors."""

import math
import struct
from collections.abc import Callable, Iterator, Sequence
from math import inf

from simulator.board.mechanics import Mechanics, Steps
from simulator.board.planner import Kind, Limits, Planner

Task = Iterator[None]  # a command in progress; it yields whenever it has to wait

_BOOT_S = 1.0
_FLOAT32 = struct.Struct("f")
_LARGEST_STEP = 2**31 - 1


def float32(value: float) -> float:
    """`value` as a board holds it."""
    rounded: float = _FLOAT32.unpack(_FLOAT32.pack(max(-3e38, min(value, 3e38))))[0]
    return rounded


class Hardware:
    """`stored_offset` is machine less work coordinates of the driven axes, in G-code units."""

    def __init__(
        self, mechanics: Mechanics, stored_offset: Sequence[float], send: Callable[[str], None]
    ) -> None:
        self.mechanics = mechanics
        self.letters = mechanics.letters
        self.planner = Planner(mechanics, matching_limits(mechanics))
        self.send = send
        self.now_s = 0.0
        self.byte_s = 10.0 / mechanics.rig.baud
        self.received = bytearray()
        self.bytes_lost = 0  # to a full receive buffer
        self.deaf_until_s = -inf
        self.powered = True
        self.door_shuts_s = self.stop_released_s = -inf
        self._release_after_s = inf
        self._wake_s = self._boot_s = self._release_s = inf
        # Machine less work coordinates as the rig was commissioned; they place the switches.
        self.origin = [0.0] * len(self.letters)
        for axis in mechanics.driven[2:]:
            self.origin[axis] = -mechanics.home_coordinate(axis)
        for axis, offset in zip(mechanics.driven, stored_offset, strict=False):
            self.origin[axis] = offset

    @property
    def door_open(self) -> bool:
        return self.now_s < self.door_shuts_s

    @property
    def stop_pressed(self) -> bool:
        return self.now_s < self.stop_released_s

    @property
    def next_event_s(self) -> float:
        return min(self.planner.end_s, self._wake_s, self._boot_s, self._release_s)

    def heard(self, data: bytes) -> bytes:
        """The part of `data`, whose last byte has just arrived, that was listened to."""
        count = (self.now_s - self.deaf_until_s) / self.byte_s
        if count <= 0 or not self.powered:
            return b""
        return data[len(data) - math.ceil(count) :] if count < len(data) else data

    def store(self, data: bytes, capacity: int) -> None:
        """Put bytes in the receive buffer; what does not fit is lost without a word."""
        room = capacity - len(self.received)
        self.received += data[:room]
        self.bytes_lost += max(len(data) - room, 0)

    def switch_off(self, off_s: float) -> None:
        """Stop dead, and power up again after `off_s` and the time that booting takes."""
        self.planner.halt(self.now_s)
        self.planner.recount((0,) * len(self.letters))
        if off_s:
            self.mechanics.sag(self.now_s)
        self.received.clear()
        self.powered = False
        self._wake_s = self._release_s = inf
        self._boot_s = self.now_s + off_s + _BOOT_S

    def power_up_if_due(self) -> bool:
        if self.now_s < self._boot_s:
            return False
        self._boot_s = inf
        self.powered = True
        self.deaf_until_s = self.now_s
        return True

    def catch_up(self) -> bool:
        """End the wait and the motion that are due. False if that runs into a limit switch."""
        if self.now_s >= self._wake_s:
            self._wake_s = inf
        if self.now_s < self.planner.end_s:
            return True
        self._release_s = self.now_s + self._release_after_s
        return self.planner.finish(self.now_s)

    def drive_motors(self) -> None:
        """Make the queued moves, or let go once the motors have stood for long enough."""
        self.planner.run(self.now_s)
        if self.planner.end_s < inf:
            self._release_s = inf
        elif self.now_s >= self._release_s:
            self._release_s = inf
            self.mechanics.sag(self.now_s)

    def release_motors_after(self, seconds: float) -> None:
        self._release_after_s = seconds
        if self._release_s < inf:
            self._release_s = self.now_s + seconds

    def write_memory(self, deaf_s: float) -> Task:
        """Save a setting, which on some chips stops the serial port for `deaf_s`."""
        if deaf_s:
            self.deaf_until_s = self.now_s + deaf_s
            yield from self.sleep(deaf_s)

    def wake_at(self, when_s: float) -> None:
        self._wake_s = min(self._wake_s, when_s)

    def sleep(self, seconds: float) -> Task:
        until_s = self.now_s + seconds
        while self.now_s < until_s:
            self.wake_at(until_s)
            yield

    def drain(self) -> Task:
        """Wait until all queued motion has ended."""
        while self.planner.queue:
            yield
        self.planner.dry_since_s = None

    def to_steps(self, position: Sequence[float]) -> Steps:
        axes = zip(position, self.planner.limits.steps_per_unit, strict=True)
        return tuple(
            [
                max(-_LARGEST_STEP, min(round(float32(value * per_unit)), _LARGEST_STEP))
                if value
                else 0
                for value, per_unit in axes
            ]
        )

    def to_units(self, steps: Steps) -> list[float]:
        axes = zip(steps, self.planner.limits.steps_per_unit, strict=True)
        return [float32(count / per_unit) for count, per_unit in axes]

    def machine_travel(self, axis: int, span: float) -> tuple[float, float]:
        """The machine coordinates that lie within `span` of an axis's home switch."""
        home = self.mechanics.home_coordinate(axis) + self.origin[axis]
        return (home - span, home) if axis in self.mechanics.driven[2:] else (home, home + span)

    def seek_home(self, axes: Sequence[int]) -> Task:
        """Drive each axis to its switch in turn, and count from there."""
        planner, mechanics = self.planner, self.mechanics
        for axis in sorted(axes, key=lambda axis: axis not in mechanics.driven[2:]):
            steps = list(planner.planned)
            steps[axis] = mechanics.steps_at_home(axis)
            deltas = planner.deltas(tuple(steps))
            if deltas[axis]:
                speed = 0.5 * planner.limits.max_speed[axis]
                planner.push(tuple(steps), deltas, abs(deltas[axis]), speed, Kind.MANUAL)
            yield from self.drain()
            home = mechanics.home_coordinate(axis) + self.origin[axis]
            steps[axis] = round(home * planner.limits.steps_per_unit[axis])
            planner.recount(tuple(steps))


def matching_limits(mechanics: Mechanics) -> Limits:
    """The settings of a board that is set up for its rig. An unused axis gets stock values."""
    rig, count = mechanics.rig, len(mechanics.letters)
    limits = Limits(
        [250.0] * count, [10.0] * count, [10.0] * count, rig.junction_deviation, rig.planner_blocks
    )
    for axis, drive in zip(mechanics.driven, rig.drives, strict=True):
        limits.steps_per_unit[axis] = drive.steps_per_unit
        limits.max_speed[axis] = drive.max_speed
        limits.acceleration[axis] = drive.acceleration
    return limits


def matching_travel(mechanics: Mechanics) -> list[float]:
    """How far each axis may go from home. Nobody thinks to change the mandrel's stock 200."""
    rig = mechanics.rig
    travel = [200.0] * len(mechanics.letters)
    travel[mechanics.carriage] = rig.travel_mm[1] - rig.travel_mm[0]
    for axis in mechanics.driven[2:]:
        travel[axis] = rig.eye_range_mm[1] - rig.eye_range_mm[0]
    return travel
