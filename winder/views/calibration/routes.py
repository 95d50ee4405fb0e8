"""The calibration's page and routes. Its jobs are wound on the console's own page."""

import json
import threading
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Protocol

from fastapi import FastAPI, Response
from fastapi.responses import HTMLResponse
from pydantic import BaseModel, ConfigDict, Field

from winder.design.shipped import BUILT_IN, shipped_files
from winder.design.text import printable
from winder.errors import InputError, WinderError
from winder.views.viewer.page import build_page

# The rest is loaded when it is first asked for: the fit's libraries would slow the console's start.
if TYPE_CHECKING:
    from winder.calibration.folder import CalibrationFolder
    from winder.calibration.readings import Readings

FOLDER = "calibration"  # in the jobs folder
_PAGE_FILES = [Path(__file__).with_name("page") / f"calibration.{kind}" for kind in ("css", "js")]
_AT_REST = ("disconnected", "finished")


class Jobs(Protocol):
    def job_folder(self, name: str) -> Path: ...
    def name(self, path: Path) -> str: ...
    def path(self, name: str) -> Path: ...
    def listing(self) -> dict[str, Any]: ...


class Desk(Protocol):
    """What is needed of the console."""

    @property
    def jobs(self) -> Jobs: ...
    def state(self) -> dict[str, Any]: ...
    def close_job(self) -> None: ...


class _Request(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Preparing(_Request):
    machine: str


class Answers(_Request):
    answers: dict[str, str]  # as typed, by the questions' keys
    practice: bool = False


class Practising(_Request):
    hidden: str = "random"
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0


def mount(app: FastAPI, desk: Desk) -> None:
    page, bench = build_page("Winder calibration", _PAGE_FILES, served=True), _Bench(desk)

    @app.get("/calibration")
    async def show_calibration_page() -> Response:
        return HTMLResponse(page)

    @app.get("/api/calibration")
    def show_calibration() -> Response:
        return _json(bench.description())

    @app.post("/api/calibration/prepare")
    def prepare(request: Preparing) -> None:
        bench.prepare(request.machine)

    @app.post("/api/calibration/readings")
    def keep_readings(request: Answers) -> None:
        bench.keep(request)

    @app.post("/api/calibration/tape")
    def read_virtual_tape(request: Practising) -> Response:
        return _json(bench.virtual_tape(request))

    @app.post("/api/calibration/{step}")
    def fit(step: Literal["check", "finish"], request: Answers) -> Response:
        return _json(bench.check(request) if step == "check" else bench.finish(request))


class _Bench:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._writing = threading.Lock()

    def description(self) -> dict[str, Any]:
        from winder.calibration.folder import JOB_NAMES, is_prepared

        if not self._at_rest():
            return {"busy": True}
        described: dict[str, Any] = {"machines": self._desk.jobs.listing()["machines"]}
        if not is_prepared(self._path()):
            return described
        try:
            folder = self._folder()
            answers = _as_typed(folder.readings())
        except InputError as error:
            return described | {"fault": str(error)}
        return described | {
            "folder": FOLDER,
            "machine": folder.machine.name,
            "sheet": str(folder.path / JOB_NAMES[0] / "job-sheet.pdf"),
            "stages": [asdict(stage) for stage in folder.stages],
            "answers": answers,
        }

    def prepare(self, machine: str) -> None:
        from winder.views.calibration.pack import prepare_with_pack

        with self._writing:
            shipped = {BUILT_IN + name: path for name, path in shipped_files("machines").items()}
            profile = shipped.get(machine) or self._desk.jobs.path(machine)
            self._desk.close_job()  # which refuses while a rig is connected
            prepare_with_pack(self._path(), profile)

    def keep(self, request: Answers) -> None:
        with self._writing:
            self._taken(request)

    def virtual_tape(self, request: Practising) -> dict[str, Any]:
        from winder.calibration.practice import hidden_errors, virtual_readings

        hidden = hidden_errors(request.hidden.replace(",", " ").split(), request.seed)
        readings = virtual_readings(self._folder().model, hidden, request.seed)
        return {"answers": _as_typed(readings), "hidden": str(hidden)}

    def check(self, request: Answers) -> dict[str, Any]:
        from winder.calibration.result import fit_corners

        with self._writing:
            folder, readings = self._taken(request)
        return {"scatter_mm": fit_corners(folder.model, folder.machine, readings).scatter_mm}

    def finish(self, request: Answers) -> dict[str, Any]:
        from winder.calibration.result import calibrate

        with self._writing:
            folder, readings = self._taken(request)
            result = calibrate(folder.model, folder.machine, readings)
            file = folder.write_profile(result, request.practice)
        return asdict(result) | {"file": self._desk.jobs.name(file)}

    def _taken(self, request: Answers) -> "tuple[CalibrationFolder, Readings]":
        """Real readings are kept at once; the virtual tape's never replace them."""
        from winder.calibration.readings import questions_of

        folder = self._folder()
        questions = questions_of(folder.stages)
        for key in request.answers.keys() - questions.keys():
            raise InputError("there is no such reading", "Reload the page.", key=printable(key))
        parsed = {key: questions[key].parse(text) for key, text in request.answers.items()}
        readings = {key: values for key, values in parsed.items() if values}
        if not request.practice:
            folder.keep(readings)
        return folder, readings

    def _folder(self) -> "CalibrationFolder":
        from winder.calibration.folder import open_folder

        if not self._at_rest():  # a fit would take the processor from the stream
            raise WinderError("finish the job on the rig first, or disconnect")
        return open_folder(self._path())

    def _path(self) -> Path:
        from winder.calibration.folder import JOB_NAMES

        for name in JOB_NAMES:  # each is refused if it leads out of the jobs folder
            self._desk.jobs.job_folder(f"{FOLDER}/{name}")
        return self._desk.jobs.job_folder(FOLDER)

    def _at_rest(self) -> bool:
        rig = self._desk.state()["rig"]
        return rig is None or rig["state"] in _AT_REST


def _as_typed(readings: "Mapping[str, tuple[float, ...]]") -> dict[str, str]:
    return {key: " ".join(f"{value:g}" for value in values) for key, values in readings.items()}


def _json(content: object) -> Response:
    return Response(json.dumps(content), media_type="application/json")
