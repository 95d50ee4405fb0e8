"""Reading a design file."""

from os import PathLike
from pathlib import Path
from typing import Any

from winder.design.schema import DESIGN_FORMAT, Design
from winder.design.sources import Sources
from winder.design.table import check_format, validate
from winder.design.toml_file import read_toml
from winder.design.wrong_unit import refuse_other_units


def load_design(path: str | PathLike[str], *, within: str | PathLike[str] | None = None) -> Design:
    """Read and check a design file. The result refers to no other file.

    With `within`, a table or catalogue outside that folder is refused unread.
    """
    return design_from_data(read_toml(Path(path)), Path(path), within=within)


def design_from_data(
    data: dict[str, Any], path: Path, *, within: str | PathLike[str] | None = None
) -> Design:
    """Check parsed TOML that stands for the file at `path`."""
    check_format(data, DESIGN_FORMAT, path)
    refuse_other_units(data, path)
    return validate(Design, data, path, Sources(path, None if within is None else Path(within)))
