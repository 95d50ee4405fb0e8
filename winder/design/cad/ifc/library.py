"""The optional library that reads and writes IFC."""

import json
import sys
from importlib import metadata, util
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

from winder.design.text import shell_word

MISSING = "IFC needs the ifcopenshell library, which is not installed"


def is_installed() -> bool:
    return util.find_spec("ifcopenshell") is not None


def how_to_install() -> str:
    """The command names Winder's folder, because the name alone would fetch another project."""
    pip = f"{shell_word(sys.executable)} -m pip install"
    checkout = Path(__file__).resolve().parents[4]
    if (checkout / "pyproject.toml").is_file():
        return f'Install it with: {pip} -e "{checkout}[ifc]"'
    if source := _installed_from():
        return f'Install it with: {pip} "{source}[ifc]"'
    return f'Install it from the folder that holds Winder\'s pyproject.toml: {pip} ".[ifc]"'


def _installed_from() -> Path | None:
    try:
        record = metadata.distribution("winder").read_text("direct_url.json")
    except metadata.PackageNotFoundError:
        return None
    url = urlparse(json.loads(record or "{}").get("url", ""))
    source = Path(url2pathname(url.path))
    return source if url.scheme == "file" and source.exists() else None
