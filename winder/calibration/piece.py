"""The test piece: a short square mandrel, and the two jobs that are wound on it."""

import math
from dataclasses import dataclass
from pathlib import Path
from string import ascii_uppercase
from typing import Any

from winder.calibration.moves import probing, returning
from winder.design.load import design_from_data
from winder.design.machine import Corrections, Machine, Tolerances
from winder.errors import InputError
from winder.job.records import Job
from winder.planning.plan import plan

LOADED_TURNS = 20
BAR_MM = 10.0
READING_REACH_MM = 24.0  # no other pass is within twice this of a marked corner

_LENGTH_MM = 800.0
_COVER_MM = 20.0
_WIDEST_MM, _NARROWEST_MM = 150.0, 70.0  # between the bars' centres
_EYE_BEYOND_MM = 70.0  # a long span keeps the pull along a bar low
_LEAST_EYE_BEYOND_MM = 35.0
# Each link's top station, and how far it leans over the widest section. Leads of many sizes tell
# the eye's radius, whose effect grows with them, from its play, whose effect levels off.
_LINKS = ((80.0, 0.0), (180.0, 50.0), (280.0, 120.0), (380.0, 190.0), (480.0, 230.0))
_LOADED_LINK = 1
_TAPED = 2.0  # the friction of dry tow on double-sided tape: assumed
_STEEL_ROD = {"area": 78.5, "modulus": 200_000, "strength": 250}
_FIRST_MARK = 2  # earlier corners depend on how truly the tow was anchored


@dataclass(frozen=True)
class Mark:
    """A corner whose station is read with the tape."""

    name: str
    bar: str
    x: float  # on a true rig
    corner: int  # its place in the route


def plan_piece(machine: Machine) -> tuple[Job, Job]:
    """The job whose corners are read, and the run of loaded turns on the same mandrel.

    Neither allows for the profile's corrections or play, so the readings show the whole errors.
    """
    eye = machine.eye
    side = min(
        _WIDEST_MM, math.floor((eye.max_radius - _LEAST_EYE_BEYOND_MM - BAR_MM / 2) * 2**0.5)
    )
    if side < _NARROWEST_MM:
        problem = f"an eye that goes out to only {eye.max_radius:g} mm cannot clear the test piece"
        raise InputError(problem, "Check the profile.", key="eye.max_radius")
    radius = min(
        max(round(side / 2**0.5) + BAR_MM / 2 + _EYE_BEYOND_MM, eye.min_radius), eye.max_radius
    )
    links = [{"top": top, "bottom": top + round(lean * side / _WIDEST_MM)} for top, lean in _LINKS]
    bare = _uncorrected(machine)
    try:
        piece = _plan("Calibration piece", bare, side, radius, links, 1)
        loaded = _plan("Loaded turns", bare, side, radius, [links[_LOADED_LINK]], LOADED_TURNS)
    except InputError as error:
        problem = f"this machine cannot wind the test piece: {error.problem}"
        raise InputError(
            problem, f"Check the profile. The piece is {_LENGTH_MM:g} mm long."
        ) from error
    held = {"bars", "axis", "spacers", "mandrel"}
    loaded = _changed(loaded, warnings=(), **{key: getattr(piece.manifest, key) for key in held})
    marked = [mark.corner for mark in marks_of(piece)]
    return _dry(probing(piece, marked)), _dry(returning(loaded))


def marks_of(job: Job) -> tuple[Mark, ...]:
    """The corners that no other pass lies near, bar by bar from the left."""
    route = job.manifest.route
    alone = [
        (corner.bar, corner.x, index)
        for index, corner in enumerate(route[:-1])
        if index >= _FIRST_MARK
        and sum(c.bar == corner.bar and abs(c.x - corner.x) < 2 * READING_REACH_MM for c in route)
        == 1
    ]
    bars = [bar.id for bar in job.manifest.bars]
    alone.sort(key=lambda each: (bars.index(each[0]), each[1]))
    return tuple(Mark(name, *each) for name, each in zip(ascii_uppercase, alone, strict=False))


def _uncorrected(machine: Machine) -> Machine:
    taped = dict.fromkeys(("friction", "friction_min", "friction_max"), _TAPED)
    return machine.model_copy(
        update={
            "eye": machine.eye.model_copy(update={"play": 0.0}),
            "tow": machine.tow.model_copy(update=taped | {"band_width": None}),
            "tolerances": Tolerances(angle=0.0, bar=0.0),
            "corrections": Corrections(),
        }
    )


def _plan(
    name: str, machine: Machine, side: float, radius: float, at: list[dict[str, float]], layers: int
) -> Job:
    size = side + BAR_MM + 2 * _COVER_MM
    design = {
        "format": 1,
        "name": name,
        "beam": {"length": _LENGTH_MM, "width": size, "depth": size, "cover": _COVER_MM},
        "bars": {"diameter": BAR_MM, "bottom": 2, "top": 2, "material": _STEEL_ROD},
        "links": [{"pattern": "list", "layers": layers, "at": at}],
        # Half a turn at each end brings the loaded turns back to where they began.
        "winding": {"eye_radius": radius, "lap_turns": 0.5 if layers > 1 else 0.25},
    }
    return plan(design_from_data(design, Path(name)), machine)


def _dry(job: Job) -> Job:
    amounts = job.manifest.quantities.model_copy(update={"resin_g": 0.0, "resin_batches": 0})
    return _changed(job, quantities=amounts)


def _changed(job: Job, **records: Any) -> Job:
    return Job(job.manifest.model_copy(update=records), job.program)
