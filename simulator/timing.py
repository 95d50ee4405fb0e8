"""The steps of the look-ahead planner in which firmwares differ, as most of them take them.

Arrays hold a row for each axis and a column for each of n moves, in G-code units.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from firmware_protocol.firmware import Firmware
from simulator.rig import STRAIGHT_COSINE, Rig

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


def limit_along(direction: Floats, limits: list[float]) -> Floats:
    """The largest speed or acceleration along each direction that keeps every axis in bounds."""
    load = (np.abs(direction) / np.array(limits)[:, None]).max(axis=0)
    return np.asarray(1.0 / np.maximum(load, 1e-30))


@dataclass(frozen=True)
class Bends:
    """The junctions between n moves. Each array is (n - 1,)."""

    cosine: Floats  # of the change of direction
    radius: Floats  # of the arc that stays within the junction deviation
    sideways: Floats  # the acceleration that the axes allow towards that arc's centre


def bends_between(direction: Floats, rig: Rig) -> Bends:
    """`direction` is (axes, n)."""
    before, after = direction[:, :-1], direction[:, 1:]
    cosine = (before * after).sum(axis=0)
    turn = after - before
    turn /= np.maximum(np.sqrt((turn**2).sum(axis=0)), 1e-30)
    half_sine = np.sqrt(0.5 * (1.0 + np.clip(cosine, -1.0, STRAIGHT_COSINE)))
    return Bends(
        cosine=cosine,
        radius=rig.junction_deviation * half_sine / (1.0 - half_sine),
        sideways=limit_along(turn, [drive.acceleration for drive in rig.drives[: len(turn)]]),
    )


class Timing:
    """The plain look-ahead, on moves and feeds as `firmware` reads them.

    A subclass overrides the steps that its firmware takes in its own way.
    """

    # A typical line on the wire, `G1 X1234.567 A12345.678 F2345.6`; 0 if there is no wire.
    line_bytes = 30

    def __init__(self, firmware: Firmware) -> None:
        self._firmware = firmware

    def program_feeds(self, positions: Floats, feeds: Floats, inverse_time: Flags) -> Floats:
        """A program's (n,) F words as `asked_speeds` takes them. `positions` is (n + 1, axes)."""
        if not self._firmware.inverse_time:
            return feeds
        length = np.maximum(np.linalg.norm(np.diff(positions, axis=0), axis=1), 1e-9)
        return np.where(inverse_time, feeds, feeds / length)

    def aimed_steps(self, units: Floats, per_unit: Floats) -> Floats:
        """The (axes, n + 1) steps aimed for. At large angles rounding roughens every junction."""
        if not self._firmware.counts_in_floats:
            return np.rint(units * per_unit)
        return np.rint(units.astype(np.float32) * per_unit.astype(np.float32)).astype(float)

    def moves_made(self, steps: Floats) -> Flags:
        """(n,), false for a move of no step, or one so short that it is deferred into the next."""
        least = self._firmware.least_steps
        made: Flags = np.abs(np.diff(steps)).max(axis=0, initial=0.0) >= least
        if least == 1:
            return made
        settled = 0
        for first in np.flatnonzero(~made).tolist():
            if first < settled:
                continue
            for move in range(first, len(made)):
                settled = move + 1
                made[move] = np.abs(steps[:, move + 1] - steps[:, first]).max() >= least
                if made[move]:
                    break
        return made

    def path_lengths(self, delta: Floats, rig: Rig) -> Floats:
        """The (n,) lengths of (axes, n) moves, in the firmware's own measure."""
        squares = delta**2
        if self._firmware.feed_counts(rig.axes.mandrel):
            return np.asarray(np.sqrt(squares.sum(axis=0)))
        # The mandrel's turning counts only where the other axes stand still.
        linear = np.delete(squares, 1, axis=0).sum(axis=0)
        return np.asarray(np.sqrt(np.where(linear > 0, linear, squares[1])))

    def asked_speeds(self, feeds: Floats, length: Floats, from_rest: Flags, rig: Rig) -> Floats:
        """Units a second along each move, from its F word. All are (n,)."""
        return feeds / 60.0 * (length if self._firmware.inverse_time else 1.0)

    def junction_limits(
        self, direction: Floats, length: Floats, acceleration: Floats, rig: Rig
    ) -> Floats:
        """The (n - 1,) squared speeds allowed between each move and the next."""
        bends = bends_between(direction, rig)
        return np.where(bends.cosine > STRAIGHT_COSINE, np.inf, bends.sideways * bends.radius)
