"""An IFC4 file in mm, and the entities that any model is made of."""

import uuid
from collections.abc import Sequence
from typing import Any

import ifcopenshell
import ifcopenshell.guid
import numpy as np
from numpy.typing import ArrayLike

from winder.text import one_line
from winder.views.ifc.paths import Path

_VALUE_TYPES = {bool: "IfcBoolean", int: "IfcInteger", float: "IfcReal", str: "IfcText"}
_LABEL_LETTERS = 255


def label(text: str) -> str:
    return one_line(text)[:_LABEL_LETTERS]


class Writer:
    def __init__(self, name: str, seed: str) -> None:
        """The same `seed` gives the same GlobalIds, so that BIM knows a model that it has seen."""
        self.file: Any = ifcopenshell.file(schema="IFC4")
        self._seed = uuid.uuid5(uuid.NAMESPACE_OID, seed)
        self.new = self.file.create_entity
        self._origin = self.axes((0, 0, 0))
        space = self.new(
            "IfcGeometricRepresentationContext", "Model", "Model", 3, 1e-3, self._origin
        )
        self._body = self.new(
            "IfcGeometricRepresentationSubContext",
            ContextIdentifier="Body",
            ContextType="Model",
            ParentContext=space,
            TargetView="MODEL_VIEW",
        )
        units = [
            self.new("IfcSIUnit", None, "LENGTHUNIT", "MILLI", "METRE"),
            self.new("IfcSIUnit", None, "AREAUNIT", "MILLI", "SQUARE_METRE"),
            self.new("IfcSIUnit", None, "PLANEANGLEUNIT", None, "RADIAN"),
        ]
        project = self.rooted(
            "IfcProject",
            "project",
            Name=label(name),
            RepresentationContexts=[space],
            UnitsInContext=self.new("IfcUnitAssignment", units),
        )
        self.building = self.product("IfcBuilding", "building", None, Name="Building")
        self.aggregate(project, [self.building])

    def rooted(self, kind: str, key: str, **attributes: Any) -> Any:
        own = ifcopenshell.guid.compress(uuid.uuid5(self._seed, f"{kind} {key}").hex)
        return self.new(kind, GlobalId=own, **attributes)

    def product(self, kind: str, key: str, parent: Any, **attributes: Any) -> Any:
        """It shares its parent's axes, so that it moves with it."""
        placement = self.new("IfcLocalPlacement", parent and parent.ObjectPlacement, self._origin)
        return self.rooted(kind, key, ObjectPlacement=placement, **attributes)

    def aggregate(self, whole: Any, parts: Sequence[Any]) -> None:
        self.rooted("IfcRelAggregates", whole.GlobalId, RelatingObject=whole, RelatedObjects=parts)

    def describe(self, products: Sequence[Any], name: str, values: dict[str, Any]) -> None:
        key = f"{name} {products[0].GlobalId}"
        properties = [
            self.new("IfcPropertySingleValue", own, None, self.new(_VALUE_TYPES[type(at)], at))
            for own, at in values.items()
            if at is not None
        ]
        found = self.rooted("IfcPropertySet", key, Name=name, HasProperties=properties)
        relation = {"RelatedObjects": products, "RelatingPropertyDefinition": found}
        self.rooted("IfcRelDefinesByProperties", key, **relation)

    def make_of(self, products: Sequence[Any], name: str, category: str) -> None:
        material = self.new("IfcMaterial", label(name), None, category)
        relation = {"RelatedObjects": products, "RelatingMaterial": material}
        self.rooted("IfcRelAssociatesMaterial", products[0].GlobalId, **relation)

    def body(self, kind: str, solids: Sequence[Any]) -> Any:
        shape = self.new("IfcShapeRepresentation", self._body, "Body", kind, solids)
        return self.new("IfcProductDefinitionShape", None, None, [shape])

    def axes(self, origin: ArrayLike, *z_and_x: ArrayLike) -> Any:
        directions = [self.new("IfcDirection", numbers(way)) for way in z_and_x]
        point = self.new("IfcCartesianPoint", numbers(origin))
        return self.new("IfcAxis2Placement3D", point, *directions)

    def swept(self, paths: Sequence[Path], radius_mm: float) -> Any:
        solids = []
        for path in paths:
            segments = [
                self.new("IfcArcIndex" if len(at) == 3 else "IfcLineIndex", [i + 1 for i in at])
                for at in path.segments
            ]
            points = self.new("IfcCartesianPointList3D", numbers(path.points))
            curve = self.new("IfcIndexedPolyCurve", points, segments, False)
            solids.append(self.new("IfcSweptDiskSolid", curve, radius_mm))
        return self.body("AdvancedSweptSolid", solids)


def numbers(values: ArrayLike) -> Any:
    return (np.asarray(values, dtype=float).round(6) + 0.0).tolist()
