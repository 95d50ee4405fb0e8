"""The dry run and the judge of executed motion, on planned jobs."""

import math
from dataclasses import replace

import numpy as np
import pytest

from simulator.tow.path import Anchor, Cut
from winder.proof.dry_run import dry_run, judge_motion


@pytest.fixture(scope="module")
def proved(example_job):
    return example_job(), dry_run(example_job())


def motion(job, result):
    """The job's poses, and its one anchor."""
    anchor = job.manifest.route[0]
    poses = np.column_stack([result.timeline.carriage_mm, result.timeline.mandrel_deg])
    return poses, Anchor(1, anchor.bar, anchor.x)


def test_the_tow_model_finds_the_planned_touchdowns_for_itself(proved):
    job, result = proved
    assert result.passed
    for laid, planned in zip(result.corners, job.manifest.route, strict=True):
        assert laid.bar == planned.bar
        # It rests on its station, or has slid across the gap to one of its stops.
        stops = [tie for tie in job.manifest.ties if (tie.bar, tie.x) == (planned.bar, planned.x)]
        rests = [0.0, *(tie.gap if tie.side == "right" else -tie.gap for tie in stops)]
        assert min(rests) - 0.5 <= laid.x - planned.x <= max(rests) + 0.5
        assert laid.seconds == pytest.approx(planned.seconds, abs=0.05)


def test_the_route_is_never_read(proved):
    job, result = proved
    manifest = job.manifest.model_copy(update={"route": ()})
    assert dry_run(replace(job, manifest=manifest)).corners == result.corners


def test_the_planned_ties_are_what_holds_the_corners(proved):
    job, _ = proved
    untied = dry_run(replace(job, manifest=job.manifest.model_copy(update={"ties": ()})))
    assert {finding.kind for finding in untied.findings} == {"sliding"}
    assert len(untied.findings) <= len(job.manifest.ties)


def test_executed_motion_is_judged_by_the_layers_that_it_lays(proved):
    job, result = proved
    poses, anchor = motion(job, result)
    assert judge_motion(job, poses, [anchor]).exact
    half = judge_motion(job, poses, [anchor, Cut(len(poses) // 2)])
    assert (half.complete, half.stray) == (False, 0)
    assert half.missing == pytest.approx(len(result.corners) / 2, rel=0.2)
    assert judge_motion(job, poses, []).missing == len(result.corners) - 1


def test_legs_wound_again_after_a_splice_are_extra_and_leave_the_cage_complete(proved):
    job, result = proved
    poses, anchor = motion(job, result)
    again, broke = job.manifest.route[40], job.manifest.route[44]
    back, stop = result.timeline.line.searchsorted([again.line, broke.line + 1])
    spliced = np.vstack([poses[: stop + 1], poses[back:] + np.array([0, 720])])
    tally = judge_motion(job, spliced, [anchor, Cut(stop), Anchor(stop + 1, again.bar, again.x)])
    assert (tally.complete, tally.missing, tally.stray, tally.tows) == (True, 0, 4, 2)
    assert sum(leg.laid - leg.designed - leg.extras for leg in tally.legs) == 4


def test_executed_tow_past_the_placement_limit_is_no_layer(proved):
    job, result = proved
    poses, anchor = motion(job, result)
    tally = judge_motion(job, poses + np.array([5, 0]), [anchor])
    assert not any(link.complete for link in tally.links)


@pytest.mark.parametrize(
    ("poses", "events"),
    [([[0, math.nan]], []), ([[0, 0]], [Cut(1)]), ([[0, 0], [0, 1]], [Cut(1), Cut(0)])],
)
def test_motion_that_makes_no_sense_is_refused(proved, poses, events):
    with pytest.raises(ValueError, match="pose"):
        judge_motion(proved[0], poses, events)
