"""Whether a job's design file has changed since the job was planned."""

import hashlib
import json
import os
from pathlib import Path

from winder.design.load import load_design
from winder.design.schema import Design
from winder.errors import InputError
from winder.job.records import Manifest

# A path that goes further than this between a job and its design tells of the machine that it is
# on, and would not survive the two being copied together.
_MOST_STEPS = 2


def design_fingerprint(design: Design) -> str:
    """Of what the design means: comments, layout, units and file names do not count."""
    content = design.model_dump(mode="json", by_alias=True, exclude_defaults=True)
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def path_from(folder: Path, design_file: Path) -> str | None:
    """The way from a job's folder to its design file, if the two are kept together."""
    start, end = Path(os.path.realpath(folder)), Path(os.path.realpath(design_file))
    shared = next((parent for parent in (start, *start.parents) if parent in end.parents), None)
    if shared is None or shared == shared.parent:
        return None
    up, down = start.relative_to(shared).parts, end.relative_to(shared).parts
    if max(len(up), len(down) - 1) > _MOST_STEPS:
        return None
    return "/".join([".."] * len(up) + list(down))


def stale_notice(manifest: Manifest, folder: Path, within: Path | None = None) -> str | None:
    """A sentence if the design file has changed. None if it has not, or cannot be found.

    No file is read that does not lie `within` that folder.
    """
    if manifest.source is None or manifest.source.file is None:
        return None
    path = Path(os.path.normpath(Path(os.path.realpath(folder)) / manifest.source.file))
    if not os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises for some bad paths
        return None
    if within and not path.resolve().is_relative_to(within):
        return None
    try:
        # The stored design, and not its fingerprint, as a later release may add to its keys.
        now = load_design(path, within=within)
        if design_fingerprint(now) == design_fingerprint(manifest.design):
            return None
    except InputError:
        pass  # it could be read when the job was planned
    return f"The design {path.name} has changed since this job was planned: plan it again."
