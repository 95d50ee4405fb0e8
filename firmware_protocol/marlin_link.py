"""Driving Marlin, which has no feed hold: it pauses by running out of moves."""

import re
from collections.abc import Mapping
from dataclasses import replace

from firmware_protocol.events import Activity, Alarmed, Event, Message, Report
from firmware_protocol.link import HOMING_S, READ_S, BoardFault, Link, Trouble
from firmware_protocol.marlin import DRAIN, MOVES, WHERE, MarlinSender
from firmware_protocol.transport import Transport
from firmware_protocol.words import words

POLL_S = 0.25
QUIET_S = 3.0  # a busy board says so every 2 s
MAX_PROBES = 3  # with the line that they follow, they fill the command queue
GREETINGS = 5
_QUICK_POLL_S = 0.03
_GREETING_S = 2.5
_COMMAND_S = 120.0
_MOVE_QUIET_S = 1.0  # so that a lost line or `ok` is mended before the rig has stood for long
_BUSY_LEEWAY_S = 0.5  # for a word that comes every 2 s
_SPEED_POLL_S = 2.0
_SPEED = re.compile(r"FR:(\d{1,3})%")


class MarlinLink(Link):
    def __init__(self, transport: Transport, longest_move_s: float) -> None:
        super().__init__(transport)
        self._sender = MarlinSender()
        self._polled_s = self._heard_s = transport.now_s()
        self._probes = 0
        self._draining = self._paused = False
        self._longest_move_s = longest_move_s
        self._under_way = False  # it has planned moves since it was last seen at rest
        self._speed: int | None = None
        self._speed_is_due = False
        self._speed_told = 0
        self._slowest = 100  # of the moves that it may hold
        self._speed_polled_s = self._polled_s

    def wake(self, take_over: bool) -> None:
        for _ in range(GREETINGS):
            self.on_wait()
            if self._greet():
                self.position()
                return
            if self.heard_stranger():
                break
            self._raise_dtr()
        raise BoardFault(Trouble.SILENT, "the board does not answer")

    def query(self, line: str) -> list[str]:
        self._finish(_COMMAND_S)
        self._answer = []
        self._sender.send(line)
        self._finish(_COMMAND_S)
        return [text for text in self._answer if not text.startswith("echo:busy")]

    def command(self, line: str, timeout_s: float = _COMMAND_S) -> None:
        # A damaged line may earn a plain `ok`; only the next number shows that it was taken.
        self._sender.send(line)
        self._sender.send(WHERE)
        self._finish(timeout_s)

    def move(self, line: str) -> None:
        self.require_leave_to_move()
        self.command(line)

    def prepare(self) -> None:
        # Idle motors would be released in a pause, and soft endstops would clamp the mandrel.
        for line in ("G21", "G90", "M84 S0", "M211 S0"):
            self.command(line)

    def offer(self, line: str) -> bool:
        if not self.may_move:
            return False
        self._draining = False
        if not self._sender.idle or self._send_chore():
            return False
        self._sender.send(line)
        return True

    def pump(self, timeout_s: float = READ_S) -> None:
        if self._sender.idle:
            self._send_chore()
        self._look()
        if data := self._sender.outgoing():
            self.transport.write(data)
            self._heard_s = self.now_s()
            if self._under_way and self._sender.in_flight == DRAIN:
                self.watch.saw_motion(_BUSY_LEEWAY_S)
        events = self._receive(timeout_s)
        self._look()
        self._handle([self._admit(event) for event in events])
        quiet_s = self.now_s() - self._heard_s
        if quiet_s > _MOVE_QUIET_S and not self._sender.idle and quiet_s > self._patience_s():
            self._break_silence()

    def ask_position(self) -> None:
        self._polled_s = -float("inf")

    def await_rest(self) -> None:
        self._draining = True

    def hold(self) -> None:
        self.holding = self._paused = self._draining = True

    def release(self) -> None:
        self.holding = self._paused = self._draining = False

    def halt(self) -> Report:
        # M410 would stop sooner, but it does not slow down and so may lose steps.
        self.release()
        with self._stopping():
            self._sender.cancel_moves()
            self.command(DRAIN)
            return self.position()

    def home(self, letters: str) -> None:
        self.require_leave_to_move()
        self.command(f"G28 {' '.join(letters)}", HOMING_S)

    def unlock(self) -> None:
        """Marlin has no lock that a command can lift: once halted, it needs its reset button."""

    def set_position(self, work: Mapping[str, float]) -> None:
        self.command(f"G92 {words(work)}")

    def set_speed(self, percent: int) -> None:
        self._speed, self._speed_is_due = percent, True
        self._speed_told = 0
        self._slowest = min(self._slowest, percent)

    @property
    def speed(self) -> int | None:
        return self._speed

    @property
    def wanted_speed(self) -> int | None:
        return self._speed

    @property
    def changing_speed(self) -> bool:
        return self._speed_is_due

    def move_line(self, work: Mapping[str, float], feed: float) -> str:
        return f"G1 {words({**work, 'F': feed})}"

    @property
    def _move_s(self) -> float:
        """The longest that a full planner keeps a line waiting."""
        return self._longest_move_s * 100 / self._slowest

    def _patience_s(self) -> float:
        if self._probes or not self._sender.in_flight.startswith(MOVES):
            return QUIET_S
        return _MOVE_QUIET_S + self._move_s

    def _look(self) -> None:
        lapsed = self.watch.lapsed
        self.watch.look()
        if self.watch.lapsed and not lapsed:
            self._sender.cancel_moves()

    def _watch(self, report: Report) -> None:
        """Its reports are of planned targets, so only a change shows that it is moving."""
        moved = self.report is not None and report.machine != self.report.machine
        if moved or (self._under_way and report.at_rest):
            self.watch.saw_motion(0.0 if report.at_rest else self._move_s)
        self._under_way = (moved or self._under_way) and not report.at_rest
        if report.at_rest:
            self._slowest = self._speed or 100
            if self._paused:
                self.watch.saw_hold()

    def _hear(self, text: str) -> None:
        if text.startswith("echo:busy") and self._under_way and self._sender.in_flight == DRAIN:
            self.watch.saw_motion(_BUSY_LEEWAY_S)
        elif (told := _SPEED.fullmatch(text)) and self._speed and not self._speed_is_due:
            percent = max(int(told[1]), 1)
            if percent == self._speed_told:  # twice, as a reply may be damaged
                self._speed, self._slowest = percent, min(self._slowest, percent)
            elif percent != self._speed:
                self._speed_polled_s = -float("inf")
            self._speed_told = percent

    def _receive(self, timeout_s: float) -> list[Event]:
        replies = self._sender.replies
        events = self._sender.receive(self.transport.read(timeout_s))
        if self._sender.replies > replies:
            self._heard_s, self._probes = self.now_s(), 0
        return events

    def _admit(self, event: Event) -> Event:
        if isinstance(event, Alarmed):
            self.transport.write(b"\nM410\n")  # it would carry on from the wrong place
        elif isinstance(event, Message):
            self._hear(event.text)
        elif isinstance(event, Report):
            self._watch(event)
            self._polled_s = self.now_s()  # so that on a slow line there is room for moves
            if event.at_rest and self._paused:
                self.holding = False
                return replace(event, activity=Activity.HELD)
        return event

    def _send_chore(self) -> bool:
        period_s = _QUICK_POLL_S if self._draining and not self._paused else POLL_S
        if self._speed_is_due:
            self._sender.send(f"M220 S{self._speed}")
            self._speed_is_due = False
        elif self._speed and self.now_s() - self._speed_polled_s >= _SPEED_POLL_S:
            self._speed_polled_s = self.now_s()
            self._sender.send("M220")  # its knob changes the speed too
        elif self.now_s() - self._polled_s >= period_s:
            self._polled_s = self.now_s()
            if self._draining:
                self._sender.send(DRAIN)
            self._sender.send(WHERE)
        return not self._sender.idle

    def _finish(self, timeout_s: float) -> None:
        if not self.wait(lambda: self._sender.idle, timeout_s):
            raise BoardFault(Trouble.BUSY, "the board stays busy")

    def _break_silence(self) -> None:
        self._heard_s = self.now_s()
        self._probes += 1
        if self._probes > MAX_PROBES:
            self._probes = 0
            raise BoardFault(Trouble.SILENT, "the board has stopped answering")
        self.transport.write(self._sender.probe())

    def _greet(self) -> bool:
        """Restart the numbering. First a line that Marlin does not know spoils a dead sender's
        half line, and makes a GRBL name itself; the replies to that are let pass."""
        self.transport.write(b"$I\n")
        self._listen(0.2, until_answered=False)
        self._sender.restart_numbering()
        self.transport.write(self._sender.outgoing())
        return self._listen(_GREETING_S, until_answered=True)

    def _listen(self, quiet_s: float, until_answered: bool) -> bool:
        started_s = self._heard_s = self.now_s()
        while self.now_s() - self._heard_s < quiet_s and self.now_s() - started_s < _COMMAND_S:
            self.on_wait()
            try:
                self._handle(self._receive(READ_S))
            except BoardFault:  # it has only now booted
                self.release()
                until_answered, quiet_s = False, 0.5
            if until_answered and self._sender.idle:
                return True
        return False
