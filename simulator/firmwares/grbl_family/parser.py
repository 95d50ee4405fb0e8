"""Reading one line of G-code as the GRBL family does, with its error numbers."""

import re
from enum import IntEnum

from simulator.board.hardware import float32
from simulator.firmwares.grbl_family.timing import DIGITS


class Code(IntEnum):
    EXPECTED_LETTER = 1
    BAD_NUMBER = 2
    INVALID_STATEMENT = 3
    NEGATIVE_VALUE = 4
    HOMING_DISABLED = 5
    SETTINGS_UNREADABLE = 7
    NOT_IDLE = 8
    LOCKED = 9
    SOFT_LIMITS_NEED_HOMING = 10
    LINE_TOO_LONG = 11
    CHECK_DOOR = 13
    FLUIDNC_LINE_TOO_LONG = 14
    JOG_BEYOND_TRAVEL = 15
    INVALID_JOG = 16
    UNSUPPORTED = 20
    MODAL_GROUP_VIOLATION = 21
    NO_FEED = 22
    REPEATED_WORD = 25
    NO_AXIS_WORDS = 26
    LINE_NUMBER_TOO_LARGE = 27
    VALUE_MISSING = 28
    NO_SUCH_COORDINATES = 29
    UNWANTED_AXIS_WORDS = 31
    ARC_WITHOUT_OFFSETS = 35
    UNUSED_WORDS = 36
    FLUIDNC_BAD_CONFIGURATION = 152
    FLUIDNC_READ_ONLY = 162


class LineError(Exception):
    """The board answers `error:N`."""

    def __init__(self, code: Code) -> None:
        super().__init__(code)
        self.code = code


_GROUPS = {
    "motion": "G0 G1 G2 G3 G80",
    "action": "G4 G10 G28 G28.1 G30 G30.1 G53 G92 G92.1",
    "plane": "G17 G18 G19",
    "units": "G20 G21",
    "cutter": "G40",
    "tool": "G49",
    "system": "G54 G55 G56 G57 G58 G59",
    "path": "G61",
    "distance": "G90 G91",
    "arcs": "G91.1",
    "feed": "G93 G94",
    "stop": "M0 M1 M2 M30",
    "spindle": "M3 M4 M5",
    "coolant": "M7 M8 M9",
}
_COMMANDS = {
    (name[0], float(name[1:])): (group, name)
    for group, names in _GROUPS.items()
    for name in names.split()
}
_WORD = re.compile(r"([A-Z])([-+]?(?:\d+\.?\d*|\.\d+))|(.)", re.DOTALL)
_LARGEST_LINE_NUMBER = 10_000_000


def read_number(text: str) -> float:
    """A number of which, as on the board, only the first eight digits count."""
    if len(text) <= DIGITS:
        return float32(float(text))
    whole, _, fraction = text.lstrip("+-").partition(".")
    digits = (whole + fraction)[:DIGITS]
    value = int(digits) * 10.0 ** min(len(whole) - len(digits), 38)
    return float32(-value if text[0] == "-" else value)


def parse_block(line: str, letters: str) -> tuple[dict[str, str], dict[str, float]]:
    """The commands of a line in capitals without spaces, by modal group, and its other words."""
    commands: dict[str, str] = {}
    words: dict[str, float] = {}
    for letter, number, stray in _WORD.findall(line):
        if stray:
            raise LineError(Code.BAD_NUMBER if "A" <= stray <= "Z" else Code.EXPECTED_LETTER)
        if letter in "GM":
            group, name = _COMMANDS.get((letter, float(number)), ("", ""))
            if not group:
                raise LineError(Code.UNSUPPORTED)
            if group in commands:
                raise LineError(Code.MODAL_GROUP_VIOLATION)
            commands[group] = name
        elif letter not in letters and letter not in "FNPSTLIJKR":
            raise LineError(Code.UNSUPPORTED)
        elif letter in words:
            raise LineError(Code.REPEATED_WORD)
        else:
            words[letter] = value = read_number(number)
            if value < 0 and letter in "FNPST":
                raise LineError(Code.NEGATIVE_VALUE)
    if words.get("N", 0) > _LARGEST_LINE_NUMBER:
        raise LineError(Code.LINE_NUMBER_TOO_LARGE)
    return commands, words
