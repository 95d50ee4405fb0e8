"""T5 streamed to each virtual board: the time that it takes, and the load on the serial line."""

from itertools import pairwise

import numpy as np

from benchmarks.jobs import shipped_job
from benchmarks.report import Table, against
from firmware_protocol.connect import open_link
from firmware_protocol.program import parse_program, split_lines, strip_comments
from simulator.tow.timeline import build_timeline
from simulator.virtual_rig import VirtualRig
from winder.arrays import Floats
from winder.job.records import Job

MACHINES = ("reference", "fluidnc", "grbl", "marlin", "marlin-a", "radial")
_BITS_PER_BYTE = 10


class _MeteredRig(VirtualRig):
    writes: list[tuple[float, int]]

    def write(self, data: bytes) -> None:
        self.writes.append((self.now_s(), len(data)))
        super().write(data)


def on_virtual_boards() -> Table:
    rows = []
    for machine in MACHINES:
        job = shipped_job("t5", machine)
        rig, estimate_s = job.manifest.machine.rig, job.manifest.quantities.winding_time_s
        board_s, sent_bytes = stream(job)
        percent_per_byte = 100 * _BITS_PER_BYTE / rig.baud
        rows.append(
            [
                machine,
                f"{estimate_s:.1f}",
                f"{board_s:.1f}",
                *against(100 * abs(estimate_s / board_s - 1), 2, 2),
                f"{percent_per_byte * _busiest_second_as_written(job):.0f}",
                *against(percent_per_byte * sent_bytes, 50, 0),
            ]
        )
    header = ["Machine", "Estimate, s", "Board, s", "Difference, %", "Target"]
    header += ["Line load as written, %", "As sent, %", "Target"]
    return Table("T5 on the virtual boards", header, rows)


def stream(job: Job) -> tuple[float, float]:
    """The seconds for which the board moves or waits for a line, and the most bytes in a second."""
    rig = job.manifest.machine.rig
    board = _MeteredRig(rig, start=(0.0, 0.0, job.manifest.eye.radius))
    board.writes = []
    link = open_link(board, rig.dialect, rig.baud)
    link.unlock()
    link.prepare()
    for line in map(strip_comments, split_lines(job.program)):
        if line == "M0":
            link.position()
        elif line.startswith("G"):
            while not link.offer(line):
                link.pump()
    link.position()
    moving_s = sum(b[0] - a[0] for a, b in pairwise(board.executed()) if _differ(a[1:], b[1:]))
    seconds, sizes = np.array(board.writes).T
    return moving_s + board.dry_s, busiest_second(seconds, sizes)


def busiest_second(seconds: Floats, sizes: Floats) -> float:
    """The largest sum of the sizes within any one second."""
    total = np.append(0.0, np.cumsum(sizes))
    return float((total[seconds.searchsorted(seconds + 1.0)] - total[:-1]).max())


def _busiest_second_as_written(job: Job) -> float:
    rig = job.manifest.machine.rig
    program = parse_program(job.program, rig.axes, rig.dialect)
    sizes = np.array([len(line) + 1.0 for line in split_lines(job.program)])
    timeline = build_timeline(program, rig, job.manifest.eye.radius)
    return busiest_second(timeline.seconds[:-1], sizes[program.line - 1])


def _differ(pose: tuple[float, ...], other: tuple[float, ...]) -> bool:
    return any(abs(a - b) > 0 for a, b in zip(pose, other, strict=True))  # NaN is no change
