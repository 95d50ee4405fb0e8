"""Recognising the steel trade's schedules, which say what to bend and not where it goes."""

import re
from collections.abc import Iterable
from pathlib import Path

from winder.design.link_notes import parse_link_note
from winder.design.tables.header import ROWS_SEARCHED, names_in
from winder.design.tables.sheet import Sheet
from winder.design.text import decode, listing, show
from winder.errors import InputError

_GIVE_STATIONS = (
    "Take the first link's station and the spacings from the drawing, and write "
    'pattern = "zones" with from, zones = ["10 @ 100", ...] and layers; or give a table with '
    "the columns from, to and spacing."
)
_BVBS_RECORD = re.compile(r"^\W{0,3}(?:BF2D|BF3D|BFWE|BFMA|BFGT|BFAU)@H", re.MULTILINE)
# What only a bender needs to know, and what any list of bars may have.
_FOR_BENDING = (
    r"shape|biegeform|\bform(e|a)?\b|façonnage|bend type",
    r"cut(ting)? ?len|length (of|per) (each )?bar|bar length|einzellänge|schnittlänge|développé",
    r"total ?len|gesamtlänge|longueur totale|longitud total",
    r"weight|\bmass\b|\bkg\b|\bwt\b|gewicht|poids|peso",
    r"no (of bars )?in each|no of (mbrs|members)|total (no|number)",
)
_OF_BARS = (
    r"bar ?mark|^mark$|^pos(ition)?( nr| no)?$|repère",
    r"\bdia(meter|mètre|metro)?\b|\bsize\b|durchmesser|^[øφd]$",
    r"(no|number) of bars|\b(qty|quantity|count|nos|anzahl|stück|nombre|cantidad)\b",
    r"^(length|länge|longueur|longitud)$",
)


def refuse_bending_data(raw: bytes, path: Path) -> None:
    """Raise if the file is in BVBS, the format that drives bar-bending machines."""
    try:
        records = len(_BVBS_RECORD.findall(decode(raw, path).text))
    except InputError:
        return
    if records:
        problem = (
            f"this is a BVBS file for a bar-bending machine: it gives the shape, size and number "
            f"of {records} bar mark{'s' * (records > 1)}, but no stations along the beam, no "
            "outline and no layers of tow"
        )
        raise InputError(problem, _GIVE_STATIONS, file=path)


def bending_schedule(sheets: Iterable[Sheet]) -> InputError | None:
    """The error for a bar-bending schedule, if any of the sheets is one."""
    for sheet in sheets:
        for row in range(min(len(sheet.rows), ROWS_SEARCHED)):
            names = [name for name in names_in(sheet, row) if name and len(name) < 40]
            bending, bars = (
                sum(any(re.search(kind, name) for name in names) for kind in kinds)
                for kinds in (_FOR_BENDING, _OF_BARS)
            )
            if len(names) >= 3 and bending + bars >= (3 if bending else 4):
                has = listing((cell.text for cell in sheet.rows[row] if cell.text), 8)
                problem = (
                    f"this is a bar-bending schedule ({has}): it says what to cut and bend, but "
                    "gives no stations, so not where along the beam each link goes"
                )
                return sheet.error(problem, _GIVE_STATIONS, row)
    return None


def beam_schedule(sheets: Iterable[Sheet]) -> InputError | None:
    """The error for a table that gives links only by notes such as T8-150, or by a spacing."""
    for sheet in sheets:
        for row, cells in enumerate(sheet.rows[:ROWS_SEARCHED]):
            names = names_in(sheet, row)
            for place, cell in enumerate(cells):
                note = parse_link_note(cell.text) if cell.text else None
                is_heading = "spacing" in names[place] and sum(map(bool, names)) > 1
                if is_heading or (note and (note.bar_size or "@" in cell.text)):
                    problem = (
                        f"{show(cell.text)} spaces the links, but no column gives the stations "
                        "at which each zone starts and ends"
                    )
                    remedy = (
                        "Add the columns from and to. Zones with a count can instead follow each "
                        "other from a first station: write from = 50, say, beside file."
                    )
                    return sheet.error(problem, remedy, row, place)
    return None
