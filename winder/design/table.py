"""The base of every table in a user's file, and how its errors are raised."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, model_validator
from pydantic_core import PydanticCustomError, core_schema

from winder import limits
from winder.design import units
from winder.design.faults import word_faults
from winder.design.sources import Sources
from winder.design.text import show
from winder.errors import InputError

_MOST_FAULTS_SHOWN = 8


def refusal(problem: str, remedy: str, key: str = "") -> PydanticCustomError:
    """An error for validators to raise; `key` is relative to the table being checked."""
    return PydanticCustomError(
        "refusal", "{problem}", {"problem": problem, "remedy": remedy, "key": key}
    )


@dataclass(frozen=True)
class InUnit:
    """Put last in a number's annotation: a design file may then give it as text with a unit."""

    measure: units.Measure

    def convert(self, value: Any, info: ValidationInfo) -> Any:
        if not isinstance(value, str) or not isinstance(info.context, Sources):
            return value
        try:
            return self.measure.read(value)
        except units.UnitError as error:
            raise refusal(*error.args) from error

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_before_validator_function(self.convert, handler(source))

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return dict(handler(schema)) | {"x-unit": self.measure.unit}


MM, MM2, DEGREES = InUnit(units.LENGTH), InUnit(units.AREA), InUnit(units.ANGLE)
MPA, KG_PER_M3 = InUnit(units.STRESS), InUnit(units.DENSITY)
KN, KN_PER_M = InUnit(units.FORCE), InUnit(units.LINE_LOAD)

Number = Annotated[float, Field(strict=True, ge=-1e9, le=1e9)]
Positive = Annotated[float, Field(strict=True, gt=0, le=1e9)]
NonNegative = Annotated[float, Field(strict=True, ge=0, le=1e9)]
# Anything smaller was meant in another unit, and is too small for the geometry to resolve.
Dimension = Annotated[float, Field(strict=True, ge=1, le=limits.MAX_LENGTH_MM), MM]
Size = Annotated[float, Field(strict=True, gt=0, le=limits.MAX_LENGTH_MM), MM]
Station = Annotated[
    float, Field(strict=True, ge=-limits.MAX_LENGTH_MM, le=limits.MAX_LENGTH_MM), MM
]
Flag = Annotated[bool, Field(strict=True)]
Layers = Annotated[int, Field(strict=True, ge=1, le=limits.MAX_LAYERS)]


class Table(BaseModel):
    """A frozen table in which an unknown key, NaN and infinity are errors."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, populate_by_name=True, defer_build=True
    )

    # Keys that refer to something else, and that `_resolve` replaces with what they refer to.
    reference_keys: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def _resolve(cls, data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        return data

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any, info: ValidationInfo) -> Any:
        if not isinstance(data, dict):
            return data
        known = [field.alias or name for name, field in cls.model_fields.items()]
        known += cls.reference_keys
        # Python code has to write `start` for `from`; a design file may not.
        allowed = known if isinstance(info.context, Sources) else [*known, *cls.model_fields]
        if unknown := [str(key) for key in data if key not in allowed][:_MOST_FAULTS_SHOWN]:
            raise PydanticCustomError(
                "unknown", "unknown key {keys}", {"keys": unknown, "known": known}
            )
        return cls._resolve(data, info)


Model = TypeVar("Model", bound=BaseModel)


def check_format(data: Mapping[str, Any], newest: int, file: Path | str) -> None:
    """Refuse a newer format before its unknown keys can mislead."""
    found = data.get("format")
    if type(found) is not int or found < 1:
        problem = "the format number is missing" if found is None else "not a format number"
        raise InputError(problem, f"Begin with format = {newest}.", file=file, key="format")
    if found > newest:
        problem = f"format {show(found)} is newer than this version reads (up to {newest})"
        raise InputError(problem, "Upgrade Winder.", file=file, key="format")


def validate(model: type[Model], data: Any, file: Path | str, context: Any = None) -> Model:
    """Build `model` from parsed data, or raise an InputError.

    The error is the first fault; the others follow its remedy, one a line.
    """
    try:
        return model.model_validate(data, context=context)
    except ValidationError as error:
        first, *others = islice(word_faults(error.errors(include_url=False)), _MOST_FAULTS_SHOWN)
    also = "".join(f"\n  also {key}: {problem}. {remedy}" for key, problem, remedy in others)
    raise InputError(first.problem, first.remedy + also, file=file, key=first.key)
