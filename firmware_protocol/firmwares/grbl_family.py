"""What GRBL and its descendants share: the wire protocol and the numbered settings."""

import re
from collections.abc import Iterable, Mapping
from math import inf

from firmware_protocol.firmware import AxisQuantity, SerialFirmware, find
from firmware_protocol.grbl_link import GrblLink
from firmware_protocol.link import Link
from firmware_protocol.settings import NUMBER, AxisSettings, BoardSettings
from firmware_protocol.transport import Transport

_LETTERS = "XYZABC"
_FIRST_NUMBERS: dict[AxisQuantity, int] = {
    "steps": 100,
    "max_speed": 110,
    "acceleration": 120,
    "travel": 130,
}


class GrblFamily(SerialFirmware):
    protocol = "grbl"
    reports_interlocks = True
    has_startup_lines = True
    version_patterns: tuple[str, ...] = (r"^\[VER:([\w.]+)", r"^Grbl\w* ([\w.]+)")

    keep_motors_on = "Set $1=255"
    report_in_mm = "Set $13=0"
    enable_homing = "Set $22=1"

    def new_link(self, transport: Transport, baud: int) -> Link:
        return GrblLink(transport, baud)

    def settings_queries(self, letters: Iterable[str]) -> list[str]:
        return ["$I", "$$", "$N"]

    def read_settings(self, text: str) -> BoardSettings:
        values = self._values(text)
        axes = {}
        for index, letter in enumerate(axis_letters(text)):
            steps, rate, acceleration, travel = (
                values.get(str(first + index)) for first in _FIRST_NUMBERS.values()
            )
            if steps is not None or rate is not None:
                speed = None if rate is None else rate / 60.0
                limited = self._has_soft_limits(values, letter, travel)
                switched = self._has_hard_limits(values, letter)
                axes[letter] = AxisSettings(steps, speed, acceleration, travel, limited, switched)
        sizes = re.search(r"^\[OPT:[^,\n]*,(\d{1,6}),(\d{1,6})", text, re.MULTILINE)
        idle_ms = values.get("1")
        return BoardSettings(
            self.name,
            self.version_in(text),
            axes,
            junction_deviation=values.get("11"),
            planner_blocks=int(sizes[1]) if sizes else None,
            receive_bytes=int(sizes[2]) if sizes else None,
            idle_release_s=None if idle_ms is None else inf if idle_ms == 255 else idle_ms / 1000.0,
            homing=bool(int(values["22"]) & 1) if "22" in values else None,
            startup_lines=dict(re.findall(r"^(\$N\d)=(.+)$", text, re.MULTILINE)),
            reports_inches=bool(values.get("13")),
        )

    def set_axis(self, quantity: AxisQuantity, letter: str, value: float) -> str:
        number = setting_number(quantity, _LETTERS.index(letter))
        return f"Set ${number}={as_stored(quantity, value):.7g}"

    def set_junction_deviation(self, value: float) -> str:
        return f"Set $11={value:g}"

    def lift_soft_limits(self, letter: str) -> str:
        return "Set $20=0"

    def lift_hard_limits(self, letter: str) -> str:
        return "Set $21=0"

    def clear_startup_line(self, name: str) -> str:
        return f"Send {name}= with nothing after it"

    def _has_hard_limits(self, values: Mapping[str, float], letter: str) -> bool | None:
        return bool(int(values["21"]) & 1) if "21" in values else None

    def _values(self, text: str) -> dict[str, float]:
        """Every setting in the text, by its number or its name in lower case."""
        pairs = re.findall(
            rf"^\$/?([\w/]+)=({NUMBER}|true|false)(?: .*)?$", text.lower(), re.MULTILINE
        )
        return {name: float({"true": 1, "false": 0}.get(value, value)) for name, value in pairs}

    def _has_soft_limits(
        self, values: Mapping[str, float], letter: str, travel: float | None
    ) -> bool | None:
        return bool(values["20"]) if "20" in values else None


def axis_letters(text: str) -> str:
    """The board's axes, in the order of their settings."""
    return find(r"^\[AXS:\d:([A-Z]+)", text) or _LETTERS


def setting_number(quantity: AxisQuantity, axis_index: int) -> str:
    return str(_FIRST_NUMBERS[quantity] + axis_index)


def as_stored(quantity: AxisQuantity, value: float) -> float:
    """These boards keep speeds by the minute."""
    return value * 60.0 if quantity == "max_speed" else value
