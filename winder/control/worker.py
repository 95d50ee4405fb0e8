"""The controller's thread: it alone touches the board, and others see only snapshots."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from firmware_protocol.link import MotionRefused
from winder.control import status
from winder.control.connection import Connection
from winder.control.course import Course
from winder.control.handling import Interrupted
from winder.control.journal import Journal, read_history
from winder.control.launch import Cancelled
from winder.control.session import Care, Session
from winder.control.snapshot import Snapshot
from winder.control.states import ACTIONS, Action, State
from winder.errors import InputError, WinderError

_REST_S = 0.02
_CLOSE_S = 180.0
_URGENT = frozenset({Action.PAUSE, Action.STOP})
_BLOCKING = (State.CONNECTING, State.HOMING, State.MOVING, State.TURNING)
_STREAMING = (State.WINDING, State.HOLDING)
_DEAF = (State.DISCONNECTED, State.FAULT, State.FINISHED)


class NotAllowed(WinderError):
    """The command is not among the snapshot's actions."""


class Worker:
    """Owns the session, the commands that wait for it, and the latest snapshot."""

    def __init__(self, folder: Path) -> None:
        self.lock = threading.RLock()  # hold it to make several calls as one
        self._folder = folder
        self._session: Session | None = None
        self._commands: deque[tuple[Action, Callable[[], object]]] = deque()
        self._changed = threading.Condition(self.lock)
        self._thread: threading.Thread | None = None
        self._closing = False
        self._is_halting = False  # the waits of a halt must not be cut short in their turn
        self._under_way = 0  # 1 while the first of the commands is being carried out
        self._shown: tuple[object, ...] = ()
        self.last_resin_time = 0.0
        self.publish()
        self.last_connected = self._snapshot

    def start(self) -> None:
        self._thread = threading.Thread(target=self._serve, name="controller", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing = True
        if self._thread:
            self._thread.join(_CLOSE_S)
        else:
            self._shut_down()

    @property
    def snapshot(self) -> Snapshot:
        return self._snapshot

    def wait_for(self, wanted: Callable[[Snapshot], bool], timeout_s: float = 60.0) -> Snapshot:
        with self._changed:
            self._changed.wait_for(lambda: wanted(self._snapshot), timeout_s)
            return self._snapshot

    def step(self) -> None:
        if self._commands:
            action, command = self._commands[0]
            self._under_way = 1
            # The board may have changed the state since the command was taken.
            if action is Action.CONNECT or (
                self._session and action in status.fitting(self._session)
            ):
                self._guard(command)
            with self._changed:
                self._commands.popleft()
                self._under_way = 0
                self.publish()
        elif self._session and self._state not in _DEAF:
            self._guard(self._session.advance)
        self._publish_news()

    @property
    def connected(self) -> bool:
        return self._session is not None

    @property
    def _state(self) -> State:
        return self._session.situation.state if self._session else State.DISCONNECTED

    @property
    def session(self) -> Session:
        if self._session is None:
            raise NotAllowed("the rig is not connected")
        return self._session

    @property
    def connection(self) -> Connection | None:
        session = self._session
        return session.connection if session else None

    def connect(self, course: Course, connection: Connection, journal: Journal, care: Care) -> None:
        with self._changed:
            self._session = Session(course, connection, journal, self._on_wait, care)
            self.submit(Action.CONNECT, self._session.connect)

    def doing(self, action: Action) -> bool:
        return bool(self._commands) and self._commands[0][0] is action

    def require(self, action: Action) -> None:
        if action in self._snapshot.blocked:
            raise NotAllowed(self._snapshot.interlock)
        if action not in self._snapshot.actions or self._closing:
            raise NotAllowed(
                f"{action.replace('_', ' ')} is not allowed now ({self._snapshot.state})"
            )

    def submit(self, action: Action, command: Callable[[], object]) -> None:
        with self._changed:
            self.require(action)
            self._commands.append((action, command))
            self._show(self._snapshot)

    def _guard(self, work: Callable[[], object]) -> None:
        session, self._is_halting = self.session, False
        try:
            try:
                work()
            except Interrupted:
                if self._state is State.CONNECTING:
                    self.disconnect()
                else:
                    session.interrupt()
            except Cancelled as cancelled:
                session.note_standstill(cancelled.refusal)
            except MotionRefused as refusal:
                session.stand_still(refusal)
        except Exception as error:  # whatever it is, the rig must stop and the operator be told
            self._is_halting = True
            session.fail(error)

    def _on_wait(self) -> None:
        self._publish_news()
        if self._is_halting:
            return
        urgent = len(self._commands) > self._under_way and self._commands[-1][0] in _URGENT
        counting = self.session.launch.left_s is not None
        if (urgent or self._closing) and (counting or self._state in _BLOCKING):
            self._is_halting = True
            if urgent:
                self._commands.pop()
            raise Interrupted

    def _publish_news(self) -> None:
        link = self._session and self._session.connection.link
        if self._shown != (self._state, link.reports if link else 0):
            self.publish()

    def publish(self) -> None:
        with self._changed:
            session = self._session
            link = session and session.connection.link
            self._shown = (self._state, link.reports if link else 0)
            self._show(status.snapshot(session) if session else self._at_rest())

    def _show(self, snapshot: Snapshot) -> None:
        if self._commands:
            snapshot = replace(snapshot, busy=True, actions=snapshot.actions & _URGENT)
        self._snapshot = snapshot
        self._changed.notify_all()

    def _at_rest(self) -> Snapshot:
        try:
            standing = read_history(self._folder).standing
            half_wound, tow_on, notice = standing.half_wound, standing.tow_on, ""
        except InputError as error:
            half_wound, tow_on, notice = True, True, str(error)
        unfit = set() if half_wound else {Action.ABANDON}
        actions = frozenset(ACTIONS[State.DISCONNECTED]) - unfit
        return Snapshot(
            State.DISCONNECTED, actions, notice=notice, half_wound=half_wound, tow_attached=tow_on
        )

    def disconnect(self) -> None:
        """Only a command may call this, as it runs on the worker's thread."""
        self.last_connected = status.snapshot(self.session)
        if not self.session.journal.practice:
            self.last_resin_time = self.session.standing.resin_time or self.last_resin_time
        self.session.close()
        self._session = None

    def _shut_down(self) -> None:
        if self._session and self._session.runner.winding:
            self._guard(self._session.stop)
        if self._session:
            self.disconnect()
        self._commands.clear()
        self.publish()

    def _serve(self) -> None:
        try:
            while not self._closing:
                self.step()
                # An unpaced virtual rig never makes a read wait, and nor does a closed port.
                if self._state not in _STREAMING:
                    with self._changed:
                        self._changed.wait_for(lambda: bool(self._commands), _REST_S)
        finally:
            self._shut_down()
