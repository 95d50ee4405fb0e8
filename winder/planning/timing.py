"""The fastest way through all the poses, within the axes' speeds and accelerations.

At each touchdown the axes have one of a few pairs of speeds. The least time between any two
pairs has a closed form, so a shortest-path search gives the best pair at every touchdown. It is
then repeated among ever nearer pairs.
Moves that repeat, as they do in each layer, are worked out once.

Shapes: p counts the poses, m the moves, d the distinct moves, and s the states.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from winder.arrays import Floats, Ints
from winder.design.machine import Machine
from winder.planning.ramps import AxisLimits, Ramps, Travel
from winder.planning.speeds import Speeds, States
from winder.planning.touchdowns import Poses

_SEARCH_TYPE = "float32"  # precise enough to choose by, and twice as fast
_BATCH_PAIRS = 32_000  # small batches stay in the processor's cache
_REFINING_STEPS = (0.25, 0.1)
# Firmware accelerates along its path only as fast as the weaker axis could alone. So where both
# axes gain speed together, or lose it, it takes about this share longer.
_TOGETHER_LOSS = 0.3

_SERIAL_SHARE = 0.45


class Caution(NamedTuple):
    """The shares of a move's turn for which the carriage stands."""

    wait_share: float  # before it leaves
    early_share: float  # after it has arrived


# The fastest move, then what to try when it snags a bar or goes slack.
CAUTIONS = (
    Caution(wait_share=0, early_share=0),
    Caution(wait_share=0.03, early_share=0.03),
    Caution(wait_share=0, early_share=0.35),
    Caution(wait_share=0.4, early_share=0),
    Caution(wait_share=0, early_share=0.7),
    Caution(wait_share=0.8, early_share=0),
    Caution(wait_share=0, early_share=0.95),
)


@dataclass(frozen=True, eq=False)
class Trajectories:
    """The distinct moves between poses. Distances are from the move's first pose."""

    first_pose: Ints  # (m,) in order; no move leaves a cut
    kind: Ints  # (m,) which distinct move each is
    example: Ints  # (d,) the first pose of one such move
    seconds: Floats  # (d,)
    carriage: Ramps  # d rows
    mandrel: Ramps  # d rows


class _Moves(NamedTuple):
    """What moves have to do. The arrays have one shape."""

    run_mm: Floats
    turn_deg: Floats
    wait_share: Floats
    early_share: Floats
    approach: Floats  # the sign with which the carriage must arrive; zero for either

    def pick(self, *index: Ints | None) -> "_Moves":
        """Every array at this numpy index."""
        return _Moves(*(part[index] for part in self))

    def astype(self, dtype: str) -> "_Moves":
        return _Moves(*(part.astype(dtype) for part in self))


class _Core(NamedTuple):
    """What is left of moves between the steady stretches at their ends. The arrays broadcast."""

    delay_s: Floats  # from the move's start
    seconds: Floats
    total_s: Floats  # of the whole move
    carriage: Travel
    mandrel: Travel


class _Kinds(NamedTuple):
    example: Ints  # (d,) one move of each kind
    kind: Ints  # (m,)


def plan_trajectories(poses: Poses, caution: Ints, machine: Machine) -> Trajectories:
    """`caution` (p,) is an index into CAUTIONS for the move that leaves each pose."""
    first = np.flatnonzero(~poses.is_cut)
    moves = _Moves(
        run_mm=np.diff(poses.carriage_mm)[first],
        turn_deg=np.diff(poses.angle_deg)[first],
        wait_share=np.array([each.wait_share for each in CAUTIONS])[caution[first]],
        early_share=np.array([each.early_share for each in CAUTIONS])[caution[first]],
        approach=poses.approach[first + 1],
    )
    beside_caution = (caution > 0) | np.roll(caution > 0, 1)
    states = States(poses, beside_caution, machine, shortest_segment_s(machine))
    chosen = _fastest(poses, first, moves, states.coarse(), machine)
    for step in _REFINING_STEPS:
        chosen = _fastest(poses, first, moves, states.near(chosen, step), machine)

    place = poses.bar, poses.x, poses.carriage_mm, poses.angle_deg.round(4) % 360
    passing = np.column_stack([*place, poses.leeway.window_deg, *chosen])
    same = _distinct(np.column_stack([*moves, passing[first], passing[first + 1]]))
    pose = first[same.example]
    core = _core(moves.pick(same.example), chosen.pick(pose), chosen.pick(pose + 1), machine)
    return Trajectories(
        first_pose=first,
        kind=same.kind,
        example=pose,
        seconds=core.total_s,
        carriage=Ramps.solve(core.carriage, core.delay_s, core.seconds),
        mandrel=Ramps.solve(core.mandrel, core.delay_s, core.seconds),
    )


def shortest_segment_s(machine: Machine) -> float:
    """Shorter segments than this would take over half of the serial line."""
    line = machine.firmware.traits.line_bytes
    return max(line * 10 / machine.firmware.baud / _SERIAL_SHARE, 0.005)


