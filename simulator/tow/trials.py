"""Lay the band at each friction of the range, on a true rig and on a rough one, and judge it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from simulator.rig import Rig
from simulator.tow.arrays import Floats, Ints
from simulator.tow.inspection import Inspection
from simulator.tow.results import BandFigures
from simulator.tow.sliding import STUCK, Rest
from simulator.tow.stops import Heap, onto_stops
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
        for shift in self._shifts:
            moved = np.zeros(len(wound.contacts) + 1)
            moved[contact] = shift
            for friction in (*frictions_of(self._rig), STUCK) if self._slides else (STUCK,):
                rest = wound.slider.rest(friction, conditions.carriage_error_mm, moved[:-1])
                rest = rest.take(contact)
                if not self._slides:
                    inspection.placement(rest.x, self._error_mm(rest.x), conditions)
                elif friction == STUCK:
                    self._judge_unslid(rest, conditions)
                    continue
                else:
                    self._judge(rest, replace(conditions, friction=friction))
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

    def _judge(self, rest: Rest, conditions: Conditions) -> None:
        inspection = self._inspection
        self._slide_mm = max(self._slide_mm, _most(np.abs(rest.x - rest.landed)))
        error_mm = self._error_mm(rest.x)
        inspection.slid(rest.landed, rest.x, error_mm, conditions)
        inspection.placement(rest.x, error_mm, conditions)
        if not conditions.rough:
            onto = onto_stops(self._stops, rest.landed, rest.pitch, inspection.target.tow_width_mm)
            onto[inspection.corners.is_anchor] = -np.inf
            self._onto_mm = max(self._onto_mm, _most(onto))
            inspection.onto_stops(onto, conditions)

    def _judge_unslid(self, rest: Rest, conditions: Conditions) -> None:
        error_mm = self._error_mm(rest.x)
        self._unslid_mm = max(self._unslid_mm, _most(error_mm))
        self._inspection.unslid(rest.x, error_mm, conditions)

    def _error_mm(self, x: Floats) -> Floats:
        return np.asarray(np.nan_to_num(np.abs(x - self._inspection.labels.designed_x)))


def _most(values: Floats) -> float:
    return float(np.fmax.reduce(values, initial=0.0))
