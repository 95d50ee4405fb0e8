from itertools import pairwise

import numpy as np
import pytest

from firmware_protocol.program import parse_program
from tests.winder.cages import TAPER, design, free_bars, listed, machine, pattern
from winder.control.course import Course
from winder.design.load import load_design
from winder.design.shipped import shipped_files
from winder.errors import InputError
from winder.planning.plan import plan
from winder.proof.dry_run import dry_run

ZIGZAG = design(pattern("zigzag", 150, 450, 2, spacing=150), beam={"depth": TAPER})


def test_the_lead_of_a_worked_example():
    """A line of tow from a point eye, on a rig that is true, with no stop to aim past."""
    true, sticky = {"angle": 0, "bar": 0, "carriage": 0}, {"friction": 1.0, "friction_min": 1.0}
    rig = machine(eye={"play": 0}, tolerances=true, tow=sticky)
    manifest = plan(load_design(shipped_files("designs")["p2"]), rig).manifest
    assert manifest.eye.radius == 125.1
    touchdown = next(
        b
        for a, b in pairwise(manifest.route)
        if (a.bar, a.x, b.bar, b.x) == ("top-right", 30, "bottom-right", 210)
    )
    assert touchdown.angle % 360 == pytest.approx(73.76, abs=0.02)
    assert touchdown.carriage == pytest.approx(247.2, abs=0.05)


@pytest.mark.parametrize(
    ("name", "rig", "most"),
    [
        ("p2", "reference", 1.2),
        ("tp2-1", "reference", 1.2),
        ("t5", "reference", 1.25),
        ("t5", "grbl", 1.45),
    ],
)
def test_machine_time_stays_near_the_turning_bound(example_job, name, rig, most):
    amounts = example_job(name, rig).manifest.quantities
    assert amounts.turning_bound_s == amounts.turns * 3
    assert 1 < amounts.winding_time_s / amounts.turning_bound_s <= most


@pytest.mark.parametrize("name", ["p2", "tp2-1"])
def test_on_a_rough_rig_every_corner_comes_to_rest_in_its_place(example_job, name):
    job = example_job(name)
    program = dry_run(job, angle_error_deg=2, bar_error_mm=1)
    assert program.passed
    assert program.worst_placement_mm < 2


@pytest.mark.parametrize(
    "rig",
    [
        machine(),
        machine(mandrel={"units_per_turn": 40, "max_speed": 300, "steps_per_degree": 8.889}),
        machine(carriage={"max_speed": 40, "acceleration": 60}),
    ],
    ids=["reference", "odd units", "slow carriage"],
)
def test_no_axis_is_asked_for_more_speed_than_it_has(rig):
    job = plan(ZIGZAG, rig)
    program = parse_program(job.program, rig.axes)
    assert np.diff(program.mandrel_deg).min() >= 0
    for position, per_unit, max_speed in (
        (program.carriage_mm, rig.carriage.steps_per_mm, rig.carriage.max_speed),
        (program.mandrel_deg, rig.mandrel.steps_per_degree, rig.mandrel.max_speed),
    ):
        steps = np.abs(np.diff(np.rint(position * per_unit)))
        assert (steps / per_unit * program.feed[1:] / 60).max() <= max_speed * 1.0001
    assert dry_run(job).passed


def test_curves_stay_within_the_axes_accelerations():
    """Firmware does not check this: it takes a fine polygon faster than the motors can."""
    timeline = dry_run(plan(ZIGZAG, machine())).timeline
    clock = np.arange(0, timeline.seconds[-1], 0.01)
    in_long_move = np.diff(timeline.seconds)[np.searchsorted(timeline.seconds[1:], clock)] > 0.05
    on_curve = np.convolve(in_long_move, np.ones(21), "valid") == 0
    for position, limit in (timeline.carriage_mm, 500), (timeline.mandrel_deg, 200):
        sampled = np.interp(clock, timeline.seconds, position)
        acceleration = np.abs(sampled[20:] - 2 * sampled[10:-10] + sampled[:-20]) / 0.1**2
        assert 0.8 * limit < acceleration[on_curve].max() < 1.1 * limit


def test_points_go_where_the_path_curves():
    uprights = plan(design(listed((100, 100, 10))), machine())
    assert uprights.program.count("G1") == 10 * 4 + 2 * 2 + 1


@pytest.mark.parametrize("rig", ["marlin", "marlin-a"])
def test_marlins_queue_is_short_enough_to_pause_by_draining(example_job, rig):
    course = Course(example_job("p2", rig))
    seconds = [course.move_seconds(move) for move in range(1, course.end)]
    assert np.convolve(seconds, np.ones(16)).max() < 1.5


