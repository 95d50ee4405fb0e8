"""The cage and its mandrel as closed solids, and as GLB and STL."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np
import trimesh
from trimesh.visual import TextureVisuals
from trimesh.visual.material import PBRMaterial

from winder.arrays import Floats, Ints
from winder.job.records import Extra, Link, Manifest
from winder.mandrel.assembly import Assembly
from winder.mandrel.paths import BarLine, Wraps, bar_lines, laid_legs, unit, wraps_at
from winder.mandrel.plates import Plate
from winder.views.band import arc_points_for, band_round
from winder.views.hardware import spacer_prism, steel_prisms, stop_ring, tendon_radius_mm

Kind = Literal[
    "bar", "removed", "fitted", "sleeve", "link", "lap", "transfer", "stop", "spacer", "steel"
]
_Node = tuple[str, Kind, Floats, Ints]  # a name, a colour, vertices and triangles
COLOURS: dict[Kind, tuple[int, int, int]] = {
    "bar": (214, 140, 58),
    "removed": (176, 184, 192),
    "sleeve": (58, 140, 200),
    "link": (58, 66, 78),
    "lap": (58, 66, 78),
    "transfer": (190, 60, 50),
    "fitted": (96, 160, 96),
    "stop": (250, 204, 21),
    "spacer": (240, 208, 156),
    "steel": (112, 128, 150),
}
_SIDES = 16
_MOST_BAR_RINGS = 400
# glTF is in metres, with y up.
_TO_GLTF = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]]) / 1000


@dataclass(frozen=True, eq=False)
class Solid:
    """A section swept along a path."""

    name: str
    kind: Kind
    rings: Floats  # (sections, points, 3); each runs anticlockwise, seen from the next
    closed: bool = False  # the last section joins the first

    def triangles(self) -> Ints:
        sections, points, _ = self.rings.shape
        index = np.arange(sections * points).reshape(sections, points)
        here = index if self.closed else index[:-1]
        ahead = (here + points) % index.size
        here_next, ahead_next = np.roll(here, -1, axis=1), np.roll(ahead, -1, axis=1)
        sides = np.stack([here, here_next, ahead_next, here, ahead_next, ahead], axis=-1)
        fan = np.array([(0, at, at + 1) for at in range(1, points - 1)])
        caps = [] if self.closed else [index[0][fan[:, ::-1]], index[-1][fan]]
        return np.concatenate([sides.reshape(-1, 3), *caps])


def cage_solids(manifest: Manifest) -> list[Solid]:
    """Bars, sleeves, and tow of its real width and thickness, in mm in the job's frame."""
    lines = bar_lines(manifest.bars)
    held = [_helix_tube(manifest, lines)] if manifest.helix else _bars(lines)
    if not manifest.helix:
        held += [replace(solid, kind="fitted") for solid in _bars(bar_lines(manifest.fitted_bars))]
    return held + _tow(manifest, lines)


def _helix_tube(manifest: Manifest, lines: dict[str, BarLine]) -> Solid:
    """The largest cylinder inside the tow, which is planned round a ring of bars."""
    legs = laid_legs(manifest.tows(), lines)
    radius = float(np.sum(legs.start[:, 1:] * legs.outward, axis=1).min())
    ends = lines[manifest.bars[0].id].points[[0, -1]] * [1, 0, 0]
    return Solid("tube", "removed", _cylinder(ends, radius, 3 * _SIDES))


def _bars(lines: dict[str, BarLine]) -> list[Solid]:
    solids = []
    for line in lines.values():
        bar, x = line.bar, line.points[:, 0]
        if len(x) > _MOST_BAR_RINGS:
            x = np.linspace(x[0], x[-1], _MOST_BAR_RINGS)
        kind: Kind = "removed" if bar.removed else "bar"
        solids.append(Solid(f"bar {bar.id}", kind, _tube(line, x, line.radius)))
        for count, sleeve in enumerate(bar.sleeves, start=1):
            ends = sleeve.x + np.array([-0.5, 0.5]) * sleeve.length
            rings = _tube(line, ends, sleeve.radius)
            solids.append(Solid(f"sleeve {bar.id} {count}", "sleeve", rings))
    return solids


