"""`winder console`: the operator's web page."""

from pathlib import Path
from typing import Annotated

import typer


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
    from winder.cli.serving import serve
    from winder.views.console.desk import Desk
    from winder.views.console.jobs import JobsFolder

    desk = Desk(JobsFolder(folder), serial or ())
    if unpair:
        desk.memory.unpair()
    serve(desk, host, port, opens_browser=not no_open)
