"""The keys with which a design refers to a table file."""

from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field, ValidationInfo

from winder.design.sources import Sources
from winder.design.table import Table, refusal, validate
from winder.errors import InputError


class TableFile(Table):
    file: Annotated[str, Field(description="A CSV, TSV or xlsx file, relative to this one.")]
    sheet: Annotated[str | None, Field(description="The workbook's sheet to read.")] = None
    decimal: Annotated[
        Literal[".", ","] | None, Field(description="The decimal mark, where it is in doubt.")
    ] = None


class ScheduleFile(TableFile):
    beam: Annotated[
        str | None, Field(description="Whose rows to read, if the file has several beams.")
    ] = None


class ProfileFile(TableFile):
    """A profile whose points are in a table."""

    column: Annotated[str | None, Field(description="The heading of the values.")] = None
    kind: Annotated[
        Literal["linear", "smooth", "parabola"], Field(description="How the points are joined.")
    ] = "linear"


Reference = TypeVar("Reference", bound=TableFile)


def follow(
    model: type[Reference], keys: dict[str, Any], info: ValidationInfo
) -> tuple[Reference, Path]:
    """Check a reference and find its file, from inside a validator."""
    if not isinstance(info.context, Sources):
        raise refusal("only a design file can refer to a table", "Give the values.", "file")
    try:
        reference = validate(model, keys, "")
        return reference, info.context.find(reference.file, "file")
    except InputError as error:
        raise refusal(error.problem, error.remedy, error.key) from error
