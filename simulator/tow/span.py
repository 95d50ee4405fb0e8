"""The free span: the straight run of tow from its last contact to the eye.

Seen along the axis, a heading is the angle of a direction from +y towards +z. The eye goes round
clockwise, so headings fall as the mandrel turns. A ring's radius is signed: positive where the
bar is on the tow's right, as it is in forward winding.
"""

from typing import NamedTuple

import numpy as np

from simulator.tow.arrays import Floats, Points
from simulator.tow.bars import Surfaces

_TINY = 1e-9
_STATION_TOLERANCE_MM = 0.02
_MOST_ITERATIONS = 12
_EVERY_BAR = slice(None)


class Span(NamedTuple):
    heading: Floats  # radians; continuous over any number of turns
    length: Floats  # seen along the axis


class Eye(NamedTuple):
    play_mm: float = 0.0
    angle_error: float = 0.0  # radians by which the mandrel is ahead of each pose


class Exit(NamedTuple):
    """Where the tow leaves the eye, as the pose of an eye with no play."""

    x: Floats
    turn: Floats
    radius: Floats
    aside: Floats  # from the eye's centre to the span's start, across the machine


class Crossings(NamedTuple):
    """Where a span passes each bar: a row per pose, a column per bar."""

    station: Floats
    along: Floats  # from the span's start
    left: Floats  # how far the bar's centre is to the span's left
    radius: Floats


def free_span(centre: Points | complex, radius: Floats | float, turn: Floats, eye: Floats) -> Span:
    """The span from a ring to the eye, which is `eye` mm from the axis at mandrel angle `turn`."""
    # In the machine's frame the eye stands still, so this angle never wraps.
    to_eye = eye - centre * np.exp(1j * turn)
    length = np.sqrt(np.maximum(to_eye.real**2 + to_eye.imag**2 - radius * radius, _TINY))
    return Span(np.arctan2(to_eye.imag, to_eye.real) - np.arctan2(radius, length) - turn, length)


def through_eye(
    x: Floats | float, centre: Points | complex, radius: Floats | float, poses: Floats, eye: Eye
) -> Exit:
    """The tow from a ring bears on the side of the eye that it is pulled to.

    `poses` has rows of carriage, turn and radius. The eye is a ring that faces the axis.
    """
    carriage, turn, distance = poses[0], poses[1] + eye.angle_error, poses[2]
    if not eye.play_mm:
        return Exit(carriage, turn, distance, 0.0 * turn)
    to_eye = distance - centre * np.exp(1j * turn)
    across, up = to_eye.real, to_eye.imag
    square = np.maximum(across * across + up * up, radius * radius + _TINY)
    length = np.sqrt(square - radius * radius)
    aside, along = (across * radius - up * length) * (length / square), x - carriage
    share = eye.play_mm / np.maximum(np.hypot(along, aside), eye.play_mm)
    moved = aside * share
    return Exit(
        carriage + along * share,
        turn - np.arctan2(moved, distance),
        np.hypot(moved, distance),
        aside,
    )


def tangent_heading(
    centre: Points | complex,
    radius: Floats | float,
    to: Points | complex,
    to_radius: Floats | float,
) -> Floats:
    """The heading of the tow from one ring to the next, within half a turn of zero or so."""
    between, rise = to - centre, to_radius - radius
    run = np.sqrt(np.maximum(np.abs(between) ** 2 - rise * rise, 0.0))
    return np.asarray(np.arctan2(between.imag, between.real) + np.arctan2(rise, run))


def crossings(
    surfaces: Surfaces, x: float, centre: complex, radius: float, span: Span, carriage: Floats
) -> Crossings:
    """Pass every bar with the span from the ring at station x.

    On a taper the bar's place depends on the station at which the span passes it, and that
    station on the bar's place. The secant method settles both, at once for a straight bar.
    """
    into_span = np.exp(-1j * span.heading)[:, None]
    length, travel = span.length[:, None], (carriage - x)[:, None]
    tolerance = _STATION_TOLERANCE_MM / np.maximum(np.abs(travel), _TINY)
    into_shares = into_span / length
    miss = ((surfaces.centre(surfaces.key(_EVERY_BAR, x)) - centre) * into_shares).real
    step = share = np.minimum(np.maximum(miss, 0.0), 1.0)
    for _ in range(_MOST_ITERATIONS):
        key = surfaces.key(_EVERY_BAR, x + travel * share)
        local = (surfaces.centre(key) - centre) * into_shares
        new_miss = local.real - share
        slope = np.maximum((miss - new_miss) * step / (step * step + _TINY**2), 0.2)
        step = np.minimum(np.maximum(share + new_miss / slope, 0.0), 1.0) - share
        share, miss = share + step, new_miss
        if (np.abs(step) < tolerance).all():
            break
    local *= length
    return Crossings(x + travel * share, local.real, local.imag - radius, surfaces.radius(key))
