"""From an uploaded file to a design, with the importer's picture and questions."""

import base64
from collections.abc import Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from winder.design.cad.draft import Options
from winder.design.cad.importer import import_cad
from winder.design.cad.questions import Unanswered, answered
from winder.errors import InputError
from winder.views.editor.requests import Answer
from winder.views.editor.tasks.spreadsheet import design_from_table
from winder.views.editor.uploads import TABLE_SUFFIXES
from winder.views.imported.picture import choices_picture, import_picture


def interpret(path: Path, root: Path, answers: Sequence[Answer]) -> dict[str, Any]:
    """There is a "text" unless a question must be answered first."""
    if path.suffix in TABLE_SUFFIXES:
        return design_from_table(path, root, {a.question.option: a.values for a in answers})
    options = Options()
    for answer in answers:
        if answer.question.option not in {field.name for field in fields(Options)}:
            raise InputError("there is no such question", "Drop the file again.")
        options = answered(options, answer.question, *answer.values)
    try:
        imported = import_cad(path, options)
    except Unanswered as asked:
        return {
            "notes": [asked.problem],
            "questions": [asdict(asked.question)],
            "picture": _encoded(choices_picture(asked)),
        }
    return {
        "text": imported.text,
        "notes": imported.notes,
        "stand_ins": imported.stand_ins,
        "questions": [asdict(question) for question in imported.questions],
        "picture": _encoded(import_picture(imported)),
    }


def _encoded(png: bytes | None) -> str | None:
    return (png and base64.b64encode(png).decode()) or None
