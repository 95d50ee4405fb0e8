"""Files dropped on the page."""

import re
from pathlib import PureWindowsPath

from winder import limits
from winder.errors import InputError
from winder.files import write_files
from winder.views.editor.papers import Jobs, free_name

FOLDER = "imports"
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_LIMITS = {
    ".toml": limits.MAX_TOML_BYTES,
    ".dxf": limits.MAX_DXF_BYTES,
    **dict.fromkeys((".ifc", ".stl", ".obj", ".glb"), limits.MAX_MESH_BYTES),
    **dict.fromkeys(TABLE_SUFFIXES, limits.MAX_TABLE_BYTES),
}
MOST_BYTES = max(_LIMITS.values())


def upload_limits() -> dict[str, int]:
    """In bytes, by suffix."""
    return dict(_LIMITS)


def store_upload(jobs: Jobs, given_name: str, content: bytes) -> str:
    """Its name in the jobs folder, where it replaces nothing."""
    name = PureWindowsPath(given_name)
    suffix = name.suffix.lower()
    if suffix not in _LIMITS:
        remedy = f"Give one of {', '.join(_LIMITS)}."
        raise InputError("this kind of file cannot be read", remedy, file=name.name)
    if len(content) > _LIMITS[suffix]:
        problem = f"the file is over the limit of {_LIMITS[suffix] / 1e6:g} MB"
        raise InputError(problem, "Check that it is the right file, or split it.", file=name.name)
    folder = "" if suffix == ".toml" else f"{FOLDER}/"
    stored = free_name(jobs, f"{folder}{re.sub(r'^[.]+', '', name.stem) or 'file'}{suffix}")
    write_files({jobs.path(stored): content})
    return stored
