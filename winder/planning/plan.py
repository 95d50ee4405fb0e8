"""From a design to a job."""

from winder.design.machine import Machine
from winder.design.schema import Design, Helix
from winder.errors import InputError
from winder.geometry.cage import Cage, build_cage
from winder.geometry.helix import helix_cage
from winder.job.records import EyeSetting, Job, Manifest, RotationAxis
from winder.mandrel.axis import mount
from winder.mandrel.stations import spacer_stations
from winder.planning import records
from winder.planning.quantities import measure
from winder.planning.wind import plan_wind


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
    wind = plan_wind(mandrel, machine, name, helix)
    setup, poses, program = wind.setup, wind.poses, wind.program
    stations, cramped = (
        ([], []) if helix else spacer_stations(mandrel, poses.x, wind.pulls, machine.tow.tension)
    )
    axis_y, axis_depth = mandrel.rings.origin
    manifest = Manifest(
        format=2,
        name=name,
        bars=tuple(records.bar_records(mandrel)),
        links=tuple(records.link_records(mandrel)),
        extras=tuple(records.extra_records(mandrel, wind.tows)),
        eye=EyeSetting(radius=setup.eye_radius_mm),
        axes=records.axes_record(machine),
        axis=RotationAxis(
            y=axis_y, depth=axis_depth, sweep_radius=round(mandrel.sweep_radius_mm, 2)
        ),
        spacers=tuple(records.spacer_records(mandrel, stations)),
        ties=wind.ties,
        route=tuple(records.route_records(mandrel, poses, program)),
        quantities=measure(setup, poses, wind.legs, program),
        warnings=(*cage.warnings, *cramped, *wind.warnings),
        helix=helix,
        machine=machine,
        design=design,
    )
    return Job(manifest, program.text)
