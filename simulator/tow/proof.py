"""The dry run: wind a program with the tow model, and judge what it leaves on the bars."""

import math
from itertools import product

import numpy as np

from firmware_protocol.program import ParsedProgram, ProgramError, parse_program, split_lines
from simulator.rig import Rig
from simulator.tow.arrays import Floats
from simulator.tow.corners import Corners, find_corners
from simulator.tow.drift import measure_drift
from simulator.tow.inspection import Inspection
from simulator.tow.measures import measure_clearance, measure_payout, measure_sliding
from simulator.tow.results import Deflection, DryRun, Finding, FindingKind, LaidCorner, Timeline
from simulator.tow.tally import Attribution, attribute
from simulator.tow.target import Target
from simulator.tow.timeline import PLAN_AGAIN, build_timeline, mark_findings, tow_events
from simulator.tow.winding import AS_DRAWN, Conditions, Winding

REACH_MM = 25.0  # tow further than this from a designed leg is stray, not misplaced
BUILT_UP = Conditions(built_up=True)


def prove(
    target: Target,
    rig: Rig,
    text: str,
    eye_radius_mm: float,
    angle_error_deg: float = 0.0,
    bar_error_mm: float = 0.0,
    carriage_error_mm: float = 0.0,
    deflection: Deflection | None = None,
) -> DryRun:
    """Dry-run a program. One that cannot be read is followed up to its bad line, and fails."""
    program, unreadable = _read(text, rig)
    timeline = build_timeline(program, rig, eye_radius_mm)
    poses = np.column_stack([timeline.carriage_mm, timeline.mandrel_deg, timeline.eye_radius_mm])
    winding = Winding(target, poses, tow_events(program))
    wound = winding.wind()
    corners = find_corners(wound.traces)
    labels = attribute(target, corners, REACH_MM)

    inspection = Inspection(target, timeline, corners, labels)
    if unreadable:
        seconds = float(timeline.seconds[-1])
        inspection.findings.append(
            Finding(
                FindingKind.UNREADABLE, unreadable.problem, PLAN_AGAIN, unreadable.line, seconds
            )
        )
    inspection.findings += mark_findings(program, target, timeline, whole=not unreadable)
    if wound.gave_up is not None:
        problem = "the motion is far more than this cage needs, and was followed no further"
        inspection.at_moment(FindingKind.PROGRAM, problem, PLAN_AGAIN, wound.gave_up)
    elif not unreadable:
        inspection.layers()
    inspection.strays()
    inspection.placement(corners.x, labels.error_mm, AS_DRAWN)
    inspection.sliding(*measure_sliding(corners, wound.surfaces, rig.friction), rig.friction)
    payout = measure_payout(winding.steps, wound.traces, timeline.seconds)
    inspection.payout(payout, rig)
    inspection.reach(rig)

    placement = dict.fromkeys([AS_DRAWN, BUILT_UP], labels.tally.placement_mm)
    fattest = wound.surfaces
    for conditions in _trials(angle_error_deg, bar_error_mm) if wound.gave_up is None else []:
        trial = winding.wind(conditions)
        contacts = find_corners(trial.traces, graze_deg=-math.inf)
        drift = measure_drift(corners, contacts, winding.steps)
        error_mm = np.nan_to_num(np.abs(drift.x - labels.designed_x))
        placement[conditions] = float(error_mm.max(initial=0.0))
        inspection.placement(drift.x, error_mm, conditions)
        if labels.tally.exact:
            inspection.drift(drift, contacts, conditions)
        fattest = trial.surfaces
    clearance, nearest_bar = measure_clearance(winding.steps, fattest)
    inspection.clearance(clearance, nearest_bar)

    carriage = timeline.carriage_mm[1:] if len(program) else timeline.carriage_mm
    return DryRun(
        findings=tuple(sorted(inspection.findings, key=lambda finding: finding.seconds)),
        tally=labels.tally,
        built_up_placement_mm=placement[BUILT_UP],
        worst_placement_mm=max(placement.values()),
        angle_error_deg=abs(angle_error_deg),
        bar_error_mm=abs(bar_error_mm),
        slack_mm=payout.slack_mm.value,
        payout_mm_s=payout.speed_mm_s.value,
        eye_clearance_mm=clearance.value,
        carriage_range_mm=(float(carriage.min()), float(carriage.max())),
        tow_length_mm=payout.length_mm,
        timeline=timeline,
        corners=_laid_corners(target, corners, labels, timeline),
        cut_seconds=tuple(_seconds(np.array([t.end for t in wound.traces]), timeline)),
    )


def _read(text: str, rig: Rig) -> tuple[ParsedProgram, ProgramError | None]:
    try:
        return parse_program(text, rig.axes, rig.dialect), None
    except ProgramError as error:
        readable = "\n".join(split_lines(text)[: error.line - 1])
        return parse_program(readable, rig.axes, rig.dialect), error


def _trials(angle_error_deg: float, bar_error_mm: float) -> list[Conditions]:
    """Built up as drawn, then each error both ways. The last has the fattest bars."""
    angles, bars = (sorted({-error, error}) for error in (angle_error_deg, bar_error_mm))
    off = [Conditions(True, angle, bar) for bar, angle in product(bars, angles)]
    return list(dict.fromkeys([BUILT_UP, *off]))


def _seconds(moments: Floats, timeline: Timeline) -> list[float]:
    return list(map(float, np.interp(moments, np.arange(len(timeline.seconds)), timeline.seconds)))


def _laid_corners(
    target: Target, corners: Corners, labels: Attribution, timeline: Timeline
) -> tuple[LaidCorner, ...]:
    arrive, leave = corners.tangent_points()
    wrap_deg = np.where(corners.is_anchor | corners.is_last, 0.0, corners.wrap_deg)
    columns = (
        corners.tow.tolist(),
        [target.bars[bar].id for bar in corners.bar.tolist()],
        corners.x.tolist(),
        [(centre.real, centre.imag) for centre in corners.centre.tolist()],
        np.abs(corners.radius).tolist(),
        list(map(tuple, arrive.tolist())),
        list(map(tuple, leave.tolist())),
        (wrap_deg * np.sign(corners.radius)).tolist(),
        _seconds(corners.moment, timeline),
        timeline.line[np.ceil(corners.moment).astype(np.int64)].tolist(),
        labels.kind,
        labels.link,
        labels.layer,
        labels.error_mm.tolist(),
    )
    return tuple(LaidCorner(*row) for row in zip(*columns, strict=True))
