"""The benchmark's own instruments."""

import sys

import numpy as np
import pytest

from benchmarks.baselines import parked_carriage, straight_moves
from benchmarks.boards import busiest_second, stream
from benchmarks.processes import measure
from benchmarks.report import BEGIN, END, Table, against, with_results
from firmware_protocol.grbl import GrblSender
from simulator.virtual_rig import VirtualRig
from winder.proof.dry_run import dry_run

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="the benchmark needs POSIX")


def test_straight_moves_lay_the_same_cage_more_slowly(example_job):
    result = dry_run(straight_moves(example_job()))
    assert result.tally.exact
    assert result.seconds > example_job().manifest.quantities.winding_time_s


def test_a_parked_carriage_misses_the_diagonals(example_job):
    assert dry_run(parked_carriage(example_job())).placement_mm > 30


def test_the_boards_time_is_the_jobs(example_job):
    seconds, _ = stream(example_job())
    assert seconds == pytest.approx(example_job().manifest.quantities.winding_time_s, rel=0.02)


def test_the_busiest_second_may_start_at_any_time():
    assert busiest_second(np.array([0, 0.9, 1.5, 1.8, 3]), np.array([5, 4, 3, 2, 8])) == 9


@posix_only
def test_memory_is_the_commands_own():
    small = measure(sys.executable, "-c", "pass", runs=1)
    large = measure(sys.executable, "-c", "b'x' * 100_000_000", runs=1)
    assert large.megabytes - small.megabytes == pytest.approx(100, abs=10)


@posix_only
def test_the_real_sender_streams_to_the_instant_board(example_job, tmp_path):
    from benchmarks.streaming import our_rate

    assert our_rate(example_job(), tmp_path, moves=500) > 0
    assert len(list(tmp_path.iterdir())) > 2  # its journal was on


@posix_only
def test_the_instant_board_reports_positions_that_the_sender_reads(example_job):
    from benchmarks.instant_board import InstantBoard

    board = InstantBoard(VirtualRig(example_job().manifest.machine.rig))
    board.answer(b"?")
    (report,) = GrblSender().receive(board.answer(b"G1X12A345.6F100\n?"))
    assert (report.work["X"], report.work["A"]) == (12, 345.6)


def test_results_replace_the_last_ones_and_flag_a_miss():
    rows = [against(1.21, 1.2, 2), against(6, 5, 0, at_least=True)]
    page = with_results(f"above\n{BEGIN}\nold\n{END}\nbelow", str(Table("T", ["a", "b"], rows)))
    assert "| 1.21 | ≤ 1.2 **missed** |\n| 6 | ≥ 5 |" in page
    assert page.startswith("above") and page.endswith("below") and "old" not in page
