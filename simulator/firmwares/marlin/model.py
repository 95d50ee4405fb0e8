"""Marlin, as the registry holds it."""

from typing import TYPE_CHECKING

from simulator.firmwares.marlin.timing import MarlinTiming
from simulator.firmwares.model import BoardModel, FirmwareModel

if TYPE_CHECKING:
    from simulator.board.base import Board, Setup
    from simulator.board.hardware import Hardware

_FEATURES = frozenset(
    {"ADVANCED_OK", "EMERGENCY_PARSER", "M114_REALTIME", "REALTIME_REPORTING_COMMANDS"}
)


def _build(hardware: "Hardware", setup: "Setup") -> "Board":
    from simulator.firmwares.marlin.board import MarlinBoard

    return MarlinBoard(hardware, setup)


MODEL = FirmwareModel(MarlinTiming, BoardModel(_build, "\n", _FEATURES))
