"""What fixes a spacer to the spine, and each bar to a spacer."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from shapely import Point, Polygon
from shapely.geometry.base import BaseGeometry

from winder.arrays import Floats
from winder.mandrel import catalogue as stock
from winder.mandrel.assembly import Part
from winder.mandrel.catalogue import Section
from winder.mandrel.crossings import touches
from winder.mandrel.outlines import Blank, NoRoomError, ring_record
from winder.mandrel.parts import Fitting, Hole, Point2, Seat, Spacer
from winder.mandrel.seats import PLAY_MM, TIE_HOLE_MM, WALL_MM, BarSeat
from winder.mandrel.site import Task
from winder.mandrel.spine import footprint

CLAMP_THREAD = 4
STRAP_HOLE_MM = 5.0
_PINS_PROUD_MM = (16.0, 12.0, 9.0, 5.0, 3.0)
_PIN_SHEAR = 90.0
_TURNS_DEG = np.array([0, 25, -25, 50, -50, 70, -70])
_HOLE_WALLS_MM = np.array([9.0, 4.0])  # between a seat and the hole behind it


@dataclass(frozen=True)
class Fit:
    """One way to hold a bar in its seat, and its working loads."""

    fitting: Fitting
    count: int  # of ties, or else of straps
    pull_n: float
    grip_n: float
    parts: tuple[Part, ...] = ()
    uses_hole: bool = True  # or else it goes round the spine, or round the whole board


@dataclass(frozen=True, eq=False)
class Fitted:
    """A spacer as it is cut, and the ways to hold each of its bars, the least work first."""

    blank: Blank
    shape: Polygon
    holes: tuple[Hole | None, ...]  # behind each seat
    fits: tuple[tuple[Fit, ...], ...]
    pins: tuple[Part, ...]
    hold_n: float | None
    posts: tuple[Hole, ...] = ()
    rings: list[tuple[Point2, ...]] = field(default_factory=list)

    def strongest(self) -> list[Fit]:
        return [max(fits, key=lambda fit: (fit.grip_n, fit.pull_n)) for fits in self.fits]

    def record(self, fits: Sequence[Fit], sawn: bool) -> Spacer:
        blank, board = self.blank, self.blank.board
        seats, holes = [], list(self.posts)
        for seat, closed, hole, fit in zip(
            blank.seats, blank.closed, self.holes, fits, strict=True
        ):
            (y, z), outward = seat.centre.tolist(), (seat.outward.round(4) + 0.0).tolist()
            seats.append(
                Seat(
                    bar=seat.bar,
                    y=y,
                    z=z,
                    closed=closed,
                    fitting=fit.fitting,
                    count=fit.count,
                    outward=outward,
                    push=round(board.strength * board.thickness * 2 * seat.radius),
                    pull=None if closed else round(fit.pull_n),
                    grip=fit.grip_n,
                )
            )
            if hole and fit.fitting == "tie":
                hole = hole.model_copy(update={"diameter": TIE_HOLE_MM})
            holes += [hole] if hole and fit.uses_hole else []
        return Spacer(
            id=blank.spacer.id,
            x=blank.spacer.x,
            thickness=board.thickness,
            seats=tuple(seats),
            end=blank.spacer.end,
            modulus=board.modulus,
            strength=board.strength,
            density=board.density,
            board=board.material,
            sawn=None if blank.spacer.end else sawn,
            hold=self.hold_n,
            outline=self.rings[0],
            cutouts=tuple(self.rings[1:]),
            holes=tuple(holes),
        )


@dataclass(frozen=True)
class Needs:
    """What one spacer is asked to do."""

    held: frozenset[str]  # the bars that it holds along their length
    clamped: bool
    keyed: bool
    posts: tuple[Hole, ...] = ()


def fit_out(task: Task, blank: Blank, spine: tuple[Section, Point2] | None, needs: Needs) -> Fitted:
    shape = blank.shape
    steel: BaseGeometry = Polygon()
    pins: tuple[Part, ...] = ()
    hold = None
    if spine:
        bore, pins, hold = _pinned(task, blank, spine, needs.keyed)
        if not shape.contains(bore):
            raise NoRoomError(f"the spine does not fit in the spacer at x = {blank.spacer.x:g}")
        shape = Polygon(shape.exterior, [*shape.interiors, bore.exterior])
        steel = bore | Polygon(pins[0].outline)
    places = _hole_places(blank, shape, steel, needs)
    holes = []
    fits: list[tuple[Fit, ...]] = []
    for seat, closed, place in zip(blank.seats, blank.closed, places, strict=True):
        hole, wall_mm = place or (None, 0.0)
        holes.append(hole)
        if needs.clamped and hole:
            parts = _clamp(task, blank, seat, hole)
            fits.append((Fit("clamp", 0, stock.CLAMP.pull_n, stock.CLAMP.grip_n, parts),))
            continue
        held = seat.bar in needs.held
        ways = list(_ties_and_straps(blank, closed, wall_mm, held))
        if hole and spine and _faces_away(seat, spine[1]):
            ways += [replace(w, uses_hole=False) for w in _ties_and_straps(blank, closed, 0, held)]
            ways.sort(key=lambda way: (way.fitting != "tie", way.count))
        if held and (collars := _collars(task, blank, seat, steel)):
            straps = [Fit("none", 0, 0, 0)] if closed else [w for w in ways if w.fitting == "strap"]
            grip = stock.COLLARS.grip_n
            ways += [replace(way, fitting="collars", grip_n=grip, parts=collars) for way in straps]
        fits.append(tuple(ways))
    rings = [ring_record(ring) for ring in (shape.exterior, *shape.interiors)]
    return Fitted(blank, shape, tuple(holes), tuple(fits), pins, hold, needs.posts, rings)


def _faces_away(seat: BarSeat, spine: Point2) -> bool:
    """Whether a strap round the spine would pull the bar into its notch."""
    return bool((seat.centre - spine) @ seat.outward > 0.7 * math.dist(seat.centre, spine))


def _pinned(
    task: Task, blank: Blank, spine: tuple[Section, Point2], keyed: bool
) -> tuple[Polygon, tuple[Part, ...], float]:
    """The spine's hole, a pin across the spine against each face, and the force that they take.

    A round spine is keyed by a third pin, which lies in a slot in the board.
    """
    (section, (y, z)), spacer, board = spine, blank.spacer, blank.board
    stout = spacer.end or section.size > 80
    size = float(min(10 if stout else 6, max(2, section.size // 3.5)))
    reach = spacer.thickness / 2 + size
    for proud in _PINS_PROUD_MM[0 if stout else 2 :]:
        length = section.size + 2 * proud
        spans = np.array([[length, size], [size, length]]) / 2 + 0.5
        boxes = shapely.box(*np.subtract((y, z), spans).T, *np.add((y, z), spans).T)
        fits = shapely.contains(blank.shape, boxes)
        if spacer.end:
            slab = spacer.x - reach, spacer.x + reach, task.site.winding.tow.width
            tow, seats = [task.site.legs, task.site.spans], _collar_room(blank)
            fits &= [
                ok and not touches(tow, box, *slab) for ok, box in zip(fits, boxes, strict=True)
            ]
            fits &= (proud <= 5) | ~shapely.intersects(seats, boxes)
        else:
            fits &= shapely.contains(task.site.inside_tow, boxes)
        if fits.any():
            break
    half_y, half_z = (spans[int(fits.argmax())] - 0.5).tolist()
    pin = shapely.box(y - half_y, z - half_z, y + half_y, z + half_z)
    starts = [spacer.x - spacer.thickness / 2 - size, spacer.x + spacer.thickness / 2]
    bore = footprint(section, (y, z), PLAY_MM)
    if keyed and section.shape == "round":
        starts.append(spacer.x - size / 2)
        bore = Polygon(shapely.get_coordinates(bore | pin))
    outline, mass = ring_record(pin), round(Section("round", size).kg_mm * length, 4)
    pins = tuple(
        Part(
            kind="pin", item="Pin", start=start, end=start + size, y=y, z=z, outline=outline,
            mass=mass, spacer=spacer.id,
        )
        for start in starts
    )  # fmt: skip
    bending = 2 * stock.STEEL_STRESS * math.pi * size**3 / 32 / (proud / 2)
    shear = 2 * _PIN_SHEAR * math.pi * size**2 / 4
    return bore, pins, round(min(2 * size * proud * board.face_bearing, bending, shear))


def _collar_room(blank: Blank) -> BaseGeometry:
    radii = [stock.collar_size(2 * seat.radius)[0] / 2 for seat in blank.seats]
    centres = shapely.points([seat.centre for seat in blank.seats])
    return shapely.GeometryCollection(list(shapely.buffer(centres, radii, quad_segs=3)))


def _hole_places(
    blank: Blank, shape: Polygon, steel: BaseGeometry, needs: Needs
) -> Iterator[tuple[Hole, float] | None]:
    """For each seat, a hole behind it for a tie or a clamp's bolt, and the board between them."""
    size = CLAMP_THREAD + 0.5 if needs.clamped else STRAP_HOLE_MM
    clear = stock.CLAMP_WIDTH_MM / 2 if needs.clamped else size / 2 + WALL_MM - 0.5
    centre = np.array([seat.centre for seat in blank.seats])[:, None, None]
    bearing = np.array([math.atan2(*-seat.outward[::-1]) for seat in blank.seats])
    angle = bearing[:, None] + np.radians(_TURNS_DEG)
    way = np.stack([np.cos(angle), np.sin(angle)], axis=-1)  # (seats, turns, 2)
    drift = np.abs(way @ np.array([seat.drift for seat in blank.seats])[:, :, None])
    edge = np.array([seat.radius for seat in blank.seats])[:, None, None] + drift + size / 2
    spots: Floats = centre + (edge + _HOLE_WALLS_MM)[..., None] * way[:, :, None]
    spots = spots.reshape(len(blank.seats), -1, 2).round(2) + 0.0
    edges, taken = shape.boundary, [(post.y, post.z) for post in needs.posts]
    inside = shapely.contains_xy(shape, spots[..., 0], spots[..., 1])
    for closed, row, on_board in zip(blank.closed, spots.tolist(), inside, strict=True):
        found = None
        for index in () if closed and not needs.clamped else np.flatnonzero(on_board).tolist():
            y, z = row[index]
            spot = shapely.points(y, z)
            if (
                all(math.dist((y, z), other) >= 2 * clear for other in taken)
                and edges.distance(spot) >= clear
                and not steel.distance(spot) < clear
            ):
                taken.append((y, z))
                hole = Hole(purpose="bolt" if needs.clamped else "tie", y=y, z=z, diameter=size)
                found = hole, float(_HOLE_WALLS_MM[index % len(_HOLE_WALLS_MM)])
                break
        yield found


