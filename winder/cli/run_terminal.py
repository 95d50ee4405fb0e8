"""The terminal's view of the controller."""

import json
import math
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

from firmware_protocol.link import Trouble
from winder.cli import run_commands
from winder.cli.run_keys import Presses, has_keyboard, single_keys
from winder.cli.run_questions import Questions
from winder.control import awake, guidance, unattended
from winder.control.as_built import printable, summary
from winder.control.controller import MAX_GEL_S, MIN_SPEED_PERCENT, Care, Controller, NotAllowed
from winder.control.snapshot import PromptKind, Snapshot
from winder.control.states import Action, State
from winder.errors import InputError, WinderError

PRACTICE_SPEED = 5.0  # slow enough to try the keys; with --yes it runs flat out
KEYS = "Space: pause or resume | + and -: speed | b: stop for tow or resin | q: stop and leave"
_KEY_POLL_S = 0.005
_LOGGED_STEPS = 10  # lines of progress where there is no terminal to draw a bar on
_IN_MOTION = (
    State.CONNECTING,
    State.HOMING,
    State.MOVING,
    State.WINDING,
    State.HOLDING,
    State.PAUSED,
    State.TURNING,
)


class _Leave(Exception):
    """The operator wants to stop here."""


def wind(
    folder: Path, port: str, *, yes: bool, resume: bool, gel_minutes: float | None = None
) -> None:
    if gel_minutes is not None and not 0 < gel_minutes <= MAX_GEL_S / 60:
        remedy = f"Give over 0 and up to {MAX_GEL_S / 60:g}."
        raise InputError(f"{gel_minutes:g} minutes will not do", remedy, key="--gel")
    care = Care(count_down=has_keyboard() or not yes, slow_start=has_keyboard() and not yes)
    with Controller(folder) as controller, _signals_stop_cleanly():
        terminal = _Terminal(controller, yes)
        try:
            speed = None if yes else PRACTICE_SPEED
            controller.connect(port, resume=resume, sim_speed=speed, care=care)
            terminal.run()
            terminal.offer_gel(gel_minutes)
            return
        except (KeyboardInterrupt, _Leave) as stop:
            reason = str(stop) or "stopped by the operator."
        except OSError as error:
            reason = f"the output cannot be written ({error.strerror})."
        finally:
            _ignore_signals()
            new_ports = controller.new_ports() if controller.snapshot.fault else []
            controller.close()
        last = controller.last_connected
        if last.state is not State.FINISHED:
            raise WinderError(
                f"{last.fault or reason} {_how_to_go_on(last, folder, new_ports)}".strip()
            )


def _how_to_go_on(last: Snapshot, folder: Path, new_ports: list[str]) -> str:
    moved = f"The board may be back as {' or '.join(new_ports)}. " if new_ports else ""
    if not last.half_wound:
        return moved
    keep = (
        "The rig is at rest: leave it switched on. " if last.tow_attached and not last.fault else ""
    )
    port = next(iter(new_ports), last.port)
    return f"{keep}{moved}Go on with `winder run {folder} --port {port} --resume`."


