"""A model's stirrups and spirals, as a design's links."""

from typing import Any

import numpy as np

from winder import limits
from winder.arrays import Floats
from winder.design.cad.draft import Draft, FoundBar, FoundSpiral
from winder.design.cad.ifc.member import LINK_SET, Rod, number_in
from winder.design.cad.ifc.sorting import Sorted, evenly, plane_of, turns_of
from winder.design.link_notes import TWO_LEGS
from winder.design.links import ListedLink
from winder.design.text import listing, show
from winder.errors import InputError
from winder.text import counted

_SAME_MM = 0.5
_TOUCHING = 2.5  # in diameters: stirrups this close are one set
_WITHOUT = "To import the concrete alone, give --links none."


def read_links(found: Sorted, bars: list[FoundBar], beam: Draft, inset: float) -> list[ListedLink]:
    if len(found.links) + len(found.legs) > limits.MAX_LINKS:
        problem = f"the beam has over the limit of {limits.MAX_LINKS} links"
        raise InputError(problem, "Check that it is one beam.")
    x = np.linspace(0, beam.length, 801)
    rows = _rows(bars, beam, inset, x)
    placed = [(_stations(rod, x, rows), rod) for rod in found.links + found.legs]
    placed.sort(key=lambda pair: (sum(pair[0]), pair[0]))
    links = [_link(at, rod) for at, rod in placed if LINK_SET in rod.properties]
    opened = 0
    for group in _sets([pair for pair in placed if LINK_SET not in pair[1].properties]):
        rods = [rod for _, rod in group]
        _check_legs(rods, group[0][0][0])
        loops = [pair for pair in group if np.ptp(turns_of(pair[1])) > 0.95]
        opened += not loops
        links += dict.fromkeys(_link(at, rod) for at, rod in loops or group[:1])
    if opened:
        beam.notes.append(f"Closed {counted(opened, 'open stirrup')}: a wound link is a loop.")
    return links


def _rows(bars: list[FoundBar], beam: Draft, inset: float, x: Floats) -> tuple[Floats, Floats]:
    """The depths at which a link's stations are taken."""
    depths = np.ma.masked_invalid(
        [
            np.where((x >= (bar.start or 0)) & (x <= (bar.end or np.inf)), bar.depth.at(x), np.nan)
            for bar in bars
            if not bar.fitted_after
        ]
        or [np.full_like(x, np.nan)]
    )
    top, bottom = depths.min(axis=0), depths.max(axis=0)
    has_rows = (bottom > top).filled(False)
    return np.where(has_rows, top, inset), np.where(has_rows, bottom, beam.depth.at(x) - inset)


def _stations(rod: Rod, x: Floats, rows: tuple[Floats, Floats]) -> tuple[float, float]:
    own, along = rod.properties.get(LINK_SET), rod.points[:, 0]
    # A stirrup is not flat: it steps aside by a diameter, so that its ends can lap.
    if own is None and np.ptp(along) <= _TOUCHING * rod.diameter:
        middle = round(float(along.min() + along.max()) / 2, 2)
        return middle, middle
    start, slope = plane_of(rod)
    stations = []
    for row, name in zip(rows, ("TopMm", "BottomMm"), strict=True):
        station = float(along.mean())
        for _ in range(40):
            station = (station + start + slope * float(np.interp(station, x, row))) / 2
        # Links that share a corner must do so exactly; but one that was moved has moved.
        said = number_in(own or {}, name)
        is_true = said is not None and abs(said - station) < _SAME_MM
        stations.append(said if said is not None and is_true else round(station, 2))
    return stations[0], stations[1]


def _sets(placed: list[tuple[tuple[float, float], Rod]]) -> list[list[Any]]:
    sets: list[list[tuple[tuple[float, float], Rod]]] = []
    for at, rod in placed:
        if sets and np.abs(np.subtract(at, sets[-1][-1][0])).max() <= _TOUCHING * rod.diameter:
            sets[-1].append((at, rod))
        else:
            sets.append([(at, rod)])
    return sets


