"""The serial protocol of the GRBL family: real-time bytes, lines and their answers."""

import re
from contextlib import suppress
from math import inf

from simulator.board.base import Board, Setup
from simulator.board.hardware import Hardware, Task
from simulator.firmwares.grbl_family import settings as setting
from simulator.firmwares.grbl_family.gcode import Interpreter
from simulator.firmwares.grbl_family.parser import Code, LineError
from simulator.firmwares.grbl_family.reports import Reporter
from simulator.firmwares.grbl_family.settings import GrblSettings
from simulator.firmwares.grbl_family.state import MachineState
from simulator.firmwares.grbl_family.system import SystemCommands
from simulator.firmwares.grbl_family.variant import OwedOk, Variant

_REAL_TIME = re.compile(rb"([?!~\x18\x80-\xff])")
_LINE_END = re.compile(rb"[\r\n]")
_IGNORED = re.compile(r"[\x00- ]+|\([^)]*\)?|;.*")
_RESET, _DOOR, _JOG_CANCEL, _FULL_REPORT = 0x18, 0x84, 0x85, 0x87
_FEED_STEPS = {0x91: 10, 0x92: -10, 0x93: 1, 0x94: -1}
_RAPID_PERCENT = {0x95: 100, 0x96: 50, 0x97: 25}


