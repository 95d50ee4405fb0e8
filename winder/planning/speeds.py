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

    leeway: Leeway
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
            leeway=Leeway(*(part.round(_TRAIT_DECIMALS) for part in poses.leeway)),
            drift_mm_per_deg=(_drift(run, turn) * ~carriage_still).round(_TRAIT_DECIMALS),
            nimble_speed=nimble.round(_TRAIT_DECIMALS),
            carriage_still=carriage_still,
            at_rest=poses.at_rest,
        )

    def fingerprints(self) -> Floats:
        """(p, k): rows that are equal for poses with the same traits."""
        leeway, *others = self
        return np.column_stack([*leeway, *others])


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
    """(p, s): for each pose and state, speeds that keep the carriage within its leeway."""
    shares = np.array([state.mandrel_share for state in _STATES])
    factors = np.array([state.nimble_factor for state in _STATES])
    signs = np.array([state.carriage_sign for state in _STATES])
    mandrel_speed = np.minimum(
        shares * machine.mandrel.max_speed, factors * traits.nimble_speed[:, None]
    )
    turning = mandrel_speed > 0
    acceleration = machine.carriage.acceleration

    window_deg, play_mm, least_slope, most_slope = (part[:, None] for part in traits.leeway)
    window_s = window_deg / np.maximum(mandrel_speed, 1e-9) * turning

    # At most half of the play goes on speeding up, and the rest on drifting.
    free_s = np.sqrt(play_mm / acceleration)
    # A segment too long to follow the curve within the window must be steady all through.
    whole_s = np.maximum(window_s, 1.01 * shortest_segment_s) * turning
    steady_s = np.where(free_s > shortest_segment_s, np.maximum(window_s - free_s, 0), whole_s)

    spare_mm = play_mm - acceleration * (window_s - steady_s).clip(0) ** 2 / 2
    may_move = turning & ~traits.carriage_still[:, None]
    fastest = np.minimum(spare_mm / np.maximum(window_s, 1e-9), machine.carriage.max_speed)
    fastest *= may_move
    back = np.clip(least_slope * mandrel_speed, -fastest, fastest)
    on = np.clip(most_slope * mandrel_speed, -fastest, fastest)
    onward = np.clip(traits.drift_mm_per_deg[:, None] * mandrel_speed, back, on)
    carriage_speed = onward + np.abs(signs) * (np.where(signs > 0, on, back) - onward)
    return Speeds(mandrel_speed, carriage_speed, steady_s)


def _drift(run_mm: Floats, turn_deg: Floats) -> Floats:
    """(p,) from two of (p - 1,): the harmonic mean of the slopes, or zero where they oppose."""
    slope = np.r_[0.0, run_mm / np.maximum(turn_deg, 1e-3), 0.0]
    before, after = slope[:-1], slope[1:]
    onward = before * after > 0
    return np.where(onward, 2 * before * after / np.where(onward, before + after, 1), 0.0)
