"""Where the planned motion leaves each corner, on every rig that the profile allows.

This is the planner's own quick estimate. It takes each corner's error as small, and the tow as
touching the planned bars. The dry run assumes neither.

Shapes: p counts the poses, r the rigs, f the frictions and t the samples within a move. An axis of
2 is the side: left, then right.
"""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from winder.arrays import Bools, Floats, Ints
from winder.planning.allowances import ON_STOP_MM, REST_MM, UNSLID_MM
from winder.planning.capstan import Run, wrap
from winder.planning.segments import Motion
from winder.planning.setup import Setup
from winder.planning.span import Corners, Spans
from winder.planning.stopping import SIDES, Stops
from winder.planning.touchdowns import Poses, Touchdowns

# Closer together just after the touchdown, where the wrap is least.
_SAMPLE_SHARES = np.linspace(0, 1, 13)[:, None] ** 1.6
_TRUE_RIGS = 2  # bare and built up come first
_SETTLED_MM = 0.01
_MOST_ROUNDS = 60
_NOTICED_SLIDE_MM = 0.15
# A corner that slides while it is wrapped gets a stop, if it ends this far off on any rig, or goes
# this far on a true one.
_HELD_MM = 1.5
_TRUE_SLIDE_MM = 0.75
_SETTLING_ROUNDS = 3


class _Rig(NamedTuple):
    built_up: bool
    angle_deg: float
    bar_mm: float
    carriage_mm: float


class Outcome(NamedTuple):
    """How much further each way a landing could be, before it breaks each limit. All are (2, p)."""

    rest_mm: Floats
    unslid_mm: Floats
    on_stop_mm: Floats
    sliding: Bools  # it slides that way, and has no stop there

    @property
    def sides_mm(self) -> Floats:
        """(2, p)"""
        return np.minimum(np.minimum(self.rest_mm, self.unslid_mm), self.on_stop_mm)

    @property
    def room_mm(self) -> Floats:
        """(p,)"""
        return np.asarray(self.sides_mm.min(axis=0))


