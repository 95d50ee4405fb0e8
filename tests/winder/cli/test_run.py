import io
import json
import math
import shutil
import signal

import pytest

from benchmarks.fault_shop import Shop
from benchmarks.faults import small_job
from winder.cli.run_terminal import _Terminal
from winder.control.journal import JOURNAL_NAME, read_history
from winder.control.states import State
from winder.files import write_files
from winder.job.folder import job_files


@pytest.fixture
def folder(tmp_path):
    write_files({tmp_path / name: data for name, data in job_files(small_job()[0]).items()})
    return tmp_path


@pytest.fixture
def half_wound(tmp_path):
    shop = Shop(small_job()[0], tmp_path)
    shop.run(until=lambda now: now.progress > 0.5)
    shop.controller.close()
    return tmp_path


def test_practice_can_be_repeated_and_never_passes_for_a_real_cage(winder, folder):
    for _ in range(2):
        outcome = winder("run", folder, "--port", "sim", "--yes")
        assert (outcome.code, outcome.err) == (0, "")
    for expected in ("Anchor the tow", "cut it", "PRACTICE", "All 3 links"):
        assert expected in outcome.out
    assert json.loads((folder / "practice/as-built.json").read_bytes())["practice"]
    assert {path.name for path in folder.iterdir()} == {"job.json", "program.nc", "practice"}


def test_practice_leaves_a_real_cages_journal_alone(winder, half_wound):
    before = (half_wound / JOURNAL_NAME).read_bytes()
    assert winder("run", half_wound, "--port", "sim", "--yes").code == 0
    assert (half_wound / JOURNAL_NAME).read_bytes() == before


def test_a_plain_run_never_restarts_a_half_wound_cage(winder, half_wound):
    outcome = winder("run", half_wound, "--port", half_wound / "no-port", "--yes")
    assert outcome.code == 2
    assert "--resume" in outcome.err


@pytest.mark.parametrize("damaged", [False, True])
def test_a_cage_can_be_given_up_on_purpose(winder, half_wound, damaged):
    if damaged:
        (half_wound / JOURNAL_NAME).write_bytes(b"\xff" * 50)
    assert winder("run", half_wound, "--abandon", "--yes").code == 0
    assert (half_wound / "records/001" / JOURNAL_NAME).exists()
    assert not read_history(half_wound).standing.half_wound
    assert winder("run", half_wound, "--abandon", "--yes").code == 2


def test_a_job_whose_dry_run_fails_is_refused(winder, folder):
    program = folder / "program.nc"
    program.write_bytes(program.read_bytes().replace(b"G1 X300 ", b"G1 X330 "))
    outcome = winder("run", folder, "--port", "sim", "--yes")
    assert (outcome.code, outcome.out) == (1, "")
    assert "dry run fails" in outcome.err


def test_a_linuxcnc_job_is_refused_with_a_remedy(winder, job_folder):
    outcome = winder("run", job_folder("tp2-1", "linuxcnc"), "--port", "sim")
    assert outcome.code == 2
    assert "Open program.nc in LinuxCNC" in outcome.err


def test_a_missing_port_is_explained_and_leaves_no_record(winder, folder):
    assert "--port sim" in winder("run", folder).err
    outcome = winder("run", folder, "--port", folder / "gone", "--yes")
    assert outcome.code == 1
    assert "no port" in outcome.err
    assert not (folder / JOURNAL_NAME).exists()


def test_with_nobody_to_answer_nothing_moves(winder, folder, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(""))
    outcome = winder("run", folder, "--port", "sim")
    assert outcome.code == 1
    assert "--yes" in outcome.err


def test_the_rig_is_jogged_and_zeroed_by_typing(winder, folder, monkeypatch):
    monkeypatch.setattr("winder.cli.run_terminal.PRACTICE_SPEED", None)
    typed = ["home", "x 612,5", "a 90", "zero", "at 40", "", "", "", ""]
    monkeypatch.setattr("sys.stdin", io.StringIO("\n".join(typed) + "\n"))
    outcome = winder("run", folder, "--port", "sim")
    assert outcome.code == 0
    assert "Carriage 12.50, mandrel 90.00" in outcome.out
    assert "Carriage 40.00, mandrel 0.00" in outcome.out


@pytest.mark.parametrize("name", ["SIGTERM", "SIGTSTP", "full disk"])
def test_whatever_ends_the_terminal_stops_the_rig_cleanly(winder, folder, monkeypatch, name):
    if name.startswith("SIG") and not hasattr(signal, name):
        pytest.skip("this system has no such signal")

    def say(terminal, text, style=None):
        if "% winding" in text and name == "full disk":
            raise OSError(28, "No space left on device")
        if "% winding" in text:
            signal.getsignal(getattr(signal, name))(0, None)

    monkeypatch.setattr(_Terminal, "_say", say)
    monkeypatch.setattr("winder.cli.run_terminal.PRACTICE_SPEED", 30)
    monkeypatch.setattr("sys.stdin", io.StringIO("zero\n" + "\n" * 3))
    outcome = winder("run", folder, "--port", "sim")
    assert (outcome.code, read_history(folder / "practice").entries[-1].event) == (1, "stop")
    assert "--resume" in outcome.err


def test_an_enter_that_is_held_down_answers_one_prompt(winder, folder, monkeypatch):
    monkeypatch.setattr("winder.cli.run_terminal.PRACTICE_SPEED", None)
    monkeypatch.setattr("winder.cli.run_terminal.has_keyboard", lambda: True)
    monkeypatch.setattr("winder.cli.run_keys.REPEAT_S", math.inf)
    monkeypatch.setattr("sys.stdin", io.StringIO("\n" * 9))
    assert "too soon" in winder("run", folder, "--port", "sim").out
    events = [entry.event for entry in read_history(folder / "practice").entries]
    assert events == ["connected"]


@pytest.mark.parametrize(
    ("repeat_s", "while_slowing", "at_rest", "state"),
    [
        (0.0, "", " ", State.WINDING),
        (0.0, " ", "", State.PAUSED),
        (math.inf, "   ", "   ", State.PAUSED),
        (0.0, "", "resinp\n", State.PAUSED),
        (0.0, "b", "b", State.STOPPED),
    ],
)
def test_a_stray_key_neither_ends_a_pause_nor_costs_a_splice(
    tmp_path, monkeypatch, repeat_s, while_slowing, at_rest, state
):
    monkeypatch.setattr("winder.cli.run_keys.REPEAT_S", repeat_s)
    shop = Shop(small_job()[0], tmp_path)
    shop.run(until=lambda now: now.progress > 0.1)
    terminal = _Terminal(shop.controller, yes=False)
    for keys in (" " + while_slowing, at_rest):
        for key in keys:
            terminal._press(key, shop.now)
            shop.step()
        for _ in range(200):
            shop.step()
    assert shop.now.state is state
    shop.controller.close()


def test_practice_can_be_resumed_through_a_splice(winder, half_wound, monkeypatch):
    (half_wound / "practice").mkdir()
    shutil.move(half_wound / JOURNAL_NAME, half_wound / "practice")
    monkeypatch.setattr("winder.cli.run_terminal.PRACTICE_SPEED", None)
    monkeypatch.setattr("sys.stdin", io.StringIO("\n"))
    assert "not confirmed" in winder("run", half_wound, "--port", "sim", "--resume").err
    monkeypatch.setattr("sys.stdin", io.StringIO("cut 2\n" + "\n" * 9))
    outcome = winder("run", half_wound, "--port", "sim", "--resume")
    assert outcome.code == 0
    assert "Splices: 1" in outcome.out
