"""All that the design page may ask for. Files are written here, and only here."""

import re
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import PurePosixPath
from typing import Any, Protocol

from winder import limits
from winder.design.machine import DEFAULT_MACHINE
from winder.design.schema import DESIGN_FORMAT
from winder.design.shipped import BUILT_IN, shipped_files
from winder.design.text import decode
from winder.errors import InputError
from winder.files import read_bytes
from winder.pipeline.save import save_jobs
from winder.views.editor import papers as disk
from winder.views.editor.drafts import Draft, Drafts
from winder.views.editor.requests import (
    About,
    Changing,
    FromTab,
    Importing,
    Naming,
    Paper,
    Papers,
    Saving,
    Sizing,
)
from winder.views.editor.uploads import upload_limits
from winder.views.editor.worker import Worker

_BLANK = f"""\
# Units: mm, degrees, MPa, kN. A station is a distance from the beam's left end.
format = {DESIGN_FORMAT}
"""


class Desk(Protocol):
    """What is needed of the console. Both methods refuse while a rig is connected."""

    @property
    def jobs(self) -> disk.Jobs: ...
    def open(self, name: str, warnings: list[str]) -> None: ...
    def close_job(self) -> None: ...


class Studio:
    """An action answers with plain data, with JSON that a worker made, or with a file's bytes."""

    def __init__(self, desk: Desk) -> None:
        self.jobs = desk.jobs
        self._desk = desk
        self._drafts = Drafts(desk.jobs)
        self._writing = threading.Lock()
        # Two, so that a drawing and a verdict never wait for a dry run.
        self._quick = Worker("change", "verdict")
        self._heavy = Worker("rehearsal", "sizing")

    def actions(self) -> list[Callable[[Any], Any]]:
        return [
            *(self.shelf, self.forms, self.blank, self.open),
            *(self.read, self.stamp, self.discard, self.save),
            *(self.change, self.check, self.rehearse, self.cancel),
            *(self.interpret, self.size, self.report, self.pack, self.wind),
        ]

    def warm_up(self) -> None:
        self._quick.start()
        self._heavy.start()

    def close(self) -> None:
        self._quick.close()
        self._heavy.close()

    def shelf(self, request: FromTab) -> dict[str, Any]:
        """What there is to start from."""
        return self.jobs.sources() | {"drafts": self._drafts.designs(), "limits": upload_limits()}

    def forms(self, request: FromTab) -> Any:
        return self._quick.run(f"{request.tab} forms", "change.schemas")

    def blank(self, request: Naming) -> dict[str, Any]:
        """A new design with nothing in it, not yet saved."""
        name = re.sub(r"[/\\]", "-", request.file)
        return self._new(f"{name}.toml", _BLANK)

    def open(self, request: Naming) -> dict[str, Any]:
        """A design as it is saved, and its draft. A built-in one is a new file, not yet saved."""
        name = request.file
        if name.startswith(BUILT_IN):
            path = self.jobs.source(name, shipped_files("designs"))
            return self._new(path.name, decode(read_bytes(path, limits.MAX_TOML_BYTES), path).text)
        with self._writing:
            draft = self._drafts.take_over(name, request.tab)
        if draft and not disk.stamp_of(self.jobs, name):
            return {"saved": None, **draft.model_dump()}
        (design, design_stamp), (machine, stamp) = self._read(name), self._machine_of(name)
        saved = Papers(design=design, machine=machine).model_dump()
        stamps = {name: design_stamp, machine.file: stamp}
        if draft:
            return {
                "saved": saved,
                "papers": draft.papers.model_dump(),
                "stamps": stamps | draft.stamps,
            }
        return {"saved": saved, "papers": saved, "stamps": stamps}

    def read(self, request: Naming) -> dict[str, Any]:
        paper, stamp = self._read(request.file)
        return {"paper": paper.model_dump(), "stamp": stamp}

    def stamp(self, request: Naming) -> dict[str, str]:
        return {"stamp": disk.stamp_of(self.jobs, request.file)}

    def discard(self, request: Naming) -> None:
        with self._writing:
            self._drafts.drop(request.file, request.tab)

    def save(self, request: Saving) -> dict[str, Any]:
        """Write both files; or neither, if one has changed elsewhere."""
        design, machine = request.papers.design, request.papers.machine
        if request.rename:
            renamed = PurePosixPath(design.file).with_name(
                PurePosixPath(f"_/{request.rename}").name
            )
            design = Paper(file=renamed.as_posix(), text=design.text)
        with self._writing:
            if machine.file.startswith(BUILT_IN) and not disk.is_on_disk(self.jobs, machine):
                own = disk.free_name(self.jobs, f"my-{machine.file.removeprefix(BUILT_IN)}.toml")
                machine = Paper(file=own, text=machine.text)
            changed = [
                paper.file
                for paper in (design, machine)
                if disk.would_overwrite(self.jobs, paper, request.stamps.get(paper.file, ""))
            ]
            if changed and not request.overwrite:
                return {"conflicts": changed}
            for paper in (design, machine):
                disk.save_paper(self.jobs, paper)
            self._drafts.keep_machine(design.file, machine.file)
            self._drafts.drop(request.papers.design.file, request.tab)
            stamps = {each.file: disk.stamp_of(self.jobs, each.file) for each in (design, machine)}
        return {"papers": Papers(design=design, machine=machine).model_dump(), "stamps": stamps}

    def change(self, request: Changing) -> dict[str, Any]:
        """Make the edits, keep the draft, and say what the design now looks like."""
        self._quick.cancel(request.tab)
        if not request.edits:
            self._keep(request, request.papers)  # first, in case the text is too much to draw
        owner = f"{request.tab} {id(request)}"  # no later request may cancel an edit
        papers, view = self._run(self._quick, owner, "change.change", request, request.edits)
        warning = self._keep(request, papers)
        return {"papers": papers.model_dump(), "view": view, "warning": warning}

    def check(self, request: About) -> Any:
        return self._run(self._quick, request.tab, "verdict.verdict", request)

    def rehearse(self, request: About) -> Any:
        return self._run(self._heavy, request.tab, "rehearsal.rehearse", request)

    def cancel(self, request: FromTab) -> None:
        self._heavy.cancel(request.tab)

    def interpret(self, request: Importing) -> dict[str, Any]:
        """Import an upload. The answer has a new design, questions, or both."""
        path = self.jobs.path(request.file)
        found = self._heavy.run(
            request.tab, "importing.interpret", path, self.jobs.root, request.answers
        )
        text = found.pop("text", None)
        return dict(found, opened=text and self._new(f"{path.stem}.toml", text))

    def size(self, request: Sizing) -> Any:
        return self._run(self._heavy, request.tab, "sizing.size", request, request.choose)

    def report(self, request: About) -> Any:
        return self._run(self._heavy, request.tab, "paperwork.report", request)

    def pack(self, request: About) -> Any:
        return self._run(self._heavy, request.tab, "paperwork.pack", request)

    def wind(self, request: About) -> None:
        """Plan the saved design into its job folder, and open that on the console."""
        design, machine = request.papers.design, request.papers.machine
        jobs = self._run(self._heavy, request.tab, "rehearsal.jobs_to_wind", request)
        with self._writing:
            for paper in (design, machine):
                if not disk.is_on_disk(self.jobs, paper):
                    raise InputError("it differs from the page", "Save it first.", file=paper.file)
            self._desk.close_job()
            folder = self.jobs.folder_for(design.file, machine.file)
            saved = save_jobs(jobs, folder, self.jobs.path(design.file))
        self._desk.open(self.jobs.name(next(iter(saved.jobs))), self.jobs.outdated_warnings(saved))

    def _run(self, worker: Worker, owner: str, task: str, request: About, *more: Any) -> Any:
        path = self.jobs.path(request.papers.design.file)
        return worker.run(owner, task, (request.papers, path, self.jobs.root), *more)

    def _read(self, name: str) -> tuple[Paper, str]:
        return disk.read_paper(self.jobs, name)

    def _machine_of(self, design: str) -> tuple[Paper, str]:
        with suppress(InputError):
            return self._read(self._drafts.machine(design))
        return self._read(BUILT_IN + DEFAULT_MACHINE)

    def _new(self, wanted_name: str, text: str) -> dict[str, Any]:
        name = disk.free_name(self.jobs, wanted_name, frozenset(self._drafts.designs()))
        machine, stamp = self._read(BUILT_IN + DEFAULT_MACHINE)
        papers = Papers(design=Paper(file=name, text=text), machine=machine)
        return {"saved": None, "papers": papers.model_dump(), "stamps": {machine.file: stamp}}

    def _keep(self, request: Changing, papers: Papers) -> str:
        """A warning, if the draft cannot be kept."""
        if request.stamps is None:
            return ""
        try:
            with self._writing:
                if all(
                    disk.is_on_disk(self.jobs, each) for each in (papers.design, papers.machine)
                ):
                    self._drafts.drop(papers.design.file, request.tab)
                else:
                    self._drafts.keep(request.tab, Draft(papers=papers, stamps=request.stamps))
        except (InputError, OSError) as error:
            return f"No draft can be kept, so closing this tab would lose your edits. {error}"
        return ""
