"""`winder check`."""

import json
from pathlib import Path
from typing import Annotated

import typer


def command(
    design: Annotated[Path, typer.Argument(help="A design file with its concrete and loading.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, not tables.")] = False,
    plot: Annotated[
        Path | None,
        typer.Option(help="Also plot demand against capacity, to a .png, .svg or .pdf file."),
    ] = None,
    calculation: Annotated[
        Path | None,
        typer.Option("--report", help="Also write the calculation, fit to file, to a .pdf file."),
    ] = None,
) -> None:
    """Check a beam against its loads; exit 1 if it breaks any requirement."""
    from winder.design.load import load_design
    from winder.errors import InputError
    from winder.files import write_files
    from winder.structure.check import check_design
    from winder.structure.plot import PLOT_FORMATS, plot_bytes
    from winder.structure.report import report

    file_format = plot.suffix.lower().removeprefix(".") if plot else ""
    if plot and file_format not in PLOT_FORMATS:
        remedy = "End its name with .png, .svg or .pdf."
        raise InputError("a plot cannot be this kind of file", remedy, file=plot, key="--plot")
    if calculation and calculation.suffix.lower() != ".pdf":
        remedy = "End its name with .pdf."
        raise InputError("the report is a PDF", remedy, file=calculation, key="--report")
    if calculation and plot and calculation.resolve() == plot.resolve():
        remedy = "Give each its own; the report has the plots too."
        raise InputError("the plot has this name too", remedy, file=calculation, key="--report")
    try:
        result = check_design(load_design(design))
    except InputError as error:
        raise error.in_file(design) from error
    files = {plot: plot_bytes(result, file_format)} if plot else {}
    if calculation:
        from winder.views.calculation.document import calculation_pdf

        files[calculation] = calculation_pdf(result)
    write_files(files)
    typer.echo(
        json.dumps(result.to_json(), indent=1, allow_nan=False) if as_json else report(result)
    )
    if result.passed is False:
        raise typer.Exit(1)
