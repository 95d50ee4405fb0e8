"""The planner's values as the records of job.json."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from winder.design.machine import Machine
from winder.geometry.bars import Bar
from winder.job import records as job
from winder.mandrel import parts
from winder.mandrel.axis import Mounting
from winder.planning.program import Program
from winder.planning.route import Tow
from winder.planning.touchdowns import Poses


def bar_records(mandrel: Mounting) -> Iterator[parts.Bar]:
    for index, bar in enumerate(mandrel.cage.bars):
        sleeves = (
            parts.Sleeve(
                x=round((sleeve.start + sleeve.end) / 2, 4),
                length=round(sleeve.end - sleeve.start, 4),
                radius=sleeve.radius,
            )
            for sleeve in mandrel.cage.sleeves
            if sleeve.bar == index
        )
        yield bar_record(mandrel, bar, tuple(sleeves))


def bar_record(mandrel: Mounting, bar: Bar, sleeves: tuple[parts.Sleeve, ...] = ()) -> parts.Bar:
    axis_y, axis_depth = mandrel.rings.origin
    points = bar.centreline() * [1, 1, -1] + [0, -axis_y, axis_depth]
    steps = np.diff(points, axis=0)
    slopes = steps[:, 1:] / steps[:, :1]
    bends = np.abs(np.diff(slopes, axis=0)).max(axis=1) > 1e-9
    return parts.Bar(
        id=bar.id,
        diameter=bar.diameter,
        centreline=(points[np.r_[True, bends, True]].round(4) + 0.0).tolist(),
        sleeves=sleeves,
        removed=bar.removed,
        cut_length=round(bar.cut_length_mm, 1),
        bending_strain=round(bar.bending_strain, 6),
        off_profile=round(bar.off_profile_mm, 2),
        modulus=bar.material.modulus,
        area=round(bar.material.area_mm2(bar.diameter), 3),
        measured_diameter=mandrel.cage.design.winding.measured(bar.diameter),
    )


def link_records(mandrel: Mounting) -> Iterator[job.Link]:
    bars = mandrel.cage.bars
    for link in mandrel.cage.links:
        corners = (job.LinkCorner(bar=bars[c.bar].id, x=c.x, radius=c.radius) for c in link.corners)
        yield job.Link(
            id=link.id,
            layers=link.layers,
            closed=link.closed,
            corners=tuple(corners),
            top=link.top,
            bottom=link.bottom,
            corner_radius=link.corner_radius,
        )


def extra_records(mandrel: Mounting, tows: Sequence[Tow]) -> Iterator[job.Extra]:
    bars = mandrel.cage.bars
    for tow in tows:
        last = tow.steps[0].contact
        for kind, steps in groupby(tow.steps[1:], key=lambda step: step.kind):
            contacts = [last, *(step.contact for step in steps if step.contact.is_corner)]
            last = contacts[-1]
            if kind in ("lap", "transfer"):
                corners = tuple(parts.Corner(bar=bars[c.bar].id, x=c.x) for c in contacts)
                yield job.Extra(kind=kind, corners=corners)


def route_records(mandrel: Mounting, poses: Poses, program: Program) -> Iterator[job.Touchdown]:
    cage = mandrel.cage
    columns = poses.carriage_mm, poses.angle_deg, program.line_at_pose, program.seconds_at_pose
    rows = zip(*(column.round(3).tolist() for column in columns), strict=True)
    for step, cut, row in zip(poses.steps, poses.is_cut.tolist(), rows, strict=True):
        if step.contact.is_corner and not cut:
            yield job.Touchdown(
                bar=cage.bars[step.contact.bar].id,
                x=step.contact.x,
                kind=step.kind,
                link=None if step.link is None else cage.links[step.link].id,
                layer=step.layer,
                carriage=row[0],
                angle=row[1],
                line=row[2],
                seconds=row[3],
            )


def axes_record(machine: Machine) -> job.JobAxes:
    axes = machine.axes
    return job.JobAxes(
        carriage=job.AxisLetter(letter=axes.carriage),
        mandrel=job.MandrelAxis(letter=axes.mandrel, units_per_turn=axes.units_per_turn),
        radial=job.AxisLetter(letter=axes.radial) if axes.radial else None,
    )
