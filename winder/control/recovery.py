"""The decisions of a recovery, apart from the motion that carries them out."""

import math

from firmware_protocol.events import Activity, Report
from winder.control.course import Course
from winder.control.snapshot import RouteCorner
from winder.control.standing import Standing

_OFFSET_TOLERANCE = 0.02  # it is the difference of two rounded figures


def work_offset(course: Course, report: Report) -> tuple[float, ...]:
    """Empty if the board does not tell it; a change then takes a pose off its move's end."""
    if not course.firmware.reports_offset:
        return ()
    return tuple(round(report.machine[a] - report.work[a], 3) for a in course.rig.letters)


def has_counted(course: Course, report: Report) -> bool:
    """A board that was reset may show neither a banner nor an alarm, only a count of zero."""
    return bool(report.machine.get(course.rig.axes.mandrel))


def find_again(course: Course, standing: Standing, report: Report) -> float | None:
    """Where on the course a board at rest is, or None if it cannot have kept its position.

    One that ran on after its sender died is between the journal's last progress and its limit.
    """
    if report.activity is Activity.LOCKED or not has_counted(course, report):
        return None
    course = course.as_sent(report, standing.turns)
    pose = course.reported_pose(report, standing.turns)
    place = course.locate(pose, standing.at, standing.limit)
    if place is None:
        return None
    offsets = zip(work_offset(course, report), standing.offset, strict=False)
    return None if any(abs(now - then) > _OFFSET_TOLERANCE for now, then in offsets) else place


def turns_to_add(angle_deg: float, target_deg: float, turns: int) -> int:
    """Whole turns that put a target ahead of the mandrel, so that it never turns back."""
    ahead_deg = target_deg + 360.0 * turns - angle_deg
    if -0.05 <= ahead_deg < 720.0:
        return turns
    return math.ceil((angle_deg - 0.05 - target_deg) / 360.0)


def corner_choices(course: Course, standing: Standing) -> tuple[RouteCorner, ...]:
    """The corners of the present tow that are certainly laid, the latest first."""
    tow = course.tow_at(standing.start)
    last = min(max(course.corner_before(standing.good), tow.corners[0]), tow.corners[-1])
    return tuple(course.corner(index) for index in range(last, tow.corners[0] - 1, -1))


def good_after_cut(course: Course, standing: Standing, corner: int) -> float:
    """The place up to which the cage counts as wound, if the tow is sound up to this corner."""
    tow = course.tow_at(standing.start)
    return float(tow.end if corner == tow.corners[-1] else course.corner_places[corner])
