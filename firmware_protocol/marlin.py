"""The sender's side of Marlin: bytes in, events out, no I/O and no clock.

One numbered line is in flight at a time. With more, one bad checksum makes the board read the
tail of a later line as a command.
"""

import re
from functools import reduce
from operator import xor

from firmware_protocol.events import (
    Activity,
    Alarmed,
    Event,
    Garbled,
    LineSplitter,
    Message,
    Report,
    Restarted,
)
from firmware_protocol.words import check_line

MAX_RESENDS = 8  # without getting any further
WHERE = "M114"
DRAIN = "M400"
MOVES = ("G0 ", "G1 ")
_HISTORY = 6

_POSITION = re.compile(r"((?:[A-Z]:-?\d{1,10}\.\d{2,5} ?){2,10})Count((?: ?[A-Z]: ?-?\d{1,10})+)")
_VALUE = re.compile(r"([A-Z]): ?(-?[\d.]+)")
_RESEND = re.compile(r"(?:Resend:|rs) ?N?(\d{1,10})")
_CHATTER = re.compile(r"wait|T\d?:-?\d.*")  # some builds send these every second, unasked


def frame(number: int, line: str) -> bytes:
    """A line with its number and checksum."""
    body = f"N{number} {line}".encode("ascii")
    return b"%s*%d\n" % (body, reduce(xor, body))


class MarlinSender:
    """Numbers lines, and sends them again when the board asks. Call `outgoing` for the bytes."""

    def __init__(self) -> None:
        self.replies = 0  # how many lines have come that show the board to be at work on ours
        self._splitter = LineSplitter()
        self.restart_numbering()

    def restart_numbering(self) -> None:
        self._lines = {0: "M110 N0"}
        self._last = 0  # the number of the last line queued
        self._next = 0  # and of the next to go out
        self._waiting = False
        self._ok_is_due = True
        self._resends = 0
        self._furthest_resend = -1

    @property
    def idle(self) -> bool:
        """Every line has been sent and answered."""
        return not self._waiting and self._next > self._last

    def send(self, line: str) -> None:
        self._last += 1
        self._lines[self._last] = check_line(line)

    @property
    def in_flight(self) -> str:
        """The line that has yet to be answered, if any."""
        return self._lines.get(self._next - 1, "") if self._waiting else ""

    def cancel_moves(self) -> None:
        """Should the board ask for a move again, it gets a line that moves nothing."""
        for number, line in self._lines.items():
            if line.startswith(MOVES):
                self._lines[number] = "G90"

    def outgoing(self) -> bytes:
        if self._waiting or self._next > self._last:
            return b""
        self._waiting = True
        # An `ok` ahead of the position belongs to an earlier line: so the count heals itself.
        self._ok_is_due = self._lines[self._next] != WHERE
        self._next += 1
        self._lines.pop(self._next - _HISTORY - 1, None)
        return frame(self._next - 1, self._lines[self._next - 1])

    def probe(self) -> bytes:
        """Bytes that end a silence, whether it was the line or its `ok` that got lost.

        A repeat of an accepted line earns no reply. The next number earns an `ok` if the board
        has the line, and a request to resend if it has not.
        """
        if self._next > self._last:
            self.send(WHERE)
        self._waiting = False
        return b"\n" + self.outgoing()

    def receive(self, data: bytes) -> list[Event]:
        events: list[Event] = []
        for line in self._splitter.split(data):
            if _CHATTER.fullmatch(line):
                continue
            self.replies += 1
            if line == "ok" or line.startswith("ok "):
                self._waiting = self._waiting and not self._ok_is_due
            else:
                events.append(Message(line))
                if event := self._read(line):
                    events.append(event)
        return events

    def _read(self, line: str) -> Event | None:
        if position := _POSITION.fullmatch(line):
            work, steps = (
                {letter: float(value) for letter, value in _VALUE.findall(part)}
                for part in position.groups()
            )
            self._ok_is_due = True
            drained = self._has_drained()
            activity = Activity.IDLE if drained else Activity.RUNNING
            return Report(activity, work, steps, ahead=not drained)
        if resend := _RESEND.fullmatch(line):
            self._ok_is_due = True
            return self._rewind(int(resend[1]))
        if line.lstrip("?") == "start":
            return Restarted("start")
        if "kill() called" in line or "Printer stopped" in line:
            return Alarmed(line.removeprefix("Error:"))
        if "endstops hit" in line:
            return Alarmed("a limit switch was hit")
        return None

    def _has_drained(self) -> bool:
        """The position answers a question that followed M400, with no move since."""
        asked = (self._lines.get(self._next - 2), self._lines.get(self._next - 1))
        return asked == (DRAIN, WHERE)

    def _rewind(self, number: int) -> Garbled | None:
        if self._furthest_resend < number <= self._next:
            self._furthest_resend, self._resends = number, 0
        self._resends += 1
        if self._resends > MAX_RESENDS:
            self._resends = 0
            return Garbled(self._lines.get(self._next - 1, ""))
        # A number that we do not have is itself damaged; the next line brings a new request.
        if number in self._lines and number <= self._next:
            self._next = number
        return None
