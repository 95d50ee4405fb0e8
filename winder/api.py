"""The public API, which `winder` exports. Every signature here is a promise."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from winder.design import load
from winder.design.machine import Machine as Machine
from winder.design.machine import load_machine as load_machine
from winder.design.schema import Design as Design
from winder.job.folder import load_job as load_job
from winder.job.records import Job as Job
from winder.pipeline.save import plan_into_folder
from winder.pipeline.verdicts import plan_cage
from winder.proof.dry_run import dry_run
from winder.proof.result import DryRun as DryRun
from winder.structure.check import check_design
from winder.structure.result import CheckResult as CheckResult


def load_design(path: str | PathLike[str]) -> Design:
    """Read and check a design file."""
    return load.load_design(path)


def make_design(data: Mapping[str, Any], *, folder: str | PathLike[str] = ".") -> Design:
    """Check a design given as a design file's keys. Files that it names are under `folder`."""
    return load.design_from_data(dict(data), Path(folder) / "<design>")


def plan(design: Design, machine: Machine | None = None) -> Job:
    """Plan the design's cage, by default for the reference rig."""
    return plan_cage(design, machine or load_machine())


def plan_folder(
    design: Design, folder: str | PathLike[str], machine: Machine | None = None
) -> dict[Path, Job]:
    """Do what `winder plan` does. Gives the cage's job and each helix's, by their folders."""
    return plan_into_folder(design, machine or load_machine(), folder).jobs


def simulate(
    job: Job,
    *,
    angle_error_deg: float = 0.0,
    bar_error_mm: float = 0.0,
    carriage_error_mm: float = 0.0,
) -> DryRun:
    """Dry-run the job's program on its mandrel. The rig's errors are tried both ways."""
    return dry_run(job, angle_error_deg, bar_error_mm, carriage_error_mm)


def check(design: Design) -> CheckResult:
    """Check the beam against its loads."""
    return check_design(design)
