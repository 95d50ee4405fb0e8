"""The mandrel's side of a dry run: it bends under the tow that the tow model lays."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from simulator.frame.contact import Gap, Solid, eye_gaps, eye_strikes, touches
from simulator.frame.laid import Poses, passes_of, poses_of
from simulator.frame.parts import Duty, Frame
from simulator.frame.results import FrameRun
from simulator.frame.winding import Winding
from simulator.tow.arrays import Floats
from simulator.tow.results import DryRun, Finding, FindingKind, LaidCorner, Timeline

_AGAIN = "Plan the design again, or undo the change to the job."


class UnsolvableError(Exception):
    """The frame's numbers are too far out of range to work with."""


class Proved(NamedTuple):
    run: FrameRun
    findings: list[Finding]
    eye_clearance_mm: float  # from the deflected bars


class FrameProof:
    """Give `deflection` to the tow model, then that model's result to `finish`."""

    def __init__(
        self, frame: Frame, duty: Duty, solids: Sequence[Solid], tow_width_mm: float
    ) -> None:
        self._frame, self._duty = frame, duty
        self._solids, self._tow_width_mm = solids, tow_width_mm
        self._wound: tuple[Winding, FrameRun] | None = None

    def deflection(self, corners: Sequence[LaidCorner], timeline: Timeline) -> Floats:
        return self._wind(corners, timeline)[1].landing_mm

    def finish(self, tow: DryRun) -> Proved:
        winding, run = self._wound or self._wind(tow.corners, tow.timeline)
        findings = [
            _finding(fault.kind, fault.problem, fault.remedy, tow, fault.corner)
            for fault in run.faults
        ]
        poses = poses_of(tow.corners, tow.timeline, tow.cut_seconds)
        findings += self._contact(tow, poses)

        drawn_mm, gap = eye_gaps(winding, poses)
        clearance_mm = tow.eye_clearance_mm
        if gap.name:  # the tow model's figure allows for sleeves and heaps, so this one must too
            clearance_mm = min(clearance_mm, gap.mm - max(drawn_mm - clearance_mm, 0.0))
        if clearance_mm <= 0 < tow.eye_clearance_mm:
            problem = (
                f"at x={gap.x:.0f}, {gap.name} moves up to {gap.moved_mm:.1f} mm, which is "
                f"{-clearance_mm:.1f} mm more than the eye clears it by"
            )
            remedy = "Use a stiffer mandrel or a larger winding.eye_radius, and plan again."
            findings.append(_clearance(problem, remedy, gap, tow.timeline))
        for strike in eye_strikes(self._solids, poses):
            problem = f"at x={strike.x:.0f}, the eye strikes {strike.name}"
            remedy = "Use a larger winding.eye_radius, and plan again."
            findings.append(_clearance(problem, remedy, strike, tow.timeline))
        return Proved(run, findings, float(clearance_mm))

    def _wind(self, corners: Sequence[LaidCorner], timeline: Timeline) -> tuple[Winding, FrameRun]:
        passes = passes_of(self._frame, corners, timeline)
        try:
            with np.errstate(over="raise", invalid="raise", divide="raise"):
                winding = Winding(self._frame, passes, self._duty)
                winding.pull()
                winding.lay()
                run = winding.result()
        except (ArithmeticError, np.linalg.LinAlgError) as error:
            raise UnsolvableError from error
        if not np.isfinite([run.sag_mm, run.spring_back_mm, run.cured_mm, run.torque_nm]).all():
            raise UnsolvableError
        self._wound = winding, run
        return self._wound

    def _contact(self, tow: DryRun, poses: Poses) -> Iterator[Finding]:
        for touch in touches(self._solids, tow.corners, poses, self._tow_width_mm):
            corner = tow.corners[touch.corner]
            what = "the leg to" if touch.is_laid else "the free span from"
            problem = (
                f"{what} {corner.bar} x={corner.x:.1f} touches {touch.solid.name} at "
                f"x={touch.x:.0f}, so it would be laid askew or bond to it"
            )
            yield _finding(FindingKind.CONTACT, problem, _AGAIN, tow, touch.corner)


def _finding(kind: FindingKind, problem: str, remedy: str, tow: DryRun, at: int | None) -> Finding:
    if at is None:
        return Finding(kind, problem, remedy, line=1, seconds=0.0)
    corner = tow.corners[at]
    # Other faults are the whole mandrel's, whichever link is being laid when they show.
    link = corner.link if kind in (FindingKind.CONTACT, FindingKind.SLACK_LEGS) else None
    return Finding(kind, problem, remedy, corner.line, corner.seconds, link)


def _clearance(problem: str, remedy: str, gap: Gap, timeline: Timeline) -> Finding:
    row = min(int(timeline.seconds.searchsorted(gap.seconds)), len(timeline.line) - 1)
    line = max(int(timeline.line[row]), 1)
    return Finding(FindingKind.CLEARANCE, problem, remedy, line, float(gap.seconds))
