"""A workshop on the virtual clock: a rig, a controller that can be killed, and an operator.

The operator does as the prompts say and notes what they do to the tow, so that the cage can be
rebuilt from the rig's true motion, with no help from the controller's own account.
"""

import gc
import json
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from simulator.faults import FaultKind
from simulator.tow.path import Anchor, Cut, Event
from simulator.tow.results import Tally
from simulator.virtual_rig import VirtualRig
from winder.control.controller import Care, Controller, NotAllowed
from winder.control.course import Course
from winder.control.journal import AS_BUILT_NAMES, read_history
from winder.control.snapshot import Axis, Prompt, PromptKind, Snapshot
from winder.control.states import Action, State
from winder.files import write_files
from winder.job.folder import job_files
from winder.job.records import Job
from winder.proof.dry_run import judge_motion

EPOCH_S = 1.8e9
PATIENCE_S = 100.0  # with a pause that they did not ask for
LONG_STANDSTILL_S = 2.5  # only an operator's act may end one
_ACT_LASTS_S = 15.0
_UNHURRIED_READ_S = 0.1
_PATIENT_READ_S = 0.09
_MAX_STEPS = 400_000
_MAX_FAULTS = 30


class Killed(BaseException):
    """The sender's process ends, wherever it is."""


class Hang(Exception):
    """The cage is not finished in many times the time that it needs."""


