"""A mandrel on a machine, with the eye's radius chosen."""

import math
from dataclasses import dataclass

from winder.design.machine import Machine
from winder.errors import InputError
from winder.geometry.rings import Rings
from winder.mandrel.axis import Mounting

LEAST_EYE_CLEARANCE_MM = 10.0


@dataclass(frozen=True, eq=False)
class Setup:
    mandrel: Mounting
    machine: Machine
    eye_radius_mm: float

    @property
    def rings(self) -> Rings:
        return self.mandrel.rings


def set_up(mandrel: Mounting, machine: Machine, eye_radius_mm: float | None = None) -> Setup:
    """Choose the eye's radius, unless the design gives one, and check that the cage clears it."""
    eye, sweep = machine.eye, mandrel.sweep_radius_mm
    least = math.ceil((sweep + min(eye.clearance, LEAST_EYE_CLEARANCE_MM)) * 10 - 1e-6) / 10
    if least > eye.max_radius:
        raise InputError(
            f"the cage sweeps a radius of {sweep:.1f} mm, and the machine's eye goes out to only "
            f"{eye.max_radius:g}",
            f"Use a machine whose eye.max_radius is at least {least:g}, or a smaller section.",
            key="beam.depth",
        )
    least = max(least, eye.min_radius)
    if eye_radius_mm is None:
        eye_radius_mm = min(max(round(sweep + eye.clearance, 1), least), eye.max_radius)
    elif not least <= eye_radius_mm <= eye.max_radius:
        raise InputError(
            f"at {eye_radius_mm:g} mm the eye is too near the cage or outside the machine's range",
            f"Give between {least:g} and {eye.max_radius:g}, or leave it out.",
            key="winding.eye_radius",
        )
    return Setup(mandrel, machine, eye_radius_mm)
