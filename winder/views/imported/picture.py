"""What an import understood, in colour over the original in grey."""

import io
import warnings
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Polygon, Rectangle

from winder.arrays import Floats
from winder.design.cad.draft import Original
from winder.design.cad.importer import Imported
from winder.design.cad.questions import Unanswered
from winder.design.schema import Beam
from winder.errors import InputError
from winder.geometry.cage import Cage, build_cage
from winder.geometry.concrete import section_outline
from winder.text import counted, number, one_line

_WIDTH_INCHES, _DPI = 14.0, 120
_MOST_LABELS = 150
_ORIGINAL, _CONCRETE, _LINKS = "#4b5159", "#0072b2", "#d55e00"
_BARS, _LEFT_OUT = "#009e73", "#cc79a7"
# What was read is a wide, pale band, so that the original's line shows in its middle.
_BAND_POINTS, _BAND_ALPHA = 3.5, 0.55


def import_picture(imported: Imported) -> bytes:
    """A PNG of the elevation as it was read, with the section at mid-length beside it."""
    beam, original = imported.design.beam, imported.original
    try:
        cage: Cage | None = build_cage(imported.design)
    except InputError:
        cage = None
    x = np.unique(np.clip([*np.linspace(0, beam.length, 201), *beam.profile_stations], 0, None))
    outline = np.vstack([(0, 0), np.column_stack([x, beam.depth.at(x)]), (x[-1], 0), (0, 0)])
    deepest = outline[:, 1].max()
    margin = 0.06 * beam.length, max(0.9 * deepest, 0.05 * beam.length)
    shown = beam.length + 2 * margin[0], deepest + 2 * margin[1]
    height = float(np.clip(0.78 * _WIDTH_INCHES * shown[1] / shown[0], 2.2, 8)) + 1.5
    figure = Figure((_WIDTH_INCHES, height))
    axes = figure.add_axes((0.05, 0.95 / height, 0.78, 1 - 1.5 / height))
    axes.set(xlim=(-margin[0], beam.length + margin[0]), ylim=(deepest + margin[1], -margin[1]))
    axes.set_aspect("equal")
    axes.set_xlabel("station, mm", fontsize=9)
    axes.tick_params(labelsize=8)

    bars = (*cage.bars, *cage.fitted_bars) if cage else ()
    is_assumed = "upright links" in imported.stand_ins
    links = _link_lines(imported, cage)
    links_label = "links: ASSUMED" if is_assumed else _links_label(imported)
    bars_assumed = any(question.option == "bar_diameter" for question in imported.questions)
    handles = [Line2D([], [], color=_ORIGINAL, linewidth=0.6, label="the file")]
    for lines, colour, label, is_dashed in (
        ([outline], _CONCRETE, "concrete", False),
        (
            [bar.centreline()[:, ::2] for bar in bars],
            _BARS,
            "bars" + ": ASSUMED" * bars_assumed,
            bars_assumed,
        ),
        (links, _LINKS, links_label, is_assumed),
        (list(original.left_out), _LEFT_OUT, "not taken for links", False),
    ):
        if lines:
            style: Literal[":", "-"] = ":" if is_dashed else "-"
            band = LineCollection(lines, colors=colour, linewidths=_BAND_POINTS, linestyles=style)
            band.set(alpha=_BAND_ALPHA, zorder=1)
            axes.add_collection(band)
            handles.append(Line2D([], [], color=colour, linewidth=3, linestyle=style, label=label))
    _draw_original(axes, original)
    _draw_section(figure.add_axes((0.85, 0.95 / height, 0.14, 1 - 1.7 / height)), imported, cage)
    figure.legend(handles=handles, loc="lower center", ncols=5, frameon=False, fontsize=10)
    title = (
        f"{one_line(imported.design.name)[:60]}: {number(beam.length)} long, {number(deepest)} deep"
    )
    title += "" if cage else " (this cage cannot be built yet)"
    figure.text(0.05, 1 - 0.35 / height, title, fontsize=13, parse_math=False)
    return _png(figure)


