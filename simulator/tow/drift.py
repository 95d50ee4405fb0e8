"""What becomes of each corner when the layers build up or the rig is off."""

from dataclasses import dataclass

import numpy as np

from simulator.tow.arrays import Ints
from simulator.tow.corners import Corners
from simulator.tow.path import Steps

# Thicker neighbours can bridge a shallow corner, or press a straight leg onto a bar between
# them. The layer is whole either way.
SHALLOW_DEG = 15.0
_SAME_PASS_RAD = np.pi / 2


@dataclass(frozen=True, eq=False)
class Drift:
    contact: Ints  # that each corner has become; -1 if the tow passes it by
    missed: list[int]  # corners that matter and are not reached
    snags: list[int]  # contacts that matter and are new


def measure_drift(drawn: Corners, contacts: Corners, steps: Steps) -> Drift:
    """Pair each corner as drawn with the contact on its bar in the same turn of the mandrel."""
    turned = np.append(0.0, np.cumsum(np.abs(np.diff(steps.table[2]))))
    drawn_at, now_at = (np.interp(c.moment, steps.moment, turned) for c in (drawn, contacts))
    # Two tows may meet at one angle.
    drawn_at, now_at = drawn_at + drawn.tow * np.pi, now_at + contacts.tow * np.pi
    contact = np.full(len(drawn), -1)
    paired = np.zeros(len(contacts), dtype=np.bool_)
    for bar in set(contacts.bar.tolist()):
        wanted, found = np.flatnonzero(drawn.bar == bar), np.flatnonzero(contacts.bar == bar)
        borders = (now_at[found[1:]] + now_at[found[:-1]]) / 2
        nearest = found[borders.searchsorted(drawn_at[wanted])]
        same = np.abs(now_at[nearest] - drawn_at[wanted]) < _SAME_PASS_RAD
        contact[wanted[same]] = nearest[same]
        paired[nearest[same]] = True
    missed = (contact < 0) & ((drawn.wrap_deg > SHALLOW_DEG) | drawn.is_last)
    snags = ~paired & (contacts.wrap_deg > SHALLOW_DEG) & ~contacts.is_last
    return Drift(contact, np.flatnonzero(missed).tolist(), np.flatnonzero(snags).tolist())
