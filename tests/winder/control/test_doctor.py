"""The doctor, reading virtual boards through the real sender."""

import re

import pytest

from firmware_protocol.connect import new_link, survey
from firmware_protocol.link import BoardFault
from simulator.virtual_rig import VirtualRig
from tests.simulator.terminal import SERIAL_MACHINES, Terminal, rig_of
from winder.control.doctor import diagnose
from winder.design.machine import load_machine


def examine(transport, profile):
    rig = profile.rig
    return survey(new_link(transport, rig.dialect), rig.dialect, rig.letters)


def findings(machine, rig=None, last_angle=None, **options):
    profile = load_machine(machine)
    board = examine(VirtualRig(rig or profile.rig, **options), profile)
    return diagnose(board, profile, last_angle)


@pytest.mark.parametrize("machine", SERIAL_MACHINES)
def test_a_matching_board_has_no_findings(machine):
    assert findings(machine, last_angle=380 * 360) == []


@pytest.mark.parametrize(
    ("machine", "setting", "value", "severity", "remedy"),
    [
        ("grbl", "$1", 25, "error", "$1=255"),
        ("grbl", "$20", 1, "error", "$20=0"),
        ("grbl", "$13", 1, "error", "$13=0"),
        ("grbl", "$22", 0, "error", "$22=1"),
        ("grbl", "$111", 500, "error", "$111=7200"),
        ("grbl", "$120", 5000, "warning", "$120=500"),
        ("grbl", "$101", 250, "warning", "$101=40"),
        ("grbl", "$11", 0.01, "warning", "$11=0.02"),
        ("grblhal", "$123", 10, "error", "$123=200"),
        ("grblhal", "$398", 35, "warning", "$398=100"),
        ("grblhal", "$10", 1, "error", "$10=511"),
        ("radial", "$112", 500, "error", "$112=3000"),
        ("fluidnc", "$/stepping/idle_ms", 250, "error", "idle_ms to 255"),
        ("fluidnc", "$/axes/a/soft_limits", 1, "error", "axes/a/soft_limits to false"),
        ("fluidnc", "$/axes/x/max_rate_mm_per_min", 99, "error", "max_rate_mm_per_min to 12000"),
        ("marlin", "M203 Y", 50, "error", "M203 Y120"),
        ("marlin-a", "M201 A", 50, "error", "M201 A200"),
        ("marlin", "M204 T", 100, "warning", "M204 T539"),
        ("marlin", "M205 J", 0.013, "warning", "M205 J0.02"),
    ],
)
def test_each_wrong_setting_is_named_with_its_value(machine, setting, value, severity, remedy):
    (finding,) = findings(machine, settings={setting: value})
    assert finding.severity == severity
    assert remedy in finding.remedy


def test_following_the_advice_cures_a_board():
    profile = load_machine("grblhal")
    spoiled = {"$1": 25, "$11": 0.01, "$20": 1, "$110": 500, "$123": 10, "$130": 200, "$133": 200}
    board = Terminal("grblhal", homing=True, settings=spoiled)
    advice = diagnose(examine(board.rig, profile), profile)
    assert len(advice) == 6
    assert diagnose(examine(board.rig, profile), profile) == advice  # it changed nothing
    board.listen(1)
    for finding in advice:
        assert board.ask(re.search(r"\$\d+=\d+(\.\d+)?", finding.remedy)[0]) == ["ok"]
    assert diagnose(examine(board.rig, profile), profile) == []


@pytest.mark.parametrize(
    ("machine", "actual", "name"),
    [
        ("grblhal", "grbl", "GRBL"),
        ("grbl", "fluidnc", "FluidNC"),
        ("fluidnc", "grblhal", "grblHAL"),
        ("grblhal", "marlin", "Marlin"),
        ("marlin", "grbl", "GRBL"),
        ("marlin", "grblhal", "grblHAL"),
    ],
)
def test_another_firmware_is_named(machine, actual, name):
    (finding,) = findings(machine, rig_of(actual))
    assert finding.severity == "error"
    assert f"runs {name}," in finding.problem


@pytest.mark.parametrize("machine", ["grblhal", "fluidnc", "marlin-a"])
def test_a_missing_mandrel_axis(machine):
    (finding,) = findings(machine, rig_of(machine, axes=rig_of("grbl").axes))
    assert (finding.severity, finding.problem) == (
        "error",
        "the board has no A axis for the mandrel",
    )


@pytest.mark.parametrize(
    ("turns", "severities"), [(4600, []), (4601, ["warning"]), (11601, ["error"])]
)
def test_the_last_angle_must_be_one_that_the_board_can_count(turns, severities):
    assert [f.severity for f in findings("grblhal", last_angle=360 * turns)] == severities


def test_a_board_in_a_job_is_left_to_it():
    board = Terminal("grbl")
    board.send("G1 X100 F60\n")
    with pytest.raises(BoardFault, match="in a job"):
        examine(board.rig, load_machine("grbl"))
    board.listen(100)
    assert board.true()[0] == 100
