"""The names of the built-in firmwares. A dialect is any name in `firmware_protocol.registry`."""

from enum import StrEnum


class Dialect(StrEnum):
    GRBLHAL = "grblhal"
    FLUIDNC = "fluidnc"
    GRBL = "grbl"
    MARLIN = "marlin"
    LINUXCNC = "linuxcnc"


DEFAULT_DIALECT: str = Dialect.GRBLHAL
