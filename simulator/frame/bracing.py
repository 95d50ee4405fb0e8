"""Lay the legs one by one. Each keeps the length that it was laid at, and pulls but cannot push."""

from dataclasses import dataclass
from typing import Final

import numpy as np

from simulator.frame.legs import Legs
from simulator.frame.parts import Duty
from simulator.frame.structure import downward
from simulator.tow.arrays import Bools, Floats, Ints

_SNAPSHOTS = 96
_MOST_BLOCK_PIVOTS = 12
_SIDES: Final = ("left", "right")


@dataclass(frozen=True, eq=False)
class Bracing:
    moved: Floats  # (legs, 6): what the tow does to the ends of each leg, as that leg lands
    snapshot_legs: Ints
    snapshot_n: Floats  # (bundles, snapshots): the tensions as those legs land
    resting_n: Floats  # (bundles, angles): the tensions once all is wound
    slack_mm: Floats  # (bundles,): the most that any layer is too long, with gravity averaged out
    standing_slack_mm: Floats  # (bundles,): the same, at the worst of the angles


def brace(
    legs: Legs, duty: Duty, pull_moves: Floats, resting_deg: Floats, every: int = 1
) -> Bracing:
    """`pull_moves` is `legs.ends_moved` of `legs.pulled(0)`.

    Of a bundle's passes, one in `every` is solved, and its last. Others land as the next solved.
    """
    structure, count, tension_n = legs.structure, len(legs), duty.tension_n
    taut_moves = pull_moves.copy()
    for rows, states in legs.pulled(1):
        taut_moves[:, :, rows] -= legs.ends_moved(states)
    give = legs.length_mm / duty.tow_stiffness_n
    shortening = -legs.stretch(taut_moves)
    shortening = (shortening + shortening.T) / 2
    flexibility = shortening + np.diag(give)
    by_pull = tension_n * legs.stretch(pull_moves).T
    standing = legs.stretch(legs.ends_moved(np.hstack([structure.sprung, structure.weight])))

    # A length is measured from the drawn one; a leg that is not laid yet is endless.
    shortest, longest = np.full(count, np.inf), np.full(count, -np.inf)
    gravity = np.vstack(
        [np.ones(len(legs.arrives)), downward(legs.passes.mandrel_deg[legs.arrives])]
    )
    follows = np.diff(legs.arrives, prepend=-2) == 1
    moved = np.zeros((len(legs.arrives), 6))
    like = _stand_ins(legs.bundle, every)
    solved = np.unique(like)
    kept = solved[np.unique(np.linspace(0, len(solved) - 1, _SNAPSHOTS).astype(np.int64))]
    snapshots = dict.fromkeys(kept.tolist(), np.zeros(count))
    recent = [np.zeros(count, dtype=np.bool_) for _ in range(8)]
    octant = (legs.passes.mandrel_deg[legs.arrives] // 45 % 8).astype(np.int64)
    for leg in solved.tolist():
        bundle, before = legs.bundle[leg], legs.bundle[leg - 1]
        stretch = standing @ gravity[:, leg] + by_pull[bundle]
        if follows[leg]:  # the leg before is still at the tensioner's pull
            stretch -= tension_n * shortening[before]
        tension = pull_only(flexibility, stretch - shortest, recent[octant[leg]])
        if follows[leg]:
            length = stretch[before] - shortening[before] @ tension - tension_n * give[before]
            shortest[before] = min(shortest[before], length)
            longest[before] = max(longest[before], length)
            tension[before] += tension_n
        moved[leg] = taut_moves[bundle] @ tension + tension_n * pull_moves[bundle, :, bundle]
        if leg in snapshots:
            snapshots[leg] = tension

    free = standing @ np.vstack([np.ones(len(resting_deg)), downward(resting_deg)])
    resting = np.column_stack([pull_only(flexibility, at - shortest, recent[0]) for at in free.T])
    standing_slack = longest - (free - shortening @ resting).min(axis=1)
    turning = pull_only(flexibility, standing[:, 0] - shortest, recent[0])
    slack = longest - (standing[:, 0] - shortening @ turning)
    return Bracing(
        moved[like],
        kept,
        np.column_stack(list(snapshots.values())),
        resting,
        np.maximum(slack, 0.0),
        np.maximum(standing_slack, 0.0),
    )


def _stand_ins(bundle: Ints, every: int) -> Ints:
    """For each leg, the one that is solved in its place."""
    order = np.argsort(bundle, kind="stable")
    first, beyond = (np.searchsorted(bundle[order], bundle[order], side) for side in _SIDES)
    count = np.arange(len(order)) - first
    like = np.empty_like(order)
    like[order] = order[np.minimum(first - (-count // every) * every, beyond - 1)]
    return like


def pull_only(flexibility: Floats, excess: Floats, taut: Bools) -> Floats:
    """The tensions that take up each leg's excess length, of which none is a push.

    `taut` is a guess at which legs pull, and is left holding the answer. Wrong guesses are all
    changed together while that helps, and then one at a time, which always ends (Murty's rule).
    """
    fewest, patience = len(excess) + 1, _MOST_BLOCK_PIVOTS
    tension = np.zeros(len(excess))
    for _ in range(50 + 10 * len(excess)):
        rows = taut.nonzero()[0]
        tension[:] = 0.0
        left = excess
        if len(rows):
            slab = flexibility.take(rows, axis=0)
            pulls = np.linalg.solve(slab.take(rows, axis=1), excess[rows])
            tension[rows], left = pulls, excess - pulls @ slab
        wrong = np.where(taut, tension < -1e-3, left > 1e-6).nonzero()[0]
        if not len(wrong):
            break
        patience = _MOST_BLOCK_PIVOTS if len(wrong) < fewest else patience - 1
        fewest = min(fewest, len(wrong))
        taut[wrong if patience > 0 else wrong[-1]] ^= True
    return np.maximum(tension, 0.0)
