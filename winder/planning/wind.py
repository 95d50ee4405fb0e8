"""The tow's side of a plan: its route, motion and program, and the stops that hold it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from winder.arrays import Floats
from winder.design.machine import Machine
from winder.design.schema import Helix
from winder.geometry.legs import Legs, tangent_legs
from winder.mandrel.axis import Mounting
from winder.mandrel.stops import Tie
from winder.mandrel.ties import Pulls, corner_pulls
from winder.planning.laying import Laying, plan_laying
from winder.planning.misplacement import misplacements
from winder.planning.program import Program, write_program
from winder.planning.quantities import pot_life_s
from winder.planning.route import Tow
from winder.planning.segments import Motion
from winder.planning.setup import Setup, set_up
from winder.planning.touchdowns import Poses, on_steps

MOST_TESTED_LAYERS = 8


@dataclass(frozen=True, eq=False)
class Wind:
    setup: Setup
    tows: tuple[Tow, ...]
    poses: Poses  # as commanded, with the machine's corrections
    motion: Motion  # likewise
    program: Program
    legs: Legs  # from each pose's contact to the next one's
    pulls: Pulls
    ties: tuple[Tie, ...]
    room_mm: Floats  # (2, poses) how far the mandrel may move each landing, to the left and right
    inherited: Floats  # (poses,) the share of the last corner's error that each landing takes on
    warnings: tuple[str, ...]


def plan_wind(
    mandrel: Mounting, machine: Machine, name: str, helix: Helix | None, caution_mm: float
) -> Wind:
    design = mandrel.cage.design
    eye_radius = None if helix else design.winding.eye_radius
    laying = plan_laying(
        replace(set_up(mandrel, machine, eye_radius), caution_mm=caution_mm),
        transfers=helix is None,  # one back along a helix would close the gaps for the concrete
        eye_is_free=eye_radius is None,
    )
    setup, (poses, motion) = laying.setup, _commanded(laying)
    program = write_program(setup, poses, motion, name, pot_life_s(design.winding, machine))

    legs = tangent_legs(setup.rings, (poses.bar[:-1], poses.x[:-1]), (poses.bar[1:], poses.x[1:]))
    wrapped = np.flatnonzero(~poses.at_rest[1:-1] & ~poses.at_rest[2:])
    pulls = corner_pulls(setup.rings, poses.bar[wrapped + 1], legs, wrapped)
    ties = laying.stops.ties()
    is_fresh = poses.at_rest | np.roll(laying.stops.goes_home.any(axis=0), 1)
    return Wind(
        setup=setup,
        tows=laying.tows,
        poses=poses,
        motion=motion,
        program=program,
        legs=legs,
        pulls=pulls,
        ties=ties,
        room_mm=laying.outcome.sides_mm - caution_mm / 2,
        inherited=np.where(is_fresh, 0.0, laying.stops.touchdowns.kept),
        warnings=(*_warnings(setup, poses, program, helix), *misplacements(laying)),
    )


def _commanded(laying: Laying) -> tuple[Poses, Motion]:
    """What to ask of a rig whose zeros are off, so that it really makes the planned motion."""
    machine, poses, motion = laying.setup.machine, laying.poses, laying.motion
    run = on_steps(np.array(-machine.corrections.carriage_zero), machine.carriage.steps_per_mm)
    turn = np.array(-machine.corrections.mandrel_zero)
    if poses.angle_deg[0] + turn < 0:  # the mandrel never turns back
        turn += 360
    turn = on_steps(turn, machine.mandrel.steps_per_degree)
    return (
        replace(poses, carriage_mm=poses.carriage_mm + run, angle_deg=poses.angle_deg + turn),
        replace(motion, carriage_mm=motion.carriage_mm + run, angle_deg=motion.angle_deg + turn),
    )


def _warnings(setup: Setup, poses: Poses, program: Program, helix: Helix | None) -> Iterator[str]:
    machine, cage = setup.machine, setup.mandrel.cage
    if (cuts := int(poses.is_anchor.sum()) - 1) and not helix:
        yield f"The tow is cut and anchored again {cuts} time(s), where no transfer will do."
    if program.resin_changes:
        yield (
            f"The job outlasts the resin's pot life, so it stops {program.resin_changes} time(s) "
            "for fresh resin."
        )
    clearance = setup.eye.radius_mm - setup.mandrel.sweep_radius_mm
    if clearance < machine.eye.clearance - 0.1:
        yield f"The eye clears the cage by only {clearance:.0f} mm."
    thickest = max(cage.links, key=lambda link: link.layers)
    if thickest.layers > MOST_TESTED_LAYERS:
        yield (
            f"{thickest.id} has {thickest.layers} layers. Bends grow weaker with thickness, and "
            f"none of over {MOST_TESTED_LAYERS} layers has been tested: prefer thin, close links."
        )
