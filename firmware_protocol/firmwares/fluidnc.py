"""FluidNC, which keeps its settings by name in a config file."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from firmware_protocol.dialect import Dialect
from firmware_protocol.firmware import AxisQuantity
from firmware_protocol.firmwares.grbl_family import (
    GrblFamily,
    as_stored,
    axis_letters,
    setting_number,
)
from firmware_protocol.settings import BoardSettings

_AXIS_ITEMS: dict[AxisQuantity, str] = {
    "steps": "steps_per_mm",
    "max_speed": "max_rate_mm_per_min",
    "acceleration": "acceleration_mm_per_sec2",
    "travel": "max_travel_mm",
}
_NUMBERS_OF_ITEMS = {"stepping/idle_ms": "1", "junction_deviation_mm": "11"}


class FluidNC(GrblFamily):
    name = Dialect.FLUIDNC
    title = "FluidNC"
    signature = r"^(Grbl |\[VER:).*FluidNC"
    version_patterns = (r"FluidNC v?([\w.]+)", *GrblFamily.version_patterns)

    keep_motors_on = "Set stepping/idle_ms to 255 in the config file"
    report_in_mm = "Set report_inches to false in the config file"
    enable_homing = "Give the axes homing cycles in the config file"

    def settings_queries(self, letters: Iterable[str]) -> list[str]:
        items = [*_NUMBERS_OF_ITEMS, "planner_blocks"]
        for letter in letters:
            items += [_path(letter, item) for item in (*_AXIS_ITEMS.values(), "soft_limits")]
        return [*super().settings_queries(letters), *(f"$/{item}" for item in items)]

    def read_settings(self, text: str) -> BoardSettings:
        found, blocks = super().read_settings(text), self._values(text).get("planner_blocks")
        # It counts a slot that it keeps empty.
        return found if blocks is None else replace(found, planner_blocks=int(blocks) - 1)

    def set_axis(self, quantity: AxisQuantity, letter: str, value: float) -> str:
        path = _path(letter, _AXIS_ITEMS[quantity])
        return f"Set {path} to {as_stored(quantity, value):.7g} in the board's config file"

    def set_junction_deviation(self, value: float) -> str:
        return f"Set junction_deviation_mm to {value:g} in the config file"

    def lift_soft_limits(self, letter: str) -> str:
        return f"Set {_path(letter, 'soft_limits')} to false in the config file"

    def _values(self, text: str) -> dict[str, float]:
        """A named item outranks the numbered setting that stands for it."""
        values = super()._values(text)
        numbers = _NUMBERS_OF_ITEMS | {
            _path(letter, item): setting_number(quantity, index)
            for index, letter in enumerate(axis_letters(text))
            for quantity, item in _AXIS_ITEMS.items()
        }
        return values | {number: values[item] for item, number in numbers.items() if item in values}

    def _has_soft_limits(
        self, values: Mapping[str, float], letter: str, travel: float | None
    ) -> bool | None:
        own = values.get(_path(letter, "soft_limits"))
        return super()._has_soft_limits(values, letter, travel) if own is None else bool(own)


def _path(letter: str, item: str) -> str:
    return f"axes/{letter.lower()}/{item}"
