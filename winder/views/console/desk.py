"""The console's one open job and its controller, which outlive every page."""

import json
import math
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from firmware_protocol.serial_port import Port, list_ports
from simulator.faults import Fault, FaultKind
from simulator.virtual_rig import VirtualRig
from winder import limits
from winder.control.as_built import summary
from winder.control.awake import CANNOT
from winder.control.cautions import cautions
from winder.control.checklist import checklist
from winder.control.connection import SIM_PORT
from winder.control.controller import Care, Controller, NotAllowed
from winder.control.course import proved_course
from winder.control.guidance import GEL, SLOW_START
from winder.control.journal import read_history
from winder.control.states import Action
from winder.errors import InputError, WinderError
from winder.files import read_bytes
from winder.job.folder import load_job
from winder.job.records import Job, Manifest
from winder.mandrel.paths import bar_lines
from winder.proof.dry_run import dry_run
from winder.views.console.jobs import JobsFolder
from winder.views.console.memory import Memory
from winder.views.console.requests import Command, Step
from winder.views.viewer.scene import build_scene
from winder.views.viewer.solids import on_bar

LATEST_COMMAND_S = 5.0
_HALTS = (Action.PAUSE, Action.STOP, Action.TOW_BROKE)
_ZEROING = (Action.HOME, Action.JOG, Action.HOLD_JOG, Action.SET_ZERO, Action.BACK_TO_ZERO)
_TO_THE_ANCHOR = (Action.CONNECT, Action.START, Action.CONFIRM, Action.RECOVER, Action.SAME_RESIN)
_CARE = Care(count_down=True, slow_start=True)
_HALT_WAIT_S = 2.0
_PRACTICE_OUTAGE_S = 20.0
_PLANNED_AGAIN = "This job was planned again while it was open. Check the new plan, then connect."

Value = TypeVar("Value")


@dataclass
class OpenJob:
    name: str
    plan: Job
    description: bytes  # JSON, made once: a reload in mid-wind must cost the stream nothing
    check_count: int
    controller: Controller | None  # None for a job that may be seen but not wound
    opened: float = field(default_factory=time.monotonic)
    step: Step = "zero"  # which of the steps with a ready rig the operator is at
    ticked: frozenset[int] = frozenset()
    virtual_rig: VirtualRig | None = None


