"""The columns of a link schedule, by the names that detailers give them."""

import re
from dataclasses import replace

from winder.design.link_notes import LEAST_NOTED_SPACING_MM, parse_link_note
from winder.design.tables.header import Column, Header, Wanted, names_in, split_heading
from winder.design.tables.numbers import unit_named
from winder.design.tables.sheet import Sheet, column_letters
from winder.design.text import show

_MISSPELT = 0.92  # these columns have many names, and an innocent heading is like one of them


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


def _stations(*names: str) -> tuple[str, ...]:
    forms = ("{}", "{} x", "x {}", "x{}", "{} station", "station {}", "{} position", "{} chainage")
    return tuple(form.format(name) for form in forms for name in names)


def _of_links(*names: str) -> tuple[str, ...]:
    links = ("link", "links", "stirrup", "stirrups", "tie", "ties")
    forms = ("{1} {0}", "{0} of {1}", "{0} {1}")
    return (*names, *(form.format(n, link) for form in forms for n in names for link in links))


TOP = Wanted("top", _stations("top"), is_station=True)
BOTTOM = Wanted("bottom", _stations("bottom", "bot", "btm"), is_station=True)
START = Wanted(
    "from",
    _stations("from", "start", "first", "begin")
    + _names("zone start, zone from, first link, first stirrup, starts at, von, desde, début"),
    fallbacks=_of_links("station", "x", "position", "location", "chainage", "distance", "offset")
    + _names("x position, x station, station x, distance from left, distance from left end, de"),
    is_station=True,
    may_be_empty=True,
)
TO = Wanted(
    "to",
    _stations("to", "until") + _names("zone end, zone to, last link, last stirrup, ends at, up to"),
    required=False,
    likeness=_MISSPELT,
    fallbacks=_stations("end", "last") + _names("finish, bis, hasta, fin, à"),
    is_station=True,
)
RUN_LENGTH = Wanted(
    "zone length",
    _names("zone length, length of zone, run length, distribution length, range length"),
    required=False,
    likeness=_MISSPELT,
    fallbacks=_names("extent, over"),
)
SPACING = Wanted(
    "spacing",
    _of_links("spacing", "pitch", "centres", "centers")
    + _names("c c, crs, ctrs, spacing c c, c c spacing, spacing s, centre to centre, abstand")
    + _names("center to center, bügelabstand, espacement, separación, espaçamento, passo"),
    required=False,
    likeness=_MISSPELT,
    fallbacks=_names("s, sv, sw, cc, oc, o c, step, interval, esp"),
    hints=r"spacing|\bpitch\b",
    noise=r"^(@|at |c/)|\b(c/c|o\.?c\.?|crs|ctrs)$|(?<=\d)(c/c|crs)$",
)
COUNT = Wanted(
    "count",
    _of_links("count", "qty", "quantity", "nos", "pcs")
    + _of_links("no", "nr", "number", "n")[4:]
    + _names("no off, number off, nr off, no of, anzahl, stück, nombre, quantité, cantidad"),
    required=False,
    likeness=_MISSPELT,
    is_length=False,
    noise=r"^[x×]|(x|×|nos?\.?|off|pcs)$",
)
# These number the rows as often as they count links.
COUNT = replace(
    COUNT, names=tuple(n for n in COUNT.names if not re.fullmatch(r"\w+ (no|nr|number|n)", n))
)
ANGLE = Wanted(
    "angle",
    _of_links("angle", "inclination")
    + _names("angle deg, angle degrees, angle to axis, winkel, neigung, ángulo, inclinaison"),
    required=False,
    likeness=_MISSPELT,
    is_length=False,
    fallbacks=_names("alpha, α, lean"),
    hints=r"inclin|^angle\b",
    noise=r"[°º]$|deg(rees?|\.)?$",
)
LEGS = Wanted(
    "legs",
    _of_links("legs")
    + _names("no of legs, number of legs, no legs, n legs, leg count, legs per link, legged")
    + _names("schnittigkeit, brins, ramas, bracci"),
    required=False,
    likeness=_MISSPELT,
    is_length=False,
    hints=r"\blegs\b",
    noise=r"[- ]?(l|legs?|legged)$",
)
# A column that is missed is no error, so the optional ones are known in several languages.
LAYERS = Wanted(
    "layers",
    _names("layers, number of layers, no of layers, no layers, n layers, layer count")
    + _names("plies, couches, lagen, capas, strati, camadas"),
    required=False,
    is_length=False,
    fallbacks=("layer",),
    hints=r"layer|\b(ply|plies|turns|wraps|windings|couches|\w*lagen|capas|strati|camadas)\b|^n$",
)
RADIUS = Wanted(
    "corner_radius",
    ("corner radius", "cornerradius"),
    required=False,
    fallbacks=("radius", "bend radius", "inner radius", "r", "rayon", "radio", "raggio", "raio"),
    hints=r"radi[iuo]|\b(r[bci]?|corner|bend|fillet|sleeve|rayon|raggio|raio)\b",
)
NOTE = Wanted(
    "note",
    _names("links, stirrups, ties, shear links, zone, zones, reinforcement, shear reinforcement")
    + _names("callout, call out, bügel, cadres, étriers, estribos, staffe"),
    required=False,
    is_length=False,
    is_text=True,
)
_OPTIONAL = (TO, RUN_LENGTH, SPACING, COUNT, ANGLE, LEGS, LAYERS, RADIUS)


