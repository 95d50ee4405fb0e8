"""A link schedule: a link, or a zone of links, in each row."""

import re
from dataclasses import dataclass
from pathlib import Path

from winder import limits
from winder.design.references import ScheduleFile
from winder.design.sources import Sources
from winder.design.tables import link_columns
from winder.design.tables.beams import find_beams
from winder.design.tables.bending import beam_schedule, bending_schedule
from winder.design.tables.find import load_sheets, no_header, one_table, tables_with
from winder.design.tables.header import Header, names_in, read_header
from winder.design.tables.read import read_values
from winder.design.tables.remarks import check_remarks
from winder.design.tables.runs import Run, read_run, tops_of
from winder.design.tables.sheet import Sheet
from winder.design.text import listing, show
from winder.errors import InputError

Link = dict[str, float]  # as the `at` key lists it

_NAME_THE_COLUMNS = (
    "Name the columns top, bottom and, if you have them, layers and corner_radius; "
    "or for zones from, to and spacing."
)
_STATION = re.compile(r"\b(top|from|start|station|x)\b")
_BARS = re.compile(r"\d+ ?[-x×]? ?(?:[A-Za-zØøφϕ#]{1,2}) ?\d+\b.*|\d+ ?- ?\d+ ?(?:mm|[Øøφϕ]).*")


@dataclass(frozen=True)
class Beside:
    """What the [[links]] table says beside the file's name."""

    has_layers: bool
    start: float | None  # of zones that have no stations
    mirror: bool


def read_schedule(path: Path, keys: ScheduleFile, beside: Beside, sources: Sources) -> list[Link]:
    sheets = load_sheets(path, keys.sheet)
    sheet, header, beam_column = _find_schedule(sheets, path, keys.beam, beside.start is not None)
    table = read_values(sheet, header, keys.decimal, sources.length, limits.MAX_LINKS)
    runs = [read_run(table, row) for row in table.rows]
    if beside.start is not None:
        runs[0].values["top"] = beside.start
    links = _links(runs, beside.has_layers, sources.length)
    tops = [link["top"] for link in links]
    has_both_ends = beside.mirror or min(tops) < sources.length / 2 < max(tops)
    check_remarks(table, {run.row for run in runs if run.is_noted}, tops, has_both_ends)
    table.record_use(sources, sheets, beam_column)
    if sizes := dict.fromkeys(run.bar_size for run in runs if run.bar_size):
        sources.warnings.append(
            f"The bar sizes in {show(path.name)} ({listing(sizes)}) are not used: a wound link's "
            "strength is in its layers."
        )
    return links


def explain_table(path: Path) -> InputError:
    """Why a table is no beam to import, and what to do with it instead."""
    try:
        _find_schedule(load_sheets(path, None), path, None, has_start=False)
    except InputError as error:
        return error
    remedy = (
        "Start a design with `winder init`, and in its [[links]] table write "
        f'pattern = "list" and file = {show(path.name)}.'
    )
    return InputError("this is a schedule of links, which has no beam in it", remedy, file=path)


def _find_schedule(
    sheets: list[Sheet], path: Path, beam: str | None, has_start: bool
) -> tuple[Sheet, Header, int | None]:
    """The chosen beam's table, its header, and the column that names the beams."""
    for layout in (*link_columns.PLACED, *(link_columns.IN_SEQUENCE if has_start else ())):
        if not (found := tables_with(sheets, layout)):
            continue
        if beam is not None and len(found) > 1:
            found = [table for table in found if find_beams(*table).has(beam)] or found
        sheet, row = one_table(found, path)
        try:
            header = link_columns.settle_columns(sheet, read_header(sheet, row, layout))
        except InputError as doubt:
            # No renaming of columns would give a bending schedule its stations.
            has_stations = any(_STATION.search(name) for name in names_in(sheet, row))
            raise (None if has_stations else bending_schedule([sheet])) or doubt from None
        keys = {column.wanted.key for column in header.columns}
        if not keys & {"top", "to"} and (error := bending_schedule([sheet])):
            is_placed = "from" in keys and not _is_numbered(sheet, header)
            if not is_placed:
                raise error
        if "top" in keys and _has_bars(sheet, header) and (error := beam_schedule([sheet])):
            raise error
        if has_start and layout in link_columns.PLACED:
            remedy = "Leave out the from beside file."
            raise sheet.error("this table has its own stations", remedy, row)
        beams = find_beams(sheet, row)
        return beams.only(beam), header, beams.column
    unnamed = no_header(sheets, path, link_columns.PLACED[0], _NAME_THE_COLUMNS)
    raise bending_schedule(sheets) or beam_schedule(sheets) or unnamed


