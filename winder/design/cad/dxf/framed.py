"""A beam whose outline does not close by itself, because its columns' lines end it.

It is found from its links: like upright lines, with a level line as far above them as another
is below. Points are (x, down), in the drawing's own unit.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from winder.arrays import Floats
from winder.design.cad.dxf.network import Loop, segments
from winder.design.cad.dxf.sheet import Line

_MOST_COMBS = 20
_MOST_COVER = 0.25  # of a link's height


def between_columns(
    edges: Sequence[Line], steep: Floats, inner: Floats, tolerance: float
) -> list[Loop]:
    """`steep` and `inner` are (n, 2, 2) pieces of the lines that may be links, and of all those."""
    pieces = np.sort(segments(edges), axis=1)
    across, down = (pieces[:, 1] - pieces[:, 0]).T
    level, upright = pieces[down <= tolerance], pieces[across <= tolerance]
    layers = np.repeat([line.layer for line in edges], [len(line.points) - 1 for line in edges])
    combs = defaultdict(list)
    for (x, top), (other_x, bottom) in np.sort(steep, axis=1).tolist():
        if other_x - x <= tolerance:
            combs[round(top / tolerance), round(bottom / tolerance)].append((x, top, bottom))
    loops = []
    for comb in sorted(combs.values(), key=len, reverse=True)[:_MOST_COMBS]:
        xs, tops, bottoms = np.array(comb).T
        links = xs.min(), tops.mean(), xs.max(), bottoms.mean()
        if len(comb) >= 3 and (faces := _faces(level, links, tolerance)) is not None:
            box = _ends(level[faces], upright, np.sort(inner, axis=1), links, tolerance)
            if box is not None:
                loops.append(Loop(box, str(layers[down <= tolerance][faces[0]])))
    return loops


def _faces(level: Floats, links: tuple[float, ...], tolerance: float) -> list[int] | None:
    """The top and the soffit, which run past all of the links."""
    first, top, last, bottom = links
    passes = (level[:, 0, 0] <= first + (last - first) / 5) & (
        level[:, 1, 0] >= last - (last - first) / 5
    )
    above, below = top - level[:, 0, 1], level[:, 0, 1] - bottom
    over, under = (
        np.flatnonzero(passes & (gap > tolerance) & (gap < _MOST_COVER * (bottom - top)))[:50]
        for gap in (above, below)
    )
    pairs = [
        [a, b] for a in over for b in under if abs(above[a] - below[b]) < 0.06 * (bottom - top)
    ]
    return max(pairs, key=lambda pair: above[pair[0]] + below[pair[1]], default=None)


def _ends(
    faces: Floats, upright: Floats, inner: Floats, links: tuple[float, ...], tolerance: float
) -> shapely.Polygon | None:
    """Out to the first lines across the beam that lie beyond its faces, links and bars."""
    top, soffit = faces[:, 0, 1]
    depth = soffit - top
    left, right = min(faces[:, 0, 0].min(), links[0]), max(faces[:, 1, 0].max(), links[2])
    is_between = (inner[:, 0, 1] > top + tolerance) & (inner[:, 1, 1] < soffit - tolerance)
    bars = inner[
        is_between & (inner[:, 0, 0] < (left + right) / 2) & (inner[:, 1, 0] > (left + right) / 2)
    ]
    x = upright[
        (upright[:, 0, 1] <= top + tolerance) & (upright[:, 1, 1] >= soffit - tolerance), 0, 0
    ]
    ends = []
    for sense, face, reach in ((-1, left, bars[:, 0, 0]), (1, right, bars[:, 1, 0])):
        beyond = sense * (x - face)
        beyond = np.sort(beyond[(beyond >= -tolerance) & (beyond < 2 * depth)])
        if not len(beyond):
            return None
        past_bars = beyond[beyond >= (sense * (reach - face)).max(initial=0) - tolerance]
        ends.append(float(face + sense * (past_bars if len(past_bars) else beyond)[0]))
    return shapely.box(ends[0], float(top), ends[1], float(soffit))
