import pytest

from benchmarks import fault_timing
from benchmarks.faults import KINDS, MACHINES, fault_run, small_job
from winder.control import recovery


@pytest.mark.parametrize("index", range(len(KINDS)), ids=KINDS)
def test_each_kind_of_fault_is_survived(index):
    for machine in (index, index + 3):
        assert fault_run(index * len(MACHINES) + machine % len(MACHINES)).failure == ""


def test_a_recovery_that_skips_legs_is_found_out(monkeypatch):
    monkeypatch.setattr(recovery, "good_after_cut", lambda course, *_: course.end - 1.0)
    assert "short of layers" in fault_run(KINDS.index("reset") * len(MACHINES)).failure


@pytest.mark.parametrize("machine", ["grblhal", "grbl"])
def test_the_board_is_kept_fed_and_hears_of_a_pause_within_50_ms(machine):
    job, _ = small_job(machine=machine)
    assert fault_timing.stream(job)[0] == 0
    assert max(fault_timing.pause_latencies_s(job, 10)) < 0.05


def test_a_sleep_between_the_operators_act_and_the_first_move_starts_nothing():
    outcome = fault_run(4918)
    assert "sleep" in outcome.kinds
    assert outcome.failure == ""
