"""A whole rig behind a serial line, on a clock of its own."""

import math
import random
import re
import threading
import time
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from math import inf

from firmware_protocol.transport import TransportError
from simulator.board.base import Setup
from simulator.board.hardware import Hardware
from simulator.board.mechanics import Mechanics, Row
from simulator.faults import LINE_FAULTS, PORT_FAULTS, Fault, FaultKind, spoil
from simulator.firmwares.registry import board_of
from simulator.rig import Rig

# A board sees a write in pieces, each of which ends with a byte that it acts on.
_PIECE = re.compile(rb"[^\r\n?!~\x18\x80-\xff]{1,63}.?|.", re.DOTALL)
_MOVE = re.compile(rb"G0?[01](?![\d.]).*[XYZABC]")
_GONE = "the virtual rig's port has gone. Check the cable and the power, then connect again."
_LARGEST_LAG_S = 0.25
_USB_GREETING_S = 0.2
_NEVER_S = 1e18


class VirtualRig:
    """A `Transport` to a virtual board of `rig.dialect`, set up to match the rig.

    Time passes only in `read` and `wait`. With `speed` they also sleep, so that it passes that
    many times faster than the wall clock. The board has just been switched on: its banner is
    waiting, its machine position is 0, and a GRBL-family board with homing is locked.

    `start` is where the axes truly are: carriage mm, mandrel degrees and eye radius mm. Homing
    takes the carriage to the low end of its travel, the eye to its largest radius and a mandrel
    with a switch forward to its next whole turn, and the stored work offset is then right. That
    offset (machine less work coordinates, in G-code units) is `stored_offset`, by default 0 for
    carriage and mandrel. With the default `start` and offset they are right without homing too.

    `settings` spoils the set-up: {"$110": 600}, {"$/axes/a/soft_limits": 1}, {"M203 X": 10}.
    `features` names build options (`BoardModel.features`); the default is a stock build.
    `latency_s` gathers replies into batches, as a USB adapter does. A board with the feature
    NATIVE_USB says nothing while `dtr` is low.
    """

    def __init__(
        self,
        rig: Rig,
        *,
        faults: Iterable[Fault] = (),
        speed: float | None = None,
        start: Sequence[float] = (0.0, 0.0),
        stored_offset: Sequence[float] = (),
        settings: Mapping[str, float] | None = None,
        features: Iterable[str] = (),
        latency_s: float = 0.0,
        startup_line: str = "",
        dtr: bool = True,
    ) -> None:
        model = board_of(rig.dialect)
        setup = Setup(settings or {}, frozenset(features), startup_line)
        if unknown := setup.features - model.features:
            raise ValueError(f"{rig.dialect} has no feature {min(unknown)}")
        self.rig = rig
        self.fired: list[tuple[float, Fault]] = []  # each fault that has struck, and when
        self.plugged_in = True  # False from a pulled cable or a power cut until `reconnect`
        self.outage_ends_s = 0.0  # when that fault's `seconds` are over
        self._open = True
        self._native_usb = "NATIVE_USB" in setup.features
        self._dtr = dtr
        self._found_broken_s = inf  # when the sender learns that a dead network has cut it off
        self._speed = speed
        self._latency_s = latency_s
        self._wall_due_s = time.monotonic()
        self._lock = threading.RLock()
        self._ending = model.line_ending
        self._inbound: deque[tuple[float, bytes]] = deque()
        self._outbound: deque[tuple[float, bytes]] = deque()
        self._inbound_free_s = self._outbound_free_s = self._mute_until_s = self._dark_until_s = 0.0
        self._moves_sent = self._oks_to_lose = 0
        self._line_faults: list[Fault] = []
        self._motion_faults: list[Fault] = []
        self._strike_s = inf
        self._mechanics = Mechanics(rig, (*start, rig.eye_range_mm[1])[:3])
        self._hardware = Hardware(self._mechanics, stored_offset, self._send)
        self._board = model.build(self._hardware, setup)
        self._board.boot()
        for fault in faults:
            self.inject(fault)

    def write(self, data: bytes) -> None:
        with self._lock:
            self._check_port()
            if self._found_broken_s < inf:
                return
            for piece in _PIECE.findall(data):
                if len(piece) > 3 and _MOVE.search(piece):
                    self._moves_sent += 1
                    if self._line_faults and self._line_faults[0].move <= self._moves_sent:
                        piece = self._spoil(piece)
                begin_s = max(self._inbound_free_s, self._hardware.now_s)
                self._inbound_free_s = begin_s + len(piece) * self._hardware.byte_s
                self._inbound.append((self._inbound_free_s, piece))

    def read(self, timeout_s: float) -> bytes:
        with self._lock:
            self._check_port()
            from_s = self._hardware.now_s
            self._run(from_s + max(timeout_s, 0.0), until_reply=True)
            data = b""
            while self._outbound and self._outbound[0][0] <= self._hardware.now_s:
                data += self._outbound.popleft()[1]
            self._check_port()
        self._pace(self._hardware.now_s - from_s)
        return data

    def now_s(self) -> float:
        return self._hardware.now_s

    def close(self) -> None:
        """Close the port. The board goes on with what it has been sent."""
        self._open = False

    def raise_dtr(self) -> None:
        with self._lock:
            if not self._dtr and self._native_usb:
                self._board.greet_newcomer(_USB_GREETING_S)
            self._dtr = True

    def press_start(self) -> None:
        """Press the start button on the rig's own panel."""
        with self._lock:
            self._board.press_start()
            self._board.advance()

    def clear_interlocks(self) -> None:
        """Close the door, and release the emergency stop."""
        with self._lock:
            self._hardware.door_shuts_s = self._hardware.stop_released_s = -inf

    def wait(self, seconds: float) -> None:
        """Let time pass without reading, whether the port is open or not."""
        with self._lock:
            self._run(self._hardware.now_s + seconds, until_reply=False)
        self._pace(seconds)

    def reconnect(self, *, reset: bool = False) -> "VirtualRig":
        """Plug in and open the port again, as a new sender does; unread replies are gone.

        With `reset` the opening pulses DTR, which restarts the board. After a power cut this
        first waits for the power.
        """
        with self._lock:
            self._run(max(self._dark_until_s, self._hardware.now_s), until_reply=False)
            self._outbound.clear()
            self._outbound_free_s = self._mute_until_s = 0.0
            self.plugged_in = self._open = True
            if reset:
                self._board.restart()
            elif self._found_broken_s < inf:
                self._board.greet_newcomer(0.0)
            elif self._native_usb and self._dtr:
                self._board.greet_newcomer(_USB_GREETING_S)
            self._found_broken_s = inf
        return self

    def inject(self, fault: Fault) -> None:
        """Add a fault to those that are to come."""
        with self._lock:
            if fault.kind in LINE_FAULTS:
                self._line_faults += [fault] * fault.repeat
                self._line_faults.sort(key=lambda fault: fault.move)
            elif fault.move <= self._hardware.planner.moves_begun:
                self._strike(fault)
            else:
                self._motion_faults.append(fault)
                self._motion_faults.sort(key=lambda fault: fault.move)

    def position(self) -> tuple[float, float, float]:
        """Where the rig truly is: carriage mm, mandrel degrees and eye radius mm (or NaN)."""
        with self._lock:
            return self._mechanics.pose(self._hardware.planner.steps_at(self._hardware.now_s))

    def move_by_hand(self, *pose: float) -> None:
        """Push the resting axes to (carriage[, angle[, radius]]) without the board's knowing."""
        with self._lock:
            self._mechanics.place(self._hardware.now_s, pose)

    def executed(self, first: int = 0) -> list[Row]:
        """The true motion from row `first` on: (seconds, carriage mm, degrees, radius or NaN).

        There is a row for each move's end and each start and stop, and the path between rows is
        straight. The angle counts every turn since the start, whatever the board believes.
        """
        with self._lock:
            return [self._mechanics.row(entry) for entry in self._mechanics.log[first:]]

    @property
    def executed_rows(self) -> int:
        """How many rows `executed` has: note it when the tow is anchored or cut."""
        return len(self._mechanics.log)

    @property
    def moving(self) -> bool:
        return self._hardware.planner.moving

    @property
    def interlocked(self) -> bool:
        """Its door is open, or its emergency stop is pressed."""
        return self._hardware.door_open or self._hardware.stop_pressed

    @property
    def dry_spells(self) -> list[tuple[float, float]]:
        """From when to when the planner stood empty between two G1 moves, with no stop asked for.

        G4, M0, M400, a hold or a reset in between counts as asking.
        """
        return list(self._hardware.planner.dry_spells)

    @property
    def standstills(self) -> list[tuple[float, float]]:
        """From when to when the motors stood still, for each time that they have started."""
        return list(self._hardware.planner.standstills)

    @property
    def dry_s(self) -> float:
        return sum(end_s - begin_s for begin_s, end_s in self.dry_spells)

    @property
    def bytes_lost(self) -> int:
        """How many bytes found the receive buffer full."""
        return self._hardware.bytes_lost

    @property
    def next_event_s(self) -> float:
        """The time before which nothing will happen, unless something is written."""
        heads = [queue[0][0] for queue in (self._inbound, self._outbound) if queue]
        return min(self._hardware.next_event_s, self._strike_s, *heads)

    def _check_port(self) -> None:
        if self._hardware.now_s >= self._found_broken_s:
            self.plugged_in = False
        if not self.plugged_in:
            raise TransportError(_GONE)
        if not self._open:
            raise TransportError("the virtual rig's port is closed. Connect again.")

    def _run(self, until_s: float, until_reply: bool) -> None:
        board, hardware = self._board, self._hardware
        inbound, outbound = self._inbound, self._outbound
        while self.plugged_in or not until_reply:
            if until_reply and outbound:
                until_s = min(until_s, max(outbound[0][0], hardware.now_s))
            board_s = hardware.next_event_s
            event_s = min(board_s, inbound[0][0] if inbound else inf, self._strike_s)
            if event_s > until_s or event_s == inf:
                hardware.now_s = until_s if until_s < inf else hardware.now_s
                return
            hardware.now_s = event_s
            if event_s == board_s:
                board.advance()
            elif event_s == self._strike_s:
                self._strike_s = inf
                self._strike(self._motion_faults.pop(0))
            else:
                board.receive(inbound.popleft()[1])
            if self._motion_faults and self._strike_s == inf:
                self._aim(self._motion_faults[0])

    def _pace(self, passed_s: float) -> None:
        if self._speed:
            wall_s = time.monotonic()
            self._wall_due_s = max(self._wall_due_s, wall_s - _LARGEST_LAG_S)
            self._wall_due_s += passed_s / self._speed
            if self._wall_due_s > wall_s + 0.002:
                time.sleep(self._wall_due_s - wall_s)

    def _send(self, line: str) -> None:
        now_s = self._hardware.now_s
        if self._oks_to_lose and line.startswith("ok"):
            self._oks_to_lose -= 1
        elif self._native_usb and not self._dtr:
            return
        elif self._open and self.plugged_in and now_s >= self._mute_until_s:
            data = (line + self._ending).encode("latin-1")
            arrival_s = max(self._outbound_free_s, now_s) + len(data) * self._hardware.byte_s
            self._outbound_free_s = arrival_s
            if self._latency_s:
                arrival_s = math.ceil(arrival_s / self._latency_s) * self._latency_s
            self._outbound.append((arrival_s, data))

    def _spoil(self, line: bytes) -> bytes:
        fault = self._line_faults.pop(0)
        chance = random.Random(f"{fault.seed} {self._moves_sent}")
        self.fired.append((self._hardware.now_s, fault))
        self._oks_to_lose += fault.kind is FaultKind.LOST_OK
        return spoil(line, fault.kind, chance)

    def _aim(self, fault: Fault) -> None:
        planner, now_s = self._hardware.planner, self._hardware.now_s
        if planner.moves_begun >= fault.move:
            left_s = planner.end_s - now_s if planner.moving else 0.0
            self._strike_s = now_s + random.Random(fault.seed).random() * left_s

    def _strike(self, fault: Fault) -> None:
        board, hardware, kind = self._board, self._hardware, fault.kind
        self.fired.append((hardware.now_s, fault))
        was_plugged_in = self.plugged_in
        if kind in PORT_FAULTS:
            self.outage_ends_s = hardware.now_s + fault.seconds
            self._unplug()
        if kind is FaultKind.SOCKET:
            self.plugged_in, self._mute_until_s = was_plugged_in, inf
            self._found_broken_s = min(self.outage_ends_s, _NEVER_S)
        elif kind is FaultKind.POWER_CUT:
            self._dark_until_s = hardware.now_s + fault.seconds
            board.restart(off_s=fault.seconds)
        elif kind is FaultKind.RESET:
            board.restart()
        elif kind is FaultKind.MUTE:
            self._mute_until_s = hardware.now_s + fault.seconds
        elif kind is FaultKind.LIMIT and hardware.powered:
            board.trip_limit()
        elif kind is FaultKind.HOLD:
            board.press_hold(fault.seconds)
        elif kind is FaultKind.EARLY_RESUME:
            board.resume_early()
        elif kind is FaultKind.OVERRIDE:
            board.set_speed(fault.percent)
        elif kind is FaultKind.DOOR:
            hardware.door_shuts_s = max(hardware.door_shuts_s, hardware.now_s + fault.seconds)
            board.open_door()
        elif kind is FaultKind.EMERGENCY_STOP:
            released_s = hardware.now_s + fault.seconds
            hardware.stop_released_s = max(hardware.stop_released_s, released_s)
            if hardware.powered:
                board.press_emergency_stop()
        board.advance()

    def _unplug(self) -> None:
        """The line that is on the wire arrives in part, and stays in the board's buffer."""
        if self._inbound:
            arrival_s, piece = self._inbound[0]
            missing = math.ceil((arrival_s - self._hardware.now_s) / self._hardware.byte_s)
            self._board.receive(piece[: max(len(piece) - missing, 0)])
        self._inbound.clear()
        self._outbound.clear()
        self._inbound_free_s = 0.0
        self.plugged_in = False
