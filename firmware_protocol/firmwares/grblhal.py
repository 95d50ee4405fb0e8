"""grblHAL."""

from collections.abc import Mapping
from dataclasses import replace

from firmware_protocol.dialect import Dialect
from firmware_protocol.firmwares.grbl_family import GrblFamily
from firmware_protocol.settings import BoardSettings


class GrblHal(GrblFamily):
    name = Dialect.GRBLHAL
    title = "grblHAL"
    signature = r"^GrblHAL |^\[FIRMWARE:grblHAL|^\[NEWOPT:"

    report_offset = "Set $10=511"

    def read_settings(self, text: str) -> BoardSettings:
        found = super().read_settings(text)
        if found.receive_bytes is None:
            return found
        return replace(found, receive_bytes=found.receive_bytes - 1)  # it keeps one byte free

    def lift_soft_limits(self, letter: str) -> str:
        return self.set_axis("travel", letter, 0)

    def set_planner_blocks(self, count: int) -> str | None:
        return f"set $398={count}"

    def _has_soft_limits(
        self, values: Mapping[str, float], letter: str, travel: float | None
    ) -> bool | None:
        return False if travel == 0 else super()._has_soft_limits(values, letter, travel)