def _ties_and_straps(blank: Blank, closed: bool, wall_mm: float, held: bool) -> Iterator[Fit]:
    nylon, steel, board = stock.NYLON_TIE, stock.STEEL_STRAP, blank.board
    if closed:
        # One round the bar on each side of the plate.
        yield Fit("tie", 2, 0, nylon.grip_n) if held else Fit("none", 0, 0, 0)
        yield from [Fit("strap", 2, 0, steel.grip_n)] if held else []
        return
    # Where there is no hole, it goes round the spine or the whole board, and cannot tear out.
    tear_n = 2 * (wall_mm + STRAP_HOLE_MM / 2) * board.thickness * board.shear
    tear_n = tear_n if wall_mm else math.inf
    yield Fit("tie", 1, min(nylon.pull_n, tear_n), nylon.grip_n)
    for count in range(1, stock.MOST_STRAPS + 1):
        yield Fit("strap", count, min(count * steel.pull_n, tear_n), count * steel.grip_n)


def _collars(task: Task, blank: Blank, seat: BarSeat, steel: BaseGeometry) -> tuple[Part, ...]:
    """One against each face; none if either would meet the tow, a stop or another part."""
    site, spacer = task.site, blank.spacer
    line, winding = site.lines[seat.bar], site.winding
    size, width = stock.collar_size(line.bar.seat_diameter)
    reach = spacer.thickness / 2 + width
    splay = winding.splay_length * winding.splayed_ends
    crowded = any(
        math.dist(other.centre, seat.centre) < (size + stock.collar_size(2 * other.radius)[0]) / 2
        for other in blank.seats
        if other is not seat
    )
    lumps = [stop.span_mm(winding.tow.width) for stop in task.stops if stop.bar == seat.bar]
    lumps += [(each.x - each.length / 2, each.x + each.length / 2) for each in line.bar.sleeves]
    if (
        not winding.clamps
        or crowded
        or not line.start + splay + reach <= spacer.x <= line.end - splay - reach
        or any(start < spacer.x + reach and end > spacer.x - reach for start, end in lumps)
    ):
        return ()
    collars = []
    for start in (spacer.x - reach, spacer.x + spacer.thickness / 2):
        y, z = (line.centre(start + width / 2).round(2) + 0.0).tolist()
        disc = Point(y, z).buffer(size / 2, quad_segs=4)
        tow = [site.legs, site.spans]
        if steel.intersects(disc) or touches(tow, disc, start, start + width, winding.tow.width):
            return ()
        mass = round(disc.area * width * 0.8 * stock.STEEL_KG_MM3, 3)
        collars.append(
            Part(
                kind="collar", item="Collar", start=start, end=start + width, y=y, z=z,
                diameter=size, mass=mass, spacer=spacer.id, bar=seat.bar,
            )
        )  # fmt: skip
    return tuple(collars)


