"""Seeded fault runs on the virtual rig: `python -m benchmarks.faults`.

Each run winds a small cage through one to three faults, recovers as the prompts say, and rebuilds
the cage from the rig's true motion.
"""

import argparse
import json
import math
import random
import sys
import tempfile
import tomllib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

from benchmarks.fault_shop import Hang, Shop
from benchmarks.fault_timing import timing_table
from benchmarks.report import Table
from simulator.faults import LINE_FAULTS, Fault, FaultKind
from winder.control.controller import Care
from winder.control.course import Course
from winder.control.journal import JOURNAL_NAME
from winder.control.states import Action, State
from winder.design.load import design_from_data
from winder.design.machine import load_machine
from winder.job.records import Job
from winder.planning.plan import plan

MACHINES = ("grblhal", "fluidnc", "grbl", "marlin", "marlin-a", "radial", "grbl, no switches")
SENDER_FAULTS = (
    "killed",
    "killed, port resets",
    "full-disk",
    "tow-break",
    "resume-slowing",
    "sleep",
    "door at a prompt",
)
KINDS = (*FaultKind, *SENDER_FAULTS)
# Faults after which the board still knows where it is, so the tow need not be cut.
SEAMLESS = (
    "lost-ok",
    "mute",
    "hold",
    "early-resume",
    "cable",
    "killed",
    "full-disk",
    "resume-slowing",
    "socket",
    "door",
    "override",
    "sleep",
    "door at a prompt",
)
_BEAM = """
beam = { length = 700, width = 110, cover = 20, depth = { linear = [[0, 160], [700, 200]] } }
bars = { diameter = 10, bottom = 2, top = 2 }
"""
CAGES = {
    "zigzag": _BEAM
    + 'links = [{ pattern = "zigzag", from = 150, to = 300, spacing = 150, layers = 2 }]',
    "one layer": _BEAM
    + 'links = [{ pattern = "zigzag", from = 150, to = 230, spacing = 80, layers = 1 }]',
    "apart": _BEAM
    + """links = [{ pattern = "zigzag", from = 100, to = 200, spacing = 100, layers = 1 },
        { pattern = "inclined", from = 400, to = 400, spacing = 100, angle = 60, layers = 2 }]""",
    # A transfer between these links would leave the concrete, so each has a tow of its own.
    "two tows": """
        links = [{ pattern = "vertical", from = 200, to = 2800, spacing = 2600, layers = 2 }]
        bar = [
            { id = "b0", diameter = 10, y = -30, depth = 25 },
            { id = "b1", diameter = 10, depth = 25, y.smooth = [[300,30], [1500,200], [2700,30]] },
            { id = "b2", diameter = 10, y = 30, depth = 195 },
            { id = "b3", diameter = 10, y = -30, depth = 195 },
        ]
        [beam]
        length = 3000
        width = 110
        depth = 220
        cover = 20
        flange = { width = 600, depth = 50 }""",
}
_CAGE_SHARES = {"one layer": 4, "two tows": 2, "zigzag": 1, "apart": 1}  # the quickest most often


@dataclass(frozen=True)
class Outcome:
    seed: int
    machine: str
    kinds: tuple[str, ...]  # those that struck before the job ended
    failure: str  # empty if the run holds to every rule
    splices: int = 0
    exact: bool = False
    unwound_deg: float = 0.0


@cache
def small_job(cage: str = "zigzag", machine: str = "grblhal") -> tuple[Job, Course]:
    name, _, no_switches = machine.partition(",")
    profile = load_machine(name)
    if no_switches:
        firmware = profile.firmware.model_copy(update={"homing": False})
        profile = profile.model_copy(update={"firmware": firmware})
    data = {"format": 1, "name": cage, **tomllib.loads(CAGES[cage])}
    job = plan(design_from_data(data, Path(cage)), profile)
    return job, Course(job)


