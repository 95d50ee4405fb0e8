"""Read a G-code program into arrays: one row per move, and the marks for the operator.

What cannot be modelled is an error with its line, because a skipped word would make a dry run
prove a different program from the one that the board runs.
"""

import math
import re
from array import array
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from firmware_protocol.axes import Axes
from firmware_protocol.dialect import DEFAULT_DIALECT
from firmware_protocol.firmware import Firmware
from firmware_protocol.registry import firmware_named, firmware_names

MAX_WORD_VALUE = 1e9
MAX_LINE_CHARACTERS = 10_000

_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
_WORD = re.compile(rf"([A-Z])[ \t]*({_NUMBER})[ \t]*")
_COMMENT = re.compile(r"\(([^()]*)\)|;(.*)")
_ANCHOR = re.compile(rf"ANCHOR\s+BAR\s*=\s*([\w.-]+)\s+X\s*=\s*({_NUMBER})", re.I | re.A)
_LIKE_ANCHOR = re.compile(r"ANCHOR\s*$|ANCHOR\s.*\b(?:BAR|X)\s*=", re.I)
_MOVES = {"G0", "G1"}
_NO_EFFECT = {"G17", "G21", "G40", "G49", "G54", "G61", "G64", "M110", "M117", "M118"}
_SWITCHES = {"M3", "M4", "M5", "M7", "M8", "M9", "M400"}  # each waits for motion to end
_GROUPS = ({"G0", "G1", "G4", "G10", "G92"}, {"G90", "G91"}, {"G93", "G94"})
_KNOWN = _NO_EFFECT.union(_SWITCHES, *_GROUPS, {"M0", "M1", "M2", "M30"})
_REFUSALS = {
    "G2": "arcs are not read; use short G1 moves",
    "G3": "arcs are not read; use short G1 moves",
    "G20": "inches are not read; write the program in mm",
}


class ProgramError(ValueError):
    """A line that cannot be read or modelled."""

    def __init__(self, line: int, problem: str) -> None:
        super().__init__(f"line {line}: {problem}")
        self.line = line
        self.problem = problem


class MarkKind(StrEnum):
    ANCHOR = "anchor"
    CUT = "cut"
    RESIN = "resin"


@dataclass(frozen=True)
class Mark:
    """Something that the operator does, once the moves before `next_move` have ended."""

    kind: MarkKind
    line: int
    next_move: int  # a row of the program's arrays; their length if no move follows
    bar: str = ""  # for an anchor, as written: letter case does not count
    x: float = math.nan
    stop_line: int | None = None  # the M0 that goes with it; None if the machine runs on


@dataclass(frozen=True, eq=False)
class ParsedProgram:
    """Each array has a row per move, holding where it ends in the frame of the work zero.

    The machine is taken to start at the work zero. G91 and G92 are already worked in.
    """

    axes: Axes
    line: NDArray[np.int64]  # from 1
    carriage_mm: NDArray[np.float64]
    mandrel_deg: NDArray[np.float64]
    eye_radius_mm: NDArray[np.float64]  # NaN with no radial axis, or before its first word
    feed: NDArray[np.float64]  # the F word in force; NaN for G0
    inverse_time: NDArray[np.bool_]  # G93 is in force
    stops: NDArray[np.bool_]  # the machine comes to rest after this move
    dwell_s: NDArray[np.float64]  # G4 time after this move
    marks: tuple[Mark, ...]
    pause_lines: tuple[int, ...]  # every M0 and M1
    first_shifted_line: int | None  # the first G91, G92 or G10: words may not be positions after it
    line_count: int

    def __len__(self) -> int:
        return len(self.line)

    @property
    def rapid(self) -> NDArray[np.bool_]:
        return np.isnan(self.feed)

    def positions(self, eye_radius_mm: float) -> NDArray[np.float64]:
        """The start and every move's end, in G-code units: [carriage, mandrel(, radial)].

        The eye is taken to be at `eye_radius_mm` until the program sets it.
        """
        columns = [self.carriage_mm, self.mandrel_deg * self.axes.units_per_degree]
        start = [0.0, 0.0]
        if self.axes.radial:
            columns.append(np.nan_to_num(self.eye_radius_mm, nan=eye_radius_mm))
            start.append(eye_radius_mm)
        return np.vstack([start, np.column_stack(columns)])


def split_lines(text: str) -> list[str]:
    """The lines as they are numbered here, whichever line ending they have."""
    lines = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n").split("\n")
    return lines if lines[-1] else lines[:-1]


def strip_comments(line: str) -> str:
    """What a line says to the board, in upper case."""
    return _COMMENT.sub(" ", line).strip().upper()


