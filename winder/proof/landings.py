"""Where a job's corners land on rigs with errors of the caller's choosing."""

from dataclasses import replace

from firmware_protocol.program import parse_program
from simulator.rig import Offsets
from simulator.tow.timeline import build_timeline, tow_events
from simulator.tow.winding import Conditions, Winding
from winder.arrays import Floats
from winder.job.records import Job
from winder.proof.target import target_of


class Landings:
    """A tow that sticks where it lands, on bare and rigid bars. The program is read once."""

    def __init__(self, job: Job) -> None:
        self._rig = rig = job.manifest.machine.rig
        self._target = target_of(job.manifest)
        program = parse_program(job.program, rig.axes, rig.dialect)
        self.timeline = build_timeline(program, rig, job.manifest.eye.radius)
        self._events = tow_events(program)

    def stations(self, offsets: Offsets, eye_play_mm: float, bar_error_mm: float = 0.0) -> Floats:
        """Of every corner, in the order laid."""
        rig = replace(self._rig, offsets=offsets, eye_play_mm=eye_play_mm)
        winding = Winding(self._target, self.timeline.poses, self._events, rig)
        contacts = winding.wind(Conditions(bar_error_mm=bar_error_mm)).contacts
        return contacts.x[contacts.turning]
