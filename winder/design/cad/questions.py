"""What an import cannot tell from the file, as values that a terminal or a page can show."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from typing import Any

from winder import limits
from winder.design.cad.draft import Options, Original
from winder.design.text import show
from winder.design.units import LENGTH
from winder.errors import InputError

SIZES_MM = (1, 10_000)
_SCALES = (1e-4, 1e4)


@dataclass(frozen=True)
class Choice:
    value: str
    label: str
    box: tuple[float, float, float, float] | None = None  # on the sheet: left, top, right, bottom


@dataclass(frozen=True)
class Question:
    option: str  # the field of Options that the answer goes into
    prompt: str
    choices: tuple[Choice, ...] = ()
    takes_several: bool = False  # more than one choice may be given
    takes_number: bool = False  # any number may be given, besides the choices
    assumed: str | None = None  # what stands in until it is answered; None if it must be

    @property
    def flag(self) -> str:
        return f"--{self.option.replace('_', '-')}"


class Unanswered(InputError):
    """The import stops until `question` is answered. `sheet` shows where its choices are."""

    question: Question
    sheet: Original | None = None

    def in_file(self, file: str | PathLike[str]) -> "Unanswered":
        error = ask(self.question, self.problem, self.remedy, self.sheet)
        error.file = self.file or str(file)
        return error


def ask(question: Question, problem: str, remedy: str, sheet: Original | None = None) -> Unanswered:
    error = Unanswered(problem, remedy)
    error.question, error.sheet = question, sheet
    return error


def choices(values: Iterable[str]) -> tuple[Choice, ...]:
    return tuple(Choice(value, value) for value in values)


def numbered(options: Sequence[Choice], most: int = 20) -> str:
    lines = [f"\n  {choice.value}: {choice.label}" for choice in options[:most]]
    return "".join(lines) + f"\n  and {len(options) - most} more" * (len(options) > most)


def answered(options: Options, question: Question, *answers: str) -> Options:
    """`options` with the answer in it: the values of choices, or a number as it was typed."""
    if not answers or (len(answers) > 1 and not question.takes_several):
        raise InputError("this takes one answer", question.prompt, key=question.flag)
    value: Any = answers if question.takes_several else answers[0]
    if question.takes_number:
        value = _number(question, value)
    elif unknown := set(answers) - {choice.value for choice in question.choices}:
        problem = f"{show(min(unknown))} is not one of the choices"
        raise InputError(problem, question.prompt, key=question.flag)
    return replace(options, **{question.option: value})


def parse_scale(text: str) -> float:
    """True size over drawn size, from "20" or "1:20"."""
    drawn, _, true = text.strip().rpartition(":")
    scale = _float(true) / (_float(drawn or "1") or math.nan)
    if not _SCALES[0] <= scale <= _SCALES[1]:
        remedy = "For a drawing at half size, give 2 or 1:2."
        raise InputError(f"{show(text)} is not a scale", remedy, key="--scale")
    return scale


def _number(question: Question, text: str) -> float:
    if question.option == "scale":
        return parse_scale(text)
    if question.option == "layers":
        if _float(text) not in range(1, limits.MAX_LAYERS + 1):
            remedy = f"Give a whole number from 1 to {limits.MAX_LAYERS}."
            raise InputError(f"{show(text)} is not a number of layers", remedy, key=question.flag)
        return int(_float(text))
    size = LENGTH.read_or_none(text) or _float(text)
    if not SIZES_MM[0] <= size <= SIZES_MM[1]:
        remedy = "Give a size from {} to {} mm.".format(*SIZES_MM)
        raise InputError(f"{show(text)} is not a size", remedy, key=question.flag)
    return size


def _float(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
