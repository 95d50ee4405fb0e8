"""The controller's states, how they follow one another, and what the operator may do in each."""

from collections.abc import Mapping, Set
from enum import StrEnum
from typing import NamedTuple

from transitions import Machine


class State(StrEnum):
    DISCONNECTED = "disconnected"
    CONNECTING = "connecting"
    SETUP = "setup"  # the work zero is yet to be found or confirmed
    HOMING = "homing"
    MOVING = "moving"  # with no tow attached: a jog, or the way to an anchor
    READY = "ready"
    WAITING = "waiting"  # for the operator to answer a prompt
    WINDING = "winding"
    HOLDING = "holding"  # slowing down
    PAUSED = "paused"  # at rest; the board still holds its moves
    STOPPED = "stopped"  # at rest with the tow attached; the board holds nothing
    FINISHED = "finished"
    TURNING = "turning"  # the finished cage, until its resin gels
    FAULT = "fault"


class Action(StrEnum):
    """Each is the name of a method of the Controller."""

    CONNECT = "connect"
    DISCONNECT = "disconnect"
    HOME = "home"
    JOG = "jog"
    HOLD_JOG = "hold_jog"
    SET_ZERO = "set_zero"
    ACCEPT_ZERO = "accept_zero"
    POINT_AT = "point_at"
    AIR_RUN = "air_run"
    RESIN_MIXED = "resin_mixed"
    START = "start"
    CONFIRM = "confirm"
    PAUSE = "pause"
    RESUME = "resume"
    STOP = "stop"
    SET_SPEED = "set_speed"
    TOW_BROKE = "tow_broke"
    RECOVER = "recover"
    ABANDON = "abandon"
    NEXT_CAGE = "next_cage"
    WIND_LEG = "wind_leg"
    BACK_TO_ZERO = "back_to_zero"
    SAME_RESIN = "same_resin"
    TURN_TO_GEL = "turn_to_gel"


class Trigger(StrEnum):
    CONNECT = "connect"
    SET_UP = "set_up"
    HOME = "home"
    MOVE = "move"
    GET_READY = "get_ready"
    ASK = "ask"
    WIND = "wind"
    HOLD = "hold"
    COME_TO_REST = "come_to_rest"
    STOP = "stop"
    FINISH = "finish"
    TURN = "turn"
    DISCONNECT = "disconnect"
    FAIL = "fail"


class Transition(NamedTuple):
    sources: tuple[State, ...]
    target: State


# The state changes in no other way.
TRANSITIONS: Mapping[Trigger, Transition] = {
    Trigger.CONNECT: Transition(
        (State.DISCONNECTED, State.FINISHED, State.FAULT), State.CONNECTING
    ),
    Trigger.SET_UP: Transition(
        (State.CONNECTING, State.HOMING, State.MOVING, State.WAITING), State.SETUP
    ),
    Trigger.HOME: Transition((State.SETUP, State.READY), State.HOMING),
    Trigger.MOVE: Transition(
        (State.SETUP, State.READY, State.WAITING, State.WINDING), State.MOVING
    ),
    Trigger.GET_READY: Transition(
        (State.CONNECTING, State.SETUP, State.MOVING, State.WAITING, State.WINDING, State.HOLDING),
        State.READY,
    ),
    Trigger.ASK: Transition(
        (
            State.CONNECTING,
            State.READY,
            State.MOVING,
            State.WAITING,
            State.WINDING,
            State.HOLDING,
            State.STOPPED,
        ),
        State.WAITING,
    ),
    Trigger.WIND: Transition(
        (State.MOVING, State.WAITING, State.WINDING, State.PAUSED, State.STOPPED), State.WINDING
    ),
    Trigger.HOLD: Transition((State.WINDING, State.PAUSED), State.HOLDING),
    Trigger.COME_TO_REST: Transition((State.HOLDING,), State.PAUSED),
    Trigger.STOP: Transition(
        (State.CONNECTING, State.WAITING, State.WINDING, State.HOLDING, State.STOPPED),
        State.STOPPED,
    ),
    Trigger.FINISH: Transition((State.CONNECTING, State.WAITING, State.TURNING), State.FINISHED),
    Trigger.TURN: Transition((State.FINISHED,), State.TURNING),
    Trigger.DISCONNECT: Transition(
        (
            State.CONNECTING,
            State.SETUP,
            State.READY,
            State.WAITING,
            State.STOPPED,
            State.FINISHED,
            State.FAULT,
        ),
        State.DISCONNECTED,
    ),
    Trigger.FAIL: Transition(tuple(State), State.FAULT),
}

