"""The worker's own side: tasks come in on its standard input, and replies go out."""

import _thread
import gc
import importlib
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from dataclasses import dataclass
from typing import Any, BinaryIO

from winder.errors import InputError, WinderError
from winder.views.editor.worker import CANCEL, Cancelled

_LOWEST_PRIORITY = 19


class _Interrupted(BaseException):
    """No `except Exception` in a library may swallow it."""


@dataclass
class _Task:
    name: str
    arguments: tuple[Any, ...]
    cancelled: bool = False


class _Runner:
    def __init__(self) -> None:
        self.tasks: queue.SimpleQueue[_Task] = queue.SimpleQueue()
        self._running: _Task | None = None

    def listen(self, messages: BinaryIO) -> None:
        try:
            while True:
                if (message := pickle.load(messages)) != CANCEL:
                    self.tasks.put(task := _Task(*message))
                else:
                    task.cancelled = True
                    _thread.interrupt_main()
        finally:
            os._exit(0)  # the server has gone

    def interrupt(self, *_: object) -> None:
        """A late cancel, or the terminal's Ctrl-C, finds no cancelled task and does nothing."""
        if self._running and self._running.cancelled:
            self._running = None
            raise _Interrupted

    def reply(self, task: _Task) -> tuple[bool, Any]:
        module, _, name = task.name.partition(".")
        try:
            function = getattr(_load(module), name)
            try:
                self._running = task
                self.interrupt()
                return False, function(*task.arguments)
            finally:
                self._running = None
        except _Interrupted:
            return True, Cancelled()
        except InputError as error:
            return True, InputError(error.problem, error.remedy, file=error.file, key=error.key)
        except WinderError as error:
            return True, WinderError(str(error))
        except Exception as error:
            traceback.print_exc()
            return True, WinderError(f"this is a fault in Winder itself ({error!r})")


def _load(module: str) -> Any:
    return importlib.import_module(f"{__package__}.tasks.{module}")


def main() -> None:
    if hasattr(os, "nice"):
        os.nice(_LOWEST_PRIORITY)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)
    messages, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not be taken for a reply
    runner = _Runner()
    signal.signal(signal.SIGINT, runner.interrupt)
    threading.Thread(target=runner.listen, args=(messages,), daemon=True).start()
    for module in sys.argv[1:]:
        _load(module)
    while True:
        replies.write(pickle.dumps(runner.reply(runner.tasks.get())))
        replies.flush()


if __name__ == "__main__":
    main()
