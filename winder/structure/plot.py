"""Demand against capacity along the beam. It reads as well in black and white as on a screen."""

import io
import textwrap
from typing import TYPE_CHECKING

import numpy as np

from winder.design.text import printable
from winder.structure.member import contact_pairs
from winder.structure.report import verdict
from winder.structure.result import CheckResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PLOT_FORMATS = ("png", "svg", "pdf")
_FONT_PT = 8


def capacity_figure(result: CheckResult) -> "Figure":
    """The elevation, moment and shear, 180 by 150 mm."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(180 / 25.4, 150 / 25.4), layout="constrained")
    elevation, moments, shears = figure.subplots(3, sharex=True, height_ratios=(1, 2, 2))
    title = f"{printable(result.name, 70)}\n{textwrap.fill(verdict(result), 85)}"
    figure.suptitle(title, fontsize=_FONT_PT + 1, parse_math=False)
    draw_elevation(elevation, result)
    draw_strengths(moments, shears, result)
    for axes, label in ((elevation, "Depth, mm"), (moments, "Moment, kNm"), (shears, "Shear, kN")):
        axes.set_ylabel(label, fontsize=_FONT_PT)
        axes.tick_params(labelsize=_FONT_PT)
        axes.spines[["top", "right"]].set_visible(False)
    shears.set_xlabel(
        "Station, mm. Strengths by ACI 440.1R-15 with Yang's revision. "
        "A qualified engineer must sign the design.",
        fontsize=_FONT_PT,
    )
    figure.align_ylabels()
    return figure


def plot_bytes(result: CheckResult, file_format: str) -> bytes:
    """The figure as a file in one of PLOT_FORMATS."""
    buffer = io.BytesIO()
    capacity_figure(result).savefig(buffer, format=file_format, dpi=160)
    return buffer.getvalue()


def draw_elevation(axes: "Axes", result: CheckResult) -> None:
    """The concrete, the bars, the links, the supports and where the loads are."""
    from matplotlib.collections import LineCollection

    cage, loading = result.cage, result.cage.design.loading
    assert loading
    x, depth = cage.bars[0].x, cage.design.beam.depth
    deepest = float(depth.at(x).max())
    axes.fill_between(x, 0, depth.at(x), facecolor="0.93", edgecolor="0.4", linewidth=0.6)
    for bar in (*cage.bars, *cage.fitted_bars):
        along, _, down = bar.centreline().T
        axes.plot(along, down, ":" if bar.removed else "-", color="0.4", linewidth=0.6)
        if bar.is_curtailed:
            axes.plot(along[[0, -1]], down[[0, -1]], "k|", markersize=5)
    number, first, second = contact_pairs(cage)
    widths = [0.35 * cage.links[int(n)].layers ** 0.5 for n in number]
    runs = np.stack([first[[0, 2]].T, second[[0, 2]].T], axis=1)
    axes.add_collection(LineCollection(list(runs), colors="black", linewidths=widths))
    axes.plot(loading.supports, depth.at(loading.supports), "k", marker=6, linestyle="")
    points = [load.at for load in loading.point_loads]
    axes.plot(points, np.zeros(len(points)), "k", marker=7, linestyle="")
    for load in loading.spread_loads:
        axes.fill_between([load.start, load.to], 0, -0.08 * deepest, color="k", alpha=0.25, lw=0)
    axes.set_ylim(1.2 * deepest, -0.2 * deepest)
    axes.margins(x=0.01)


def draw_strengths(moments: "Axes", shears: "Axes", result: CheckResult) -> None:
    def column(name: str) -> list[float]:
        return [getattr(section, name) for section in result.sections]

    x = column("x_mm")
    demand = "factored demand" if result.design.factored_kn else "demand at the most allowed"
    for axes, needed, design, nominal in (
        (moments, "moment_knm", "design_moment_knm", "aci_moment_knm"),
        (shears, "web_shear_kn", "design_shear_kn", "aci_shear_kn"),
    ):
        need, strength = np.array(column(needed)), np.array(column(design))
        axes.plot(x, need, "k", linewidth=1.8, label=demand, zorder=3)
        axes.fill_between(x, strength, color="0.85", linewidth=0, label="design strength")
        axes.plot(x, strength, color="0.35", linewidth=0.6)
        axes.plot(x, column(nominal), "k:", linewidth=0.8, label="nominal strength")
        if (short := need > strength * (1 + 1e-9)).any():
            style = {"facecolor": "none", "hatch": "///", "linewidth": 0, "label": "not carried"}
            axes.fill_between(x, strength, need, where=short.tolist(), **style)  # type: ignore[arg-type]
    unlinked = column("design_shear_unlinked_kn")
    shears.fill_between(x, unlinked, color="0.62", linewidth=0, label="of which without links")
    if not np.allclose(column("shear_kn"), column("web_shear_kn"), rtol=0.01, atol=0.01):
        label = "demand before the inclined bars' share"
        shears.plot(x, column("shear_kn"), "k--", linewidth=0.8, label=label)
    shears.set_ylim(bottom=0)
    if result.sections[0].design_hogging_knm is None:
        moments.set_ylim(bottom=0)
    else:
        need, strength = -np.array(column("hogging_knm")), -np.array(column("design_hogging_knm"))
        moments.plot(x, need, "k", linewidth=1.8, zorder=3)
        moments.fill_between(x, strength, facecolor="0.85", edgecolor="0.35", linewidth=0.6)
        short, style = need < strength * (1 + 1e-9), {"facecolor": "none", "hatch": "///", "lw": 0}
        moments.fill_between(x, strength, need, where=short.tolist(), **style)  # type: ignore[arg-type]
    for axes in (moments, shears):
        axes.legend(
            loc="lower left", bbox_to_anchor=(0, 1), ncols=3, fontsize=_FONT_PT - 1, frameon=False
        )
