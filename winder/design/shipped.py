"""The example designs, machine profiles and materials that come with Winder."""

from pathlib import Path
from typing import Literal

BUILT_IN = "built-in:"  # before the name of a shipped file, where a page lists it


def shipped_files(kind: Literal["designs", "machines", "materials"]) -> dict[str, Path]:
    """The shipped TOML files of one kind, by name."""
    package = Path(__file__).resolve().parents[1]
    # The wheel carries configs/ inside the package; a checkout has it beside the package.
    root = package / "configs" if (package / "configs").is_dir() else package.parent / "configs"
    return {path.stem: path for path in sorted((root / kind).glob("*.toml"))}
