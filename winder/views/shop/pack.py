"""The files of the shop pack."""

from dataclasses import dataclass

import numpy as np

from winder.errors import InputError
from winder.job.folder import MANIFEST_NAME, PLAN_AGAIN
from winder.job.mandrel import job_mandrel
from winder.job.records import Job, Manifest
from winder.mandrel.paths import bar_lines
from winder.views.shop.dxf import fibre_dxf, spacers_dxf
from winder.views.shop.picture import cage_png
from winder.views.shop.sheet.document import job_sheet
from winder.views.shop.solids import cage_glb, cage_solids, cage_stl
from winder.views.shop.tables import bill_of_materials, link_schedule, touchdown_table

_AGREE_MM = 0.5


@dataclass(frozen=True)
class ShopPack:
    files: dict[str, bytes]  # by name
    warnings: tuple[str, ...]  # what the workshop must work round; also on the sheet


def shop_pack(job: Job) -> ShopPack:
    """Make every file of the pack, in memory."""
    manifest = job.manifest
    _check_frame(manifest)
    mandrel = job_mandrel(job)
    solids = cage_solids(manifest)
    picture = cage_png(manifest, solids)
    files = {"job-sheet.pdf": job_sheet(job, mandrel, picture)}
    if mandrel.plates:
        files["spacers.dxf"] = spacers_dxf(manifest, mandrel.plates)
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


def _check_frame(manifest: Manifest) -> None:
    """Spacers cut for a job.json that was edited by hand would not fit its bars."""
    lines, axis, beam = bar_lines(manifest.bars), manifest.axis, manifest.design.beam
    for spacer in manifest.spacers:
        seats = {seat.bar: (seat.y, seat.z) for seat in spacer.seats}
        if seats.keys() != lines.keys() or not all(
            np.allclose(seats[name], line.centre(spacer.x), atol=_AGREE_MM)
            for name, line in lines.items()
        ):
            problem = f"the seats of {spacer.id} are not where the bars are"
            raise InputError(problem, PLAN_AGAIN, file=MANIFEST_NAME, key="spacers")
    reach = max(np.hypot(*line.points[:, 1:].T).max() for line in lines.values())
    size = max(value for curve in (beam.depth, beam.width) for _, value in curve.points)
    size = max(size, beam.flange.width if beam.flange else 0)
    in_beam = manifest.helix or max(abs(axis.y), abs(axis.depth)) <= 2 * size
    if not (in_beam and reach <= axis.sweep_radius <= manifest.eye.radius):
        raise InputError("it does not fit the bars", PLAN_AGAIN, file=MANIFEST_NAME, key="axis")
