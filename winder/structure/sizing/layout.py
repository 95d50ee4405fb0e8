"""Where links may go: one row of them from each support to the station of greatest moment, and
one along each cantilever."""

from dataclasses import dataclass

import numpy as np

from winder.arrays import Floats, Ints
from winder.geometry.patterns import Rows
from winder.structure.equations.stiffness import running_integral

CLOSEST_SPACING_MM = 35.0  # the closest that concrete has been cast through (Yang's TP3-2)
END_MM = 30.0  # left clear for the end plates
_STRAIGHTENING = 0.6  # the most that a link leans, per mm from the meeting point


@dataclass(frozen=True)
class Style:
    """A zigzag also has a flatter link from each one's top to the next one's bottom."""

    degrees: float
    zigzag: bool

    @property
    def name(self) -> str:
        if self.zigzag:
            return f"a zigzag of {self.degrees:g}° links and flatter ones"
        return "upright links" if self.degrees == 90 else f"links at {self.degrees:g}°"


STYLES = (
    *(Style(degrees, zigzag=True) for degrees in (65, 75, 90)),
    *(Style(degrees, zigzag=False) for degrees in (45, 60, 90)),
)


@dataclass(frozen=True)
class Layout:
    style: Style
    listed: Floats  # [link, (top, bottom)]
    mirror_mm: float | None  # the beam's length, where the listed links are also reflected

    def planes(self) -> tuple[Floats, Ints]:
        """Every link's (top, bottom), and its row in `listed`."""
        rows = np.arange(len(self.listed))
        if self.mirror_mm is None:
            return self.listed, rows
        images = self.mirror_mm - self.listed
        new = np.abs(images - self.listed).max(axis=1) > 0.05
        return np.vstack([self.listed, images[new]]), np.r_[rows, rows[new]]


@dataclass(frozen=True)
class Stretch:
    """What is to be linked."""

    x_mm: Floats  # stations from its first to its last
    supports: tuple[float, float]
    meet_mm: float  # where the shear changes sense
    mirror: bool


def lay_out(style: Style, rows: Rows, stretch: Stretch, spacing_mm: Floats) -> Layout:
    """Links at no more than `spacing_mm`, which is given at the stretch's stations."""
    x_mm, length = stretch.x_mm, float(rows.x[-1])
    count = running_integral(x_mm, 1 / spacing_mm)
    meet_mm = float(np.clip(stretch.meet_mm, END_MM + 1, length - END_MM - 1))
    links: list[tuple[float, float]] = []

    def row(start: float, stop: float, sense: int, *, upright_start: bool) -> None:
        first, last = np.interp([start, stop], x_mm, count)
        bays = max(1, int(np.ceil(abs(last - first) - 0.02)))
        bottoms = np.interp(np.linspace(first, last, bays + 1), count, x_mm)
        heights = np.interp(bottoms, rows.x, rows.bottom - rows.top)
        room = np.minimum(np.abs(stop - bottoms), np.minimum(bottoms, length - bottoms) - END_MM)
        room = _STRAIGHTENING * np.minimum(room, np.abs(bottoms - start) if upright_start else room)
        tops = bottoms - sense * np.minimum(heights / np.tan(np.radians(style.degrees)), room)
        tops, bottoms = (np.r_[x[:-1].round(), round(stop, 2)] for x in (tops, bottoms))
        links.extend(zip(tops, bottoms, strict=True))
        if style.zigzag:
            links.extend(zip(tops[:-1], bottoms[1:], strict=True))

    for side, sense in ((0, 1), (-1, -1))[: 1 if stretch.mirror else 2]:
        support, tip = np.clip([stretch.supports[side], x_mm[side]], END_MM, length - END_MM)
        cantilever = abs(support - tip) >= CLOSEST_SPACING_MM
        if abs(support - meet_mm) >= CLOSEST_SPACING_MM:
            row(support, meet_mm, sense, upright_start=cantilever)
        if cantilever:
            row(support, tip, -sense, upright_start=True)
    listed = np.array(sorted(set(links), key=sum)).reshape(-1, 2)
    return Layout(style, listed, length if stretch.mirror else None)
