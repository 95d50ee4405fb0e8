"""A planned job: the content of job.json, and the program that goes with it.

Lengths are in mm and angles in degrees. x is the station; y and z are measured from the axis
of rotation, z towards the top of the beam. At mandrel angle A the eye is at
(carriage, R cos A, -R sin A).
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from firmware_protocol.axes import Axes
from winder import limits
from winder.design.machine import Machine
from winder.design.schema import Design, Helix, Identifier
from winder.design.table import Layers, Size, Station, refusal
from winder.mandrel.assembly import Assembly
from winder.mandrel.parts import Bar, Corner, Record, Seat, Spacer
from winder.mandrel.stops import Tie

JOB_FORMAT = 2


class LinkCorner(Corner):
    radius: Size


class Link(Record):
    id: Identifier
    layers: Layers
    closed: bool = True
    corners: Annotated[tuple[LinkCorner, ...], Field(min_length=2)]  # in winding order
    top: Station | None = None  # the stations that define a closed link's plane
    bottom: Station | None = None
    corner_radius: Size | None = None  # as designed; a shared corner may be larger


class Extra(Record):
    kind: Literal["lap", "transfer"]
    corners: Annotated[tuple[Corner, ...], Field(min_length=2)]


class Touchdown(Corner):
    """One corner of the route, with the leg that arrives at it. An anchor has no leg."""

    kind: Literal["anchor", "layer", "lap", "transfer"]
    link: str | None = None  # the link that a layer belongs to, or that a lap lies on
    layer: int | None = None  # from 1, for kind "layer"
    carriage: float
    angle: float  # the mandrel's, ever growing
    line: int  # from 1: the line of program.nc whose move ends at this pose
    seconds: float  # machine time from the start of the program


class EyeSetting(Record):
    radius: Size


class AxisLetter(Record):
    letter: Annotated[str, Field(pattern="^[A-Z]$")]


class MandrelAxis(AxisLetter):
    units_per_turn: Size


class JobAxes(Record):
    carriage: AxisLetter
    mandrel: MandrelAxis
    radial: AxisLetter | None = None


class RotationAxis(Record):
    """Where the axis lies in the design's frame: design y = y + this.y; depth = this.depth - z."""

    y: float
    depth: float
    sweep_radius: float


class Quantities(Record):
    turns: float  # designed, without laps and transfers
    tow_length_m: float
    tow_mass_g: float
    resin_g: float  # to mix over the whole job, with the bath's fill and waste
    resin_batches: int
    winding_time_s: float  # machine time, without the operator's stops
    turning_bound_s: float  # the designed turns at full mandrel speed
    pot_life_s: float


class StructuralCheck(Record):
    """What `winder check` made of the design when it was planned."""

    passed: bool
    summary: str


class Source(Record):
    """What tells whether the design file has changed since."""

    fingerprint: str  # of the design with its tables and materials filled in
    file: str | None = None  # from the job's folder, with forward slashes


class Manifest(Record):
    """job.json."""

    format: Literal[1, 2]  # format 2 only adds keys, so format 1 is read as it is
    name: str
    bars: Annotated[tuple[Bar, ...], Field(min_length=2, max_length=limits.MAX_BARS)]
    fitted_bars: tuple[Bar, ...] = ()  # tied in after the cure, so no part of the mandrel
    links: Annotated[tuple[Link, ...], Field(min_length=1)]
    extras: tuple[Extra, ...]
    eye: EyeSetting
    axes: JobAxes
    axis: RotationAxis
    spacers: tuple[Spacer, ...]
    mandrel: Assembly | None = None  # absent from format 1, and from a helix's job
    ties: tuple[Tie, ...]
    route: Annotated[tuple[Touchdown, ...], Field(min_length=2)]
    quantities: Quantities
    warnings: tuple[str, ...]
    helix: Helix | None = None  # set for a helix's job, whose `bars` stand for the tube
    structure: StructuralCheck | None = None  # absent if the design has no loading
    source: Source | None = None
    machine: Machine
    design: Design

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        """Every reader may rely on these, however the file was edited."""
        for key, names in (("bars", self.bars), ("links", self.links)):
            if len({part.id.upper() for part in names}) < len(names):
                raise refusal("two of them have the same id", "", key)
        for bar in self.bars:
            if any(b[0] <= a[0] for a, b in pairwise(bar.centreline)):
                raise refusal(f"the stations of {bar.id} do not rise", "", "bars")
        bars = {bar.id for bar in self.bars}
        on_bars: dict[str, Iterable[Corner | Seat]] = {
            "links": (corner for link in self.links for corner in link.corners),
            "extras": (corner for extra in self.extras for corner in extra.corners),
            "spacers": (seat for spacer in self.spacers for seat in spacer.seats),
            "ties": self.ties,
            "route": self.route,
        }
        for key, parts in on_bars.items():
            if unknown := {part.bar for part in parts} - bars:
                raise refusal(f"there is no bar {min(unknown)}", "", key)
        if {corner.link for corner in self.route} - {link.id for link in self.links} - {None}:
            raise refusal("it names a link that there is not", "", "route")
        in_order = all(a.line <= b.line and a.angle <= b.angle for a, b in pairwise(self.route))
        if self.route[0].kind != "anchor" or not in_order:
            raise refusal("it does not run on from an anchor", "", "route")
        axes = self.axes
        radial = axes.radial.letter if axes.radial else None
        letters = axes.carriage.letter, axes.mandrel.letter
        if Axes(*letters, axes.mandrel.units_per_turn, radial) != self.machine.axes:
            raise refusal("they are not the machine's axes", "", "axes")
        return self

    @property
    def predates_mandrel(self) -> bool:
        """It is of format 1: nobody designed its mandrel, and its dry run takes that as rigid."""
        return self.format == 1

    def tows(self) -> list[list[Touchdown]]:
        """The route, parted where the tow is cut and anchored again."""
        parts: list[list[Touchdown]] = []
        for touchdown in self.route:
            if touchdown.kind == "anchor":
                parts.append([])
            parts[-1].append(touchdown)
        return parts


@dataclass(frozen=True)
class Job:
    manifest: Manifest
    program: str  # program.nc
