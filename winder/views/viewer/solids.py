"""What stands on the mandrel before the wind, as plain lists for the page's scripts."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import make_valid

from simulator.frame.results import FrameRun, Shape
from winder.job.records import Manifest
from winder.mandrel.parts import Spacer
from winder.mandrel.paths import BarLine
from winder.mandrel.splitting import polygons
from winder.views.concrete import concrete_mesh, concrete_sections
from winder.views.hardware import Prism, spacer_prism, steel_prisms, stop_ring, tendon_radius_mm

_MOST_BAR_POINTS = 120
_END_PLATE_RIM_MM = 15.0


def rounded(points: ArrayLike) -> Any:
    return np.round(np.asarray(points, dtype=float), 2).tolist()


def on_bar(line: BarLine, x: float) -> list[float]:
    """The centre of the bar at station x."""
    return [round(value, 2) for value in (x, *line.centre(x).tolist())]


def mandrel_solids(manifest: Manifest, lines: dict[str, BarLine]) -> dict[str, Any]:
    """Bars, sleeves, stops and tendons as tubes; spacers, steel and the concrete as meshes."""
    steel, ties = manifest.mandrel, []
    for tie in filter(lambda each: each.is_fitted, manifest.ties):
        ends, radius = stop_ring(tie, lines[tie.bar], manifest.design.winding.tow.width)
        if manifest.helix:
            ends, radius = ends * (1, 0, 0), manifest.helix.diameter / 2 + tie.height
        ties.append({"points": rounded(ends), "radius": round(radius, 2)})
    return {
        "bars": _helix_tube(manifest) or [_bar(line) for line in lines.values()],
        "sleeves": [
            _ring(lines[bar.id], sleeve.x, sleeve.length, sleeve.radius)
            for bar in manifest.bars
            for sleeve in bar.sleeves
        ],
        "ties": ties,
        "spacers": [_mesh(spacer_prism(each, _board(each))) for each in manifest.spacers],
        "steel": [_mesh(prism) for prism in steel_prisms(steel)] if steel else [],
        "tendons": [
            {"points": [each.start, each.end], "radius": round(tendon_radius_mm(each), 2)}
            for each in (steel.tendons if steel else ())
        ],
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


def _board(spacer: Spacer) -> shapely.Polygon:
    """Format 1 stores no outline, so its spacers are drawn round their seats."""
    if len(spacer.outline) > 2 and (cut := polygons(make_valid(shapely.Polygon(spacer.outline)))):
        return cut[0]
    seats = shapely.MultiPoint([(seat.y, seat.z) for seat in spacer.seats])
    return seats.convex_hull.buffer(_END_PLATE_RIM_MM if spacer.end else 1.0, quad_segs=3)


def _mesh(prism: Prism) -> dict[str, Any]:
    vertices, faces = prism.mesh()
    return {"vertices": rounded(vertices), "faces": faces.tolist()}


def deflections(frame: FrameRun, lines: dict[str, BarLine]) -> list[dict[str, Any]]:
    """Each bar's line as drawn and how far it moves, for the page to magnify."""

    def case(name: str, shape: Shape) -> dict[str, Any]:
        bars = [
            {
                "points": rounded(np.column_stack([x, lines[bar].centre(x)])),
                "moved": np.round(shape.moved[bar], 3).tolist(),
                "radius": lines[bar].radius,
            }
            for bar, x in shape.stations.items()
        ]
        most_mm = max(np.hypot(*moved[:, 1:].T).max() for moved in shape.moved.values())
        return {"name": name, "bars": bars, "most_mm": round(float(most_mm), 2)}

    return [case("Own weight", frame.sagged), case("As it cures", frame.cured)]


def _concrete(manifest: Manifest) -> dict[str, Any]:
    vertices, faces = concrete_mesh(manifest)
    edges = []
    if len(vertices):
        sections = concrete_sections(manifest)
        edges = rounded(sections.swapaxes(0, 1))
        edges += [rounded([*sections[end], sections[end][0]]) for end in (0, -1)]
    return {"vertices": rounded(vertices), "faces": faces.tolist(), "edges": edges}
