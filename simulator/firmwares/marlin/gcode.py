"""Marlin's commands. Nearly every mistake still earns an `ok`."""

import re
from collections.abc import Callable, Sequence
from math import hypot, inf

from firmware_protocol.firmwares.marlin import MIN_STEPS
from simulator.board.hardware import Hardware, Task, float32, matching_limits, matching_travel
from simulator.board.planner import Kind
from simulator.firmwares.marlin.timing import MIN_MOVE_S

Words = dict[str, float | None]

_COMMAND = re.compile(r"([GMT]) *(\d+)")
_WORD = re.compile(r"([A-Z]) *([-+]?(?:\d+\.?\d*|\.\d+))?")
_ACCEPTED = {"G21", "M17", "M82", "M83", "M105", "M107", "M110", "M117", "M400", "M999", "T0"}
_URGENT = re.compile(r" *(?:N\d+ *)?(M108|M112|M410|[SPR]000)(?!\d)")
_QUICK_STOP_S = 1.0
_IDLE_RELEASE_S = 120.0
_HOMING_LIFT_MM = 5.0
_LONGEST_EXTRUSION = 200.0


class Interpreter:
    """The state that a restart forgets, and the commands that work on it."""

    def __init__(self, hardware: Hardware, features: frozenset[str]) -> None:
        self._hardware = hardware
        self._features = features
        self.waits_for_user = False
        self._discard_until_s = 0.0
        self._position = [0.0] * len(hardware.letters)  # the last target, in machine coordinates
        self._offset = list(hardware.origin)
        self._extruder = 0.0
        self._feed = 25.0  # units/s
        self._feed_factor = 1.0
        self._relative = False
        self._cold_extrusion = False
        self._soft_endstops = True
        self._homed: set[int] = set()
        self._travel = matching_travel(hardware.mechanics)
        self._limits = hardware.planner.limits = matching_limits(hardware.mechanics)
        self._limits.bends_as_arcs = True
        self._limits.path_acceleration = max(3000.0, hypot(*self._limits.acceleration))
        self._per_axis = {
            "M92": self._limits.steps_per_unit,
            "M203": self._limits.max_speed,
            "M201": self._limits.acceleration,
        }
        self._commands: dict[str, Callable[[Words], Task | None]] = {
            "G0": self._move,
            "G1": self._move,
            "G4": self._dwell,
            "G28": self._home,
            "G92": self._set_position,
            "M18": self._release,
            "M84": self._release,
            "M114": self._report_position,
            "M115": self._report_firmware,
            "M211": self._switch_soft_endstops,
            "M500": lambda _: hardware.send("Error:EEPROM disabled"),
            "M503": self._report_settings,
        }
        hardware.release_motors_after(_IDLE_RELEASE_S)

    def execute(self, line: str) -> Task:
        hardware = self._hardware
        found = _COMMAND.match(line)
        name = f"{found[1]}{int(found[2])}" if found else ""
        rest = line[found.end() :] if found else ""
        words: Words = {
            letter: float32(float(number)) if number else None
            for letter, number in _WORD.findall(rest)
        }
        if name in self._commands:
            yield from self._commands[name](words) or ()
        elif name == "M400":
            yield from hardware.drain()
        elif name == "M410":
            self._quick_stop()
            yield from hardware.sleep(_QUICK_STOP_S)
        elif name == "M118":
            hardware.send(rest.strip())
        elif name in ("M0", "M1") and "EMERGENCY_PARSER" in self._features:
            yield from self._wait_for_user()
        elif not (self.change(name, words) or name in _ACCEPTED or self._urgent(line)):
            hardware.send(f'echo:Unknown command: "{line}"')

    def change(self, name: str, words: Words) -> bool:
        """Apply a command that only sets something. False if `name` is not one."""
        given = {letter: value for letter, value in words.items() if value and value > 0}
        limits = self._limits
        if name in self._per_axis:
            for axis, letter in enumerate(self._hardware.letters):
                self._per_axis[name][axis] = given.get(letter, self._per_axis[name][axis])
        elif name in ("G90", "G91"):
            self._relative = name == "G91"
        elif name == "M204":
            limits.path_acceleration = given.get("T", given.get("S", limits.path_acceleration))
        elif name == "M205":
            limits.junction_deviation = given.get("J", limits.junction_deviation)
        elif name == "M220" and not words:
            self._hardware.send(f"FR:{100.0 * self._feed_factor:.0f}%")
        elif name == "M220":
            self._feed_factor = given.get("S", 100.0 * self._feed_factor) / 100.0
        elif name == "M302":
            self._cold_extrusion = "P" in given
        else:
            return False
        return True

    def act_early(self, line: str) -> None:
        """Obey `line` at once, if it holds a command that does not wait its turn."""
        hardware, command = self._hardware, self._urgent(line)
        if command == "M108":
            self.waits_for_user = False
        elif command == "M112":
            self._kill("M112 Shutdown")
        elif command == "M410":
            self._quick_stop()
        elif command == "S000":
            steps = hardware.planner.steps_at(hardware.now_s)
            hardware.send(self._position_line(hardware.to_units(steps), steps))
        elif command == "P000":
            hardware.planner.freeze(hardware.now_s)
        elif command == "R000":
            hardware.planner.hold(False)

    def _urgent(self, line: str) -> str:
        found = _URGENT.match(line)
        real_time = "REALTIME_REPORTING_COMMANDS" in self._features
        return found[1] if found and (found[1][0] == "M" or real_time) else ""

    def _quick_stop(self) -> None:
        self._hardware.planner.halt(self._hardware.now_s)
        self._synchronise()
        self._discard_until_s = self._hardware.now_s + _QUICK_STOP_S

    def _wait_for_user(self) -> Task:
        yield from self._hardware.drain()
        self.waits_for_user = True
        while self.waits_for_user:
            yield

    def _kill(self, reason: str) -> None:
        hardware = self._hardware
        hardware.planner.halt(hardware.now_s)
        hardware.send(f"echo:{reason}")
        hardware.send("Error:Printer halted. kill() called!")
        hardware.powered = False

    def _synchronise(self) -> None:
        self._position = self._hardware.to_units(self._hardware.planner.planned)

    def _move(self, words: Words) -> Task:
        hardware = self._hardware
        feed = words.get("F")
        if feed and feed > 0:
            self._feed = feed / 60.0
        target = list(self._position)
        base = self._position if self._relative else self._offset
        for axis, letter in enumerate(hardware.letters):
            if (value := words.get(letter)) is not None:
                target[axis] = float32(value + base[axis])
        for axis in self._homed if self._soft_endstops else ():
            low, high = hardware.machine_travel(axis, self._travel[axis])
            target[axis] = max(low, min(target[axis], high))
        if (extrusion := words.get("E")) is not None:
            self._extrude(extrusion + (self._extruder if self._relative else 0.0))
        yield from self._plan(target, self._feed * self._feed_factor, Kind.FEED)

    def _extrude(self, to: float) -> None:
        if to != self._extruder and not self._cold_extrusion:
            self._hardware.send("echo: cold extrusion prevented")
        elif abs(to - self._extruder) > _LONGEST_EXTRUSION:
            self._hardware.send("echo: too long extrusion prevented")
        self._extruder = to

    def _plan(self, target: list[float], speed: float, kind: Kind) -> Task:
        hardware, planner = self._hardware, self._hardware.planner
        while planner.full:
            yield
        if hardware.now_s < self._discard_until_s:
            return
        self._position = target
        steps = hardware.to_steps(target)
        ends = zip(steps, planner.planned, strict=True)
        if max([abs(to - start) for to, start in ends]) < MIN_STEPS:
            return
        deltas = planner.deltas(steps)
        length = hypot(*deltas[:3]) or hypot(*deltas)
        seconds, queued = length / speed, len(planner.queue)
        if 2 <= queued < (self._limits.blocks + 1) // 2 and seconds < MIN_MOVE_S:
            speed = length / (seconds + 2.0 * (MIN_MOVE_S - seconds) / queued)
        planner.push(steps, deltas, length, speed, kind)

    def _dwell(self, words: Words) -> Task:
        yield from self._hardware.drain()
        yield from self._hardware.sleep(words.get("S") or (words.get("P") or 0.0) / 1000.0)

    def _home(self, words: Words) -> Task:
        hardware = self._hardware
        yield from hardware.drain()
        named = [axis for axis, letter in enumerate(hardware.letters) if letter in words]
        axes = named or list(range(len(hardware.letters)))
        if not all(map(hardware.mechanics.has_switch, axes)):
            self._kill("Homing Failed")
            yield
        if 2 not in self._homed and 2 not in axes:
            lifted = list(self._position)
            lifted[2] += _HOMING_LIFT_MM
            yield from self._plan(lifted, self._limits.max_speed[2], Kind.MANUAL)
            yield from hardware.drain()
        yield from hardware.seek_home(axes)
        self._homed.update(axes)
        for axis in axes:
            self._offset[axis] = hardware.origin[axis]
        self._synchronise()
        self._report_position({})

    def _set_position(self, words: Words) -> None:
        for axis, letter in enumerate(self._hardware.letters):
            if (value := words.get(letter)) is not None:
                self._offset[axis] = float32(self._position[axis] - value)
        if (extrusion := words.get("E")) is not None:
            self._extruder = extrusion
        self._report_position({})

    def _release(self, words: Words) -> Task:
        hardware = self._hardware
        if (seconds := words.get("S")) is not None:
            hardware.release_motors_after(seconds if seconds > 0 else inf)
        elif not words or hardware.letters[hardware.mechanics.mandrel] in words:
            yield from hardware.drain()
            hardware.mechanics.sag(hardware.now_s)

    def _switch_soft_endstops(self, words: Words) -> None:
        hardware = self._hardware
        if words.get("S") is not None:
            self._soft_endstops = bool(words["S"])
            return
        ends = [hardware.machine_travel(axis, span) for axis, span in enumerate(self._travel)]
        low, high = (self._words(self._logical(side)) for side in zip(*ends, strict=True))
        hardware.send("  M211 S1 ; ON" if self._soft_endstops else "  M211 S0 ; OFF")
        hardware.send(f"  Min:  {low}   Max:  {high}")

    def _logical(self, position: Sequence[float]) -> list[float]:
        return [value - offset for value, offset in zip(position, self._offset, strict=True)]

    def _words(self, values: Sequence[float], form: str = "{}{:.2f}") -> str:
        return " ".join(map(form.format, self._hardware.letters, values))

    def _report_position(self, words: Words) -> None:
        hardware = self._hardware
        position, steps = self._position, hardware.planner.planned
        if "R" in words and "M114_REALTIME" in self._features:
            steps = hardware.planner.steps_at(hardware.now_s)
            position = hardware.to_units(steps)
        hardware.send(self._position_line(position, steps))

    def _position_line(self, position: Sequence[float], steps: Sequence[int]) -> str:
        logical = self._words(self._logical(position), "{}:{:.2f}")
        return f"{logical} E:{self._extruder:.2f} Count {self._words(steps, '{}:{}')}"

    def _report_firmware(self, _: Words) -> None:
        hardware = self._hardware
        axes = f" AXIS_COUNT:{len(hardware.letters)}" if len(hardware.letters) > 3 else ""
        hardware.send(
            "FIRMWARE_NAME:Marlin 2.1.2.5 (virtual)"
            f" PROTOCOL_VERSION:1.0 MACHINE_TYPE:Winder EXTRUDER_COUNT:1{axes}"
        )
        hardware.send("Cap:EEPROM:0")
        hardware.send(f"Cap:EMERGENCY_PARSER:{'EMERGENCY_PARSER' in self._features:d}")

    def _report_settings(self, _: Words) -> None:
        path, deviation = self._limits.path_acceleration, self._limits.junction_deviation
        lines = [
            "; Linear Units:",
            "  G21 ; (mm)",
            "; Steps per unit:",
            f"  M92 {self._words(self._limits.steps_per_unit)} E500.00",
            "; Max feedrates (units/s):",
            f"  M203 {self._words(self._limits.max_speed)} E25.00",
            "; Max Acceleration (units/s2):",
            f"  M201 {self._words(self._limits.acceleration)} E10000.00",
            "; Acceleration (units/s2) (P<print-accel> R<retract-accel> T<travel-accel>):",
            f"  M204 P3000.00 R3000.00 T{path:.2f}",
            "; Advanced (B<min_segment_time_us> S<min_feedrate> T<min_travel_feedrate>"
            " J<junc_dev>):",
            f"  M205 B{MIN_MOVE_S * 1e6:.2f} S0.00 T0.00 J{deviation:.2f}",
        ]
        for line in lines:
            self._hardware.send(f"echo:{line}")
