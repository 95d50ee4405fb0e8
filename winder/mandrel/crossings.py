"""The tow that passes through a spacer's thickness: laid legs, and the free span on its way."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from winder.mandrel.parts import Bar, Spacer
from winder.mandrel.paths import Runs
from winder.mandrel.splitting import polygons

_PART_CLEAR_MM = 3.0


def tow_clearance_mm(bars: Iterable[Bar]) -> float:
    """Between a spacer and the tow; less on thin bars, whose seats would otherwise vanish."""
    return float(np.clip(min(bar.diameter for bar in bars) / 5, 1.0, 2.0))


def within(runs: Runs, spacer: Spacer, tow_width_mm: float) -> Runs:
    """The parts of `runs` that have any of their width between the spacer's faces."""
    return _in_slab(runs, spacer.x, spacer.thickness, tow_width_mm)


def touches(
    tow: Sequence[Runs], outline: BaseGeometry, start: float, end: float, tow_width_mm: float
) -> bool:
    """Whether any tow comes near a prism on `outline` between these stations."""
    for runs in tow:
        near = _in_slab(runs, (start + end) / 2, end - start, tow_width_mm)
        lines = shapely.linestrings(np.stack([near.start[:, 1:], near.end[:, 1:]], axis=1))
        if np.any(shapely.distance(outline, lines) < _PART_CLEAR_MM):
            return True
    return False


def clear_of(tow: list[Runs], blank: BaseGeometry, clearance: float) -> list[Polygon]:
    """The blank, cut back wherever tow would touch it or could not come in from outside."""
    too_close = blank.buffer(clearance - 0.05)
    shapely.prepare(too_close)
    shadows: list[Polygon] = []
    for runs in tow:
        ends = np.stack([runs.start[:, 1:], runs.end[:, 1:]], axis=1)
        near = shapely.intersects(too_close, shapely.linestrings(ends))
        outside = ends[near] + runs.outward[near, None] * blank.length
        corners = np.concatenate([ends[near], outside], axis=1)
        shadows.extend(shapely.get_parts(shapely.convex_hull(shapely.linestrings(corners))))
    if not shadows:
        return polygons(blank)
    # Growing and shrinking closes the gaps between one pose of the free span and the next.
    grown = shapely.buffer(shadows, clearance + 5, quad_segs=8)
    return polygons(blank - shapely.union_all(grown).buffer(-5))


def _in_slab(runs: Runs, x: float, thickness: float, tow_width_mm: float) -> Runs:
    widest = thickness / 2 + 2 * tow_width_mm
    first, last = runs.start[:, 0] - x, runs.end[:, 0] - x
    near = (np.minimum(first, last) <= widest) & (np.maximum(first, last) >= -widest)
    start, step, offset = runs.start[near], runs.end[near] - runs.start[near], first[near]

    # A slanting band is wider along x than across itself.
    length = np.maximum(np.linalg.norm(step, axis=1), 1e-9)
    sine = np.maximum(np.linalg.norm(step[:, 1:], axis=1) / length, 0.25)
    reach = thickness / 2 + tow_width_mm / 2 / sine
    run = np.where(np.abs(step[:, 0]) < 1e-9, 1e-9, step[:, 0])
    faces = np.sort(np.column_stack([-reach - offset, reach - offset]) / run[:, None], axis=1)
    crossing = (faces[:, 0] <= 1) & (faces[:, 1] >= 0)
    enter, leave = np.clip(faces[crossing], 0, 1).T[:, :, None]
    start, step = start[crossing], step[crossing]
    return Runs(start + enter * step, start + leave * step, runs.outward[near][crossing])
