"""Judge a mandrel from its planned corners, with no program: the dry run's own model and limits."""

from collections.abc import Callable

import numpy as np

from simulator.frame.banded import by_blocks
from simulator.frame.parts import Duty, Frame, Passes, Rod
from simulator.frame.results import FrameRun
from simulator.frame.winding import Winding

MANY_PASSES = 8000  # beyond this, only some layers are solved, and peak forces may be missed
_LAYERS_SOLVED_AS_ONE = 12


def judge(
    frame: Frame, passes: Passes, duty: Duty, fails: Callable[[FrameRun], bool] | None = None
) -> FrameRun:
    """All that the dry run finds but contact and clearance.

    Laying the legs is most of the work, and only adds to the figures. So it is skipped if the bare
    mandrel has a fault, or if the caller's own test `fails` it.
    """
    winding = Winding(frame, passes, duty, by_blocks)
    winding.pull()
    bare = winding.result()
    if bare.faults or (fails and fails(bare)):
        return bare
    winding.lay(_LAYERS_SOLVED_AS_ONE if len(passes.x) > MANY_PASSES else 1)
    return winding.result()


def bow_force_n(rod: Rod) -> float:
    """The tendon's force that leaves least of the bar's bending moment to its seats."""
    line = np.asarray(rod.centreline, dtype=float)
    tape = np.r_[0.0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1))]
    along = np.linspace(0.0, tape[-1], 101)
    points = np.column_stack([np.interp(along, tape, column) for column in line.T]) - line[0]
    chord = points[-1] / np.linalg.norm(points[-1])
    rise = points - np.outer(points @ chord, chord)
    rise_squared = (rise**2).sum() * along[1]
    slope_squared = (np.diff(rise, axis=0) ** 2).sum() / along[1]
    bending = rod.modulus * np.pi * rod.diameter**4 / 64
    return float(bending * slope_squared / rise_squared) if rise_squared > 1e-6 else 0.0
