"""What the frame model is given, in N, mm and kg. y and z are measured from the axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from simulator.tow.arrays import Bools, Floats, Ints

Ends = Literal["chuck", "pinned", "fixed"]  # a chuck is at the left, with a bearing at the right
Section = tuple[float, float]  # (y, z)
STEEL_MODULUS = 200e3
STEEL_SHEAR_MODULUS = 80e3
STEEL_KG_MM3 = 7.85e-6


@dataclass(frozen=True)
class Tendon:
    """A bowstring between a bar's two ends."""

    force_n: float  # when the bar has its designed curve
    stiffness_n: float  # modulus times area
    strength_n: float = math.inf


@dataclass(frozen=True, eq=False)
class Rod:
    """A straight bar, sprung to its centreline. A curtailed one has a shorter centreline."""

    id: str
    centreline: Sequence[tuple[float, float, float]] | Floats  # (x, y, z), with x growing
    diameter: float  # of the circle that gives its stiffness
    modulus: float
    kg_mm3: float = 1.6e-6
    tendon: Tendon | None = None


@dataclass(frozen=True)
class Seat:
    """How a plate holds a bar. Each force is the most that may be put on it in use."""

    rod: str
    along_n: float = 0.0  # of its collars or clamp; with 0 the bar slides
    clamped: bool = False  # the bar cannot tilt in the board
    outward: Section | None = None  # the way out of an open notch; None for a closed seat
    outward_n: float = 0.0  # of whatever keeps the bar in an open notch


@dataclass(frozen=True, eq=False)
class Plate:
    """A spacer. The first and the last are the end plates."""

    id: str
    x: float
    thickness: float
    seats: Sequence[Seat]
    outline: Sequence[Section] | Floats  # gives its mass, and its width in bending
    modulus: float = 7000.0
    strength: float = 20.0  # MPa in use, in bending and in bearing
    kg_mm3: float = 0.6e-6
    hub_radius: float = 0.0  # of an end plate: steel keeps it flat this far from the axis
    along_n: float = math.inf  # of whatever keeps it at its station on the spine


@dataclass(frozen=True)
class Spine:
    """The steel member from the first plate to the last. Its sides are along y and z."""

    y: float
    z: float
    area: float
    inertia: float
    torsion: float
    keyed: bool  # the inner plates cannot turn on it
    size: float  # across its flats, or its diameter
    square: bool = False
    strength: float = 160.0  # MPa in use


@dataclass(frozen=True)
class Stub:
    """The steel shaft from an end plate to the chuck's jaws or to the bearing."""

    length: float
    inertia: float
    torsion: float
    on_spine: bool = False  # it is joined to the spine's end in steel, and not to the end plate


@dataclass(frozen=True)
class Mass:
    """A hub, a clamp or a counterweight, carried by the nearest plate."""

    x: float
    y: float
    z: float
    kg: float


@dataclass(frozen=True, eq=False)
class Frame:
    rods: Sequence[Rod]
    plates: Sequence[Plate]  # two or more, with x growing
    spine: Spine | None = None
    ends: Ends = "chuck"
    stub: Stub | None = None  # at each end; None holds the end plates themselves
    masses: Sequence[Mass] = ()

    def is_driven(self, plate: int) -> bool:
        """Whether a stub shaft is fixed to the plate with that index."""
        by_spine = self.spine and self.stub and self.stub.on_spine
        return plate in (0, len(self.plates) - 1) and not by_spine


@dataclass(frozen=True, eq=False)
class Passes:
    """The tow's corners in the order laid, with the rig's pose at each touchdown. All are (n,)."""

    rod: Ints  # the index in `Frame.rods`
    x: Floats
    radius: Floats  # the bar's or its sleeve's
    is_anchor: Bools  # a tow starts here, so no leg arrives
    mandrel_deg: Floats
    carriage_mm: Floats
    eye_radius_mm: Floats
    carriage_mm_per_deg: Floats | None = None  # None: not known, so the worst is allowed for
    is_layer: Bools | None = (
        None  # the leg that arrives is no lap or transfer; None: all are layers
    )


@dataclass(frozen=True)
class Duty:
    """What the rig does to the mandrel, and what the mandrel must keep to."""

    tension_n: float
    tow_stiffness_n: float  # the fibres' modulus times their area
    acceleration_deg_s2: float = 0.0
    shape_limit_mm: float = 5.0
    max_torque_nm: float | None = None
