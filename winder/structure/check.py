"""Check a beam on two supports, with its actual bars and links, against its loads."""

import hashlib
import json
from dataclasses import dataclass

import numpy as np

from winder.arrays import Floats
from winder.design.schema import Design
from winder.geometry.cage import Cage, build_cage
from winder.structure import bending, cautions, deep_beam, web
from winder.structure.cracks import sum_across
from winder.structure.end_force import End, ends, slip_load_n
from winder.structure.equations import flexure, shear
from winder.structure.member import Member, build_member
from winder.structure.requirements import links, stability
from winder.structure.requirements.every import requirements
from winder.structure.requirements.rule import notice
from winder.structure.requirements.strength import governing_sense
from winder.structure.result import (
    Anchorage,
    CheckedLink,
    CheckResult,
    Cover,
    Deflection,
    DesignStrength,
    McftEstimate,
    NominalLoads,
    Notice,
    Requirement,
    SectionCheck,
    Service,
    Utilisation,
    VWeb,
)
from winder.structure.solve import largest
from winder.structure.span import Span, structural_tables
from winder.structure.verdict import Envelope, design_envelope


@dataclass(frozen=True)
class Judgement:
    """All that the verdict rests on, without the estimates that are only shown beside it."""

    member: Member
    envelope: Envelope
    aci: NominalLoads
    slip_kn: tuple[float, ...]  # nominal, at each support
    requirements: tuple[Requirement, ...]
    order: tuple[Requirement, ...]  # flexure before shear and slip, whether or not it is required
    service: Service | None
    cover: Cover

    @property
    def broken(self) -> tuple[Requirement, ...]:
        """What fails the beam. With no magnitudes, only the order of its failures can."""
        loading = self.member.span.loading
        judged = self.order if loading.flexure_first else ()
        judged = self.requirements if loading.has_magnitudes else judged
        return tuple(each for each in judged if not each.passed)


def judge(cage: Cage) -> Judgement:
    member = build_member(cage)
    span, forces = member.span, member.forces
    shear_loads = web.failure_loads_n(
        web.aci_capacity_n(span, forces.aci), web.unit_web_shear_n(span)
    )
    block = flexure.aci_block(span.concrete.strength)
    aci = _nominal("ACI 440.1R-15, Yang's revision", span, block, shear_loads)
    envelope, cover = design_envelope(span, forces.aci_aged), links.least_cover(member)
    found, service = requirements(span, envelope, ends(span, forces.aci_aged), member)
    unaged = ends(span, forces.aci)
    slips = tuple(slip_load_n(end) / 1000 for end in unaged)
    weaker = int(slips[1] < slips[0] * (1 - 1e-6))
    order = tuple(stability.flexure_first(aci, slips[weaker], unaged[weaker]))
    found += links.cover_requirements(span, cover)
    found += order if span.loading.flexure_first else ()
    return Judgement(member, envelope, aci, slips, tuple(found), order, service, cover)


def check_design(design: Design) -> CheckResult:
    """Raises InputError without [concrete] and [loading], or for a cage that cannot be built."""
    structural_tables(design)
    return result_of(judge(build_cage(design)))


def result_of(judged: Judgement) -> CheckResult:
    member, envelope, aci = judged.member, judged.envelope, judged.aci
    span, forces = member.span, member.forces
    csa_loads = web.csa_failure_loads_n(span, forces)
    block = flexure.csa_block(span.concrete.strength)
    mcft = None
    if forces.breaking.any():
        mcft = McftEstimate("MCFT estimate", *_least(span, web.mcft_failure_loads_n(span, forces)))
    supports = ends(span, forces.aci_aged)
    deep = tuple(deep_beam.estimates(member, supports))
    by_kind = {each.kind: each for each in judged.requirements}
    return CheckResult(
        name=member.cage.design.name,
        passed=False if judged.broken else span.loading.has_magnitudes or None,
        failures=tuple(map(notice, judged.broken)),
        load_shape=span.loads.unit.name,
        aci=aci,
        csa=_nominal("CSA S806-12, Yang's revision", span, block, csa_loads),
        mcft=mcft,
        design=_design_strength(span, envelope, supports, by_kind),
        deflection=_deflection(span, by_kind),
        anchorage=tuple(_anchorage(judged, end) for end in supports),
        warnings=(*_unjudged(judged), *cautions.warnings(member, envelope, supports, deep)),
        notes=cautions.NOTES,
        links=tuple(
            CheckedLink(link.id, link.top, link.bottom, link_strength)
            for link, link_strength in zip(member.cage.links, member.strengths, strict=True)
        ),
        sections=_sections(member, envelope, csa_loads),
        cage=member.cage,
        requirements=judged.requirements,
        not_checked=tuple(cautions.not_checked(span)),
        assumptions=tuple(cautions.assumptions(member, supports)),
        service=judged.service,
        cover=judged.cover,
        strut_and_tie=deep,
        v_web=_v_web(span, by_kind["shear"]),
        fingerprint=_fingerprint(member.cage.design),
    )


