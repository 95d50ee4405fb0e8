"""Where each pass is aimed, and how freely the carriage may then move as it lands.

Shapes: p counts the poses. An axis of 2 is the side: left, then right.
"""

from typing import NamedTuple

import numpy as np

from winder.arrays import Floats
from winder.planning.allowances import ON_STOP_MM, REST_MM, UNSLID_MM
from winder.planning.setup import Setup
from winder.planning.stopping import SIDES, Stops
from winder.planning.touchdowns import Leeway, Poses, Touchdowns, on_steps

LEAST_WINDOW_DEG = 0.5
_LEAST_PLAY_MM = 0.15
_FREE_PLAY_MM = 0.85  # of the carriage, at a corner that no stop catches
_BEND_MM = 0.2  # for its speed changing within the window
_SLANTED_RUN_PER_MM = 0.2
_SLANTED_SPEED = 0.5  # of top speed: the carriage is near the end of its stroke after a diagonal
_STEP_MM = 0.25  # aims and plays come in steps, so that a link's layers share their moves
_ANY_SLOPE = 1e3
_RUN_UP_SHARE = 0.35  # of its final wrap, that a corner has when the carriage is furthest back


class Lessons(NamedTuple):
    """What a rehearsal has taught."""

    bias_mm: Floats  # (p,) added to each aim
    calm: Floats  # (p,) the share of its play that the carriage keeps

    @classmethod
    def none(cls, poses: int) -> "Lessons":
        return cls(np.zeros(poses), np.ones(poses))


class _Window(NamedTuple):
    """How much earlier or later than its pose each touchdown may come."""

    true_deg: Floats  # (p,) it is this late on bare bars, and this early on built-up ones
    rough_deg: Floats  # (p,)


class _Pass(NamedTuple):
    """One landing's limits, in mm to the right of its station."""

    share: float
    kept: float
    drift: float  # from earlier layers
    rough: float  # either way, from a fat bar and the carriage's zero
    wanted: float  # either way, for the carriage's movement
    wanted_true: float  # the share of that which a true rig sees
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
    window = _window(setup, touchdowns)
    aims = _aim(_passes(setup, touchdowns, stops, window, lessons))
    turned = touchdowns.per_end_mm.angle_deg * aims.landing_mm - window.true_deg
    turned += touchdowns.per_start_mm.angle_deg * np.roll(aims.rest_mm, 1)
    angle = np.maximum.accumulate(touchdowns.angle_deg + turned.round(1) * moving)
    carriage = np.where(moving, touchdowns.bare.carriage_mm + aims.shift_mm, touchdowns.x)
    carriage = on_steps(carriage, machine.carriage.steps_per_mm)
    approach = _approach(carriage) if machine.corrections.backlash else np.zeros_like(carriage)
    carriage += approach * machine.corrections.backlash / 2

    slopes = _slopes(setup, touchdowns, stops)
    slopes = np.where(slopes * approach < 0, 0, slopes)
    play_mm = (aims.play_mm * lessons.calm).clip(_LEAST_PLAY_MM)
    gliding_slope = _gliding_slope(touchdowns) * ~stops.own.any(axis=0)
    return Poses(
        steps=touchdowns.steps,
        bar=touchdowns.bar,
        x=touchdowns.x,
        is_anchor=touchdowns.is_anchor,
        is_cut=touchdowns.is_cut,
        carriage_mm=on_steps(carriage, machine.carriage.steps_per_mm),
        angle_deg=on_steps(angle, machine.mandrel.steps_per_degree),
        leeway=Leeway(window.rough_deg, play_mm, slopes[0], slopes[1], gliding_slope),
        approach=approach,
        highest_heap_mm=float(touchdowns.heap_mm.max()),
    )


def _window(setup: Setup, touchdowns: Touchdowns) -> _Window:
    tolerances = setup.machine.tolerances
    early_deg = -touchdowns.on_thicker_bars(setup, touchdowns.heap_mm).angle_deg
    true_deg = early_deg.clip(0).round() / 2
    rough_deg = tolerances.angle + np.degrees(tolerances.bar / touchdowns.bare.beyond_axis_mm)
    return _Window(true_deg, (rough_deg + np.abs(early_deg).round() / 2).clip(LEAST_WINDOW_DEG))


