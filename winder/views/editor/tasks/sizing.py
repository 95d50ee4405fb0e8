"""Sizing the page's design."""

from typing import Any

from winder.structure.sizing.document import completed_text, open_design
from winder.structure.sizing.size import size_design
from winder.structure.sizing.summary import choices
from winder.views.editor.requests import KeyEdit
from winder.views.editor.tasks.reading import Given, data_of, machine_of
from winder.views.editor.toml_edits import edit_text

_KEYS: dict[str, list[list[str | int]]] = {
    "depth": [["beam", "depth"]],
    "bars": [["bars", key] for key in ("diameter", "bottom_diameter", "bottom", "top")],
    "links": [["links"]],
}


def size(given: Given, choose: frozenset[str]) -> dict[str, Any]:
    """Choose these anew, and whatever is missing. The result passes its dry run on the machine."""
    papers, path, root = given
    data_of(papers.design)  # for the better message, if it is not TOML
    opened = [KeyEdit(path=key) for part in sorted(choose) for key in _KEYS[part]]
    source = open_design(edit_text(papers.design.text, opened).encode(), path, within=root)
    sizing = size_design(
        source.design, machine_of(given), keep_depth=source.has_depth, open_bars=source.open_bars
    )
    return {"text": completed_text(source, sizing.design, path), "summary": choices(sizing)}
