"""The steel between each end plate and the rig: crank, hub, stub shaft and counterweight."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Point, Polygon, affinity
from shapely.geometry.base import BaseGeometry

from winder.mandrel import catalogue as stock
from winder.mandrel.assembly import BillItem, Overhang, Part, PartKind
from winder.mandrel.catalogue import Section
from winder.mandrel.crossings import touches
from winder.mandrel.outlines import Blank, NoRoomError, ring_record
from winder.mandrel.parts import Hole, Point2
from winder.mandrel.site import Site
from winder.mandrel.spine import footprint

POST_MM, POST_THREAD = 12.0, 6  # a stand-off tube, and the bolt through it
_BOLT_ROOM_MM = 26.0  # of spine beyond an end plate, for a pin and the crank's bolt
_GAP_MM = 5.0
_RIM_MM = 5.0
_EYE_CLEAR_MM = 12.0
_GIVE = 0.1  # the stub and the crank may each be this much as flexible as the spine


@dataclass(frozen=True)
class Hub:
    """A flanged shaft support, held by four screws."""

    bore: float

    @property
    def thread(self) -> int:
        return next((size for size in (5, 6, 8, 10, 12) if self.bore <= 5 * size), 16)

    @property
    def bolt_circle(self) -> float:
        return math.ceil(1.4 * self.bore + 2.5 * self.thread)

    @property
    def diameter(self) -> float:
        return self.bolt_circle + 2 * self.thread

    @property
    def flange(self) -> float:
        return float(self.thread)

    @property
    def length(self) -> float:
        return max(self.bore, 20.0)

    @property
    def post_radius(self) -> float:
        """Where stand-offs go, to be clear of it."""
        return self.diameter / 2 + POST_MM / 2 + 1

    @property
    def mass(self) -> float:
        boss = (1.4**2 - 1) * self.bore**2 * (self.length - self.flange)
        disc = (self.diameter**2 - self.bore**2) * self.flange
        return math.pi / 4 * (boss + disc) * stock.STEEL_KG_MM3


@dataclass(frozen=True)
class DriveEnds:
    parts: tuple[Part, ...]
    bill: tuple[BillItem, ...]
    spine_ends: tuple[float, float]
    supports: tuple[float, float]
    shaft_diameter: float
    overhang: Overhang
    posts: tuple[Hole, ...] = ()  # to drill in each end plate


def choose_hub(site: Site, section: Section | None) -> Hub:
    """For the thinnest stub that keeps most of the chuck's restraint."""
    if site.winding.shaft_diameter:
        return Hub(site.winding.shaft_diameter)
    if section is None:
        return Hub(20.0 if site.length_mm <= 2500 else 30.0)
    for size in stock.SHAFT_DIAMETERS[2:]:
        give = (size / 2 + _GAP_MM) / Section("round", size).inertia
        if give <= _GIVE * site.length_mm / (3 * section.inertia):
            break
    return Hub(float(size))


