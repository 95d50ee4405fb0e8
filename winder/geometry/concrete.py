"""The concrete round the cage."""

import numpy as np
from numpy.typing import ArrayLike

from winder.arrays import Floats
from winder.design.schema import Beam

_ROUND_SIDES = 48  # of the polygon that draws a round section


def _web_top_mm(beam: Beam) -> float:
    return beam.flange.depth if beam.flange else 0.0


def side_slope(beam: Beam, x: ArrayLike) -> Floats:
    """How far each side of a V-shaped web comes in for each mm down; 0 for upright sides."""
    narrowing = beam.width.at(x) - (beam.bottom_width or beam.width).at(x)
    height = beam.depth.at(x) - _web_top_mm(beam)
    return np.asarray(np.where(height > 0, narrowing / 2 / np.maximum(height, 1.0), 0.0))


def web_width_mm(beam: Beam, x: ArrayLike, depth: ArrayLike) -> Floats:
    """The web's width at each station and depth, without a flange; a round member's chord.

    A V-shaped web narrows from the beam's top, or from the flange's underside, to the soffit.
    """
    down = np.clip(np.asarray(depth, dtype=float), 0, beam.depth.at(x))
    if beam.diameter:
        return np.asarray(2 * np.sqrt(down * (beam.diameter - down)))
    below = np.maximum(down - _web_top_mm(beam), 0)
    return np.asarray(beam.width.at(x) - 2 * side_slope(beam, x) * below)


def section_outline(beam: Beam, x: ArrayLike) -> Floats:
    """(stations, corners, 2): y and depth round each section, down the right side first.

    Every station of a beam has as many corners, so that they can be joined into a solid.
    """
    x = np.atleast_1d(np.asarray(x, dtype=float))
    top, soffit, web = np.zeros_like(x), beam.depth.at(x), beam.width.at(x) / 2
    if beam.diameter:
        angles = np.linspace(0, 2 * np.pi, _ROUND_SIDES, endpoint=False)
        circle = np.column_stack([np.sin(angles), 1 - np.cos(angles)]) * beam.diameter / 2
        return np.tile(circle, (len(x), 1, 1))
    right = [(web, top)]
    if beam.flange:
        edge, under = np.maximum(beam.flange.width / 2, web), np.minimum(beam.flange.depth, soffit)
        right = [(edge, top), (edge, under), (web, under)]
    right.append((web_width_mm(beam, x, soffit) / 2, soffit))
    return np.array([*right, *((-y, depth) for y, depth in reversed(right))]).transpose(2, 0, 1)


def section_area_mm2(beam: Beam, x: ArrayLike) -> Floats:
    """The concrete's gross area at each station."""
    if beam.diameter:
        return np.full(np.shape(x), np.pi * beam.diameter**2 / 4)
    y, depth = np.moveaxis(section_outline(beam, np.ravel(x)), -1, 0)
    twice = (y * np.roll(depth, -1, axis=1) - depth * np.roll(y, -1, axis=1)).sum(axis=1)
    return np.asarray(twice.reshape(np.shape(x)) / 2)


def cover_mm(beam: Beam, x: ArrayLike, y: ArrayLike, depth: ArrayLike) -> Floats:
    """How far inside its cross-section each point is; negative outside the concrete."""
    side, down, soffit = np.abs(y), np.asarray(depth, dtype=float), beam.depth.at(x)
    if beam.diameter:
        return np.asarray(soffit / 2 - np.hypot(side, down - soffit / 2))
    across = beam.width.at(x) / 2 - side
    if beam.bottom_width:
        across = (web_width_mm(beam, x, down) / 2 - side) / np.hypot(1, side_slope(beam, x))
    inside = np.minimum(across, soffit - down)
    if beam.flange:
        underside = np.minimum(beam.flange.depth, soffit)
        inside = np.maximum(inside, np.minimum(beam.flange.width / 2 - side, underside - down))
    return np.asarray(np.minimum(inside, down))
