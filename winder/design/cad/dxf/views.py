"""The elevations on a sheet, among its frames, tables, sections and supports.

Points are (x, down), in the drawing's own unit.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from winder.arrays import Floats
from winder.design.cad.dxf.framed import between_columns
from winder.design.cad.dxf.network import Loop, closed_loops, enclosed_areas, largest_part, segments
from winder.design.cad.dxf.sheet import Line, Sheet, Text
from winder.design.cad.questions import Choice
from winder.design.text import show

_TITLE = re.compile(
    r"beam|elevation|section|plan\b|view|lintel|girder|viga|poutre|trave|träger|balken|schnitt|"
    r"ansicht|\b[a-z]{0,2}b-? ?\d",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"""\d[\d.,' /"-]+ ?(?:mm|cm|m)?""")
_SLENDERNESS = (2.0, 80.0)  # length over depth; anything thinner is a bar
_MOST_LOOPS = 300


@dataclass(frozen=True, eq=False)
class View:
    shape: shapely.Polygon
    layer: str
    crossings: Floats  # (n, 2, 2): steep lines inside it that may be links
    inset_count: int  # of those that stop short of its faces
    title: str = ""
    remarks: tuple[str, ...] = ()

    @property
    def length(self) -> float:
        return self.shape.bounds[2] - self.shape.bounds[0]

    @property
    def depth(self) -> float:
        return self.shape.bounds[3] - self.shape.bounds[1]

    @property
    def has_links(self) -> bool:
        return len(self.crossings) >= 2

    @property
    def is_slender(self) -> bool:
        least, most = (ratio * self.depth for ratio in _SLENDERNESS)
        return least <= self.length <= most and self.shape.area > 0.3 * self.length * self.depth


@dataclass(frozen=True)
class Views:
    elevations: list[View]  # from the top down, then from left to right
    others: list[View]  # every other closed shape, the longest first


def find_views(
    edges: Sequence[Line], inner: Sequence[Line], sheet: Sheet, tolerance: float
) -> Views:
    """Outlines are sought among the lines `edges`, and links among the lines `inner`."""
    drawn = [line for line in edges if not line.is_hatch and not line.is_axis]
    dimension_lines = _under_figures(drawn, sheet.texts)
    views = _find([line for line in drawn if line not in dimension_lines], inner, sheet, tolerance)
    return (
        views if views.elevations or not dimension_lines else _find(drawn, inner, sheet, tolerance)
    )


def _under_figures(lines: list[Line], texts: Sequence[Text]) -> set[Line]:
    """The lines of exploded dimensions, which would close a loop with their extension lines."""
    straight = [line for line in lines if len(line.points) == 2]
    middles = np.reshape([line.points.mean(axis=0) for line in straight], (-1, 2))
    found = set()
    for text in texts if straight else ():
        if text.ends is None and len(text.points) and _FIGURE.fullmatch(text.text.strip()):
            apart = np.linalg.norm(middles[:, None] - text.points[:2], axis=2).min(axis=1)
            if apart.min() < 3 * text.height:
                found.add(straight[apart.argmin()])
    return found


def _find(drawn: list[Line], inner: Sequence[Line], sheet: Sheet, tolerance: float) -> Views:
    pieces = segments([line for line in inner if not line.is_hatch and not line.is_axis])
    across, down = np.abs(pieces[:, 1] - pieces[:, 0]).T
    steep, texts = pieces[down > across / 3], sheet.texts

    def views_of(loops: list[Loop]) -> list[View]:
        loops = sorted(loops, key=lambda loop: -loop.shape.length)[:_MOST_LOOPS]
        return _distinct([_view(loop, steep, tolerance) for loop in loops], tolerance)

    shapes = views_of(closed_loops(drawn, tolerance))
    bars = segments([line for line in sheet.lines if not line.is_axis])
    for view in views_of(between_columns(drawn, steep, bars, tolerance)):
        same = [other for other in shapes if other.is_slender and _overlap(other, view) > 0.6]
        if not any(other.inset_count >= 2 and not _has_stubs(other, view) for other in same):
            remark = "The beam's outline runs into its supports: check where its ends were put."
            shapes = [at for at in shapes if at not in same] + [replace(view, remarks=(remark,))]
    found = _elevations(shapes, texts, tolerance)
    if not found and len({line.layer for line in drawn}) == 1:
        # With links among the lines, they and the bars would enclose areas of their own.
        is_alone = drawn[0].layer not in {line.layer for line in inner}
        areas = [
            at for at in views_of(enclosed_areas(drawn, tolerance)) if is_alone or at.inset_count
        ]
        found = _elevations(
            [at for at in areas if not _is_stepped(at.shape, tolerance)], texts, tolerance
        )
    if not found:
        found = [
            at for at in shapes if _is_deep_beam(at, shapes, pieces) and not _is_table(at, texts)
        ][:1]
    hatches = [shapely.MultiPoint(line.points).envelope for line in sheet.lines if line.is_hatch]
    found = _distinct(
        [_grown(view, shapes, hatches, steep, tolerance) for view in found], tolerance
    )
    longest = max((view.length for view in found), default=0)
    found = [view for view in found if view.length > longest / 2 or _is_short_beam(view)]
    found.sort(key=lambda view: (round(view.shape.bounds[1] / longest, 1), view.shape.bounds[0]))
    others = [at for at in shapes if not any(_overlap(at, view) > 0.9 for view in found)]
    return Views(_titled(found, texts), others)


def view_choices(views: Sequence[View], unit: str | None) -> tuple[Choice, ...]:
    labels = (
        f"{show(view.title) + ', ' if view.title else ''}{view.length:.5g} by {view.depth:.5g}"
        f"{f' {unit}' if unit else ''}, its top left corner at ({view.shape.bounds[0] + 0:.6g}, "
        f"{0 - view.shape.bounds[1]:.6g}), with {'' if view.has_links else 'no '}lines across it"
        for view in views
    )
    return tuple(
        Choice(str(number), label, view.shape.bounds)
        for number, (view, label) in enumerate(zip(views, labels, strict=True), start=1)
    )


def _view(loop: Loop, steep: Floats, tolerance: float) -> View:
    shape = loop.shape
    left, top, right, bottom = shape.bounds
    x, down = steep.mean(axis=1).T
    near = (left < x) & (x < right) & (top < down) & (down < bottom)
    lines = steep[near & (np.ptp(steep[:, :, 1], axis=1) > 0.3 * (bottom - top))]
    within, around = shape.buffer(-tolerance), shape.buffer(tolerance)
    is_inside = shapely.contains_xy(within, lines.mean(axis=1))
    lines = lines[is_inside & shapely.contains_xy(around, lines[..., 0], lines[..., 1]).all(axis=1)]
    inset = shapely.contains_xy(within, lines[..., 0], lines[..., 1]).all(axis=1)
    return View(shape, loop.layer, lines, int(inset.sum()))


def _overlap(one: View, other: View) -> float:
    """The share of the larger that both cover."""
    if not one.shape.intersects(other.shape):
        return 0.0
    return one.shape.intersection(other.shape).area / max(one.shape.area, other.shape.area)


def _distinct(views: list[View], tolerance: float) -> list[View]:
    seen = {tuple(np.round(np.divide(view.shape.bounds, tolerance))): view for view in views[::-1]}
    return sorted(seen.values(), key=lambda view: -view.length)


def _has_stubs(whole: View, beam: View) -> bool:
    """Whether one outline takes in the beam and the starts of its columns."""
    more = shapely.get_parts(whole.shape.difference(beam.shape.buffer(beam.depth / 50)))
    widths = [part.bounds[2] - part.bounds[0] for part in more if not part.is_empty]
    return bool(widths) and max(widths) < min(2 * beam.depth, beam.length / 5)


def _elevations(shapes: list[View], texts: Sequence[Text], tolerance: float) -> list[View]:
    slender = [view for view in shapes if view.is_slender and view.depth > 4 * tolerance]
    slender = [view for view in slender if not _is_table(view, texts)]
    around = [(outer, view) for view in slender for outer in shapes if _floats_in(view, outer)]
    frames = [outer for outer, view in around if _is_frame(outer, view)]
    doubtful = [view for outer, view in around if view.length > outer.length / 2]
    # A title block stands against its frame.
    found = [
        view
        for view in slender
        if view not in frames
        and (
            view.inset_count
            or all(at.shape.exterior.distance(view.shape) > tolerance for at in frames)
        )
    ]
    return [
        view
        for view in found
        if not any(
            outer.shape.area > view.shape.area
            and outer.shape.buffer(tolerance).covers(view.shape)
            and (outer.has_links or view not in doubtful)
            for outer in found
        )
    ]


def _floats_in(view: View, outer: View) -> bool:
    """Whether it lies well inside, where a cage or a flange would reach to near the faces."""
    is_within = view.shape.area < outer.shape.area and outer.shape.contains_properly(view.shape)
    return is_within and view.depth < 0.6 * outer.depth


def _is_frame(outer: View, view: View) -> bool:
    beside = ~shapely.contains_xy(view.shape, outer.crossings.mean(axis=1))
    return not outer.is_slender or (view.has_links and beside.sum() < len(view.crossings))


def _is_table(view: View, texts: Sequence[Text]) -> bool:
    placed = [text for text in texts if len(text.points) and text.ends is None]
    is_inside = shapely.contains_xy(
        view.shape, np.reshape([at.points[0] for at in placed], (-1, 2))
    )
    heights = [text.height for text, inside in zip(placed, is_inside, strict=True) if inside]
    is_label = not view.has_links and max(heights, default=0) > 0.4 * view.depth
    is_full = len(heights) > max(4, len(view.crossings) + 1)
    return not view.inset_count and (is_label or is_full)


def _is_deep_beam(view: View, shapes: list[View], pieces: Floats) -> bool:
    if view.length < view.depth or view.length > _SLENDERNESS[1] * view.depth:
        return False
    is_empty = not shapely.contains_xy(view.shape.buffer(-view.depth / 50), pieces[:, 0]).any()
    return len(view.crossings) > 4 or (is_empty and len(shapes) == 1)


def _is_short_beam(view: View) -> bool:
    """Rather than a wide section, whose links are a few lines."""
    return len(view.crossings) > 4 or (view.length > 4 * view.depth and view.has_links)


def _is_stepped(shape: shapely.Polygon, tolerance: float) -> bool:
    ring = shapely.get_coordinates(shape.exterior)
    across, down = np.abs(np.diff(ring, axis=0)).T
    left, _, right, _ = shape.bounds
    is_inner = (ring[1:, 0] > left + tolerance) & (ring[1:, 0] < right - tolerance)
    return bool((is_inner & (across <= tolerance) & (down > 2 * tolerance)).any())


def _grown(
    view: View, shapes: list[View], hatches: list[BaseGeometry], steep: Floats, tolerance: float
) -> View:
    """With the shapes that go on from it smoothly: a haunch, a flange, or another span."""
    shape, added = view.shape, 0
    parts = [other for other in shapes if other.layer == view.layer]
    for other in 3 * parts:
        part = other.shape
        if part.distance(shape) > tolerance or part.intersection(shape).area > 0.1 * min(
            part.area, shape.area
        ):
            continue
        if any(hatch.equals_exact(part.envelope, tolerance) for hatch in hatches):
            continue
        both = shapely.union(*shapely.buffer([shape, part], tolerance, join_style="mitre"))
        both = largest_part(both.buffer(-tolerance, join_style="mitre"))
        if both.area < shape.area + 0.9 * part.area or _is_stepped(both, tolerance):
            continue
        # A box is a support or a slab, unless it is another span or the links run into it.
        is_box = part.area > 0.99 * other.length * other.depth
        is_span = abs(part.bounds[1] - shape.bounds[1]) <= tolerance and other.is_slender
        has_more_links = len(_view(Loop(both, ""), steep, tolerance).crossings) > len(
            view.crossings
        )
        is_haunch = not is_box and part.bounds[1] >= shape.bounds[1] - tolerance
        if (
            is_haunch
            or is_span
            or has_more_links
            or (other.is_slender and not view.has_links and not other.has_links)
        ):
            shape, added = both, added + 1
    if not added:
        return view
    remark = f"The beam was put together from {added + 1} shapes that adjoin."
    return replace(_view(Loop(shape, view.layer), steep, tolerance), remarks=(remark,))


def _nearest_view(text: Text, views: Sequence[View]) -> int:
    return int(np.argmin([view.shape.distance(shapely.MultiPoint(text.anchors)) for view in views]))


def _titled(views: list[View], texts: Sequence[Text]) -> list[View]:
    titles: dict[int, str] = {}
    named = [text for text in texts if len(text.points) and _TITLE.search(text.text)]
    for text in sorted(named if views else [], key=lambda text: -text.height)[:_MOST_LOOPS]:
        view = views[index := _nearest_view(text, views)]
        if view.shape.distance(shapely.MultiPoint(text.anchors)) < 3 * view.depth:
            titles.setdefault(index, " ".join(text.text.split()))
    return [replace(view, title=titles.get(index, "")) for index, view in enumerate(views)]
