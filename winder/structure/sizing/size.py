"""Choose a design's depth, its bars, its links or all three, and prove the result."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from winder.design.machine import Machine
from winder.design.schema import Design
from winder.errors import InputError, WinderError
from winder.geometry.cage import Cage, build_cage
from winder.job.records import Job
from winder.structure.check import Judgement, judge, result_of
from winder.structure.result import CheckResult
from winder.structure.sizing.bars import outlines_with_bars
from winder.structure.sizing.depth import DepthSearch, reasons_for
from winder.structure.sizing.layout import END_MM
from winder.structure.sizing.links import MOST_LAYERS, LinkSizer, links_tow_mm
from winder.structure.sizing.prismatic import prismatic_equivalent
from winder.structure.sizing.rig import Rig, rig_needed, wound
from winder.structure.sizing.shape import concrete_m3
from winder.structure.span import structural_tables

GIVEN = "as given"
_OUTLINES_TRIED = 8
_WINDINGS_TRIED = 8
_LINK_RULES = {"shear", "minimum_links", "spacing", "shear_governs", "cover"}


@dataclass(frozen=True)
class Amounts:
    concrete_m3: float
    tow_m: float | None  # in the links; None where no even pattern will do


@dataclass(frozen=True)
class Sizing:
    design: Design
    pattern: str  # of the links, in words
    check: CheckResult
    rig: Rig
    job: Job | None  # which passes its dry run; None where no machine was named
    used: Amounts
    evenly_linked: Amounts  # the same beam, with the lightest even links that pass
    prismatic: Amounts  # its greatest depth and width all along, likewise linked


def size_design(
    design: Design,
    machine: Machine | None = None,
    *,
    keep_depth: bool = False,
    open_bars: frozenset[str] = frozenset(),
) -> Sizing:
    """Choose the depth unless `keep_depth`, the keys of [bars] in `open_bars`, and the links
    unless the design has some.

    The result passes its check, and a dry run of its plan on `machine` if there is one. Raises
    WinderError, with what to change, if nothing does.
    """
    _check_open(design, keep_depth=keep_depth, open_bars=open_bars)
    if machine and not design.links:
        _check_reach(design, machine)
    if open_bars:
        outlines = outlines_with_bars(design, open_bars, keep_depth=keep_depth)
    else:
        outlines = [design] if keep_depth else DepthSearch(design).outlines()
    faults: list[WinderError] = []
    for pattern, judged in islice(_passing(outlines, faults), _WINDINGS_TRIED):
        cage = judged.member.cage
        try:
            job = wound(cage.design, machine, one_tow=not design.links) if machine else None
        except WinderError as error:
            faults.insert(0, error)
            continue
        sized = cage.design
        if not design.links and all(rule.passed for rule in judged.order):
            sized = _demanding_flexure_first(sized)
        used = Amounts(concrete_m3(sized), _tow_m(cage))
        even = _evenly_linked(sized), _evenly_linked(prismatic_equivalent(sized))
        return Sizing(sized, pattern, result_of(judged), rig_needed(cage), job, used, *even)
    raise faults[0]


def _check_open(design: Design, *, keep_depth: bool, open_bars: frozenset[str]) -> None:
    _, loading = structural_tables(design)
    if keep_depth and design.links and not open_bars:
        remedy = "Delete beam.depth, [bars] or the [[links]] tables; or use `winder check`."
        raise InputError("there is nothing to size", remedy)
    if not keep_depth and design.bar:
        remedy = "Give the depth, or use [bars], whose rows follow the soffit."
        raise InputError("[[bar]] tables fix the depth of the beam", remedy, key="beam.depth")
    if not loading.has_magnitudes and (
        not keep_depth or open_bars or loading.flexure_first is False
    ):
        remedy = "Give dead and live in kN/m, or point_dead and point_live in kN."
        raise InputError("there are no loads to size for", remedy, key="loading")


def _check_reach(design: Design, machine: Machine) -> None:
    (left, right), carriage = structural_tables(design)[1].supports, machine.carriage
    if max(left, END_MM) < carriage.min or min(right, design.beam.length - END_MM) > carriage.max:
        raise InputError(
            f"links must run from {left:g} to {right:g}, but the carriage travels only from "
            f"{carriage.min:g} to {carriage.max:g}",
            "Name a longer machine with --machine, or name none to learn which it needs.",
            key="loading.supports",
        )


def _passing(outlines: list[Design], faults: list[WinderError]) -> Iterator[tuple[str, Judgement]]:
    """Complete designs that pass their check, the best first. `faults` gets why others fail."""
    for outline in outlines[:_OUTLINES_TRIED]:
        try:
            for trial, pattern in _linked(outline):
                judged = judge(build_cage(trial))
                if not judged.broken:
                    yield pattern, judged
                    continue
                linking = {rule.kind for rule in judged.broken} & _LINK_RULES
                hint = "\n  Or leave the links open." * (pattern == GIVEN and bool(linking))
                reasons = reasons_for(judged.broken)
                faults.append(WinderError(f"The sized beam fails its check.{reasons}{hint}"))
                if any(rule.kind not in _LINK_RULES for rule in judged.broken):
                    break  # no other links would mend it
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
