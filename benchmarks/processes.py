"""Time and memory of whole commands, start-up included."""

import json
import re
import statistics
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from benchmarks.peers import FIBERPATH
from benchmarks.report import Table, against
from winder.design.shipped import shipped_files

WINDER = (sys.executable, "-m", "winder")
_TRIAL_LENGTH_MM = 750  # of the tube, which is then scaled to give as many lines as T5 has
_WRITE_IFC = """
import pathlib, sys
from winder.design.load import load_design
from winder.geometry.cage import build_cage
from winder.views.ifc.model import cage_ifc
pathlib.Path(sys.argv[2]).write_bytes(cage_ifc(build_cage(load_design(sys.argv[1]))))
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def measure(*command: str | Path, runs: int = 5) -> Cost:
    """The median time and the largest peak of memory."""
    timed = [sys.executable, str(Path(__file__).with_name("stopwatch.py")), *map(str, command)]
    costs = [Cost(*map(float, subprocess.check_output(timed).split())) for _ in range(runs)]
    return Cost(statistics.median(c.seconds for c in costs), max(c.megabytes for c in costs))


def command_costs(scratch: Path) -> Table:
    small, large = shipped_files("designs")["t5"], scratch / "t5-tenfold.toml"
    text = small.read_text(encoding="utf-8")
    tenfold = re.sub(r"(?m)^layers = (\d+)", r"layers = \g<1>0", text)
    large.write_text(tenfold, encoding="utf-8")
    rows = []
    for name, target_s in (("plan", 1.3), ("simulate", 5)):
        costs = []
        for design, runs in ((small, 5), (large, 3)):
            folder = scratch / design.stem
            arguments = [design, "-o", folder] if name == "plan" else [folder]
            costs.append(measure(*WINDER, name, *map(str, arguments), runs=runs))
        one, ten = costs
        command = f"`winder {name}`"
        rows += [
            [command, "T5", *against(one.seconds, target_s, 2), *against(one.megabytes, 300, 0)],
            [
                command,
                "T5, ten times the layers",
                *against(ten.seconds, round(12 * one.seconds, 1), 2),
                *against(ten.megabytes, round(12 * one.megabytes), 0),
            ],
        ]
    return Table("Whole commands", ["Command", "Cage", "Seconds", "Target", "MB", "Target"], rows)


def ifc_costs(scratch: Path) -> Table:
    model = scratch / "t5.ifc"
    commands = {
        "Written": (sys.executable, "-c", _WRITE_IFC, shipped_files("designs")["t5"], model),
        "Read by `winder import`": (
            *WINDER,
            "import",
            model,
            "-o",
            scratch / "read.toml",
            "--force",
        ),
    }
    rows = [
        [name, *against(measure(*command, runs=3).seconds, 5, 2)]
        for name, command in commands.items()
    ]
    return Table("T5 as IFC", ["", "Seconds", "Target"], rows)


def planning_rate(scratch: Path, peers: Path) -> Table:
    folder, wind, gcode = scratch / "rate", scratch / "tube.wind", scratch / "tube.gcode"
    ours = measure(*WINDER, "plan", shipped_files("designs")["t5"], "-o", folder)
    our_lines = _count_lines(folder / "program.nc")
    command = (peers / "fiberpath", "plan", wind, "-o", gcode)
    wind.write_text(_tube(_TRIAL_LENGTH_MM), encoding="utf-8")
    measure(*command, runs=1)
    length_mm = round(_TRIAL_LENGTH_MM * our_lines / _count_lines(gcode))
    wind.write_text(_tube(length_mm), encoding="utf-8")
    theirs, their_lines = measure(*command), _count_lines(gcode)
    our_rate, their_rate = our_lines / ours.seconds, their_lines / theirs.seconds
    rows = [
        [
            "Winder, T5",
            f"{our_lines:,}",
            f"{ours.seconds:.2f}",
            f"{our_rate:,.0f}",
            *against(our_rate / their_rate, 1, 2, at_least=True),
        ],
        [
            f"{FIBERPATH.replace('==', ' ')}, a helical tube",
            f"{their_lines:,}",
            f"{theirs.seconds:.2f}",
            f"{their_rate:,.0f}",
            "1",
            "",
        ],
    ]
    return Table("Planning", ["Planner", "Lines", "Seconds", "Lines/s", "Ratio", "Target"], rows)


def _tube(length_mm: int) -> str:
    layer = {
        "windType": "helical",
        "windAngle": 45,
        "patternNumber": 2,
        "skipIndex": 1,
        "lockDegrees": 180,
        "leadInMM": 10,
        "leadOutDegrees": 60,
    }
    return json.dumps(
        {
            "layers": [layer],
            "mandrelParameters": {"diameter": 150, "windLength": length_mm},
            "towParameters": {"width": 10, "thickness": 0.4},
            "defaultFeedRate": 9000,
        }
    )


def _count_lines(path: Path) -> int:
    return path.read_bytes().count(b"\n")
