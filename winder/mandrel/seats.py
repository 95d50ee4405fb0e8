"""How one bar sits in one spacer."""

from dataclasses import dataclass

import numpy as np
from shapely import LineString, MultiPoint, Point, Polygon

from winder.arrays import Floats
from winder.mandrel.parts import Spacer
from winder.mandrel.paths import BarLine, unit

PLAY_MM = 0.15  # round a bar or a shaft
WALL_MM = 3.0  # the least board beside a hole
TIE_HOLE_MM = 4.0
_BEARINGS = np.radians(np.arange(360))
_DIRECTIONS = np.column_stack([np.cos(_BEARINGS), np.sin(_BEARINGS)])


@dataclass(frozen=True, eq=False)
class BarSeat:
    bar: str
    centre: Floats
    radius: float
    drift: Floats  # a sloping bar fills the circles from centre - drift to centre + drift
    outward: Floats  # towards the tow, which pulls the other way
    spread_deg: float  # how far to each side of that the bar is the outermost
    coating: float = 0.0  # the part of `radius` that is sand

    def footprint(self, margin: float) -> Polygon:
        ends = LineString([self.centre - self.drift, self.centre + self.drift])
        return ends.buffer(self.radius + margin)

    def is_hole_in(self, plate: Polygon) -> bool:
        """Whether there is board all round, so that the bar is threaded and needs no tie."""
        return Polygon(plate.exterior).contains(self.footprint(WALL_MM))

    def cutout(self, blank: Polygon) -> Polygon:
        """A hole, or a notch that the bar drops into from outside."""
        if self.is_hole_in(blank):
            return self.footprint(PLAY_MM)
        # At a corner the notch flares into a V, so that no horn hooks round the bar.
        flare, reach = min(self.spread_deg, 45), 2 * (self.radius + WALL_MM)
        mouth = [self.centre + reach * self.turned(turn) for turn in (-flare, flare)]
        ends = [point + side * self.drift for point in (self.centre, *mouth) for side in (-1, 1)]
        return MultiPoint(ends).convex_hull.buffer(self.radius + PLAY_MM)

    def is_backed_by(self, plate: Polygon) -> bool:
        """Whether board stands right behind the bar, and to both sides of the pull."""
        return all(plate.contains(Point(spot)) for spot in self.backing())

    def backing(self) -> list[Floats]:
        return [self._behind(turn, PLAY_MM + 1) for turn in (-20, 0, 20)]

    def tie_hole(self, plate: Polygon) -> Point | None:
        """Where a cable tie can pass through the plate to hold the bar down in its notch."""
        for turn in (0, 25, -25, 50, -50):
            centre = Point(self._behind(turn, WALL_MM + TIE_HOLE_MM / 2 + 1))
            if plate.contains(centre.buffer(TIE_HOLE_MM / 2 + WALL_MM)):
                return centre
        return None

    def turned(self, turn_deg: float) -> Floats:
        bearing = np.arctan2(self.outward[1], self.outward[0]) + np.radians(turn_deg)
        return np.array([np.cos(bearing), np.sin(bearing)])

    def _behind(self, turn_deg: float, gap: float) -> Floats:
        direction = -self.turned(turn_deg)
        edge = self.centre + self.drift * np.sign(np.round(self.drift @ direction, 6))
        return np.asarray(edge + direction * (self.radius + gap))


def bar_seats(spacer: Spacer, lines: dict[str, BarLine]) -> tuple[BarSeat, ...]:
    centres = np.array([(seat.y, seat.z) for seat in spacer.seats])
    faces = spacer.x + np.array([-0.499, 0.499]) * spacer.thickness
    radii = np.array([lines[seat.bar].wrap_radius(faces).max() for seat in spacer.seats])
    reach = centres @ _DIRECTIONS.T + radii[:, None]
    depths = reach.max(axis=0) - reach  # of each bar behind the outermost, in each direction
    seats = []
    for seat, centre, radius, depth in zip(spacer.seats, centres, radii, depths, strict=True):
        outermost = _DIRECTIONS[depth < 1e-6]
        exposed, spread_deg = outermost.sum(axis=0), max(len(outermost) - 1, 0) / 2
        outward = unit(exposed) if np.hypot(*exposed) > 0.5 else _DIRECTIONS[np.argmin(depth)]
        slope = lines[seat.bar].slope(spacer.x)
        stretch = radius * (np.sqrt(1 + slope @ slope) - 1)  # of its elliptical section
        drift = slope * spacer.thickness / 2 + unit(slope) * stretch
        coating = max(lines[seat.bar].bar.seat_diameter / 2 - float(radius), 0.0)
        size = float(radius) + coating
        seats.append(BarSeat(seat.bar, centre, size, drift, outward, spread_deg, coating))
    return tuple(seats)
