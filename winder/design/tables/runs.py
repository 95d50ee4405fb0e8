"""One row of a link schedule as the links that it stands for: one, or a zone of them."""

import math
from dataclasses import dataclass, field

from winder import limits
from winder.design.link_notes import LEAST_NOTED_SPACING_MM, TWO_LEGS, parse_link_note
from winder.design.tables.numbers import MM_PER_UNIT
from winder.design.tables.read import Values
from winder.design.text import printable, show
from winder.errors import InputError

_AGREE_MM = 1.0  # a table rounds its stations


@dataclass
class Run:
    """A row's values by column key, with `from` as `top`, and its note's as if they had columns."""

    table: Values
    row: int
    values: dict[str, float] = field(default_factory=dict)
    bar_size: str = ""
    is_noted: bool = False

    def error(self, problem: str, remedy: str, key: str) -> InputError:
        for place in (key, "from" if key == "top" else "note"):
            if self.table.column(place):
                return self.table.error(problem, remedy, self.row, place)
        return self.table.error(problem, remedy, self.row, key)


def read_run(table: Values, row: int) -> Run:
    run = Run(table, row, {"top" if k == "from" else k: v for k, v in table.rows[row].items()})
    spaced, values = table.column("spacing"), run.values
    if spaced and not spaced.unit and not any(map(str.isalpha, table.text(row, "spacing")[-1:])):
        is_bare = not table.text(row, "spacing").endswith(('"', "″", "'"))
        if is_bare and 0 < values.get("spacing", 0) < LEAST_NOTED_SPACING_MM:
            problem = f"a spacing of {values['spacing']:g} looks like cm or inches"
            raise run.error(problem, "Put the unit in its heading: spacing (mm).", "spacing")
    _read_note(run)
    for key, value in values.items():
        if key not in ("layers", "count", "legs") and abs(value) > limits.MAX_LENGTH_MM:
            problem = f"{value:g} mm is over the limit of {limits.MAX_LENGTH_MM:g}"
            raise run.error(problem, "Check the column's unit.", key)
    if values.get("legs", 2) != 2:
        raise run.error(f"this asks for links with {values['legs']:g} legs", TWO_LEGS, "legs")
    count = values.get("count", 1)
    if not (1 <= count <= limits.MAX_LINKS and float(count).is_integer()):
        remedy = f"Give a whole number from 1 to the limit of {limits.MAX_LINKS}."
        raise run.error(f"there cannot be {count:g} links", remedy, "count")
    return run


def _read_note(run: Run) -> None:
    column, text = run.table.column("note"), run.table.text(run.row, "note")
    note = parse_link_note(text) or (parse_link_note(f"@ {text}") if _is_spacing(run) else None)
    if not column or not note:
        return
    run.is_noted, run.bar_size = True, note.bar_size
    spacing = note.spacing * float(MM_PER_UNIT["mm" if note.has_unit else column.unit or "mm"])
    if not (note.has_unit or column.unit) and spacing < LEAST_NOTED_SPACING_MM:
        problem = f"the spacing in {show(text)} looks like cm or inches"
        raise run.error(problem, "Put its unit in the cell, or in the column's heading.", "note")
    count = note.count and note.count + note.counts_spaces
    for key, value in (("spacing", spacing), ("count", count), ("legs", note.legs)):
        if value and abs(run.values.setdefault(key, value) - value) > 0.5:
            problem = f"{show(text)} disagrees with the row's {key} of {run.values[key]:g}"
            raise run.error(problem, "Correct one of them.", "note")


def _is_spacing(run: Run) -> bool:
    """A spacing column may mix notes with plain numbers."""
    column = run.table.column("note")
    return column is not None and any(word in column.wanted.names[0] for word in ("spac", "pitch"))


def tops_of(run: Run, before: float | None, after: float | None) -> list[float]:
    """The top station of each of a row's links, given the link before and the next row's first."""
    values = run.values
    spacing, count, top = values.get("spacing"), values.get("count"), values.get("top")
    if top is None:
        if before is None or not spacing:
            remedy = "Give the first link's station, or delete the row."
            raise run.error("from is empty", remedy, "top")
        top = before + spacing
    end = values.get("to", top + values["zone length"] if "zone length" in values else None)
    if end is not None and abs(end - top - values.get("zone length", end - top)) > _AGREE_MM:
        problem = f"the zone from {top:g} to {end:g} is not {values['zone length']:g} long"
        raise run.error(problem, "Correct one of them.", "zone length")
    if end is not None and end < top - _AGREE_MM:
        problem = f"the zone ends at {end:g}, left of its start at {top:g}"
        raise run.error(problem, "Measure both from the beam's left end.", "to")
    if end is not None and end - top <= _AGREE_MM and (count or 1) == 1:
        return [top]
    if end is None and count in (None, 1):
        # A list of single links may state the gap to a neighbour, which adds nothing.
        gaps = [abs(top - other) for other in (before, after) if other is not None]
        if spacing and not count and all(abs(gap - spacing) > _AGREE_MM for gap in gaps):
            problem = f"links at {spacing:g} start here, and nothing says how many there are"
            raise run.error(problem, "Add a column named to, or one named count.", "spacing")
        return [top]
    if spacing is None:
        if end is None:
            problem = (
                f"a quantity of {printable(run.table.text(run.row, 'count'))} cannot be placed"
            )
            remedy = "Add a spacing column, or give each link a row of its own."
            raise run.error(problem, remedy, "count")
        if not count or count < 2:
            problem = f"the zone from {top:g} to {end:g} has no spacing"
            remedy = "Give its spacing or its count; an inclined link's ends are top and bottom."
            raise run.error(problem, remedy, "to")
        spacing = (end - top) / (count - 1)
    if spacing < 1:
        problem = f"links {spacing:g} mm apart lie on top of each other"
        raise run.error(problem, "Check the spacing and its unit.", "spacing")
    if end is not None:
        count = _count_to(run, top, end, spacing, after)
    assert count
    return [round(top + step * spacing, 6) for step in range(min(int(count), limits.MAX_LINKS + 1))]


def _count_to(run: Run, top: float, end: float, spacing: float, after: float | None) -> int:
    fitting = math.floor((end - top + _AGREE_MM) / spacing) + 1
    count = int(run.values.get("count", fitting))
    # Where zones meet, the link between them may be counted with the later one.
    leaves_last = after is not None and abs(top + count * spacing - after) <= _AGREE_MM
    if count != fitting and not (count == fitting - 1 and leaves_last):
        problem = f"from {top:g} to {end:g} at {spacing:g} makes {fitting} links, not {count}"
        raise run.error(problem, "Correct the count, or empty its cell or that of to.", "count")
    return count
