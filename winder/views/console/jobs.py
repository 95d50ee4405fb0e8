"""The jobs folder: the only place where the console reads or writes a user's files."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path, PureWindowsPath
from typing import Any

from winder import limits
from winder.control.journal import PRACTICE_NAME, RECORDS_NAME, read_history
from winder.control.standing import Stage
from winder.design.load import load_design
from winder.design.machine import DEFAULT_MACHINE, load_machine
from winder.design.shipped import BUILT_IN, shipped_files
from winder.errors import InputError
from winder.files import read_bytes
from winder.job.folder import MANIFEST_NAME, load_manifest
from winder.job.source import stale_notice
from winder.pipeline.save import SavedJobs, plan_into_folder
from winder.text import listed

_MOST_DEPTH = 3
_MOST_FOLDERS = 2_000
_OWN_SUBFOLDER = re.compile(rf"{PRACTICE_NAME}|{RECORDS_NAME}|helix-.*|\d+")
_TABLE_OF_KIND = {"designs": rb"(?m)^\s*\[?\s*beam\b", "machines": rb"(?m)^\s*\[?\s*firmware\b"}


class OutsideJobsFolder(InputError):
    def __init__(self, name: str) -> None:
        super().__init__("this leads out of the jobs folder", "Copy it in.", file=name)


class JobsFolder:
    """Files are named by their path from the root, with forward slashes."""

    def __init__(self, root: Path) -> None:
        if not root.is_dir():
            remedy = "Give the folder that holds your jobs and designs."
            raise InputError("there is no such folder", remedy, file=root)
        self.root = root.resolve()

    def path(self, name: str) -> Path:
        # Windows' rules find every kind of absolute path, which is refused before it is looked at.
        parsed = PureWindowsPath(name)
        if parsed.anchor or ".." in parsed.parts or not self._holds(self.root / name):
            raise OutsideJobsFolder(name)
        return (self.root / name).resolve()

    def name(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def job_folder(self, name: str) -> Path:
        """A folder none of whose files, present or to be written, is a link to the outside."""
        folder = self.path(name)
        pending, seen = [folder], {folder}
        while pending:
            for entry in _entries(pending.pop()):
                if not self._holds(entry):
                    raise OutsideJobsFolder(self.name(entry))
                if _OWN_SUBFOLDER.fullmatch(entry.name) and entry.resolve() not in seen:
                    seen.add(entry.resolve())
                    pending.append(entry)
        return folder

    def listing(self) -> dict[str, Any]:
        """The jobs, the newest first, and the designs and machines to plan with."""
        jobs = []
        for path in self._files():
            if path.name == MANIFEST_NAME:
                with suppress(InputError, OSError):
                    jobs.append(self._describe_job(path))
        jobs.sort(key=lambda job: (job["status"] != "half wound", -job["planned"]))
        return {"jobs": jobs} | self.sources()

    def sources(self) -> dict[str, Any]:
        """The designs and the machines: the folder's own, then those that come with Winder."""
        found: dict[str, list[str]] = {kind: [] for kind in _TABLE_OF_KIND}
        for path in self._files():
            if path.suffix.lower() == ".toml":
                with suppress(InputError, OSError):
                    content = read_bytes(path, limits.MAX_TOML_BYTES)
                    for kind, table in _TABLE_OF_KIND.items():
                        found[kind] += [self.name(path)] if re.search(table, content) else []
        machines = sorted(shipped_files("machines"), key=lambda name: name != DEFAULT_MACHINE)
        return {
            "root": str(self.root),
            "designs": found["designs"] + [BUILT_IN + name for name in shipped_files("designs")],
            "machines": found["machines"] + [BUILT_IN + name for name in machines],
        }

    def plan(self, design_name: str, machine_name: str) -> SavedJobs:
        path = self.source(design_name, shipped_files("designs"))
        machine = load_machine(self.source(machine_name, shipped_files("machines")))
        built_in = design_name.startswith(BUILT_IN)
        design = load_design(path, within=None if built_in else self.root)
        folder = self.folder_for(design_name, machine_name)
        try:
            return plan_into_folder(design, machine, folder, None if built_in else path)
        except InputError as error:
            raise error.in_file(design_name) from error

    def folder_for(self, design_name: str, machine_name: str) -> Path:
        """Where a job goes: beside its design, named for that and for its machine."""
        design = self.source(design_name, shipped_files("designs"))
        machine = self.source(machine_name, shipped_files("machines"))
        beside = self.root / "examples" if design_name.startswith(BUILT_IN) else design.parent
        return self.job_folder(self.name(beside / f"{design.stem}-{machine.stem}"))

    def outdated_warnings(self, saved: SavedJobs) -> list[str]:
        old = listed([self.name(path) for path in saved.outdated])
        return [f"Not renewed for this plan, so do not build from them: {old}."] if old else []

    def source(self, name: str, shipped: dict[str, Path]) -> Path:
        if not name.startswith(BUILT_IN):
            return self.path(name)
        if path := shipped.get(name.removeprefix(BUILT_IN)):
            return path
        raise InputError("Winder comes with no such file", "Choose from the list.", file=name)

    def _holds(self, path: Path) -> bool:
        try:
            return path.resolve().is_relative_to(self.root)
        except (OSError, ValueError, RuntimeError):  # a loop of links, or a NUL in the name
            return False

    def _files(self) -> Iterator[Path]:
        return chain.from_iterable(islice(self._walk(self.root, _MOST_DEPTH), _MOST_FOLDERS))

    def _walk(self, folder: Path, depth: int) -> Iterator[list[Path]]:
        entries = [entry for entry in _entries(folder) if self._holds(entry)]
        yield entries
        for entry in entries if depth else ():
            hidden = entry.name.startswith(".") or entry.name == RECORDS_NAME
            if not hidden and entry.resolve() == entry:
                yield from self._walk(entry, depth - 1)

    def _describe_job(self, manifest: Path) -> dict[str, Any]:
        name = self.name(manifest.parent)
        try:
            standing = read_history(self.job_folder(name)).standing
            finished = "wound" if standing.stage is Stage.FINISHED else ""
            status = "half wound" if standing.half_wound else finished
        except InputError:
            status = "needs attention"  # opening it says why
        planned, stale = manifest.stat().st_mtime, False
        with suppress(InputError):
            stale = bool(stale_notice(load_manifest(manifest.parent), manifest.parent, self.root))
        return {"folder": name, "planned": planned, "status": status, "stale": stale}


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError:
        return []
