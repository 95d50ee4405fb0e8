"""How a board is set up, whichever firmware it runs."""

from dataclasses import dataclass, field

NUMBER = r"-?\d{1,12}(?:\.\d{1,12})?"  # a setting's value, as boards print it


@dataclass(frozen=True)
class AxisSettings:
    """In the axis's own units and in seconds. None is what the board did not tell."""

    steps_per_unit: float | None = None
    max_speed: float | None = None
    acceleration: float | None = None
    max_travel: float | None = None
    soft_limits: bool | None = None
    hard_limits: bool | None = None  # its switch raises an alarm


@dataclass(frozen=True)
class BoardSettings:
    """What a board told of itself. None is what it did not tell."""

    dialect: str | None = None
    version: str = ""
    axes: dict[str, AxisSettings] = field(default_factory=dict)  # by letter; only those it has
    junction_deviation: float | None = None
    path_acceleration: float | None = None  # a cap on any move
    planner_blocks: int | None = None
    receive_bytes: int | None = None  # that a sender may have in flight
    idle_release_s: float | None = None  # infinite if the motors stay powered
    homing: bool | None = None
    homing_axes: str | None = None  # the letters of those that its homing cycle moves
    startup_lines: dict[str, str] = field(default_factory=dict)  # that it runs unasked, by name
    invalid_configuration: bool = False
    reports_inches: bool = False
    tells_offset: bool = True  # its status reports hold the work offset now and then
