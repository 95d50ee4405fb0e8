"""The members' stiffness.

A round bar that was straight stores EI/2 |r''|² in each millimetre, however far it is bent. That
is quadratic in its nodes' places, so the spring-back of a deep curve needs no small-slope
assumption. A bar spins freely in its seats, and carries no torque.
"""

from typing import NamedTuple

import numpy as np

from simulator.frame.mesh import Mesh, shape_functions
from simulator.tow.arrays import Floats, Ints

_GAUSS = (0.5 - 3**-0.5 / 2, 0.5 + 3**-0.5 / 2)  # two points, or a curved element would lock


class Blocks(NamedTuple):
    """Pieces of a stiffness matrix."""

    freedoms: Ints  # (n, width)
    stiffness: Floats  # (n, width, width)


class Beams:
    """A row for each element."""

    def __init__(self, mesh: Mesh) -> None:
        start, self._length = mesh.start, mesh.length
        self.member = mesh.member[start]
        sections = [(m.axial_n, m.bending_n_mm2, m.kg_mm, m.preload_n) for m in mesh.members]
        self._axial, self.bending, kg_mm, self.preload = np.array(sections)[self.member].T
        self.freedoms = mesh.element_freedoms(start).reshape(-1, 12)
        ends = [each[start + end] for end in (0, 1) for each in (mesh.point, mesh.tangent)]
        self._drawn = np.stack(ends, axis=1)  # (n, 4, 3)
        self._slope, curve = (
            np.stack([shape_functions(share, self._length, order) for share in _GAUSS], axis=1)
            for order in (1, 2)
        )
        self._bend = (self.bending * self._length / 2)[:, None, None] * _squares(curve)
        along = self._slope @ self._drawn
        along /= np.linalg.norm(along, axis=2, keepdims=True)
        self._strain = (self._slope[..., None] * along[:, :, None]).reshape(-1, 2, 12)
        shares = sum(shape_functions(share, self._length, 0) for share in _GAUSS)
        self._kg = (kg_mm * self._length / 2)[:, None] * shares  # (n, 4)

    @property
    def mass_kg(self) -> float:
        return float(self._kg[:, [0, 2]].sum())

    def lumps(self) -> Floats:
        """(kg, y, z) for each element."""
        kg = self._kg[:, [0, 2]].sum(axis=1)
        return np.column_stack([kg, self._drawn[:, [0, 2], 1:].mean(axis=1)])

    def stiffness(self, tension_n: Floats) -> Blocks:
        """With `tension_n`, (n, 2), at each element's Gauss points."""
        half = (self._length / 2)[:, None, None]
        string = half * (self._slope * tension_n[:, :, None]).transpose(0, 2, 1) @ self._slope
        each_way = (self._bend + string)[:, :, None, :, None] * np.eye(3)[:, None]
        stretch = half * self._axial[:, None, None] * _squares(self._strain)
        return Blocks(self.freedoms, each_way.reshape(-1, 12, 12) + stretch)

    def loads(self, size: int) -> Floats:
        """(freedoms, 3): the spring-back, then a unit acceleration along y and along z."""
        sprung = -(self._bend @ self._drawn).reshape(-1, 12)
        sprung -= (self.preload * self._length / 2)[:, None] * self._strain.sum(axis=1)
        cases = [sprung, *(self._kg[:, :, None] * way for way in np.eye(3)[1:])]
        return np.column_stack([np.bincount(self.freedoms.ravel(), c.ravel(), size) for c in cases])

    def tension_n(self, states: Floats) -> Floats:
        """(n, 2, cases), at the Gauss points."""
        strain = self._strain @ states[self.freedoms]
        return np.asarray(self._axial[:, None, None] * strain + self.preload[:, None, None])

    def curvature(self, states: Floats, rows: Ints) -> Floats:
        """The largest change of curvature at the ends of those elements: (rows, cases)."""
        moved = states[self.freedoms[rows]].reshape(len(rows), 4, 3, -1)
        ends = np.stack([shape_functions(end, self._length[rows], 2) for end in (0.0, 1.0)])
        change = np.einsum("enw,nwck->enck", ends, moved[:, :, 1:])
        return np.asarray(np.linalg.norm(change, axis=2).max(axis=0))


def _squares(rows: Floats) -> Floats:
    return np.asarray(rows.transpose(0, 2, 1) @ rows)
