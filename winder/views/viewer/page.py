"""One self-contained HTML page: the viewer, and the scripts of a page that uses it."""

import base64
import hashlib
import html
import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

_VIEWER_FILES = [
    Path(__file__).with_name(name)
    for name in (
        "viewer.css",
        "dom.js",
        "matrix.js",
        "mesh.js",
        "renderer.js",
        "camera.js",
        "wind.js",
        "palette.js",
        "model.js",
        "cage-view.js",
        "chart.js",
        "player.js",
    )
]

_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>{style}</style>
</head>
<body>
<noscript>This page needs JavaScript. Save it and open it in a browser.</noscript>
<script type="application/json" id="data">{data}</script>
<script type="module">{script}</script>
</body>
</html>
"""


def build_page(title: str, files: Sequence[Path], data: Any = None, *, served: bool = False) -> str:
    """A page that runs the .css and .js `files` after the viewer's; `data` is its #data element.

    The scripts are joined in order into one module, so each sees the others' top-level names.
    The page's policy lets nothing else run or load.
    Only a `served` page may call its own server.
    """
    sources = [*_VIEWER_FILES, *files]
    style = _joined(path for path in sources if path.suffix == ".css")
    script = _joined(path for path in sources if path.suffix == ".js")
    policy = (
        f"default-src 'none'; script-src {_digest(script)}; style-src {_digest(style)}; "
        "img-src data:; base-uri 'none'; form-action 'none'"
    )
    # With no "<" in it, no text in the data can end its element.
    packed = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return _PAGE.format(
        policy=f"{policy}; connect-src 'self'" if served else policy,
        title=html.escape("".join(filter(str.isprintable, title))),
        style=style,
        data=packed,
        script=script,
    )


def viewer_source(suffix: str) -> str:
    """The viewer's .js or .css, for a page that is served as separate files."""
    return _joined(path for path in _VIEWER_FILES if path.suffix == suffix)


def _joined(paths: Iterable[Path]) -> str:
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


def _digest(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
