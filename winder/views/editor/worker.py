"""A process that reckons for the page, so that nothing it does can hold up the rig's stream."""

import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from winder.errors import WinderError

CANCEL = "cancel"
_CANCEL_PATIENCE_S = 5.0  # a task that is deep in a library cannot hear; it is then killed


class Cancelled(Exception):
    """The page has withdrawn the task, or has sent a newer one."""


@dataclass(eq=False)
class _Turn:
    owner: str
    cancelled: bool = False


class Worker:
    """Runs one task at a time, in the order given. It stays alive, with its libraries loaded."""

    def __init__(self, *modules: str) -> None:
        self._modules = modules
        self._process: subprocess.Popen[bytes] | None = None
        self._queue: list[_Turn] = []
        self._running: _Turn | None = None
        self._changed = threading.Condition()
        self._closed = False

    def start(self) -> None:
        """Begin loading the libraries ahead of the first task."""
        with self._changed:
            self._alive()

    def run(self, owner: str, task: str, *arguments: Any) -> Any:
        """Call "module.function" of the tasks package. The owner's earlier task is cancelled."""
        turn = _Turn(owner)
        with self._changed:
            self.cancel(owner)
            self._queue.append(turn)
        try:
            failed, value = self._take_turn(turn, (task, arguments))
        finally:
            with self._changed:
                self._queue.remove(turn)
                self._running = None if self._running is turn else self._running
                self._changed.notify_all()
        if failed:
            raise value
        return value

    def cancel(self, owner: str) -> None:
        with self._changed:
            for turn in self._queue:
                if turn.owner == owner and not turn.cancelled:
                    turn.cancelled = True
                    if turn is self._running:
                        self._send(CANCEL)
                        timer = threading.Timer(_CANCEL_PATIENCE_S, self._give_up, (turn,))
                        timer.daemon = True
                        timer.start()
            self._changed.notify_all()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._kill()

    def _take_turn(self, turn: _Turn, message: object) -> tuple[bool, Any]:
        with self._changed:
            self._changed.wait_for(lambda: turn.cancelled or self._queue[0] is turn)
            if turn.cancelled:
                raise Cancelled
            replies, self._running = self._alive().stdout, turn
            self._send(message)
        assert replies
        try:
            reply: tuple[bool, Any] = pickle.load(replies)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            with self._changed:
                self._kill()
            reply = True, WinderError("the work stopped short, perhaps for want of memory")
        if turn.cancelled:
            raise Cancelled
        return reply

    def _alive(self) -> "subprocess.Popen[bytes]":
        if self._closed:
            raise Cancelled
        if self._process is None or self._process.poll() is not None:
            # With -P, no file of the user's folder can be taken for a module.
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__package__}.worker_main", *self._modules],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                creationflags=getattr(subprocess, "IDLE_PRIORITY_CLASS", 0),
            )
        return self._process

    def _send(self, message: object) -> None:
        if self._process and self._process.stdin:
            with suppress(OSError):  # it has died, which the wait for its reply finds
                self._process.stdin.write(pickle.dumps(message))
                self._process.stdin.flush()

    def _give_up(self, turn: _Turn) -> None:
        with self._changed:
            if self._running is turn:
                self._kill()

    def _kill(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            process.wait()
            for pipe in filter(None, (process.stdin, process.stdout)):
                with suppress(OSError):
                    pipe.close()
