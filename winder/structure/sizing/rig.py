"""Whether a sized cage can be wound, and on what."""

from dataclasses import dataclass

from winder.design.machine import Machine, load_machine
from winder.design.schema import Design
from winder.errors import InputError, WinderError
from winder.geometry.cage import Cage
from winder.job.records import Job
from winder.mandrel.axis import mount
from winder.planning.plan import plan
from winder.proof.dry_run import dry_run

SHIPPED = ("reference", "long")  # the smaller first


@dataclass(frozen=True)
class Rig:
    """What a cage asks of a rig."""

    links_mm: tuple[float, float]  # the first and last corners' stations
    sweep_radius_mm: float
    shipped: str | None  # the smallest shipped profile that is big enough


def rig_needed(cage: Cage) -> Rig:
    stations = [contact.x for link in cage.links for contact in link.contacts]
    links, sweep = (min(stations), max(stations)), mount(cage).sweep_radius_mm

    def fits(machine: Machine) -> bool:
        eye = sweep + machine.eye.clearance
        # The eye leads an inclined link by about its own radius.
        reaches = machine.carriage.min <= links[0] - eye and links[1] + eye <= machine.carriage.max
        return reaches and eye <= machine.eye.max_radius

    return Rig(links, sweep, next((name for name in SHIPPED if fits(load_machine(name))), None))


def wound(design: Design, machine: Machine, *, one_tow: bool) -> Job:
    """Its plan, which passes its dry run. Raises WinderError otherwise."""
    try:
        job = plan(design, machine)
    except InputError as error:
        # Its key may name links that are not in the user's file.
        message = f"The sized cage cannot be wound: {error.problem.rstrip('.')}. {error.remedy}"
        raise WinderError(message) from error
    if one_tow and sum(stop.kind == "anchor" for stop in job.manifest.route) > 1:
        raise WinderError("No links that carry the loads can be wound from one tow.")
    if not (run := dry_run(job)).passed:
        raise WinderError(f"The sized cage fails its dry run: {run.findings[0].message}")
    return job