class Rehearsal:
    def __init__(self, setup: Setup, touchdowns: Touchdowns, poses: Poses, motion: Motion) -> None:
        self._setup, self._touchdowns = setup, touchdowns
        self._path = _real_path(setup, poses, motion)
        rigs = _rigs(setup)
        thicker = {
            (built_up, bar_mm): touchdowns.on_thicker_bars(
                setup, built_up * touchdowns.heap_mm + bar_mm
            )
            for built_up, bar_mm in {(rig.built_up, rig.bar_mm) for rig in rigs}
        }
        offsets = [thicker[rig.built_up, rig.bar_mm] for rig in rigs]
        # (r, p): how the commanded pose differs at which each rig lands a leg as drawn.
        further = np.array([offset.carriage_mm for offset in offsets])
        further -= [[rig.carriage_mm] for rig in rigs]
        later = np.array([offset.angle_deg for offset in offsets])
        later -= [[rig.angle_deg] for rig in rigs]
        self._carriage_mm = touchdowns.bare.carriage_mm + further
        self._angle_deg = touchdowns.angle_deg + later
        self._share, self._kept = touchdowns.share * ~touchdowns.at_rest, touchdowns.kept

        def through_moves(at_poses: Floats) -> Floats:
            """(..., t, p) from (..., p)"""
            at_start = at_poses[..., None, :]
            return np.asarray(at_start + _SAMPLE_SHARES * (np.roll(at_start, -1, -1) - at_start))

        angle = through_moves(touchdowns.angle_deg)
        carriage = self._carriage_at(angle)
        corners = Corners(touchdowns.bar, touchdowns.x)
        spans = Spans.to_eye(setup.rings, corners, (carriage, angle), setup.eye)
        free = Run(spans.run_per_mm, spans.heading, spans.across_mm)
        self._wraps = wrap(setup.rings, corners, touchdowns.legs, free)  # (t, p)
        aside = self._carriage_at(angle + through_moves(later)) - through_moves(further) - carriage
        neutral = self._wraps.neutral_mm + (1 - self._wraps.kept) * aside
        self._neutral_mm = neutral.astype("float32")  # (r, t, p)
        self._frictions = np.array(setup.machine.tow.friction_range)[:, None, None]
        self._stuck_mm = self._follow(self._landing_mm, np.zeros((len(rigs), len(poses.x))))
        self._rest_mm = np.zeros((len(self._frictions), *self._stuck_mm.shape))
        self._clear_mm = np.full((2, len(poses.x)), np.nan)

    def with_stops(self, stops: Stops) -> Outcome:
        touchdowns, clear_mm = self._touchdowns, stops.clear_mm
        is_corner, all_poses = touchdowns.is_corner, np.arange(len(touchdowns.x))
        # A corner that slides too far is held back, so that it does not mislead those after it.
        furthest_mm = _HELD_MM - 2 * self._setup.caution_mm
        held_mm = np.where(is_corner & ~stops.own, furthest_mm, np.inf)
        fence_mm = np.where(is_corner, clear_mm, np.inf)

        def hold(rest: Floats, landing: Floats, pose: Ints) -> Floats:
            least = np.minimum(-held_mm[0, pose], landing - 1.01 * _NOTICED_SLIDE_MM)
            most = np.maximum(held_mm[1, pose], landing + 1.01 * _NOTICED_SLIDE_MM)
            return np.asarray(np.clip(rest, least, most))

        def come_to_rest(errors: Floats, pose: Ints) -> Floats:
            landing = self._landing_mm(errors, pose)
            slid = self._slid_mm(landing, errors[..., pose - 1], pose, fence_mm[:, pose])
            return hold(slid, landing, pose) * ~touchdowns.at_rest[pose]

        changed = np.flatnonzero((clear_mm != self._clear_mm).any(axis=0))
        self._rest_mm, self._clear_mm = self._follow(come_to_rest, self._rest_mm, changed), clear_mm
        landing = self._landing_mm(self._rest_mm, all_poses)
        rest = self._rest_mm
        for _ in range(_SETTLING_ROUNDS):
            rest = hold(self._settled_mm(rest, fence_mm), landing, all_poses)

        def furthest(errors: Floats) -> Floats:
            """(2, p) from (..., p)"""
            rows = errors.reshape(-1, len(all_poses))
            return np.where(is_corner, [-rows.min(axis=0), rows.max(axis=0)], -np.inf)

        sides = SIDES[:, None, None]  # against (f, r, p)
        slid, off = sides * (rest - landing), sides * rest
        sliding = (slid > _NOTICED_SLIDE_MM) & (off >= furthest_mm)
        sliding[:, :, :_TRUE_RIGS] |= np.minimum(slid, off)[:, :, :_TRUE_RIGS] > _TRUE_SLIDE_MM
        # Deflection moves the landing, and not the stop that a corner slides to.
        fence = clear_mm[:, None, None]
        at_stop = (off >= fence - _SETTLED_MM) & (slid > 0) & (fence < REST_MM)
        movable = np.where(at_stop, sides * landing, off).max(axis=(1, 2))
        rest_mm = np.where(is_corner, REST_MM - movable, np.inf)
        spread_mm = touchdowns.spread_mm(self._setup.band_width_mm)
        return Outcome(
            rest_mm=np.where(stops.goes_home[::-1] & (rest_mm > 0), np.inf, rest_mm),
            unslid_mm=UNSLID_MM - furthest(self._stuck_mm),
            on_stop_mm=ON_STOP_MM + clear_mm - spread_mm - furthest(landing[:, :_TRUE_RIGS]),
            sliding=sliding.any(axis=(1, 2)) & is_corner & ~stops.own,
        )

    def _carriage_at(self, angle_deg: Floats) -> Floats:
        # With the poses outermost, each angle is near the one before, and is found faster.
        return np.asarray(np.interp(angle_deg.T, *self._path)).T

    def _follow(
        self, step: Callable[[Floats, Ints], Floats], errors: Floats, pose: Ints | None = None
    ) -> Floats:
        """Each corner's error (..., p) follows from the one before: update until none changes."""
        errors, count = errors.copy(), errors.shape[-1]
        pose = np.arange(count) if pose is None else pose
        for _ in range(_MOST_ROUNDS):
            if not len(pose):
                break
            updated = step(errors, pose)
            change = np.abs(updated - errors[..., pose]).reshape(-1, len(pose)).max(axis=0)
            errors[..., pose] = updated
            pose = (pose[change > _SETTLED_MM] + 1) % count
        return errors

    def _landing_mm(self, errors: Floats, pose: Ints) -> Floats:
        """(..., r, n) for n poses, from the (..., r, p) errors of all corners."""
        touchdowns, before = self._touchdowns, errors[..., pose - 1]
        angle = self._angle_deg[:, pose] + touchdowns.per_start_mm.angle_deg[pose] * before
        inherited, landing = self._kept[pose] * before, np.zeros_like(before)
        for _ in range(3):  # on a sloping bar, where the tow lands changes when it does
            carriage = self._carriage_at(angle + touchdowns.per_end_mm.angle_deg[pose] * landing)
            landing = inherited + self._share[pose] * (carriage - self._carriage_mm[:, pose])
        return landing

    def _slid_mm(self, landing: Floats, before: Floats, pose: Ints, fence_mm: Floats) -> Floats:
        """(f, r, n): where each corner is when the next one lands."""
        kept, grip_mm = self._wraps.kept[:, pose], self._wraps.grip_mm[:, pose]
        neutral_mm = self._neutral_mm[:, :, pose]
        # There is no pull at the touchdown. What the estimate finds there is its own error.
        mistake = landing - neutral_mm[:, 0] - kept[0] * before
        at = landing
        for sample, share in enumerate(_SAMPLE_SHARES[1:, 0].tolist(), start=1):
            neutral = neutral_mm[:, sample] + kept[sample] * before + (1 - share) * mistake
            at = _slide(at, neutral, self._frictions * grip_mm[sample], fence_mm)
        return at

    def _settled_mm(self, rest: Floats, fence_mm: Floats) -> Floats:
        """(f, r, p): a corner that slides pulls on the one before it, too."""
        touchdowns = self._touchdowns
        neutral_mm, grip_mm, kept = touchdowns.wrap
        neutral = neutral_mm + kept * np.roll(rest, 1, -1) + (1 - kept) * np.roll(rest, -1, -1)
        slid = _slide(rest, neutral, self._frictions * grip_mm, fence_mm)
        return np.where(touchdowns.at_rest | touchdowns.is_last, rest, slid)


