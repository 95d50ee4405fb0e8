"""The part of a session that runs the program: its speed, and its pauses from either side."""

from typing import Unpack

from firmware_protocol.events import Activity
from firmware_protocol.link import Link
from winder.control import guidance
from winder.control.course import Course
from winder.control.journal import Journal
from winder.control.journal_format import Details, Event
from winder.control.situation import Situation
from winder.control.standing import NO_CHANGE, Change
from winder.control.states import State, Trigger
from winder.control.winding import Winding

_IDLE_IS_HELD_REPORTS = 10


class Runner:
    """Owns the stretch that is being wound. What follows a stretch is for the session to say."""

    _link: Link  # it is there after `take_over`

    def __init__(self, situation: Situation, course: Course, journal: Journal) -> None:
        self.winding: Winding | None = None
        self.speed = 100
        self.air_run = False  # which leaves nothing in the journal
        self._situation = situation
        self._course = course
        self._journal = journal
        self._resume_wanted = False

    def take_over(self, link: Link) -> None:
        self._link = link

    def begin_air_run(self) -> None:
        self.air_run = True

    def end_air_run(self) -> None:
        self.air_run = False

    def wind(self, start: float, end: int, turns: int) -> None:
        journal = None if self.air_run else self._journal
        self.winding = Winding(self._link, self._course, journal, (start, end), turns)
        self._situation.go(Trigger.WIND)

    def advance(self) -> int | None:
        """Listen to the board, and feed it if it is winding. Returns the place, if it arrives."""
        link, winding = self._link, self.winding
        if not winding:
            link.pump()
            return None
        state, seen = self._situation.state, link.reports
        winding.advance(self.speed, feed=state is State.WINDING)
        if link.reports == seen or not link.report:
            return None
        if state is State.WINDING and winding.stream.arrived:
            winding.stream.close()
            self._end(Event.ARRIVED)
            return winding.stream.end
        self._follow_pauses(link.report.activity, winding.stream.idle_reports)
        return None

    def _follow_pauses(self, activity: Activity, idle_reports: int) -> None:
        situation, link = self._situation, self._link
        stopping = activity in (Activity.SLOWING, Activity.HELD)
        if situation.state is State.WINDING and stopping and not link.resuming:
            self._note(Event.PAUSE, by="rig")
            situation.go(Trigger.HOLD, guidance.PAUSED_AT_RIG)
        elif situation.state is State.HOLDING:
            if activity is Activity.HELD or idle_reports > _IDLE_IS_HELD_REPORTS:
                situation.go(Trigger.COME_TO_REST, situation.notice)
                if self._resume_wanted:
                    self.resume()
        elif situation.state is State.PAUSED and not stopping and not link.holding:
            self._note(Event.RESUME, by="rig")
            situation.go(Trigger.WIND)

    def set_speed(self, percent: int) -> None:
        self.speed = percent
        self._note(Event.SPEED, percent=percent)

    def pause(self) -> None:
        self._link.hold()
        self._resume_wanted = False
        self._situation.go(Trigger.HOLD)
        self._note(Event.PAUSE, by="operator")

    def resume(self) -> None:
        """Go on with the stretch that the board holds, if it holds one, once it is at rest."""
        self._resume_wanted = self._situation.state is State.HOLDING
        if self._resume_wanted:
            return
        self._note(Event.RESUME, by="operator")
        if self.winding:
            self._link.release()
            self._situation.go(Trigger.WIND)

    def halt(self, event: Event) -> None:
        """Come to rest along the path, empty the board, and record where that is."""
        if self.winding:
            self._link.hold()
            if self._situation.state is not State.HOLDING:
                self._situation.go(Trigger.HOLD)
            self.winding.halt()
        self._end(event)

    def break_off(self) -> Change:
        """Drop the stretch after a fault, without a word to the board. Returns what is known."""
        winding, self.winding, self.air_run = self.winding, None, False
        return winding.break_off() if winding else NO_CHANGE

    def _end(self, event: Event) -> None:
        self._note(event, at_rest=True)
        self.winding = None

    def _note(self, event: Event, at_rest: bool = False, **details: Unpack[Details]) -> None:
        if not self.air_run:
            progress = self.winding.progress(at_rest) if self.winding else NO_CHANGE
            self._journal.write(event, progress, **details)
