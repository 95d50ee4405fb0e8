"""The sender's side of GRBL, grblHAL and FluidNC: bytes in, events out, no I/O and no clock."""

import re
from collections import deque

from firmware_protocol.events import (
    Activity,
    Alarmed,
    Event,
    Interlock,
    LineSplitter,
    Message,
    Rejected,
    Report,
    Restarted,
)
from firmware_protocol.words import check_line

STATUS = b"?"
HOLD = b"!"
RESUME = b"~"
RESET = b"\x18"
CANCEL_JOG = b"\x85"
SMALLEST_BUFFER_BYTES = 127

_NUMBERS = r"-?\d{1,10}\.\d{1,6}(?:,-?\d{1,10}\.\d{1,6}){1,8}"
_STATUS = re.compile(rf"<([A-Za-z]+)(?::(\d+))?\|([MW])Pos:({_NUMBERS})((?:\|[^<>|]*)*)>")
_OFFSET = re.compile(rf"\|WCO:({_NUMBERS})(?:\||$)")
_PINS = re.compile(r"\|Pn:([A-Z0-9]+)")
_OVERRIDE = re.compile(r"\|Ov:([1-9]\d|1\d\d|200),\d{2,3},\d{2,3}(?:\||$)")
# GRBL has no input for an emergency stop but its reset pin.
_INTERLOCKS = {
    "E": Interlock.EMERGENCY_STOP,
    "R": Interlock.EMERGENCY_STOP,
    "F": Interlock.DRIVER_FAULT,
    "D": Interlock.DOOR,
}
_BANNER = re.compile(r"Grbl(?:HAL)? \d(?:.*\[.*|[\w.]*$)")  # FluidNC's can be shortened
_AXES = re.compile(r"\[AXS:\d:([XYZABCUVW]+)\]")
_BUFFER = re.compile(r"\[OPT:[^,]*,\d+,(\d{2,6})[,\]]")
_ACTIVITIES = {
    "Idle": Activity.IDLE,
    "Run": Activity.RUNNING,
    "Jog": Activity.RUNNING,
    "Home": Activity.HOMING,
    "Tool": Activity.HELD,
    "Alarm": Activity.LOCKED,
    "Sleep": Activity.LOCKED,
    "Check": Activity.LOCKED,
}
_ERRORS = {
    "1": "a stray character",
    "2": "a bad number",
    "5": "homing is not enabled",
    "8": "the board is not idle",
    "9": "the board is locked by an alarm",
    "11": "the line is too long",
    "13": "the door is open",
    "14": "the line is too long",
    "20": "an unsupported word",
    "22": "no feed",
    "25": "a repeated word",
}
_ALARMS = {
    "1": "a limit switch was hit",
    "2": "a move would pass a soft limit",
    "3": "it was reset while moving",
    "6": "homing was cut short",
    "7": "the door was opened during homing",
    "8": "homing could not leave the switch",
    "9": "homing found no switch",
    "10": "the emergency stop is pressed",
    "13": "the emergency stop is pressed, or a driver has a fault",
}


class GrblSender:
    """Counts the characters in the board's receive buffer, and reads its replies."""

    def __init__(self) -> None:
        self.buffer_bytes = SMALLEST_BUFFER_BYTES  # until the board says that it has more
        self.offset: tuple[float, ...] | None = None  # set it to None to take the next WCO
        self._letters = "XYZABCUVW"
        self._splitter = LineSplitter()
        self._in_flight: deque[bytes] = deque()
        self.bytes_in_flight = 0

    def send(self, line: str) -> bytes:
        """The line's bytes, which count as in flight from now."""
        data = check_line(line).replace(" ", "").encode("ascii") + b"\n"
        self._in_flight.append(data)
        self.bytes_in_flight += len(data)
        return data

    def clear_latch(self) -> bytes:
        """An empty line: grblHAL repeats an error for every line until it gets one."""
        self._in_flight.append(b"\n")
        self.bytes_in_flight += 1
        return b"\n"

    def restart_count(self) -> None:
        self._in_flight.clear()
        self.bytes_in_flight = 0

    def receive(self, data: bytes) -> list[Event]:
        events: list[Event] = []
        for line in self._splitter.split(data):
            if line == "ok":
                self._acknowledge()
            else:
                events.append(self._read(line))
        return events

    def _acknowledge(self) -> bytes:
        data = self._in_flight.popleft() if self._in_flight else b""
        self.bytes_in_flight -= len(data)
        return data

    def _read(self, line: str) -> Event:
        if (status := _STATUS.fullmatch(line)) and (report := self._report(status)):
            return report
        kind, _, code = line.partition(":")
        if kind == "error":
            refused = self._acknowledge().decode("ascii").strip()
            return Rejected(refused, _explain(line, _ERRORS.get(code)))
        if kind == "ALARM":
            return Alarmed(_explain(line, _ALARMS.get(code)))
        if banner := _BANNER.search(line):
            self.restart_count()
            self.offset = None
            return Restarted(banner[0])
        if axes := _AXES.fullmatch(line):
            self._letters = axes[1]
        elif size := _BUFFER.match(line):
            self.buffer_bytes = max(int(size[1]) - 1, SMALLEST_BUFFER_BYTES)
        return Message(line)

    def _report(self, status: re.Match[str]) -> Report | None:
        word, detail, frame, numbers, fields = status.groups()
        activity = _ACTIVITIES.get(word)
        if word in ("Hold", "Door"):
            stopped = detail == "0" or (word == "Door" and detail == "1")
            activity = Activity.HELD if stopped else Activity.SLOWING
        if activity is None:
            return None
        values = [float(value) for value in numbers.split(",")]
        # The offset is read once: a damaged one in mid-job would seem to move the machine.
        if self.offset is None and (found := _OFFSET.search(fields)):
            offset = tuple(float(value) for value in found[1].split(","))
            self.offset = offset if len(offset) == len(values) else None
        offset = self.offset or (0.0,) * len(values)
        if len(offset) != len(values):
            return None
        sign = -1 if frame == "M" else 1
        other = [value + sign * shift for value, shift in zip(values, offset, strict=True)]
        work, machine = (other, values) if frame == "M" else (values, other)
        override = _OVERRIDE.search(fields)
        return Report(
            activity,
            dict(zip(self._letters, work, strict=False)),
            dict(zip(self._letters, machine, strict=False)),
            interlock=_interlock(fields, door_ajar=(word, detail) == ("Door", "1")),
            by_door=word == "Door",
            speed_percent=int(override[1]) if override else None,
        )


def _interlock(fields: str, door_ajar: bool) -> Interlock | None:
    """The pins count whatever the state: after a reset FluidNC is Idle with its door open."""
    pins = found[1] if (found := _PINS.search(fields)) else ""
    if not pins and not door_ajar:
        return None
    pins += "D" * door_ajar
    return next((interlock for pin, interlock in _INTERLOCKS.items() if pin in pins), None)


def _explain(reply: str, meaning: str | None) -> str:
    return f"{reply}, {meaning}" if meaning else reply