def _layout(*required: Wanted) -> tuple[Wanted, ...]:
    keys = {column.key for column in required}
    rest = (column for column in _OPTIONAL if column.key not in keys)
    return (*(replace(column, required=True) for column in required), *rest)


# The ways in which a table can place its links, the surest first.
PLACED = (
    _layout(TOP, BOTTOM),
    _layout(TOP, ANGLE),
    _layout(START, replace(TO, may_be_empty=True)),
    _layout(START),
)
# Zones that follow each other, from a station that the design gives.
IN_SEQUENCE = (_layout(COUNT, replace(SPACING, may_be_empty=True)), _layout(NOTE))


def settle_columns(sheet: Sheet, header: Header) -> Header:
    """The header, with the columns that only their cells can tell."""
    body = range(header.first_data_row, len(sheet.rows))
    names = names_in(sheet, header.row)

    def texts(place: int) -> list[str]:
        return [text for row in body if (text := sheet.cell(row, place).text)]

    def is_words(column: Column) -> bool:
        """Such as an End column that says left or right."""
        is_vague = names[column.index] in column.wanted.fallbacks and column.wanted in (TO, SPACING)
        return is_vague and not any(re.search(r"\d", text) for text in texts(column.index))

    columns = [c for c in header.columns if c.wanted.key != "note" and not is_words(c)]
    numbers = {column.index for column in columns if column.wanted.key != "spacing"}
    noted = [
        place
        for place, name in enumerate(names)
        if place not in numbers and any(_is_note(text, name) for text in texts(place))
    ]
    if len(noted) > 1:
        problem = f"columns {' and '.join(map(column_letters, noted[:2]))} both hold notes on links"
        remedy = "Give each zone a row of its own, with its first link's station under from."
        raise sheet.error(problem, remedy, header.row, noted[1])
    for place in noted:
        unit = unit_named(split_heading(sheet.cell(header.row, place).text)[1])
        columns = [column for column in columns if column.index != place]
        columns.append(Column(replace(NOTE, names=(names[place],)), place, unit))
    keys, taken = {c.wanted.key for c in columns}, {c.index for c in columns}
    for place, name in enumerate(names):
        if place in taken:
            continue
        if name in (*TOP.names, *BOTTOM.names, *START.names) and keys & {"to", "from", "count"}:
            problem = f"{show(sheet.cell(header.row, place).text)} may or may not place the links"
            remedy = "Give the stations under top and bottom, or else under from alone."
            raise sheet.error(problem, remedy, header.row, place)
        if name in ("no", "nr", "number") and keys & {"spacing", "note"} and "count" not in keys:
            counts = [int(text) for text in texts(place) if re.fullmatch("[0-9]{1,6}", text)]
            if counts != sorted(set(counts)) or (counts and counts[0] > 1 and "from" in keys):
                columns.append(Column(COUNT, place, None))
    return replace(header, columns=tuple(columns))


def _is_note(text: str, heading: str) -> bool:
    """Under other headings, R12-100 may be a mark and 200x400 a section."""
    if not re.search(r"\d", text) or not (note := parse_link_note(text)):
        return False
    if not (note.count or note.bar_size or note.legs):
        return heading not in (*SPACING.names, *SPACING.fallbacks)
    if "@" in text or heading in (*NOTE.names, *SPACING.names):
        return True
    is_label = re.search(r"mark|\b(id|ref|no|link|name|beam|member|drawing|dwg)\b", heading)
    return bool(note.bar_size) and note.spacing >= LEAST_NOTED_SPACING_MM and not is_label
