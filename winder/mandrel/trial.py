"""One candidate mandrel: built from parts, and judged by the dry run's own frame model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import accumulate

import numpy as np
from shapely import Point

from simulator.frame.quick import judge
from simulator.frame.results import Fault, FrameRun
from winder.arrays import Floats
from winder.mandrel import catalogue as stock
from winder.mandrel.assembly import Seats, Spine, Steelwork, Tendon
from winder.mandrel.catalogue import Board, Section
from winder.mandrel.ends import POST_MM, DriveEnds, choose_hub, drive_ends
from winder.mandrel.fittings import Fitted, Needs, fit_out
from winder.mandrel.frame import duty_of, frame_of, held_seats
from winder.mandrel.outlines import END_RIM_MM, Blank, NoRoomError, cut_blank
from winder.mandrel.parts import Bar, Point2
from winder.mandrel.site import Task
from winder.mandrel.spine import SpineRoom, footprint
from winder.mandrel.stations import Stations, spacer_stations

# The dry run lays the tow where it really lands, a little off the planned corners.
MARGIN = 0.97
_SLACK_MARGIN = 0.9
_ROOM_DOUBT_MM = 0.08
LEAST_ROOM_MM = 0.3  # where the tow leaves less than this, no mandrel is to blame
# Schemes that differ only in how they hold the bars have the same spacers.
_stations = lru_cache(maxsize=4)(spacer_stations)
_inner_blank = lru_cache(maxsize=64)(cut_blank)


@dataclass(frozen=True)
class Scheme:
    """The choices that set how much is fitted by hand."""

    seats: Seats
    closeness: float = 1.0  # of the spacers
    tendons: tuple[Tendon, ...] = ()
    keyed: bool = True  # a square spine always is


class Layout:
    """A scheme's spacers in given boards, with the room that they leave for a spine."""

    def __init__(self, task: Task, scheme: Scheme, inner: Board, end: Board) -> None:
        self.task, self.scheme, self.inner_board, self.end_board = task, scheme, inner, end
        clamp_mm = stock.CLAMP_LENGTH_MM if scheme.seats == "clamped" else 0.0
        self.stations: Stations = _stations(
            task, inner.thickness, end.thickness, clamp_mm, scheme.closeness
        )
        self.places = [(f"SP{number}", x) for number, x in enumerate(self.stations.x, start=1)]

    @cached_property
    def inner(self) -> list[Blank]:
        site, tendons = self.task.site, self.scheme.tendons
        return [_inner_blank(site, place, self.inner_board, tendons) for place in self.places[1:-1]]

    @cached_property
    def room(self) -> SpineRoom:
        return SpineRoom(self.task, self.inner, self.scheme.tendons, self.scheme.seats)


@dataclass(frozen=True, eq=False)
class Trial:
    """Every seat has its strongest fitting here; the weakest that will do is chosen afterwards."""

    layout: Layout
    section: Section | None
    plates: tuple[Fitted, ...]
    drive: DriveEnds
    steel: Steelwork  # without the seats' fittings
    run: FrameRun

    @property
    def faults(self) -> tuple[Fault, ...]:
        return self.run.faults

    @property
    def ratio(self) -> float:
        """Over 1 if it fails."""
        return max(self.stiffness_ratio, *(fault.ratio for fault in self.faults), 0.0)

    @property
    def stiffness_ratio(self) -> float:
        """The part of `ratio` that a stiffer spine lowers."""
        return _stiffness_ratio(self.layout.task, self.run)

    @property
    def landing_ratio(self) -> float:
        return _landing_ratio(self.layout.task, self.run)

    @property
    def passes(self) -> bool:
        return not self.faults and self.stiffness_ratio <= 1

    @property
    def spare_mm(self) -> float:
        """The least room that its deflection leaves to any corner."""
        task = self.layout.task
        return float((task.room_mm - _shifts_mm(task, self.run)).min())


def _stiffness_ratio(task: Task, run: FrameRun) -> float:
    moved = run.moved_mm / task.site.winding.shape_limit
    return max(_landing_ratio(task, run), moved / MARGIN, run.slack_share / _SLACK_MARGIN)


def _landing_ratio(task: Task, run: FrameRun) -> float:
    """The most that deflection moves a corner, over that corner's room."""
    room_mm = (task.room_mm - _ROOM_DOUBT_MM).clip(LEAST_ROOM_MM)
    ratio = float((_shifts_mm(task, run) / room_mm).max())
    return ratio if math.isfinite(ratio) else math.inf


