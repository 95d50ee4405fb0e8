"""Each bar's cross-section (its ring) at any station, for many bars and stations at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from winder.arrays import Floats, Ints
from winder.geometry.bars import Bar
from winder.geometry.hull import Disc


@dataclass(frozen=True)
class Sleeve:
    bar: int
    start: float
    end: float
    radius: float


class Rings:
    """Bars are named by index. y and z are measured from `origin`, z upwards."""

    def __init__(
        self,
        bars: Sequence[Bar],
        sleeves: Sequence[Sleeve] = (),
        origin: tuple[float, float] = (0.0, 0.0),
    ) -> None:
        """`origin` is a (y, depth) in the design's frame; `sleeves` are in order and apart."""
        self.origin = origin
        self.count = len(bars)
        self.length_mm = float(bars[0].x[-1])
        self._intervals = len(bars[0].x) - 1
        self._y = np.concatenate([bar.y - origin[0] for bar in bars])
        self._z = np.concatenate([origin[1] - bar.depth for bar in bars])
        self._bare = np.array([bar.radius for bar in bars])
        self._start = np.array([bar.start_mm or -np.inf for bar in bars])
        self._end = np.array([bar.end_mm or np.inf for bar in bars])
        self.any_curtailed = any(bar.is_curtailed for bar in bars)
        # All bars end to end on one line, so that one search finds any bar's sleeve.
        self._stride = 2 * self.length_mm + 1
        self._edges = np.array(
            [
                sleeve.bar * self._stride + x
                for sleeve in sleeves
                for x in (sleeve.start, sleeve.end)
            ]
        )
        self._sleeved = np.array([0.0] + [r for sleeve in sleeves for r in (sleeve.radius, 0.0)])

    def centre(self, bar: Ints, x: Floats) -> tuple[Floats, Floats]:
        place = np.clip(x * (self._intervals / self.length_mm), 0, self._intervals - 1e-9)
        interval = place.astype(np.int64)
        share, i = place - interval, interval + bar * (self._intervals + 1)
        y, z = self._y[i], self._z[i]
        return y + share * (self._y[i + 1] - y), z + share * (self._z[i + 1] - z)

    def radius(self, bar: Ints, x: Floats) -> Floats:
        if not len(self._edges):
            return np.asarray(self._bare[bar] + np.zeros_like(x))
        place = bar * self._stride + np.clip(x, 0, self.length_mm)
        sleeved = self._sleeved[np.searchsorted(self._edges, place)]
        return np.asarray(np.maximum(self._bare[bar], sleeved))

    def present(self, bar: Ints, x: Floats) -> NDArray[np.bool_]:
        """False beyond a curtailed bar's ends, where `centre` and `radius` only run on."""
        return (x >= self._start[bar]) & (x <= self._end[bar])

    def discs(self, x: Floats) -> list[tuple[Disc, ...]]:
        """For each row of `x`, which has one station per bar, the discs of that cut.

        A bar that ends short of the cut is a point amid the others, which no tow can touch.
        """
        bars = np.arange(self.count)
        table = np.stack([*self.centre(bars, x), self.radius(bars, x)], axis=-1).round(6)
        if self.any_curtailed:
            here = self.present(bars, x)[..., None]
            amid = (table * here).sum(axis=1, keepdims=True) / here.sum(axis=1, keepdims=True)
            table = np.where(here, table, amid * [1, 1, 0])
        return [tuple((y, z, r) for y, z, r in row) for row in table.tolist()]

    def upright_discs(self, x: float) -> tuple[Disc, ...]:
        return self.discs(np.full((1, self.count), x))[0]
