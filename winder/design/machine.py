"""The machine profile. Sizes are in mm, angles in degrees and speeds per second."""

from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from firmware_protocol.axes import ROTARY_LETTERS, Axes
from firmware_protocol.dialect import DEFAULT_DIALECT
from firmware_protocol.firmware import Firmware as FirmwareTraits
from firmware_protocol.registry import firmware_named, firmware_names
from simulator.rig import FRICTION_RANGE, Drive, Offsets, Rig
from winder.design.shipped import shipped_files
from winder.design.table import (
    Flag,
    NonNegative,
    Size,
    Station,
    Table,
    check_format,
    refusal,
    validate,
)
from winder.design.text import nearest_hint, show
from winder.design.toml_file import read_toml
from winder.errors import InputError

MACHINE_FORMAT = 1
DEFAULT_MACHINE = "reference"

Rate = Annotated[float, Field(strict=True, ge=0.01, le=1e6)]
Friction = Annotated[float, Field(strict=True, ge=0, le=2)]


def _registered(value: object) -> str:
    names, word = firmware_names(), value if isinstance(value, str) else ""
    if word not in names:
        raise refusal(f"{show(value)} is not one of the choices", nearest_hint(word, names))
    return firmware_named(word).name


def _list_names(schema: dict[str, Any]) -> None:
    schema["enum"] = firmware_names()


class Firmware(Table):
    dialect: Annotated[
        str,
        PlainValidator(_registered, json_schema_input_type=str),
        Field(json_schema_extra=_list_names),
    ] = DEFAULT_DIALECT
    baud: Annotated[int, Field(strict=True, ge=1200, le=10_000_000)] = 115200
    planner_blocks: Annotated[int, Field(strict=True, ge=2, le=10_000)] = 100
    junction_deviation: Annotated[float, Field(strict=True, ge=0.001, le=10)] = 0.02
    homing: Flag = True  # false on a rig with no switches, which is zeroed by hand

    @property
    def traits(self) -> FirmwareTraits:
        return firmware_named(self.dialect)


class Carriage(Table):
    letter: Literal["X", "Y", "Z"] = "X"
    min: Station
    max: Station
    max_speed: Rate
    acceleration: Rate
    steps_per_mm: Rate = 80.0


class Mandrel(Table):
    letter: Literal["A", "B", "C", "X", "Y", "Z"] = "A"
    units_per_turn: Rate = 360.0
    max_speed: Rate  # degrees, whatever the axis's own units
    acceleration: Rate
    steps_per_degree: Rate = 40.0
    homing: Flag = False  # it has an index switch, so homing finds its zero too
    max_torque: Rate | None = None  # N·m that the drive gives at the mandrel
    ends: Literal["chuck", "pinned", "fixed"] = "chuck"  # chuck: clamped left, a bearing right


class Radial(Table):
    letter: Literal["X", "Y", "Z"] = "Z"
    max_speed: Rate
    acceleration: Rate
    steps_per_mm: Rate = 80.0


class Eye(Table):
    min_radius: Size = 60.0
    max_radius: Size = 400.0
    clearance: Size = 30.0
    play: Annotated[float, Field(strict=True, ge=0, le=20)] = 0.0  # of the tow, from the centre


class TowHandling(Table):
    tension: Rate = 20.0  # N
    take_up: NonNegative = 300.0
    friction: Friction = 0.2
    friction_min: Friction | None = None
    friction_max: Friction | None = None
    band_width: Rate | None = None  # as measured; a design has its own, which is the one used
    pot_life: Rate = 180.0  # minutes
    max_payout_speed: Rate | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        low, high = self.friction_min, self.friction_max
        if low is not None and high is not None and high < low:
            raise refusal("it is below friction_min", "Swap them.", "friction_max")
        return self

    @property
    def friction_range(self) -> tuple[float, float]:
        """An end that is left out is the usual one, widened to take in the values given."""
        low, high = self.friction_min, self.friction_max
        known = [value for value in (self.friction, low, high) if value is not None]
        return (
            min(FRICTION_RANGE[0], *known) if low is None else low,
            max(FRICTION_RANGE[1], *known) if high is None else high,
        )

    @property
    def frictions(self) -> tuple[float, ...]:
        """Those that a dry run tries, in rising order: the range's ends, and `friction` within."""
        low, high = self.friction_range
        return tuple(sorted({low, min(max(self.friction, low), high), high}))