@contextmanager
def disk_full_at(size_bytes: int) -> Iterator[None]:
    """No file of this process can grow past a size; a write that would is cut short."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size_bytes, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def board_fault(kind: FaultKind, move: int, chance: random.Random) -> Fault:
    seconds = chance.choice([1.0, 8.0, 60.0, *([math.inf] if kind is FaultKind.MUTE else [])])
    repeat = chance.choice([1, 1, 1, 2, 12]) if kind in LINE_FAULTS else 1
    return Fault(kind, move, seconds, repeat, chance.randrange(10**6), chance.choice([63, 80, 130]))


def strike(shop: Shop, kind: str, chance: random.Random) -> bool:
    """Make one of SENDER_FAULTS happen at about the present moment, unless the job ends first."""
    if kind.startswith("killed"):
        shop.reset_on_open = kind != "killed"
        shop.cable.kill_at_s = shop.rig.now_s() + chance.random()
        shop.run(until=lambda now: shop.cable.kill_at_s == math.inf and not now.busy)
        shop.reset_on_open = False
        return shop.cable.kill_at_s == math.inf
    if kind == "sleep":
        cable = shop.cable
        cable.sleep_at_s = shop.rig.now_s() + 5.0 * chance.random()
        cable.sleep_s, cable.clock_sleeps = chance.choice([3.0, 30.0, 600.0]), chance.random() < 0.5
        return shop.run(until=lambda now: cable.sleep_at_s == math.inf).state is not State.FINISHED
    if kind == "door at a prompt":
        if Action.STOP in shop.now.actions and shop.now.state is State.WINDING:
            shop.controller.stop()
        resting = (State.READY, State.WAITING, State.STOPPED)
        now = shop.run(until=lambda now: now.state in resting and not now.busy)
        shop.rig.inject(Fault(FaultKind.DOOR, seconds=chance.choice([1.0, 8.0, 20.0])))
        return now.state is not State.FINISHED
    if kind == "full-disk":
        with disk_full_at((shop.folder / JOURNAL_NAME).stat().st_size + chance.randrange(400)):
            return shop.run(until=lambda now: now.fault is not None).fault is not None
    if shop.run(until=lambda now: now.state is State.WINDING).state is not State.WINDING:
        return False
    if kind == "tow-break":
        shop.last_good_corner = shop.now.corner
        shop.cut()
        noticed_s = shop.rig.now_s() + 4.0 * chance.random()
        shop.run(until=lambda now: shop.rig.now_s() > noticed_s or now.state is not State.WINDING)
        shop.notice_break()
    else:
        shop.controller.pause()
        shop.step()
        if Action.RESUME in shop.now.actions:
            shop.press(shop.controller.resume)
    return True


def fault_run(seed: int) -> Outcome:
    chance = random.Random(seed)
    machine = MACHINES[seed % len(MACHINES)]
    kinds = [KINDS[seed // len(MACHINES) % len(KINDS)]]
    kinds += chance.choices(KINDS, k=chance.choice([0, 0, 1, 2]))
    [cage] = chance.choices(list(_CAGE_SHARES), list(_CAGE_SHARES.values()))
    job, course = small_job(cage, machine)
    faults = [
        board_fault(kind, chance.randrange(1, course.end), chance)
        for kind in kinds
        if isinstance(kind, FaultKind)
    ]
    struck = []
    with tempfile.TemporaryDirectory() as folder:
        care = Care(count_down=chance.random() < 0.3, slow_start=chance.random() < 0.1)
        latency_s = chance.choice([0.0, 0.016])
        shop = Shop(job, Path(folder), course, care, faults=faults, latency_s=latency_s)
        shop.cable.patient = chance.random() < 0.9
        try:
            for kind in (kind for kind in kinds if kind in SENDER_FAULTS):
                _run_to(shop, chance.uniform(-0.1, 1.0))
                if shop.now.state is not State.FINISHED and strike(shop, kind, chance):
                    struck.append(kind)
            shop.run()
        except Hang as hang:
            return Outcome(seed, machine, tuple(kinds), f"hang: {hang}")
        finally:
            shop.controller.close()
        struck += [fault.kind for fault in faults if any(fault is f for _, f in shop.rig.fired)]
        return _judge(shop, seed, machine, tuple(struck))


def _run_to(shop: Shop, share: float) -> None:
    """To a share of the job, or for one below 0 to the way to the first anchor."""
    if share < 0:
        shop.run(until=lambda now: now.state is State.READY or now.half_wound)
    else:
        shop.run(until=lambda now: now.half_wound and now.progress >= share)


def _judge(shop: Shop, seed: int, machine: str, kinds: tuple[str, ...]) -> Outcome:
    cage, record = shop.cage(), shop.record()
    claimed = {link["id"]: link["layers"] for link in record["links"]}
    short = [link.id for link in cage.links if min(link.laid) < claimed[link.id]]
    splices, unwound_deg = len(record["splices"]), shop.unwound_deg()
    # A damaged number can send the mandrel back until the next report shows it, and an
    # unpowered one sags; the controller itself never turns it back.
    noisy = {"corrupt-byte", "drop-byte", "power-cut"} & set(kinds)
    failures = {
        f"short of layers, and the record does not say so: {short}": bool(short),
        "not complete": not record["complete"],
        "moved with the tow attached": shop.moved_with_tow_on,
        f"unwound by {unwound_deg:.2f}°": unwound_deg > 0.05 and not noisy,
        "started without an operator's act": bool(shop.unasked_starts_s()),
        "started with a door open or a stop pressed": bool(shop.interlocked_starts_s()),
        "an internal fault": "internal" in shop.faults,
        "overfilled the board's buffer": shop.rig.bytes_lost > 0 and not noisy,
        "not seamless": set(kinds) <= set(SEAMLESS) and not (cage.exact and not splices),
    }
    failure = "; ".join(text for text, failed in failures.items() if failed)
    return Outcome(seed, machine, kinds, failure, splices, cage.exact, unwound_deg)


def fault_table(outcomes: list[Outcome]) -> Table:
    outcomes = [outcome for outcome in outcomes if outcome.kinds]
    groups: dict[str, list[Outcome]] = {kind: [] for kind in (*KINDS, "two or three faults")}
    for outcome in outcomes:
        groups[outcome.kinds[0] if len(outcome.kinds) == 1 else "two or three faults"].append(
            outcome
        )
    rows = []
    for name, group in {**groups, "all": outcomes}.items():
        counts = Counter(
            "failed" if o.failure else "spliced" if o.splices else "uncut" for o in group
        )
        cells = (len(group), *(counts[key] for key in ("uncut", "spliced", "failed")))
        back_deg = max((outcome.unwound_deg for outcome in group), default=0.0)
        rows.append([str(name), *map(str, cells), f"{back_deg:.1f}"])
    header = ("Fault", "Runs", "Whole, uncut", "Whole, spliced", "Failed", "Most turned back, °")
    return Table("Fault runs", header, rows)


def sweep(seeds: range, results: Path | None = None) -> Iterator[Outcome]:
    """Each seed's outcome. Those that `results` holds are not run again; the rest are added."""
    known = {}
    if results and results.exists():
        whole, _, _ = results.read_text(encoding="utf-8").rpartition("\n")
        results.write_text(f"{whole}\n".lstrip(), encoding="utf-8")  # less a line cut short
        known = {data["seed"]: data for data in map(json.loads, whole.splitlines())}
    for seed in seeds:
        if seed in known:
            yield Outcome(**known[seed] | {"kinds": tuple(known[seed]["kinds"])})
            continue
        outcome = fault_run(seed)
        if results:
            with results.open("a", encoding="utf-8") as file:
                file.write(json.dumps(asdict(outcome)) + "\n")
        yield outcome


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10 * len(MACHINES) * len(KINDS))
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--no-timing", action="store_true", help="leave out the runs of T5")
    parser.add_argument("--results", type=Path, help="keep outcomes here, and go on from them")
    options = parser.parse_args()
    outcomes = []
    seeds = range(options.first_seed, options.first_seed + options.runs)
    for outcome in sweep(seeds, options.results):
        outcomes.append(outcome)
        if outcome.failure:
            seed, kinds = outcome.seed, ", ".join(outcome.kinds)
            print(f"seed {seed}, {outcome.machine}, {kinds}: {outcome.failure}", flush=True)
    print(fault_table(outcomes))
    if not options.no_timing:
        print(timing_table())
    return int(any(outcome.failure for outcome in outcomes))


if __name__ == "__main__":
    sys.exit(main())
