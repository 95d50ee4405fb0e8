"""An operator's day, through a pseudo-terminal or a loopback socket."""

import math
import shutil

import pytest

from firmware_protocol.serial_port import Port
from simulator.faults import Fault, FaultKind
from tests.released.test_format_1 import JOB
from tests.winder.cli.at_the_terminal import needs_a_pty, until
from tests.winder.cli.test_run_moves_only_when_asked import fastest_deg_per_s
from winder.control.journal import read_history
from winder.job.folder import load_job

pytestmark = needs_a_pty


def test_the_first_turns_are_slow_and_legs_can_be_stepped(bench):
    rig = bench.set_up()
    route = load_job(bench.folder).manifest.route
    bench.run().gets_ready()
    bench.goes_to_the_anchor()
    bench.sees("The first 2 turns run at 25%")
    first, turned = rig.executed_rows, rig.position()[1] - route[0].angle
    for corner in route[1:3]:
        bench.types("step")
        bench.sees("One leg is wound")
        assert rig.position()[1] - turned == pytest.approx(corner.angle, abs=0.1)
    assert fastest_deg_per_s(rig, first) < 0.26 * 120
    bench.types("")
    assert bench.finishes()["complete"]
    assert fastest_deg_per_s(rig, first) > 0.9 * 120


def test_a_wrong_zero_is_mended_from_the_anchor_and_a_second_cage_shares_the_resin(bench):
    rig = bench.set_up(speed=60)
    bench.run().gets_ready()
    bench.goes_to_the_anchor()
    mixed, wrong_mm = read_history(bench.folder).standing.resin_time, rig.position()[0]
    bench.types("back", "y")
    bench.sees("The resin has")
    bench.types(f"x {20 - wrong_mm}", "zero x", "", "")
    bench.sees("Anchor the tow")
    assert rig.position()[0] == pytest.approx(wrong_mm + 20, abs=0.05)
    bench.types("speed 100", "")
    first = bench.finishes()
    assert (first["complete"], first["splices"], len(first["resin_mixed"])) == (True, [], 1)
    assert len(first["checklist"]["skipped"]) == first["checklist"]["items"] - 2

    bench.run().gets_ready()
    bench.types("", "y", "same")
    bench.sees("Anchor the tow")
    assert read_history(bench.folder).standing.resin_time == mixed
    bench.types("speed 100", "")
    second = bench.finishes()
    assert (second["resin_mixed"], second["resin_reused"]) == (first["resin_mixed"], True)
    assert second["checklist"]["skipped"] == []


def test_the_cage_is_turned_until_gel_only_on_the_operators_word(bench):
    rig = bench.set_up()
    bench.run("--yes", piped="").exit_code()
    assert bench.record()["gel_turning"] == []
    bench.run().gets_ready()
    bench.goes_to_the_anchor()
    bench.types("speed 100", "")
    bench.sees("cut it")
    bench.types("")
    bench.sees("gel [MINUTES]")
    carriage_mm, angle_deg, _ = rig.position()
    bench.types("gel")
    until(lambda: rig.position()[1] > angle_deg + 360)
    bench.presses(" ")
    bench.sees("gel [MINUTES]")
    assert bench.stays_still()
    bench.types("")
    assert (bench.exit_code(), rig.position()[0]) == (0, carriage_mm)
    assert len(bench.record()["gel_turning"]) == 1


@pytest.mark.parametrize("machine", ["grblhal", "marlin"])
def test_a_script_may_ask_for_a_time_of_turning(bench, machine):
    rig = bench.set_up(machine)
    assert bench.run("--yes", "--gel", "0.01", piped="").exit_code() == 0
    assert rig.position()[1] > load_job(bench.folder).manifest.route[-1].angle + 30
    assert "turned to gel" in (bench.folder / "as-built.txt").read_text(encoding="utf-8")


def test_the_six_answers_that_a_script_pipes_still_wind_a_cage(bench):
    bench.set_up()
    assert bench.run(piped="\n" * 6).exit_code() == 0
    assert "Emergency stop" in bench.screen
    assert bench.record()["complete"]


