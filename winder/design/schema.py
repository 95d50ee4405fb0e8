"""The design file. Sizes are in mm, angles in degrees, stresses in MPa and loads in kN."""

from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from winder import limits
from winder.design.bars import BarRows as BarRows
from winder.design.bars import FreeBar as FreeBar
from winder.design.bars import Identifier as Identifier
from winder.design.beam import Beam as Beam
from winder.design.beam import Flange as Flange
from winder.design.links import LinkPattern
from winder.design.loading import Concrete, Loading
from winder.design.materials import read_catalogues
from winder.design.sources import Sources
from winder.design.table import Dimension, Layers, Table, refusal
from winder.design.units import LENGTH
from winder.design.winding import Winding

DESIGN_FORMAT = 1


class Helix(Table):
    """An anchorage helix, wound on a tube as a job of its own."""

    id: Identifier
    """Its name, and that of its job's folder."""
    diameter: Dimension = 60.0
    """Of the tube."""
    length: Dimension = 150.0
    """Along the tube."""
    pitch: Dimension = 30.0
    """Its advance in one turn."""
    layers: Layers = 2
    """How many times the tow runs its length."""
    count: Annotated[int, Field(strict=True, ge=1, le=100)] = 1
    """How many to make."""


@dataclass(frozen=True)
class _Reading:
    """What reading the files found. Designs that differ only in this are equal."""

    warnings: tuple[str, ...] = field(default=(), compare=False)


class Design(Table):
    format: Literal[1]
    """Of this file."""
    name: Annotated[str, Field(min_length=1, max_length=200)]
    """Shown on the job's papers and pages."""
    beam: Beam
    """The concrete."""
    bars: BarRows | None = None
    """Bars in rows, or in a ring. Give either this or bar."""
    bar: Annotated[tuple[FreeBar, ...], Field(max_length=limits.MAX_BARS)] = ()
    """Bars placed one by one."""
    links: Annotated[tuple[LinkPattern, ...], Field(max_length=limits.MAX_LINKS)] = ()
    """One table for each run of links."""
    helix: Annotated[tuple[Helix, ...], Field(max_length=20)] = ()
    """Anchorage helices, each wound as a job of its own."""
    winding: Winding = Field(default_factory=lambda: Winding.model_validate({}))
    """The tow, and how the cage is held while it is wound."""
    concrete: Concrete | None = None
    """For the check and the sizing."""
    loading: Loading | None = None
    """For the check and the sizing."""

    reference_keys: ClassVar = ("catalogue",)
    _reading: _Reading = PrivateAttr(_Reading())

    @property
    def warnings(self) -> tuple[str, ...]:
        """What its files held that was not used. A job's copy has none: they are in the job's."""
        return self._reading.warnings

    @classmethod
    def _resolve(cls, data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        match info.context, data:
            case Sources() as sources, {"beam": {"length": written}}:
                length = LENGTH.read_or_none(written) or 0
                sources.length = length if 0 < length <= limits.MAX_LENGTH_MM else 0
        if "catalogue" in data:
            read_catalogues(data["catalogue"], info)
        return {key: value for key, value in data.items() if key != "catalogue"}

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        if (self.bars is None) == (not self.bar):
            remedy = "Give either one [bars] table or a [[bar]] table for each bar."
            raise refusal("the bars must be given in exactly one way", remedy, "bars")
        for key, tables in (("bar", self.bar), ("helix", self.helix)):
            ids = [table.id.upper() for table in tables]
            for number, name in enumerate(ids, start=1):
                if name in ids[: number - 1]:
                    remedy = "Give each its own id; letter case does not count."
                    raise refusal("this id is taken", remedy, f"{key}[{number}].id")
        self._check_bars_suit_beam()
        if isinstance(info.context, Sources):
            self._reading = _Reading(tuple(info.context.all_warnings()))
        return self

    def _check_bars_suit_beam(self) -> None:
        if self.bars and self.beam.diameter and not self.bars.count:
            remedy = "Give count, the number of bars in the ring, instead of top and bottom."
            raise refusal("a round member has no rows of bars", remedy, "bars.count")
        if self.bars and self.bars.count and not self.beam.diameter:
            remedy = "Give top and bottom; or for a round member, beam.diameter."
            raise refusal("only a round member has a ring of bars", remedy, "bars.count")
        length = self.beam.length
        for number, bar in enumerate(self.bar, start=1):
            start, end = bar.extent(length)
            for key, x in (("from", start), ("to", end)):
                if not 0 <= x <= length:
                    remedy = f"Give a station from 0 to {length:g}."
                    raise refusal(f"{x:g} is off the beam", remedy, f"bar[{number}].{key}")
            if end - start < 2 * bar.diameter:
                problem = f"a bar from {start:g} to {end:g} has no length to speak of"
                remedy = "Give the stations of its ends in mm, the left one as from."
                raise refusal(problem, remedy, f"bar[{number}].to")
