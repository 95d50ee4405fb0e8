"""Making the page's edits, and describing the result for its forms and drawings."""

import math
from collections.abc import Sequence
from typing import Any

from winder import limits
from winder.design.json_schema import design_schema, machine_schema
from winder.errors import InputError
from winder.structure.sizing.shape import concrete_m3
from winder.views.editor.link_edits import link_edits
from winder.views.editor.requests import KeyEdit, LinksEdit, Paper, Papers
from winder.views.editor.tasks.drawing import drawing
from winder.views.editor.tasks.reading import (
    Given,
    cage_of,
    data_of,
    design_of,
    faults_of,
    key_of,
    machine_of,
)
from winder.views.editor.toml_edits import edit_text


def schemas() -> dict[str, Any]:
    return {"design": design_schema(), "machine": machine_schema()}


def change(given: Given, edits: Sequence[KeyEdit | LinksEdit]) -> tuple[Papers, dict[str, Any]]:
    papers, path, root = given
    for which in ("design", "machine"):
        paper: Paper = getattr(papers, which)
        keys = [edit for edit in edits if isinstance(edit, KeyEdit) and edit.paper == which]
        links = [link for edit in edits if isinstance(edit, LinksEdit) for link in edit.links]
        if links and which == "design":
            keys = link_edits(cage_of(design_of(given)), data_of(paper), links) + keys
        if keys:
            text = edit_text(paper.text, keys)
            if len(text) > limits.MAX_TOML_BYTES:
                raise InputError("the file would be too large", "Move long lists into tables.")
            papers = papers.model_copy(update={which: Paper(file=paper.file, text=text)})
    return papers, _view((papers, path, root))


def _view(given: Given) -> dict[str, Any]:
    """A part is None where a fault keeps it from being known."""
    papers = given[0]
    view: dict[str, Any] = dict.fromkeys(("design", "machine", "drawing", "concrete_m3"))
    view |= {"keys": {}, "faults": [], "warnings": []}
    design, cage = None, None
    try:
        view["design"] = _for_json(data_of(papers.design))
        design = design_of(given)
        cage = cage_of(design)
        view["keys"]["design"], view["warnings"] = key_of(design), cage.warnings
    except InputError as error:
        view["faults"] += faults_of(error, given)
    if design:
        view |= {"drawing": drawing(design, cage), "concrete_m3": concrete_m3(design)}
    try:
        view["machine"] = _for_json(data_of(papers.machine))
        view["keys"]["machine"] = key_of(machine_of(given))
    except InputError as error:
        view["faults"] += faults_of(error, given, "machine")
    return view


def _for_json(value: Any) -> Any:
    """TOML also has dates, infinity and NaN."""
    if isinstance(value, dict):
        return {key: _for_json(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_for_json(inner) for inner in value]
    is_plain = math.isfinite(value) if isinstance(value, float) else isinstance(value, int | str)
    return value if is_plain else str(value)
