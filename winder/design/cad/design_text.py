"""Writing a draft as a commented design file."""

import textwrap
from pathlib import Path
from typing import Any

import numpy as np
import tomlkit

from winder.design.cad import draft as defaults
from winder.design.cad.draft import BarPattern, Draft, FoundBar, FoundSpiral, Options
from winder.design.cad.questions import Question
from winder.design.profile import Curve
from winder.design.text import printable

_ASSUMED_RING = 6
_ASSUMABLE = {
    "width": ("How wide is the web, in mm?", defaults.ASSUMED_WIDTH_MM, "width {}"),
    "cover": ("What is the cover to the bars, in mm?", defaults.ASSUMED_COVER_MM, "cover {}"),
    "bar_diameter": (
        "What is the bars' diameter, in mm?",
        defaults.ASSUMED_BAR_DIAMETER_MM,
        "bars of {}",
    ),
    "layers": ("How many layers of tow has a link?", defaults.ASSUMED_LAYERS, "{} layers a link"),
}


def open_questions(draft: Draft, options: Options) -> list[Question]:
    """The options that would replace a stand-in."""
    found = {
        "width": draft.width,
        "cover": draft.cover,
        "bar_diameter": draft.bars,
        "layers": _has_layers(draft),
    }
    return [
        Question(option, prompt, takes_number=True, assumed=_number(value))
        for option, (prompt, value, _) in _ASSUMABLE.items()
        if not found[option] and not getattr(options, option)
    ]


def stand_ins(draft: Draft, options: Options) -> list[str]:
    """The values that neither the file nor a flag gave."""
    texts = [
        f"{_ASSUMABLE[question.option][2].format(question.assumed)} ({question.flag})"
        for question in open_questions(draft, options)
    ]
    if not draft.bars:
        texts.append(f"{_ASSUMED_RING} bars" if draft.diameter else "two bars in each row")
    bars = draft.bars if isinstance(draft.bars, list) else [draft.bars]
    if not all(bar and bar.material for bar in bars):
        texts.append("the bars' material")
    return texts if draft.links or draft.spirals else [*texts, "upright links"]


def design_text(draft: Draft, options: Options, source: Path) -> str:
    notes = [f"Imported from {printable(source.name, 200)}. Units: mm, degrees, MPa, kN."]
    notes += [*draft.notes, "Values marked ASSUMED are not from that file: put in your own."]
    wrap = textwrap.TextWrapper(98, initial_indent="# ", subsequent_indent="#   ")
    name = printable(draft.name, 150)[:200] if draft.name else printable(source.stem, 40)[:200]
    lines = [wrap.fill(note) for note in notes]
    lines += ["format = 1", f"name = {_value(name)}", "", *_beam(draft, options)]
    if isinstance(draft.bars, list):
        lines += [line for bar in draft.bars for line in _free_bar(bar, options)]
    else:
        lines += _bar_pattern(draft.bars, bool(draft.diameter), options)
    layers = _entry("layers", options.layers, defaults.ASSUMED_LAYERS)
    if draft.links:
        lines += _listed_links(draft, [layers] if options.layers or not _has_layers(draft) else [])
    for spiral in draft.spirals:
        lines += _spiral(spiral, layers)
    if not draft.links and not draft.spirals:
        lines += _stand_in_links(draft, options, layers)
    if draft.winding:
        lines += ["", "[winding]", *(f"{k} = {_value(v)}" for k, v in draft.winding.items())]
    return "\n".join(lines) + "\n"


def _beam(draft: Draft, options: Options) -> list[str]:
    lines = ["[beam]", f"length = {_number(draft.length)}"]
    if draft.diameter:
        lines.append(f"diameter = {_number(draft.diameter)}")
    else:
        if draft.width and not options.width:
            lines.append(f"width = {_profile(draft.width)}")
            if draft.bottom_width:
                lines.append(f"bottom_width = {_profile(draft.bottom_width)}")
        else:
            lines.append(_entry("width", options.width, defaults.ASSUMED_WIDTH_MM))
        lines.append(f"depth = {_profile(draft.depth)}")
    if flange := draft.flange:
        lines.append(f"flange = {_value({'width': flange.width, 'depth': flange.depth})}")
    return [*lines, _entry("cover", options.cover or draft.cover, defaults.ASSUMED_COVER_MM)]


