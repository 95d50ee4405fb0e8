"""From a design to a job."""

from collections.abc import Iterator

import numpy as np

from winder.design.machine import Machine
from winder.design.schema import Design, Helix
from winder.errors import InputError
from winder.geometry.cage import Cage, build_cage
from winder.geometry.helix import helix_cage
from winder.geometry.legs import tangent_legs
from winder.job.records import EyeSetting, Job, Manifest, RotationAxis
from winder.mandrel.axis import mount
from winder.mandrel.parts import Tie
from winder.mandrel.stations import spacer_stations
from winder.mandrel.ties import corner_pulls, ties_needed
from winder.planning import records
from winder.planning.motion import MAX_AIM_ERROR_MM, plan_motion
from winder.planning.program import Program, write_program
from winder.planning.quantities import measure, pot_life_s
from winder.planning.setup import Setup, set_up
from winder.planning.touchdowns import Poses

MOST_TESTED_LAYERS = 8


def plan(design: Design, machine: Machine) -> Job:
    """Plan the design's cage, or raise InputError if this machine cannot wind it."""
    if not design.links:
        remedy = "Add a [[links]] table, or let `winder size` choose the links."
        raise InputError("there are no links to wind", remedy, key="links")
    return _plan_cage(build_cage(design), machine)


def plan_helices(design: Design, machine: Machine) -> dict[str, Job]:
    """A job for each of the design's anchorage helices, by id."""
    return {
        helix.id: _plan_cage(helix_cage(design, helix), machine, helix) for helix in design.helix
    }


def _plan_cage(cage: Cage, machine: Machine, helix: Helix | None = None) -> Job:
    design, mandrel = cage.design, mount(cage)
    name = f"{design.name}, helix {helix.id}" if helix else design.name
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
    ties = ties_needed(pulls, machine.tow.friction)
    stations, cramped = (
        ([], []) if helix else spacer_stations(mandrel, poses.x, pulls, machine.tow.tension)
    )
    axis_y, axis_depth = mandrel.rings.origin
    manifest = Manifest(
        format=1,
        name=name,
        bars=tuple(records.bar_records(mandrel)),
        links=tuple(records.link_records(mandrel)),
        extras=tuple(records.extra_records(mandrel, tows)),
        eye=EyeSetting(radius=setup.eye_radius_mm),
        axes=records.axes_record(machine),
        axis=RotationAxis(
            y=axis_y, depth=axis_depth, sweep_radius=round(mandrel.sweep_radius_mm, 2)
        ),
        spacers=tuple(records.spacer_records(mandrel, stations)),
        ties=tuple(Tie(bar=cage.bars[bar].id, x=x, side=side) for bar, x, side in ties),
        route=tuple(records.route_records(mandrel, poses, program)),
        quantities=measure(setup, poses, legs, program),
        warnings=(*cage.warnings, *cramped, *_warnings(setup, poses, program, helix)),
        helix=helix,
        machine=machine,
        design=design,
    )
    return Job(manifest, program.text)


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