def _shifts_mm(task: Task, run: FrameRun) -> Floats:
    """(2, n): to the left and to the right, with and without what earlier corners hand on."""
    own = run.landing_mm
    handed_on = np.array(
        [
            *accumulate(
                zip(task.inherited.tolist(), own.tolist(), strict=True), _hand_on, initial=0.0
            )
        ]
    )[1:]
    return np.array([-np.minimum(own, handed_on), np.maximum(own, handed_on)]).clip(0)


def _hand_on(before_mm: float, landing: tuple[float, float]) -> float:
    share, own_mm = landing
    return share * before_mm + own_mm


def try_out(layout: Layout, section: Section | None, thorough: bool = False) -> Trial:
    """Raises NoRoomError if a part does not fit. Counterweights are added if the rig needs them.

    Unless it is `thorough`, no legs are laid on a mandrel that fails bare.
    """
    trial = _judged(layout, section, None, thorough)
    if any(fault.cause == "torque" for fault in trial.faults):
        balanced = _judged(layout, section, trial.run.unbalance_kg_mm, thorough)
        return balanced if balanced.run.torque_nm < trial.run.torque_nm else trial
    return trial


def strung_bars(task: Task, tendons: Sequence[Tendon]) -> tuple[Bar, ...]:
    strung = {tendon.bar for tendon in tendons}
    return tuple(bar.model_copy(update={"tendon": bar.id in strung}) for bar in task.site.bars)


def _judged(
    layout: Layout, section: Section | None, unbalance_kg_mm: Point2 | None, thorough: bool
) -> Trial:
    task, scheme, site = layout.task, layout.scheme, layout.task.site
    spine = None
    if section:
        if (place := layout.room.place(section)) is None:
            raise NoRoomError(f"a {section.name} does not fit inside the tow")
        spine = section, place
    seat = (
        footprint(*spine, 2 * END_RIM_MM)
        if spine
        else Point(0, 0).buffer(choose_hub(site, None).post_radius + POST_MM)
    )
    first, last = (
        cut_blank(site, layout.places[end], layout.end_board, scheme.tendons, seat)
        for end in (0, -1)
    )
    drive = drive_ends(site, (first, last), spine, unbalance_kg_mm)
    blanks = [first, *layout.inner, last]
    held = held_seats([blank.spacer for blank in blanks], scheme.seats)
    plates = []
    for blank in blanks:
        spacer = blank.spacer
        needs = Needs(
            held=frozenset(seat.bar for seat in spacer.seats if (spacer.id, seat.bar) in held),
            clamped=scheme.seats == "clamped",
            keyed=scheme.keyed or spacer.end,
            posts=drive.posts if spacer.end else (),
        )
        plates.append(fit_out(task, blank, spine, needs))

    steel = Steelwork(
        seats=scheme.seats,
        ends=task.machine.mandrel.ends,
        spine=_spine_record(spine, drive, scheme.keyed) if spine else None,
        supports=drive.supports,
        shaft_diameter=drive.shaft_diameter,
        overhang=drive.overhang,
        tendons=scheme.tendons,
        parts=(*drive.parts, *(pin for plate in plates for pin in plate.pins)),
    )
    strongest = [plate.strongest() for plate in plates]
    fittings = (part for fits in strongest for fit in fits for part in fit.parts)
    frame = frame_of(
        site.bars,
        [plate.record(fits, False) for plate, fits in zip(plates, strongest, strict=True)],
        steel.model_copy(update={"parts": (*steel.parts, *fittings)}),
    )
    duty = duty_of(site.winding, task.machine)
    if duty.max_torque_nm:
        duty = replace(duty, max_torque_nm=MARGIN * duty.max_torque_nm)
    fails = None if thorough else lambda bare: _stiffness_ratio(task, bare) > 1
    run = judge(frame, task.passes, duty, fails)
    return Trial(layout, section, tuple(plates), drive, steel, run)


def _spine_record(spine: tuple[Section, Point2], drive: DriveEnds, keyed: bool) -> Spine:
    (section, (y, z)), (start, end) = spine, drive.spine_ends
    return Spine(
        name=section.name,
        shape=section.shape,
        size=section.size,
        wall=section.wall,
        y=y,
        z=z,
        start=start,
        end=end,
        area=round(section.area, 1),
        inertia=round(section.inertia, 1),
        torsion=round(section.torsion, 1),
        keyed=keyed,
        modulus=stock.STEEL_MODULUS,
        strength=stock.STEEL_STRESS,
        mass=round(section.kg_mm * (end - start), 3),
    )