class Tolerances(Table):
    """How rough the rig may be; the planner holds the carriage steady enough for these."""

    angle: Annotated[float, Field(strict=True, ge=0, le=10)] = 2.0  # of the mandrel's zero
    bar: Annotated[float, Field(strict=True, ge=0, le=5)] = 1.0  # of a bar's radius
    carriage: Annotated[float, Field(strict=True, ge=0, le=10)] = 0.0  # of the carriage's zero


class Corrections(Table):
    """How the real rig differs from what it is told: real = commanded + correction.

    The carriage's backlash is its whole lost motion. The eye trails the commanded station by half
    of it, in whichever direction it last moved.
    """

    mandrel_zero: Annotated[float, Field(strict=True, ge=-30, le=30)] = 0.0
    carriage_zero: Annotated[float, Field(strict=True, ge=-50, le=50)] = 0.0
    eye_radius: Annotated[float, Field(strict=True, ge=-30, le=30)] = 0.0
    backlash: Annotated[float, Field(strict=True, ge=0, le=20)] = 0.0

    @property
    def offsets(self) -> Offsets:
        return Offsets(self.mandrel_zero, self.carriage_zero, self.eye_radius, self.backlash)


class Machine(Table):
    format: Literal[1]
    name: Annotated[str, Field(min_length=1, max_length=200)]
    firmware: Firmware = Field(default_factory=Firmware)
    carriage: Carriage
    mandrel: Mandrel
    radial: Radial | None = None
    eye: Eye = Field(default_factory=Eye)
    tow: TowHandling = Field(default_factory=TowHandling)
    tolerances: Tolerances = Field(default_factory=Tolerances)
    corrections: Corrections = Field(default_factory=Corrections)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.carriage.max <= self.carriage.min:
            raise refusal("the travel is empty", "Make max larger than min.", "carriage.max")
        if self.eye.max_radius < self.eye.min_radius:
            raise refusal("it is below min_radius", "Swap them.", "eye.max_radius")
        letters = [axis.letter for axis in (self.carriage, self.mandrel, self.radial) if axis]
        if len(set(letters)) < len(letters):
            key = "mandrel.letter" if letters[0] == letters[1] else "radial.letter"
            raise refusal("two axes share a letter", "Give each axis its own.", key)
        firmware = self.firmware.traits
        if not firmware.has_rotary_axis and self.mandrel.letter in ROTARY_LETTERS:
            problem = f"{firmware.title} has no rotary axis"
            raise refusal(problem, "Put the mandrel on Y.", "mandrel.letter")
        return self

    @property
    def axes(self) -> Axes:
        radial = self.radial.letter if self.radial else None
        return Axes(self.carriage.letter, self.mandrel.letter, self.mandrel.units_per_turn, radial)

    @property
    def rig(self) -> Rig:
        """This machine as the simulator sees it."""
        units = self.axes.units_per_degree
        carriage, mandrel, radial = self.carriage, self.mandrel, self.radial
        return Rig(
            carriage=Drive(carriage.max_speed, carriage.acceleration, carriage.steps_per_mm),
            mandrel=Drive(
                mandrel.max_speed * units,
                mandrel.acceleration * units,
                mandrel.steps_per_degree / units,
            ),
            radial=(
                Drive(radial.max_speed, radial.acceleration, radial.steps_per_mm)
                if radial
                else None
            ),
            axes=self.axes,
            dialect=self.firmware.dialect,
            baud=self.firmware.baud,
            planner_blocks=self.firmware.planner_blocks,
            junction_deviation=self.firmware.junction_deviation,
            homing=self.firmware.homing,
            mandrel_homing=self.firmware.homing and mandrel.homing,
            travel_mm=(carriage.min, carriage.max),
            eye_range_mm=(self.eye.min_radius, self.eye.max_radius),
            take_up_mm=self.tow.take_up,
            friction=self.tow.friction,
            max_payout_mm_s=self.tow.max_payout_speed,
            friction_range=self.tow.friction_range,
            eye_play_mm=self.eye.play,
            offsets=self.corrections.offsets,
        )


def machine_file(name_or_path: str | PathLike[str]) -> Path:
    shipped = shipped_files("machines")
    path = shipped.get(str(name_or_path).lower(), Path(name_or_path))
    if not path.suffix and not path.is_file():
        remedy = f"{nearest_hint(path.name, list(shipped))} Or give the path of a profile."
        raise InputError("there is no such machine", remedy, file=path, key="--machine")
    return path


def load_machine(name_or_path: str | PathLike[str] = DEFAULT_MACHINE) -> Machine:
    """Read a shipped profile by name, or any profile by path."""
    path = machine_file(name_or_path)
    data = read_toml(path)
    check_format(data, MACHINE_FORMAT, path)
    return validate(Machine, data, path)
