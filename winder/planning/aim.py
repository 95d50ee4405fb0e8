"""Where each pass is aimed, and how freely the carriage may then move as it lands.

Shapes: p counts the poses. An axis of 2 is the side: left, then right.
"""

from typing import NamedTuple

import numpy as np

from winder.arrays import Floats
from winder.planning.allowances import ON_STOP_MM, RESERVE_MM, REST_MM, UNSLID_MM
from winder.planning.setup import Setup
from winder.planning.stopping import SIDES, Stops
from winder.planning.touchdowns import Leeway, Poses, Touchdowns, on_steps

LEAST_WINDOW_DEG = 0.5
_LEAST_PLAY_MM = 0.15
_FREE_PLAY_MM = 0.85  # of the carriage, at a corner that no stop catches
_STEP_MM = 0.25  # aims and plays come in steps, so that a link's layers share their moves
_ANY_SLOPE = 1e3
_RUN_UP_SHARE = 0.5  # of its final wrap, that a corner has when the carriage is furthest back


class Lessons(NamedTuple):
    """What a rehearsal has taught."""

    bias_mm: Floats  # (p,) added to each aim
    calm: Floats  # (p,) the share of its play that the carriage keeps

    @classmethod
    def none(cls, poses: int) -> "Lessons":
        return cls(np.zeros(poses), np.ones(poses))


class _Pass(NamedTuple):
    """One landing's limits, in mm to the right of its station."""

    share: float
    kept: float
    drift: float  # from earlier layers
    rough: float  # either way, from a fat bar and the carriage's zero
    wanted: float  # either way, for the carriage's movement
    bias: float
    lowest: float  # on a rough rig
    highest: float
    lowest_true: float  # on a true one
    highest_true: float
    unslid: float  # either way
    home_left: float  # where a pass that lands beyond it slides back to
    home_right: float


class _Aims(NamedTuple):
    shift_mm: Floats  # (p,) of the carriage
    landing_mm: Floats  # (p,) on bare bars
    rest_mm: Floats  # (p,)
    play_mm: Floats  # (p,) of the carriage


def aim_poses(setup: Setup, touchdowns: Touchdowns, stops: Stops, lessons: Lessons) -> Poses:
    machine, moving = setup.machine, ~touchdowns.at_rest
    window_deg = _window_deg(setup, touchdowns)
    aims = _aim(_passes(setup, touchdowns, stops, window_deg, lessons))
    turned = touchdowns.per_end_mm.angle_deg * aims.landing_mm
    turned += touchdowns.per_start_mm.angle_deg * np.roll(aims.rest_mm, 1)
    angle = np.maximum.accumulate(touchdowns.angle_deg + turned.round(1) * moving)
    carriage = np.where(moving, touchdowns.bare.carriage_mm + aims.shift_mm, touchdowns.x)
    carriage = on_steps(carriage, machine.carriage.steps_per_mm)
    approach = _approach(carriage) if machine.corrections.backlash else np.zeros_like(carriage)
    carriage += approach * machine.corrections.backlash / 2

    least_slope, most_slope = _slopes(setup, touchdowns, stops)
    least_slope = np.where(approach > 0, least_slope.clip(min=0), least_slope)
    most_slope = np.where(approach > 0, most_slope.clip(min=0), most_slope)
    least_slope = np.where(approach < 0, least_slope.clip(max=0), least_slope)
    most_slope = np.where(approach < 0, most_slope.clip(max=0), most_slope)
    play_mm = (aims.play_mm * lessons.calm).clip(_LEAST_PLAY_MM)
    return Poses(
        steps=touchdowns.steps,
        bar=touchdowns.bar,
        x=touchdowns.x,
        is_anchor=touchdowns.is_anchor,
        is_cut=touchdowns.is_cut,
        carriage_mm=on_steps(carriage, machine.carriage.steps_per_mm),
        angle_deg=on_steps(angle, machine.mandrel.steps_per_degree),
        leeway=Leeway(window_deg, play_mm, least_slope, most_slope),
        approach=approach,
        highest_heap_mm=float(touchdowns.heap_mm.max()),
    )


def _window_deg(setup: Setup, touchdowns: Touchdowns) -> Floats:
    """(p,): a fat bar and earlier layers both bring the touchdown early."""
    tolerances = setup.machine.tolerances
    early_deg = np.abs(touchdowns.on_thicker_bars(setup, touchdowns.heap_mm).angle_deg)
    rough_deg = tolerances.angle + np.degrees(tolerances.bar / touchdowns.bare.beyond_axis_mm)
    return np.asarray((rough_deg + np.ceil(early_deg - 0.25)).clip(LEAST_WINDOW_DEG))


def _approach(carriage_mm: Floats) -> Floats:
    """(p,): the direction in which the carriage last moved, from its home at zero."""
    sign = np.sign(np.diff(carriage_mm, prepend=0))
    return np.asarray(sign[np.maximum.accumulate(np.arange(len(sign)) * (sign != 0))])