def _bar_pattern(bars: BarPattern | None, is_round: bool, options: Options) -> list[str]:
    diameter = options.bar_diameter or (bars.diameter if bars else None)
    lines = ["", "[bars]", _entry("diameter", diameter, defaults.ASSUMED_BAR_DIAMETER_MM)]
    if bars and bars.top_diameter and not options.bar_diameter:
        lines.append(f"top_diameter = {_number(bars.top_diameter)}")
    if is_round:
        lines.append(_entry("count", bars.ring if bars else None, _ASSUMED_RING))
    else:
        lines += [_entry(row, getattr(bars, row, None), 2) for row in ("bottom", "top")]
    if bars and bars.top_removed:
        lines.append("top_removed = true")
    return [*lines, _material(bars.material if bars else None)]


def _free_bar(bar: FoundBar, options: Options) -> list[str]:
    flags = {"from": bar.start, "to": bar.end, "removed": bar.removed}
    flags["fitted_after"] = bar.fitted_after
    return [
        *("", "[[bar]]", f"id = {_value(bar.id)}"),
        f"diameter = {_number(options.bar_diameter or bar.diameter)}",
        *(f"y = {_profile(bar.y)}", f"depth = {_profile(bar.depth)}"),
        *(f"{key} = {_value(value)}" for key, value in flags.items() if value),
        _material(bar.material),
    ]


def _material(material: str | dict[str, Any] | None) -> str:
    return f"material = {_value(material)}" if material else 'material = "aslan-200"  # ASSUMED'


def _has_layers(draft: Draft) -> bool:
    layers = [link.layers for link in draft.links] + [spiral.layers for spiral in draft.spirals]
    return bool(layers) and all(layers)


def _listed_links(draft: Draft, layers: list[str]) -> list[str]:
    return [
        "",
        "# Stations at the top and bottom bars. Each may have its own layers and corner_radius.",
        *("[[links]]", 'pattern = "list"', *layers, "at = ["),
        *(f"    {_value(link.model_dump(exclude_none=True))}," for link in draft.links),
        "]",
    ]


def _spiral(spiral: FoundSpiral, layers: str) -> list[str]:
    extras = {"corner_radius": spiral.corner_radius, "mirror": spiral.mirror}
    return [
        *("", "[[links]]", 'pattern = "spiral"'),
        f"layers = {spiral.layers}" if spiral.layers else layers,
        *(f"from = {_number(spiral.start)}", f"to = {_number(spiral.end)}"),
        f"pitch = {_number(spiral.pitch)}",
        *(f"{key} = {_value(value)}" for key, value in extras.items() if value),
    ]


def _stand_in_links(draft: Draft, options: Options, layers: str) -> list[str]:
    """Links to plan and look at straight away. Diagonals can be too flat at a shallow end."""
    deepest = draft.depth.at(np.linspace(0, draft.length, 101)).max()
    margin = round(min(100, draft.length / 10))
    span = draft.length - 2 * margin
    spacing = span / np.ceil(span / max(0.75 * deepest, 4 * options.bar_inset)) // 1
    return [
        "",
        "# ASSUMED: no links were read, and these are not designed for any load. Replace them,",
        "# or add [concrete] and [loading] and let `winder size` choose.",
        *("[[links]]", 'pattern = "vertical"', layers),
        f"from = {margin}",
        f"to = {_number(draft.length - margin)}",
        f"spacing = {_number(spacing)}",
    ]


def _entry(key: str, given: float | None, assumed: float) -> str:
    return f"{key} = {_number(given)}" if given else f"{key} = {_number(assumed)}  # ASSUMED"


def _value(value: Any) -> str:
    """As TOML. A table's keys are our own, and never the file's."""
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_value(inner)}' for key, inner in value.items())} }}"
    return f"{value + 0.0:.10g}" if isinstance(value, float) else tomlkit.item(value).as_string()


def _number(value: float) -> str:
    return f"{round(value, 3) + 0.0:.10g}"


def _profile(curve: Curve) -> str:
    if len(curve.points) == 1:
        return _number(curve.points[0][1])
    kind = "parabola" if curve.parabola else "smooth" if curve.smooth else "linear"
    points = [f"[{_number(x)}, {_number(value)}]" for x, value in curve.points]
    if len(points) <= 4:
        return f"{{ {kind} = [{', '.join(points)}] }}"
    rows = [", ".join(points[start : start + 4]) for start in range(0, len(points), 4)]
    return f"{{ {kind} = [\n" + "".join(f"    {row},\n" for row in rows) + "] }"
