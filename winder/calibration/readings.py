"""What the user is asked, and the file in which the answers are kept."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import tomlkit

from winder.calibration.piece import BAR_MM, LOADED_TURNS, READING_REACH_MM, Mark
from winder.design.table import check_format
from winder.design.text import nearest_hint, printable, show
from winder.design.toml_file import read_toml
from winder.errors import InputError
from winder.text import number

READINGS_FORMAT = 1
LEAST_TILTS = 3
_MOST_REPEATS = 20

Readings = Mapping[str, tuple[float, ...]]  # by a question's key; one that was skipped is absent
JobName = Literal["test-piece", "loaded-turns"]


@dataclass(frozen=True)
class Question:
    key: str  # table.name
    label: str
    unit: str
    low: float
    high: float
    repeats: int = 0  # the fewest readings that it needs, if it takes several

    def parse(self, text: str) -> tuple[float, ...]:
        """What was typed, with a point or a comma. Nothing, or a dash, skips the question."""
        words = [word.rstrip(",") for word in re.split(r"[\s;]+", text.strip().replace("−", "-"))]
        if words in ([""], ["-"]):
            return ()
        for word in words:
            if not re.fullmatch(r"[-+]?([0-9]{1,9}([.,][0-9]{0,20})?|[.,][0-9]{1,20})", word):
                remedy = "Type numbers like 12.5, with a space between them and no unit."
                raise InputError(f"{show(word)} is not a number", remedy, key=self.key)
        return self.checked([float(word.replace(",", ".")) for word in words])

    def checked(self, given: object) -> tuple[float, ...]:
        values = given if isinstance(given, list) else [given]
        if values and not self.repeats <= len(values) <= (_MOST_REPEATS if self.repeats else 1):
            wanted = f"from {self.repeats} to {_MOST_REPEATS}" if self.repeats else "one"
            raise InputError(f"there are {len(values)} readings", f"Give {wanted}.", key=self.key)
        numbers = []
        for value in values:
            if isinstance(value, bool) or not isinstance(value, int | float):
                raise InputError(
                    f"{show(value)} is not a number", "Write it like 12.5.", key=self.key
                )
            if not self.low <= value <= self.high:
                remedy = (
                    f"Measure it again: it should be {self.low:g} to {self.high:g} {self.unit}."
                )
                raise InputError(f"{show(value)} is out of range", remedy, key=self.key)
            numbers.append(float(value))
        return tuple(numbers)


@dataclass(frozen=True)
class Stage:
    title: str
    before: str  # what to do first
    job: JobName | None  # what is then wound
    after: str  # how to take the readings
    questions: tuple[Question, ...]


def stages(marks: Sequence[Mark]) -> tuple[Stage, ...]:
    corners = tuple(
        Question(
            f"corners.{mark.name}",
            f"{mark.name}: {mark.bar} bar, near {number(mark.x)}",
            "mm",
            math.floor(mark.x - READING_REACH_MM),
            math.ceil(mark.x + READING_REACH_MM),
        )
        for mark in marks
    )
    return (
        Stage(
            "The test piece",
            f"Build the mandrel from its job sheet, with smooth steel rods for bars. Cover the "
            f"rods with thin double-sided tape, so that dry tow stays where it lands: they should "
            f"be {BAR_MM:g} mm over it. Mix no resin. Mount it, zero the rig and set the eye's "
            "radius just as you would for a cage.",
            "test-piece",
            "Hook the tape on the bar's left end. Read the middle of the band, halfway round its "
            "bend, to half a millimetre. Leave out a band that has slid.",
            corners,
        ),
        Stage(
            "Loaded turns",
            f"Strip the tow. The rig will make {LOADED_TURNS} turns at full speed and tension, and "
            "stop just where it began. When it asks for the anchor, tie on, draw a line across "
            "the carriage and its rail, and fix a pointer beside a line on an end plate's rim.",
            "loaded-turns",
            "Measure how far each pair of lines has parted, either way; 0 if they still meet.",
            (
                Question("loaded_turns.carriage", "The carriage's lines", "mm", -5000, 5000),
                Question("loaded_turns.mandrel", "The plate's line and pointer", "mm", -1000, 1000),
            ),
        ),
        Stage(
            "Friction",
            "Wet a length of tow with resin (no hardener is needed) and hang it over an offcut of "
            "the bar that you wind on, with equal weights of about 1 kg on its ends.",
            None,
            f"Raise one end of the bar slowly, and read its angle to the level when the tow starts "
            f"to slide. Do it {LEAST_TILTS} times or more, on fresh places.",
            (Question("tow.tilt", "Angles of slip", "°", 0.5, 75, LEAST_TILTS),),
        ),
        Stage(
            "The band",
            "",
            None,
            "Measure the band's width on a bar, across the tow, in a few places, wet if you can.",
            (Question("tow.width", "Widths", "mm", 0.5, 100, 1),),
        ),
        Stage(
            "Tension",
            "",
            None,
            "Pull the tow steadily through the eye with a spring balance (1 kg is 9.8 N), a few "
            "times.",
            (Question("tow.tension", "Tensions", "N", 0.5, 1000, 1),),
        ),
    )


def questions_of(steps: Sequence[Stage]) -> dict[str, Question]:
    return {question.key: question for stage in steps for question in stage.questions}


def read_readings(path: Path, steps: Sequence[Stage]) -> Readings:
    data, questions = read_toml(path), questions_of(steps)
    check_format(data, READINGS_FORMAT, path)
    given: dict[str, Any] = {}
    for table, entries in data.items():
        if isinstance(entries, dict):
            given |= {f"{table}.{name}": value for name, value in entries.items()}
        elif table != "format":
            given[table] = entries
    for key in given.keys() - questions.keys():
        hint = nearest_hint(key, list(questions))
        raise InputError("there is no such reading", hint, file=path, key=printable(key))
    try:
        readings = {key: questions[key].checked(value) for key, value in given.items()}
    except InputError as error:
        raise error.in_file(path) from error
    return {key: values for key, values in readings.items() if values}


def readings_text(readings: Readings, steps: Sequence[Stage]) -> str:
    """The file, with an empty list for each reading that is still to be taken."""
    document = tomlkit.document()
    document.add(
        tomlkit.comment("Put each reading in place of its []. One that is left is skipped.")
    )
    document["format"] = READINGS_FORMAT
    for key, question in questions_of(steps).items():
        table, name = key.split(".")
        values = readings.get(key, ())
        entry = (
            tomlkit.item(values[0])
            if values and not question.repeats
            else tomlkit.item(list(values))
        )
        document.setdefault(table, tomlkit.table())[name] = entry.comment(
            f"{question.label} ({question.unit})"
        )
    return tomlkit.dumps(document)