class Cable:
    """The transport to the rig. It can kill the sender in a write, or put it to sleep."""

    def __init__(self, rig: VirtualRig) -> None:
        self.rig = rig
        self.kill_at_s = math.inf
        self.sleep_at_s = math.inf
        self.sleep_s = 30.0
        self.clock_sleeps = False  # the sender's monotonic clock does too, as on Linux
        self.least_read_s = 0.0  # a longer wait makes all but the stream cheaper to simulate
        self.patient = False  # likewise in the stream, for a read that follows an empty one
        self._missed_s = 0.0
        self._quiet = False
        self.written: list[tuple[float, bytes]] = []
        self.damage: Callable[[bytes], bytes] = lambda reply: reply

    def write(self, data: bytes) -> None:
        if self.rig.now_s() >= self.kill_at_s:
            self.kill_at_s = math.inf
            self.rig.write(data[: len(data) * 2 // 3])
            raise Killed
        self.written.append((self.rig.now_s(), data))
        self.rig.write(data)

    def read(self, timeout_s: float) -> bytes:
        if self.rig.now_s() >= self.sleep_at_s:
            self.sleep_at_s = math.inf
            self.rig.wait(self.sleep_s)
            self._missed_s += self.sleep_s * self.clock_sleeps
        least_s = max(self.least_read_s, _PATIENT_READ_S * (self.patient and self._quiet))
        reply = self.rig.read(max(timeout_s, least_s))
        self._quiet = not reply
        return self.damage(reply)

    def now_s(self) -> float:
        return self.rig.now_s() - self._missed_s

    def close(self) -> None:
        self.rig.close()


class Shop:
    def __init__(
        self,
        job: Job,
        folder: Path,
        course: Course | None = None,
        care: Care | None = None,
        **rig: Any,
    ) -> None:
        write_files({folder / name: data for name, data in job_files(job).items()})
        self.job = job
        self.folder = folder
        self.course = course or Course(job)
        self.rig = VirtualRig(self.course.rig, **rig)
        self.cable = Cable(self.rig)
        self.reset_on_open = False
        self.events: list[Event] = []
        self.faults: list[str] = []
        self.moved_with_tow_on = False  # other than by winding
        self.last_good_corner: int | None = None  # where the operator saw the tow break
        self.care = care or Care()
        self.acts_s: list[float] = []  # when the operator asked for motion
        self._paused_s: float | None = None
        self.controller = self._launch()

    @property
    def now(self) -> Snapshot:
        return self.controller.snapshot

    @property
    def tow_on(self) -> bool:
        return bool(self.events) and isinstance(self.events[-1], Anchor)

    def _launch(self) -> Controller:
        def open_port() -> Cable:
            self.rig.reconnect(reset=self.reset_on_open)
            return self.cable

        controller = Controller(self.folder, self.course, lambda: EPOCH_S + self.rig.now_s())
        resume = read_history(self.folder).standing.half_wound
        controller.connect("bench", resume=resume, opener=open_port, care=self.care)
        return controller

    def restart_sender(self, after_s: float = 20.0) -> None:
        """The process is gone, with no chance to stop the rig or write; another starts later."""
        self.rig.close()
        del self.controller
        gc.collect()  # the folder's lock goes with it, as it would with a process
        self.rig.wait(after_s)
        self.controller = self._launch()

    def run(self, until: Callable[[Snapshot], bool] = lambda now: False) -> Snapshot:
        """Work until the cage is finished, or `until`."""
        deadline_s = self.rig.now_s() + 20 * self.course.seconds(self.course.end) + 3000.0
        for _ in range(_MAX_STEPS + 50 * self.course.end):
            now = self.now
            if now.state is State.FINISHED or until(now):
                return now
            if self.rig.now_s() > deadline_s:
                break
            self.act(now)
            self.cable.least_read_s = 0.0 if now.state is State.WINDING else _UNHURRIED_READ_S
            self.step()
            self.cable.least_read_s = 0.0
        raise Hang(f"{self.now.state} after {self.faults[-3:]}")

    def step(self) -> None:
        try:
            self.controller.step()
        except Killed:
            pass
        else:
            return
        self.restart_sender()

    def press(self, command: Callable[[], None]) -> None:
        """Ask for motion. The operator tries even with the door open."""
        with suppress(NotAllowed):
            command()
            self.acts_s.append(self.rig.now_s())

    def act(self, now: Snapshot) -> None:
        controller = self.controller
        if now.busy or now.state is State.WINDING:
            self._paused_s = None
        elif now.fault:
            self.faults.append(now.fault.kind)
            if len(self.faults) > _MAX_FAULTS:
                raise Hang(str(now.fault))
            self.rig.wait(10.0)
            if now.fault.kind == "silent" and self.faults[-3:] == ["silent"] * 3:
                self.rig.reconnect(reset=True)  # the reset button
            controller.recover()
        elif now.prompt:
            self._answer(now.prompt)
        elif now.state in (State.SETUP, State.READY):
            self.moved_with_tow_on |= self.tow_on
            self._set_up(now)
        elif now.state is State.STOPPED:
            self.press(controller.resume)
        elif now.state is State.PAUSED:
            self._paused_s = self._paused_s or self.rig.now_s()
            if "door" in now.notice or self.rig.now_s() > self._paused_s + PATIENCE_S:
                self.press(controller.resume)

    def turn_unwatched(self, turns: int) -> None:
        """Send the bare mandrel far forward past the controller, which would poll all the way."""
        rig = self.course.rig
        units = 360.0 * turns * rig.axes.units_per_degree
        self.rig.wait(1.0)
        self.rig.write(
            f"G1 {rig.axes.mandrel}{units:.0f} F{60 * rig.mandrel.max_speed:.0f}\n".encode()
        )
        self.rig.wait(units / rig.mandrel.max_speed + 10.0)

    def notice_break(self) -> None:
        """Say that the tow broke, unless a fault has led to a splice already."""
        while self.last_good_corner is not None and self.now.state is not State.FINISHED:
            if Action.TOW_BROKE in self.now.actions:
                self.controller.tow_broke()
            else:
                self.act(self.now)
            self.step()

    def cut(self) -> None:
        if self.tow_on:
            self.events.append(Cut(self.rig.executed_rows - 1))

    def _answer(self, prompt: Prompt) -> None:
        corner = None
        if prompt.kind is PromptKind.ANCHOR and not self.tow_on:
            told = self.course.corner(self.now.corner)
            self.events.append(Anchor(self.rig.executed_rows - 1, told.bar, told.x))
        elif prompt.kind in (PromptKind.CUT, PromptKind.SPLICE):
            self.cut()
        if prompt.corners and self.last_good_corner is not None:
            corner = min(self.last_good_corner, prompt.corners[0].index)
            corner, self.last_good_corner = max(corner, prompt.corners[-1].index), None
        self.press(lambda: self.controller.confirm(prompt.id, corner))

    def _set_up(self, now: Snapshot) -> None:
        if now.state is State.READY:
            self.press(self.controller.start)
        elif Action.HOME in {*now.actions, *now.blocked} and not now.homed:
            self.press(self.controller.home)
        elif now.interlock:
            return
        elif now.needs_zero:
            axis, pose = now.needs_zero[0], list(self.rig.position())
            if axis is Axis.RADIAL:
                self.controller.set_zero(axis, pose[2])
                return
            index = tuple(Axis).index(axis)
            pose[index] = 360.0 * math.ceil(pose[1] / 360.0) if axis is Axis.MANDREL else 0.0
            self.rig.move_by_hand(*pose[:2])
            self.controller.set_zero(axis)
        else:
            self.controller.accept_zero()

    def cage(self) -> Tally:
        """What the rig's true motion has laid."""
        first = max(self.events[0].pose, 0) if self.events else 0
        events = [replace(event, pose=event.pose - first) for event in self.events]
        return judge_motion(self.job, [row[1:] for row in self.rig.executed(first)], events)

    def record(self) -> dict[str, Any]:
        return dict(json.loads((self.folder / AS_BUILT_NAMES[0]).read_bytes()))

    def unasked_starts_s(self) -> list[float]:
        """When the rig began to move after a standstill, though nobody had asked it to."""
        holds = (s + fault.seconds for s, fault in self.rig.fired if fault.kind is FaultKind.HOLD)
        acts_s = [*self.acts_s, *holds]  # a hold ends with the start button on the rig's panel
        return [
            start_s
            for rest_s, start_s in self.rig.standstills
            if start_s - rest_s >= LONG_STANDSTILL_S
            and not any(max(rest_s, start_s - _ACT_LASTS_S) <= s <= start_s for s in acts_s)
        ]

    def interlocked_starts_s(self) -> list[float]:
        """When it began to move with its door open or its emergency stop pressed."""
        kinds = (FaultKind.DOOR, FaultKind.EMERGENCY_STOP)
        spells = [(s, s + fault.seconds) for s, fault in self.rig.fired if fault.kind in kinds]
        if not self.course.firmware.reports_interlocks:
            return []
        return [s for _, s in self.rig.standstills if any(a < s < b for a, b in spells)]

    def unwound_deg(self) -> float:
        """The furthest that the mandrel went back while tow was attached."""
        rows, worst = self.rig.executed(), 0.0
        for anchor, cut in zip(self.events[::2], self.events[1::2], strict=False):
            furthest = -math.inf
            for row in rows[anchor.pose : cut.pose + 1]:
                furthest = max(furthest, row[2])
                worst = max(worst, furthest - row[2])
        return worst
