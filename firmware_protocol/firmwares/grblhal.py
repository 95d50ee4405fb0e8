"""grblHAL."""

from collections.abc import Mapping
from dataclasses import replace

from firmware_protocol.axes import ROTARY_LETTERS
from firmware_protocol.dialect import Dialect
from firmware_protocol.firmwares.grbl_family import GrblFamily, axis_letters
from firmware_protocol.settings import BoardSettings

_AXIS_BITS = "XYZABCUV"
_HOMING_CYCLES = ("44", "45", "46", "47", "48", "49")  # a mask of axes for each phase
_SPARES_ROTARY_AXES = 4  # in $21


class GrblHal(GrblFamily):
    name = Dialect.GRBLHAL
    title = "grblHAL"
    signature = r"^GrblHAL |^\[FIRMWARE:grblHAL|^\[NEWOPT:"

    report_offset = "Set $10=511"

    def read_settings(self, text: str) -> BoardSettings:
        found, values = super().read_settings(text), self._values(text)
        if masks := [int(values[cycle]) for cycle in _HOMING_CYCLES if cycle in values]:
            letters = enumerate(axis_letters(text))
            homed = [letter for bit, letter in letters if any(mask >> bit & 1 for mask in masks)]
            found = replace(found, homing_axes="".join(homed))
        if found.receive_bytes is None:
            return found
        return replace(found, receive_bytes=found.receive_bytes - 1)  # it keeps one byte free

    def lift_soft_limits(self, letter: str) -> str:
        return self.set_axis("travel", letter, 0)

    def lift_hard_limits(self, letter: str) -> str:
        if letter not in ROTARY_LETTERS:
            return super().lift_hard_limits(letter)
        rotary = 1 << ROTARY_LETTERS.index(letter)
        return f"Set $21={1 + _SPARES_ROTARY_AXES}, with {letter} marked as rotary by $376={rotary}"

    def set_homing_axes(self, letters: str, found: str) -> str:
        masks = [1 << _AXIS_BITS.index(letter) for letter in letters] + [0] * (3 - len(letters))
        settings = [f"${cycle}={mask}" for cycle, mask in zip(_HOMING_CYCLES, masks, strict=False)]
        return f"Set {', '.join(settings)}, and any later phase to 0"

    def _has_hard_limits(self, values: Mapping[str, float], letter: str) -> bool | None:
        if letter in ROTARY_LETTERS and int(values.get("21", 0)) & _SPARES_ROTARY_AXES:
            rotary = int(values.get("376", -1)) >> ROTARY_LETTERS.index(letter) & 1
            if rotary:
                return False
        return super()._has_hard_limits(values, letter)

    def set_planner_blocks(self, count: int) -> str | None:
        return f"set $398={count}"

    def _has_soft_limits(
        self, values: Mapping[str, float], letter: str, travel: float | None
    ) -> bool | None:
        return False if travel == 0 else super()._has_soft_limits(values, letter, travel)
