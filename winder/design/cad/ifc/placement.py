"""Placements and mappings as 4 x 4 matrices, in the file's unit."""

from typing import Any

import ifcopenshell.geom
import numpy as np
from numpy.typing import ArrayLike

from winder.arrays import Floats
from winder.design.cad.ifc.step import check_nesting, damaged

_X, _Y, _Z = np.eye(3)


def in_space(coordinates: ArrayLike) -> Floats:
    """Points or vectors, with a third coordinate of 0 if they have two."""
    values = np.asarray(coordinates, dtype=float)
    return np.concatenate([values, np.zeros((*values.shape[:-1], 3 - values.shape[-1]))], axis=-1)


def unit_vector(direction: Any, default: Floats = _X) -> Floats:
    vector = default if direction is None else in_space(direction.DirectionRatios)
    if not np.linalg.norm(vector) > 0:
        raise damaged(f"the direction #{direction.id()} has no length")
    return np.asarray(vector / np.linalg.norm(vector))


def axis_placement(placement: Any) -> Floats:
    if placement is None:
        return np.eye(4)
    axes = _axes(getattr(placement, "Axis", None), placement.RefDirection)
    return _matrix(axes, placement.Location)


def object_placement(placement: Any, mm_per_unit: float) -> Floats:
    matrix, depth = np.eye(4), 0
    while placement is not None and placement.is_a("IfcLocalPlacement"):
        check_nesting(depth := depth + 1, "placements")
        matrix = axis_placement(placement.RelativePlacement) @ matrix
        placement = placement.PlacementRelTo
    if placement is None:
        return matrix
    # On a grid or an alignment. The library works in metres.
    mapped: Any = ifcopenshell.geom.map_shape(ifcopenshell.geom.settings(), placement)
    root = np.array(mapped.components)
    root[:3, 3] *= 1000 / mm_per_unit
    return np.asarray(root @ matrix)


def mapping(item: Any) -> Floats:
    """Of an IfcMappedItem."""
    target = item.MappingTarget
    axes = _axes(getattr(target, "Axis3", None), target.Axis1)
    if target.Axis2 and unit_vector(target.Axis2) @ axes[:, 1] < 0:  # a mirror image
        axes[:, 1] *= -1
    scale = target.Scale or 1.0
    scales = [scale, *(getattr(target, name, None) or scale for name in ("Scale2", "Scale3"))]
    origin = axis_placement(item.MappingSource.MappingOrigin)
    return np.asarray(_matrix(axes * scales, target.LocalOrigin) @ origin)


def _axes(axis: Any, reference: Any) -> Floats:
    z = unit_vector(axis, _Z)
    y = np.cross(z, unit_vector(reference, _Y if abs(z[0]) > 1 - 1e-9 else _X))
    if not np.linalg.norm(y) > 1e-9:
        raise damaged(f"the direction #{reference.id()} lies along its placement's axis")
    y /= np.linalg.norm(y)
    return np.column_stack([np.cross(y, z), y, z])


def _matrix(axes: Floats, origin: Any) -> Floats:
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = axes, in_space(origin.Coordinates)
    return matrix
