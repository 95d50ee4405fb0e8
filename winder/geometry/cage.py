"""The cage that a design describes: bent bars, links and sleeves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from winder import limits
from winder.design.schema import Design
from winder.errors import InputError
from winder.geometry.bars import Bar, build_bars
from winder.geometry.concrete import cover_mm
from winder.geometry.fit import check_fit
from winder.geometry.hull import wrap_discs
from winder.geometry.layout import layout_warnings
from winder.geometry.links import Link, cut_stations, loop_contacts
from winder.geometry.patterns import Rows, link_planes
from winder.geometry.rings import Rings, Sleeve
from winder.geometry.sleeves import check_sleeves_fit, fit_sleeves
from winder.geometry.spiral import pull_taut, spiral_contacts


@dataclass(frozen=True, eq=False)
class Cage:
    design: Design
    bars: tuple[Bar, ...]  # the mandrel's
    links: tuple[Link, ...]  # closed links from left to right, then spirals
    sleeves: tuple[Sleeve, ...] = ()
    warnings: tuple[str, ...] = ()
    fitted_bars: tuple[Bar, ...] = ()  # tied in after the cure


def build_cage(design: Design) -> Cage:
    """Work out the cage, or raise InputError for one that cannot be built."""
    every_bar = build_bars(design)
    bars = tuple(bar for bar in every_bar if not bar.fitted_after)
    fitted = tuple(bar for bar in every_bar if bar.fitted_after)
    rows, bare = Rows.of(bars), Rings(bars)
    planes, overlaps = link_planes(design.links, rows, design.beam.length)
    for plane in planes:
        _check_on_bars(design, (plane.top, plane.bottom), plane.key)
    turns, legs = sum(plane.layers for plane in planes) + _spiral_turns(design), 0
    check_size(turns, _spiral_turns(design) * len(wrap_discs(bare.upright_discs(0))), "links")
    cuts = cut_stations(planes, rows, bare)
    loops: list[Link] = []
    for plane, discs, stations in zip(planes, bare.discs(cuts), cuts.tolist(), strict=True):
        contacts = loop_contacts(discs, stations, plane.corner_radius)
        legs += len(contacts) * plane.layers
        check_size(turns, legs, "links")
        name, radius = f"L{len(loops) + 1}", plane.corner_radius
        loops.append(Link(name, plane.layers, contacts, radius, plane.key, plane.top, plane.bottom))
    spirals: list[Link] = []
    for spiral in _spirals(design, bare):
        legs += len(spiral.contacts) * spiral.layers
        check_size(turns, legs, "links")
        spirals.append(replace(spiral, id=f"S{len(spirals) + 1}"))

    sleeves, enlarged = fit_sleeves(bars, loops + spirals, design.winding)
    sleeved = Rings(bars, sleeves)
    check_sleeves_fit(bars, loops + spirals, sleeved)
    # A sleeve can lift a link off one bar, or push another bar into its path.
    links = [
        replace(link, contacts=loop_contacts(discs, stations))
        for link, discs, stations in zip(loops, sleeved.discs(cuts), cuts.tolist(), strict=True)
    ] + [replace(spiral, contacts=pull_taut(spiral.contacts, sleeved)) for spiral in spirals]
    for link in links:
        _check_on_bars(design, [contact.x for contact in link.contacts], link.key)
    check_fit(design, bars, fitted, links, sleeved)
    warnings = (
        *design.warnings,
        *overlaps,
        *enlarged,
        *_cover_warnings(design, every_bar),
        *layout_warnings(design, planes, rows),
    )
    return Cage(design, bars, tuple(links), sleeves, warnings, fitted)


def _spiral_turns(design: Design) -> float:
    return sum(
        (pattern.to - pattern.start) / pattern.pitch * pattern.layers * (1 + pattern.mirror)
        for pattern in design.links
        if pattern.pitch and pattern.layers and pattern.to is not None and pattern.start is not None
    )


def _spirals(design: Design, rings: Rings) -> Iterator[Link]:
    length = design.beam.length
    for number, pattern in enumerate(design.links, start=1):
        if pattern.pitch is None:
            continue
        assert pattern.start is not None and pattern.to is not None and pattern.layers
        key = f"links[{number}]"
        _check_on_bars(design, (pattern.start, pattern.to), key)
        ends = [(pattern.start, pattern.to)]
        if pattern.mirror:
            ends.append((length - pattern.start, length - pattern.to))
        for start, end in ends:
            contacts = spiral_contacts(rings, start, end, pattern.pitch, key)
            yield Link("", pattern.layers, contacts, pattern.corner_radius, key)


def check_size(turns: float, legs: float, key: str) -> None:
    for count, limit, what in ((turns, limits.MAX_TURNS, "turns"), (legs, limits.MAX_LEGS, "legs")):
        if count > limit:
            problem = f"the cage has over {limit} {what} of tow"
            raise InputError(problem, "Use fewer links, turns or layers.", key=key)


def _check_on_bars(design: Design, stations: Sequence[float], key: str) -> None:
    margin, length = design.winding.tow.width / 2, design.beam.length
    for x in stations:
        if not margin - 1e-6 <= x <= length - margin + 1e-6:
            raise InputError(
                f"a link has a corner at x = {x:.6g}, where its tow would be off the bars",
                f"Keep every corner between {margin:g} and {length - margin:g}, or lengthen "
                "the beam.",
                key=key,
            )


def _cover_warnings(design: Design, bars: Sequence[Bar]) -> Iterator[str]:
    rounded = max(bars, key=lambda bar: bar.off_profile_mm)
    if rounded.off_profile_mm >= 0.05:
        yield (
            f"Bars cannot bend as sharply as the profile: {rounded.id} leaves it by "
            f"{rounded.off_profile_mm:.1f} mm, the most of any."
        )
    covers = [cover_mm(design.beam, *bar.centreline().T) - bar.radius for bar in bars]
    bar, cover = min(zip(bars, covers, strict=True), key=lambda pair: pair[1].min())
    if cover.min() < design.beam.cover - 0.5:
        x = bar.centreline()[cover.argmin(), 0]
        yield (
            f"Bar {bar.id} has {cover.min():.1f} mm of cover at x = {x:.0f}, "
            f"not {design.beam.cover:g}."
        )
