"""The settings memory of the GRBL family."""

from collections.abc import Mapping
from math import inf

from simulator.board.hardware import matching_limits, matching_travel
from simulator.board.mechanics import Mechanics
from simulator.board.planner import Limits
from simulator.firmwares.grbl_family.variant import Variant

IDLE_DELAY, STATUS_MASK, JUNCTION_DEVIATION, REPORT_INCHES = 1, 10, 11, 13
SOFT_LIMITS, HARD_LIMITS, HOMING = 20, 21, 22
STEPS, MAX_RATE, ACCELERATION, MAX_TRAVEL = 100, 110, 120, 130  # plus the axis's index
PLANNER_BLOCKS, FAST_REWIND, LINEAR_FEED = 398, 538, 701  # grblHAL's
HOMING_MASKS, ROTARY_AXES, RESET_ACTIONS = (44, 45, 46, 47), 376, 676  # likewise
# FluidNC has these in its configuration file alone, so the numbers are ours.
AXIS_SOFT_LIMITS, LINE_NUMBERS, AXIS_HARD_LIMITS, AXIS_HOMING_CYCLE = 1000, 1010, 1020, 1030
_SPARES_ROTARY_AXES = 4  # in HARD_LIMITS
_CLEARS_FEED_OVERRIDE = 8  # in RESET_ACTIONS

_STOCK = {0: 10, 2: 0, 3: 0, 4: 0, 5: 0, 6: 0, 12: 0.002, 23: 1, 24: 25.0, 25: 500.0, 26: 250}
_STOCK |= {27: 1.0, 30: 1000, 31: 0, 32: 0}
_DECIMAL = {11, 12, 24, 25, 27, *range(STEPS, MAX_TRAVEL + 10)}
_ALSO_NUMBERED = {10, 13, 20, 21, 22, 23, 30, 32, *range(STEPS, MAX_TRAVEL + 10)}
_CONFIG_AXIS_ITEMS = {
    "steps_per_mm": STEPS,
    "max_rate_mm_per_min": MAX_RATE,
    "acceleration_mm_per_sec2": ACCELERATION,
    "max_travel_mm": MAX_TRAVEL,
    "soft_limits": AXIS_SOFT_LIMITS,
    "motor0/hard_limits": AXIS_HARD_LIMITS,
    "homing/cycle": AXIS_HOMING_CYCLE,
}


