"""Follow a taut tow along the eye's path: it stays on each bar that it meets until it lifts off."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from simulator.tow.arrays import Floats
from simulator.tow.bars import Surfaces
from simulator.tow.path import Steps
from simulator.tow.span import Eye, crossings, free_span, tangent_heading, through_eye

_FIRST_WINDOW = 72  # steps looked at in one go: about one leg's
_LARGEST_WINDOW = 4096
_TOUCH_MM = 1e-6
_LIFT_RAD = 1e-3  # the tow unwraps this far past its arrival before it counts as lifted
_ROUGH_MM = 2.0  # a step in which the landing place moves by more is divided again
_FINER = np.linspace(0.0, 1.0, 9)
_REFINEMENTS = 3


class Tow(NamedTuple):
    """One tow, from the pose at which it is tied to a bar to the pose at which it is cut."""

    bar: int
    x: float
    first_pose: int
    last_pose: int


class Contact(NamedTuple):
    bar: int
    x: float
    centre: complex
    radius: float  # negative where the tow goes round the bar backwards
    heading: float  # on arrival
    moment: float
    laid_mm: float  # of this tow, up to the arrival


@dataclass
class Trace:
    """What became of one tow."""

    contacts: list[Contact]  # those that it still has at its end, from the anchor
    holds: list[tuple[float, Contact]] = field(default_factory=list)  # the span's start, by moment
    end: float = 0.0  # the moment up to which it was followed
    end_heading: float = 0.0  # of the span then


class _Change(NamedTuple):
    """The first touch or lift-off in a window, `share` of the way through one of its steps."""

    step: int
    share: float
    bar: int = -1  # none for a lift-off
    x: float = 0.0
    radius: float = 0.0
    rough: bool = False


def trace_tows(
    surfaces: Surfaces, steps: Steps, tows: Sequence[Tow], eye: Eye, most_changes: int
) -> tuple[list[Trace], float | None]:
    """Each tow's trace, and the moment at which `most_changes` ran out, if they did."""
    tracer = _Tracer(surfaces, steps, eye, most_changes)
    traces = []
    for tow in tows:
        traces.append(tracer.follow(tow))
        if tracer.changes_left <= 0:
            return traces, traces[-1].end
    return traces, None