def choices_picture(asked: Unanswered) -> bytes | None:
    """A PNG of the whole sheet with each choice boxed and numbered, if the choices lie on one."""
    if asked.sheet is None or not asked.sheet.lines:
        return None
    points = np.concatenate(asked.sheet.lines)
    margin = 0.04 * np.ptp(points, axis=0).max()
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    figure = Figure(tuple(np.maximum(_WIDTH_INCHES * (high - low) / (high - low).max(), 2)))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(low[0], high[0]), ylim=(high[1], low[1]))
    axes.set_aspect("equal")
    axes.set_axis_off()
    _draw_original(axes, asked.sheet)
    for choice in asked.question.choices:
        if choice.box:
            left, top, right, bottom = choice.box
            box = Rectangle((left, top), right - left, bottom - top, color=_CONCRETE, alpha=0.2)
            axes.add_patch(box)
            axes.text(left, top, choice.value, color=_CONCRETE, fontsize=24, ha="right")
    return _png(figure)


def _links_label(imported: Imported) -> str:
    patterns = imported.design.links
    links = sum(len(pattern.at or ()) for pattern in patterns)
    spirals = sum(1 + pattern.mirror for pattern in patterns if pattern.pitch)
    return " and ".join(counted(n, noun) for n, noun in ((links, "link"), (spirals, "spiral")) if n)


def _link_lines(imported: Imported, cage: Cage | None) -> list[Floats]:
    """Each link as (n, 2) stations and depths."""
    if cage is None:
        beam = imported.design.beam
        return [
            np.array(
                [(link.top, beam.cover), (link.bottom, beam.depth.at(link.bottom) - beam.cover)]
            )
            for pattern in imported.design.links
            for link in pattern.at or ()
        ]
    lines = []
    for link in cage.links:
        contacts = [*link.contacts, *link.contacts[: link.closed]]
        on = [(contact.x, cage.bars[contact.bar]) for contact in contacts]
        lines.append(np.array([(x, np.interp(x, bar.x, bar.depth)) for x, bar in on]))
    return lines


def _draw_original(axes: Axes, original: Original) -> None:
    axes.add_collection(LineCollection(original.lines, colors=_ORIGINAL, linewidths=0.45, zorder=2))
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    seen = [at for at in original.labels if left <= at.x <= right and top <= at.down <= bottom]
    for x, down, text in seen[:_MOST_LABELS]:
        words = one_line(text)[:60]
        axes.text(x, down, words, color=_ORIGINAL, fontsize=7, clip_on=True, parse_math=False)


def _draw_section(axes: Axes, imported: Imported, cage: Cage | None) -> None:
    beam: Beam = imported.design.beam
    x = beam.length / 2
    outline = section_outline(beam, x)[0]
    axes.add_patch(Polygon(outline, fill=False, color=_CONCRETE, linewidth=1.5))
    for bar in (*cage.bars, *cage.fitted_bars) if cage else ():
        if bar.reaches(x):
            centre = float(np.interp(x, bar.x, bar.y)), float(np.interp(x, bar.x, bar.depth))
            axes.add_patch(Circle(centre, bar.radius, color=_BARS, fill=not bar.fitted_after))
    half, depth = 1.1 * outline[:, 0].max() + 1, outline[:, 1].max() + 1
    axes.set(xlim=(-half, half), ylim=(1.05 * depth, -0.05 * depth))
    axes.set_aspect("equal")
    axes.set_axis_off()
    is_assumed = any(question.option == "width" for question in imported.questions)
    width = f"{number(float(beam.width.at(x)))} wide" + ": ASSUMED" * is_assumed
    axes.set_title(f"at {number(x, 0)}, {width}", fontsize=9)


def _png(figure: Figure) -> bytes:
    stream = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # of letters that the font lacks
        figure.savefig(stream, format="png", dpi=_DPI, facecolor="white")
    return stream.getvalue()
