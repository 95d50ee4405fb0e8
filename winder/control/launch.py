"""What comes between an operator's act and the motion that it asks for."""

from firmware_protocol.events import Activity
from firmware_protocol.link import Link, MotionRefused
from winder.control.handling import Interrupted

COUNTDOWN_S = 3.0


class Cancelled(Exception):
    """The motion is off, and the session stands as it should. `refusal` is None if the operator
    called it off."""

    def __init__(self, refusal: MotionRefused | None = None) -> None:
        super().__init__()
        self.refusal = refusal


class Launch:
    _link: Link  # it is there after `take_over`

    def __init__(self, counts_down: bool) -> None:
        self._counts_down = counts_down
        self._until_s: float | None = None

    def take_over(self, link: Link) -> None:
        self._link = link

    @property
    def left_s(self) -> float | None:
        """Of the countdown; None if there is none."""
        return None if self._until_s is None else max(self._until_s - self._link.now_s(), 0.0)

    def clear(self, *, count_down: bool = True, paused: bool = False) -> None:
        """Give the link leave to move, or raise Cancelled. A `paused` board keeps its moves."""
        link = self._link
        link.watch.restart()
        try:
            report = link.position()
            link.require_no_interlock()
            if report.activity is Activity.HELD and not paused:
                link.halt()  # a door that was shut again has left it held
                link.require_no_interlock()
            link.require_leave_to_move()  # the computer may have slept since the act
            link.watch.restart()
            if count_down and self._counts_down:
                self._count_down(paused)
        except MotionRefused as refusal:
            raise Cancelled(refusal) from refusal
        except Interrupted:
            raise Cancelled from None

    def _count_down(self, paused: bool) -> None:
        link = self._link

        def objection() -> bool:
            link.require_leave_to_move()
            if not paused:
                link.require_no_hold()
            return False

        self._until_s = link.now_s() + COUNTDOWN_S
        try:
            link.wait(objection, COUNTDOWN_S)
        finally:
            self._until_s = None
        link.watch.restart()
