"""Where the bars and the spine pass through the plates, and how the board gives there.

In its plane a plate is rigid but for the board round each seat. Out of its plane it is a star of
cantilevers, from the spine or the hub to each seat, which share its area between them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from simulator.frame.beams import Blocks
from simulator.frame.mesh import SAME_STATION_MM, Mesh
from simulator.frame.parts import Frame, Plate, Seat
from simulator.tow.arrays import Floats

SPINE = "spine"
UNHELD_N = 10.0  # what friction alone is trusted to hold along a bar
_FREE = 1e12  # the compliance of a way in which a seat does not hold
_HOLE_GIVE = 2.0  # assumed: the board round a hole gives this over E t, and tilts this over E t³
_STEEL_JOINT = 1e-3  # its compliance, beside the board's
_SHEAR_SHARE = 1 / 12  # of plywood's modulus


class Joint(NamedTuple):
    plate: int
    member: int
    seat: Seat
    arm_mm: float  # from the edge of the hub or the spine
    radial: tuple[float, float]  # the arm's direction
    width_mm: float
    in_steel: bool = False


class Joints:
    """A row for each seat. Its five forces are along the bar, across it (2), and tilting (2)."""

    def __init__(self, frame: Frame, mesh: Mesh) -> None:
        self.rows = rows = _with_guides(frame, list(_joints(frame, mesh)))
        plates = [frame.plates[row.plate] for row in rows]
        pairs = zip(rows, plates, strict=True)
        self.node = np.array([mesh.node_at(r.member, p.x) for r, p in pairs], dtype=np.int64)
        self.plate = np.array([row.plate for row in rows], dtype=np.int64)
        first = np.column_stack([mesh.freedom[self.node], mesh.plate_freedom[self.plate]])
        self.freedoms = (first[:, :, None] + np.arange(6)).reshape(-1, 12)
        self._lever = mesh.point[self.node] - np.outer([plate.x for plate in plates], [1, 0, 0])
        self._tangent = mesh.tangent[self.node]
        self._curvature = _curvature(mesh)[self.node]
        self.slides = np.array([row.seat.along_n <= 0 for row in rows], dtype=np.bool_)
        self.arm_mm = np.array([row.arm_mm for row in rows])
        self.radial = np.array([row.radial for row in rows]).reshape(-1, 2)
        self.thickness = np.array([plate.thickness for plate in plates])
        self.width_mm = np.array([row.width_mm for row in rows])

        sideways = np.cross([0.0, 0.0, 1.0], self._tangent)
        sideways /= np.linalg.norm(sideways, axis=1, keepdims=True)
        self.axes = np.stack([self._tangent, sideways, np.cross(self._tangent, sideways)], axis=1)
        self._gaps = np.zeros((len(rows), 5, 12))  # the bar's movement, less the seat's
        self._gaps[:, :3, :3], self._gaps[:, :3, 6:9] = self.axes, -self.axes
        self._gaps[:, :3, 9:] = np.cross(self.axes, self._lever[:, None])
        self._gaps[:, 3:, 3:6] = self.axes[:, 1:]
        self._gaps[:, 3:, 9:] = np.cross(self.axes[:, 1:], self._tangent[:, None])
        modulus = np.array([plate.modulus for plate in plates])
        self._forces = np.linalg.inv(self._compliance(modulus)) @ self._gaps

    def forces(self, states: Floats) -> Floats:
        """What the bar puts on the board: (n, 5, cases)."""
        return np.asarray(self._forces @ states[self.freedoms])

    def stiffness(self, forces: Floats | None = None) -> Blocks:
        """With `forces`, (n, 5), already in the seats.

        A loaded seat that turns or slides changes the direction of its force. Without these terms,
        turning a sprung cage as one body would seem to bend it.
        """
        stiffness = self._gaps.transpose(0, 2, 1) @ self._forces
        if forces is not None:
            push = np.einsum("nk,nkc->nc", forces[:, :3], self.axes)
            tilt = np.einsum("nk,nkc->nc", forces[:, 3:], self.axes[:, 1:])
            turning = _outer(push, self._lever) + _outer(tilt, self._tangent)
            stiffness[:, 9:, 9:] += np.einsum("nii->n", turning)[:, None, None] * np.eye(3)
            stiffness[:, 9:, 9:] -= (turning + turning.transpose(0, 2, 1)) / 2
            slip = -self._gaps[:, 0] * self.slides[:, None]
            ramp = slip * (push * self._curvature).sum(axis=1, keepdims=True) / 2
            ramp[:, 3:6] += push
            stiffness += _outer(slip, ramp) + _outer(ramp, slip)
        return Blocks(self.freedoms, stiffness)

    def _compliance(self, modulus: Floats) -> Floats:
        count, arm, thickness = len(self.rows), self.arm_mm, self.thickness
        bending = modulus * self.width_mm * thickness**3 / 12
        local = np.array([_STEEL_JOINT if row.in_steel else 1.0 for row in self.rows])
        local *= _HOLE_GIVE / modulus
        # By force along x, y and z, and by tilt along the arm and across it.
        own = np.zeros((count, 5, 5))
        own[:, range(3), range(3)] = (local / thickness)[:, None]
        own[:, 0, 0] += arm**3 / (3 * bending)
        own[:, 0, 3] = own[:, 3, 0] = -(arm**2) / (2 * bending)
        own[:, 3, 3] = local / thickness**3 + arm / bending
        own[:, 4, 4] = local / thickness**3 + arm / (4 * _SHEAR_SHARE * bending)
        turn = np.zeros((count, 5, 5))
        turn[:, :3, :3] = self.axes
        turn[:, 3:, 3], turn[:, 3:, 4] = self.radial, self.radial[:, ::-1] * [-1, 1]
        compliance: Floats = turn @ own @ turn.transpose(0, 2, 1)
        compliance[self.slides, 0, 0] = _FREE
        tilts = np.array([not row.seat.clamped for row in self.rows], dtype=np.bool_)
        compliance[tilts, 3, 3] = compliance[tilts, 4, 4] = _FREE
        return compliance


def key_stiffness(plate: Plate, spine_size: float) -> float:
    """Of a plate against turning on a spine that it is keyed to, in N mm a radian."""
    return plate.modulus * plate.thickness * spine_size**2 / _HOLE_GIVE


def outline_moments(plate: Plate) -> tuple[float, Floats, float]:
    """Its area, its centre, and its polar second moment about the axis."""
    here = np.asarray(plate.outline, dtype=float).reshape(-1, 2)
    after = np.concatenate([here[1:], here[:1]])
    twice = here[:, 0] * after[:, 1] - here[:, 1] * after[:, 0]
    if abs(twice.sum()) < 1e-9:
        return 0.0, np.zeros(2), 0.0
    polar = twice @ (here**2 + here * after + after**2).sum(axis=1) / 12
    return abs(twice.sum()) / 2, twice @ (here + after) / (3 * twice.sum()), abs(polar)


def _joints(frame: Frame, mesh: Mesh) -> Iterator[Joint]:
    numbers, spine = {rod.id: number for number, rod in enumerate(frame.rods)}, frame.spine
    stations = np.array([plate.x for plate in frame.plates])
    lines = [
        np.column_stack([np.interp(stations, m.points[:, 0], m.points[:, k]) for k in (1, 2)])
        for m in mesh.members[: len(numbers)]
    ]
    extents = [(m.points[0, 0], m.points[-1, 0]) for m in mesh.members]
    for number, plate in enumerate(frame.plates):
        seats = [
            (rod, seat)
            for seat in plate.seats
            if (rod := numbers.get(seat.rod)) is not None
            and extents[rod][0] - SAME_STATION_MM <= plate.x <= extents[rod][1] + SAME_STATION_MM
        ]
        area, middle, _ = outline_moments(plate)
        driven, flat = frame.is_driven(number), 0.0
        if driven:
            middle, flat = np.zeros(2), plate.hub_radius
        elif spine:
            middle, flat = np.array([spine.y, spine.z]), spine.size / 2
        arms = np.array([lines[rod][number] for rod, _ in seats]).reshape(-1, 2) - middle
        reaches = np.maximum(np.hypot(*arms.T), 1e-9)
        width = min(area / max(reaches.sum(), 1.0), area**0.5)
        for (rod, seat), (y, z), reach in zip(seats, arms.tolist(), reaches.tolist(), strict=True):
            radial = (y / reach, z / reach) if reach > 1e-6 else (1.0, 0.0)
            least = frame.rods[rod].diameter
            yield Joint(number, rod, seat, max(reach - flat, 0.0), radial, max(width, least))
        if spine and mesh.spine is not None:
            reach = float(np.hypot(spine.y, spine.z)) if driven else 0.0
            radial = (spine.y / reach, spine.z / reach) if reach > 1e-6 else (1.0, 0.0)
            arm = max(reach - flat - spine.size / 2, 0.0)
            seat = Seat(SPINE, along_n=max(plate.along_n, UNHELD_N), clamped=True)
            width = max(area**0.5, spine.size)
            yield Joint(number, mesh.spine, seat, arm, radial, width, driven and reach <= flat)


def _with_guides(frame: Frame, joints: list[Joint]) -> list[Joint]:
    """Leave no part free to drift along the mandrel, or to fall over: friction holds it, if only
    with `UNHELD_N`, and the forces then tell whether that is enough."""

    def hold(row: int, clamp: bool) -> None:
        seat = joints[row].seat
        along_n, clamped = seat.along_n or UNHELD_N, seat.clamped or clamp
        held = Seat(seat.rod, along_n, clamped, seat.outward, seat.outward_n)
        joints[row] = joints[row]._replace(seat=held)

    held = {joint.member for joint in joints if joint.seat.along_n > 0}
    for row, joint in enumerate(joints):
        if joint.member not in held:
            held.add(joint.member)
            hold(row, clamp=False)
    if not frame.spine:
        upright = {j.plate for j in joints if j.seat.along_n > 0 and j.seat.clamped}
        for row, joint in enumerate(joints):
            if joint.plate not in upright:
                upright.add(joint.plate)
                hold(row, clamp=True)
    return joints


def _curvature(mesh: Mesh) -> Floats:
    """At each node, from the elements beside it: (nodes, 3)."""
    bend = (mesh.tangent[mesh.start + 1] - mesh.tangent[mesh.start]) / mesh.length[:, None]
    curvature = np.zeros_like(mesh.tangent)
    curvature[mesh.start] += bend / 2
    curvature[mesh.start + 1] += bend / 2
    return curvature


def _outer(first: Floats, second: Floats) -> Floats:
    return first[:, :, None] * second[:, None]
