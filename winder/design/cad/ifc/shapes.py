"""A model's shapes in mm: the concrete as triangles, and the reinforcement as rods."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.unit
import numpy as np

from winder import limits
from winder.arrays import Floats, Ints
from winder.design.cad.ifc.curves import Curves, UnknownCurve
from winder.design.cad.ifc.member import Rod, placed
from winder.design.cad.ifc.placement import axis_placement, mapping, object_placement, unit_vector
from winder.design.cad.ifc.step import check_limit, check_nesting

_NOT_BODIES = ("axis", "box", "footprint", "annotation", "profile", "clearance", "cog", "plan")
_WELD_MM = 0.01
_JOIN_MM = 0.5


def body_of(product: Any) -> Any:
    """Its 3D representation, or None."""
    shapes = product.Representation.Representations if product.Representation else ()
    named = [((shape.RepresentationIdentifier or "").lower(), shape) for shape in shapes]
    bodies = [shape for name, shape in named if name == "body"]
    return next(iter(bodies or [shape for name, shape in named if name not in _NOT_BODIES]), None)


class Shapes:
    def __init__(self, model: Any, mm_per_unit: float) -> None:
        self._mm = mm_per_unit
        self._kernel_unit_m = ifcopenshell.util.unit.calculate_unit_scale(model)
        self._curves = Curves(ifcopenshell.util.unit.calculate_unit_scale(model, "PLANEANGLEUNIT"))
        self._rods: dict[int, list[Rod]] = {}
        self._extents: dict[int, tuple[int, int]] = {}
        self._solids = self._points = 0

    def placement(self, product: Any) -> Floats:
        """From its own coordinates in the file's unit to the model's in mm."""
        matrix = object_placement(product.ObjectPlacement, 1000 * self._kernel_unit_m)
        return np.asarray(np.diag([self._mm] * 3 + [1]) @ matrix)

    def triangles(self, product: Any, with_openings: bool) -> Floats:
        """(n, 3, 3), and empty if the library cannot build the shape."""
        matrix = self.placement(product)
        cuts = [relation.RelatedOpeningElement for relation in product.HasOpenings]
        for shape in (product, *cuts):
            self._check_extent(shape.Representation)
        vertices, faces = self._tessellate(product, body_of(product), with_openings=with_openings)
        return placed(vertices, matrix)[faces]

    def rods(self, product: Any) -> list[Rod]:
        """One entity may be a whole row of bars, and one bar may be several solids."""
        matrix, body = self.placement(product), body_of(product)
        return _joined([rod.moved(matrix) for rod in self._expand(body.Items, 0)])

    def _expand(self, items: Sequence[Any], depth: int) -> Iterator[Rod]:
        check_nesting(depth, "mapped items")
        for item in items:
            self._solids += 1
            check_limit(self._solids, limits.MAX_IFC_SOLIDS, "solids of reinforcement")
            if item.is_a("IfcMappedItem"):
                matrix, inner = mapping(item), item.MappingSource.MappedRepresentation.Items
                yield from (rod.moved(matrix) for rod in self._expand(inner, depth + 1))
                continue
            if item.id() not in self._rods:
                self._rods[item.id()] = self._solid(item)
            self._points += sum(len(rod.points) for rod in self._rods[item.id()])
            check_limit(self._points, limits.MAX_IFC_POINTS, "points")
            yield from self._rods[item.id()]

    def _solid(self, item: Any) -> list[Rod]:
        try:
            if item.is_a("IfcSweptDiskSolid"):
                return [Rod("", self._curves.directrix(item), 2 * item.Radius)]
        except UnknownCurve:
            pass
        if item.is_a() == "IfcExtrudedAreaSolid" and item.SweptArea.is_a("IfcCircleProfileDef"):
            start = axis_placement(item.SweptArea.Position)[:3, 3]
            ends = np.array([start, start + unit_vector(item.ExtrudedDirection) * item.Depth])
            return [Rod("", placed(ends, axis_placement(item.Position)), 2 * item.SweptArea.Radius)]
        from winder.design.cad.ifc.tubes import trace_tubes

        self._check_extent(item)
        vertices, faces = _listed_faces(item) or self._tessellate(item)
        edges = [(face[at - 1], face[at]) for face in faces for at in range(len(face))]
        if not edges:
            return [Rod("", np.zeros((1, 3)), 0, is_traced=False)]
        if np.min(edges) < 0:
            raise IndexError
        return list(trace_tubes(vertices, np.array(edges), _WELD_MM / self._mm))

    def _tessellate(self, *shape: Any, with_openings: bool = True) -> tuple[Floats, Ints]:
        settings = ifcopenshell.geom.settings()
        settings.set("disable-opening-subtractions", not with_openings)
        settings.set("mesher-angular-deflection", 0.1)
        try:
            made: Any = ifcopenshell.geom.create_shape(settings, *shape)
        except RuntimeError:
            return np.zeros((0, 3)), np.zeros((0, 3), dtype=np.int64)
        mesh = getattr(made, "geometry", made)
        faces = np.array(mesh.faces, dtype=np.int64).reshape(-1, 3)
        check_limit(len(faces), limits.MAX_TRIANGLES, "triangles in one shape")
        return np.array(mesh.verts).reshape(-1, 3) / self._kernel_unit_m, faces

    def _check_extent(self, entity: Any, depth: int = 0) -> tuple[int, int]:
        """How deep and how large a shape is once expanded, before the library expands it."""
        check_nesting(depth, "parts of a shape")
        if entity is None or entity.is_a("IfcRepresentationContext"):
            return 0, 0
        if entity.id() not in self._extents:
            parts = [self._check_extent(part, depth + 1) for part in _references(entity)]
            height = 1 + max((part[0] for part in parts), default=0)
            self._extents[entity.id()] = height, 1 + sum(part[1] for part in parts)
        height, size = self._extents[entity.id()]
        check_nesting(height, "parts of a shape")
        check_limit(size, limits.MAX_IFC_POINTS, "entities in one shape")
        return height, size


def _references(values: Any) -> Iterator[Any]:
    for value in values:
        if isinstance(value, ifcopenshell.entity_instance):
            if value.id():
                yield value
        elif isinstance(value, tuple) and value and not isinstance(value[0], int | float):
            yield from _references(value)


def _listed_faces(item: Any) -> tuple[Floats, Any] | None:
    """The vertices and faces of a mesh as the file lists them, which is far quicker."""
    if item.is_a("IfcTessellatedFaceSet"):
        vertices = np.array(item.Coordinates.CoordList, dtype=float)
        if order := getattr(item, "PnIndex", None):
            vertices = vertices[np.array(order) - 1]
        is_polygonal = item.is_a("IfcPolygonalFaceSet")
        faces = [face.CoordIndex for face in item.Faces] if is_polygonal else item.CoordIndex
        return vertices, [[index - 1 for index in face] for face in faces]
    if item.is_a("IfcFacetedBrep"):
        points: list[Any] = []
        faces = []
        for loop in (bound.Bound.Polygon for face in item.Outer.CfsFaces for bound in face.Bounds):
            faces.append(range(len(points), len(points) + len(loop)))
            points += [point.Coordinates for point in loop]
        return np.array(points, dtype=float), faces
    return None


def _joined(rods: list[Rod]) -> list[Rod]:
    """Each piece that begins or ends where the one before it ends is more of that one."""
    whole: list[Rod] = []
    for rod in rods:
        last = whole[-1] if whole else None
        if last and last.is_traced and rod.is_traced:
            gaps = np.linalg.norm(last.points[[-1, 0], None] - rod.points[[0, -1]], axis=2)
            is_open = np.linalg.norm(last.points[0] - last.points[-1]) > _JOIN_MM
            if is_open and gaps.min() < _JOIN_MM:
                turn_last, turn_rod = divmod(int(gaps.argmin()), 2)
                parts = last.points[:: 1 - 2 * turn_last], rod.points[:: 1 - 2 * turn_rod]
                whole[-1] = replace(last, points=np.concatenate(parts))
                continue
        whole.append(rod)
    return whole
