import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware_protocol.connect import parse_settings
from firmware_protocol.dialect import Dialect
from firmware_protocol.registry import identify, serial_firmware_named
from firmware_protocol.settings import AxisSettings, BoardSettings
from tests.simulator.terminal import SERIAL_MACHINES, Terminal


@pytest.mark.parametrize("machine", SERIAL_MACHINES)
def test_a_board_tells_its_rig(machine):
    board = Terminal(machine)
    rig = board.rig.rig
    queries = serial_firmware_named(rig.dialect).settings_queries(rig.letters)
    found = parse_settings(line for query in queries for line in board.ask(query))
    assert found.dialect is rig.dialect is identify(board.greeting)
    assert found.junction_deviation == 0.02
    assert found.axes["X"].max_travel == 5200
    for letter, drive in zip(rig.letters, rig.drives, strict=True):
        axis = found.axes[letter]
        assert (axis.steps_per_unit, axis.max_speed) == (drive.steps_per_unit, drive.max_speed)
        assert axis.acceleration == drive.acceleration
    if not board.marlin:
        assert (found.planner_blocks, found.idle_release_s) == (rig.planner_blocks, math.inf)


def test_grblhal_as_it_really_answers():
    answer = """[VER:1.1f.20260817:] [OPT:VNML+,100,1024,4,0] [AXS:4:XYZA] [NEWOPT:ENUMS,RT+,TC,SED]
    ok $0=5.0 $1=25 $11=0.010 $20=1 $22=5 $103=250.00000 $113=600.000 $123=10.000 $133=0.000"""
    assert parse_settings(answer.split()) == BoardSettings(
        Dialect.GRBLHAL,
        "1.1f.20260817",
        {"A": AxisSettings(250, 10, 10, 0, soft_limits=False)},
        junction_deviation=0.01,
        planner_blocks=100,
        receive_bytes=1023,
        idle_release_s=0.025,
        homing=True,
    )


def test_marlin_without_m503_still_shows_its_axes():
    found = parse_settings(
        ['echo:Unknown command: "M503"', "X:0.00 Y:-0.00 Z:0.00 E:0.00 Count X:0 Y:0 Z:0"]
    )
    assert found.axes == dict.fromkeys("XYZ", AxisSettings())


@given(st.lists(st.text("$=[]:,.-0123456789AXSOPTM _/nrue", max_size=20)))
def test_noise_names_no_firmware(lines):
    assert parse_settings(lines).dialect is None
