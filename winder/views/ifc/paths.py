"""The cage's shapes for a model, in mm: x along the beam, y across, and z up from its top."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from winder.arrays import Floats
from winder.design.schema import Beam
from winder.geometry.bars import Bar
from winder.geometry.concrete import section_outline
from winder.geometry.hull import Disc, tangent_heading
from winder.geometry.links import Link
from winder.geometry.patterns import Rows
from winder.geometry.rings import Rings

_BAR_SAG_MM = 0.15  # between a bent bar and the chords that stand for it
_FILLET_SHARE = 0.45  # of the shorter chord
_LEAST_ARC_MM = 0.05
_CONCRETE_STATIONS = 81
_SPIRAL_PIECE = 12  # corners in one solid: a long sweep is very slow to tessellate


@dataclass(frozen=True, eq=False)
class Path:
    points: Floats  # (n, 3)
    segments: list[tuple[int, ...]]  # indexes: two for a line, and three for an arc


def bar_path(bar: Bar) -> Path:
    line = bar.centreline() * (1, 1, -1)
    kept: set[float] = set()
    for axis in (1, 2):
        simple = shapely.simplify(shapely.LineString(line[:, [0, axis]]), _BAR_SAG_MM)
        kept |= set(shapely.get_coordinates(simple)[:, 0])
    points = line[np.isin(line[:, 0], list(kept))]
    return _filleted(points)


def _filleted(points: Floats) -> Path:
    """With an arc at each kink: a sweep round many slight kinks often cannot be tessellated."""
    chords = np.diff(points, axis=0)
    lengths = np.linalg.norm(chords, axis=1, keepdims=True)
    before, after = (chords / lengths)[:-1], (chords / lengths)[1:]
    reach = _FILLET_SHARE * np.minimum(lengths[:-1], lengths[1:])
    half_turn = np.arcsin(np.linalg.norm(after - before, axis=1, keepdims=True) / 2)
    inset = (after - before) * reach / (2 + 2 * np.cos(half_turn))
    kinks = points[1:-1]
    arcs = np.stack([kinks - reach * before, kinks + inset, kinks + reach * after], axis=1)
    segments: list[tuple[int, ...]] = [(0, 1)]
    for at in range(1, 3 * len(kinks), 3):
        segments += [(at, at + 1, at + 2), (at + 2, at + 3)]
    return Path(np.vstack([points[0], arcs.reshape(-1, 3), points[-1]]), segments)


def link_paths(link: Link, rings: Rings, rows: Rows, radius_mm: float) -> list[Path]:
    """The middle of a link `radius_mm` thick: straight legs, and true arcs round its bars."""
    bars = np.array([contact.bar for contact in link.contacts])
    x = np.array([contact.x for contact in link.contacts])
    y, z = rings.centre(bars, x)
    radii = np.array([contact.radius for contact in link.contacts]) + radius_mm
    if link.top is None or link.bottom is None:
        return _spiral(x, list(zip(y, z, radii, strict=True)))
    # Laid out in its own plane, whose second axis runs up its legs.
    top = np.array([link.top, 0, -np.interp(link.top, rows.x, rows.top)])
    up = top - (link.bottom, 0, -np.interp(link.bottom, rows.x, rows.bottom))
    up = up / np.linalg.norm(up) if link.top != link.bottom else np.array([0.0, 0.0, 1.0])
    discs = list(zip(y, (z - top[2]) / up[2], radii, strict=True))
    corners = _corners([discs[-1], *discs, discs[0]])
    # It closes in the middle of a leg: a sweep that closes at a corner cannot be tessellated.
    seam = (corners[-1, 2] + corners[0, 0]) / 2
    flat = np.vstack([seam, corners.reshape(-1, 2)])
    path = _path(top + np.outer(flat[:, 0], (0, 1, 0)) + np.outer(flat[:, 1], up))
    return [Path(path.points, [*path.segments, (len(path.points) - 1, 0)])]


def _corners(discs: list[Disc]) -> Floats:
    """(n - 2, 3, 2): the start, middle and end of the arc on each disc but the outer two."""
    headings = np.array([tangent_heading(a, b) for a, b in pairwise(discs)])
    turns = np.maximum((headings[:-1] - headings[1:] + 0.5) % (2 * np.pi) - 0.5, 0)
    angles = headings[:-1, None] - turns[:, None] * (0, 0.5, 1)
    inner = np.array(discs[1:-1]).reshape(-1, 1, 3)
    outwards = np.stack([-np.sin(angles), np.cos(angles)], axis=-1)
    return np.asarray(inner[..., :2] + inner[..., 2:] * outwards)


def _spiral(x: Floats, discs: list[Disc]) -> list[Path]:
    ends = []
    for disc, pair in ((discs[0], discs[:2]), (discs[-1], discs[-2:])):
        heading = tangent_heading(*pair)
        ends.append(np.array(disc[:2]) + disc[2] * np.array([-np.sin(heading), np.cos(heading)]))
    flat = np.vstack([ends[0], _corners(discs).reshape(-1, 2), ends[1]])
    along = np.r_[0, np.linalg.norm(np.diff(flat, axis=0), axis=1).cumsum()]
    at_contacts = np.r_[0, along[2:-1:3], along[-1]]
    points = np.column_stack([np.interp(along, at_contacts, x), flat])
    step = 3 * _SPIRAL_PIECE
    return [_path(points[at : at + step + 1]) for at in range(0, len(points) - 1, step)]


def _path(points: Floats) -> Path:
    """From a start, three points for each corner, and perhaps an end."""
    kept, segments = [points[0]], list[tuple[int, ...]]()
    for at in range(1, len(points), 3):
        corner, last = points[at : at + 3], len(kept) - 1
        segments.append((last, last + 1))
        if np.linalg.norm(corner[0] - corner[-1]) < _LEAST_ARC_MM:
            kept.append(corner[0])
        else:
            kept += list(corner)
            segments.append((last + 1, last + 2, last + 3))
    return Path(np.array(kept), segments)


def concrete_faces(beam: Beam) -> tuple[Floats, list[list[int]]]:
    """The vertices and outward faces of a beam whose section varies."""
    breaks = np.clip([0, *beam.profile_stations, beam.length], 0, beam.length)
    even = np.linspace(0, beam.length, _CONCRETE_STATIONS)
    x = np.unique(np.r_[breaks, even[np.abs(even[:, None] - breaks).min(axis=1) > 1]].round(3))
    sections = section_outline(beam, x) * (1, -1)
    stations = np.broadcast_to(x[:, None, None], (*sections.shape[:2], 1))
    corners = np.concatenate([stations, sections], axis=2).reshape(-1, 3).round(4)
    vertices, index = np.unique(corners, axis=0, return_inverse=True)
    here = index.reshape(sections.shape[:2])
    beside = np.roll(here, -1, axis=1)
    sides = [(here[:-1], here[1:], beside[1:]), (here[:-1], beside[1:], beside[:-1])]
    faces = [face for side in sides for face in np.stack(side, axis=-1).reshape(-1, 3).tolist()]
    faces += [here[0].tolist(), here[-1, ::-1].tolist()]
    distinct = (list(dict.fromkeys(face)) for face in faces)
    return vertices, [face for face in distinct if len(face) > 2]
