"""A plan, with what the planner cannot know of it: its check, and whether its board can run it."""

from winder.control.turns import turns_limit, turns_notice
from winder.design.machine import Machine
from winder.design.schema import Design
from winder.job.records import Job, StructuralCheck
from winder.pipeline.proving import proved_plan
from winder.structure.warning import check_warning


def plan_cage(design: Design, machine: Machine) -> Job:
    """Raises InputError if the machine cannot wind it, or no mandrel will do."""
    job = proved_plan(design, machine)
    manifest, loading = job.manifest, design.loading
    structure, failure = None, None
    if loading and (loading.has_magnitudes or loading.flexure_first):
        failure = check_warning(design)
        summary = failure or "The beam passes its structural check."
        structure = StructuralCheck(passed=failure is None, summary=summary)
    limit = turns_limit(manifest)
    too_long = f"It cannot be wound: {limit}" if limit else turns_notice(manifest)
    warnings = (*filter(None, [failure, too_long]), *manifest.warnings)
    changes = {"structure": structure, "warnings": warnings}
    return Job(manifest.model_copy(update=changes), job.program)
