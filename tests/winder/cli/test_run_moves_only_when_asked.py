"""Doors, standstills, the zero and the speed, through a pseudo-terminal."""

import math
import signal
import time
from contextlib import contextmanager
from types import SimpleNamespace

import pytest

from simulator.faults import Fault, FaultKind
from tests.winder.cli.at_the_terminal import needs_a_pty, until
from tests.winder.cli.test_run_on_a_pty import finish, launch
from winder.control.awake import CANNOT

pytestmark = needs_a_pty
OPEN_DOOR = Fault(FaultKind.DOOR, seconds=math.inf)


def fastest_deg_per_s(rig, first_row):
    rows = rig.executed(first_row)
    spans = zip(rows, rows[min(5, len(rows) - 1) :], strict=False)
    return max((b[2] - a[2]) / (b[0] - a[0]) for a, b in spans if b[0] > a[0])


@pytest.mark.parametrize("machine", ["fluidnc", "grblhal", "grbl"])
def test_an_open_door_at_the_anchor_keeps_the_rig_still_until_it_is_shut_and_asked(bench, machine):
    rig = bench.set_up(machine)
    bench.run().gets_ready()
    bench.goes_to_the_anchor()
    rows = rig.executed_rows
    rig.inject(OPEN_DOOR)
    for _ in range(2):
        bench.types("")
        bench.sees("Close the door")
    rig.clear_interlocks()
    assert bench.stays_still()
    assert rig.executed_rows == rows
    bench.types("speed 100", "")
    record = bench.finishes()
    assert (record["complete"], record["splices"], record["faults"]) == (True, [], [])
    assert "cable" not in bench.screen


@pytest.mark.parametrize(
    ("kind", "advice"),
    [(FaultKind.DOOR, "Close the door"), (FaultKind.EMERGENCY_STOP, "emergency stop is pressed")],
)
def test_a_reset_does_not_get_yes_past_fluidncs_interlocks(bench, kind, advice):
    rig = bench.set_up("fluidnc")
    rig.inject(Fault(kind, seconds=math.inf))
    for _ in range(2):
        assert bench.run("--yes", piped="").exit_code() == 1
        assert advice in bench.screen
        assert "cable" not in bench.screen
        rig.reconnect().write(b"\x18")
    assert not rig.standstills


def test_a_door_that_is_opened_in_mid_wind_and_shut_again_leaves_the_rig_waiting(bench):
    rig = bench.set_up("fluidnc", faults=[Fault(FaultKind.DOOR, move=60, seconds=math.inf)])
    bench.run("--yes").sees("Close the door")
    until(lambda: not rig.moving)
    rig.clear_interlocks()
    assert bench.stays_still()
    until(lambda: "resume" in bench.events() or bench.presses(" ") or time.sleep(0.5))
    assert bench.exit_code() == 0


@pytest.mark.parametrize("machine", ["grblhal", "marlin"])
def test_after_the_computer_sleeps_the_rig_waits_whatever_yes_says(bench, machine):
    rig = bench.set_up(machine, "zigzag", speed=8)
    process = launch(bench.folder, bench.server.path, "--yes")
    until(lambda: bench.events().count("progress") > 1)
    process.send_signal(signal.SIGSTOP)
    time.sleep(2.5)
    until(lambda: not rig.moving)
    where = rig.position()[:2]
    process.send_signal(signal.SIGCONT)
    code, errors = finish(process)
    assert (code, bench.events()[-1]) == (1, "standstill")
    assert "this computer slept" in errors
    assert rig.position()[:2] == where

    assert bench.run("--yes", "--resume", piped="").exit_code() == 0
    record = bench.record()
    assert (record["complete"], record["splices"]) == (True, [])
    assert record["pauses"][0]["cause"] == "standstill"


@pytest.mark.parametrize("possible", [True, False])
def test_the_computer_is_kept_awake_while_connected_or_the_operator_is_told(
    bench, monkeypatch, possible
):
    awake = []

    @contextmanager
    def running(**_):
        awake.append(True)
        yield SimpleNamespace(active=possible)
        awake.clear()

    monkeypatch.setattr("wakepy.keep.running", running)
    bench.set_up()
    bench.run().sees("home the rig")
    assert awake
    bench.types("q")
    assert (bench.exit_code(), awake) == (1, [])
    assert (CANNOT in bench.screen) is not possible


def test_a_stored_zero_outside_the_travel_is_refused(bench):
    rig = bench.set_up(features=["NO_STORED_ZERO"], speed=100)
    assert bench.run("--yes", piped="").exit_code() == 1
    assert "outside its travel" in bench.screen
    bench.run().types("", "")
    bench.sees("zero is refused")
    where = rig.position()[:2]
    bench.types("")
    bench.sees("not a command here")
    assert rig.position()[:2] == where
    assert "zero accepted" not in bench.events()
    bench.types("zero")
    bench.sees("Ready.")


def test_nothing_homes_before_the_question_and_the_countdown(bench, monkeypatch):
    monkeypatch.setattr("winder.control.launch.COUNTDOWN_S", 3.0)
    rig = bench.set_up(start=(0.0, 77.0))
    bench.run().types("")
    bench.sees("Emergency stop")
    bench.sees("Eye")
    bench.types("n", "", "")
    bench.sees("the rig moves in 3")
    bench.presses(" ")
    bench.sees("home the rig")
    assert not rig.standstills
    bench.types("")
    bench.sees("the rig moves in 1")
    assert not rig.standstills
    bench.sees("Accept the board's zero")
    assert rig.position()[1] == pytest.approx(360)


@pytest.mark.parametrize("machine", ["grbl", "marlin"])
def test_a_restart_resumes_at_the_speed_that_was_chosen(bench, machine):
    rig = bench.set_up(machine)
    bench.run().gets_ready()
    bench.types("speed 30")
    bench.goes_to_the_anchor()
    bench.types("step", "q")
    assert bench.exit_code() == 1
    rig.reconnect().write(b"\x18" if machine == "grbl" else b"M220 S100\n")
    first = rig.executed_rows
    assert bench.run("--yes", "--resume", piped="").exit_code() == 0
    assert "speed 30%" in bench.screen
    assert 0.2 * 120 < fastest_deg_per_s(rig, first) < 0.31 * 120


def test_the_board_has_the_speed_that_is_shown_after_an_air_run_too(bench):
    rig = bench.set_up(settings={"$676": 7})  # its override outlasts a reset
    bench.run().gets_ready()
    bench.types("speed 50", "air", "")
    bench.sees("air run |")
    bench.sees("The speed is 50%")
    bench.types("q")
    bench.exit_code()
    assert bench.run("--yes", piped="").exit_code() == 0
    assert "speed 50%" not in bench.screen
    assert fastest_deg_per_s(rig, rig.executed_rows - 100) > 0.9 * 120


@pytest.mark.parametrize("machine", ["fluidnc", "marlin"])
def test_the_panels_own_override_is_shown_and_recorded(bench, machine):
    bench.set_up(machine, speed=6, faults=[Fault(FaultKind.OVERRIDE, move=20, percent=63)])
    assert bench.run("--yes", piped="").exit_code() == 0
    assert "The board's speed is 63%" in bench.screen
    assert [(c["percent"], c["by"]) for c in bench.record()["speed_changes"]] == [(63, "rig")]