class _Terminal:
    def __init__(self, controller: Controller, yes: bool) -> None:
        self._controller = controller
        self._yes = yes
        self._console = Console(markup=False, highlight=False, emoji=False)
        self._said: set[str] = set()
        self._presses = Presses()
        self._questions = Questions(controller, self._say, self._answer if has_keyboard() else None)

    def run(self) -> None:
        cautions = self._controller.course.cautions
        for doubt in cautions.doubts:
            self._say(f"WARNING: {doubt}", "bold red")
        self._say(f"The dry run has passed{', but for that' if cautions.doubts else ''}.")
        for omission in cautions.omissions:
            self._say(f"  {omission}", "dim")
        while (now := self._controller.snapshot).state is not State.FINISHED or now.busy:
            self._tell_news(now)
            if now.busy or now.state in _IN_MOTION:
                self._watch()
            elif now.state is State.DISCONNECTED or (now.fault and not self._can_recover(now)):
                raise _Leave
            else:
                self._attend(now)
        record = Path(now.as_built)
        for line in summary(json.loads(record.read_bytes())):
            self._say(line)
        self._say(f"Finished. The as-built record is {record.with_suffix('.txt')}")

    def offer_gel(self, minutes: float | None) -> None:
        """The last step, which only the operator's word or `--gel` starts."""
        controller = self._controller
        if minutes and Action.TURN_TO_GEL in controller.snapshot.actions:
            controller.turn_to_gel(60 * minutes)
        while True:
            self._watch()
            now = controller.snapshot
            if now.fault or (now.standstill and not self._is_attended):
                raise WinderError(
                    f"the cage is wound, but is not turning. {now.fault or now.standstill}"
                )
            if not self._is_attended or Action.TURN_TO_GEL not in now.actions:
                return
            self._say(f"{now.standstill} {guidance.GEL}".strip())
            self._say(run_commands.menu(now)[0])
            if not (line := self._answer()):
                return
            self._obey(now, line)

    @property
    def _is_attended(self) -> bool:
        return has_keyboard() and not self._yes

    def _can_recover(self, now: Snapshot) -> bool:
        """A fault needs a person, and a board that has been reached."""
        at_door = now.fault is not None and now.fault.kind == Trouble.INTERLOCK
        return self._is_attended and (bool(now.firmware) or at_door)

    def _say(self, text: str, style: str | None = None) -> None:
        self._console.print(printable(text), style=style, soft_wrap=not self._console.is_terminal)

    def _tell_news(self, now: Snapshot) -> None:
        news = [f"warning: {found}" for found in now.findings if found.severity == "warning"]
        if now.firmware:
            rig = "the virtual rig, for practice" if now.practice else now.port
            news.insert(0, f"Connected to {now.firmware} on {rig}.")
        news += [*now.warnings, *[awake.CANNOT] * now.may_sleep]
        news += [now.interlock] if now.interlock else []
        for text in news:
            if text not in self._said:
                self._say(text, None if text.startswith("Connected") else "yellow")
        self._said = set(news)

    def _attend(self, now: Snapshot) -> None:
        text = now.prompt.text if now.prompt else str(now.fault or now.notice)
        if now.standstill or (self._yes and now.interlock):
            # Neither `--yes` nor a line that was piped in beforehand is an operator's act.
            if not has_keyboard():
                raise _Leave(f"{now.standstill} {now.interlock}".strip())
            self._yes, text = False, f"{now.standstill} {text}".strip()
        if self._yes:
            if now.state is State.STOPPED or (now.prompt and not now.prompt.needs_person):
                self._say(f"{text} [yes]")
            with suppress(NotAllowed):  # a fault has come between
                if now.state is State.STOPPED:
                    self._controller.resume()
                else:
                    unattended.answer(self._controller, now)
            return
        if now.prompt or now.fault or now.standstill:
            self._console.bell()
        if text:
            self._say(text, "bold red" if now.fault or now.standstill else "bold")
        for line in [*_facts(now), *self._new_ports(now), *run_commands.menu(now)]:
            self._say(line)
        self._obey(now, self._answer(lower=False, may_leave=run_commands.LEAVE))

    def _new_ports(self, now: Snapshot) -> list[str]:
        names = self._controller.new_ports() if now.fault else []
        return [f"The board may be back as {name}. If so, type `port {name}`." for name in names]

    def _obey(self, now: Snapshot, line: str) -> None:
        try:
            order = run_commands.understand(self._controller, now, line)
            offered = order.action in {*now.actions, *now.blocked}
            if not offered or self._questions.allow(order.action, now):
                order.give()
        except WinderError as error:
            if not has_keyboard():  # the answers that follow were meant for other questions
                raise _Leave(str(error)) from error
            self._say(str(error), "yellow")

    def _answer(self, lower: bool = True, may_leave: tuple[str, ...] = ("q", "quit")) -> str:
        while True:
            line = self._read_line()
            if line.lower() in may_leave:
                raise _Leave
            if not has_keyboard() or self._presses.is_fresh() or line:
                return line.lower() if lower else line
            self._say("That Enter came too soon after the last key, and is ignored.", "yellow")

    def _read_line(self) -> str:
        self._console.print("> ", end="")
        try:
            line = sys.stdin.readline() if sys.stdin else ""
        except (OSError, ValueError):
            line = ""
        if not line:
            self._say("")
            raise _Leave("there is nobody to answer. Run it in a terminal, or give `--yes`.")
        return line.strip()

    def _watch(self) -> None:
        """Show the motion and take keys, until the operator is needed."""
        controller, shown = self._controller, None
        bar = Progress(
            BarColumn(bar_width=None),
            TaskProgressColumn(),
            TextColumn("{task.description}", markup=False),
            console=self._console,
            transient=True,
            disable=not self._console.is_terminal,
        )
        task = bar.add_task("", total=1.0)
        with single_keys() as pressed, bar:
            while (now := controller.snapshot).busy or now.state in _IN_MOTION:
                if key := pressed():
                    self._press(key.lower(), now)
                if now is not shown:
                    bar.update(task, completed=now.progress, description=_status(now))
                    self._narrate(now, shown)
                    shown = now
                controller.wait_for(
                    lambda new: not new.busy and new.state not in _IN_MOTION, _KEY_POLL_S
                )

    def _narrate(self, now: Snapshot, before: Snapshot | None) -> None:
        self._tell_news(now)
        changed = before is None or now.state is not before.state
        if now.countdown_s is not None:
            count = math.ceil(now.countdown_s)
            if count and (before is None or math.ceil(before.countdown_s or 0) != count):
                self._console.bell()
                self._say(
                    f"Stand clear: the rig moves in {count}. Space calls it off.", "bold yellow"
                )
        elif now.state is State.TURNING and changed:
            self._say(f"{now.notice} Space or q stops it.", "bold")
        elif now.state is State.PAUSED:
            if changed:
                self._console.bell()
                self._say(now.notice or "Paused.", "bold")
            # With no keyboard only the rig's own button ends a pause, and nobody may be there.
            if not has_keyboard() and (now.pot_life_left_s or 1) < 0:
                raise _Leave("the rig stayed paused until the resin's pot life was over.")
        elif now.state is State.WINDING:
            if changed and has_keyboard():
                self._say(KEYS)
            if (
                before
                and now.speed_percent != before.speed_percent
                and not self._console.is_terminal
            ):
                self._say(f"The board's speed is {now.speed_percent}%.")
            steps = [int(snapshot.progress * _LOGGED_STEPS) for snapshot in (before or now, now)]
            if not self._console.is_terminal and (changed or steps[0] != steps[1]):
                self._say(f"{now.progress:4.0%} {_status(now)}")

    def _press(self, key: str, now: Snapshot) -> None:
        """One stray key may stop the rig, but must neither restart it nor cost a splice."""
        controller, fresh = self._controller, self._presses.is_fresh()
        with suppress(NotAllowed):
            if key == " " and Action.PAUSE in now.actions:
                self._yes = self._yes and now.state is State.WINDING  # or it would start again
                controller.pause()
            elif key == " " and fresh and now.state is State.PAUSED:
                controller.resume()
            elif key in ("+", "=", "-"):
                percent = now.asked_percent + (-10 if key == "-" else 10)
                controller.set_speed(min(max(percent, MIN_SPEED_PERCENT), 100))
            elif key == "b":
                controller.stop()
                self._yes = False
            elif key == "q":
                raise _Leave