@pytest.mark.parametrize("baud", [115200, 19200])
def test_no_second_needs_half_of_the_serial_line(baud):
    job = plan(ZIGZAG, machine(firmware={"baud": baud}))
    timeline = dry_run(job).timeline
    sizes = np.array([0] + [len(line) + 1 for line in job.program.splitlines()])
    sent = np.cumsum(sizes[timeline.line])
    a_second_later = np.interp(timeline.seconds + 1, timeline.seconds, sent)
    assert (a_second_later - sent).max() <= baud / 10 / 2


def test_a_payout_limit_slows_the_wind_only_as_far_as_it_must():
    assert dry_run(plan(ZIGZAG, machine())).payout_mm_s > 150
    job = plan(ZIGZAG, machine(tow={"max_payout_speed": 100}))
    result = dry_run(job)
    assert result.passed
    assert 90 < result.payout_mm_s <= 100
    assert result.seconds < 1.5 * result.tow_length_mm / 100


@pytest.mark.parametrize(
    "rig",
    [
        machine(carriage={"acceleration": 3000}, mandrel={"max_speed": 400}),
        machine(firmware={"baud": 9600}),
        machine("marlin", mandrel={"steps_per_degree": 4.444}, tow={"max_payout_speed": 60}),
    ],
    ids=["fast", "slow line", "coarse steps"],
)
def test_close_touchdowns_on_thick_links_land_on_any_rig(rig):
    bars = free_bars((0, 25), (36, 60), (44, 80), (30, 195), (-30, 195), (-40, 90))
    job = plan(design(listed((100, 250, 8), (400, 250, 8)), bar=bars), rig)
    assert [str(finding) for finding in dry_run(job).findings] == []


def test_the_eye_moves_out_where_earlier_layers_would_shift_the_tow():
    links, rig = listed((100, 420, 12)), machine(eye={"clearance": 12}, tow={"take_up": 600})
    free = plan(design(links, beam={"width": 220}), rig)
    assert free.manifest.eye.radius > free.manifest.axis.sweep_radius + 20
    assert dry_run(free).passed
    held = plan(design(links, beam={"width": 220}, winding={"eye_radius": 137}), rig)
    assert any("the dry run will fail" in warning for warning in held.manifest.warnings)
    assert not dry_run(held).passed


def test_the_aim_allows_for_a_bar_that_slopes_away_from_the_tow():
    beam = {"length": 2000, "width": 238, "depth": {"smooth": [[0, 150], [475, 222], [1548, 222]]}}
    links = pattern("zigzag", 105, 1000, 8, angles=[45, 90], mirror=True)
    cage = design(links, beam=beam | {"cover": 25}, bars={"diameter": 12})
    assert dry_run(plan(cage, machine())).findings == ()


def test_the_planner_and_the_tow_model_agree_on_the_take_up_needed():
    slack_mm = dry_run(plan(ZIGZAG, machine())).slack_mm
    assert dry_run(plan(ZIGZAG, machine(tow={"take_up": 1.05 * slack_mm}))).passed
    with pytest.raises(InputError, match=f"leg of L2 .* {slack_mm:.0f} mm of tow comes back"):
        plan(ZIGZAG, machine(tow={"take_up": 0.9 * slack_mm}))


def test_slack_that_a_transfer_leaves_is_not_blamed_on_the_next_link():
    uprights = design(pattern("vertical", 100, 1400, 2, spacing=162), beam={"depth": TAPER})
    job = plan(uprights, machine())
    assert dry_run(job).passed
    assert job.program.count("ANCHOR") == 1


@pytest.mark.parametrize(
    ("cage", "rig", "key", "words"),
    [
        (ZIGZAG, machine(carriage={"max": 460}), "links[1]", r"leg of L4 .* carriage at 51\d"),
        (ZIGZAG, machine(eye={"max_radius": 100}), "beam.depth", "at least 105.2"),
        (
            design(listed((100, 100)), winding={"eye_radius": 96}),
            machine(),
            "winding.eye_radius",
            "between 105.2 and 400",
        ),
        (
            design(listed((100, 400)), beam={"depth": TAPER}),
            machine(tow={"take_up": 20}),
            "links[1].at[1]",
            "leg of L1 .*take_up",
        ),
        (design(), machine(), "links", "no links"),
    ],
)
def test_what_the_machine_cannot_wind_is_refused_with_the_leg(cage, rig, key, words):
    with pytest.raises(InputError, match=words) as refusal:
        plan(cage, rig)
    assert refusal.value.key == key