def _tow(manifest: Manifest, lines: dict[str, BarLine]) -> list[Solid]:
    tow, solids = manifest.design.winding.tow, []
    runs: list[Link | Extra] = [*manifest.links, *manifest.extras]
    wraps = wraps_at([corner for run in runs for corner in run.corners], lines)
    starts = np.cumsum([0, *(len(run.corners) for run in runs)])
    each = [wraps[start:end] for start, end in pairwise(starts)]
    steps = arc_points_for(len(wraps.x))
    layers_on: dict[tuple[str, float], int] = {}
    for link, corners in zip(manifest.links, each, strict=False):
        size = tow.width, link.layers * tow.layer_thickness_mm
        rings = _ribbon(corners, link.closed, steps, size)
        solids.append(Solid(f"link {link.id}", "link", rings, link.closed))
        for corner in link.corners:
            place = corner.bar, corner.x
            layers_on[place] = max(link.layers, layers_on.get(place, 0))
    extras = zip(manifest.extras, each[len(manifest.links) :], strict=True)
    for count, (extra, corners) in enumerate(extras, start=1):
        under = np.array([layers_on.get((c.bar, c.x), 0) for c in extra.corners])
        size = tow.width, tow.layer_thickness_mm
        rings = _ribbon(corners, False, steps, size, np.repeat(under, steps) * size[1])
        solids.append(Solid(f"{extra.kind} {count}", extra.kind, rings))
    return solids


def _tube(line: BarLine, x: Floats, radius: float) -> Floats:
    return _cylinder(np.column_stack([x, line.centre(x)]), radius, _SIDES)


def _cylinder(path: Floats, radius: float, sides: int) -> Floats:
    along = unit(np.gradient(path, axis=0))
    side = unit(np.cross([0.0, 0.0, 1.0], along))
    up = np.cross(along, side)
    angle = np.linspace(0, 2 * np.pi, sides, endpoint=False)[:, None]
    spokes = np.cos(angle) * side[:, None] + np.sin(angle) * up[:, None]
    return np.asarray(path[:, None] + radius * spokes)


def _ribbon(
    corners: Wraps, closed: bool, steps: int, size: tuple[float, float], lift: Floats | float = 0.0
) -> Floats:
    width, thickness = size
    band = band_round(corners, closed, steps)
    inner, outer, half = band.lifted(lift), band.lifted(lift + thickness), band.across * width / 2
    rings = np.stack([inner - half, outer - half, outer + half, inner + half], axis=1)
    return rings if closed else rings[steps - 1 : 1 - steps]  # an end has no wrap


def cage_glb(solids: list[Solid]) -> bytes:
    """One named node for each bar, sleeve, link, lap and transfer."""
    return _glb(map(_node, solids))


def mandrel_glb(manifest: Manifest, steel: Assembly, plates: Sequence[Plate]) -> bytes:
    """The mandrel as it stands before the wind, with a named node for each part."""
    lines, band_mm = bar_lines(manifest.bars), manifest.design.winding.tow.width
    solids = _bars(lines)
    for tendon in steel.tendons:
        rings = _cylinder(np.array([tendon.start, tendon.end]), tendon_radius_mm(tendon), _SIDES)
        solids.append(Solid(f"tendon {tendon.bar}", "link", rings))
    for count, tie in enumerate((tie for tie in manifest.ties if tie.is_fitted), start=1):
        rings = _cylinder(*stop_ring(tie, lines[tie.bar], band_mm), _SIDES)
        solids.append(Solid(f"stop {count}, {tie.part}", "stop", rings))
    nodes = list(map(_node, solids))
    for plate in plates:
        prism = spacer_prism(plate.spacer, plate.board)
        nodes.append((f"spacer {plate.spacer.id}", "spacer", *prism.mesh()))
    seen: Counter[str] = Counter()
    for prism in steel_prisms(steel):
        seen[prism.name] += 1
        nodes.append((f"{prism.name.lower()} {seen[prism.name]}", "steel", *prism.mesh()))
    return _glb(nodes)


def _node(solid: Solid) -> _Node:
    return solid.name, solid.kind, solid.rings.reshape(-1, 3), solid.triangles()


def _glb(nodes: Iterable[_Node]) -> bytes:
    materials = {
        kind: PBRMaterial(kind, baseColorFactor=(*rgb, 255), metallicFactor=0, roughnessFactor=0.6)
        for kind, rgb in COLOURS.items()
    }
    scene = trimesh.Scene()
    for name, kind, points, triangles in nodes:
        look = TextureVisuals(material=materials[kind])
        mesh = trimesh.Trimesh(points @ _TO_GLTF, triangles, visual=look, process=False)
        scene.add_geometry(mesh, node_name=name, geom_name=name)
    return bytes(scene.export(file_type="glb"))


def cage_stl(solids: list[Solid]) -> bytes:
    """All the solids in one binary file, in mm."""
    points = [solid.rings.reshape(-1, 3) for solid in solids]
    firsts = np.cumsum([0, *map(len, points)])
    faces = [solid.triangles() + first for solid, first in zip(solids, firsts, strict=False)]
    mesh = trimesh.Trimesh(np.concatenate(points), np.concatenate(faces), process=False)
    return bytes(trimesh.exchange.stl.export_stl(mesh))
