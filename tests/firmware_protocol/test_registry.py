import json

import pytest

from firmware_protocol import registry
from firmware_protocol.dialect import Dialect
from firmware_protocol.firmwares.grbl import Grbl
from firmware_protocol.registry import firmware_names, identify, register
from tests.firmware_protocol.made_up import Bobbin
from winder import InputError, load_job, load_machine
from winder.design.shipped import shipped_files


@pytest.fixture(autouse=True)
def own_registry(monkeypatch):
    monkeypatch.setattr(registry, "_FIRMWARES", dict(registry._FIRMWARES))


def bobbin_profile(tmp_path, like="grbl"):
    text = shipped_files("machines")[like].read_text(encoding="utf-8")
    path = tmp_path / "bobbin.toml"
    path.write_text(text.replace(f'dialect = "{like}"', 'dialect = "bobbin"'), encoding="utf-8")
    return path


def test_a_job_is_planned_and_proved_for_a_made_up_firmware(tmp_path, winder, example_job):
    register(Bobbin())
    design, folder = shipped_files("designs")["tp2-1"], tmp_path / "job"
    planned = winder("plan", design, "--machine", bobbin_profile(tmp_path), "-o", folder)
    assert planned.code == 0, planned.err
    job = load_job(folder)
    lines = job.program.splitlines()
    assert job.manifest.machine.firmware.dialect == "bobbin"
    assert lines[1].startswith("; Dialect bobbin")
    assert lines[2:5] == ["G21", "G90", "G61"]
    assert lines[-5:] == ["; CUT", "M5", "M0", "G94", "M30"]
    assert len(lines) > 1.1 * example_job("tp2-1", "grbl").program.count("\n")  # shorter moves
    assert winder("simulate", folder).code == 0
    refused = winder("doctor", "--port", "sim", "--job", folder)
    assert (refused.code, "Bobbin OS has no serial protocol" in refused.err) == (2, True)


def test_a_profile_may_name_only_what_is_registered(tmp_path):
    with pytest.raises(InputError, match="is not one of the choices") as refusal:
        load_machine(bobbin_profile(tmp_path))
    assert refusal.value.key == "firmware.dialect"
    register(Bobbin())
    assert load_machine(bobbin_profile(tmp_path)).firmware.traits.title == "Bobbin OS"
    with pytest.raises(InputError, match="Bobbin OS has no rotary axis"):
        load_machine(bobbin_profile(tmp_path, like="grblhal"))


def test_the_schema_lists_the_registered_names(winder):
    register(Bobbin())
    firmware = json.loads(winder("schema", "machine").out)["$defs"]["Firmware"]
    assert firmware["properties"]["dialect"]["enum"] == [*Dialect, "bobbin"]


def test_a_descendant_is_told_from_its_ancestor():
    class Sprig(Grbl):
        name = "sprig"
        signature = r"^Grbl .*Sprig"

    register(Sprig())
    assert (identify(["Grbl 1.1 [Sprig]"]), identify(["Grbl 1.1h"])) == ("sprig", "grbl")


@pytest.mark.parametrize("name", ["marlin", "", "a) G0 X9 ("])
def test_a_name_that_is_taken_or_not_plain_is_refused(name):
    firmware = Bobbin()
    firmware.name = name
    with pytest.raises(ValueError, match="name"):
        register(firmware)
    assert firmware_names() == list(Dialect)