def parse_program(text: str, axes: Axes, dialect: str = DEFAULT_DIALECT) -> ParsedProgram:
    """Read a program, or raise ProgramError for the first line that cannot be modelled."""
    reader = _Reader(axes, firmware_named(dialect))
    # Nearly every line of a planned program has this one shape.
    number = r"(-?[0-9]{1,9}(?:\.[0-9]{1,9})?)"
    plain = re.compile(f"G1 ?{axes.carriage}{number} ?{axes.mandrel}{number} ?F{number}").fullmatch
    lines = split_lines(text)
    for index, line in enumerate(lines, start=1):
        match = plain(line) if reader.absolute else None
        if match and not reader.ended and (feed := float(match[3])) > 0:
            reader.plain_move(index, float(match[1]), float(match[2]), feed)
        else:
            try:
                reader.read(index, line)
            except ValueError as error:
                raise ProgramError(index, str(error)) from None
    return reader.result(len(lines))


def _refusal(command: str) -> str:
    """Why a command that this firmware lacks, or that is not modelled, is refused."""
    for firmware in map(firmware_named, firmware_names()):
        if command in firmware.own_commands:
            return f"only {firmware.title} knows this command"
    return _REFUSALS.get(command, f"what {command} does cannot be checked")


def _split_words(code: str, own_commands: frozenset[str]) -> tuple[set[str], dict[str, float]]:
    """A block's commands, such as G1, and its other words by letter."""
    commands: set[str] = set()
    words: dict[str, float] = {}
    at = 0
    while at < len(code):
        word = _WORD.match(code, at)
        if word is None:
            raise ValueError(f"{code[at : at + 20]!a} is not a letter followed by a number")
        letter, value = word[1], float(word[2])
        if abs(value) > MAX_WORD_VALUE:
            raise ValueError(f"the number after {letter} is too large")
        if letter in "GM":
            commands.add(f"{letter}{value:.10g}")
        elif letter == "E":
            raise ValueError("E is no axis here, and a board reads no exponents")
        elif letter in words:
            raise ValueError(f"{letter} is given twice")
        else:
            words[letter] = value
        at = word.end()
    for command in sorted(commands - _KNOWN - own_commands):
        raise ValueError(_refusal(command))
    for group in _GROUPS:
        if len(commands & group) > 1:
            raise ValueError(f"{' and '.join(sorted(commands & group))} cannot share a line")
    return commands, words


