"""From a design to a job."""

from collections.abc import Iterator
from typing import NamedTuple

from winder.design.machine import Machine
from winder.design.schema import Design, Helix
from winder.errors import InputError
from winder.geometry.cage import Cage, build_cage
from winder.geometry.helix import helix_cage
from winder.job.records import JOB_FORMAT, EyeSetting, Job, Manifest, RotationAxis, Source
from winder.job.source import design_fingerprint
from winder.mandrel.axis import mount
from winder.mandrel.design import design_mandrel
from winder.planning import records
from winder.planning.quantities import measure
from winder.planning.task import mandrel_task
from winder.planning.wind import plan_wind

_BAND_WIDTH_SHARE = 0.1  # by which a design's band may differ from the measured one
_MOST_COATING_MM = 5.0


class Draft(NamedTuple):
    job: Job
    spare_mm: float  # by the planner's estimate, of the corner that is nearest to any limit


def plan(design: Design, machine: Machine) -> Job:
    """Plan the design's cage, or raise InputError if this machine cannot wind it."""
    return draft(design, machine).job


def draft(design: Design, machine: Machine, caution_mm: float = 0.0) -> Draft:
    """With more caution come more stops, wider gaps and a stiffer mandrel."""
    if not design.links:
        remedy = "Add a [[links]] table, or let `winder size` choose the links."
        raise InputError("there are no links to wind", remedy, key="links")
    cage = build_cage(design)
    _check_measured(cage)
    return _plan_cage(cage, machine, None, caution_mm)


def plan_helices(design: Design, machine: Machine) -> dict[str, Job]:
    """A job for each of the design's anchorage helices, by id."""
    return {
        helix.id: _plan_cage(helix_cage(design, helix), machine, helix).job
        for helix in design.helix
    }


def _plan_cage(cage: Cage, machine: Machine, helix: Helix | None, caution_mm: float = 0.0) -> Draft:
    design, mounting = cage.design, mount(cage)
    name = f"{design.name}, helix {helix.id}" if helix else design.name
    wind = plan_wind(mounting, machine, name, helix, caution_mm)
    setup, poses, program = wind.setup, wind.poses, wind.program
    bars = tuple(records.bar_records(mounting))
    mandrel = None if helix else design_mandrel(mandrel_task(wind, bars))
    axis_y, axis_depth = mounting.rings.origin
    manifest = Manifest(
        format=JOB_FORMAT,
        name=name,
        bars=mandrel.bars if mandrel else bars,
        fitted_bars=tuple(records.bar_record(mounting, bar) for bar in cage.fitted_bars),
        links=tuple(records.link_records(mounting)),
        extras=tuple(records.extra_records(mounting, wind.tows)),
        eye=EyeSetting(radius=setup.eye_radius_mm),
        axes=records.axes_record(machine),
        axis=RotationAxis(
            y=axis_y, depth=axis_depth, sweep_radius=round(mounting.sweep_radius_mm, 2)
        ),
        spacers=mandrel.spacers if mandrel else (),
        mandrel=mandrel.assembly if mandrel else None,
        ties=mandrel.stops if mandrel else wind.ties,
        route=tuple(records.route_records(mounting, poses, program)),
        quantities=measure(setup, poses, wind.legs, program),
        warnings=(
            *cage.warnings,
            *(mandrel.warnings if mandrel else ()),
            *wind.warnings,
            *_band_warning(design, machine),
        ),
        helix=helix,
        source=Source(fingerprint=design_fingerprint(design)),
        machine=machine,
        design=design,
    )
    spare_mm = mandrel.spare_mm if mandrel else float(wind.room_mm.min())
    return Draft(Job(manifest, program.text), spare_mm)


def _check_measured(cage: Cage) -> None:
    winding, key = cage.design.winding, "winding.measured_diameter"
    sizes = sorted({bar.diameter for bar in cage.bars})
    remedy = "Measure over the coating. For bars of several sizes, give [nominal, measured] pairs."
    if isinstance(winding.measured_diameter, tuple):
        known = [bar.diameter for bar in (*cage.bars, *cage.fitted_bars)]
        for nominal, _ in winding.measured_diameter:
            if all(abs(nominal - size) >= 0.05 for size in known):
                raise InputError(f"there is no Ø{nominal:g} bar", remedy, key=key)
    elif winding.measured_diameter and len(sizes) > 1:
        raise InputError("the bars are of more than one size", remedy, key=key)
    for size in sizes:
        measured = winding.measured(size)
        if measured and not 0.9 * size <= measured <= size + _MOST_COATING_MM:
            raise InputError(f"a Ø{size:g} bar cannot measure {measured:g}", remedy, key=key)


def _band_warning(design: Design, machine: Machine) -> Iterator[str]:
    measured, designed = machine.tow.band_width, design.winding.tow.width
    if measured and abs(measured - designed) > _BAND_WIDTH_SHARE * designed:
        yield (
            f"The band was measured as {measured:g} mm wide on this machine, and the design takes "
            f"{designed:g}: set the width in winding.tow."
        )
