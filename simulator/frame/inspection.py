"""Hold a wound mandrel against its limits, and word the worst case of each fault."""

import math

import numpy as np

from simulator.frame.extremes import NO_CORNER, Extremes, Peaks
from simulator.frame.joints import SPINE
from simulator.frame.legs import Legs
from simulator.frame.parts import Duty
from simulator.frame.results import Cause, Fault
from simulator.frame.structure import Structure
from simulator.tow.arrays import Floats
from simulator.tow.results import FindingKind

BUCKLING_MARGIN = 1.5
_LINEAR_SHARE = 0.01  # of the span: a larger movement says "far too much", and no more
_GIVEN = "Leave winding.shaft_diameter and spacer_thickness out, so that `plan` chooses them"
_STIFFER = f'{_GIVEN}, or hold both ends in chucks (mandrel.ends = "fixed").'
_SOFTER = f"{_GIVEN}, or lower tow.tension."
_GENTLER = f"{_GIVEN}, or give the bars a gentler curve or a smaller diameter."
_AGAIN = "Plan the design again."
_SLACK_STRAIN = 1e-3  # a quarter of the strain to which ACI lets a link work


def slack_limit_mm(length_mm: Floats, shape_limit_mm: float) -> Floats:
    """The excess length that lets a leg bow out by the shape limit, as a parabola.

    A long leg would reach that with next to no slack, so it may have a thousandth of its length.
    """
    return np.maximum(8 * shape_limit_mm**2 / (3 * length_mm), _SLACK_STRAIN * length_mm)


