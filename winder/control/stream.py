"""Feeding a stretch of the course to the board, and following it by reported position."""

from firmware_protocol.events import Activity, Report
from firmware_protocol.link import BoardFault, Link, Trouble
from winder.control.course import Course
from winder.errors import WinderError

_SLOW_REPORTS = 100  # within one move, beyond its planned time: its feed has been damaged
_REPORTS_PER_PLANNED_S = 150  # enough for the slowest speed override
_DOUBT_DEG = 30.0  # the mandrel may have turned back this far before it was caught


class OffPath(WinderError):
    """The board is not where the program would have it."""


class Stream:
    def __init__(
        self, link: Link, course: Course, start: float, end: int, turns: int, report: Report
    ) -> None:
        """The board is at rest at `start`, as `report` has told, and holds no moves."""
        self.end = end
        self.turns = turns
        self.at = start  # two reports have shown the machine this far
        self.sent = int(start)
        self.idle_reports = 0
        self._link = link
        self._course = course
        self._latest = start
        self._reports_in_move = 0
        self._strays = 0
        self._stray = ""
        self._arrived = False
        # Rounding can leave the mandrel a step past a move's end, and it must not go back.
        pose = course.reported_pose(report, turns)
        past_deg = pose[1] - course.step[1] / 2 + course.rounding_deg
        while (
            self.sent + 1 < end
            and course.near(pose, self.sent + 1)
            and course.pose(self.sent + 1)[1] < past_deg
        ):
            self.sent += 1
        self._line = course.move_line(self.sent, turns, first=True)
        link.on_report = self._follow

    def close(self) -> None:
        self._link.on_report = lambda report: None

    @property
    def arrived(self) -> bool:
        return self._arrived and self.idle_reports > 0

    @property
    def off_path(self) -> bool:
        return bool(self._stray)

    @property
    def crawling(self) -> bool:
        if self._reports_in_move < _SLOW_REPORTS:
            return False
        planned_s = self._course.move_seconds(min(int(self._latest), self.end - 1))
        return self._reports_in_move > _SLOW_REPORTS + _REPORTS_PER_PLANNED_S * planned_s

    def feed(self, limit: float) -> None:
        """Send as many moves as the board has room for, but none beyond `limit`."""
        last = min(limit, self.end)
        while self.sent + 1 <= last and self._link.offer(self._line):
            self.sent += 1
            if self.sent < self.end:
                self._line = self._course.move_line(self.sent, self.turns, first=False)
        if self.sent >= self.end:
            self._link.await_rest()

    def check(self) -> None:
        """Raise if the reports so far show that the position cannot be trusted."""
        if self._link.position_lost:
            raise BoardFault(Trouble.ALARM, "the board has raised an alarm or restarted")
        if self._stray:
            raise OffPath(self._stray)

    def _follow(self, report: Report) -> None:
        if report.activity is Activity.LOCKED and self._strays:
            self._link.position_lost = True
        if self._link.position_lost or self._stray:
            return
        pose = self._course.reported_pose(report, self.turns)
        place = self._course.locate(pose, self.at, max(self.sent, self.at))
        if place is None or report.activity is Activity.LOCKED:
            self._doubt(pose[0], pose[1])
            return
        still = place == self._latest
        self.idle_reports = (
            self.idle_reports + 1 if still and report.activity is Activity.IDLE else 0
        )
        same_move = report.activity is Activity.RUNNING and int(place) == int(self._latest)
        self._reports_in_move = self._reports_in_move + 1 if same_move else 0
        self._arrived = self.sent >= self.end and self._course.near(pose, self.end)
        shown = min(place, self._latest)
        self.at = max(self.at, self._course.surely_made(shown) if report.ahead else shown)
        self._latest, self._strays = place, 0

    def _doubt(self, carriage_mm: float, angle_deg: float) -> None:
        """One report may itself be damaged, so ask again at once before stopping."""
        self._strays += 1
        self.idle_reports = 0
        if self._strays == 1:
            self._link.ask_position()
            return
        self._link.hold()
        planned = self._course.pose(self.at)
        self._stray = (
            f"the machine left the planned path: after carriage {planned[0]:.1f} mm, "
            f"{planned[1]:.1f}° it reported {carriage_mm:.1f} mm, {angle_deg:.1f}°"
        )
        self.at = self._course.turned_back(self.at, _DOUBT_DEG)
