"""Cutting smooth moves into the straight segments that firmware runs without braking.

A junction-deviation planner lets the velocity turn by about sqrt(8 a δ) at each junction. So
each stretch of steady acceleration gets as many segments as its turning needs, and a straight
one gets one.
"""

from dataclasses import dataclass

import numpy as np

from winder import limits
from winder.arrays import Bools, Floats, Ints
from winder.design.machine import Machine
from winder.errors import InputError
from winder.planning.setup import Setup
from winder.planning.span import Spans
from winder.planning.timing import Trajectories, shortest_segment_s
from winder.planning.touchdowns import Poses, on_steps

_JUNCTION_MARGIN = 0.85  # rounding to motor steps adds a little to every turn
_LEAST_STEPS = 8  # a shorter segment has no direction to speak of
_PAYOUT_STEP_DEG = 4.0  # so that the feed can follow the payout closely
_PAYOUT_MARGIN = 0.97


@dataclass(frozen=True, eq=False)
class Motion:
    """Every straight segment with tow attached, in order."""

    carriage_mm: Floats  # at the segment's end
    angle_deg: Floats
    seconds: Floats  # at its feed, without the firmware's ramps
    done_at_pose: Ints  # how many segments have run when each pose is reached


def cut_segments(setup: Setup, poses: Poses, moves: Trajectories) -> Motion:
    row, seconds = _point_times(setup.machine, moves)
    pose = moves.example[row]
    run, turn, speed = _points(setup.machine, poses, moves, row, seconds)
    keep = ~_idle_points(setup.machine, seconds, run, turn)
    row, pose = row[keep], pose[keep]
    seconds, run, turn, speed = (column[keep] for column in (seconds, run, turn, speed))
    durations = _durations(setup, poses, pose, run, turn, speed)

    ends = np.flatnonzero((seconds[1:] > 0) & (durations > 0))
    counts = np.bincount(row[ends], minlength=len(moves.example))
    per_move = counts[moves.kind]
    _check_length(per_move.sum())
    source = ends[np.repeat((np.cumsum(counts) - counts)[moves.kind], per_move) + _ranks(per_move)]
    start = np.repeat(moves.first_pose, per_move)
    arriving = np.zeros(len(poses.bar), dtype=np.int64)
    arriving[moves.first_pose + 1] = per_move
    return Motion(
        poses.carriage_mm[start] + run[source + 1],
        poses.angle_deg[start] + turn[source + 1],
        durations[source],
        np.cumsum(arriving),
    )