def _slopes(setup: Setup, touchdowns: Touchdowns, stops: Stops) -> Floats:
    """(2, p): the carriage's mm per degree between which friction holds a fresh corner."""
    run_per_mm, bare = touchdowns.legs.run_per_mm, touchdowns.bare
    grip = setup.machine.tow.friction_range[0] * bare.beyond_axis_mm * np.hypot(1, run_per_mm)
    slopes = np.radians(run_per_mm * bare.offset_mm + SIDES * grip)
    caught = stops.own | stops.goes_home.any(axis=0) | ~touchdowns.is_corner
    slopes = np.where(caught, SIDES * _ANY_SLOPE, slopes)

    # Nor may the run-up to a fast pass drag the corner before, on a side with no stop.
    machine, (neutral_mm, grip_mm, kept) = setup.machine, touchdowns.wrap
    held_mm = _RUN_UP_SHARE * machine.tow.friction_range[0] * grip_mm + SIDES * neutral_mm
    guarded = stops.own[::-1] | stops.goes_home.any(axis=0) | touchdowns.at_rest
    swing_mm = np.roll(np.where(guarded, np.inf, held_mm.clip(0) / (1 - kept)), 1, axis=1)
    run_mm = np.diff(np.where(touchdowns.at_rest, touchdowns.x, bare.carriage_mm), prepend=0)
    run_up_mm = swing_mm / touchdowns.share + (SIDES * run_mm).clip(0)
    least, most = SIDES * np.sqrt(2 * machine.carriage.acceleration * run_up_mm)
    return np.asarray(
        slopes.clip(least / machine.mandrel.max_speed, most / machine.mandrel.max_speed)
    )


def _passes(
    setup: Setup, touchdowns: Touchdowns, stops: Stops, window_deg: Floats, lessons: Lessons
) -> list[_Pass]:
    machine, rings, moving = setup.machine, setup.rings, ~touchdowns.at_rest
    share, bar, x = touchdowns.share, touchdowns.bar, touchdowns.x
    rough = machine.tolerances.bar * touchdowns.bare.drift_per_mm
    rough += machine.tolerances.carriage * share
    flat_out_mm = window_deg * machine.carriage.max_speed / machine.mandrel.max_speed
    caught = stops.goes_home.any(axis=0)
    wanted = share * np.where(caught, flat_out_mm, _FREE_PLAY_MM)

    # A long aim must not reach another link's corner, nor fall off a sleeve.
    level = rings.radius(bar, x + SIDES * UNSLID_MM) == rings.radius(bar, x)
    long_mm = np.where(level, (stops.nearest_mm / 2).clip(REST_MM, UNSLID_MM), REST_MM)
    reach = np.where(stops.goes_home[::-1], long_mm, REST_MM) - RESERVE_MM
    clear = stops.clear_mm + ON_STOP_MM - touchdowns.spread_mm(setup.band_width_mm) - RESERVE_MM
    # A band that lies on its neighbour's stop cannot be aimed off it.
    clear = np.where(touchdowns.is_corner & (stops.clear_mm > -REST_MM), clear, np.inf)
    home = np.where(stops.goes_home, stops.clear_mm.clip(0), -np.inf)
    columns = (
        share,
        touchdowns.kept,
        stops.drift_mm,
        rough * moving,
        wanted * moving,
        lessons.bias_mm,
        *(SIDES * reach),
        *(SIDES * clear),
        np.full_like(x, UNSLID_MM - RESERVE_MM),
        *(SIDES * home),
    )
    return list(map(_Pass._make, np.column_stack(columns).tolist()))


def _aim(passes: list[_Pass]) -> _Aims:
    """Aim each pass in turn, as it inherits the errors of the one before.

    Four errors are followed: on bare and built-up bars, each for a tow that slides home and for
    one that sticks. A rough rig adds a doubt, either way, to each.
    """
    rows = []
    bare = built = stuck_bare = stuck_built = doubt = stuck_doubt = 0.0
    for each in passes:
        kept, share = each.kept, each.share
        bare, built = kept * bare, kept * built + each.drift
        stuck_bare, stuck_built = kept * stuck_bare, kept * stuck_built + each.drift
        doubt = abs(kept) * doubt + each.rough
        stuck_doubt = abs(kept) * stuck_doubt + each.rough
        low, high = min(bare, built), max(bare, built)
        least = max(
            each.lowest - low + doubt, stuck_doubt - each.unslid - min(stuck_bare, stuck_built)
        )
        most = min(
            each.highest - high - doubt, each.unslid - stuck_doubt - max(stuck_bare, stuck_built)
        )
        shift = _within(-bare, least + each.wanted, most - each.wanted)
        shift = _within(
            shift, max(least, each.lowest_true - low), min(most, each.highest_true - high)
        )
        carriage = round((shift + each.bias) / share / _STEP_MM) * _STEP_MM
        shift = carriage * share
        free = max(min(shift - least, most - shift, each.wanted), 0)
        play = round(free / share / _STEP_MM) * _STEP_MM

        landing = bare + shift
        doubt, stuck_doubt = doubt + play * share, stuck_doubt + play * share
        stuck_bare, stuck_built = stuck_bare + shift, stuck_built + shift
        left, right = each.home_left, each.home_right
        bare, built = min(max(landing, right), left), min(max(built + shift, right), left)
        if right >= 0:  # only what lands beyond the stop's face stays in doubt
            doubt = max(high + shift + doubt - max(bare, built), 0)
        elif left <= 0:
            doubt = max(min(bare, built) - low - shift + doubt, 0)
        rows.append((carriage, landing, bare, play))
    return _Aims(*np.array(rows).T)


def _within(wanted: float, least: float, most: float) -> float:
    """The nearest to `wanted` between the limits, or midway if they cross."""
    return min(max(wanted, least), most) if least <= most else (least + most) / 2
