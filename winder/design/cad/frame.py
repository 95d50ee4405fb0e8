"""A CAD file's unit and axes."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from winder import limits
from winder.arrays import Floats
from winder.design.cad.questions import Question, ask, choices
from winder.design.tables.numbers import MM_PER_UNIT
from winder.errors import InputError

AXES = "xyz"
_UNIT_FLAG = "Say which unit the file is in: --unit mm, cm, m, in or ft."
_UNIT = Question("unit", "Which unit is the file in?", choices(("mm", "cm", "m", "in", "ft")))
_USUAL_LENGTH_MM = (500, 12_000)
_USUAL_DEPTH_MM = (50, 1500)
_POSSIBLE_DEPTH_MM = (20, 5000)
_POSSIBLE_LENGTH_MM = (50, limits.MAX_LENGTH_MM)


@dataclass(frozen=True)
class Frame:
    """Turns the file's points into (station, across, depth below the top) in mm."""

    rotation: Floats
    origin: Floats

    @classmethod
    def around(cls, points: Floats, along: str, up: str, unit: str) -> "Frame":
        """The frame whose origin is at the left end and the top of `points`."""
        station, down = direction(along), -direction(up)
        if station @ down:
            raise InputError(f"the beam runs along {along}", "Name another axis.", key="--up")
        rotation = np.array([station, np.cross(down, station), down]).T * float(MM_PER_UNIT[unit])
        return cls(rotation, (points.reshape(-1, 3) @ rotation).min(axis=0))

    def apply(self, points: Floats) -> Floats:
        return points @ self.rotation - self.origin


def direction(axis: str) -> Floats:
    return np.asarray(np.eye(3)[AXES.index(axis[-1])] * (-1 if axis.startswith("-") else 1))


def extents(points: Floats) -> Floats:
    if not (np.abs(points) < 1e12).all():
        raise InputError("some coordinates are not finite numbers", "Export the file again.")
    return np.asarray(np.ptp(points.reshape(-1, 3), axis=0))


def choose_along(sizes: Floats, given: str | None, notes: list[str]) -> str:
    if given:
        return given
    second, longest = np.argsort(sizes)[1:]
    if sizes[longest] <= 1.5 * sizes[second]:
        problem = f"no axis is clearly the beam's: it measures {_measures(sizes)}"
        question = Question("along", "Which axis does the beam run along?", choices(AXES))
        raise ask(question, problem, "Say which it runs along: --along x, y or z.")
    notes.append(f"Assumed that the beam runs along {AXES[longest]}, its longest size (--along).")
    return AXES[longest]


def choose_unit(sizes: Floats, stated: str | None, given: str | None, notes: list[str]) -> str:
    """The flag's unit; or the file's own; or the only one that makes a beam of usual size."""
    depth, length = sorted(sizes)[1:]
    if depth <= 0:
        raise InputError("the shape is flat or empty", "Check that it is the right file.")

    def fits(unit: str, size: float, span: tuple[float, float]) -> bool:
        return bool(span[0] <= size * float(MM_PER_UNIT[unit]) <= span[1])

    def is_usual(unit: str) -> bool:
        return fits(unit, length, _USUAL_LENGTH_MM) and fits(unit, depth, _USUAL_DEPTH_MM)

    if given:
        if not fits(given, length, _POSSIBLE_LENGTH_MM):
            problem = "a beam {:g} {} long is outside the limits of {:g} to {:g} mm"
            raise ask(_UNIT, problem.format(length, given, *_POSSIBLE_LENGTH_MM), _UNIT_FLAG)
        notes.append(f"The unit is {given}, as --unit says.")
        return given
    usual = [unit for unit in ("mm", "cm", "m", "in") if is_usual(unit)]
    says = f"the file's unit is {stated}" if stated else "the file states no usable unit"
    if stated and fits(stated, length, _POSSIBLE_LENGTH_MM):
        if is_usual(stated) or (not usual and fits(stated, depth, _POSSIBLE_DEPTH_MM)):
            notes.append(f"The unit is {stated}, as the file says (--unit).")
            return stated
    elif len(usual) == 1:
        notes.append(
            f"Assumed the unit {usual[0]}: {says}, but only {usual[0]} gives a usual beam (--unit)."
        )
        return usual[0]
    likely = f", which suggests {' or '.join(usual)}" if usual else ""
    remedy = f"{_UNIT_FLAG} If it is not at full size, give --scale too."
    raise ask(_UNIT, f"{says}, and the beam measures {_measures(sizes)}{likely}", remedy)


def up_question(possible: Iterable[str]) -> Question:
    return Question("up", "Which way is up?", choices(possible))


def _measures(sizes: Floats) -> str:
    return " by ".join(f"{size:g}" for size in sizes if size)
