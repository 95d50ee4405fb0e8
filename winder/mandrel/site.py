"""What the mandrel must fit round, and what it must bear."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from simulator.frame.parts import Passes
from winder.arrays import Floats
from winder.design.machine import Machine
from winder.design.winding import Winding
from winder.mandrel.parts import Bar
from winder.mandrel.paths import BarLine, Runs
from winder.mandrel.stops import Tie
from winder.mandrel.ties import Pulls


@dataclass(frozen=True, eq=False)
class Site:
    lines: dict[str, BarLine]  # by the bar's id
    legs: Runs  # the laid tow
    spans: Runs  # the free span, on its way to the eye
    sweep_radius_mm: float
    winding: Winding

    @property
    def bars(self) -> tuple[Bar, ...]:
        return tuple(line.bar for line in self.lines.values())

    @cached_property
    def length_mm(self) -> float:
        return max(line.end for line in self.lines.values())

    @cached_property
    def inside_tow(self) -> BaseGeometry:
        """The part of the section that every leg passes on the outside.

        The free span swings in from outside its leg, so it never enters this part either.
        """
        outward, far = self.legs.outward, 4 * self.sweep_radius_mm
        offset = np.sum(self.legs.start[:, 1:] * outward, axis=1)
        ring = np.array([[-far, -far], [far, -far], [far, far], [-far, far]])
        while len(ring):
            beyond = (ring @ outward.T).max(axis=0) - offset
            worst = int(beyond.argmax())
            if beyond[worst] < 0.01:
                break
            ring = _clipped(ring, ring @ outward[worst] - offset[worst])
        return shapely.Polygon(ring if len(ring) > 2 else None)


def _clipped(ring: Floats, height: Floats) -> Floats:
    """The part of a convex ring in which `height` is negative."""
    kept = []
    for last, this in zip(range(-1, len(ring) - 1), range(len(ring)), strict=True):
        if (height[last] < 0) != (height[this] < 0):
            share = height[last] / (height[last] - height[this])
            kept.append(ring[last] + share * (ring[this] - ring[last]))
        if height[this] < 0:
            kept.append(ring[this])
    return np.array(kept)


@dataclass(frozen=True, eq=False)
class Task:
    """A planned wind, as the mandrel's designer sees it. n counts the corners in `passes`."""

    site: Site
    machine: Machine
    stops: tuple[Tie, ...]
    pulls: Pulls
    passes: Passes
    room_mm: Floats  # (2, n) how far deflection may move each landing to the left, and to the right
    inherited: Floats  # (n,) the share of the last corner's error that each landing takes on
    link_x: Floats  # the stations of the closed links' corners
    is_truss: bool  # the cured links and the bars that stay make triangles
