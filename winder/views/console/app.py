"""The console's routes. The page polls; nothing is ever pushed or queued for a browser."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, PlainTextResponse

from winder.control.controller import NotAllowed
from winder.control.states import Action
from winder.errors import InputError, WinderError
from winder.views.calibration import routes as calibration
from winder.views.console.desk import Desk
from winder.views.console.guard import Access, Guard
from winder.views.console.jobs import OutsideJobsFolder
from winder.views.console.requests import Command, Mishap, Opening, Planning, Stepping, Ticking
from winder.views.editor import routes as editor
from winder.views.editor.studio import Studio
from winder.views.viewer.page import build_page

_PAGE_FILES = [
    Path(__file__).with_name("page") / name
    for name in (
        "console.css",
        "server.js",
        "widgets.js",
        "attention.js",
        "marks.js",
        "stage.js",
        "choosing.js",
        "zeroing.js",
        "preparing.js",
        "winding.js",
        "frame.js",
    )
]
_STATUS_OF_ERROR = ((OutsideJobsFolder, 403), (NotAllowed, 409), (InputError, 400))


def build_app(desk: Desk, access: Access, studio: Studio) -> FastAPI:
    app = FastAPI(openapi_url=None, redirect_slashes=False)
    app.add_middleware(Guard, access=access, memory=desk.memory, body_limits=editor.BODY_LIMITS)
    for kind in (WinderError, RequestValidationError, OSError):
        app.add_exception_handler(kind, _refuse)
    page = build_page("Winder console", _PAGE_FILES, served=True)

    @app.get("/")
    async def show_page() -> Response:
        return HTMLResponse(page)

    @app.get("/api/state")
    async def show_state() -> Response:
        return _json(desk.state())

    @app.get("/api/job")
    async def show_job() -> Response:
        return Response(desk.opened().description, media_type="application/json")

    @app.get("/api/jobs")
    def list_jobs() -> Response:
        return _json(desk.listing())

    @app.get("/api/ports")
    def list_ports() -> Response:
        return _json([asdict(port) for port in desk.ports()])

    @app.get("/api/record")
    def show_record() -> Response:
        return _json(desk.record())

    @app.post("/api/open")
    def open_job(request: Opening) -> None:
        desk.open(request.folder)

    @app.post("/api/plan")
    def plan_job(request: Planning) -> None:
        desk.plan(request.design, request.machine)

    @app.post("/api/close")
    def close_job() -> None:
        desk.close_job()

    @app.post("/api/step")
    async def go_to_step(request: Stepping) -> None:
        desk.opened().step = request.step

    @app.post("/api/tick")
    async def tick(request: Ticking) -> None:
        desk.tick(request.item, request.done)

    @app.post("/api/actions/end_jog")
    async def end_jog() -> None:
        desk.controller().end_jog()

    @app.post("/api/actions/{action}")
    def act(action: Action, command: Command | None = None) -> None:
        desk.act(action, command or Command())

    @app.post("/api/practice/fault")
    def cause_fault(request: Mishap) -> None:
        desk.cause_fault(request.fault)

    @app.post("/api/practice/push-to-zero")
    def push_to_zero() -> None:
        desk.push_to_zero()

    calibration.mount(app, desk)
    editor.mount(app, studio)
    return app


def _json(content: Any) -> Response:
    """In ASCII, which can carry even a file name that is not valid Unicode."""
    return Response(json.dumps(content), media_type="application/json")


async def _refuse(_: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        fault = error.errors()[0]
        message, status = f"{fault['loc'][-1]}: {fault['msg']}", 400
    else:
        message = str(error)
        status = next((code for kind, code in _STATUS_OF_ERROR if isinstance(error, kind)), 409)
    return PlainTextResponse(message.encode(errors="replace"), status)