class GrblSettings:
    """Settings by number. They start as the rig needs them, but for `changes`."""

    def __init__(
        self, variant: Variant, mechanics: Mechanics, changes: Mapping[str, float]
    ) -> None:
        rig = mechanics.rig
        self._variant = variant
        self._mechanics = mechanics
        self._axes = range(len(mechanics.letters))
        limits, travel = matching_limits(mechanics), matching_travel(mechanics)
        self.values: dict[int, float] = {
            **_STOCK,
            IDLE_DELAY: 255,
            STATUS_MASK: 1,
            JUNCTION_DEVIATION: rig.junction_deviation,
            REPORT_INCHES: 0,
            SOFT_LIMITS: 0,
            HARD_LIMITS: rig.homing and not rig.mandrel_homing,
            HOMING: rig.homing,
            PLANNER_BLOCKS: rig.planner_blocks,
        }
        for axis in self._axes:
            self.values[STEPS + axis] = limits.steps_per_unit[axis]
            self.values[MAX_RATE + axis] = limits.max_speed[axis] * 60.0
            self.values[ACCELERATION + axis] = limits.acceleration[axis]
            self.values[MAX_TRAVEL + axis] = travel[axis]
        self._paths: dict[str, int] = {}
        self.values |= variant.own_settings
        if variant.zero_travel_is_endless:
            self.values[MAX_TRAVEL + mechanics.mandrel] = 0.0
        if variant.has_config_file:
            self._add_config_items(mechanics.letters)
        self._set_up_switches()
        for name, value in changes.items():
            number = self.find(name)
            if number is None:
                raise ValueError(f"{rig.dialect} has no setting {name!r}")
            if not self.allows(number, value):
                raise ValueError(f"{name} cannot be {value:g}")
            self.values[number] = value

    def _set_up_switches(self) -> None:
        mechanics, values = self._mechanics, self.values
        switched = [axis for axis in mechanics.driven if mechanics.has_switch(axis)]
        if self._variant.has_homing_masks:
            masks = [1 << axis for axis in switched] + [0] * len(HOMING_MASKS)
            values |= dict(zip(HOMING_MASKS, masks, strict=False))
            if mechanics.mandrel >= 3:
                values[ROTARY_AXES] = 1 << (mechanics.mandrel - 3)
                values[HARD_LIMITS] = (1 + _SPARES_ROTARY_AXES) * mechanics.rig.homing
        if self._variant.has_config_file:
            values[HARD_LIMITS] = mechanics.rig.homing
            for axis in switched:
                values[AXIS_HOMING_CYCLE + axis] = 1
                values[AXIS_HARD_LIMITS + axis] = axis != mechanics.mandrel

    def _add_config_items(self, letters: str) -> None:
        self._paths = {
            "/stepping/idle_ms": IDLE_DELAY,
            "/junction_deviation_mm": JUNCTION_DEVIATION,
            "/planner_blocks": PLANNER_BLOCKS,
            "/use_line_numbers": LINE_NUMBERS,
            "report/status": STATUS_MASK,
        }
        for axis, letter in enumerate(letters.lower()):
            for item, first in _CONFIG_AXIS_ITEMS.items():
                self._paths[f"/axes/{letter}/{item}"] = first + axis
        for number in self._paths.values():
            self.values.setdefault(number, 0)
        self.values[PLANNER_BLOCKS] += 1  # it counts the slot that its ring keeps empty

    def __getitem__(self, number: int) -> float:
        return self.values.get(number, 0)

    @property
    def numbers(self) -> list[int]:
        """Those that `$$` lists."""
        if self._variant.has_config_file:
            return sorted(self.values.keys() & _ALSO_NUMBERED)
        hidden = {PLANNER_BLOCKS} if self._variant.planner_size_fixed else set()
        return sorted(self.values.keys() - hidden)

    def find(self, name: str) -> int | None:
        """The number of `$110` or `$/axes/x/max_rate_mm_per_min`, if this firmware has it."""
        name = name.removeprefix("$").lower()
        if name.isdecimal():
            return int(name) if int(name) in self.numbers else None
        return self._paths.get(name)

    @staticmethod
    def allows(number: int, value: float) -> bool:
        return value >= (1e-3 if STEPS <= number < MAX_TRAVEL else 0)

    def text(self, number: int) -> str:
        value = self[number]
        if AXIS_SOFT_LIMITS <= number < AXIS_HOMING_CYCLE:
            return "true" if value else "false"
        return f"{value:.3f}" if number in _DECIMAL else str(int(value))

    @property
    def soft_limited_axes(self) -> list[int]:
        return [axis for axis in self._axes if self._soft_limited(axis)]

    def _soft_limited(self, axis: int) -> bool:
        if self._variant.has_config_file:
            return bool(self[AXIS_SOFT_LIMITS + axis])
        exempt = self._variant.zero_travel_is_endless and not self[MAX_TRAVEL + axis]
        return bool(self[SOFT_LIMITS]) and not exempt

    def is_absent(self, number: int) -> bool:
        """An axis with no homing has no item for its cycle."""
        return number >= AXIS_HOMING_CYCLE and not self[number]

    @property
    def homing_cycle(self) -> list[int]:
        """The axes that `$H` moves."""
        if self._variant.has_homing_masks:
            masks = [int(self[number]) for number in HOMING_MASKS]
            return [axis for axis in self._axes if any(mask >> axis & 1 for mask in masks)]
        if self._variant.has_config_file:
            return [axis for axis in self._axes if self[AXIS_HOMING_CYCLE + axis] > 0]
        return [axis for axis in self._mechanics.driven if self._mechanics.has_switch(axis)]

    def _hard_limited(self, axis: int) -> bool:
        if self._variant.has_config_file:
            return bool(self[AXIS_HARD_LIMITS + axis])
        flags = int(self[HARD_LIMITS])
        rotary = axis >= 3 and int(self[ROTARY_AXES]) >> (axis - 3) & 1
        return bool(flags & 1) and not (rotary and flags & _SPARES_ROTARY_AXES)

    @property
    def reset_keeps_override(self) -> bool:
        return not int(self.values.get(RESET_ACTIONS, -1)) & _CLEARS_FEED_OVERRIDE

    @property
    def release_after_s(self) -> float:
        return inf if self[IDLE_DELAY] == 255 else self[IDLE_DELAY] / 1000.0

    def limits(self) -> Limits:
        return Limits(
            [self[STEPS + axis] for axis in self._axes],
            [self[MAX_RATE + axis] / 60.0 for axis in self._axes],
            [self[ACCELERATION + axis] for axis in self._axes],
            self[JUNCTION_DEVIATION],
            max(int(self[PLANNER_BLOCKS]) - self._variant.has_config_file, 1),
            hard_limits=self._hard_limited(self._mechanics.carriage),
            index_is_limit=self._hard_limited(self._mechanics.mandrel),
        )
