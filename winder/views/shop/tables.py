"""The schedules, as rows that both the CSV files and the job sheet print."""

import csv
import io
from dataclasses import dataclass

from winder.job.records import Link, Manifest
from winder.mandrel.drive import GRIP_MM, rod_lengths
from winder.mandrel.paths import BarLine, bar_lines
from winder.mandrel.plates import Mandrel
from winder.text import number, spreadsheet_text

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
    half_tow = manifest.design.winding.tow.width / 2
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
            corner = line.tape(tie.x)
            edge = corner + (half_tow if tie.side == "right" else -half_tow)
            marks.append((edge, f"tie {tie.side} of {corner:.0f}"))
    return Table(("Tape", "Fit"), [(round(tape), what) for tape, what in sorted(marks)])


def bill_of_materials(manifest: Manifest, mandrel: Mandrel) -> Table:
    winding, quantities = manifest.design.winding, manifest.quantities
    rows: list[tuple[Cell, ...]] = [("Job", manifest.name, "", "")]
    if helix := manifest.helix:
        length = manifest.bars[0].centreline[-1][0] + 2 * GRIP_MM
        size = f"Ø{number(helix.diameter)} outside, {length:.0f} long"
        rows.append(("Tube", f"{size}, with release film", 1, "piece"))
    else:
        rows += _bar_rows(manifest)
    tow = f"{winding.tow.name}, {quantities.tow_mass_g:.0f} g of fibre"
    rows.append(("Tow", tow, round(quantities.tow_length_m, 1), "m"))
    if not winding.tow.prepreg:
        resin = f"{winding.resin.name}, mixed, with the bath's fill and waste"
        rows.append(("Resin", resin, round(quantities.resin_g), "g"))
    if manifest.ties:
        rows.append(
            ("Cable ties", "at corners, to stop the tow from sliding", len(manifest.ties), "piece")
        )
    if manifest.mandrel:
        rows += [(row.item, row.size, row.count, "piece") for row in manifest.mandrel.bill]
    elif mandrel.plates:
        rows += _mandrel_rows(manifest, mandrel)
    for each in () if manifest.helix else manifest.design.helix:
        size = (
            f"Ø{number(each.diameter)} × {number(each.length)}, pitch {number(each.pitch)}, "
            f"layers {each.layers}; wound and exported from helix-{each.id}"
        )
        rows.append((f"Helix {each.id}", size, each.count, "piece"))
    return Table(("Item", "Description", "Quantity", "Unit"), rows)


def _bar_rows(manifest: Manifest) -> list[tuple[Cell, ...]]:
    design = manifest.design
    materials = {bar.id: bar.material for bar in design.bar}
    rows: list[tuple[Cell, ...]] = []
    for line in bar_lines(manifest.bars).values():
        bar = line.bar
        material = design.bars.material if design.bars else materials.get(bar.id)
        kind = f"{material.name} bar" if material else "bar"
        if material and material.name == "custom":  # nobody can order by that name
            kind += f" of {number(material.modulus / 1000)} GPa and {material.strength:.0f} MPa"
        fate = "; comes out after the cure" if bar.removed else ""
        size = f"Ø{number(bar.diameter)}, {kind}{fate}"
        rows.append((f"Bar {bar.id}", size, round(bar.cut_length or line.length), "mm"))
    sleeves = [
        (2 * sleeve.radius, bar.diameter, round(sleeve.length))
        for bar in manifest.bars
        for sleeve in bar.sleeves
    ]
    for outside, bore, length in sorted(set(sleeves)):
        size = f"Ø{number(outside)} outside, Ø{number(bore)} bore, {length} long"
        rows.append(("Sleeve", size, sleeves.count((outside, bore, length)), "piece"))
    return rows


def _mandrel_rows(manifest: Manifest, mandrel: Mandrel) -> list[tuple[Cell, ...]]:
    plates, drive = mandrel.plates, mandrel.drive
    ends = sum(plate.spacer.end for plate in plates)
    area = sum(plate.size[0] * plate.size[1] for plate in plates) / 1e6
    board = f"{number(plates[0].spacer.thickness)} mm plywood, about {max(area, 0.01):.2f} m² net"
    # One for each notch; two for each bar at an end plate, and for the rod at a spacer.
    ties = sum(plate.notches for plate in plates) + 2 * ends * len(manifest.bars)
    ties += 2 * (len(plates) - ends) if drive.spine else 0
    bolts = sum(plate.count("bolt") for plate in plates)
    rod, stub = rod_lengths(mandrel.drive, manifest.bars, manifest.spacers)
    steel = f"Ø{number(drive.diameter)} straight steel"
    hub = f"Ø{number(drive.diameter)} bore, 4 holes on a Ø{number(drive.bolt_circle)} circle"
    rows: list[tuple[str, str, float, str]] = [
        ("Spacers", board, len(plates), "piece"),
        ("Cable ties", "at spacers; up to 3.6 wide", ties, "piece"),
        ("Spine" if drive.kind == "spine" else "Shaft", steel, rod, "mm"),
        ("Stub shaft", f"{steel}, {number(stub)} long", ends if stub else 0, "piece"),
        ("Flange hub", hub, ends, "piece"),
        ("Bolt", "M4, with nut and washers", bolts, "piece"),
        (
            "Stand-off",
            f"M4 tube, {number(drive.stand_off)} long",
            drive.stand_off and bolts,
            "piece",
        ),
        ("Shaft collar", "for the spine", 2 * ends if drive.kind == "spine" else 0, "piece"),
    ]
    return [row for row in rows if row[2]]
