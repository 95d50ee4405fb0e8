"""A job as the controller follows it.

A place on the course is counted in moves: 0 is the start and 12.5 is half way through the 13th.
A pose is (carriage mm, mandrel degrees), with the eye's radius too where an axis sets it.
"""

import copy
import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from firmware_protocol.events import Report
from firmware_protocol.large_angles import float_spacing, is_coarse, onto_float_grid
from firmware_protocol.program import MarkKind, ProgramError, parse_program
from firmware_protocol.words import number
from winder.arrays import Floats
from winder.control.cautions import Cautions, cautions
from winder.control.journal import fingerprint
from winder.control.snapshot import PromptKind, RouteCorner
from winder.control.turns import turns_limit
from winder.errors import InputError, WinderError
from winder.job.folder import PLAN_AGAIN, PROGRAM_NAME, load_job
from winder.job.records import Job
from winder.proof.dry_run import dry_run
from winder.proof.result import DryRun

Pose = tuple[float, ...]

OFF_PATH_MM = 1.0
OFF_PATH_DEG = 0.5
LAP_DEG = 180.0


@dataclass(frozen=True)
class Tow:
    """One length of tow as planned, from its anchor to its cut."""

    start: int
    end: int
    corners: range  # into the manifest's route


def load_course(folder: Path) -> "Course":
    """A job that may be wound: one that has a serial protocol, and passes its dry run."""
    return proved_course(load_job(folder), folder)


def proved_course(job: Job, folder: Path, result: DryRun | None = None) -> "Course":
    """`result` is the job's dry run, if the caller has made it already."""
    firmware = job.manifest.machine.firmware.traits
    if not firmware.has_serial:
        title = firmware.title
        remedy = f"Open {PROGRAM_NAME} in {title}, or plan again for a machine with a serial port."
        raise InputError(f"this job is for {title}, which runs its own files", remedy, file=folder)
    if limit := turns_limit(job.manifest):
        raise WinderError(f"{folder}: {limit}")
    try:
        result = result or dry_run(job)
        if not result.passed:
            raise WinderError(
                f"{folder}: the dry run fails, so this job is not wound: {result.findings[0]} "
                "See `winder simulate` for all of it."
            )
        return Course(job, cautions(job.manifest, result, folder))
    except InputError as error:
        raise error.in_file(folder / PROGRAM_NAME) from error


