"""The worst that a set of states does to each part."""

from dataclasses import dataclass

import numpy as np

from simulator.frame.parts import STEEL_MODULUS
from simulator.frame.results import Shape
from simulator.frame.structure import Structure
from simulator.tow.arrays import Floats, Ints

NO_CORNER = -1


@dataclass(eq=False)
class Peaks:
    """For each of some parts, its largest value so far and the corner that was being laid."""

    value: Floats
    corner: Ints

    @classmethod
    def of(cls, parts: int) -> "Peaks":
        return cls(np.zeros(parts), np.full(parts, NO_CORNER))

    def add(self, values: Floats, corners: Ints) -> None:
        """`values` is (parts, cases), and `corners` is (cases,)."""
        case = values.argmax(axis=1)
        value = values[np.arange(len(values)), case]
        worse = value > self.value
        self.value[worse], self.corner[worse] = value[worse], corners[case[worse]]


class Extremes:
    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        mesh, seats = structure.mesh, structure.joints.rows
        self._spine = np.flatnonzero(structure.beams.member == mesh.spine)
        self._outward = np.array([row.seat.outward or (0.0, 0.0) for row in seats]).reshape(-1, 2)
        self.moved_mm = Peaks.of(bar_nodes(structure))
        self.twist_rad = Peaks.of(len(mesh.plate_freedom))
        self.along_n, self.across_n, self.outward_n, self.board_mpa = (
            Peaks.of(len(seats)) for _ in range(4)
        )
        self.compression_n, self.tension_n = (Peaks.of(len(mesh.start)) for _ in range(2))
        self.spine_mpa = Peaks.of(len(self._spine))

    def add(self, states: Floats, corners: Ints) -> None:
        structure = self.structure
        joints, spine = structure.joints, structure.frame.spine
        self.moved_mm.add(across_mm(structure, states), corners)
        self.twist_rad.add(np.abs(states[structure.mesh.plate_freedom + 3]), corners)

        forces = joints.forces(states)
        push = joints.axes.transpose(0, 2, 1) @ forces[:, :3]
        self.along_n.add(np.abs(forces[:, 0]), corners)
        self.across_n.add(np.hypot(forces[:, 1], forces[:, 2]), corners)
        self.outward_n.add((self._outward[:, None] @ push[:, 1:])[:, 0], corners)
        at_seat = (joints.radial[:, None] @ forces[:, 3:])[:, 0]
        at_root = np.abs(push[:, 0] * joints.arm_mm[:, None] - at_seat)
        moment = np.maximum(at_root, np.hypot(forces[:, 3], forces[:, 4]))
        self.board_mpa.add(moment * (6 / joints.width_mm / joints.thickness**2)[:, None], corners)

        tension = structure.beams.tension_n(states).mean(axis=1)
        self.tension_n.add(tension, corners)
        self.compression_n.add(-tension, corners)
        if spine:
            curvature = structure.beams.curvature(states, self._spine)
            self.spine_mpa.add(STEEL_MODULUS * spine.size / 2 * curvature, corners)


def bar_nodes(structure: Structure) -> int:
    """How many of the mesh's nodes, from its first, are on bars."""
    return int(structure.mesh.first_node[len(structure.frame.rods)])


def across_mm(structure: Structure, states: Floats) -> Floats:
    """How far each node of the bars has moved across the beam: (nodes, cases)."""
    freedom = structure.mesh.freedom[: bar_nodes(structure)]
    return np.asarray(np.sqrt(states[freedom + 1] ** 2 + states[freedom + 2] ** 2))


def shape_of(structure: Structure, state: Floats, mandrel_deg: float) -> Shape:
    mesh = structure.mesh
    nodes = {rod.id: mesh.nodes(number) for number, rod in enumerate(structure.frame.rods)}
    return Shape(
        mandrel_deg,
        {name: mesh.point[rows, 0] for name, rows in nodes.items()},
        {name: state[mesh.freedom[rows, None] + np.arange(3)] for name, rows in nodes.items()},
        state[mesh.plate_freedom[:, None] + np.arange(4)],
    )
