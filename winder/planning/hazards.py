"""What can go wrong between two touchdowns: a snag, slack tow, or the end of the travel.

Shapes: p counts the poses, m the moves, and t the samples within a move.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from winder.arrays import Bools, Floats, Ints
from winder.planning.setup import Setup
from winder.planning.span import Corners, Spans
from winder.planning.timing import Trajectories
from winder.planning.touchdowns import Poses

# Closer together near a move's ends, where the span is nearest to the bars.
_SAMPLE_SHARES = (1 - np.cos(np.linspace(0, np.pi, 25))) / 2
SLACK_MARGIN = 0.03  # sampling, and earlier layers, hide a little of the slack
_BATCH = 256


@dataclass(frozen=True, eq=False)
class Hazards:
    """One entry per move."""

    snagged_bar: Ints  # (m,) -1 for none
    slack_mm: Floats  # (m,)
    too_slack: Bools  # (m,)
    slack_since: Ints  # (m,) the move in which that tow began to come back, perhaps an earlier one
    beyond_travel_mm: Floats  # (m,) negative within the travel

    @property
    def any(self) -> Bools:
        return (self.snagged_bar >= 0) | self.too_slack | (self.beyond_travel_mm > 0)


class _Samples(NamedTuple):
    """What each of n moves does, taken on its own."""

    snagged_bar: Ints  # (n,)
    paid_out_mm: Floats  # (n, t)
    beyond_travel_mm: Floats  # (n,)


class _Slack(NamedTuple):
    most_mm: Floats  # (m,)
    since_move: Ints  # (m,)


def find_hazards(setup: Setup, poses: Poses, moves: Trajectories, forgiving: Bools) -> Hazards:
    """Moves that leave a `forgiving` (p,) pose must stay clear with the mandrel's zero off, too."""
    rows = np.arange(len(moves.example))
    batches = [
        _sample(setup, poses, moves, forgiving, rows[start : start + _BATCH])
        for start in range(0, len(rows), _BATCH)
    ]
    samples = _Samples(*(np.concatenate(part)[moves.kind] for part in zip(*batches, strict=True)))
    slack = _slack(samples.paid_out_mm, poses.is_anchor[moves.first_pose])
    return Hazards(
        snagged_bar=samples.snagged_bar,
        slack_mm=slack.most_mm,
        too_slack=slack.most_mm > (1 - SLACK_MARGIN) * setup.machine.tow.take_up + 1e-3,
        slack_since=slack.since_move,
        beyond_travel_mm=samples.beyond_travel_mm,
    )


def _slack(paid_out_mm: Floats, starts_tow: Bools) -> _Slack:
    """How much tow has come back in each move, from (m, t) samples and (m,) flags."""
    paid_out = paid_out_mm - paid_out_mm[:, :1]
    per_move = paid_out[:, -1]
    # Each tow starts afresh, as if far more had been paid out than before.
    fresh = np.cumsum(starts_tow) * 1e7
    paid_out += (np.cumsum(per_move) - per_move + fresh)[:, None]
    come_back = np.maximum.accumulate(paid_out.ravel()).reshape(paid_out.shape) - paid_out
    move = np.arange(len(paid_out))
    last_taut = np.maximum.accumulate(np.where(come_back == 0, move[:, None], 0).ravel())
    since = last_taut.reshape(paid_out.shape)[move, come_back.argmax(axis=1)]
    return _Slack(come_back.max(axis=1), since)


def _sample(
    setup: Setup, poses: Poses, moves: Trajectories, forgiving: Bools, rows: Ints
) -> _Samples:
    """Follow the distinct moves at `rows` (n,)."""
    pose = moves.example[rows, None]  # (n, 1)
    seconds = moves.seconds[rows, None] * _SAMPLE_SHARES  # (n, t)
    carriage = poses.carriage_mm[pose] + moves.carriage[rows].at(seconds).distance
    angle = poses.angle_deg[pose] + moves.mandrel[rows].at(seconds).distance
    corner, eye = Corners(poses.bar[pose], poses.x[pose]), setup.eye
    paid_out = Spans.to_eye(setup.rings, corner, (carriage, angle), eye).paid_out_mm()

    # Within the touchdown's window the span may land, as the carriage is steady there.
    window, touchdown = poses.leeway.window_deg[pose + 1], poses.angle_deg[pose + 1]
    ahead = np.minimum(angle + window * forgiving[pose], touchdown)
    snagged = Spans.to_eye(setup.rings, corner, (carriage, ahead), eye).snagged_bar()
    snagged[:, :-1][angle[:, :-1] > touchdown - window] = -1
    # An aim off the station brings the touchdown a little early, and that is no snag.
    snagged[:, -1:][snagged[:, -1:] == poses.bar[pose + 1]] = -1

    lowest, highest = setup.travel_mm
    beyond = np.maximum(carriage - highest, lowest - carriage)
    return _Samples(snagged.max(axis=1), paid_out, beyond.max(axis=1) - 1e-6)
