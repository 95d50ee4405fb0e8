"""What a board can tell its sender, whatever the dialect."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

MAX_REPLY_BYTES = 1024


class Activity(StrEnum):
    IDLE = "idle"
    RUNNING = "running"
    SLOWING = "slowing"  # in a hold, and not yet at rest
    HELD = "held"
    HOMING = "homing"
    LOCKED = "locked"  # by an alarm, or asleep: it will not move, and its position is in doubt


class Interlock(StrEnum):
    """An input that forbids all motion. The value says so, and what to do."""

    DOOR = "the door is open. Close the door"
    EMERGENCY_STOP = "the emergency stop is pressed. Release it when that is safe"
    DRIVER_FAULT = "a motor's driver reports a fault. Clear it"


@dataclass(frozen=True)
class Report:
    """Where the axes are, by letter and in the board's units."""

    activity: Activity
    work: Mapping[str, float]
    machine: Mapping[str, float]  # without the work offset; Marlin counts these in steps
    ahead: bool = False  # this is the last planned target, which the motors have yet to reach
    interlock: Interlock | None = None
    by_door: bool = False  # it is held because the door is open, or has been
    speed_percent: int | None = field(default=None, compare=False)  # only now and then

    @property
    def at_rest(self) -> bool:
        return self.activity in (Activity.IDLE, Activity.HELD, Activity.LOCKED)


@dataclass(frozen=True)
class Rejected:
    line: str
    reason: str


@dataclass(frozen=True)
class Restarted:
    banner: str


@dataclass(frozen=True)
class Alarmed:
    reason: str


@dataclass(frozen=True)
class Garbled:
    """Sending a line again has not helped."""

    line: str


@dataclass(frozen=True)
class Message:
    text: str


Event = Report | Rejected | Restarted | Alarmed | Garbled | Message


class LineSplitter:
    """Bytes in, lines out. What is not printable ASCII becomes '?'."""

    _PRINTABLE = bytes(
        10 if byte in b"\r\n" else byte if 32 <= byte < 127 else ord("?") for byte in range(256)
    )

    def __init__(self) -> None:
        self._rest = ""

    def split(self, data: bytes) -> list[str]:
        *lines, rest = (self._rest + data.translate(self._PRINTABLE).decode("ascii")).split("\n")
        self._rest = rest[-MAX_REPLY_BYTES:]
        return [text for line in lines if (text := line[-MAX_REPLY_BYTES:].strip())]
