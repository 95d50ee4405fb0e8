"""The DXF files: spacers and cranks for a laser cutter, and the fibre's centreline for CAD."""

import io
from collections.abc import Iterable

import numpy as np
from ezdxf import units, zoom
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace
from shapely import LinearRing
from shapely.ops import polylabel

from winder.arrays import Floats
from winder.job.records import Manifest
from winder.mandrel.parts import Hole as StoredHole
from winder.mandrel.paths import bar_lines, wraps_at
from winder.mandrel.plates import Hole, Plate
from winder.text import dxf_text, number
from winder.views.band import arc_points_for, band_round, passes_before
from winder.views.hardware import spine_section
from winder.views.shop.cranks import Crank

_RED, _GREEN, _BLUE, _GREY, _BLACK = 1, 3, 5, 8, 7
_CUTTING_LAYERS = {"OUTLINE": _RED, "HOLES": _GREEN, "LABELS": _BLUE, "NOTES": _GREY}
_ROW_MM = 580.0  # fits a 600 mm bed
_GAP_MM = 16.0


def spacers_dxf(manifest: Manifest, plates: tuple[Plate, ...]) -> bytes:
    """Every spacer at 1:1 in mm, with the top of the beam up, in rows of one kind of board."""
    document = _document(_CUTTING_LAYERS)
    space = document.modelspace()
    boards: dict[str, list[Plate]] = {}
    for plate in plates:
        board = f"{number(plate.spacer.thickness)} mm {plate.spacer.board or 'board'}"
        boards.setdefault(board, []).append(plate)
    bottom = 0.0
    for board, alike in boards.items():
        _title(space, f"{manifest.name}: {board}", bottom)
        left = row_height = 0.0
        for plate in alike:
            width, height = plate.size
            if left and left + width > _ROW_MM:
                left, bottom, row_height = 0.0, bottom + row_height + _GAP_MM, 0.0
            _draw_plate(space, plate, np.array([left, bottom]) - plate.outline.bounds[:2])
            note = f"{plate.spacer.id} at {number(plate.spacer.x)}"
            _text(space, "NOTES", note, (left + width / 2, bottom - 5), min(3.0, width / len(note)))
            left, row_height = left + width + _GAP_MM, max(row_height, height)
        bottom += row_height + 3 * _GAP_MM
    zoom.window(space, (-_GAP_MM, -30), (_ROW_MM, bottom))
    return _bytes(document)


def cranks_dxf(manifest: Manifest, crank: Crank) -> bytes:
    """Each crank at 1:1 in mm, with a hole that is to be tapped at its tapping size."""
    document = _document(_CUTTING_LAYERS)
    space = document.modelspace()
    left, bottom, right, top = crank.outline.bounds
    _title(space, f"{manifest.name}: {number(crank.thickness)} mm steel plate", 0.0)
    for count in range(crank.count):
        axis = np.array([count * (right - left + _GAP_MM) - left, -bottom])
        _holes(space, crank.drilled, axis)
        _ring(space, "OUTLINE", crank.outline.exterior, axis)
        _cross(space, axis)
        if manifest.mandrel and (spine := manifest.mandrel.spine):
            _ring(space, "LABELS", spine_section(spine).exterior, axis)
    zoom.window(space, (-_GAP_MM, -30), (_ROW_MM / 2, top - bottom + _GAP_MM))
    return _bytes(document)


def _title(space: Modelspace, what: str, bottom: float) -> None:
    title = dxf_text(f"{what}, 1:1 in mm, seen from the right-hand end")
    space.add_text(title, height=4, dxfattribs={"layer": "NOTES", "insert": (0, bottom - 18)})


def _ring(space: Modelspace, layer: str, outline: LinearRing, axis: Floats) -> None:
    points = (np.array(outline.coords)[:-1] + axis).round(3).tolist()
    space.add_lwpolyline(points, format="xy", close=True, dxfattribs={"layer": layer})


def _holes(space: Modelspace, holes: Iterable[Hole | StoredHole], axis: Floats) -> None:
    for hole in holes:
        centre = (axis + np.array([hole.y, hole.z])).round(3).tolist()
        space.add_circle(centre, hole.diameter / 2, dxfattribs={"layer": "HOLES"})


def _mark(space: Modelspace, stroke: Floats) -> None:
    space.add_lwpolyline(stroke.tolist(), "xy", dxfattribs={"layer": "LABELS"})


def _cross(space: Modelspace, axis: Floats) -> None:
    for arm in 12.0 * np.eye(2):
        _mark(space, np.array([axis - arm, axis + arm]))


def _draw_plate(space: Modelspace, plate: Plate, axis: Floats) -> None:
    for inside in (*plate.outline.interiors, *(slit.exterior for slit in plate.split.slits)):
        _ring(space, "HOLES", inside, axis)
    _holes(space, plate.holes, axis)
    _ring(space, "OUTLINE", plate.outline.exterior, axis)  # last, so that it drops out finished

    spot = polylabel(plate.board, tolerance=0.5)
    room = plate.board.boundary.distance(spot)
    height = min(8.0, room / max(1.6, 0.6 * len(plate.spacer.id)))
    middle = axis + spot.coords[0]
    _text(space, "LABELS", plate.spacer.id, tuple(middle - [0, 0.3 * height]), height)
    _mark(space, middle + height * np.array([(-0.5, 0.6), (0, 1.3), (0.5, 0.6)]))  # this way up
    for snip in plate.split.snips:
        _mark(space, axis + np.array(snip.coords))
    if plate.spacer.end and not (plate.spacer.outline or plate.count("shaft")):
        _cross(space, axis)  # where a format-1 hub goes


def fibre_dxf(manifest: Manifest) -> bytes:
    """One 3D polyline for each tow, in winding order, rising a layer at each pass of a corner."""
    document = _document({"FIBRE": _BLACK})
    lines, steps = bar_lines(manifest.bars), arc_points_for(len(manifest.route))
    lifts = (passes_before(manifest.route) + 0.5) * manifest.design.winding.tow.layer_thickness_mm
    for corners in manifest.tows():
        lift, lifts = lifts[: len(corners)], lifts[len(corners) :]
        if len(corners) > 1:
            band = band_round(wraps_at(corners, lines), closed=False, arc_points=steps)
            points = band.lifted(np.repeat(lift, steps)).round(3)
            points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
            document.modelspace().add_polyline3d(points.tolist(), dxfattribs={"layer": "FIBRE"})
    return _bytes(document)


def _document(layers: dict[str, int]) -> Drawing:
    document = new("R2010", units=units.MM)
    for name, colour in layers.items():
        document.layers.add(name, color=colour)
    return document


def _text(space: Modelspace, layer: str, text: str, at: tuple[float, ...], height: float) -> None:
    entity = space.add_text(dxf_text(text), height=height, dxfattribs={"layer": layer})
    entity.set_placement(at, align=TextEntityAlignment.MIDDLE_CENTER)


def _bytes(document: Drawing) -> bytes:
    stream = io.StringIO()
    document.write(stream)
    return document.encode(stream.getvalue())
