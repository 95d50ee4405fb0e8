"""The mandrel as one linear structure, stiffened or softened by the stress of its sprung bars."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from simulator.frame.banded import Solve, Solver, by_scipy
from simulator.frame.beams import Beams, Blocks
from simulator.frame.joints import Joints, key_stiffness, outline_moments
from simulator.frame.mesh import Mesh, build_mesh
from simulator.frame.parts import STEEL_MODULUS, STEEL_SHEAR_MODULUS, Frame
from simulator.tow.arrays import Floats, Ints

GRAVITY_N_KG = 9.81
_RIGID_N_MM = 1e8
_RIGID_N_MM_RAD = 1e13
_DRIFT_SHARE = 1e-7  # of its own stiffness, by which each freedom of a mechanism is held


class Structure:
    """A state is a column with a displacement for each of the mesh's freedoms."""

    def __init__(self, frame: Frame, solver: Solver = by_scipy) -> None:
        self.frame = frame
        self.mesh = mesh = build_mesh(frame)
        self.beams, self.joints = Beams(mesh), Joints(frame, mesh)
        seats = Counter(joint.member for joint in self.joints.rows)
        self.loose_rods = [rod for rod in range(len(frame.rods)) if seats[rod] < 2]
        fixed = [*_supports(frame, mesh), *_drive(frame, mesh), *_tendon_ends(mesh)]
        fixed += [_grounded(mesh, rod) for rod in self.loose_rods]
        loads, self.lumps = self._loads()

        strung = np.repeat(self.beams.preload[:, None], 2, axis=1)
        band = _band([self.beams.stiffness(strung), self.joints.stiffness(), *fixed], mesh.size)
        solve = _factorised(band, solver)
        self.is_mechanism = solve is None
        if solve is None:
            band[0] += _DRIFT_SHARE * band[0] + 1e-3
            solve = solver(band)

        sprung = solve(loads[:, :1])
        tension, forces = self.beams.tension_n(sprung)[..., 0], self.joints.forces(sprung)[..., 0]
        stressed = [self.beams.stiffness(tension), self.joints.stiffness(forces), *fixed]
        stable = _factorised(_band(stressed, mesh.size), solver)
        self.buckles = stable is None and not self.is_mechanism
        self.solve = stable or solve
        states = self.solve(loads)
        self.sprung: Floats = states[:, :1]
        self.weight: Floats = states[:, 1:]  # with gravity along y, and along z

    def hanging(self, mandrel_deg: Floats) -> Floats:
        """The states of the sprung mandrel under its own weight, at those angles."""
        return self.sprung + self.weight @ downward(mandrel_deg)

    def _loads(self) -> tuple[Floats, Floats]:
        """The three standing load cases, and every mass as (kg, y, z, kg mm² about the axis)."""
        frame, loads = self.frame, self.beams.loads(self.mesh.size)
        lumps = []
        for plate in frame.plates:
            area, middle, polar = outline_moments(plate)
            kg_mm2 = plate.kg_mm3 * plate.thickness
            lumps.append((plate.x, kg_mm2 * area, *middle, kg_mm2 * polar))
        lumps += [(m.x, m.kg, m.y, m.z, m.kg * (m.y**2 + m.z**2)) for m in frame.masses]
        x, kg, y, z, _ = np.array(lumps).T
        stations = np.array([plate.x for plate in frame.plates])
        carrier = self.mesh.plate_freedom[np.abs(x[:, None] - stations).argmin(axis=1)]
        for case, lever in ((1, -z), (2, y)):
            np.add.at(loads[:, case], carrier + case, kg)
            np.add.at(loads[:, case], carrier + 3, kg * lever)
        loads[:, 1:] *= GRAVITY_N_KG
        own = self.beams.lumps()
        own = np.column_stack([own, own[:, 0] * (own[:, 1:] ** 2).sum(axis=1)])
        return loads, np.concatenate([own, np.array(lumps)[:, 1:]])


def downward(mandrel_deg: Floats) -> Floats:
    """Gravity's direction in the mandrel's frame, (2, n). At 0° the top of the beam is up."""
    turn = np.radians(mandrel_deg)
    return -np.stack([np.sin(turn), np.cos(turn)])


def _band(pieces: Sequence[Blocks], size: int) -> Floats:
    """The lower band of their sum, as LAPACK stores it."""
    places, values = [], []
    for freedoms, stiffness in pieces:
        below = freedoms[:, :, None] - freedoms[:, None]
        kept = below >= 0
        places.append((below * size + freedoms[:, None])[kept])
        values.append(stiffness[kept])
    place = np.concatenate(places)
    rows = int(place.max()) // size + 1
    return np.asarray(np.bincount(place, np.concatenate(values), rows * size).reshape(rows, size))