def _fingerprint(design: Design) -> str:
    """Defaults are left out, so that a key added later does not change it."""
    values = design.model_dump(mode="json", by_alias=True, exclude_defaults=True)
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:16]


def _unjudged(judged: Judgement) -> list[Notice]:
    """Rules that are broken but do not fail the beam: see `Judgement.broken`."""
    found = []
    if not judged.member.span.loading.flexure_first:
        for rule, what in zip(judged.order, ("Shear", "End slip"), strict=True):
            message = (
                f"{what} governs: nominally it fails the beam at {rule.capacity:.1f} kN, "
                f"before flexure at {rule.demand:.1f}. {rule.remedy}"
            )
            found += [] if rule.passed else [Notice(rule.kind, message, rule.x_mm)]
    others = (each for each in judged.requirements if each not in judged.broken)
    return found + [notice(each) for each in others if not each.passed]


def _least(span: Span, loads_n: Floats) -> tuple[float, float]:
    """The least load in kN, and the leftmost station at which it fails the beam."""
    by_section = np.atleast_2d(loads_n).min(axis=0)
    least = float(by_section.min())
    return least / 1000, float(span.x_mm[np.argmax(by_section <= least * (1 + 1e-6))])


def _nominal(
    model: str, span: Span, block: flexure.StressBlock, shear_loads_n: Floats
) -> NominalLoads:
    loads = bending.failure_loads_n(span, block)
    load, x = _least(span, loads)
    section = span.faces[loads.min(axis=1).argmin()].section
    crushes = np.interp(x, span.x_mm, flexure.ratio_to_balanced(section, block)) > 1
    return NominalLoads(
        model,
        load,
        x,
        "concrete crushes" if crushes else "bars break",
        *_least(span, shear_loads_n),
    )


def _design_strength(
    span: Span, envelope: Envelope, supports: tuple[End, End], by_kind: dict[str, Requirement]
) -> DesignStrength:
    cases = span.loads.factored

    def worst(*kinds: str) -> Utilisation | None:
        rule = max((by_kind[kind] for kind in kinds if kind in by_kind), key=lambda r: r.ratio)
        return Utilisation(rule.ratio, rule.x_mm or 0.0, rule.loads) if cases else None

    anchored = min(end.allowed(envelope.cases, end.design_n) for end in supports)
    return DesignStrength(
        flexure_kn=envelope.flexure_load_n / 1000,
        shear_kn=envelope.shear_load_n / 1000,
        combinations=tuple(case.name for case in cases),
        factored_kn=envelope.total_n / 1000 if cases else None,
        flexure=worst("flexure", "hogging"),
        shear=worst("shear"),
        anchorage_kn=anchored * envelope.total_n / 1000,
    )


def _deflection(span: Span, by_kind: dict[str, Requirement]) -> Deflection:
    limits = bending.sag_lengths_mm(span) / span.loading.deflection_limit
    shape = span.loads.service or span.loads.unit

    def use(load_n: float) -> float:
        case = shape.times(load_n / shape.total_n)
        return float((bending.Stiffness.after(span, case).worst_sag_mm(case) / limits).max())

    # Cracking only adds to the sag, so the uncracked beam bounds the search.
    uncracked = 1e-3 / max(use(1e-3), bending.NO_DEMAND * 1e-3)
    at_limit = largest(lambda load: np.array(use(float(load)) <= 1), np.array(uncracked), steps=20)
    if not span.loads.service:
        return Deflection(float(limits[0]), float(at_limit) / 1000, None, None)
    now, later = by_kind["deflection"], by_kind["long_term_deflection"]
    return Deflection(now.capacity, float(at_limit) / 1000, now.demand, later.demand)


