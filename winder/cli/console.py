"""`winder console`: the operator's web page."""

import signal
import socket
import time
from pathlib import Path
from typing import Annotated

import typer

_ENDING_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


def command(
    folder: Annotated[
        Path, typer.Argument(help="The jobs folder. Nothing outside it is read or written.")
    ] = Path(),
    host: Annotated[
        str,
        typer.Option(
            metavar="ADDRESS",
            help="To use a tablet: this computer's address on the workshop's network, or 0.0.0.0.",
        ),
    ] = "127.0.0.1",
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="The page's TCP port.", show_default="8642 if free"),
    ] = None,
    serial: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PORT",
            help="Add a port that is not found by itself, such as socket://HOST:PORT.",
        ),
    ] = None,
    no_open: Annotated[bool, typer.Option("--no-open", help="Do not open a browser.")] = False,
    unpair: Annotated[
        bool, typer.Option("--unpair", help="Shut out every tablet until it has the new address.")
    ] = False,
) -> None:
    """Serve the page from which an operator winds a whole cage."""
    from winder.errors import WinderError
    from winder.views.console.desk import Desk
    from winder.views.console.jobs import JobsFolder
    from winder.views.console.server import ConsoleServer
    from winder.views.viewer.browser import open_in_browser

    desk = Desk(JobsFolder(folder), serial or ())
    if unpair:
        desk.memory.unpair()
    server = ConsoleServer(desk, host, port)
    desk.reopen()
    access = server.access
    # A handler that only takes note means that a second Ctrl-C cannot cut the rig's stop short.
    received: list[int] = []
    for name in _ENDING_SIGNALS:
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda number, _: received.append(number))
    with server:
        typer.echo(access.url())
        if access.on_every_address:
            typer.echo(f"From a tablet: {access.url(socket.gethostname())} (or this computer's IP)")
        if access.on_network:
            typer.echo(
                "Anyone on this network who has that address, or overhears it, can move the rig."
            )
        typer.echo(f"Jobs folder: {server.desk.jobs.root}")
        typer.echo("Ctrl-C stops the rig and ends the console.")
        if not no_open:
            open_in_browser(access.url())
        while server.serving and not received:
            time.sleep(0.02)
        job = server.desk.job
    if job and job.controller and job.controller.snapshot.half_wound:
        typer.echo(f"The cage in {job.name} is half wound. Leave the rig on, and connect again.")
    if not received:
        raise WinderError("the console's server has failed; the rig was told to stop")
