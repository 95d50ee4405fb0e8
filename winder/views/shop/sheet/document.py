"""The job sheet, section by section."""

import hashlib
import io
import math

from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate
from reportlab.platypus import Table as Grid

from winder.design.schema import Helix
from winder.job.records import Job, Link, Manifest
from winder.mandrel.paths import BarLine, bar_lines
from winder.mandrel.plates import Mandrel
from winder.text import number, one_line
from winder.version import __version__
from winder.views.shop.sheet import page, sections, wording
from winder.views.shop.sheet.capacity import capacity_section
from winder.views.shop.sheet.elevation import elevation
from winder.views.shop.sheet.pen import Pen, in_rows
from winder.views.shop.tables import Cell, Table, bill_of_materials, tape_map


def job_sheet(job: Job, mandrel: Mandrel, picture: bytes) -> bytes:
    manifest = job.manifest
    page.load_fonts()
    warnings = [*mandrel.warnings, *manifest.warnings]
    if manifest.helix:
        story = _front(manifest, picture, warnings)
        story += _helix(manifest, manifest.helix) + _bill(manifest, mandrel)
    else:
        capacity, failures = capacity_section(manifest.design)
        story = _front(manifest, picture, failures + warnings)
        story += _bill(manifest, mandrel) + _drawings(manifest) + _links(manifest) + _bars(manifest)
        story += _mandrel(manifest, mandrel) + _tape_maps(manifest) + capacity

    # The program's fingerprint tells a sheet from one for an earlier plan of the same design.
    fingerprint = hashlib.sha256(job.program.encode()).hexdigest()[:8]

    def footer(canvas: Canvas, _document: BaseDocTemplate) -> None:
        canvas.setFont(page.REGULAR, 7)
        canvas.drawString(page.MARGIN, 9 * mm, page.shortened(manifest.name, 95 * mm, 7))
        source = f"Winder {__version__} · program {fingerprint} · page {canvas.getPageNumber()}"
        canvas.drawRightString(page.MARGIN + page.WIDTH, 9 * mm, source)

    stream = io.BytesIO()
    frame = Frame(page.MARGIN, page.MARGIN, page.WIDTH, A4[1] - 2 * page.MARGIN, 0, 0, 0, 0)
    BaseDocTemplate(
        stream,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPage=footer)],
        title=one_line(manifest.name),
        author="",
        creator="Winder",
        initialFontName=page.REGULAR,
        invariant=True,
    ).build(story)
    return stream.getvalue()


def _front(manifest: Manifest, picture: bytes, warnings: list[str]) -> list[Flowable]:
    front: list[Flowable] = [
        page.title(manifest.name),
        page.paragraph("Job sheet. Sizes are in mm."),
        page.image(picture, 65 * mm),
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
        *page.heading("Bill of materials", (14 + 5.6 * min(len(rows), 20)) * mm),
        page.facts(rows, (0.22, 0.64, 0.14)),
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
    header = ("No.", "Bar", "Ø", "Cut length", "Left end at", "Bending strain", "After the cure")
    rows: list[tuple[Cell, ...]] = [
        (
            *(count, bar.id, bar.diameter, round(bar.cut_length), bar.centreline[0][0]),
            f"{100 * bar.bending_strain:.2f}%" if bar.bending_strain > 5e-5 else "straight",
            "comes out" if bar.removed else "stays",
        )
        for count, bar in enumerate(manifest.bars, start=1)
    ]
    return page.schedule("Bars", Table(header, rows))


def _mandrel(manifest: Manifest, mandrel: Mandrel) -> list[Flowable]:
    if not mandrel.plates:
        return []
    if manifest.mandrel:
        notes = [f"{row.item}: {row.note}" for row in manifest.mandrel.bill if row.note]
        return [*page.heading("Build the mandrel"), *page.steps(notes), *_spacers(manifest, mandrel)]
    return [
        *page.heading("Build the mandrel"),
        *page.steps(wording.building(manifest, mandrel)),
        *page.heading("After the cure"),
        *page.steps(wording.stripping(manifest, mandrel)),
        *_spacers(manifest, mandrel),
    ]


def _spacers(manifest: Manifest, mandrel: Mandrel) -> list[Flowable]:
    shapes = sections.alike_plates(mandrel.plates)
    drawn_as = {plate.spacer.id: alike[0].spacer.id for alike in shapes for plate in alike}
    stations: list[tuple[Cell, ...]] = [
        (each.id, each.x, each.x - each.thickness / 2, each.thickness, drawn_as[each.id])
        for each in manifest.spacers
    ]
    numbers = {bar.id: count for count, bar in enumerate(manifest.bars, start=1)}
    centres: list[tuple[Cell, ...]] = []
    for plate, *_ in shapes:
        name = plate.spacer.id
        centres += [(name, f"bar {numbers[s.bar]}", s.y, s.z) for s in plate.spacer.seats]
        centres += [(name, h.purpose, h.y, h.z) for h in plate.holes if h.purpose == "spine"]
    header = ("Spacer", "Station", "Left face", "Thick", "Drawing")
    drawings = sections.spacer_drawings(manifest, shapes)
    return [
        *page.schedule("Spacer stations", Table(header, stations)),
        *_illustrated("Spacers", wording.spacers(manifest), drawings),
        *page.schedule("Centres on each drawing", Table(("Drawing", "Of", "y", "z"), centres)),
    ]


def _tape_maps(manifest: Manifest) -> list[Flowable]:
    story = [*page.heading("Tie and sleeve maps", 100 * mm), page.paragraph(wording.TAPE)]
    for count, line in enumerate(bar_lines(manifest.bars).values(), start=1):
        name = f"Bar {count}, {line.bar.id}: {line.bar.cut_length:.0f} long"
        story += page.schedule(name, tape_map(manifest, line), minor=True)
    return story


def _helix(manifest: Manifest, helix: Helix) -> list[Flowable]:
    drawing = sections.helix_elevation(manifest, helix.diameter)
    return [
        *_illustrated("Helix", "The tow is dotted where it passes behind the tube.", [drawing]),
        *page.heading("Wind it"),
        *page.steps(wording.helix_steps(manifest, helix)),
    ]
