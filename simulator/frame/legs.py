"""The tow's legs as loads on the structure.

Legs that lie side by side strain the mandrel alike, and a later one takes over from an earlier
one just as a later layer does. So each is stood for by the first of its bundle, and the bundles
grow wider as a cage grows, which bounds the work.
"""

from collections.abc import Iterator

import numpy as np

from simulator.frame.mesh import Points, centre
from simulator.frame.parts import Passes
from simulator.frame.structure import Structure
from simulator.tow.arrays import Bools, Floats, Ints

_NARROWEST_BUNDLE_MM = 6.0
_MOST_BUNDLES = 400
_BLOCK = 1_000_000  # displacements worked on at a time


class Legs:
    """`arrives` and `bundle` have a row a leg laid; `first`, `length_mm` and `way` a bundle."""

    def __init__(self, structure: Structure, passes: Passes) -> None:
        self.structure, self.passes = structure, passes
        self.points = np.zeros((len(passes.x), 3))  # of every corner's centre, as drawn
        self.slopes = np.zeros((len(passes.x), 2))
        for number, rod in enumerate(structure.frame.rods):
            rows = np.flatnonzero(passes.rod == number)
            before, self.points[rows], after = np.split(
                centre(rod, np.concatenate([passes.x[rows] + step for step in (-1, 0, 1)])), 3
            )
            self.slopes[rows] = (after - before)[:, 1:] / 2
        apart = np.linalg.norm(np.diff(self.points[:, 1:], axis=0), axis=1) > 1e-3
        self.arrives = np.flatnonzero(~passes.is_anchor[1:] & apart) + 1  # the row of `Passes`
        self.first, self.bundle = _bundles(passes, self.arrives)
        ends = self.arrives[self.first]
        chord = self.points[ends] - self.points[ends - 1]
        self.length_mm = np.linalg.norm(chord, axis=1)
        self.way = chord / self.length_mm[:, None]
        self._rows = ends - 1, ends
        self._ends = [structure.mesh.at(passes.rod[row], passes.x[row]) for row in self._rows]

    def __len__(self) -> int:
        return len(self.first)

    def has_layer(self) -> Bools:
        """For each bundle, whether the beam counts on any of its legs."""
        if self.passes.is_layer is None:
            return np.ones(len(self), dtype=np.bool_)
        return np.bincount(self.bundle, self.passes.is_layer[self.arrives], len(self)) > 0

    def ends_moved(self, states: Floats) -> Floats:
        """Each bundle's start and end: (bundles, 6, cases)."""
        return np.concatenate([end.moved(states) for end in self._ends], axis=1)

    def stretch(self, ends_moved: Floats) -> Floats:
        """(bundles, cases)"""
        return np.asarray(np.einsum("nc,nck->nk", self.way, ends_moved[:, 3:] - ends_moved[:, :3]))

    def pulled(self, end: int) -> Iterator[tuple[slice, Floats]]:
        """The states under 1 N along each bundle, at its start (0) or its end (1), in blocks."""
        size, (freedoms, weights) = self.structure.mesh.size, self._ends[end]
        step = max(_BLOCK // size, 1)
        for start in range(0, len(self), step):
            rows = slice(start, start + step)
            loads = Points(freedoms[rows], weights[rows]).loads(self.way[rows], size)
            yield rows, self.structure.solve(loads)

    def taut(self, tension_n: Floats) -> Floats:
        """The states under the bundles' tensions, (bundles, cases)."""
        loads = np.zeros((self.structure.mesh.size, tension_n.shape[1]))
        for sign, (freedoms, weights) in zip((1, -1), self._ends, strict=True):
            unit = sign * weights[:, :, None] * self.way[:, None]
            for case, tension in enumerate(tension_n.T):
                forces = (unit * tension[:, None, None]).ravel()
                loads[:, case] += np.bincount(freedoms.ravel(), forces, len(loads))
        return self.structure.solve(loads)


def _bundles(passes: Passes, arrives: Ints) -> tuple[Ints, Ints]:
    """The first leg of each bundle, in order of station; and each leg's bundle."""
    ends = np.stack([arrives - 1, arrives])
    rods, x = passes.rod[ends], passes.x[ends] - passes.x.min(initial=0.0)
    pair = rods[0] * (rods.max(initial=0) + 1) + rods[1]
    width = _NARROWEST_BUNDLE_MM
    while True:
        # Stations are mostly round numbers, which should not fall on a border.
        cell = (x / width + 0.37).astype(np.int64)
        key = (cell[0] * (cell.max(initial=0) + 1) + cell[1]) * (pair.max(initial=0) + 1) + pair
        _, first, bundle = np.unique(key, return_index=True, return_inverse=True)
        if len(first) <= _MOST_BUNDLES or not cell.any():
            return first, bundle
        width *= 1.3
