"""Stops, aim and motion together: planned, rehearsed, and mended where a corner would be off."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from winder.errors import InputError
from winder.geometry.links import Contact
from winder.planning.aim import Lessons, aim_poses
from winder.planning.motion import UnsoundTransfers, safe_motion
from winder.planning.rehearsal import Outcome, Rehearsal
from winder.planning.route import Tow, plan_route
from winder.planning.segments import Motion
from winder.planning.setup import Setup
from winder.planning.stopping import Stops
from winder.planning.touchdowns import Poses, find_touchdowns

ENOUGH_ROOM_MM = 0.25  # with less at any corner, the plan is mended
_REROUTES = 4  # after these, every transfer becomes a cut
_MENDINGS = 3
_EYE_STEPS = 3
_EYE_STEP = 1.15
_AMPLE_ROOM_MM = 1.0
_WORTH_MM = 0.03  # the gain in room for which a slower plan is taken


@dataclass(frozen=True, eq=False)
class Laying:
    setup: Setup  # with the eye's final radius
    tows: tuple[Tow, ...]
    poses: Poses
    motion: Motion
    stops: Stops
    outcome: Outcome

    @property
    def shortfall_mm(self) -> float:
        """How far the worst corner is from having enough room."""
        return max(ENOUGH_ROOM_MM - float(self.outcome.room_mm.min()), 0.0)


def plan_laying(setup: Setup, *, transfers: bool, eye_is_free: bool) -> Laying:
    """Raise InputError if the machine cannot wind the cage. What is returned may lack room."""
    best, widest = _routed(setup, transfers), setup.machine.eye.max_radius
    for _ in range(_EYE_STEPS if eye_is_free else 0):
        if not best.shortfall_mm or setup.eye_radius_mm >= widest:
            break
        # From further off, the span's direction depends less on the heap of earlier layers.
        setup = replace(setup, eye_radius_mm=min(round(_EYE_STEP * setup.eye_radius_mm), widest))
        with suppress(InputError):  # the longer lead may be too much for the machine
            wider = _routed(setup, transfers)
            if len(wider.tows) <= len(best.tows) and _is_better(wider, best):
                best = wider
                continue
        break
    return best


def _is_better(laying: Laying, than: Laying) -> bool:
    return not laying.shortfall_mm or laying.shortfall_mm < than.shortfall_mm - _WORTH_MM


def _routed(setup: Setup, transfers: bool) -> Laying:
    """Route round each transfer for which there is no safe motion."""
    banned: frozenset[tuple[Contact, ...]] = frozenset()
    attempt = 0
    while True:
        tows = plan_route(setup, transfers=transfers and attempt <= _REROUTES, banned=banned)
        try:
            return _mended(setup, tows)
        except UnsoundTransfers as unsound:
            banned |= unsound.transfers
        attempt += 1


def _mended(setup: Setup, tows: tuple[Tow, ...]) -> Laying:
    stops = Stops.for_finished_corners(setup, find_touchdowns(setup, tows))
    lessons = Lessons.none(len(stops.place))
    best = latest = _rehearsed(setup, tows, stops, lessons)
    with suppress(InputError, UnsoundTransfers):  # a mended plan may prove unwindable
        for _ in range(_MENDINGS):
            if not best.shortfall_mm:
                break
            if (latest.stops.stopped == latest.stops.foreseen).all():
                lessons = _learn(lessons, latest.outcome)
            latest = _rehearsed(setup, tows, latest.stops.for_aiming(), lessons)
            best = latest if _is_better(latest, best) else best
    return best


def _rehearsed(setup: Setup, tows: tuple[Tow, ...], stops: Stops, lessons: Lessons) -> Laying:
    """Plan the motion for these stops, and add any that it turns out to need."""
    poses = aim_poses(setup, stops.touchdowns, stops, lessons)
    motion = safe_motion(setup, poses)
    rehearsal = Rehearsal(setup, stops.touchdowns, poses, motion)
    while (outcome := rehearsal.with_stops(stops)).sliding.any():
        stops = stops.and_at(outcome.sliding)
    return Laying(setup, tows, poses, motion, stops, outcome)


def _learn(lessons: Lessons, outcome: Outcome) -> Lessons:
    """Aim a cramped corner towards its roomier side, and steady the carriage up to it."""
    cramped = outcome.room_mm < ENOUGH_ROOM_MM
    left_mm, right_mm = outcome.sides_mm.clip(max=_AMPLE_ROOM_MM)
    step_mm = ((right_mm - left_mm) / 2).clip(-_AMPLE_ROOM_MM, _AMPLE_ROOM_MM)
    steadier = cramped | np.roll(cramped, -1)
    return Lessons(lessons.bias_mm + step_mm * cramped, lessons.calm * np.where(steadier, 0.5, 1))
