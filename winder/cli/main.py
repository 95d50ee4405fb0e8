"""The `winder` command. Each module of this package named in COMMANDS has a `command`."""

import atexit
import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from winder.errors import InputError, WinderError
from winder.version import __version__

COMMANDS = {
    "edit": "edit",
    "init": "init",
    "import": "import_cad",
    "check": "check",
    "size": "size",
    "plan": "plan",
    "simulate": "simulate",
    "preview": "preview",
    "export": "export",
    "doctor": "doctor",
    "calibrate": "calibrate",
    "run": "run",
    "console": "console",
    "rig": "rig",
    "schema": "schema",
}


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"winder {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Plan, prove and wind FRP shear cages for concrete beams."""


def _build_app(names: Sequence[str]) -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_options)
    for name in names:
        app.command(name)(importlib.import_module(f"winder.cli.{COMMANDS[name]}").command)
    return app


def _skip_needless_work() -> None:
    gc.set_threshold(100_000)  # commands make many small objects and few cycles
    atexit.register(gc.freeze)  # the sweep at exit would take an eighth of a plan's time
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our arrays are too small to share out
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # the search reads every package


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command and exit: 0 done, 1 a check or the machine failed, 2 bad input."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks many characters
    _skip_needless_work()
    # Loading only the command asked for keeps start-up short.
    names = [name for name in arguments[:1] if name in COMMANDS] or list(COMMANDS)
    try:
        _build_app(names)(args=arguments, prog_name="winder")
    except WinderError as error:
        typer.echo(f"error: {error}", err=True)
        sys.exit(2 if isinstance(error, InputError) else 1)
