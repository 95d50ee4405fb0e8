"""What the readings show: the profile's new values, how sure each is, and what to beware of."""

import math
from dataclasses import dataclass
from itertools import product
from statistics import fmean, stdev

import numpy as np

from simulator.tow.target import PLACEMENT_LIMIT_MM
from winder.calibration.fit import (
    LEAST_READINGS,
    UNKNOWNS,
    Contradiction,
    Fit,
    PieceModel,
    fit_errors,
)
from winder.calibration.piece import LOADED_TURNS
from winder.calibration.readings import Readings
from winder.design.machine import Machine
from winder.errors import InputError
from winder.text import number

COVERAGE = 2.0  # standard deviations in every ± and tolerance: about 95%
_LOST_MM = 1.0  # lines that part by less may have been drawn so
_SLOWER = 2 / 3
_LEAST_FRICTION_SPREAD = 0.2  # of the mean: a few tilts see neither every bar nor every batch
_MOST_RATIO = 3.0  # between repeats of one measurement
# What a 45° leg's landing takes of the errors in the eye's radius, its play and the backlash.
_STEEP_LEG = (0.7, 0.5, 0.35)
_NEVER_APART = (
    "No reading tells the mandrel's zero from how the piece was clocked in the chuck, or from the "
    "mandrel's own backlash; the carriage's zero from where the piece sat along the axis; or the "
    "eye's radius from how it was set this time. Mount and set up every cage in the same way."
)


@dataclass(frozen=True)
class Value:
    key: str  # in the profile
    value: float
    measured: bool
    note: str

    @property
    def mark(self) -> str:
        return f"{'measured' if self.measured else 'assumed'}: {self.note}"


@dataclass(frozen=True)
class Calibration:
    values: tuple[Value, ...]
    notes: tuple[str, ...]  # what the readings cannot tell
    warnings: tuple[str, ...]  # why corners may yet land out of place


def calibrate(model: PieceModel, machine: Machine, readings: Readings) -> Calibration:
    """Raises Contradiction, or InputError if too few corners were read."""
    fit = fit_corners(model, machine, readings)
    values, notes, warnings = _errors(fit)
    tolerances, doubts = _tolerances(fit, machine)
    slower, lost = _lost_steps(machine, readings, fit)
    values += [*tolerances, *slower, *_tow(readings)]
    if not {"loaded_turns.carriage", "loaded_turns.mandrel"} <= readings.keys():
        notes.append("The loaded turns were not read in full, so lost steps are not ruled out.")
    if "tow.width" in readings:
        width = number(fmean(readings["tow.width"]))
        notes.append(f"A design has its own band width: give width = {width} in its winding.tow.")
    return Calibration(tuple(values), tuple(notes), (*warnings, *doubts, *lost))


def fit_corners(model: PieceModel, machine: Machine, readings: Readings) -> Fit:
    keys = {mark.name: f"corners.{mark.name}" for mark in model.marks}
    stations = {name: readings[key][0] for name, key in keys.items() if key in readings}
    if len(stations) < LEAST_READINGS:
        problem = f"{len(stations)} of the {len(keys)} marked corners have a reading"
        raise InputError(problem, f"Read at least {LEAST_READINGS}.", key="corners")
    return fit_errors(model, stations, machine)


def _errors(fit: Fit) -> tuple[list[Value], list[str], list[str]]:
    values, warnings = [], []
    for unknown, value, sigma, measured in zip(
        UNKNOWNS, fit.values, fit.sigma, fit.measured, strict=True
    ):
        within = f"±{_up(COVERAGE * sigma):g}{unknown.unit}"
        note = within if measured else f"the readings fix it only to {within}"
        values.append(Value(unknown.key, round(float(value), 2) + 0.0, measured, note))
        if not measured:
            warnings.append(f"These readings do not measure {unknown.name}: read every corner.")
    notes = [
        f"The readings hardly tell {one.name} from {other.name}. Their joint effect on a corner "
        "is surer than either figure, so change neither alone."
        for one, other in fit.alike
    ]
    return values, [*notes, _NEVER_APART], warnings


