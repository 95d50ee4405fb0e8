"""Turning a finished cage until its resin gels, so that the resin does not drain to one side."""

from firmware_protocol.events import Activity
from firmware_protocol.link import BoardFault, Link, Trouble
from winder.control.course import Course
from winder.control.stream import OffPath

GEL_DEG_PER_S = 30.0
_MOVE_S = 0.25
_LEAD_S = 2.0  # all that the board holds, should this program die


def turn(link: Link, course: Course, seconds: float) -> None:
    """Turn the mandrel slowly forward, and nothing else. The caller halts the board afterwards."""
    rig, unit = course.rig, course.units[1]
    speed = min(GEL_DEG_PER_S, rig.mandrel.max_speed / unit)
    step_deg = speed * min(_MOVE_S, course.firmware.longest_move_s)
    link.prepare()
    start = course.reported_pose(link.position())
    target, until_s = start[1], link.now_s() + seconds
    seen, strays, reached = link.reports, 0, start[1]
    while link.now_s() < until_s:
        link.on_wait()
        link.require_leave_to_move()
        while target - reached < speed * _LEAD_S:
            line = link.move_line({rig.axes.mandrel: (target + step_deg) * unit}, speed * unit * 60)
            if not link.offer(line):
                break
            target += step_deg
        link.pump()
        if link.reports == seen or not link.report:
            continue
        seen, pose = link.reports, course.reported_pose(link.report)
        link.require_no_hold()
        gaps = zip(pose, start, course.tolerance, strict=True)
        others_still = all(abs(a - b) <= gap for i, (a, b, gap) in enumerate(gaps) if i != 1)
        on_course = others_still and reached - step_deg <= pose[1] <= target + step_deg
        # One report may itself be damaged.
        strays = 0 if on_course and link.report.activity is not Activity.LOCKED else strays + 1
        reached = reached if strays else min(pose[1], target)
        if strays > 1 and link.report.activity is Activity.LOCKED:
            raise BoardFault(Trouble.ALARM, "the board is locked by an alarm")
        if strays > 1:
            raise OffPath("the machine did not turn as it was told")
