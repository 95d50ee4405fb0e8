"""Choose a design's depth, its links or both, and prove the result."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from winder.design.machine import Machine
from winder.design.schema import Design
from winder.errors import InputError, WinderError
from winder.geometry.cage import Cage
from winder.job.records import Job
from winder.planning.plan import plan
from winder.proof.dry_run import dry_run
from winder.structure.check import check_design
from winder.structure.result import CheckResult
from winder.structure.sizing.depth import least_depths
from winder.structure.sizing.layout import END_MM
from winder.structure.sizing.links import MOST_LAYERS, LinkSizer, links_tow_mm
from winder.structure.sizing.prismatic import prismatic_equivalent
from winder.structure.sizing.shape import concrete_m3
from winder.structure.span import structural_tables

GIVEN = "as given"
_OUTLINES_TRIED = 8
_WINDINGS_TRIED = 8
_REMEDIES = {
    "flexure": "Add bars, or leave the depth open.",
    "shear": "Widen or deepen the web there.",
    "deflection": "Add bars, or leave the depth open.",
    "shear_governs": "Widen the web, use fewer bars, or set loading.flexure_first = false.",
}


@dataclass(frozen=True)
class Amounts:
    concrete_m3: float
    tow_m: float | None  # in the links; None where no even pattern will do


@dataclass(frozen=True)
class Sizing:
    design: Design
    pattern: str  # of the links, in words
    check: CheckResult
    job: Job
    used: Amounts
    evenly_linked: Amounts  # the same beam, with the lightest even links that pass
    prismatic: Amounts  # its greatest depth and width all along, likewise linked


def size_design(design: Design, machine: Machine, *, keep_depth: bool = False) -> Sizing:
    """Choose the depth unless `keep_depth`, and the links unless the design has some.

    The result passes its check, and a dry run of its plan on `machine`. Raises WinderError if
    nothing does.
    """
    _check_open(design, keep_depth=keep_depth)
    if not design.links:
        _check_reach(design, machine)
    outlines = [design] if keep_depth else least_depths(design, links_given=bool(design.links))
    faults: list[WinderError] = []
    for trial, pattern, check in islice(_passing(outlines, faults), _WINDINGS_TRIED):
        try:
            job = _wind(trial, machine, one_tow=not design.links)
        except WinderError as error:
            faults.append(error)
            continue
        if not design.links and check.aci.shear_kn >= check.aci.flexure_kn:
            trial = _demanding_flexure_first(trial)
        used = Amounts(concrete_m3(trial), _tow_m(check.cage))
        even = _evenly_linked(trial), _evenly_linked(prismatic_equivalent(trial))
        return Sizing(trial, pattern, check, job, used, *even)
    raise faults[0]


def _check_open(design: Design, *, keep_depth: bool) -> None:
    _, loading = structural_tables(design)
    if keep_depth and design.links:
        remedy = "Delete beam.depth, the [[links]] tables or both; or use `winder check`."
        raise InputError("there is nothing to size", remedy)
    if not keep_depth and design.bar:
        remedy = "Give the depth, or use [bars], whose rows follow the soffit."
        raise InputError("[[bar]] tables fix the depth of the beam", remedy, key="beam.depth")
    if not loading.has_magnitudes and (not keep_depth or loading.flexure_first is False):
        remedy = "Give dead and live in kN/m, or point_dead and point_live in kN."
        raise InputError("there are no loads to size for", remedy, key="loading")


def _check_reach(design: Design, machine: Machine) -> None:
    (left, right), carriage = structural_tables(design)[1].supports, machine.carriage
    if max(left, END_MM) < carriage.min or min(right, design.beam.length - END_MM) > carriage.max:
        raise InputError(
            f"links must run from {left:g} to {right:g}, but the carriage travels only from "
            f"{carriage.min:g} to {carriage.max:g}",
            "Name a longer machine with --machine.",
            key="loading.supports",
        )


def _passing(
    outlines: list[Design], faults: list[WinderError]
) -> Iterator[tuple[Design, str, CheckResult]]:
    """Complete designs that pass their check, the best first. `faults` gets why others fail."""
    for outline in outlines[:_OUTLINES_TRIED]:
        try:
            for trial, pattern in _linked(outline):
                check = check_design(trial)
                if check.passed is False:
                    reasons = (f"{f.message} {_REMEDIES[f.kind]}" for f in check.failures)
                    message = f"The sized beam fails its check. {' '.join(reasons)}"
                    if pattern == GIVEN:
                        message += " Or leave the links open."
                    raise WinderError(message)
                yield trial, pattern, check
        except WinderError as error:
            faults.append(error)


def _linked(outline: Design) -> Iterator[tuple[Design, str]]:
    if outline.links:
        yield outline, GIVEN
        return
    for linked in LinkSizer(outline).graded():
        yield linked.design, linked.pattern
    raise WinderError(
        f"No links of up to {MOST_LAYERS} layers carry the shear. Widen or deepen the web, use a "
        "stiffer tow, or set loading.flexure_first = false to size for the loads alone."
    )


def _wind(design: Design, machine: Machine, *, one_tow: bool) -> Job:
    try:
        job = plan(design, machine)
    except InputError as error:
        # Its key may name links that are not in the user's file.
        message = f"The sized cage cannot be wound: {error.problem.rstrip('.')}. {error.remedy}"
        raise WinderError(message) from error
    if one_tow and sum(stop.kind == "anchor" for stop in job.manifest.route) > 1:
        raise WinderError("No links that carry the loads can be wound from one tow.")
    if not (run := dry_run(job)).passed:
        raise WinderError(f"The sized cage fails its dry run: {run.findings[0].message}")
    return job


def _demanding_flexure_first(design: Design) -> Design:
    """Record what the links were sized for, so that a later check holds edits to it."""
    _, loading = structural_tables(design)
    if loading.flexure_first is not None:
        return design
    return design.model_copy(update={"loading": loading.model_copy(update={"flexure_first": True})})


def _tow_m(cage: Cage) -> float:
    return float(links_tow_mm(cage) @ [link.layers for link in cage.links]) / 1000


def _evenly_linked(design: Design) -> Amounts:
    try:
        even = LinkSizer(design).even()
    except InputError:  # free bars, once made level, may not fit
        even = None
    return Amounts(concrete_m3(design), even.tow_m if even else None)
