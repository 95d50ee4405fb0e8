"""The state of a GRBL-family machine: alarms, holds, homing, overrides and the reports due."""

from collections.abc import Sequence
from enum import Enum, auto
from math import inf

from simulator.board.hardware import Hardware, Task
from simulator.board.planner import Kind
from simulator.firmwares.grbl_family.parser import Code, LineError

_HARD_LIMIT, _SOFT_LIMIT, _RESET_IN_MOTION, _RESET_IN_HOMING, _SWITCH_NOT_FOUND = 1, 2, 3, 6, 9
_DOOR_IN_HOMING = 7
_REPORTS_PER_OFFSET = 10


class Extra(Enum):
    """A field that only some status reports carry."""

    OFFSET = auto()
    OVERRIDES = auto()


class ReportsDue:
    def __init__(self) -> None:
        self.owed = False  # a status was asked for when the board could not answer
        self._until_offset = 0
        self._until_overrides = 0

    def restart(self, reports_before_offset: int) -> None:
        self.owed = False
        self._until_offset = reports_before_offset

    def take_owed(self) -> bool:
        owed, self.owed = self.owed, False
        return owed

    def offset_changed(self) -> None:
        self._until_offset = 0

    def overrides_changed(self) -> None:
        self._until_overrides = 0

    def next_extra(self, *, moving: bool, with_offset: bool) -> Extra | None:
        """Count one report, and say what it is to carry."""
        self._until_offset -= 1
        self._until_overrides -= 1
        if self._until_offset < 0 and with_offset:
            self._until_offset = _REPORTS_PER_OFFSET * (3 if moving else 1) - 1
            return Extra.OFFSET
        if self._until_overrides < 0:
            self._until_overrides = _REPORTS_PER_OFFSET * (2 if moving else 1) - 1
            return Extra.OVERRIDES
        return None


class MachineState:
    def __init__(self, hardware: Hardware) -> None:
        self._hardware = hardware
        self._planner = hardware.planner
        self.reports = ReportsDue()
        self.locked = False
        self.misconfigured = False
        self.startup_lines = ["", ""]
        self.reset()

    def reset(self, feed_percent: int = 100) -> None:
        """Forget all but the lock."""
        self.checking = self.homing = self._held_by_door = False
        self.stuck_in_hold = False
        self.critical = False  # nothing runs until a reset
        self.resume_s = inf  # when a hold ends by itself
        self.set_overrides(feed_percent, 100)

    @property
    def name(self) -> str:
        planner = self._planner
        if self.homing:
            return "Home"
        if self.stuck_in_hold:
            return "Hold:1"
        if self.locked:
            return "Alarm"
        if self.checking:
            return "Check"
        if self.jogging:
            return "Jog"
        if planner.holding and self._held_by_door:
            return "Door:2" if planner.moving else f"Door:{self._hardware.door_open:d}"
        if planner.holding:
            return "Hold:1" if planner.moving else "Hold:0"
        return "Run" if planner.queue else "Idle"

    @property
    def jogging(self) -> bool:
        queue = self._planner.queue
        return bool(queue) and queue[0].kind is Kind.MANUAL and not self.homing

    def hold_for_door(self) -> None:
        self._held_by_door = True
        self.resume_s = inf
        self._planner.hold(True)
        self._hardware.send("[MSG:Check Door]")

    def end_homing_for_door(self) -> None:
        self._planner.halt(self._hardware.now_s)
        self.homing, self.locked = False, True
        self._hardware.send(f"ALARM:{_DOOR_IN_HOMING}")

    def resume(self) -> None:
        door_ajar = self._held_by_door and self._hardware.door_open
        if self._planner.holding and not self._planner.moving and not door_ajar:
            self._held_by_door = False
            self.resume_s = inf
            self._planner.hold(False)

    def set_overrides(self, feed_percent: int, rapid_percent: int) -> None:
        self.feed_percent, self.rapid_percent = feed_percent, rapid_percent
        self._planner.override(Kind.FEED, feed_percent / 100.0)
        self._planner.override(Kind.RAPID, rapid_percent / 100.0)
        self.reports.overrides_changed()

    def halt_for_reset(self) -> None:
        if self._planner.moving:
            self.locked = True
            self._hardware.send(f"ALARM:{_RESET_IN_HOMING if self.homing else _RESET_IN_MOTION}")
        self._planner.halt(self._hardware.now_s)

    def trip_limit(self) -> None:
        self.critical_alarm(_HARD_LIMIT)

    def refuse_travel(self) -> Task:
        """A target is beyond the soft limits: brake, then do nothing more until a reset."""
        if self._planner.queue:
            self._planner.hold(True)
            self.resume_s = self._hardware.now_s
            yield
        self.critical_alarm(_SOFT_LIMIT)
        yield

    def critical_alarm(self, alarm: int) -> None:
        self._planner.halt(self._hardware.now_s)
        self.locked = self.critical = True
        self.homing = False
        self._hardware.send(f"ALARM:{alarm}")
        self._hardware.send("[MSG:Reset to continue]")

    def home(self, axes: Sequence[int]) -> Task:
        self.homing = True
        found = bool(axes) and all(map(self._hardware.mechanics.has_switch, axes))
        if found:
            yield from self._hardware.seek_home(axes)
        else:
            self._hardware.send(f"ALARM:{_SWITCH_NOT_FOUND}")
        self.homing = False
        self.locked = not found

    def toggle_check_mode(self) -> None:
        if self.locked:
            raise LineError(Code.NOT_IDLE)
        self.checking = not self.checking
        self._hardware.send("[MSG:Enabled]" if self.checking else "[MSG:Disabled]")
