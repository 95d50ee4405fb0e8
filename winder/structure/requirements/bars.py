"""The longitudinal bars: how few, how close, and whether their bond holds them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from math import ceil, degrees

import numpy as np

from winder.structure import bending
from winder.structure.bond import TESTED_STRENGTH_FACTOR, Bond, bond
from winder.structure.end_force import End, EndForce
from winder.structure.equations import anchorage, flexure
from winder.structure.requirements.rule import Rule, fig, worst
from winder.structure.result import Requirement
from winder.structure.span import Span
from winder.structure.tension import Face
from winder.structure.verdict import Envelope

_DEVELOPMENT = (
    "ACI 440.1R's development equation, through Nanni et al., Reinforced Concrete with FRP Bars, "
    "eq. 4.59"
)
_BOND = "Σ Af ffe, with ffe = 0.083 √fc ((13.6 + C/db) l/db + 340) / α"
MINIMUM_BARS = Rule(
    "minimum_bars",
    "Minimum bars",
    "mm²",
    "0.4 √fc bw d / ffu ≤ Af",
    "ACI 440.1R-06, through Kobraei (2012) eq. 5.7",
    "Add bars, or the beam may break as it cracks.",
)
CLEAR_SPACING = Rule(
    "clear_spacing",
    "Clear spacing of bars",
    "mm",
    "the most of 25 mm, db and 4/3 of the aggregate ≤ the gap between two bars",
    "ACI 318, as commonly quoted",
    "Use fewer, thicker bars, or widen the web.",
)
ANCHORAGE = Rule(
    "anchorage",
    "Anchorage",
    "kN",
    f"T ≤ {_BOND}",
    f"{_DEVELOPMENT}. T is by Yang (2018) eq. 7.3 within its tested range, by equilibrium "
    "across the first crack, or by the code, whichever is most",
    "Use more, thinner bars, or give loading.tested_anchorage.",
)
DEVELOPMENT = Rule(
    "development",
    "Development of bars",
    "kN",
    f"Mu / z ≤ {_BOND}",
    _DEVELOPMENT,
    "Carry the bars further past that section, or use more, thinner bars.",
)
LEAST_GAP_MM = 25.0
_MOST_LENGTH_DIAMETERS = 100  # beyond which a longer end is no remedy


def minimum_bars(span: Span, envelope: Envelope) -> Requirement:
    def of(index: int, face: Face) -> Requirement:
        bars, width = face.bars, np.maximum(span.top_width_mm, span.soffit_width_mm)
        width = (width + span.web_mm) / 2
        least = flexure.minimum_bar_area(
            span.concrete.strength, bars.aged_mpa, width, bars.depth_mm
        )
        demand = least * (envelope.moment_nmm[:, index].max(axis=0) > 1)
        at = worst(demand, bars.area_mm2)
        working = [
            f"0.4 × √{fig(span.concrete.strength)} × {fig(width[at])} × {fig(bars.depth_mm[at])} / "
            f"{fig(bars.aged_mpa[at])} = {fig(least[at])} mm²",
            f"The {'bottom' if face.sign > 0 else 'top'} bars have {fig(bars.area_mm2[at])} mm²",
        ]
        return MINIMUM_BARS.judge_at(at, span.x_mm, demand, bars.area_mm2, working)

    return max((of(*face) for face in enumerate(span.faces)), key=lambda each: each.ratio)


def least_gap_mm(diameter_mm: float, aggregate_mm: float | None) -> float:
    return max(LEAST_GAP_MM, diameter_mm, 4 / 3 * (aggregate_mm or 0))


def clear_spacing(span: Span) -> Iterator[Requirement]:
    """Along the whole of each bar, the overhangs included."""
    lines, tightest = span.bars.lines, None
    for index, first in enumerate(lines):
        for second in lines[:index]:
            x = first.x_mm
            both = (x >= max(first.start_mm, second.start_mm)) & (
                x <= min(first.end_mm, second.end_mm)
            )
            apart = np.hypot(first.y_mm - second.y_mm, first.depth_mm - second.depth_mm)
            at = np.where(both, apart, np.inf).argmin()
            radii = (first.diameter_mm + second.diameter_mm) / 2
            least = least_gap_mm(
                max(first.diameter_mm, second.diameter_mm), span.concrete.aggregate
            )
            found = round(float(apart[at] - radii), 2) / least, least, apart[at], radii, x[at]
            if both.any() and (tightest is None or found < tightest):
                tightest = found
    if tightest:
        share, least, apart_mm, radii, x_mm = tightest
        working = [
            f"The gap must be at least {fig(least)} mm",
            f"Between centres less both radii: {fig(apart_mm)} − {fig(radii)} = "
            f"{fig(share * least)} mm",
        ]
        yield CLEAR_SPACING.judge(least, share * least, working, x_mm)


def anchorage_requirement(end: End, envelope: Envelope) -> Requirement:
    case, force = max(((c, end.force(c)) for c in envelope.cases), key=lambda p: p[1].force_n)
    working = [*_force_working(end, force), *_bond_working(end.span, end.bond, end.station)]
    rule = replace(ANCHORAGE, name=f"Anchorage, {end.name} end")
    if force.force_n > end.design_n:
        rule = replace(rule, remedy=anchorage_remedy(end, force.force_n))
    loads = case.worst_at(end.station, end.inward, 0).name
    return rule.judge(force.force_n / 1000, end.design_n / 1000, working, end.x_mm, loads)


def overhang_needed_mm(end: End, force_n: float) -> float | None:
    """The length past the support, to 10 mm, at which ACI lets the bars hold this force."""
    held, bars, at = end.bond, end.span.bars, end.station
    longest = _MOST_LENGTH_DIAMETERS * float(bars.diameter_mm.max())
    lengths = np.arange(10.0, longest, 10)
    stress = anchorage.developed_stress(
        end.span.concrete.strength,
        bars.diameter_mm,
        lengths,
        held.cover_mm[:, at, None],
        held.top_factor[:, at, None],
    )
    stress = np.minimum(stress, end.span.bottom.bars.aged_mpa[at])
    enough = (held.counted[:, at, None] * bars.area_mm2 * stress).sum(axis=0) >= force_n
    return float(lengths[enough.argmax()]) if enough.any() else None


def anchorage_remedy(end: End, force_n: float) -> str:
    """What would let the bars hold this force at that support."""
    if end.bond.tested[:, end.station].any():
        return "Add bars, or test a stronger anchorage."
    if (needed := overhang_needed_mm(end, force_n)) is None:
        return ANCHORAGE.remedy
    return (
        f"Carry the bars {needed:.0f} mm past the {end.name} support (the beam runs on for "
        f"{ceil(end.overhang_mm)}), use more, thinner bars, or give loading.tested_anchorage."
    )


def _force_working(end: End, force: EndForce) -> Iterator[str]:
    shear, crack = fig(force.shear_n / 1000), force.crack
    yield (
        f"By the code: T = 1.3 (Vu − Vf/2) = 1.3 × ({shear} − {fig(force.links_n / 1000)}/2) = "
        f"{fig(force.code_n / 1000)} kN, with Vf at most Vu"
    )
    slope = max(end.slope, -0.5)
    yield (
        f"Across the first crack, whose tip is a = {fig(crack.run_mm)} mm in: "
        f"T = Mu / ((z + a tan β) cos β) = "
        f"{fig(crack.moment_nmm / 1e6)} × 10³ / (({fig(crack.lever_mm)} + "
        f"{fig(crack.run_mm)} × {fig(slope)}) × {fig(1 / np.hypot(1, slope))}) = "
        f"{fig(crack.force_n / 1000)} kN"
    )
    if yang := force.yang:
        yield (
            f"By Yang, with Ds = {fig(yang.height_mm)} mm, a = {fig(yang.reach_mm)} mm and a "
            f"rotation r = {fig(degrees(yang.rotation_rad))}°: θ0 = atan(Ds/a) − r = "
            f"{fig(degrees(yang.strut_rad))}°; β = β0 + r = {fig(degrees(yang.bar_rad))}°"
        )
        yield (
            f"T = Vu cot θ0 / ((1 + tan β cot θ0 (a − 50)/a) cos β) = "
            f"{fig(force.yang_n / 1000)} kN, for Vu = {shear} kN"
        )


def _bond_working(span: Span, held: Bond, at: int) -> Iterator[str]:
    def words(bar: int) -> str:
        diameter, area = span.bars.diameter_mm[bar, 0], span.bars.area_mm2[bar, 0]
        each = f"{fig(held.design_n[bar, at] / 1000)} kN each"
        if held.tested[bar, at]:
            tested = fig(held.nominal_n[bar, at] / 1000)
            return f"Ø{diameter:g}, as tested: {TESTED_STRENGTH_FACTOR} × {tested} = {each}"
        length, cover = held.length_mm[bar, at], held.cover_mm[bar, at]
        fitted = max(length / diameter, anchorage.LEAST_FITTED_DIAMETERS)
        scale = f" × {fig(length / diameter)}/20, as l is under 20 db," * int(
            fitted * diameter > length + 1e-6
        )
        return (
            f"Ø{diameter:g} with l = {fig(length)} and C = {fig(cover)} mm: ffe = 0.083 × "
            f"√{fig(span.concrete.strength)} × ((13.6 + {fig(cover / diameter)}) × {fig(fitted)} + "
            f"340) / {held.top_factor[bar, at]:g}{scale} = {fig(held.stress_mpa[bar, at])} MPa "
            f"(at most the aged ffu); on {fig(area)} mm², {each}"
        )

    kinds = Counter(words(bar) for bar in np.flatnonzero(held.counted[:, at]).tolist())
    yield from (f"{count} × {text}" for text, count in kinds.items())
    yield f"The bars hold {fig(held.design_n[:, at].sum() / 1000)} kN in all"


def development(span: Span, envelope: Envelope) -> Requirement:
    """Towards the nearer end of each bar, from every section."""

    def of(index: int, face: Face) -> Requirement:
        moments, lever = envelope.moment_nmm[:, index], bending.least_lever_mm(span, face.section)
        held, moment = bond(span, face), moments.max(axis=0) * face.has_bars
        demand, capacity = moment / lever / 1000, held.design_n.sum(axis=0) / 1000
        demand[moment < 1] = 0
        at = worst(demand, capacity)
        working = [
            f"In the {'bottom' if face.sign > 0 else 'top'} bars, Mu / z = {fig(moment[at] / 1e6)} "
            f"× 10³ / {fig(lever[at])} = {fig(demand[at])} kN",
            *_bond_working(span, held, at),
        ]
        loads = envelope.cases[moments[:, at].argmax()].worst_at(at, 0, face.sign).name
        return DEVELOPMENT.judge_at(at, span.x_mm, demand, capacity, working, loads)

    return max((of(*face) for face in enumerate(span.faces)), key=lambda each: each.ratio)
