"""From link patterns to the plane of each link."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise

import numpy as np

from winder import limits
from winder.arrays import Floats
from winder.design.links import LinkPattern
from winder.errors import InputError
from winder.geometry.bars import Bar
from winder.geometry.tolerances import SAME_LINK_MM, STATION_DECIMALS


@dataclass(frozen=True)
class LinkPlane:
    """The plane through the top row's centres at `top` and the bottom row's at `bottom`."""

    top: float
    bottom: float
    layers: int
    corner_radius: float | None
    key: str  # of the table in the design file


@dataclass(frozen=True, eq=False)
class Rows:
    """The depth of the highest and of the lowest bars at each station."""

    x: Floats
    top: Floats
    bottom: Floats

    @classmethod
    def of(cls, bars: Sequence[Bar]) -> "Rows":
        depths = np.array([np.where(bar.reaches(bar.x), bar.depth, np.nan) for bar in bars])
        return cls(bars[0].x, np.nanmin(depths, axis=0), np.nanmax(depths, axis=0))

    def bottom_from(self, top: float, angle_deg: float) -> float:
        return self._meet(self.bottom, top, float(np.interp(top, self.x, self.top)), angle_deg)

    def top_from(self, bottom: float, angle_deg: float) -> float:
        depth = float(np.interp(bottom, self.x, self.bottom))
        return self._meet(self.top, bottom, depth, angle_deg)

    def angle_deg(self, top: float, bottom: float) -> float:
        """Of a link to the beam's axis."""
        height = np.interp(bottom, self.x, self.bottom) - np.interp(top, self.x, self.top)
        return math.degrees(math.atan2(height, bottom - top)) if top != bottom else 90.0

    def _meet(self, row: Floats, x0: float, depth0: float, angle_deg: float) -> float:
        """Where a line from (x0, depth0) first meets a row, taken as level beyond its ends."""
        x = np.r_[-1e9, self.x, 1e9]
        run = (np.r_[row[0], row, row[-1]] - depth0) / math.tan(math.radians(angle_deg))
        miss = x - x0 - run
        i = np.flatnonzero((miss[:-1] <= 0) != (miss[1:] <= 0))
        if not len(i):
            return math.copysign(1e9, run[0])
        roots = x[i] - miss[i] * (x[i + 1] - x[i]) / (miss[i + 1] - miss[i])
        return float(roots[np.abs(roots - x0).argmin()])


def link_planes(
    patterns: Sequence[LinkPattern], rows: Rows, length_mm: float
) -> tuple[list[LinkPlane], list[str]]:
    """Every closed link from left to right, and a warning for each pair of tables that overlap."""
    planes: list[LinkPlane] = []
    for number, pattern in enumerate(patterns, start=1):
        for plane in _planes(pattern, rows, f"links[{number}]"):
            top, bottom = round(plane.top, STATION_DECIMALS), round(plane.bottom, STATION_DECIMALS)
            planes.append(replace(plane, top=top, bottom=bottom))
            if pattern.mirror:
                top, bottom = (round(length_mm - x, STATION_DECIMALS) for x in (top, bottom))
                planes.append(replace(plane, top=top, bottom=bottom))
            if len(planes) > limits.MAX_LINKS:
                problem = f"the cage has over {limits.MAX_LINKS} links"
                raise InputError(problem, "Space the links further apart.", key=plane.key)
    return _merge_duplicates(planes)


def _planes(pattern: LinkPattern, rows: Rows, key: str) -> Iterator[LinkPlane]:
    for number, link in enumerate(pattern.at or (), start=1):
        layers, radius = link.layers or pattern.layers, link.corner_radius or pattern.corner_radius
        assert layers
        bottom = link.bottom
        if link.angle and bottom == link.top:
            bottom = rows.bottom_from(link.top, link.angle)
        yield LinkPlane(link.top, bottom, layers, radius, f"{key}.at[{number}]")
    if pattern.pattern not in ("list", "spiral"):
        assert pattern.layers
        for top, bottom in _stations(pattern, rows, key):
            yield LinkPlane(top, bottom, pattern.layers, pattern.corner_radius, key)


