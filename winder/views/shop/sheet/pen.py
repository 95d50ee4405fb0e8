"""Drawing to scale, with dimensions."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike
from reportlab.graphics.shapes import Circle, Drawing, Group, PolyLine, String
from reportlab.graphics.shapes import Polygon as Filled
from reportlab.lib.colors import Color, black
from reportlab.lib.units import mm
from shapely import Polygon

from winder.arrays import Floats
from winder.text import number
from winder.views.shop.sheet.page import BOLD, REGULAR, WIDTH, printable

DASHED, CHAIN = (3.0, 2.0), (8.0, 2.0, 1.5, 2.0)
LABEL_PITCH_MM = 2.7  # of paper
_SCALES = (1, 2, 2.5, 4, 5, 10, 15, 20, 25, 50, 100, 200, 500, 1000, 2000, 5000)


def scale_to_fit(size_mm: Sequence[float], paper_mm: Sequence[float]) -> float:
    """The largest round scale, as the n of 1:n, at which something of this size fits."""
    needed = max(size / paper for size, paper in zip(size_mm, paper_mm, strict=True))
    return next((scale for scale in _SCALES if scale >= needed), needed)


class Callout(NamedTuple):
    at: tuple[float, float]
    text: str


def _spread(wanted: Sequence[float], pitch: float) -> Floats:
    """Places near these rising ones, but at least `pitch` apart."""
    steps = pitch * np.arange(len(wanted))
    slack = wanted - steps
    pushed_on, pushed_back = np.maximum.accumulate(slack), np.minimum.accumulate(slack[::-1])[::-1]
    return np.asarray((pushed_on + pushed_back) / 2 + steps)


class Pen:
    """Takes places in the cage's mm, and offsets from them in mm of paper."""

    def __init__(self, scale: float) -> None:
        self.scale = scale
        self.group = Group()

    def _paper(self, at: ArrayLike, offset: ArrayLike = (0, 0)) -> Floats:
        return np.asarray((np.asarray(at, dtype=float) / self.scale + offset) * mm)

    def line(
        self, points: ArrayLike, weight: float = 0.5, dash: Sequence[float] = (), grey: float = 0
    ) -> None:
        flat = self._paper(points).ravel().tolist()
        colour, dashes = Color(grey, grey, grey), list(dash)
        self.group.add(
            PolyLine(
                flat,
                strokeWidth=weight,
                strokeDashArray=dashes,
                strokeColor=colour,
                strokeLineJoin=1,
            )
        )

    def area(self, polygon: Polygon, grey: float, weight: float = 0.6) -> None:
        for count, ring in enumerate(shapely.get_rings(polygon)):
            shade = 1 if count else grey
            flat = self._paper(shapely.get_coordinates(ring)).ravel().tolist()
            fill = Color(shade, shade, shade)
            self.group.add(Filled(flat, fillColor=fill, strokeWidth=weight, strokeLineJoin=1))

    def disc(self, centre: ArrayLike, radius: float, solid: bool = True) -> None:
        x, y = self._paper(centre)
        fill = black if solid else Color(1, 1, 1)
        self.group.add(Circle(x, y, radius / self.scale * mm, fillColor=fill, strokeWidth=0.6))

    def cross(self, centre: ArrayLike) -> None:
        for arm in np.eye(2) * 2.2 * self.scale:
            self.line([np.subtract(centre, arm), np.add(centre, arm)], 0.4)

    def text(
        self,
        text: str,
        at: ArrayLike,
        offset: ArrayLike = (0, 0),
        anchor: Literal["start", "middle", "end"] = "middle",
        upright: bool = False,
        bold: bool = False,
    ) -> None:
        """`upright` text reads from the bottom up."""
        font, size = (BOLD, 7.5) if bold else (REGULAR, 6.5)
        label = Group(
            String(
                0, -0.36 * size, printable(text), fontName=font, fontSize=size, textAnchor=anchor
            )
        )
        label.translate(*self._paper(at, offset))
        label.rotate(90 if upright else 0)
        self.group.add(label)

    def dimension(self, first: ArrayLike, second: ArrayLike, offset: ArrayLike) -> None:
        """The distance between two points that are level or plumb, written `offset` away."""
        ends = np.array([first, second], dtype=float)
        away = np.sign(np.asarray(offset, dtype=float))
        moved = ends + np.multiply(offset, self.scale)
        self.line(moved, 0.3)
        for tip in moved:
            self.line([tip - 2.5 * away * self.scale, tip + away * self.scale], 0.25)
            self.line([tip - 0.7 * self.scale, tip + 0.7 * self.scale], 0.7)
        size = number(float(np.linalg.norm(ends[1] - ends[0])))
        self.text(size, moved.mean(axis=0), 2.1 * away, upright=bool(away[0]))

    def callouts(
        self, notes: Sequence[Callout], level: float, side: int, dots: bool = False
    ) -> None:
        """Upright labels in a row above (`side` 1) or below (-1) `level`, each with a leader."""
        notes = sorted(notes)
        places = _spread([note.at[0] for note in notes], 1.1 * LABEL_PITCH_MM * self.scale)
        knee, row = (level + side * gap * self.scale for gap in (1.5, 4.5))
        for (at, text), x in zip(notes, places.tolist(), strict=True):
            self.line([at, (at[0], knee), (x, row)], 0.25)
            if dots:
                self.disc(at, 0.3 * self.scale)
            self.text(text, (x, row), (0, 0.6 * side), "start" if side > 0 else "end", upright=True)

    def caption(self, *lines: str) -> None:
        """Centred below all that has been drawn; the first line is bold."""
        left, bottom, right, _ = self.bounds()
        at = np.array([(left + right) / 2, bottom]) / mm * self.scale
        for count, line in enumerate(lines):
            self.text(line, at, (0, -3.5 - 3.2 * count), bold=not count)

    def bounds(self) -> tuple[float, float, float, float]:
        left, bottom, right, top = self.group.getBounds() or (0, 0, 0, 0)
        return left, bottom, right, top


def in_rows(pens: Sequence[Pen]) -> list[Drawing]:
    """The drawings side by side, in as many rows as they need."""
    gap = 7 * mm
    rows: list[Drawing] = []
    used = WIDTH
    for pen in pens:
        left, bottom, right, top = pen.bounds()
        if used + right - left > WIDTH:
            rows.append(Drawing(WIDTH, 0))
            used = 0.0
        placed = Group(pen.group)
        placed.translate(used - left, 3 * mm - bottom)
        rows[-1].add(placed)
        rows[-1].height = max(rows[-1].height, top - bottom + 6 * mm)
        used += right - left + gap
    return rows
