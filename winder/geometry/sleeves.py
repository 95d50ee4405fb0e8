"""Sleeves, which give a corner a larger radius than its bar's."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from winder.design.winding import Winding
from winder.errors import InputError
from winder.geometry.bars import Bar
from winder.geometry.links import Link
from winder.geometry.rings import Rings, Sleeve


def fit_sleeves(
    bars: Sequence[Bar], links: Iterable[Link], winding: Winding
) -> tuple[tuple[Sleeve, ...], list[str]]:
    """The sleeves in order along each bar, and a warning where one enlarges a neighbour."""
    wanted: dict[int, dict[float, float]] = defaultdict(dict)
    for link in links:
        for bar, x, _, _ in link.corners:
            radius = link.corner_radius or bars[bar].radius
            if radius < bars[bar].radius - 1e-9:
                raise InputError(
                    f"a radius of {radius:g} is below that of bar {bars[bar].id}",
                    f"Make it at least {bars[bar].radius:g}, or leave it out.",
                    key=f"{link.key}.corner_radius",
                )
            wanted[bar][x] = max(radius, wanted[bar].get(x, 0.0))
    sleeves, warnings = [], []
    for bar, radii in sorted(wanted.items()):
        stations = np.array(sorted(radii))
        # Corners closer than the tow is wide cannot have different radii.
        groups = np.split(stations, np.flatnonzero(np.diff(stations) >= winding.tow.width) + 1)
        between = [(a[-1] + b[0]) / 2 for a, b in pairwise(groups)]
        first, last = bars[bar].extent_mm
        walls = [first, *between, last]
        reach = max(winding.sleeve_length, winding.tow.width) / 2
        for group, (left, right) in zip(groups, pairwise(walls), strict=True):
            radius = max(radii[x] for x in group)
            if radius <= bars[bar].radius + 1e-9:
                continue
            start, end = max(left, group[0] - reach), min(right, group[-1] + reach)
            sleeves.append(Sleeve(bar, float(start), float(end), radius))
            if smaller := [x for x in group if radii[x] < radius]:
                warnings.append(
                    f"The corner on {bars[bar].id} at x = {smaller[0]:g} lies on its neighbour's "
                    f"sleeve, so its radius is {radius:g} too."
                )
    return tuple(sleeves), warnings


def check_sleeves_fit(bars: Sequence[Bar], links: Iterable[Link], rings: Rings) -> None:
    """Refuse a sleeve that runs into another bar, or into that bar's sleeve."""
    others = np.arange(rings.count)
    for link in links:
        if not link.corner_radius:
            continue
        bar = np.array([[corner.bar] for corner in link.corners])
        x = np.array([[corner.x] for corner in link.corners])
        (y, z), (other_y, other_z) = rings.centre(bar, x), rings.centre(others, x)
        gap = np.hypot(y - other_y, z - other_z) - rings.radius(bar, x) - rings.radius(others, x)
        for corner, other in np.argwhere(
            (gap < -1e-6) & (bar != others) & rings.present(others, x)
        ):
            raise InputError(
                f"the sleeve on {bars[bar[corner, 0]].id} at x = {x[corner, 0]:g} runs into "
                f"{bars[other].id}",
                "Use a smaller corner radius, or move the bars apart.",
                key=f"{link.key}.corner_radius",
            )
