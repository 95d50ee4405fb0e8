"""GRBL 1.1."""

from firmware_protocol.dialect import Dialect
from firmware_protocol.firmwares.grbl_family import GrblFamily


class Grbl(GrblFamily):
    name = Dialect.GRBL
    title = "GRBL"
    signature = r"^Grbl \d|^\[VER:\d"
    has_rotary_axis = False

    def upgrade(self, version: str) -> str | None:
        return "Flash GRBL 1.1" if version.startswith("0.") else None
