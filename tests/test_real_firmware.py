"""A small cage, with a pause and a resume, streamed to real firmware.

    WINDER_TEST_PORT=/dev/ttyACM0 WINDER_TEST_MACHINE=my-rig.toml pytest tests/test_real_firmware.py

It sets the work zero where the rig stands, and MOVES THE MOTORS: up to 300 mm along the carriage,
and several turns of the mandrel. The same steps always run against `winder rig`.
"""

import json
import os
import sys
import time

import pytest

from tests.simulator.served import served_rig
from winder.control.controller import Controller
from winder.control.states import Action, State
from winder.control.unattended import answer
from winder.design.load import load_design
from winder.design.machine import load_machine
from winder.job.folder import load_job
from winder.pipeline.save import plan_into_folder

PORT = os.environ.get("WINDER_TEST_PORT")
PATIENCE_S = 1500  # an emulated board can be ten times slower than a real one
DESIGN = """
format = 1
name = "Firmware test"
beam = { length = 300, width = 110, depth = 150, cover = 20 }
bars = { diameter = 10, bottom = 2, top = 2 }
links = [{ pattern = "zigzag", from = 100, to = 180, spacing = 80, layers = 2 }]
"""


def drive(controller, until):
    """Answer as `--yes` does until a snapshot is as wanted."""
    deadline = time.monotonic() + PATIENCE_S
    while not until(now := controller.snapshot):
        assert now.fault is None
        assert time.monotonic() < deadline
        answer(controller, now)
        controller.wait_for(lambda later, now=now: later is not now, 1)
    return now


def wind_with_a_pause(port, machine, tmp_path):
    (tmp_path / "design.toml").write_text(DESIGN, encoding="utf-8")
    folder = tmp_path / "job"
    plan_into_folder(load_design(tmp_path / "design.toml"), load_machine(machine), folder)
    with Controller(folder) as controller:
        controller.connect(port)
        now = controller.wait_for(lambda now: Action.SET_ZERO in now.actions or now.fault, 120)
        assert now.fault is None
        controller.set_zero()
        drive(controller, lambda now: now.state is State.WINDING and now.progress > 0.15)
        controller.pause()
        paused = drive(controller, lambda now: now.state is State.PAUSED and not now.busy)
        assert paused.progress < 1
        moved = controller.wait_for(lambda now: now.angle_deg != paused.angle_deg, 1)
        assert (moved.state, moved.angle_deg) == (State.PAUSED, paused.angle_deg)
        controller.resume()
        end = drive(controller, lambda now: now.state is State.FINISHED)

    last = load_job(folder).manifest.route[-1]
    assert end.angle_deg >= last.angle - 0.05
    assert end.carriage_mm == pytest.approx(last.carriage, abs=0.05)
    record = json.loads((folder / "as-built.json").read_text(encoding="utf-8"))
    assert [link["layers"] for link in record["links"]] == [2, 2, 2]
    assert (len(record["pauses"]), record["faults"], record["splices"]) == (1, [], [])


@pytest.mark.skipif(not PORT, reason="set WINDER_TEST_PORT to a board that may move")
@pytest.mark.timeout(3 * PATIENCE_S)
def test_real_firmware(tmp_path):
    wind_with_a_pause(PORT, os.environ.get("WINDER_TEST_MACHINE", "reference"), tmp_path)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_the_virtual_rig(tmp_path):
    with served_rig("--machine", "grbl", "--speed", 10) as (_, port):
        wind_with_a_pause(port, "grbl", tmp_path)
