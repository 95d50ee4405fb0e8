"""What the tow does to each corner: its pull on the bar, and the parts that take that pull."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from winder.arrays import Floats, Ints
from winder.geometry.legs import Legs
from winder.geometry.rings import Rings
from winder.mandrel.stops import StopPart, Tie

SAME_FACE_MM = 0.05  # a stop any further from its planned place would spoil the aim


@dataclass(frozen=True, eq=False)
class Pulls:
    """One row per pass of the tow round a bar, per newton of tension."""

    bar: Ints
    x: Floats
    along: Floats  # towards larger stations
    across: Floats  # (n, 3)


class Block(NamedTuple):
    """A part of the mandrel that stands on a bar."""

    bar: str
    start_mm: float
    end_mm: float
    height_mm: float  # above the bar, on the side where the tow lies
    part: StopPart


def corner_pulls(rings: Rings, bar: Ints, legs: Legs, leg_in: Ints) -> Pulls:
    """The pulls where legs `leg_in` end, on bars `bar`, and the legs after them begin."""
    direction = (legs.end - legs.start) / legs.length_mm[:, None]
    pull = direction[leg_in + 1] - direction[leg_in]
    x = legs.end[leg_in, 0]
    (y0, z0), (y1, z1) = rings.centre(bar, x - 0.5), rings.centre(bar, x + 0.5)
    tangent = np.column_stack([np.ones_like(x), y1 - y0, z1 - z0])
    tangent /= np.linalg.norm(tangent, axis=1, keepdims=True)
    along = (pull * tangent).sum(axis=1)
    return Pulls(bar, x, along, pull - along[:, None] * tangent)


def let_parts_serve(
    ties: Sequence[Tie], blocks: Iterable[Block], band_width_mm: float
) -> tuple[Tie, ...]:
    """The same stops, but each whose place a tall enough block takes is that block."""
    on_bar = defaultdict(list)
    for block in blocks:
        on_bar[block.bar].append(block)

    def served(tie: Tie) -> Tie:
        face_mm, right = tie.face_mm(band_width_mm), tie.side == "right"
        for block in on_bar[tie.bar]:
            further_mm = block.start_mm - face_mm if right else face_mm - block.end_mm
            if abs(further_mm) <= SAME_FACE_MM and block.height_mm >= tie.height:
                return Tie(
                    bar=tie.bar,
                    x=tie.x,
                    side=tie.side,
                    gap=round(tie.gap + further_mm, 3),
                    width=round(block.end_mm - block.start_mm, 3),
                    height=block.height_mm,
                    part=block.part,
                )
        return tie

    return tuple(map(served, ties))
