"""Unsaved edits, and each design's machine, kept in the jobs folder so that they outlive a tab."""

import hashlib
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, ValidationError

from winder import limits
from winder.errors import InputError
from winder.files import read_bytes, write_files
from winder.views.editor.papers import Jobs
from winder.views.editor.requests import Papers

FOLDER = ".winder-drafts"
_MOST_BYTES = 20 * limits.MAX_TOML_BYTES


class Draft(BaseModel):
    format: int = 1
    papers: Papers
    stamps: dict[str, str]  # of the files that the edits were made to


class Drafts:
    """Each tab has a draft of its own, so two tabs on one design lose nothing of each other's."""

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs

    def keep(self, tab: str, draft: Draft) -> None:
        path = self._path(draft.papers.design.file, f"{tab}.json")
        write_files({path: draft.model_dump_json().encode()})

    def drop(self, design: str, tab: str) -> None:
        self._path(design, f"{tab}.json").unlink(missing_ok=True)

    def take_over(self, design: str, tab: str) -> Draft | None:
        """The design's newest draft, which from now on is this tab's."""
        for path, draft in self._read(f"{_digest(design)}.*.json"):
            with suppress(OSError):
                path.replace(self._path(design, f"{tab}.json"))
            return draft
        return None

    def designs(self) -> list[str]:
        """Those with a draft, the newest first."""
        return list(dict.fromkeys(draft.papers.design.file for _, draft in self._read("*.json")))

    def keep_machine(self, design: str, machine: str) -> None:
        with suppress(InputError):  # it costs only the convenience
            write_files({self._path(design, "machine"): machine.encode(errors="replace")})

    def machine(self, design: str) -> str:
        try:
            return read_bytes(self._path(design, "machine"), 10_000).decode(errors="replace")
        except InputError:
            return ""

    def _path(self, design: str, ending: str) -> Path:
        return self._jobs.path(f"{FOLDER}/{_digest(design)}.{ending}")

    def _read(self, pattern: str) -> list[tuple[Path, Draft]]:
        found = []
        for path in self._jobs.path(FOLDER).glob(pattern):
            with suppress(InputError, OSError, ValidationError):
                raw = read_bytes(self._jobs.path(self._jobs.name(path)), _MOST_BYTES)
                found.append((path.stat().st_mtime_ns, path, Draft.model_validate_json(raw)))
        return [(path, draft) for _, path, draft in sorted(found, key=lambda row: -row[0])]


def _digest(name: str) -> str:
    return hashlib.sha256(name.encode(errors="replace")).hexdigest()[:24]
