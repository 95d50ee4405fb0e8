"""What a verdict does not say: warnings, assumptions, and what was not checked."""

from collections.abc import Iterator

import numpy as np

from winder.arrays import Bools, Floats
from winder.design.materials import BarMaterial, TowMaterial
from winder.design.text import listing, show
from winder.structure import web
from winder.structure.ageing import environmental_factor, is_carbon
from winder.structure.end_force import End
from winder.structure.equations import bend
from winder.structure.link_strength import is_tested
from winder.structure.member import Member
from winder.structure.result import Notice, StrutAndTie
from winder.structure.span import Span
from winder.structure.verdict import Envelope

NOTES = (
    "The verdict uses ACI with its strength factors (0.55 to 0.65 in flexure, 0.75 in shear): "
    "it is the only model that was never unsafe in Yang's tests.",
    "Nominal loads have no safety factors. The inclined bars' share of shear is Yang's revision, "
    "in neither code. CSA as revised takes 2.5 times the code's link stress, and an arch factor "
    "of 1; it is not a code check.",
    "End slip is Yang's second step, after the links have broken. His first, link rupture, could "
    "not be reproduced and is left out. Helices and splays earn no credit.",
    "The code clauses are second-hand. A qualified engineer must confirm them and sign the design.",
)
_LEAST_BEND_RATIO = 3.0
_TESTED_CONCRETE_MPA = (28, 52)


def not_checked(span: Span) -> Iterator[str]:
    yield "Torsion, axial force, upward and sideways loads, impact, fatigue and earthquake"
    yield "Fire, vibration, and handling before the beam is in place"
    if span.beam.flange:
        yield "The flange's own strength and cracking, and the shear between it and the web"
    if not span.loading.bearing:
        yield "Bearing on the supports, as loading.bearing is not given"
    if len(span.points_mm):
        yield "Bearing under the point loads"
    if not span.concrete.link_cover:
        yield "Whether the cover is enough, as concrete.link_cover is not given"
    if any(0 < x < span.beam.length for b in span.bars.lines for x in (b.start_mm, b.end_mm)):
        yield "The loss of shear strength where a bar is cut off in tension, and laps"
    if span.top:
        yield "How far an overhang or the span rises"
    if not span.loads.service:
        yield "Sag, crack width, creep rupture and overturning, as the loads have no magnitudes"


def assumptions(member: Member, ends: tuple[End, End]) -> Iterator[str]:
    span, loading = member.span, member.span.loading
    yield (
        "The beam rests on two supports that stop it twisting and do not hold it down. Loads act "
        "downwards on its top."
    )
    if span.loads.service:
        yield (
            "Each live point load may be off, and spread live load may lie on any part of its "
            f"stretch. {loading.sustained_live:.0%} of the live load is sustained."
        )
        if loading.add_self_weight:
            yield f"The beam's own weight, at {span.concrete.density:g} kg/m³, is added."
        else:
            yield "The beam's own weight is not added: the dead loads must include it."
    for end in ends:
        if end.overhang_mm and span.loads.service and not span.hogs[end.station]:
            yield (
                f"The {end.name} overhang, {end.overhang_mm:.0f} mm long, carries no load, and "
                "plain concrete holds its weight, so it needs no top bars."
            )
    yield (
        "Bars are straight, and run to the beam's ends unless curtailed; a curtailed bar counts "
        "from d or 12 diameters inside its end. Bars in compression count for nothing."
    )
    exposed = span.concrete.exposed
    fibres: list[tuple[str, BarMaterial | TowMaterial]] = [
        *(("bars", bar.material) for bar in span.bars.lines),
        ("links", member.cage.design.winding.tow),
    ]
    ages = {
        f"{'carbon' if is_carbon(material) else 'glass'} {what}, "
        f"{environmental_factor(material, exposed=exposed):g}"
        for what, material in fibres
    }
    place = "exposed" if exposed else "indoors"
    yield f"Strengths are aged by ACI's factor CE, {place}: {'; '.join(sorted(ages))}."
    yield (
        f"Normal-weight concrete, with Ec = 4700 √fc = {span.modulus_mpa:.0f} MPa."
        + (
            " Its aggregate is no larger than 3/4 of the gap between bars."
            if not span.concrete.aggregate
            else ""
        )
    )
    if span.beam.flange:
        yield (
            "The flange works over no more than span/4, or the web plus 16 thicknesses, as in a "
            "floor. In bending it spreads from each support at 1.2 mm per mm."
        )
    yield "Every link is wound with the layers designed, and lies where it is drawn."


