"""All that a job needs bought or cut."""

from collections import Counter

import numpy as np

from winder.job.records import Manifest
from winder.mandrel.catalogue import through_bolt
from winder.mandrel.drive import GRIP_MM, Drive, rod_lengths
from winder.mandrel.paths import BarLine, bar_lines
from winder.mandrel.plates import Mandrel, Plate
from winder.mandrel.stops import CABLE_TIE_WIDTH_MM
from winder.text import number
from winder.views.shop.tables import Cell, Table, stop_name

_HUB_FLANGE_MM = 5.0  # of a format-1 hub, which the job does not size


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
    rows += _stop_rows(manifest)
    if manifest.mandrel:
        rows += [(row.item, row.size, row.count, "piece") for row in manifest.mandrel.bill]
    elif mandrel.drive:
        rows += _format_1_rows(manifest, mandrel.plates, mandrel.drive)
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
    for line in map(BarLine, (*manifest.bars, *manifest.fitted_bars)):
        bar = line.bar
        material = materials.get(bar.id)
        if design.bars:
            is_top = bar.id.startswith("top")
            material = design.bars.top_row.material if is_top else design.bars.material
        kind = f"{material.name} bar" if material else "bar"
        if material and material.name == "custom":  # nobody can order by that name
            kind += f" of {number(material.modulus / 1000)} GPa and {material.strength:.0f} MPa"
        fate = "; comes out after the cure" if bar.removed else ""
        if bar in manifest.fitted_bars:
            fate = "; tied in after the cure"
        size = f"Ø{number(bar.diameter)}, {kind}{fate}"
        rows.append((f"Bar {bar.id}", size, round(bar.cut_length or line.length), "mm"))
    sleeves = [
        (2 * sleeve.radius, bar.seat_diameter, round(sleeve.length))
        for bar in manifest.bars
        for sleeve in bar.sleeves
    ]
    for outside, bore, length in sorted(set(sleeves)):
        size = f"Ø{number(outside)} outside, Ø{number(bore)} bore, {length} long"
        rows.append(("Sleeve", size, sleeves.count((outside, bore, length)), "piece"))
    return rows


def _stop_rows(manifest: Manifest) -> list[tuple[Cell, ...]]:
    fitted = [tie for tie in manifest.ties if tie.is_fitted]
    lines = bar_lines(manifest.bars)
    pieces: Counter[tuple[float, float, float]] = Counter()
    for tie in fitted:
        line = lines[tie.bar]
        middle = np.mean(tie.span_mm(manifest.design.winding.tow.width), keepdims=True)
        bore = manifest.helix.diameter if manifest.helix else 2 * line.wrap_radius(middle)[0]
        for wall in tie.walls:
            pieces[round(float(bore), 1), wall, tie.width] += 1
            bore += 2 * wall
    rows: list[tuple[Cell, ...]] = [
        (
            "Stop hose",
            f"silicone or rubber, Ø{bore:g} bore, {wall:g} wall, cut {width:g} long and slit",
            count,
            "piece",
        )
        for (bore, wall, width), count in sorted(pieces.items())
    ]
    if fitted:
        size = f"{CABLE_TIE_WIDTH_MM:g} wide, one for each stop at a corner"
        rows.append(("Cable ties", size, len(fitted), "piece"))
    return rows


def stop_kinds(manifest: Manifest) -> list[tuple[str, ...]]:
    """Each name on the tape maps, with what it is and how many there are."""
    kinds: Counter[tuple[str, str]] = Counter()
    for tie in sorted(manifest.ties, key=lambda tie: (not tie.is_fitted, tie.height)):
        what = f"{tie.part.capitalize()}, {number(tie.height)} high and {number(tie.width)} wide."
        if tie.walls:
            walls = ", then ".join(f"{wall:g}" for wall in tie.walls)
            what += f" Put slit hose of wall {walls} round the bar, and close it with a cable tie."
        if not tie.is_fitted:
            what += " It is part of the mandrel: fit nothing more, but see that it is on its mark."
        kinds[stop_name(tie), what] += 1
    return [(name, what, str(count)) for (name, what), count in kinds.items()]


def _format_1_rows(
    manifest: Manifest, plates: tuple[Plate, ...], drive: Drive
) -> list[tuple[Cell, ...]]:
    ends = sum(plate.spacer.end for plate in plates)
    area = sum(plate.size[0] * plate.size[1] for plate in plates) / 1e6
    board = f"{number(plates[0].spacer.thickness)} mm plywood, about {max(area, 0.01):.2f} m² net"
    # One for each notch; two for each bar at an end plate, and for the rod at a spacer.
    ties = sum(plate.notches for plate in plates) + 2 * ends * len(manifest.bars)
    ties += 2 * (len(plates) - ends) if drive.spine else 0
    bolts = sum(plate.count("bolt") for plate in plates)
    rod, stub = rod_lengths(drive, manifest.bars, manifest.spacers)
    steel = f"Ø{number(drive.diameter)} straight steel"
    hub = f"Ø{number(drive.diameter)} bore, 4 holes on a Ø{number(drive.bolt_circle)} circle"
    rows: list[tuple[str, str, float, str]] = [
        ("Spacers", board, len(plates), "piece"),
        ("Cable ties", "at spacers; up to 3.6 wide", ties, "piece"),
        ("Spine" if drive.kind == "spine" else "Shaft", steel, rod, "mm"),
        ("Stub shaft", f"{steel}, {number(stub)} long", ends if stub else 0, "piece"),
        ("Flange hub", hub, ends, "piece"),
        (
            "Bolt",
            through_bolt(4, plates[0].spacer.thickness + drive.stand_off + _HUB_FLANGE_MM),
            bolts,
            "piece",
        ),
        (
            "Stand-off",
            f"M4 tube, {number(drive.stand_off)} long",
            drive.stand_off and bolts,
            "piece",
        ),
        ("Shaft collar", "for the spine", 2 * ends if drive.kind == "spine" else 0, "piece"),
    ]
    return [row for row in rows if row[2]]
