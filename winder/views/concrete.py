"""The shape of the concrete, in the job's frame."""

import numpy as np

from winder.arrays import Floats, Ints
from winder.geometry.concrete import section_outline
from winder.job.records import Manifest

_EVEN_STATIONS = 49
_ROUND_EDGES = 8
_TEE_CAP = ((0, 1, 3), (1, 2, 3), (0, 3, 6), (0, 6, 7), (3, 4, 5), (3, 5, 6))


def sections_at(manifest: Manifest, x: Floats) -> Floats:
    """The section's corners at each station: shape (stations, corners, 3), in mm.

    Corners run from the top on the -y side, over the top and down the +y side.
    """
    outline = np.roll(section_outline(manifest.design.beam, x), 1, axis=1)
    y, down = np.moveaxis(outline, -1, 0)
    stations = np.broadcast_to(x[:, None], y.shape)
    return np.stack([stations, y - manifest.axis.y, manifest.axis.depth - down], axis=-1)


def concrete_sections(manifest: Manifest) -> Floats:
    """Sections from end to end, close enough to follow the profiles."""
    beam = manifest.design.beam
    even = np.linspace(0, beam.length, _EVEN_STATIONS)
    x = np.clip(np.concatenate([even, beam.profile_stations]), 0, beam.length)
    return sections_at(manifest, np.unique(x.round(6)))


def concrete_edges(manifest: Manifest) -> list[Floats]:
    """Lines (n, 3) along the beam and round its ends. A round member gets a few along its side."""
    sections = concrete_sections(manifest)
    step = sections.shape[1] // _ROUND_EDGES if manifest.design.beam.diameter else 1
    ends = [np.vstack([sections[end], sections[end, :1]]) for end in (0, -1)]
    return [*np.roll(sections, -1, axis=1).swapaxes(0, 1)[::step], *ends]


def concrete_mesh(manifest: Manifest) -> tuple[Floats, Ints]:
    """Vertices (n, 3) and outward triangles (m, 3) of the closed solid. A helix job has none."""
    if manifest.helix:
        return np.zeros((0, 3)), np.zeros((0, 3), dtype=np.int64)
    sections = concrete_sections(manifest)
    stations, corners, _ = sections.shape
    index = np.arange(stations * corners).reshape(stations, corners)
    beside = np.roll(index, -1, axis=1)
    fan = [(0, at, at + 1) for at in range(1, corners - 1)]
    cap = np.array(_TEE_CAP if manifest.design.beam.flange else fan)
    faces = [
        np.stack([index[:-1], index[1:], beside[1:]], axis=-1).reshape(-1, 3),
        np.stack([index[:-1], beside[1:], beside[:-1]], axis=-1).reshape(-1, 3),
        index[0][cap],
        index[-1][cap[:, ::-1]],
    ]
    return sections.reshape(-1, 3), np.concatenate(faces)
