"""ACI's least links and widest spacing, and the concrete over the links."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from winder.arrays import Bools, Floats
from winder.geometry.concrete import cover_mm
from winder.structure import web
from winder.structure.ageing import environmental_factor
from winder.structure.equations import shear
from winder.structure.member import Member, contact_pairs
from winder.structure.requirements.rule import Rule, fig, worst
from winder.structure.requirements.strength import legs_working
from winder.structure.result import Cover, Requirement
from winder.structure.span import Span
from winder.structure.verdict import Envelope

_KOBRAEI = "ACI 440.1R-06, through Kobraei (2012) 3.3"
MINIMUM_LINKS = Rule(
    "minimum_links",
    "Minimum links",
    "kN",
    "0.35 bw d ≤ Av fv d / s, wherever the web's shear is over φ Vc / 2",
    _KOBRAEI,
    "Add links or layers there.",
)
SPACING = Rule(
    "spacing",
    "Link spacing",
    "mm",
    "s ≤ d/2 and 600 mm, wherever the web's shear is over φ Vc / 2",
    _KOBRAEI,
    "Set the links closer together there.",
)
LINK_COVER = Rule(
    "cover",
    "Cover to the links",
    "mm",
    "the least allowed ≤ the cover to the outside of the tow",
    "The design's concrete.link_cover; without it, the links must lie inside the concrete",
    "Raise beam.cover, or use fewer layers or smaller sleeves.",
    second_hand=False,
)
_BURIED_MM = 1.0
_NONE_NEEDED = "The web's shear is nowhere over φ Vc / 2, so no links are needed"


def links_required(span: Span, envelope: Envelope) -> Bools:
    """[sense, section]: where ACI asks for links, and so limits their spacing."""
    threshold = shear.ACI_STRENGTH_FACTOR * web.aci_concrete_n(span) / 2
    return np.asarray(envelope.web_shear_n.max(axis=0) > threshold)


def link_requirements(member: Member, envelope: Envelope) -> Iterator[Requirement]:
    span, needed = member.span, links_required(member.span, envelope)
    spacing, limit, per_mm = _pitch(member)

    def why(at: int) -> str:
        half = shear.ACI_STRENGTH_FACTOR * web.aci_concrete_n(span)[at] / 2000
        most = envelope.web_shear_n[..., at].max() / 1000
        return f"The web's shear is {fig(most)} kN, over φ Vc / 2 = {fig(half)} kN"

    across = member.forces.aci_aged
    provided = np.maximum(across, (across > 0) * per_mm * span.depth_mm)
    rows = np.where(needed, provided, provided + 1e12).argmin(axis=0)
    capacity = np.choose(rows, provided) / 1000
    demand = needed.any(axis=0) * shear.aci_minimum_link_shear(span.web_mm, span.depth_mm) / 1000
    at = worst(demand, capacity)
    working = [
        why(at),
        f"0.35 bw d = 0.35 × {fig(span.web_mm[at])} × {fig(span.depth_mm[at])} = "
        f"{fig(demand[at])} kN",
    ]
    if provided[rows[at], at] > across[rows[at], at]:
        working.append(
            f"(Av fv sin α / s) d = {fig(per_mm[at])} N/mm × {fig(span.depth_mm[at])} = "
            f"{fig(capacity[at])} kN, for both legs at s = {fig(spacing[at])} mm"
        )
    else:
        working += legs_working(member, rows[at], at)
    yield MINIMUM_LINKS.judge_at(
        at, span.x_mm, demand, capacity, working if needed.any() else [_NONE_NEEDED]
    )

    if not len(member.legs.link):
        return
    demand = spacing * needed.any(axis=0)
    at = worst(demand, limit)
    working = [
        why(at),
        f"Along the bottom bars, s = {fig(spacing[at])} mm",
        f"The limit, with d in the middle of that gap, is {fig(limit[at])} mm",
    ]
    yield SPACING.judge_at(
        at, span.x_mm, demand, limit, working if needed.any() else [_NONE_NEEDED]
    )


def _pitch(member: Member) -> tuple[Floats, Floats, Floats]:
    """At each station: the gap between links, its limit, and their vertical force in N per mm.

    Each side of the cage is taken alone, as a spiral's legs alternate.
    """
    span, legs, x = member.span, member.legs, member.span.x_mm
    ageing = environmental_factor(member.cage.design.winding.tow, exposed=span.concrete.exposed)
    leg_n = {link: link.area_mm2 * link.aci_stress_mpa(ageing) for link in set(member.strengths)}
    forces = legs.upright * np.array([leg_n[link] for link in member.strengths])[legs.link]
    spacing, per_mm = np.zeros_like(x), np.zeros_like(x)
    limit = shear.aci_maximum_spacing(span.depth_mm)
    for side in (legs.on_right, ~legs.on_right):
        if not side.any():
            continue
        corners, corner = np.unique(legs.bottom_mm[side].round(1), return_inverse=True)
        edges = np.r_[min(x[0], corners[0]), corners, max(x[-1], corners[-1])]
        gap = np.searchsorted(corners, x)
        gaps = np.diff(edges).round(1)
        depths = np.interp((edges[1:] + edges[:-1]) / 2, x, span.depth_mm)
        limits = shear.aci_maximum_spacing(depths)
        wider = gaps[gap] / limits[gap] > spacing / limit
        spacing, limit = np.where(wider, gaps[gap], spacing), np.where(wider, limits[gap], limit)
        if len(corners) > 1:
            held = np.bincount(corner, forces[side])
            between = np.pad((held[1:] + held[:-1]) / 2, 1, mode="edge")
            per_mm += (between / np.maximum(np.pad(gaps[1:-1], 1, mode="edge"), gaps))[gap]
    return spacing, limit, per_mm


def least_cover(member: Member) -> Cover:
    cage, beam = member.cage, member.span.beam
    bars = min(
        float(cover_mm(beam, *bar.centreline().T).min()) - bar.radius
        for bar in (*cage.bars, *cage.fitted_bars)
        if not bar.removed
    )
    if not cage.links:
        return Cover(bars, None, None)
    # Links that share a corner lie on one another there.
    heaps: Counter[tuple[int, float]] = Counter()
    for link in cage.links:
        for contact in link.contacts:
            heaps[contact.bar, contact.x] += link.layers
    layer_mm = cage.design.winding.tow.layer_thickness_mm
    outside = [
        [c.radius + layer_mm * heaps[c.bar, c.x] for c in (link.contacts[i - 1], link.contacts[i])]
        for link in cage.links
        for i in range(0 if link.closed else 1, len(link.contacts))
    ]
    _, first, second = contact_pairs(cage)
    shares = np.linspace(0, 1, 9)[:, None]
    x, y, depth = first[:, None] + shares * (second - first)[:, None]
    start, end = np.array(outside).T
    covers = cover_mm(beam, x, y, depth) - (start + shares * (end - start))
    return Cover(bars, float(covers.min()), float(x.flat[covers.argmin()]))


def cover_requirements(span: Span, cover: Cover) -> Iterator[Requirement]:
    least = span.concrete.link_cover
    if cover.links_mm is not None and (least or cover.links_mm < _BURIED_MM):
        working = [f"Over the corner's radius and every layer on it, {fig(cover.links_mm)} mm"]
        yield LINK_COVER.judge(least or _BURIED_MM, cover.links_mm, working, cover.links_x_mm)
