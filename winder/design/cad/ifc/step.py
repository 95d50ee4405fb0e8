"""Opening an IFC file. The library skips what it cannot parse, so damage is looked for first."""

import re
from pathlib import Path
from typing import Any

import ifcopenshell
import numpy as np

from winder import limits
from winder.design.text import decode, show
from winder.errors import InputError
from winder.files import read_bytes

EXPORT_AGAIN = "Export the model again, as IFC2X3, IFC4 or IFC4X3."
EXPORT_LESS = "Export the one beam and its reinforcement."
_TEXT_OR_COMMENT = re.compile(r"'[^']*+'|/\*.*?(?:\*/|\Z)", re.DOTALL)
_SCHEMA = re.compile(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']{0,40})'\s*\)\s*\)", re.IGNORECASE)
_SCHEMAS = (("IFC2X3", "IFC2X3"), ("IFC4X", "IFC4X3_ADD2"), ("IFC4", "IFC4"))


def open_model(path: Path) -> Any:
    raw = read_bytes(path, limits.MAX_IFC_BYTES)
    if raw.startswith(b"PK"):
        raise InputError("this is a zip archive", "Unpack it, and import the .ifc inside.")
    text = _TEXT_OR_COMMENT.sub(_plain, decode(raw.rstrip(b"\0"), path).text).strip()
    if not text.startswith("ISO-10303-21"):
        raise InputError("this is not an IFC file: it does not begin ISO-10303-21", EXPORT_AGAIN)
    entities = _count_entities(_TEXT_OR_COMMENT.sub("''", text))
    stated = found[1].upper() if (found := _SCHEMA.search(text)) else ""
    schema = next((known for start, known in _SCHEMAS if stated.startswith(start)), None)
    if schema is None:
        raise InputError(f"its schema is {show(stated)}, which cannot be read", EXPORT_AGAIN)
    model = ifcopenshell.file.from_string(_SCHEMA.sub(f"FILE_SCHEMA(('{schema}'))", text, count=1))
    if lost := entities - {entity.id() for entity in model}:
        raise damaged(f"#{min(lost)} is not an entity of {schema}")
    return model


def damaged(how: str) -> InputError:
    return InputError(f"the model is damaged: {how}", EXPORT_AGAIN)


def check_limit(count: float, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"the model is over the limit of {limit} {what}", EXPORT_LESS)


def check_nesting(depth: int, what: str) -> None:
    check_limit(depth, limits.MAX_IFC_NESTING, f"{what} within one another")


def _plain(match: re.Match[str]) -> str:
    """No comment; and text with the escapes that the format asks for, which many leave out."""
    if match[0].startswith("/"):
        return " "
    return re.sub(r"[^\0-~]", lambda char: f"\\X4\\{ord(char[0]):08X}\\X0\\", match[0])


def _count_entities(bare: str) -> set[int]:
    """The entities' numbers, from the file without its text."""
    data, end, _ = bare.partition("END-ISO-10303-21")
    if not end:
        raise damaged("it is cut short")
    codes = np.frombuffer(data.encode("ascii", "replace"), dtype=np.uint8)
    marks = codes[(codes == ord("(")) | (codes == ord(")")) | (codes == ord(";"))]
    depths = np.cumsum((marks == ord("(")).astype(np.int8) - (marks == ord(")")), dtype=np.int32)
    if depths[marks == ord(";")].any():
        raise damaged("its brackets or quotes do not pair")
    check_nesting(int(depths.max(initial=0)), "lists")
    defined = [int(number) for number in re.findall(r"#(\d{1,18})\s*=", data)]
    entities = set(defined)
    if len(entities) < len(defined):
        raise damaged("two entities have the same number")
    if missing := {int(found[1]) for found in re.finditer(r"#(\d{1,19})", data)} - entities:
        raise damaged(f"it refers to #{min(missing)}, which is not in it")
    return entities