class _Tracer:
    def __init__(self, surfaces: Surfaces, steps: Steps, eye: Eye, changes: int) -> None:
        self.surfaces = surfaces
        self.steps = steps
        self.eye = eye
        self.changes_left = changes

    def follow(self, tow: Tow) -> Trace:
        table = self.steps.table
        column, last = (int(self.steps.of_pose[pose]) for pose in (tow.first_pose, tow.last_pose))
        pose = table[:, column]
        key = self.surfaces.key(tow.bar, tow.x)
        centre, radius = complex(self.surfaces.centre(key)), float(self.surfaces.radius(key))
        anchor = Contact(tow.bar, tow.x, centre, radius, 0.0, float(pose[0]), 0.0)
        trace = Trace([anchor._replace(heading=self._heading(anchor, pose))])
        trace.holds.append((anchor.moment, trace.contacts[0]))
        self.surfaces.add_passes(tow.bar, tow.x, 1)
        self.changes_left -= 1
        width, changes_in_step = _FIRST_WINDOW, 0
        while column < last and self.changes_left > 0:
            window = table[:, column : min(column + width, last) + 1].copy()
            window[:, 0] = pose
            change = self._first_change(trace, window)
            if change is None:
                column, pose = column + window.shape[1] - 1, window[:, -1]
                width, changes_in_step = min(2 * width, _LARGEST_WINDOW), 0
                continue
            column, width = column + change.step, _FIRST_WINDOW
            changes_in_step = 1 if change.step else changes_in_step + 1
            change, pose = self._refine(trace, window, change)
            self._apply(trace, change, pose)
            if changes_in_step > 4 * self.surfaces.count:  # chatter on a sleeve's shoulder
                column, pose, changes_in_step = column + 1, table[:, column + 1], 0
        trace.end, trace.end_heading = float(pose[0]), self._heading(trace.contacts[-1], pose)
        return trace

    def _heading(self, contact: Contact, pose: Floats) -> float:
        eye = through_eye(contact.x, contact.centre, contact.radius, pose[1:], self.eye)
        return float(free_span(contact.centre, contact.radius, eye.turn, eye.radius).heading)

    def _first_change(self, trace: Trace, window: Floats) -> _Change | None:
        held = trace.contacts[-1]
        eye = through_eye(held.x, held.centre, held.radius, window[1:], self.eye)
        span = free_span(held.centre, held.radius, eye.turn, eye.radius)
        passed = crossings(self.surfaces, held.x, held.centre, held.radius, span, eye.x)
        # A bar's gap is measured on the side where it was a step ago, so none is jumped over.
        side = np.copysign(1.0, passed.left[:-1])
        gap = side * passed.left[1:] - passed.radius[1:]
        touching = (gap < -_TOUCH_MM) & (np.minimum(passed.along[1:], passed.along[:-1]) > 0)
        touching[:, held.bar] = False
        changes: list[_Change] = []
        for step, bar in zip(*(index.tolist() for index in touching.nonzero()), strict=True):
            if changes and step > changes[0].step:
                break
            before, after = passed.station[step : step + 2, bar].tolist()
            if (
                passed.along[step + 1, bar] >= span.length[step + 1]
                or max(before, after) < self.surfaces.first_x[bar]
                or min(before, after) > self.surfaces.last_x[bar]
            ):
                continue
            was, radius = passed.radius[step : step + 2, bar].tolist()
            share = _share_to_zero(abs(passed.left[step, bar]) - radius, gap[step, bar])
            rough = abs(after - before) > _ROUGH_MM or was != radius
            x = before + share * (after - before)
            changes.append(_Change(step, share, bar, x, -radius * float(side[step, bar]), rough))
        if len(trace.contacts) > 1:
            hold = (held.heading - span.heading) * math.copysign(1.0, held.radius) + _LIFT_RAD
            step = int((hold[1:] < 0).argmax())
            if hold[step + 1] < 0:
                changes.append(_Change(step, _share_to_zero(hold[step], hold[step + 1])))
        return min(changes, default=None)

    def _refine(self, trace: Trace, window: Floats, change: _Change) -> tuple[_Change, Floats]:
        """The change, found closely enough, and the pose at which it happens."""
        start, end = window[:, change.step], window[:, change.step + 1]
        for _ in range(_REFINEMENTS):
            if not change.rough:
                break
            window = start[:, None] + (end - start)[:, None] * _FINER
            finer = self._first_change(trace, window)
            if finer is None:
                break
            change, start, end = finer, window[:, finer.step], window[:, finer.step + 1]
        return change, start + (end - start) * change.share

    def _apply(self, trace: Trace, change: _Change, pose: Floats) -> None:
        held, moment = trace.contacts[-1], float(pose[0])
        self.changes_left -= 1
        if change.bar < 0:
            trace.contacts.pop()
            self.surfaces.add_passes(held.bar, held.x, -1)
        else:
            centre = complex(self.surfaces.centre(self.surfaces.key(change.bar, change.x)))
            heading = float(tangent_heading(held.centre, held.radius, centre, change.radius))
            # The span points within a quarter turn of the eye's direction from the axis.
            heading -= math.tau * round((heading + pose[2] + self.eye.angle_error) / math.tau)
            run = math.sqrt(
                max(abs(centre - held.centre) ** 2 - (change.radius - held.radius) ** 2, 0)
            )
            laid = held.radius * (held.heading - heading) + math.hypot(run, change.x - held.x)
            trace.contacts.append(
                Contact(
                    change.bar,
                    change.x,
                    centre,
                    change.radius,
                    heading,
                    moment,
                    held.laid_mm + laid,
                )
            )
            self.surfaces.add_passes(change.bar, change.x, 1)
        trace.holds.append((moment, trace.contacts[-1]))


def _share_to_zero(before: float, after: float) -> float:
    """How far through a step a falling quantity reaches zero."""
    return float(before / (before - after)) if before > 0 else 0.0