def drive_ends(
    site: Site,
    plates: tuple[Blank, Blank],
    spine: tuple[Section, Point2] | None,
    unbalance_kg_mm: Point2 | None,
) -> DriveEnds:
    """With `unbalance_kg_mm`, each crank carries half of the weight that cancels it."""
    hub = choose_hub(site, spine[0] if spine else None)
    faces = [
        plate.spacer.x + side * plate.spacer.thickness / 2
        for plate, side in zip(plates, (-1, 1), strict=True)
    ]
    proud = max(faces[0], site.length_mm - faces[1])
    reach = max(proud + _GAP_MM, _BOLT_ROOM_MM)  # from an end plate's face to its crank
    if spine and spine[0].shape == "round" and spine[1] == (0, 0) and not unbalance_kg_mm:
        return _through_shaft(spine[0], faces, reach, plates[0].spacer.thickness)

    posts = () if spine else _posts(plates, hub)
    weight, weight_mm = _counterweight(site, spine, unbalance_kg_mm)
    seat = footprint(*spine, _RIM_MM) if spine else Point(0, 0).buffer(hub.post_radius + POST_MM)
    boss = Point(0, 0).buffer(hub.diameter / 2 + 1, quad_segs=8)
    crank = shapely.union_all([seat, boss, weight]).convex_hull
    thickness, crank_give = _crank_thickness(site, hub, spine)
    reach += weight_mm
    while _in_the_way(site, crank, faces, (reach - weight_mm, reach + thickness + hub.length)):
        reach += 20.0

    hub_at, grip = reach + thickness, _grip_mm(hub.bore)
    support = hub_at + hub.length + _GAP_MM
    screws = _circle(hub.bolt_circle / 2, 45, hub.thread)
    stub = Section("round", hub.bore)
    parts = []
    for face, side in zip(faces, (-1, 1), strict=True):
        end = _End(face, side)
        parts += [
            end.prism("crank", reach, hub_at, crank, (*screws, *posts)),
            end.cylinder("hub", hub_at, hub_at + hub.length, hub.diameter, hub.mass),
            end.cylinder(
                "stub", hub_at, support + grip, hub.bore, stub.kg_mm * (support + grip - hub_at)
            ),
        ]
        parts += [end.cylinder("stand-off", 0, reach, POST_MM, 6e-4 * reach, at) for at in posts]
        if weight_mm:
            parts.append(end.prism("counterweight", reach - weight_mm, reach, weight))

    arm = reach + plates[0].spacer.thickness / 2
    length, bare = arm + support - reach, hub.length / 2 + _GAP_MM
    inertia, torsion = (spine[0].inertia, spine[0].torsion) if spine else _post_section(posts)
    overhang = Overhang(
        length=length,
        inertia=round(length / (arm / inertia + crank_give + bare / stub.inertia)),
        torsion=round(length / (arm / torsion + bare / stub.torsion)),
    )
    bill = (
        *_crank_bill(spine, crank, thickness, hub),
        *_hub_bill(hub, thickness, support + grip - hub_at),
        *_post_bill(posts, reach, plates[0].spacer.thickness + thickness),
        *_weight_bill(weight, weight_mm, thickness),
    )
    spine_ends, supports = ((faces[0] - by, faces[1] + by) for by in (reach, support))
    return DriveEnds(tuple(parts), bill, spine_ends, supports, hub.bore, overhang, posts)


def _grip_mm(diameter: float) -> float:
    """Of shaft in the chuck's jaws or in the tail bearing."""
    return max(60.0, 1.5 * diameter)


def _through_shaft(
    section: Section, faces: Sequence[float], reach: float, plate_mm: float
) -> DriveEnds:
    overhang = Overhang(
        length=reach + plate_mm / 2, inertia=section.inertia, torsion=section.torsion
    )
    far = reach + _grip_mm(section.size)
    ends, supports = ((faces[0] - by, faces[1] + by) for by in (far, reach))
    return DriveEnds((), (), ends, supports, section.size, overhang)


@dataclass(frozen=True)
class _End:
    """Makes parts from distances beyond an end plate's outer face."""

    face: float
    side: int

    def prism(
        self,
        kind: PartKind,
        near: float,
        far: float,
        shape: BaseGeometry,
        holes: Sequence[Hole] = (),
    ) -> Part:
        start, end = sorted(self.face + self.side * by for by in (near, far))
        return Part(
            kind=kind,
            item=kind.capitalize(),
            start=start,
            end=end,
            y=round(shape.centroid.x, 2) + 0.0,
            z=round(shape.centroid.y, 2) + 0.0,
            outline=ring_record(shape),
            holes=tuple(holes),
            mass=round(shape.area * (far - near) * stock.STEEL_KG_MM3, 3),
        )

    def cylinder(
        self,
        kind: PartKind,
        near: float,
        far: float,
        size: float,
        kg: float,
        at: Hole | None = None,
    ) -> Part:
        start, end = sorted(self.face + self.side * by for by in (near, far))
        y, z = (at.y, at.z) if at else (0.0, 0.0)
        return Part(
            kind=kind, item=kind.capitalize(), start=start, end=end, y=y, z=z, diameter=size,
            mass=round(kg, 3),
        )  # fmt: skip


