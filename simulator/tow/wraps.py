"""Each contact's wrap, pose by pose: what the tow's pull along the bar depends on.

A tow at angle a to a bar's normal plane has the *lean* asinh(tan a), and by the capstan law
friction can change that by mu for each radian of wrap. Seen along the axis the geometry hardly
depends on a few mm of sliding, so it is worked out once, on the tow as it stuck.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simulator.tow.arrays import Floats, Ints, Points
from simulator.tow.bars import Surfaces
from simulator.tow.corners import Corners
from simulator.tow.path import Steps
from simulator.tow.span import Eye, free_span, through_eye
from simulator.tow.trace import Trace

_BLOCK = 20_000  # poses worked on at a time, to bound the memory
_SHORTEST_MM = 1e-3
_GAINS = (-1.0, 3.0)  # beyond these the span all but runs along the bar, and no slope holds far


@dataclass(frozen=True, eq=False)
class Wraps:
    """A row for each pose of each contact, from after its touchdown to the next one's."""

    contact: Ints
    carriage: Floats
    eye_x: Floats  # where the tow leaves the eye
    aside: Floats  # from the eye's centre to the span's start, across the machine
    length: Floats  # of the span, seen along the axis
    wrap: Floats  # radians about the bar
    pull: Floats  # the lean out less the lean in: positive towards +x
    taper: Floats  # the part of `pull` that is due to the bar's slope
    give: Floats  # mm of sliding that take one unit off `pull`
    last: Ints  # for each contact, its last row


@dataclass(frozen=True, eq=False)
class Landings:
    """For each contact, the leg that arrives at it, and the mm that it lands further along ..."""

    run: Floats  # the leg's length, seen along the axis
    per_start: Floats  # ... for each mm that the leg's start is further along
    per_eye: Floats  # ... and for each mm that the eye is


def measure_wraps(
    contacts: Corners, traces: Sequence[Trace], surfaces: Surfaces, steps: Steps, eye: Eye
) -> tuple[Wraps, Landings]:
    """`contacts` must be every contact of `traces`, grazes included."""
    arrive, leave = contacts.tangent_points()
    leg = arrive - np.roll(leave, 1, axis=0)
    run = np.maximum(np.hypot(leg[:, 1], leg[:, 2]), _SHORTEST_MM)
    along = surfaces.direction(contacts.bar, contacts.x)
    slope: Points = np.asarray(along[:, 1] + 1j * along[:, 2], complex) / along[:, 0]
    ends = np.where(contacts.is_last, 0.0, np.roll(contacts.moment, -1))
    ends[contacts.is_last] = [trace.end for trace in traces]
    contact, moment = _poses_held(contacts, ends, traces, steps)
    columns = np.empty((8, len(contact)))
    for start in range(0, len(contact), _BLOCK):
        rows = slice(start, start + _BLOCK)
        own = contact[rows]
        columns[:, rows] = _columns(
            contacts, own, steps.at(moment[rows]), leg[own, 0], run[own], slope[own], eye
        )
    last = contact.searchsorted(np.arange(len(contacts)), side="right") - 1
    carriage, eye_x, aside, length, wrap, pull, taper, give = columns
    wraps = Wraps(contact, carriage, eye_x, aside, length, wrap, pull, taper, give, last)
    share = np.minimum(run / np.roll(length[last], 1), 1.0)
    start_gain, eye_gain = _taper_gains(contacts, leg, slope, steps, eye)
    return wraps, Landings(run, (1 - share) * start_gain, share * eye_gain)


def _poses_held(
    contacts: Corners, ends: Floats, traces: Sequence[Trace], steps: Steps
) -> tuple[Ints, Floats]:
    """Each row's contact and moment. A pose at which the span starts elsewhere has no row."""
    first = steps.moment.searchsorted(contacts.moment, side="right")
    counts = np.maximum(steps.moment.searchsorted(ends) - first, 0) + 1
    counts[contacts.is_anchor] = 1
    contact = np.repeat(np.arange(len(contacts)), counts)
    last = np.cumsum(counts) - 1
    column = np.arange(len(contact)) + (first + counts - 1 - last)[contact]
    moment = steps.moment[np.minimum(column, len(steps.moment) - 1)]
    moment[last] = ends
    since, held = np.array([(at, c.moment) for trace in traces for at, c in trace.holds]).T
    keep = held[since.searchsorted(moment, side="right") - 1] == contacts.moment[contact]
    keep[last] = True
    return contact[keep], moment[keep]


def _columns(
    contacts: Corners, own: Ints, poses: Floats, rise: Floats, run: Floats, slope: Points, eye: Eye
) -> tuple[Floats, ...]:
    x, centre, radius = contacts.x[own], contacts.centre[own], contacts.radius[own]
    exit_ = through_eye(x, centre, radius, poses, eye)
    span = free_span(centre, radius, exit_.turn, exit_.radius)
    length = np.maximum(span.length, _SHORTEST_MM)
    arrival, out = contacts.heading[own], exit_.x - x
    flat = np.arcsinh(out / length) - np.arcsinh(rise / run)
    turned, pull = arrival - span.heading, flat
    if slope.any():
        lean_in, heading_in = _about_bar(rise / run, arrival, slope)
        lean_out, heading_out = _about_bar(out / length, span.heading, slope)
        turned, pull = heading_in - heading_out, lean_out - lean_in
    wrap = np.maximum(turned * np.sign(radius), 0.0)
    give = 1 / (1 / np.hypot(out, length) + 1 / np.hypot(rise, run))
    return poses[0], exit_.x, exit_.aside, length, wrap, pull, pull - flat, give


def _about_bar(pitch: Floats, heading: Floats, slope: Points) -> tuple[Floats, Floats]:
    """The lean and the heading, as a sloping bar sees them, of tow that gains `pitch` in x."""
    size = np.abs(slope)
    cosine = 1 / np.sqrt(1 + size * size)
    off = heading - np.angle(slope)
    uphill, sideways = np.cos(off), np.sin(off)
    along, across = cosine * (pitch + size * uphill), cosine * (uphill - size * pitch)
    change = np.arctan2(sideways * (uphill - across), across * uphill + sideways * sideways)
    return np.arcsinh(along / np.maximum(np.hypot(across, sideways), 1e-9)), heading + change


def _taper_gains(
    contacts: Corners, leg: Floats, slope: Points, steps: Steps, eye: Eye
) -> tuple[Floats, Floats]:
    """How a taper scales a landing's response to the leg's start, and to the eye. 1 without one.

    A landing is where the bar pierces the surface that the span sweeps, so only what moves along
    that surface's normal counts.
    """
    after = np.clip(steps.moment.searchsorted(contacts.moment), 1, len(steps.moment) - 1)
    _, _, turn, radius = steps.table[:, after]
    _, travel, turning, growth = steps.table[:, after] - steps.table[:, after - 1]
    sweep = (growth - 1j * radius * turning) * np.exp(-1j * (turn + eye.angle_error))
    normal = np.cross(np.column_stack([travel, sweep.real, sweep.imag]), leg)
    across = normal[:, 1] - 1j * normal[:, 2]
    own, start = (normal[:, 0] + (each * across).real for each in (slope, np.roll(slope, 1)))
    plain = np.abs(own) < 1e-9
    own[plain] = 1.0
    start_gain, eye_gain = (
        np.where(plain, 1.0, np.clip(part / own, *_GAINS)) for part in (start, normal[:, 0])
    )
    return start_gain, eye_gain
