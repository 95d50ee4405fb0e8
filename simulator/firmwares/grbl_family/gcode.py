"""The G-code interpreter of the GRBL family. A line is checked whole before any of it runs."""

from math import hypot

from simulator.board.hardware import Hardware, Task, float32
from simulator.board.planner import Kind
from simulator.firmwares.grbl_family import settings as setting
from simulator.firmwares.grbl_family.parser import Code, LineError, parse_block
from simulator.firmwares.grbl_family.settings import GrblSettings
from simulator.firmwares.grbl_family.state import MachineState
from simulator.firmwares.grbl_family.variant import Variant

_START_MODES = {
    "motion": "G0",
    "system": "G54",
    "plane": "G17",
    "units": "G21",
    "distance": "G90",
    "feed": "G94",
    "spindle": "M5",
    "coolant": "M9",
}
_SYSTEMS = ("G54", "G55", "G56", "G57", "G58", "G59")
_TAKE_AXIS_WORDS = ("G10", "G28", "G30", "G92")
_SLOWEST_FEED = 1.0 / 60.0


class Interpreter:
    def __init__(
        self, variant: Variant, hardware: Hardware, settings: GrblSettings, state: MachineState
    ) -> None:
        self._variant = variant
        self._hardware = hardware
        self._settings = settings
        self._state = state
        self._soft_limited: list[int] = []
        self._zero = [0.0] * len(hardware.letters)
        self.stored = dict.fromkeys((*_SYSTEMS, "G28", "G30"), self._zero)
        self.stored["G54"] = [float32(value) for value in hardware.origin]
        self.g92 = self._zero
        self.reset()

    def reset(self) -> None:
        self.modes = dict(_START_MODES)
        self.feed = 0.0
        if not self._variant.keeps_g92:
            self.g92 = self._zero
        self._update_offset()
        self.synchronise()

    def apply_settings(self) -> None:
        self._hardware.planner.limits = self._settings.limits()
        self._hardware.release_motors_after(self._settings.release_after_s)
        self._soft_limited = self._settings.soft_limited_axes
        self.synchronise()

    def synchronise(self) -> None:
        """Take the position from the step counters."""
        self.position = self._hardware.to_units(self._hardware.planner.planned)

    def _update_offset(self) -> None:
        system = self.stored[self.modes["system"]]
        self.offset = [float32(a + b) for a, b in zip(system, self.g92, strict=True)]
        self._state.reports.offset_changed()

    def execute(self, line: str) -> Task:
        commands, words = parse_block(line, self._hardware.letters)
        action, stop = commands.pop("action", ""), commands.pop("stop", "")
        modes = self.modes | commands
        axes = self._axis_words(words, modes)
        inverse_time = modes["feed"] == "G93"
        if "F" in words:
            feed = words.pop("F") * (25.4 if modes["units"] == "G20" and not inverse_time else 1.0)
        else:
            feed = 0.0 if inverse_time or self.modes["feed"] == "G93" else self.feed
        number = int(words.pop("N", 0))
        moves = (bool(axes) or "motion" in commands) and action not in _TAKE_AXIS_WORDS
        if moves:
            self._check_motion(modes["motion"], axes, words, feed)
        if action or words:
            self._check_action(action, axes, words)

        changes_system = modes["system"] != self.modes["system"]
        self.modes, self.feed = modes, feed
        if changes_system:
            yield from self._hardware.drain()
            self._update_offset()
        if action:
            yield from self._act(action, axes, words)
        if moves and axes:
            kind = Kind.RAPID if modes["motion"] == "G0" else Kind.FEED
            target = self._target(axes, modes, machine=action == "G53")
            yield from self._move(target, kind, feed, inverse_time, number)
        if stop:
            yield from self._stop(stop)

    def jog(self, line: str) -> Task:
        commands, words = parse_block(line, self._hardware.letters)
        machine = commands.get("action") == "G53"
        if commands.keys() - {"units", "distance", *(["action"] if machine else [])}:
            raise LineError(Code.INVALID_JOG)
        modes = self.modes | commands
        axes = self._axis_words(words, modes)
        if not words.get("F"):
            raise LineError(Code.NO_FEED)
        if words.keys() - {"F", "N"}:
            raise LineError(Code.UNUSED_WORDS)
        target = self._target(axes, modes, machine=machine)
        if self._beyond_soft_limits(target):
            raise LineError(Code.JOG_BEYOND_TRAVEL)
        feed = words["F"] * (25.4 if modes["units"] == "G20" else 1.0)
        yield from self._move(target, Kind.MANUAL, feed)

    def _axis_words(self, words: dict[str, float], modes: dict[str, str]) -> dict[int, float]:
        linear = 25.4 if modes["units"] == "G20" else 1.0
        return {
            axis: words.pop(letter) * (linear if axis < 3 else 1.0)
            for axis, letter in enumerate(self._hardware.letters)
            if letter in words
        }

    @staticmethod
    def _check_motion(
        motion: str, axes: dict[int, float], words: dict[str, float], feed: float
    ) -> None:
        if motion == "G80":
            if axes:
                raise LineError(Code.UNWANTED_AXIS_WORDS)
        elif motion != "G0" and not feed:
            raise LineError(Code.NO_FEED)
        elif motion in ("G2", "G3"):
            # A winder has no use for arcs, so a well-formed one is refused too.
            centred = words.keys() & set("IJKR")
            raise LineError(Code.UNSUPPORTED if centred else Code.ARC_WITHOUT_OFFSETS)

    @staticmethod
    def _check_action(action: str, axes: dict[int, float], words: dict[str, float]) -> None:
        needed = {"G4": {"P"}, "G10": {"L", "P"}}.get(action, set())
        if action in ("G10", "G92") and not axes:
            raise LineError(Code.NO_AXIS_WORDS)
        if needed - words.keys():
            raise LineError(Code.VALUE_MISSING)
        if action == "G10" and words["L"] not in (2, 20):
            raise LineError(Code.UNSUPPORTED)
        if action == "G10" and words["P"] > len(_SYSTEMS):
            raise LineError(Code.NO_SUCH_COORDINATES)
        if words.keys() - needed - {"S", "T"}:
            raise LineError(Code.UNUSED_WORDS)

    def _target(self, axes: dict[int, float], modes: dict[str, str], machine: bool) -> list[float]:
        base = self.position if modes["distance"] == "G91" else self.offset
        target = list(self.position)
        for axis, value in axes.items():
            target[axis] = value if machine or not base[axis] else float32(value + base[axis])
        return target

    def _beyond_soft_limits(self, target: list[float]) -> bool:
        hardware = self._hardware
        for axis in self._soft_limited:
            low, high = hardware.machine_travel(axis, self._settings[setting.MAX_TRAVEL + axis])
            if not low - 1e-3 <= target[axis] <= high + 1e-3:
                return True
        return False

    def _move(
        self,
        target: list[float],
        kind: Kind,
        feed: float = 0.0,
        inverse_time: bool = False,
        number: int = 0,
    ) -> Task:
        hardware, planner = self._hardware, self._hardware.planner
        if self._beyond_soft_limits(target):
            yield from self._state.refuse_travel()
        if not self._state.checking:
            while planner.full:
                yield
            steps = hardware.to_steps(target)
            deltas = planner.deltas(steps)
            if length := hypot(*deltas):
                speed = feed / 60.0
                if inverse_time:
                    speed *= length
                elif self._settings[setting.LINEAR_FEED]:
                    speed *= length / (hypot(*deltas[:3]) or length)
                planner.push(steps, deltas, length, max(speed, _SLOWEST_FEED), kind, number)
        self.position = target

    def _act(self, action: str, axes: dict[int, float], words: dict[str, float]) -> Task:
        hardware = self._hardware
        if action in ("G28", "G30"):
            yield from self._go_to_stored(action, axes)
            return
        if action == "G53":
            return
        yield from hardware.drain()
        if action == "G4":
            yield from hardware.sleep(0.0 if self._state.checking else words["P"])
        elif action == "G10":
            name = _SYSTEMS[int(words["P"]) - 1] if words["P"] >= 1 else self.modes["system"]
            offset = list(self.stored[name])
            for axis, value in axes.items():
                here = self.position[axis] - self.g92[axis] - value
                offset[axis] = float32(here if words["L"] == 20 else value)
            if offset != self.stored[name]:
                self.stored[name] = offset
                yield from hardware.write_memory(self._variant.memory_write_s)
        elif action == "G92":
            self.g92 = list(self.g92)
            for axis, value in axes.items():
                system = self.stored[self.modes["system"]][axis]
                self.g92[axis] = float32(self.position[axis] - system - value)
        elif action == "G92.1":
            self.g92 = self._zero
        else:
            self.stored[action.removesuffix(".1")] = list(self.position)
        if action != "G4":
            self._update_offset()

    def _go_to_stored(self, name: str, axes: dict[int, float]) -> Task:
        hardware = self._hardware
        if axes:
            yield from self._move(self._target(axes, self.modes, machine=False), Kind.RAPID)
        target = list(self.position)
        for axis in axes or range(len(target)):
            target[axis] = self.stored[name][axis]
            if axis >= 3 and int(self._settings[setting.FAST_REWIND]) >> (axis - 3) & 1:
                # grblHAL forgets whole turns, and takes the short way to the stored angle.
                yield from hardware.drain()
                unwound = list(self.position)
                unwound[axis] = target[axis] + (unwound[axis] - target[axis] + 180) % 360 - 180
                hardware.planner.recount(hardware.to_steps(unwound))
                self.synchronise()
        yield from self._move(target, Kind.RAPID)

    def _stop(self, stop: str) -> Task:
        hardware = self._hardware
        if stop == "M1":
            return
        yield from hardware.drain()
        if stop != "M0":
            self.modes |= _START_MODES | {"motion": "G1", "units": self.modes["units"]}
            self._update_offset()
            self._state.set_overrides(100, 100)
            hardware.send("[MSG:Pgm End]")
        elif not self._state.checking:
            hardware.planner.hold(True)
            yield
