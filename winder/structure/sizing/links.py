"""Choosing the links of a beam whose outline and bars are fixed.

Many layouts are ranked on a sketch of their legs; the best get their layers from the real cage.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from winder.arrays import Floats, Ints
from winder.design.links import LinkPattern, ListedLink
from winder.design.schema import Design
from winder.errors import InputError
from winder.geometry.cage import Cage, build_cage
from winder.geometry.patterns import Rows
from winder.structure.ageing import environmental_factor
from winder.structure.cracks import Legs, crossing
from winder.structure.equations import shear
from winder.structure.link_strength import link_strength
from winder.structure.member import build_member, contact_pairs, kept_bars
from winder.structure.sizing.demand import link_shear_needed_n, links_required
from winder.structure.sizing.layers import Cover
from winder.structure.sizing.layout import (
    CLOSEST_SPACING_MM,
    END_MM,
    STYLES,
    Layout,
    Stretch,
    Style,
    lay_out,
)
from winder.structure.span import Span, build_span

MOST_LAYERS = 24
_THICKNESS_PENALTY = 0.05  # per extra layer: thin links have stronger corners, and did better
_CLOSENESSES = (0.8, 0.9, 1.0)  # of the spacing at which one layer would do, on average
_CLOSEST_PER_DEPTH = 0.2  # closer links in a deep beam gain little, and each needs its stops
_FLATTEST_LEAN = 1.0  # of a diagonal, over its height: a flatter one lands on its stops
_EVEN_SPACINGS = 10
_PROBES = 25


@dataclass(frozen=True)
class Linked:
    design: Design
    pattern: str  # in words
    tow_m: float  # in the links, without laps and transfers


def links_tow_mm(cage: Cage) -> Floats:
    """The tow in one layer of each link."""
    number, first, second = contact_pairs(cage)
    straight = np.bincount(number.astype(int), np.linalg.norm(second - first, axis=0))
    # A closed link turns once in all; a spiral, once for each round of the bars.
    radii = [np.mean([corner.radius for corner in link.corners]) for link in cage.links]
    bars = [len({contact.bar for contact in link.contacts}) for link in cage.links]
    turns = np.array([len(link.contacts) for link in cage.links]) / bars
    return np.asarray(straight + 2 * np.pi * turns * radii)


class LinkSizer:
    def __init__(self, design: Design) -> None:
        """Any links that `design` has are ignored."""
        self._design = design.model_copy(update={"links": ()})
        bare = build_cage(self._design)
        self._rows = Rows.of(bare.bars)
        self._span = span = build_span(
            design, kept_bars(bare), np.linspace(0, design.beam.length, 500)
        )
        self._needed_n = link_shear_needed_n(span)
        self._mirror = _is_symmetric(design, span)
        meet_mm = design.beam.length / 2 if self._mirror else _peak_mm(span)
        self._stretch = Stretch(span.x_mm, span.loading.supports, meet_mm, self._mirror)

        inside = np.clip(span.x_mm[[0, -1]], END_MM, design.beam.length - END_MM)
        self._probes_mm = np.linspace(inside[0], inside[1], _PROBES).round(1)
        probes = np.c_[self._probes_mm, self._probes_mm]
        member = build_member(
            build_cage(self._with(probes, np.ones(_PROBES, dtype=np.int64), False))
        )
        self._turn_mm = links_tow_mm(member.cage)
        self._squareness = np.bincount(member.legs.link, member.legs.upright, _PROBES) / 2
        ageing = environmental_factor(design.winding.tow, exposed=span.concrete.exposed)
        radius = min(strength.radius_mm for strength in member.strengths)
        links = [link_strength(design.winding, n, radius) for n in range(1, MOST_LAYERS + 1)]
        self._leg_n = np.array(
            [0, *(link.area_mm2 * link.aci_stress_mpa(ageing) for link in links)]
        )

    def graded(self) -> Iterator[Linked]:
        """The best links of each style, within ACI's spacing: the least fibre first."""
        span, layouts = self._span, []
        reach = span.depth_mm
        required = (
            _nearby_most(span.x_mm, links_required(span).max(axis=0).astype(float), reach) > 0
        )
        widest = np.where(required, shear.aci_maximum_spacing(span.depth_mm), 0.8 * span.depth_mm)
        widest = 0.95 * widest
        closest = np.maximum(CLOSEST_SPACING_MM, _CLOSEST_PER_DEPTH * span.depth_mm)
        needed = np.maximum(_nearby_most(span.x_mm, self._needed_n.max(axis=0), reach / 4), 1)
        heights = np.interp(span.x_mm, self._rows.x, self._rows.bottom - self._rows.top)
        for style in STYLES:
            legs = (4 if style.zigzag else 2) * self._leg_n[1] * self._squareness.min()
            one_layer = shear.truss_shear(legs, span.depth_mm, 45, style.degrees) / needed
            lean = 1 / np.tan(np.radians(style.degrees))
            windable = (_FLATTEST_LEAN - lean) * heights if style.zigzag else widest
            for closeness in _CLOSENESSES:
                spacing = np.maximum(np.minimum(closeness * one_layer, windable), closest)
                spacing = np.minimum(spacing, widest)
                layouts.append(self._lay_out(style, spacing))
        return self._best(layouts, Cover.graded_layers, _preference)

    def even(self) -> Linked | None:
        """The lightest links of one spacing and one thickness, however far apart."""
        depth = self._span.depth_mm
        closest = max(CLOSEST_SPACING_MM, _CLOSEST_PER_DEPTH * depth.min())
        spacings = np.geomspace(closest, max(depth.max(), closest), _EVEN_SPACINGS)
        layouts = (
            self._lay_out(style, np.full_like(self._span.x_mm, spacing))
            for style in STYLES
            for spacing in spacings
        )
        best = self._best(layouts, Cover.even_layers, lambda _, cover, n: float(cover.turn_mm @ n))
        return min(
            (linked for _, linked in zip(range(3), best, strict=False)),
            key=lambda linked: linked.tow_m,
            default=None,
        )

    def _lay_out(self, style: Style, spacing_mm: Floats) -> Layout:
        return lay_out(style, self._rows, self._stretch, spacing_mm)

    def _best(
        self,
        layouts: Iterable[Layout],
        choose: Callable[[Cover], Ints | None],
        cost: Callable[[Layout, Cover, Ints], float],
    ) -> Iterator[Linked]:
        ranked = []
        for layout in layouts:
            cover = self._sketch(layout)
            if (layers := choose(cover)) is not None:
                ranked.append((cost(layout, cover, layers), layout))
        done = set()
        for _, layout in sorted(ranked, key=lambda pair: pair[0]):
            if layout.style not in done and (linked := self._build(layout, choose)):
                done.add(layout.style)
                yield linked

    def _sketch(self, layout: Layout) -> Cover:
        planes, listed = layout.planes()
        (top, bottom), rows = planes.T, self._rows
        height = np.interp(bottom, rows.x, rows.bottom) - np.interp(top, rows.x, rows.top)
        middle = planes.mean(axis=1)
        square = height / np.maximum(np.interp(middle, self._probes_mm, self._squareness), 1e-3)
        side = np.hypot(square, bottom - top)
        both_legs = Legs(
            listed, top, bottom, height, 2 * height / side, np.ones(len(top), dtype=bool)
        )
        turn = np.interp(middle, self._probes_mm, self._turn_mm) + 2 * (side - square)
        return self._cover(self._span, self._needed_n, both_legs, listed, _sums(listed, turn))

    def _build(self, layout: Layout, choose: Callable[[Cover], Ints | None]) -> Linked | None:
        thin = np.ones(len(layout.listed), dtype=np.int64)
        try:
            member = build_member(build_cage(self._with(layout.listed, thin, self._mirror)))
        except InputError:  # such as a slanting link that cuts the corner of a narrowing web
            return None
        planes, listed = layout.planes()
        built = np.array([(link.top, link.bottom) for link in member.cage.links])
        listed = listed[np.abs(built[:, None] - planes).sum(axis=2).argmin(axis=1)]
        turn = _sums(listed, links_tow_mm(member.cage), len(thin))
        needed = link_shear_needed_n(member.span)
        layers = choose(
            self._cover(member.span, needed, member.legs, listed[member.legs.link], turn)
        )
        if layers is None:
            return None
        design = self._with(layout.listed, layers, self._mirror)
        return Linked(design, layout.style.name, float(turn @ layers) / 1000)

    def _cover(self, span: Span, needed_n: Floats, legs: Legs, listed: Ints, turn: Floats) -> Cover:
        by_link = np.zeros((len(listed), len(turn)))
        by_link[np.arange(len(listed)), listed] = legs.upright
        shares = crossing(span, legs)[needed_n > 0] @ by_link
        return Cover(shares, needed_n[needed_n > 0], self._leg_n, turn)

    def _with(self, planes: Floats, layers: Ints, mirror: bool) -> Design:
        at = tuple(
            ListedLink(top=top, bottom=bottom, layers=count)
            for (top, bottom), count in zip(planes.tolist(), layers.tolist(), strict=True)
        )
        pattern = LinkPattern(pattern="list", at=at, mirror=mirror)
        return self._design.model_copy(update={"links": (pattern,)})


