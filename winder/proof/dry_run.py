"""Prove a job in simulation, from its bars, machine and program. Its route is never read.

The results' types are in `simulator.tow.results`.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from simulator.tow.path import Event
from simulator.tow.proof import prove
from simulator.tow.results import DryRun, Tally
from simulator.tow.winding import count_layers
from winder.errors import InputError
from winder.job.records import Job
from winder.proof.target import target_of

MAX_ANGLE_ERROR_DEG = 30.0
MAX_BAR_ERROR_MM = 10.0


def dry_run(job: Job, angle_error_deg: float = 0.0, bar_error_mm: float = 0.0) -> DryRun:
    """Wind the job's program with the tow model, on bare bars and with the layers building up.

    An error of the mandrel's zero or of the bars' radii is tried both ways, and counts in the
    verdict. A bad program gives findings, never an exception.
    """
    for name, value, most, unit in (
        ("angle error", angle_error_deg, MAX_ANGLE_ERROR_DEG, "degrees"),
        ("bar error", bar_error_mm, MAX_BAR_ERROR_MM, "mm"),
    ):
        if not abs(value) <= most:
            raise InputError(f"the {name} of {value:g} will not do", f"Give up to {most:g} {unit}.")
    manifest = job.manifest
    rig, eye_radius_mm = manifest.machine.rig, manifest.eye.radius
    return prove(
        target_of(manifest), rig, job.program, eye_radius_mm, angle_error_deg, bar_error_mm
    )


def judge_motion(job: Job, poses: ArrayLike, events: Sequence[Event]) -> Tally:
    """Count the layers that executed motion laid on the job's bars.

    `poses` has rows of (carriage mm, mandrel degrees[, eye radius mm]) in the job's frame, with
    straight motion between them; a radius that is absent or NaN is the job's. `events` are
    `simulator.tow.path.Anchor` and `Cut`, in order, each naming the row at which it happened.
    A leg that is past the placement limit counts as stray, not as a layer.
    """
    given = np.asarray(poses, dtype=float)
    full = np.full((len(given), 3), np.nan)
    full[:, : given.shape[1]] = given
    full[np.isnan(full[:, 2]), 2] = job.manifest.eye.radius
    return count_layers(target_of(job.manifest), full, events, job.manifest.machine.rig)
