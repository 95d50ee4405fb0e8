"""The rig's errors from the marked corners' stations: least squares through the tow model."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear
from scipy.special import chdtri

from simulator.rig import Offsets
from winder.arrays import Floats
from winder.calibration.piece import marks_of
from winder.design.machine import Machine
from winder.errors import WinderError
from winder.job.records import Job
from winder.proof.dry_run import dry_run
from winder.proof.landings import Landings

READING_MM = 0.5  # what a careful reading of a tape is good to
LEAST_READINGS = 8  # three more than the unknowns, so that a wrong one shows

_LEAST_SCATTER_MM = 0.35  # a few readings that happen to agree are no better than the tape
_FALSE_ALARMS = 0.01  # of sound sets of readings, this share is called contradictory
_PRIOR_SPREAD = 10.0  # mm or degrees: it only keeps a fit of too few readings finite
_BAR_SPREAD_MM = 0.15  # of the taped rods' radius, which is fitted with the rest
_TOLD_WITHIN = 1.5  # mm or degrees: an error that is less certain is not measured
_ALIKE = 0.85  # the correlation at which two errors are hard to tell apart
_NUDGE = 0.25
_MOST_ROUNDS = 8


class Unknown(NamedTuple):
    key: str  # in the profile
    name: str
    unit: str
    low: float  # the test piece cannot show errors beyond these
    high: float


UNKNOWNS = (
    Unknown("corrections.mandrel_zero", "the mandrel's zero", "°", -8.0, 8.0),
    Unknown("corrections.carriage_zero", "the carriage's zero", " mm", -15.0, 15.0),
    Unknown("corrections.eye_radius", "the eye's radius", " mm", -12.0, 12.0),
    Unknown("eye.play", "the eye's play", " mm", 0.0, 10.0),
    Unknown("corrections.backlash", "the carriage's backlash", " mm", 0.0, 10.0),
)


class Contradiction(WinderError):
    """Readings that cannot all be right. No profile may be made from them."""


@dataclass(frozen=True, eq=False)
class Fit:
    values: Floats  # in the order of UNKNOWNS
    covariance: Floats  # (5, 5)
    scatter_mm: float  # of the readings about the fit

    @property
    def sigma(self) -> Floats:
        return np.asarray(np.sqrt(np.diag(self.covariance)))

    @property
    def measured(self) -> list[bool]:
        return [bool(sigma <= _TOLD_WITHIN) for sigma in self.sigma]

    @property
    def alike(self) -> list[tuple[Unknown, Unknown]]:
        """The pairs of which the readings fix the joint effect better than either."""
        correlation = self.covariance / np.outer(self.sigma, self.sigma)
        pairs = combinations(range(len(UNKNOWNS)), 2)
        return [(UNKNOWNS[i], UNKNOWNS[j]) for i, j in pairs if abs(correlation[i, j]) > _ALIKE]


class PieceModel:
    """The marks' stations as a function of the five errors and the bars' radius."""

    def __init__(self, piece: Job) -> None:
        self.marks = marks_of(piece)
        self._landings, self._corners = Landings(piece), len(piece.manifest.route)
        self._piece = piece

    @cached_property
    def bending_mm(self) -> Floats:
        """How far the piece's own deflection moves each corner. The errors hardly change it."""
        frame = dry_run(self._piece).frame
        return frame.landing_mm if frame else np.zeros(self._corners)

    def stations(self, errors: Floats) -> Floats:
        angle, carriage, radius, play, backlash, bar = errors.tolist()
        x = self._landings.stations(Offsets(angle, carriage, radius, backlash), play, bar)
        if not len(x) == len(self.bending_mm) == self._corners:
            raise WinderError("the test piece's program has been changed. Prepare it again.")
        return (x + self.bending_mm)[[mark.corner for mark in self.marks]]

    def slopes(self, errors: Floats) -> Floats:
        """(marks, 6)"""
        here = self.stations(errors)
        nudged = [self.stations(errors + step) for step in _NUDGE * np.eye(len(errors))]
        return np.asarray((np.array(nudged) - here).T / _NUDGE)


