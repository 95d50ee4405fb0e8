"""The design page and its routes, mounted in the console's server."""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, get_type_hints

from fastapi import FastAPI, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import HTMLResponse

from winder import limits
from winder.errors import InputError, WinderError
from winder.views.editor.requests import Name
from winder.views.editor.studio import Studio
from winder.views.editor.uploads import MOST_BYTES, store_upload
from winder.views.editor.worker import Cancelled
from winder.views.viewer.page import viewer_source

PAGE_PATH = "/edit"
# Two texts, in which JSON may double a character.
BODY_LIMITS = {"/api/edit/upload": MOST_BYTES, "/api/edit/": 5 * limits.MAX_TOML_BYTES}

_PAGE = Path(__file__).with_name("page")
_VIEWER_EXPORTS = "\nexport { CageView, Player, Wind, clamp, clockText, el, setText };\n"
_TYPES = {".js": "text/javascript", ".css": "text/css"}


def mount(app: FastAPI, studio: Studio) -> None:
    @app.get(PAGE_PATH)
    def show_design_page() -> Response:
        studio.warm_up()
        return HTMLResponse((_PAGE / "index.html").read_bytes())

    @app.get(PAGE_PATH + "/{name}")
    def show_page_file(name: str) -> Response:
        if name not in _page_files():
            return Response(status_code=404)
        return Response(_page_files()[name], media_type=_TYPES[Path(name).suffix])

    @app.post("/api/edit/upload")
    async def upload(name: Name, request: Request) -> Response:
        content = await request.body()
        return await run_in_threadpool(
            _answer, lambda: {"file": store_upload(studio.jobs, name, content)}, studio
        )

    for action in studio.actions():
        _route(app, studio, action)


def _route(app: FastAPI, studio: Studio, action: Callable[[Any], Any]) -> None:
    def respond(request: Any) -> Response:
        return _answer(lambda: action(request), studio)

    respond.__annotations__["request"] = get_type_hints(action)["request"]
    app.post(f"/api/edit/{action.__name__}", name=action.__name__)(respond)


def _answer(work: Callable[[], Any], studio: Studio) -> Response:
    """A design that is refused is an everyday answer, and no failure of the request."""
    try:
        content = work()
    except Cancelled:
        content = {"cancelled": True}
    except InputError as error:
        file = error.file.removeprefix(str(studio.jobs.root)).lstrip("/\\")
        content = {
            "refused": str(InputError(error.problem, error.remedy, file=file, key=error.key))
        }
    except WinderError as error:
        content = {"refused": str(error)}
    if isinstance(content, bytes):
        return Response(content, media_type="application/octet-stream")
    text = content if isinstance(content, str) else json.dumps(content or {})
    return Response(text, media_type="application/json")


@cache
def _page_files() -> dict[str, str]:
    own = {p.name: p.read_text(encoding="utf-8") for p in _PAGE.iterdir() if p.suffix in _TYPES}
    viewer = {"viewer.js": viewer_source(".js") + _VIEWER_EXPORTS}
    return own | viewer | {"viewer.css": viewer_source(".css")}
