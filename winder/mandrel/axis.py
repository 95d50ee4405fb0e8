"""The cage on the rig: its axis of rotation, and the circle that it sweeps."""

from dataclasses import dataclass

import numpy as np
import shapely

from winder.geometry.cage import Cage
from winder.geometry.rings import Rings


@dataclass(frozen=True, eq=False)
class Mounting:
    cage: Cage
    rings: Rings  # measured from the axis, which is at `rings.origin` in the design's frame
    sweep_radius_mm: float


def mount(cage: Cage) -> Mounting:
    """Turn the cage about the axis that gives the smallest sweep."""
    discs = [np.column_stack([b.y, b.depth, np.full_like(b.x, b.radius)]) for b in cage.bars]
    for sleeve in cage.sleeves:
        bar, ends = cage.bars[sleeve.bar], [sleeve.start, sleeve.end]
        centres = np.interp(ends, bar.x, bar.y), np.interp(ends, bar.x, bar.depth)
        discs.append(np.column_stack([*centres, [sleeve.radius] * 2]))
    y, depth, radius = np.concatenate(discs).T
    outlines = [
        shapely.convex_hull(
            shapely.multipoints(np.column_stack([y, depth])[radius == size])
        ).buffer(size, quad_segs=32)
        for size in set(radius.tolist())
    ]
    centre = shapely.minimum_bounding_circle(shapely.union_all(outlines)).centroid
    # A tenth of a millimetre is as finely as anyone can set it.
    origin = round(centre.x, 1) + 0.0, round(centre.y, 1)
    sweep = np.hypot(y - origin[0], depth - origin[1]) + radius
    return Mounting(cage, Rings(cage.bars, cage.sleeves, origin), float(sweep.max()))