def _slide(at: Floats, neutral: Floats, grip: Floats, fence_mm: Floats) -> Floats:
    """Towards `neutral` until within `grip` of it, or until a stop on either side is met."""
    pushed = np.maximum(at, np.minimum(neutral - grip, fence_mm[1]))
    return np.asarray(np.minimum(pushed, np.maximum(neutral + grip, -fence_mm[0])))


def _rigs(setup: Setup) -> list[_Rig]:
    tolerances = setup.machine.tolerances
    angles, bars, carriages = (
        sorted({-error, error}) for error in (tolerances.angle, tolerances.bar, tolerances.carriage)
    )
    return [
        *(_Rig(built_up, 0, 0, 0) for built_up in (False, True)),
        *(_Rig(False, angle, 0, 0) for angle in angles),
        *(_Rig(True, *errors) for errors in product(angles, bars, carriages)),
    ]


def _real_path(setup: Setup, poses: Poses, motion: Motion) -> tuple[Floats, Floats]:
    """The mandrel's angle and the eye's station at every point of the motion."""
    anchors = motion.done_at_pose[poses.is_anchor]
    angle = np.insert(motion.angle_deg, anchors, poses.angle_deg[poses.is_anchor])
    carriage = np.insert(motion.carriage_mm, anchors, poses.carriage_mm[poses.is_anchor])
    if half_mm := setup.machine.corrections.backlash / 2:
        real, at = [], 0.0
        for commanded in carriage.tolist():
            real.append(at := min(max(at, commanded - half_mm), commanded + half_mm))
        carriage = np.array(real)
    return angle, carriage
