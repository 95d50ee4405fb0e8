"""The tow's side of a plan: its route, motion and program, and the stops that hold it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from winder.design.machine import Machine
from winder.design.schema import Helix
from winder.geometry.legs import Legs, tangent_legs
from winder.mandrel.axis import Mounting
from winder.mandrel.stops import Tie
from winder.mandrel.ties import Pulls, corner_pulls, ties_needed
from winder.planning.motion import MAX_AIM_ERROR_MM, plan_motion
from winder.planning.program import Program, write_program
from winder.planning.quantities import pot_life_s
from winder.planning.route import Tow
from winder.planning.setup import Setup, set_up
from winder.planning.touchdowns import Poses

MOST_TESTED_LAYERS = 8


@dataclass(frozen=True, eq=False)
class Wind:
    setup: Setup
    tows: tuple[Tow, ...]
    poses: Poses
    program: Program
    legs: Legs  # from each pose's contact to the next one's
    pulls: Pulls
    ties: tuple[Tie, ...]
    warnings: tuple[str, ...]


def plan_wind(mandrel: Mounting, machine: Machine, name: str, helix: Helix | None) -> Wind:
    design, bars = mandrel.cage.design, mandrel.cage.bars
    eye_radius = None if helix else design.winding.eye_radius
    setup, tows, poses, motion = plan_motion(
        set_up(mandrel, machine, eye_radius),
        transfers=helix is None,  # one back along a helix would close the gaps for the concrete
        eye_is_free=eye_radius is None,
    )
    program = write_program(setup, poses, motion, name, pot_life_s(design.winding, machine))

    legs = tangent_legs(setup.rings, (poses.bar[:-1], poses.x[:-1]), (poses.bar[1:], poses.x[1:]))
    wrapped = np.flatnonzero(~poses.at_rest[1:-1] & ~poses.at_rest[2:])
    pulls = corner_pulls(setup.rings, poses.bar[wrapped + 1], legs, wrapped)
    needed = ties_needed(pulls, machine.tow.friction)
    ties = tuple(Tie(bar=bars[bar].id, x=x, side=side) for bar, x, side in needed)
    warnings = tuple(_warnings(setup, poses, program, helix))
    return Wind(setup, tows, poses, program, legs, pulls, ties, warnings)


def _warnings(setup: Setup, poses: Poses, program: Program, helix: Helix | None) -> Iterator[str]:
    machine, cage = setup.machine, setup.mandrel.cage
    if (cuts := int(poses.is_anchor.sum()) - 1) and not helix:
        yield f"The tow is cut and anchored again {cuts} time(s), where no transfer will do."
    if program.resin_changes:
        yield (
            f"The job outlasts the resin's pot life, so it stops {program.resin_changes} time(s) "
            "for fresh resin."
        )
    clearance = setup.eye_radius_mm - setup.mandrel.sweep_radius_mm
    if clearance < machine.eye.clearance - 0.1:
        yield f"The eye clears the cage by only {clearance:.0f} mm."
    if poses.error_mm.max() > MAX_AIM_ERROR_MM:
        worst = poses.steps[int(poses.error_mm.argmax())].contact
        yield (
            f"Earlier layers move the tow by up to {poses.error_mm.max():.1f} mm, on "
            f"{cage.bars[worst.bar].id} at x = {worst.x:g}, so the dry run may fail: use fewer "
            "layers, steeper links or a larger winding.eye_radius."
        )
    thickest = max(cage.links, key=lambda link: link.layers)
    if thickest.layers > MOST_TESTED_LAYERS:
        yield (
            f"{thickest.id} has {thickest.layers} layers. Bends grow weaker with thickness, and "
            f"none of over {MOST_TESTED_LAYERS} layers has been tested: prefer thin, close links."
        )
