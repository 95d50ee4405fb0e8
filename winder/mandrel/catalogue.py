"""What a mandrel is made of, in mm, N, MPa and kg.

The sizes are common metric stock. Every strength is a working load, and an assumption: none has
been tested on a mandrel.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

STEEL_MODULUS = 200e3
STEEL_KG_MM3 = 7.85e-6
STEEL_STRESS = 160.0  # two thirds of mild steel's yield
GRAVITY = 9.81


@dataclass(frozen=True)
class Section:
    """A steel tube, or with no wall a solid rod."""

    shape: Literal["square", "round"]
    size: float
    wall: float | None = None

    @property
    def name(self) -> str:
        if self.shape == "square":
            return f"{self.size:g} × {self.size:g} × {self.wall:g} square steel tube"
        if self.wall:
            return f"Ø{self.size:g} × {self.wall:g} steel tube"
        return f"Ø{self.size:g} steel rod"

    @cached_property
    def area(self) -> float:
        return self._hollow()[0]

    @cached_property
    def inertia(self) -> float:
        return self._hollow()[1]

    @property
    def torsion(self) -> float:
        if self.shape == "round" or not self.wall:
            return 2 * self.inertia
        # Bredt's formula, on the wall's middle line.
        side, corner = self.size - self.wall, 1.5 * self.wall
        enclosed = side**2 - (4 - math.pi) * corner**2
        return 4 * enclosed**2 * self.wall / (4 * side - 2 * (4 - math.pi) * corner)

    @property
    def kg_mm(self) -> float:
        return self.area * STEEL_KG_MM3

    def _hollow(self) -> tuple[float, float]:
        wall = self.wall or self.size / 2
        bore = self.size - 2 * wall
        # Cold forming rounds a square tube's corners to about twice its wall.
        radii = (2 * wall, wall) if self.shape == "square" else (self.size / 2, bore / 2)
        outer, inner = _rounded_square(self.size, radii[0]), _rounded_square(bore, radii[1])
        return outer[0] - inner[0], outer[1] - inner[1]


def _rounded_square(side: float, radius: float) -> tuple[float, float]:
    """Its area and second moment: a cross of rectangles, and four quarter circles."""
    flat, disc = side - 2 * radius, math.pi * radius**2
    cross = flat * side**3 / 12 + 2 * radius * flat**3 / 12
    quarters = disc * (radius**2 + flat**2) / 4 + 4 * flat * radius**3 / 3
    return side**2 - 4 * radius**2 + disc, cross + quarters


_SQUARE_WALLS = {
    12: (1.5,), 15: (1.5,), 20: (1.5, 2), 25: (1.5, 2), 30: (1.5, 2, 3), 35: (1.5, 2, 3),
    40: (1.5, 2, 3), 45: (2, 3), 50: (1.5, 2, 3), 60: (2, 3, 4), 70: (2, 3, 4), 80: (2, 3, 4),
    90: (3, 4), 100: (3, 4), 120: (3, 4), 140: (4, 5), 150: (4, 5), 160: (4, 5), 180: (5,),
    200: (5, 8), 220: (6,), 250: (6,), 300: (6,),
}  # fmt: skip
SQUARE_TUBES = tuple(
    Section("square", size, wall) for size, walls in _SQUARE_WALLS.items() for wall in walls
)
SHAFT_DIAMETERS = (12, 16, 20, 25, 30, 35, 40, 50, 60, 70, 80, 100, 120, 150)


def round_sections(diameter: float) -> tuple[Section, ...]:
    """A rod of any diameter, and tubes where that is a stock size."""
    walls = (2, 3, 5) if diameter >= 20 and diameter in SHAFT_DIAMETERS else ()
    return (*(Section("round", diameter, wall) for wall in walls), Section("round", diameter))


@dataclass(frozen=True)
class Board:
    material: str
    thickness: float
    modulus: float = 7000.0
    strength: float = 20.0  # in bending and in bearing on an edge
    density: float = 600.0  # kg/m³
    face_bearing: float = 10.0
    shear: float = 5.0

    @property
    def name(self) -> str:
        return f"{self.thickness:g} mm {self.material}"

    @property
    def resistance(self) -> float:
        """The bending moment that each mm of its width takes."""
        return self.strength * self.thickness**2 / 6


def plywood(thickness: float) -> Board:
    return Board("birch plywood", thickness)


def steel_plate(thickness: float) -> Board:
    return Board("steel plate", thickness, STEEL_MODULUS, STEEL_STRESS, 7850.0, 60.0, 90.0)


# Inner spacers are broken or sawn out of the cured cage, so only an end plate may be of steel.
INNER_BOARDS = tuple(map(plywood, (6, 9, 12, 18, 24)))
END_BOARDS = (*INNER_BOARDS[:4], *map(steel_plate, (8, 12, 20)))


@dataclass(frozen=True)
class Hold:
    """What one fitting takes: out of a notch, and along a sand-coated bar."""

    pull_n: float
    grip_n: float


NYLON_TIE = Hold(60.0, 30.0)  # a third of a 3.6 mm tie's usual rating, as it creeps in the cure
STEEL_STRAP = Hold(440.0, 100.0)  # half of a 4.6 mm stainless tie's usual rating
COLLARS = Hold(0.0, 1500.0)  # a split collar on each side of the plate
CLAMP = Hold(800.0, 600.0)  # a hose clip round the bar and a bracket that is bolted to the plate
MOST_STRAPS = 3
CLAMP_LENGTH_MM = 15.0
CLAMP_WIDTH_MM = 12.0
CLIP_MM = 1.0  # how far its band stands above the bar
CLAMP_KG = 0.02
TENDON_SHARE = 0.15  # of the fibre's strength, for dry tow that is tied off


def collar_size(bar_diameter: float) -> tuple[float, float]:
    """The outside diameter and the width of a two-piece shaft collar."""
    return math.ceil(1.5 * bar_diameter + 9), 9.0 if bar_diameter <= 12 else 15.0


PLATE_THICKNESSES = (10, 12, 15, 20, 25, 30, 40, 50)
_BOLT_LENGTHS = (8, 10, 12, 16, *range(20, 70, 5), *range(70, 160, 10), *range(160, 420, 20))


def through_bolt(thread: int, grip_mm: float) -> str:
    """The shortest that passes `grip_mm`, two washers and a nut, with two threads to spare."""
    needed = grip_mm + 1.6 * thread
    length = next((each for each in _BOLT_LENGTHS if each >= needed), math.ceil(needed))
    return f"M{thread} × {length}, with a nut and two washers"


def blind_screw(thread: int, most_mm: float) -> str:
    """The longest that does not come out of the far side of a tapped plate."""
    return f"M{thread} × {max(each for each in _BOLT_LENGTHS if each <= most_mm)}"
