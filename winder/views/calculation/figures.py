"""The calculation's drawing and plots. None holds any text of the user's."""

from itertools import pairwise
from math import ceil

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon
from shapely import MultiPoint

from winder.design.loading import PointLoad, SpreadLoad
from winder.geometry.concrete import section_outline
from winder.structure.plot import draw_elevation, draw_strengths
from winder.structure.result import CheckResult

_WIDTH_INCHES = 180 / 25.4
_FONT_PT = 7
_MOST_LABELLED_LOADS = 8
_DRAWN_APART = ("flexure", "hogging", "shear")


def drawing(result: CheckResult) -> Figure:
    """The elevation with its loads, and sections at the supports and the greatest moment."""
    beam, loading = result.cage.design.beam, result.cage.design.loading
    assert loading
    figure = Figure(figsize=(_WIDTH_INCHES, 4.4), layout="constrained")
    grid = figure.add_gridspec(2, height_ratios=(1.15, 1))
    above, below = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
    elevation = above.subplots()
    draw_elevation(elevation, result)
    deepest = elevation.get_ylim()[0] / 1.2
    loads: list[PointLoad | SpreadLoad] = [*loading.spread_loads, *loading.point_loads]
    if loading.has_magnitudes and len(loads) <= _MOST_LABELLED_LOADS:
        for load in loads:
            _label(elevation, load, -deepest * (0.3 if isinstance(load, PointLoad) else 0.12))
    edges = sorted({0.0, *loading.supports, beam.length})
    level = 1.25 * deepest
    elevation.plot(edges, [level] * len(edges), "k|-", linewidth=0.5)
    for start, end in pairwise(edges):
        gap = f"{end - start:g}"
        elevation.text((start + end) / 2, 1.04 * level, gap, ha="center", va="top", size=_FONT_PT)
    elevation.set_ylim(1.5 * deepest, -0.55 * deepest)
    elevation.set_yticks([0, round(deepest)])
    _tidy(elevation, "Elevation, mm; depth is not to the scale of length. Loads are dead + live.")
    peak = max(result.sections, key=lambda section: section.moment_knm).x_mm
    stations = (loading.supports[0], round(peak), loading.supports[1])
    for axes, x in zip(below.subplots(1, 3, sharex=True, sharey=True), stations, strict=True):
        _section(axes, result, x)
    below.axes[0].invert_yaxis()
    return figure


def strength_plots(result: CheckResult) -> Figure:
    figure = Figure(figsize=(_WIDTH_INCHES, 4.2), layout="constrained")
    moments, shears = figure.subplots(2, sharex=True)
    draw_strengths(moments, shears, result)
    for axes, label in ((moments, "Moment, kNm"), (shears, "Shear, kN")):
        axes.set_ylabel(label, fontsize=_FONT_PT)
        _tidy(axes, "")
    shears.set_xlabel("Station, mm", fontsize=_FONT_PT)
    return figure


def requirement_plots(result: CheckResult) -> Figure:
    """Every other requirement that varies along the beam."""
    shown = [r for r in result.requirements if r.along and r.kind not in _DRAWN_APART]
    rows, x = ceil(len(shown) / 2), [section.x_mm for section in result.sections]
    figure = Figure(figsize=(_WIDTH_INCHES, 1.2 * rows), layout="constrained")
    for place, requirement in enumerate(shown, start=1):
        assert requirement.along
        axes = figure.add_subplot(rows, 2, place)
        demand, capacity = np.array(requirement.along.demand), np.array(requirement.along.capacity)
        axes.fill_between(x, capacity, facecolor="0.85", edgecolor="0.35", linewidth=0.6)
        axes.plot(x, demand, "k", linewidth=1.2)
        short = (demand > capacity * (1 + 1e-9)).tolist()
        axes.fill_between(x, capacity, demand, where=short, facecolor="none", hatch="////", lw=0)
        axes.plot([requirement.x_mm or 0.0], [requirement.demand], "ko", markersize=3)
        _tidy(axes, f"{requirement.name}, {requirement.unit}")
    return figure


def _label(axes: Axes, load: PointLoad | SpreadLoad, level: float) -> None:
    sizes = f"{load.dead or 0:.4g} + {load.live or 0:.4g}"
    if isinstance(load, PointLoad):
        axes.plot([load.at] * 2, [level, 0], "k", linewidth=0.6)
        x, text = load.at, f"{sizes} kN"
    else:
        x, text = 0.7 * load.start + 0.3 * load.to, f"{sizes} kN/m"
    axes.text(x, level, text, ha="center", va="bottom", fontsize=_FONT_PT - 0.5)


def _section(axes: Axes, result: CheckResult, x: float) -> None:
    cage, beam = result.cage, result.cage.design.beam
    outline = section_outline(beam, x)[0]
    axes.add_patch(Polygon(outline, facecolor="0.93", edgecolor="0.3", linewidth=0.6))
    wound = []
    for bar in (*cage.bars, *cage.fitted_bars):
        if bar.reaches(x):
            centre = float(np.interp(x, bar.x, bar.y)), float(np.interp(x, bar.x, bar.depth))
            fill = "none" if bar.removed else "k"
            axes.add_patch(Circle(centre, bar.radius, facecolor=fill, edgecolor="k", linewidth=0.4))
            wound += [] if bar.fitted_after else [centre]
    if cage.links:
        link = MultiPoint(wound).convex_hull.buffer(max(bar.radius for bar in cage.bars) + 1)
        axes.plot(*link.exterior.xy, "k", linewidth=0.5)
    axes.set_aspect("equal")
    axes.autoscale_view()
    web = f"{float(beam.width.at(x)):.0f}"
    web += f" to {float(beam.bottom_width.at(x)):.0f}" if beam.bottom_width else ""
    _tidy(axes, f"At x = {x:g}: {float(beam.depth.at(x)):.0f} deep, web {web}")


def _tidy(axes: Axes, title: str) -> None:
    axes.set_title(title, fontsize=_FONT_PT, loc="left", pad=3)
    axes.tick_params(labelsize=_FONT_PT - 0.5)
    axes.spines[["top", "right"]].set_visible(False)
