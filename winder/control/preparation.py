"""The part of a session that has no tow attached: homing, the zero, and the way to an anchor."""

from collections.abc import Callable, Mapping

from firmware_protocol.link import BoardFault, Link, MotionRefused, Trouble
from winder.control import recovery
from winder.control.connection import Connection
from winder.control.course import Course
from winder.control.handling import Handling, Interrupted
from winder.control.journal import Journal
from winder.control.journal_format import Event
from winder.control.launch import Cancelled
from winder.control.situation import Situation
from winder.control.snapshot import Axis
from winder.control.standing import Change
from winder.control.states import State, Trigger


class Preparation:
    """Owns what is known of the zero, and the whole turns added to the program's angles."""

    _link: Link  # these two are there after `take_over`
    handling: Handling

    def __init__(
        self, situation: Situation, course: Course, connection: Connection, journal: Journal
    ) -> None:
        self.turns = journal.standing.turns
        self._situation = situation
        self._course = course
        self._connection = connection
        self._journal = journal

    def take_over(self, link: Link) -> None:
        """Begin with a board that has just been opened, and whose zero is not yet trusted."""
        self._link = link
        self.handling = Handling(link, self._course)

    def home(self) -> None:
        self._situation.go(Trigger.HOME)
        self._journal.write(Event.HOMING, Change(lost=True))
        self.handling.home(self._journal.standing.by_hand)
        self._situation.go(Trigger.SET_UP)

    def set_zero(self, values: Mapping[Axis, float], accept: bool) -> None:
        by_hand = set(self._journal.standing.by_hand) - set(map(self.handling.letter, values))
        by_hand.update(self.handling.set_zero(values))
        change = Change(by_hand="".join(sorted(by_hand)))
        self._journal.write(Event.ZERO_SET, change, axes=sorted(values))
        if accept and self._situation.state is State.SETUP and not self.handling.unknown:
            self.accept_zero()

    def accept_zero(self) -> None:
        self._journal.write(Event.ZERO_ACCEPTED, Change(lost=False))
        self._situation.go(Trigger.GET_READY)

    def move(self, motion: Callable[[Handling], object]) -> None:
        back = Trigger.SET_UP if self._situation.state is State.SETUP else Trigger.GET_READY
        self._situation.go(Trigger.MOVE)
        try:
            motion(self.handling)
        except Interrupted:
            self._halt()
        except MotionRefused as refusal:
            self._halt()
            self._situation.go(back)
            raise Cancelled(refusal) from refusal
        self._situation.go(back)

    def approach(self, place: float) -> tuple[float, ...]:
        """Go to a place with the mandrel turning forward. Returns the board's work offset."""
        self._situation.go(Trigger.MOVE)
        course, target = self._course, list(self._course.pose(place))
        report = self._link.position()
        self.turns = recovery.turns_to_add(course.reported_pose(report)[1], target[1], self.turns)
        offset = recovery.work_offset(course, report)
        self._connection.check_angle(course.added_deg(report, self.turns))
        target[1] += 360.0 * self.turns
        self.handling.go_to(dict(enumerate(target)))
        return offset

    def stop_homing(self) -> None:
        self._link.halt()
        self._situation.go(Trigger.SET_UP)

    def stop_approach(self) -> None:
        self._halt()
        self._situation.go(Trigger.GET_READY)

    def _halt(self) -> None:
        self._link.halt()
        if self._link.position_lost:
            raise BoardFault(Trouble.ALARM, "the board has raised an alarm or restarted")
