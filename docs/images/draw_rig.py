"""Draws rig.png, a sketch that is not to scale: `make pictures`."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch, Rectangle

STEEL, FRAME, BOARD, BAR = "#7d8794", "#ccd3db", "#d9b277", "#2f7d6d"
TOW, WET, STOP, INK = "#20242a", "#d9531e", "#2166c4", "#20242a"
LEFT, RIGHT = 14.0, 86.0  # the bars' ends
TOP = 6.0  # of the straight bar
LINKS = (20.0, 28.0, 36.0, 44.0)  # the wound links' stations
CORNER_X, EYE = 52.0, (61.5, 15.0)

Point = tuple[float, float]


def bent_bar(x: float) -> float:
    return -3.5 - 4.5 * (1 - ((x - 50) / 36) ** 2)


def box(axes: Axes, corner: Point, size: Point, colour: str, layer: int = 2) -> None:
    axes.add_patch(Rectangle(corner, *size, fc=colour, ec=INK, lw=0.6, zorder=layer))


def label(axes: Axes, text: str, point: Point, place: Point) -> None:
    leader = {"arrowstyle": "-", "color": INK, "lw": 0.6, "shrinkB": 0}
    axes.annotate(text, point, place, ha="center", va="center", arrowprops=leader, zorder=9)


def arrow(axes: Axes, start: Point, end: Point, style: str = "<->", bend: float = 0) -> None:
    curve = f"arc3,rad={bend}"
    axes.add_patch(
        FancyArrowPatch(start, end, arrowstyle=style, connectionstyle=curve, mutation_scale=11)
    )


def draw_mandrel(axes: Axes) -> None:
    box(axes, (0, -4), (6, 8), FRAME)
    box(axes, (6, -3), (4, 6), STEEL)
    box(axes, (92, -3), (4, 6), FRAME)
    box(axes, (10, -0.9), (82, 1.8), STEEL, layer=1)
    for x in (16, 33.5, 66.5, 84):
        rim = 1.5 if x in (16, 84) else 0
        box(axes, (x - 0.5, bent_bar(x) - rim), (1, TOP - bent_bar(x) + 2 * rim), BOARD)
    stations = np.linspace(LEFT, RIGHT, 50)
    axes.plot(stations, [bent_bar(x) for x in stations], [LEFT, RIGHT], [TOP, TOP], c=BAR, lw=4)
    arrow(axes, (12, 5), (12, -5), "->", bend=0.3)
    label(axes, "motor", (3, -4), (1, -9))
    label(axes, "chuck", (8, -3), (8, -12))
    label(axes, "tail bearing", (94, -3), (94, -9))
    label(axes, "end plate", (84, -5.4), (85, -13))
    label(axes, "spine", (76, 0), (76, -13))
    label(axes, "spacer", (66.5, -4), (67.5, -13))
    label(axes, "bar", (58, bent_bar(58)), (60, -13))
    axes.plot([LEFT, LEFT], [-4.5, -18.5], c=INK, lw=0.6, ls=":")
    arrow(axes, (LEFT, -17.5), (CORNER_X, -17.5), "->")
    axes.text(33, -19.5, "station", ha="center", va="center")


def draw_tow(axes: Axes) -> None:
    for x in LINKS:
        path = [(x, bent_bar(x)), (x, TOP), (x + 8, bent_bar(x + 8))]
        axes.plot(*zip(*path, strict=True), c=TOW, lw=3, zorder=3)
        box(axes, (x + 0.6, TOP - 1), (0.6, 2), STOP, layer=4)
    axes.plot([CORNER_X] * 2, [bent_bar(CORNER_X), TOP], c=TOW, lw=3, zorder=3)
    axes.plot([CORNER_X, EYE[0], EYE[0]], [TOP, EYE[1], 30], c=WET, lw=2.5, zorder=5)
    label(axes, "corner", (20, TOP), (19, 12))
    label(axes, "stop", (28.9, TOP + 1), (29, 12))
    label(axes, "leg of a link", (41.5, -3.5), (40, -13))
    label(axes, "free span", (56, 9.8), (46, 12))


def draw_carriage(axes: Axes) -> None:
    box(axes, (0, 22), (96, 1.4), FRAME, layer=1)
    box(axes, (55.5, 18), (12, 15.5), FRAME)
    box(axes, (58.5, 19), (6, 5), "#f6d9a8", layer=3)
    axes.add_patch(Circle((EYE[0], 26), 0.9, fc=STEEL, ec=INK, lw=0.6, zorder=6))
    axes.add_patch(Circle((EYE[0] + 2, 30), 2.2, fc=TOW, zorder=6))
    axes.add_patch(Circle(EYE, 1.1, fill=False, ec=STEEL, lw=2.5, zorder=6))
    arrow(axes, (69, 19.5), (81, 19.5))
    for text, point, place in (
        ("rail", (20, 23.4), (20, 27)),
        ("spool", (65.5, 30.5), (74, 32)),
        ("tensioner", (62.4, 26), (75, 27)),
        ("resin bath", (59.5, 20), (46, 18.5)),
        ("carriage", (55.5, 29), (46, 29)),
        ("eye", (62.6, 15), (69, 13)),
    ):
        label(axes, text, point, place)


def main() -> None:
    figure = Figure(figsize=(10, 5.5))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-3, 101), ylim=(-22, 35), aspect="equal")
    axes.set_axis_off()
    draw_mandrel(axes)
    draw_tow(axes)
    draw_carriage(axes)
    figure.savefig(Path(__file__).with_name("rig.png"), dpi=110)


if __name__ == "__main__":
    main()