def warnings(
    member: Member, envelope: Envelope, ends: tuple[End, End], deep: tuple[StrutAndTie, ...]
) -> Iterator[Notice]:
    yield from _bare_cracks(member, envelope)
    yield from _corners(member)
    yield from _proportions(member.span, ends, deep)
    yield from _materials(member)
    yield from (Notice("cage", warning) for warning in member.cage.warnings)


def stretches(x_mm: Floats, where: Bools, most: int = 4) -> str:
    """The runs of stations at which `where` holds, in words."""
    edges = np.flatnonzero(np.diff(np.r_[False, where, False]))
    runs = [(f"{x_mm[a]:.0f}", f"{x_mm[b - 1]:.0f}") for a, b in edges.reshape(-1, 2)]
    return "x = " + listing((a if a == b else f"{a} to {b}" for a, b in runs), most)


def _bare_cracks(member: Member, envelope: Envelope) -> Iterator[Notice]:
    demand = envelope.web_shear_n.max(axis=0)
    bare = ((demand > 0.1 * demand.max()) & (member.forces.aci == 0)).any(axis=0)
    if bare.any():
        where = stretches(member.span.x_mm, bare)
        message = f"No link crosses a crack at {where}; only concrete holds it."
        yield Notice("uncrossed", message, float(member.span.x_mm[bare.argmax()]))


def _corners(member: Member) -> Iterator[Notice]:
    ratios = [s.radius_mm / float(bend.round_diameter(s.area_mm2)) for s in member.strengths]
    if tight := [ratio for ratio in ratios if ratio < _LEAST_BEND_RATIO]:
        yield Notice(
            "bend_radius",
            f"{len(tight)} of {len(ratios)} links turn on a radius below ACI's three leg "
            f"diameters (down to {min(tight):.1f}). The tested cages did too; the corner "
            "strengths allow for it.",
        )


def _proportions(
    span: Span, ends: tuple[End, End], deep: tuple[StrutAndTie, ...]
) -> Iterator[Notice]:
    for end in ends:
        for estimate in (each for each in deep if each.x_mm == end.x_mm):
            yield Notice(
                "deep_beam",
                f"The {end.name} shear span is {estimate.span_to_depth:.1f} effective depths. At "
                "about 2.5 or less a strut can crush with the links whole: by strut and tie, with "
                f"no factors, it holds {estimate.shear_kn:.0f} kN of shear.",
                end.x_mm,
            )
        weightless = not (span.loads.service and span.loading.add_self_weight)
        if weightless and end.overhang_mm > span.length_mm / 4 and not span.hogs[end.station]:
            yield Notice(
                "overhang",
                f"The {end.name} overhang is {end.overhang_mm:.0f} mm long, but has no weight, "
                "so its hogging is not checked. Load it with a [[loading.spread]] table.",
                end.x_mm,
            )
    steep = np.abs(span.slope) > web.STEEPEST_TESTED_SLOPE
    if steep.any():
        yield Notice(
            "steep_bars",
            f"The bars are steeper than the 1 in 3 tested at {stretches(span.x_mm, steep)}, "
            "and get no more credit for it.",
            float(span.x_mm[steep.argmax()]),
        )


def _materials(member: Member) -> Iterator[Notice]:
    winding, fc = member.cage.design.winding, member.span.concrete.strength
    if member.strengths and not is_tested(winding):
        yield Notice(
            "untested_tow",
            f"There are no tested link strengths for {show(winding.tow.name)} in "
            f"{show(winding.resin.name)}, so they are estimated from the fibre: test some.",
        )
    if bar := next((bar for bar in member.span.bars.lines if bar.overstated), None):
        yield Notice(
            "bar_area",
            f"A bar {bar.diameter_mm:g} mm across cannot have its material's area, so only "
            f"{bar.area_mm2:.1f} mm² is counted. Correct the area or the diameter.",
        )
    weakest, strongest = _TESTED_CONCRETE_MPA
    if not weakest <= fc <= strongest:
        yield Notice(
            "untested_concrete",
            f"The tested beams had concrete of {weakest} to {strongest} MPa, not {fc:g}.",
        )
