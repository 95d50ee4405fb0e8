"""Running the console's server until the user ends it."""

import signal
import socket
import time

import typer

from winder.errors import WinderError
from winder.views.console.desk import Desk
from winder.views.console.server import ConsoleServer
from winder.views.viewer.browser import open_in_browser

_ENDING_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


def serve(
    desk: Desk, host: str, port: int | None, *, opens_browser: bool, path: str = "/", **query: str
) -> None:
    """The first line printed is the address of the page at `path`."""
    server = ConsoleServer(desk, host, port)
    if path == "/":
        desk.reopen()
    else:
        server.studio.warm_up()
    access = server.access
    address = access.url(None, path, **query)
    # A handler that only takes note means that a second Ctrl-C cannot cut the rig's stop short.
    received: list[int] = []
    for name in _ENDING_SIGNALS:
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda number, _: received.append(number))
    with server:
        typer.echo(address)
        if access.on_every_address:
            typer.echo(f"From a tablet: {access.url(socket.gethostname())} (or this computer's IP)")
        if access.on_network:
            typer.echo(
                "Anyone on this network who has that address, or overhears it, can move the rig."
            )
        typer.echo(f"Jobs folder: {desk.jobs.root}")
        typer.echo("Ctrl-C stops the rig and ends the console.")
        if opens_browser:
            open_in_browser(address)
        while server.serving and not received:
            time.sleep(0.02)
        job = desk.job
    if job and job.controller and job.controller.snapshot.half_wound:
        typer.echo(f"The cage in {job.name} is half wound. Leave the rig on, and connect again.")
    if not received:
        raise WinderError("the console's server has failed; the rig was told to stop")
