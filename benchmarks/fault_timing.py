"""Whether the sender keeps the board fed, and how soon a pause reaches it. On the virtual clock."""

import random
import tempfile
from pathlib import Path

from benchmarks.fault_shop import Shop
from benchmarks.report import Table
from winder.control.states import State
from winder.design.load import load_design
from winder.design.machine import load_machine
from winder.design.shipped import shipped_files
from winder.job.records import Job
from winder.planning.plan import plan

BAUD = 115200
USB_LATENCY_S = 0.016  # an FTDI adapter's default
PAUSES = 200


def stream(job: Job) -> tuple[int, float]:
    """How often the planner stood empty with tow to wind, and how long the winding took."""
    with tempfile.TemporaryDirectory() as folder:
        shop = Shop(job, Path(folder), latency_s=USB_LATENCY_S)
        shop.run(until=lambda now: now.state is State.WINDING)
        started_s = shop.rig.now_s()
        shop.run()
        shop.controller.close()
    spells = sum(begin_s > started_s for begin_s, _ in shop.rig.dry_spells)
    return spells, shop.rig.now_s() - started_s


def pause_latencies_s(job: Job, pauses: int) -> list[float]:
    """From the request to the `!` arriving, behind all that is still to cross the line.

    Each request is taken to come just after a step has begun, which is the worst moment. Half
    follow a stop, when the board is empty and the line is at its busiest.
    """
    chance, latencies = random.Random(0), []
    byte_s = 10 / job.manifest.machine.firmware.baud
    with tempfile.TemporaryDirectory() as folder:
        shop = Shop(job, Path(folder), latency_s=USB_LATENCY_S)
        for count in range(pauses):
            shop.run(until=lambda now: now.state is State.WINDING)
            for _ in range(chance.randrange(1, 5 if count % 2 else 100)):
                asked_s = shop.rig.now_s()
                shop.step()
            if shop.now.state is not State.WINDING:
                break
            shop.controller.pause()
            shop.step()
            free_s = 0.0
            for written_s, data in shop.cable.written:
                free_s = max(free_s, written_s) + len(data) * byte_s
            if shop.cable.written[-1][1] != b"!":
                raise AssertionError("the pause was not the last thing written")
            latencies.append(free_s - asked_s)
            shop.cable.written.clear()
            shop.run(until=lambda now: now.state is State.PAUSED)
            (shop.controller.resume if count % 2 else shop.controller.stop)()
            shop.step()
        shop.controller.close()
    return latencies


def timing_table() -> Table:
    design, rows = load_design(shipped_files("designs")["t5"]), []
    for name in ("grblhal", "fluidnc", "grbl", "marlin"):
        machine = load_machine(name)
        firmware = machine.firmware.model_copy(update={"baud": BAUD})
        job = plan(design, machine.model_copy(update={"firmware": firmware}))
        spells, seconds = stream(job)
        pause = "stops sending"
        if firmware.traits.has_hold:
            pause = f"{1000 * max(pause_latencies_s(job, PAUSES)):.0f}"
        ratio = seconds / job.manifest.quantities.winding_time_s
        rows.append([name, str(spells), f"{ratio:.3f}", pause])
    header = ("Board", "Times the planner ran dry", "Time over planned", "Slowest pause, ms")
    return Table("Streaming T5", header, rows)
