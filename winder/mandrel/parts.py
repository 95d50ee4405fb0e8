"""The mandrel's parts, as a job stores them: in mm, with y and z measured from the axis."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from winder.design.schema import Identifier
from winder.design.table import NonNegative, Positive, Size, Station

Point2 = tuple[Station, Station]  # (y, z)
Outline = Annotated[tuple[Point2, ...], Field(max_length=20_000)]  # its first point is not repeated
Fitting = Literal["none", "tie", "strap", "collars", "clamp"]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)


class Sleeve(Record):
    x: Station  # of its middle
    length: Size
    radius: Size


class Bar(Record):
    id: Identifier
    diameter: Size
    centreline: Annotated[tuple[tuple[Station, Station, Station], ...], Field(min_length=2)]
    sleeves: tuple[Sleeve, ...] = ()
    removed: bool = False  # it comes out after the cure
    cut_length: float = 0.0
    bending_strain: float = 0.0  # the largest, as a ratio
    off_profile: float = 0.0  # how far rounding takes it from the designed line
    modulus: Positive | None = None  # this and the rest are absent from format 1
    area: Positive | None = None
    measured_diameter: Size | None = None  # over its coating; absent if the design gives none
    tendon: bool = False  # it is strung like a bow

    @property
    def seat_diameter(self) -> float:
        return self.measured_diameter or self.diameter


class Corner(Record):
    bar: Identifier
    x: Station


class Seat(Record):
    """Where a bar sits in a spacer. The strengths are working loads in N; format 1 has none."""

    bar: Identifier
    y: float
    z: float
    closed: bool = False  # a hole that the bar is threaded through, and not a notch
    fitting: Fitting = "tie"  # a nylon tie, a steel strap, split collars or a bracket and clip
    count: int = 1  # of its ties or straps
    outward: Point2 | None = None  # the unit direction in which the bar would leave its notch
    push: NonNegative | None = None  # across the bar, against the board
    pull: NonNegative | None = None  # across the bar, along `outward`
    grip: NonNegative | None = None  # along the bar


class Hole(Record):
    purpose: Literal["shaft", "spine", "bolt", "tie"]
    y: Station
    z: Station
    diameter: Size


class Spacer(Record):
    id: Identifier
    x: Station  # of its middle plane
    thickness: Size
    seats: tuple[Seat, ...]  # none for a curtailed bar that does not reach it
    end: bool = False  # an end plate: no tow passes it
    modulus: Positive | None = None  # this and the rest are absent from format 1
    strength: Positive | None = None  # the board's working stress in bending
    density: Positive | None = None  # kg/m³
    board: str | None = None  # what it is cut from
    sawn: bool | None = None  # it works too hard for slits, so its break lines are only engraved
    hold: NonNegative | None = None  # N along the spine that its fixing takes
    outline: Outline = ()  # with the notches
    cutouts: tuple[Outline, ...] = ()  # for the spine, threaded bars and tendons
    holes: tuple[Hole, ...] = ()  # the round ones