class GrblBoard(Board):
    def __init__(self, variant: Variant, hardware: Hardware, setup: Setup) -> None:
        super().__init__(hardware)
        self._variant = variant
        self._features = setup.features
        self._settings = settings = GrblSettings(variant, hardware.mechanics, setup.settings)
        self._state = state = MachineState(hardware)
        state.startup_lines[0] = setup.startup_line
        self._gcode = gcode = Interpreter(variant, hardware, settings, state)
        if "NO_STORED_ZERO" in setup.features:
            # As on a new board, the carriage's switch is a whole travel from the machine's zero.
            hardware.origin[hardware.mechanics.carriage] = -hardware.mechanics.rig.travel_mm[1]
        self._reporter = Reporter(variant, hardware, settings, state, gcode)
        self._system = SystemCommands(variant, hardware, settings, state, gcode, self._reporter)
        self._echoing = False
        self._continuation_bytes = 0
        self._greeting_s = inf
        self._last_override = (0, -inf)  # the byte, and when it came
        gcode.apply_settings()
        self._forget_session()

    def _forget_session(self, feed_percent: int = 100) -> None:
        self.task = None
        self.hardware.received.clear()
        self._line = bytearray()
        self._last_ending = 0
        self._latched: Code | None = None
        self._gcode.reset()
        self._state.reset(feed_percent)
        self._state.reports.restart(self._variant.reports_before_offset)

    def boot(self) -> None:
        variant, homes = self._variant, bool(self._settings[setting.HOMING])
        self._echoing = False
        self._state.locked = homes or "BAD_CONFIG" in self._features
        self._state.misconfigured = variant.has_config_file and "BAD_CONFIG" in self._features
        for line in variant.boot_lines:
            self.hardware.send(line.format(axes=len(self.hardware.letters)))
        if variant.has_config_file:
            if self._state.misconfigured:
                self.hardware.send(
                    "[MSG:ERR: Configuration is invalid. Check boot messages for ERR's.]"
                )
        elif "BLANK_SETTINGS" in self._features:
            self.hardware.send(f"error:{Code.SETTINGS_UNREADABLE}")
        self._greet(variant.unhomed_alarm if homes else None)

    def _greet(self, alarm: int | None = None, feed_percent: int = 100) -> None:
        self._forget_session(feed_percent)
        self.hardware.send("")
        self.hardware.send(self._variant.banner)
        if alarm:
            self.hardware.send(f"ALARM:{alarm}")
        if self._state.locked:
            self.hardware.send("[MSG:'$H'|'$X' to unlock]")
        elif any(self._state.startup_lines):
            self.task = self._start_up()
        if self._variant.reset_forgets_door:
            return
        if self.hardware.stop_pressed and self._variant.emergency_stop_alarm:
            self.press_emergency_stop()
        elif self.hardware.door_open:
            self.open_door()

    def _start_up(self) -> Task:
        for line in filter(None, self._state.startup_lines):
            with suppress(LineError):
                yield from self._execute(line)
                self.hardware.send(f">{line}:ok")

    def take(self, data: bytes) -> None:
        for index, piece in enumerate(_REAL_TIME.split(data)):
            if index % 2:
                self._real_time(piece[0])
            elif piece:
                self._continuation_bytes = 0
                self.hardware.store(piece, self._variant.receive_bytes)

    def _real_time(self, byte: int) -> None:
        variant, state = self._variant, self._state
        if variant.reads_utf8 and self._inside_utf8(byte):
            return
        if byte == _RESET:
            self._soft_reset()
        elif byte == ord("?") or (byte == _FULL_REPORT and variant.has_full_report):
            if byte == _FULL_REPORT:
                state.reports.offset_changed()
            if variant.silent_in_homing_and_alarm and (state.critical or state.homing):
                state.reports.owed = state.homing
            else:
                self.hardware.send(self._reporter.status())
        elif byte in (ord("!"), _DOOR, _JOG_CANCEL):
            self._hold(byte)
        elif byte == ord("~"):
            state.resume()
        elif byte == 0x90 or byte in _FEED_STEPS:
            self._step_override(byte)
        elif byte in _RAPID_PERCENT:
            state.set_overrides(state.feed_percent, _RAPID_PERCENT[byte])

    def _step_override(self, byte: int) -> None:
        (before, then_s), now_s = self._last_override, self.hardware.now_s
        if byte != before or now_s - then_s >= self._variant.override_flag_s:
            self._last_override = byte, now_s
            step = _FEED_STEPS.get(byte)
            self.set_speed(self._state.feed_percent + step if step else 100)

    def _inside_utf8(self, byte: int) -> bool:
        if byte >= 0xC0:
            self._continuation_bytes = 1 + (byte >= 0xE0) + (byte >= 0xF0)
            return True
        inside = byte >= 0x80 and self._continuation_bytes > 0
        self._continuation_bytes = self._continuation_bytes - 1 if inside else 0
        return inside

    def _hold(self, byte: int) -> None:
        state = self._state
        if byte == ord("!") and state.critical and self._variant.hold_spoils_alarm:
            state.stuck_in_hold = True
        if state.jogging:
            obeyed = byte != ord("!") or not self._variant.jogs_through_hold
        else:
            obeyed = byte != _JOG_CANCEL and not (state.locked or state.homing or state.checking)
        if obeyed:
            self.hardware.planner.hold(True)
        if obeyed and byte == _DOOR:
            state.hold_for_door()

    def _soft_reset(self) -> None:
        owed_ok = self._variant.owed_ok if self.task is not None else OwedOk.DROPPED
        state = self._state
        if state.critical and self._variant.hold_spoils_alarm:  # such an alarm ends with a reset
            state.locked = bool(self._settings[setting.HOMING]) and not state.stuck_in_hold
        state.halt_for_reset()
        if owed_ok is OwedOk.BEFORE_BANNER:
            self.hardware.send("ok")
        self._greet(None, state.feed_percent if self._settings.reset_keeps_override else 100)
        if owed_ok is OwedOk.AFTER_BANNER:
            self.hardware.send("ok")

    def trip_limit(self) -> None:
        self._state.trip_limit()

    def press_hold(self, seconds: float) -> None:
        self._real_time(ord("!"))
        self._state.resume_s = self.hardware.now_s + seconds

    def resume_early(self) -> None:
        self.receive(b"!~")

    def press_start(self) -> None:
        self._state.resume()

    def open_door(self) -> None:
        if self._state.homing:
            self.task = None
            self._state.end_homing_for_door()
        else:
            self._hold(_DOOR)

    def press_emergency_stop(self) -> None:
        if alarm := self._variant.emergency_stop_alarm:
            self._state.critical_alarm(alarm)
        else:
            self._soft_reset()

    def set_speed(self, percent: int) -> None:
        self._state.set_overrides(max(10, min(percent, 200)), self._state.rapid_percent)

    def greet_newcomer(self, after_s: float) -> None:
        self._greeting_s = self.hardware.now_s + after_s
        self.hardware.wake_at(self._greeting_s)

    def work(self) -> None:
        if self.hardware.now_s >= self._greeting_s:
            self._greeting_s = inf
            self.hardware.send(self._variant.banner)
        elif self._greeting_s < inf:
            self.hardware.wake_at(self._greeting_s)
        while not self._state.critical and not (
            self.hardware.planner.holding and self._stays_held()
        ):
            if self.task is None:
                line = self._next_line()
                if line is None:
                    return
                self.task = self._answer(line)
            if not self.step_task() and not self.hardware.planner.holding:
                return

    def _stays_held(self) -> bool:
        planner = self.hardware.planner
        planner.run(self.hardware.now_s)
        if planner.moving:
            return True
        if self._state.jogging:
            planner.halt(self.hardware.now_s)
            self._gcode.synchronise()
            if self.task is not None:
                self.task = None
                self.hardware.send("ok")
        elif self.hardware.now_s >= self._state.resume_s:
            self._state.resume_s = inf
            self._state.resume()
        else:
            self.hardware.wake_at(self._state.resume_s)
        return planner.holding

    def _next_line(self) -> str | None:
        while found := _LINE_END.search(self.hardware.received):
            ending = self.hardware.received[found.start()]
            line = (self._line + self.hardware.received[: found.start()]).decode("ascii")
            del self.hardware.received[: found.end()]
            self._line.clear()
            pairs_up = not line and self._last_ending not in (0, ending)
            self._last_ending = 0 if pairs_up else ending
            if not (pairs_up and self._variant.pairs_line_endings and not self._latched):
                return line
        self._line += self.hardware.received
        del self._line[2048:]
        self.hardware.received.clear()
        return None

    def _answer(self, line: str) -> Task:
        was_checking = self._state.checking
        try:
            yield from self._execute(line)
        except LineError as error:
            if self._variant.latches_errors:
                self._latched = error.code
            if self._variant.explains_errors:
                self.hardware.send(f"[MSG:ERR: {error.code.name.replace('_', ' ').capitalize()}]")
            self.hardware.send(f"error:{error.code}")
            if self._variant.explains_errors:
                self.hardware.send("[MSG:ERR: Bad GCode]")
        else:
            self.hardware.send("ok")
            if was_checking and not self._state.checking:
                self._greet()

    def _execute(self, raw: str) -> Task:
        variant = self._variant
        if variant.tab_starts_echo:
            self._echoing = (self._echoing or "\t" in raw) and "\f" not in raw
            if self._echoing:
                self.hardware.send(raw.replace("\t", ""))
        line = _IGNORED.sub("", raw).upper()
        if len(line if variant.counts_only_code else raw) > variant.longest_line:
            raise LineError(Code(variant.long_line_error))
        if not line or line[0] == "$":
            self._latched = None
            if line:
                yield from self._system.run(line)
        elif self._state.locked or self._state.jogging:
            raise LineError(Code.LOCKED)
        elif self._latched:
            raise LineError(self._latched)
        elif line != "%" or not variant.skips_percent_line:
            yield from self._gcode.execute(line)