def _approach(carriage_mm: Floats) -> Floats:
    """(p,): the direction in which the carriage last moved, from its home at zero."""
    sign = np.sign(np.diff(carriage_mm, prepend=0))
    return np.asarray(sign[np.maximum.accumulate(np.arange(len(sign)) * (sign != 0))])


def _gliding_slope(touchdowns: Touchdowns) -> Floats:
    """(p,): the carriage's mm per degree at which the span goes on as steep as the leg."""
    return np.radians(touchdowns.legs.run_per_mm * touchdowns.bare.offset_mm)


def _slopes(setup: Setup, touchdowns: Touchdowns, stops: Stops) -> Floats:
    """(2, p): the carriage's mm per degree between which friction holds a fresh corner."""
    run_per_mm, bare = touchdowns.legs.run_per_mm, touchdowns.bare
    grip = setup.machine.tow.friction_range[0] * bare.beyond_axis_mm * np.hypot(1, run_per_mm)
    slopes = _gliding_slope(touchdowns) + SIDES * np.radians(grip)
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
    setup: Setup, touchdowns: Touchdowns, stops: Stops, window: _Window, lessons: Lessons
) -> list[_Pass]:
    machine, rings, moving = setup.machine, setup.rings, ~touchdowns.at_rest
    share, bar, x = touchdowns.share, touchdowns.bar, touchdowns.x
    rough = machine.tolerances.bar * touchdowns.bare.drift_per_mm
    rough += machine.tolerances.carriage * share
    flat_out = machine.carriage.max_speed / machine.mandrel.max_speed
    slanted = np.abs(touchdowns.legs.run_per_mm) > _SLANTED_RUN_PER_MM
    hurried = flat_out * np.where(slanted, _SLANTED_SPEED, 1)
    slope = np.where(stops.is_pulled, hurried, np.abs(_gliding_slope(touchdowns)))
    wanted = share * np.maximum(slope * window.rough_deg + _BEND_MM, _FREE_PLAY_MM)

    # A long aim must not reach another link's corner, nor fall off a sleeve.
    level = rings.radius(bar, x + SIDES * UNSLID_MM) == rings.radius(bar, x)
    long_mm = np.where(level, (stops.nearest_mm / 2).clip(REST_MM, UNSLID_MM), REST_MM)
    reach = np.where(stops.goes_home[::-1], long_mm, REST_MM) - stops.reserve_mm
    clear = (
        stops.clear_mm + ON_STOP_MM - touchdowns.spread_mm(setup.band_width_mm) - stops.reserve_mm
    )
    # A band that lies on its neighbour's stop cannot be aimed off it.
    clear = np.where(touchdowns.is_corner & (stops.clear_mm > -REST_MM), clear, np.inf)
    home = np.where(stops.goes_home, stops.clear_mm.clip(0), -np.inf)
    columns = (
        share,
        touchdowns.kept,
        stops.drift_mm,
        rough * moving,
        wanted * moving,
        window.true_deg / window.rough_deg,
        lessons.bias_mm,
        *(SIDES * reach),
        *(SIDES * clear),
        np.full_like(x, UNSLID_MM - stops.reserve_mm),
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
        least_true, most_true = each.lowest_true - low, each.highest_true - high
        # The movement takes what is left between the nearest limit on each side.
        true = each.wanted_true
        free = min(
            each.wanted,
            (most - least) / 2,
            min(most - least_true, most_true - least) / (1 + true),
            (most_true - least_true) / (2 * true + 1e-9),
        )
        play = max(free, 0) // (share * _STEP_MM) * _STEP_MM
        free = play * share
        least = max(least + free, least_true + true * free)
        most = min(most - free, most_true - true * free)
        shift = min(max(-bare, least), most) if least <= most else (least + most) / 2
        carriage = round((shift + each.bias) / share / _STEP_MM) * _STEP_MM
        shift = carriage * share

        landing = bare + shift
        doubt, stuck_doubt = doubt + free, stuck_doubt + free
        stuck_bare, stuck_built = stuck_bare + shift, stuck_built + shift
        left, right = each.home_left, each.home_right
        bare, built = min(max(landing, right), left), min(max(built + shift, right), left)
        if right >= 0:  # only what lands beyond the stop's face stays in doubt
            doubt = max(high + shift + doubt - max(bare, built), 0)
        elif left <= 0:
            doubt = max(min(bare, built) - low - shift + doubt, 0)
        rows.append((carriage, landing, bare, play))
    return _Aims(*np.array(rows).T)