def _stations(pattern: LinkPattern, rows: Rows, key: str) -> Iterator[tuple[float, float]]:
    assert pattern.start is not None
    if pattern.angles:
        assert pattern.to is not None
        yield from _zigzag(pattern.start, pattern.to, pattern.angles, rows, key)
        return
    tops = list(islice(_tops(pattern, key), limits.MAX_LINKS + 1))
    for top in tops:
        yield top, rows.bottom_from(top, pattern.angle) if pattern.angle else top
    if pattern.pattern == "zigzag":
        yield from pairwise(tops)


def _tops(pattern: LinkPattern, key: str) -> Iterator[float]:
    assert pattern.start is not None
    if pattern.zones is None:
        assert pattern.spacing and pattern.to is not None
        _check_spacing(pattern.spacing, f"{key}.spacing")
        count = math.floor((pattern.to - pattern.start + 1e-6) / pattern.spacing) + 1
        yield from (pattern.start + step * pattern.spacing for step in range(count))
        return
    last = pattern.start - pattern.zones[0].spacing
    for number, zone in enumerate(pattern.zones, start=1):
        _check_spacing(zone.spacing, f"{key}.zones[{number}]")
        yield from (last + step * zone.spacing for step in range(1, zone.count + 1))
        last += zone.count * zone.spacing


def _check_spacing(spacing: float, key: str) -> None:
    if spacing < 1:
        problem = f"links {spacing:g} mm apart lie on top of each other"
        raise InputError(problem, "Give the spacing in mm.", key=key)


def _zigzag(
    top: float, end: float, angles: tuple[float, float], rows: Rows, key: str
) -> Iterator[tuple[float, float]]:
    if angles[0] >= angles[1]:
        problem = "with these angles the zigzag does not advance"
        raise InputError(problem, "Give the smaller angle first.", key=f"{key}.angles")
    bottom = rows.bottom_from(top, angles[0])
    if bottom > end + 1e-6:
        problem = f"the first link's bottom is at x = {bottom:.0f}, so there is no link at all"
        raise InputError(problem, "Move `to` beyond it, or use steeper angles.", key=f"{key}.to")
    while bottom <= end + 1e-6:
        yield top, bottom
        following = rows.top_from(bottom, angles[1])
        if following - top < 1:
            problem = f"the zigzag stops advancing at x = {top:.0f}"
            raise InputError(problem, "Use angles that differ more.", key=f"{key}.angles")
        top = following
        yield top, bottom
        bottom = rows.bottom_from(top, angles[0])


def _merge_duplicates(planes: list[LinkPlane]) -> tuple[list[LinkPlane], list[str]]:
    merged: list[LinkPlane] = []
    overlaps: dict[tuple[str, str], LinkPlane] = {}
    for plane in sorted(planes, key=lambda plane: (plane.top + plane.bottom, plane.top)):
        index = _find_twin(merged, plane)
        if index is None:
            merged.append(plane)
            continue
        twin = merged[index]
        radius = max(twin.corner_radius or 0, plane.corner_radius or 0) or None
        merged[index] = replace(twin, layers=max(twin.layers, plane.layers), corner_radius=radius)
        if twin.key != plane.key:
            overlaps.setdefault((twin.key, plane.key), merged[index])
    return merged, [
        f"{first} and {second} both give the link at top {link.top:g}, bottom {link.bottom:g}. "
        f"Such a link is wound once, with the larger number of layers (here {link.layers}), "
        "not with their sum."
        for (first, second), link in overlaps.items()
    ]


def _find_twin(earlier: list[LinkPlane], plane: LinkPlane) -> int | None:
    for index in range(len(earlier) - 1, -1, -1):
        top, bottom = plane.top - earlier[index].top, plane.bottom - earlier[index].bottom
        if top + bottom > 2 * SAME_LINK_MM:
            break
        if max(abs(top), abs(bottom)) <= SAME_LINK_MM:
            return index
    return None