def _circle(radius: float, first_deg: float, diameter: float) -> tuple[Hole, ...]:
    angles = np.radians(first_deg + 90 * np.arange(4))
    places = (radius * np.column_stack([np.cos(angles), np.sin(angles)])).round(2) + 0.0
    return tuple(Hole(purpose="bolt", y=y, z=z, diameter=diameter) for y, z in places.tolist())


def _posts(plates: Sequence[Blank], hub: Hub) -> tuple[Hole, ...]:
    """Four places round the hub that both end plates have board for, and no bar's end is at."""
    board = shapely.intersection_all([plate.shape for plate in plates]).buffer(-POST_MM / 2 - 1)
    for extra in (0, 10, 20):
        for first_deg in (45, 0, 22.5, 67.5):
            posts = _circle(hub.post_radius + extra, first_deg, POST_THREAD + 0.5)
            if all(board.contains(Point(post.y, post.z)) for post in posts):
                return posts
    raise NoRoomError("no spine fits inside the tow, and the end plates have no room for a hub")


def _post_section(posts: Sequence[Hole]) -> tuple[float, float]:
    """The second moment and torsion constant of the stand-offs together, on the safe side."""
    tube = Section("round", POST_MM, 2.5)
    return tube.area * (posts[0].y ** 2 + posts[0].z ** 2), 16 * tube.torsion


def _crank_thickness(
    site: Site, hub: Hub, spine: tuple[Section, Point2] | None
) -> tuple[float, float]:
    """Its thickness, and its length over its second moment where it is free to bend."""
    least = [size for size in stock.PLATE_THICKNESSES if size >= 1.25 * hub.thread]
    if spine is None:
        return least[0], 0.0
    section, place = spine
    free = max(math.hypot(*place) - section.size / 2 - hub.bore / 2, section.size / 8)
    width = (section.size + 2 * _RIM_MM + hub.diameter) / 2
    for thickness in least:
        give = free / (width * thickness**3 / 12)
        if give <= _GIVE * site.length_mm / (3 * section.inertia):
            break
    return thickness, give


def _counterweight(
    site: Site, spine: tuple[Section, Point2] | None, unbalance_kg_mm: Point2 | None
) -> tuple[Polygon, float]:
    """Its outline within the cage's sweep, and its length along the axis."""
    if not unbalance_kg_mm or not any(unbalance_kg_mm):
        return Polygon(), 0.0
    sweep, (y, z) = site.sweep_radius_mm, unbalance_kg_mm
    block = shapely.box(-0.85 * sweep, -0.5 * sweep, -0.35 * sweep, 0.5 * sweep)
    block = affinity.rotate(block, math.atan2(z, y), origin=(0, 0), use_radians=True)
    if spine and block.intersects(footprint(*spine, _GAP_MM)):
        return Polygon(), 0.0
    per_mm = block.area * stock.STEEL_KG_MM3 * 0.6 * sweep
    return block, float(max(round(math.hypot(y, z) / 2 / per_mm), 3))


def _in_the_way(
    site: Site, crank: BaseGeometry, faces: Sequence[float], beyond: tuple[float, float]
) -> bool:
    """Whether the free span, or the eye at its end, would touch either crank."""
    reach = np.hypot(*shapely.get_coordinates(crank).T).max() + _EYE_CLEAR_MM
    eyes = site.spans.end
    for face, side in zip(faces, (-1, 1), strict=True):
        start, end = sorted(face + side * by for by in beyond)
        passing = side * (eyes[:, 0] - face) > beyond[0] - _EYE_CLEAR_MM
        if np.any(np.hypot(*eyes[passing, 1:].T) < reach):
            return True
        if touches([site.spans], crank, start, end, site.winding.tow.width):
            return True
    return False


