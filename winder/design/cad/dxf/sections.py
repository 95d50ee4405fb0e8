"""The width, the flange and the bars, from sections beside the elevation. Points are in mm."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import shapely
from shapely.affinity import translate

from winder.arrays import Floats
from winder.design.cad.draft import BarPattern, Draft, Options
from winder.design.cad.dxf.network import is_closed, segments
from winder.design.cad.dxf.sheet import Line
from winder.design.cad.section import Section, measure
from winder.design.link_notes import TWO_LEGS
from winder.design.profile import Curve
from winder.design.schema import Flange
from winder.errors import InputError

_BAR_DIAMETERS_MM = (4, 60)
_ROW_MM = 6.0  # bars this near in depth are one row
_LEGS_APART_MM = 25.0  # upright lines nearer than this are the edges of one leg


@dataclass(frozen=True)
class _Cut:
    section: Section
    bars: BarPattern | None
    cover: float | None
    bar_count: int


def read_sections(
    shapes: Sequence[shapely.Polygon], lines: Sequence[Line], beam: Draft, options: Options
) -> list[shapely.Polygon]:
    """Add to the beam what its sections agree on. Gives those of `shapes` that are sections."""
    depths = beam.depth.at(np.linspace(0, beam.length, 201))
    low, high = depths.min() - options.tolerance, depths.max() + options.tolerance
    middles = np.array([line.points.mean(axis=0) for line in lines])
    cuts, used = [], []
    for shape in shapes:
        left, top, right, bottom = shape.bounds
        inside = list(compress(lines, shapely.contains_xy(shape, middles)))
        inside = [at for at in inside if shape.contains_properly(shapely.LineString(at.points))]
        if inside and options.links != ("none",):
            _refuse_inner_legs(inside, bottom - top, left)
        if inside and low <= bottom - top <= high and right - left < beam.length / 2:
            moved = translate(shape, yoff=-top)
            try:
                section = measure(moved, False, options.bar_inset, 0)
            except InputError:
                continue
            circles = _circles(inside) - (section.centre, top, 0)
            cuts.append(_Cut(section, *_rows(circles, section), len(circles)))
            used.append(shape)
    if cuts:
        _take_shape(cuts, beam, options)
        _take_bars(cuts, beam)
    return used


def _refuse_inner_legs(inside: Sequence[Line], depth: float, station: float) -> None:
    pieces = segments([line for line in inside if not line.is_axis and not line.is_hatch])
    across, down = np.abs(pieces[:, 1] - pieces[:, 0]).T
    x = np.sort(pieces[(down > 0.5 * depth) & (across < down / 10), 0, 0])
    legs = 1 + np.count_nonzero(np.diff(x) > _LEGS_APART_MM * max(depth / 500, 1))
    if legs > 2 and len(_circles(inside)) > 3:
        raise InputError(f"the section at x = {station:.0f} shows links with {legs} legs", TWO_LEGS)


def _circles(lines: Sequence[Line]) -> Floats:
    """(n, 3): the centre and the diameter of each bar, once, however it is filled."""
    found: list[tuple[float, float, float]] = []
    for line in lines:
        if len(line.points) > 8 and is_closed(line.points, 0.1):
            centre = (line.points.min(axis=0) + line.points.max(axis=0)) / 2
            radii = np.hypot(*(line.points - centre).T)
            diameter = 2 * radii.max() + line.pen_width
            if (
                radii.min() > 0.9 * radii.max()
                and _BAR_DIAMETERS_MM[0] <= diameter <= _BAR_DIAMETERS_MM[1]
            ):
                found.append((centre[0], centre[1], diameter))
    by_place = {
        (round(x / 2), round(y / 2)): (x, y, d) for x, y, d in sorted(found, key=lambda at: at[2])
    }
    return np.array(list(by_place.values())).reshape(-1, 3)


def _rows(circles: Floats, section: Section) -> tuple[BarPattern | None, float | None]:
    """A top and a bottom row, each of one size and within the web, if the bars are just that."""
    if len(circles) < 2:
        return None, None
    y, depth, diameter = circles.T
    top, bottom = depth < depth.min() + _ROW_MM, depth > depth.max() - _ROW_MM
    is_two_rows = (top ^ bottom).all() and np.abs(y).max() < section.widest / 2
    if not is_two_rows or max(np.ptp(diameter[top]), np.ptp(diameter[bottom])) > 0.5:
        return None, None
    upper, lower = (round(float(diameter[row].mean()), 1) for row in (top, bottom))
    bars = BarPattern(
        lower, int(bottom.sum()), int(top.sum()), 0, upper if upper != lower else None
    )
    return bars, round(float(section.depth - depth.max() - lower / 2), 1)


def _take_shape(cuts: list[_Cut], beam: Draft, options: Options) -> None:
    sections = [cut.section for cut in cuts]
    widths = sorted({round(section.width, 1) for section in sections})
    if widths[-1] - widths[0] > options.tolerance or sections[0].is_round:
        sizes = ", ".join(f"{width:g}" for width in widths)
        what = "A section is round" if sections[0].is_round else f"The sections are {sizes} wide"
        beam.notes.append(f"{what}, which was NOT read: put that into [beam].")
        return
    first = sections[0]
    width, below = first.vee or (first.width, first.width)
    beam.width = Curve(linear=((0.0, round(width, 1)),))
    if abs(width - below) > options.tolerance:
        beam.bottom_width = Curve(linear=((0.0, round(below, 1)),))
    flange = ""
    if first.flange:
        beam.flange = Flange(width=round(first.flange[0], 1), depth=round(first.flange[1], 1))
        flange = f", under a flange {beam.flange.width:g} by {beam.flange.depth:g}"
    beam.notes.append(f"A section beside the elevation gives the web's width, {width:.5g}{flange}.")


def _take_bars(cuts: list[_Cut], beam: Draft) -> None:
    shown = [cut for cut in cuts if cut.bar_count]
    if (
        len({cut.bars for cut in shown}) == 1
        and (bars := shown[0].bars)
        and (shown[0].cover or 0) >= 1
    ):
        beam.bars, beam.cover = bars, shown[0].cover
        beam.notes.append(
            f"A section gives the bars: {bars.bottom} of {bars.diameter:g} at the bottom and "
            f"{bars.top} of {bars.top_diameter or bars.diameter:g} at the top, with "
            f"{beam.cover:g} of cover at the soffit. They were taken to run from end to end."
        )
    elif shown:
        counts = " or ".join(map(str, sorted({cut.bar_count for cut in shown})))
        beam.notes.append(
            f"The sections show {counts} bars that are not just two like rows. They were NOT "
            "read: give them as [[bar]] tables."
        )
