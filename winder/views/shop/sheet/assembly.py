"""The mandrel as it is put together: from the side, its ends enlarged, and its crank."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from winder.job.records import Manifest
from winder.mandrel.assembly import Assembly
from winder.mandrel.paths import bar_lines
from winder.mandrel.plates import Plate
from winder.mandrel.splitting import polygons
from winder.mandrel.tendons import tendon_at
from winder.text import number
from winder.views.hardware import ON_BARS, Prism, spacer_prism, spine_section, steel_prisms
from winder.views.shop.cranks import Crank, tapping_drill
from winder.views.shop.sheet.pen import CHAIN, DASHED, Callout, Pen, scale_to_fit

_STRIP_MM = 165.0  # of paper
_MOST_STRIPS = 8
_BEYOND_PLATE_MM = 75.0  # that an end's view shows
# From the back to the front. A kind that is not listed is in front of them all.
_GREYS = {"stub": 0.8, "spine": 0.8, "stand-off": 0.8, "crank": 0.55, "counterweight": 0.65}
_FRONT_GREYS = {"spacer": 0.93, "hub": 0.68, "pin": 0.0}
_HIDDEN = ("spigot",)


class _SideView:
    """The mandrel between two stations, with the top of the beam up."""

    def __init__(self, manifest: Manifest, steel: Assembly, plates: Sequence[Plate]) -> None:
        self.steel = steel
        self.lines = bar_lines(manifest.bars)
        self.boards = [spacer_prism(plate.spacer, plate.outline) for plate in plates]
        self.prisms = [*steel_prisms(steel), *self.boards]
        self.start = min(0.0, *(prism.start for prism in self.prisms))
        self.end = max(manifest.design.beam.length, *(prism.end for prism in self.prisms))

    def within(self, start: float, end: float) -> list[Prism]:
        return [prism for prism in self.prisms if prism.start < end and prism.end > start]

    def heights(self, start: float, end: float) -> tuple[float, float]:
        levels = [z for prism in self.within(start, end) for z in prism.section.bounds[1::2]]
        for line in self.lines.values():
            levels += line.centre(np.linspace(start, end, 20))[:, 1].tolist()
        return min(0.0, *levels), max(0.0, *levels)

    def draw(self, scale: float, start: float, end: float) -> Pen:
        pen, prisms = Pen(scale), self.within(start, end)
        window = shapely.box(start, -1e6, end, 1e6)

        def block(prism: Prism, grey: float) -> None:
            _, low, _, high = prism.section.bounds
            shape = shapely.box(max(prism.start, start), low, min(prism.end, end), high)
            if prism.kind in _HIDDEN:
                pen.line(shapely.get_coordinates(shape), 0.5, DASHED)
            elif prism.kind == "pin" and high - low < 1.5 * (prism.end - prism.start):
                pen.disc(shape.centroid.coords[0], (high - low) / 2)  # seen from its end
            else:
                pen.area(shape, grey, 0.4)

        for kind, grey in _GREYS.items():
            for prism in (prism for prism in prisms if prism.kind == kind):
                block(prism, grey)
        for line in self.lines.values():
            bar = shapely.LineString(line.points[:, ::2]).simplify(0.05)
            for piece in polygons(bar.buffer(line.radius, cap_style="flat") & window):
                pen.area(piece, 1.0, 0.35)
        for tendon in self.steel.tendons:
            x = np.clip([tendon.start[0], tendon.end[0]], start, end)
            if x[0] < x[1]:
                pen.line(np.column_stack([x, tendon_at(tendon, x)[:, 1]]), 1.0, (4, 1.5))
        for prism in sorted(prisms, key=lambda prism: prism.kind != "spacer"):
            if prism.kind not in _GREYS:
                block(prism, _FRONT_GREYS.get(prism.kind, 0.35))
        pen.line([(start - 2 * scale, 0), (end + 2 * scale, 0)], 0.3, CHAIN)
        return pen

    def names(self, start: float, end: float, but: Sequence[str] = ()) -> Iterator[Callout]:
        """One leader for each name, to the highest part that has it."""
        prisms = sorted(self.within(start, end), key=lambda prism: prism.section.bounds[3])
        for name, prism in {p.name: p for p in prisms if p.kind not in but}.items():
            left, right = max(prism.start, start), min(prism.end, end)
            # A long part is clear of the others at the end that is further from the end plate.
            outer = start + end < self.start + self.end
            shares = {"spine": 0.9 if outer else 0.1, "stub": 0.25 if outer else 0.75}
            _, low, _, high = prism.section.bounds
            x = left + shares.get(prism.kind, 0.5) * (right - left)
            yield Callout((x, max((low + high) / 2, high - 4)), name)
        for tendon in self.steel.tendons[:1]:
            left, right = max(tendon.start[0], start), min(tendon.end[0], end)
            x = left + (0.7 if start + end < self.start + self.end else 0.3) * (right - left)
            if left < right:
                yield Callout((x, float(tendon_at(tendon, x)[1])), "Tendon")


def assembly_strips(manifest: Manifest, steel: Assembly, plates: Sequence[Plate]) -> list[Pen]:
    view = _SideView(manifest, steel, plates)
    low, high = view.heights(view.start, view.end)
    length = view.end - view.start
    scale = max(
        min(10.0, scale_to_fit([length], [_STRIP_MM * 2.2])),
        scale_to_fit([length, high - low], [_STRIP_MM * _MOST_STRIPS, 60]),
    )
    cuts = np.linspace(view.start, view.end, int(np.ceil(length / scale / _STRIP_MM)) + 1)
    cuts[1:-1] = np.round(cuts[1:-1], -1)
    pens = []
    for start, end in pairwise(cuts.tolist()):
        pen, (low, high) = view.draw(scale, start, end), view.heights(start, end)
        pen.callouts(list(view.names(start, end, but=("spacer", "pin"))), high, 1, dots=True)
        stations = [
            Callout((spacer.x, board.section.bounds[1]), f"{spacer.id} at {number(spacer.x)}")
            for spacer, board in zip(manifest.spacers, view.boards, strict=True)
            if start <= spacer.x < end
        ]
        pen.callouts(stations, low, -1)
        pen.caption(f"Stations {number(start)} to {number(end)}, scale 1:{number(scale)}")
        pens.append(pen)
    return pens


def details(manifest: Manifest, steel: Assembly, plates: Sequence[Plate]) -> list[Pen]:
    """Both ends, and the inner spacer that has the most parts."""
    view = _SideView(manifest, steel, plates)
    windows = {
        "Left end, driven": (view.start, view.boards[0].end + _BEYOND_PLATE_MM),
        "Right end": (view.boards[-1].start - _BEYOND_PLATE_MM, view.end),
    }
    if inner := [spacer for spacer in manifest.spacers if not spacer.end]:
        spacer = max(inner, key=lambda each: sum(p.spacer == each.id for p in steel.parts))
        windows[f"Spacer {spacer.id}"] = spacer.x - 45, spacer.x + 45
    sizes = [(b - a, float(np.ptp(view.heights(a, b)))) for a, b in windows.values()]
    scale = scale_to_fit(np.max(sizes, axis=0).tolist(), (130, 100))
    return [_detail(view, name, scale, *window) for name, window in windows.items()]


def _detail(view: _SideView, name: str, scale: float, start: float, end: float) -> Pen:
    pen, (low, high) = view.draw(scale, start, end), view.heights(start, end)
    names = list(view.names(start, end))
    faces = {
        number(x): (x, prism.section.bounds[1])
        for prism in sorted(view.within(start, end), key=lambda prism: -prism.section.bounds[1])
        for x in (prism.start, prism.end)
        if start <= x <= end and prism.kind not in (*ON_BARS, "pin", "bolt")
    }
    for line in view.lines.values():
        for x, _, z in line.points[[0, -1]].tolist():
            if start <= x <= end and x in (0, max(each.end for each in view.lines.values())):
                faces[f"{number(x)} bars"] = x, z
    tail = "chuck" if view.steel.ends == "fixed" else "bearing"
    driven = "bearing" if view.steel.ends == "pinned" else "chuck"
    radius = view.steel.shaft_diameter / 2
    for x, side, support in zip(view.steel.supports, (-1, 1), (driven, tail), strict=True):
        if start <= x <= end:
            faces[f"{number(x)} {support}"] = x, -radius - 8
            for z in (-radius - 8, radius):
                jaw = shapely.box(min(x, x + 25 * side), z, max(x, x + 25 * side), z + 8)
                pen.line(shapely.get_coordinates(jaw), 0.4, (1, 1))
    pen.callouts(names, high, 1, dots=True)
    pen.callouts([Callout(at, text) for text, at in faces.items()], min(low, -radius - 8), -1)
    if (spine := view.steel.spine) and round(spine.z, 1):
        x, side = (end, 1) if start + end < view.start + view.end else (start, -1)
        pen.dimension((x, 0), (x, spine.z), (5 * side, 0))
    pen.caption(f"{name}, scale 1:{number(scale)}")
    return pen


def crank_drawing(steel: Assembly, crank: Crank) -> Pen:
    left, bottom, right, top = crank.outline.bounds
    pen = Pen(scale_to_fit([right - left, top - bottom], (60, 70)))
    pen.area(crank.outline, 0.88, 0.5)
    notes = []
    for hole in crank.drilled:
        pen.disc((hole.y, hole.z), hole.diameter / 2, solid=False)
    for holes in filter(None, (crank.tapped, crank.plain)):
        size, circle = holes[0].diameter, 2 * float(np.hypot(holes[0].y, holes[0].z))
        drill = f"Ø{number(size)}"
        if holes is crank.tapped:
            drill = f"Ø{number(tapping_drill(size))}, tapped M{number(size)},"
        notes.append(f"{len(holes)} holes {drill} on a Ø{circle:.0f} circle")
    if spine := steel.spine:
        pen.line(shapely.get_coordinates(spine_section(spine).exterior), 0.5, DASHED)
        pen.cross((spine.y, spine.z))
        notes.append(f"Dashed: the spine, at y = {number(spine.y)}, z = {number(spine.z)}")
    for weight in [prism for prism in steel_prisms(steel) if prism.kind == "counterweight"][:1]:
        pen.line(shapely.get_coordinates(weight.section), 0.5, (1, 1))
        y, z = map(number, weight.section.centroid.coords[0])
        notes.append(f"Dotted: the counterweight, at y = {y}, z = {z}")
    pen.cross((0, 0))
    pen.dimension((left, top), (right, top), (0, 6))
    pen.dimension((left, bottom), (left, top), (-6, 0))
    pen.dimension((right, bottom), (right, 0), (6, 0))
    title = f"Crank: cut {crank.count}, scale 1:{number(pen.scale)}"
    pen.caption(title, f"{number(crank.thickness)} steel, from the right-hand end", *notes)
    return pen
