"""The few pairs of speeds, or states, with which the axes may pass a touchdown.

Shapes: p counts the poses, and s the states.
"""

from typing import NamedTuple

import numpy as np

from winder.arrays import Bools, Floats, Ints
from winder.design.machine import Machine
from winder.planning.touchdowns import Leeway, Poses

_TRAIT_DECIMALS = 3  # poses that agree this far share their moves


class _State(NamedTuple):
    mandrel_share: float  # of its top speed
    # Between close touchdowns the low speeds must be lower still, so that the mandrel can all but
    # stop for the carriage: at most this multiple of the pose's nimble speed.
    nimble_factor: float
    carriage_sign: float  # as fast as its play allows, back or forward; zero to drift on


_MOVING = [
    _State(share, factor, sign)
    for share, factor in [
        (1.0, np.inf),
        (0.9, np.inf),
        (0.78, np.inf),
        (0.64, 1.4),
        (0.48, 1.0),
        (0.3, 0.7),
        (0.12, 0.38),
    ]
    for sign in (0.0, -1.0, 1.0)
]
# The last state, rest, is for the ends of a tow and for where nothing else is possible.
_STATES = [*_MOVING, _State(mandrel_share=0.0, nimble_factor=1.0, carriage_sign=0.0)]
REST = len(_MOVING)
# (s,): drifting on wins a near tie, and rest is the last resort.
PENALTY_S = np.array([*(0.003 * abs(state.carriage_sign) for state in _MOVING), 60.0])


class Traits(NamedTuple):
    """All that decides the states of each pose."""

    rough: Leeway
    built_up: Leeway
    drift_mm_per_deg: Floats  # (p,) at which the carriage would pass without a pause
    nimble_speed: Floats  # (p,) of the mandrel: sqrt(acceleration x the shorter turn beside it)
    carriage_still: Bools  # (p,)
    at_rest: Bools  # (p,)

    @classmethod
    def of(cls, poses: Poses, carriage_still: Bools, machine: Machine) -> "Traits":
        """`carriage_still` (p,) marks the poses where the carriage must stand."""
        run, turn = np.diff(poses.carriage_mm), np.diff(poses.angle_deg)
        shorter_turn = np.minimum(np.r_[turn, np.inf], np.r_[np.inf, turn]).clip(min=1e-3)
        mandrel = machine.mandrel
        nimble = np.minimum(np.sqrt(mandrel.acceleration * shorter_turn), mandrel.max_speed / 2)
        return cls(
            rough=poses.rough.rounded(_TRAIT_DECIMALS),
            built_up=poses.built_up.rounded(_TRAIT_DECIMALS),
            drift_mm_per_deg=(_drift(run, turn) * ~carriage_still).round(_TRAIT_DECIMALS),
            nimble_speed=nimble.round(_TRAIT_DECIMALS),
            carriage_still=carriage_still,
            at_rest=poses.at_rest,
        )

    def fingerprints(self) -> Floats:
        """(p, k): rows that are equal for poses with the same traits."""
        rough, built_up, *others = self
        return np.column_stack([*rough, *built_up, *others])


class Speeds(NamedTuple):
    """How the axes pass touchdowns. The arrays have one shape."""

    mandrel_speed: Floats
    carriage_speed: Floats
    steady_s: Floats  # how long the speeds stay as they are, on either side of the touchdown

    def pick(self, *index: Ints | slice | None) -> "Speeds":
        """Every array at this numpy index."""
        return Speeds(*(part[index] for part in self))

    def astype(self, dtype: str) -> "Speeds":
        return Speeds(*(part.astype(dtype) for part in self))


def state_speeds(traits: Traits, machine: Machine, shortest_segment_s: float) -> Speeds:
    """(p, s): for each pose and state, speeds that keep the carriage within both its leeways."""
    shares = np.array([state.mandrel_share for state in _STATES])
    factors = np.array([state.nimble_factor for state in _STATES])
    signs = np.array([state.carriage_sign for state in _STATES])
    mandrel_speed = np.minimum(
        shares * machine.mandrel.max_speed, factors * traits.nimble_speed[:, None]
    )
    turning = mandrel_speed > 0
    acceleration = machine.carriage.acceleration

    def window_s(leeway: Leeway) -> Floats:
        return np.asarray(leeway.window_deg[:, None] / np.maximum(mandrel_speed, 1e-9) * turning)

    def least_steady_s(leeway: Leeway) -> Floats:
        # At most half of the play goes on speeding up, and the rest on drifting.
        window, free_s = window_s(leeway), np.sqrt(leeway.play_mm[:, None] / acceleration)
        # A segment too long to follow the curve within the window must be steady all through.
        whole_s = np.maximum(window, 1.01 * shortest_segment_s) * turning
        return np.where(free_s > shortest_segment_s, np.maximum(window - free_s, 0), whole_s)

    steady_s = np.maximum(least_steady_s(traits.rough), least_steady_s(traits.built_up))

    def fastest_drift(leeway: Leeway) -> Floats:
        window = window_s(leeway)
        spare_mm = leeway.play_mm[:, None] - acceleration * (window - steady_s).clip(0) ** 2 / 2
        return np.asarray(spare_mm / np.maximum(window, 1e-9))

    fastest = np.minimum(fastest_drift(traits.rough), fastest_drift(traits.built_up))
    may_move = turning & ~traits.carriage_still[:, None]
    fastest = np.minimum(fastest * may_move, machine.carriage.max_speed)
    onward = np.clip(traits.drift_mm_per_deg[:, None] * mandrel_speed, -fastest, fastest)
    return Speeds(mandrel_speed, np.where(signs, signs * fastest, onward), steady_s)


def _drift(run_mm: Floats, turn_deg: Floats) -> Floats:
    """(p,) from two of (p - 1,): the harmonic mean of the slopes, or zero where they oppose."""
    slope = np.r_[0.0, run_mm / np.maximum(turn_deg, 1e-3), 0.0]
    before, after = slope[:-1], slope[1:]
    onward = before * after > 0
    return np.where(onward, 2 * before * after / np.where(onward, before + after, 1), 0.0)
