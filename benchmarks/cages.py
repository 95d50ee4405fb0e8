"""Realistic random cages through `plan` and the dry run: is what `plan` accepts sound?

python -m benchmarks.cages --runs 200
"""

import argparse
import math
import random
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, Literal, NamedTuple

from benchmarks.report import Table, against
from winder import api
from winder.design.load import design_from_data
from winder.design.machine import Machine, load_machine
from winder.design.schema import Design
from winder.errors import InputError

RUNS = 200
PATTERNS = ("vertical", "inclined", "zigzag", "spiral", "list")
# These say what the job is like, and cast no doubt on it.
_NOTICES = ("Bars cannot bend as sharply", "mm of cover at", "for fresh resin", "a gap far larger")


class Result(NamedTuple):
    verdict: Literal["passed", "refused", "warned", "failed"]
    reason: str = ""


def realistic_cage(seed: int) -> Design:
    """1.5 to 4 m long and 200 to 500 deep, with 1 to 8 layers. The patterns take turns."""
    draw = random.Random(seed)
    length, depth = draw.randrange(1500, 4001, 50), draw.randrange(200, 501, 10)
    width = 10 * round(max(110, depth * draw.uniform(0.4, 0.75)) / 10)
    cover, diameter = draw.choice([20, 25, 30]), draw.choice([8, 10, 12, 16])
    beam: dict[str, Any] = {"length": length, "width": width, "depth": depth, "cover": cover}
    if draw.random() < 0.4:  # formed in fabric, with a rise that a bar can be bent to
        rise = min(depth * draw.uniform(0.15, 0.4), length**2 / (4500 * diameter))
        ends = round(depth - rise)
        beam["depth"] = {"parabola": [[0, ends], [length / 2, depth], [length, ends]]}
    bottom = draw.randint(2, max(min(4, (width - 2 * cover) // 40), 2))
    links = _links(draw, PATTERNS[seed % len(PATTERNS)], length, depth - 2 * cover - diameter)
    if seed % 3 == 0:
        links["corner_radius"] = diameter / 2 + draw.choice([2.5, 4, 5])
    bars = {"diameter": diameter, "bottom": bottom, "top": 2}
    data = {"format": 1, "name": f"cage {seed}", "beam": beam, "bars": bars, "links": [links]}
    return design_from_data(data, Path(f"cage-{seed}.toml"))


def _links(draw: random.Random, pattern: str, length: int, height: int) -> dict[str, Any]:
    first, middle = draw.randrange(60, 201, 10), length / 2
    spacing = 10 * round(min(max(height * draw.uniform(0.4, 0.9), 80), 300) / 10)
    table: dict[str, Any] = {"pattern": pattern, "layers": draw.randint(1, 8)}
    half = {"from": first, "to": middle - 40, "mirror": True}
    if pattern == "vertical":
        return table | {"from": first, "to": length - first, "spacing": spacing}
    if pattern == "spiral":
        return table | {"from": first, "to": length - first, "pitch": spacing}
    if pattern == "inclined":
        angle = draw.choice([45, 50, 60, 70])
        half["to"] -= math.ceil(height / math.tan(math.radians(angle)))
        return table | half | {"spacing": spacing, "angle": angle}
    if pattern == "zigzag":
        angles = [draw.choice([45, 55, 60]), draw.choice([65, 75, 90])]
        return table | half | draw.choice([{"spacing": spacing}, {"angles": angles}])
    at, top = [], first
    while top + height < middle - 40:
        lean = draw.choice([0, round(height * draw.uniform(0.3, 1))])
        at.append({"top": top, "bottom": top + lean, "layers": draw.randint(1, 8)})
        top += lean + draw.choice([0 if lean else spacing, spacing])
    return table | {"at": at, "mirror": True}


def try_cage(design: Design, machine: Machine) -> Result:
    try:
        job = api.plan(design, machine)
    except InputError as error:
        return Result("refused", error.problem)
    for warning in job.manifest.warnings:
        if not any(notice in warning for notice in _NOTICES):
            return Result("warned", warning)
    rough = machine.tolerances
    run = api.simulate(job, angle_error_deg=rough.angle, bar_error_mm=rough.bar)
    return Result("passed") if run.passed else Result("failed", str(run.findings[0]))


def _try_seed(seed: int) -> Result:
    return try_cage(realistic_cage(seed), load_machine())


def summary(results: Iterable[Result]) -> Table:
    counts = Counter(result.verdict for result in results)
    doubted = 100 * (counts["refused"] + counts["warned"]) / counts.total()
    row = [str(counts.total()), *(str(counts[each]) for each in ("passed", "refused", "warned"))]
    row += [*against(doubted, 5, 1), *against(counts["failed"], 0, 0)]
    header = ["Cages", "Passed", "Refused", "Warned of", "Both, %", "Target"]
    return Table("Random cages on the rough rig", [*header, "Failed unwarned", "Target"], [row])


def random_cages(runs: int = RUNS, first_seed: int = 0) -> Table:
    """Prints each cage that does not pass, as it goes."""
    seeds, results = range(first_seed, first_seed + runs), []
    with ProcessPoolExecutor() as pool:
        for seed, result in zip(seeds, pool.map(_try_seed, seeds), strict=True):
            results.append(result)
            if result.reason:
                print(f"seed {seed}, {result.verdict}: {result.reason}", flush=True)
    return summary(results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=RUNS)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    print(random_cages(arguments.runs, arguments.first_seed))


if __name__ == "__main__":
    main()
