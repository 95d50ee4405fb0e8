"""Wind a cage from poses and the operator's events, as drawn or on a rig that is off."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from simulator.rig import Offsets, Rig
from simulator.tow.arrays import Floats
from simulator.tow.bars import BuildUp, Surfaces
from simulator.tow.corners import Corners, find_contacts
from simulator.tow.path import Anchor, Event, Steps, divide_path, with_offsets
from simulator.tow.results import Tally
from simulator.tow.sliding import Slider
from simulator.tow.span import Eye
from simulator.tow.stops import rooms
from simulator.tow.tally import attribute
from simulator.tow.target import PLACEMENT_LIMIT_MM, UNSLID_LIMIT_MM, Target
from simulator.tow.trace import Tow, Trace, trace_tows
from simulator.tow.wraps import measure_wraps

# Motion is followed for twice the job's legs and these, so that no damaged program can hang it.
_SPARE_LEGS = 1000
_STEPS_PER_LEG = 200
_MOST_STEPS = 4_000_000


@dataclass(frozen=True)
class Conditions:
    built_up: bool = False
    angle_error_deg: float = 0.0  # of the mandrel's zero
    bar_error_mm: float = 0.0  # added to every radius
    carriage_error_mm: float = 0.0  # of its zero
    friction: float | None = None
    deflected: bool = False  # and on rigid bars all would be well

    @property
    def rough(self) -> bool:
        return bool(self.angle_error_deg or self.bar_error_mm or self.carriage_error_mm)

    def __str__(self) -> str:
        parts = [
            "the layers built up" if self.built_up else "",
            f"the mandrel's zero {self.angle_error_deg:+g}° off" if self.angle_error_deg else "",
            f"the bars' radii {self.bar_error_mm:+g} mm off" if self.bar_error_mm else "",
            f"the carriage {self.carriage_error_mm:+g} mm off" if self.carriage_error_mm else "",
            "" if self.friction is None else f"a friction of {self.friction:g}",
            "the bars deflected by the tow" if self.deflected else "",
        ]
        return " and ".join(filter(None, parts))


AS_DRAWN = Conditions()


@dataclass(frozen=True)
class Wound:
    """A tow that sticks where it lands. Its `slider` lets it slide."""

    target: Target
    steps: Steps
    eye: Eye
    traces: list[Trace]
    surfaces: Surfaces  # as the winding left them
    gave_up: float | None  # the moment after which the motion was too long to follow

    @cached_property
    def contacts(self) -> Corners:
        return find_contacts(self.traces)

    @cached_property
    def slider(self) -> Slider:
        wraps = measure_wraps(self.contacts, self.traces, self.surfaces, self.steps, self.eye)
        return Slider(self.contacts, *wraps, rooms(self.target), self.eye.play_mm)

    def corners_at_rest(self, friction: float) -> Corners:
        corners = self.contacts.take(self.contacts.turning)
        if not self.target.slides or not len(corners):
            return corners
        x = self.slider.rest(friction).x[self.contacts.turning]
        return replace(corners, x=x, centre=self.surfaces.centre(self.surfaces.key(corners.bar, x)))


class Winding:
    """Poses are rows of (carriage mm, mandrel degrees, eye radius mm); events are in order.

    An anchor ends the tow before it, and one on no bar of the cage starts none. The poses are
    as commanded: `rig` adds its own errors, and its eye's play.
    """

    def __init__(
        self, target: Target, poses: Floats, events: Sequence[Event], rig: Rig | None = None
    ) -> None:
        self.target = target
        self._play_mm = rig.eye_play_mm if rig else 0.0
        legs = sum(len(link.corners) * link.layers for link in target.links)
        legs += sum(len(extra.corners) for extra in target.extras)
        self._most_legs = 2 * legs + _SPARE_LEGS
        commanded = divide_path(poses, min(self._most_legs * _STEPS_PER_LEG, _MOST_STEPS))
        self.steps = with_offsets(commanded, rig.offsets if rig else Offsets())
        last = len(self.steps.of_pose) - 1
        self._cut_short = last + 0.5 if last < len(poses) - 1 else None
        numbers = {bar.id.upper(): number for number, bar in enumerate(target.bars)}
        ends = [*(min(event.pose, last) for event in events[1:]), last]
        self._tows = [
            Tow(numbers[event.bar.upper()], event.x, event.pose, end)
            for event, end in zip(events, ends, strict=False)
            if isinstance(event, Anchor) and event.bar.upper() in numbers and event.pose <= last
        ]

    def wind(self, conditions: Conditions = AS_DRAWN) -> Wound:
        target, build_up = self.target, None
        if conditions.built_up:
            width = target.tow_width_mm
            # A pass that is aimed long ends on the same heap.
            reach = max(width / 2, UNSLID_LIMIT_MM) if target.slides else width / 2
            build_up = BuildUp(target.layer_thickness_mm, width, target.stations(), reach)
        surfaces = Surfaces(target.bars, conditions.bar_error_mm, build_up)
        # A leg along a flat row of bars may graze each of them.
        most_changes = self._most_legs * max(len(target.bars) // 2, 1)
        eye = Eye(self._play_mm, math.radians(conditions.angle_error_deg))
        traces, gave_up = trace_tows(surfaces, self.steps, self._tows, eye, most_changes)
        gave_up = self._cut_short if gave_up is None else gave_up
        return Wound(target, self.steps, eye, traces, surfaces, gave_up)


def count_layers(
    target: Target, poses: Floats, events: Sequence[Event], rig: Rig | None = None
) -> Tally:
    """The layers that this motion lays on bare bars, at the rig's usual friction.

    Tow that comes to rest past the placement limit is no layer.
    """
    if not np.isfinite(poses).all():
        raise ValueError("every pose must be finite")
    rows = [event.pose for event in events]
    if rows != sorted(rows) or not all(0 <= row < len(poses) for row in rows):
        raise ValueError("events must name rows of the poses, in order")
    wound = Winding(target, poses, events, rig).wind()
    corners = wound.corners_at_rest(rig.usual_friction if rig else Rig.friction)
    if target.slides:
        corners = _tied_off(target, corners)
    return attribute(target, corners, PLACEMENT_LIMIT_MM).tally


def _tied_off(target: Target, corners: Corners) -> Corners:
    """A tow that ends before its pull has carried it to a stop is pushed home by hand."""
    x = corners.x.copy()
    for last in np.flatnonzero(corners.is_last & ~corners.is_anchor).tolist():
        bar = target.bars[corners.bar[last]].id
        ways = [
            tie.place.x - x[last]
            for tie in target.ties
            if tie.place.bar == bar and tie.sign * (tie.place.x - x[last]) > 0
        ]
        way = min(ways, key=abs, default=0.0)
        if PLACEMENT_LIMIT_MM < abs(way) <= UNSLID_LIMIT_MM:
            x[last] += way
    return replace(corners, x=x)
