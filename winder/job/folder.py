"""The job folder: job.json and program.nc."""

import json
import os
from os import PathLike
from pathlib import Path

from winder import limits
from winder.design.table import check_format, validate
from winder.errors import InputError
from winder.files import read_bytes
from winder.job.records import JOB_FORMAT, Job, Manifest

MANIFEST_NAME = "job.json"
PROGRAM_NAME = "program.nc"
PLAN_AGAIN = "Plan the design again with `winder plan`."


def job_files(job: Job) -> dict[str, bytes]:
    """The folder's files by name. The same job gives the same bytes."""
    # Format 1 keeps the keys that it was read with, since a journal names its job by its bytes.
    manifest = job.manifest.model_dump(
        mode="json", by_alias=True, exclude_none=True, exclude_unset=job.manifest.predates_mandrel
    )
    manifest["axes"].setdefault("radial", None)
    entries = []
    for key, value in manifest.items():
        if value and isinstance(value, list):
            rows = ",\n  ".join(map(json.dumps, value))
            entries.append(f'"{key}": [\n  {rows}\n ]')
        else:
            entries.append(f'"{key}": {json.dumps(value)}')
    text = "{" + ",\n ".join(entries) + "\n}\n"
    return {MANIFEST_NAME: text.encode("ascii"), PROGRAM_NAME: job.program.encode("ascii")}


def load_job(folder: str | PathLike[str]) -> Job:
    """Read a job folder."""
    manifest = load_manifest(folder)
    program = read_bytes(Path(folder) / PROGRAM_NAME, limits.MAX_JOB_FILE_BYTES)
    return Job(manifest, program.decode("utf-8-sig", errors="replace"))


def load_manifest(folder: str | PathLike[str]) -> Manifest:
    path = Path(folder) / MANIFEST_NAME
    if not os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises for some bad paths
        remedy = "Give a folder that `winder plan DESIGN -o FOLDER` wrote."
        raise InputError(f"there is no {MANIFEST_NAME} here", remedy, file=folder)
    try:
        data = json.loads(read_bytes(path, limits.MAX_JOB_FILE_BYTES))
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}", PLAN_AGAIN, file=path) from error
    if not isinstance(data, dict):
        raise InputError("this is not a job", PLAN_AGAIN, file=path)
    check_format(data, JOB_FORMAT, path)
    try:
        return validate(Manifest, data, path)
    except InputError as error:
        raise InputError(error.problem, PLAN_AGAIN, file=path, key=error.key) from error
