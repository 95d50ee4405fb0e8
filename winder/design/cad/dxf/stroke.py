"""A line on its way down a beam's elevation. Points are (station, depth) in mm."""

from dataclasses import dataclass, replace

import numpy as np

from winder.arrays import Floats
from winder.design.cad.draft import Draft, Options

_OFF_BAR_MM = 10.0  # how far short of a bar an end may be, besides a quarter of the bars' gap
_SHARP_BEND_RAD = 0.4


@dataclass(frozen=True, eq=False)
class Stroke:
    points: Floats  # from the top down
    layer: str
    chain: int  # shared by the strokes of lines that go on from one another
    is_alone: bool  # it is one straight line of the drawing
    is_repeated: bool  # its line is drawn more than once

    @property
    def body(self) -> Floats:
        """The two ends of the piece that drops the farthest."""
        return self.points[np.diff(self.points[:, 1]).argmax() :][:2]

    @property
    def middle(self) -> float:
        return float(self.body[:, 0].mean())

    @property
    def is_upright(self) -> bool:
        across, down = np.abs(self.body[1] - self.body[0])
        return bool(across <= down / 50)


def bow(points: Floats) -> float:
    chord, offsets = points[-1] - points[0], points - points[0]
    return float(np.abs(offsets @ (chord[1], -chord[0])).max() / np.hypot(*chord))


def place(point: Floats) -> str:
    return f"station {point[0]:.0f}, depth {point[1]:.0f}"


def reach_mm(depths: Floats, inset: float) -> Floats:
    """How far from the concrete's face a point may be, and still count as at the bars."""
    return np.minimum(inset + _OFF_BAR_MM + (depths - 2 * inset) / 4, depths / 2)


def without_hooks(stroke: Stroke, beam: Draft, options: Options) -> Stroke:
    """Less what turns off sharply from a straight part that crosses the beam by itself."""
    if len(stroke.points) == 2:
        return stroke
    steps = np.diff(stroke.points, axis=0)
    body = int(steps[:, 1].argmax())
    (x, top), (other_x, bottom) = stroke.body
    depths = beam.depth.at([x, other_x])
    if ((top, depths[1] - bottom) > reach_mm(depths, options.bar_inset)).any():
        return stroke
    headings = np.arctan2(*steps.T)
    real = np.flatnonzero(np.hypot(*steps.T) > 1e-6)
    before, after = real[real < body][-1:], real[real > body][:1]
    start, end = (
        cut if (np.abs(headings[beside] - headings[body]) > _SHARP_BEND_RAD).any() else None
        for beside, cut in ((before, body), (after, body + 2))
    )
    return replace(stroke, points=stroke.points[start:end])
