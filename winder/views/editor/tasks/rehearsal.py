"""Planning the page's design, and proving the plan."""

import json
from functools import lru_cache
from typing import Any

from winder.design.machine import Machine
from winder.design.schema import Design
from winder.errors import InputError, WinderError
from winder.job.records import Job
from winder.pipeline.save import plan_jobs
from winder.proof.dry_run import dry_run
from winder.proof.result import DryRun
from winder.structure.warning import PREFIX
from winder.views.editor.tasks.reading import Given, design_of, faults_of, key_of, machine_of
from winder.views.viewer.scene import build_scene


def rehearse(given: Given) -> str:
    design, machine = design_of(given), machine_of(given)
    answer: dict[str, Any] = {"key": f"{key_of(design)} {key_of(machine)}", "faults": []}
    try:
        proved = _proved(design, machine, design.warnings)
    except InputError as error:
        table = error.key.partition(".")[0]
        is_machines = table in Machine.model_fields and table not in Design.model_fields
        faults = faults_of(error, given, "machine" if is_machines else "design")
        return json.dumps(answer | {"faults": faults})
    cage, result = next(iter(proved.values()))
    answer |= {
        "passed": all(run.passed for _, run in proved.values()),
        "scene": build_scene(cage, result),
        "helix_findings": [
            f"{name}: {finding.message}"
            for name, (_, run) in list(proved.items())[1:]
            for finding in run.findings
        ],
        "omissions": result.omissions,
        "warnings": [text for text in cage.manifest.warnings if not text.startswith(PREFIX)],
        "figures": _figures([job for job, _ in proved.values()]),
    }
    return json.dumps(answer)


def jobs_to_wind(given: Given) -> dict[str, Job]:
    """The cage's job and each helix's, all of which have passed their dry runs."""
    design = design_of(given)
    proved = _proved(design, machine_of(given), design.warnings)
    for _, result in proved.values():
        if not result.passed:
            raise WinderError(f"the dry run fails: {result.findings[0].message}")
    return {name: job for name, (job, _) in proved.items()}


@lru_cache(maxsize=3)  # so that an undo, the shop pack and Wind plan nothing again
def _proved(
    design: Design, machine: Machine, _warnings: tuple[str, ...]
) -> dict[str, tuple[Job, DryRun]]:
    return {name: (job, dry_run(job)) for name, job in plan_jobs(design, machine).items()}


def _figures(jobs: list[Job]) -> dict[str, float]:
    """Of the cage and all its helices."""
    totals = {"tow_m": 0.0, "seconds": 0.0, "parts": 0.0}
    for job in jobs:
        manifest = job.manifest
        copies = manifest.helix.count if manifest.helix else 1
        totals["tow_m"] += copies * manifest.quantities.tow_length_m
        totals["seconds"] += copies * manifest.quantities.winding_time_s
        totals["parts"] += manifest.mandrel.figures.hand_parts if manifest.mandrel else 0
    return totals
