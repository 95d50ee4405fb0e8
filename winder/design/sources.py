"""Finding the files that a design refers to."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from winder import limits
from winder.design.text import show
from winder.errors import InputError


@dataclass
class TableParts:
    """A file's columns and sheets. Several keys may read one file, each for its own part."""

    used: dict[str, bool] = field(default_factory=dict)

    def offer(self, label: str, is_used: bool) -> None:
        self.used[label] = is_used or self.used.get(label, False)


@dataclass
class Sources:
    """What one reading of a design may open, and what it has read so far."""

    design: Path
    within: Path | None = None  # no file outside this folder is opened
    catalogue: dict[str, dict[str, Any]] = field(default_factory=dict)  # the user's, by kind
    length: float = 0  # the beam's, against which a table's stations are judged; 0 if unknown
    references: int = 0
    listed_links: int = 0
    warnings: list[str] = field(default_factory=list)  # of what was read and not used
    tables: dict[Path, TableParts] = field(default_factory=dict)

    def table_parts(self, path: Path) -> TableParts:
        return self.tables.setdefault(path, TableParts())

    def all_warnings(self) -> Iterator[str]:
        for path, parts in self.tables.items():
            if unused := [label for label, is_used in parts.used.items() if not is_used]:
                yield f"Not used from {show(path.name)}: {', '.join(unused)}."
        yield from dict.fromkeys(self.warnings)

    def find(self, name: str, key: str) -> Path:
        """The file that `name` stands for, relative to the design file."""

        def error(problem: str, remedy: str) -> InputError:
            return InputError(problem, remedy, file=self.design, key=key)

        self.references += 1
        if self.references > limits.MAX_REFERENCES:
            problem = f"the design refers to more than the limit of {limits.MAX_REFERENCES} files"
            raise error(problem, "Join the tables.")
        if not name or len(name) > 1000 or any(char < " " for char in name):
            remedy = 'Write it with forward slashes, as in "tables/links.csv".'
            raise error(f"{show(name)} is not a path", remedy)
        path = self.design.parent / name.replace("\\", "/")
        if self.within is not None and not _is_inside(path, self.within):
            remedy = "Put the file beside the design, and give its name alone."
            raise error(f"{show(name)} is outside the folder that may be read", remedy)
        if not os.path.isfile(path):  # noqa: PTH113 - unlike Path.is_file, it never raises
            remedy = "Check its name and letter case; a path starts at the design file's folder."
            raise error(f"there is no file {show(name)}", remedy)
        return path


def _is_inside(path: Path, folder: Path) -> bool:
    # By name first: merely resolving a Windows network path would contact its host.
    return all(
        Path(form(path)).is_relative_to(form(folder))
        for form in (os.path.abspath, os.path.realpath)
    )