def _check_legs(rods: list[Rod], station: float) -> None:
    depths = np.concatenate([rod.points[:, 2] for rod in rods])
    level, crossings = (depths.min() + depths.max()) / 2 + 1e-3, []
    for rod in rods:
        _, y, depth = rod.points.T
        at = np.flatnonzero((depth[:-1] < level) != (depth[1:] < level))
        crossings += list(y[at] + np.diff(y)[at] * (level - depth[at]) / np.diff(depth)[at])
    legs = 1 + int((np.diff(np.sort(crossings)) > 1.5 * rods[0].diameter).sum())
    if legs != 2:
        names = listing(dict.fromkeys(rod.name for rod in rods), 4)
        problem = f"the stirrup at station {station:.0f} has {counted(legs, 'leg')} ({names})"
        raise InputError(problem, f"{TWO_LEGS} {_WITHOUT}")


def _link(stations: tuple[float, float], rod: Rod) -> ListedLink:
    layers, radius = _tow(rod)
    return ListedLink(top=stations[0], bottom=stations[1], layers=layers, corner_radius=radius)


def _tow(rod: Rod) -> tuple[int | None, float | None]:
    own = rod.properties.get(LINK_SET, {})
    layers, radius = number_in(own, "Layers"), number_in(own, "CornerRadiusMm")
    for name, is_good in (
        ("Layers", layers in range(1, limits.MAX_LAYERS + 1)),
        ("CornerRadiusMm", 0 < (radius or 0) <= limits.MAX_LENGTH_MM),
    ):
        if name in own and not is_good:
            problem = f"{show(own[name])} will not do for the {name} of link {show(rod.name)}"
            raise InputError(problem, f"Correct it in the property set {LINK_SET}.")
    return int(layers) if layers else None, radius


def read_spirals(rods: list[Rod], beam: Draft) -> list[FoundSpiral]:
    spirals: list[FoundSpiral] = []
    for rod in rods:
        start, end, pitch = _said_spiral(rod) or _measured_spiral(rod, beam)
        mirrored = [abs(beam.length - start - other.start) < _SAME_MM for other in spirals]
        if start > end and any(mirrored):
            twin = spirals.pop(mirrored.index(True))
            spirals.append(FoundSpiral(twin.start, twin.end, twin.pitch, True, *_tow(rod)))
        else:
            spirals.append(FoundSpiral(min(start, end), max(start, end), pitch, False, *_tow(rod)))
    return spirals


def _said_spiral(rod: Rod) -> tuple[float, float, float] | None:
    """What its properties say, if its shape agrees."""
    own = rod.properties.get(LINK_SET, {})
    start, end, pitch = (number_in(own, name) for name in ("FromMm", "ToMm", "PitchMm"))
    if start is None or end is None or not pitch:
        return None
    first, last = rod.points[[0, -1], 0]
    return (start, end, pitch) if abs(first - start) < 1 and abs(last - end) < pitch else None


def _measured_spiral(rod: Rod, beam: Draft) -> tuple[float, float, float]:
    points = evenly(rod.points, 40 * len(rod.points) if len(rod.points) < 2000 else 80_000)
    x, turns = points[:, 0], np.abs(turns_of(Rod("", points, rod.diameter)))
    pitches = np.abs(np.diff(np.interp(np.arange(int(turns.max()) + 1), turns, x)))
    pitch = float(np.median(pitches)) if len(pitches) else 0.0
    # A steel spiral is closed at each end by turns that touch.
    inner = pitches[2:-2] if len(pitches) > 6 else pitches
    if pitch < 1 or np.abs(inner - pitch).max() > 0.05 * pitch + _SAME_MM:
        problem = f"the spiral {show(rod.name)} has no one pitch"
        raise InputError(problem, f"Model each pitch as a spiral of its own. {_WITHOUT}")
    if np.abs(pitches - pitch).max() > 0.05 * pitch + _SAME_MM:
        beam.notes.append(f"The closing turns of {show(rod.name)} are taken at its usual pitch.")
    return round(float(x.min()), 2), round(float(x.max()), 2), round(pitch, 2)
