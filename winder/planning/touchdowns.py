"""Where the eye must be for each leg to land, and what moves the landing.

Shapes: p counts the poses. Each tow has its anchoring pose, a touchdown per step, and the pose
where it is cut.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simulator.tow.build_up import heap_mm
from winder.arrays import Bools, Floats, Ints
from winder.geometry.legs import tangent_legs
from winder.planning.capstan import Run, Wrap, wrap
from winder.planning.circuit import Step
from winder.planning.route import Tow
from winder.planning.setup import Setup
from winder.planning.span import Corners, Landings, land

_NUDGE_MM = 0.01
_LAST_WRAP_DEG = 25.0  # from a tow's last touchdown to its cut


class Leeway(NamedTuple):
    """How steady the carriage must be round each touchdown."""

    window_deg: Floats  # (p,) the touchdown may really come this much earlier or later
    play_mm: Floats  # (p,) how far the carriage may move within that window
    # (p,) mm per degree. A carriage that passes outside these drags the fresh corner along.
    least_slope: Floats
    most_slope: Floats
    gliding_slope: Floats  # (p,) at which it pulls the least


@dataclass(frozen=True, eq=False)
class Course:
    """The contacts in the order of winding."""

    steps: tuple[Step, ...]  # (p,) the contact that the span leaves from this pose on
    bar: Ints  # (p,)
    x: Floats  # (p,)
    is_anchor: Bools  # (p,)
    is_cut: Bools  # (p,)

    @property
    def at_rest(self) -> Bools:
        """(p,)"""
        return self.is_anchor | self.is_cut


@dataclass(frozen=True, eq=False)
class Poses(Course):
    """What the motion must pass through."""

    carriage_mm: Floats  # (p,)
    angle_deg: Floats  # (p,) ever growing
    leeway: Leeway
    approach: Floats  # (p,) the sign with which a carriage with backlash arrives; else zero
    highest_heap_mm: float


class Offset(NamedTuple):
    """A change of the poses at which the legs land."""

    carriage_mm: Floats  # (p,)
    angle_deg: Floats  # (p,)


@dataclass(frozen=True, eq=False)
class Touchdowns(Course):
    """Each leg as drawn, from the station of one corner to that of the next."""

    start: Corners  # (p,) At a rest, the leg is never laid: it only bounds the rest.
    end: Corners
    is_corner: Bools  # (p,) a landing that turns the tow, and so must rest at its station
    angle_deg: Floats  # (p,) ever growing
    bare: Landings
    legs: Run
    wrap: Wrap  # (p,) once the next leg is laid
    heap_mm: Floats  # (p,) of earlier tow under each step
    per_start_mm: Offset  # if the corner before is 1 mm further right
    per_end_mm: Offset  # to land 1 mm further right

    @property
    def share(self) -> Floats:
        """(p,): how much of a carriage error reaches the landing."""
        return 1 / self.per_end_mm.carriage_mm

    @property
    def kept(self) -> Floats:
        """(p,): how much of the earlier corner's error does."""
        return np.where(self.at_rest, 0, -self.per_start_mm.carriage_mm * self.share)

    @property
    def is_last(self) -> Bools:
        """(p,) of its tow."""
        return np.roll(self.is_cut, -1)

    def spread_mm(self, band_width_mm: float) -> Floats:
        """(p,): how much further to each side the band covers the bar than a square one."""
        widening: Floats = np.hypot(1, self.legs.run_per_mm) - 1
        return band_width_mm / 2 * widening * self.is_corner

    def on_thicker_bars(self, setup: Setup, thicker_mm: Floats) -> Offset:
        """`thicker_mm` (p,) is added to the radius of each contact."""
        legs = tangent_legs(setup.rings, self.start, self.end, (np.roll(thicker_mm, 1), thicker_mm))
        return Offset(*(part * ~self.at_rest for part in _offset(self.bare, land(legs, setup.eye))))


def find_touchdowns(setup: Setup, tows: Sequence[Tow]) -> Touchdowns:
    starts, ends, steps = [], [], []
    for tow in tows:
        contacts = [step.contact for step in tow.steps]
        starts += [tow.before, *contacts]
        ends += [*contacts, tow.after]
        steps += [*tow.steps, tow.steps[-1]]
    start = Corners.of((contact.bar, contact.x) for contact in starts)
    end = Corners.of((contact.bar, contact.x) for contact in ends)
    is_anchor = np.array([step.kind == "anchor" for step in steps])
    is_cut = np.roll(is_anchor, -1)
    bar, x = np.where(is_cut, start.bar, end.bar), np.where(is_cut, start.x, end.x)

    legs = tangent_legs(setup.rings, start, end)
    bare, arriving = land(legs, setup.eye), Run.of(legs)
    leaving = Run(*(np.roll(part, -1) for part in arriving))
    angle = bare.angle_deg.copy()
    turn = np.diff(angle) % 360
    angle[is_anchor] += turn[is_anchor[:-1]] / 2
    angle[is_cut] -= turn[is_cut[1:]] - np.minimum(turn[is_cut[1:]] / 2, _LAST_WRAP_DEG)

    def per_mm(at_start: float, at_end: float, least: float, most: float) -> Offset:
        nudged = Corners(start.bar, start.x + at_start), Corners(end.bar, end.x + at_end)
        carriage, turned = _offset(bare, land(tangent_legs(setup.rings, *nudged), setup.eye))
        # The bounds only guard against a nudge over a sleeve's edge.
        carriage = np.clip(carriage / _NUDGE_MM, least / bare.share, most / bare.share)
        return Offset(carriage, np.clip(turned / _NUDGE_MM, -2, 2))

    return Touchdowns(
        steps=tuple(steps),
        bar=bar,
        x=x,
        is_anchor=is_anchor,
        is_cut=is_cut,
        start=start,
        end=end,
        is_corner=np.array([step.contact.is_corner for step in steps]) & ~is_anchor & ~is_cut,
        angle_deg=np.cumsum(np.diff(angle, prepend=0) % 360),
        bare=bare,
        legs=arriving,
        wrap=wrap(setup.rings, Corners(bar, x), arriving, leaving),
        heap_mm=_heaps(setup, steps, is_cut),
        per_start_mm=per_mm(_NUDGE_MM, 0, -2, 2),
        per_end_mm=per_mm(0, _NUDGE_MM, 0.25, 4),
    )


def on_steps(positions: Floats, steps_per_unit: float) -> Floats:
    """Firmware rounds to motor steps, which bends a short move unless it is planned on them."""
    return np.rint(positions * steps_per_unit) / steps_per_unit


def _offset(before: Landings, after: Landings) -> Offset:
    turned = (after.angle_deg - before.angle_deg + 180) % 360 - 180
    return Offset(after.carriage_mm - before.carriage_mm, turned)


def _heaps(setup: Setup, steps: Sequence[Step], is_cut: Bools) -> Floats:
    """(p,): the thickness of earlier tow under each step."""
    seen: Counter[tuple[int, float]] = Counter()
    earlier = []
    for step, cut in zip(steps, is_cut.tolist(), strict=True):
        place = step.contact.bar, step.contact.x
        earlier.append(seen[place])
        seen[place] += not cut
    tow = setup.mandrel.cage.design.winding.tow
    return np.asarray(heap_mm(np.array(earlier), tow.layer_thickness_mm, tow.width), dtype=float)
