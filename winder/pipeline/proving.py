"""Planning until the dry run agrees: the planner's own estimate is good to about 0.3 mm."""

from contextlib import suppress
from typing import TYPE_CHECKING

from simulator.frame.quick import MANY_PASSES
from winder.design.machine import Machine
from winder.design.schema import Design
from winder.errors import InputError
from winder.job.records import Job
from winder.mandrel.design import MAY_FAIL, fixed_keys
from winder.planning.plan import Draft, draft

if TYPE_CHECKING:
    from winder.proof.result import DryRun

_CAUTIONS_MM = (0.25, 0.5)
_MANY_CORNERS = 1200  # from here a dry run takes seconds
_SURE_MM = 0.05
_HOPELESS_MM = -0.6
_UNPROVED = (
    "This job is too long for `plan` to be sure of its dry run. Before you build, give "
    "`winder simulate` the profile's tolerances as --angle-error and --bar-error."
)


def proved_plan(design: Design, machine: Machine) -> Job:
    """A job that passes on a rig as rough as the profile allows, or that says it will not.

    Raises InputError if it is the mandrel that fails, even on a true rig.
    """
    first = draft(design, machine)
    job = first.job
    if _needs_no_proof(first):
        return job
    if len(job.manifest.route) > MANY_PASSES:
        return _doubting(job, *(_doubts(job) or [_UNPROVED]))
    rough = _dry_run(job, on_rough_rig=True)
    if rough.passed:
        return _doubting(job)
    for caution_mm in _CAUTIONS_MM:
        with suppress(InputError):
            careful = draft(design, machine, caution_mm).job
            if _dry_run(careful, on_rough_rig=True).passed:
                return _doubting(careful)
    return _doubting(job, *_failure(job, rough))


def _doubts(job: Job) -> list[str]:
    return [text for text in job.manifest.warnings if "dry run" in text]


def _needs_no_proof(planned: Draft) -> bool:
    manifest, doubts = planned.job.manifest, _doubts(planned.job)
    if doubts:
        return planned.spare_mm < _HOPELESS_MM and any("will fail" in text for text in doubts)
    # Along a spiral no corner comes home to a stop, so the estimate's errors add up.
    is_closed = all(link.closed for link in manifest.links)
    is_large = _MANY_CORNERS < len(manifest.route) <= MANY_PASSES
    return is_closed and is_large and planned.spare_mm > _SURE_MM


def _dry_run(job: Job, *, on_rough_rig: bool) -> "DryRun":
    from winder.proof.dry_run import dry_run  # its solver is slow to load

    errors = job.manifest.machine.tolerances
    return dry_run(job, errors.angle, errors.bar, errors.carriage) if on_rough_rig else dry_run(job)


def _doubting(job: Job, *doubts: str) -> Job:
    """With these warnings in place of the estimate's."""
    others = [text for text in job.manifest.warnings if text not in _doubts(job)]
    return Job(job.manifest.model_copy(update={"warnings": (*others, *doubts)}), job.program)


def _failure(job: Job, rough: "DryRun") -> list[str]:
    """What the dry run finds, then what the estimate says to change."""
    doubts, true = _doubts(job), _dry_run(job, on_rough_rig=False)
    if certain := [text for text in doubts if text.startswith("This mandrel will fail")]:
        return certain
    of_mandrel = [text.removeprefix(MAY_FAIL) for text in doubts if text.startswith(MAY_FAIL)]
    of_tow = [text for text in doubts if not text.startswith(MAY_FAIL)]
    remedy = "Use fewer layers, steeper links, a narrower tow or a lower tow.tension."
    if of_mandrel:
        problem, _, remedy = of_mandrel[0].partition(". ")
        if not (true.passed or of_tow or fixed_keys(job.manifest.design.winding)):
            raise InputError(f"no mandrel will do: in the best, {problem}", remedy, key="beam")
    if true.passed:
        lead = "This job will fail its dry run on a rig as rough as the profile allows"
        remedy = f"`winder calibrate` narrows the tolerances. {remedy}"
    else:
        lead = "This job will fail its dry run"
    return [f"{lead}: {(true.findings or rough.findings)[0].problem}. {remedy}", *of_tow]
