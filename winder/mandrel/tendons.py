"""What keeps a bent bar's curve: a bowstring tendon, the cured links, or the formwork.

Yang (2018, 5.3.1) strung each bent bar of his tapered beams with carbon between its notched ends.
"""

import math
from collections.abc import Sequence

import numpy as np

from winder.arrays import Floats
from winder.mandrel.assembly import CurveHolder, Tendon
from winder.mandrel.catalogue import TENDON_SHARE
from winder.mandrel.paths import BarLine
from winder.mandrel.site import Site, Task
from winder.text import listed

STRAIGHT_MM = 0.5  # a bar with less rise than this is not bent
_OFF_BOW = 0.15  # of its rise: a string cannot hold a curve further than this from a bow's
_CLEAR_MM = 2.0
_SHARES = np.linspace(0, 1, 41)
_DIRECTIONS = np.array([(math.cos(a), math.sin(a)) for a in np.radians(np.arange(0, 360, 5))])


def off_chord(line: BarLine) -> Floats:
    """(n, 2): from the line between a bar's ends to the bar, at even steps."""
    points = line.centre(line.start + _SHARES * (line.end - line.start))
    return np.asarray(points - points[0] - _SHARES[:, None] * (points[-1] - points[0]))


def rise_mm(line: BarLine) -> float:
    return float(np.hypot(*off_chord(line).T).max())


def tendon_at(tendon: Tendon, x: float | Floats) -> Floats:
    """(y, z) on the last axis."""
    start, end = np.array(tendon.start), np.array(tendon.end)
    share = (np.asarray(x) - start[0]) / (end[0] - start[0])
    return np.asarray(start[1:] + share[..., None] * (end[1:] - start[1:]))


def possible_tendons(site: Site) -> tuple[Tendon, ...]:
    """One for every bent bar, or none if any cannot be strung."""
    bent = [line for line in site.lines.values() if rise_mm(line) > STRAIGHT_MM]
    tendons = tuple(_tendon(line, site) for line in bent)
    can = all(map(_is_bow, bent)) and all(_runs_clear(tendon, site) for tendon in tendons)
    return tendons if can else ()


def needs_holding(task: Task) -> bool:
    """Whether the cured cage would spring out of shape once the mandrel is out."""
    return not task.is_truss and _free_bow_mm(task.site) > task.site.winding.shape_limit


def curve_holder(task: Task, tendons: Sequence[Tendon], seat_force_n: float) -> CurveHolder:
    bow = _free_bow_mm(task.site)
    if tendons:
        return CurveHolder(
            by="tendons",
            instruction=f"The tendons hold the curve of {listed([t.bar for t in tendons])}. Leave "
            "them strung, and cast them in: the beam's strength does not count on them.",
        )
    if needs_holding(task):
        return CurveHolder(
            by="formwork",
            instruction=f"Without its mandrel the cage springs up to {bow:.0f} mm out of shape, "
            "and no tendon can hold these bars. Take the mandrel out at the mould, and tie each "
            "bent bar to the formwork at every spacer's station before its seat is freed. A tie "
            f"may have to hold {math.ceil(seat_force_n / 10) * 10} N.",
        )
    if bow > task.site.winding.shape_limit:
        return CurveHolder(
            by="links",
            instruction="The cured diagonals and the bars make a truss that holds the curve. Its "
            "joints are resin alone: bind each corner of the first and last links before the "
            "mandrel comes out, and tie bars that run on past them to the formwork.",
        )
    moves = f"springs by {bow:.1f} mm at most" if bow >= 0.05 else "keeps its shape"
    return CurveHolder(by="nothing", instruction=f"Without its mandrel the cage {moves}.")


def _free_bow_mm(site: Site) -> float:
    """How far the bars that stay would move, if the links only kept them the same way apart."""
    staying = [line for line in site.lines.values() if not line.bar.removed]
    if not staying:
        return 0.0
    offsets = np.array([off_chord(line) for line in staying])
    mean = np.average(offsets, axis=0, weights=[line.stiffness for line in staying])
    # A link pulls but cannot push, so it does not hold apart bars that bow away from each other.
    return float(max(np.hypot(*mean.T).max(), np.linalg.norm(offsets - mean, axis=2).max()))


def _tendon(line: BarLine, site: Site) -> Tendon:
    tow = site.winding.tow
    force = math.pi**2 * line.stiffness / line.length**2  # Euler's load
    strand_n = TENDON_SHARE * tow.fibre_area * tow.strength
    strands = math.ceil(1.5 * force / strand_n)
    return Tendon(
        bar=line.bar.id,
        start=line.bar.centreline[0],
        end=line.bar.centreline[-1],
        force=round(force, 1),
        strands=strands,
        area=round(strands * tow.fibre_area, 4),
        modulus=tow.modulus,
        strength=round(strands * strand_n, 1),
    )


def _is_bow(line: BarLine) -> bool:
    offsets = off_chord(line)
    bow = np.sin(np.pi * _SHARES)[:, None] * offsets[len(offsets) // 2]
    return float(np.hypot(*(offsets - bow).T).max()) <= _OFF_BOW * rise_mm(line)


def _runs_clear(tendon: Tendon, site: Site) -> bool:
    """Inside the bars and every leg, and touching no other bar."""
    x = tendon.start[0] + _SHARES * (tendon.end[0] - tendon.start[0])
    string, outermost = tendon_at(tendon, x), np.full((len(x), len(_DIRECTIONS)), -np.inf)
    for name, line in site.lines.items():
        there = (line.start <= x) & (x <= line.end)
        offset = (line.centre(x) - string)[there]
        if name != tendon.bar and np.any(np.hypot(*offset.T) < line.radius + _CLEAR_MM):
            return False
        outermost[there] = np.maximum(outermost[there], offset @ _DIRECTIONS.T + line.radius)
    legs = site.legs
    inside = [
        np.sum((ends[:, 1:] - tendon_at(tendon, ends[:, 0])) * legs.outward, axis=1).min()
        for ends in (legs.start, legs.end)
    ]
    return bool(min(outermost.min(), *inside) >= _CLEAR_MM)
