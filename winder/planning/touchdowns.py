"""The poses that the motion must pass through, and how steady the carriage must be at each.

Shapes: p counts the poses.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simulator.tow.build_up import heap_mm
from winder.arrays import Bools, Floats, Ints
from winder.geometry.legs import tangent_legs
from winder.planning.circuit import Step
from winder.planning.route import Tow
from winder.planning.setup import Setup
from winder.planning.span import Corners, Landings, land

ROUGH_RIG_ERROR_MM = 0.85  # allowed at the machine's tolerances
# Earlier layers move a landing. A small error is left alone; the aim splits a larger one between
# bare and built-up bars, but leaves no more than a limit on the built-up ones.
IGNORED_BUILD_UP_ERROR_MM = 1.2
MOST_BUILD_UP_ERROR_MM = 1.6
BUILT_UP_LIMIT_MM = 1.9  # with what the carriage's movement adds
LEAST_PLAY_MM = 0.15
LEAST_WINDOW_DEG = 0.5
_NUDGE_MM = 0.01


class Leeway(NamedTuple):
    """How steady the carriage must be round each touchdown, for one cause of error."""

    window_deg: Floats  # (p,) the touchdown may really come this much earlier or later
    play_mm: Floats  # (p,) how far the carriage may move within that window

    def rounded(self, decimals: int) -> "Leeway":
        return Leeway(self.window_deg.round(decimals), self.play_mm.round(decimals))


@dataclass(frozen=True, eq=False)
class Poses:
    """For each tow: its anchoring pose, a touchdown per step, and the pose where it is cut."""

    steps: tuple[Step, ...]  # (p,) the contact that the span leaves from this pose on
    bar: Ints  # (p,)
    x: Floats  # (p,)
    carriage_mm: Floats  # (p,)
    angle_deg: Floats  # (p,) ever growing
    rough: Leeway  # for a rig at its tolerances
    built_up: Leeway  # for earlier layers
    error_mm: Floats  # (p,) that the aim leaves, on bare or on built-up bars
    highest_heap_mm: float
    is_anchor: Bools  # (p,)
    is_cut: Bools  # (p,)

    @property
    def at_rest(self) -> Bools:
        """(p,)"""
        return self.is_anchor | self.is_cut

    @property
    def widest_window_deg(self) -> Floats:
        """(p,)"""
        return np.maximum(self.rough.window_deg, self.built_up.window_deg)


class _Sensitivity(NamedTuple):
    """How far each landing moves along its bar."""

    per_carriage_mm: Floats  # (p,)
    per_corner_mm: Floats  # (p,) of the corner before it


class _Aim(NamedTuple):
    shift_mm: Floats  # (p,) of the carriage
    bare_error_mm: Floats  # (p,) left on bare bars
    built_error_mm: Floats  # (p,) left on built-up bars


def plan_poses(setup: Setup, tows: Sequence[Tow]) -> Poses:
    # The legs from `before` and to `after` are never laid: they bound the two rests.
    starts, ends, steps = [], [], []
    for tow in tows:
        contacts = [step.contact for step in tow.steps]
        starts += [tow.before, *contacts]
        ends += [*contacts, tow.after]
        steps += [*tow.steps, tow.steps[-1]]
    start = Corners.of((contact.bar, contact.x) for contact in starts)
    end = Corners.of((contact.bar, contact.x) for contact in ends)
    is_anchor = np.array([step.kind == "anchor" for step in steps])
    is_cut = np.roll(is_anchor, -1)
    at_rest = is_anchor | is_cut
    bar, x = np.where(is_cut, start.bar, end.bar), np.where(is_cut, start.x, end.x)

    bare = land(tangent_legs(setup.rings, start, end), setup.eye_radius_mm)
    heap = _heaps(setup, steps, is_cut)
    thicker = tangent_legs(setup.rings, start, end, (np.roll(heap, 1), heap))
    built = land(thicker, setup.eye_radius_mm)
    sensitivity = _sensitivity(setup, start, end, bare)
    own_drift = sensitivity.per_carriage_mm * (bare.carriage_mm - built.carriage_mm)
    aim = _aim(
        shares=sensitivity.per_carriage_mm,
        kept_shares=np.where(at_rest, 0, sensitivity.per_corner_mm),
        own_drifts=np.where(at_rest, 0, own_drift),
        room=_room_mm(bar, x),
    )
    rough, built_up = _leeways(setup, bare, built, sensitivity, aim)

    angle = bare.angle_deg.copy()
    turn = np.diff(angle) % 360
    angle[is_anchor] += turn[is_anchor[:-1]] / 2
    angle[is_cut] -= turn[is_cut[1:]] / 2
    angle = np.cumsum(np.diff(angle, prepend=0) % 360)
    carriage = np.where(at_rest, x, bare.carriage_mm + aim.shift_mm)
    return Poses(
        steps=tuple(steps),
        bar=bar,
        x=x,
        carriage_mm=on_steps(carriage, setup.machine.carriage.steps_per_mm),
        angle_deg=on_steps(angle, setup.machine.mandrel.steps_per_degree),
        rough=rough,
        built_up=built_up,
        error_mm=np.maximum(aim.bare_error_mm, aim.built_error_mm),
        highest_heap_mm=float(heap.max()),
        is_anchor=is_anchor,
        is_cut=is_cut,
    )


def on_steps(positions: Floats, steps_per_unit: float) -> Floats:
    """Firmware rounds to motor steps, which bends a short move unless it is planned on them."""
    return np.rint(positions * steps_per_unit) / steps_per_unit


def _leeways(
    setup: Setup, bare: Landings, built: Landings, sensitivity: _Sensitivity, aim: _Aim
) -> tuple[Leeway, Leeway]:
    """For a rough rig, and for earlier layers."""
    tolerances = setup.machine.tolerances
    rough_window = tolerances.angle + np.degrees(tolerances.bar / bare.beyond_axis_mm)
    rough_play = ROUGH_RIG_ERROR_MM - tolerances.bar * bare.drift_per_mm - aim.bare_error_mm
    # Coarse steps, so that a link's layers share their moves.
    built_window = np.ceil(np.abs((built.angle_deg - bare.angle_deg + 180) % 360 - 180) - 0.01)
    spare_mm = BUILT_UP_LIMIT_MM - aim.built_error_mm
    built_play = np.floor(2 * spare_mm / np.maximum(sensitivity.per_carriage_mm, 0.5)) / 2
    adds_nothing = (built_window <= rough_window) & (built_play >= rough_play)
    built_window = np.where(adds_nothing, rough_window, built_window)
    built_play = np.where(adds_nothing, rough_play, built_play)

    def leeway(window_deg: Floats, play_mm: Floats) -> Leeway:
        return Leeway(window_deg.clip(LEAST_WINDOW_DEG), play_mm.clip(LEAST_PLAY_MM).round(1))

    return leeway(rough_window, rough_play), leeway(built_window, built_play)


def _heaps(setup: Setup, steps: Sequence[Step], is_cut: Bools) -> Floats:
    """(p,): the thickness of earlier tow under each step."""
    seen: Counter[tuple[int, float]] = Counter()
    earlier = []
    for step, cut in zip(steps, is_cut.tolist(), strict=True):
        place = step.contact.bar, step.contact.x
        earlier.append(seen[place])
        seen[place] += not cut
    tow = setup.mandrel.cage.design.winding.tow
    return np.asarray(heap_mm(np.array(earlier), tow.layer_thickness_mm, tow.width), dtype=float)


def _room_mm(bar: Ints, x: Floats) -> Floats:
    """(p,): the distance from each contact to the nearest other on its bar."""
    places, index = np.unique(bar * 1e6 + x, return_inverse=True)
    gaps = np.diff(places, prepend=-np.inf, append=np.inf)
    return np.asarray(np.minimum(gaps[:-1], gaps[1:])[index])


def _sensitivity(setup: Setup, start: Corners, end: Corners, bare: Landings) -> _Sensitivity:
    """Between level bars, `share` and the rest of 1. A bar that slopes away makes them larger."""

    def carriage_per_mm(at_start: float, at_end: float) -> Floats:
        nudged = Corners(start.bar, start.x + at_start), Corners(end.bar, end.x + at_end)
        landings = land(tangent_legs(setup.rings, *nudged), setup.eye_radius_mm)
        return (landings.carriage_mm - bare.carriage_mm) / _NUDGE_MM

    # The bounds only guard against a nudge over a sleeve's edge.
    share = bare.share / np.clip(bare.share * carriage_per_mm(0, _NUDGE_MM), 0.25, 4)
    return _Sensitivity(share, np.clip(-share * carriage_per_mm(_NUDGE_MM, 0), -2, 2))


def _aim(shares: Floats, kept_shares: Floats, own_drifts: Floats, room: Floats) -> _Aim:
    """Shift each touchdown in turn, as it inherits the error of the one before. All are (p,)."""
    rows = np.column_stack([shares, kept_shares, own_drifts, room]).tolist()
    ignored, most = IGNORED_BUILD_UP_ERROR_MM, MOST_BUILD_UP_ERROR_MM
    results = []
    drift = error = 0.0
    for share, kept, own_drift, near in rows:
        drift, error = kept * drift + own_drift, kept * error
        # A shift towards a near neighbour could make the tow pass for a layer of that link.
        allowed = min(max(ignored, abs(drift) / 2, abs(drift) - near / 3), most)
        aim = min(max(error, -drift - allowed), -drift + allowed)
        shift = round((aim - error) / share * 4) / 4
        error += shift * share
        results.append((shift, abs(error), abs(error + drift)))
    shifts, bare_errors, built_errors = np.array(results).T
    return _Aim(shifts, bare_errors, built_errors)
