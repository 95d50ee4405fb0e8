"""A mandrel's records as the frame model's input. The planner and the dry run both use this."""

import math
from collections.abc import Iterator, Sequence

from simulator.frame import parts as model
from winder.design.machine import Machine
from winder.design.winding import Winding
from winder.mandrel.assembly import Spine, Steelwork, Tendon
from winder.mandrel.parts import Bar, Seat, Spacer


def frame_of(bars: Sequence[Bar], spacers: Sequence[Spacer], steel: Steelwork) -> model.Frame:
    tendons = {tendon.bar: tendon for tendon in steel.tendons}
    held = held_seats(spacers, steel.seats)
    plates = [
        model.Plate(
            id=spacer.id,
            x=spacer.x,
            thickness=spacer.thickness,
            seats=[_seat(seat, (spacer.id, seat.bar) in held) for seat in spacer.seats],
            outline=spacer.outline,
            modulus=spacer.modulus or 0.0,
            strength=spacer.strength or 0.0,
            kg_mm3=(spacer.density or 0.0) * 1e-9,
            hub_radius=_hub_radius(spacer, steel),
            along_n=math.inf if spacer.hold is None else spacer.hold,
        )
        for spacer in spacers
    ]
    overhang = steel.overhang
    return model.Frame(
        rods=[_rod(bar, tendons.get(bar.id)) for bar in bars],
        plates=plates,
        spine=_spine(steel.spine) if steel.spine else None,
        ends=steel.ends,
        stub=model.Stub(overhang.length, overhang.inertia, overhang.torsion),
        masses=list(_masses(spacers, steel)),
    )


def duty_of(winding: Winding, machine: Machine) -> model.Duty:
    return model.Duty(
        tension_n=machine.tow.tension,
        tow_stiffness_n=winding.tow.modulus * winding.tow.fibre_area,
        acceleration_deg_s2=machine.mandrel.acceleration,
        shape_limit_mm=winding.shape_limit,
        max_torque_nm=machine.mandrel.max_torque,
    )


def held_seats(spacers: Sequence[Spacer], seats: str) -> set[tuple[str, str]]:
    """The (spacer, bar) pairs at which a bar is held along its length."""
    pairs = [(spacer.id, seat.bar) for spacer in spacers for seat in spacer.seats]
    if seats == "clamped":
        return set(pairs)
    first = {bar: (spacer, bar) for spacer, bar in reversed(pairs)}
    last = {bar: (spacer, bar) for spacer, bar in pairs} if seats == "tied" else {}
    return {*first.values(), *last.values()}


def _rod(bar: Bar, tendon: Tendon | None) -> model.Rod:
    string = None
    if tendon:
        string = model.Tendon(tendon.force, tendon.modulus * tendon.area, tendon.strength)
    return model.Rod(bar.id, bar.centreline, bar.diameter, bar.modulus or 0.0, tendon=string)


def _seat(seat: Seat, held: bool) -> model.Seat:
    return model.Seat(
        rod=seat.bar,
        along_n=(seat.grip or 0.0) if held else 0.0,
        clamped=seat.fitting == "clamp",
        outward=None if seat.closed else seat.outward,
        outward_n=seat.pull or 0.0,
    )


def _spine(spine: Spine) -> model.Spine:
    return model.Spine(
        y=spine.y,
        z=spine.z,
        area=spine.area,
        inertia=spine.inertia,
        torsion=spine.torsion,
        keyed=spine.keyed,
        size=spine.size,
        square=spine.shape == "square",
        strength=spine.strength,
    )


def _hub_radius(spacer: Spacer, steel: Steelwork) -> float:
    """The rig's moment reaches a spine through its crank, and never through the end plate."""
    if not spacer.end:
        return 0.0
    if spine := steel.spine:
        return math.hypot(spine.y, spine.z) + spine.size / 2
    posts = [part for part in steel.parts if part.kind == "stand-off"]
    return min((math.hypot(part.y, part.z) for part in posts), default=0.0)


def _masses(spacers: Sequence[Spacer], steel: Steelwork) -> Iterator[model.Mass]:
    for part in steel.parts:
        yield model.Mass((part.start + part.end) / 2, part.y, part.z, part.mass)
    if spine := steel.spine:
        for end, plate in ((spine.start, spacers[0].x), (spine.end, spacers[-1].x)):
            mass = spine.mass * abs(end - plate) / (spine.end - spine.start)
            yield model.Mass((end + plate) / 2, spine.y, spine.z, mass)
