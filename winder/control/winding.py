"""One stretch of winding, from rest to rest, with the journal kept ahead of it."""

from dataclasses import replace

from firmware_protocol.link import Link
from winder.control.course import Course
from winder.control.journal import Journal
from winder.control.journal_format import Event
from winder.control.standing import NO_CHANGE, Change
from winder.control.stream import OffPath, Stream

_LIMIT_MOVES = 256  # by which the journal allows the sender to run ahead


class Winding:
    def __init__(
        self,
        link: Link,
        course: Course,
        journal: Journal | None,
        span: tuple[float, int],
        turns: int,
    ) -> None:
        """An air run has no journal. `span` is the places to wind from and to."""
        self._link = link
        self._journal = journal
        self._corner = course.corner_before(span[0])
        link.require_no_hold()
        link.prepare()
        report = link.position()
        link.require_no_hold()
        self._course = course = course.as_sent(report, turns)
        if not course.near(course.reported_pose(report, turns), span[0]):
            raise OffPath("the machine has been moved since it stopped")
        self.stream = Stream(link, course, *span, turns, report)

    def advance(self, feed: bool) -> None:
        """Do what is due; this takes a few hundredths of a second at most."""
        if feed:
            self.stream.feed(self._keep_journal())
        self._link.pump()
        self.stream.check()

    def halt(self) -> None:
        """Come to rest and empty the board. The stream then knows where that is."""
        self._link.halt()
        self.stream.close()
        self.stream.check()

    def progress(self, at_rest: bool = False) -> Change:
        """The change to the standing that records how far the machine has come."""
        if not self._journal:
            return NO_CHANGE
        stream, standing = self.stream, self._journal.standing
        at = float(stream.end) if stream.arrived else round(stream.at, 4)
        good = min(at, standing.good) if stream.off_path else max(at, standing.good)
        return Change(at=at, good=good, limit=at if at_rest else None)

    def break_off(self) -> Change:
        """Stop following a board that may yet make every move that it has been sent."""
        self.stream.close()
        change = self.progress()
        if change.at is not None:
            change = replace(change, limit=max(float(self.stream.sent), change.at))
        return replace(change, lost=True) if self.stream.off_path else change

    def _keep_journal(self) -> float:
        """Returns the place beyond which nothing may be sent."""
        stream = self.stream
        if not self._journal:
            return stream.end
        limit = self._journal.standing.limit
        corner = self._course.corner_before(stream.at)
        if corner != self._corner or limit < min(stream.sent + _LIMIT_MOVES // 4, stream.end):
            self._corner, limit = corner, float(min(stream.sent + _LIMIT_MOVES, stream.end))
            self._journal.write(Event.PROGRESS, replace(self.progress(), limit=limit))
        return limit
