"""Warnings of links that can be wound as given, but were hardly meant so."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from winder.arrays import Floats
from winder.design.schema import Design
from winder.geometry.patterns import LinkPlane, Rows

_FAR_LARGER = 2.75  # times the gaps beside it; one zone's spacing is often twice the next one's
_CRACK_RUN = 0.75  # of the depth: a shear crack cannot miss the links across a shorter gap
_ALIKE = 1.5
_ANGLE_SLACK_DEG = 3.0
_MOST_LISTED = 4


def layout_warnings(design: Design, planes: Sequence[LinkPlane], rows: Rows) -> Iterator[str]:
    """`planes` are the closed links, from left to right."""
    yield from _overlaps(design, planes, rows)
    yield from _gaps(design, planes)
    yield from _unused_values(design, rows)


def _some(places: Sequence[str]) -> str:
    more = len(places) - _MOST_LISTED
    return "; ".join(places[:_MOST_LISTED]) + f"; and {more} more" * (more > 0)


def _overlaps(design: Design, planes: Sequence[LinkPlane], rows: Rows) -> Iterator[str]:
    width, pairs = design.winding.tow.width, []
    for index, plane in enumerate(planes):
        # Along the beam, a leaning band is wider than the tow.
        reach = width / math.sin(math.radians(rows.angle_deg(plane.top, plane.bottom)) or 1e-3)
        for other in planes[index + 1 : index + 4]:
            if max(abs(other.top - plane.top), abs(other.bottom - plane.bottom)) < reach - 1e-6:
                pairs.append(f"{plane.top:g} and {other.top:g}")
    if pairs:
        yield (
            f"Links overlap, as the tow is {width:g} mm wide: those at {_some(pairs)}. Move them "
            "apart, or make each pair one link with the layers that it needs."
        )
    for number, pattern in enumerate(design.links, start=1):
        if pattern.pitch and pattern.pitch < width:
            yield (
                f"The turns of links[{number}] overlap: its pitch is {pattern.pitch:g} mm, and "
                f"the tow is {width:g} mm wide."
            )


def _gaps(design: Design, planes: Sequence[LinkPlane]) -> Iterator[str]:
    """Stretches with no link that are far longer than the spacing on either side."""
    length, loading = design.beam.length, design.loading
    # Links that share a station or overlap count once, so that a pair is no tiny spacing.
    middles: list[float] = []
    for plane in planes:
        middle = (plane.top + plane.bottom) / 2
        if not middles or middle - middles[-1] > 2 * design.winding.tow.width:
            middles.append(middle)
    if len(middles) < 3:
        return
    spacings, suspects = np.diff(middles), []
    for index, spacing in enumerate(spacings):
        if spacing >= _FAR_LARGER * _spacing_around(spacings, index):
            suspects.append((middles[index], middles[index + 1]))
    left, right = loading.supports if loading else (0.0, length)
    for start, end, beside in (
        (left, middles[0], spacings[:2]),
        (middles[-1], right, spacings[-2:]),
    ):
        if end - start >= max(_FAR_LARGER * beside.max(), (right - left) / 3):
            suspects.append((start, end))
    bare = (_bare_part(design, planes, start, end) for start, end in sorted(suspects))
    places = [
        f"{start:.0f} and {end:.0f}"
        for start, end in bare
        if end - start > _CRACK_RUN * design.beam.depth.at((start + end) / 2)
        and not _is_between_twin_loads(design, start, end)
        and not _is_between_mirror_images(design, start, end)
    ]
    if places:
        yield (
            f"There is a gap far larger than the spacing beside it, with no link between "
            f"{_some(places)}. Check that no links are missing there."
        )


def _spacing_around(spacings: Floats, index: int) -> float:
    """The largest spacing near a gap, less one like it next door: two are not yet a zone."""
    near = [at for at in range(index - 2, index + 3) if at != index and 0 <= at < len(spacings)]
    twins = [at for at in near if spacings[at] * _ALIKE > spacings[index]]
    if len(twins) == 1 and len(near) > 2:
        near.remove(twins[0])
    return float(spacings[near].max())


def _bare_part(
    design: Design, planes: Sequence[LinkPlane], start: float, end: float
) -> tuple[float, float]:
    """What is left of a stretch beside the leaning links and the spirals that reach into it."""
    covered = [sorted((plane.top, plane.bottom)) for plane in planes]
    for pattern in design.links:
        if pattern.pitch and pattern.start is not None and pattern.to is not None:
            covered.append([pattern.start, pattern.to])
            if pattern.mirror:
                covered.append([design.beam.length - x for x in (pattern.to, pattern.start)])
    parts = []
    for low, high in sorted(covered):
        parts.append((start, min(low, end)))
        start = max(start, high)
    return max([*parts, (start, end)], key=lambda part: part[1] - part[0])


def _is_between_mirror_images(design: Design, start: float, end: float) -> bool:
    """Runs that are mirrored stop short of the middle on purpose, unless they stop far short."""
    is_mirrored = all(pattern.mirror for pattern in design.links)
    is_short = end - start < design.beam.length / 3
    return is_mirrored and is_short and abs(start + end - design.beam.length) < 1


def _is_between_twin_loads(design: Design, start: float, end: float) -> bool:
    """In four-point bending there is no shear between the loads, so links are left out."""
    loading = design.loading
    if not loading or len(loading.points) != 2:
        return False
    first, second = sorted(loading.points)
    slack = float(design.beam.depth.at((start + end) / 2)) / 2
    is_even = abs(first + second - sum(loading.supports)) < 1
    return is_even and first - slack <= start and end <= second + slack


def _unused_values(design: Design, rows: Rows) -> Iterator[str]:
    for number, pattern in enumerate(design.links, start=1):
        first = pattern.zones[0] if pattern.zones else None
        if first and first.count == 1 and abs(first.spacing - (pattern.start or 0)) > 1:
            yield (
                f"The spacing of the first zone of links[{number}] is not used: its one link is "
                f"at from, {pattern.start:g}, not {first.spacing:g} beyond it."
            )
        at_odds = [
            f"{link.angle:g}° at {link.top:g}, which lies at {angle:.0f}°"
            for link in pattern.at or ()
            if link.angle and link.top != link.bottom
            if abs((angle := rows.angle_deg(link.top, link.bottom)) - link.angle) > _ANGLE_SLACK_DEG
        ]
        if at_odds:
            yield (
                f"In links[{number}], top and bottom place each link, and disagree with its "
                f"angle: {_some(at_odds)}."
            )
