"""The outline of every spacer, with its seats, holes and break lines."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely
from shapely import Point, Polygon
from shapely.geometry.base import BaseGeometry

from winder.errors import WinderError
from winder.mandrel.crossings import within
from winder.mandrel.drive import BOLT_HOLE_MM, Drive, choose_drive
from winder.mandrel.parts import Bar, Spacer
from winder.mandrel.paths import Runs
from winder.mandrel.seats import PLAY_MM, TIE_HOLE_MM, WALL_MM, BarSeat, bar_seats
from winder.mandrel.site import Site
from winder.mandrel.splitting import Posts, Split, polygons, split
from winder.text import listed, number

_END_RIM_MM = 10.0
_POST_PITCH_MM = 5.0  # no piece is narrow enough to slip between


@dataclass(frozen=True)
class Hole:
    purpose: Literal["shaft", "spine", "bolt", "tie"]
    y: float
    z: float
    diameter: float

    def disc(self, margin: float = 0.0) -> Polygon:
        return Point(self.y, self.z).buffer(self.diameter / 2 + margin)


@dataclass(frozen=True)
class Plate:
    """One spacer as it is cut, seen from the right-hand end."""

    spacer: Spacer
    seats: tuple[BarSeat, ...]
    outline: Polygon  # with the seats, but not the round holes or the slits
    holes: tuple[Hole, ...]
    split: Split

    @cached_property
    def board(self) -> Polygon:
        """What is left when everything has been cut."""
        cutouts = [*(hole.disc() for hole in self.holes), *self.split.slits]
        return polygons(self.outline - shapely.union_all([Polygon(), *cutouts]))[0]

    @property
    def size(self) -> tuple[float, float]:
        left, bottom, right, top = self.outline.bounds
        return right - left, top - bottom

    @property
    def notches(self) -> int:
        return sum(not seat.is_hole_in(self.outline) for seat in self.seats)

    def count(self, purpose: str) -> int:
        return sum(hole.purpose == purpose for hole in self.holes)


@dataclass(frozen=True)
class Mandrel:
    plates: tuple[Plate, ...]
    drive: Drive
    warnings: tuple[str, ...]


def tow_clearance_mm(bars: Iterable[Bar]) -> float:
    """Between a spacer and the tow; less on thin bars, whose seats would otherwise vanish."""
    return float(np.clip(min(bar.diameter for bar in bars) / 5, 1.0, 2.0))


def design_mandrel(site: Site) -> Mandrel:
    """Shape every spacer round the tow's path, and choose the shaft that turns them."""
    lines, legs, spans = site.lines, site.legs, site.spans
    width, clearance = site.winding.tow.width, tow_clearance_mm(line.bar for line in lines.values())
    seats = {spacer: bar_seats(spacer, lines) for spacer in site.spacers}

    def shaped(spacer: Spacer, blank: Polygon) -> Polygon:
        tow = [within(runs, spacer, width) for runs in (legs, spans)]
        return _with_seats(spacer, _clear_of(tow, blank, clearance), seats[spacer])

    inner = {
        spacer: shaped(spacer, _inside_bars(held).buffer(-clearance))
        for spacer, held in seats.items()
        if not spacer.end
    }
    drive = choose_drive(site, list(inner.values()))
    plates = []
    known: dict[bytes, Split] = {}  # a long cage has many spacers alike
    for spacer, held in seats.items():
        outline = inner.get(spacer) or shaped(spacer, _end_blank(held, drive, site))
        holes, solid = _drill(outline, held, drive, spacer.end)
        parts = Split((solid,))
        if not spacer.end:
            bars, posts = _posts(held, within(legs, spacer, width), site)
            key = np.vstack([shapely.get_coordinates(solid), posts.centre]).round(2).tobytes()
            parts = known[key] = known.get(key) or split(solid, bars, posts)
        plates.append(Plate(spacer, held, outline, holes, parts))
    return Mandrel(tuple(plates), drive, _warnings(plates, drive))


def _inside_bars(seats: tuple[BarSeat, ...]) -> BaseGeometry:
    """Inside a band drawn tight round the bars, at both faces of the board."""
    faces = [
        shapely.union_all(
            [Point(seat.centre + side * seat.drift).buffer(seat.radius) for seat in seats]
        ).convex_hull
        for side in (-1, 1)
    ]
    return faces[0] & faces[1]


def _end_blank(seats: tuple[BarSeat, ...], drive: Drive, site: Site) -> Polygon:
    parts = [seat.footprint(_END_RIM_MM) for seat in seats]
    parts.append(Point(0, 0).buffer(drive.hub_radius + WALL_MM))
    if drive.spine:
        parts.append(Point(drive.spine).buffer(drive.diameter / 2 + _END_RIM_MM))
    sweep = Point(0, 0).buffer(site.sweep_radius_mm, quad_segs=64)
    return polygons(shapely.union_all(parts).convex_hull & sweep)[0]


