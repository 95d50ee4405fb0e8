"""A planned wind, as the task that the mandrel's designer is set."""

from collections.abc import Sequence

import numpy as np

from simulator.frame.parts import Passes
from winder.arrays import Floats, Ints
from winder.geometry.cage import Cage
from winder.mandrel.parts import Bar
from winder.mandrel.paths import Runs, Wraps, bar_lines, runs_between
from winder.mandrel.site import Site, Task
from winder.planning.wind import Wind

_STEP_DEG = 3.0
_SAME_PATH_MM = 4.0  # passes whose carriages are this close sweep the same space
_RATE_DEG = 0.5  # to each side of a touchdown, over which the carriage's speed is taken


def mandrel_task(wind: Wind, bars: Sequence[Bar]) -> Task:
    setup, poses, lines = wind.setup, wind.poses, bar_lines(bars)
    cage, rings = setup.mandrel.cage, setup.rings
    wraps = Wraps(
        x=poses.x,
        centre=np.column_stack(rings.centre(poses.bar, poses.x)),
        radius=rings.radius(poses.bar, poses.x),
        slope=np.zeros((len(poses.x), 2)),
    )
    wound = np.flatnonzero(~poses.is_cut[:-1])  # the poses from which a span leaves
    laid = wound[~poses.is_cut[wound + 1]]
    ends = np.column_stack([poses.bar, poses.x, np.roll(poses.bar, -1), np.roll(poses.x, -1)])
    laid = laid[_distinct(ends[laid])]
    carriage = np.round(poses.carriage_mm / _SAME_PATH_MM)
    wound = wound[_distinct(np.column_stack([ends, carriage, np.roll(carriage, -1)])[wound])]
    site = Site(
        lines=lines,
        legs=runs_between(wraps[laid], wraps[laid + 1]),
        spans=_spans(wind, wraps, wound),
        sweep_radius_mm=setup.mandrel.sweep_radius_mm,
        winding=cage.design.winding,
    )
    corner = np.array([step.contact.is_corner for step in poses.steps]) & ~poses.is_cut
    angle, corrections = poses.angle_deg[corner], setup.machine.corrections
    before, after = (_carriage_at(wind, angle + side * _RATE_DEG) for side in (-1, 1))
    passes = Passes(
        rod=poses.bar[corner],
        x=poses.x[corner],
        radius=wraps.radius[corner],
        is_anchor=poses.is_anchor[corner],
        mandrel_deg=angle + corrections.mandrel_zero,
        carriage_mm=poses.carriage_mm[corner] + corrections.carriage_zero,
        eye_radius_mm=np.full(len(angle), setup.eye.radius_mm),
        carriage_mm_per_deg=(after - before) / (2 * _RATE_DEG),
        is_layer=np.array([step.kind == "layer" for step in poses.steps])[corner],
    )
    link_x = {each.x for link in cage.links if link.closed for each in link.contacts}
    return Task(
        site=site,
        machine=setup.machine,
        stops=wind.ties,
        pulls=wind.pulls,
        passes=passes,
        room_mm=wind.room_mm[:, corner],
        inherited=wind.inherited[corner],
        link_x=np.array(sorted(link_x)),
        is_truss=_is_truss(cage),
    )


def _distinct(rows: Floats) -> Ints:
    return np.sort(np.unique(rows, axis=0, return_index=True)[1])


def _carriage_at(wind: Wind, angle_deg: Floats) -> Floats:
    """As commanded, like the angle."""
    poses, motion = wind.poses, wind.motion
    starts = motion.done_at_pose[poses.is_anchor]
    angles = np.insert(motion.angle_deg, starts, poses.angle_deg[poses.is_anchor])
    stations = np.insert(motion.carriage_mm, starts, poses.carriage_mm[poses.is_anchor])
    return np.interp(angle_deg, angles, stations)


def _spans(wind: Wind, wraps: Wraps, rows: Ints) -> Runs:
    """The free span from each of these poses' corners, at small steps up to the next pose."""
    angles, corrections = wind.poses.angle_deg, wind.setup.machine.corrections
    turn = angles[rows + 1] - angles[rows]
    counts = np.ceil(turn / _STEP_DEG).astype(np.int64).clip(1)
    row = np.repeat(np.arange(len(rows)), counts)
    step = np.arange(len(row)) - (np.cumsum(counts) - counts)[row] + 1
    angle = angles[rows][row] + turn[row] * step / counts[row]
    bearing = np.radians(angle + corrections.mandrel_zero)
    eyes = wind.setup.eye.radius_mm * np.column_stack([np.cos(bearing), -np.sin(bearing)])
    carriage = _carriage_at(wind, angle) + corrections.carriage_zero
    return runs_between(wraps[rows[row]], Wraps(carriage, eyes, np.zeros(len(row)), 0 * eyes))


def _is_truss(cage: Cage) -> bool:
    """Whether every wrapped bar stays, and both halves of the beam have inclined links."""
    if any(cage.bars[each.bar].removed for link in cage.links for each in link.contacts):
        return False
    middle = cage.design.beam.length / 2
    stations = [[each.x for each in link.contacts] for link in cage.links]
    inclined = [x for x in stations if max(x) - min(x) > 2 * cage.design.winding.tow.width]
    return any(min(x) < middle for x in inclined) and any(max(x) > middle for x in inclined)
