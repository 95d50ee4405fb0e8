"""Which legs cross the 45° crack at each section.

A crack is one effective depth long, from its foot at the bars to its tip, and centred on its
section where it can be. It does not pass a support. It carries the shear at its tip,
so one that passes under a point load belongs to the sections just beyond that load.

It leans one of two ways, so results have two rows: row 0 for positive shear, as beside the left
support, and row 1 for negative.
"""

from dataclasses import dataclass

import numpy as np

from winder.arrays import Bools, Floats, Ints
from winder.structure.span import HAIR_MM, Span

SENSES = np.array([[1.0], [-1.0]])
# The codes assume links as tall as the effective depth. The shortest tested were 2/3 of it.
_REACH_PER_HEIGHT = 1.5
_BLOCK = 256  # sections at a time, to bound the memory


@dataclass(frozen=True)
class Legs:
    """The legs that pass the cage's mid-height, each continued to its top and its bottom."""

    link: Ints  # the index of the link that it belongs to
    top_mm: Floats  # stations
    bottom_mm: Floats
    height_mm: Floats
    upright: Floats  # the share of its force that is vertical: sin α in a flat-sided cage
    on_right: Bools  # which side of the cage it is on

    @property
    def along(self) -> Floats:
        """The share of its force along the beam, positive where the bottom is to the right."""
        return self.upright * (self.bottom_mm - self.top_mm) / self.height_mm


def crossing(span: Span, legs: Legs, sections: slice = slice(None)) -> Bools:
    """[sense, section, leg]: whether the leg is stretched across that crack."""
    feet, tips = (ends[:, sections, None] for ends in _crack_ends(span))
    tips = np.minimum(tips, feet + _REACH_PER_HEIGHT * legs.height_mm)
    bottoms, tops = ((SENSES * x)[:, None] for x in (legs.bottom_mm, legs.top_mm))
    return np.asarray((bottoms > feet + HAIR_MM / 10) & (tops < tips + HAIR_MM))


def sum_across(span: Span, legs: Legs, per_leg: Floats) -> Floats:
    """[quantity, sense, section]: each row of `per_leg`, summed over the legs that cross."""
    blocks = [
        crossing(span, legs, slice(start, start + _BLOCK)) @ per_leg.T
        for start in range(0, len(span.x_mm), _BLOCK)
    ]
    return np.moveaxis(np.concatenate(blocks, axis=1), 2, 0)


def weakest_stations(span: Span, legs: Legs) -> Floats:
    """The sections whose crack has just left a leg behind. Even steps could miss these dips."""
    stations = []
    for sense in SENSES[:, 0]:
        x = feet = sense * np.unique(np.round(legs.bottom_mm, 4))
        for _ in range(12):
            depth = np.interp(sense * x, span.x_mm, span.depth_mm)
            before = _stops_around(span, sense, feet + depth)[0]
            x = np.maximum(feet + depth / 2, (before + feet + depth) / 2)
        stations.append(sense * (x + HAIR_MM / 2))
    return np.concatenate(stations)


def _crack_ends(span: Span) -> tuple[Floats, Floats]:
    """Each crack's foot at the bars and its tip, as stations times the sense."""
    feet, tips = [], []
    edges = np.array([span.x_mm[0], *span.loading.supports, span.x_mm[-1]])
    part = 1 + span.overhang_side
    for sense in SENSES[:, 0]:
        x, depth = sense * span.x_mm, span.depth_mm
        before, after = _stops_around(span, sense, x)
        # Past a load the tip starts at the load and catches up, so that no crack is skipped.
        tip = np.min([x + depth / 2, 2 * x - before, after], axis=0)
        first, last = np.sort([sense * edges[part], sense * edges[part + 1]], axis=0)
        feet.append(np.maximum(tip - depth, first))
        tips.append(np.minimum(feet[-1] + depth, last))
    return np.array(feet), np.array(tips)


def _stops_around(span: Span, sense: float, x: Floats) -> tuple[Floats, Floats]:
    """The support or point load before each x, and the one after; all times the sense."""
    stops = np.unique(sense * np.r_[span.x_mm[[0, -1]], span.loading.supports, span.points_mm])
    after = np.clip(np.searchsorted(stops, x), 1, len(stops) - 1)
    return stops[after - 1], stops[after]