def _clamp(task: Task, blank: Blank, seat: BarSeat, bolt: Hole) -> tuple[Part, ...]:
    """On a spacer's right face, but on the left end plate's left face."""
    spacer, line = blank.spacer, task.site.lines[seat.bar]
    side = -1 if spacer.end and spacer.x < task.site.length_mm / 2 else 1
    face = spacer.x + side * spacer.thickness / 2
    start, end = sorted((face, face + side * stock.CLAMP_LENGTH_MM))
    if start < line.start - 3 or end > line.end + 3:
        raise NoRoomError(f"{seat.bar} is too short for a clamp at x = {spacer.x:g}")
    way = np.array([bolt.y, bolt.z]) - seat.centre
    way /= np.hypot(*way)
    ends = [seat.centre + way * seat.radius, np.array([bolt.y, bolt.z]) + way * 4]
    across = way[::-1] * [1, -1] * stock.CLAMP_WIDTH_MM / 2
    foot = np.round([ends[0] - across, ends[1] - across, ends[1] + across, ends[0] + across], 2)
    y, z = (line.centre((start + end) / 2).round(2) + 0.0).tolist()
    bracket = Part(
        kind="bracket", item="Clamp bracket", start=start, end=end, y=bolt.y, z=bolt.z,
        outline=(foot + 0.0).tolist(), mass=stock.CLAMP_KG / 2, spacer=spacer.id,
    )  # fmt: skip
    clip = Part(
        kind="clip", item="Clamp clip", start=start + 3, end=end - 3, y=y, z=z,
        diameter=2 * (seat.radius + stock.CLIP_MM), mass=stock.CLAMP_KG / 2, spacer=spacer.id,
        bar=seat.bar,
    )  # fmt: skip
    return bracket, clip
