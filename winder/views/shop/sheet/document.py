"""The job sheet, section by section."""

import math

from reportlab.lib.units import mm
from reportlab.platypus import Flowable
from reportlab.platypus import Table as Grid

from winder.control.journal import fingerprint
from winder.design.schema import Helix
from winder.job.records import Job, Link, Manifest
from winder.job.source import design_fingerprint
from winder.mandrel.assembly import Assembly
from winder.mandrel.paths import BarLine, bar_lines
from winder.mandrel.plates import Mandrel
from winder.proof.result import DryRun
from winder.text import number
from winder.version import __version__
from winder.views.shop import tables
from winder.views.shop.bill import bill_of_materials, stop_kinds
from winder.views.shop.cranks import crank_of
from winder.views.shop.sheet import assembly, building, format_1, page, sections, wording
from winder.views.shop.sheet.capacity import capacity_section
from winder.views.shop.sheet.elevation import elevation
from winder.views.shop.sheet.pen import Pen, in_rows
from winder.views.shop.sheet.tape_check import tape_check
from winder.views.shop.tables import Cell, Table


def job_sheet(job: Job, mandrel: Mandrel, picture: bytes, result: DryRun | None = None) -> bytes:
    """`result` is the job's dry run, from which the tape check is taken."""
    manifest, steel = job.manifest, job.manifest.mandrel
    page.load_fonts()
    design = manifest.source.fingerprint if manifest.source else design_fingerprint(manifest.design)
    program = fingerprint(job.program)
    about = f"Job sheet. Sizes are in mm. Design {design[:20]}, program {program}."
    warnings = [*mandrel.warnings, *manifest.warnings, *(steel.notes if steel else ())]
    if manifest.helix:
        story = _front(manifest, about, picture, warnings)
        story += _helix(manifest, manifest.helix) + _bill(manifest, mandrel)
    else:
        capacity, failures = capacity_section(manifest.design)
        if manifest.structure and not manifest.structure.passed:
            failures = []  # the job's own warnings say so
        story = _front(manifest, about, picture, failures + warnings)
        story += _bill(manifest, mandrel) + _drawings(manifest) + _links(manifest) + _bars(manifest)
        story += _mandrel(manifest, mandrel) + _tape_maps(manifest)
        if result and result.frame:
            story += tape_check(manifest, result, result.frame)
        story += _winding(manifest, mandrel) + capacity

    source = f"Winder {__version__} · design {design[:8]} · program {program[:8]}"
    return page.a4_pdf(story, manifest.name, lambda at: f"{source} · page {at}", invariant=True)[0]


def _front(manifest: Manifest, about: str, picture: bytes, warnings: list[str]) -> list[Flowable]:
    front: list[Flowable] = [
        page.title(manifest.name),
        page.paragraph(about),
        page.image(picture, 55 * mm),
        page.facts(wording.summary(manifest)),
    ]
    if warnings:
        front += page.heading("Warnings") + page.warnings(warnings)
    setup = page.facts(wording.rig_setup(manifest), (0.15, 0.53))
    rig = in_rows([sections.rig_at_zero(manifest)])[0]
    style = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("LEFTPADDING", (0, 0), (-1, -1), 0)]
    front += page.heading("Rig set-up", 65 * mm)
    front.append(Grid([[setup, rig]], [page.WIDTH * 0.7, page.WIDTH * 0.3], style=style))
    if len(anchors := wording.anchors(manifest)) > 1:
        front += page.heading("Anchors, in order")
        front += page.steps(anchors)
    return front


def _bill(manifest: Manifest, mandrel: Mandrel) -> list[Flowable]:
    rows = [
        (str(item), str(what), f"{number(float(amount))} {'' if unit == 'piece' else unit}")
        for item, what, amount, unit in bill_of_materials(manifest, mandrel).rows[1:]
    ]
    return [
        *page.heading("Parts list", (14 + 5.6 * min(len(rows), 20)) * mm),
        page.facts(rows, (0.2, 0.69, 0.11)),
    ]


def _illustrated(heading: str, text: str, pens: list[Pen]) -> list[Flowable]:
    rows = in_rows(pens)
    return [*page.heading(heading, rows[0].height + 30 * mm), page.paragraph(text), *rows]


def _drawings(manifest: Manifest) -> list[Flowable]:
    axis, cover = manifest.axis, number(manifest.design.beam.cover)
    hand = "right" if axis.y > 0 else "left"
    side = f" and {number(abs(axis.y))} {hand} of its centre plane" if round(axis.y, 1) else ""
    where = (
        f" The axis is {number(axis.depth)} below the top of the beam{side}. The cover is {cover}."
    )
    return [
        *_illustrated("Elevation", wording.ELEVATION, elevation(manifest)),
        *_illustrated("Sections", wording.SECTIONS + where, sections.sections(manifest)),
    ]


def _links(manifest: Manifest) -> list[Flowable]:
    lines = bar_lines(manifest.bars)
    header = ("Link", "Top", "Bottom", "Angle", "Layers", "Radius")
    table = Table(header, [_link_row(link, lines) for link in manifest.links])
    text = wording.LINKS
    if not all(link.closed for link in manifest.links):
        text += " A spiral is one open run, from the first station to the second."
    return page.schedule("Link schedule", table, text)


