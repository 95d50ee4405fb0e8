"""Keeping this computer awake for as long as it is connected to a rig."""

from contextlib import ExitStack, suppress

CANNOT = "Winder cannot keep this computer awake: turn its sleep off, and leave its lid open."


class Vigil:
    """Begin and end it on one thread. It never stands in the way of a job."""

    def __init__(self) -> None:
        self.failed = False
        self._stack: ExitStack | None = None

    def begin(self) -> None:
        if self._stack is None:
            self._stack, self.failed = ExitStack(), True
            with suppress(Exception):  # each system's means can fail in its own ways
                from wakepy import keep

                self.failed = not self._stack.enter_context(keep.running(on_fail="pass")).active

    def end(self) -> None:
        stack, self._stack = self._stack, None
        if stack:
            with suppress(Exception):
                stack.close()
