"""How long a job may be. `winder plan` imports this module, so it stays light."""

import math

from firmware_protocol.large_angles import FULL_SPEED_TURNS, most_turns
from winder.job.records import Manifest


def turns_limit(manifest: Manifest) -> str | None:
    """None if the job's board can count its turns; otherwise the limit, and the remedy."""
    machine = manifest.machine
    firmware, turns = machine.firmware.traits, math.ceil(manifest.route[-1].angle / 360.0)
    most = most_turns(machine.rig.mandrel.steps_per_unit * machine.axes.units_per_degree)
    if turns <= most or not firmware.counts_in_floats:
        return None
    return (
        f"this job has {turns:,} turns, and {firmware.title} can count {most:,} on this rig. "
        "Use a heavier tow in fewer layers, or wind the links as several jobs."
    )


def turns_notice(manifest: Manifest) -> str | None:
    """For a job that the board can count, but not at full speed to its end."""
    if not manifest.machine.firmware.traits.counts_in_floats:
        return None
    if manifest.route[-1].angle / 360 <= FULL_SPEED_TURNS:
        return None
    return (
        f"After {FULL_SPEED_TURNS:,} turns the board holds its angle too coarsely to keep full "
        "speed, so the rest takes longer than planned."
    )
