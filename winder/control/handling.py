"""Moving a rig that has no tow attached: homing, jogging and the work zero."""

import math
import time
from collections.abc import Callable, Mapping

from firmware_protocol.events import Activity, Report
from firmware_protocol.large_angles import float_spacing
from firmware_protocol.link import ATTEMPTS, BoardFault, Link, Trouble
from winder.control.course import Course
from winder.control.snapshot import Axis

AXES = tuple(Axis)
JOG_SHARE = 0.25  # of an axis's top speed
_SWITCH_BEYOND_TRAVEL_MM = 100.0  # a home switch lies outside the travel, but not far
_SLOWEST = 12  # times the planned time, at the lowest speed override
_GLIDE_STEP_S = 0.05
_GLIDE_LEAD_S = 0.25  # all that the board holds, should this program die in a held jog


class Interrupted(Exception):
    """The operator has asked for a stop in the middle of a wait."""


class Handling:
    def __init__(self, link: Link, course: Course) -> None:
        self.axes = AXES[: len(course.rig.letters)]
        self.homed = False
        self.unknown: set[Axis] = set(self.axes)  # the board's zero for these means nothing
        self.far_zero = ""  # why the board's stored zero has been refused
        self._link = link
        self._course = course
        self._rig = course.rig

    def letter(self, axis: Axis) -> str:
        return self._rig.letters[AXES.index(axis)]

    def trust(self, homing_first: bool) -> None:
        """Take the board's zero to hold, if need be once the axes that can be are homed."""
        self.unknown = set(self._switched() if homing_first else ())
        self._refuse_far_zero()

    def _refuse_far_zero(self) -> None:
        """A zero that puts an axis outside its travel would send it into an end stop."""
        pose = self._course.reported_pose(self._link.position())
        self.far_zero = ""
        for axis, reading in zip(self.axes, pose, strict=True):
            if axis is Axis.MANDREL or axis in self.unknown:
                continue
            low, high = self._rig.travel_mm if axis is Axis.CARRIAGE else self._rig.eye_range_mm
            if not low - _SWITCH_BEYOND_TRAVEL_MM <= reading <= high + _SWITCH_BEYOND_TRAVEL_MM:
                self.unknown.add(axis)
                self.far_zero = (
                    f"The board's zero is refused: it puts the {axis} axis at {reading:.0f} mm, "
                    f"outside its travel of {low:g} to {high:g}."
                )

    def _switched(self) -> list[Axis]:
        axes = self.axes if self._rig.homing else ()
        return [axis for axis in axes if axis is not Axis.MANDREL or self._rig.mandrel_homing]

    def home(self, by_hand: str) -> None:
        """`by_hand` has the letters of the axes whose zero homing does not bring back."""
        switched = self._switched()
        self.homed = False
        self.unknown.update(switched)
        self._link.home("".join(map(self.letter, switched)))
        self._link.position_lost, self.homed = False, True
        self._link.prepare()
        self.unknown -= {axis for axis in switched if self.letter(axis) not in by_hand}
        self._refuse_far_zero()

    def set_zero(self, values: Mapping[Axis, float]) -> str:
        """Returns the letters of those axes, if homing would not bring this zero back."""
        self._unlock()
        indices = {AXES.index(axis): value for axis, value in values.items()}
        for _ in range(ATTEMPTS):
            self._link.set_position(self._work(indices))
            pose = self._course.reported_pose(self._link.position())
            if all(self._there(index, pose[index], value) for index, value in indices.items()):
                self.unknown -= set(values)
                self.far_zero = self.far_zero if self.unknown - {Axis.MANDREL} else ""
                stored = self.homed and self._course.firmware.stores_offset
                return "" if stored else "".join(map(self.letter, values))
        raise BoardFault(Trouble.REJECTED, "the board does not take the new zero")

    def jog(self, axis: Axis, distance: float) -> None:
        self._unlock()
        index = AXES.index(axis)
        start = self._course.reported_pose(self._link.position())[index]
        self.go_to({index: self._within_travel(axis, start, start + distance)}, JOG_SHARE)

    def glide(self, axis: Axis, speed: float, wanted: Callable[[], bool]) -> None:
        """Move at a signed speed for as long as `wanted`, a little at a time."""
        self._unlock()
        link, index = self._link, AXES.index(axis)
        start = target = self._course.reported_pose(link.position())[index]
        feed = abs(speed) * self._course.units[index] * 60.0
        due_s = time.monotonic() - _GLIDE_LEAD_S
        while wanted():
            reached = self._course.reported_pose(link.report)[index] if link.report else start
            further = self._within_travel(axis, start, target + speed * _GLIDE_STEP_S)
            keeping_up = abs(target - reached) < abs(speed) * 2 * _GLIDE_LEAD_S
            due = due_s <= time.monotonic() and keeping_up and further != target
            if due and link.offer(link.move_line(self._work({index: further}), feed)):
                target = further
                due_s = max(due_s, time.monotonic() - _GLIDE_LEAD_S) + _GLIDE_STEP_S
            link.on_wait()
            link.pump()
            link.require_leave_to_move()
            link.require_no_hold()
            link.watch.restart()  # the operator's finger is still on the button
        link.halt()

    def go_to(self, target: Mapping[int, float], share: float = 1.0) -> Report:
        """Take axes, by their index in a pose, to a target: one at a time, the eye first."""
        for _ in range(len(target) + 2 * ATTEMPTS):
            report = self._link.position()
            pose = self._course.reported_pose(report)
            away = [i for i in (2, 0, 1) if i in target and not self._there(i, pose[i], target[i])]
            if not away:
                return report
            self._move(away[0], pose, target[away[0]], share)
        raise BoardFault(Trouble.REJECTED, "the board does not go where it is sent")

    def _move(self, index: int, start: tuple[float, ...], to: float, share: float) -> None:
        course, link = self._course, self._link
        speed = self._rig.drives[index].max_speed * share
        seconds = abs(to - start[index]) * course.units[index] / speed

        def astray(report: Report) -> bool:
            ends = (*start[:index], to, *start[index + 1 :])
            spans = zip(course.reported_pose(report), start, ends, course.tolerance, strict=True)
            return any(not min(a, b) - gap <= now <= max(a, b) + gap for now, a, b, gap in spans)

        link.require_no_hold()
        link.move(link.move_line(self._work({index: to}), speed * 60.0))
        report = link.position(_SLOWEST * seconds + 60.0, give_up=astray)
        link.require_no_hold()
        if report.activity is Activity.LOCKED:
            link.position_lost = True
            raise BoardFault(Trouble.ALARM, "the board is locked by an alarm")
        if not report.at_rest:
            link.halt()

    def _there(self, index: int, value: float, target: float) -> bool:
        # A board's 32-bit floats are coarser than a step at large angles.
        course, report, rounding = self._course, self._link.report, 0.0
        if index == 1 and report:
            largest = max(abs(course.counted_deg(report)), abs(target)) * course.units[1]
            rounding = 3 * float_spacing(largest) / course.units[1]
        return math.isclose(value, target, abs_tol=max(course.step[index], rounding))

    def _work(self, values: Mapping[int, float]) -> dict[str, float]:
        return {self._rig.letters[i]: value * self._course.units[i] for i, value in values.items()}

    def _within_travel(self, axis: Axis, start: float, target: float) -> float:
        if axis is Axis.MANDREL or axis in self.unknown:
            return target
        low, high = self._rig.travel_mm if axis is Axis.CARRIAGE else self._rig.eye_range_mm
        return min(max(target, min(low, start)), max(high, start))

    def _unlock(self) -> None:
        if self._link.position().activity is Activity.LOCKED:
            self._link.unlock()
            self._link.prepare()
        self._link.position_lost = False
