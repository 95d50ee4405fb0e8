"""LinuxCNC, which has no serial protocol: it runs the program's file by itself."""

from firmware_protocol.dialect import Dialect
from firmware_protocol.firmware import Firmware


class LinuxCNC(Firmware):
    name = Dialect.LINUXCNC
    title = "LinuxCNC"
    settings_file = "INI file"

    def preamble(self) -> list[str]:
        bounded_blending = "G64 P0.05 Q0"  # and no merging of moves
        return [*super().preamble(), "G17 G40 G49 G54 G94", bounded_blending]
