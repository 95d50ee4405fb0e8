"""Links from the strokes of an elevation. Points are (station, depth) in mm."""

from dataclasses import replace

import numpy as np

from winder.arrays import Floats
from winder.design.cad.draft import Draft, Options
from winder.design.cad.dxf.stroke import Stroke, bow
from winder.design.links import ListedLink
from winder.errors import InputError

_ROUNDING_MM = 40.0  # the most of a stroke's end that is taken for a rounded corner


def links_of(
    strokes: list[Stroke], tow_layers: dict[str, int | None], beam: Draft, options: Options
) -> list[ListedLink]:
    """`tow_layers` are by the drawing's layer. Adds to the beam's notes."""
    strokes = _sharpen(strokes, options.tolerance, beam.notes)
    if (most := max(bow(stroke.points) for stroke in strokes)) > options.tolerance:
        beam.notes.append(
            f"Tow runs straight between bars: links were straightened by up to {most:.1f} mm."
        )
    ends = np.array([stroke.points[[0, -1]] for stroke in strokes])
    stations = _share_corners(_stations(ends, beam, options), options.tolerance, beam.notes)
    links: dict[tuple[float, float], int | None] = {}
    for (top, bottom), stroke in zip(stations.round(2).tolist(), strokes, strict=True):
        layers = tow_layers.get(stroke.layer)
        if links.setdefault((top, bottom), layers) != layers:
            problem = f"the link from station {top:g} to {bottom:g} is drawn on two layers"
            raise InputError(problem, "Delete one of the two.")
    if repeats := len(strokes) - len(links) + sum(stroke.is_repeated for stroke in strokes):
        beam.notes.append(f"{repeats} link(s) drawn twice were taken once, not as extra layers.")
    return [ListedLink(top=a, bottom=b, layers=links[a, b]) for a, b in sorted(links)]


def _sharpen(strokes: list[Stroke], tolerance: float, notes: list[str]) -> list[Stroke]:
    """A straight link with rounded ends lies on its straight part, not between those ends."""
    ends = np.array([stroke.points[[0, -1]] for stroke in strokes])
    lines = np.array([_straight_part(stroke.points) for stroke in strokes])
    rounded = np.flatnonzero((lines != ends).any(axis=(1, 2)))
    lean = np.divide(*(lines[:, 1] - lines[:, 0]).T)
    at_top = lines[:, 0, 0] - lean * lines[:, 0, 1]
    sharp = list(strokes)
    for index in rounded:
        depths = ends[index, :, 1].copy()
        for row in (0, 1):
            # Two links that are rounded into each other have their corner where their lines cross.
            meets = np.hypot(*(ends[:, row] - ends[index, row]).T) <= tolerance
            meets &= np.abs(lean - lean[index]) > 1e-3
            crossings = (at_top[meets] - at_top[index]) / (lean[index] - lean[meets])
            depths[row] = next(
                iter(crossings[np.abs(crossings - depths[row]) < _ROUNDING_MM]), depths[row]
            )
        points = np.column_stack([at_top[index] + lean[index] * depths, depths])
        sharp[index] = replace(strokes[index], points=points)
    if len(rounded):
        notes.append(f"{len(rounded)} link(s) with rounded ends follow their straight parts.")
    return sharp


def _straight_part(points: Floats) -> Floats:
    """The two ends of the piece that is all of a stroke but its corners, or else the stroke's."""
    drops = np.diff(points[:, 1])
    ends, piece = points[[0, -1]], points[drops.argmax() :][:2]
    is_most = drops.max() > 0.6 * drops.sum() and np.hypot(*(piece - ends).T).max() < _ROUNDING_MM
    return piece if is_most and bow(points) > 0.5 else ends


def _stations(ends: Floats, beam: Draft, options: Options) -> Floats:
    """Each link's top and bottom: its ends' stations, or where its line crosses the bar rows."""
    x, depth, inset = ends[:, :, 0], ends[:, :, 1], options.bar_inset
    if options.keep_angles:
        beam.notes.append(f"Links were cut at the bars' centres, {inset:g} mm inside the outline.")
        lean = (x[:, 1] - x[:, 0]) / (depth[:, 1] - depth[:, 0])
        low, high = np.full(len(x), inset), np.full(len(x), 2 * depth.max())
        for _ in range(40):
            middle = (low + high) / 2
            is_above = middle < beam.depth.at(x[:, 0] + lean * (middle - depth[:, 0])) - inset
            low, high = np.where(is_above, middle, low), np.where(is_above, high, middle)
        cut = np.column_stack([np.full(len(x), inset), low])
        return np.asarray(np.clip(x[:, :1] + lean[:, None] * (cut - depth[:, :1]), 0, beam.length))
    run = x[:, 1] - x[:, 0]
    drawn = np.arctan2(depth[:, 1] - depth[:, 0], run)
    turn = np.degrees(np.abs(np.arctan2(beam.depth.at(x[:, 1]) - 2 * inset, run) - drawn)).max()
    if turn > 0.5:
        beam.notes.append(
            f"Links do not end at the bars' centres, {inset:g} mm inside the outline. Assumed that "
            f"their ends mark the corners' stations, which turns them by up to {turn:.0f} degrees "
            "(--keep-angles, --cover)."
        )
    return x


def _share_corners(stations: Floats, tolerance: float, notes: list[str]) -> Floats:
    """Give one station to the ends that nearly meet on a row: an upright's, if there is one."""
    shared = stations.copy()
    is_upright = np.abs(stations[:, 0] - stations[:, 1]) < 0.01
    near_misses = []
    for row in (0, 1):
        order = np.argsort(stations[:, row])
        gaps = np.diff(stations[order, row])
        near_misses += list(stations[order[1:], row][(gaps > tolerance) & (gaps < 10)])
        for group in np.split(order, np.flatnonzero(gaps > tolerance + 1e-9) + 1):
            if np.ptp(stations[group, row]) > 2 * tolerance:
                problem = f"link ends run together from station {stations[group[0], row]:.0f} on"
                raise InputError(problem, "Give a smaller one.", key="--tolerance")
            leaders = group[is_upright[group]] if is_upright[group].any() else group
            shared[group, row] = stations[leaders, row].mean()
    moves = np.abs(shared - stations)
    moved = f"{(moves > 0.005).sum()} moved, by up to {moves.max():.2f} mm"
    notes.append(f"Link ends within {tolerance:g} mm share a corner: {moved} (--tolerance).")
    if near_misses:
        notes.append(
            f"{len(near_misses)} pair(s) of ends are under 10 mm apart and were NOT joined, "
            f"the first at station {min(near_misses):.0f}."
        )
    return shared
