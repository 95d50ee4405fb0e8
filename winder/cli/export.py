"""`winder export`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(help="A job folder that `winder plan` wrote.")],
) -> None:
    """Write the shop pack into a job's folder: job sheet, spacer DXF, schedules and 3D models."""
    from winder.errors import InputError
    from winder.files import write_files
    from winder.job.folder import load_job
    from winder.job.source import stale_notice
    from winder.views.ifc.export import ifc_files
    from winder.views.shop.pack import shop_pack

    job = load_job(folder)
    try:
        pack = shop_pack(job)
    except InputError as error:
        place = folder / error.file
        raise InputError(error.problem, error.remedy, file=place, key=error.key) from error
    model, model_warnings = ifc_files(job.manifest)
    files = pack.files | model
    write_files({folder / name: data for name, data in files.items()})
    for name in files:
        typer.echo(f"Wrote {folder / name}")
    for warning in filter(
        None, (stale_notice(job.manifest, folder), *pack.warnings, *model_warnings)
    ):
        typer.echo(f"warning: {warning}", err=True)
