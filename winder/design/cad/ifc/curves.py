"""A swept solid's directrix as (n, 3) points, in the file's unit."""

import math
from typing import Any

import numpy as np

from winder import limits
from winder.arrays import Floats
from winder.design.cad.ifc.member import placed
from winder.design.cad.ifc.placement import axis_placement, in_space, unit_vector
from winder.design.cad.ifc.step import check_limit, check_nesting

_STEP_RAD = math.radians(7.5)
_LEAST_STEPS = 16  # so that a long, flat arc keeps its shape


class UnknownCurve(Exception):
    """Only the library can follow it."""


class Curves:
    def __init__(self, radians_per_unit: float) -> None:
        self._radians = radians_per_unit
        self._count = 0

    def directrix(self, solid: Any) -> Floats:
        """Exporters fill in StartParam and EndParam loosely, so few kinds of curve obey them."""
        curve, start, end = solid.Directrix, solid.StartParam, solid.EndParam
        if start is None or end is None:
            return self._points(curve, 0)
        start, end = (getattr(value, "wrappedValue", value) for value in (start, end))
        if curve.is_a("IfcLine") or curve.is_a("IfcCircle"):
            return self._between(curve, start, end, True)
        points = self._points(curve, 0)
        is_trimmed = 0 <= start < end <= len(points) - 1 and (start, end) != (0, 1)
        return _part(points, start, end) if curve.is_a("IfcPolyline") and is_trimmed else points

    def _points(self, curve: Any, depth: int) -> Floats:
        check_nesting(depth, "curves")
        if curve.is_a("IfcPolyline"):
            points = in_space([point.Coordinates for point in curve.Points])
        elif curve.is_a("IfcIndexedPolyCurve"):
            points = _indexed(curve)
        elif curve.is_a() in ("IfcCompositeCurve", "Ifc2DCompositeCurve"):
            points = _chain([self._segment(segment, depth) for segment in curve.Segments])
        elif curve.is_a("IfcTrimmedCurve"):
            trims = (self._parameter(curve, trim) for trim in (curve.Trim1, curve.Trim2))
            points = self._between(curve.BasisCurve, next(trims), next(trims), curve.SenseAgreement)
        elif curve.is_a("IfcCircle"):
            points = _on_circle(curve, 0, math.tau)
        else:
            raise UnknownCurve
        self._count += len(points)
        check_limit(self._count, limits.MAX_IFC_POINTS, "points")
        return points

    def _segment(self, segment: Any, depth: int) -> Floats:
        if not segment.is_a("IfcCompositeCurveSegment"):
            raise UnknownCurve
        return self._points(segment.ParentCurve, depth + 1)[:: 1 if segment.SameSense else -1]

    def _parameter(self, curve: Any, trim: Any) -> float:
        """A point is preferred: files mistake the unit of an angle, but not of a point."""
        basis = curve.BasisCurve
        point = next((at for at in trim if at.is_a("IfcCartesianPoint")), None)
        if point is None:
            return float(trim[0].wrappedValue)
        at = in_space(point.Coordinates)
        if basis.is_a("IfcLine"):
            origin, step = _line(basis)
            return float((at - origin) @ step / (step @ step))
        if not basis.is_a("IfcCircle"):
            raise UnknownCurve
        x, y, _ = placed(at, np.linalg.inv(axis_placement(basis.Position)).astype(float))
        return math.atan2(y, x) / self._radians

    def _between(self, basis: Any, start: float, end: float, forwards: bool) -> Floats:
        if basis.is_a("IfcLine"):
            origin, step = _line(basis)
            return np.asarray(origin + np.outer([start, end], step))
        if not basis.is_a("IfcCircle"):
            raise UnknownCurve
        is_degrees = max(abs(start), abs(end)) * self._radians > 2.01 * math.tau  # whatever it says
        start, end = (at * (math.tau / 360 if is_degrees else self._radians) for at in (start, end))
        sign = 1 if forwards else -1
        sweep = (sign * (end - start)) % math.tau
        return _on_circle(basis, start, sign * (sweep if sweep > 1e-9 else math.tau))


def _line(line: Any) -> tuple[Floats, Floats]:
    return in_space(line.Pnt.Coordinates), unit_vector(line.Dir.Orientation) * line.Dir.Magnitude


def _angles(sweep: float) -> Floats:
    return np.linspace(0, sweep, max(_LEAST_STEPS, math.ceil(abs(sweep) / _STEP_RAD)) + 1)


def _on_circle(circle: Any, start: float, sweep: float) -> Floats:
    angles = start + _angles(sweep)
    flat = circle.Radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return placed(in_space(flat), axis_placement(circle.Position))


def _indexed(curve: Any) -> Floats:
    points = in_space(curve.Points.CoordList)
    pieces = []
    for segment in curve.Segments or ():
        indexes = np.array(segment.wrappedValue) - 1
        if indexes.min() < 0:
            raise IndexError
        pieces.append(_arc(*points[indexes]) if segment.is_a("IfcArcIndex") else points[indexes])
    return np.concatenate(pieces) if pieces else points


def _arc(start: Floats, middle: Floats, end: Floats) -> Floats:
    a, b = start - middle, end - middle
    normal = np.cross(b, a)
    if normal @ normal <= 1e-14 * (a @ a) * (b @ b):
        return np.array([start, middle, end])
    centre = middle + np.cross((b @ b) * a - (a @ a) * b, normal) / (2 * normal @ normal)
    u = start - centre
    v = np.cross(normal / np.linalg.norm(normal), u)
    angles = _angles(math.atan2((end - centre) @ v, (end - centre) @ u) % math.tau)
    return np.asarray(centre + np.outer(np.cos(angles), u) + np.outer(np.sin(angles), v))


def _chain(pieces: list[Floats]) -> Floats:
    """End to end. Some exporters write a segment the wrong way round."""
    for index, piece in enumerate(pieces):
        if index:
            gaps = np.linalg.norm(piece[[0, -1]] - pieces[index - 1][-1], axis=1)
            pieces[index] = piece[::-1] if gaps[1] < gaps[0] / 2 else piece
    return np.concatenate(pieces)


def _part(points: Floats, start: float, end: float) -> Floats:
    at = np.unique(np.clip(np.arange(len(points)), start, end))
    return np.column_stack([np.interp(at, np.arange(len(points)), axis) for axis in points.T])
