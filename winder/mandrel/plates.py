"""Every spacer as a laser cuts it, with the break lines that let it out of the cured cage."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import shapely
from shapely import Point, Polygon

from winder.arrays import Floats
from winder.design.materials import TowMaterial
from winder.mandrel.assembly import Tendon
from winder.mandrel.crossings import within
from winder.mandrel.drive import Drive
from winder.mandrel.parts import Spacer
from winder.mandrel.paths import BarLine, Runs
from winder.mandrel.seats import BarSeat, bar_seats
from winder.mandrel.splitting import Posts, Split, polygons, split
from winder.mandrel.tendons import tendon_at
from winder.text import listed

_POST_PITCH_MM = 5.0  # no piece is narrow enough to slip between
_TENDON_RADIUS_MM = 1.0


@dataclass(frozen=True)
class Hole:
    purpose: Literal["shaft", "spine", "bolt", "tie"]
    y: float
    z: float
    diameter: float

    def disc(self, margin: float = 0.0) -> Polygon:
        return Point(self.y, self.z).buffer(self.diameter / 2 + margin)


@dataclass(frozen=True)
class Plate:
    """One spacer as it is cut, seen from the right-hand end."""

    spacer: Spacer
    seats: tuple[BarSeat, ...]
    outline: Polygon  # with the seats, but not the round holes or the slits
    holes: tuple[Hole, ...]
    split: Split

    @cached_property
    def board(self) -> Polygon:
        """What is left when everything has been cut."""
        cutouts = [*(hole.disc() for hole in self.holes), *self.split.slits]
        return polygons(self.outline - shapely.union_all([Polygon(), *cutouts]))[0]

    @property
    def size(self) -> tuple[float, float]:
        left, bottom, right, top = self.outline.bounds
        return right - left, top - bottom

    @property
    def notches(self) -> int:
        return sum(not seat.is_hole_in(self.outline) for seat in self.seats)

    def count(self, purpose: str) -> int:
        return sum(hole.purpose == purpose for hole in self.holes)


@dataclass(frozen=True)
class Mandrel:
    plates: tuple[Plate, ...]
    drive: Drive | None  # of format 1; a later job stores its own
    warnings: tuple[str, ...]


class Splitter:
    """Finds each inner spacer's break lines."""

    def __init__(self, legs: Runs, tow: TowMaterial, most_layers: int) -> None:
        self._legs, self._width = legs, tow.width
        self._leg_radius = max(1.0, most_layers * tow.layer_thickness_mm / 2)
        self._known: dict[bytes, Split] = {}  # a long cage has many spacers alike

    def split(
        self,
        spacer: Spacer,
        seats: Sequence[BarSeat],
        solid: Polygon,
        strings: Sequence[Floats] = (),
    ) -> Split:
        """`strings` are where tendons pass through it."""
        if spacer.end:
            return Split((solid,))
        thin = [[*centre, _TENDON_RADIUS_MM] for centre in strings]
        bars = np.array([[*seat.centre, seat.radius] for seat in seats] + thin)
        discs = [[*(s.centre + side * s.drift), s.radius] for s in seats for side in (-1, 1)] + thin
        legs, radius = within(self._legs, spacer, self._width), self._leg_radius
        for start, end, out in zip(legs.start[:, 1:], legs.end[:, 1:], legs.outward, strict=True):
            count = int(np.hypot(*(end - start)) / _POST_PITCH_MM) + 2
            discs += [[*point, radius] for point in np.linspace(start, end, count) + radius * out]
        posts = np.unique(np.round(discs, 3), axis=0)
        key = np.vstack([shapely.get_coordinates(solid), posts[:, :2]]).round(2).tobytes()
        if key not in self._known:
            self._known[key] = split(solid, *(Posts(t[:, :2], t[:, 2]) for t in (bars, posts)))
        return self._known[key]


def stored_plate(
    spacer: Spacer, lines: dict[str, BarLine], tendons: Sequence[Tendon], splitter: Splitter
) -> Plate:
    """A spacer whose outline the job stores."""
    seats = bar_seats(spacer, lines)
    outline = polygons(shapely.make_valid(Polygon(spacer.outline, spacer.cutouts)))[0]
    holes = tuple(Hole(hole.purpose, hole.y, hole.z, hole.diameter) for hole in spacer.holes)
    solid = polygons(outline - shapely.union_all([Polygon(), *map(Hole.disc, holes)]))[0]
    strings = [tendon_at(t, spacer.x) for t in tendons if t.start[0] <= spacer.x <= t.end[0]]
    parts = splitter.split(spacer, seats, solid, strings)
    if spacer.sawn:
        parts = replace(parts, slits=(), snips=parts.lines)
    return Plate(spacer, seats, outline, holes, parts)


def plate_warnings(plates: Sequence[Plate]) -> Iterator[str]:
    if stuck := [plate.spacer.id for plate in plates if not plate.split.comes_out]:
        yield (
            f"Spacer {listed(stuck)}: no way out of the cured cage was found for every piece. Snip "
            "what will not pass into smaller bits, or space the links more widely."
        )
