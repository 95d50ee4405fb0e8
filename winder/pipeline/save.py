"""Planning a design into a job folder, without harm to what the folder records."""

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
from winder.planning.plan import plan, plan_helices

# What `winder preview` and `winder export` derive from a job.
_DERIVED_SUFFIXES = {".html", ".pdf", ".dxf", ".csv", ".glb", ".stl", ".png"}


@dataclass(frozen=True)
class SavedJobs:
    jobs: dict[Path, Job]  # by folder: the cage, then each helix
    outdated: tuple[Path, ...]  # what was left beside an earlier, different plan


def plan_into_folder(design: Design, machine: Machine, folder: str | PathLike[str]) -> SavedJobs:
    """Plan the cage and its helices, then write all of them or none."""
    root = Path(folder)
    jobs = {root: plan(design, machine)} if design.links or not design.helix else {}
    jobs |= {root / f"helix-{name}": job for name, job in plan_helices(design, machine).items()}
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