def _ranks(counts: Ints) -> Ints:
    """0, 1, ... within each group of these sizes."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


def _check_length(lines: int) -> None:
    if lines > limits.MAX_PROGRAM_LINES:
        problem = f"the program would have over {limits.MAX_PROGRAM_LINES} lines"
        remedy = "Use fewer links or layers, or a larger junction_deviation on the machine."
        raise InputError(problem, remedy, key="links")


def _point_times(machine: Machine, moves: Trajectories) -> tuple[Ints, Floats]:
    """(row, time) of every point of every distinct move, from time zero to its end."""
    shortest, total = shortest_segment_s(machine), moves.seconds[:, None]
    inner = np.sort(np.hstack([moves.carriage.breaks_s, moves.mandrel.breaks_s]), axis=1)
    breaks = np.hstack([np.zeros_like(total), inner, total])
    for index in range(1, breaks.shape[1] - 1):
        here, before = breaks[:, index], breaks[:, index - 1]
        # The last break begins the steady approach to the touchdown, so it outranks the others.
        least_gap = shortest if index < breaks.shape[1] - 2 else 0.0
        cramped = (here - before < least_gap) | (moves.seconds - here < shortest)
        breaks[:, index] = np.where(cramped, before, here)
    row, column = np.nonzero(np.diff(breaks, axis=1) > 0)
    begin, lasts = breaks[row, column], breaks[row, column + 1] - breaks[row, column]

    times = begin[:, None] + lasts[:, None] * np.linspace(0, 1, 4)
    turn, mandrel_speed = moves.mandrel[row].at(times)
    run, carriage_speed = moves.carriage[row].at(times)
    needed = _junctions_needed(machine, carriage_speed, mandrel_speed)
    if machine.tow.max_payout_speed:
        by_angle = (turn[:, -1] - turn[:, 0]) / _PAYOUT_STEP_DEG
        needed = np.maximum(needed, np.maximum(by_angle, lasts / 0.05))
    needed = np.maximum(needed, lasts / machine.firmware.traits.longest_move_s)
    steps = np.maximum(
        np.abs(np.diff(run)).sum(axis=1) * machine.carriage.steps_per_mm,
        (turn[:, -1] - turn[:, 0]) * machine.mandrel.steps_per_degree,
    )
    most = np.minimum(lasts // shortest, steps // _LEAST_STEPS)
    counts = np.maximum(np.minimum(np.ceil(needed), most), 1).astype(np.int64)
    _check_length(counts.sum())

    opens = np.diff(row, prepend=-1) > 0  # a move's first stretch also gives its first point
    stretch = np.repeat(np.arange(len(row)), counts + opens)
    share = (_ranks(counts + opens) + ~opens[stretch]) / counts[stretch]
    return row[stretch], begin[stretch] + lasts[stretch] * share


def _junctions_needed(machine: Machine, carriage_speed: Floats, mandrel_speed: Floats) -> Floats:
    """How many even segments each row of velocities needs, for its sharpest part."""
    units = machine.axes.units_per_degree
    along, around = carriage_speed, mandrel_speed * units
    mean_along, mean_around = (
        (along[:, 1:] + along[:, :-1]) / 2,
        (around[:, 1:] + around[:, :-1]) / 2,
    )
    speed = np.maximum(np.hypot(mean_along, mean_around), 1e-9)
    sideways = np.abs(along[:, 1:] * around[:, :-1] - along[:, :-1] * around[:, 1:]) / speed
    # The firmware's acceleration across the path is what the weaker axis there can give.
    load = np.maximum(
        np.abs(mean_around) / machine.carriage.acceleration,
        np.abs(mean_along) / (machine.mandrel.acceleration * units),
    )
    allowed = np.sqrt(8 * machine.firmware.junction_deviation * speed / np.maximum(load, 1e-12))
    return np.asarray((sideways / allowed).max(axis=1) * sideways.shape[1] / _JUNCTION_MARGIN)


def _points(
    machine: Machine, poses: Poses, moves: Trajectories, row: Ints, seconds: Floats
) -> tuple[Floats, Floats, Floats]:
    """The carriage's run and the mandrel's turn on motor steps, and the speed along the path."""
    run, carriage_speed = (part[:, 0] for part in moves.carriage[row].at(seconds[:, None]))
    turn, mandrel_speed = (part[:, 0] for part in moves.mandrel[row].at(seconds[:, None]))
    stepped = on_steps(turn, machine.mandrel.steps_per_degree)
    # Slide along the path to the mandrel's step, rather than off it.
    later_s = np.clip((stepped - turn) / np.maximum(mandrel_speed, 1e-9), -0.002, 0.002)
    run = on_steps(run + carriage_speed * later_s, machine.carriage.steps_per_mm)
    last = np.flatnonzero(np.roll(seconds, -1) == 0)
    run[last] = np.diff(poses.carriage_mm)[moves.example]
    stepped[last] = np.diff(poses.angle_deg)[moves.example]
    speed = np.hypot(carriage_speed, mandrel_speed * machine.axes.units_per_degree)
    return run.round(6), stepped.round(6), speed


def _idle_points(machine: Machine, seconds: Floats, run: Floats, turn: Floats) -> Bools:
    """Points inside a move that add nothing: too near for the firmware, or on a level line."""
    along, around = np.abs(np.diff(run, prepend=0)), np.diff(turn, prepend=0)
    idle = np.zeros(len(seconds), dtype=bool)
    firmware = machine.firmware.traits
    if firmware.least_steps > 1:
        steps = np.maximum(
            along * machine.carriage.steps_per_mm, around * machine.mandrel.steps_per_degree
        )
        short = steps.round() < firmware.least_steps
        idle |= short | (np.roll(short, -1) & (np.roll(seconds, -2) == 0))
    if firmware.has_hold and not machine.tow.max_payout_speed:
        idle |= (along == 0) & (np.roll(along, -1) == 0)
    return np.asarray(idle & (seconds > 0) & (np.roll(seconds, -1) > 0))


def _durations(
    setup: Setup, poses: Poses, pose: Ints, run: Floats, turn: Floats, speed: Floats
) -> Floats:
    """The time asked for between each point and the next. The firmware adds the ramps."""
    machine = setup.machine
    along, around = np.abs(np.diff(run)), np.abs(np.diff(turn))
    seconds = np.maximum(along / machine.carriage.max_speed, around / machine.mandrel.max_speed)
    length = np.hypot(along, around * machine.axes.units_per_degree)
    fastest = np.maximum(speed[1:], speed[:-1])
    # On one axis alone, the firmware finds the best speeds by itself.
    curved = (along > 0) & (around > 0) & (fastest > 1e-3)
    seconds[curved] = np.maximum(seconds[curved], length[curved] / fastest[curved])
    if machine.tow.max_payout_speed:
        # The payout varies along a segment, and its one feed must suit the peak.
        shares = np.linspace(0, 1, 9)
        start = pose[:-1, None]
        carriage = poses.carriage_mm[start] + run[:-1, None] + np.diff(run)[:, None] * shares
        angle = poses.angle_deg[start] + turn[:-1, None] + np.diff(turn)[:, None] * shares
        corner = poses.bar[start], poses.x[start]
        peak_mm = np.zeros_like(seconds)
        for heap_mm in {0.0, poses.highest_heap_mm}:
            spans = Spans.to_eye(setup.rings, corner, (carriage, angle), setup.eye, heap_mm)
            peak_mm = np.maximum(
                peak_mm, np.diff(spans.paid_out_mm()).max(axis=1) * (len(shares) - 1)
            )
        seconds = np.maximum(seconds, peak_mm / (_PAYOUT_MARGIN * machine.tow.max_payout_speed))
    return np.asarray(seconds)