def _crank_bill(
    spine: tuple[Section, Point2] | None, crank: BaseGeometry, thickness: float, hub: Hub
) -> Iterator[BillItem]:
    left, bottom, right, top = crank.bounds
    size = f"{thickness:g} mm steel plate, {math.ceil(right - left)} × {math.ceil(top - bottom)}"
    yield BillItem(item="Crank", size=size, count=2, note=f"Tap the hub's holes M{hub.thread}.")
    if spine is None:
        return
    section, (y, z) = spine
    length, thread = max(2 * section.size, 40), 5 if section.size < 30 else 8
    weld = f"Weld it square to the crank's inner face, centred at y = {y:g}, z = {z:g}."
    if section.wall:
        bore = section.size - 2 * section.wall
        across = f"{bore:g} × {bore:g}" if section.shape == "square" else f"Ø{bore:g}"
        size, grip = f"steel bar or tube, {across} outside, {length:g} long", section.size
        fit = "Dress it to a tight push fit in the spine, and drill the pins' holes through both."
        yield BillItem(item="Spigot", size=size, count=2, note=f"{weld} {fit}")
    else:
        grip = section.size + 10
        size = f"steel tube, Ø{section.size:g} bore, Ø{grip:g} outside, 15 long"
        yield BillItem(item="Socket", size=size, count=2, note=f"{weld} The spine goes into it.")
    yield BillItem(
        item="Crank bolt",
        size=stock.through_bolt(thread if section.wall else min(5, int(section.size / 3)), grip),
        count=2,
        note="Across the spine, 8 from its end. Take it out to free the crank.",
    )


def _hub_bill(hub: Hub, crank_mm: float, stub_mm: float) -> Iterator[BillItem]:
    size = (
        f"steel flange hub, Ø{hub.bore:g} bore, {hub.length:g} long; flange Ø{hub.diameter:g} × "
        f"{hub.flange:g}, with 4 holes on a Ø{hub.bolt_circle:g} circle"
    )
    yield BillItem(item="Hub", size=size, count=2, note="On the crank's outer face, on the axis.")
    yield BillItem(
        item="Hub screw", size=stock.blind_screw(hub.thread, hub.flange + crank_mm), count=8
    )
    yield BillItem(
        item="Stub",
        size=f"Ø{hub.bore:g} bright steel bar, {stub_mm:g} long",
        count=2,
        note="Push it home against the crank, and key or pin it: a set screw alone may slip.",
    )


def _post_bill(posts: Sequence[Hole], length: float, plates_mm: float) -> Iterator[BillItem]:
    if posts:
        size = f"Ø{POST_MM:g} × 2.5 steel tube, {length:g} long"
        note = "Between an end plate and its crank."
        yield BillItem(item="Stand-off", size=size, count=2 * len(posts), note=note)
        bolt = stock.through_bolt(POST_THREAD, length + plates_mm)
        yield BillItem(item="Stand-off bolt", size=bolt, count=2 * len(posts))


def _weight_bill(weight: Polygon, length: float, crank_mm: float) -> Iterator[BillItem]:
    if length:
        sides = np.hypot(*np.diff(shapely.get_coordinates(weight)[:3], axis=0).T)
        kg = weight.area * length * stock.STEEL_KG_MM3
        yield BillItem(
            item="Counterweight",
            size=f"steel, {sides.max():.0f} × {sides.min():.0f} × {length:g}, {kg:.1f} kg",
            count=2,
            note="A block or a stack of plates on the crank's inner face, opposite the spine.",
        )
        bolt = stock.through_bolt(8, length + crank_mm)
        note = "Drill through the weight and the crank, a quarter of the way in from each end."
        yield BillItem(item="Counterweight bolt", size=bolt, count=4, note=note)