class Desk:
    def __init__(self, jobs: JobsFolder, extra_ports: Sequence[str] = ()) -> None:
        self.jobs = jobs
        self.job: OpenJob | None = None
        self.memory = Memory(jobs)
        self._extra_ports = extra_ports
        self._resin_time = 0.0  # of the batch that an earlier job has left in the bath
        self._began = time.time()  # tells this console from an earlier one
        self._changing = threading.RLock()  # held to change the job or to connect, never to halt

    def state(self) -> dict[str, Any]:
        """All that changes on the page. It takes no lock, so a page cannot hold up the rig."""
        job = self.job
        state: dict[str, Any] = {"clock": time.monotonic(), "job": None, "rig": None}
        state["console"] = self._began
        if job:
            state["job"] = {"opened": job.opened, "step": job.step, "ticked": sorted(job.ticked)}
        if job and job.controller:
            snapshot = job.controller.snapshot
            state["rig"] = asdict(snapshot) | {"actions": sorted(snapshot.actions)}
            if job.virtual_rig and snapshot.practice:
                state["true_pose"] = job.virtual_rig.position()[:2]
        return state

    def listing(self) -> dict[str, Any]:
        self._require_no_rig()
        return self.jobs.listing()

    def ports(self) -> list[Port]:
        given = [Port(name, "Named on the command line") for name in self._extra_ports]
        found = [port for port in list_ports() if port.name not in self._extra_ports]
        if self.job and self.job.controller and self.job.controller.snapshot.fault:
            new = self.job.controller.new_ports()
            returned = [Port(name, "New since you connected: it may be the rig") for name in new]
            given, found = [*returned, *given], [port for port in found if port.name not in new]
        return [*given, *found, Port(SIM_PORT, "For practice: no real rig moves")]

    def plan(self, design: str, machine: str) -> None:
        with self._changing:
            self._require_no_rig()
            saved = self.jobs.plan(design, machine)
            self.open(self.jobs.name(next(iter(saved.jobs))), self.jobs.outdated_warnings(saved))

    def open(self, name: str, warnings: Sequence[str] = ()) -> None:
        with self._changing:
            self._require_no_rig()
            folder = self.jobs.job_folder(name)
            job = load_job(folder)
            manifest, checks = job.manifest, checklist(job.manifest)
            result = dry_run(job)
            scene = build_scene(job, result)
            scene["warnings"] = [*warnings, *scene["warnings"]]
            try:
                controller, refusal = Controller(folder, proved_course(job, folder, result)), ""
            except WinderError as error:
                controller, refusal = None, str(error)
            told = controller.course.cautions if controller else cautions(manifest, result, folder)
            description = {
                "folder": self.jobs.name(folder),
                "refusal": refusal,
                "scene": scene,
                **asdict(told),
                "wording": {"slow_start": SLOW_START, "gel": GEL, "may_sleep": CANNOT},
                "checklist": [asdict(check) for check in checks],
                "corner_lines": [corner.line for corner in manifest.route],
                "corner_points": _corner_points(manifest),
                "quantities": manifest.quantities.model_dump(),
                "helix": manifest.helix is not None,
                "homing": manifest.machine.firmware.homing,
                "radial": manifest.machine.radial is not None,
                "eye_radius_mm": manifest.eye.radius,
            }
            self.close_job()
            running = controller.__enter__() if controller else None
            self.job = OpenJob(name, job, json.dumps(description).encode(), len(checks), running)
            self.memory.keep_job(self.jobs.name(folder))

    def reopen(self) -> None:
        """Open the job that the last console had open, if it still can be. Nothing is connected."""
        if self.memory.job:
            with suppress(WinderError, OSError):
                self.open(self.memory.job)

    def close_job(self) -> None:
        with self._changing:
            self._require_no_rig()
            self.shut_down()
            self.memory.keep_job("")

    def shut_down(self) -> None:
        """Bring the rig to a clean stop, if it is moving, and let go of it."""
        if self.job and self.job.controller:
            self.job.controller.close()
            self._resin_time = self.job.controller.last_resin_time or self._resin_time
        self.job = None

    def opened(self) -> OpenJob:
        if job := self.job:
            return job
        raise NotAllowed("no job is open")

    def controller(self) -> Controller:
        if controller := self.opened().controller:
            return controller
        raise NotAllowed("this job may not be wound")

    def tick(self, item: int, done: bool) -> None:
        job = self.opened()
        if item >= job.check_count:
            raise InputError("the checklist has no such item", "Reload the page.", key="item")
        job.ticked = job.ticked | {item} if done else job.ticked - {item}
        if job.controller:
            job.controller.note_checklist(job.ticked)

    def act(self, action: Action, command: Command) -> None:
        """Pass an action to the controller, which refuses what its state does not allow."""
        job, controller = self.opened(), self.controller()
        if action in _HALTS:
            # A halt pressed on the heels of a start is meant for the motion that is about to begin.
            controller.wait_for(lambda now: action in now.actions or not now.busy, _HALT_WAIT_S)
        elif (
            command.seen is not None and not 0 <= time.monotonic() - command.seen < LATEST_COMMAND_S
        ):
            raise NotAllowed("that press arrived too late to be safe, so nothing was done")
        match action:
            case Action.CONNECT:
                self._connect(_given(command.port, "port"), command.practice_speed)
            case Action.JOG | Action.HOLD_JOG:
                move = controller.jog if action is Action.JOG else controller.hold_jog
                move(_given(command.axis, "axis"), _given(command.value, "value"))
            case Action.SET_ZERO:
                controller.set_zero(command.axis, command.value or 0.0)
            case Action.POINT_AT:
                controller.point_at(_given(command.value, "value"))
            case Action.SET_SPEED:
                controller.set_speed(round(_given(command.value, "value")))
            case Action.CONFIRM:
                controller.confirm(_given(command.prompt, "prompt"), command.corner)
            case Action.RECOVER:
                is_due = command.port and action in controller.snapshot.actions
                controller.recover(self._listed(_given(command.port, "port")) if is_due else None)
            case Action.ABANDON | Action.NEXT_CAGE:
                self.jobs.job_folder(job.name)
                getattr(controller, action)()
                job.ticked = frozenset()
            case _:
                getattr(controller, action)()
        now = controller.snapshot
        job.step = _step_after(action, job.step, now.half_wound or now.pot_life_left_s is not None)

    def cause_fault(self, kind: FaultKind) -> None:
        self._practice_rig().inject(Fault(kind, seconds=_PRACTICE_OUTAGE_S))

    def push_to_zero(self) -> None:
        """Stand in for the operator's hands, which a virtual rig lacks."""
        rig = self._practice_rig()
        if Action.SET_ZERO not in self.controller().snapshot.actions:
            raise NotAllowed("the rig may be moved by hand only while its zero is being set")
        rig.move_by_hand(0.0, 360.0 * math.ceil(rig.position()[1] / 360.0))

    def record(self) -> dict[str, Any]:
        """The finished cage's as-built record, with its verdict and its file's name."""
        written = self.controller().snapshot.as_built
        if not written:
            raise NotAllowed("the cage is not finished")
        name = self.jobs.name(Path(written))
        record = json.loads(read_bytes(self.jobs.path(name), limits.MAX_JOB_FILE_BYTES))
        return {"file": name, "summary": summary(record), "record": record}

    def _listed(self, port: str) -> str:
        """Any other name could make the console open a file, or call a computer, that is no rig."""
        if port not in (known.name for known in self.ports()):
            remedy = "Check the cable, or name it with `winder console --serial PORT`."
            raise InputError("this is not in the list of ports", remedy, file=port)
        return port

    def _connect(self, port: str, practice_speed: float) -> None:
        self._listed(port)
        with self._changing:
            job, controller = self.opened(), self.controller()
            self._require_no_rig()
            # The folder is locked only while connected, so others may have used it meanwhile.
            folder = self.jobs.job_folder(job.name)
            if load_job(folder) != job.plan:
                self.open(job.name, [_PLANNED_AGAIN])
                raise NotAllowed(_PLANNED_AGAIN)
            if port == SIM_PORT:
                rig = VirtualRig(controller.course.rig, speed=practice_speed)
                controller.connect(port, opener=rig.reconnect, care=_CARE)
                job.virtual_rig = rig
            else:
                resume = read_history(folder).standing.half_wound
                controller.connect(port, resume=resume, care=_CARE, resin_time=self._resin_time)
            job.ticked = frozenset()  # what was ticked in practice says nothing of a real rig

    def _practice_rig(self) -> VirtualRig:
        rig = self.opened().virtual_rig
        if rig is None or not self.controller().snapshot.practice:
            raise NotAllowed("this is only for the virtual rig")
        return rig

    def _require_no_rig(self) -> None:
        """Planning and dry runs would take the processor from the stream."""
        controller = self.job.controller if self.job else None
        if controller and Action.CONNECT not in controller.snapshot.actions:
            raise NotAllowed("disconnect from the rig first")


def _given(value: Value | None, key: str) -> Value:
    if value is None:
        raise InputError("this is missing", "Add it to the request.", key=key)
    return value


def _corner_points(manifest: Manifest) -> list[list[float]]:
    lines, places = bar_lines(manifest.bars), [(corner.bar, corner.x) for corner in manifest.route]
    points = {(bar, x): on_bar(lines[bar], x) for bar, x in set(places)}
    return [points[place] for place in places]


def _step_after(action: Action, step: Step, is_wet: bool) -> Step:
    if action is Action.ACCEPT_ZERO:
        return "anchor" if is_wet else "checklist"
    if action in _TO_THE_ANCHOR or (action is Action.RESIN_MIXED and step == "resin"):
        return "anchor"
    return "zero" if action in _ZEROING else step
