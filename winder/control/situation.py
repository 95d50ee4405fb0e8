"""A session's state, with the prompt, fault or notice that lasts for as long as that state."""

from itertools import count

from winder.control.snapshot import Fault, Prompt, PromptKind, RouteCorner
from winder.control.states import Flow, State, Trigger

_PROMPT_IDS = count(1)


class Situation:
    def __init__(self) -> None:
        self.prompt: Prompt | None = None
        self.fault: Fault | None = None
        self.notice = ""
        self.standstill = ""  # why the rig stands though nobody asked it to
        self._flow = Flow()

    @property
    def state(self) -> State:
        return self._flow.state

    def go(self, trigger: Trigger, notice: str = "") -> None:
        self.prompt, self.fault, self.notice = None, None, notice
        self.standstill = ""
        self._flow.go(trigger)

    def ask(
        self,
        kind: PromptKind,
        text: str,
        corners: tuple[RouteCorner, ...] = (),
        needs_person: str = "",
    ) -> None:
        self.go(Trigger.ASK)
        self.prompt = Prompt(next(_PROMPT_IDS), kind, text, corners, needs_person)

    def fail(self, fault: Fault) -> None:
        self.go(Trigger.FAIL)
        self.fault = fault
