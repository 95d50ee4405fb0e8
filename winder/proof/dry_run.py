"""Prove a job in simulation, from its mandrel, machine and program. Its route is never read."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from simulator.frame.proof import UnsolvableError
from simulator.tow import results
from simulator.tow.path import Event
from simulator.tow.proof import prove
from simulator.tow.results import Finding, Tally
from simulator.tow.winding import count_layers
from winder.errors import InputError
from winder.job.records import Job, Manifest
from winder.mandrel.assembly import MUST_TURN
from winder.proof.mandrel import frame_proof, unsound
from winder.proof.result import DryRun
from winder.proof.target import target_of
from winder.proof.tube import judge_tube

MAX_ANGLE_ERROR_DEG = 30.0
MAX_BAR_ERROR_MM = 10.0
MAX_CARRIAGE_ERROR_MM = 50.0

NOT_PROVED = (
    "The mandrel is not proved: this job is of format 1, so it is taken as rigid. A real one may "
    "sag, twist or spring out of shape. To prove it, plan the design again into a new folder."
)
_FRAME_OMISSIONS = (
    "The mandrel is taken to be built true, with no play in its seats, keys or bearings, and the "
    "rig's bed to be rigid. Creep, vibration and the resin's weight are left out.",
    "Its stiffnesses and strengths are assumed, and no model here has been compared with a "
    "physical rig: check the sag with a tape before mixing resin.",
)


def dry_run(
    job: Job,
    angle_error_deg: float = 0.0,
    bar_error_mm: float = 0.0,
    carriage_error_mm: float = 0.0,
) -> DryRun:
    """Wind the job's program with the tow model, on the mandrel as the frame model bends it.

    An error of the mandrel's zero, of the bars' radii or of the carriage's zero is tried both
    ways, and counts in the verdict. A bad program gives findings, never an exception.
    """
    for name, value, most, unit in (
        ("angle error", angle_error_deg, MAX_ANGLE_ERROR_DEG, "degrees"),
        ("bar error", bar_error_mm, MAX_BAR_ERROR_MM, "mm"),
        ("carriage error", carriage_error_mm, MAX_CARRIAGE_ERROR_MM, "mm"),
    ):
        if not abs(value) <= most:
            raise InputError(f"the {name} of {value:g} will not do", f"Give up to {most:g} {unit}.")
    manifest = job.manifest
    given = target_of(manifest), manifest.machine.rig, job.program, manifest.eye.radius
    wind = partial(prove, *given, angle_error_deg, bar_error_mm, carriage_error_mm)
    if manifest.predates_mandrel or not (manifest.mandrel or manifest.helix):
        return _verdict(wind(), [], [NOT_PROVED])
    if manifest.helix:
        findings, sentence = judge_tube(manifest, manifest.helix)
        return _verdict(wind(), findings, [sentence])
    return _on_its_mandrel(manifest, wind)


def _on_its_mandrel(manifest: Manifest, wind: Callable[..., results.DryRun]) -> DryRun:
    if manifest.mandrel is None:
        raise unsound("mandrel", "it is missing")
    proof = frame_proof(manifest, manifest.mandrel)
    try:
        tow = wind(deflection=proof.deflection)
        run, findings, clearance_mm = proof.finish(tow)
    except UnsolvableError as error:
        problem = "its sizes and stiffnesses are too far out of range to be solved"
        raise unsound("mandrel", problem) from error
    verdict = _verdict(tow, findings, (*[MUST_TURN] * run.must_turn, *_FRAME_OMISSIONS))
    return replace(verdict, frame=run, eye_clearance_mm=clearance_mm)


def _verdict(tow: results.DryRun, findings: list[Finding], omissions: Sequence[str]) -> DryRun:
    in_order = sorted([*findings, *tow.findings], key=lambda finding: finding.seconds)
    return replace(
        DryRun(**vars(tow)), findings=tuple(in_order), omissions=(*omissions, *tow.omissions)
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
