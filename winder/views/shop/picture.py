"""A shaded picture of the cage inside the outline of its concrete."""

import io

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from winder.arrays import Floats
from winder.job.records import Manifest
from winder.mandrel.paths import unit
from winder.views.concrete import concrete_edges
from winder.views.shop.solids import COLOURS, Solid

_WIDTH_INCHES = 8.0
_DPI = 200
_MOST_SECTIONS = 12_000
# Faces that touch are too close to sort, so each is taken as this many mm nearer than it is.
_FORWARD = {"bar": (0,), "removed": (0,), "fitted": (0,), "sleeve": (4,)}
_TOW_FORWARD = (0, 10, 0, -10)  # an edge, the outer face, an edge, the inner face
_TOWARDS_CAMERA = unit(np.array([-0.64, -0.70, 0.30]))
_TOWARDS_LIGHT = unit(np.array([-0.35, -0.55, 0.75]))
_RIGHT = unit(np.cross([0.0, 0.0, 1.0], _TOWARDS_CAMERA))
_UP = np.cross(_TOWARDS_CAMERA, _RIGHT)


class _Camera:
    """Looks at a cloud of points from near its left end, in perspective."""

    def __init__(self, points: Floats) -> None:
        low, high = points.min(axis=0), points.max(axis=0)
        self.size = float(np.linalg.norm(high - low))
        self.eye = (low + high) / 2 + 1.25 * self.size * _TOWARDS_CAMERA

    def depth(self, points: Floats) -> Floats:
        return np.asarray((self.eye - points) @ _TOWARDS_CAMERA)

    def project(self, points: Floats) -> Floats:
        flat = (points - self.eye) @ np.column_stack([_RIGHT, _UP])
        return np.asarray(flat / self.depth(points)[..., None])


def cage_png(manifest: Manifest, solids: list[Solid]) -> bytes:
    points = np.concatenate([solid.rings.reshape(-1, 3) for solid in solids])
    camera = _Camera(points)
    faces, colours = _shaded_faces(solids, camera)
    figure = Figure()
    axes = figure.add_axes((0, 0, 1, 1))
    seen = camera.project(points)
    if not manifest.helix:
        edges = [camera.project(edge) for edge in concrete_edges(manifest)]
        axes.add_collection(LineCollection(edges, colors="#b4bcc6", linewidths=0.5, zorder=0))
        seen = np.vstack([seen, *edges])
    # Outlines in the faces' own colours hide the seams between them.
    axes.add_collection(
        PolyCollection(list(faces), facecolors=colours, edgecolors=colours, linewidths=0.2)
    )
    margin = 0.02 * np.ptp(seen, axis=0).max()
    low, high = seen.min(axis=0) - margin, seen.max(axis=0) + margin
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.set_axis_off()
    figure.set_size_inches(*(_WIDTH_INCHES * (high - low) / (high - low).max()))
    return figure_png(figure)


def figure_png(figure: Figure) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=_DPI, facecolor="white")
    return stream.getvalue()


def _shaded_faces(solids: list[Solid], camera: _Camera) -> tuple[Floats, Floats]:
    """The faces that the camera sees, farthest first, and their colours."""
    paths = [np.concatenate([s.rings, s.rings[:1]]) if s.closed else s.rings for s in solids]
    length = sum(np.linalg.norm(np.diff(rings[:, 0], axis=0), axis=1).sum() for rings in paths)
    # Faces are painted in order of depth, which only works while they are short.
    step = max(length / _MOST_SECTIONS, camera.size / 1000)
    quads = [
        _quads(_divided(rings, step), s.closed) for s, rings in zip(solids, paths, strict=True)
    ]
    pairs = list(zip(solids, quads, strict=True))
    base = np.repeat([COLOURS[s.kind] for s in solids], [len(q) for q in quads], axis=0) / 255
    faces = np.concatenate(quads)
    normal = unit(np.cross(faces[:, 2] - faces[:, 0], faces[:, 3] - faces[:, 1]))
    middle = faces.mean(axis=1)
    facing = np.flatnonzero(np.sum(normal * (camera.eye - middle), axis=1) > 0)
    forward = [np.resize(_FORWARD.get(s.kind, _TOW_FORWARD), len(q)) for s, q in pairs]
    depth = camera.depth(middle) - np.concatenate(forward)
    order = facing[np.argsort(-depth[facing])]
    diffuse = np.maximum(normal[order] @ _TOWARDS_LIGHT, 0)[:, None]
    gloss = np.maximum(normal[order] @ unit(_TOWARDS_LIGHT + _TOWARDS_CAMERA), 0)[:, None] ** 20
    colours = base[order] * (0.45 + 0.7 * diffuse) + 0.3 * gloss
    return camera.project(faces[order]), np.clip(colours, 0, 1)


def _divided(rings: Floats, step: float) -> Floats:
    """The same solid, with sections at most `step` apart."""
    gaps = np.linalg.norm(np.diff(rings[:, 0], axis=0), axis=1)
    counts = np.maximum(np.ceil(gaps / step), 1)
    at = np.interp(np.arange(counts.sum() + 1), np.r_[0, np.cumsum(counts)], np.arange(len(rings)))
    before = np.minimum(at.astype(np.int64), len(rings) - 2)
    share = (at - before)[:, None, None]
    return np.asarray(rings[before] * (1 - share) + rings[before + 1] * share)


def _quads(rings: Floats, closed: bool) -> Floats:
    if not closed:  # a section shrunk to a point caps each end
        tips = np.broadcast_to(rings[[0, -1]].mean(axis=1, keepdims=True), rings[:2].shape)
        rings = np.concatenate([tips[:1], rings, tips[1:]])
    beside = np.roll(rings, -1, axis=1)
    return np.stack([rings[:-1], beside[:-1], beside[1:], rings[1:]], axis=2).reshape(-1, 4, 3)
