"""A draft from a drawing: the view of the beam, its size, and what the rest of the sheet adds."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from winder.arrays import Floats
from winder.design.cad.draft import Draft, Options
from winder.design.cad.dxf import layers
from winder.design.cad.dxf.cage import read_links
from winder.design.cad.dxf.choosing import choose_view, laid_flat
from winder.design.cad.dxf.dimensions import check_dimensions, titled_width
from winder.design.cad.dxf.drawing import read_drawing
from winder.design.cad.dxf.network import segments
from winder.design.cad.dxf.sections import read_sections
from winder.design.cad.dxf.sheet import Sheet, Text
from winder.design.cad.dxf.stroke import place
from winder.design.cad.fit import CHAMFER_MM, fit_profile, stations_to_measure
from winder.design.cad.frame import choose_unit
from winder.design.profile import Curve
from winder.design.tables.numbers import MM_PER_UNIT
from winder.design.text import show
from winder.errors import InputError

_APART_MM = 25.0  # a shape nearer than this to the beam is no cross-section
_MOST_QUOTED = 12
_ALONE = "Join it to the outline if it is part of the beam; or else move it to another layer."


def draft_from_dxf(path: Path, options: Options) -> Draft:
    notes: list[str] = []
    flat = laid_flat(read_drawing(path), options, notes)
    view, rivals, others = choose_view(flat, options, notes)
    scale = options.scale or 1.0
    sizes = np.array([view.length, view.depth, 0]) * scale
    unit = choose_unit(sizes, flat.unit, options.unit, notes)
    if options.scale:
        notes.append(f"Sizes were multiplied by {scale:g}, as --scale says.")
    mm = float(MM_PER_UNIT[unit]) * scale

    def to_beam(points: Floats) -> Floats:
        return np.asarray((points - view.shape.bounds[:2]) * mm)

    outline, *shapes = shapely.transform([at.shape for at in (view, *rivals, *others)], to_beam)
    beams, shapes = shapes[: len(rivals)], shapes[len(rivals) :]
    sheet = flat.moved(to_beam, mm)
    original = sheet.original()
    sheet = _own_part(sheet, outline, beams)
    ring = shapely.get_coordinates(outline.exterior)
    beam = Draft(round(outline.bounds[2], 2), _depth_profile(ring, options), notes=notes)
    beam.original = original
    shown = sheet.on(layers.shown(sheet))
    used = check_dimensions(sheet.texts, shown, beam, options)
    _check_surroundings(sheet, view.layer, outline, shapes, beam, options)

    apart = _apart(shapes, outline, beams)
    sections = read_sections(apart, sheet.on(layers.plain(sheet)), beam, options)
    if len(apart) > len(sections):
        notes.append(
            f"Left out {len(apart) - len(sections)} other outline(s), such as empty sections or "
            "those at another scale."
        )
    if not beam.width and (width := titled_width(sheet.texts, beam, options.tolerance)):
        beam.width = Curve(linear=((0.0, width),))
        notes.append(f"A title gives the web's width, {width:g}.")
    beside = shapely.union_all([shape.envelope.buffer(options.tolerance) for shape in apart])
    shapely.prepare(beside)
    lines = tuple(at for at in sheet.lines if not shapely.contains_xy(beside, at.points).all())
    if not isinstance(beam.bars, list) and beam.bars:
        diameter = options.bar_diameter or beam.bars.diameter
        options = replace(options, cover=options.cover or beam.cover, bar_diameter=diameter)
    used += read_links(replace(sheet, lines=lines), view.layer, unit, beam, options)
    _list_unread([text for text in sheet.texts if text not in used], notes)
    return beam


def _own_part(sheet: Sheet, outline: shapely.Polygon, beams: list[shapely.Polygon]) -> Sheet:
    """Without what is nearer to another elevation."""
    if not beams:
        return sheet

    def is_own(points: Floats) -> bool:
        distances = shapely.distance([outline, *beams], shapely.Point(points.mean(axis=0)))
        return bool(distances[0] <= distances.min())

    # A note that is beyond all of the views speaks of them all.
    reach = [shape.buffer(3 * (shape.bounds[3] - shape.bounds[1])) for shape in beams]
    texts = [
        text
        for text in sheet.texts
        if not len(text.points)
        or is_own(text.anchors)
        or (text.ends is None and not shapely.contains_xy(reach, *text.anchors[0]).any())
    ]
    lines = tuple(line for line in sheet.lines if is_own(line.points))
    return replace(sheet, lines=lines, texts=tuple(texts))


def _apart(
    shapes: list[shapely.Polygon], outline: shapely.Polygon, beams: list[shapely.Polygon]
) -> list[shapely.Polygon]:
    """The outermost of the shapes that stand clear of the beam, and nearer to it than to others."""
    clear = [
        shape
        for shape in shapes
        if _APART_MM
        <= shape.distance(outline)
        <= min(shapely.distance(beams, shape), default=np.inf)
        and shape.bounds[3] - shape.bounds[1] > outline.bounds[3] / 4
    ]
    return [at for at in clear if not any(other.contains_properly(at) for other in clear)]


def _check_surroundings(
    sheet: Sheet,
    layer: str,
    outline: shapely.Polygon,
    shapes: list[shapely.Polygon],
    beam: Draft,
    options: Options,
) -> None:
    """More of the beam, drawn a little apart or left unclosed, must not be lost without a word."""
    tolerance, supports = options.tolerance, []
    for shape in shapes:
        left, top, right, bottom = shape.bounds
        if outline.buffer(tolerance).covers(shape) or shape.covers(outline):
            continue
        if shape.distance(outline) < _APART_MM and shape.area > _APART_MM**2:
            near = shapely.get_coordinates(shapely.shortest_line(outline, shape))[0]
            if abs(top) <= tolerance and right - left > 2 * bottom:
                raise InputError(f"another shape adjoins the beam at {place(near)}", _ALONE)
            supports.append(f"{(left + right) / 2:.0f}")
    if supports:
        stations = ", ".join(sorted(set(supports), key=float)[:_MOST_QUOTED])
        beam.notes.append(f"Shapes against the beam were taken for supports, at {stations}.")
    pieces = np.sort(
        segments([at for at in sheet.on([layer]) if not at.is_axis and not at.is_hatch]), axis=1
    )
    for end, beyond in ((0.0, -pieces[:, :, 0]), (beam.length, pieces[:, :, 0] - beam.length)):
        depth = float(beam.depth.at(end))
        goes_on = (beyond.min(axis=1) <= tolerance) & (beyond.max(axis=1) > max(1.5 * depth, 300))
        faces = [(np.abs(pieces[goes_on, :, 1] - at) <= tolerance).any() for at in (0, depth)]
        if all(faces):
            problem = f"lines go on from the top and the soffit at station {end:.0f}, unclosed"
            raise InputError(problem, _ALONE)
    within = outline.buffer(-2 * tolerance)
    if any(
        within.contains(at) and not at.convex_hull.length > beam.length and at.area > 2500
        for at in shapes
    ):
        beam.notes.append("A closed shape inside the outline was not read as an opening.")


def _list_unread(texts: list[Text], notes: list[str]) -> None:
    """Any with a figure in it may give bars, cover or layers."""
    words = (" ".join(text.text.split()) for text in texts if text.ends is None)
    unread = list(dict.fromkeys(at for at in words if re.search(r"\d", at) and len(at) > 2))
    if unread:
        more = len(unread) - _MOST_QUOTED
        quoted = ", ".join(map(show, unread[:_MOST_QUOTED])) + f" and {more} more" * (more > 0)
        notes.append(f"Texts NOT read, which may give bars, cover or layers: {quoted}.")


def _depth_profile(ring: Floats, options: Options) -> Curve:
    length, deepest = ring.max(axis=0)
    stations = stations_to_measure(ring[:, 0], length)
    cuts = shapely.linestrings([[(x, -1), (x, deepest + 1)] for x in stations])
    _, tops, _, bottoms = shapely.bounds(shapely.intersection(cuts, shapely.Polygon(ring))).T
    inner = np.clip(stations, min(CHAMFER_MM, length / 2), max(length - CHAMFER_MM, length / 2))
    drops = np.interp(inner, stations, tops)
    if drops.max() > options.tolerance:
        problem = (
            f"the top is not level: it is {drops.max():.1f} mm lower "
            f"at station {inner[drops.argmax()]:.0f}"
        )
        remedy = "Depths are measured from a level top. If the beam is upside down, give --up=-y."
        raise InputError(problem, remedy)
    return fit_profile(stations, bottoms)
