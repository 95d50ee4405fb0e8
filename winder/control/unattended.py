"""The answers that `--yes` gives."""

from winder.control.controller import Controller
from winder.control.snapshot import Snapshot
from winder.control.states import Action, State
from winder.errors import WinderError


def answer(controller: Controller, now: Snapshot) -> None:
    """Take the next step towards a wound cage, if there is one that needs no judgement.

    Raises WinderError where only a person can go on: nobody is taken to have cut a tow of which
    they have not been told, to know where it broke, or to have found a zero that is lost. Nor
    does it end a standstill that nobody asked for, or wait at a door. A pause is left as it is.
    """
    if now.busy:
        return
    if now.interlock or now.standstill:
        raise WinderError(now.interlock or now.standstill)
    if now.prompt and now.prompt.needs_person:
        raise WinderError(now.prompt.needs_person)
    if now.prompt:
        controller.confirm(now.prompt.id)
    elif now.state is State.SETUP:
        _find_zero(controller, now)
    elif now.state is State.READY:
        controller.start()


def _find_zero(controller: Controller, now: Snapshot) -> None:
    if Action.HOME in now.actions and not now.homed:
        controller.home()
    elif Action.ACCEPT_ZERO in now.actions:
        controller.accept_zero()
    else:
        raise WinderError(
            f"the zero of the {' and '.join(now.needs_zero)} must be set by hand. {now.notice} "
            "Run this again without `--yes`."
        )