def _preference(layout: Layout, cover: Cover, layers: Ints) -> float:
    tow = float(cover.turn_mm @ layers)
    # Links that share no corner need a transfer, of about a quarter turn, from each to the next.
    transfers = 0.0 if layout.style.zigzag else float(cover.turn_mm.sum()) / 4
    return tow + transfers + _THICKNESS_PENALTY * float(cover.turn_mm @ (layers * (layers - 1)))


def _sums(groups: Ints, values: Floats, count: int = 0) -> Floats:
    return np.bincount(groups, values, count).astype(float)


def _nearby_most(x_mm: Floats, values: Floats, reach_mm: Floats) -> Floats:
    near = np.abs(x_mm[:, None] - x_mm) <= reach_mm[:, None]
    return np.asarray((near * values).max(axis=1))


def _peak_mm(span: Span) -> float:
    inside = span.overhang_side == 0
    x, moment = span.x_mm[inside], span.loads.shape.moment_nmm[inside]
    return float(x[moment >= moment.max() - 1e-4 * np.ptp(moment)].mean().round())


def _is_symmetric(design: Design, span: Span) -> bool:
    length, moment = design.beam.length, span.loads.shape.moment_nmm
    stations = np.sort([*span.x_mm[[0, -1]], *span.loading.supports, *span.points_mm])
    along = (span.depth_mm, 1.0), (span.web_mm, 1.0), (moment, 0.01 * np.ptp(moment))
    return bool(np.allclose(stations, length - stations[::-1], atol=0.5)) and all(
        np.allclose(values, np.interp(length - span.x_mm, span.x_mm, values), atol=within)
        for values, within in along
    )
