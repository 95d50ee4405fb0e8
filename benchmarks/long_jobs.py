"""What thousands of turns cost a board that counts in floats: `python -m benchmarks.long_jobs`.

The same cage is wound from a count of zero, and as the last turns of a long job.
"""

import argparse
import sys
import tempfile
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from benchmarks.fault_shop import Shop
from benchmarks.jobs import shipped_job
from benchmarks.report import Table, against
from winder.control.course import proved_course
from winder.control.states import State
from winder.design.load import design_from_data
from winder.design.machine import load_machine
from winder.design.shipped import shipped_files
from winder.job.records import Job
from winder.planning.plan import plan

TURNS = 4_000
MOST_SLOWER_PERCENT = 5
_GIRDER = """
format = 1
name = "Girder"
beam = { length = 4200, width = 200, depth = 400, cover = 30 }
bars = { diameter = 16, bottom = 2, top = 2 }
links = [{ pattern = "zigzag", from = 150, to = 4050, spacing = 78, layers = 40 }]
"""


class Wound(NamedTuple):
    seconds: float  # with the mandrel turning
    exact: bool  # the true motion has laid every layer and no more, with no cut and no fault


def wind_after(job: Job, turns: int) -> Wound:
    """Wind a job on a board that has counted so many turns already."""
    with tempfile.TemporaryDirectory() as folder:
        shop = Shop(job, Path(folder))
        shop.cable.patient = True
        shop.run(until=lambda now: now.state is State.READY and not now.busy)
        if turns:
            shop.turn_unwatched(turns)
        shop.run(until=lambda now: now.state is State.WINDING)
        first = len(shop.rig.standstills)
        started_s = shop.rig.now_s()
        shop.run()
        shop.controller.close()
        rests = shop.rig.standstills[first:]
        seconds = shop.rig.executed()[-1][0] - started_s
        seconds -= sum(end_s - max(begin_s, started_s) for begin_s, end_s in rests[:1])
        seamless = not (shop.faults or shop.record()["splices"] or shop.record()["pauses"])
        return Wound(seconds, seamless and shop.cage().exact)


def serial_machines() -> list[str]:
    names = shipped_files("machines")
    return [name for name in names if load_machine(name).firmware.traits.has_serial]


def last_turns_table(design: str = "tp2-1") -> Table:
    rows = []
    for machine in serial_machines():
        job = shipped_job(design, machine)
        first, last = wind_after(job, 0), wind_after(job, TURNS)
        slower = against(100 * (last.seconds / first.seconds - 1), MOST_SLOWER_PERCENT, 2)
        times = (f"{wound.seconds:.1f}" for wound in (first, last))
        rows.append([machine, *times, *slower, "yes" if last.exact else "NO"])
    header = ["Machine", "From 0, s", f"After {TURNS:,} turns, s", "Slower, %", "Target", "Exact"]
    return Table(f"{design.upper()} as the end of a long job", header, rows)


def whole_job_table(machines: Iterable[str]) -> Table:
    design, rows = design_from_data(tomllib.loads(_GIRDER), Path("girder")), []
    for machine in machines:
        job = plan(design, load_machine(machine))
        proved_course(job, Path("girder"))
        amounts, wound = job.manifest.quantities, wind_after(job, 0)
        slower = against(100 * (wound.seconds / amounts.winding_time_s - 1), MOST_SLOWER_PERCENT, 2)
        rows.append([machine, f"{amounts.turns:,.0f}", *slower, "yes" if wound.exact else "NO"])
    header = ["Machine", "Turns", "Slower than planned, %", "Target", "Exact"]
    return Table("A 4.2 m girder, wound whole", header, rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--whole", nargs="+", metavar="MACHINE", help="wind a whole long job")
    machines = parser.parse_args().whole
    print(whole_job_table(machines) if machines else last_turns_table())
    return 0


if __name__ == "__main__":
    sys.exit(main())
