"""From a program to timed poses, the operator's events, and the faults of its marks."""

import math
from dataclasses import replace

import numpy as np

from firmware_protocol.program import Mark, MarkKind, ParsedProgram
from simulator.firmwares.registry import timing_of
from simulator.motion import move_seconds
from simulator.rig import Offsets, Rig
from simulator.tow.path import Anchor, Cut, Event, trailing
from simulator.tow.results import Finding, FindingKind, Timeline
from simulator.tow.target import Target

PLAN_AGAIN = "Plan the design again, or undo the change to the program."


def build_timeline(program: ParsedProgram, rig: Rig, eye_radius_mm: float) -> Timeline:
    """`eye_radius_mm` is set by hand; a radial axis starts fully out, as homing leaves it."""
    if rig.radial:
        eye_radius_mm = rig.eye_range_mm[1]
    positions = program.positions(eye_radius_mm)
    timing = timing_of(rig.dialect)
    feeds = timing.program_feeds(positions, program.feed, program.inverse_time)
    seconds = move_seconds(positions, feeds, program.stops, rig) + program.dwell_s
    return Timeline(
        seconds=np.append(0.0, np.cumsum(seconds)),
        line=np.append(0, program.line),
        carriage_mm=np.append(0.0, program.carriage_mm),
        mandrel_deg=np.append(0.0, program.mandrel_deg),
        eye_radius_mm=np.nan_to_num(np.append(math.nan, program.eye_radius_mm), nan=eye_radius_mm),
    )


def real_timeline(commanded: Timeline, offsets: Offsets) -> Timeline:
    """Where a rig with these errors really goes."""
    return replace(
        commanded,
        carriage_mm=trailing(commanded.carriage_mm, offsets.backlash_mm) + offsets.carriage_mm,
        mandrel_deg=commanded.mandrel_deg + offsets.mandrel_deg,
        eye_radius_mm=commanded.eye_radius_mm + offsets.eye_radius_mm,
    )


def tow_events(program: ParsedProgram) -> list[Event]:
    """The program's anchors and cuts. Row n of its timeline is the pose before move n."""
    return [
        Cut(mark.next_move)
        if mark.kind is MarkKind.CUT
        else Anchor(mark.next_move, mark.bar, mark.x)
        for mark in program.marks
        if mark.kind is not MarkKind.RESIN
    ]


def mark_findings(
    program: ParsedProgram, target: Target, timeline: Timeline, whole: bool
) -> list[Finding]:
    """Marks that an operator could not act on. `whole` is false if the program's end is unread."""
    faults: dict[str, tuple[int, int]] = {}
    attached = False
    for mark in program.marks:
        for problem in _mark_problems(mark, target, attached):
            faults.setdefault(problem, (mark.line, mark.next_move))
        attached = mark.kind is MarkKind.ANCHOR or (attached and mark.kind is MarkKind.RESIN)
    if whole and not any(mark.kind is MarkKind.ANCHOR for mark in program.marks):
        faults["the program has no ANCHOR mark, so it lays no tow"] = (1, 0)
    if whole and attached:
        faults["the program ends with no CUT mark for its tow"] = (program.line_count, len(program))
    return [
        Finding(FindingKind.PROGRAM, problem, PLAN_AGAIN, line, float(timeline.seconds[pose]))
        for problem, (line, pose) in faults.items()
    ]


def _mark_problems(mark: Mark, target: Target, attached: bool) -> list[str]:
    problems = []
    if mark.stop_line is None:
        problems.append(f"no M0 stops the machine for this {mark.kind.name} mark")
    if mark.kind is MarkKind.ANCHOR:
        bar = next((bar for bar in target.bars if bar.id.upper() == mark.bar.upper()), None)
        if bar is None:
            problems.append(f"the cage has no bar {mark.bar[:40]} to anchor on")
        elif not bar.centreline[0][0] - 0.05 <= mark.x <= bar.centreline[-1][0] + 0.05:
            problems.append(f"the anchor at x={mark.x:.1f} is beyond the end of {bar.id}")
        if attached:
            problems.append("the last tow has not been cut before this ANCHOR mark")
    return problems
