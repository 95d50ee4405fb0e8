"""Marlin 2.1: the serial protocol, with line numbers, checksums and a queue of commands."""

import re
from collections import deque
from functools import reduce
from math import inf
from operator import xor

from simulator.board.base import Board, Setup
from simulator.board.hardware import Hardware, Task
from simulator.firmwares.marlin.gcode import Interpreter

_RECEIVE_BYTES = 128
_COMMAND_SLOTS = 4
_LONGEST_LINE = 95
_KEEPALIVE_S = 2.0
_LINE_END = re.compile(rb"[\r\n]")
_NUMBERED = re.compile(r"N(-?\d*) *")
_NEW_NUMBER = re.compile(r"M110.*?N(-?\d+)")
_CHECKSUM = re.compile(r"\*(\d*)[^*]*$")


class MarlinBoard(Board):
    def __init__(self, hardware: Hardware, setup: Setup) -> None:
        super().__init__(hardware)
        self._setup = setup
        self._forget_session()

    def _has(self, feature: str) -> bool:
        return feature in self._setup.features

    def _forget_session(self) -> None:
        self.gcode = Interpreter(self.hardware, self._setup.features)
        for name, value in self._setup.settings.items():
            command, _, letter = name.partition(" ")
            if not (letter and self.gcode.change(command, {letter: value})):
                raise ValueError(f"marlin has no setting {name!r}")
        self._commands: deque[tuple[str, str]] = deque()  # line number and text
        self._line = bytearray()
        self._heard = ""  # the line so far, as the emergency parser sees it
        self._last_number = 0
        self._keepalive_s = inf
        self._busy_until_s = 0.0

    def boot(self) -> None:
        self._forget_session()
        self.hardware.send("start")
        self.hardware.send("Marlin 2.1.2.5")
        self.hardware.send("echo: Last Updated: 2024-11-18 | Author: (virtual)")
        self.hardware.send("echo: Free Memory: 4096  PlannerBufferBytes: 1200")
        self.hardware.send("echo:Hardcoded Default Settings Loaded")

    def take(self, data: bytes) -> None:
        if self._has("EMERGENCY_PARSER"):
            *lines, self._heard = (self._heard[:_LONGEST_LINE] + data.decode("latin-1")).split("\n")
            for line in lines:
                self.gcode.act_early(line)
        self.hardware.store(data, _RECEIVE_BYTES)

    def trip_limit(self) -> None:
        """Marlin drops the rest of the move, says so, and carries on from the wrong place."""
        axis = self.hardware.mechanics.carriage
        position = self.hardware.to_units(self.hardware.planner.steps_at(self.hardware.now_s))[axis]
        self.hardware.send(f"echo:endstops hit:  {self.hardware.letters[axis]}:{position:.2f}")
        self.hardware.planner.abandon_move(self.hardware.now_s)

    def press_hold(self, seconds: float) -> None:
        """There is no feed hold: the board takes no more commands, and its planner drains."""
        self._busy_until_s = self.hardware.now_s + seconds

    def resume_early(self) -> None:
        """With no feed hold there is nothing to resume."""

    def press_emergency_stop(self) -> None:
        """Its kill pin halts it until it is reset."""
        self.gcode.act_early("M112")

    def set_speed(self, percent: int) -> None:
        self.gcode.change("M220", {"S": percent})

    def work(self) -> None:
        while self.hardware.powered:
            self._read_lines()
            if self.task is None:
                if not self._commands or not self.hardware.powered:
                    return
                self.task = self._answer(*self._commands[0])
                self._keepalive_s = self.hardware.now_s + _KEEPALIVE_S
            if not self.step_task():
                self._keep_alive()
                return

    def _keep_alive(self) -> None:
        if self.hardware.powered and self.hardware.now_s >= self._keepalive_s:
            self._keepalive_s = self.hardware.now_s + _KEEPALIVE_S
            reason = "paused for user" if self.gcode.waits_for_user else "processing"
            self.hardware.send(f"echo:busy: {reason}")
        self.hardware.wake_at(self._keepalive_s)

    def _answer(self, number: str, command: str) -> Task:
        if self.hardware.now_s < self._busy_until_s:
            yield from self.hardware.sleep(self._busy_until_s - self.hardware.now_s)
        yield from self.gcode.execute(command)
        reply = "ok"
        if command.startswith("M105"):
            reply += " T:20.00 /0.00 @:0"
        elif self._has("ADVANCED_OK"):
            free_blocks = self.hardware.planner.limits.blocks - len(self.hardware.planner.queue)
            reply += f"{number and ' N'}{number} P{free_blocks}"
            reply += f" B{_COMMAND_SLOTS - len(self._commands)}"
        self._commands.popleft()
        self.hardware.send(reply)

    def _read_lines(self) -> None:
        received = self.hardware.received
        while received and len(self._commands) < _COMMAND_SLOTS and self.hardware.powered:
            found = _LINE_END.search(received)
            end = found.start() if found else len(received)
            self._line += received[:end]
            del self._line[_LONGEST_LINE:]
            del received[: end + 1]
            if found:
                line = self._line.decode("latin-1").partition(";")[0].lstrip(" ")
                self._line.clear()
                if line:
                    self._accept(line)

    def _accept(self, line: str) -> None:
        numbered = _NUMBERED.match(line)
        if numbered and not self._in_order(line, int(numbered[1].rstrip("-") or 0)):
            return
        command = line[numbered.end() if numbered else 0 :].partition("*")[0].rstrip(" ")
        if renumbered := _NEW_NUMBER.match(command):
            self._last_number = int(renumbered[1])
        if not self._has("EMERGENCY_PARSER"):
            self.gcode.act_early(command)
        self._commands.append((numbered[1] if numbered else "", command))

    def _in_order(self, line: str, number: int) -> bool:
        checksum = _CHECKSUM.search(line)
        if number != self._last_number + 1 and "M110" not in line:
            if number not in (self._last_number - 1, self._last_number):
                self._ask_again("Line Number is not Last Line Number+1")
        elif not checksum:
            self._ask_again("No Checksum with line number")
        elif int(checksum[1] or 0) != reduce(xor, line[: checksum.start()].encode("latin-1"), 0):
            self._ask_again("checksum mismatch")
        else:
            self._last_number = number
            return True
        return False

    def _ask_again(self, problem: str) -> None:
        message = f"Error:{problem}, Last Line: {self._last_number}"
        self.hardware.send(message)
        # The buffer is emptied once that is out, which can cut a later line in two.
        self.hardware.received.clear()
        self.hardware.deaf_until_s = self.hardware.now_s + len(message) * self.hardware.byte_s
        self.hardware.send(f"Resend: {self._last_number + 1}")
        self.hardware.send("ok")
