"""A cage in its concrete: all that the checks need, taken from the actual bars and links."""

from dataclasses import dataclass

import numpy as np

from winder.arrays import Floats
from winder.geometry.cage import Cage
from winder.geometry.patterns import Rows
from winder.structure.ageing import environmental_factor
from winder.structure.cracks import Legs, weakest_stations
from winder.structure.link_strength import LinkStrength, link_strength
from winder.structure.span import Span, build_span
from winder.structure.tension import BarLine
from winder.structure.web import LinkForces, link_forces


@dataclass(frozen=True)
class Member:
    cage: Cage
    span: Span
    legs: Legs
    strengths: tuple[LinkStrength, ...]  # one for each of the cage's links
    forces: LinkForces


def build_member(cage: Cage) -> Member:
    design, legs, bars = cage.design, _legs(cage), kept_bars(cage)
    span = build_span(design, bars)
    for _ in range(2):  # the first stations are a little off where the depth is curved
        span = build_span(design, bars, weakest_stations(span, legs))
    kinds = [(link.layers, min(c.radius for c in link.corners)) for link in cage.links]
    by_kind = {kind: link_strength(design.winding, *kind) for kind in set(kinds)}
    strengths = tuple(by_kind[kind] for kind in kinds)
    ageing = environmental_factor(design.winding.tow, exposed=span.concrete.exposed)
    return Member(cage, span, legs, strengths, link_forces(span, legs, strengths, ageing))


def kept_bars(cage: Cage) -> list[BarLine]:
    """The bars that are in the beam when it is cast."""
    return [
        BarLine(bar.x, bar.y, bar.depth, bar.diameter, bar.material, *bar.extent_mm)
        for bar in (*cage.bars, *cage.fitted_bars)
        if not bar.removed
    ]


def contact_pairs(cage: Cage) -> tuple[Floats, Floats, Floats]:
    """For every straight run of tow: its link's index, and its two ends' (x, y, depth)."""
    runs = [
        (number, *link.contacts[i - 1][:2], *link.contacts[i][:2])
        for number, link in enumerate(cage.links)
        for i in range(0 if link.closed else 1, len(link.contacts))
    ]
    number, first_bar, first_x, second_bar, second_x = np.array(runs, float).reshape(-1, 5).T

    def centres(bars: Floats, x: Floats) -> Floats:
        points = np.array([x, x, x])
        for index, bar in enumerate(cage.bars):
            on = bars == index
            points[1:, on] = np.interp(x[on], bar.x, bar.y), np.interp(x[on], bar.x, bar.depth)
        return points

    return number, centres(first_bar, first_x), centres(second_bar, second_x)


def _legs(cage: Cage) -> Legs:
    rows = Rows.of(cage.bars)
    number, first, second = contact_pairs(cage)

    def is_low(points: Floats) -> Floats:
        middle = np.interp(points[0], rows.x, (rows.top + rows.bottom) / 2)
        return np.asarray(np.sign(points[2] - middle - 1e-6))

    # Going down, so that the same sums serve both sides of the cage.
    upper = np.where(is_low(first) > 0, second, first)
    lower = np.where(is_low(first) > 0, first, second)
    keep = (is_low(first) * is_low(second) < 0) & (lower[2] - upper[2] > 1)
    upper, lower, link = upper[:, keep], lower[:, keep], number[keep].astype(np.int64)
    step = lower - upper
    top_depth = np.interp(upper[0], rows.x, rows.top)
    bottom_depth = np.interp(lower[0], rows.x, rows.bottom)
    across = np.interp(lower[0], rows.x, np.mean([bar.y for bar in cage.bars], axis=0))
    return Legs(
        link,
        top_mm=upper[0] - step[0] / step[2] * (upper[2] - top_depth),
        bottom_mm=lower[0] + step[0] / step[2] * (bottom_depth - lower[2]),
        height_mm=bottom_depth - top_depth,
        upright=step[2] / np.linalg.norm(step, axis=0),
        on_right=(upper[1] + lower[1] + 1e-6 * is_low(first)[keep]) / 2 > across,
    )
