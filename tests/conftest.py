"""Fixtures that every package's tests share."""

import os
from dataclasses import dataclass
from functools import cache

import pytest
from hypothesis import HealthCheck, settings

from winder.cli.main import main
from winder.design.load import load_design
from winder.design.machine import load_machine
from winder.design.shipped import shipped_files
from winder.files import write_files
from winder.job.folder import job_files

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # for the workers, which fill the cores
os.environ["WAKEPY_FAKE_SUCCESS"] = "1"  # a test leaves the computer's power settings alone


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    return min((os.cpu_count() or 1) + 1, 8)  # one spare, as many tests wait on a rig in real time


@cache
def _example_job(name="tp2-1", machine="reference"):
    from winder.planning.plan import plan

    return plan(load_design(shipped_files("designs")[name]), load_machine(machine))


@pytest.fixture(scope="session")
def example_job():
    """example_job("t5", "grbl") is a shipped design planned for a shipped machine."""
    return _example_job


@pytest.fixture
def job_folder(tmp_path):
    """job_folder("t5", "grbl") is a fresh folder that holds that job."""

    def make(name="tp2-1", machine="reference"):
        folder = tmp_path / f"{name}-{machine}"
        files = job_files(_example_job(name, machine))
        write_files({folder / file: data for file, data in files.items()})
        return folder

    return make


@dataclass
class Outcome:
    code: int
    out: str
    err: str


@pytest.fixture
def winder(capsys):
    """winder("plan", path, "-o", folder) runs a command in this process."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run
