"""The bars, the spine and the tendons, cut into cubic elements.

A node has six freedoms: its displacement, and the change of its tangent. One on the spine has a
seventh, its twist. A plate has three displacements and three rotations, about its point on the
axis. Freedoms are numbered in order of station, which keeps the stiffness matrix banded.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from simulator.frame.parts import STEEL_KG_MM3, STEEL_MODULUS, Frame, Rod
from simulator.tow.arrays import Floats, Ints

ELEMENT_MM = 130.0
SAME_STATION_MM = 2.0
_MOST_ELEMENTS = 4000  # roughly, over all members: a huge frame gets longer ones
_TENDON_EI = 1e3  # next to nothing, but it gives every freedom some stiffness


class Member(NamedTuple):
    points: Floats  # (n, 3), at its nodes
    tangents: Floats  # (n, 3), of unit length
    lengths: Floats  # (n - 1,), along the curve
    axial_n: float  # EA
    bending_n_mm2: float  # EI
    kg_mm: float
    preload_n: float = 0.0


class Points(NamedTuple):
    """Places along members. A displacement is the weighted sum of four triples of freedoms."""

    freedoms: Ints  # (n, 4, 3)
    weights: Floats  # (n, 4)

    def moved(self, states: Floats) -> Floats:
        """(n, 3, cases), from states of shape (freedoms, cases)."""
        return np.asarray(np.einsum("nw,nwck->nck", self.weights, states[self.freedoms]))

    def loads(self, forces: Floats, size: int) -> Floats:
        """A load case for each point, (freedoms, n), from its force, (n, 3)."""
        loads = np.zeros((size, len(forces)), order="F")
        case = np.arange(len(forces))[:, None, None]
        loads[self.freedoms, case] = self.weights[:, :, None] * forces[:, None]
        return loads


@dataclass(frozen=True, eq=False)
class Mesh:
    """Members are the rods in order, then the spine if there is one, then the tendons."""

    members: tuple[Member, ...]
    first_node: Ints  # (members + 1,)
    member: Ints  # this and the next three have a row for each node
    point: Floats
    tangent: Floats
    freedom: Ints  # the first of its own
    start: Ints  # this and the next have a row for each element; it ends at the next node
    length: Floats
    plate_freedom: Ints
    size: int
    spine: int | None
    tendons: dict[int, int]  # the member, by its rod

    def nodes(self, member: int) -> slice:
        return slice(int(self.first_node[member]), int(self.first_node[member + 1]))

    def node_at(self, member: int, x: float) -> int:
        nodes = self.nodes(member)
        return int(nodes.start + np.abs(self.point[nodes, 0] - x).argmin())

    def element_freedoms(self, start: Ints) -> Ints:
        """(n, 4, 3): the displacement and the tangent at each end."""
        ends = self.freedom[np.column_stack([start, start + 1])]
        return np.asarray((ends[:, :, None] + np.arange(6)).reshape(-1, 4, 3))

    def at(self, member: Ints, x: Floats) -> Points:
        first, last = self.first_node[member], self.first_node[member + 1] - 1
        stations = self.point[:, 0]
        pitch = np.ptp(stations) + 1.0
        x = np.clip(x, stations[first], stations[last])
        found = (stations + self.member * pitch).searchsorted(x + member * pitch, side="right")
        start = np.clip(found - 1, first, last - 1)
        share = (x - stations[start]) / (stations[start + 1] - stations[start])
        weights = shape_functions(share, self.length[start - member], 0)
        return Points(self.element_freedoms(start), weights)


def shape_functions(share: Floats | float, length: Floats, derivative: int) -> Floats:
    """Hermite's cubics at `share` of each element, or their derivative along it: (n, 4)."""
    cubics = np.array([[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]], dtype=float)
    for _ in range(derivative):
        cubics = cubics[:, 1:] * np.arange(1, cubics.shape[1])
    values = np.asarray(share)[..., None] ** np.arange(cubics.shape[1]) @ cubics.T
    return np.asarray(values * length[:, None] ** (np.array([0, 1, 0, 1]) - derivative))


