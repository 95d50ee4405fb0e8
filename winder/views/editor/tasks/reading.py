"""From the page's texts to a design and a machine, or to faults that name their fields."""

import hashlib
import re
from functools import lru_cache
from pathlib import Path
from typing import Any

from winder.design.load import design_from_data
from winder.design.machine import MACHINE_FORMAT, Machine
from winder.design.schema import Design
from winder.design.table import check_format, validate
from winder.design.toml_file import parse_toml
from winder.errors import InputError
from winder.geometry.cage import Cage, build_cage
from winder.views.editor.requests import Paper, Papers

Given = tuple[Papers, Path, Path]  # with the design's path, and the jobs folder


def data_of(paper: Paper) -> dict[str, Any]:
    return parse_toml(paper.text.encode(errors="replace"), paper.file)


def design_of(given: Given) -> Design:
    papers, path, root = given
    return design_from_data(data_of(papers.design), path, within=root)


def cage_of(design: Design) -> Cage:
    """The drawing, the verdict and the next edit all ask for the same one."""
    return _built(design, design.warnings)


@lru_cache(maxsize=4)
def _built(design: Design, _warnings: tuple[str, ...]) -> Cage:
    return build_cage(design)


def machine_of(given: Given) -> Machine:
    paper = given[0].machine
    data = data_of(paper)
    check_format(data, MACHINE_FORMAT, paper.file)
    return validate(Machine, data, paper.file)


def key_of(model: Design | Machine) -> str:
    """The same for as long as every result would be."""
    return hashlib.sha256(model.model_dump_json().encode()).hexdigest()[:16]


def faults_of(error: InputError, given: Given, paper: str = "design") -> list[dict[str, str]]:
    """Each fault that the error lists, with its key. One in a table belongs to no key here."""
    papers, path, _ = given
    own = error.file in ("", str(path), papers.design.file, papers.machine.file)
    remedy, *others = error.remedy.split("\n  also ")
    place = (
        "" if own else "".join(f"{part}: " for part in (Path(error.file).name, error.key) if part)
    )
    found = [(error.key if own else "", f"{error.problem.rstrip('.')}. {remedy}")]
    found += [(key, message) for key, _, message in (line.partition(": ") for line in others)]
    return [
        {"paper": paper, "key": key, "message": place + re.sub("^.", lambda m: m[0].upper(), text)}
        for key, text in found
    ]
