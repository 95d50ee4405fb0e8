"""The `$` commands of the GRBL family."""

import re

from simulator.board.hardware import Hardware, Task
from simulator.firmwares.grbl_family import settings as setting
from simulator.firmwares.grbl_family.gcode import Interpreter
from simulator.firmwares.grbl_family.parser import Code, LineError, read_number
from simulator.firmwares.grbl_family.reports import Reporter
from simulator.firmwares.grbl_family.settings import GrblSettings
from simulator.firmwares.grbl_family.state import MachineState
from simulator.firmwares.grbl_family.variant import Variant

_HELP = "[HLP:$$ $# $G $I $N $x=val $Nx=line $J=line $SLP $C $X $H ~ ! ? ctrl-x]"
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)")


class SystemCommands:
    def __init__(
        self,
        variant: Variant,
        hardware: Hardware,
        settings: GrblSettings,
        state: MachineState,
        gcode: Interpreter,
        reporter: Reporter,
    ) -> None:
        self._variant = variant
        self._hardware = hardware
        self._settings = settings
        self._state = state
        self._gcode = gcode
        self._reporter = reporter

    def run(self, line: str) -> Task:
        """Run a line that begins with `$`, in capitals and without spaces."""
        if line.startswith("$J="):
            if self._state.name not in ("Idle", "Jog"):
                raise LineError(Code.NOT_IDLE)
            yield from self._gcode.jog(line[3:])
        elif line == "$":
            self._hardware.send(_HELP)
        elif line == "$G":
            self._hardware.send(self._reporter.modes())
        elif line == "$T" and self._variant.has_config_file:
            invalid, name = self._state.misconfigured, self._state.name
            self._hardware.send(
                "State 10 (ConfigAlarm)" if invalid else f"State {self._state.locked:d} ({name})"
            )
        elif line == "$X":
            if self._state.locked:
                self._require_fit_to_move()
                self._state.locked = False
                self._hardware.send("[MSG:Caution: Unlocked]")
        else:
            if self._variant.commands_wait_for_rest:
                yield from self._hardware.drain()
            if self._hardware.planner.queue:
                raise LineError(Code.NOT_IDLE)
            yield from self._run_at_rest(line)

    def _run_at_rest(self, line: str) -> Task:
        settings = self._settings
        replies = []
        if line == "$$":
            replies = [f"${number}={settings.text(number)}" for number in settings.numbers]
        elif line == "$I":
            replies = self._reporter.build_info()
        elif line == "$#":
            replies = self._reporter.offsets()
        elif line == "$N" and not self._variant.has_config_file:
            replies = [f"$N{index}={text}" for index, text in enumerate(self._state.startup_lines)]
        elif line[:4] in ("$N0=", "$N1=") and not self._variant.has_config_file:
            self._state.startup_lines[int(line[2])] = line[4:]
        elif line.startswith("$/MACROS/") and self._variant.has_config_file:
            text = self._state.startup_lines[0] if line.endswith("/AFTER_RESET") else ""
            replies = [f"{line.lower()}={text}"]
        elif line == "$C":
            self._state.toggle_check_mode()
        elif line.startswith("$H"):
            yield from self._home(line[2:])
        else:
            yield from self._read_or_set(line)
        for reply in replies:
            self._hardware.send(reply)

    def _require_fit_to_move(self) -> None:
        if self._state.misconfigured:
            raise LineError(Code.FLUIDNC_BAD_CONFIGURATION)
        if self._hardware.door_open:
            raise LineError(Code.CHECK_DOOR)

    def _home(self, letters: str) -> Task:
        if not self._settings[setting.HOMING]:
            raise LineError(Code.HOMING_DISABLED)
        self._require_fit_to_move()
        hardware = self._hardware
        letters = letters.removeprefix(self._variant.homing_prefix)
        if set(letters) - set(hardware.letters) or (letters and not self._variant.homes_named_axes):
            raise LineError(Code.INVALID_STATEMENT)
        named = [hardware.letters.index(name) for name in letters]
        yield from self._state.home(named or self._settings.homing_cycle)
        self._gcode.synchronise()
        if self._state.reports.take_owed():
            hardware.send(self._reporter.status())

    def _read_or_set(self, line: str) -> Task:
        settings = self._settings
        name, assigns, text = line.partition("=")
        number = settings.find(name)
        if number is None or (not assigns and not self._variant.tells_one_setting):
            raise LineError(Code.INVALID_STATEMENT)
        if not assigns and settings.is_absent(number):
            raise LineError(Code.INVALID_STATEMENT)
        if not assigns:
            self._hardware.send(f"{name.lower()}={settings.text(number)}")
            return
        if self._variant.has_config_file:
            text = {"TRUE": "1", "FALSE": "0"}.get(text, text)
            if name[1:].isdecimal() and number != setting.STATUS_MASK:
                raise LineError(Code.FLUIDNC_READ_ONLY)
        if not _NUMBER.fullmatch(text):
            raise LineError(Code.BAD_NUMBER)
        value = read_number(text)
        if not settings.allows(number, value):
            raise LineError(Code.NEGATIVE_VALUE)
        if number == setting.SOFT_LIMITS and value and not settings[setting.HOMING]:
            raise LineError(Code.SOFT_LIMITS_NEED_HOMING)
        settings.values[number] = value
        self._gcode.apply_settings()
        yield from self._hardware.write_memory(self._variant.memory_write_s)
