"""The stops as the band meets them: where they let it slide, and how it lies against them."""

import math
from bisect import bisect_left
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from simulator.tow.arrays import Floats, Ints
from simulator.tow.bars import Surfaces
from simulator.tow.target import Target, Tie

_OWN_MM = 0.5  # a stop belongs to the corners designed this near to its station


class Room:
    """How far the band's centre can slide along one bar."""

    def __init__(self, ties: list[Tie], band_mm: float) -> None:
        denied = sorted((tie.denied(band_mm) for tie in ties), key=sum)
        self._middles = [(low + high) / 2 for low, high in denied]
        self._lows = list(accumulate((high for _, high in denied), max, initial=-math.inf))
        self._highs = list(accumulate((low for low, _ in denied[::-1]), min, initial=math.inf))
        self._highs.reverse()

    def around(self, x: float) -> tuple[float, float]:
        """A band that lands on a stop goes no further over it, but may slide back off."""
        index = bisect_left(self._middles, x)
        return min(self._lows[index], x), max(self._highs[index], x)


class Heap(NamedTuple):
    """What a stop has to hold."""

    tie: Tie
    corners: Ints  # its passes, in the order laid
    height_mm: float  # of the stop, above the surface that they lie on
    under_last_mm: float  # the heap on which the last is laid


def rooms(target: Target) -> list[Room]:
    return [
        Room([tie for tie in target.ties if tie.place.bar == bar.id], target.tow_width_mm)
        for bar in target.bars
    ]


def heaps(target: Target, bare: Surfaces, bar: Ints, designed_x: Floats) -> list[Heap]:
    """For each stop that has any passes. A stop dams its heap, which is taken not to slump."""
    found = []
    for number, each in enumerate(target.bars):
        on_bar = np.flatnonzero(bar == number)
        stations = designed_x[on_bar]
        for tie in (tie for tie in target.ties if tie.place.bar == each.id):
            own = on_bar[np.abs(stations - tie.place.x) <= _OWN_MM]
            if len(own):
                face = tie.place.x + tie.sign * (tie.gap + target.tow_width_mm / 2)
                under, foot = bare.radius(bare.key(number, np.array([tie.place.x, face])))
                height = tie.height - max(float(under - foot), 0.0)
                found.append(Heap(tie, own, height, (len(own) - 1) * target.layer_thickness_mm))
    return found


def onto_stops(stops: list[Heap], landed: Floats, pitch: Floats, band_mm: float) -> Floats:
    """How far each band's edge lands past the face of its own stop; -inf where it has none.

    A band that gains `pitch` along the bar for each mm across covers more of it than its width.
    """
    spread = band_mm / 2 * (np.hypot(1.0, pitch) - 1)
    onto = np.full(len(landed), -np.inf)
    for tie, own, _, _ in stops:
        past = tie.sign * (landed[own] - tie.place.x) - tie.gap + spread[own]
        onto[own] = np.maximum(onto[own], past)
    return onto
