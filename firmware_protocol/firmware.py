"""All that the rest needs to know of a firmware. Each one is a subclass in a module of its own.

The defaults are those of standard G-code, RS274/NGC.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable
from math import inf
from typing import Literal

from firmware_protocol.link import Link
from firmware_protocol.settings import BoardSettings
from firmware_protocol.transport import Transport

AxisQuantity = Literal["steps", "max_speed", "acceleration", "travel"]


class Firmware:
    """How a program is written for a firmware, and how it is read."""

    name: str  # a machine profile's `dialect`
    title: str
    has_rotary_axis = True
    has_startup_lines = False
    reports_interlocks = False  # an open door, and an emergency stop that is still pressed
    settings_file = "settings"  # where the user looks them up, if they cannot be asked for

    # Moves and feeds
    inverse_time = True  # it has G93; if not, F is in units a minute
    least_steps = 1  # a move shorter on every axis is deferred into the next
    line_bytes = 36  # the budget for a move on the wire, with its framing
    longest_move_s = inf  # finite if it has no hold, and pauses by running out of moves

    # Reading a program
    modal_motion = True  # axis words go on with the last G0 or G1
    stop_commands = frozenset({"M0"})  # those that always wait for the operator
    own_commands: frozenset[str] = frozenset()  # that standard G-code lacks

    # Position
    report_resolution = 0.001  # in an axis's units
    reports_offset = True  # a report's machine position, less its work position, is the offset
    reports_steps = False  # its machine position is counted in steps
    counts_in_floats = False  # of 32 bits, which are coarse at large angles
    stores_offset = True  # so that homing brings the work zero back
    least_blocks_ahead = 0  # if it reports planned targets: how far they may lead the motors

    @property
    def has_serial(self) -> bool:
        """If not, it runs program files by itself."""
        return isinstance(self, SerialFirmware)

    @property
    def has_hold(self) -> bool:
        """It can stop in mid-move, so moves may be of any length."""
        return self.longest_move_s == inf

    def feed_counts(self, letter: str) -> bool:
        """Whether this axis adds to the length that a feed in units a minute is measured along.

        An axis that does not still counts in a move that it makes alone.
        """
        return True

    def comment(self, text: str) -> str:
        return f"({text})"

    def preamble(self) -> list[str]:
        return ["G21", "G90"]

    def rapid(self, target: str, feed: float) -> str:
        """A move of one axis to `target`, such as Z80, whose top speed is `feed` units a minute."""
        return f"G0 {target}"

    def stop(self, mark: str) -> list[str]:
        """Come to rest, and wait for the operator to do what the mark says."""
        return [self.comment(mark), "M0"]

    def feed_mode(self, inverse_time: bool) -> list[str]:
        """The commands that turn inverse time on or off."""
        return ["G93" if inverse_time else "G94"] if self.inverse_time else []

    def ending(self) -> list[str]:
        return ["M2"]

    def without_message(self, code: str) -> str:
        """A line's code, less any free text that a command carries."""
        return code

    def check_block(self, text: str, code: str, commands: set[str]) -> None:
        """Raise ValueError if the firmware would not read the line `text` as `code`."""

    def dwell_s(self, p_word: float, s_word: float | None) -> float:
        """How long G4 waits."""
        return p_word


class SerialFirmware(Firmware, ABC):
    """A firmware that is driven over a serial line, and whose settings can be checked.

    A setting is checked if `read_settings` tells it. Remedies have no full stop.
    """

    counts_in_floats = True

    protocol: str  # the same for firmwares that one link can talk to
    signature: str  # a pattern for a line of its banner or of its answers
    version_patterns: tuple[str, ...] = ()  # in order of precedence
    run_lifts_soft_limits = False  # `Link.prepare` turns them off for the session
    junction_rounding = 0.0005  # of the junction deviation as it is printed

    keep_motors_on = "Set the board to keep its motors powered"
    report_in_mm = "Set the board to report in mm"
    report_offset = "Flash a stock build"
    enable_homing = "Turn homing on"
    mend_configuration = "Correct it, and restart the board"

    @abstractmethod
    def new_link(self, transport: Transport, baud: int) -> Link:
        """A link that has sent nothing yet."""

    @abstractmethod
    def settings_queries(self, letters: Iterable[str]) -> list[str]:
        """The lines to send, at rest, for these axes. None changes anything; some may fail."""

    @abstractmethod
    def read_settings(self, text: str) -> BoardSettings:
        """Read the answers to `settings_queries`, in any order. Other lines do no harm."""

    @abstractmethod
    def set_axis(self, quantity: AxisQuantity, letter: str, value: float) -> str:
        """How to give an axis a value, which is in units and seconds."""

    @abstractmethod
    def set_junction_deviation(self, value: float) -> str: ...

    def lift_soft_limits(self, letter: str) -> str:
        return f"Turn off the soft limits of {letter}"

    def lift_hard_limits(self, letter: str) -> str:
        return f"Turn off the hard limits of {letter}"

    def set_homing_axes(self, letters: str, found: str) -> str:
        """How to make a homing cycle that moves the axes `found` move these, in this order."""
        return f"Make the board's homing cycle home {', '.join(letters)} and no other axis"

    def clear_startup_line(self, name: str) -> str:
        return f"Clear {name}"

    def set_path_acceleration(self, value: int) -> str:
        return f"Raise it to {value}"

    def set_planner_blocks(self, count: int) -> str | None:
        """How to make it look this far ahead, to follow "or"; None if no remedy is known."""
        return None

    def upgrade(self, version: str) -> str | None:
        """What to do about a version that is too old; None if it will do."""
        return None

    def version_in(self, text: str) -> str:
        return next((found for p in self.version_patterns if (found := find(p, text))), "")


def find(pattern: str, text: str) -> str:
    """The pattern's first group in a board's answers, or nothing."""
    found = re.search(pattern, text, re.MULTILINE | re.ASCII)
    return found[1] if found else ""