def _link_row(link: Link, lines: dict[str, BarLine]) -> tuple[Cell, ...]:
    radii = sorted({corner.radius for corner in link.corners})
    radius = radii[0] if len(radii) == 1 else f"{number(radii[0])}–{number(radii[-1])}"
    if link.top is None or link.bottom is None:
        stations = [corner.x for corner in link.corners]
        return link.id, min(stations), max(stations), "spiral", link.layers, radius
    heights = [float(lines[corner.bar].centre(corner.x)[1]) for corner in link.corners]
    angle = math.degrees(math.atan2(max(heights) - min(heights), link.bottom - link.top))
    return link.id, link.top, link.bottom, round(angle), link.layers, radius


def _bars(manifest: Manifest) -> list[Flowable]:
    header = ("No.", "Bar", "Ø", "Cut length", "From", "To", "Bending strain", "After the cure")
    fates = ["comes out" if bar.removed else "stays" for bar in manifest.bars]
    fates += ["is tied in"] * len(manifest.fitted_bars)
    bars = zip((*manifest.bars, *manifest.fitted_bars), fates, strict=True)
    rows: list[tuple[Cell, ...]] = [
        (
            *(count, bar.id, bar.diameter, round(bar.cut_length)),
            *(bar.centreline[0][0], bar.centreline[-1][0]),
            f"{100 * bar.bending_strain:.2f}%" if bar.bending_strain > 5e-5 else "straight",
            fate,
        )
        for count, (bar, fate) in enumerate(bars, start=1)
    ]
    story = page.schedule("Bars", Table(header, rows))
    if manifest.fitted_bars:
        places = tables.fitted_bar_places(manifest)
        story += page.schedule("Bars fitted afterwards", places, wording.FITTED)
    return story


def _mandrel(manifest: Manifest, mandrel: Mandrel) -> list[Flowable]:
    if steel := manifest.mandrel:
        story, steps = _assembly(manifest, steel, mandrel), building.building(manifest, steel)
    elif mandrel.drive:
        story, steps = [], format_1.building(manifest, mandrel, mandrel.drive)
    else:
        return []
    story += page.heading("Build the mandrel") + page.steps(steps)
    if steel and steel.spine:
        holes = tables.spine_holes(steel, steel.spine)
        story += page.schedule("Holes in the spine", holes, wording.SPINE_HOLES)
    return story + _spacers(manifest, mandrel)


def _assembly(manifest: Manifest, steel: Assembly, mandrel: Mandrel) -> list[Flowable]:
    strips = assembly.assembly_strips(manifest, steel, mandrel.plates)
    details = assembly.details(manifest, steel, mandrel.plates)
    if crank := crank_of(steel):
        details.append(assembly.crank_drawing(steel, crank))
    return [*_illustrated("Mandrel assembly", wording.ASSEMBLY, strips), *in_rows(details)]


def _spacers(manifest: Manifest, mandrel: Mandrel) -> list[Flowable]:
    shapes = sections.alike_plates(mandrel.plates)
    drawn_as = {plate.spacer.id: alike[0].spacer.id for alike in shapes for plate in alike}
    stations: list[tuple[Cell, ...]] = [
        (each.id, each.x, each.x - each.thickness / 2, each.thickness, drawn_as[each.id])
        for each in manifest.spacers
    ]
    header = ("Spacer", "Station", "Left face", "Thick", "Drawing")
    drawings = sections.spacer_drawings(manifest, shapes)
    seats = tables.seat_schedule(manifest, mandrel.plates)
    return [
        *page.schedule("Spacer stations", Table(header, stations)),
        *_illustrated("Spacers", wording.spacers(manifest), drawings),
        *page.schedule("Seats", seats, wording.SEATS if manifest.mandrel else ""),
    ]


def _tape_maps(manifest: Manifest) -> list[Flowable]:
    story: list[Flowable] = []
    if kinds := stop_kinds(manifest):
        story += [*page.heading("Stops", 45 * mm), page.paragraph(wording.STOPS)]
        story.append(page.facts(kinds, (0.12, 0.81, 0.07)))
    story += [*page.heading("Tape maps", 70 * mm), page.paragraph(wording.TAPE)]
    for count, line in enumerate(bar_lines(manifest.bars).values(), start=1):
        name = f"Bar {count}, {line.bar.id}: {line.bar.cut_length:.0f} long"
        story += page.schedule(name, tables.tape_map(manifest, line), minor=True)
    return story


def _winding(manifest: Manifest, mandrel: Mandrel) -> list[Flowable]:
    stripping = []
    if manifest.mandrel:
        stripping = building.stripping(manifest.mandrel, mandrel)
    elif mandrel.drive:
        stripping = format_1.stripping(mandrel, mandrel.drive)
    return [
        *page.heading("Wind and cure", 40 * mm),
        *page.steps(wording.winding_and_curing(manifest)),
        *page.heading("After the cure", 40 * mm),
        *page.steps(stripping + wording.finishing(manifest)),
    ]


def _helix(manifest: Manifest, helix: Helix) -> list[Flowable]:
    drawing = sections.helix_elevation(manifest, helix.diameter)
    return [
        *_illustrated("Helix", "The tow is dotted where it passes behind the tube.", [drawing]),
        *page.heading("Wind it"),
        *page.steps(wording.helix_steps(manifest, helix)),
    ]
