"""The bars and stops that a tow meets, and the links that it is judged against."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from simulator.tow.bars import Bar

PLACEMENT_LIMIT_MM = 2.0  # where a corner comes to rest
UNSLID_LIMIT_MM = 6.0  # where it stays if the tow does not slide at all
ONTO_STOP_LIMIT_MM = 1.5


class Place(NamedTuple):
    bar: str
    x: float

    def __str__(self) -> str:
        return f"{self.bar} x={self.x:.1f}"


class Leg(NamedTuple):
    """From one corner to the next, in the winding sense."""

    start: Place
    end: Place

    def __str__(self) -> str:
        return f"{self.start} to {self.end}"


@dataclass(frozen=True)
class Link:
    id: str
    layers: int
    corners: Sequence[Place]
    closed: bool = True

    @property
    def legs(self) -> list[Leg]:
        return legs_of([*self.corners, *self.corners[: self.closed]])


@dataclass(frozen=True)
class Extra:
    kind: Literal["lap", "transfer"]
    corners: Sequence[Place]


@dataclass(frozen=True)
class Tie:
    place: Place
    side: Literal["left", "right"]  # left is towards station 0
    gap: float = 0.0  # from the edge of a square band that is centred on the place
    width: float = 3.6
    height: float = 1.2

    @property
    def sign(self) -> int:
        return 1 if self.side == "right" else -1

    def denied(self, band_mm: float) -> tuple[float, float]:
        """The stations between which a band's centre would lie on it."""
        near = self.place.x + self.sign * self.gap
        far = near + self.sign * (band_mm + self.width)
        return min(near, far), max(near, far)


@dataclass(frozen=True)
class Target:
    bars: Sequence[Bar]
    links: Sequence[Link]
    extras: Sequence[Extra] = ()
    ties: Sequence[Tie] = ()
    layer_thickness_mm: float = 0.0
    tow_width_mm: float = 10.0
    slides: bool = False  # a band with friction; otherwise a line that sticks where it lands

    def stations(self) -> list[list[float]]:
        """For each bar, the stations of its designed corners, in order."""
        found: dict[str, set[float]] = {bar.id: set() for bar in self.bars}
        for corners in [*(link.corners for link in self.links), *(e.corners for e in self.extras)]:
            for place in corners:
                found[place.bar].add(place.x)
        return [sorted(found[bar.id]) for bar in self.bars]


def legs_of(corners: Sequence[Place]) -> list[Leg]:
    return [Leg(start, end) for start, end in pairwise(corners)]
