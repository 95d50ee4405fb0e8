"""Krall's strut-and-tie estimate for a short shear span. It never enters the verdict."""

from collections.abc import Iterator

import numpy as np

from winder.structure import bending
from winder.structure.end_force import End
from winder.structure.equations import strut_and_tie
from winder.structure.member import Member
from winder.structure.result import StrutAndTie

_DEEP_RATIO = 2.55  # of shear span to effective depth: "about 2.5"
ASSUMED_PLATE_MM = 100.0


def estimates(member: Member, ends: tuple[End, End]) -> Iterator[StrutAndTie]:
    span = member.span
    shape = span.loads.shape
    for end in ends:
        support_shear = end.inward * float(shape.shear_n[end.station])
        # One load this far out would give the same peak moment.
        equivalent = float(shape.moment_nmm.max()) / max(support_shear, bending.NO_DEMAND)
        if equivalent <= 0 or support_shear <= 0:
            continue
        reach = min([equivalent, *end.loads_mm.tolist()])
        gauge = reach if len(end.loads_mm) else span.length_mm / 2
        ratio = gauge / float(np.interp(end.x_mm + end.inward * gauge, span.x_mm, span.depth_mm))
        if ratio <= _DEEP_RATIO:
            yield _estimate(member, end, reach, ratio, support_shear)


def _estimate(
    member: Member, end: End, reach: float, ratio: float, shear_per_n: float
) -> StrutAndTie:
    span, loading, legs = member.span, member.span.loading, member.legs
    along = end.inward * (span.x_mm - end.x_mm)
    inside = np.flatnonzero((along >= 0) & (along <= reach))
    at = inside[span.bottom.bars.depth_mm[inside].argmin()]
    support = loading.bearing or ASSUMED_PLATE_MM
    plate = min(loading.point_bearing or ASSUMED_PLATE_MM, 2 * reach)
    middles = end.inward * ((legs.top_mm + legs.bottom_mm) / 2 - end.x_mm)
    posts = (middles > support / 2) & (middles < reach - plate / 2)
    links = [member.strengths[link] for link in legs.link[posts]]
    areas = legs.upright[posts] * [link.area_mm2 for link in links]
    stiffness = float((areas * legs.upright[posts] ** 2) @ [link.modulus_mpa for link in links])
    bars = span.bottom.bars
    sizes = float(span.web_mm[inside].min()), float(span.height_mm[at]), float(bars.depth_mm[at])
    rigidity = float(span.bottom.section.bar_stiffness_n[inside].min())
    model = strut_and_tie.ShearSpan(span.concrete.strength, *sizes, rigidity, reach, support, plate)
    shear, governs = strut_and_tie.first_crushing(model).shear_n, "the strut crushes"
    if links:
        # Krall's model II: all the links are one post, half-way along.
        linked = strut_and_tie.first_crushing(strut_and_tie.with_one_post(model, stiffness))
        breaking = float(areas @ [link.corner_mpa for link in links])
        shear, governs = max(
            (shear, "the links break, and then the strut crushes"),
            min(
                (linked.shear_n, "a strut crushes"),
                (breaking / max(linked.truss_share, 1e-9), "the links break"),
            ),
        )
    tie = float((bars.area_mm2 * bars.strength_mpa)[inside].min())
    shear, governs = min(
        (shear, governs),
        (strut_and_tie.bearing_shear(model), "a bearing crushes"),
        (strut_and_tie.tie_shear(model, tie), "the bars break"),
    )
    untested = {
        "assumed bearings": not (loading.bearing and loading.point_bearing),
        "a sloping soffit": np.ptp(span.height_mm[inside]) > 1,
        "inclined links": (np.abs(legs.top_mm - legs.bottom_mm)[posts] > 1).any(),
        "other than one central load": end.loads_mm.round().tolist() != [round(span.length_mm / 2)],
    }
    return StrutAndTie(
        x_mm=end.x_mm,
        shear_span_mm=reach,
        span_to_depth=ratio,
        bearing_mm=support,
        point_bearing_mm=plate,
        shear_kn=shear / 1000,
        load_kn=shear / shear_per_n / 1000,
        governs=governs,
        untested=tuple(name for name, holds in untested.items() if holds),
    )
