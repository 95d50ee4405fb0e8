"""From a session to the snapshot that views show."""

from winder.control import guidance
from winder.control.journal import AS_BUILT_NAMES
from winder.control.session import Session
from winder.control.snapshot import Axis, PromptKind, Snapshot
from winder.control.standing import Stage
from winder.control.states import ACTIONS, Action, State

_NO_LINK = (State.DISCONNECTED, State.CONNECTING, State.FAULT)
_MOTIONS = frozenset(
    {
        Action.HOME,
        Action.JOG,
        Action.HOLD_JOG,
        Action.POINT_AT,
        Action.AIR_RUN,
        Action.START,
        Action.RESUME,
        Action.WIND_LEG,
    }
)
_WINDS_ON = (PromptKind.ANCHOR, PromptKind.RESIN, PromptKind.STOP)  # with the tow attached


def fitting(session: Session) -> frozenset[Action]:
    """What the state allows, less what does not fit the cage or the rig."""
    if session.launch.left_s is not None:
        return frozenset({Action.PAUSE, Action.STOP})
    standing, state, prompt = session.standing, session.situation.state, session.situation.prompt
    kind = prompt.kind if prompt else None
    splicing, is_dry = kind is PromptKind.SPLICE, not session.course.manifest.quantities.resin_g
    unfit = {
        Action.HOME: not session.course.rig.homing,
        Action.ACCEPT_ZERO: state is State.SETUP and bool(session.preparation.handling.unknown),
        Action.AIR_RUN: standing.half_wound,
        Action.PAUSE: state is State.HOLDING and not session.runner.resume_wanted,
        Action.ABANDON: not standing.half_wound,
        Action.TOW_BROKE: standing.stage is not Stage.ATTACHED or splicing,
        Action.STOP: splicing,
        Action.RESIN_MIXED: is_dry,
        Action.SAME_RESIN: standing.tow_on or session.bath.earlier_left_s is None,
        Action.TURN_TO_GEL: is_dry,
        Action.BACK_TO_ZERO: kind is not PromptKind.ANCHOR,
        Action.WIND_LEG: not standing.tow_on or kind not in (None, *_WINDS_ON),
    }
    return frozenset(action for action in ACTIONS[state] if not unfit.get(action))


def _blocked(session: Session, actions: frozenset[Action]) -> frozenset[Action]:
    """Those that would move the rig at once, and so wait for an open door."""
    prompt = session.situation.prompt
    winds_on = prompt and prompt.kind in _WINDS_ON and session.standing.tow_on
    return actions & (_MOTIONS | {Action.CONFIRM} if winds_on else _MOTIONS)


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
    slowness = 100 / session.pace.chosen
    needed_s = (course.seconds(next(changes, course.end)) - done_s) * slowness
    pot_life_left_s = None if standing.closed else session.bath.left_s
    unknown = preparation.handling.unknown if link else set()
    homed = bool(link) and preparation.handling.homed
    warnings = [*guidance.pot_life(pot_life_left_s, needed_s)]
    warnings += [guidance.DAMAGED] if session.journal.damaged_lines else []
    warnings += [guidance.TOO_FAST] if session.pace.shown > 100 else []
    notice = situation.notice
    if state is State.SETUP:
        notice = f"{preparation.handling.far_zero} {guidance.set_up(course, unknown, homed)}"
    elif state is State.READY:
        notice = guidance.READY
    # A finished cage's board is not listened to, so its last report may be old.
    interlock = (
        link.report.interlock if link and link.report and state is not State.FINISHED else None
    )
    actions = fitting(session)
    blocked = _blocked(session, actions) if interlock else frozenset()
    gel_left_s = session.bath.gel_s if Action.TURN_TO_GEL in actions else None
    if state is State.TURNING:
        gel_left_s = max(session.gel_until - session.journal.clock(), 0.0)
    return Snapshot(
        state,
        actions - blocked,
        prompt=situation.prompt,
        fault=situation.fault,
        notice=notice.strip(),
        warnings=tuple(warnings),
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
        speed_percent=session.pace.shown,
        asked_percent=session.pace.asked or session.pace.chosen,
        slow_start=session.pace.is_slow,
        countdown_s=session.launch.left_s,
        interlock=guidance.sentence(interlock) if interlock else "",
        blocked=tuple(sorted(blocked)),
        standstill=situation.standstill,
        may_sleep=session.connection.vigil.failed,
        cage_angle_deg=course.pose(place)[1],
        earlier_resin_left_s=session.bath.earlier_left_s,
        gel_left_s=gel_left_s,
        as_built=str(session.journal.folder / AS_BUILT_NAMES[0]) if standing.closed else "",
    )
