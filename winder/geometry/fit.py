"""Whether the links fit: inside the concrete, on their bars, and clear of bars fitted later."""

from collections.abc import Sequence

import numpy as np

from winder.arrays import Ints
from winder.design.schema import Design
from winder.errors import InputError
from winder.geometry.bars import Bar
from winder.geometry.legs import Legs, least_cover_mm, tangent_legs
from winder.geometry.links import Link
from winder.geometry.rings import Rings

_GIVE_MM = 2.0  # by which a fitted bar may be sprung past a leg


def check_fit(
    design: Design, bars: Sequence[Bar], fitted: Sequence[Bar], links: Sequence[Link], rings: Rings
) -> None:
    pairs = [
        (number, *link.contacts[i - 1][:2], *link.contacts[i][:2])
        for number, link in enumerate(links)
        for i in range(0 if link.closed else 1, len(link.contacts))
    ]
    if not pairs:
        return
    if rings.any_curtailed:
        _check_bar_ends(design, bars, links)
    number, bar0, x0, bar1, x1 = (np.array(column) for column in zip(*pairs, strict=True))
    legs = tangent_legs(rings, (bar0, x0), (bar1, x1))
    cover = least_cover_mm(legs, rings, design.beam)
    if cover.min() < -1e-6:
        worst = cover.argmin()
        link = links[number[worst]]
        raise InputError(
            f"link {link.id} leaves the concrete by {-cover.min():.1f} mm near x = {x0[worst]:g}",
            _way_into_concrete(design, bars, link),
            key=link.key,
        )
    for bar in fitted:
        if len(crossed := _legs_through(bar, legs)):
            link = links[number[crossed[0]]]
            problem = f"bar {bar.id}, fitted after the cure, would pass through link {link.id}"
            key = f"bar[{[table.id for table in design.bar].index(bar.id) + 1}]"
            raise InputError(problem, "Move it inside the links, or outside them.", key=key)


def _way_into_concrete(design: Design, bars: Sequence[Bar], link: Link) -> str:
    beam = design.beam
    outside_web = dict.fromkeys(
        bars[bar].id
        for bar, x, _, _ in link.contacts
        if abs(np.interp(x, bars[bar].x, bars[bar].y)) + bars[bar].radius > beam.width.at(x) / 2
    )
    if beam.flange and outside_web:
        return (
            f"It goes round all the mandrel's bars, so it takes in the flange's too. Give "
            f"{', '.join(outside_web)} fitted_after = true: they are then tied in after the cure."
        )
    return (
        "A link runs straight between the outermost bars: move those in, or use a smaller "
        "corner radius."
    )


def _check_bar_ends(design: Design, bars: Sequence[Bar], links: Sequence[Link]) -> None:
    """Tow at the very end of a curtailed bar may or may not catch on it."""
    margin = design.winding.tow.width
    for link in links:
        for bar, x in ((bars[contact.bar], contact.x) for contact in link.contacts):
            for end in (bar.start_mm, bar.end_mm):
                if end is not None and abs(x - end) < margin:
                    raise InputError(
                        f"link {link.id} turns on bar {bar.id} at x = {x:g}, where its tow would "
                        f"slip off the bar's end at {end:g}",
                        f"Run the bar at least {margin:g} past the link, or give it "
                        "fitted_after = true.",
                        key=link.key,
                    )


def _legs_through(bar: Bar, legs: Legs) -> Ints:
    """The legs that run through a bar. They are measured from the design's origin, z upwards."""
    along = legs.end - legs.start
    share = np.full(len(along), 0.5)
    for _ in range(3):  # the bar's place depends on the station, and a leg may lean
        x = legs.start[:, 0] + share * along[:, 0]
        centre = np.column_stack([np.interp(x, bar.x, bar.y), -np.interp(x, bar.x, bar.depth)])
        offset = centre - legs.start[:, 1:]
        share = ((offset * along[:, 1:]).sum(axis=1) / legs.across_mm**2).clip(0, 1)
    apart = np.linalg.norm(offset - share[:, None] * along[:, 1:], axis=1)
    return np.flatnonzero((apart < bar.radius - _GIVE_MM) & bar.reaches(x))