def _factorised(band: Floats, solver: Solver) -> Solve | None:
    """None if the structure gives way under no load at all."""
    try:
        return solver(band)
    except np.linalg.LinAlgError:
        return None


def _supports(frame: Frame, mesh: Mesh) -> Iterator[Blocks]:
    """The stub shafts. The left one alone is driven, and stops the mandrel sliding."""
    stub = frame.stub
    length = max(stub.length, 1.0) if stub else 0.0
    bending = STEEL_MODULUS * stub.inertia if stub else 1.0
    clamps = frame.ends != "pinned", frame.ends == "fixed"
    for plate, way, clamped in zip((0, -1), (-1.0, 1.0), clamps, strict=True):
        # The stub is a cantilever from the plate; its tip's deflection and slope are held.
        tip = np.array([[1.0, way * length], [0.0, 1.0]])[: 1 + clamped]
        cross = way * length**2 / 2
        gives = np.array([[length**3 / 3, cross], [cross, length]]) / bending
        gives += np.diag([1 / _RIGID_N_MM, 1 / _RIGID_N_MM_RAD])
        held = tip.T @ np.linalg.inv(gives[: len(tip), : len(tip)]) @ tip
        stiffness = np.zeros((6, 6))
        stiffness[np.ix_([1, 5], [1, 5])] = held
        stiffness[np.ix_([2, 4], [2, 4])] = held * [[1, -1], [-1, 1]]
        if plate == 0:
            twists = length / (STEEL_SHEAR_MODULUS * stub.torsion) if stub else 0.0
            stiffness[0, 0], stiffness[3, 3] = _RIGID_N_MM, 1 / (twists + 1 / _RIGID_N_MM_RAD)
        if frame.is_driven(0) or mesh.spine is None:
            yield Blocks(mesh.plate_freedom[plate] + np.arange(6)[None], stiffness[None])
            continue
        # The stub is on the axis, at the end of a rigid crank from the spine.
        node = mesh.node_at(mesh.spine, frame.plates[plate].x)
        crank = np.zeros((6, 7))
        crank[3, 6], crank[4, 5], crank[5, 4] = 1.0, -1.0, 1.0
        crank[:3] = np.eye(3, 7) + np.cross(mesh.point[node] * [0, 1, 1], crank[3:].T).T
        yield Blocks(mesh.freedom[node] + np.arange(7)[None], (crank.T @ stiffness @ crank)[None])


def _drive(frame: Frame, mesh: Mesh) -> Iterator[Blocks]:
    """The spine in torsion, and the plates that turn with it."""
    spine = frame.spine
    if not spine or mesh.spine is None:
        return
    twist = mesh.freedom[mesh.nodes(mesh.spine)] + 6
    torsion = STEEL_SHEAR_MODULUS * spine.torsion / mesh.members[mesh.spine].lengths
    yield _springs(np.column_stack([twist[:-1], twist[1:]]), torsion)
    keys, stiffness = [], []
    for number, plate in enumerate(frame.plates):
        if spine.keyed or number in (0, len(frame.plates) - 1):
            node = mesh.node_at(mesh.spine, plate.x)
            keys.append((mesh.freedom[node] + 6, mesh.plate_freedom[number] + 3))
            bears = key_stiffness(plate, spine.size)
            stiffness.append(_RIGID_N_MM_RAD if frame.is_driven(number) else bears)
    yield _springs(np.array(keys), np.array(stiffness))


def _tendon_ends(mesh: Mesh) -> Iterator[Blocks]:
    for pair in mesh.tendons.items():
        for end in (0, -1):
            first = np.array([mesh.freedom[mesh.nodes(member)][end] for member in pair])
            yield _springs(first + np.arange(3)[:, None], np.full(3, _RIGID_N_MM))


def _grounded(mesh: Mesh, rod: int) -> Blocks:
    """Hold a loose bar, so that the rest can be judged."""
    freedoms = mesh.freedom[mesh.first_node[rod]] + np.arange(6)
    return Blocks(freedoms[None], _RIGID_N_MM * np.eye(6)[None])


def _springs(pairs: Ints, stiffness: Floats) -> Blocks:
    return Blocks(pairs, stiffness[:, None, None] * np.array([[1.0, -1.0], [-1.0, 1.0]]))
