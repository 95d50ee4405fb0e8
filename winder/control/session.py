"""The winding of a cage from connection to record, one step at a time, on one thread.

The session decides what comes next. `Preparation` moves the bare rig, `Runner` runs the program,
`Launch` comes before all motion, `Situation` holds the state, and `Journal` how the cage stands.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from firmware_protocol.events import Activity, Report
from firmware_protocol.link import BoardFault, MotionRefused, Trouble
from firmware_protocol.transport import TransportError
from winder.control import gel, guidance, recovery
from winder.control.as_built import close_record, write_record
from winder.control.bath import Bath
from winder.control.checklist import checklist
from winder.control.connection import Connection
from winder.control.course import Course
from winder.control.handling import Handling, Interrupted
from winder.control.journal import Journal, JournalError
from winder.control.journal_format import Event
from winder.control.launch import Cancelled, Launch
from winder.control.pace import Pace
from winder.control.preparation import Preparation
from winder.control.runner import Runner
from winder.control.situation import Situation
from winder.control.snapshot import Axis, PromptKind
from winder.control.standing import NO_CHANGE, Change, Stage, Standing
from winder.control.states import State, Trigger
from winder.control.stream import OffPath


@dataclass(frozen=True)
class Care:
    """What is done for the sake of a person at the rig."""

    count_down: bool = False
    slow_start: bool = False


class Session:
    def __init__(
        self,
        course: Course,
        connection: Connection,
        journal: Journal,
        on_wait: Callable[[], None],
        care: Care,
    ) -> None:
        self.course = course
        self.connection = connection
        self.journal = journal
        self.situation = Situation()
        self.launch = Launch(care.count_down)
        self.pace = Pace(course, journal, care.slow_start and not journal.practice)
        self.bath = Bath(course, journal)
        self.preparation = Preparation(self.situation, course, connection, journal)
        self.runner = Runner(self.situation, course, journal, self.pace)
        self.ticked: frozenset[int] = frozenset()  # of the checklist; any thread may replace it
        self.gel_until = 0.0
        self._stepping = False
        self._on_wait = on_wait
        # Whether the operator has been told to cut before the prompt to confirm it comes.
        self._cut_foreseen = self.standing.must_cut

    @property
    def standing(self) -> Standing:
        return self.journal.standing

    # Connecting, and finding out how things stand

    def connect(self) -> None:
        self.situation.go(Trigger.CONNECT)
        connection, link = self.connection, self.connection.open(self._on_wait, self.journal.clock)
        for part in (self.launch, self.pace, self.preparation, self.runner):
            part.take_over(link)
        report, standing = link.position(), self.standing
        if link.found_busy and not (standing.half_wound or standing.closed):
            raise BoardFault(
                Trouble.BUSY, "the board was in the middle of a job, and is now stopped"
            )
        found = self._found(report, link.position_lost)
        self.journal.write(
            Event.CONNECTED, found, port=connection.name, firmware=connection.firmware
        )
        link.position_lost = False
        locked = report.activity is Activity.LOCKED or link.was_locked
        if not self.standing.lost and (self.course.rig.homing or not locked):
            self.preparation.handling.trust(homing_first=not standing.half_wound)
        self.pace.keep(self.standing.at)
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
        self.connection.vigil.end()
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

    def _clear_to_move(self, count_down: bool = True) -> None:
        self.situation.standstill = ""
        self.launch.clear(count_down=count_down, paused=self.runner.winding is not None)
        self.pace.settle(self.standing.at)

    def home(self) -> None:
        self._clear_to_move()
        self.preparation.home()

    def move(self, motion: Callable[[Handling], object]) -> None:
        self._clear_to_move(count_down=False)
        self.preparation.move(motion)

    def set_zero(self, values: Mapping[Axis, float], accept: bool) -> None:
        self.launch.clear(count_down=False)  # a board at an open door takes no line at all
        self.preparation.set_zero(values, accept)

    def back_to_zero(self) -> None:
        """Leave an anchor at which the tow is not tied."""
        standing = self.standing
        good = standing.good if standing.good > self.course.tows[0].start else 0.0
        self.journal.write(Event.BACK_TO_ZERO, Change(stage=Stage.BARE, good=good))
        self.situation.go(Trigger.SET_UP)

    def interrupt(self) -> None:
        """End the wait that the operator has cut short."""
        if self.situation.state is State.HOMING:
            self.preparation.stop_homing()
        elif self.situation.state is State.MOVING:
            self.preparation.stop_approach()
            self.runner.end_air_run()

    def air_run(self) -> None:
        self._clear_to_move()
        self._air_run_from(0.0)

    def _air_run_from(self, place: float) -> None:
        self.runner.begin_air_run()
        tow = self.course.tow_at(place)
        self.preparation.approach(tow.start)
        self.runner.wind(tow.start, tow.end, self.preparation.turns)

    def take_resin(self, record: Callable[[], None]) -> None:
        """Record a batch, which also answers the prompt for a cage's first."""
        record()
        if self.situation.state is State.WAITING and not self.standing.tow_on:
            self.start()

    def next_cage(self) -> None:
        self.journal.begin_again(self.standing.by_hand, self.standing.resin_time)
        self.ticked = frozenset()
        self.connect()

    def turn_to_gel(self, seconds: float | None) -> None:
        self._clear_to_move()
        link, seconds = self.connection.link, seconds or self.bath.gel_s
        assert link
        self.gel_until = self.journal.clock() + seconds
        self.journal.write(Event.GEL)
        write_record(self.journal, self.course, Stage.FINISHED)
        self.situation.go(Trigger.TURN, guidance.TURNING)
        refusal = None
        try:
            gel.turn(link, self.course, seconds)
        except Interrupted:
            pass
        except MotionRefused as error:
            refusal = error
        link.halt()
        self.journal.write(Event.GEL_ENDED, problem=str(refusal or ""))
        write_record(self.journal, self.course, Stage.FINISHED)
        self.situation.go(Trigger.FINISH)
        if refusal:
            raise Cancelled(refusal)

    def start(self) -> None:
        standing = self.standing
        if self.bath.needs_resin:
            self.situation.ask(PromptKind.RESIN, guidance.resin(self.course, first=True))
            return
        if self.situation.state is State.WAITING:
            self.situation.go(Trigger.GET_READY)  # its prompt is answered, whatever comes next
        self._clear_to_move()
        if not standing.half_wound:
            checks = checklist(self.course.manifest)
            skipped = [check.title for item, check in enumerate(checks) if item not in self.ticked]
            self.journal.write(Event.CHECKLIST, items=len(checks), skipped=skipped)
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
            speed=self.pace.chosen,
        )
        self.pace.begin_tow()
        self.journal.write(Event.ANCHOR, anchoring, bar=corner.bar, x=corner.x)
        self._go_on_with_tow()

    # With the tow attached

    def _go_on_with_tow(self, one_leg: bool = False) -> None:
        course, standing, ask = self.course, self.standing, self.situation.ask
        tow = course.tow_at(standing.start)
        ahead = (place for place in course.stops if max(standing.last_stop, standing.start) < place)
        end = min(next(ahead, tow.end), tow.end)
        if standing.stage is Stage.ANCHORING:
            corner = course.corner(course.corner_before(standing.start))
            self.pace.keep(standing.start)
            ask(PromptKind.ANCHOR, guidance.anchor(course, corner, standing.good > tow.start))
        elif standing.at < end and self._stepping and not one_leg:
            self.situation.go(Trigger.STOP, guidance.STEPPED)
        elif standing.at < end:
            end = int(min(end, course.next_corner_place(standing.at))) if one_leg else end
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

    def confirm(self, kind: PromptKind, corner: int | None, one_leg: bool = False) -> None:
        standing = self.standing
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
            self.take_resin(self.bath.mix)
        else:
            self._clear_to_move()
            if kind is PromptKind.RESIN:
                self.bath.mix()
            if kind is PromptKind.ANCHOR:
                self.journal.write(Event.ANCHORED, Change(stage=Stage.ATTACHED))
            else:
                self.journal.write(Event.PLANNED_STOP, Change(last_stop=standing.at))
            self._stepping = one_leg
            self._go_on_with_tow(one_leg)

    def advance(self) -> None:
        """Let the runner do what is due, and go on from the end of its stretch."""
        arrived_at = self.runner.advance()
        if arrived_at is None:
            return
        if not self.runner.air_run:
            self._go_on_with_tow()
        elif arrived_at < self.course.end:
            self._air_run_from(arrived_at)
        else:
            self.runner.end_air_run()
            self.journal.write(Event.AIR_RUN)
            self.situation.go(Trigger.GET_READY)

    def resume(self) -> None:
        self._stepping = False
        if self.situation.state is not State.HOLDING:
            self._clear_to_move(count_down=self._moves_next)
        self.runner.resume()
        if not self.runner.winding:
            self._go_on_with_tow()

    @property
    def _moves_next(self) -> bool:
        """If not, resuming leads to a prompt."""
        standing = self.standing
        arrived = standing.at >= self.course.tow_at(standing.start).end
        return self.runner.air_run or not (standing.stage is Stage.ANCHORING or arrived)

    def wind_leg(self) -> None:
        """Wind to the next corner, and stop there."""
        if prompt := self.situation.prompt:
            self.confirm(prompt.kind, None, one_leg=True)
            return
        straight_on = self.situation.notice == guidance.STEPPED
        if self.runner.winding:
            self.stop()
        self._clear_to_move(count_down=self._moves_next and not straight_on)
        self.runner.resume()
        self._stepping = True
        self._go_on_with_tow(one_leg=True)

    def stand_still(self, refusal: MotionRefused) -> None:
        """End motion that the rig may not go on with, in a stop that waits for the operator."""
        link, state = self.connection.link, self.situation.state
        if state is State.CONNECTING or not link:
            raise refusal
        if self.runner.winding or self.standing.stage is Stage.ATTACHED:
            before, slept = self.course.corner_before(self.standing.at), link.watch.slept
            self.runner.halt(Event.STANDSTILL, problem=str(refusal), slept=slept)
            self._rest()
            legs = self.course.corner_before(self.standing.at) - before
            self.situation.notice += guidance.unwatched(legs * slept)
        else:
            self.interrupt()
        self.note_standstill(refusal)

    def note_standstill(self, refusal: MotionRefused | None) -> None:
        self.situation.standstill = guidance.standstill(refusal) if refusal else ""

    def stop(self) -> None:
        self.runner.halt(Event.STOP)
        self._rest()

    def _rest(self) -> None:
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
        interlock = link.report.interlock if link and link.report else None
        fault = guidance.describe(error, self.standing.after(change), interlock)
        if self.journal.entries:
            with suppress(JournalError):
                self.journal.write(Event.FAULT, change, kind=fault.kind, problem=fault.problem)
        self._cut_foreseen = self.standing.must_cut
        self.situation.fail(fault)
