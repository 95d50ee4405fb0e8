"""`winder calibrate`: from a wound test piece and a tape to a measured machine profile."""

from pathlib import Path
from typing import Annotated

import typer

_HIDDEN_HELP = (
    "With `--port sim`: an error of the virtual rig, as NAME=NUMBER, or `random`. Names: "
    "mandrel_zero, carriage_zero, eye_radius, play, backlash, friction, width, tension, "
    "carriage_loss, mandrel_loss."
)


def command(
    folder: Annotated[Path, typer.Argument(help="Holds the test piece and the readings.")] = Path(
        "calibration"
    ),
    machine: Annotated[
        str | None,
        typer.Option(
            help="The profile to start from: a shipped name, or a file.",
            show_default="the folder's, or reference",
        ),
    ] = None,
    port: Annotated[
        str | None, typer.Option(help="Wind on this serial port, or on `sim` to practise.")
    ] = None,
    wound: Annotated[
        bool, typer.Option("--wound", help="Wind nothing, and only ask for the readings.")
    ] = False,
    readings: Annotated[
        Path | None, typer.Option(help="Take the readings from this file.", readable=False)
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            help="The new profile.",
            show_default="FOLDER/calibrated.toml",
            readable=False,
        ),
    ] = None,
    yes: Annotated[
        bool,
        typer.Option("--yes", help="With `--port sim`: answer everything, from the virtual tape."),
    ] = False,
    hidden: Annotated[list[str] | None, typer.Option(help=_HIDDEN_HELP)] = None,
    seed: Annotated[int, typer.Option(min=0, help="Of the virtual rig's errors and tape.")] = 0,
) -> None:
    """Wind a dry test piece, take the tape's readings, and write a measured machine profile."""
    from winder.calibration.folder import require_new
    from winder.calibration.practice import hidden_errors
    from winder.cli import calibrate_terminal as terminal
    from winder.control.connection import SIM_PORT
    from winder.errors import InputError

    practice = port == SIM_PORT
    if (hidden or yes) and not practice:
        problem = "only the virtual rig gives its own readings"
        raise InputError(problem, "Add `--port sim`.", key="--hidden" if hidden else "--yes")
    if port is not None and (wound or readings):
        problem = "this is for a piece that is wound already"
        raise InputError(
            problem, "Give it without a port.", key="--readings" if readings else "--wound"
        )
    errors = hidden_errors(hidden or (), seed) if practice else None
    if output:
        require_new(output)

    place = terminal.ready_folder(folder, machine, must_exist=wound or readings is not None)
    if readings:
        terminal.conclude_from_file(place, readings, output)
    elif port or wound:
        terminal.Interview(place, port, yes, errors, seed).run(output)
    else:
        terminal.say_how_to_go_on(place)