def _clear_of(tow: list[Runs], blank: Polygon, clearance: float) -> list[Polygon]:
    """The blank, cut back wherever tow would touch it or could not come in from outside."""
    too_close = blank.buffer(clearance - 0.05)
    shapely.prepare(too_close)
    shadows: list[Polygon] = []
    for runs in tow:
        ends = np.stack([runs.start[:, 1:], runs.end[:, 1:]], axis=1)
        near = shapely.intersects(too_close, shapely.linestrings(ends))
        outside = ends[near] + runs.outward[near, None] * blank.length
        corners = np.concatenate([ends[near], outside], axis=1)
        shadows.extend(shapely.get_parts(shapely.convex_hull(shapely.linestrings(corners))))
    if not shadows:
        return polygons(blank)
    # Growing and shrinking closes the gaps between one pose of the free span and the next.
    grown = shapely.buffer(shadows, clearance + 5, quad_segs=8)
    return polygons(blank - shapely.union_all(grown).buffer(-5))


def _with_seats(spacer: Spacer, blanks: list[Polygon], seats: tuple[BarSeat, ...]) -> Polygon:
    for blank in blanks[:1]:
        for plate in polygons(blank - shapely.union_all([seat.cutout(blank) for seat in seats])):
            return polygons(plate.simplify(0.01))[0]
    raise WinderError(
        f"spacer {spacer.id} at station {number(spacer.x)} has no room inside the tow's path. "
        "Set the bars farther apart there, or use thicker bars."
    )


def _drill(
    outline: Polygon, seats: tuple[BarSeat, ...], drive: Drive, end: bool
) -> tuple[tuple[Hole, ...], Polygon]:
    """The round holes that there is board for, and the plate with them cut."""
    holes: list[Hole] = []
    solid = outline

    def fits(hole: Hole) -> bool:
        return solid.contains(hole.disc(WALL_MM / 2))

    def drill(hole: Hole) -> None:
        nonlocal solid
        if fits(hole):
            holes.append(hole)
            solid = polygons(solid - hole.disc())[0]

    bore = drive.diameter + 2 * PLAY_MM
    if end or drive.kind == "through":
        drill(Hole("shaft", 0.0, 0.0, bore))
    if drive.spine and drive.kind == "spine":
        drill(Hole("spine", *drive.spine, bore))
    if end:
        patterns = [_bolts(drive, first_deg) for first_deg in (45, 0, 22.5, 67.5)]
        for bolt in max(patterns, key=lambda bolts: sum(map(fits, bolts))):
            drill(bolt)
    for seat in seats:
        if not seat.is_hole_in(outline) and (centre := seat.tie_hole(solid)):
            drill(Hole("tie", centre.x, centre.y, TIE_HOLE_MM))
    return tuple(holes), solid


def _bolts(drive: Drive, first_deg: float) -> list[Hole]:
    angles, radius = np.radians(first_deg + 90 * np.arange(4)), drive.bolt_circle / 2
    return [Hole("bolt", radius * np.cos(a), radius * np.sin(a), BOLT_HOLE_MM) for a in angles]


def _posts(seats: tuple[BarSeat, ...], legs: Runs, site: Site) -> tuple[Posts, Posts]:
    """The bars alone, and everything that stands in the way of a piece on its way out."""
    bars = Posts(np.array([s.centre for s in seats]), np.array([s.radius for s in seats]))
    discs = [[*(s.centre + side * s.drift), s.radius] for s in seats for side in (-1, 1)]
    radius = max(1.0, site.most_layers * site.winding.tow.layer_thickness_mm / 2)
    for start, end, outward in zip(legs.start[:, 1:], legs.end[:, 1:], legs.outward, strict=True):
        count = int(np.hypot(*(end - start)) / _POST_PITCH_MM) + 2
        discs += [[*point, radius] for point in np.linspace(start, end, count) + radius * outward]
    table = np.unique(np.round(discs, 3), axis=0)
    return bars, Posts(table[:, :2], table[:, 2])


def _warnings(plates: list[Plate], drive: Drive) -> tuple[str, ...]:
    ends = [plate for plate in plates if plate.spacer.end]
    faults = {
        "too little board is left inside the tow to back every bar. Wedge the loose bars, or "
        "change the links that pass there": [
            p for p in plates if not all(seat.is_backed_by(p.outline) for seat in p.seats)
        ],
        "no way out of the cured cage was found for every piece. Snip what will not pass into "
        "smaller bits, or space the links more widely": [
            p for p in plates if not p.split.comes_out
        ],
        "a bar passes too near the axis for a shaft hole. End the stub shaft in its hub, and "
        "centre the hub on the engraved cross": [p for p in ends if not p.count("shaft")],
        "there is no room for the hub's bolts. Clamp the plate to the hub instead": [
            p for p in ends if p.count("bolt") < 2
        ],
    }
    warnings = [
        f"Spacer {listed([plate.spacer.id for plate in found])}: {fault}."
        for fault, found in faults.items()
        if found
    ]
    if drive.kind == "stubs":
        warnings.append(
            f"No straight Ø{number(drive.diameter)} rod fits inside the tow from end to end, so "
            "the bars alone carry the drive. Drive both ends, or try a smaller shaft_diameter."
        )
    return tuple(warnings)
