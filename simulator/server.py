"""Serving a virtual rig in real time, to one sender after another."""

import contextlib
import select
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Self

from firmware_protocol.transport import TransportError
from simulator.virtual_rig import VirtualRig

_IDLE_POLL_S = 0.01
_SETTLE_S = 0.05  # a sender empties its input just after opening the port
_LONGEST_STEP_S = 0.05  # of wall time that is made up for at once, on a busy computer
_LARGEST_BACKLOG = 1 << 16


class RigServer(ABC):
    """Serves `rig` at `speed` times real time. A pulled cable or a power cut takes the port away.

    With `reset_on_open` every sender after the first restarts the board, as DTR does an Arduino.
    """

    path: str  # what a sender gives as its port

    def __init__(self, rig: VirtualRig, speed: float, reset_on_open: bool) -> None:
        self._rig = rig
        self._speed = speed
        self._reset_on_open = reset_on_open
        self._attached = self._first_sender_came = False
        self._unsent = b""
        self._wall_s = time.monotonic()
        self._plug_in()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._unplug()

    @abstractmethod
    def _plug_in(self) -> None: ...

    @abstractmethod
    def _unplug(self) -> None:
        """Does nothing if it is unplugged already."""

    @abstractmethod
    def _descriptors(self) -> list[int]:
        """Those on which the sender's bytes come."""

    @abstractmethod
    def _receive(self) -> bytes | None:
        """What the sender has written; None if there is no sender."""

    @abstractmethod
    def _write(self, data: bytes) -> int:
        """How many bytes have gone out. May raise OSError."""

    def serve(self, keep_going: Callable[[], bool]) -> None:
        """Run until `keep_going` says no. It is asked before any reply goes out."""
        while keep_going():
            self._send()
            if not self._rig.plugged_in:
                self._sit_out_outage()
            elif self._attached:
                self._exchange()
            else:
                self._await_sender()

    def _elapsed_s(self) -> float:
        """The rig's time that is due since this was last asked."""
        before_s, self._wall_s = self._wall_s, time.monotonic()
        return min(self._wall_s - before_s, _LONGEST_STEP_S) * self._speed

    def _send(self) -> None:
        if self._unsent:
            with contextlib.suppress(OSError):  # the sender is not reading, or has gone
                self._unsent = self._unsent[self._write(self._unsent) :]
            self._unsent = self._unsent[-_LARGEST_BACKLOG:]

    def _await_sender(self) -> None:
        data = self._receive()
        if data is None:
            time.sleep(_IDLE_POLL_S)
            self._rig.wait(self._elapsed_s())
            return
        if self._first_sender_came:
            self._rig.reconnect(reset=self._reset_on_open)
        self._attached = self._first_sender_came = True
        time.sleep(_SETTLE_S)
        self._rig.write(data)

    def _exchange(self) -> None:
        rig = self._rig
        wait_s = min(max((rig.next_event_s - rig.now_s()) / self._speed, 0.0005), _IDLE_POLL_S)
        select.select(self._descriptors(), [], [], wait_s)
        rig.wait(self._elapsed_s())
        data = self._receive()
        with contextlib.suppress(TransportError):  # the next round finds it unplugged
            if data is None:
                self._attached = False
                self._unsent = b""
                rig.close()
            else:
                rig.write(data)
                self._unsent += rig.read(0.0)

    def _sit_out_outage(self) -> None:
        self._unplug()
        self._attached, self._unsent = False, b""
        time.sleep(_IDLE_POLL_S)
        self._rig.wait(self._elapsed_s())
        if self._rig.now_s() >= self._rig.outage_ends_s:
            self._rig.reconnect().close()
            self._plug_in()
