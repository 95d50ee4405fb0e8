"""What `plan` accepts passes on a rig as rough as the profile allows, or `plan` says not."""

import pytest

from benchmarks.cages import realistic_cage
from tests.winder.cages import TAPER, design, listed, machine, pattern
from winder.pipeline.proving import proved_plan
from winder.planning.plan import plan
from winder.proof.dry_run import dry_run


def passes_when_rough(job):
    errors = job.manifest.machine.tolerances
    return dry_run(job, errors.angle, errors.bar, errors.carriage).passed


def is_doubted(job):
    return any("dry run" in warning for warning in job.manifest.warnings)


@pytest.mark.parametrize("seed", range(6))
def test_a_realistic_cage_is_doubted_only_if_it_fails(seed):
    job = proved_plan(realistic_cage(seed), machine())
    assert passes_when_rough(job) != is_doubted(job)


def test_a_job_that_the_estimate_gets_wrong_is_mended_or_doubted():
    spirals = design(pattern("spiral", 100, 600, 2, pitch=120, mirror=True), beam={"depth": TAPER})
    assert not passes_when_rough(plan(spirals, machine()))
    job = proved_plan(spirals, machine())
    assert passes_when_rough(job) != is_doubted(job)


def test_a_rig_too_rough_for_the_cage_is_said_to_be():
    job = proved_plan(design(listed((100, 400, 3))), machine(tolerances={"carriage": 6}))
    assert not passes_when_rough(job)
    assert is_doubted(job)
