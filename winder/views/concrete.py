"""The shape of the concrete, in the job's frame."""

import numpy as np

from winder.arrays import Floats, Ints
from winder.job.records import Manifest

_EVEN_STATIONS = 49
_RECTANGLE_CAP = ((0, 1, 2), (0, 2, 3))
_TEE_CAP = ((0, 1, 3), (1, 2, 3), (0, 3, 6), (0, 6, 7), (3, 4, 5), (3, 5, 6))


def concrete_sections(manifest: Manifest) -> Floats:
    """The section's corners at stations from end to end: shape (stations, 4 or 8, 3), in mm.

    Corners run from the top on the -y side, over the top and down the +y side.
    """
    beam = manifest.design.beam
    breaks = [x for curve in (beam.width, beam.depth) for x, _ in curve.points]
    even = np.linspace(0, beam.length, _EVEN_STATIONS)
    x = np.unique(np.clip(np.concatenate([even, breaks]), 0, beam.length).round(6))
    web, depth, top = beam.width.at(x) / 2, beam.depth.at(x), np.zeros_like(x)
    if beam.flange:
        flange = np.maximum(beam.flange.width / 2, web)
        soffit = np.minimum(beam.flange.depth, depth)
        side = [(flange, top), (flange, soffit), (web, soffit), (web, depth)]
    else:
        side = [(web, top), (web, depth)]
    other_side = [(-y, down) for y, down in reversed(side)]
    axis = manifest.axis
    corners = [other_side[-1], *side, *other_side[:-1]]
    return np.stack(
        [np.column_stack([x, y - axis.y, axis.depth - down]) for y, down in corners], axis=1
    )


def concrete_mesh(manifest: Manifest) -> tuple[Floats, Ints]:
    """Vertices (n, 3) and outward triangles (m, 3) of the closed solid. A helix job has none."""
    if manifest.helix:
        return np.zeros((0, 3)), np.zeros((0, 3), dtype=np.int64)
    sections = concrete_sections(manifest)
    stations, corners, _ = sections.shape
    index = np.arange(stations * corners).reshape(stations, corners)
    beside = np.roll(index, -1, axis=1)
    cap = np.array(_RECTANGLE_CAP if corners == 4 else _TEE_CAP)
    faces = [
        np.stack([index[:-1], index[1:], beside[1:]], axis=-1).reshape(-1, 3),
        np.stack([index[:-1], beside[1:], beside[:-1]], axis=-1).reshape(-1, 3),
        index[0][cap],
        index[-1][cap[:, ::-1]],
    ]
    return sections.reshape(-1, 3), np.concatenate(faces)
