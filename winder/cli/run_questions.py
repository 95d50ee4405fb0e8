"""What the terminal asks before it passes an order on: above all, the checklist."""

from collections.abc import Callable

from winder.cli.run_commands import AGREE
from winder.control.checklist import checklist
from winder.control.controller import Controller
from winder.control.snapshot import Snapshot
from winder.control.states import Action

_FIRST_MOTIONS = (Action.HOME, Action.JOG, Action.POINT_AT, Action.AIR_RUN, Action.START)
_PROGRAM_MOTIONS = (Action.AIR_RUN, Action.START)


class Questions:
    def __init__(
        self, controller: Controller, say: Callable[[str], None], ask: Callable[[], str] | None
    ) -> None:
        """With no `ask` the lists are only shown, as a script's lines are meant for the prompts."""
        self._controller = controller
        self._say = say
        self._ask = ask
        self._checks = checklist(controller.course.manifest)
        self._shown: set[int] = set()
        self._ticked: set[int] = set()

    def allow(self, action: Action, now: Snapshot) -> bool:
        if action is Action.BACK_TO_ZERO and self._ask:
            self._say("The rig will move. Is the tow off the cage? y: it is | n: stay here")
            return self._ask() in ("y", "yes")
        if action in _FIRST_MOTIONS and not self._safe_to_move():
            return False
        return action not in _PROGRAM_MOTIONS or now.half_wound or self._mandrel_checked()

    def _safe_to_move(self) -> bool:
        items = self._show("Before anything moves:", before_motion=True)
        if items and self._ask:
            self._say("Enter: both are so, and everyone is clear | n: not yet")
            if self._ask() not in AGREE:
                return False
            self._tick(items)
        self._shown.update(items)
        return True

    def _mandrel_checked(self) -> bool:
        items = self._show("Checklist, before any resin is mixed:", before_motion=False)
        if items and self._ask:
            self._say("y: all are checked | Enter: skip it, which is recorded | n: not yet")
            if (answer := self._ask()) not in AGREE:
                return False
            self._tick(items if answer else [])
        self._shown.update(items)
        return True

    def _show(self, heading: str, before_motion: bool) -> list[int]:
        items = [
            item
            for item, check in enumerate(self._checks)
            if check.before_motion is before_motion and item not in self._shown
        ]
        if items:
            self._say(heading)
        for check in (self._checks[item] for item in items):
            self._say(f"  {check.title}: {'; '.join(check.details)}.")
        return items

    def _tick(self, items: list[int]) -> None:
        self._ticked.update(items)
        self._controller.note_checklist(frozenset(self._ticked))
