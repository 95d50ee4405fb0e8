"""The controller that `winder run` and the console both drive.

    with Controller(folder) as controller:   # refuses a job whose dry run fails
        controller.connect("sim")
        controller.wait_for(lambda now: Action.HOME in now.actions)
        controller.home()

Any thread may call a command. It returns at once, and the controller's own thread carries it out;
`snapshot` shows what came of it. The usual order is connect, home, accept_zero or set_zero,
resin_mixed, start, then confirm for each prompt. After a fault it is recover, and then resume if
the board kept its position, or else confirm, home, accept_zero, start and confirm.
"""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Self

from winder.control.as_built import abandon, close_record
from winder.control.connection import SIM_PORT, Connection, Opener, opener_for
from winder.control.course import Course, load_course
from winder.control.handling import JOG_SHARE, Handling
from winder.control.journal import Journal
from winder.control.session import Care, Session
from winder.control.snapshot import Axis, Snapshot
from winder.control.standing import Stage
from winder.control.states import Action
from winder.control.worker import NotAllowed, Worker
from winder.errors import InputError

__all__ = ["JOG_LEASE_S", "MAX_GEL_S", "MIN_SPEED_PERCENT", "Care", "Controller", "NotAllowed"]

JOG_LEASE_S = 0.4
MIN_SPEED_PERCENT = 10
MAX_JOG = 10_000.0
MAX_GEL_S = 12 * 3600.0
_UNATTENDED = Care()


