"""`winder import`."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from winder import limits


def _choice(flag: str, text: str, *choices: str) -> Any:
    def check(value: str | None) -> str | None:
        if value is not None and value.lower().lstrip("+") not in choices:
            raise typer.BadParameter(f"use one of {', '.join(choices)}")
        return value and value.lower().lstrip("+")

    return typer.Option(flag, help=text, callback=check, metavar="|".join(choices))


def _between(least: float, most: float) -> Callable[[float | None], float | None]:
    def check(value: float | None) -> float | None:
        if value is not None and not least <= value <= most:  # true of NaN too
            raise typer.BadParameter(f"give a size from {least:g} to {most:g} mm")
        return value

    return check


def _size(text: str) -> Any:
    return typer.Option(help=f"{text}, in mm.", callback=_between(1, 10_000))


_AXES = ("x", "y", "z", "-x", "-y", "-z")


def command(
    file: Annotated[
        Path, typer.Argument(help="A DXF drawing, an IFC model, or an STL, OBJ or GLB mesh.")
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The design to write.", show_default="FILE.toml"),
    ] = None,
    unit: Annotated[
        str | None, _choice("--unit", "The file's unit.", "mm", "cm", "m", "in", "ft")
    ] = None,
    scale: Annotated[
        str | None,
        typer.Option(help="The scale that it is drawn at: 1:2 for half size.", metavar="1:N"),
    ] = None,
    view: Annotated[
        str | None, typer.Option(help="Which of a drawing's views.", metavar="NUMBER|TITLE")
    ] = None,
    beam: Annotated[
        str | None, typer.Option(help="Which of a model's beams.", metavar="NUMBER|NAME")
    ] = None,
    along: Annotated[str | None, _choice("--along", "The way stations run.", *_AXES)] = None,
    up: Annotated[str | None, _choice("--up", "The way up.", *_AXES)] = None,
    outline: Annotated[
        str | None, typer.Option(help="The DXF layer of the beam's outline.", metavar="LAYER")
    ] = None,
    links: Annotated[
        list[str] | None,
        typer.Option(
            help="A DXF layer of links, with N layers of tow each; repeat it, or give none.",
            metavar="LAYER[=N]",
        ),
    ] = None,
    notes: Annotated[
        str | None, _choice("--notes", "Take the links as drawn, whatever notes say.", "ignore")
    ] = None,
    u_shapes: Annotated[
        str | None,
        _choice("--u-shapes", "How many links a drawn U or rectangle is.", "one", "two"),
    ] = None,
    keep_angles: Annotated[
        bool,
        typer.Option(
            "--keep-angles", help="Cut drawn links at the bars, instead of taking their ends."
        ),
    ] = False,
    tolerance: Annotated[
        float, typer.Option(help="Ends this close, in mm, meet.", callback=_between(0.01, 50))
    ] = 2.0,
    width: Annotated[float | None, _size("The web's width")] = None,
    cover: Annotated[float | None, _size("The cover to the bars")] = None,
    bar_diameter: Annotated[float | None, _size("The bars' diameter")] = None,
    layers: Annotated[
        int | None, typer.Option(min=1, max=limits.MAX_LAYERS, help="Layers of tow in each link.")
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Replace the design if it exists.")
    ] = False,
) -> None:
    """Write a commented design from a drawing, a model or a mesh, and a picture of it."""
    from winder.design.cad.draft import Options
    from winder.design.cad.importer import import_cad
    from winder.design.cad.questions import parse_scale
    from winder.design.text import shell_word
    from winder.errors import InputError
    from winder.files import write_files
    from winder.geometry.cage import build_cage
    from winder.text import counted

    path = output or Path(f"{file.stem}.toml")
    if os.path.realpath(path) == os.path.realpath(file):
        raise InputError("this is the file to import", "Give -o another name.", file=path)
    if os.path.lexists(path) and not force:
        remedy = "Choose another name with -o, or replace it with --force."
        raise InputError("this exists already", remedy, file=path)
    options = Options(
        unit=unit,
        along=along,
        up=up,
        outline=outline,
        links=tuple(links or ()),
        keep_angles=keep_angles,
        tolerance=tolerance,
        width=width,
        cover=cover,
        bar_diameter=bar_diameter,
        layers=layers,
        view=view,
        beam=beam,
        scale=None if scale is None else parse_scale(scale),
        notes=notes,
        u_shapes=u_shapes,
    )
    imported = import_cad(file, options)
    from winder.views.imported.picture import import_picture

    picture = path.parent / f"{path.stem}.import.png"
    write_files({path: imported.text.encode("utf-8"), picture: import_picture(imported)})
    design = imported.design
    depths = [value for _, value in design.beam.depth.points]
    drawn = f", with {counted(len(at), 'link')}" if (at := design.links[0].at) else ""
    typer.echo(
        f"Wrote {path}: a beam {design.beam.length:g} mm long and {max(depths):g} deep{drawn}."
    )
    for note in imported.notes:
        typer.echo(f"  {note}")
    if imported.stand_ins:
        typer.echo(f"Not in the file, so marked ASSUMED: {'; '.join(imported.stand_ins)}.")
    typer.echo(f"Wrote {picture}: look at it, for it shows what was read over the original.")
    try:
        for warning in build_cage(design).warnings:
            typer.echo(f"warning: {warning}", err=True)
    except InputError as error:
        typer.echo(f"warning: this cannot be planned yet: {error.in_file(path)}", err=True)
    typer.echo("Put in your own values, then:")
    typer.echo(f"  winder plan {shell_word(path)} -o {shell_word(Path('jobs', path.stem))}")
