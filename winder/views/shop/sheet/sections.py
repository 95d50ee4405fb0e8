"""Drawings across the beam, all seen from the right-hand end: sections, spacers and the rig."""

import numpy as np
import shapely
from shapely import Point

from winder.arrays import Floats
from winder.job.records import Manifest
from winder.mandrel.paths import bar_lines, unit
from winder.mandrel.plates import Plate
from winder.mandrel.splitting import polygons
from winder.text import counted, number
from winder.views.concrete import concrete_sections
from winder.views.shop.sheet.pen import CHAIN, DASHED, Pen, scale_to_fit


def sections(manifest: Manifest) -> list[Pen]:
    """The beam where the wound length is deepest, shallowest, widest and narrowest."""
    beam = manifest.design.beam
    outlines = concrete_sections(manifest)
    wound = [corner.x for link in manifest.links for corner in link.corners]
    stations = np.unique(np.clip(outlines[:, 0, 0], min(wound), max(wound)))
    sizes = np.column_stack([beam.depth.at(stations), beam.width.at(stations)]).round(3)
    extremes = {tuple(sizes[row]): stations[row] for row in (*sizes.argmin(0), *sizes.argmax(0))}
    scale = scale_to_fit(np.ptp(outlines[..., 1:], axis=(0, 1)).tolist(), (160, 65))
    return [_section(manifest, outlines, x, scale) for x in sorted(extremes.values())]


def _section(manifest: Manifest, outlines: Floats, x: float, scale: float) -> Pen:
    beam, axis, pen = manifest.design.beam, manifest.axis, Pen(scale)
    top, half = axis.depth, float(beam.width.at(x)) / 2
    soffit, middle = top - float(beam.depth.at(x)), -axis.y
    concrete = shapely.box(middle - half, soffit, middle + half, top)
    if beam.flange:
        left, right = outlines[..., 1].min(), outlines[..., 1].max()
        under = max(top - beam.flange.depth, soffit)
        concrete = polygons(concrete | shapely.box(left, under, right, top))[0]
        pen.dimension((left, top), (right, top), (0, 4))
        pen.dimension((right, under), (right, top), (4, 0))
    pen.area(concrete, 0.93)
    pen.dimension((concrete.bounds[0], soffit), (concrete.bounds[0], top), (-4, 0))
    pen.dimension((middle - half, soffit), (middle + half, soffit), (0, -4))

    lines = bar_lines(manifest.bars).values()
    centres = np.array([line.centre(x) for line in lines])
    radii = np.concatenate([line.wrap_radius(np.array([x])) for line in lines])
    tow = shapely.union_all(shapely.buffer(shapely.points(centres), radii + 1))
    pen.line(shapely.get_coordinates(tow.convex_hull), 0.9)
    spread = np.ptp(centres, axis=0) + 1
    for count, (line, centre, radius) in enumerate(zip(lines, centres, radii, strict=True), 1):
        pen.disc(centre, radius, solid=False)  # a sleeve, if there is one
        pen.disc(centre, line.radius, solid=not line.bar.removed)
        inward = unit(unit((centres.mean(axis=0) - centre) / spread) + np.array([0, 1e-3]))
        pen.text(str(count), centre, inward * (radius / scale + 2))
    pen.cross((0, 0))
    pen.caption(f"Station {number(x)}, scale 1:{number(scale)}")
    return pen


def alike_plates(plates: tuple[Plate, ...]) -> list[list[Plate]]:
    """The plates by shape, so that each shape is drawn once."""
    alike: dict[bytes, list[Plate]] = {}
    for plate in plates:
        shape = shapely.get_coordinates(plate.board.normalize()).round(1) + 0.0
        alike.setdefault(shape.tobytes(), []).append(plate)
    return list(alike.values())


def spacer_drawings(manifest: Manifest, shapes: list[list[Plate]]) -> list[Pen]:
    largest = np.max([alike[0].size for alike in shapes], axis=0).tolist()
    scale = scale_to_fit(largest, (80, 85) if len(manifest.bars) <= 12 else (150, 190))
    numbers = {bar.id: count for count, bar in enumerate(manifest.bars, start=1)}
    return [_spacer(alike, numbers, scale) for alike in shapes]


def _spacer(alike: list[Plate], numbers: dict[str, int], scale: float) -> Pen:
    plate, pen = alike[0], Pen(scale)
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
    pen.dimension((left, top), (right, top), (0, 6))
    pen.dimension((left, bottom), (left, top), (-6, 0))
    pieces = len(plate.split.pieces)
    fate = "end plate" if plate.spacer.end else counted(pieces, "piece")
    pen.caption(f"{plate.spacer.id}: cut {len(alike)}", f"{fate}, scale 1:{number(scale)}")
    return pen


def rig_at_zero(manifest: Manifest) -> Pen:
    """The eye, the way up and the direction of turning, with the mandrel at its zero."""
    eye, sweep = manifest.eye.radius, manifest.axis.sweep_radius
    pen = Pen(sweep / 13)
    pen.line(shapely.get_coordinates(Point(0, 0).buffer(sweep)), 0.3, DASHED)
    if manifest.helix:
        pen.disc((0, 0), manifest.helix.diameter / 2, solid=False)
    else:
        lines = bar_lines(manifest.bars).values()
        middle = manifest.design.beam.length / 2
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
