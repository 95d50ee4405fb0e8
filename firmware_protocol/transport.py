"""The byte pipe to a board. It owns the clock, so that a virtual rig can outrun real time."""

from typing import Protocol, runtime_checkable


class TransportError(Exception):
    """The port cannot be opened or has gone. The message names the cause and the remedy."""


class Transport(Protocol):
    def write(self, data: bytes) -> None:
        """Send bytes, or raise TransportError."""

    def read(self, timeout_s: float) -> bytes:
        """Return what has arrived, waiting at most `timeout_s` for the first byte."""

    def now_s(self) -> float:
        """Monotonic seconds on the board's side of the pipe."""

    def close(self) -> None: ...


@runtime_checkable
class HasDtr(Protocol):
    def raise_dtr(self) -> None:
        """Wake a board that is silent while DTR is low. It may restart any other."""
