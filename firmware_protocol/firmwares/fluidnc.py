"""FluidNC, which keeps its settings by name in a config file."""

import re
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
_HOMING_CYCLE, _HARD_LIMITS = "homing/cycle", "motor0/hard_limits"
_MACROS = ("startup_line0", "startup_line1", "after_reset", "after_homing", "after_unlock")
_INVALID = re.compile(r"^State 10\b|Configuration is invalid", re.MULTILINE)


class FluidNC(GrblFamily):
    name = Dialect.FLUIDNC
    title = "FluidNC"
    signature = r"^(Grbl |\[VER:).*FluidNC"
    version_patterns = (r"FluidNC v?([\w.]+)", *GrblFamily.version_patterns)

    keep_motors_on = "Set stepping/idle_ms to 255 in the config file"
    report_in_mm = "Set report_inches to false in the config file"
    enable_homing = "Give the axes homing cycles in the config file"
    mend_configuration = "Send $SS to see its errors, correct the config file and restart the board"

    def settings_queries(self, letters: Iterable[str]) -> list[str]:
        items = [*_NUMBERS_OF_ITEMS, "planner_blocks"]
        for letter in letters:
            wanted = (*_AXIS_ITEMS.values(), "soft_limits", _HARD_LIMITS)
            items += [_path(letter, item) for item in wanted]
        items += [_path(letter, _HOMING_CYCLE) for letter in axis_letters("")]
        items += [f"macros/{macro}" for macro in _MACROS]
        return ["$I", "$T", "$$", *(f"$/{item}" for item in items)]

    def read_settings(self, text: str) -> BoardSettings:
        found, values = super().read_settings(text), self._values(text)
        if "planner_blocks" in values:  # it counts a slot that it keeps empty
            found = replace(found, planner_blocks=int(values["planner_blocks"]) - 1)
        # An axis with no homing has no such item, and cycle 0 only sets its position.
        homed = (a for a in axis_letters(text) if values.get(_path(a, _HOMING_CYCLE), 0) > 0)
        macros = re.findall(r"^\$/(macros/\w+)=(.+)$", text, re.MULTILINE | re.IGNORECASE)
        return replace(
            found,
            homing_axes="".join(homed),
            startup_lines=dict(macros),
            invalid_configuration=bool(_INVALID.search(text)),
        )

    def set_axis(self, quantity: AxisQuantity, letter: str, value: float) -> str:
        path = _path(letter, _AXIS_ITEMS[quantity])
        return f"Set {path} to {as_stored(quantity, value):.7g} in the board's config file"

    def set_junction_deviation(self, value: float) -> str:
        return f"Set junction_deviation_mm to {value:g} in the config file"

    def lift_soft_limits(self, letter: str) -> str:
        return f"Set {_path(letter, 'soft_limits')} to false in the config file"

    def lift_hard_limits(self, letter: str) -> str:
        return f"Set {_path(letter, _HARD_LIMITS)} to false in the config file"

    def set_homing_axes(self, letters: str, found: str) -> str:
        changes = [
            f"{_path(letter, _HOMING_CYCLE)} to {cycle}"
            for cycle, letter in enumerate(letters, start=1)
            if letter not in found
        ]
        changes += [f"{_path(a, _HOMING_CYCLE)} to -1" for a in found if a not in letters]
        return f"Set {' and '.join(changes)} in the config file"

    def clear_startup_line(self, name: str) -> str:
        return f"Take {name} out of the config file"

    def _has_hard_limits(self, values: Mapping[str, float], letter: str) -> bool | None:
        own = values.get(_path(letter, _HARD_LIMITS))
        return None if own is None else bool(own)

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
