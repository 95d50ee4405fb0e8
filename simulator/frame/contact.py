"""What the tow and the eye must keep clear of: the mandrel's parts, and the deflected bars."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from simulator.frame.laid import Poses
from simulator.frame.mesh import centre
from simulator.frame.winding import Winding
from simulator.tow.arrays import Bools, Floats, Ints
from simulator.tow.results import LaidCorner
from simulator.tow.target import PLACEMENT_LIMIT_MM, UNSLID_LIMIT_MM, Place

_GRAZE_MM = 0.3  # an outline is drawn to about this


@dataclass(frozen=True)
class Solid:
    """A prism on `section`, which is in (y, z), from station `start` to `end`."""

    name: str  # as it reads in a sentence
    start: float
    end: float
    section: BaseGeometry
    stops: tuple[Place, ...] = ()  # the corners that are meant to rest against it


class Touch(NamedTuple):
    solid: Solid
    x: float
    corner: int
    is_laid: bool  # the leg that arrives at that corner, and not the free span from it


class Gap(NamedTuple):
    mm: float
    name: str
    x: float
    seconds: float
    moved_mm: float = 0.0


def touches(
    solids: Sequence[Solid], corners: Sequence[LaidCorner], poses: Poses, tow_width_mm: float
) -> Iterator[Touch]:
    """The first tow that meets each solid. A wet band's very edge may brush a face."""
    if not corners:
        return
    start, end, ends, laid = _runs(corners, poses)
    bars, x = np.array([c.bar for c in corners]), np.array([c.x for c in corners])
    low, high = np.minimum(start[:, 0], end[:, 0]), np.maximum(start[:, 0], end[:, 0])
    reach = max(tow_width_mm / 2 - PLACEMENT_LIMIT_MM, 0.0)
    for solid in solids:
        faces = np.array([solid.start - reach, solid.end + reach])
        rows = np.flatnonzero((low < faces[1]) & (high > faces[0]))
        for stop in solid.stops:
            rests = (bars == stop.bar) & (np.abs(x - stop.x) <= UNSLID_LIMIT_MM)
            rows = rows[~rests[ends[rows]].any(axis=1)]
        step = end[rows] - start[rows]
        run = np.where(np.abs(step[:, :1]) < 1e-9, 1e-9, step[:, :1])
        shares = np.clip((faces - start[rows, :1]) / run, 0.0, 1.0)
        between = start[rows, None] + shares[:, :, None] * step[:, None]  # (rows, 2, 3)
        hit = _meet(solid.section, between[:, :, 1:])
        if hit.any():
            first = int(hit.argmax())
            row, at = rows[first], float(between[first, :, 0].mean())
            yield Touch(solid, at, int(ends[row, 1]), bool(row < laid))


def eye_gaps(winding: Winding, poses: Poses) -> tuple[float, Gap]:
    """The eye's least distance from the bars as drawn, and from as far as each ever moves."""
    frame, mesh = winding.structure.frame, winding.structure.mesh
    drawn, least = np.inf, Gap(np.inf, "", 0.0, 0.0)
    for number, rod in enumerate(frame.rods):
        stations = mesh.point[mesh.nodes(number), 0]
        rows = np.flatnonzero(np.clip(poses.carriage_mm, *stations[[0, -1]]) == poses.carriage_mm)
        if len(rows):
            x = poses.carriage_mm[rows]
            gap = np.abs(poses.eye[rows] - centre(rod, x) @ [0, 1, 1j]) - rod.diameter / 2
            moved = np.interp(x, stations, winding.extremes.moved_mm.value[mesh.nodes(number)])
            row = int((gap - moved).argmin())
            here = Gap(gap[row] - moved[row], rod.id, x[row], poses.seconds[rows[row]], moved[row])
            drawn, least = min(drawn, gap.min()), min(least, here)
    return float(drawn), least


def eye_strikes(solids: Sequence[Solid], poses: Poses) -> Iterator[Gap]:
    """The first time that the eye's centre is in each solid."""
    for solid in solids:
        middle, half = (solid.start + solid.end) / 2, (solid.end - solid.start) / 2
        # Poses are a few millimetres apart, and must not step over a thin plate.
        rows = np.flatnonzero(np.abs(poses.carriage_mm - middle) <= half + 3.0)
        inside = shapely.contains_xy(solid.section, poses.eye[rows].real, poses.eye[rows].imag)
        for row in rows[inside][:1]:
            yield Gap(0.0, solid.name, poses.carriage_mm[row], poses.seconds[row])


def _runs(corners: Sequence[LaidCorner], poses: Poses) -> tuple[Floats, Floats, Ints, int]:
    """The laid legs, then the free spans: starts, ends, their corners, and how many are laid."""
    leave, arrive = np.array([c.leave for c in corners]), np.array([c.arrive for c in corners])
    legs = np.flatnonzero(np.diff([corner.tow for corner in corners]) == 0) + 1
    held = poses.corner >= 0
    corner, eye = poses.corner[held], poses.eye[held]
    x, y, z, radius = np.array([(c.x, *c.centre, c.radius) for c in corners])[corner].T
    to_eye = eye - (y + 1j * z)
    lean = np.arcsin(np.minimum(radius / np.maximum(np.abs(to_eye), 1e-9), 1.0))
    tangent = y + 1j * z + 1j * radius * np.exp(1j * (np.angle(to_eye) - lean))
    return (
        np.concatenate([leave[legs - 1], np.column_stack([x, tangent.real, tangent.imag])]),
        np.concatenate([arrive[legs], np.c_[poses.carriage_mm[held], eye.real, eye.imag]]),
        np.column_stack([np.r_[legs - 1, corner], np.r_[legs, corner]]),
        len(legs),
    )


def _meet(section: BaseGeometry, segments: Floats) -> Bools:
    """Which of the segments, (n, 2, 2), cut into the section."""
    core = section.buffer(-_GRAZE_MM)
    hit = np.zeros(len(segments), dtype=np.bool_)
    if core.is_empty or not len(segments):
        return hit
    # Most pass outside the box round it, which is far quicker to tell.
    box = np.reshape(core.bounds, (2, 2))
    step, offset = segments[:, 1] - segments[:, 0], box.mean(axis=0) - segments[:, 0]
    aside = np.abs(step[:, 0] * offset[:, 1] - step[:, 1] * offset[:, 0])
    near = aside <= np.abs(step[:, ::-1]) @ (box[1] - box[0]) / 2
    near &= ((segments.max(axis=1) >= box[0]) & (segments.min(axis=1) <= box[1])).all(axis=1)
    shapely.prepare(core)
    hit[near] = shapely.intersects(core, shapely.linestrings(segments[near]))
    return hit
