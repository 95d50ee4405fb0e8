"""A member of the GRBL family, from its variant."""

from typing import TYPE_CHECKING

from simulator.firmwares.grbl_family.timing import GrblTiming
from simulator.firmwares.grbl_family.variant import Variant
from simulator.firmwares.model import BoardModel, FirmwareModel

if TYPE_CHECKING:
    from simulator.board.base import Board, Setup
    from simulator.board.hardware import Hardware

_FEATURES = frozenset({"BLANK_SETTINGS", "BAD_CONFIG", "NATIVE_USB", "NO_STORED_ZERO"})


def family_member(variant: Variant) -> FirmwareModel:
    def build(hardware: "Hardware", setup: "Setup") -> "Board":
        from simulator.firmwares.grbl_family.board import GrblBoard

        return GrblBoard(variant, hardware, setup)

    return FirmwareModel(GrblTiming, BoardModel(build, "\r\n", _FEATURES))