def errors_of(machine: Machine) -> Floats:
    """As the profile has them, in the order of UNKNOWNS."""
    paths = (unknown.key.split(".") for unknown in UNKNOWNS)
    return np.array([getattr(getattr(machine, table), key) for table, key in paths])


def fit_errors(model: PieceModel, stations: Mapping[str, float], machine: Machine) -> Fit:
    """`stations` are by the marks' names. Raises Contradiction if no rig could have laid them."""
    names = [mark.name for mark in model.marks if mark.name in stations]
    used = [mark.name in stations for mark in model.marks]
    read = np.array([stations[name] for name in names])
    low = np.array([*(unknown.low for unknown in UNKNOWNS), -1.0])
    high = np.array([*(unknown.high for unknown in UNKNOWNS), 1.0])
    prior = np.clip(np.append(errors_of(machine), 0.0), low, high)
    spread = np.append(np.full(len(UNKNOWNS), _PRIOR_SPREAD), _BAR_SPREAD_MM)
    belief = np.diag(_LEAST_SCATTER_MM / spread)

    errors = prior
    for round_ in range(_MOST_ROUNDS):
        if round_ < 2:  # the model is so nearly linear that its slopes have settled by then
            slopes = model.slopes(errors)[used]
        off = read - model.stations(errors)[used]
        wanted = np.append(off, belief @ (prior - errors))
        bounds = (low - errors, high - errors)
        step = lsq_linear(np.vstack([slopes, belief]), wanted, bounds, method="bvls").x
        errors, off = np.clip(errors + step, low, high), off - slopes @ step
        if round_ and np.abs(step).max() < 0.02:
            break

    spare = len(read) - len(UNKNOWNS)
    _check_agreement(names, off, slopes, belief, spare)
    _check_range(errors)
    scatter = float(np.sqrt(off @ off / spare))
    information = slopes.T @ slopes / max(scatter, _LEAST_SCATTER_MM) ** 2 + np.diag(spread**-2.0)
    return Fit(errors[:-1], np.linalg.inv(information)[:-1, :-1], scatter)


def _check_agreement(
    names: list[str], off: Floats, slopes: Floats, belief: Floats, spare: int
) -> None:
    squares = float(off @ off)
    if squares <= READING_MM**2 * chdtri(spare, _FALSE_ALARMS):
        return
    # How far each reading is from what the others alone would make of it.
    influence = np.diag(slopes @ np.linalg.solve(slopes.T @ slopes + belief**2, slopes.T))
    apart = off / np.maximum(1 - influence, 1e-6)
    worst = int((off * apart).argmax())
    if squares - off[worst] * apart[worst] <= READING_MM**2 * chdtri(spare - 1, _FALSE_ALARMS):
        raise Contradiction(
            f"the corners' readings contradict each other: {names[worst]} lies "
            f"{abs(apart[worst]):.1f} mm {'right' if apart[worst] > 0 else 'left'} of where the "
            "others put it. Measure it again; if its band has slipped, leave it out."
        )
    raise Contradiction(
        "the corners' readings contradict each other: the best fit misses them by up to "
        f"{np.abs(off).max():.1f} mm, most at {names[int(np.abs(off).argmax())]}. Check that each "
        "is on the bar named and from the bars' left ends, that no band has slid, and that the "
        "carriage and the mandrel move as far as they are told. If a zero is plainly off, set it "
        "and wind the piece again."
    )


def _check_range(errors: Floats) -> None:
    for unknown, value in zip(UNKNOWNS, errors.tolist(), strict=False):
        if abs(value) >= unknown.high - 1e-6:
            raise Contradiction(
                f"the readings put {unknown.name} at {value:g}{unknown.unit} or beyond, which is "
                "more than the test piece can measure. Put it right on the rig, and wind the "
                "piece again."
            )
