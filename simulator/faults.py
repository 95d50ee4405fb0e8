"""The faults that a virtual rig can suffer."""

import random
import re
from dataclasses import dataclass
from enum import StrEnum


class FaultKind(StrEnum):
    ERROR = "error"  # a move is refused (Marlin: it asks for the line again)
    DROP_BYTE = "drop-byte"  # any one byte of a move's line, its newline included
    CORRUPT_BYTE = "corrupt-byte"  # one bit of it
    LOST_OK = "lost-ok"  # the next `ok` never arrives
    RESET = "reset"  # the processor restarts: a banner, and the position is gone
    POWER_CUT = "power-cut"  # the same, but the port is gone too and the mandrel sags
    LIMIT = "limit"  # a limit switch closes
    MUTE = "mute"  # the board obeys but says nothing, for `seconds` or until it is reconnected
    HOLD = "hold"  # it is paused at the rig for `seconds` (Marlin: it is busy that long)
    EARLY_RESUME = "early-resume"  # a hold, then a resume while still slowing, which is dropped
    CABLE = "cable"  # the cable is pulled; the board runs on through what it holds
    SOCKET = "socket"  # the network goes dead, and the connection is found broken after `seconds`
    DOOR = "door"  # it is open for `seconds`
    EMERGENCY_STOP = "e-stop"  # it is pressed for `seconds`
    OVERRIDE = "override"  # the speed is set to `percent` at the rig's own panel


# These strike a line as it is sent. The others strike while a move is being made.
LINE_FAULTS = (FaultKind.ERROR, FaultKind.DROP_BYTE, FaultKind.CORRUPT_BYTE, FaultKind.LOST_OK)
PORT_FAULTS = (FaultKind.CABLE, FaultKind.POWER_CUT, FaultKind.SOCKET)  # the port goes away


@dataclass(frozen=True)
class Fault:
    """One fault, at the `move`-th G0 or G1 sent (for LINE_FAULTS) or made, counted from 1.

    A move that is already past means now, or the next line. `seconds` may be infinite, except
    for a power cut. `repeat` spoils that many lines in a row. `seed` picks the byte and bit, or
    the instant within the move.
    """

    kind: FaultKind
    move: int = 0
    seconds: float = 30.0
    repeat: int = 1
    seed: int = 0
    percent: int = 50


def spoil(line: bytes, kind: FaultKind, chance: random.Random) -> bytes:
    """What arrives of `line` under one of LINE_FAULTS."""
    at = chance.randrange(len(line))
    if kind is FaultKind.DROP_BYTE:
        return line[:at] + line[at + 1 :]
    if kind is FaultKind.CORRUPT_BYTE:
        return line[:at] + bytes([line[at] ^ 1 << chance.randrange(8)]) + line[at + 1 :]
    if kind is FaultKind.ERROR:
        return re.sub(rb"G(?=0?[01](?![\d.]))", b"Q", line, count=1)  # no firmware knows Q1
    return line