def _distinct(rows: Floats) -> _Kinds:
    """Sort the rows of (m, k) into kinds that agree to three decimals."""
    kinds: dict[bytes, int] = {}
    whole = np.ascontiguousarray(np.rint(rows * 1000), dtype=np.int64)
    keys = whole.view(f"V{whole.shape[1] * whole.itemsize}").ravel().tolist()
    kind = np.array([kinds.setdefault(key, len(kinds)) for key in keys])
    return _Kinds(example=np.unique(kind, return_index=True)[1], kind=kind)


def _fastest(poses: Poses, first: Ints, moves: _Moves, speeds: Speeds, machine: Machine) -> Speeds:
    """(p,): the best of each pose's (p, s) states, by Viterbi's search through the m moves."""
    offer = _distinct(np.hstack(speeds)).kind
    alike = _distinct(np.column_stack([*moves, offer[first], offer[first + 1]]))
    costs = _costs(moves.pick(alike.example), first[alike.example], speeds, machine)
    states = np.arange(speeds.mandrel_speed.shape[1])
    best, came_from = np.zeros(len(states)), []
    for kind in alike.kind.tolist():
        total = costs[kind] + best
        came_from.append(total.argmin(axis=1))
        best = total[states, came_from[-1]]
    state = [0] * len(poses.bar)  # at a tow's ends, every state is rest
    for pose, choice in zip(first[::-1].tolist(), reversed(came_from), strict=True):
        state[pose] = choice[state[pose + 1]]
    return speeds.pick(np.arange(len(state)), np.array(state))


def _costs(moves: _Moves, first: Ints, speeds: Speeds, machine: Machine) -> list[Floats]:
    """For each move, (s, s) seconds by [state at its end, state at its start]; inf if impossible.

    `moves` and their `first` poses are (d,), and `speeds` is (p, s).
    """
    moves, speeds = moves.astype(_SEARCH_TYPE), speeds.astype(_SEARCH_TYPE)
    size = _BATCH_PAIRS // speeds.mandrel_speed.shape[1] ** 2
    costs: list[Floats] = []
    for start in range(0, len(first), size):
        batch = np.arange(start, min(start + size, len(first)))
        pose = first[batch]
        leaving = speeds.pick(pose, None, slice(None))  # (batch, 1, s)
        arriving = speeds.pick(pose + 1, slice(None), None)  # (batch, s, 1)
        core = _core(moves.pick(batch, None, None), leaving, arriving, machine)
        cost = core.total_s + arriving.penalty_s + _TOGETHER_LOSS * _together_s(core)
        cost[~(core.carriage.can_take(core.seconds) & core.mandrel.can_take(core.seconds))] = np.inf
        costs.extend(cost)
    return costs


def _together_s(core: _Core) -> Floats:
    """Roughly how long both axes gain speed at once, or lose it, at the two ends of each move."""
    along, around, seconds = core.carriage, core.mandrel, np.maximum(core.seconds, 1e-6)
    mean_along, mean_around = np.abs(along.distance) / seconds, around.distance / seconds

    def at_end(carriage_speed: Floats, mandrel_speed: Floats) -> Floats:
        carriage_s = (mean_along - np.abs(carriage_speed)) / along.axis.acceleration
        mandrel_s = (mean_around - mandrel_speed) / around.axis.acceleration
        gaining, losing = np.minimum(carriage_s, mandrel_s), -np.maximum(carriage_s, mandrel_s)
        return np.asarray(np.maximum(gaining, losing).clip(0))

    return at_end(along.start_speed, around.start_speed) + at_end(along.end_speed, around.end_speed)


def _core(moves: _Moves, leaving: Speeds, arriving: Speeds, machine: Machine) -> _Core:
    """The arrays of the first three arguments broadcast together."""

    def steady_s(end: Speeds, share: Floats) -> Floats:
        turn_s = moves.turn_deg / np.maximum(end.mandrel_speed, 1e-9) * (end.mandrel_speed > 0)
        return np.asarray(np.maximum(np.minimum(end.steady_s, 0.4 * turn_s), share * turn_s))

    before_s, after_s = steady_s(leaving, moves.wait_share), steady_s(arriving, moves.early_share)

    def travel(distance: Floats, start: Floats, end: Floats, axis: AxisLimits) -> Travel:
        return Travel(distance - before_s * start - after_s * end, start, end, axis)

    carriage, mandrel = machine.carriage, machine.mandrel
    back, on = (carriage.max_speed * np.minimum(1 + sign * moves.approach, 1) for sign in (-1, 1))
    either_way = AxisLimits(-back, on, carriage.acceleration)
    one_way = AxisLimits(0.0, mandrel.max_speed, mandrel.acceleration)
    along = travel(moves.run_mm, leaving.carriage_speed, arriving.carriage_speed, either_way)
    around = travel(moves.turn_deg, leaving.mandrel_speed, arriving.mandrel_speed, one_way)
    seconds = np.maximum(along.least_seconds(), around.least_seconds())
    return _Core(before_s, seconds, seconds + before_s + after_s, along, around)
