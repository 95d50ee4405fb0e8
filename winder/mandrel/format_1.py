"""The spacers of a format-1 job, which stores only their stations and seats."""

import numpy as np
import shapely
from shapely import Point, Polygon
from shapely.geometry.base import BaseGeometry

from winder.errors import WinderError
from winder.mandrel.crossings import clear_of, tow_clearance_mm, within
from winder.mandrel.drive import BOLT_HOLE_MM, Drive, choose_drive
from winder.mandrel.parts import Spacer
from winder.mandrel.plates import Hole, Mandrel, Plate, Splitter, plate_warnings
from winder.mandrel.seats import PLAY_MM, TIE_HOLE_MM, WALL_MM, BarSeat, bar_seats
from winder.mandrel.site import Site
from winder.mandrel.splitting import polygons
from winder.text import listed, number

_END_RIM_MM = 10.0


def format_1_mandrel(site: Site, spacers: tuple[Spacer, ...], most_layers: int) -> Mandrel:
    """Shape every spacer round the tow's path, and choose the shaft that turns them."""
    lines, legs, spans = site.lines, site.legs, site.spans
    width, clearance = site.winding.tow.width, tow_clearance_mm(line.bar for line in lines.values())
    seats = {spacer: bar_seats(spacer, lines) for spacer in spacers}

    def shaped(spacer: Spacer, blank: Polygon) -> Polygon:
        tow = [within(runs, spacer, width) for runs in (legs, spans)]
        return _with_seats(spacer, clear_of(tow, blank, clearance), seats[spacer])

    inner = {
        spacer: shaped(spacer, _inside_bars(held).buffer(-clearance))
        for spacer, held in seats.items()
        if not spacer.end
    }
    drive = choose_drive(site, spacers, list(inner.values()))
    plates = []
    splitter = Splitter(site.legs, site.winding.tow, most_layers)
    for spacer, held in seats.items():
        outline = inner.get(spacer) or shaped(spacer, _end_blank(held, drive, site))
        holes, solid = _drill(outline, held, drive, spacer.end)
        parts = splitter.split(spacer, held, solid)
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


def _warnings(plates: list[Plate], drive: Drive) -> tuple[str, ...]:
    ends = [plate for plate in plates if plate.spacer.end]
    faults = {
        "too little board is left inside the tow to back every bar. Wedge the loose bars, or "
        "change the links that pass there": [
            p for p in plates if not all(seat.is_backed_by(p.outline) for seat in p.seats)
        ],
        "a bar passes too near the axis for a shaft hole. End the stub shaft in its hub, and "
        "centre the hub on the engraved cross": [p for p in ends if not p.count("shaft")],
        "there is no room for the hub's bolts. Clamp the plate to the hub instead": [
            p for p in ends if p.count("bolt") < 2
        ],
    }
    warnings = list(plate_warnings(plates))
    warnings += [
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
