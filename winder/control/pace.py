"""The speed: what the operator has chosen, here or at the rig's panel, and the slow start."""

from typing import Literal

from firmware_protocol.link import Link
from winder.control.course import Course
from winder.control.journal import Journal
from winder.control.journal_format import Event
from winder.control.standing import Change

SLOW_PERCENT = 25
SLOW_TURNS = 2


class Pace:
    """Keeps the board's override at the chosen speed, at rest as well as in motion."""

    _link: Link  # it is there after `take_over`

    def __init__(self, course: Course, journal: Journal, starts_slowly: bool) -> None:
        self.chosen = _recorded(journal)
        self.is_slow = False  # it is held down for the first turns after an anchor
        self._course = course
        self._journal = journal
        self._starts_slowly = starts_slowly
        self._waived = False
        self.asked = 0  # of the board; 0 until it has been

    def take_over(self, link: Link) -> None:
        self._link, self.asked = link, 0
        self.chosen = min(self.chosen, 100)

    @property
    def shown(self) -> int:
        """What the board has, as far as it has told."""
        return (self.asked and self._link.speed) or self.asked or self.chosen

    def begin_tow(self) -> None:
        self._waived = False

    def choose(self, percent: int, by: Literal["operator", "rig"] = "operator") -> None:
        """A choice made with the tow at its anchor, or later, ends the slow start."""
        self.chosen, self._waived = percent, self._journal.standing.tow_on
        if by == "operator" and self.asked:
            self.asked = self._link.wanted_speed or 0  # it outranks an unseen change at the panel
        self._journal.write(Event.SPEED, Change(speed=percent), percent=percent, by=by)

    def keep(self, place: float) -> None:
        """Follow the rig's panel, and ask the board for the speed that is due at this place."""
        link, standing = self._link, self._journal.standing
        if self.asked and link.wanted_speed and link.wanted_speed != self.asked:
            self.asked = link.wanted_speed
            self.choose(self.asked, by="rig")
        self.is_slow = (
            self._starts_slowly
            and standing.tow_on
            and not self._waived
            and self.chosen > SLOW_PERCENT
            and self._course.turns_between(standing.start, place) < SLOW_TURNS
        )
        wanted = SLOW_PERCENT if self.is_slow else self.chosen
        if wanted != self.asked:
            self.asked = wanted
            link.set_speed(wanted)

    def settle(self, place: float) -> None:
        """Before motion from rest: have the board confirm its speed, which is 100% at most."""
        self.keep(place)
        if self.chosen > 100:
            self.choose(100)
            self.keep(place)
        if self._link.speed != self.asked:
            self._link.set_speed(self.asked)
        self._link.await_speed()


def _recorded(journal: Journal) -> int:
    """The speed at which a half-wound cage was left. Some journals have it only as an event."""
    if not journal.standing.half_wound:
        return 100
    changes = [e.details.get("percent") for e in journal.entries if e.event == Event.SPEED]
    percent = journal.standing.speed or (changes[-1] if changes else 100)
    return max(percent, 10) if isinstance(percent, int) else 100
