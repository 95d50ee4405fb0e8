"""The part of a session that runs the program: its pauses from either side, and its standstills."""

from typing import Unpack

from firmware_protocol.events import Activity, Report
from firmware_protocol.link import Link, MotionRefused, Trouble
from winder.control import guidance
from winder.control.course import Course
from winder.control.journal import Journal
from winder.control.journal_format import Details, Event
from winder.control.pace import Pace
from winder.control.situation import Situation
from winder.control.standing import NO_CHANGE, Change
from winder.control.states import State, Trigger
from winder.control.winding import Winding

_IDLE_IS_HELD_REPORTS = 10


class Runner:
    """Owns the stretch that is being wound. What follows a stretch is for the session to say."""

    _link: Link  # it is there after `take_over`

    def __init__(self, situation: Situation, course: Course, journal: Journal, pace: Pace) -> None:
        self.winding: Winding | None = None
        self.air_run = False  # which leaves nothing in the journal
        self._situation = situation
        self._course = course
        self._journal = journal
        self._pace = pace
        self.resume_wanted = False  # as soon as the present slowing has ended

    def take_over(self, link: Link) -> None:
        self._link = link

    def begin_air_run(self) -> None:
        self.air_run = True

    def end_air_run(self) -> None:
        self.air_run = False

    def wind(self, start: float, end: int, turns: int) -> None:
        journal = None if self.air_run else self._journal
        self.resume_wanted = False
        self._pace.settle(start)
        self.winding = Winding(self._link, self._course, journal, (start, end), turns)
        self._situation.go(Trigger.WIND)

    def advance(self) -> int | None:
        """Listen to the board, and feed it if it is winding. Returns the place, if it arrives."""
        link, winding = self._link, self.winding
        self._pace.keep(winding.stream.at if winding else self._journal.standing.at)
        if not winding:
            link.pump()
            return None
        state, seen = self._situation.state, link.reports
        winding.advance(feed=state is State.WINDING)
        if link.watch.lapsed and not link.holding:
            link.hold()  # the stop itself waits for a report, as the board may have gone silent
        if link.reports == seen or not link.report:
            return None
        if link.watch.lapsed:
            link.require_leave_to_move()
        if state is State.WINDING and winding.stream.arrived:
            winding.stream.close()
            self._end(Event.ARRIVED)
            return winding.stream.end
        if state is State.WINDING and winding.stream.crawling:
            raise MotionRefused(Trouble.STANDSTILL, "the rig slowed to a crawl unasked")
        self._follow_pauses(link.report, winding.stream.idle_reports)
        return None

    def _follow_pauses(self, report: Report, idle_reports: int) -> None:
        situation, link = self._situation, self._link
        stopping = report.activity in (Activity.SLOWING, Activity.HELD)
        by_door = report.by_door or report.interlock is not None
        notice = guidance.PAUSED_BY_DOOR if by_door else guidance.PAUSED_AT_RIG
        if situation.state is State.WINDING:
            if report.interlock or (stopping and not link.resuming):
                if not stopping:
                    link.hold()
                self._note(Event.PAUSE, by="rig")
                situation.go(Trigger.HOLD, notice)
        elif situation.state is State.HOLDING:
            if by_door:
                self.resume_wanted, situation.notice = False, notice
            if report.activity is Activity.HELD or idle_reports > _IDLE_IS_HELD_REPORTS:
                situation.go(Trigger.COME_TO_REST, situation.notice)
                if self.resume_wanted:
                    self.resume()
        elif not (stopping or link.holding or report.interlock):
            self._note(Event.RESUME, by="rig")
            situation.go(Trigger.WIND)

    def pause(self) -> None:
        """While the rig slows, this calls off a resume that is waiting for its standstill."""
        self._link.hold()
        self.resume_wanted = False
        if self._situation.state is not State.HOLDING:
            self._situation.go(Trigger.HOLD)
            self._note(Event.PAUSE, by="operator")

    def resume(self) -> None:
        """Go on with the stretch that the board holds, if it holds one, once it is at rest."""
        self.resume_wanted = self._situation.state is State.HOLDING
        if self.resume_wanted:
            return
        self._note(Event.RESUME, by="operator")
        if self.winding:
            self._link.release()
            self._situation.go(Trigger.WIND)

    def halt(self, event: Event, **details: Unpack[Details]) -> None:
        """Come to rest along the path, empty the board, and record where that is."""
        if self.winding:
            self._link.hold()
            if self._situation.state is not State.HOLDING:
                self._situation.go(Trigger.HOLD)
            self.winding.halt()
        self._end(event, **details)

    def break_off(self) -> Change:
        """Drop the stretch after a fault, without a word to the board. Returns what is known."""
        winding, self.winding, self.air_run = self.winding, None, False
        return winding.break_off() if winding else NO_CHANGE

    def _end(self, event: Event, **details: Unpack[Details]) -> None:
        self._note(event, at_rest=True, **details)
        self.winding = None

    def _note(self, event: Event, at_rest: bool = False, **details: Unpack[Details]) -> None:
        if not self.air_run:
            progress = self.winding.progress(at_rest) if self.winding else NO_CHANGE
            self._journal.write(event, progress, **details)
