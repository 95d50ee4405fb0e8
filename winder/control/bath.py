"""The resin in the bath, and its age."""

from winder.control.course import Course
from winder.control.journal import Journal
from winder.control.journal_format import Event
from winder.control.standing import Change

_LEAST_GEL_S = 1800.0


class Bath:
    def __init__(self, course: Course, journal: Journal) -> None:
        self._pot_life_s = course.manifest.quantities.pot_life_s
        self._is_dry = not course.manifest.quantities.resin_g
        self._journal = journal

    @property
    def left_s(self) -> float | None:
        """None until resin is mixed; below 0 once it is past its pot life."""
        return self._left_s(self._journal.standing.resin_time)

    @property
    def needs_resin(self) -> bool:
        return not self._is_dry and (self.left_s or 0.0) <= 0

    @property
    def earlier_left_s(self) -> float | None:
        """Of the last cage's batch, if this cage has none yet and could use it."""
        left_s = self._left_s(self._journal.standing.earlier_resin_time)
        return left_s if not self._is_dry and self.left_s is None and (left_s or 0) > 0 else None

    @property
    def gel_s(self) -> float:
        """How long to turn a finished cage: until its resin is twice its pot life old."""
        return max((self.left_s or 0.0) + self._pot_life_s, _LEAST_GEL_S)

    def mix(self, age_s: float = 0.0) -> None:
        mixed = float(self._journal.clock() - age_s)
        self._journal.write(Event.RESIN_MIXED, Change(resin_time=mixed))

    def keep_earlier(self) -> None:
        mixed = self._journal.standing.earlier_resin_time
        self._journal.write(Event.RESIN_MIXED, Change(resin_time=mixed), reused=True)

    def _left_s(self, mixed: float) -> float | None:
        return self._pot_life_s - max(self._journal.clock() - mixed, 0.0) if mixed else None
