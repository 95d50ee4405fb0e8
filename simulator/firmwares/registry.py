"""The simulator's firmwares, by the name of their dialect."""

from simulator.firmwares import fluidnc, grbl, grblhal, linuxcnc
from simulator.firmwares.marlin import model as marlin
from simulator.firmwares.model import FirmwareModel
from simulator.timing import Timing

_MODELS = {
    "grblhal": grblhal.MODEL,
    "fluidnc": fluidnc.MODEL,
    "grbl": grbl.MODEL,
    "marlin": marlin.MODEL,
    "linuxcnc": linuxcnc.MODEL,
}


def model_of(dialect: str) -> FirmwareModel:
    """A firmware that is not listed has the plain look-ahead timing, and no virtual board."""
    return _MODELS.get(dialect) or FirmwareModel(dialect, Timing())
