"""What a dry run finds. Lengths are in mm, and times in machine seconds from the start."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

import numpy as np

from simulator.tow.arrays import Floats, Ints
from simulator.tow.target import Leg

TowKind = Literal["anchor", "layer", "lap", "transfer", "stray"]
Point = tuple[float, float, float]


class FindingKind(StrEnum):
    UNREADABLE = "unreadable"  # a line of the program; nothing after it was followed
    PROGRAM = "program"  # its marks and stops, or motion too long to follow
    MISSING = "missing"
    STRAY = "stray"
    PLACEMENT = "placement"
    SLIDING = "sliding"
    SLACK = "slack"
    PAYOUT = "payout"
    CLEARANCE = "clearance"
    TRAVEL = "travel"
    EYE_RANGE = "eye-range"
    ON_STOP = "on-stop"  # a band lands too far onto its stop
    BURIED_STOP = "buried-stop"
    SHAPE = "shape"  # this and the rest are the mandrel's
    BUCKLING = "buckling"
    SLACK_LEGS = "slack-legs"
    STRENGTH = "strength"
    CONTACT = "contact"
    TORQUE = "torque"


@dataclass(frozen=True)
class Finding:
    """Something past its limit. Any finding fails the dry run."""

    kind: FindingKind
    problem: str
    remedy: str
    line: int  # of the program, from 1
    seconds: float
    link: str | None = None
    leg: Leg | None = None

    @property
    def message(self) -> str:
        """The link, the leg, the problem and the remedy, without the line and the time."""
        names = [f"link {self.link}" if self.link else "", f"leg {self.leg}" if self.leg else ""]
        place = ", ".join(filter(None, names))
        return f"{place}{': ' if place else ''}{self.problem}. {self.remedy}"

    def __str__(self) -> str:
        minutes, seconds = divmod(round(self.seconds), 60)
        return f"line {self.line} ({minutes}:{seconds:02}): {self.message}"


@dataclass(frozen=True, eq=False)
class Timeline:
    """The start (line 0), then the end of every move. Motion is straight between rows."""

    seconds: Floats
    line: Ints
    carriage_mm: Floats
    mandrel_deg: Floats
    eye_radius_mm: Floats

    @property
    def poses(self) -> Floats:
        return np.column_stack([self.carriage_mm, self.mandrel_deg, self.eye_radius_mm])


@dataclass(frozen=True, slots=True)
class LaidCorner:
    """A corner of the laid tow, on bare bars, with the leg that arrives at it.

    That leg runs from the previous corner's `leave` to this one's `arrive`; an anchor has none.
    """

    tow: int  # from 0
    bar: str
    x: float
    centre: tuple[float, float]  # the bar's (y, z) there
    radius: float  # the bar's or its sleeve's
    arrive: Point
    leave: Point
    wrap_deg: float  # clockwise from `arrive`, with y to the right and z up; negative if backwards
    seconds: float  # of the touchdown
    line: int
    kind: TowKind
    link: str | None  # that a layer belongs to, or that other tow lies on
    layer: int | None  # from 1, for kind "layer"
    error_mm: float  # from the designed station; for stray tow, from the nearest on that bar


# From the corners on rigid bars, how far the bars' deflection moves each landing towards +x, with
# the corner before it where it was: shape (corners,), or (cases, corners) to try several.
Deflection = Callable[[Sequence[LaidCorner], Timeline], Floats]


@dataclass(frozen=True)
class BandFigures:
    """What friction and the stops made of the band: the worst of every trial."""

    frictions: tuple[float, ...]
    eye_play_mm: float
    slide_mm: float  # from a landing to its rest
    unslid_placement_mm: float  # if the tow does not slide at all
    onto_stop_mm: float  # on a true rig
    stop_headroom_mm: float | None  # the least of a stop above the heap under its last pass


@dataclass(frozen=True)
class LegLayers:
    """One leg of the cage, which several links may share."""

    leg: Leg
    links: tuple[str, ...]
    designed: int  # the layers of all those links
    extras: int  # declared laps and transfers
    laid: int  # every pass, of whatever kind


@dataclass(frozen=True)
class LinkLayers:
    id: str
    designed: int
    legs: tuple[Leg, ...]
    laid: tuple[int, ...]  # for each leg, this link's share; never above `designed`
    error_mm: float

    @property
    def complete(self) -> bool:
        return min(self.laid) >= self.designed


@dataclass(frozen=True)
class Tally:
    """The layers that a winding left on the cage."""

    links: tuple[LinkLayers, ...]
    legs: tuple[LegLayers, ...]
    missing: int  # passes of a leg, declared laps and transfers included
    stray: int  # passes that are no layer, lap or transfer
    placement_mm: float  # the worst error along a bar
    tows: int

    @property
    def complete(self) -> bool:
        """Every leg of every link has its layers, whatever else was laid."""
        return all(link.complete for link in self.links)

    @property
    def exact(self) -> bool:
        return not (self.missing or self.stray)


@dataclass(frozen=True)
class DryRun:
    findings: tuple[Finding, ...]  # in order of time
    tally: Tally  # on bare bars, as drawn
    built_up_placement_mm: float  # with the layers thickening the corners
    worst_placement_mm: float  # over those two and the tolerances, both ways
    angle_error_deg: float
    bar_error_mm: float
    slack_mm: float  # the most that the tensioner takes back
    payout_mm_s: float  # the fastest
    eye_clearance_mm: float  # the least, from any bar
    carriage_range_mm: tuple[float, float]
    tow_length_mm: float
    timeline: Timeline
    corners: tuple[LaidCorner, ...]
    cut_seconds: tuple[float, ...]  # for each tow, when it ends
    carriage_error_mm: float = 0.0
    band: BandFigures | None = None  # none where the tow is a line that sticks
    omissions: tuple[str, ...] = ()  # what the verdict does not cover, in plain sentences

    @property
    def passed(self) -> bool:
        return not self.findings

    @property
    def placement_mm(self) -> float:
        return self.tally.placement_mm

    @property
    def seconds(self) -> float:
        return float(self.timeline.seconds[-1])
