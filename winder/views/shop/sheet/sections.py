"""Drawings across the beam, all seen from the right-hand end: sections, spacers and the rig."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Point, Polygon

from winder.job.records import Manifest
from winder.mandrel.assembly import Tendon
from winder.mandrel.parts import Bar
from winder.mandrel.paths import BarLine, bar_lines, unit
from winder.mandrel.plates import Plate
from winder.mandrel.splitting import polygons
from winder.mandrel.tendons import tendon_at
from winder.text import counted, number
from winder.views.concrete import concrete_sections, sections_at
from winder.views.shop.sheet.pen import CHAIN, DASHED, Pen, scale_to_fit
from winder.views.shop.tables import bar_numbers


def sections(manifest: Manifest) -> list[Pen]:
    """Where the wound length is deepest, shallowest, widest and narrowest; and through any bar
    that none of those would cut."""
    beam = manifest.design.beam
    outlines = concrete_sections(manifest)
    wound = [corner.x for link in manifest.links for corner in link.corners]
    stations = np.unique(np.clip(outlines[:, 0, 0], min(wound), max(wound)))
    profiles = beam.depth, beam.width, beam.bottom_width or beam.width
    sizes = np.column_stack([profile.at(stations) for profile in profiles]).round(3)
    extremes = {tuple(sizes[row]): stations[row] for row in (*sizes.argmin(0), *sizes.argmax(0))}
    cuts = list(extremes.values())
    for line in map(BarLine, (*manifest.bars, *manifest.fitted_bars)):
        if not any(line.start <= x <= line.end for x in cuts):
            cuts.append(round((line.start + line.end) / 2))
    scale = scale_to_fit(np.ptp(outlines[..., 1:], axis=(0, 1)).tolist(), (160, 65))
    return [_section(manifest, x, scale) for x in sorted(cuts)]


def _lines_at(bars: Sequence[Bar], x: float) -> list[BarLine]:
    return [line for line in map(BarLine, bars) if line.start <= x <= line.end]


def _section(manifest: Manifest, x: float, scale: float) -> Pen:
    pen, numbers = Pen(scale), bar_numbers(manifest)
    _concrete(pen, manifest, x)
    lines = _lines_at(manifest.bars, x)
    centres = np.array([line.centre(x) for line in lines])
    radii = np.concatenate([line.wrap_radius(np.array([x])) for line in lines])
    tow = shapely.union_all(shapely.buffer(shapely.points(centres), radii + 1))
    pen.line(shapely.get_coordinates(tow.convex_hull), 0.9)
    spread = np.ptp(centres, axis=0) + 1
    for line, centre, radius in zip(lines, centres, radii, strict=True):
        pen.disc(centre, radius, solid=False)  # a sleeve, if there is one
        pen.disc(centre, line.radius, solid=not line.bar.removed)
        inward = unit(unit((centres.mean(axis=0) - centre) / spread) + np.array([0, 1e-3]))
        pen.text(str(numbers[line.bar.id]), centre, inward * (radius / scale + 2))
    for line in _lines_at(manifest.fitted_bars, x):
        pen.area(Point(line.centre(x)).buffer(line.radius), 0.55)
        pen.text(str(numbers[line.bar.id]), line.centre(x), (line.radius / scale + 0.7, 0), "start")
    pen.cross((0, 0))
    pen.caption(f"Station {number(x)}, scale 1:{number(scale)}")
    return pen


def _concrete(pen: Pen, manifest: Manifest, x: float) -> None:
    beam, corners = manifest.design.beam, sections_at(manifest, np.array([x]))[0, :, 1:]
    (left, soffit), (right, top) = corners.min(axis=0), corners.max(axis=0)
    pen.area(Polygon(corners), 0.93)
    pen.dimension((left, soffit), (left, top), (-4, 0))
    if beam.diameter:
        return
    web = 4 if beam.flange else 2
    pen.dimension(corners[web], corners[web + 1], (0, -4))
    if beam.flange or beam.bottom_width:
        pen.dimension((left, top), (right, top), (0, 4))
    if beam.flange:
        pen.dimension(corners[2], corners[1], (4, 0))
    if beam.flange and beam.bottom_width:
        pen.dimension((corners[3, 0], soffit), (corners[6, 0], soffit), (0, -10))


def alike_plates(plates: tuple[Plate, ...]) -> list[list[Plate]]:
    """The plates by board and shape, so that each is drawn once."""
    alike: dict[tuple[object, ...], list[Plate]] = {}
    for plate in plates:
        spacer, shape = plate.spacer, shapely.get_coordinates(plate.board.normalize()).round(1)
        key = spacer.board, spacer.thickness, spacer.sawn, (shape + 0.0).tobytes()
        alike.setdefault(key, []).append(plate)
    return list(alike.values())


def spacer_drawings(manifest: Manifest, shapes: list[list[Plate]]) -> list[Pen]:
    largest = np.max([alike[0].size for alike in shapes], axis=0).tolist()
    scale = scale_to_fit(largest, (75, 85) if len(manifest.bars) <= 12 else (150, 190))
    tendons = manifest.mandrel.tendons if manifest.mandrel else ()
    return [_spacer(alike, bar_numbers(manifest), tendons, scale) for alike in shapes]


def _spacer(
    alike: list[Plate], numbers: dict[str, int], tendons: Sequence[Tendon], scale: float
) -> Pen:
    plate, pen = alike[0], Pen(scale)
    spacer = plate.spacer
    pen.area(plate.board, 0.88, 0.5)
    for snip in plate.split.snips:
        pen.line(shapely.get_coordinates(snip), 0.5, (1, 1))
    pen.cross((0, 0))
    for seat in plate.seats:
        pen.disc(seat.centre, seat.radius, solid=False)
        beside = seat.radius / scale + 1.6 if seat.radius / scale < 1.5 else 0
        side = -1 if seat.is_hole_in(plate.outline) else 1
        pen.text(str(numbers[seat.bar]), seat.centre, seat.outward * beside * side)
    left, bottom, right, top = plate.outline.bounds
    for tendon in (each for each in tendons if each.start[0] <= spacer.x <= each.end[0]):
        y, z = tendon_at(tendon, spacer.x)
        edge, side = (right, 1) if y > (left + right) / 2 else (left, -1)
        pen.disc((y, z), 0.3 * scale)
        pen.line([(y, z), (edge + side * 1.5 * scale, z)], 0.25)
        pen.text("T", (edge, z), (2.6 * side, 0))
    pen.dimension((left, top), (right, top), (0, 6))
    pen.dimension((left, bottom), (left, top), (-7, 0))
    fate = "end plate" if spacer.end else f"parts into {counted(len(plate.split.pieces), 'piece')}"
    board = f"{number(spacer.thickness)} {spacer.board or 'plywood'}"
    pen.caption(f"{spacer.id}: cut {len(alike)}, scale 1:{number(scale)}", board, fate)
    return pen


def rig_at_zero(manifest: Manifest) -> Pen:
    """The eye, the way up and the direction of turning, with the mandrel at its zero."""
    eye, sweep = manifest.eye.radius, manifest.axis.sweep_radius
    pen = Pen(sweep / 13)
    pen.line(shapely.get_coordinates(Point(0, 0).buffer(sweep)), 0.3, DASHED)
    if manifest.helix:
        pen.disc((0, 0), manifest.helix.diameter / 2, solid=False)
    else:
        middle = manifest.design.beam.length / 2
        lines = _lines_at(manifest.bars, middle)
        bars = [Point(line.centre(middle)).buffer(line.radius) for line in lines]
        pen.area(polygons(shapely.union_all(bars).convex_hull)[0], 0.88)
        for line in lines:
            pen.disc(line.centre(middle), line.radius)
        pen.text("top of beam", (0, sweep), (0, 2.2))
    pen.cross((0, 0))
    reach = min(eye, 1.5 * sweep)
    pen.line([(0, 0), (reach, 0)], 0.3, CHAIN)
    pen.disc((reach, 0), 1.2 * pen.scale, solid=False)
    pen.text("eye", (reach, 0), (0, 3.2), "start")
    pen.text(f"R {number(eye)}", (reach, 0), (0, -3.4), "start")
    angle = np.radians(np.linspace(140, 215, 16))
    arc = 1.2 * sweep * np.column_stack([np.cos(angle), np.sin(angle)])
    pen.line(arc, 0.9)
    pen.line(arc[-1] + pen.scale * np.array([(-2.0, 1.0), (0, 0), (-0.2, 2.2)]), 0.9)
    pen.caption("At zero", "from the right-hand end")
    return pen


def helix_elevation(manifest: Manifest, diameter: float) -> Pen:
    """The tube, with the tow on its near side solid and on its far side dotted."""
    lines = bar_lines(manifest.bars)
    stations = [corner.x for link in manifest.links for corner in link.corners]
    start, end, radius = min(stations), max(stations), diameter / 2
    pen = Pen(scale_to_fit([end - start + 60, diameter], (160, 60)))
    pen.area(shapely.box(start - 20, -radius, end + 20, radius), 0.93)
    pen.line([(start - 28, 0), (end + 28, 0)], 0.3, CHAIN)
    for link in manifest.links:
        path = np.array([(c.x, *lines[c.bar].centre(c.x)) for c in link.corners])
        path[:, 1:] = unit(path[:, 1:]) * radius
        for leg in np.stack([path[:-1], path[1:]], axis=1):
            near = leg[:, 1].sum() < 0
            pen.line(leg[:, ::2], 1.4 if near else 0.4, () if near else (1, 1.5))
    pen.dimension((start, -radius), (end, -radius), (0, -5))
    pen.dimension((start - 20, -radius), (start - 20, radius), (-10, 0))
    pen.caption(f"Stations {number(start)} to {number(end)}, scale 1:{number(pen.scale)}")
    return pen
