"""Finding a firmware's timing and virtual board by its name."""

import subprocess
import sys
from dataclasses import replace

import pytest
from pytest import approx

from firmware_protocol import registry
from firmware_protocol.firmware import Firmware
from firmware_protocol.firmwares.grbl import Grbl
from simulator.motion import move_seconds
from simulator.virtual_rig import VirtualRig
from tests.simulator.terminal import rig_of


@pytest.fixture
def rig_with(monkeypatch):
    monkeypatch.setattr(registry, "_FIRMWARES", dict(registry._FIRMWARES))

    def make(base, **traits):
        registry.register(type("MadeUp", (base,), {"name": "made-up", "title": "M", **traits})())
        return replace(rig_of("grblhal"), dialect="made-up")

    return make


@pytest.mark.parametrize(("inverse_time", "feed"), [(True, 15.0), (False, 6000.0)])
def test_an_unlisted_firmware_is_timed_in_its_own_feed_units(rig_with, inverse_time, feed):
    rig = rig_with(Firmware, inverse_time=inverse_time)
    assert move_seconds([(0, 0), (400, 0)], [feed], [True], rig) == approx([400 / 100 + 100 / 500])


@pytest.mark.parametrize(("base", "lack"), [(Firmware, "serial protocol"), (Grbl, "virtual board")])
def test_an_unlisted_firmware_has_no_virtual_rig(rig_with, base, lack):
    with pytest.raises(ValueError, match=f"M has no {lack}"):
        VirtualRig(rig_with(base))


def test_the_timing_loads_no_board():
    code = "import sys, simulator.motion; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    loaded = [name for name in run.stdout.split() if name.startswith("simulator")]
    assert "simulator.firmwares.marlin.timing" in loaded
    assert [name for name in loaded if "board" in name] == []
