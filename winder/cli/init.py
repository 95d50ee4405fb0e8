"""`winder init`."""

import os
from pathlib import Path
from typing import Annotated

import typer

_DEFAULT_EXAMPLE = "tp2-1"


def command(
    example: Annotated[
        str,
        typer.Argument(
            help="floor-beam (with loads), tp2-1 (tapered), p2 (prismatic), t5 (T), triangle, "
            "anchored or t-beam-to-size; or a machine profile, such as grblhal."
        ),
    ] = _DEFAULT_EXAMPLE,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The file to write.", show_default="EXAMPLE.toml"),
    ] = None,
) -> None:
    """Write a commented design, or a machine profile, to start from."""
    from winder.design.shipped import shipped_files
    from winder.design.text import listing, shell_word, show
    from winder.design.toml_file import read_toml
    from winder.errors import InputError
    from winder.files import write_files

    examples, machines = shipped_files("designs"), shipped_files("machines")
    source = (machines | examples).get(example.lower().removesuffix(".toml"))
    if source is None:
        remedy = f"Use one of: {listing([*examples, *machines])}. To name the new file, use -o."
        raise InputError(f"there is no example {show(example)}", remedy)
    path = output or Path(source.name)
    if os.path.lexists(path):
        raise InputError("this exists already", "Choose another name with -o.", file=path)
    write_files({path: source.read_bytes()})
    if source.stem in machines:
        typer.echo(f"Wrote {path}. Put in your rig's figures, then:")
        typer.echo(f"  winder plan DESIGN --machine {shell_word(path)} -o FOLDER")
        return
    design, folder = shell_word(path), shell_word(Path("jobs", path.stem))
    typer.echo(f"Wrote {path}. Edit it to suit your beam, then:")
    if "links" not in read_toml(source):
        design = shell_word(path.with_stem(f"{path.stem}-sized"))
        typer.echo(f"  winder size {shell_word(path)} -o {design}")
    typer.echo(f"  winder plan {design} -o {folder}")
    typer.echo(f"  winder simulate {folder}")
    typer.echo(f"  winder run {folder} --port sim --yes")
    others = [name for name in examples if name != source.stem]
    typer.echo(f"Other examples: {listing(others)}.")
