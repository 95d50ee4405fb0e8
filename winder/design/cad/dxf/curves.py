"""The points of a drawing's entities."""

from itertools import compress
from typing import Any

import numpy as np

from winder import limits
from winder.design.cad.dxf.document import check_count
from winder.design.text import printable
from winder.errors import InputError

_CURVES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "SOLID", "TRACE")
_SPLINE_FIT, _FRAME_VERTEX = 4, 16  # flags of a smoothed polyline, and of its control points


def layer_of(entity: Any) -> str:
    """Also of an entity whose type the library does not know."""
    return str(entity.graphic_properties().get("layer", "0"))


def hatch_boundaries(hatch: Any) -> list[list[Any]]:
    from ezdxf.path import from_hatch

    # So far from the true curve that only the least number of chords counts.
    return [list(path.flattening(1e12, segments=4)) for path in from_hatch(hatch)]


def points_of(entity: Any, steps: int) -> list[Any]:
    """With `steps` chords to an arc."""
    kind = entity.dxftype()
    if kind == "INSERT":
        problem = f'block "{printable(entity.dxf.name)}" is clipped, or is in another file'
        raise InputError(problem, "Bind and explode it, and delete the lines that do not count.")
    if kind not in _CURVES:
        problem = f'layer "{printable(layer_of(entity))}" holds a {printable(kind)}'
        remedy = "Explode it into lines, polylines, arcs or splines, or move it to another layer."
        raise InputError(problem, remedy)
    if kind == "LINE":
        return [entity.dxf.start, entity.dxf.end]
    if kind in ("SOLID", "TRACE"):
        return list(entity.wcs_vertices(close=True))
    if kind == "ARC":
        return list(entity.vertices(entity.angles(steps + 1)))
    if kind == "CIRCLE":
        return list(entity.vertices(np.linspace(0, 360, steps + 1)))
    if kind == "ELLIPSE":
        return list(entity.vertices(entity.params(steps + 1)))
    if kind == "SPLINE":
        return _spline_points(entity, steps)
    if kind == "LWPOLYLINE" and not entity.has_arc:
        corners = list(entity.vertices_in_wcs())
        return [*corners, *corners[:1]] if entity.closed else corners
    if kind == "POLYLINE" and entity.dxf.flags & _SPLINE_FIT:
        on_curve = [not vertex.dxf.flags & _FRAME_VERTEX for vertex in entity.vertices]
        corners = list(compress(entity.points_in_wcs(), on_curve))
        return [*corners, *corners[:1]] if entity.is_closed else corners
    points: list[Any] = []
    for part in entity.virtual_entities():
        more = points_of(part, steps)
        # A clockwise bulge comes as an arc that runs backwards.
        if points and min(map(points[0].distance, (more[0], more[-1]))) < min(
            map(points[-1].distance, (more[0], more[-1]))
        ):
            points.reverse()
        if points and points[-1].distance(more[-1]) < points[-1].distance(more[0]):
            more.reverse()
        points += more[1:] if points else more
        check_count(len(points), limits.MAX_DXF_POINTS, "points")
    return points


def _spline_points(entity: Any, steps: int) -> list[Any]:
    # Solving for a spline through its fit points takes cubic time.
    check_count(entity.fit_point_count(), limits.MAX_SPLINE_FIT_POINTS, "fit points in a spline")
    spline = entity.construction_tool()
    knots = np.unique(spline.knots()[spline.degree : spline.count + 1])
    per_span = 1 if spline.degree == 1 else max(steps // 4, 2 * steps // len(knots))
    check_count(per_span * len(knots), limits.MAX_DXF_POINTS, "points")
    inside = np.linspace(knots[:-1], knots[1:], per_span, endpoint=False).T.ravel()
    return list(spline.points([*inside, knots[-1]]))
