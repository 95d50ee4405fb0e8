"""`winder doctor`: compare a board's settings with the machine profile."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from winder.errors import InputError, WinderError

if TYPE_CHECKING:
    from firmware_protocol.settings import BoardSettings
    from winder.design.machine import Machine


def command(
    port: Annotated[
        str | None,
        typer.Option(
            help="The board's serial port, socket://HOST:PORT, or sim for the virtual rig."
        ),
    ] = None,
    machine: Annotated[
        str | None, typer.Option(help="A shipped profile, or a file. Default: reference.")
    ] = None,
    job: Annotated[
        Path | None, typer.Option(help="A job folder: use its machine, and check its last angle.")
    ] = None,
) -> None:
    """Compare a board's settings with the machine profile. Nothing moves, and none is changed."""
    from firmware_protocol.registry import firmware_named
    from firmware_protocol.serial_port import describe_ports
    from winder.control.doctor import diagnose
    from winder.design.machine import DEFAULT_MACHINE, load_machine
    from winder.job.folder import load_job

    if port is None:
        remedy = f"{describe_ports()} Give one, or sim for the virtual rig."
        raise InputError("no port is given", remedy, key="--port")
    manifest = load_job(job).manifest if job else None
    profile = (
        manifest.machine if manifest and not machine else load_machine(machine or DEFAULT_MACHINE)
    )
    firmware = profile.firmware.traits
    if not firmware.has_serial:
        remedy = f"Compare its {firmware.settings_file} with the profile by eye."
        raise InputError(f"{firmware.title} has no serial protocol", remedy, key="--machine")
    last_angle = max((stop.angle for stop in manifest.route), default=0.0) if manifest else None

    board = _read_board(port, profile)
    findings = diagnose(board, profile, last_angle)
    if board.dialect:
        axes = f", axes {' '.join(board.axes)}" if board.axes else ""
        typer.echo(f"Board: {firmware_named(board.dialect).title} {board.version}".rstrip() + axes)
    for finding in findings:
        typer.echo(f"{finding.severity}: {finding}")
    if any(finding.severity == "error" for finding in findings):
        typer.echo("The board is not fit to wind with this profile. No setting was changed.")
        raise typer.Exit(1)
    typer.echo("The board can wind." if findings else "The board matches the profile.")


def _read_board(port: str, machine: "Machine") -> "BoardSettings":
    from firmware_protocol.connect import new_link, open_port, survey
    from firmware_protocol.link import BoardFault, Trouble
    from firmware_protocol.transport import Transport, TransportError
    from simulator.virtual_rig import VirtualRig

    rig = machine.rig
    try:
        transport: Transport = VirtualRig(rig) if port == "sim" else open_port(port, rig.baud)
        with closing(transport):
            return survey(new_link(transport, rig.dialect, rig.baud), rig.dialect, rig.letters)
    except BoardFault as fault:
        if fault.trouble is Trouble.INTERLOCK:
            raise WinderError(f"{fault}, and try again.") from fault
        remedy = (
            "Wait until it has finished, or carry on with `winder run --resume`."
            if fault.trouble is Trouble.BUSY
            else f"Check its power, and that it runs at {rig.baud} baud. If an alarm has locked "
            "it and no tow is attached, press its reset button."
        )
        raise WinderError(f"{fault}. {remedy}") from fault
    except TransportError as error:
        raise WinderError(str(error)) from error
