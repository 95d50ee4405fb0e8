"""The dry run: wind a program with the tow model, and judge what it leaves on the bars."""

from dataclasses import replace
from itertools import product

import numpy as np

from firmware_protocol.program import ParsedProgram, ProgramError, parse_program, split_lines
from simulator.rig import Rig
from simulator.tow.arrays import Floats
from simulator.tow.corners import Corners
from simulator.tow.drift import measure_drift
from simulator.tow.inspection import Inspection
from simulator.tow.measures import measure_clearance, measure_payout, measure_sliding
from simulator.tow.results import Deflection, DryRun, Finding, FindingKind, LaidCorner, Timeline
from simulator.tow.stops import heaps
from simulator.tow.tally import Attribution, attribute, measured_at
from simulator.tow.target import PLACEMENT_LIMIT_MM, UNSLID_LIMIT_MM, Target
from simulator.tow.timeline import (
    PLAN_AGAIN,
    build_timeline,
    mark_findings,
    real_timeline,
    tow_events,
)
from simulator.tow.trials import Trials
from simulator.tow.winding import AS_DRAWN, Conditions, Winding

REACH_MM = 25.0  # tow further than this from a designed leg is stray, not misplaced
_HOMING_MM = UNSLID_LIMIT_MM + PLACEMENT_LIMIT_MM  # no sound pass slides further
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
    commanded = build_timeline(program, rig, eye_radius_mm)
    timeline = real_timeline(commanded, rig.offsets)
    winding = Winding(target, commanded.poses, tow_events(program), rig)
    wound = winding.wind()
    rows = wound.contacts.turning
    corners = wound.corners_at_rest(rig.usual_friction)
    # A corner that slides far is still the corner that it landed as.
    landed = wound.contacts.x[rows]
    known_at = np.where(np.abs(corners.x - landed) > _HOMING_MM, landed, corners.x)
    labels = attribute(target, replace(corners, x=known_at), REACH_MM)

    inspection = Inspection(target, commanded, corners, labels)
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

    shifts = np.zeros((1, len(corners)))
    if deflection and len(corners):
        on_rigid_bars = _laid_corners(target, corners, labels, timeline)
        shifts = np.atleast_2d(deflection(on_rigid_bars, timeline))
    stops = heaps(target, wound.surfaces, corners.bar, labels.designed_x) if target.slides else []
    trials = Trials(inspection, rig, stops, list(shifts))
    if target.slides and len(corners):
        labels = measured_at(target, labels, corners, trials.lay(wound, rows, AS_DRAWN))
        inspection.buried(stops)
    else:
        inspection.placement(corners.x, labels.error_mm, AS_DRAWN)
        inspection.sliding(*measure_sliding(corners, wound.surfaces, rig.friction), rig.friction)
    payout = measure_payout(winding.steps, wound.traces, timeline.seconds)
    inspection.payout(payout, rig)
    inspection.reach(rig)

    placement = dict.fromkeys([AS_DRAWN, BUILT_UP], labels.tally.placement_mm)
    fattest = wound.surfaces
    cases = _cases(angle_error_deg, bar_error_mm, carriage_error_mm)
    for traced, variants in cases.items() if wound.gave_up is None else ():
        trial = winding.wind(traced)
        drift = measure_drift(corners, trial.contacts, winding.steps)
        for conditions in variants if len(corners) else ():
            x = trials.lay(trial, drift.contact, conditions)
            placement[conditions] = float(np.nan_to_num(np.abs(x - labels.designed_x)).max())
        if labels.tally.exact:
            inspection.drift(drift, trial.contacts, traced)
        fattest = trial.surfaces
    clearance, nearest_bar = measure_clearance(winding.steps, fattest)
    inspection.clearance(clearance, nearest_bar)

    carriage = commanded.carriage_mm[1:] if len(program) else commanded.carriage_mm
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
        tow_length_mm=payout.length_mm + (corners.legs_mm() - wound.contacts.take(rows).legs_mm()),
        timeline=timeline,
        corners=_laid_corners(target, corners, labels, timeline),
        cut_seconds=tuple(_seconds(np.array([t.end for t in wound.traces]), timeline)),
        carriage_error_mm=abs(carriage_error_mm),
        band=trials.figures(),
        omissions=_omissions(target, rig),
    )


def _read(text: str, rig: Rig) -> tuple[ParsedProgram, ProgramError | None]:
    try:
        return parse_program(text, rig.axes, rig.dialect), None
    except ProgramError as error:
        readable = "\n".join(split_lines(text)[: error.line - 1])
        return parse_program(readable, rig.axes, rig.dialect), error


def _cases(
    angle_deg: float, bar_mm: float, carriage_mm: float
) -> dict[Conditions, list[Conditions]]:
    """Built up as drawn, then each error both ways. The last has the fattest bars.

    The carriage's error changes only stations, so those that differ in it share a tracing.
    """
    angles, bars, carriages = (sorted({-e, e}) for e in (angle_deg, bar_mm, carriage_mm))
    cases = {BUILT_UP: [BUILT_UP]}
    for bar, angle, carriage in product(bars, angles, carriages):
        conditions = Conditions(True, angle, bar, carriage)
        if conditions != BUILT_UP:
            cases.setdefault(Conditions(True, angle, bar), []).append(conditions)
    return cases


def _omissions(target: Target, rig: Rig) -> tuple[str, ...]:
    if not target.slides:
        return (
            "The tow is taken to be a line that sticks where it lands, and the eye a point: "
            "sliding, the band's width and the stops' height are not proved. Plan again for those.",
        )
    low, high = rig.friction_range
    play = f"{rig.eye_play_mm:g} mm of play" if rig.eye_play_mm else "no play"
    return (
        f"The tow is taken to have a friction of {low:g} to {high:g}, and the eye {play}. "
        "`winder calibrate` measures both.",
        "The tow's sag, stretch, twist and spreading are left out, as are its wetting, its "
        "advance along a bar within a corner, and any creep before the resin gels.",
        "Stops are taken to be fitted true and not to slip, and the eye's holder to be a point.",
    )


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