class Controller:
    """Checks each command on the caller's thread, and hands it to the worker."""

    def __init__(
        self, folder: Path, course: Course | None = None, clock: Callable[[], float] = time.time
    ) -> None:
        """Without `with`, no thread starts, and the caller repeats `step` instead."""
        self._worker = Worker(folder)
        self.folder = folder
        self.course = course or load_course(folder)
        self._clock = clock
        self._glide: tuple[Axis, float] | None = None
        self._glide_until_s = 0.0

    def __enter__(self) -> Self:
        self._worker.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Bring the rig to a clean stop, record it, and let go of the port and the folder."""
        self._worker.close()

    @property
    def snapshot(self) -> Snapshot:
        return self._worker.snapshot

    @property
    def last_connected(self) -> Snapshot:
        """How things stood when the port was last closed."""
        return self._worker.last_connected

    @property
    def last_resin_time(self) -> float:
        """When the batch was mixed that a real rig had when its port was last closed, or 0."""
        return self._worker.last_resin_time

    def wait_for(self, wanted: Callable[[Snapshot], bool], timeout_s: float = 60.0) -> Snapshot:
        """The first snapshot that is wanted, or the latest when the time is up."""
        return self._worker.wait_for(wanted, timeout_s)

    def step(self) -> None:
        """Carry out one command, or else listen to the board for a moment."""
        self._worker.step()

    def connect(
        self,
        port: str,
        *,
        resume: bool = False,
        sim_speed: float | None = None,
        opener: Opener | None = None,
        care: Care = _UNATTENDED,
        resin_time: float = 0.0,
    ) -> None:
        """Open a port and check its board. A half-wound cage needs `resume`, or InputError.

        The port "sim" is practice on the virtual rig, recorded apart; it runs `sim_speed` times
        faster than the clock, or flat out. `opener` opens, and reopens, a transport of your own.
        `resin_time` is when a batch was mixed that another job has left in the bath.
        """
        with self._worker.lock:
            self._worker.require(Action.CONNECT)
            practice = port == SIM_PORT
            connection = Connection(
                port,
                opener or opener_for(port, self.course, sim_speed),
                self.course,
                real=not (practice or opener),
            )
            clock = connection.board_clock(self._clock()) if practice else self._clock
            journal = Journal(
                self.folder, self.course.fingerprint, resume=resume, practice=practice, clock=clock
            )
            journal.offer_resin(0.0 if practice else resin_time)
            self._worker.connect(self.course, connection, journal, care)

    def disconnect(self) -> None:
        self._worker.submit(Action.DISCONNECT, self._worker.disconnect)

    def home(self) -> None:
        self._worker.submit(Action.HOME, self._session.home)

    def jog(self, axis: Axis, distance: float) -> None:
        """Move by so many mm or degrees."""
        self._check(axis, distance, -MAX_JOG, MAX_JOG)
        self._move(Action.JOG, lambda handling: handling.jog(axis, distance))

    def hold_jog(self, axis: Axis, direction: float) -> None:
        """Move for JOG_LEASE_S: call again to go on. `direction` is from -1 to 1, the jog speed."""
        self._check(axis, direction, -1.0, 1.0)
        index = tuple(Axis).index(axis)
        speed = (
            direction
            * JOG_SHARE
            * self.course.rig.drives[index].max_speed
            / self.course.units[index]
        )

        def wanted() -> bool:
            return self._glide == (axis, direction) and time.monotonic() < self._glide_until_s

        with self._worker.lock:
            renewal = self._glide == (axis, direction) and self._worker.doing(Action.HOLD_JOG)
            if not renewal:
                self._move(Action.HOLD_JOG, lambda handling: handling.glide(axis, speed, wanted))
            self._glide, self._glide_until_s = (axis, direction), time.monotonic() + JOG_LEASE_S

    def end_jog(self) -> None:
        """End a held jog before its lease does. Always allowed."""
        self._glide_until_s = 0.0

    def set_zero(self, axis: Axis | None = None, value: float = 0.0) -> None:
        """Declare that an axis stands at `value` (the radial one: at that eye radius).

        With no axis, the carriage and the mandrel are both at zero, and the zero is accepted.
        """
        self._check(
            axis or Axis.CARRIAGE,
            value,
            *self.course.rig.eye_range_mm if axis is Axis.RADIAL else (-MAX_JOG, MAX_JOG),
        )
        values = {axis: value} if axis else {Axis.CARRIAGE: 0.0, Axis.MANDREL: 0.0}
        self._worker.submit(
            Action.SET_ZERO,
            partial(self._session.set_zero, values, accept=axis is None),
        )

    def accept_zero(self) -> None:
        """Go on with the zero that the board has."""
        self._worker.submit(Action.ACCEPT_ZERO, self._session.preparation.accept_zero)

    def point_at(self, station_mm: float) -> None:
        self._check(Axis.CARRIAGE, station_mm, *self.course.rig.travel_mm)
        eye = {2: self.course.manifest.eye.radius} if self.course.rig.radial else {}
        self._move(Action.POINT_AT, lambda handling: handling.go_to({0: station_mm, **eye}))

    def air_run(self) -> None:
        """Run the program with no tow. It counts for no layers."""
        self._worker.submit(Action.AIR_RUN, self._session.air_run)

    def note_checklist(self, ticked: frozenset[int]) -> None:
        """Tell which items are ticked, for the record. Always allowed."""
        with suppress(NotAllowed):
            self._session.ticked = ticked

    def resin_mixed(self, age_s: float | None = None) -> None:
        """Start the pot life, or start it again for a fresh batch.

        With `age_s` the batch was mixed that long ago, which also answers the first resin prompt.
        """
        session = self._session
        if age_s is None:
            self._worker.submit(Action.RESIN_MIXED, session.bath.mix)
            return
        pot_life_s = self.course.manifest.quantities.pot_life_s
        if not 0 <= age_s < pot_life_s:
            remedy = f"Give from 0 to under {pot_life_s / 60:g} minutes, or mix a fresh batch."
            raise InputError(f"resin that is {age_s / 60:g} minutes old will not do", remedy)
        record = partial(session.bath.mix, age_s)
        self._worker.submit(Action.RESIN_MIXED, partial(session.take_resin, record))

    def same_resin(self) -> None:
        """Wind with the last cage's batch, which keeps its age."""
        session = self._session
        self._worker.submit(
            Action.SAME_RESIN, partial(session.take_resin, session.bath.keep_earlier)
        )

    def back_to_zero(self) -> None:
        """From an anchor at which the tow is not tied, go back to setting the zero."""
        self._worker.submit(Action.BACK_TO_ZERO, self._session.back_to_zero)

    def start(self) -> None:
        """Go to where the tow is to be anchored, asking for resin first if there is none."""
        self._worker.submit(Action.START, self._session.start)

    def confirm(self, prompt_id: int, corner: int | None = None) -> None:
        """Answer a prompt. For a splice, give the last good corner's index if not the latest."""
        prompt = self.snapshot.prompt
        if prompt is None or prompt.id != prompt_id:
            raise NotAllowed("that prompt is no longer open")
        choices = [choice.index for choice in prompt.corners]
        if corner is not None and corner not in choices:
            raise InputError(f"corner {corner} is not one of those laid", "Choose from the list.")
        corner = next(iter(choices), None) if corner is None else corner
        self._worker.submit(Action.CONFIRM, partial(self._session.confirm, prompt.kind, corner))

    def pause(self) -> None:
        self._worker.submit(Action.PAUSE, self._session.runner.pause)

    def resume(self) -> None:
        self._worker.submit(Action.RESUME, self._session.resume)

    def wind_leg(self) -> None:
        """Wind to the next corner, and stop. At a prompt, this confirms it."""
        self._worker.submit(Action.WIND_LEG, self._session.wind_leg)

    def stop(self) -> None:
        """Slow down along the path and empty the board. `resume` goes on, now or another day."""
        self._worker.submit(Action.STOP, self._session.stop)

    def set_speed(self, percent: int) -> None:
        """Wind at MIN_SPEED_PERCENT to 100% of the planned speed."""
        if not MIN_SPEED_PERCENT <= percent <= 100:
            raise InputError(
                f"a speed of {percent}% will not do", f"Give {MIN_SPEED_PERCENT} to 100."
            )
        self._worker.submit(Action.SET_SPEED, partial(self._session.pace.choose, int(percent)))

    def tow_broke(self) -> None:
        """Stop for a splice; also for a change of spool."""
        self._worker.submit(Action.TOW_BROKE, self._session.tow_broke)

    def recover(self, port: str | None = None) -> None:
        """After a fault, find out how the board stands, on another port if given. Nothing moves."""
        session = self._session
        if port and (port == SIM_PORT or session.journal.practice):
            raise InputError("a real rig and the virtual one cannot be swapped", "", key="port")

        def reconnect() -> None:
            if port and port != session.connection.name:
                session.connection.move_to(port)
            session.connect()

        self._worker.submit(Action.RECOVER, reconnect)

    def new_ports(self) -> list[str]:
        """The serial ports that have appeared since `connect`: the board may be back as one."""
        connection = self._worker.connection
        return connection.newcomers() if connection else []

    def abandon(self) -> None:
        """Give up the half-wound cage, with a record of what it lacks, and disconnect."""
        with self._worker.lock:
            self._worker.require(Action.ABANDON)
            if self._worker.connected:
                self._worker.submit(Action.ABANDON, self._abandon)
            else:
                abandon(self.folder)
                self._worker.publish()

    def next_cage(self) -> None:
        """Put the finished cage's record away, and set up for another."""
        self._worker.submit(Action.NEXT_CAGE, self._session.next_cage)

    def turn_to_gel(self, seconds: float | None = None) -> None:
        """Turn the finished cage slowly: until stopped, or for so long, or for `gel_left_s`."""
        if seconds is not None and not 0 < seconds <= MAX_GEL_S:
            remedy = f"Give over 0 and up to {MAX_GEL_S / 60:g} minutes."
            raise InputError(f"{seconds / 60:g} minutes of turning will not do", remedy)
        self._worker.submit(Action.TURN_TO_GEL, partial(self._session.turn_to_gel, seconds))

    @property
    def _session(self) -> Session:
        return self._worker.session

    def _check(self, axis: Axis, value: float, low: float, high: float) -> None:
        if axis is Axis.RADIAL and not self.course.rig.radial:
            raise InputError("this machine has no radial axis", "Set the eye by hand.")
        if not (math.isfinite(value) and low <= value <= high):
            raise InputError(
                f"{value:g} is out of range", f"Give from {low:g} to {high:g}.", key=axis
            )

    def _move(self, action: Action, motion: Callable[[Handling], object]) -> None:
        self._worker.submit(action, partial(self._session.move, motion))

    def _abandon(self) -> None:
        close_record(self._session.journal, self.course, Stage.ABANDONED)
        self._worker.disconnect()
