"""The winding of a cage from connection to record, one step at a time, on one thread.

The session decides what comes next. `Preparation` moves the bare rig, `Runner` runs the program,
`Situation` holds the state, and `Journal` how the cage stands.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from firmware_protocol.events import Activity, Report
from firmware_protocol.link import BoardFault, Trouble
from firmware_protocol.transport import TransportError
from winder.control import guidance, recovery
from winder.control.as_built import close_record
from winder.control.connection import Connection
from winder.control.course import Course
from winder.control.journal import Journal, JournalError
from winder.control.journal_format import Event
from winder.control.preparation import Preparation
from winder.control.runner import Runner
from winder.control.situation import Situation
from winder.control.snapshot import PromptKind
from winder.control.standing import NO_CHANGE, Change, Stage, Standing
from winder.control.states import State, Trigger
from winder.control.stream import OffPath


class Session:
    def __init__(
        self, course: Course, connection: Connection, journal: Journal, on_wait: Callable[[], None]
    ) -> None:
        self.course = course
        self.connection = connection
        self.journal = journal
        self.situation = Situation()
        self.preparation = Preparation(self.situation, course, connection, journal)
        self.runner = Runner(self.situation, course, journal)
        self._on_wait = on_wait
        # Whether the operator has been told to cut before the prompt to confirm it comes.
        self._cut_foreseen = self.standing.must_cut

    @property
    def standing(self) -> Standing:
        return self.journal.standing

    @property
    def pot_life_left_s(self) -> float | None:
        if not self.standing.resin_time:
            return None
        age_s = max(self.journal.clock() - self.standing.resin_time, 0.0)
        return self.course.manifest.quantities.pot_life_s - age_s

    # Connecting, and finding out how things stand

    def connect(self) -> None:
        self.situation.go(Trigger.CONNECT)
        connection, link = self.connection, self.connection.open(self._on_wait)
        self.preparation.take_over(link)
        self.runner.take_over(link)
        report, standing = link.position(), self.standing
        if link.found_busy and not standing.half_wound:
            raise BoardFault(
                Trouble.BUSY, "the board was in the middle of a job, and is now stopped"
            )
        found = self._found(report, link.position_lost)
        self.journal.write(
            Event.CONNECTED, found, port=connection.name, firmware=connection.firmware
        )
        link.position_lost = False
        locked = report.activity is Activity.LOCKED
        if not locked:
            link.prepare()
        if not self.standing.lost and (self.course.rig.homing or not locked):
            self.preparation.handling.trust(homing_first=not standing.half_wound)
        if self.standing.must_cut:
            self._ask_for_splice()
        elif standing.tow_on:
            before, now = map(self.course.corner_before, (standing.at, self.standing.at))
            self.situation.go(Trigger.STOP, guidance.found(unwatched_legs=now - before))
        else:
            self._go_on_bare()

    def _found(self, report: Report, position_lost: bool) -> Change:
        """What a board's first report adds to the journal's account."""
        standing = self.standing
        if standing.half_wound and not standing.lost:
            place = recovery.find_again(self.course, standing, report)
            if place is None or position_lost:
                return Change(lost=True)
            if standing.tow_on:
                return Change(at=place, limit=place, good=max(standing.good, place))
        elif not recovery.has_counted(self.course, report) and self._zero_was_accepted():
            return Change(lost=True)
        return NO_CHANGE

    def _zero_was_accepted(self) -> bool:
        return any(entry.event == Event.ZERO_ACCEPTED for entry in self.journal.entries)

    def close(self) -> None:
        """Let go of the port and the folder."""
        self.connection.close()
        self.journal.close()
        if self.situation.state is not State.DISCONNECTED:
            self.situation.go(Trigger.DISCONNECT)

    # With no tow attached

    def _go_on_bare(self) -> None:
        if self.standing.good >= self.course.end:
            close_record(self.journal, self.course, Stage.FINISHED)
            self.situation.go(Trigger.FINISH)
        elif self.standing.half_wound and not self.standing.lost:
            self.situation.go(Trigger.GET_READY)
        else:
            self.situation.go(Trigger.SET_UP)

    def interrupt(self) -> None:
        """End the wait that the operator has cut short."""
        if self.situation.state is State.HOMING:
            self.preparation.stop_homing()
        elif self.situation.state is State.MOVING:
            self.preparation.stop_approach()
            self.runner.end_air_run()

    def start_air_run(self, place: float = 0.0) -> None:
        self.runner.begin_air_run()
        tow = self.course.tow_at(place)
        self.preparation.approach(tow.start)
        self.runner.wind(tow.start, tow.end, self.preparation.turns)

    def resin_mixed(self) -> None:
        self.journal.write(Event.RESIN_MIXED, Change(resin_time=float(self.journal.clock())))

    def next_cage(self) -> None:
        self.journal.begin_again(self.standing.by_hand)
        self.connect()

    def start(self) -> None:
        left_s, standing = self.pot_life_left_s, self.standing
        if self.course.manifest.quantities.resin_g and (left_s is None or left_s <= 0):
            self.situation.ask(PromptKind.RESIN, guidance.resin(self.course, first=True))
            return
        corner = self.course.corner(self.course.restart(standing.good))
        start = float(self.course.corner_places[corner.index])
        offset = self.preparation.approach(start)
        anchoring = Change(
            stage=Stage.ANCHORING,
            good=max(standing.good, start),
            start=start,
            at=start,
            limit=start,
            turns=self.preparation.turns,
            offset=offset,
        )
        self.journal.write(Event.ANCHOR, anchoring, bar=corner.bar, x=corner.x)
        self._go_on_with_tow()

    # With the tow attached

    def _go_on_with_tow(self) -> None:
        course, standing, ask = self.course, self.standing, self.situation.ask
        tow = course.tow_at(standing.start)
        ahead = (place for place in course.stops if max(standing.last_stop, standing.start) < place)
        end = min(next(ahead, tow.end), tow.end)
        if standing.stage is Stage.ANCHORING:
            corner = course.corner(course.corner_before(standing.start))
            ask(PromptKind.ANCHOR, guidance.anchor(course, corner, standing.good > tow.start))
        elif standing.at < end:
            self.runner.wind(standing.at, end, self.preparation.turns)
        elif end == tow.end:
            ask(PromptKind.CUT, guidance.CUT)
        elif course.stops[end] is PromptKind.RESIN:
            ask(PromptKind.RESIN, guidance.resin(course, first=False))
        else:
            ask(PromptKind.STOP, guidance.STOP)

    def _ask_for_splice(self) -> None:
        corners = recovery.corner_choices(self.course, self.standing)
        text = guidance.splice(self.standing, corners[0])
        why = "" if self._cut_foreseen or self.journal.practice else guidance.UNTOLD_CUT
        if self.standing.stage is Stage.SPOILED:
            why = guidance.UNKNOWN_CORNER
        self.situation.ask(PromptKind.SPLICE, text, corners, needs_person=why)
        self._cut_foreseen = False

    def confirm(self, kind: PromptKind, corner: int | None) -> None:
        standing = self.standing
        if kind is PromptKind.RESIN:
            self.resin_mixed()
        if kind in (PromptKind.CUT, PromptKind.SPLICE):
            good = standing.good
            if corner is not None:
                good = recovery.good_after_cut(self.course, standing, corner)
            event = Event.CUT if kind is PromptKind.CUT else Event.SPLICE
            self.journal.write(event, Change(stage=Stage.BARE, good=good))
            if kind is PromptKind.CUT and good < self.course.end:
                self.start()
            else:
                self._go_on_bare()
        elif not standing.tow_on:
            self.start()
        else:
            if kind is PromptKind.ANCHOR:
                self.journal.write(Event.ANCHORED, Change(stage=Stage.ATTACHED))
            else:
                self.journal.write(Event.PLANNED_STOP, Change(last_stop=standing.at))
            self._go_on_with_tow()

    def advance(self) -> None:
        """Let the runner do what is due, and go on from the end of its stretch."""
        arrived_at = self.runner.advance()
        if arrived_at is None:
            return
        if not self.runner.air_run:
            self._go_on_with_tow()
        elif arrived_at < self.course.end:
            self.start_air_run(arrived_at)
        else:
            self.runner.end_air_run()
            self.journal.write(Event.AIR_RUN)
            self.situation.go(Trigger.GET_READY)

    def resume(self) -> None:
        self.runner.resume()
        if not self.runner.winding:
            self._go_on_with_tow()

    def stop(self) -> None:
        self.runner.halt(Event.STOP)
        self.runner.end_air_run()
        if self.standing.must_cut:
            self._ask_for_splice()
        elif self.standing.tow_on:
            self.situation.go(Trigger.STOP, guidance.STOPPED)
        else:
            self.situation.go(Trigger.GET_READY)

    def tow_broke(self) -> None:
        self.runner.halt(Event.TOW_BROKE)
        self.journal.write(Event.SPOILED, Change(stage=Stage.SPOILED))
        self._ask_for_splice()

    def fail(self, error: Exception) -> None:
        """Stop the rig as well as can be, and record what is known. This never raises."""
        link = self.connection.link
        silent = isinstance(error, BoardFault) and error.trouble is Trouble.SILENT
        if link and not silent and self.situation.state is not State.CONNECTING:
            try:
                link.halt()
            except (BoardFault, TransportError):
                silent = True
        if silent or isinstance(error, TransportError):
            self.connection.close()
        change = self.runner.break_off()
        if (link and link.position_lost) or isinstance(error, OffPath):
            change = replace(change, lost=True)
        fault = guidance.describe(error, self.standing.after(change))
        if self.journal.entries:
            with suppress(JournalError):
                self.journal.write(Event.FAULT, change, kind=fault.kind, problem=fault.problem)
        self._cut_foreseen = self.standing.must_cut
        self.situation.fail(fault)
