"""All that the simulator knows of a machine."""

from dataclasses import dataclass, field

from firmware_protocol.axes import Axes

STRAIGHT_COSINE = 0.999999  # a junction straighter than this is no corner
FRICTION_RANGE = (0.1, 0.3)  # assumed, of wet tow on a bar


@dataclass(frozen=True)
class Drive:
    """One axis in its own G-code units: mm, or for the mandrel 1/units_per_turn of a turn."""

    max_speed: float  # units/s
    acceleration: float  # units/s²
    steps_per_unit: float


@dataclass(frozen=True)
class Offsets:
    """Where the rig really is, less where it is told to be."""

    mandrel_deg: float = 0.0
    carriage_mm: float = 0.0
    eye_radius_mm: float = 0.0
    backlash_mm: float = 0.0  # the eye trails the carriage's motor by half of it, either way


@dataclass(frozen=True)
class Rig:
    carriage: Drive
    mandrel: Drive
    radial: Drive | None = None
    axes: Axes = field(default_factory=Axes)
    dialect: str = "grblhal"  # the name of its firmware
    baud: int = 115200
    planner_blocks: int = 100
    junction_deviation: float = 0.02
    homing: bool = True
    mandrel_homing: bool = False  # it has an index switch, met once a turn
    travel_mm: tuple[float, float] = (-600.0, 4600.0)  # work coordinates
    eye_range_mm: tuple[float, float] = (60.0, 400.0)
    take_up_mm: float = 300.0
    friction: float = 0.2
    max_payout_mm_s: float | None = None
    friction_range: tuple[float, float] = FRICTION_RANGE
    eye_play_mm: float = 0.0  # how far the tow can move from the eye's centre
    offsets: Offsets = field(default_factory=Offsets)

    @property
    def usual_friction(self) -> float:
        return min(max(self.friction, self.friction_range[0]), self.friction_range[1])

    @property
    def drives(self) -> tuple[Drive, ...]:
        """Carriage, mandrel and, if there is one, radial: the order of every position."""
        return (self.carriage, self.mandrel, *([self.radial] if self.radial else []))

    @property
    def letters(self) -> str:
        """The G-code letter of each of `drives`."""
        radial = (self.axes.radial or "Z") if self.radial else ""
        return self.axes.carriage + self.axes.mandrel + radial
