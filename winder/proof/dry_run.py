"""Prove a job in simulation, from its bars, machine and program. Its route is never read.

The results' types are in `simulator.tow.results`.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from simulator.tow.bars import Bar, Sleeve
from simulator.tow.path import Event
from simulator.tow.proof import prove
from simulator.tow.results import DryRun, Tally
from simulator.tow.target import Extra, Link, Place, Target, Tie
from simulator.tow.winding import count_layers
from winder.errors import InputError
from winder.job.records import Job, Manifest
from winder.mandrel.parts import Corner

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
    return prove(_target(manifest), rig, job.program, eye_radius_mm, angle_error_deg, bar_error_mm)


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
    return count_layers(_target(job.manifest), full, events)


def _target(manifest: Manifest) -> Target:
    tow = manifest.design.winding.tow
    return Target(
        bars=[
            Bar(
                bar.id,
                bar.diameter / 2,
                bar.centreline,
                [Sleeve(sleeve.x, sleeve.length, sleeve.radius) for sleeve in bar.sleeves],
            )
            for bar in manifest.bars
        ],
        links=[
            Link(link.id, link.layers, _places(link.corners), link.closed)
            for link in manifest.links
        ],
        extras=[Extra(extra.kind, _places(extra.corners)) for extra in manifest.extras],
        ties=[Tie(Place(tie.bar, tie.x), tie.side) for tie in manifest.ties],
        layer_thickness_mm=tow.layer_thickness_mm,
        tow_width_mm=tow.width,
    )


def _places(corners: Sequence[Corner]) -> list[Place]:
    return [Place(corner.bar, round(corner.x, 2)) for corner in corners]
