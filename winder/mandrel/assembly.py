"""The mandrel as a whole, as a job stores it: in mm, N, MPa and kg, y and z from the axis.

The spine carries the spacers. It runs on past the bars' ends to a steel crank at each end, and
each crank has a hub and a stub shaft on the axis. A round spine on the axis is its own shaft.
With no spine, the cranks stand off the end plates.
"""

from typing import Literal

from winder.design.schema import Identifier
from winder.design.table import NonNegative, Positive, Size, Station
from winder.mandrel.parts import Hole, Outline, Point2, Record

MUST_TURN = (
    "Turn this cage until its resin gels: left standing, it sags enough for legs to cure slack."
)

Seats = Literal["slide", "tied", "clamped"]
Ends = Literal["chuck", "pinned", "fixed"]
PartKind = Literal[
    "crank", "hub", "stub", "pin", "stand-off", "counterweight",
    "collar", "bracket", "clip",
]  # fmt: skip


class Spine(Record):
    """A straight steel member through every spacer. A square one has its sides along y and z."""

    name: str
    shape: Literal["square", "round"]
    size: Size  # across its sides, or its diameter
    wall: Size | None = None  # absent if it is solid
    y: Station
    z: Station
    start: Station
    end: Station
    area: Positive
    inertia: Positive
    torsion: Positive
    keyed: bool  # the inner spacers cannot turn on it; the end plates never can
    modulus: Positive
    strength: Positive  # its working stress
    mass: Positive


class Tendon(Record):
    """A bowstring between the two ends of a bent bar."""

    bar: Identifier
    start: tuple[Station, Station, Station]
    end: tuple[Station, Station, Station]
    force: NonNegative  # that holds the bar's curve
    strands: int  # of the job's tow, dry
    area: Positive
    modulus: Positive
    strength: Positive  # its working load


class Part(Record):
    """A solid from station `start` to `end`: a prism on `outline`, or else a cylinder."""

    kind: PartKind
    item: str  # its row in the bill
    start: Station
    end: Station
    y: Station  # of its middle
    z: Station
    diameter: Size | None = None
    outline: Outline = ()
    holes: tuple[Hole, ...] = ()  # to drill in a part that is cut
    mass: NonNegative = 0.0
    spacer: Identifier | None = None  # that it is fitted to
    bar: Identifier | None = None  # that it goes round


class BillItem(Record):
    item: str  # what it is for, such as "Hub screw"
    size: str  # what to buy or cut, with its length
    count: int
    note: str = ""  # how it is fitted, and where its strength comes from


class CurveHolder(Record):
    """What holds the bent bars from the mandrel's removal until the concrete is cast."""

    by: Literal["nothing", "tendons", "links", "formwork"]  # nothing: the bars keep their shape
    instruction: str


class Figures(Record):
    """What the planner expects. The dry run works out its own."""

    sag: NonNegative  # of the bare mandrel under its own weight, at the worst angle
    sag_at: Station
    bow: NonNegative  # from the bent bars' spring-back
    moves: NonNegative  # the furthest that a bar goes, from any cause
    lands_off: NonNegative  # how far the deflection moves a corner
    twist: NonNegative  # degrees
    torque: NonNegative  # N·m at most, with the unbalance
    unbalance: NonNegative  # N·m
    mass: NonNegative  # of all that turns, without the tow
    centre: Point2  # of that mass
    hand_parts: int  # to fit by hand, with the stops and the sleeves


class Overhang(Record):
    """All the steel from an end plate to its support, as one shaft of the same stiffness."""

    length: Size
    inertia: Positive
    torsion: Positive


class Steelwork(Record):
    """What makes one frame of the bars and the spacers."""

    # Bars are held along their length at the driven plate, at both end plates, or in every spacer.
    seats: Seats
    ends: Ends
    spine: Spine | None = None
    supports: tuple[Station, Station]  # the chuck's face, and the tail bearing or second chuck
    shaft_diameter: Size  # of what those two grip
    overhang: Overhang
    tendons: tuple[Tendon, ...] = ()
    parts: tuple[Part, ...] = ()  # ties and straps lie flat, and are known by their seats


class Assembly(Steelwork):
    bill: tuple[BillItem, ...] = ()  # all of the mandrel but the bars, the sleeves and the stops
    curve: CurveHolder
    figures: Figures
    notes: tuple[str, ...] = ()  # what to measure or know before building it