def _tolerances(fit: Fit, machine: Machine) -> tuple[list[Value], list[str]]:
    """The doubt in the errors that act along the beam is carried by the carriage's tolerance."""
    radius, play, backlash = _STEEP_LEG
    legs = np.array(
        [
            [0, 1, lean * radius, lean * play, way * backlash]
            for lean, way in product((1, -1), repeat=2)
        ]
    )
    along = math.sqrt(np.diag(legs @ fit.covariance @ legs.T).max())
    rig, old = machine.rig, machine.tolerances
    values, warnings = [], []
    for key, supported, homed, before, most in (
        ("angle", _up(COVERAGE * fit.sigma[0]), rig.mandrel_homing, old.angle, 10.0),
        ("carriage", _up(COVERAGE * along), rig.homing, old.carriage, 10.0),
    ):
        if homed or supported >= before:
            values.append(Value(f"tolerances.{key}", min(supported, most), True, "the fit's doubt"))
        else:
            note = "this zero is set by hand, and one calibration cannot show how well it repeats"
            values.append(Value(f"tolerances.{key}", before, False, note))
    if COVERAGE * along > PLACEMENT_LIMIT_MM * 0.6:
        warnings.append(
            f"A steep leg's corners are left uncertain by {_up(COVERAGE * along):g} mm of the "
            f"{PLACEMENT_LIMIT_MM:g} mm allowed, so they may land out of place. Read every corner "
            "again, more closely."
        )
    return values, warnings


def _lost_steps(machine: Machine, readings: Readings, fit: Fit) -> tuple[list[Value], list[str]]:
    values, warnings = [], []
    # The carriage may come to its line from either side.
    for axis, slack_mm in (("carriage", float(fit.values[-1])), ("mandrel", 0.0)):
        (parted,) = readings.get(f"loaded_turns.{axis}", (0.0,))
        if abs(parted) > _LOST_MM + slack_mm:
            for key in ("max_speed", "acceleration"):
                slower = max(round(getattr(getattr(machine, axis), key) * _SLOWER, 2), 0.01)
                values.append(
                    Value(f"{axis}.{key}", slower, False, "cut by a third: steps were lost")
                )
            warnings.append(
                f"The {axis} lost {abs(parted):g} mm in {LOADED_TURNS} loaded turns. Wind no cage "
                "yet: look for a slipping coupling or too little motor current, and calibrate "
                "again from the new profile, in which that axis is slower."
            )
    return values, warnings


def _tow(readings: Readings) -> list[Value]:
    for key, name in (
        ("tilt", "angles of slip"),
        ("width", "band's widths"),
        ("tension", "tensions"),
    ):
        repeats = readings.get(f"tow.{key}", (1.0,))
        if max(repeats) > _MOST_RATIO * min(repeats):
            raise Contradiction(
                f"the {name} contradict each other: {min(repeats):g} and {max(repeats):g} cannot "
                "both be right. Take them again."
            )
    values = []
    if tilts := readings.get("tow.tilt"):
        frictions = [friction_at(tilt) for tilt in tilts]
        mean = fmean(frictions)
        spread = max(COVERAGE * stdev(frictions), _LEAST_FRICTION_SPREAD * mean)
        low, high = (
            max(min(mean - spread, *frictions), 0.0),
            min(max(mean + spread, *frictions), 2.0),
        )
        values += [
            Value(f"tow.{key}", round(value, 3), True, f"from {len(tilts)} tilts")
            for key, value in (("friction", mean), ("friction_min", low), ("friction_max", high))
        ]
    if widths := readings.get("tow.width"):
        values.append(
            Value(
                "tow.band_width", round(fmean(widths), 1), True, f"the mean of {_range(widths)} mm"
            )
        )
    if tensions := readings.get("tow.tension"):
        values.append(
            Value("tow.tension", max(tensions), True, f"the highest of {_range(tensions)} N")
        )
    return values


def friction_at(tilt_deg: float) -> float:
    """By the capstan law, for a tow that hangs plumb on both sides: a wrap of half a turn."""
    return 2 * math.asinh(math.tan(math.radians(tilt_deg))) / math.pi


def _range(values: tuple[float, ...]) -> str:
    return " to ".join(f"{value:g}" for value in sorted({min(values), max(values)}))


def _up(value: float) -> float:
    return math.ceil(value * 10 - 1e-9) / 10
