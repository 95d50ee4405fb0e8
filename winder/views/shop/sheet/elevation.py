"""The cage from the side, in strips that fit the page."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike

from winder.job.records import Manifest
from winder.mandrel.parts import Corner
from winder.mandrel.paths import BarLine, bar_lines
from winder.text import number
from winder.views.concrete import concrete_sections
from winder.views.shop.sheet.pen import CHAIN, DASHED, LABEL_PITCH_MM, Pen, scale_to_fit

_STRIP_MM = 156.0  # of paper
_MOST_STRIPS = 12


def elevation(manifest: Manifest) -> list[Pen]:
    beam = manifest.design.beam
    depth = float(np.ptp(concrete_sections(manifest)[..., 2]))
    scale = max(
        min(10.0, scale_to_fit([beam.length], [_STRIP_MM])),
        scale_to_fit([beam.length, depth], [_STRIP_MM * _MOST_STRIPS, 70]),
    )
    cuts = np.linspace(0, beam.length, int(np.ceil(beam.length / scale / _STRIP_MM)) + 1)
    cuts[1:-1] = np.round(cuts[1:-1], -1)
    return [_Strip(manifest, scale, start, end).draw() for start, end in pairwise(cuts)]


class _Strip:
    def __init__(self, manifest: Manifest, scale: float, start: float, end: float) -> None:
        self.manifest, self.start, self.end = manifest, start, end
        self.pen = Pen(scale)
        self.lines = bar_lines(manifest.bars)
        self.concrete = concrete_sections(manifest)[..., ::2]
        self.top, self.bottom = manifest.axis.depth, float(self.concrete[..., 1].min())

    def draw(self) -> Pen:
        self._concrete()
        self._spacers()
        for bar in self.manifest.fitted_bars:
            self._line(BarLine(bar).points[:, ::2], 1.1, grey=0.55)
        for line in self.lines.values():
            self._bar(line)
        self._tow()
        self._ruler()
        return self.pen

    def _holds(self, x: float) -> bool:
        return self.start <= x <= self.end

    def _line(
        self, points: ArrayLike, weight: float, dash: Sequence[float] = (), grey: float = 0
    ) -> None:
        line = shapely.linestrings(np.asarray(points, dtype=float))
        part = shapely.clip_by_rect(line, self.start - 0.01, -1e9, self.end + 0.01, 1e9)
        for piece in shapely.get_parts(part):
            self.pen.line(shapely.get_coordinates(piece.simplify(0.05)), weight, dash, grey)

    def _concrete(self) -> None:
        edges = self.concrete.swapaxes(0, 1)
        if self.manifest.design.beam.diameter:
            edges = edges[np.argsort(edges[:, 0, 1])[[0, -1]]]
        for edge in (*edges, self.concrete[0], self.concrete[-1]):
            self._line(edge, 0.4)
        self._line([(self.start, 0), (self.end, 0)], 0.3, CHAIN)
        for x, side in ((self.start, -1), (self.end, 1)):
            soffit = self.top - float(self.manifest.design.beam.depth.at(x))
            self.pen.dimension((x, soffit), (x, self.top), (4 * side, 0))

    def _bar(self, line: BarLine) -> None:
        self._line(line.points[:, ::2], 1.1, DASHED if line.bar.removed else ())
        for sleeve in line.bar.sleeves:
            if self._holds(sleeve.x):
                ends = sleeve.x + np.array([-0.5, 0.5]) * sleeve.length
                axis = shapely.LineString(np.column_stack([ends, line.centre(ends)[:, 1]]))
                self.pen.area(axis.buffer(sleeve.radius, cap_style="flat"), 1.0, 0.4)

    def _tow(self) -> None:
        def side_view(corners: Sequence[Corner]) -> list[tuple[float, float]]:
            return [(c.x, float(self.lines[c.bar].centre(c.x)[1])) for c in corners]

        middles = []
        for link in self.manifest.links:
            stations = [corner.x for corner in link.corners]
            if min(stations) <= self.end and max(stations) >= self.start:
                self._line(side_view(link.corners + link.corners[: link.closed]), 0.7)
                middles.append(((min(stations) + max(stations)) / 2, link.id))
        for extra in self.manifest.extras:
            if extra.kind == "transfer":
                self._line(side_view(extra.corners), 0.7, (1, 1.5))
        for x, name in self._spaced(middles):
            self.pen.text(name, (x, self.top), (0, 1.2), "start", upright=True)

    def _spacers(self) -> None:
        labels = []
        for spacer in self.manifest.spacers:
            heights = [seat.z for seat in spacer.seats]
            weight = max(1.5, 2.8 * spacer.thickness / self.pen.scale)
            self._line([(spacer.x, min(heights)), (spacer.x, max(heights))], weight, grey=0.6)
            self._line([(spacer.x, min(heights)), (spacer.x, self.bottom - self.pen.scale)], 0.2)
            labels.append((spacer.x, f"{spacer.id} at {number(spacer.x)}"))
        for x, label in self._spaced(labels):
            self.pen.text(label, (x, self.bottom), (0, -1.6), "end", upright=True)

    def _spaced(self, labels: list[tuple[float, str]]) -> list[tuple[float, str]]:
        """Those of this strip's labels that can be printed without touching."""
        kept: list[tuple[float, str]] = []
        for x, label in sorted(labels):
            if self._holds(x) and (not kept or x - kept[-1][0] >= LABEL_PITCH_MM * self.pen.scale):
                kept.append((x, label))
        return kept

    def _ruler(self) -> None:
        pen = self.pen
        level = pen.bounds()[1] / 72 * 25.4 * pen.scale - 2.5 * pen.scale
        pitch = 10 * pen.scale
        inner = np.arange(np.ceil(self.start / pitch + 0.9), self.end / pitch - 0.9) * pitch
        pen.line([(self.start, level), (self.end, level)], 0.4)
        for x in (self.start, *inner, self.end):
            pen.line([(x, level), (x, level - pen.scale)], 0.4)
            pen.text(number(x), (x, level), (0, -2.8))
        length = number(self.manifest.design.beam.length)
        pen.caption(
            f"Stations {number(self.start)} to {number(self.end)} of {length}, "
            f"scale 1:{number(pen.scale)}"
        )
