"""The files of the shop pack."""

from dataclasses import dataclass, replace

import numpy as np

from simulator.tow.results import FindingKind
from winder.errors import InputError
from winder.job.folder import MANIFEST_NAME, PLAN_AGAIN, PROGRAM_NAME
from winder.job.mandrel import job_mandrel
from winder.job.records import Job, Manifest
from winder.mandrel.paths import bar_lines
from winder.proof.dry_run import NOT_PROVED, dry_run
from winder.proof.result import DryRun
from winder.text import counted
from winder.views.shop.bill import bill_of_materials
from winder.views.shop.cranks import crank_of
from winder.views.shop.dxf import cranks_dxf, fibre_dxf, spacers_dxf
from winder.views.shop.picture import cage_png
from winder.views.shop.sheet.document import job_sheet
from winder.views.shop.solids import cage_glb, cage_solids, cage_stl, mandrel_glb
from winder.views.shop.tables import link_schedule, touchdown_table

_AGREE_MM = 0.5


@dataclass(frozen=True)
class ShopPack:
    files: dict[str, bytes]  # by name
    warnings: tuple[str, ...]  # what the workshop must work round; also on the sheet


def shop_pack(job: Job) -> ShopPack:
    """Make every file of the pack, in memory."""
    manifest = job.manifest
    _check_frame(manifest)
    result = None if manifest.predates_mandrel else dry_run(job)
    doubts = _failure(result) if result else (NOT_PROVED,)
    mandrel = job_mandrel(job)
    mandrel = replace(mandrel, warnings=(*doubts, *mandrel.warnings))
    solids = cage_solids(manifest)
    picture = cage_png(manifest, solids)
    files = {"job-sheet.pdf": job_sheet(job, mandrel, picture, result)}
    if mandrel.plates:
        files["spacers.dxf"] = spacers_dxf(manifest, mandrel.plates)
    if crank := crank_of(manifest.mandrel):
        files["cranks.dxf"] = cranks_dxf(manifest, crank)
    if manifest.mandrel:
        files["mandrel.glb"] = mandrel_glb(manifest, manifest.mandrel, mandrel.plates)
    files |= {
        "link-schedule.csv": link_schedule(manifest).csv(),
        "touchdowns.csv": touchdown_table(manifest).csv(),
        "bill-of-materials.csv": bill_of_materials(manifest, mandrel).csv(),
        "cage.glb": cage_glb(solids),
        "cage.stl": cage_stl(solids),
        "fibre.dxf": fibre_dxf(manifest),
        "cage.png": picture,
    }
    return ShopPack(files, mandrel.warnings)


def _failure(result: DryRun) -> tuple[str, ...]:
    """A program that cannot be followed is bad input. Any other failure is a warning."""
    for finding in result.findings:
        if finding.kind is FindingKind.UNREADABLE:
            problem = f"line {finding.line}: {finding.problem}"
            raise InputError(problem, PLAN_AGAIN, file=PROGRAM_NAME)
    if not result.corners:
        problem = "it winds no tow, so it does not belong to this job"
        raise InputError(problem, PLAN_AGAIN, file=PROGRAM_NAME)
    return tuple(
        f"Do not build this: its dry run fails, with {counted(len(result.findings), 'finding')}. "
        f"The first: {first.message}"
        for first in result.findings[:1]
    )


def _check_frame(manifest: Manifest) -> None:
    """Spacers cut for a job.json that was edited by hand would not fit its bars."""
    lines, axis, beam = bar_lines(manifest.bars), manifest.axis, manifest.design.beam
    for spacer in manifest.spacers:
        seats = {seat.bar: (seat.y, seat.z) for seat in spacer.seats}
        passing = {name for name, line in lines.items() if line.start < spacer.x < line.end}
        if not passing <= seats.keys() or not all(
            np.allclose(centre, lines[name].centre(spacer.x), atol=_AGREE_MM)
            for name, centre in seats.items()
        ):
            problem = f"the seats of {spacer.id} are not where the bars are"
            raise InputError(problem, PLAN_AGAIN, file=MANIFEST_NAME, key="spacers")
    reach = max(np.hypot(*line.points[:, 1:].T).max() for line in lines.values())
    size = max(value for curve in (beam.depth, beam.width) for _, value in curve.points)
    size = max(size, beam.flange.width if beam.flange else 0)
    in_beam = manifest.helix or max(abs(axis.y), abs(axis.depth)) <= 2 * size
    if not (in_beam and reach <= axis.sweep_radius <= manifest.eye.radius):
        raise InputError("it does not fit the bars", PLAN_AGAIN, file=MANIFEST_NAME, key="axis")
