"""The centrelines of bars that a model holds only as meshes.

A swept bar's vertices lie in rings, and each edge stays in a ring or joins it to the next.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from winder.arrays import Floats, Ints
from winder.design.cad.ifc.member import Rod

_WIDEST_RING = 2.0  # in radii: a mitred corner's ring is an ellipse


def trace_tubes(vertices: Floats, edges: Ints, weld: float) -> Iterator[Rod]:
    """A rod for each separate piece of the mesh. Vertices within `weld` are one."""
    _, first, index = np.unique(
        np.round(vertices / weld), axis=0, return_index=True, return_inverse=True
    )
    vertices, edges = vertices[first], index.ravel()[edges]
    _, pieces = connected_components(_graph(edges, len(vertices)))
    edges = edges[np.argsort(pieces[edges[:, 0]], kind="stable")]
    for own in np.split(edges, np.flatnonzero(np.diff(pieces[edges[:, 0]])) + 1):
        used, renumbered = np.unique(own, return_inverse=True)
        points = vertices[used]
        yield _trace(points, renumbered.reshape(-1, 2)) or Rod("", points, 0, is_traced=False)


def _graph(edges: Ints, size: int) -> csr_array:
    both = np.concatenate([edges, edges[:, ::-1]])
    return coo_array((np.ones(len(both)), (both[:, 0], both[:, 1])), shape=(size, size)).tocsr()


def _trace(points: Floats, edges: Ints) -> Rod | None:
    graph = _graph(edges, len(points))
    behind, ahead = _rings_of_longest_run(points, edges)
    if min(len(behind), len(ahead)) < 3 or np.intersect1d(behind, ahead).size:
        return None
    seen = np.zeros(len(points), dtype=bool)
    seen[behind] = seen[ahead] = True
    onwards = _walk(graph, ahead, seen)
    rings = _walk(graph, behind, seen)[::-1] + onwards
    if len(rings) > 3 and np.isin(graph[rings[-1]].indices, rings[0]).any():  # a closed loop
        rings.append(rings[0])
    centres = np.array([points[ring].mean(axis=0) for ring in rings])
    axis = points[ahead].mean(axis=0) - points[behind].mean(axis=0)
    spokes = np.cross(points[behind] - points[behind].mean(axis=0), axis / np.linalg.norm(axis))
    radii = np.linalg.norm(spokes, axis=1)
    radius = float(np.median(radii))
    widest = max(
        np.linalg.norm(points[ring] - centre, axis=1).max()
        for ring, centre in zip(rings, centres, strict=True)
    )
    if np.ptp(radii) > 0.3 * radius or widest > _WIDEST_RING * radius:
        return None
    return Rod("", centres, 2 * radius)


def _rings_of_longest_run(points: Floats, edges: Ints) -> tuple[Ints, Ints]:
    vectors = points[edges[:, 1]] - points[edges[:, 0]]
    longest = int(np.linalg.norm(vectors, axis=1).argmax())
    share = vectors @ vectors[longest] / max(vectors[longest] @ vectors[longest], 1e-30)
    is_long = np.abs(share) > 0.5
    runs = np.where((share < 0)[:, None], edges[:, ::-1], edges)[is_long]
    rings = []
    for end in (0, 1):
        among = np.isin(edges, runs[:, end]).all(axis=1) & ~is_long
        _, groups = connected_components(_graph(edges[among], len(points)))
        rings.append(np.flatnonzero(groups == groups[edges[longest, end]]))
    return rings[0], rings[1]


def _walk(graph: csr_array, ring: Ints, seen: NDArray[np.bool_]) -> list[Ints]:
    rings = []
    while len(ring):
        rings.append(ring)
        beside = np.unique(graph[ring].indices).astype(np.int64)
        ring = beside[~seen[beside]]
        seen[ring] = True
    return rings
