"""preview.html, which opens offline and can be mailed."""

from dataclasses import asdict
from pathlib import Path

from winder.control.cautions import Cautions
from winder.job.records import Job
from winder.proof.result import DryRun
from winder.views.viewer.page import build_page
from winder.views.viewer.scene import build_scene

PREVIEW_NAME = "preview.html"


def preview_html(job: Job, result: DryRun, told: Cautions) -> str:
    """A self-contained page that plays `result`, the dry run of `job`, whether or not it passed."""
    files = [Path(__file__).with_name(name) for name in ("preview.css", "preview.js")]
    data = build_scene(job, result) | asdict(told)
    return build_page(f"{job.manifest.name} · Winder preview", files, data)
