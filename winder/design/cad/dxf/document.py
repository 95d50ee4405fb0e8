"""Opening a DXF file: within the limits, and in spite of damage that does no harm."""

import io
import logging
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from winder import limits
from winder.design.text import decode, printable
from winder.errors import InputError
from winder.files import read_bytes

_UNITS_BY_CODE = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
_SMALLER = "Save the beam's elevation alone in a new drawing."


def open_document(path: Path) -> tuple[Any, str | None]:
    """The library's document, and the unit that it states."""
    raw = read_bytes(path, limits.MAX_DXF_BYTES)
    if raw.startswith(b"AC10"):
        raise InputError("this is a DWG file", "Save it as DXF.")
    text, by_its_header = ("", True) if raw.startswith(b"AutoCAD Binary DXF") else _text(raw, path)
    text = "\n".join(line.rstrip() for line in text.split("\n")) if " \n" in text else text
    # Counted in the text, since parsing a large drawing takes many seconds.
    starts = re.findall(r"\n *0\n[A-Z]", text) or re.findall(rb"\0\0[A-Z]{3,16}\0", raw)
    check_count(len(starts), limits.MAX_DXF_ENTITIES, "entities")
    check_count(len(re.findall(r"\n *10\n", text)), limits.MAX_DXF_POINTS, "points")
    from ezdxf.filemanagement import read, readfile
    from ezdxf.tools.codepage import toencoding

    with reading():
        if text and by_its_header and (page := re.search(r"\$DWGCODEPAGE\n *3\n(\w+)", text)):
            text = raw.decode(toencoding(page[1].upper()), "replace").replace("\r\n", "\n")
        document = read(io.StringIO(_mended(text))) if text else readfile(path)
        # The library supplies a default header, in metres, to a drawing that has none.
        has_unit = "$INSUNITS" in text or b"$INSUNITS" in raw
        unit = _UNITS_BY_CODE.get(document.header.get("$INSUNITS", 0)) if has_unit else None
    return document, unit


def _text(raw: bytes, path: Path) -> tuple[str, bool]:
    """Without whatever follows the last line."""
    end = re.search(rb"\n *0 *\r?\nEOF\b", raw)
    return decode(raw[: end.end()] if end else raw, path)


def _mended(text: str) -> str:
    """With 0 for each number that is none, outside the sections that hold what is drawn."""
    from ezdxf.lldxf.types import tag_type

    lines, section = text.strip("\n").split("\n"), ""
    for at in range(0, len(lines) - 1, 2):
        if at and lines[at - 1].strip() == "SECTION":
            section = lines[at + 1].strip()
        code = lines[at].strip()
        if section not in ("ENTITIES", "BLOCKS") and code.isdecimal() and len(code) < 5:
            is_number = tag_type(int(code)) in (int, float)
            if is_number and not _is_finite(lines[at + 1]):
                lines[at + 1] = "0"
    if lines[-1].strip() == "ENDSEC" and section in ("ENTITIES", "OBJECTS"):
        lines += ["0", "EOF"]
    return "\n".join(lines) + "\n"


def _is_finite(number: str) -> bool:
    try:
        return math.isfinite(float(number))
    except ValueError:
        return False


@contextmanager
def reading() -> Iterator[None]:
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:  # a damaged drawing can raise almost anything in ezdxf
        problem = f"this is not a DXF drawing, or it is damaged ({printable(str(error).strip())})"
        raise InputError(problem, "Save it as DXF again from your CAD program.") from error


def check_count(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"the drawing is over the limit of {most} {what}", _SMALLER)
