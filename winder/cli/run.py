"""winder run"""

from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(help="A job folder that `winder plan` wrote.")],
    port: Annotated[
        str | None, typer.Option(help="A serial port, socket://HOST:PORT, or `sim` to practise.")
    ] = None,
    yes: Annotated[
        bool, typer.Option("--yes", help="Answer the prompts, and use the board's work zero.")
    ] = False,
    resume: Annotated[bool, typer.Option("--resume", help="Go on with a half-wound cage.")] = False,
    abandon: Annotated[
        bool, typer.Option("--abandon", help="Give up a half-wound cage, and keep its record.")
    ] = False,
    gel: Annotated[
        float | None,
        typer.Option(
            metavar="MINUTES", help="Turn the finished cage this long, for its resin to gel."
        ),
    ] = None,
) -> None:
    """Wind a job on a rig."""
    from winder.errors import InputError

    if abandon:
        if resume or port is not None:
            raise InputError("this winds nothing", "Give it without a port.", key="--abandon")
        _abandon(folder, yes)
    elif not port:
        from firmware_protocol.serial_port import describe_ports

        remedy = f"{describe_ports()} `--port sim` is the virtual rig."
        raise InputError("no port was given", remedy, key="--port")
    else:
        from winder.cli.run_terminal import wind

        wind(folder, port, yes=yes, resume=resume, gel_minutes=gel)


def _abandon(folder: Path, yes: bool) -> None:
    from winder.control.as_built import abandon

    if not yes:
        typer.confirm("A cage that is given up cannot be resumed. Give it up?", abort=True)
    typer.echo(f"The cage is given up, and its record is in {abandon(folder)}.")
    typer.echo("Cut the tow before the rig moves again.")
