"""The design file that is being sized: what it leaves open, and its text once completed."""

import os
from collections.abc import MutableMapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomlkit

from winder import limits
from winder.design.load import design_from_data
from winder.design.profile import Curve
from winder.design.schema import Design
from winder.design.text import decode
from winder.design.toml_file import parse_toml
from winder.errors import InputError
from winder.files import read_bytes
from winder.structure.span import round_member

_TRIAL_DEPTH_MM = 1000
_TRIAL_BARS = {"diameter": 10, "bottom": 2, "top": 2}
_MARK = "chosen by winder size"


@dataclass(frozen=True)
class OpenDesign:
    path: Path
    text: str
    design: Design  # with a trial depth, where the file has none
    has_depth: bool
    open_bars: frozenset[str]  # the keys of [bars] that it lacks, and that have trial values


def read_open_design(path: Path) -> OpenDesign:
    """Read a design file that may lack beam.depth, and [bars] or its sizes."""
    return open_design(read_bytes(path, limits.MAX_TOML_BYTES), path)


def open_design(raw: bytes, path: Path, *, within: Path | None = None) -> OpenDesign:
    """As if `raw` were the file at `path`. Files that it names must lie `within` that folder."""
    data = parse_toml(raw, path)
    beam = data.get("beam")
    if isinstance(beam, dict) and "diameter" in beam:
        raise round_member().in_file(path)
    has_depth = not isinstance(beam, dict) or "depth" in beam
    if not has_depth:
        data["beam"]["depth"] = _TRIAL_DEPTH_MM
    open_bars: frozenset[str] = frozenset()
    if "bar" not in data and isinstance(bars := data.get("bars", {}), dict):
        open_bars = frozenset(key for key in _TRIAL_BARS if key not in bars)
        open_bars -= {"diameter"} if "bottom_diameter" in bars else set()
        data["bars"] = bars | {key: _TRIAL_BARS[key] for key in open_bars}
    design = design_from_data(data, path, within=within)
    if design.bars and "diameter" in open_bars and not design.bars.material.diameter:
        problem = "the material's area is that of one size of bar, which is not given"
        remedy = "Give bars.diameter; or put diameter in the material, and other sizes will scale."
        raise InputError(problem, remedy, file=path, key="bars.diameter")
    return OpenDesign(path, decode(raw, path).text, design, has_depth, open_bars)


def completed_text(source: OpenDesign, sized: Design, destination: Path) -> str:
    """The user's own text with what was open filled in, for a file at `destination`."""
    remedy = "Write [beam], [bars] and [loading] as ordinary tables, with one key a line."
    unwritable = InputError("cannot add to a file laid out like this", remedy, file=source.path)
    try:
        document = _fill_in(source, sized)
        reread = design_from_data(
            parse_toml(document.as_string().encode(), source.path), source.path
        )
    except (ValueError, InputError, tomlkit.exceptions.TOMLKitError) as error:
        raise unwritable from error
    if reread != sized:
        raise unwritable
    _move_references(document, source.path.parent, destination.parent)
    return document.as_string()


def _fill_in(source: OpenDesign, sized: Design) -> tomlkit.TOMLDocument:
    document: Any = tomlkit.parse(source.text)
    if not source.has_depth:
        _add(document["beam"], "depth", _profile(sized.beam.depth))
    if sized.loading != source.design.loading:
        _add(document["loading"], "flexure_first", "true")
    bars = {
        key: _number(getattr(sized.bars, key)) for key in _TRIAL_BARS if key in source.open_bars
    }
    tables = []
    if "bars" in document:
        for key, value in bars.items():
            _add(document["bars"], key, value)
    elif bars:
        lines = (f"{key} = {value}\n" for key, value in bars.items())
        tables.append(f"[bars]   # {_MARK}\n{''.join(lines)}")
    if not source.design.links:
        document.pop("links", None)
        tables.append(_links(sized))
    return tomlkit.parse("\n".join([document.as_string().rstrip("\n") + "\n", *tables]))


def _add(table: Any, key: str, value: str) -> None:
    item = tomlkit.value(value)
    if not isinstance(table, tomlkit.items.InlineTable):
        item.comment(_MARK)
    table[key] = item


def _profile(profile: Curve) -> str:
    if len(profile.points) == 1:
        return _number(profile.points[0][1])
    points = [f"[{_number(x)}, {_number(depth)}]," for x, depth in profile.points]
    lines = ("    " + " ".join(points[i : i + 6]) for i in range(0, len(points), 6))
    return "{ smooth = [\n" + "\n".join(lines) + "\n] }"


def _links(sized: Design) -> str:
    (pattern,) = sized.links
    lines = [f"[[links]]   # {_MARK}", 'pattern = "list"', *["mirror = true"] * pattern.mirror]
    rows = (
        f"    {{ top = {_number(link.top)}, bottom = {_number(link.bottom)}, "
        f"layers = {link.layers} }},"
        for link in pattern.at or ()
    )
    return "\n".join([*lines, "at = [", *rows, "]", ""])


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _move_references(document: MutableMapping[str, Any], old: Path, new: Path) -> None:
    old, new = old.resolve(), new.resolve()

    def moved(name: str) -> str:
        if Path(name).is_absolute():
            return name
        folder, _, file = name.replace("\\", "/").rpartition("/")
        target = (old / folder).resolve() / file
        try:
            return Path(os.path.relpath(target, new)).as_posix()
        except ValueError:  # another drive
            return target.as_posix()

    def visit(node: Any, is_path: bool = False) -> None:
        entries = node.items() if isinstance(node, MutableMapping) else enumerate(node)
        for key, value in list(entries):
            names_files = is_path or key in ("file", "catalogue")
            if isinstance(value, str) and names_files:
                node[key] = moved(value)
            elif isinstance(value, MutableMapping | list):
                visit(value, names_files)

    if old != new:
        visit(document)
