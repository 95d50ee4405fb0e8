"""Planning a design into a job folder, without harm to what the folder records."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from winder.control.journal import prepare_replan
from winder.design.machine import Machine
from winder.design.schema import Design
from winder.errors import InputError
from winder.files import write_files
from winder.job.folder import MANIFEST_NAME, PROGRAM_NAME, job_files
from winder.job.records import Job
from winder.job.source import path_from
from winder.pipeline.verdicts import plan_cage
from winder.planning.plan import plan_helices

# What `winder preview` and `winder export` derive from a job.
_DERIVED_SUFFIXES = {".html", ".pdf", ".dxf", ".csv", ".glb", ".stl", ".png"}


@dataclass(frozen=True)
class SavedJobs:
    jobs: dict[Path, Job]  # by folder: the cage, then each helix
    outdated: tuple[Path, ...]  # what was left beside an earlier, different plan


def plan_into_folder(
    design: Design, machine: Machine, folder: str | PathLike[str], design_file: Path | None = None
) -> SavedJobs:
    """Plan the cage and its helices, then write all of them or none."""
    return save_jobs(plan_jobs(design, machine), folder, design_file)


def plan_jobs(design: Design, machine: Machine) -> dict[str, Job]:
    """By their places in the job folder: "" for the cage, then "helix-ID" for each helix."""
    jobs = {}
    if design.links or not design.helix:
        jobs[""] = plan_cage(design, machine)
    return jobs | {f"helix-{name}": job for name, job in plan_helices(design, machine).items()}


def save_jobs(
    planned: Mapping[str, Job], folder: str | PathLike[str], design_file: Path | None = None
) -> SavedJobs:
    """Write all of `plan_jobs`' jobs or none. With `design_file`, they can tell when it changes."""
    root = Path(folder)
    jobs = {root / name: _sourced(job, root / name, design_file) for name, job in planned.items()}
    outdated = [old for old in sorted(root.glob("helix-*/")) if old not in jobs]
    if root not in jobs:
        outdated += [
            root / name for name in (MANIFEST_NAME, PROGRAM_NAME) if (root / name).exists()
        ]
    contents: dict[Path, bytes] = {}
    for place, job in jobs.items():
        files = job_files(job)
        outdated += _outdated(place, files)
        prepare_replan(place, files)
        contents |= {place / name: data for name, data in files.items()}
    write_files(contents)
    return SavedJobs(jobs, tuple(outdated))


def _sourced(job: Job, folder: Path, design_file: Path | None) -> Job:
    if design_file is None or job.manifest.source is None:
        return job
    source = job.manifest.source.model_copy(update={"file": path_from(folder, design_file)})
    return Job(job.manifest.model_copy(update={"source": source}), job.program)


def _outdated(folder: Path, files: dict[str, bytes]) -> list[Path]:
    manifest = folder / MANIFEST_NAME
    try:
        if not manifest.is_file() or manifest.read_bytes() == files[MANIFEST_NAME]:
            return []
        return [path for path in sorted(folder.iterdir()) if path.suffix in _DERIVED_SUFFIXES]
    except OSError as error:
        remedy = "Choose a folder that you may read and write."
        raise InputError(
            f"cannot read the folder ({error.strerror})", remedy, file=folder
        ) from error
