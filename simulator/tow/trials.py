"""Lay the band at each friction of the range, on a true rig and on a rough one, and judge it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from simulator.rig import Rig
from simulator.tow.arrays import Floats, Ints
from simulator.tow.inspection import Inspection
from simulator.tow.results import BandFigures
from simulator.tow.sliding import STUCK, Rest
from simulator.tow.stops import Heap, onto_stops
from simulator.tow.target import ONTO_STOP_LIMIT_MM, PLACEMENT_LIMIT_MM, UNSLID_LIMIT_MM
from simulator.tow.winding import Conditions, Wound


def frictions_of(rig: Rig) -> tuple[float, ...]:
    """The usual friction, then the ends of the range."""
    return tuple(dict.fromkeys([rig.usual_friction, *rig.friction_range]))


class Trials:
    """Keeps the worst of every trial. `shifts` has a row of each corner's deflection per case."""

    def __init__(
        self, inspection: Inspection, rig: Rig, stops: list[Heap], shifts: Sequence[Floats]
    ) -> None:
        self._inspection, self._rig, self._stops, self._shifts = inspection, rig, stops, shifts
        self._slides = inspection.target.slides
        self._slide_mm = self._unslid_mm = self._onto_mm = 0.0

    def lay(self, wound: Wound, contact: Ints, conditions: Conditions) -> Floats:
        """Each corner's worst place. `contact` is its row among the wound contacts, or -1."""
        inspection = self._inspection
        designed = inspection.labels.designed_x
        if not self._slides and not conditions.carriage_error_mm:
            x = np.append(wound.contacts.x, np.nan)[contact]
            inspection.placement(x, self._error_mm(x), conditions)
            return x
        places = []
        frictions = (*frictions_of(self._rig), STUCK) if self._slides else (STUCK,)
        for shift, friction in product(self._shifts, frictions):
            moved = np.zeros(len(wound.contacts) + 1)
            moved[contact] = shift
            lay = partial(wound.slider.rest, friction, conditions.carriage_error_mm)
            rest = lay(moved[:-1]).take(contact)
            named = conditions if friction == STUCK else replace(conditions, friction=friction)
            if self._note(rest, named):
                # A fault that rigid bars have too must not be blamed on the mandrel.
                if shift.any():
                    self._judge(lay().take(contact), named)
                self._judge(rest, replace(named, deflected=bool(shift.any())))
            if not self._is_unslid(named):
                places.append(rest.x)
        worst = np.nan_to_num(np.abs(np.array(places) - designed)).argmax(axis=0)
        return np.asarray(np.array(places)[worst, np.arange(len(worst))])

    def figures(self) -> BandFigures | None:
        if not self._slides:
            return None
        headroom = [stop.height_mm - stop.under_last_mm for stop in self._stops]
        return BandFigures(
            frictions=tuple(sorted(frictions_of(self._rig))),
            eye_play_mm=self._rig.eye_play_mm,
            slide_mm=self._slide_mm,
            unslid_placement_mm=self._unslid_mm,
            onto_stop_mm=self._onto_mm,
            stop_headroom_mm=min(headroom, default=None),
        )

    def _note(self, rest: Rest, conditions: Conditions) -> bool:
        """Add it to the figures. Returns whether anything is past its limit."""
        error_mm = _most(self._error_mm(rest.x))
        if self._is_unslid(conditions):
            self._unslid_mm = max(self._unslid_mm, error_mm)
            return error_mm > UNSLID_LIMIT_MM
        onto_mm = _most(self._onto(rest, conditions))
        self._slide_mm = max(self._slide_mm, _most(np.abs(rest.x - rest.landed)))
        self._onto_mm = max(self._onto_mm, onto_mm)
        return error_mm > PLACEMENT_LIMIT_MM or onto_mm > ONTO_STOP_LIMIT_MM

    def _judge(self, rest: Rest, conditions: Conditions) -> None:
        inspection, error_mm = self._inspection, self._error_mm(rest.x)
        if self._is_unslid(conditions):
            inspection.unslid(rest.x, error_mm, conditions)
        else:
            inspection.slid(rest.landed, rest.x, error_mm, conditions)
            inspection.placement(rest.x, error_mm, conditions)
            inspection.onto_stops(self._onto(rest, conditions), conditions)

    def _is_unslid(self, conditions: Conditions) -> bool:
        return self._slides and conditions.friction is None

    def _onto(self, rest: Rest, conditions: Conditions) -> Floats:
        """On a rough rig a band may land on its stop: only where it ends is judged."""
        stops = [] if conditions.rough else self._stops
        onto = onto_stops(stops, rest.landed, rest.pitch, self._inspection.target.tow_width_mm)
        onto[self._inspection.corners.is_anchor] = -np.inf
        return onto

    def _error_mm(self, x: Floats) -> Floats:
        return np.asarray(np.nan_to_num(np.abs(x - self._inspection.labels.designed_x)))


def _most(values: Floats) -> float:
    return float(np.fmax.reduce(values, initial=0.0))
