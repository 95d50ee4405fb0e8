"""The simulator's firmwares, by the name of their dialect."""

from firmware_protocol.registry import firmware_named
from simulator.firmwares import fluidnc, grbl, grblhal, linuxcnc
from simulator.firmwares.marlin import model as marlin
from simulator.firmwares.model import BoardModel, FirmwareModel
from simulator.timing import Timing

_MODELS = {
    "grblhal": grblhal.MODEL,
    "fluidnc": fluidnc.MODEL,
    "grbl": grbl.MODEL,
    "marlin": marlin.MODEL,
    "linuxcnc": linuxcnc.MODEL,
}


def timing_of(dialect: str) -> Timing:
    """A firmware that is not listed here gets the plain look-ahead."""
    return _MODELS.get(dialect, FirmwareModel()).timing(firmware_named(dialect))


def board_of(dialect: str) -> BoardModel:
    """Raises ValueError for a firmware that has no virtual board."""
    firmware = firmware_named(dialect)
    board = _MODELS.get(dialect, FirmwareModel()).board
    if board is None:
        lacking = "virtual board" if firmware.has_serial else "serial protocol"
        raise ValueError(f"{firmware.title} has no {lacking}")
    return board
