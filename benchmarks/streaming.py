"""How many lines a second `winder run` and printcore get to a board that answers at once."""

import statistics
from pathlib import Path

from benchmarks.instant_board import PORT, InstantBoard
from benchmarks.jobs import shipped_job
from benchmarks.peers import PRINTRUN
from benchmarks.processes import WINDER
from benchmarks.report import Table, against
from simulator.virtual_rig import VirtualRig
from winder.files import write_files
from winder.job.folder import job_files
from winder.job.records import Job

_RUNS = 3
_OUR_MOVES = 30_000
_THEIR_MOVES = 5_000


def streaming_rate(scratch: Path, peers: Path) -> Table:
    job = shipped_job("t5")
    moves = scratch / "moves.gcode"
    lines = job.program.splitlines(keepends=True)
    moves.write_text("".join(line for line in lines if line.startswith("G1 ")), encoding="ascii")
    printcore = [str(peers / "printcore.py"), PORT, str(moves)]
    our_rates, their_rates = [], []
    for run in range(_RUNS):
        our_rates.append(our_rate(job, scratch / f"stream-{run}", _OUR_MOVES))
        their_rates.append(InstantBoard().moves_per_second(printcore, _THEIR_MOVES))
    ours, theirs = statistics.median(our_rates), statistics.median(their_rates)
    rows = [
        ["`winder run`", f"{ours:,.0f}", *against(ours / theirs, 5, 1, at_least=True)],
        [f"printcore, from {PRINTRUN.replace('==', ' ')}", f"{theirs:,.0f}", "1", ""],
    ]
    return Table("Streaming", ["Sender", "Lines/s", "Ratio", "Target"], rows)


def our_rate(job: Job, folder: Path, moves: int) -> float:
    write_files({folder / name: data for name, data in job_files(job).items()})
    board = InstantBoard(VirtualRig(job.manifest.machine.rig))
    return board.moves_per_second([*WINDER, "run", str(folder), "--port", PORT, "--yes"], moves)
