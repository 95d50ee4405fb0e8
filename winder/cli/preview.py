"""`winder preview`: play a job's dry run in the browser."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(help="A job folder.", show_default=False)],
    no_open: Annotated[
        bool, typer.Option("--no-open", help="Write the page without opening a browser.")
    ] = False,
) -> None:
    """Write preview.html, which plays the simulated wind in 3D, and open it."""
    from winder.control.cautions import cautions
    from winder.files import write_files
    from winder.job.folder import load_job
    from winder.proof.dry_run import dry_run
    from winder.views.preview.page import PREVIEW_NAME, preview_html
    from winder.views.viewer.browser import open_in_browser

    job = load_job(folder)
    result = dry_run(job)
    path, told = folder / PREVIEW_NAME, cautions(job.manifest, result, folder)
    write_files({path: preview_html(job, result, told).encode("utf-8")})
    typer.echo(f"Wrote {path}")
    for doubt in told.doubts:
        typer.echo(f"warning: {doubt}", err=True)
    if not result.passed:
        typer.echo("The dry run failed: do not wind this job. The page shows what goes wrong.")
    if not no_open:
        open_in_browser(path.resolve().as_uri())
