"""What every virtual board has: hardware, and a main loop that can block."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field

from simulator.board.hardware import Hardware, Task


@dataclass(frozen=True)
class Setup:
    """How a board differs from one that is set up to match its rig."""

    settings: Mapping[str, float] = field(default_factory=dict)
    features: frozenset[str] = frozenset()
    startup_line: str = ""  # that it runs after every reset


class Board(ABC):
    """A firmware at work.

    The caller sets the hardware's `now_s`, calls a method, and calls `advance` again at the
    hardware's `next_event_s`.
    """

    def __init__(self, hardware: Hardware) -> None:
        self.hardware = hardware
        self.task: Task | None = None

    @abstractmethod
    def boot(self) -> None:
        """Start as after power-on."""

    @abstractmethod
    def take(self, data: bytes) -> None:
        """Handle bytes as the serial interrupt does."""

    @abstractmethod
    def work(self) -> None:
        """Run the main loop until it has to wait."""

    @abstractmethod
    def trip_limit(self) -> None:
        """A limit switch closes."""

    @abstractmethod
    def press_hold(self, seconds: float) -> None:
        """Someone pauses the board at the rig, and lets it go on after `seconds`."""

    @abstractmethod
    def resume_early(self) -> None:
        """Someone pauses the board, and tells it to go on while it is still slowing."""

    @abstractmethod
    def press_emergency_stop(self) -> None:
        """The hardware's `stop_pressed` has become true."""

    @abstractmethod
    def set_speed(self, percent: int) -> None:
        """Someone changes the speed override at the rig."""

    def open_door(self) -> None:
        """The hardware's `door_open` has become true. Not every firmware has the input."""
        return

    def press_start(self) -> None:
        """Someone presses the rig's start button, if it has one."""
        return

    def greet_newcomer(self, after_s: float) -> None:
        """Print a banner without restarting, as some do for each new connection."""
        return

    def receive(self, data: bytes) -> None:
        """The last byte of `data` has just arrived."""
        if heard := self.hardware.heard(data):
            self.take(heard)
            self.advance()

    def advance(self) -> None:
        hardware = self.hardware
        if hardware.power_up_if_due():
            self.boot()
        if not hardware.catch_up():
            self.trip_limit()
        if hardware.powered:
            self.work()
        hardware.drive_motors()

    def restart(self, off_s: float = 0.0) -> None:
        """A hardware reset or a power cut: all that is not in settings memory is gone."""
        self.hardware.switch_off(off_s)
        self.task = None

    def step_task(self) -> bool:
        """Let the command in progress go on. True once there is none."""
        if self.task is not None and next(self.task, True):
            self.task = None
        return self.task is None
