"""Design the mandrel for a planned wind, or say why none will do."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from simulator.frame.quick import MANY_PASSES
from simulator.frame.results import Cause
from winder.design.winding import Winding
from winder.errors import InputError
from winder.mandrel.assembly import MUST_TURN, Assembly, Figures, Steelwork
from winder.mandrel.bill import spacer_bill, spine_bill
from winder.mandrel.fittings import Fit, Fitted
from winder.mandrel.frame import held_seats
from winder.mandrel.outlines import NoRoomError
from winder.mandrel.parts import Bar, Spacer
from winder.mandrel.search import best_trial
from winder.mandrel.site import Task
from winder.mandrel.stops import INNER_HEIGHT_MM, Tie
from winder.mandrel.tendons import curve_holder
from winder.mandrel.ties import Block, let_parts_serve
from winder.mandrel.trial import Trial, strung_bars
from winder.text import listed

MAY_FAIL = "This mandrel may fail its dry run: "
_LOAD_MARGIN = 1.2  # on a seat's force, in choosing its fitting
_ROUGH_LOAD_MARGIN = 2.0
_SLIT_N = 150.0  # the most on any seat of a spacer that only its bridges hold together
_DEEPER = "more depth and width at the shallowest link, so that a larger spine fits"
_GENTLER = "a gentler curve or thinner bars"
_REMEDIES: dict[Cause, tuple[str, ...]] = {
    "sag": (_DEEPER, "a shorter beam"),
    "pull": ("a lower tow.tension", _DEEPER),
    "spring-back": (_GENTLER, _DEEPER),
    "cured": ("a lower tow.tension", _GENTLER, _DEEPER),
    "slack": ("a lower tow.tension", "thicker bars"),
    "along": ("a lower tow.tension", "more bare bar beyond the first link, for collars"),
    "torque": ("a lower tow.tension or mandrel.acceleration", "a larger mandrel.max_torque"),
}


@dataclass(frozen=True)
class Designed:
    bars: tuple[Bar, ...]
    spacers: tuple[Spacer, ...]
    assembly: Assembly
    stops: tuple[Tie, ...]
    warnings: tuple[str, ...]
    spare_mm: float  # the least room that its deflection leaves to any corner


def design_mandrel(task: Task) -> Designed:
    """Raises InputError if none passes, unless the design itself has narrowed the choice."""
    try:
        trial = best_trial(task)
    except NoRoomError as error:
        remedy = "Set the bars farther apart, or use more depth or width or less cover."
        raise InputError(f"no mandrel can be built: {error}", remedy, key="beam") from error
    failure = _failure(trial)

    chosen = _choose_fits(trial)
    spacers = tuple(
        plate.record(fits, sawn=_works_hard(trial, plate))
        for plate, fits in zip(trial.plates, chosen, strict=True)
    )
    fittings = (part for fits in chosen for fit in fits for part in fit.parts)
    steel = trial.steel.model_copy(update={"parts": (*trial.steel.parts, *fittings)})
    bars = strung_bars(task, steel.tendons)
    stops = let_parts_serve(task.stops, _blocks(bars, steel), task.site.winding.tow.width)
    bill = (*spine_bill(steel), *trial.drive.bill, *spacer_bill(bars, spacers, steel))
    hand_parts = sum(row.count for row in bill) + sum(len(bar.sleeves) for bar in bars)
    assembly = Assembly(
        **dict(steel),
        bill=bill,
        curve=curve_holder(task, steel.tendons, float(trial.run.seats.across_n.max())),
        figures=_figures(trial, hand_parts + sum(stop.is_fitted for stop in stops)),
        notes=tuple(_notes(trial)),
    )
    warnings = (*failure, *_warnings(trial))
    return Designed(bars, spacers, assembly, stops, warnings, trial.spare_mm)


def fixed_keys(winding: Winding) -> list[str]:
    """Those by which the design has narrowed the choice of mandrel."""
    given = {
        "shaft_diameter": winding.shaft_diameter,
        "spacer_thickness": winding.spacer_thickness,
        "clamps": not winding.clamps,
    }
    return [f"winding.{key}" for key, value in given.items() if value]


def _failure(trial: Trial) -> tuple[str, ...]:
    """Nothing if it passes, a warning if the job is to be written all the same, or a refusal."""
    task, run = trial.layout.task, trial.run
    if trial.passes and (trial.spare_mm > 0 or task.room_mm.min() <= 0):
        return ()
    fixed = fixed_keys(task.site.winding)
    lands_off = float(np.abs(run.landing_mm).max())
    if trial.faults:
        # A mandrel that sags too far overloads its parts as well, so its shape comes first.
        fault = max(trial.faults, key=lambda each: (each.cause == "sag", each.ratio))
        problem, changes = fault.problem, _REMEDIES.get(fault.cause, (_GENTLER, _DEEPER))
        is_bending = fault.cause in ("sag", "pull", "spring-back", "cured")
    elif trial.stiffness_ratio > trial.landing_ratio:
        problem = f"a bar moves {run.moved_mm:.1f} mm, and legs go {run.slack_leg_mm:.2f} mm slack"
        changes, is_bending = _REMEDIES["pull"], True
    else:
        problem = f"its deflection moves a corner by {lands_off:.1f} mm, more than the tow allows"
        changes, is_bending = ("a lower tow.tension", _DEEPER, "steeper links"), True
    if is_bending and task.machine.mandrel.ends != "fixed":
        changes = ('a second chuck (mandrel.ends = "fixed")', *changes)
    remedy = f"Use {', or '.join(changes)}."
    certain = bool(trial.faults)
    if fixed:
        remedy = f"Leave out {listed(fixed)}, so that `plan` may choose."
    elif certain:
        spine = f"a {trial.section.name}" if trial.section else "no room for a spine"
        raise InputError(
            f"no mandrel will do: in the best, with {spine}, {problem}", remedy, key="beam"
        )
    lead = "This mandrel will fail its dry run: " if certain else MAY_FAIL
    return (f"{lead}{problem}. {remedy}",)


def _choose_fits(trial: Trial) -> list[list[Fit]]:
    """For each seat, the least work that takes its loads."""
    loads = trial.run.seats
    forces = zip(loads.along_n.tolist(), loads.outward_n.tolist(), strict=True)
    on_seat = dict(zip(zip(loads.plate, loads.rod, strict=True), forces, strict=True))
    held = held_seats([plate.blank.spacer for plate in trial.plates], trial.steel.seats)
    margin = _ROUGH_LOAD_MARGIN if len(trial.run.landing_mm) > MANY_PASSES else _LOAD_MARGIN
    chosen = []
    for plate in trial.plates:
        fits = []
        for seat, ways, most in zip(plate.blank.seats, plate.fits, plate.strongest(), strict=True):
            key = plate.blank.spacer.id, seat.bar
            along, outward = (margin * force for force in on_seat[key])
            enough = (f for f in ways if f.pull_n >= outward and f.grip_n >= along * (key in held))
            fits.append(next(enough, most))
        chosen.append(fits)
    return chosen


def _works_hard(trial: Trial, plate: Fitted) -> bool:
    loads = trial.run.seats
    own = np.array(loads.plate) == plate.blank.spacer.id
    most_n = max(loads.across_n[own].max(), loads.along_n[own].max())
    return trial.steel.seats == "clamped" or bool(most_n > _SLIT_N)


def _blocks(bars: Sequence[Bar], steel: Steelwork) -> Iterator[Block]:
    diameters = {bar.id: bar.seat_diameter for bar in bars}
    for part in steel.parts:
        if part.bar and part.diameter:
            height = (part.diameter - diameters[part.bar]) / 2
            kind = part.kind == "collar"
            yield Block(part.bar, part.start, part.end, height, "collar" if kind else "clamp")


def _figures(trial: Trial, hand_parts: int) -> Figures:
    run = trial.run
    y, z = (round(moment / run.mass_kg, 1) + 0.0 for moment in run.unbalance_kg_mm)
    return Figures(
        sag=round(run.sag_mm, 2),
        sag_at=run.tape.x,
        bow=round(run.spring_back_mm, 2),
        moves=round(run.moved_mm, 2),
        lands_off=round(float(np.abs(run.landing_mm).max()), 2),
        twist=round(run.twist_deg, 2),
        torque=round(run.torque_nm, 1),
        unbalance=round(9.81e-3 * math.hypot(*run.unbalance_kg_mm), 1),
        mass=round(run.mass_kg, 1),
        centre=(y, z),
        hand_parts=hand_parts,
    )


def _notes(trial: Trial) -> Iterator[str]:
    if trial.run.must_turn:
        yield MUST_TURN
    bars = trial.layout.task.site.bars
    if sizes := sorted({bar.diameter for bar in bars if bar.measured_diameter is None}):
        yield (
            f"The seats are cut for plain {listed([f'Ø{size:g}' for size in sizes])} bars. "
            "Sand-coated bars are fatter: measure yours, give winding.measured_diameter, and plan "
            "again before you cut anything."
        )
    if trial.section and any(stop.height > INNER_HEIGHT_MM for stop in trial.layout.task.stops):
        yield (
            f"Where a stop meets the spine, cut it back to {INNER_HEIGHT_MM:g} mm on that side. "
            "It needs its height only outside the bar, where the tow lies."
        )


def _warnings(trial: Trial) -> Iterator[str]:
    task, stations = trial.layout.task, trial.layout.stations
    winding = task.site.winding
    if stations.cramped:
        yield (
            f"The corners leave no clear place for {len(stations.cramped)} of the spacers, the "
            f"first at x = {stations.cramped[0]:g}: keep the tow off them, or use thinner spacers."
        )
    if loose := [plate.blank.spacer.id for plate in trial.plates if not plate.blank.backs_bars]:
        yield (
            f"Spacer {listed(loose)}: too little board is left inside the tow to back every bar. "
            "Wedge the loose bars, or change the links that pass there."
        )
    bare = min(stations.x[0], task.site.length_mm - stations.x[-1])
    if winding.splayed_ends and bare < winding.splay_length:
        yield (
            "An end plate stands on the bars' splayed ends, since a link is so near: file its "
            f"notches wider, or keep the links {winding.splay_length + 25:g} mm from the ends."
        )
    coating = max(bar.seat_diameter - bar.diameter for bar in task.site.bars) / 2
    if coating > task.machine.tolerances.bar:
        yield (
            f"The coating adds {coating:.1f} mm to a bar's radius, and the motion allows for "
            f"{task.machine.tolerances.bar:g}: raise the machine's tolerances.bar."
        )
