"""The design file's [winding] table: the tow, and how the cage is held while it is wound."""

from typing import Annotated, Any, Self

from pydantic import Field, ValidationInfo, model_validator

from winder.design.materials import ResinChoice, TowChoice, resin_of
from winder.design.table import Dimension, Table, refusal
from winder.design.text import show


class Winding(Table):
    tow: TowChoice
    resin: ResinChoice
    strain_limit: Annotated[float, Field(strict=True, ge=0.01, le=1)] = 0.25
    """The share of a bar's rupture strain that bending it to the profile may use."""
    lap_turns: Annotated[float, Field(strict=True, gt=0, le=5)] = 0.5
    """The overlap at each end of a tow."""
    eye_radius: Dimension | None = None
    """If left out, the cage's sweep plus the machine's clearance."""
    sleeve_length: Dimension = 30.0
    spacer_thickness: Dimension = 6.0
    shaft_diameter: Dimension = 12.0
    """Of the shaft that turns the mandrel."""

    @classmethod
    def _resolve(cls, data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if "resin" not in data and (resin := resin_of(data.get("tow"), info)):
            return data | {"resin": resin}
        return data

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.tow.prepreg != self.resin.prepreg:
            kinds = ("is for wet winding", "is a pre-preg")
            problem = (
                f"the tow {show(self.tow.name)} {kinds[self.tow.prepreg]}, "
                f"but the resin {show(self.resin.name)} {kinds[self.resin.prepreg]}"
            )
            remedy = (
                "Name the tow's own resin; a pre-preg's tow and resin both have prepreg = true."
            )
            raise refusal(problem, remedy, "resin")
        return self