def _is_numbered(sheet: Sheet, header: Header) -> bool:
    """In a bending schedule, a position is a bar's mark and a location its part of the works."""
    first = header.columns[0]
    heading = sheet.cell(header.row, first.index).text.lower()
    return not first.unit and bool(re.match(r"pos|loc", heading))


def _has_bars(sheet: Sheet, header: Header) -> bool:
    """In a schedule of beams, top and bottom are the main bars, as in 3T16."""
    rows = range(header.first_data_row, len(sheet.rows))
    return any(_BARS.fullmatch(sheet.cell(row, header.columns[0].index).text) for row in rows)


def _links(runs: list[Run], has_layers: bool, beam_length: float) -> list[Link]:
    links: dict[tuple[float, float, float | None], tuple[Run, bool, Link]] = {}
    before = None
    for run, following in zip(runs, [*runs[1:], None], strict=True):
        tops = tops_of(run, before, following.values.get("top") if following else None)
        before, shared = tops[-1], _shared_values(run, has_layers)
        if len(tops) > 1 and beam_length and not 0 < tops[0] < tops[-1] < beam_length:
            problem = (
                f"this zone has links from {tops[0]:g} to {tops[-1]:g}, and the beam's ends are "
                f"at 0 and {beam_length:g}"
            )
            raise run.error(problem, "Give the stations of its first and last links.", "top")
        lean = run.values["bottom"] - tops[0] if "bottom" in run.values else 0
        for top in tops:
            bottom = run.values.get("bottom", top) if top == tops[0] else round(top + lean, 6)
            link, is_zone_end = {"top": top, "bottom": bottom} | shared, top in (tops[0], tops[-1])
            place = (top, bottom, None if lean else shared.get("angle"))
            if place in links:
                link = _shared_link(run, link, is_zone_end and len(tops) > 1, *links[place])
            links[place] = (run, is_zone_end and len(tops) > 1, link)
            if len(links) > limits.MAX_LINKS:
                problem = f"the table is over the limit of {limits.MAX_LINKS} links"
                raise run.error(problem, "Check its spacings and their unit.", "spacing")
    return [link for _, _, link in links.values()]


def _shared_link(
    run: Run, link: Link, is_zone_end: bool, earlier: Run, was_zone_end: bool, twin: Link
) -> Link:
    """Two zones that meet share a link, which is the stronger of theirs."""
    if not (is_zone_end and was_zone_end and ("layers" in link) == ("layers" in twin)):
        remedy = "Give each link once, with all of its layers."
        raise run.error(f"row {earlier.row + 1} has this link too", remedy, "top")
    return {key: max(link.get(key, 0), twin.get(key, 0)) for key in link | twin}


def _shared_values(run: Run, has_layers: bool) -> Link:
    """The layers, radius and angle that all of a row's links have."""
    values = run.values
    shared: Link = {key: values[key] for key in ("layers", "corner_radius") if key in values}
    if shared.get("corner_radius", 1) <= 0:
        remedy = "Leave the cell empty for the bar's own radius."
        raise run.error("a radius must be more than 0", remedy, "corner_radius")
    if (layers := shared.get("layers")) is not None:
        if not (1 <= layers <= limits.MAX_LAYERS and layers.is_integer()):
            remedy = f"Give a whole number from 1 to the limit of {limits.MAX_LAYERS}."
            raise run.error(f"a link cannot have {layers:g} layers", remedy, "layers")
        shared["layers"] = int(layers)
    elif not has_layers:
        remedy = "Give them in a layers column, or for all such links with layers beside file."
        raise run.error("this link has no layers", remedy, "layers")
    angle, is_upright = values.get("angle"), values.get("bottom", -1e9) == values.get("top")
    if angle is None or (is_upright and angle in (0, 90)):  # 0 where it is taken from upright
        return shared
    if is_upright:
        problem = f"the angle is {angle:g}°, but top and bottom make the link upright"
        raise run.error(problem, "Correct one of them, or delete the bottom column.", "angle")
    if "bottom" in values and angle % 180:
        return shared | {"angle": angle % 180}
    if not 5 <= angle <= 175:
        remedy = "Give degrees to the beam's axis: 90 is upright, and at 45 the top is to the left."
        raise run.error(f"a link cannot lie at {angle:g}°", remedy, "angle")
    return shared if angle == 90 else shared | {"angle": angle}
