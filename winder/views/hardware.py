"""A stored mandrel's parts as simple solids, for every drawing and model."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Point, Polygon

from winder.arrays import Floats, Ints
from winder.mandrel.assembly import Assembly, Part, Spine, Tendon
from winder.mandrel.parts import Spacer
from winder.mandrel.paths import BarLine
from winder.mandrel.splitting import polygons
from winder.mandrel.stops import Tie

ON_BARS = ("collar", "clip", "bracket")  # the kinds of part that hold a bar


@dataclass(frozen=True, eq=False)
class Prism:
    name: str  # as in the parts list
    kind: str  # "spine", "spacer", or the kind of a stored part
    start: float
    end: float
    section: Polygon  # (y, z)

    def rings(self) -> list[Floats]:
        """The outside anticlockwise, then each hole clockwise; no first point is repeated."""
        section = shapely.orient_polygons(self.section.simplify(0.02))
        return [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(section)]

    def cap(self) -> Ints:
        """Anticlockwise triangles (n, 3) that fill the section, over the points of all `rings`."""
        outside, *holes = rings = self.rings()
        rows = {(y, z): row for row, (y, z) in enumerate(np.vstack(rings).tolist())}
        pieces = shapely.constrained_delaunay_triangles(Polygon(outside, holes))
        corners = shapely.get_coordinates(shapely.orient_polygons(pieces)).reshape(-1, 4, 2)
        return np.array([[rows[y, z] for y, z in each[:3]] for each in corners.tolist()])

    def mesh(self) -> tuple[Floats, Ints]:
        """Vertices (n, 3) and outward triangles (m, 3) of the closed solid."""
        rings, cap = self.rings(), self.cap()
        flat = np.vstack(rings)
        here, count = np.arange(len(flat)), len(flat)
        by_ring = np.split(here, np.cumsum([len(ring) for ring in rings[:-1]], dtype=int))
        beside = np.concatenate([np.roll(rows, -1) for rows in by_ring])
        sides = np.column_stack([here, beside, beside + count, here, beside + count, here + count])
        points = [np.column_stack([np.full(count, x), flat]) for x in (self.start, self.end)]
        return np.vstack(points), np.vstack([sides.reshape(-1, 3), cap[:, ::-1], cap + count])


def disc(y: float, z: float, diameter: float) -> Polygon:
    return Point(y, z).buffer(diameter / 2, quad_segs=6)


def spine_section(spine: Spine) -> Polygon:
    def solid(size: float) -> Polygon:
        return Point(spine.y, spine.z).buffer(size / 2, quad_segs=6, cap_style=spine.shape)

    bore = solid(spine.size - 2 * spine.wall) if spine.wall else Polygon()
    return polygons(solid(spine.size) - bore)[0]


def part_prism(part: Part) -> Prism:
    """A part that is bought has the outer size for which the dry run found room."""
    drawn = polygons(shapely.make_valid(Polygon(part.outline))) if len(part.outline) > 2 else []
    section = drawn[0] if drawn else disc(part.y, part.z, part.diameter or 1.0)
    return Prism(part.item, part.kind, part.start, part.end, section)


def steel_prisms(steel: Assembly) -> list[Prism]:
    prisms = [part_prism(part) for part in steel.parts]
    if spine := steel.spine:
        prisms.insert(0, Prism("Spine", "spine", spine.start, spine.end, spine_section(spine)))
    return prisms


def spacer_prism(spacer: Spacer, section: Polygon) -> Prism:
    half = spacer.thickness / 2
    name = f"{'End plate' if spacer.end else 'Spacer'} {spacer.id}"
    return Prism(name, "spacer", spacer.x - half, spacer.x + half, section)


def stop_ring(tie: Tie, line: BarLine, band_width_mm: float) -> tuple[Floats, float]:
    """The centres (2, 3) of its two faces, and its outer radius."""
    x = np.array(tie.span_mm(band_width_mm))
    under = line.wrap_radius(x.mean(keepdims=True))[0]
    return np.column_stack([x, line.centre(x)]), float(under + tie.height)


def tendon_radius_mm(tendon: Tendon) -> float:
    """Dry tow that is twisted into a cord is about half air."""
    return float(np.sqrt(2 * tendon.area / np.pi))