def centre(rod: Rod, x: Floats) -> Floats:
    """The rod's drawn (x, y, z) at each station."""
    stations, y, z = np.asarray(rod.centreline, dtype=float).T
    return np.column_stack([x, np.interp(x, stations, y), np.interp(x, stations, z)])


def build_mesh(frame: Frame) -> Mesh:
    at = np.array([plate.x for plate in frame.plates], dtype=float)
    element_mm = max(ELEMENT_MM, np.ptp(at) * (len(frame.rods) + 1) / _MOST_ELEMENTS)
    members = [_bar(rod, at, element_mm) for rod in frame.rods]
    spine = None
    if tube := frame.spine:
        spine, x = len(members), _stations(at[0], at[-1], at, element_mm)
        line = _straight(np.array([[at[0], tube.y, tube.z], [at[-1], tube.y, tube.z]]), x)
        stiffness = STEEL_MODULUS * tube.area, STEEL_MODULUS * tube.inertia
        members.append(Member(*line, *stiffness, STEEL_KG_MM3 * tube.area))
    tendons = {}
    for number, rod in enumerate(frame.rods):
        if tendon := rod.tendon:
            tendons[number], bow = len(members), members[number].points
            line = _straight(bow[[0, -1]], bow[:, 0])
            members.append(Member(*line, tendon.stiffness_n, _TENDON_EI, 0.0, tendon.force_n))

    counts = [len(each.points) for each in members]
    member = np.repeat(np.arange(len(members)), counts)
    point = np.concatenate([each.points for each in members])
    freedoms = np.r_[6 + (member == spine), np.full(len(at), 6)]
    order = np.argsort(np.r_[point[:, 0], at], kind="stable")
    first = np.empty_like(freedoms)
    first[order] = np.cumsum(freedoms[order]) - freedoms[order]
    return Mesh(
        members=tuple(members),
        first_node=np.r_[0, np.cumsum(counts)],
        member=member,
        point=point,
        tangent=np.concatenate([each.tangents for each in members]),
        freedom=first[: len(point)],
        start=np.flatnonzero(member[:-1] == member[1:]),
        length=np.concatenate([each.lengths for each in members]),
        plate_freedom=first[len(point) :],
        size=int(freedoms.sum()),
        spine=spine,
        tendons=tendons,
    )


def _stations(first: float, last: float, plates: Floats, element_mm: float) -> Floats:
    """A node at each end and each plate, and enough between them."""
    fixed = [first]
    for x in plates.tolist():
        if fixed[-1] + SAME_STATION_MM < x < last - SAME_STATION_MM:
            fixed.append(x)
    stations = [first]
    for start, end in pairwise([*fixed, last]):
        count = max(math.ceil((end - start) / element_mm), 1 + (end - start > element_mm / 2))
        stations += [start + (end - start) * step / count for step in range(1, count)] + [end]
    return np.array(stations)


def _bar(rod: Rod, plates: Floats, element_mm: float) -> Member:
    line = np.asarray(rod.centreline, dtype=float)
    first, last = line[0, 0], line[-1, 0]
    x = _stations(first, last, plates, element_mm)

    def drawn(stations: Floats) -> Floats:
        return np.column_stack([np.interp(stations, line[:, 0], column) for column in line.T])

    tangents = drawn(x + 5.0) - drawn(x - 5.0)
    tangents /= np.linalg.norm(tangents, axis=1, keepdims=True)
    tape = np.r_[0.0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1))]
    area, inertia = math.pi * rod.diameter**2 / 4, math.pi * rod.diameter**4 / 64
    lengths = np.diff(np.interp(x, line[:, 0], tape))
    stiffness = rod.modulus * area, rod.modulus * inertia
    return Member(drawn(x), tangents, lengths, *stiffness, rod.kg_mm3 * area)


def _straight(ends: Floats, x: Floats) -> tuple[Floats, Floats, Floats]:
    chord = ends[1] - ends[0]
    points = ends[0] + np.outer((x - ends[0, 0]) / chord[0], chord)
    tangents = np.tile(chord / np.linalg.norm(chord), (len(x), 1))
    return points, tangents, np.linalg.norm(np.diff(points, axis=0), axis=1)
