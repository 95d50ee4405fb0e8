"""The schedules, as rows that both the CSV files and the job sheet print."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from winder.job.records import Link, Manifest
from winder.mandrel.assembly import Assembly, Spine
from winder.mandrel.parts import Seat
from winder.mandrel.paths import BarLine
from winder.mandrel.plates import Plate
from winder.mandrel.stops import Tie
from winder.text import counted, number, spreadsheet_text

Cell = str | float
OPEN_LINK = "spiral"  # in place of the stations that only a closed link has


@dataclass(frozen=True)
class Table:
    header: tuple[str, ...]
    rows: list[tuple[Cell, ...]]
    decimals: int = 2

    def csv(self) -> bytes:
        """With a byte-order mark, without which Excel reads UTF-8 as a Windows code page."""
        stream = io.StringIO()
        csv.writer(stream).writerows(
            [
                spreadsheet_text(cell) if isinstance(cell, str) else number(cell, self.decimals)
                for cell in row
            ]
            for row in (self.header, *self.rows)
        )
        return stream.getvalue().encode("utf-8-sig")


def link_schedule(manifest: Manifest) -> Table:
    """The first five columns are those that a `list` pattern reads."""
    header = ("Link", "Top (mm)", "Bottom (mm)", "Layers", "Corner radius (mm)", "Note")
    return Table(header, [_link_row(link) for link in manifest.links], decimals=6)


def _link_row(link: Link) -> tuple[Cell, ...]:
    designed: Cell = link.corner_radius or ""
    if not link.closed or link.top is None or link.bottom is None:
        stations = [corner.x for corner in link.corners]
        note = f"open from {number(min(stations))} to {number(max(stations))}"
        return link.id, OPEN_LINK, OPEN_LINK, link.layers, designed, note
    return link.id, link.top, link.bottom, link.layers, designed, f"wraps {len(link.corners)} bars"


def touchdown_table(manifest: Manifest) -> Table:
    header = (
        *("Touchdown", "Kind", "Link", "Layer", "Bar", "Station (mm)"),
        *("Carriage (mm)", "Mandrel angle (deg)", "Program line", "Time (s)"),
    )
    rows: list[tuple[Cell, ...]] = [
        (
            *(count, at.kind, at.link or "", at.layer or "", at.bar, at.x),
            *(at.carriage, at.angle, at.line, at.seconds),
        )
        for count, at in enumerate(manifest.route, start=1)
    ]
    return Table(header, rows)


def tape_map(manifest: Manifest, line: BarLine) -> Table:
    """What goes on one bar, by distance along it from its left end."""
    band_mm = manifest.design.winding.tow.width
    marks = [
        (line.tape(spacer.x - spacer.thickness / 2), f"spacer {spacer.id}")
        for spacer in manifest.spacers
        if any(seat.bar == line.bar.id for seat in spacer.seats)
    ]
    for sleeve in line.bar.sleeves:
        start = line.tape(sleeve.x) - sleeve.length / 2
        end = start + sleeve.length
        marks.append((start, f"Ø{number(2 * sleeve.radius)} sleeve to {end:.0f}"))
    for tie in manifest.ties:
        if tie.bar == line.bar.id:
            what = f"{stop_name(tie)} {tie.side} of {line.tape(tie.x):.0f}"
            marks.append((line.tape(tie.face_mm(band_mm)), what))
    return Table(("Tape", "Fit"), [(round(tape), what) for tape, what in sorted(marks)])


def stop_name(tie: Tie) -> str:
    """As the tape maps have it."""
    if tie.part == "hose ring":
        return f"{number(tie.height)} ring"
    return "tie" if tie.is_fitted else f"[{tie.part}]"


def bar_numbers(manifest: Manifest) -> dict[str, int]:
    bars = (*manifest.bars, *manifest.fitted_bars)
    return {bar.id: count for count, bar in enumerate(bars, start=1)}


def seat_schedule(manifest: Manifest, plates: Sequence[Plate]) -> Table:
    numbers = bar_numbers(manifest)
    rows: list[tuple[Cell, ...]] = []
    for plate in plates:
        for seat, cut in zip(plate.spacer.seats, plate.seats, strict=True):
            row = plate.spacer.id, numbers[seat.bar], seat.y, seat.z
            if manifest.mandrel:
                rows.append((*row, "hole" if seat.closed else "notch", _fitting(seat)))
            else:
                rows.append((*row, "hole" if cut.is_hole_in(plate.outline) else "notch"))
    header = ("Spacer", "Bar", "y", "z", "Seat", "Fit")
    return Table(header if manifest.mandrel else header[:-1], rows)


def _fitting(seat: Seat) -> str:
    bands = [counted(seat.count, "tie" if seat.fitting == "tie" else "strap")] * bool(seat.count)
    parts = [seat.fitting] * (seat.fitting in ("collars", "clamp"))
    return ", ".join(parts + bands) or "nothing"


def spine_holes(steel: Assembly, spine: Spine) -> Table:
    """A pin that lies in a spacer's own plane has its hole too."""
    rows: list[tuple[Cell, ...]] = []
    for pin in sorted((p for p in steel.parts if p.kind == "pin"), key=lambda pin: pin.start):
        across, upright = np.ptp(pin.outline, axis=0).tolist()
        at, way = (
            (pin.start + pin.end) / 2 - spine.start,
            "across" if across > upright else "upright",
        )
        rows.append((at, pin.end - pin.start, way, round(max(across, upright)), pin.spacer or ""))
    return Table(("At", "Ø", "Way", "Pin length", "For"), rows)


def fitted_bar_places(manifest: Manifest) -> Table:
    """The ends of a straight bar, and nine points on a bent one."""
    numbers, axis = bar_numbers(manifest), manifest.axis
    rows: list[tuple[Cell, ...]] = []
    for line in map(BarLine, manifest.fitted_bars):
        for x in np.linspace(line.start, line.end, 9 if len(line.points) > 2 else 2).tolist():
            y, z = line.centre(x).tolist()
            rows.append((numbers[line.bar.id], line.bar.id, x, y + axis.y, axis.depth - z))
    return Table(("No.", "Bar", "Station", "y", "Depth"), rows)