def test_a_cage_of_format_1_is_finished_with_a_notice_that_its_mandrel_is_not_proved(bench):
    shutil.copytree(JOB, bench.folder)
    bench.set_up(JOB.with_name("machine.toml"), cage=None, speed=100)
    assert bench.run("--yes", "--resume", piped="").exit_code() == 1
    assert "CUT THE TOW" in bench.screen  # this board has not kept the position
    for options in (["--resume"], []):
        assert bench.run("--yes", *options, piped="").exit_code() == 0
        assert "WARNING: The mandrel is not proved" in bench.screen
        assert bench.record()["complete"]


def test_fluidnc_is_reached_after_an_emergency_stop_at_rest_and_its_position_is_doubted(bench):
    rig = bench.set_up("fluidnc")
    bench.run().gets_ready()
    bench.goes_to_the_anchor()
    bench.types("step", "q")
    bench.exit_code()
    rig.inject(Fault(FaultKind.EMERGENCY_STOP, seconds=math.inf))
    rig.clear_interlocks()
    bench.run("--resume").sees("The position is lost. Cut the tow")
    bench.types("cut", "", "", "", "", "speed 100", "")
    assert len(bench.finishes()["splices"]) == 1


def test_a_dropped_connection_is_taken_up_like_a_pulled_cable(bench):
    drop = Fault(FaultKind.SOCKET, move=80, seconds=15)
    rig = bench.set_up("fluidnc", network=True, faults=[drop])
    assert bench.server.path.startswith("socket://127.0.0.1:")
    assert bench.run("--yes", piped="").exit_code() == 1
    assert "has gone" in bench.screen
    assert f"--port {bench.server.path} --resume" in bench.screen
    until(lambda: rig.plugged_in and rig.now_s() > rig.outage_ends_s + 5)
    assert bench.run("--yes", "--resume", piped="").exit_code() == 0
    record = bench.record()
    assert (record["complete"], record["splices"]) == (True, [])
    assert [fault["kind"] for fault in record["faults"]] == ["port"]


def test_a_port_that_comes_back_under_another_name_is_offered(bench, monkeypatch, tmp_path):
    rig = bench.set_up(faults=[Fault(FaultKind.CABLE, move=60, seconds=10)])
    other, ports = tmp_path / "ttyACM1", []
    monkeypatch.setattr("firmware_protocol.serial_port.list_ports", lambda: ports)
    bench.run().gets_ready()
    bench.goes_to_the_anchor()
    ports.append(Port(str(other), "USB"))
    bench.types("speed 100", "")
    bench.sees(f"type `port {other}`")
    until(lambda: rig.now_s() > rig.outage_ends_s + 5)
    other.symlink_to(bench.server.path)
    bench.types(f"port {other}")
    bench.sees("unwatched")
    bench.types("")
    record = bench.finishes()
    assert (record["port"], record["splices"]) == (str(other), [])
    assert record["unwatched"][0]["legs"] > 0


@pytest.mark.parametrize(
    ("machine", "board", "words"),
    [
        ("grblhal", {"settings": {"$45": 0}}, "leaves out the mandrel (A)"),
        ("grblhal", {"settings": {"$44": 4, "$45": 3, "$46": 8}}, "holds Y and Z"),
        ("fluidnc", {"settings": {"$/axes/a/homing/cycle": 0}}, "leaves out the mandrel (A)"),
        ("fluidnc", {"settings": {"$/axes/z/homing/cycle": 1}}, "holds Z"),
        ("grblhal", {"settings": {"$21": 1}}, "Set $21=5"),
        ("grbl", {"settings": {"$21": 1}}, "Set $21=0"),
        ("fluidnc", {"settings": {"$/axes/a/motor0/hard_limits": 1}}, "hard_limits to false"),
        ("fluidnc", {"features": ["BAD_CONFIG"]}, "configuration is invalid"),
        ("grblhal", {"startup_line": "G55"}, "selects another work offset"),
        ("grbl", {"startup_line": "G90 G20"}, "selects inches"),
        ("fluidnc", {"startup_line": "G0 X10"}, "may move the rig"),
    ],
)
def test_the_doctor_refuses_a_board_that_would_spoil_a_cage(bench, winder, machine, board, words):
    rig = bench.set_up(machine, cage=None, **board)
    outcome = winder("doctor", "--port", bench.server.path, "--machine", machine)
    assert outcome.code == 1
    assert any(line.startswith("error") and words in line for line in outcome.out.splitlines())
    assert not rig.standstills
