"""The beam as a whole: on its supports, sideways, and in the order of its failures."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from winder.structure.end_force import End
from winder.structure.loads import RELIEVING_DEAD_FACTOR
from winder.structure.requirements.bars import anchorage_remedy
from winder.structure.requirements.rule import Rule, fig
from winder.structure.result import NominalLoads, Requirement
from winder.structure.span import Span
from winder.structure.verdict import Envelope

LATERAL_STABILITY = Rule(
    "lateral_stability",
    "Lateral stability",
    "mm",
    "the length between braces ≤ 50 b, the least width of the face in compression",
    "ACI 318, 9.2.3.1, as commonly quoted",
    "Widen the beam, or brace it and give loading.brace_spacing.",
)
OVERTURNING = Rule(
    "overturning",
    "Overturning",
    "kNm",
    "the overhang's factored moment ≤ 0.9 × the moment of the dead load behind the support",
    "Statics, with ACI 318's load factors as commonly quoted",
    "Shorten the overhang, or add dead load behind the support: nothing holds the beam down.",
)
BEARING = Rule(
    "bearing",
    "Bearing",
    "kN",
    "Ru ≤ 0.65 × 0.85 fc × the area borne on",
    "ACI 318, as commonly quoted",
    "Lengthen loading.bearing, or widen the soffit there.",
)
_FLEXURE_FIRST = "The design's loading.flexure_first, after Yang (2018) 3.2"
SHEAR_GOVERNS = Rule(
    "shear_governs",
    "Flexure before shear",
    "kN",
    "the nominal load in flexure ≤ that in shear",
    _FLEXURE_FIRST,
    "Add links, widen the web, or use fewer bars.",
    second_hand=False,
)
SLIP_GOVERNS = Rule(
    "slip_governs",
    "Flexure before end slip",
    "kN",
    "the nominal load in flexure ≤ that at which the bars slip at a support",
    _FLEXURE_FIRST,
    "Lengthen the beam past its supports.",
    second_hand=False,
)
_WIDTHS_BETWEEN_BRACES = 50
_BEARING_SHARE = 0.65 * 0.85


def lateral_stability(span: Span) -> Requirement:
    beam, (left, right) = span.beam, span.loading.supports
    top = span.top_width_mm[span.overhang_side == 0].min()
    # A cantilever buckles as a span of twice its length would.
    parts = [("the span", right - left, max(top, beam.flange.width if beam.flange else 0))]
    for side, length in ((-1, left), (1, beam.length - right)):
        if (along := span.overhang_side == side).any():
            parts.append(("twice the overhang", 2 * length, span.web_mm[along].min()))
    if braced := span.loading.brace_spacing:
        parts = [
            ("the braces' spacing", braced, width) if braced < length else (what, length, width)
            for what, length, width in parts
        ]
    what, length, width = max(parts, key=lambda part: part[1] / part[2])
    most = _WIDTHS_BETWEEN_BRACES * width
    working = [f"Unbraced for {what}, {fig(length)} mm", f"50 × {fig(width)} = {fig(most)} mm"]
    return LATERAL_STABILITY.judge(length, most, working)


def overturning(span: Span, envelope: Envelope) -> Requirement:
    """About whichever support is nearer to it."""

    def about(side: int) -> Requirement:
        """An overhang's load lifts the far support by its moment over the span."""
        overhang, far, metres = 2 * side, 1 - side, span.length_mm / 1e6

        def lifting(dead: float, live: float) -> float:
            return -metres * float(dead + live)

        cases = {
            case.name: lifting(
                case.dead_factor * case.dead.reaction_n[overhang, far],
                case.live_factor * case.live.reaction_n[overhang, far],
            )
            for case in envelope.cases
        }
        name = max(cases, key=cases.__getitem__)
        behind = metres * np.delete(envelope.cases[0].dead.reaction_n[:, far], overhang).sum()
        tipping, holding = max(cases[name], 0.0), RELIEVING_DEAD_FACTOR * behind
        working = [
            f"About the {('left', 'right')[side]} support, the overhang tips with "
            f"{fig(tipping)} kNm",
            f"The dead load behind it holds with 0.9 × {fig(behind)} = {fig(holding)} kNm",
        ]
        tipping = tipping if tipping > 1e-9 else 0.0
        return OVERTURNING.judge(tipping, holding, working, span.loading.supports[side], name)

    return max(about(0), about(1), key=lambda each: each.ratio)


def bearing(span: Span, envelope: Envelope) -> Iterator[Requirement]:
    if not (plate := span.loading.bearing):
        return

    def at(side: int) -> Requirement:
        x, fc = span.loading.supports[side], span.concrete.strength
        case = max(envelope.cases, key=lambda each: each.reaction_n[side])
        length = min(x + plate / 2, span.beam.length) - max(x - plate / 2, 0)
        width = span.soffit_width_mm[span.supports[side]]
        reaction, strength = (
            case.reaction_n[side] / 1000,
            _BEARING_SHARE * fc * length * width / 1000,
        )
        working = [
            f"Ru = {fig(reaction)} kN",
            f"0.65 × 0.85 × {fig(fc)} × {fig(length)} × {fig(width)} = {fig(strength)} kN",
        ]
        return BEARING.judge(reaction, strength, working, x, case.name)

    yield max(at(0), at(1), key=lambda each: each.ratio)


def flexure_first(aci: NominalLoads, slip_kn: float, end: End) -> Iterator[Requirement]:
    """`slip_kn` is the nominal total load at which the bars slip, at the weaker `end`."""
    slip = SLIP_GOVERNS
    if slip_kn < aci.flexure_kn:
        force = end.force(end.span.loads.unit.times(1000 * aci.flexure_kn))
        slip = replace(slip, remedy=anchorage_remedy(end, force.force_n))
    for rule, what, load, x in (
        (SHEAR_GOVERNS, "shear", aci.shear_kn, aci.shear_x_mm),
        (slip, "slip", slip_kn, end.x_mm),
    ):
        working = [
            f"With no factors, the whole load grows to {fig(aci.flexure_kn)} kN before flexure "
            f"fails the beam, and to {fig(load)} kN before {what} does"
        ]
        waived = " Or set loading.flexure_first = false." * bool(end.span.loading.flexure_first)
        yield replace(rule, remedy=rule.remedy + waived).judge(aci.flexure_kn, load, working, x)
