"""`winder rig`: the virtual rig on a pseudo-terminal or a TCP port."""

import math
import re
import signal
import sys
import tempfile
import threading
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from winder.errors import InputError, WinderError

if TYPE_CHECKING:
    from simulator.faults import Fault
    from simulator.server import RigServer
    from simulator.virtual_rig import VirtualRig

_ENDING_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP")
_FASTEST = 10_000.0
_FAULT = re.compile(r"([a-z-]+)@(\d{1,9})(?::(\d{1,9}(?:\.\d+)?|inf))?", re.ASCII)
_FAULT_HELP = (
    "KIND@MOVE or KIND@MOVE:SECONDS, such as cable@500:10. Kinds: error, drop-byte, corrupt-byte, "
    "lost-ok, reset, power-cut, limit, mute, hold, early-resume, cable, socket, door, e-stop, "
    "and override@MOVE:PERCENT."
)


def command(
    machine: Annotated[str, typer.Option(help="A shipped profile, or a file.")] = "reference",
    speed: Annotated[float, typer.Option(help="How many times faster than real time.")] = 1.0,
    fault: Annotated[list[str] | None, typer.Option(help=_FAULT_HELP)] = None,
    seed: Annotated[int, typer.Option(help="Picks the byte or instant that a fault hits.")] = 0,
    setting: Annotated[
        list[str] | None,
        typer.Option(help="A board setting that differs from the profile, such as '$1=25'."),
    ] = None,
    reset_on_open: Annotated[
        bool, typer.Option("--reset-on-open", help="Restart the board whenever a sender connects.")
    ] = False,
    trace: Annotated[
        Path | None, typer.Option(help="Write the motion really made to this new CSV file.")
    ] = None,
    feature: Annotated[
        list[str] | None, typer.Option(help="How the board is built, such as NO_STORED_ZERO.")
    ] = None,
    startup: Annotated[str, typer.Option(help="A line that it runs after every reset.")] = "",
    listen: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="Serve on this TCP port of 127.0.0.1; 0 for any."),
    ] = None,
) -> None:
    """Serve a virtual rig on a port, whose name is printed first. Ctrl-C ends it."""
    if sys.platform == "win32" and listen is None:
        remedy = "Give `--listen 0`, or use `winder run --port sim`."
        raise InputError("Windows has no pseudo-terminals", remedy)
    if not 0.01 <= speed <= _FASTEST:
        remedy = f"Give a factor from 0.01 to {_FASTEST:g}."
        raise InputError(f"{speed:g} will not do", remedy, key="--speed")
    from simulator.faults import PORT_FAULTS
    from simulator.trace import TraceWriter

    faults = [_parse_fault(text, seed) for text in fault or ()]
    rig = _build_rig(machine, faults, setting or [], feature or [], startup)
    stop = threading.Event()
    with ExitStack() as stack:
        writer = link = None
        if trace:
            try:
                writer = TraceWriter(rig, stack.enter_context(trace.open("x", encoding="ascii")))
            except OSError as error:
                problem = f"cannot write the trace ({error.strerror})"
                raise InputError(problem, "Choose another path.", file=trace) from error
        if any(fault.kind in PORT_FAULTS for fault in faults):
            link = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="winder-"))) / "rig"
        for number in (getattr(signal, name) for name in _ENDING_SIGNALS if hasattr(signal, name)):
            stack.callback(signal.signal, number, signal.signal(number, lambda *_: stop.set()))
        server = stack.enter_context(_server(rig, speed, link, listen, reset_on_open))
        typer.echo(server.path)
        typer.echo(f"A virtual {rig.rig.dialect} board at {speed:g}x. Ctrl-C ends it.", err=True)
        announced = 0

        def keep_going() -> bool:
            nonlocal announced
            if writer:
                writer.catch_up()
            for seconds, struck in rig.fired[announced:]:
                typer.echo(f"{seconds:.1f} s: {struck.kind} at move {struck.move}", err=True)
                announced += 1
            return not stop.is_set()

        try:
            server.serve(keep_going)
        except OSError as error:
            raise WinderError(f"the virtual rig has stopped: {error}") from error


def _server(
    rig: "VirtualRig", speed: float, link: Path | None, listen: int | None, reset_on_open: bool
) -> "RigServer":
    if listen is None:
        from simulator.pty_server import PtyServer

        return PtyServer(rig, speed, link, reset_on_open)
    from simulator.socket_server import SocketServer

    try:
        return SocketServer(rig, speed, listen, reset_on_open)
    except OSError as error:
        problem = f"port {listen} is in use or not allowed"
        raise InputError(problem, "Choose another, or 0 for any.", key="--listen") from error


def _parse_fault(text: str, seed: int) -> "Fault":
    from simulator.faults import Fault, FaultKind
    from winder.design.text import nearest_hint

    found = _FAULT.fullmatch(text)
    if not found:
        raise InputError(f"{text!r} is not a fault", f"Write {_FAULT_HELP}", key="--fault")
    kinds = [kind.value for kind in FaultKind]
    if found[1] not in kinds:
        raise InputError(f"{found[1]} is no fault", nearest_hint(found[1], kinds), key="--fault")
    if found[1] == FaultKind.OVERRIDE:
        percent = float(found[3] or Fault.percent)
        if not 10 <= percent <= 200:
            raise InputError(f"{text!r} is out of range", "Give 10 to 200%.", key="--fault")
        return Fault(FaultKind.OVERRIDE, int(found[2]), seed=seed, percent=round(percent))
    seconds = float(found[3]) if found[3] else Fault.seconds
    return Fault(FaultKind(found[1]), int(found[2]), seconds, seed=seed)


def _build_rig(
    machine: str, faults: "list[Fault]", changes: list[str], features: list[str], startup: str
) -> "VirtualRig":
    from simulator.firmwares.registry import board_of
    from simulator.virtual_rig import VirtualRig
    from winder.design.machine import load_machine

    profile = load_machine(machine)
    rig, firmware = profile.rig, profile.firmware.traits
    if not firmware.has_serial:
        remedy = f"Load program.nc in {firmware.title}'s own simulator, or choose another machine."
        raise InputError(f"{firmware.title} has no serial protocol", remedy, key="--machine")
    if unknown := set(features) - (known := board_of(rig.dialect).features):
        remedy = f"Choose from {', '.join(sorted(known))}."
        raise InputError(f"{min(unknown)!r} is no feature", remedy, key="--feature")
    if startup and not (firmware.has_startup_lines and startup.isascii() and startup.isprintable()):
        remedy = "Give a line of G-code, to a board of the GRBL family."
        raise InputError("this board cannot run that at startup", remedy, key="--startup")
    try:
        settings = {name: float(value) for name, _, value in (c.partition("=") for c in changes)}
        if not all(math.isfinite(value) and 0 <= value <= 1e9 for value in settings.values()):
            raise ValueError("a value is out of range")
        return VirtualRig(
            rig, faults=faults, settings=settings, features=features, startup_line=startup
        )
    except ValueError as error:
        remedy = "Write NAME=NUMBER, as in '$110=600' or 'M203 X=10'."
        raise InputError(str(error), remedy, key="--setting") from error
