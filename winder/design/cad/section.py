"""The sizes of a cross-section. Points are (across, depth) in mm."""

from dataclasses import dataclass

import numpy as np
import shapely

from winder.arrays import Floats
from winder.errors import InputError

SAME_WIDTH_MM = 0.5
_LEVELS = 9  # at which a section's width is measured
_FLANGE_RATIO = 1.25  # a top this much wider than what is just below it is a flange


@dataclass(frozen=True)
class Section:
    top: float
    depth: float
    centre: float  # of the web, across the beam
    width: float  # the web's narrowest between the bar rows
    widest: float  # likewise
    flange: tuple[float, float] | None  # width and depth
    top_heavy: float  # how much wider it is at the top bars than at the bottom ones
    overhang: float  # how far the whole section's middle is from the web's
    lopsided: float  # how far the web's middle wanders with depth
    is_hollow: bool
    vee: tuple[float, float] | None  # the web's width at its top and at the soffit, if straight
    is_round: bool
    diameter: float  # of the least circle round it


def measure(shape: shapely.Polygon, is_hollow: bool, inset: float, x: float) -> Section:
    side, top, other_side, bottom = shape.bounds
    inset = min(inset, (bottom - top) / 3)
    flange = _find_flange(shape)
    web_top = top + inset if flange is None else flange[1] + (bottom - flange[1]) / 10
    levels = np.linspace(web_top, max(bottom - inset, web_top), _LEVELS)
    left, right, solid = _spans(shape, np.append(levels, top + inset))
    if (right - left - solid).max() > 1:
        problem = f"the beam has more than one web at station {x:.0f} mm"
        raise InputError(problem, "Export one web, or describe the bars with [[bar]] tables.")
    widths, middles = (right - left)[:-1], (left + right)[:-1] / 2
    radius = float(shapely.minimum_bounding_radius(shape))
    return Section(
        top=top,
        depth=bottom,
        centre=float(middles.mean()),
        width=float(widths.min()),
        widest=float(widths.max()),
        flange=flange,
        top_heavy=float(solid[-1] - solid[-2]),
        overhang=abs((side + other_side) / 2 - float(middles.mean())),
        lopsided=float(np.ptp(middles)),
        is_hollow=is_hollow,
        vee=_straight_sides(shape, flange[1] if flange else top),
        is_round=shape.area > 0.95 * np.pi * radius**2,
        diameter=2 * radius,
    )


def _straight_sides(shape: shapely.Polygon, web_top: float) -> tuple[float, float] | None:
    """The web's width at its top and at the soffit, if its sides run straight between them."""
    shares = np.linspace(0.02, 0.98, _LEVELS)
    widths = _spans(shape, web_top + shares * (shape.bounds[3] - web_top))[2]
    slope, at_top = np.polyfit(shares, widths, 1)
    if np.abs(at_top + slope * shares - widths).max() > SAME_WIDTH_MM:
        return None
    return float(at_top), max(float(at_top + slope), 0.0)


def _spans(shape: shapely.Polygon, levels: Floats) -> tuple[Floats, Floats, Floats]:
    """At each depth: the left side, the right side, and the width of concrete between them."""
    left, _, right, _ = shape.bounds
    lines = shapely.linestrings([[(left - 1, level), (right + 1, level)] for level in levels])
    cuts = shapely.intersection(lines, shape)
    bounds = shapely.bounds(cuts)
    return bounds[:, 0], bounds[:, 2], shapely.length(cuts)


def _find_flange(shape: shapely.Polygon) -> tuple[float, float] | None:
    """The width and depth of a slab at the top that steps in sharply to a web."""
    left, top, right, bottom = shape.bounds
    if shape.area > 0.99 * shape.convex_hull.area:
        return None
    corners = np.unique(shapely.get_coordinates(shape.simplify(0.05))[:, 1].round(2))
    corners = corners[(corners > top + 1) & (corners < bottom - 1)]
    if not len(corners):
        return None
    full = corners[_spans(shape, corners - 0.1)[2] > 0.9 * (right - left)]
    if not len(full) or _spans(shape, np.array([(top + full[-1]) / 2]))[2][0] < 0.9 * (
        right - left
    ):
        return None
    below = _spans(shape, np.array([full[-1] + (bottom - full[-1]) / 3]))[2][0]
    return (right - left, float(full[-1])) if right - left > _FLANGE_RATIO * below else None