def _anchorage(judged: Judgement, end: End) -> Anchorage:
    span, forces = end.span, judged.member.forces
    failure = span.loads.unit.times(1000 * min(judged.aci.flexure_kn, judged.aci.shear_kn))
    unaged = ends(span, forces.aci)[end.side]
    force, linked = unaged.force(failure), unaged.linked_force_n(failure, forces)
    factored = [end.force(case).force_n for case in span.loads.factored]
    return Anchorage(
        x_mm=end.x_mm,
        bars=int(span.bottom.bars.counted[:, end.station].sum()),
        overhang_mm=end.overhang_mm,
        factored_kn=max(factored) / 1000 if factored else None,
        at_failure_kn=force.force_n / 1000,
        code_estimate_kn=force.code_n / 1000,
        method=force.method,
        resistance_kn=end.nominal_n / 1000,
        slip_load_kn=judged.slip_kn[end.side],
        links_whole_kn=None if linked is None else linked / 1000,
    )


def _v_web(span: Span, governing: Requirement) -> VWeb | None:
    if not span.beam.bottom_width:
        return None
    at = int(np.searchsorted(span.x_mm, governing.x_mm or 0.0))
    flange = span.beam.flange.depth if span.beam.flange else 0.0
    sizes = span.top_width_mm[at], span.soffit_width_mm[at], span.height_mm[at]
    width, effective = float(span.web_mm[at]), float(shear.effective_web_area(*sizes, flange))
    return VWeb(float(span.x_mm[at]), width, width * float(span.depth_mm[at]), effective)


def _sections(member: Member, envelope: Envelope, csa_loads_n: Floats) -> tuple[SectionCheck, ...]:
    span, fc = member.span, member.span.concrete.strength
    shears = [case.most(sense, 0) for case in envelope.cases for sense in (1, -1)]
    sense = governing_sense(span, envelope)

    def governing(by_sense: Floats) -> Floats:
        return np.asarray(np.choose(sense, by_sense))

    demand, linked = governing(web.unit_web_shear_n(span)), member.forces.aci
    unlinked = shear.ACI_STRENGTH_FACTOR * web.aci_capacity_n(span, np.zeros_like(linked))
    (legs,) = sum_across(span, member.legs, np.ones((1, len(member.legs.link))))
    moments, strengths = envelope.moment_nmm.max(axis=0) / 1e6, envelope.moment_capacity_nmm / 1e6
    section = span.bottom.section
    columns = {
        "x_mm": span.x_mm,
        "effective_depth_mm": span.depth_mm,
        "moment_knm": moments[0],
        "design_moment_knm": strengths[0],
        "aci_moment_knm": flexure.nominal_moment(section, flexure.aci_block(fc)) / 1e6,
        "csa_moment_knm": flexure.nominal_moment(section, flexure.csa_block(fc)) / 1e6,
        "shear_kn": np.max(shears, axis=0) / 1000,
        "web_shear_kn": governing(envelope.web_shear_n.max(axis=0)) / 1000,
        "design_shear_kn": governing(envelope.web_capacity_n) / 1000,
        "design_shear_unlinked_kn": governing(unlinked) / 1000,
        "aci_shear_kn": governing(web.aci_capacity_n(span, linked)) / 1000,
        "csa_shear_kn": np.ma.masked_where(demand < 1e-6, demand * governing(csa_loads_n) / 1000),
        "legs_crossing": governing(legs).astype(int),
        "hogging_knm": moments[-1] * bool(span.top),
        "design_hogging_knm": np.ma.masked_where(np.full(len(demand), not span.top), strengths[-1]),
    }
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return tuple(SectionCheck(**dict(zip(columns, row, strict=True))) for row in rows)
