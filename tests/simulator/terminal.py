"""A bare terminal on a virtual rig. It shares no code with Winder's own sender."""

import re
from dataclasses import replace
from functools import cache, reduce
from operator import xor

from firmware_protocol.dialect import Dialect
from simulator.virtual_rig import VirtualRig
from winder.design.machine import load_machine

GRBL_FAMILY = ("grbl", "grblhal", "fluidnc")
SERIAL_MACHINES = (*GRBL_FAMILY, "marlin", "marlin-a", "radial")


@cache
def rig_of(machine, **changes):
    return replace(load_machine(machine).rig, **changes)


def numbered(number, line):
    body = f"N{number} {line}"
    return f"{body}*{reduce(xor, body.encode())}\n"


class Terminal:
    """By default the rig has no switches, so that the board starts unlocked."""

    def __init__(self, machine, homing=False, changes=(), **options):
        self.rig = VirtualRig(rig_of(machine, homing=homing, **dict(changes)), **options)
        self.marlin = self.rig.rig.dialect == Dialect.MARLIN
        self.mandrel = self.rig.rig.axes.mandrel
        self.greeting = self.listen()

    def listen(self, seconds=0.1):
        self.rig.wait(seconds)
        return [line for line in self.rig.read(0).decode().splitlines() if line]

    def send(self, data, seconds=0.1):
        """All that is heard within `seconds` of writing `data`."""
        self.rig.write(data if isinstance(data, bytes) else data.encode())
        return self.listen(seconds)

    def ask(self, line):
        """The replies to a line, however long they take."""
        self.rig.write(f"{line}\n".encode())
        heard = []
        while not (heard and heard[-1].startswith(("ok", "error"))):
            data = self.rig.read(1e5)
            assert data, f"no answer to {line}"
            heard += data.decode().splitlines()
        return heard

    def run(self, *lines):
        """The seconds until all these lines have been accepted and their motion has ended."""
        start_s = self.rig.now_s()
        for line in (*lines, "M400" if self.marlin else "G4 P0"):
            assert self.ask(line)[-1] == "ok"
        return self.rig.now_s() - start_s

    def stream(self, lines):
        """Like `run`, but as a sender does it: numbered, or with the next lines in flight."""
        if self.marlin:
            return self.run(*(numbered(n, line).strip() for n, line in enumerate(lines, start=1)))
        start_s, answered = self.rig.now_s(), 0
        for sent, line in enumerate([*lines, "G4 P0"], start=1):
            self.rig.write(f"{line}\n".encode())
            while sent - answered > (2 if sent <= len(lines) else 0):
                reply = self.rig.read(1e5)
                assert reply.startswith((b"ok", b"[MSG:"))
                answered += reply.count(b"ok")
        return self.rig.now_s() - start_s

    def status(self):
        report = next(line for line in self.send("?", 0.02) if line.startswith("<"))
        state, *fields = report.strip("<>").split("|")
        return {"state": state, **dict(field.split(":") for field in fields)}

    def state(self):
        return self.status()["state"]

    def believed(self):
        """The board's idea of its carriage and mandrel."""
        if self.marlin:
            values = dict(re.findall(r"(\w):(\S+)", self.ask("M114")[-2].partition("Count")[0]))
        else:
            values = dict(zip("XYZA", self.status()["MPos"].split(","), strict=False))
        return float(values["X"]), float(values[self.mandrel])

    def true(self):
        return self.rig.position()[:2]
