"""`winder edit`: the design page."""

import os
from pathlib import Path
from typing import Annotated

import typer


def command(
    design: Annotated[
        Path | None,
        typer.Argument(
            help="The design file to open, or a jobs folder to start in.",
            show_default="this folder",
            readable=False,
        ),
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="The page's TCP port.", show_default="8642 if free"),
    ] = None,
    no_open: Annotated[bool, typer.Option("--no-open", help="Do not open a browser.")] = False,
) -> None:
    """Open the design page: change a beam, and see its cage, its strength and its cost."""
    from winder.cli.serving import serve
    from winder.views.console.desk import Desk
    from winder.views.console.guard import LOOPBACK
    from winder.views.console.jobs import JobsFolder
    from winder.views.editor.papers import read_paper
    from winder.views.editor.routes import PAGE_PATH

    place, query = Path(os.path.realpath(design or Path())), {}
    if os.path.isdir(place):  # noqa: PTH112 - Path.is_dir raises for some bad paths
        jobs = JobsFolder(place)
    else:
        jobs = JobsFolder(Path() if place.is_relative_to(Path.cwd().resolve()) else place.parent)
        query["design"] = jobs.name(place)
        read_paper(jobs, query["design"])  # a file that is not there is refused here
    serve(Desk(jobs), LOOPBACK, port, opens_browser=not no_open, path=PAGE_PATH, **query)
