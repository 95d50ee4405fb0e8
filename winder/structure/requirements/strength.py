"""Flexure and shear under the factored loads."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from winder.arrays import Ints
from winder.structure import bending, web
from winder.structure.ageing import environmental_factor
from winder.structure.cracks import SENSES, crossing
from winder.structure.equations import flexure, shear, stiffness
from winder.structure.equations.flexure import Section
from winder.structure.member import Member
from winder.structure.requirements.rule import Rule, fig, worst
from winder.structure.result import Requirement
from winder.structure.span import Span
from winder.structure.tension import Face
from winder.structure.verdict import Envelope

FLEXURE = Rule(
    "flexure",
    "Flexure",
    "kNm",
    "Mu ≤ φ Mn",
    "ACI 440.1R-15, through Yang (2018) eqs. 2.10 to 2.15 and Kobraei (2012) 3.3",
    "Deepen the beam, or add bottom bars.",
)
HOGGING = replace(
    FLEXURE,
    kind="hogging",
    name="Hogging",
    remedy="Add top bars that stay in the beam, deepen it at the support or shorten the overhang.",
)
SHEAR = Rule(
    "shear",
    "Shear",
    "kN",
    "Vu − H tan β ≤ φ (Vc + Vf (1 − λ/2)) / (1 − λ)",
    "ACI 440.1R-15, through Yang (2018) eqs. 2.17 and 2.19, with his share for inclined bars "
    "(eq. 3.2), which is in no code",
    "Add links or layers there, or widen or deepen the web.",
)


def section_at(section: Section, station: int) -> Section:
    values = {name: v[station] if np.ndim(v) else v for name, v in vars(section).items()}
    return Section(**{name: float(value) for name, value in values.items()})


def describe(section: Section) -> str:
    """One section's sizes."""
    width = f"b = {fig(section.web_mm)} mm"
    if section.outstand_mm:
        flange = f"{fig(section.web_mm + section.outstand_mm)} × {fig(section.flange_mm)} mm"
        width = f"effective flange b × hf = {flange}, on a web of {fig(section.web_mm)} mm"
    return (
        f"{width}; d = {fig(section.depth_mm)} mm; Af = {fig(section.bar_area_mm2)} mm²; "
        f"Ef = {fig(section.bar_modulus_mpa)} MPa"
    )


def axis_working(span: Span, section: Section) -> str:
    """How one section's k·d is found."""
    axis = stiffness.cracked_axis(section, span.modulus_mpa)
    bars, depth = fig(section.bar_stiffness_n / span.modulus_mpa), fig(section.depth_mm)
    concrete = f"{fig(section.web_mm + section.outstand_mm)} kd²/2"
    if section.outstand_mm and axis > section.flange_mm:
        concrete += f" − {fig(section.outstand_mm)} (kd − {fig(section.flange_mm)})²/2"
    return (
        f"Cracked axis, with Af Ef/Ec = {bars} mm²: {concrete} = {bars} ({depth} − kd), "
        f"so kd = {fig(axis)} mm"
    )


def flexure_requirements(span: Span, envelope: Envelope) -> Iterator[Requirement]:
    for index, face in enumerate(span.faces):
        moments, capacity = envelope.moment_nmm[:, index], envelope.moment_capacity_nmm[index]
        demand = moments.max(axis=0)
        at = worst(demand, capacity)
        loads = envelope.cases[moments[:, at].argmax()].worst_at(at, 0, face.sign)
        working = [f"Mu = {fig(demand[at] / 1e6)} kNm", *_flexure_working(span, face, at)]
        rule = FLEXURE if face.sign > 0 else HOGGING
        yield rule.judge_at(at, span.x_mm, demand / 1e6, capacity / 1e6, working, loads.name)


def _flexure_working(span: Span, face: Face, at: int) -> Iterator[str]:
    if not face.has_bars[at]:
        yield "No bar stays in the beam on that side, so φ Mn = 0"
        return
    section = section_at(bending.aged_section(face), at)
    block = flexure.aci_block(span.concrete.strength)
    area, depth, strength = section.bar_area_mm2, section.depth_mm, section.bar_strength_mpa
    yield f"{describe(section)}; aged ffu = {fig(strength)} MPa; β1 = {fig(block.depth_ratio)}"
    balanced = flexure.balanced_axis(section, block)
    zone = flexure.block_area(section, block.depth_ratio * balanced)
    yield (
        f"Balanced axis cb = 0.003 d / (0.003 + ffu/Ef) = {fig(balanced)} mm; "
        f"the concrete within β1 cb is Ab = {fig(zone)} mm²"
    )
    ratio = flexure.ratio_to_balanced(section, block)
    factor, moment = flexure.aci_strength_factor(ratio), flexure.nominal_moment(section, block)
    yield (
        f"ρ/ρb = Af ffu / (0.85 fc Ab) = {fig(area)} × {fig(strength)} / "
        f"({fig(block.stress_mpa)} × {fig(zone)}) = {fig(ratio)}, "
        f"so the {'concrete crushes' if ratio > 1 else 'bars break'}"
    )
    yield f"φ = 0.3 + 0.25 ρ/ρb, within 0.55 to 0.65 = {fig(factor)}"
    stress = strength
    if ratio > 1:
        axis = flexure.crushing_axis(section, block)
        stress = section.bar_modulus_mpa * block.crushing_strain * (depth - axis) / axis
        yield (
            f"0.85 fc over a depth β1 c balances Af ff at c = {fig(axis)} mm, "
            f"with ff = 0.003 Ef (d − c)/c = {fig(stress)} MPa"
        )
    centroid = depth - moment / (area * stress)
    yield (
        f"φ Mn = φ Af ff (d − the block's centroid) = {fig(factor)} × {fig(area)} × "
        f"{fig(stress)} × ({fig(depth)} − {fig(centroid)}) = {fig(factor * moment / 1e6)} kNm"
    )