def _facts(now: Snapshot) -> list[str]:
    """What the operator needs to know at a prompt."""
    facts = []
    if now.pot_life_left_s is not None and now.pot_life_left_s > 0:
        facts.append(f"The resin has {now.pot_life_left_s / 60:.0f} min left.")
    if now.earlier_resin_left_s and Action.SAME_RESIN in now.actions:
        facts.append(f"The last cage's resin has {now.earlier_resin_left_s / 60:.0f} min left.")
    if now.slow_start and now.prompt and now.prompt.kind is PromptKind.ANCHOR:
        facts.append(guidance.SLOW_START)
    elif now.speed_percent != 100:
        facts.append(f"The speed is {now.speed_percent}%.")
    return [*facts, _position(now)] if Action.JOG in now.actions else facts


def _status(now: Snapshot) -> str:
    parts = ["air run" if now.air_run and now.state is State.WINDING else now.state.value]
    if now.state in (State.WINDING, State.HOLDING, State.PAUSED):
        if now.layer:
            parts.append(f"link {now.link} layer {now.layer}/{now.layers}")
        parts.append(f"{_clock(now.time_left_s)} left")
        if now.speed_percent != 100:
            parts.append(f"speed {now.speed_percent}%")
    if now.state is State.TURNING:
        parts.append(f"{_clock(now.gel_left_s or 0)} left")
    if now.pot_life_left_s is not None:
        parts.append(f"resin {max(now.pot_life_left_s, 0) / 60:.0f} min")
    return " | ".join(parts)


def _position(now: Snapshot) -> str:
    axes = (("Carriage", now.carriage_mm), ("mandrel", now.angle_deg), ("eye", now.eye_radius_mm))
    return ", ".join(f"{name} {value:.2f}" for name, value in axes if value is not None)


def _clock(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(round(seconds), 60))


def _stop_signals() -> list[signal.Signals]:
    if threading.current_thread() is not threading.main_thread():
        return []
    names = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGTSTP", "SIGBREAK")
    return [getattr(signal, name) for name in names if hasattr(signal, name)]


@contextmanager
def _signals_stop_cleanly() -> Iterator[None]:
    """Closing the terminal, a polite kill and Ctrl-Z are all taken for Ctrl-C."""
    before = {number: signal.getsignal(number) for number in _stop_signals()}
    for number, handler in before.items():
        if number is signal.SIGINT or handler is not signal.SIG_IGN:  # as under nohup
            signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _ignore_signals() -> None:
    """A second Ctrl-C must not cut the stop short."""
    for number in _stop_signals():
        signal.signal(number, signal.SIG_IGN)