class _Reader:
    """The modal state of a board, and the rows so far."""

    def __init__(self, axes: Axes, firmware: Firmware) -> None:
        self.axes = axes
        self.firmware = firmware
        self.letters = [axes.carriage, axes.mandrel, *([axes.radial] if axes.radial else [])]
        self.position = [0.0, 0.0, math.nan]
        self.offset = [0.0, 0.0, 0.0]
        self.motion = ""
        self.feed = math.nan
        self.absolute = True
        self.inverse_time = False
        self.ended = False
        self.first_shifted_line: int | None = None
        self.rows = array("d")
        self.moves = 0
        self.rests: dict[int, float] = {}  # seconds of dwell by the move that they follow
        self.marks: list[Mark] = []
        self.pause_lines: list[int] = []

    def plain_move(self, line: int, carriage: float, mandrel: float, feed: float) -> None:
        self.position[:2] = carriage + self.offset[0], mandrel + self.offset[1]
        self.motion, self.feed = "G1", feed
        self.rows.extend((line, *self.position, feed, self.inverse_time))
        self.moves += 1

    def read(self, line: int, text: str) -> None:
        if len(text) > MAX_LINE_CHARACTERS:
            raise ValueError(f"the line is over {MAX_LINE_CHARACTERS} characters long")
        if "\0" in text:
            raise ValueError("it has zero bytes, as UTF-16 does; save the program as plain ASCII")
        for comment in _COMMENT.finditer(text):
            self._note(line, (comment[1] or comment[2] or "").strip(" \t;()"))
        firmware = self.firmware
        code = firmware.without_message(strip_comments(text))
        if code in ("", "%"):
            return
        commands, words = _split_words(code, firmware.own_commands)
        firmware.check_block(text, code, commands)
        words.pop("N", None)
        if "M84" in commands and words != {"S": 0}:
            raise ValueError("this releases the motors; only M84 S0, which keeps them on, is safe")
        self._set_modes(line, commands, words)
        targets = {i: words.pop(key) for i, key in enumerate(self.letters) if key in words}
        if commands & {"G10", "G92"}:
            self._shift(targets, "G10" in commands, words)
        elif targets and ("G4" in commands or not (firmware.modal_motion or commands & _MOVES)):
            raise ValueError("these axis words belong to no move")
        elif targets:
            self._move(line, targets, "F" in words)
        self._rest(line, commands, words)
        for letter in sorted(words.keys() - {"F", "S"}):
            raise ValueError(f"{letter} is no axis of this job, which has {'/'.join(self.letters)}")

    def _note(self, line: int, comment: str) -> None:
        if anchor := _ANCHOR.fullmatch(comment):
            if abs(float(anchor[2])) > MAX_WORD_VALUE:
                raise ValueError("the anchor's station is too large")
            self.marks.append(Mark(MarkKind.ANCHOR, line, self.moves, anchor[1], float(anchor[2])))
        elif _LIKE_ANCHOR.match(comment):
            raise ValueError("an anchor is written as ANCHOR bar=top-left x=30.0")
        elif comment.lower() in (MarkKind.CUT, MarkKind.RESIN):
            self.marks.append(Mark(MarkKind(comment.lower()), line, self.moves))

    def _set_modes(self, line: int, commands: set[str], words: dict[str, float]) -> None:
        if commands & {"G91", "G92", "G10"} and self.first_shifted_line is None:
            self.first_shifted_line = line
        if commands & {"G90", "G91"}:
            self.absolute = "G90" in commands
        if commands & {"G93", "G94"} and self.inverse_time != ("G93" in commands):
            self.inverse_time, self.feed = "G93" in commands, math.nan
        self.motion = next(iter(commands & _MOVES), self.motion)
        if "F" in words:
            if words["F"] < 1e-9:
                raise ValueError("the feed must be above zero")
            self.feed = words["F"]

    def _shift(self, targets: dict[int, float], is_g10: bool, words: dict[str, float]) -> None:
        if is_g10 and (words.pop("L", None) != 20 or words.pop("P", None) not in (0, 1)):
            raise ValueError("of G10, only L20 with P0 or P1 can be checked")
        if not targets:
            raise ValueError("an offset needs an axis word")
        for axis, value in targets.items():
            self.offset[axis] = self._known_position(axis) - value
        self.rests.setdefault(self.moves - 1, 0.0)

    def _known_position(self, axis: int) -> float:
        if math.isnan(self.position[axis]):
            raise ValueError(f"{self.letters[axis]} needs an absolute move before this")
        return self.position[axis]

    def _move(self, line: int, targets: dict[int, float], has_feed: bool) -> None:
        if self.ended:
            raise ValueError("this move comes after the program's end; some senders never run it")
        if not self.motion:
            raise ValueError("this move has no G0 or G1")
        feed = math.nan if self.motion == "G0" else self.feed
        if self.motion == "G1" and (math.isnan(feed) or (self.inverse_time and not has_feed)):
            raise ValueError("this move needs an F word")
        for axis, value in targets.items():
            origin = self.offset[axis] if self.absolute else self._known_position(axis)
            self.position[axis] = origin + value
        self.rows.extend((line, *self.position, feed, self.inverse_time))
        self.moves += 1

    def _rest(self, line: int, commands: set[str], words: dict[str, float]) -> None:
        dwell = 0.0
        if "G4" in commands:
            dwell = self.firmware.dwell_s(words.pop("P", 0.0), words.get("S"))
            if dwell < 0:
                raise ValueError("a dwell cannot be negative")
        elif "G64" in commands:
            for tolerance in "PQ":
                words.pop(tolerance, None)
        if commands & {"M0", "M1"}:
            self.pause_lines.append(line)
        if commands & self.firmware.stop_commands:
            index = len(self.marks) - 1
            while index >= 0 and self.marks[index].next_move == self.moves:
                if self.marks[index].stop_line is not None:
                    break
                self.marks[index] = replace(self.marks[index], stop_line=line)
                index -= 1
        self.ended = self.ended or bool(commands & {"M2", "M30"})
        if commands & {"G4", "M0", "M1", "M2", "M30", *_SWITCHES}:
            self.rests[self.moves - 1] = self.rests.get(self.moves - 1, 0.0) + dwell

    def result(self, line_count: int) -> ParsedProgram:
        table = np.frombuffer(self.rows, dtype=np.float64).reshape(-1, 6).T.copy()
        stops, dwell_s = np.zeros(self.moves, dtype=np.bool_), np.zeros(self.moves)
        stops[-1:] = True
        for move, seconds in self.rests.items():
            if move >= 0:
                stops[move], dwell_s[move] = True, seconds
        return ParsedProgram(
            axes=self.axes,
            line=table[0].astype(np.int64),
            carriage_mm=table[1],
            mandrel_deg=table[2] / self.axes.units_per_degree,
            eye_radius_mm=table[3],
            feed=table[4],
            inverse_time=table[5] > 0,
            stops=stops,
            dwell_s=dwell_s,
            marks=tuple(self.marks),
            pause_lines=tuple(self.pause_lines),
            first_shifted_line=self.first_shifted_line,
            line_count=line_count,
        )
