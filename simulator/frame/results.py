"""What the frame model finds, in N, mm and kg."""

from dataclasses import dataclass
from typing import Literal

from simulator.tow.arrays import Floats
from simulator.tow.results import FindingKind

Cause = Literal[
    "loose",  # a part is not held at all
    "buckling",
    "spring-back",
    "sag",
    "pull",
    "cured",
    "slack",
    "along",  # a collar or clamp slips along its bar
    "outward",  # a bar leaves its notch
    "bearing",  # a bar crushes its seat
    "board",  # a plate breaks in bending
    "station",  # a plate slips along the spine
    "spine",
    "tendon",
    "torque",
]


@dataclass(frozen=True)
class Fault:
    """Something past its limit, by `ratio` times."""

    kind: FindingKind
    cause: Cause
    problem: str
    remedy: str
    ratio: float
    rod: str | None = None
    plate: str | None = None
    corner: int | None = None  # the row of `Passes` at which it happens; None: before any tow


@dataclass(frozen=True, eq=False)
class Shape:
    """How far the mandrel is from its drawing, as (dx, dy, dz) in the mandrel's own frame."""

    mandrel_deg: float  # the angle at which it stands
    stations: dict[str, Floats]  # (n,) for each bar, by its id
    moved: dict[str, Floats]  # (n, 3) at those stations
    plates: Floats  # (plates, 4): dx, dy and dz at the axis, and the twist about +x in radians


@dataclass(frozen=True)
class TapeCheck:
    """How far a bar hangs through weight alone, with no tow on.

    Measure its height over the bed at `mandrel_deg` and half a turn on, and take the mean, in
    which its curve cancels. At this spacer it is `sag_mm` under the line between the end plates'.
    """

    rod: str
    plate: str  # the spacer at which to measure
    x: float
    mandrel_deg: float
    sag_mm: float


@dataclass(frozen=True, eq=False)
class SeatLoads:
    """The largest forces on each seat, over the whole winding. All are (seats,)."""

    plate: tuple[str, ...]
    rod: tuple[str, ...]
    along_n: Floats
    across_n: Floats
    outward_n: Floats  # out of its notch; 0 for a closed seat


@dataclass(frozen=True, eq=False)
class FrameRun:
    """A bar's movement is across the beam, and is the largest of any bar at any station."""

    faults: tuple[Fault, ...]
    is_laid: bool  # or else the mandrel was only judged bare, and these are lower bounds
    mass_kg: float
    unbalance_kg_mm: tuple[float, float]  # the mass times its centre's (y, z)
    torque_nm: float  # at most: the tow, the unbalance and the acceleration together
    spring_back_mm: float
    sag_mm: float  # through weight alone, at the worst angle
    pull_mm: float  # through the tow's pull alone
    moved_mm: float  # through all three together, at any time
    twist_deg: float
    cured_mm: float
    slack_leg_mm: float  # the most by which a layer is left too long
    slack_share: float  # of its own limit, in the leg that is nearest to it
    must_turn: bool  # until it gels: left standing, its sag would let legs go slack past the limit
    landing_mm: Floats  # (corners,): how far along its bar the deflection moves each touchdown
    seats: SeatLoads
    tape: TapeCheck
    sagged: Shape  # sprung, and under its own weight at the worst angle
    cured: Shape

    @property
    def worst_landing_mm(self) -> float:
        return float(abs(self.landing_mm).max(initial=0.0))
