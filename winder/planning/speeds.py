"""The pairs of speeds, or states, with which the axes may pass a touchdown.

Shapes: p counts the poses, and s the states.
"""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from winder.arrays import Bools, Floats, Ints
from winder.design.machine import Machine
from winder.planning.touchdowns import Poses

# The mandrel's speed as a share of its top speed. Between close touchdowns the low speeds must be
# lower still, so that it can all but stop for the carriage: at most a multiple of the pose's
# nimble speed. The last, rest, is for where nothing else is possible.
_MANDREL_LEVELS = ((1.0, np.inf), (0.75, np.inf), (0.5, 1.0), (0.3, 0.7), (0.12, 0.38))
_COARSE = np.array(
    [(*level, way) for level in _MANDREL_LEVELS for way in (0, -1, 1)] + [(0.0, 1.0, 0)]
).T
_NEARBY = np.array(list(product((0, -1, 1), repeat=2))).T  # the first is no change
_MANDREL_STEP = 0.9  # of its speed, for a step of the carriage's whole top speed
_REST_PENALTY_S = 60.0
_HASTE_PENALTY_S = 0.004  # for passing flat out, where gliding would do as well


class Speeds(NamedTuple):
    """How the axes pass touchdowns. The arrays have one shape."""

    mandrel_speed: Floats
    carriage_speed: Floats
    steady_s: Floats  # how long the speeds stay as they are, on either side of the touchdown
    penalty_s: Floats  # decides a near tie

    def pick(self, *index: Ints | slice | None) -> "Speeds":
        """Every array at this numpy index."""
        return Speeds(*(part[index] for part in self))

    def astype(self, dtype: str) -> "Speeds":
        return Speeds(*(part.astype(dtype) for part in self))


@dataclass(frozen=True, eq=False)
class States:
    """Offers states that keep the carriage within its leeway."""

    poses: Poses
    carriage_still: Bools  # (p,) where the carriage must stand
    machine: Machine
    shortest_segment_s: float

    def coarse(self) -> Speeds:
        """(p, s): from all over the range."""
        mandrel, turn = self.machine.mandrel, np.diff(self.poses.angle_deg)
        shorter_turn = np.minimum(np.r_[turn, np.inf], np.r_[np.inf, turn]).clip(min=1e-3)
        nimble = np.minimum(np.sqrt(mandrel.acceleration * shorter_turn), mandrel.max_speed / 2)
        shares, factors, ways = _COARSE
        mandrel_speed = np.minimum(shares * mandrel.max_speed, factors * nimble.round(3)[:, None])
        gliding = self.poses.leeway.gliding_slope[:, None] * mandrel_speed
        flat_out = ways * self.machine.carriage.max_speed
        return self._allowed(mandrel_speed, np.where(ways, flat_out, gliding))

    def near(self, chosen: Speeds, step: float) -> Speeds:
        """(p, s): the (p,) `chosen`, and those a `step` of the carriage's top speed from it."""
        around, along = _NEARBY * step
        mandrel_speed = chosen.mandrel_speed[:, None] * (1 + _MANDREL_STEP * around)
        carriage_speed = chosen.carriage_speed[:, None] + along * self.machine.carriage.max_speed
        return self._allowed(mandrel_speed.clip(max=self.machine.mandrel.max_speed), carriage_speed)

    def _allowed(self, mandrel_speed: Floats, carriage_speed: Floats) -> Speeds:
        """The nearest states to these (p, s) speeds."""
        carriage, moving = self.machine.carriage, ~self.poses.at_rest[:, None]
        window_deg, play_mm, least, most, gliding = (part[:, None] for part in self.poses.leeway)
        mandrel_speed = mandrel_speed * moving
        turning = mandrel_speed > 0
        window_s = window_deg / np.maximum(mandrel_speed, 1e-9) * turning

        # At most half of the play goes on speeding up, and the rest on passing.
        free_s = np.sqrt(play_mm / carriage.acceleration)
        # A segment too long to follow the curve within the window must be steady all through.
        whole_s = np.maximum(window_s, 1.01 * self.shortest_segment_s) * turning
        steady_s = np.where(free_s > self.shortest_segment_s, (window_s - free_s).clip(0), whole_s)
        spare_mm = play_mm - carriage.acceleration * (window_s - steady_s).clip(0) ** 2 / 2
        fastest = np.minimum(spare_mm / np.maximum(window_s, 1e-9), carriage.max_speed)
        fastest *= turning & ~self.carriage_still[:, None]

        undragged = carriage_speed.clip(least * mandrel_speed, most * mandrel_speed)
        carriage_speed = undragged.clip(-fastest, fastest)
        haste = np.abs(carriage_speed - gliding * mandrel_speed) / carriage.max_speed
        penalty_s = _HASTE_PENALTY_S * haste + _REST_PENALTY_S * (moving & ~turning)
        return Speeds(mandrel_speed, carriage_speed, steady_s, penalty_s)
