"""A conversation with a board over a Transport, with the same verbs in every dialect.

No wait is endless, and all time is the transport's, so hours pass in seconds on a virtual rig.
"""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from enum import StrEnum

from firmware_protocol.events import (
    Activity,
    Alarmed,
    Event,
    Garbled,
    Message,
    Rejected,
    Report,
    Restarted,
)
from firmware_protocol.transport import HasDtr, Transport
from firmware_protocol.watch import Watch

READ_S = 0.015  # the longest that a request to pause waits behind a read
HOMING_S = 600.0
ATTEMPTS = 3
_SPEED_S = 8.0
_MAX_ANSWER_LINES = 2000


class Trouble(StrEnum):
    SILENT = "silent"
    BUSY = "busy"
    REJECTED = "rejected"
    GARBLED = "garbled"
    RESTARTED = "restarted"
    ALARM = "alarm"
    INTERLOCK = "interlock"
    STANDSTILL = "standstill"


class BoardFault(Exception):
    """The board did something that the sender cannot put right by itself."""

    def __init__(self, trouble: Trouble, problem: str) -> None:
        super().__init__(problem)
        self.trouble = trouble


class MotionRefused(BoardFault):
    """The rig may not move until its operator has acted. Nothing is lost."""


class Link(ABC):
    """Any call may raise BoardFault, or the transport's TransportError."""

    def __init__(self, transport: Transport) -> None:
        self.transport = transport
        self.banner = ""  # empty if the board has printed none
        self.report: Report | None = None  # the latest
        self.reports = 0  # how many have come
        self.position_lost = False  # it restarted unasked or raised an alarm; the user clears it
        self.found_busy = False  # it was in a job when we came
        self.was_locked = False  # when it was halted, though it may be so no longer
        self.tells_offset = True  # if not, its reports do not give the work position
        self.holding = False  # a hold has been asked for, and not yet reported
        self.resuming = False  # likewise its end
        self.watch = Watch(transport.now_s)  # no move is sent once it has lapsed
        self.heard: deque[str] = deque(maxlen=_MAX_ANSWER_LINES)  # what tells of the firmware
        self.heard_stranger: Callable[[], bool] = lambda: False  # one with another protocol
        self.on_report: Callable[[Report], None] = lambda report: None
        self.on_wait: Callable[[], None] = lambda: None  # may raise, to give up a wait
        self._answer: list[str] = []
        self._tolerant = False  # a stop is under way, which no further fault may cut short

    @abstractmethod
    def wake(self, take_over: bool) -> None:
        """Make contact, and spoil any half line that an earlier sender left. If `take_over`, a
        board that is not idle is stopped along its path and emptied; otherwise it is refused."""

    @abstractmethod
    def query(self, line: str) -> list[str]:
        """The lines that answer a command. If it was refused, the last of them says why."""

    @abstractmethod
    def command(self, line: str) -> None:
        """Have a line accepted that does no harm if it is obeyed twice."""

    @abstractmethod
    def move(self, line: str) -> None:
        """Have a move to an absolute target accepted, or raise MotionRefused."""

    @abstractmethod
    def prepare(self) -> None:
        """Set the modes that moves rely on. No stored setting changes."""

    @abstractmethod
    def offer(self, line: str) -> bool:
        """Queue a line for the next `pump`, unless the board has no room or may not move."""

    @abstractmethod
    def pump(self, timeout_s: float = READ_S) -> None:
        """Write what is due, and read what has come."""

    @abstractmethod
    def ask_position(self) -> None:
        """Ask now, without waiting for the next regular report."""

    @abstractmethod
    def await_rest(self) -> None:
        """No more moves follow for now: have the next standstill reported promptly."""

    @abstractmethod
    def hold(self) -> None:
        """Begin to stop along the path. Offer nothing until `release`."""

    @abstractmethod
    def release(self) -> None:
        """End a hold that has been reported, as soon as the board will listen."""

    @abstractmethod
    def halt(self) -> Report:
        """Stop along the path, discard what is still queued, and report."""

    @abstractmethod
    def home(self, letters: str) -> None: ...

    @abstractmethod
    def unlock(self) -> None:
        """Let a board that has raised an alarm move without homing."""

    @abstractmethod
    def set_position(self, work: Mapping[str, float]) -> None:
        """Shift the work zero so that these axes read these values."""

    @abstractmethod
    def set_speed(self, percent: int) -> None:
        """Bring the board's speed override to this, and back to it after every reset."""

    @property
    @abstractmethod
    def speed(self) -> int | None:
        """The board's speed override as it last told it, in percent."""

    @property
    @abstractmethod
    def wanted_speed(self) -> int | None:
        """What `set_speed` has asked for, or the rig's own panel since."""

    @property
    @abstractmethod
    def changing_speed(self) -> bool: ...

    @abstractmethod
    def move_line(self, work: Mapping[str, float], feed: float) -> str:
        """The line for a straight move at `feed` units a minute."""

    def now_s(self) -> float:
        return self.transport.now_s()

    @property
    def may_move(self) -> bool:
        return not self.watch.lapsed and not (self.report and self.report.interlock)

    def require_no_interlock(self) -> None:
        if self.report and self.report.interlock:
            raise MotionRefused(Trouble.INTERLOCK, self.report.interlock.value)

    def require_leave_to_move(self) -> None:
        self.watch.look()
        self.require_no_interlock()
        if self.watch.slept:
            raise MotionRefused(Trouble.STANDSTILL, "this computer slept or was held up")
        if self.watch.lapsed:
            raise MotionRefused(Trouble.STANDSTILL, "the rig came to a standstill unasked")

    def require_no_hold(self) -> None:
        self.require_no_interlock()
        if self.report and self.report.activity is Activity.HELD:
            cause = (
                "the door was opened" if self.report.by_door else "the rig was held at its panel"
            )
            raise MotionRefused(Trouble.STANDSTILL, cause)

    def await_speed(self) -> None:
        """Wait until the board has confirmed its speed, or has proved no faster than wanted."""
        self.wait(lambda: not self.changing_speed, _SPEED_S)
        if self.wanted_speed and (self.speed or 100) > self.wanted_speed:
            problem = f"the board stays at {self.speed}% speed, and not {self.wanted_speed}%"
            raise BoardFault(Trouble.REJECTED, problem)

    def wait(self, done: Callable[[], bool], timeout_s: float) -> bool:
        deadline_s = self.now_s() + timeout_s
        while not done():
            if self.now_s() > deadline_s:
                return False
            if not self._tolerant:
                self.on_wait()
            self.pump()
        return True

    def position(
        self, timeout_s: float = 120.0, give_up: Callable[[Report], bool] = lambda report: False
    ) -> Report:
        """Wait for a standstill. Replies have no checksum, so two reports must agree."""
        seen, earlier = self.reports, None

        def settled() -> bool:
            nonlocal seen, earlier
            self.await_rest()
            if self.reports == seen or self.report is None:
                return False
            agreed = self.report.at_rest and self.report == earlier
            seen, earlier = self.reports, self.report
            return agreed or give_up(self.report)

        if not self.wait(settled, timeout_s) or self.report is None:
            raise BoardFault(Trouble.BUSY, "the board does not come to rest")
        return self.report

    def _raise_dtr(self) -> None:
        """Only for a board that has not answered: it restarts an Arduino."""
        if isinstance(self.transport, HasDtr):
            self.transport.raise_dtr()

    @contextmanager
    def _stopping(self) -> Iterator[None]:
        self._tolerant = True
        try:
            yield
        finally:
            self._tolerant = False

    def _handle(self, events: list[Event]) -> None:
        """Take in every event, then raise for the gravest."""
        fault = None
        for event in events:
            match event:
                case Report():
                    self.report = event
                    self.reports += 1
                    self.on_report(event)
                case Message(text):
                    self.heard.append(text)
                    if len(self._answer) < _MAX_ANSWER_LINES:
                        self._answer.append(text)
                case Restarted(banner):
                    self.banner, self.position_lost = banner, True
                    fault = BoardFault(Trouble.RESTARTED, "the board restarted")
                case Alarmed(reason):
                    self.position_lost = True
                    fault = BoardFault(Trouble.ALARM, f"the board raised an alarm ({reason})")
                case Rejected(line, reason) if fault is None:
                    fault = BoardFault(Trouble.REJECTED, f"the board refused `{line}` ({reason})")
                case Garbled(line) if fault is None:
                    fault = BoardFault(Trouble.GARBLED, f"`{line}` keeps arriving damaged")
        if fault and not self._tolerant:
            self.hold()  # the lines after a refused one are already in the board, and will run
            raise fault