def governing_sense(span: Span, envelope: Envelope) -> Ints:
    """At each section, the way of shearing it that is nearer to failing."""
    usual = (SENSES * (np.mean(span.loading.supports) - span.x_mm) > 0) * 1e-9  # with no shear
    return np.asarray((envelope.shear_use.max(axis=0) + usual).argmax(axis=0))


def shear_requirement(span: Span, envelope: Envelope, member: Member | None) -> Requirement:
    """With no `member`, the links are as many as can be counted."""
    senses = governing_sense(span, envelope)
    demand = np.choose(senses, envelope.web_shear_n.max(axis=0))
    capacity = np.choose(senses, envelope.web_capacity_n)
    at = worst(demand, capacity)
    row, sense = int(senses[at]), float(SENSES[senses[at], 0])
    case = envelope.cases[envelope.web_shear_n[:, row, at].argmax()]
    lift = max(web.lifts_per_mm(span)[:, at], key=lambda each: case.most(sense, -sense * each)[at])
    loads = case.worst_at(at, sense, -sense * lift)
    force, moment = sense * loads.shear_n[at] / 1000, loads.moment_nmm[at] / 1e6
    slope = float(web.credited_slope(span)[row, at])
    share = float(shear.inclined_bar_shear(slope, 0.0, shear.STRUT_COTANGENT))
    working = [f"Vu = {fig(force)} kN"]
    if abs(slope) > 1e-4:
        tangent = sense * span.slope[at]
        tangent = np.clip(tangent, *np.array([-1, 1]) * abs(lift) * span.depth_mm[at])
        working = [
            f"Vu − Mu tan β / z = {fig(force)} − {fig(moment)} × {fig(tangent)} / "
            f"{fig(abs(tangent / lift) / 1000 if lift else span.depth_mm[at] / 1000)} = "
            f"{fig(demand[at] / 1000)} kN, with z in m",
            f"λ = 1.3 sin β = {fig(share)}",
        ]
    section, fc = section_at(span.shear_section, at), fig(web.aci_shear_fc_mpa(span))
    axis, concrete = stiffness.cracked_axis(section, span.modulus_mpa), web.aci_concrete_n(span)[at]
    limit, width = web.aci_link_limit_n(span)[at], fig(span.web_mm[at])
    links = min(member.forces.aci_aged[row, at], limit) if member else limit
    working += [
        describe(section),
        axis_working(span, section),
        f"Vc = 0.4 √fc bw kd = 0.4 × √{fc} × {width} × {fig(axis)} = {fig(concrete / 1000)} kN",
        *(legs_working(member, row, at) if member else ()),
        f"Vf counts up to 0.66 √fc bw d = {fig(limit / 1000)} kN, so Vf = {fig(links / 1000)} kN",
    ]
    total = f"({fig(concrete / 1000)} + {fig(links / 1000)})"
    if abs(slope) > 1e-4:
        total = f"{total[:-1]} × {fig(1 - share / 2)}) / {fig(1 - share)}"
    working.append(f"Strength = 0.75 × {total} = {fig(capacity[at] / 1000)} kN")
    return SHEAR.judge_at(at, span.x_mm, demand / 1000, capacity / 1000, working, loads.name)


def legs_working(member: Member, row: int, at: int) -> Iterator[str]:
    """The legs across one crack, by kind."""
    legs, span = member.legs, member.span
    ageing = environmental_factor(member.cage.design.winding.tow, exposed=span.concrete.exposed)
    kinds = defaultdict(list)
    for leg in np.flatnonzero(crossing(span, legs, slice(at, at + 1))[row, 0]):
        kinds[member.strengths[legs.link[leg]]].append(legs.upright[leg])
    if not kinds:
        yield "No leg crosses the 45° crack"
    for link, shares in sorted(kinds.items(), key=lambda pair: pair[0].layers):
        stress = link.aci_stress_mpa(ageing)
        yield (
            f"Legs across the 45° crack, {len(shares)} of {link.layers}-layer links: "
            f"Av fv Σ sin α = {fig(link.area_mm2)} × {fig(stress)} × {fig(sum(shares))} = "
            f"{fig(link.area_mm2 * stress * sum(shares) / 1000)} kN"
        )
