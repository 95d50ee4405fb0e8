"""A mandrel on a machine, with the eye's radius chosen."""

import math
from dataclasses import dataclass

from winder.design.machine import Machine
from winder.errors import InputError
from winder.geometry.rings import Rings
from winder.mandrel.axis import Mounting
from winder.planning.span import Eye

LEAST_EYE_CLEARANCE_MM = 10.0


@dataclass(frozen=True, eq=False)
class Setup:
    mandrel: Mounting
    machine: Machine
    eye_radius_mm: float  # as it is set on the rig
    caution_mm: float = 0.0  # kept back from every limit, where the estimate has proved hopeful

    @property
    def rings(self) -> Rings:
        return self.mandrel.rings

    @property
    def eye(self) -> Eye:
        """Where the eye really is."""
        machine = self.machine
        return Eye(self.eye_radius_mm + machine.corrections.eye_radius, machine.eye.play)

    @property
    def travel_mm(self) -> tuple[float, float]:
        """The stations that the carriage really reaches."""
        carriage, zero = self.machine.carriage, self.machine.corrections.carriage_zero
        return carriage.min + zero, carriage.max + zero

    @property
    def band_width_mm(self) -> float:
        return self.mandrel.cage.design.winding.tow.width


def set_up(mandrel: Mounting, machine: Machine, eye_radius_mm: float | None = None) -> Setup:
    """Choose the eye's radius, unless the design gives one, and check that the cage clears it."""
    _check_length(mandrel, machine)
    eye, sweep = machine.eye, mandrel.sweep_radius_mm
    grazing = sweep - machine.corrections.eye_radius  # the setting at which the eye would touch
    least = math.ceil((grazing + min(eye.clearance, LEAST_EYE_CLEARANCE_MM)) * 10 - 1e-6) / 10
    if least > eye.max_radius:
        raise InputError(
            f"the cage sweeps a radius of {sweep:.1f} mm, and the machine's eye goes out to only "
            f"{eye.max_radius:g}",
            f"Use a machine whose eye.max_radius is at least {least:g}, or a smaller section.",
            key="beam.depth",
        )
    least = max(least, eye.min_radius)
    if eye_radius_mm is None:
        eye_radius_mm = min(max(round(grazing + eye.clearance, 1), least), eye.max_radius)
    elif not least <= eye_radius_mm <= eye.max_radius:
        raise InputError(
            f"at {eye_radius_mm:g} mm the eye is too near the cage or outside the machine's range",
            f"Give between {least:g} and {eye.max_radius:g}, or leave it out.",
            key="winding.eye_radius",
        )
    return Setup(mandrel, machine, eye_radius_mm)


def _check_length(mandrel: Mounting, machine: Machine) -> None:
    travel = machine.carriage
    furthest = max(contact.x for link in mandrel.cage.links for contact in link.contacts)
    if furthest > travel.max + machine.corrections.carriage_zero:
        raise InputError(
            f"the beam is longer than the rig: its links reach x = {furthest:g}, and the "
            f"carriage's travel ends at {travel.max:g}",
            "Give --machine a profile with more travel, such as `--machine long`, or wind the "
            "cage in shorter lengths.",
            key="beam.length",
        )
