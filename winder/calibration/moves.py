"""The test piece's own motion.

The planner holds the carriage steady at a touchdown, which hides the very errors that are to be
found. Here the carriage comes to each from a chosen side, to show its backlash, and passes through
some at speed, to show the mandrel's zero.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from winder.arrays import Floats
from winder.job.records import Job, Touchdown
from winder.planning.program import move_lines
from winder.proof.landings import Landings

_PASSING_MM_PER_DEG = 1.5
_STEADY_DEG = 10.0  # either side of a touchdown: more than any error that can be fitted
_RUN_UP_DEG, _RUN_UP_MM = 22.0, 10.0  # in which the backlash is taken up
_EASING = [(share, share * share * (3 - 2 * share)) for share in np.arange(1, 8) / 8]
_OWN_SHARE = 0.6  # of a landing follows the eye; the rest follows the corner before
_GENTLE = 0.25  # of the top speeds, so that no step is lost

Pose = tuple[float, float]  # carriage mm, mandrel degrees


def probing(job: Job, marked: Sequence[int]) -> Job:
    """The job's touchdowns, reached in ways that each error shows in differently.

    `marked` are the places in its route of the corners that will be read.
    """
    anchor, *route = job.manifest.route
    poses, reached = [(anchor.carriage, anchor.angle)], []
    for touchdown, approach in zip(route, _approaches(job, marked)[1:], strict=True):
        run_up, *through = _through(touchdown, *approach)
        poses += [*_eased(poses[-1], run_up), *through]
        reached.append(len(poses) - 2)
    poses += _eased(poses[-1], (route[-1].x, route[-1].angle + 45.0))

    lines = job.program.splitlines()
    first = next(n for n in range(anchor.line, len(lines)) if lines[n].startswith("G1 "))
    lines[first : _end_of_moves(lines)] = _moves(job, poses)
    numbered = [
        touchdown.model_copy(update={"line": first + row})
        for touchdown, row in zip(route, reached, strict=True)
    ]
    return _timed(job, lines, [anchor, *numbered])


def returning(job: Job) -> Job:
    """The job, ending at the very pose at which its tow is anchored."""
    anchor, lines = job.manifest.route[0], job.program.splitlines()
    end = Landings(job).timeline.poses[-1]
    turns = round((end[1] - anchor.angle) / 360)
    poses = [(end[0], end[1]), (anchor.carriage, anchor.angle + 360 * turns)]
    if math.dist(*poses) > 0.01:
        last = _end_of_moves(lines)
        lines[last:last] = _moves(job, poses)
    return _timed(job, lines, list(job.manifest.route))


def _approaches(job: Job, marked: Sequence[int]) -> list[tuple[float, float]]:
    """For each corner, the carriage's direction and speed that make the fit least uncertain.

    A rough linear model will do for choosing: the fit itself uses the tow model.
    """
    route, side = job.manifest.route, 2 * abs(job.manifest.bars[0].centreline[0][1])
    pitch = np.diff([corner.x for corner in route], prepend=route[0].x) / side
    back = np.subtract.outer(marked, np.arange(len(route)))
    carried = np.where(back >= 0, _OWN_SHARE * (1 - _OWN_SHARE) ** np.abs(back), 0.0)
    fixed = [np.ones(len(route)), pitch, pitch / np.hypot(pitch, 0.5)]

    def uncertainty(ways: list[tuple[float, float]]) -> float:
        sign, speed = np.array(ways).T
        slopes = carried @ np.column_stack([sign * speed, sign / 2, *fixed])
        return round(float(np.trace(np.linalg.inv(slopes.T @ slopes + 1e-3 * np.eye(5)))), 6)

    choices = list(product((1.0, -1.0), (0.0, _PASSING_MM_PER_DEG)))
    ways = [choices[n % len(choices)] for n in range(len(route))]
    for _, n in product(range(3), range(1, len(route))):
        ways = min(([*ways[:n], way, *ways[n + 1 :]] for way in choices), key=uncertainty)
    return ways


def _through(touchdown: Touchdown, sign: float, mm_per_deg: float) -> list[Pose]:
    steady_mm = sign * mm_per_deg * _STEADY_DEG
    x, angle = touchdown.carriage, touchdown.angle
    return [
        (x - steady_mm - sign * _RUN_UP_MM, angle - _RUN_UP_DEG),
        *((x + step * steady_mm, angle + step * _STEADY_DEG) for step in (-1, 0, 1)),
    ]


def _eased(start: Pose, end: Pose) -> list[Pose]:
    along, round_ = end[0] - start[0], end[1] - start[1]
    return [*((start[0] + along * gone, start[1] + round_ * at) for at, gone in _EASING), end]


def _end_of_moves(lines: list[str]) -> int:
    return 1 + max(n for n, line in enumerate(lines) if line.startswith("G1 "))


def _moves(job: Job, poses: list[Pose]) -> list[str]:
    machine = job.manifest.machine
    steps: Floats = np.abs([np.subtract(*pair) for pair in pairwise(poses)])
    seconds = (steps / [machine.carriage.max_speed, machine.mandrel.max_speed]).max(
        axis=1
    ) / _GENTLE
    if machine.tow.max_payout_speed:
        most_tow_mm = steps[:, 0] + np.radians(steps[:, 1]) * job.manifest.axis.sweep_radius
        seconds = np.maximum(seconds, most_tow_mm / machine.tow.max_payout_speed)
    positions = np.array(poses) * [1.0, machine.axes.units_per_degree]
    return move_lines(machine, positions, seconds)


def _timed(job: Job, lines: list[str], route: list[Touchdown]) -> Job:
    job = replace(job, program="\n".join([*lines, ""]))
    timeline = Landings(job).timeline
    seconds = timeline.seconds[timeline.line.searchsorted([each.line for each in route])].tolist()
    timed = [
        each.model_copy(update={"seconds": round(at, 2)})
        for each, at in zip(route, seconds, strict=True)
    ]
    total = {"winding_time_s": round(float(timeline.seconds[-1]), 2)}
    records = {
        "route": tuple(timed),
        "quantities": job.manifest.quantities.model_copy(update=total),
    }
    return replace(job, manifest=job.manifest.model_copy(update=records))
