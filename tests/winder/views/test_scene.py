"""What the viewer is given to draw."""

import base64
from dataclasses import replace

import numpy as np
import pytest
import trimesh

from winder.control.checklist import checklist
from winder.design.machine import load_machine
from winder.design.schema import Helix
from winder.job.records import Job
from winder.planning.plan import plan_helices
from winder.proof.dry_run import dry_run
from winder.views.concrete import concrete_mesh
from winder.views.viewer.scene import build_scene


def scene_of(job):
    return build_scene(job, dry_run(job))


def column(packed):
    return np.frombuffer(base64.b64decode(packed), "<f4")


def test_the_concrete_is_a_closed_solid_of_the_beams_size(example_job):
    prism = trimesh.Trimesh(*concrete_mesh(example_job("p2").manifest))
    assert prism.volume == pytest.approx(1500 * 110 * 220)
    manifest = example_job("t5").manifest
    tee = trimesh.Trimesh(*concrete_mesh(manifest))
    assert tee.is_volume
    assert tee.extents == pytest.approx([4000, 800, 250])
    assert tee.bounds[1, 2] == pytest.approx(manifest.axis.depth)


def test_each_pass_runs_along_the_designed_leg_that_it_counts_for(example_job):
    scene = scene_of(example_job("p2"))
    assert {leg["laid"] for leg in scene["legs"]} == {3}
    rows = column(scene["passes"]["leg"]).astype(int)
    points = column(scene["passes"]["points"]).reshape(len(rows), -1, 3)
    designed = np.array([leg["points"] for leg in scene["legs"]])
    from_bars = np.linalg.norm(points[rows >= 0, -2:] - designed[rows[rows >= 0]], axis=2)
    assert 5 < from_bars.min() < from_bars.max() < 15  # a bar's radius, and the layers on it


def test_the_scene_follows_the_program_and_not_the_plan(example_job):
    job = example_job("p2")
    lines = job.program.splitlines()
    scene = scene_of(Job(job.manifest, "\n".join(lines[: len(lines) // 4])))
    assert not scene["passed"]
    assert min(leg["laid"] for leg in scene["legs"]) == 0
    assert len(column(scene["passes"]["kind"])) < len(job.manifest.route) / 2


def test_a_helix_shows_its_tube_and_no_concrete(example_job):
    design = example_job("p2").manifest.design.model_copy(update={"helix": (Helix(id="h"),)})
    job = plan_helices(design, load_machine())["h"]
    assert checklist(job.manifest)[-1].details[0] == "Cable tie round the tube, left of the tow"
    scene = scene_of(job)
    [tube] = scene["bars"]
    assert tube["radius"] == pytest.approx(30, rel=0.05)
    assert all(tie["radius"] > tube["radius"] for tie in scene["ties"])
    assert scene["concrete"]["faces"] == []
    assert {leg["laid"] for leg in scene["legs"]} == {2}


def test_the_charted_speeds_are_true_hours_into_a_wind(example_job):
    job = example_job("p2")
    result = dry_run(job)
    late = replace(result.timeline, seconds=result.timeline.seconds + 10_000)
    motion = build_scene(job, replace(result, timeline=late))["motion"]
    assert column(motion["mandrel_speed"]).max() == pytest.approx(120, abs=0.01)
    assert 190 < np.abs(column(motion["carriage_speed"])).max() <= 200.01
