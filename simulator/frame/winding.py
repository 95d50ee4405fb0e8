"""Put a mandrel through a winding: its own weight, then the tow's pull, then the laid legs."""

import math

import numpy as np

from simulator.frame.banded import Solver, by_scipy
from simulator.frame.bracing import brace
from simulator.frame.extremes import NO_CORNER, Extremes, across_mm, shape_of
from simulator.frame.inspection import Inspection, slack_limit_mm
from simulator.frame.landing import landing_mm
from simulator.frame.legs import Legs
from simulator.frame.parts import Duty, Frame, Passes
from simulator.frame.results import FrameRun, SeatLoads, TapeCheck
from simulator.frame.structure import GRAVITY_N_KG, Structure, downward
from simulator.tow.arrays import Floats

ANGLES_DEG = np.arange(0.0, 360.0, 15.0)
_NOTICED_MM = 0.1
_RESTING_DEG = ANGLES_DEG[::3]


class Winding:
    """Call `pull`, then `lay`. `result` gives what has been found so far."""

    def __init__(self, frame: Frame, passes: Passes, duty: Duty, solver: Solver = by_scipy) -> None:
        self.duty, self.passes = duty, passes
        self.structure = structure = Structure(frame, solver)
        self.legs = Legs(structure, passes)
        self.extremes = Extremes(structure)
        hanging = structure.hanging(ANGLES_DEG)
        self.extremes.add(hanging, np.full(len(ANGLES_DEG), NO_CORNER))
        sag = across_mm(structure, hanging - structure.sprung)
        self._sag_mm, worst = sag.max(axis=1), int(sag.max(axis=0).argmax())
        self._sagged = shape_of(structure, hanging[:, worst], float(ANGLES_DEG[worst]))
        self.pull_mm = np.zeros(len(sag))  # this and the next are for each node of the bars
        self._cured_mm = np.zeros(len(sag))
        self._cured = self._sagged
        self._slack_mm = self._standing_slack_mm = np.zeros(len(self.legs))
        self._landing_mm = np.zeros(len(passes.x))
        self._pull_moves = np.zeros((0, 6, 0))
        self._standing = np.zeros((0, 6))
        self._is_laid = False

    def pull(self) -> None:
        """Wind the bare mandrel, as if the laid tow slid too freely to brace it."""
        structure, legs, passes = self.structure, self.legs, self.passes
        tension_n, corners = self.duty.tension_n, legs.arrives[legs.first]
        self._pull_moves = np.zeros((len(legs), 6, len(legs)))
        for rows, states in legs.pulled(0):
            self._pull_moves[:, :, rows] = legs.ends_moved(states)
            states *= tension_n
            self.pull_mm = np.maximum(self.pull_mm, across_mm(structure, states).max(axis=1))
            states += structure.hanging(passes.mandrel_deg[corners[rows]])
            self.extremes.add(states, corners[rows])

        standing = np.hstack([structure.sprung, structure.weight])
        moved = structure.mesh.at(passes.rod, passes.x).moved(standing)
        ends = np.concatenate([moved[legs.arrives - 1], moved[legs.arrives]], axis=1)
        down = downward(passes.mandrel_deg[legs.arrives])
        self._standing = ends[:, :, 0] + np.einsum("nck,kn->nc", ends[:, :, 1:], down)
        self._land(tension_n * self._pull_moves[legs.bundle, :, legs.bundle])

    def lay(self, every: int = 1) -> None:
        """Wind it again with every leg stuck at its corners, and leave it to cure.

        It is quicker if only one in `every` of each leg's layers is solved.
        """
        structure, legs = self.structure, self.legs
        self._is_laid = True
        if not len(legs):
            return
        bracing = brace(legs, self.duty, self._pull_moves, _RESTING_DEG, every)
        self._land(bracing.moved)
        corners = legs.arrives[bracing.snapshot_legs]
        starts = structure.mesh.at(self.passes.rod[corners - 1], self.passes.x[corners - 1])
        pulls = self.duty.tension_n * legs.way[legs.bundle[bracing.snapshot_legs]]
        states = structure.solve(starts.loads(pulls, structure.mesh.size))
        states += structure.hanging(self.passes.mandrel_deg[corners])
        self.extremes.add(states + legs.taut(bracing.snapshot_n), corners)

        resting = structure.hanging(_RESTING_DEG) + legs.taut(bracing.resting_n)
        self.extremes.add(resting, np.full(len(_RESTING_DEG), len(self.passes.x) - 1))
        cured = across_mm(structure, resting)
        self._cured_mm, worst = cured.max(axis=1), int(cured.max(axis=0).argmax())
        self._cured = shape_of(structure, resting[:, worst], float(_RESTING_DEG[worst]))
        self._slack_mm = bracing.slack_mm * legs.has_layer()  # a slack transfer does no harm
        self._standing_slack_mm = bracing.standing_slack_mm * legs.has_layer()

    def result(self) -> FrameRun:
        structure, extremes = self.structure, self.extremes
        kg, y, z, _ = structure.lumps.T
        spring_back_mm = across_mm(structure, structure.sprung)[:, 0]
        torques = self._torques_nm()
        inspection = Inspection(structure, extremes, self.duty)
        inspection.stability()
        inspection.shape(spring_back_mm, self._sag_mm, self.pull_mm, self._cured_mm)
        slack_share = inspection.slack(self.legs, self._slack_mm)
        most_slack_mm = slack_limit_mm(self.legs.length_mm, self.duty.shape_limit_mm)
        inspection.strength()
        inspection.torque(*torques)
        seats = structure.joints.rows
        return FrameRun(
            faults=tuple(inspection.faults),
            is_laid=self._is_laid,
            mass_kg=float(kg.sum()),
            unbalance_kg_mm=(float(kg @ y), float(kg @ z)),
            torque_nm=sum(torques),
            spring_back_mm=float(spring_back_mm.max()),
            sag_mm=float(self._sag_mm.max()),
            pull_mm=float(self.pull_mm.max()),
            moved_mm=float(extremes.moved_mm.value.max()),
            twist_deg=math.degrees(extremes.twist_rad.value.max()),
            cured_mm=float(self._cured_mm.max()),
            slack_leg_mm=float(self._slack_mm.max(initial=0.0)),
            slack_share=slack_share,
            must_turn=bool(np.any(self._standing_slack_mm > most_slack_mm)),
            landing_mm=self._landing_mm.copy(),
            seats=SeatLoads(
                tuple(structure.frame.plates[row.plate].id for row in seats),
                tuple(row.seat.rod for row in seats),
                extremes.along_n.value.copy(),
                extremes.across_n.value.copy(),
                extremes.outward_n.value.copy(),
            ),
            tape=self._tape(),
            sagged=self._sagged,
            cured=self._cured,
        )

    def _land(self, by_tow: Floats) -> None:
        """Wet tow neither sticks nor slides freely, so each corner keeps the worse of the two."""
        shift = landing_mm(self.legs, self._standing + by_tow)
        worse = np.abs(shift) > np.abs(self._landing_mm[self.legs.arrives])
        self._landing_mm[self.legs.arrives[worse]] = shift[worse]

    def _torques_nm(self) -> tuple[float, float, float]:
        """The most that the tow, the unbalance and the acceleration can each ask."""
        kg, y, z, inertia = self.structure.lumps.T
        reach = np.linalg.norm(self.legs.points[:, 1:], axis=1) + self.passes.radius
        return (
            self.duty.tension_n * float(reach.max(initial=0.0)) / 1e3,
            GRAVITY_N_KG * math.hypot(kg @ y, kg @ z) / 1e3,
            float(inertia.sum()) * math.radians(self.duty.acceleration_deg_s2) / 1e6,
        )

    def _tape(self) -> TapeCheck:
        """Of the longest bar, upright or on its side, at the spacer where it hangs lowest."""
        structure = self.structure
        frame, mesh = structure.frame, structure.mesh
        lengths = [round(np.ptp(bar.points[:, 0])) for bar in mesh.members[: len(frame.rods)]]
        rod, x = lengths.index(max(lengths)), np.array([plate.x for plate in frame.plates])
        moved = mesh.at(np.full(len(x), rod), x).moved(structure.weight)
        checks = []
        for angle, drop in ((0.0, moved[:, 2, 1]), (90.0, moved[:, 1, 0])):
            sag = drop - np.interp(x, x[[0, -1]], drop[[0, -1]])
            plate = frame.plates[int(sag.argmax())]
            checks.append(TapeCheck(frame.rods[rod].id, plate.id, plate.x, angle, float(sag.max())))
        upright, on_side = checks
        return on_side if on_side.sag_mm > upright.sag_mm + _NOTICED_MM else upright
