"""The design file's [winding] table: the tow, and how the cage is held while it is wound."""

from typing import Annotated, Any, Self

from pydantic import (
    Field,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from winder.design.materials import ResinChoice, TowChoice, resin_of
from winder.design.table import MM, Dimension, Flag, Table, refusal
from winder.design.text import show


def _one_or_pairs(value: Any, read: ValidatorFunctionWrapHandler) -> Any:
    try:
        return read(value)
    except ValidationError as error:
        remedy = "Give one diameter in mm, or pairs such as [[10, 11.2], [16, 17.5]]."
        raise refusal(f"{show(value)} will not do", remedy) from error


Measured = Annotated[
    Dimension | tuple[tuple[Dimension, Dimension], ...], WrapValidator(_one_or_pairs)
]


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
    spacer_thickness: Dimension | None = None
    """If left out, `plan` chooses it."""
    shaft_diameter: Dimension | None = None
    """Of a round spine and its stub shafts. If left out, `plan` chooses a square tube."""
    clamps: Flag = True
    """Collars and clamps may be put on the bars."""
    shape_limit: Annotated[float, Field(strict=True, ge=0.1, le=100), MM] = 5.0
    """How far a bar may move while it is wound, or cure out of shape."""
    measured_diameter: Measured | None = None
    """Of the bars over their sand coating; for several sizes, [nominal, measured] pairs."""
    splayed_ends: Flag = False
    """The bars' ends are splayed before winding, so that none can be threaded through a hole."""
    splay_length: Dimension = 60.0

    def measured(self, nominal_mm: float) -> float | None:
        """The measured diameter of the bars of this size, if it is given."""
        given = self.measured_diameter
        if isinstance(given, tuple):
            return next((size for of, size in given if abs(of - nominal_mm) < 0.05), None)
        return given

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