_BY_HAND = (
    Action.HOME,
    Action.JOG,
    Action.HOLD_JOG,
    Action.SET_ZERO,
    Action.RESIN_MIXED,
    Action.SAME_RESIN,
    Action.SET_SPEED,
    Action.ABANDON,
    Action.DISCONNECT,
)
# The most that a state allows; `status.allowed` takes away what does not fit the cage or the rig.
ACTIONS: Mapping[State, Set[Action]] = {
    State.DISCONNECTED: {Action.CONNECT, Action.ABANDON},
    State.CONNECTING: {Action.STOP},
    State.SETUP: {*_BY_HAND, Action.ACCEPT_ZERO},
    State.HOMING: {Action.PAUSE, Action.STOP},
    State.MOVING: {Action.PAUSE, Action.STOP},
    State.READY: {*_BY_HAND, Action.POINT_AT, Action.AIR_RUN, Action.START},
    State.WAITING: {
        Action.CONFIRM,
        Action.WIND_LEG,
        Action.BACK_TO_ZERO,
        Action.SAME_RESIN,
        Action.STOP,
        Action.TOW_BROKE,
        Action.RESIN_MIXED,
        Action.SET_SPEED,
        Action.ABANDON,
        Action.DISCONNECT,
    },
    State.WINDING: {Action.PAUSE, Action.STOP, Action.TOW_BROKE, Action.SET_SPEED},
    State.HOLDING: {Action.PAUSE, Action.RESUME, Action.STOP, Action.TOW_BROKE, Action.SET_SPEED},
    State.PAUSED: {
        Action.RESUME,
        Action.WIND_LEG,
        Action.STOP,
        Action.TOW_BROKE,
        Action.RESIN_MIXED,
        Action.SET_SPEED,
    },
    State.STOPPED: {
        Action.RESUME,
        Action.WIND_LEG,
        Action.TOW_BROKE,
        Action.RESIN_MIXED,
        Action.SET_SPEED,
        Action.ABANDON,
        Action.DISCONNECT,
    },
    State.FINISHED: {Action.NEXT_CAGE, Action.TURN_TO_GEL, Action.DISCONNECT},
    State.TURNING: {Action.PAUSE, Action.STOP},
    State.FAULT: {Action.RECOVER, Action.ABANDON, Action.DISCONNECT},
}


class Flow:
    """The state machine. A trigger that the present state does not have raises MachineError."""

    state: State

    def __init__(self) -> None:
        self._machine = Machine(
            self, states=State, initial=State.DISCONNECTED, auto_transitions=False
        )
        for trigger, (sources, target) in TRANSITIONS.items():
            self._machine.add_transition(trigger.value, [state.name for state in sources], target)

    def go(self, trigger: Trigger) -> None:
        self._machine.dispatch(trigger.value)

    def diagram(self) -> str:
        """The machine in Mermaid's notation."""
        lines = ["stateDiagram-v2", f"    [*] --> {State.DISCONNECTED}"]
        for trigger, (sources, target) in TRANSITIONS.items():
            if len(sources) == len(State):
                lines.append(f"    note right of {target}: {trigger}, from any state")
            else:
                lines += [f"    {source} --> {target}: {trigger}" for source in sources]
        return "\n".join(lines)


if __name__ == "__main__":
    print(Flow().diagram())
