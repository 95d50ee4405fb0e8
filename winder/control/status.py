"""From a session to the snapshot that views show."""

from winder.control import guidance
from winder.control.journal import AS_BUILT_NAMES
from winder.control.session import Session
from winder.control.snapshot import Axis, PromptKind, Snapshot
from winder.control.standing import Stage
from winder.control.states import ACTIONS, Action, State

_NO_LINK = (State.DISCONNECTED, State.CONNECTING, State.FAULT)


def allowed(session: Session) -> frozenset[Action]:
    standing, state, prompt = session.standing, session.situation.state, session.situation.prompt
    splicing = prompt is not None and prompt.kind is PromptKind.SPLICE
    unfit = {
        Action.HOME: not session.course.rig.homing,
        Action.ACCEPT_ZERO: state is State.SETUP and bool(session.preparation.handling.unknown),
        Action.AIR_RUN: standing.half_wound,
        Action.ABANDON: not standing.half_wound,
        Action.TOW_BROKE: standing.stage is not Stage.ATTACHED or splicing,
        Action.STOP: splicing,
        Action.RESIN_MIXED: not session.course.manifest.quantities.resin_g,
    }
    return frozenset(action for action in ACTIONS[state] if not unfit.get(action))


def snapshot(session: Session) -> Snapshot:
    course, standing, state = session.course, session.standing, session.situation.state
    situation, preparation, runner = session.situation, session.preparation, session.runner
    link = None if state in _NO_LINK else session.connection.link
    pose = course.reported_pose(link.report, preparation.turns) if link and link.report else ()
    place = standing.at if standing.tow_on else standing.good
    if runner.winding:
        place = runner.winding.stream.at
        pose = course.pose(place) if link and link.report and link.report.ahead else pose
    carriage_mm, angle_deg, eye_radius_mm = (*(v if v == v else None for v in pose), *[None] * 3)[
        :3
    ]
    route, corner = course.manifest.route, course.corner_before(place)
    leg = route[min(corner + 1, len(route) - 1)] if corner >= 0 else route[0]
    first_s, done_s, total_s = (course.seconds(at) for at in (0, place, course.end))
    changes = (at for at, kind in course.stops.items() if kind is PromptKind.RESIN and at > place)
    slowness = 100 / runner.speed
    needed_s = (course.seconds(next(changes, course.end)) - done_s) * slowness
    pot_life_left_s = None if state is State.FINISHED else session.pot_life_left_s
    unknown = preparation.handling.unknown if link else set()
    homed = bool(link) and preparation.handling.homed
    damage = [guidance.DAMAGED] if session.journal.damaged_lines else []
    notices = {State.SETUP: guidance.set_up(course, unknown, homed), State.READY: guidance.READY}
    return Snapshot(
        state,
        allowed(session),
        prompt=situation.prompt,
        fault=situation.fault,
        notice=notices.get(state, situation.notice),
        warnings=(*guidance.pot_life(pot_life_left_s, needed_s), *damage),
        port=session.connection.name,
        practice=session.journal.practice,
        firmware=session.connection.firmware,
        findings=session.connection.findings,
        homed=homed,
        needs_zero=tuple(axis for axis in Axis if axis in unknown),
        carriage_mm=carriage_mm,
        angle_deg=angle_deg,
        eye_radius_mm=eye_radius_mm,
        half_wound=standing.half_wound,
        tow_attached=standing.tow_on,
        air_run=runner.air_run,
        line=course.line(place),
        corner=corner,
        link=leg.link,
        layer=leg.layer,
        layers=course.layers.get(leg.link or ""),
        progress=(done_s - first_s) / ((total_s - first_s) or 1.0),
        time_left_s=(total_s - done_s) * slowness,
        pot_life_left_s=pot_life_left_s,
        speed_percent=runner.speed,
        as_built=str(session.journal.folder / AS_BUILT_NAMES[0]) if standing.closed else "",
    )
