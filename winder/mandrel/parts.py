"""The mandrel's parts, as a job stores them: in mm, with y and z measured from the axis."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from winder.design.schema import Identifier
from winder.design.table import Size, Station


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


class Corner(Record):
    bar: Identifier
    x: Station


class Seat(Record):
    bar: Identifier
    y: float
    z: float


class Spacer(Record):
    id: Identifier
    x: Station  # of its middle plane
    thickness: Size
    seats: tuple[Seat, ...]
    end: bool = False  # an end plate: no tow passes it, and it carries the drive
