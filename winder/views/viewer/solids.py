"""What stands on the mandrel before the wind, as plain lists for the page's scripts."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from winder.job.records import Manifest
from winder.mandrel.parts import Spacer
from winder.mandrel.paths import BarLine
from winder.views.concrete import concrete_mesh, concrete_sections

_MOST_BAR_POINTS = 120
_TIE_WIDTH_MM = 3.6
_TIE_THICKNESS_MM = 2.0
_END_PLATE_RIM_MM = 15.0


def rounded(points: ArrayLike) -> Any:
    return np.round(np.asarray(points, dtype=float), 2).tolist()


def on_bar(line: BarLine, x: float) -> list[float]:
    """The centre of the bar at station x."""
    return [round(value, 2) for value in (x, *line.centre(x).tolist())]


def mandrel_solids(manifest: Manifest, lines: dict[str, BarLine]) -> dict[str, Any]:
    """Bars, sleeves and ties as tubes, spacers as plates, and the concrete's ghost."""
    ties = []
    for tie in manifest.ties:
        line = lines[tie.bar]
        offset = (manifest.design.winding.tow.width + _TIE_WIDTH_MM) / 2
        x = tie.x + (offset if tie.side == "right" else -offset)
        radius = line.wrap_radius(np.array([x]))[0] + _TIE_THICKNESS_MM
        ring = _ring(line, x, _TIE_WIDTH_MM, radius)
        if manifest.helix:
            ends = [[end[0], 0, 0] for end in ring["points"]]
            ring = {"points": ends, "radius": manifest.helix.diameter / 2 + _TIE_THICKNESS_MM}
        ties.append(ring)
    return {
        "bars": _helix_tube(manifest) or [_bar(line) for line in lines.values()],
        "sleeves": [
            _ring(lines[bar.id], sleeve.x, sleeve.length, sleeve.radius)
            for bar in manifest.bars
            for sleeve in bar.sleeves
        ],
        "ties": ties,
        "spacers": [_plate(spacer) for spacer in manifest.spacers],
        "concrete": _concrete(manifest),
    }


def _bar(line: BarLine) -> dict[str, Any]:
    kept = np.linspace(0, len(line.points) - 1, min(len(line.points), _MOST_BAR_POINTS))
    points = rounded(line.points[kept.round().astype(int)])
    return {"points": points, "radius": line.radius, "removed": line.bar.removed}


def _helix_tube(manifest: Manifest) -> list[dict[str, Any]]:
    """One tube in place of the ring of bars that stands for it."""
    if not manifest.helix:
        return []
    ends = [[manifest.bars[0].centreline[end][0], 0, 0] for end in (0, -1)]
    # The tow runs straight between those bars, so the tube is drawn just inside its chords.
    return [{"points": ends, "radius": 0.96 * manifest.helix.diameter / 2, "removed": True}]


def _ring(line: BarLine, x: float, length: float, radius: float) -> dict[str, Any]:
    ends = [on_bar(line, x - length / 2), on_bar(line, x + length / 2)]
    return {"points": ends, "radius": round(float(radius), 2)}


def _plate(spacer: Spacer) -> dict[str, Any]:
    seats = shapely.MultiPoint([(seat.y, seat.z) for seat in spacer.seats])
    outline = seats.convex_hull.buffer(_END_PLATE_RIM_MM if spacer.end else 1.0, quad_segs=3)
    corners = rounded(outline.exterior.coords[:-1])
    return {"x": spacer.x, "thickness": spacer.thickness, "outline": corners}


def _concrete(manifest: Manifest) -> dict[str, Any]:
    vertices, faces = concrete_mesh(manifest)
    edges = []
    if len(vertices):
        sections = concrete_sections(manifest)
        edges = rounded(sections.swapaxes(0, 1))
        edges += [rounded([*sections[end], sections[end][0]]) for end in (0, -1)]
    return {"vertices": rounded(vertices), "faces": faces.tolist(), "edges": edges}
