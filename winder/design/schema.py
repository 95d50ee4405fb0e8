"""The design file. Sizes are in mm, angles in degrees, stresses in MPa and loads in kN."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, ValidationInfo, model_validator

from winder import limits
from winder.design.links import LinkPattern
from winder.design.loading import Concrete, Loading
from winder.design.materials import BarChoice, read_catalogues
from winder.design.profile import Profile
from winder.design.sources import Sources
from winder.design.table import Dimension, Flag, Layers, Size, Table, refusal
from winder.design.winding import Winding

DESIGN_FORMAT = 1

BarCount = Annotated[int, Field(strict=True, ge=1, le=limits.MAX_BARS // 2)]
# Ids go into G-code comments and file names, where other characters can act.
Identifier = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,31}$")]


class Flange(Table):
    width: Dimension
    depth: Dimension


class Beam(Table):
    length: Dimension
    width: Profile
    """The web's width."""
    depth: Profile
    """The overall depth."""
    cover: Size
    """From the concrete's face to the bars."""
    flange: Flange | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, profile in (("width", self.width), ("depth", self.depth)):
            station, least = profile.lowest()
            # A drawn profile may come to a point at an end; the bars are checked against it later.
            if least < 0 or max(value for _, value in profile.points) == 0:
                where = f" at station {station:g}" if len(profile.points) > 1 else ""
                raise refusal(f"{least:g}{where} is too small", "Make it more than 0.", key)
        if self.flange and self.flange.width < self.width.lowest()[1]:
            remedy = "Give the flange's whole width; check that width and depth are not swapped."
            raise refusal(f"{self.flange.width:g} is narrower than the web", remedy, "flange.width")
        return self


class BarRows(Table):
    diameter: Dimension
    bottom: BarCount
    """How many bars the bottom row has, spread over the web's width."""
    top: BarCount
    """How many bars the top row has."""
    top_removed: Flag = False
    """The top bars come out after the cure."""
    material: BarChoice


class FreeBar(Table):
    id: Identifier
    diameter: Dimension
    y: Profile
    """Of its centre, across from the beam's centre plane."""
    depth: Profile
    """Of its centre, down from the beam's top."""
    material: BarChoice
    removed: Flag = False
    """It comes out after the cure."""


class Helix(Table):
    """An anchorage helix, wound on a tube as a job of its own."""

    id: Identifier
    diameter: Dimension = 60.0
    """Of the tube."""
    length: Dimension = 150.0
    pitch: Dimension = 30.0
    layers: Layers = 2
    count: Annotated[int, Field(strict=True, ge=1, le=100)] = 1
    """How many to make."""


class Design(Table):
    format: Literal[1]
    name: Annotated[str, Field(min_length=1, max_length=200)]
    beam: Beam
    bars: BarRows | None = None
    bar: Annotated[tuple[FreeBar, ...], Field(max_length=limits.MAX_BARS)] = ()
    links: Annotated[tuple[LinkPattern, ...], Field(max_length=limits.MAX_LINKS)] = ()
    helix: Annotated[tuple[Helix, ...], Field(max_length=20)] = ()
    winding: Winding = Field(default_factory=lambda: Winding.model_validate({}))
    concrete: Concrete | None = None
    loading: Loading | None = None

    reference_keys: ClassVar = ("catalogue",)

    @classmethod
    def _resolve(cls, data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        match info.context, data:
            case Sources() as sources, {"beam": {"length": int(length) | float(length)}}:
                sources.length = length if 0 < length <= limits.MAX_LENGTH_MM else 0
        if "catalogue" in data:
            read_catalogues(data["catalogue"], info)
        return {key: value for key, value in data.items() if key != "catalogue"}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.bars is None) == (not self.bar):
            remedy = "Give either one [bars] table or a [[bar]] table for each bar."
            raise refusal("the bars must be given in exactly one way", remedy, "bars")
        for key, tables in (("bar", self.bar), ("helix", self.helix)):
            ids = [table.id.upper() for table in tables]
            for number, name in enumerate(ids, start=1):
                if name in ids[: number - 1]:
                    remedy = "Give each its own id; letter case does not count."
                    raise refusal("this id is taken", remedy, f"{key}[{number}].id")
        return self
