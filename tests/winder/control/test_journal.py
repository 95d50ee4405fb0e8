import json
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.faults import disk_full_at
from winder.control.journal import (
    JOURNAL_NAME,
    Journal,
    JournalError,
    fingerprint,
    prepare_replan,
    read_history,
)
from winder.control.journal_format import Entry, Event, decode, encode
from winder.control.standing import Change, Stage, Standing
from winder.errors import InputError

FILES = {"job.json": b"{}", "program.nc": b"G1 X1\n"}
PROGRAM = fingerprint("G1 X1\n")
STANDINGS = [
    Standing(PROGRAM),
    Standing(PROGRAM, Stage.ANCHORING, good=1.0),
    Standing(PROGRAM, Stage.ATTACHED, good=20.5, limit=99.0, offset=(0.0, -5.0)),
]
LINES = [encode(Entry(1e9, "event", {"note": "a < b"}, standing)) for standing in STANDINGS]
WHOLE = b"".join(LINES)


@pytest.fixture
def folder(tmp_path):
    for name, data in FILES.items():
        (tmp_path / name).write_bytes(data)
    return tmp_path


def record(folder, stage, resume=False):
    journal = Journal(folder, PROGRAM, resume=resume)
    journal.write(Event.STOP, Change(stage=stage, good=5.0))
    journal.close()


def test_a_kill_at_any_byte_leaves_the_last_whole_entry_and_room_for_the_next(tmp_path):
    later = Entry(2e9, "next", {}, STANDINGS[0])
    for size in range(len(WHOLE) + 1):
        history = decode(WHOLE[:size], tmp_path)
        whole = WHOLE[: size + 1].count(b"\n")
        assert history.standing == [Standing(), *STANDINGS][whole]
        # The next run may be killed in its first bytes too.
        for more in range(len(history.closing) + 2):
            data = WHOLE[:size] + (history.closing + encode(later))[:more]
            assert decode(data, tmp_path).standing == history.standing
        again = decode(data + decode(data, tmp_path).closing + encode(later), tmp_path)
        assert (again.entries, again.damaged_lines) == ((*history.entries, later), 0)


@given(st.integers(0, len(WHOLE) - 1), st.integers(0, 3), st.binary(max_size=3))
def test_damage_never_makes_a_cage_seem_further_on_or_free_of_tow(at, lost, noise):
    standing = decode(WHOLE[:at] + noise + WHOLE[at + lost :], "journal").standing
    assert standing.tow_on
    assert standing.good in (0.0, 1.0, 20.5)


def test_a_damaged_last_line_means_that_nothing_can_be_trusted(tmp_path):
    standing = decode(WHOLE.replace(b"20.5", b"90.5"), tmp_path).standing
    assert (standing.stage, standing.lost, standing.good) == (Stage.SPOILED, True, 1.0)


def test_what_a_power_cut_leaves_of_an_unsynced_entry_is_no_damage(tmp_path):
    history = decode(WHOLE + b"\0" * 300, tmp_path)
    assert (history.standing, history.damaged_lines) == (STANDINGS[-1], 0)
    assert decode(WHOLE[:-1] + b"\0", tmp_path).standing.lost


def test_damage_further_up_costs_only_history(tmp_path):
    history = decode(b"\0\0" + WHOLE, tmp_path)
    assert (history.standing, history.damaged_lines) == (STANDINGS[-1], 1)


def test_a_copy_saved_on_windows_reads_the_same(tmp_path):
    saved = b"\xef\xbb\xbf" + WHOLE.replace(b"\n", b"\r\n") + b"\r\n"
    assert decode(saved, tmp_path) == decode(WHOLE, tmp_path)
    assert fingerprint("G1 X1\r\n") == PROGRAM


@pytest.mark.parametrize(
    ("data", "message"),
    [(b'{"format": 2}\n', "newer"), (b"hello", "no line"), (b"[]\n", "no line")],
)
def test_what_cannot_be_read_is_refused(tmp_path, data, message):
    with pytest.raises(InputError, match=message):
        decode(data, tmp_path)


def test_an_entry_that_a_full_disk_cuts_short_is_finished_later(folder):
    journal = Journal(folder, PROGRAM, resume=False)
    with disk_full_at(30), pytest.raises(JournalError):
        journal.write(Event.ANCHOR, Change(stage=Stage.ANCHORING))
    journal.write(Event.STOP)
    lines = (folder / JOURNAL_NAME).read_text(encoding="ascii").splitlines()
    assert [json.loads(line)["event"] for line in lines] == ["anchor", "stop"]


def test_a_change_sets_what_it_names_even_to_nothing_and_keeps_the_rest():
    before = Standing(PROGRAM, Stage.ATTACHED, good=3.0, at=4.0, lost=True, by_hand="A")
    after = before.after(Change(good=0.0, lost=False, by_hand=""))
    assert after == Standing(PROGRAM, Stage.ATTACHED, at=4.0)
    assert set(vars(Change())) == set(vars(before)) - {"program"}


def test_a_half_wound_cage_needs_resume_and_its_own_program(folder):
    record(folder, Stage.ATTACHED)
    with pytest.raises(InputError, match="--resume"):
        Journal(folder, PROGRAM, resume=False)
    with pytest.raises(InputError, match="has changed"):
        Journal(folder, fingerprint("G1 X2"), resume=True)
    assert Journal(folder, PROGRAM, resume=True).standing.good == 5


def test_a_second_cage_starts_a_new_record_and_keeps_the_first(folder):
    record(folder, Stage.FINISHED)
    first = (folder / JOURNAL_NAME).read_bytes()
    with pytest.raises(InputError, match="no half-wound"):
        Journal(folder, PROGRAM, resume=True)
    record(folder, Stage.ATTACHED)
    assert (folder / "records/001" / JOURNAL_NAME).read_bytes() == first
    assert len(read_history(folder).entries) == 1


def test_planning_again_may_not_change_a_half_wound_program(folder):
    record(folder, Stage.ATTACHED)
    prepare_replan(folder, FILES)
    with pytest.raises(InputError, match="half wound"):
        prepare_replan(folder, {**FILES, "program.nc": b"G1 X2\n"})
    assert read_history(folder).standing.half_wound


def test_planning_again_keeps_a_finished_record_with_its_job(folder):
    record(folder, Stage.FINISHED)
    (folder / "as-built.json").write_bytes(b"record")
    prepare_replan(folder, FILES)
    assert not (folder / "records").exists()
    prepare_replan(folder, {**FILES, "program.nc": b"G1 X2\n"})
    kept = {path.name: path.read_bytes() for path in (folder / "records/001").iterdir()}
    assert kept == {**FILES, "as-built.json": b"record", JOURNAL_NAME: kept[JOURNAL_NAME]}


def test_a_live_run_keeps_out_a_second_and_a_new_plan(folder):
    journal = Journal(folder, PROGRAM, resume=False)
    with pytest.raises(InputError, match="another run"):
        Journal(folder, PROGRAM, resume=False)
    with pytest.raises(InputError, match="another run"):
        prepare_replan(folder, FILES)
    journal.close()


def test_the_planner_does_not_pay_for_the_controllers_libraries():
    code = "import sys, winder.control.journal; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"transitions", "serial", "filelock", "numpy"} & set(loaded)
