"""A job of format 2, which holds its mandrel, must open whole. Never edit its files."""

from pathlib import Path

import winder as api
from tests.released.test_format_1 import as_data, lost, stored_job
from winder.job.source import stale_notice
from winder.views.shop.pack import shop_pack

FILES = Path(__file__).with_name("format-2")
JOB = FILES / "job"


def test_a_design_with_units_is_still_the_one_that_was_planned():
    assert lost(stored_job(JOB)["design"], as_data(api.load_design(FILES / "design.toml"))) == []
    assert stale_notice(api.load_job(JOB).manifest, JOB) is None


def test_a_job_folder_is_proved_on_its_own_mandrel():
    job = api.load_job(JOB)
    assert lost(stored_job(JOB), as_data(job.manifest)) == []
    result = api.simulate(job)
    assert (result.passed, result.mandrel_proved) == (True, True)
    assert "mandrel.glb" in shop_pack(job).files
