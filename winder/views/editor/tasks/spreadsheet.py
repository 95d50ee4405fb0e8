"""A design around a dropped spreadsheet, which has links or depths but no whole beam."""

import math
import tomllib
from dataclasses import asdict
from pathlib import Path
from typing import Any

import tomlkit

from winder.design.cad import draft
from winder.design.cad.questions import Choice, Question
from winder.design.load import design_from_data
from winder.design.schema import Design
from winder.design.units import LENGTH
from winder.errors import InputError

_ASSUMED_DEPTH_MM = 300
_HOLDS = Question(
    "holds",
    "What does this table hold?",
    (Choice("links", "A schedule of links"), Choice("depth", "The depth along the beam")),
)
_LENGTH = Question("length", "How long is the beam, in mm?", takes_number=True)
_DESIGN = """\
# Begun from a table. Values marked ASSUMED are not in it: put in your own.
format = 1
name = {name}

[beam]
length = {length:g}
width = {width:g}   # ASSUMED
depth = {depth}
cover = {cover:g}   # ASSUMED

[bars]   # ASSUMED
diameter = {bar:g}
bottom = 2
top = 2
"""
_LINKS = """
[[links]]
pattern = "list"
file = {file}
layers = {layers}   # ASSUMED, for links that give none
"""


def design_from_table(path: Path, root: Path, answers: dict[str, list[str]]) -> dict[str, Any]:
    """The table stays a file that the design refers to; its sheet and beam are set in the forms."""
    if unanswered := [each for each in (_HOLDS, _LENGTH) if not answers.get(each.option)]:
        notes = ["A table gives a beam's links or its depth. The rest is set on the next page."]
        return {"notes": notes, "questions": [asdict(question) for question in unanswered]}
    has_links = answers["holds"][0] == "links"
    file = tomlkit.item(path.relative_to(root).as_posix()).as_string()
    text = _DESIGN.format(
        name=tomlkit.item(path.stem).as_string(),
        length=_length_mm(answers["length"][0]),
        width=draft.ASSUMED_WIDTH_MM,
        depth=f"{_ASSUMED_DEPTH_MM}   # ASSUMED" if has_links else f"{{ file = {file} }}",
        cover=draft.ASSUMED_COVER_MM,
        bar=draft.ASSUMED_BAR_DIAMETER_MM,
    ) + has_links * _LINKS.format(file=file, layers=draft.ASSUMED_LAYERS)
    try:
        notes = _read(design_from_data(tomllib.loads(text), root / "new.toml", within=root))
    except InputError as error:
        place = "".join(f"{part}: " for part in (error.key,) if part)
        notes = [f"It cannot be read yet. {place}{error.problem}. {error.remedy}"]
    stand_ins = ["the width", *["the depth"] * has_links, "the cover", "the bars"]
    return {"text": text, "notes": notes, "stand_ins": stand_ins, "questions": []}


def _read(design: Design) -> list[str]:
    links = design.links[0].at if design.links else None
    found = f"{len(links)} links" if links else f"{len(design.beam.depth.points)} depths"
    return [f"Read {found}.", *design.warnings]


def _length_mm(text: str) -> float:
    try:
        length = LENGTH.read_or_none(text) or float(text)
    except ValueError:
        length = math.nan
    if not 1 <= length < math.inf:
        raise InputError("this is not a length", "Give the beam's length in mm.", key="length")
    return length