class Course:
    def __init__(self, job: Job, cautions: Cautions | None = None) -> None:
        self.cautions = cautions or Cautions()  # the views show them before any winding
        self.manifest = manifest = job.manifest
        self.machine = manifest.machine
        self.rig = rig = manifest.machine.rig
        self.firmware = firmware = manifest.machine.firmware.traits
        self.layers = {link.id: link.layers for link in manifest.links}
        self.fingerprint = fingerprint(job.program)
        try:
            self._program = program = parse_program(job.program, rig.axes, rig.dialect)
        except ProgramError as error:
            raise InputError(str(error), PLAN_AGAIN) from error
        self.units = (1.0, rig.axes.units_per_degree, 1.0)[: len(rig.letters)]  # per mm or degree
        positions = program.positions(manifest.eye.radius)
        self._inverse_time = np.ascontiguousarray(program.inverse_time).data
        steps = np.abs(np.diff(positions, axis=0)) * [drive.steps_per_unit for drive in rig.drives]
        self._slots = np.concatenate([[0], np.cumsum(steps.max(axis=1) > firmware.least_steps)])
        self.step = tuple(  # the least that a report can tell, in mm or degrees
            max(1 / drive.steps_per_unit, firmware.report_resolution) / unit
            for drive, unit in zip(rig.drives, self.units, strict=True)
        )
        self._sent: tuple[float, Course] | None = None
        self._take(positions, program.feed, counted=0.0)
        self.corner_places: list[int] = []
        self.tows = self._find_tows()
        self.stops = self._find_stops()
        self._corner_seconds = [corner.seconds for corner in manifest.route]

    def _take(self, positions: Floats, feeds: Floats, counted: float) -> None:
        # Views of arrays give plain floats quickly, and take no more memory.
        self._columns = [np.ascontiguousarray(column).data for column in (positions / self.units).T]
        self._angles = self._columns[1]
        self._feeds = np.ascontiguousarray(feeds).data
        # How far the board's floats may leave a reported angle from the true one.
        self.rounding_deg = float_spacing(positions[-1, 1] + counted) / self.units[1]
        least = (OFF_PATH_MM, max(OFF_PATH_DEG, 4 * self.rounding_deg), OFF_PATH_MM)
        self.tolerance = tuple(
            max(gap, 3 * step) for gap, step in zip(least, self.step, strict=False)
        )

    def counted_deg(self, report: Report) -> float:
        """The mandrel's angle as the board counts it, with no offset."""
        per_unit = self.rig.mandrel.steps_per_unit if self.firmware.reports_steps else 1.0
        return report.machine.get(self.rig.axes.mandrel, 0.0) / per_unit / self.units[1]

    def added_deg(self, report: Report, turns: int) -> float:
        """How much more the board counts than the program does, with these turns added."""
        added = self.counted_deg(report) - self.reported_pose(report, turns)[1]
        return 0.0 if math.isnan(added) else added

    def as_sent(self, report: Report, turns: int) -> "Course":
        """The same path, in moves that stay smooth at the angles which this board has got to."""
        program, unit = self._program, self.units[1]
        counted = round(self.added_deg(report, turns) / 360.0) * 360.0 * unit
        if not is_coarse(self._angles[-1] * unit + counted, unit):
            return self
        if self._sent is None or self._sent[0] != counted:
            positions, feeds = program.positions(self.manifest.eye.radius), program.feed
            if self.firmware.feed_counts(self.rig.axes.mandrel):
                fixed = np.append(True, program.stops | program.rapid)
                per_unit = self.rig.mandrel.steps_per_unit
                positions, growth = onto_float_grid(positions, fixed, unit, per_unit, counted)
                feeds = np.where(program.inverse_time, feeds / growth, feeds)
            self._sent = None
            sent = copy.copy(self)
            sent._take(positions, feeds, counted)
            self._sent = counted, sent
        return self._sent[1]

    def _find_tows(self) -> list[Tow]:
        route, marks = self.manifest.route, self._program.marks
        starts = [mark.next_move for mark in marks if mark.kind is MarkKind.ANCHOR]
        ends = [mark.next_move for mark in marks if mark.kind is MarkKind.CUT]
        firsts = [index for index, corner in enumerate(route) if corner.kind == "anchor"]
        if firsts[:1] != [0] or not len(starts) == len(ends) == len(firsts):
            raise InputError("its anchors and cuts are not those of job.json", PLAN_AGAIN)
        tows = []
        for start, end, first, after in zip(
            starts, ends, firsts, [*firsts[1:], len(route)], strict=True
        ):
            if end <= start or np.diff(self._angles[start : end + 1]).min() < 0:
                raise InputError("it turns the mandrel backwards, or not at all", PLAN_AGAIN)
            tows.append(Tow(start, end, range(first, after)))
            self.corner_places += [start] + [
                bisect_left(self._angles, route[index].angle - 0.005, start, end)
                for index in range(first + 1, after)
            ]
        return tows

    def _find_stops(self) -> dict[int, PromptKind]:
        program = self._program
        after = np.searchsorted(program.line, program.pause_lines).tolist()
        stops = dict.fromkeys(after, PromptKind.STOP)
        stops |= {m.next_move: PromptKind.RESIN for m in program.marks if m.kind is MarkKind.RESIN}
        inside = (place for place in stops if any(t.start < place < t.end for t in self.tows))
        return {place: stops[place] for place in sorted(inside)}

    @property
    def end(self) -> int:
        return self.tows[-1].end

    def tow_at(self, place: float) -> Tow:
        """The tow that goes on from a place, or the last."""
        return next((tow for tow in self.tows if tow.end > place), self.tows[-1])

    def restart(self, good: float) -> int:
        """The corner at which to anchor so that winding goes on from `good`, with a lap."""
        tow = self.tow_at(good)
        lap_start = self.pose(max(good, tow.start))[1] - LAP_DEG + 0.01
        early = (i for i in tow.corners if self._angles[self.corner_places[i]] <= lap_start)
        return max(early, default=tow.corners[0])

    def corner_before(self, place: float) -> int:
        """The last corner that has been laid at a place; -1 before the first."""
        return bisect_right(self.corner_places, place) - 1

    def next_corner_place(self, place: float) -> float:
        """Where the leg that is in progress at a place ends; infinite after the last."""
        after = self.corner_before(place) + 1
        return self.corner_places[after] if after < len(self.corner_places) else math.inf

    def turns_between(self, start: float, end: float) -> float:
        return (self._angles[int(end)] - self._angles[int(start)]) / 360.0

    def corner(self, index: int) -> RouteCorner:
        corner, on_tube = self.manifest.route[index], self.manifest.helix is not None
        return RouteCorner(index, corner.bar, corner.x, corner.link, corner.layer, on_tube)

    def line(self, place: float) -> int:
        return int(self._program.line[int(place) - 1]) if place >= 1 else 0

    def seconds(self, place: float) -> float:
        """Planned machine time up to a place, to within a leg."""
        places, seconds = self.corner_places, self._corner_seconds
        before = self.corner_before(place)
        if before < 0 or before == len(places) - 1:
            return seconds[max(before, 0)]
        share = (place - places[before]) / (places[before + 1] - places[before])
        return seconds[before] + share * (seconds[before + 1] - seconds[before])

    def move_seconds(self, move: int) -> float:
        """About how long one move takes at its feed or the axes' limits, without ramps."""
        spans = [
            abs(c[move + 1] - c[move]) * u for c, u in zip(self._columns, self.units, strict=True)
        ]
        limited = max(
            span / drive.max_speed for span, drive in zip(spans, self.rig.drives, strict=True)
        )
        length = 1.0 if self._inverse_time[move] else math.hypot(*spans)
        if not (self._inverse_time[move] or self.firmware.feed_counts(self.rig.axes.mandrel)):
            length = math.hypot(spans[0], *spans[2:]) or length  # its feed is along linear axes
        feed = self._feeds[move]
        return limited if math.isnan(feed) else max(limited, 60.0 * length / feed)

    def pose(self, place: float) -> Pose:
        move = min(int(place), len(self._angles) - 2)
        share = place - move
        return tuple(c[move] + share * (c[move + 1] - c[move]) for c in self._columns)

    def reported_pose(self, report: Report, turns: int = 0) -> Pose:
        """NaN for an axis that the report lacks, which is near nothing."""
        letters = zip(self.rig.letters, self.units, strict=True)
        pose = [report.work.get(letter, math.nan) / unit for letter, unit in letters]
        pose[1] -= 360.0 * turns
        return tuple(pose)

    def near(self, pose: Pose, place: float) -> bool:
        gaps = zip(pose, self.pose(place), self.tolerance, strict=True)
        return math.hypot(*((a - b) / tolerance for a, b, tolerance in gaps)) <= 1.0

    def locate(self, pose: Pose, earliest: float, latest: float) -> float | None:
        """The nearest place to a pose between two places, or None if the pose is off the path."""
        latest = min(latest, len(self._angles) - 1)
        if not earliest <= latest or math.isnan(sum(pose)):
            return None
        low, high, slack = int(earliest), math.ceil(latest), self.tolerance[1]
        first = max(bisect_left(self._angles, pose[1] - slack, low, high) - 1, low)
        after = bisect_right(self._angles, pose[1] + slack, low, high)
        best, nearest = earliest, math.inf
        for move in range(first, after):
            along, offset = [], []
            for column, value, tolerance in zip(self._columns, pose, self.tolerance, strict=True):
                along.append((column[move + 1] - column[move]) / tolerance)
                offset.append((value - column[move]) / tolerance)
            pairs = list(zip(along, offset, strict=True))
            share = sum(a * o for a, o in pairs) / (sum(a * a for a in along) or 1.0)
            share = min(max(share, 0.0, earliest - move), 1.0, latest - move)
            gap = sum((o - share * a) ** 2 for a, o in pairs)
            if gap < nearest:
                best, nearest = move + share, gap
        return best if self.near(pose, best) else None

    def turned_back(self, place: float, degrees: float) -> float:
        """A place at least this much of a turn earlier on the same tow, or the tow's start."""
        tow = self.tow_at(place - 1e-6)
        found = bisect_right(self._angles, self.pose(place)[1] - degrees, tow.start, tow.end) - 1
        return float(max(found, tow.start))

    def surely_made(self, planned: float) -> float:
        """How far the motors must have come, for the board's planner to have got to this place."""
        blocks = max(self.rig.planner_blocks + 1, self.firmware.least_blocks_ahead)
        return float(np.searchsorted(self._slots, self._slots[int(planned)] - blocks))

    def move_line(self, move: int, turns: int, first: bool) -> str:
        """A move for the wire. It is written from the numbers that the dry run has proved."""
        axes, columns, feed = self.rig.axes, self._columns, self._feeds[move]
        angle = (columns[1][move + 1] + 360.0 * turns) * self.units[1]
        text = f"{axes.carriage}{number(columns[0][move + 1])} {axes.mandrel}{number(angle)}"
        if axes.radial and columns[2][move + 1] != columns[2][move]:
            text += f" {axes.radial}{number(columns[2][move + 1])}"
        text = f"G0 {text}" if math.isnan(feed) else f"G1 {text} F{number(feed)}"
        inverse_time = self._inverse_time[move]
        changes_mode = first or inverse_time != self._inverse_time[move - 1]
        if changes_mode:
            return " ".join([*self.firmware.feed_mode(bool(inverse_time)), text])
        return text
