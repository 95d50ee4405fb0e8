"""`winder size`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    design: Annotated[
        Path, typer.Argument(help="A design file with loads, and no beam.depth, bars or links.")
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The design file to write.")],
    machine: Annotated[
        str | None,
        typer.Option(
            help="The machine that is to wind it, a name or a profile file: the result must pass a "
            "dry run on it. If left out, you are told which rig it needs."
        ),
    ] = None,
) -> None:
    """Choose the least depth, the bars and the lightest links for a design's loads."""
    from winder.design.machine import load_machine
    from winder.design.text import shell_word
    from winder.errors import InputError
    from winder.files import write_files
    from winder.structure.sizing.document import completed_text, read_open_design
    from winder.structure.sizing.size import size_design
    from winder.structure.sizing.summary import summary

    source = read_open_design(design)
    if output.exists() and output.samefile(design):
        remedy = "Name another file, so that this one can be sized again."
        raise InputError("this is the design being sized", remedy, file=output, key="--output")
    try:
        sizing = size_design(
            source.design,
            None if machine is None else load_machine(machine),
            keep_depth=source.has_depth,
            open_bars=source.open_bars,
        )
    except InputError as error:
        raise error.in_file(design) from error
    write_files({output: completed_text(source, sizing.design, output).encode("utf-8")})
    typer.echo(summary(sizing))
    typer.echo(f"Wrote {shell_word(output)}.")
    rig = shell_word(machine or sizing.rig.shipped or "PROFILE")
    typer.echo(f"Next: winder plan {shell_word(output)} -o job --machine {rig}")
