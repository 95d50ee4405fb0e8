"""What the operator can type while the rig stands still."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from winder.control.controller import Controller
from winder.control.snapshot import Axis, Prompt, PromptKind, Snapshot
from winder.control.states import Action, State
from winder.errors import InputError

LEAVE = ("q", "quit", "n", "no")
AGREE = ("", "y", "yes")
_CORNERS_SHOWN = 12
_USAGE = {
    Action.HOME: "home",
    Action.JOG: "x MM, a DEGREES (jog)",
    Action.SET_ZERO: "zero [x|a]",
    Action.POINT_AT: "at STATION",
    Action.AIR_RUN: "air (run with no tow)",
    Action.WIND_LEG: "step (one leg)",
    Action.SET_SPEED: "speed PERCENT",
    Action.BACK_TO_ZERO: "back (to the zero)",
    Action.SAME_RESIN: "same (the last cage's resin)",
    Action.RESIN_MIXED: "resin [MINUTES old]",
    Action.TOW_BROKE: "broke (splice the tow)",
    Action.TURN_TO_GEL: "gel [MINUTES] (turn until the resin gels)",
}
_WORDS = {
    "home": Action.HOME,
    "zero": Action.SET_ZERO,
    "air": Action.AIR_RUN,
    "step": Action.WIND_LEG,
    "back": Action.BACK_TO_ZERO,
    "same": Action.SAME_RESIN,
    "resin": Action.RESIN_MIXED,
    "broke": Action.TOW_BROKE,
    "gel": Action.TURN_TO_GEL,
}
_AXES = {"x": Axis.CARRIAGE, "a": Axis.MANDREL, "r": Axis.RADIAL}


class Order(NamedTuple):
    action: Action
    give: Callable[[], None]  # raises WinderError if it is not allowed


def menu(now: Snapshot) -> list[str]:
    """The lines that say what may be typed."""
    if now.prompt and now.prompt.kind is PromptKind.SPLICE:
        corners = now.prompt.corners
        lines = [f"  cut {back}: {corner}" for back, corner in enumerate(corners[:_CORNERS_SHOWN])]
        more = f", up to {len(corners) - 1}" if len(corners) > _CORNERS_SHOWN else ""
        return [*lines, f"When it is cut, type `cut`, or `cut N` to go back N corners{more}."]
    default, offered = _default(now), {*now.actions, *now.blocked}
    usage = [text for action, text in _USAGE.items() if action in offered - {default}]
    if now.eye_radius_mm is not None and Action.JOG in offered:
        usage.append("r MM, radius MM (the eye's, as measured)")
    if now.state is State.FINISHED:
        return [" | ".join(["Enter: leave", *usage])]
    enter = [f"Enter: {default.replace('_', ' ')}"] if default else []
    return [" | ".join([*enter, *usage, "q: leave"])]


def understand(controller: Controller, now: Snapshot, typed: str) -> Order:
    """Raises InputError for what is not understood."""
    line = typed.lower()
    if now.prompt and now.prompt.kind is PromptKind.SPLICE:
        return Order(Action.CONFIRM, _cut(controller, now.prompt, line))
    if line in AGREE and now.prompt:
        return Order(Action.CONFIRM, partial(controller.confirm, now.prompt.id))
    if action := _default(now) if line in AGREE else _WORDS.get(line):
        return Order(action, getattr(controller, action))
    match line.split():
        case ["x" | "a" | "r" as axis, distance]:
            return Order(Action.JOG, partial(controller.jog, _AXES[axis], _number(distance)))
        case ["zero", "x" | "a" as axis]:
            return Order(Action.SET_ZERO, partial(controller.set_zero, _AXES[axis]))
        case ["radius", radius]:
            return Order(
                Action.SET_ZERO, partial(controller.set_zero, Axis.RADIAL, _number(radius))
            )
        case ["at", station]:
            return Order(Action.POINT_AT, partial(controller.point_at, _number(station)))
        case ["speed", percent] if percent.rstrip("%").isdecimal() and len(percent) < 9:
            return Order(Action.SET_SPEED, partial(controller.set_speed, int(percent.rstrip("%"))))
        case ["resin", minutes]:
            return Order(Action.RESIN_MIXED, partial(controller.resin_mixed, 60 * _number(minutes)))
        case ["gel", minutes]:
            return Order(Action.TURN_TO_GEL, partial(controller.turn_to_gel, 60 * _number(minutes)))
        case ["port", _]:
            return Order(Action.RECOVER, partial(controller.recover, typed.split()[1]))
        case _:
            raise InputError("that is not a command here", "Type one of these.")


def _default(now: Snapshot) -> Action | None:
    homing = [] if now.homed or now.state is not State.SETUP else [Action.HOME]
    order = (
        *homing,
        Action.ACCEPT_ZERO,
        Action.START,
        Action.CONFIRM,
        Action.RESUME,
        Action.RECOVER,
    )
    return next((action for action in order if action in {*now.actions, *now.blocked}), None)


def _cut(controller: Controller, prompt: Prompt, line: str) -> Callable[[], None]:
    """A bare Enter will not do: the rig moves next, and must not with the tow attached."""
    match line.split():
        case ["cut"]:
            return partial(controller.confirm, prompt.id)
        case ["cut", back] if (
            back.isdecimal() and len(back) < 9 and int(back) < len(prompt.corners)
        ):
            return partial(controller.confirm, prompt.id, prompt.corners[int(back)].index)
        case _:
            raise InputError("the cut is not confirmed", "Cut the tow first.")


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"{text[:20]} is not a number", "Type it like -12.5.") from None
