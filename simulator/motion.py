"""How long a firmware takes over each move of a program, for whole programs at once.

This is the closed form of what `simulator.board.planner` does move by move. Both follow the
look-ahead planner of GRBL, which grblHAL, FluidNC and Marlin inherited: a trapezoid of speed per
move, and a speed limit at each junction from the junction deviation. What differs between
firmwares is in their `Timing`.
"""

import numpy as np
from numpy.typing import ArrayLike

from simulator.firmwares.registry import timing_of
from simulator.rig import Rig
from simulator.timing import Flags, Floats, limit_along


def move_seconds(positions: ArrayLike, feeds: ArrayLike, stops: ArrayLike, rig: Rig) -> Floats:
    """The seconds that each of n moves takes on the rig's firmware.

    `positions` is (n + 1, 2 or 3) in G-code units, as [carriage, mandrel(, radial)], with the
    start in row 0. `feeds` holds the n F words as written: inverse time (G93) where the
    firmware has it, and NaN for a rapid. `stops` is true where the machine rests after that move.
    A move too short for the firmware to make takes no time.
    """
    timing = timing_of(rig.dialect)
    points = np.asarray(positions, dtype=float)
    feed = np.asarray(feeds, dtype=float)
    seconds = np.zeros(len(feed))
    drives = rig.drives[: points.shape[1]]
    per_unit = np.array([[drive.steps_per_unit] for drive in drives])
    steps = timing.aimed_steps(np.ascontiguousarray(points.T[: len(drives)]), per_unit)
    made = np.flatnonzero(timing.moves_made(steps))
    if not len(made):
        return seconds
    delta = np.diff(steps[:, np.append(0, made + 1)]) / per_unit
    stops_before = np.append(0, np.cumsum(np.asarray(stops, dtype=bool)))[made]
    from_rest = np.append(True, np.diff(stops_before) > 0)

    length = timing.path_lengths(delta, rig)
    direction = delta / length
    accelerations = [drive.acceleration for drive in drives]
    acceleration = limit_along(direction, accelerations)
    asked = timing.asked_speeds(feed[made], length, from_rest, rig)
    nominal = np.fmin(asked, limit_along(direction, [drive.max_speed for drive in drives]))

    limit = np.zeros(len(made) + 1)  # of the squared speed, at the start of each move and the end
    limit[1:-1] = np.minimum(
        timing.junction_limits(direction, length, acceleration, rig),
        np.minimum(nominal[1:], nominal[:-1]) ** 2,
    )
    limit[:-1][from_rest] = 0.0
    squared = _look_ahead(limit, 2.0 * acceleration * length, rig.planner_blocks)
    taken = _trapezoid_seconds(squared, nominal, acceleration, length)
    seconds[made] = _wait_for_lines(taken, from_rest, timing.line_bytes, rig)
    return seconds


def _look_ahead(limit: Floats, gain: Floats, blocks: int) -> Floats:
    """Squared speeds at the junctions, where move i can change the squared speed by gain[i]."""
    total = np.append(0.0, np.cumsum(gain))
    # A board must always be able to stop within the moves that it holds.
    horizon = np.minimum(np.arange(len(total)) + blocks - 1, len(gain))
    braking = np.minimum(np.minimum.accumulate((limit + total)[::-1])[::-1], total[horizon]) - total
    return np.asarray(np.maximum(np.minimum.accumulate(braking - total) + total, 0.0))


def _trapezoid_seconds(
    squared: Floats, nominal: Floats, acceleration: Floats, length: Floats
) -> Floats:
    mean_squared = 0.5 * (squared[:-1] + squared[1:])
    peak = np.minimum(nominal, np.sqrt(mean_squared + acceleration * length))
    speed = np.sqrt(squared)
    cruise = length - (peak**2 - mean_squared) / acceleration
    return np.asarray((2.0 * peak - speed[:-1] - speed[1:]) / acceleration + cruise / peak)


def _wait_for_lines(seconds: Floats, from_rest: Flags, line_bytes: int, rig: Rig) -> Floats:
    """Add the time spent waiting where the serial line brings moves slower than they run."""
    if not line_bytes:
        return seconds
    line_s = line_bytes * 10.0 / rig.baud
    lag = np.cumsum(line_s - seconds)
    if (lag - np.minimum.accumulate(np.minimum(lag, 0.0))).max() <= line_s:
        return seconds
    # While moves are slow the planner fills, and that store is spent before the board waits.
    full_s = (rig.planner_blocks - 1) * line_s
    store_s = 0.0
    waited = seconds.tolist()
    for index, restart in enumerate(from_rest.tolist()):
        store_s = min((0.0 if restart else store_s) + waited[index] - line_s, full_s)
        if store_s < 0.0:
            waited[index] -= store_s
            store_s = 0.0
    return np.array(waited)
