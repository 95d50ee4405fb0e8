import io
import os
import re
import select
import shutil
import subprocess
import sys
import time

import pytest

from winder.calibration.folder import open_folder
from winder.calibration.practice import HiddenErrors, virtual_readings
from winder.calibration.readings import questions_of, readings_text
from winder.design.machine import load_machine, machine_file
from winder.views.calibration.pack import prepare_with_pack

HIDDEN = HiddenErrors(mandrel_zero=3.0, carriage_zero=-2.0)


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    return prepare_with_pack(tmp_path_factory.mktemp("calibration"), machine_file("reference"))


@pytest.fixture
def folder(prepared, tmp_path):
    return open_folder(shutil.copytree(prepared.path, tmp_path / "calibration"))


@pytest.fixture(scope="module")
def readings(prepared):
    return virtual_readings(prepared.model, HIDDEN, 0)


def typed(folder, readings):
    return [" ".join(map(str, readings[key])) for key in questions_of(folder.stages)]


def assert_found(profile):
    corrections = load_machine(profile).corrections
    assert corrections.mandrel_zero == pytest.approx(3, abs=0.6)
    assert corrections.carriage_zero == pytest.approx(-2, abs=0.4)


def test_with_no_port_it_plans_the_piece_and_says_what_to_do(winder, tmp_path):
    done = winder("calibrate", tmp_path, "--machine", "grbl")
    assert done.code == 0
    assert "double-sided" in done.out
    assert (tmp_path / "test-piece" / "job-sheet.pdf").read_bytes().startswith(b"%PDF")
    assert open_folder(tmp_path).piece.manifest.machine.firmware.dialect == "grbl"
    assert winder("calibrate", tmp_path, "--readings", tmp_path / "readings.toml").code == 2


def test_practice_winds_both_jobs_and_finds_the_hidden_errors(winder, folder):
    hidden = "--hidden", "mandrel_zero=3", "--hidden", "carriage_zero=-2"
    done = winder("calibrate", folder.path, "--port", "sim", "--yes", *hidden)
    assert done.code == 0
    assert_found(folder.path / "practice.toml")
    assert "PRACTICE" in (folder.path / "practice.toml").read_text(encoding="utf-8")
    assert len(list(folder.path.glob("*/practice/as-built.json"))) == 2
    assert not folder.readings()


def test_a_readings_file_gives_a_profile_and_replaces_no_other(winder, folder, readings):
    folder.keep(readings)
    command = "calibrate", folder.path, "--readings", folder.readings_file
    assert winder(*command).code == winder(*command).code == 0
    assert_found(folder.path / "calibrated.toml")
    assert_found(folder.path / "calibrated-2.toml")
    assert winder(*command, "-o", folder.path / "calibrated.toml").code == 2


def test_contradictory_readings_give_a_message_and_no_profile(winder, folder, readings):
    folder.keep({**readings, "corners.E": (readings["corners.E"][0] + 6,)})
    done = winder("calibrate", folder.path, "--readings", folder.readings_file)
    assert done.code == 1
    assert "E lies" in done.err
    assert not (folder.path / "calibrated.toml").exists()


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        (r"\nA = \S+", "\nA = nan", "corners.A"),
        (r"\nA = \S+", '\nA = "x"', "corners.A"),
        (r"\nA = \S+", "\nA = true", "corners.A"),
        (r"\nA = \S+", "\nA = 17.5", "corners.A"),
        ("tilt =", "tlit =", "tow.tlit"),
        (r"tilt = \[.*?\]", "tilt = 12", "tow.tilt"),
        ("format = 1", "format = 2", "format"),
    ],
)
def test_a_bad_readings_file_names_its_key(winder, folder, readings, tmp_path, old, new, key):
    file = tmp_path / "mine.toml"
    file.write_text(re.sub(old, new, readings_text(readings, folder.stages)), encoding="utf-8")
    done = winder("calibrate", folder.path, "--readings", file)
    assert done.code == 2
    assert f"mine.toml: {key}" in done.err


@pytest.mark.parametrize(
    "options",
    [
        ("--yes",),
        ("--hidden", "play=1"),
        ("--port", "sim", "--hidden", "ply=1"),
        ("--port", "sim", "--hidden", "play=nan"),
        ("--wound",),
    ],
)
def test_bad_options_write_nothing(winder, tmp_path, options):
    assert winder("calibrate", tmp_path / "new", *options).code == 2
    assert not (tmp_path / "new").exists()


def test_piped_answers_that_break_off_are_kept(winder, folder, readings, monkeypatch):
    answers = typed(folder, readings)
    monkeypatch.setattr("sys.stdin", io.StringIO("\n".join(answers[:5]) + "\n"))
    assert winder("calibrate", folder.path, "--wound").code == 1
    assert len(folder.readings()) == 5
    monkeypatch.setattr("sys.stdin", io.StringIO("\n" * 5 + "\n".join(answers[5:]) + "\n"))
    assert winder("calibrate", folder.path, "--wound").code == 0
    assert_found(folder.path / "calibrated.toml")


def test_another_machine_puts_the_readings_aside(winder, folder, readings):
    folder.keep(readings)
    before = folder.readings_file.read_bytes()
    assert winder("calibrate", folder.path, "--machine", "marlin", "--wound").code == 2
    assert winder("calibrate", folder.path, "--machine", "marlin").code == 0
    assert (folder.path / "earlier-readings.toml").read_bytes() == before


class Keyboard:
    def __init__(self, *arguments):
        self.screen, terminal = os.openpty()
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
        self.process = subprocess.Popen(
            [sys.executable, "-m", "winder", *map(str, arguments)], **streams
        )
        os.close(terminal)
        self.unread = b""

    def sees(self, pattern):
        deadline = time.monotonic() + 120
        while not (found := re.search(pattern.encode(), self.unread)):
            assert time.monotonic() < deadline, self.unread
            if select.select([self.screen], [], [], 1)[0]:
                self.unread += os.read(self.screen, 65536)
        self.unread = self.unread[found.end() :]
        return found[0].decode()

    def answers(self, pattern, line):
        self.sees(pattern)
        os.write(self.screen, f"{line}\n".encode())

    def winds(self):
        """Takes each default. An Enter on the heels of another key would be ignored."""
        self.answers("wind it", "")
        while self.sees("q: leave|n: not yet|Finished") != "Finished":
            time.sleep(0.8)
            os.write(self.screen, b"\n")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_at_a_terminal_a_slip_of_the_finger_or_the_tape_can_be_put_right(folder, readings):
    from tests.simulator.served import served_rig

    answers, corners = typed(folder, readings), len(folder.model.marks)
    with served_rig("--speed", 1000) as (_, port):
        keyboard = Keyboard("calibrate", folder.path, "--port", port)
        try:
            keyboard.winds()
            keyboard.answers(r"A: .*: ", "about 180")
            keyboard.sees("not a number")
            for index, answer in enumerate(answers[:corners]):
                keyboard.answers(r"\(mm\): ", float(answer) + 6 * (index == 4))
            keyboard.sees("E lies")
            keyboard.answers("again \\| q", "")
            for index, answer in enumerate(answers[:corners]):
                keyboard.answers(r"\]: ", answer * (index == 4))
            keyboard.winds()
            for answer in answers[corners:]:
                keyboard.answers(r"\): ", answer)
            keyboard.sees("Wrote")
            assert keyboard.process.wait(60) == 0
        finally:
            keyboard.process.kill()
            keyboard.process.wait()
            os.close(keyboard.screen)
    assert_found(folder.path / "calibrated.toml")
    assert len(list(folder.path.glob("*/as-built.json"))) == 2
