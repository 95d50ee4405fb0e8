"""The tow model's winding as the frame needs it: its touchdowns, and where the eye has been."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simulator.frame.parts import Frame, Passes
from simulator.tow.arrays import Floats, Ints, Points
from simulator.tow.results import LaidCorner, Timeline

_RATE_WINDOW_DEG = 0.25
_STEP_DEG = 3.0
_STEP_MM = 5.0
_MOST_POSES = 600_000


@dataclass(frozen=True, eq=False)
class Poses:
    """Close and distinct poses of the eye, in order of time. A point (y, z) is y + iz."""

    seconds: Floats
    carriage_mm: Floats
    eye: Points
    corner: Ints  # that the free span runs from; -1 with no tow on


def passes_of(frame: Frame, corners: Sequence[LaidCorner], timeline: Timeline) -> Passes:
    numbers = {rod.id: number for number, rod in enumerate(frame.rods)}
    seconds = np.array([corner.seconds for corner in corners])
    turned = np.r_[0.0, np.cumsum(np.abs(np.diff(timeline.mandrel_deg)))]
    at = np.interp(seconds, timeline.seconds, turned)
    before, after = (
        np.interp(at + way * _RATE_WINDOW_DEG, turned, timeline.carriage_mm) for way in (-1, 1)
    )
    return Passes(
        rod=np.array([numbers[corner.bar] for corner in corners], dtype=np.int64),
        x=np.array([corner.x for corner in corners]),
        radius=np.array([corner.radius for corner in corners]),
        is_anchor=np.diff([corner.tow for corner in corners], prepend=-1) > 0,
        mandrel_deg=np.interp(seconds, timeline.seconds, timeline.mandrel_deg),
        carriage_mm=np.interp(seconds, timeline.seconds, timeline.carriage_mm),
        eye_radius_mm=np.interp(seconds, timeline.seconds, timeline.eye_radius_mm),
        carriage_mm_per_deg=(after - before) / (2 * _RATE_WINDOW_DEG),
        is_layer=np.array([corner.kind == "layer" for corner in corners], dtype=np.bool_),
    )


def poses_of(corners: Sequence[LaidCorner], timeline: Timeline, cuts: Sequence[float]) -> Poses:
    """`cuts` has the time at which each tow ends."""
    columns = timeline.carriage_mm, timeline.mandrel_deg, timeline.eye_radius_mm
    sizes = _STEP_MM, _STEP_DEG, _STEP_MM
    steps = np.max([np.abs(np.diff(c)) / size for c, size in zip(columns, sizes, strict=True)], 0)
    along = np.r_[0.0, np.cumsum(steps)]
    at = np.linspace(0.0, along[-1], int(min(along[-1], _MOST_POSES)) + 2)
    seconds, carriage, degrees, radius = (
        np.interp(at, along, column) for column in (timeline.seconds, *columns)
    )
    corner = np.searchsorted([each.seconds for each in corners], seconds, side="right") - 1
    corner[seconds > np.array([*(cuts[each.tow] for each in corners), np.inf])[corner]] = -1

    # Every layer of a link repeats the same poses, so most of them can go.
    places: dict[tuple[str, int], int] = {}
    place = [places.setdefault((each.bar, round(each.x)), len(places)) for each in corners]
    key = np.array([*place, len(places)])[corner]
    for cell, count in ((degrees / _STEP_DEG, 120), (carriage / 2, 2**17), (radius / 2, 2**10)):
        key = key * count + np.round(cell).astype(np.int64) % count
    kept = np.sort(np.unique(key, return_index=True)[1])
    eye = np.asarray(radius[kept] * np.exp(-1j * np.radians(degrees[kept])), dtype=np.complex128)
    return Poses(seconds[kept], carriage[kept], eye, corner[kept])
