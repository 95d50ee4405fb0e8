"""All that the simulator knows of a firmware."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from simulator.timing import Timing

if TYPE_CHECKING:
    from simulator.board.base import Board, Setup
    from simulator.board.hardware import Hardware


@dataclass(frozen=True)
class BoardModel:
    # It imports the board only when called, so that planning starts without any.
    build: Callable[["Hardware", "Setup"], "Board"]
    line_ending: str  # of its replies
    features: frozenset[str]  # the build options that it can be given


@dataclass(frozen=True)
class FirmwareModel:
    timing: type[Timing] = Timing
    board: BoardModel | None = None
