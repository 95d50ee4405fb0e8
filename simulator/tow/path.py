"""The eye's path round the mandrel, and what the operator does to the tow on the way.

A moment is a fractional row of the poses: 2.5 is halfway through the move from row 2 to row 3.
"""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from simulator.rig import Offsets
from simulator.tow.arrays import Floats, Ints

STEP_DEG = 3.0
STEP_MM = 10.0
_MOST_STEPS_OF_TRAVEL = 1000  # a move that needs more is longer than any rig


@dataclass(frozen=True)
class Anchor:
    """The tow is tied to a bar while the machine stands at this row of the poses."""

    pose: int
    bar: str
    x: float


@dataclass(frozen=True)
class Cut:
    """The tow is cut, or breaks, at this row of the poses."""

    pose: int


Event = Anchor | Cut


@dataclass(frozen=True, eq=False)
class Steps:
    """The path in steps so short that the tow's geometry is nearly linear within each."""

    table: Floats  # rows of moment, carriage mm, mandrel radians and eye radius mm
    of_pose: Ints  # the column of each pose that was followed

    @property
    def moment(self) -> Floats:
        return np.asarray(self.table[0])

    def at(self, moments: Floats) -> Floats:
        """Rows of carriage, mandrel and eye radius, with a column for each moment."""
        return np.array([np.interp(moments, self.moment, row) for row in self.table[1:]])


def divide_path(poses: Floats, most_steps: int) -> Steps:
    """Divide the moves between poses (carriage mm, mandrel degrees, eye radius mm).

    The path ends before the move that would take the added steps past `most_steps`.
    """
    change = np.abs(np.diff(poses, axis=0))
    travel = np.minimum(np.maximum(change[:, 0], change[:, 2]) / STEP_MM, _MOST_STEPS_OF_TRAVEL)
    counts = np.clip(np.ceil(np.maximum(change[:, 1] / STEP_DEG, travel)), 1, most_steps + 2)
    followed = int(np.cumsum(counts - 1).searchsorted(most_steps, side="right"))
    of_pose = np.append(0, np.cumsum(counts[:followed])).astype(np.int64)
    columns = np.arange(of_pose[-1] + 1)
    table = np.empty((4, len(columns)))
    for row, values in enumerate([np.arange(len(poses)), *poses.T]):
        table[row] = np.interp(columns, of_pose, values[: followed + 1])
    np.radians(table[2], out=table[2])
    return Steps(table, of_pose)


def with_offsets(steps: Steps, offsets: Offsets) -> Steps:
    """The path that a rig with these errors really takes."""
    if offsets == Offsets():
        return steps
    table, of_pose = steps.table.copy(), steps.of_pose
    if offsets.backlash_mm:
        motor, half = steps.table[1], offsets.backlash_mm / 2
        table[1] = trailing(motor, offsets.backlash_mm)
        # The eye waits while the slack is taken up, so such a step is cut where it sets off.
        stroke = np.diff(motor)
        slack = table[1, :-1] + np.sign(stroke) * half - motor[:-1]
        share = slack / np.where(stroke == 0, np.inf, stroke)
        cut = np.flatnonzero((share > 1e-6) & (share < 1 - 1e-6))
        columns = table[:, cut] + (table[:, cut + 1] - table[:, cut]) * share[cut]
        columns[1] = table[1, cut]
        table, of_pose = (
            np.insert(table, cut + 1, columns, axis=1),
            of_pose + cut.searchsorted(of_pose),
        )
    table[1] += offsets.carriage_mm
    table[2] += np.radians(offsets.mandrel_deg)
    table[3] += offsets.eye_radius_mm
    return Steps(table, of_pose)


def trailing(motor_mm: Floats, backlash_mm: float) -> Floats:
    """Where a carriage with backlash is, as its motor goes through these stations."""
    if not backlash_mm:
        return motor_mm
    half = backlash_mm / 2
    stations = accumulate(motor_mm.tolist(), lambda x, to: min(max(x, to - half), to + half))
    return np.fromiter(stations, float, len(motor_mm))
