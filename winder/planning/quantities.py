"""Tow, resin and time."""

import math

import numpy as np

from winder.design.machine import Machine
from winder.design.winding import Winding
from winder.geometry.legs import Legs, turn_rad
from winder.job.records import Quantities
from winder.planning.program import Program
from winder.planning.setup import Setup
from winder.planning.touchdowns import Poses

# Assumptions: what drips or is squeezed out, and what must be in the bath to wet the tow.
RESIN_WASTE = 0.25
BATH_FILL_G = 100.0
PREPREG_OUT_LIFE_S = 24 * 3600.0  # an assumption too, for a resin that states no pot life


def pot_life_s(winding: Winding, machine: Machine) -> float:
    """How long the tow stays workable."""
    if winding.tow.prepreg and winding.resin.pot_life is None:
        return PREPREG_OUT_LIFE_S
    return 60 * (winding.resin.pot_life or machine.tow.pot_life)


def measure(setup: Setup, poses: Poses, legs: Legs, program: Program) -> Quantities:
    """`legs` run from each pose's contact to the next one's."""
    cage, machine = setup.mandrel.cage, setup.machine
    tow, resin = cage.design.winding.tow, cage.design.winding.resin
    laid = ~poses.at_rest[1:]
    wraps = turn_rad(legs.heading[:-1], legs.heading[1:]) * (laid[:-1] & laid[1:])
    arcs = wraps * setup.rings.radius(poses.bar, poses.x)[1:-1]
    length_m = float(legs.length_mm[laid].sum() + arcs.sum()) / 1000

    # A layer of a closed link is one turn; a spiral has as many as its corners wrap.
    on_spiral = [
        step.kind == "layer" and step.link is not None and not cage.links[step.link].closed
        for step in poses.steps[1:-1]
    ]
    turns: float = sum(link.layers for link in cage.links if link.closed)
    turns += round(float(wraps[np.array(on_spiral)].sum()) / math.tau, 2)

    batches = program.resin_changes + 1
    in_tow_g = length_m * (tow.layer_area_mm2 - tow.fibre_area) * resin.density / 1000
    return Quantities(
        turns=turns,
        tow_length_m=round(length_m, 2),
        tow_mass_g=round(length_m * tow.fibre_area * tow.density / 1000, 1),
        resin_g=0 if tow.prepreg else round(in_tow_g * (1 + RESIN_WASTE) + batches * BATH_FILL_G),
        resin_batches=0 if tow.prepreg else batches,
        winding_time_s=round(float(program.seconds_at_pose[-1]), 2),
        turning_bound_s=round(turns * 360 / machine.mandrel.max_speed, 2),
        pot_life_s=pot_life_s(cage.design.winding, machine),
    )
