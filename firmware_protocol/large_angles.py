"""Winding thousands of turns on boards that keep positions as 32-bit floats.

No command brings a board's count back to zero with the tow attached: G92 and G10 only shift an
offset. The error of a large angle does no harm, but it differs from move to move, so that every
junction is a corner for which the board slows. Moves that end on angles which a float holds
exactly stay smooth.
"""

import math

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

MAX_TURNS = 5_800  # for one job: up to here a board holds an angle to 1/8 of a degree
MAX_COUNTED_TURNS = 2 * MAX_TURNS  # since homing, so that an air run may come first
FULL_SPEED_TURNS = 4_600  # beyond this the grid no longer fits between the ends of moves
MAX_STEPS = 2**31 - 1

_FLOAT_BITS = 24
_FLOATS_PER_GRID = 4  # so that a number is short enough to be read exactly
_COARSEST_GRID_DEG = 0.5  # a coarser one would not fit between the ends of moves
_HARMLESS_DEG = 0.02  # floats that are closer than this cost under 3% of the time


def float_spacing(value: float) -> float:
    """From one 32-bit float to the next, near `value`."""
    return math.ldexp(1.0, math.frexp(value)[1] - _FLOAT_BITS) if value else 0.0


def most_turns(steps_per_degree: float) -> int:
    """The longest job that a board with this mandrel can count."""
    return min(MAX_TURNS, int(MAX_STEPS / (360.0 * steps_per_degree)))


def is_coarse(units: float, units_per_degree: float) -> bool:
    """Whether `onto_float_grid` has anything to do for a mandrel that counts this far."""
    return float_spacing(units) > _HARMLESS_DEG * units_per_degree


def onto_float_grid(
    positions: Floats,
    fixed: NDArray[np.bool_],
    units_per_degree: float,
    steps_per_unit: float,
    counted: float = 0.0,
) -> tuple[Floats, Floats]:
    """Slide the ends of moves along their path, to angles that the board holds exactly.

    `positions` is (n + 1, axes) in G-code units, with the mandrel in column 1, and the board
    counts `counted` more than that. Rows where `fixed` is true stay. Returns the new positions,
    and the (n,) factors by which the moves have grown.
    """
    angle = positions[:, 1]
    spacing = _spacing(angle + counted)
    grid = _FLOATS_PER_GRID * spacing
    # The board works out its steps as a float too.
    step_spacing = _spacing((angle + counted) * steps_per_unit)
    uneven = (step_spacing > 1) & (grid * steps_per_unit % step_spacing != 0)
    grid[uneven & (2 * grid <= _COARSEST_GRID_DEG * units_per_degree)] *= 2
    turned = np.diff(angle)
    before, after = np.append(0.0, turned), np.append(turned, 0.0)
    free = ~fixed & (spacing > _HARMLESS_DEG * units_per_degree)
    rows = np.flatnonzero(free & (np.minimum(before, after) > 1.1 * grid))
    moved = positions.copy()
    goal = np.rint(angle[rows] / grid[rows]) * grid[rows]
    slide, before, after = (goal - angle[rows])[:, None], before[rows, None], after[rows, None]
    # Along the parabola through the row and its neighbours, as chords would leave kinks.
    slope_in = (positions[rows] - positions[rows - 1]) / before
    slope_out = (positions[rows + 1] - positions[rows]) / after
    bend = (slope_out - slope_in) / (before + after)
    moved[rows] += slide * (slope_in + bend * (before + slide))
    moved[rows, 1] = goal
    growth = np.divide(np.diff(moved[:, 1]), turned, out=np.ones_like(turned), where=turned > 0)
    return moved, growth


def _spacing(values: Floats) -> Floats:
    return np.asarray(np.ldexp(1.0, np.frexp(values)[1] - _FLOAT_BITS))