class Inspection:
    def __init__(self, structure: Structure, extremes: Extremes, duty: Duty) -> None:
        self.structure, self.extremes, self.duty = structure, extremes, duty
        self.frame, self.mesh = structure.frame, structure.mesh
        self.faults: list[Fault] = []

    def stability(self) -> None:
        structure, kind = self.structure, FindingKind.BUCKLING
        for loose in structure.loose_rods[:1]:
            name = self.frame.rods[loose].id
            problem = f"{name} sits in fewer than two spacers, so nothing holds it in place"
            self.faults.append(Fault(FindingKind.SHAPE, "loose", problem, _AGAIN, math.inf, name))
        if structure.is_mechanism:
            problem = "a spacer or an end plate is not held by the bars or by a spine"
            self.faults.append(Fault(FindingKind.SHAPE, "loose", problem, _AGAIN, math.inf))
        if structure.buckles:
            forces = structure.joints.forces(structure.sprung)[:, :3, 0]
            bar, plate, seat = self._seat(int(np.linalg.norm(forces, axis=1).argmax()))
            problem = f"the sprung bars buckle the mandrel; they push hardest at {seat}"
            self.faults.append(Fault(kind, "buckling", problem, _GENTLER, math.inf, bar, plate))

        compression, beams = self.extremes.compression_n, structure.beams
        x = self.mesh.point[self.mesh.start, 0] + 0.5
        euler_n = math.pi**2 * beams.bending / self._free_lengths(x) ** 2
        ratio = compression.value * BUCKLING_MARGIN / euler_n
        ratio[beams.member >= len(self.frame.rods)] = 0.0
        if ratio[row := int(ratio.argmax())] > 1:
            rod = self.frame.rods[beams.member[row]].id
            problem = (
                f"{rod} is pressed along its length by {compression.value[row]:.0f} N at "
                f"x={x[row]:.0f}; it buckles between its spacers at {euler_n[row]:.0f} N, and "
                f"must keep a margin of {BUCKLING_MARGIN:g}"
            )
            remedy = "Use a thicker bar or a lower tow.tension, and plan again."
            corner = _corner(compression, row)
            self.faults.append(
                Fault(kind, "buckling", problem, remedy, ratio[row], rod, None, corner)
            )

    def shape(self, spring_back: Floats, sag: Floats, pull: Floats, cured: Floats) -> None:
        """Each has the movement of every node of the bars, in mm."""
        moved, limit = self.extremes.moved_mm, self.duty.shape_limit_mm
        worst = int(moved.value.argmax())
        alone: dict[Cause, tuple[Floats, str, str]] = {
            "sag": (sag, "sags {} under the mandrel's own weight", _STIFFER),
            "spring-back": (spring_back, "springs back {} from its curve", _GENTLER),
            "pull": (pull, "is pulled {} out of place by the tow", _SOFTER),
        }
        over = [cause for cause, (values, _, _) in alone.items() if values.max() > limit]
        for cause in over:
            values, verb, remedy = alone[cause]
            self._moves(cause, values, verb, remedy)
        largest = max(alone, key=lambda cause: alone[cause][0][worst])
        if not over and moved.value[worst] > max(limit, cured.max()):
            verb = (
                f"moves {{}} (sag {sag[worst]:.1f}, spring-back {spring_back[worst]:.1f}, "
                f"the tow's pull {pull[worst]:.1f})"
            )
            self._moves(largest, moved.value, verb, alone[largest][2], _corner(moved, worst))
        if cured.max() > limit:
            node = int(cured.argmax())
            by_tow = cured[node] > 2 * (sag[node] + spring_back[node])
            remedy = _SOFTER if by_tow else alone[largest][2]
            self._moves("cured", cured, "cures {} out of shape", remedy, _corner(moved, node))

    def slack(self, legs: Legs, slack_mm: Floats) -> float:
        """Returns the largest share of its limit."""
        limit = slack_limit_mm(legs.length_mm, self.duty.shape_limit_mm)
        ratio = slack_mm / limit
        if ratio.max(initial=0.0) > 1:
            row = int(ratio.argmax())
            corner = int(legs.arrives[legs.first[row]])
            start, end = (
                f"{self.frame.rods[legs.passes.rod[at]].id} x={legs.passes.x[at]:.0f}"
                for at in (corner - 1, corner)
            )
            bow_mm = (3 * slack_mm[row] * legs.length_mm[row] / 8) ** 0.5
            problem = (
                f"later legs leave the leg from {start} to {end} slack by {slack_mm[row]:.2f} mm, "
                f"which lets it bow {bow_mm:.1f} mm; the limit is {limit[row]:.2f} mm of "
                f"slack{_more(ratio, 'leg')}"
            )
            rod, kind = self.frame.rods[legs.passes.rod[corner]].id, FindingKind.SLACK_LEGS
            self.faults.append(
                Fault(kind, "slack", problem, _SOFTER, ratio[row], rod, None, corner)
            )
        return float(ratio.max(initial=0.0))

    def strength(self) -> None:
        rows, extremes = self.structure.joints.rows, self.extremes
        if not rows:
            return
        rods, spine = self.frame.rods, self.frame.spine
        on_spine = np.array([row.member == self.mesh.spine for row in rows])
        along_n = np.array([row.seat.along_n or math.inf for row in rows])
        outward_n = np.array([r.seat.outward_n if r.seat.outward else math.inf for r in rows])
        board_mpa = np.array([self.frame.plates[row.plate].strength for row in rows])
        sizes = [*(rod.diameter for rod in rods), spine.size if spine else 0.0]
        bearing_n = board_mpa * self.structure.joints.thickness * [sizes[r.member] for r in rows]
        in_steel = np.array([row.in_steel for row in rows])
        thicker = "Leave winding.spacer_thickness out, or give a larger one, and plan again."
        checks: list[tuple[Cause, Peaks, Floats, str, str]] = [
            (
                "along",
                extremes.along_n,
                np.where(on_spine, math.inf, along_n),
                "{seat} must hold {load} N along the bar, and holds {limit} N",
                f"It needs a collar or a stronger clamp. {_SOFTER}",
            ),
            (
                "station",
                extremes.along_n,
                np.where(on_spine, along_n, math.inf),
                "{seat} must hold {load} N along the spine, and holds {limit} N",
                f"The spacer needs fixing to the spine. {_GENTLER}",
            ),
            (
                "outward",
                extremes.outward_n,
                outward_n,
                "{seat} must hold {load} N out of its open notch, and holds {limit} N",
                f"It needs a closed seat. {_GENTLER}",
            ),
            (
                "bearing",
                extremes.across_n,
                np.where(in_steel, math.inf, bearing_n),
                "{seat} bears {load} N on the board, which takes {limit} N",
                thicker,
            ),
            (
                "board",
                extremes.board_mpa,
                np.where(in_steel, math.inf, board_mpa),
                "{seat} bends the board to {load} MPa, and it takes {limit} MPa",
                thicker,
            ),
        ]
        for cause, peaks, limits, wording, remedy in checks:
            ratio = peaks.value / np.maximum(limits, 1e-3)
            if ratio[row := int(ratio.argmax())] > 1:
                rod, plate, seat = self._seat(row)
                load, limit = f"{peaks.value[row]:.0f}", f"{limits[row]:.0f}"
                problem = wording.format(seat=seat, load=load, limit=limit) + _more(ratio, "seat")
                place = rod, plate, _corner(peaks, row)
                fault = Fault(FindingKind.STRENGTH, cause, problem, remedy, ratio[row], *place)
                self.faults.append(fault)
        self._members()

    def torque(self, tow_nm: float, unbalance_nm: float, inertia_nm: float) -> None:
        total, most = tow_nm + unbalance_nm + inertia_nm, self.duty.max_torque_nm
        if most is not None and total > most:
            problem = (
                f"turning the mandrel takes up to {total:.1f} N·m at the driven end (the tow "
                f"{tow_nm:.1f}, unbalance {unbalance_nm:.1f}, acceleration {inertia_nm:.1f}), and "
                f"the rig gives {most:g} N·m"
            )
            _, remedy = max(
                (tow_nm, "Lower tow.tension"),
                (unbalance_nm, "Balance the mandrel with a counterweight"),
                (inertia_nm, "Lower mandrel.acceleration"),
            )
            remedy += ", or gear the drive down and raise mandrel.max_torque; then plan again."
            self.faults.append(Fault(FindingKind.TORQUE, "torque", problem, remedy, total / most))

    def _members(self) -> None:
        kind, member = FindingKind.STRENGTH, self.structure.beams.member
        stress, spine = self.extremes.spine_mpa, self.frame.spine
        if spine and stress.value[row := int(stress.value.argmax())] > spine.strength:
            x = self.mesh.point[self.mesh.start[member == self.mesh.spine][row], 0]
            problem = (
                f"the spine is bent to {stress.value[row]:.0f} MPa near x={x:.0f}, and takes "
                f"{spine.strength:g} MPa"
            )
            ratio = stress.value[row] / spine.strength
            self.faults.append(Fault(kind, "spine", problem, _GENTLER, ratio))
        for number, string in self.mesh.tendons.items():
            rod, force = self.frame.rods[number], self.extremes.tension_n.value[member == string]
            if rod.tendon and force.max() > (limit := rod.tendon.strength_n):
                problem = f"the tendon of {rod.id} pulls {force.max():.0f} N, and takes {limit:g} N"
                fault = Fault(kind, "tendon", problem, _GENTLER, force.max() / limit, rod.id)
                self.faults.append(fault)

    def _moves(
        self, cause: Cause, moved: Floats, verb: str, remedy: str, corner: int | None = None
    ) -> None:
        node, limit = int(moved.argmax()), self.duty.shape_limit_mm
        rod, span = self.frame.rods[self.mesh.member[node]].id, np.ptp(self.mesh.point[:, 0])
        rough = moved[node] > max(_LINEAR_SHARE * span, 2 * limit)
        amount = f"about {moved[node]:.0f} mm" if rough else f"{moved[node]:.1f} mm"
        problem = (
            f"at x={self.mesh.point[node, 0]:.0f}, {rod} {verb.format(amount)}; the limit is "
            f"{limit:g} mm"
        )
        ratio = moved[node] / limit
        self.faults.append(
            Fault(FindingKind.SHAPE, cause, problem, remedy, ratio, rod, None, corner)
        )

    def _seat(self, row: int) -> tuple[str | None, str, str]:
        """Its bar, its plate, and its name in a sentence."""
        joint = self.structure.joints.rows[row]
        plate, on_spine = self.frame.plates[joint.plate], joint.member == self.mesh.spine
        held = f"the {SPINE}" if on_spine else joint.seat.rod
        name = f"the seat of {held} in spacer {plate.id} (x={plate.x:g})"
        return None if on_spine else joint.seat.rod, plate.id, name

    def _free_lengths(self, x: Floats) -> Floats:
        """Euler's length for each element of a bar: its bay, or twice its overhang."""
        joints, lengths = self.structure.joints, np.ones(len(x))
        for rod in range(len(self.frame.rods)):
            seats = self.mesh.point[joints.node[self.mesh.member[joints.node] == rod], 0]
            if len(seats):
                first, last = self.mesh.members[rod].points[[0, -1], 0]
                bays = np.r_[2 * (seats[0] - first), np.diff(seats), 2 * (last - seats[-1])]
                rows = self.structure.beams.member == rod
                lengths[rows] = np.maximum(bays[seats.searchsorted(x[rows])], 1.0)
        return lengths


def _corner(peaks: Peaks, row: int) -> int | None:
    return None if peaks.corner[row] == NO_CORNER else int(peaks.corner[row])


def _more(ratio: Floats, noun: str) -> str:
    count = int((ratio > 1).sum()) - 1
    return f" (and {count} more {noun}{'s' * (count > 1)} like it)" if count else ""
