"""Real `winder run` processes, against `winder rig` on a pseudo-terminal."""

import json
import os
import re
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

from simulator.tow.path import Anchor, Cut
from tests.simulator.served import served_rig
from winder.cli.run_keys import REPEAT_S
from winder.control.journal import read_history
from winder.control.launch import COUNTDOWN_S
from winder.job.folder import load_job
from winder.proof.dry_run import judge_motion

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")


def launch(folder, port, *options, **streams):
    command = [sys.executable, "-m", "winder", "run", str(folder), "--port", port, *options]
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, **streams}
    return subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **streams)


def finish(process):
    _, errors = process.communicate(timeout=150)
    assert "Traceback" not in errors
    return process.returncode, errors


def wait_until(folder, process, wanted):
    deadline = time.monotonic() + 100
    while not any(map(wanted, read_history(folder).entries)):
        assert process.poll() is None
        assert time.monotonic() < deadline
        time.sleep(0.02)


def under_way(entry):
    return entry.standing.at > 100


def wound(folder, trace):
    """The cage that the board's executed motion lays from one tow."""
    job = load_job(folder)
    poses = np.loadtxt(trace, delimiter=",", skiprows=2)[:, 1:]
    first = job.manifest.route[0]
    row = np.flatnonzero(np.abs(poses[:, :2] - (first.carriage, first.angle)).max(axis=1) < 0.05)[0]
    assert np.diff(poses[row:, 1]).min() >= 0
    return judge_motion(job, poses, [Anchor(row, first.bar, first.x), Cut(len(poses) - 1)])


@pytest.mark.parametrize("machine", ["reference", "marlin"])
def test_the_executed_cage_is_the_designed_one(job_folder, tmp_path, machine):
    folder, trace = job_folder("tp2-1", machine), tmp_path / "trace.csv"
    with served_rig("--machine", machine, "--speed", 1000, "--trace", trace) as (_, port):
        assert finish(launch(folder, port, "--yes")) == (0, "")
    assert wound(folder, trace).exact


def test_a_run_that_is_killed_and_then_interrupted_resumes_to_an_exact_cage(job_folder, tmp_path):
    folder, trace = job_folder(), tmp_path / "trace.csv"
    with served_rig("--speed", 15, "--trace", trace) as (_, port):
        process = launch(folder, port, "--yes")
        wait_until(folder, process, under_way)
        process.kill()
        finish(process)
        assert finish(launch(folder, port, "--yes"))[0] == 2

        killed_at = read_history(folder).standing.limit
        process = launch(folder, port, "--yes", "--resume")
        wait_until(folder, process, lambda entry: entry.standing.at > killed_at)
        process.send_signal(signal.SIGINT)
        code, errors = finish(process)
        assert (code, read_history(folder).entries[-1].event) == (1, "stop")
        assert "--resume" in errors

        assert finish(launch(folder, port, "--yes", "--resume")) == (0, "")
    assert wound(folder, trace).exact
    record = json.loads((folder / "as-built.json").read_bytes())
    assert [pause["cause"] for pause in record["pauses"]] == ["sender ended", "stop"]


def test_after_a_reset_yes_goes_on_only_once_the_operator_has_been_told_to_cut(job_folder):
    folder = job_folder()
    with served_rig("--speed", 200, "--fault", "reset@500") as (_, port):
        code, errors = finish(launch(folder, port, "--yes"))
        assert code == 1
        assert "CUT THE TOW" in errors
        assert finish(launch(folder, port, "--yes", "--resume")) == (0, "")
    assert len(json.loads((folder / "as-built.json").read_bytes())["splices"]) == 1


def test_the_keyboard_pauses_resumes_and_stops(job_folder):
    folder = job_folder()
    keyboard, terminal = os.openpty()
    with served_rig("--speed", 5) as (_, port):
        process = launch(folder, port, "--yes", stdin=terminal, stdout=subprocess.PIPE)
        assert any(
            re.search(r"% winding . link L\d+ layer \d/2 . \d:\d\d left", line)
            for line in process.stdout
        )
        os.write(keyboard, b" ")
        assert any("Paused" in line for line in process.stdout)
        for key, event in ((b" ", "resume"), (b"-", "speed")):
            while event not in [entry.event for entry in read_history(folder).entries]:
                assert process.poll() is None
                time.sleep(1.1 * REPEAT_S if event == "resume" else 0.1)
                os.write(keyboard, key)  # again, if the last command had not ended
                time.sleep(COUNTDOWN_S + 1 if event == "resume" else 0.1)
        while process.poll() is None:
            os.write(keyboard, b"q")
            time.sleep(0.1)
        assert finish(process)[0] == 1
    os.close(keyboard)
    os.close(terminal)
    assert read_history(folder).entries[-1].event == "stop"
