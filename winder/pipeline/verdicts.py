"""What a new job should say that the planner cannot know: how its check and its dry run end."""

from dataclasses import replace

from winder.errors import InputError
from winder.job.records import Job, StructuralCheck
from winder.mandrel.design import MAY_FAIL, fixed_keys
from winder.structure.warning import check_warning


def with_structural_check(job: Job) -> Job:
    """The verdict is stored, and a failure leads the warnings. Without loads there is none."""
    design = job.manifest.design
    loading = design.loading
    if loading is None or not (loading.has_magnitudes or loading.flexure_first):
        return job
    failure = check_warning(design)
    summary = failure or "The beam passes its structural check."
    return _updated(
        job,
        structure=StructuralCheck(passed=failure is None, summary=summary),
        warnings=(*filter(None, [failure]), *job.manifest.warnings),
    )


def with_doubt_settled(job: Job) -> Job:
    """Dry-run a job whose mandrel is too near its limit for the planner's estimate to tell.

    Raises InputError if it fails.
    """
    warnings, errors = job.manifest.warnings, job.manifest.machine.tolerances
    doubt = next((text for text in warnings if text.startswith(MAY_FAIL)), None)
    if doubt is None:
        return job
    from winder.proof.dry_run import dry_run

    others = tuple(text for text in warnings if text != doubt)
    if dry_run(job, errors.angle, errors.bar, errors.carriage).passed:
        return _updated(job, warnings=others)
    reason = doubt.removeprefix(MAY_FAIL)
    if dry_run(job).passed:
        lead = "This mandrel passes on a true rig, but not on one as rough as the profile allows: "
    elif any("the dry run" in text for text in others):
        return job  # the tow's own warning says what to change first
    elif fixed_keys(job.manifest.design.winding):
        lead = "This mandrel will fail its dry run: "
    else:
        problem, _, remedy = reason.partition(". ")
        raise InputError(f"no mandrel will do: in the best, {problem}", remedy, key="beam")
    return _updated(job, warnings=(*others, lead + reason))


def _updated(job: Job, **keys: object) -> Job:
    return replace(job, manifest=job.manifest.model_copy(update=keys))
