"""What is taken from a model: plain values in mm, with nothing of the library in them."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from winder.arrays import Floats

# Winder's own property sets. A length is a plain number, with its unit in its name.
BEAM_SET, BAR_SET, LINK_SET = "Winder_Beam", "Winder_Bar", "Winder_Link"
MATERIAL_SET, TOW_SET, RESIN_SET = "Winder_BarMaterial", "Winder_Tow", "Winder_Resin"
WINDING_PROPERTIES = {"StrainLimit": "strain_limit", "SleeveLengthMm": "sleeve_length"}

Properties = dict[str, dict[str, Any]]  # by set, then by name


@dataclass(frozen=True, eq=False)
class Rod:
    """One piece of reinforcement: a bar, a stirrup or anything else."""

    name: str
    points: Floats  # (n, 3) along its centreline
    diameter: float
    properties: Properties = field(default_factory=dict)
    is_traced: bool = True  # if not, `points` are those of a shape that is no plain tube

    @property
    def length(self) -> float:
        return float(np.linalg.norm(np.diff(self.points, axis=0), axis=1).sum())

    def moved(self, matrix: Floats) -> "Rod":
        scale = float(abs(np.linalg.det(matrix[:3, :3])) ** (1 / 3))
        return replace(self, points=placed(self.points, matrix), diameter=self.diameter * scale)


@dataclass(frozen=True, eq=False)
class Member:
    """One beam, and all the model's reinforcement, in the model's axes."""

    name: str
    triangles: Floats  # (n, 3, 3)
    uncut: Floats | None  # the same without its openings, if it has any
    axes: Floats  # (3, 3): the rows are its own x, y and z
    properties: Properties
    rods: list[Rod]
    notes: list[str]


def placed(points: Floats, matrix: Floats) -> Floats:
    return np.asarray(points @ matrix[:3, :3].T + matrix[:3, 3])


def number_in(properties: dict[str, Any], name: str) -> float | None:
    value = properties.get(name)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return None
    return float(value) if np.isfinite(value) else None
