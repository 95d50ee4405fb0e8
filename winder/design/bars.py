"""The [bars] and [[bar]] tables: the longitudinal bars."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, ValidationInfo, model_validator

from winder import limits
from winder.design.materials import BarChoice, BarMaterial, NamedBar
from winder.design.profile import Profile
from winder.design.table import Dimension, Flag, Station, Table, refusal, validate
from winder.errors import InputError

BarCount = Annotated[int, Field(strict=True, ge=1, le=limits.MAX_BARS // 2)]
# Ids go into G-code comments and file names, where other characters can act.
Identifier = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,31}$")]


@dataclass(frozen=True)
class Row:
    count: int
    diameter: float
    material: BarMaterial


class BottomRow(Table):
    """Keys for those who name both rows. A design holds them as diameter and material."""

    bottom_diameter: Dimension | None = None
    """Of the bottom row's bars, where it is not diameter."""
    bottom_material: NamedBar | None = None
    """Of the bottom row's bars, where it is not material."""


class BarRows(Table):
    """A top and a bottom row of bars, or a round member's ring."""

    diameter: Dimension
    """Of every bar, unless top_diameter is given."""
    bottom: BarCount | None = None
    """How many bars the bottom row has, spread over the web's width."""
    top: BarCount | None = None
    """How many bars the top row has."""
    count: Annotated[int, Field(strict=True, ge=3, le=limits.MAX_BARS)] | None = None
    """How many bars a round member has in its ring, instead of top and bottom."""
    top_removed: Flag = False
    """The top bars come out after the cure."""
    material: BarChoice
    """A catalogue name, or one bar's area, modulus and strength."""
    top_diameter: Dimension | None = None
    """Of the top row's bars, where they differ."""
    top_material: NamedBar | None = None
    """Of the top row's bars, where they differ."""

    reference_keys: ClassVar = tuple(BottomRow.model_fields)

    @property
    def bottom_row(self) -> Row:
        return Row(self.bottom or 0, self.diameter, self.material)

    @property
    def top_row(self) -> Row:
        material = self.top_material or self.material
        if self.top_diameter and not self.top_material and not material.diameter:
            # Its area is that of a bottom bar, so a top bar's must scale from it.
            material = material.model_copy(update={"diameter": self.diameter})
        return Row(self.top or 0, self.top_diameter or self.diameter, material)

    @classmethod
    def _resolve(cls, data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        given = {key: data[key] for key in cls.reference_keys if key in data}
        if not given:
            return data
        try:
            validate(BottomRow, given, "", info.context)
        except InputError as error:
            raise refusal(error.problem, error.remedy, error.key) from error
        data = {key: value for key, value in data.items() if key not in given}
        for name, value in given.items():
            key = name.removeprefix("bottom_")
            if key in data and f"top_{key}" in data:
                raise refusal("both rows have their own", f"Delete {key}.", key)
            if key not in data and f"top_{key}" not in data:
                raise refusal("this is missing", f"Give it beside {name}.", f"top_{key}")
            data = {f"top_{key}": data.get(key)} | data | {key: value}
        return data

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.count:
            for key in ("bottom", "top", "top_removed", "top_diameter", "top_material"):
                if getattr(self, key):
                    remedy = "Give count for a round member's ring, or else top and bottom."
                    raise refusal("a ring of bars has no rows", remedy, key)
            return self
        for key in ("bottom", "top"):
            if not getattr(self, key):
                remedy = f"Add {key}, the number of bars in that row; a round member takes count."
                raise refusal("this is missing", remedy, key)
        return self


class FreeBar(Table):
    """One bar, anywhere in the section."""

    id: Identifier
    """Its name on the drawings."""
    diameter: Dimension
    """Of the bar."""
    y: Profile
    """Of its centre, across from the beam's centre plane."""
    depth: Profile
    """Of its centre, down from the beam's top."""
    material: BarChoice
    """A catalogue name, or the bar's area, modulus and strength."""
    removed: Flag = False
    """It comes out after the cure."""
    start: Station | None = Field(default=None, alias="from")
    """The station of a curtailed bar's left end."""
    to: Station | None = None
    """The station of a curtailed bar's right end."""
    fitted_after: Flag = False
    """It is tied in after the cure: it counts in the beam, not in the mandrel."""

    def extent(self, beam_length: float) -> tuple[float, float]:
        return self.start or 0.0, beam_length if self.to is None else self.to

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.removed and self.fitted_after:
            problem = "a bar cannot both come out and go in after the cure"
            raise refusal(problem, "Keep either removed or fitted_after.", "fitted_after")
        return self
