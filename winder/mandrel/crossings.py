"""The tow that passes through a spacer's thickness: laid legs, and the free span on its way."""

import numpy as np

from winder.mandrel.parts import Spacer
from winder.mandrel.paths import Runs


def within(runs: Runs, spacer: Spacer, tow_width_mm: float) -> Runs:
    """The parts of `runs` that have any of their width between the spacer's faces."""
    widest = spacer.thickness / 2 + 2 * tow_width_mm
    first, last = runs.start[:, 0] - spacer.x, runs.end[:, 0] - spacer.x
    near = (np.minimum(first, last) <= widest) & (np.maximum(first, last) >= -widest)
    start, step, offset = runs.start[near], runs.end[near] - runs.start[near], first[near]

    # A slanting band is wider along x than across itself.
    length = np.maximum(np.linalg.norm(step, axis=1), 1e-9)
    sine = np.maximum(np.linalg.norm(step[:, 1:], axis=1) / length, 0.25)
    reach = spacer.thickness / 2 + tow_width_mm / 2 / sine
    run = np.where(np.abs(step[:, 0]) < 1e-9, 1e-9, step[:, 0])
    faces = np.sort(np.column_stack([-reach - offset, reach - offset]) / run[:, None], axis=1)
    crossing = (faces[:, 0] <= 1) & (faces[:, 1] >= 0)
    enter, leave = np.clip(faces[crossing], 0, 1).T[:, :, None]
    start, step = start[crossing], step[crossing]
    return Runs(start + enter * step, start + leave * step, runs.outward[near][crossing])
