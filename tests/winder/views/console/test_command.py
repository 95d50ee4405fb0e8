"""`winder console` as a process, with a rig on a real pseudo-terminal."""

import signal
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest

from tests.winder.views.console.remote import PATIENCE_S, Remote
from winder.control.journal import read_history


@contextmanager
def running(*arguments):
    """A `winder` process, and the first line that it prints."""
    command = [sys.executable, "-m", "winder", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            process.kill()


@pytest.mark.skipif(sys.platform != "linux", reason="it needs a pseudo-terminal and 127.0.0.2")
def test_ctrl_c_stops_the_rig_and_the_next_console_finishes_the_cage(jobs):
    with running("rig", "--speed", 40) as (_, port):
        console = ("console", jobs, "--no-open", "--port", 0, "--serial", port)
        with running(*console) as (process, url), Remote(url) as remote:
            assert url.startswith("http://127.0.0.1:")
            remote.connect(port)
            remote.start_winding()
            assert remote.ask("practice/fault", fault="reset").status_code == 409
            process.send_signal(signal.SIGINT)
            process.send_signal(signal.SIGINT)
            assert process.wait(PATIENCE_S) == 0
            assert "half wound" in process.stdout.read()
        history = read_history(jobs / "cage")
        assert history.entries[-1].event == "stop"

        with running(*console, "--host", "127.0.0.2") as (_, url), Remote(url) as remote:
            assert url.startswith("http://127.0.0.2:")
            assert remote.get("/api/jobs").json()["jobs"][0]["status"] == "half wound"
            remote.connect(port)
            remote.wait(lambda rig: "resume" in rig["actions"] and rig["speed_percent"] == 10)
            remote.act("set_speed", value=100)
            remote.act("resume")
            remote.confirm("cut")
            remote.wait(lambda rig: rig["state"] == "finished")
            record = remote.get("/api/record").json()["record"]
    assert (record["complete"], record["splices"], record["practice"]) == (True, [], False)


def test_bad_options_are_named(winder, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for arguments, words in (
            ([tmp_path / "none"], "no such folder"),
            ([tmp_path, "--host", "the tablet"], "--host"),
            ([tmp_path, "--port", taken.getsockname()[1]], "--port"),
        ):
            outcome = winder("console", *arguments)
            assert outcome.code == 2
            assert words in outcome.err
