"""The band that slides, the eye with play and the rig that is off, against closed forms."""

import cmath
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from simulator.rig import Offsets
from simulator.tow.bars import Bar, Sleeve
from simulator.tow.path import Anchor, Cut, trailing
from simulator.tow.proof import prove
from simulator.tow.target import Link, Place, Target, Tie
from simulator.tow.winding import count_layers
from tests.simulator.tow.by_hand import (
    BOX,
    EYE,
    RIG,
    kinds,
    link,
    loops,
    only,
    poses,
    program,
    run,
    straight,
)

UPRIGHT = link("U", 400, 400, layers=2)
LEANING = link("L", 400, 520, layers=3)
RANGE = {"friction": 0.2, "friction_range": (0.1, 0.3)}
SPREAD = 5 * (math.hypot(1, 120 / 170) - 1)  # by which the leaning band's edge overhangs


def friction(mu):
    return {"friction": mu, "friction_range": (mu, mu)}


def stops(**size):
    """Those that LEANING needs: its top corners are pulled right, and its bottom ones left."""
    sides = ("right", "right", "left", "left")
    return [
        Tie(place, side, **{"height": 5.0} | size)
        for place, side in zip(LEANING.corners, sides, strict=True)
    ]


def aimed(long_mm):
    """LEANING's poses, with each leaning leg aimed beyond its corner."""
    route, rows = loops(LEANING), []
    for index in range(len(route) - 1):
        end = route[index + 1]
        past = {"br": long_mm, "tl": -long_mm}.get(end.bar, 0.0) * (index < len(route) - 2)
        rows += poses(BOX, [*route[: index + 1], end._replace(x=end.x + past)])[-2:]
    return rows


def band(links, ties=(), rig=RANGE, **more):
    return run(links, ties=ties, rig=rig, slides=True, **more)


@pytest.mark.parametrize("mu", [0.0, 0.1, 0.3, 0.55])
def test_a_corner_slides_to_where_the_capstan_law_holds_it(mu):
    """A 45° leg, 170 across, turns a quarter round into a span that is square to the bar."""
    bars = [replace(bar, radius=0.01) for bar in BOX]
    route = [Place("tr", 400), Place("br", 570)]
    (lead, angle), _ = poses(bars, route, hold=0)
    square = 180 - math.degrees(math.asin(85 / EYE))
    rows = [(lead, angle - 5), (lead, angle), (570, square % 360 + 360 * (angle > square))]
    result = band(
        [Link("A", 1, route, closed=False)],
        rig=friction(mu),
        bars=[*bars[1:3]],
        route=route,
        rows=rows,
    )

    def slide_at(carriage, degrees):
        span = cmath.rect(EYE, -math.radians(degrees)) - complex(30, -85)
        grip = mu * cmath.phase(-1j / span)

        def excess(slid):
            out = (carriage - 570 + slid) / abs(span)
            return math.asinh((170 - slid) / 170) - math.asinh(out) - grip

        return brentq(excess, -170, 170)

    # At a high friction the hardest pull comes part of the way round.
    furthest = max(slide_at(*pose) for pose in np.linspace(rows[1], rows[2], 100))
    assert 570 - result.corners[1].x == pytest.approx(furthest, abs=0.05)


def test_a_corner_that_would_hold_at_the_end_can_slide_while_it_is_wrapped():
    rows = poses(BOX, loops(UPRIGHT))
    rows.insert(4, (460, rows[3][1] + 5))
    rows.insert(5, (400, rows[3][1] + 10))
    assert run([UPRIGHT], rows=rows, ties=(), rig=RANGE).passed
    assert "slides" in only(band([UPRIGHT], rows=rows), "sliding").problem
    assert band([UPRIGHT]).passed


@pytest.mark.parametrize(("mu", "holds"), [(0.2, True), (0.1, False)])
def test_every_friction_of_the_range_is_tried(mu, holds):
    gentle = link("G", 400, 440, layers=2)  # its lean of 0.23 takes a friction of 0.15
    rows = poses(BOX, loops(gentle), hold=0.01)
    result = band(
        [gentle], rows=rows, rig={"friction": 1.0, "friction_range": (mu * 3 if holds else mu, 1.0)}
    )
    assert result.passed == holds
    assert all("a friction of 0.1" in finding.problem for finding in result.findings)


def test_a_pass_aimed_long_slides_home_to_its_stop():
    result = band([LEANING], stops(), rows=aimed(3))
    assert result.passed
    assert result.placement_mm < 0.05
    assert result.band.slide_mm == pytest.approx(3, abs=0.05)
    assert 3 <= result.band.unslid_placement_mm < 4


def test_a_corner_rests_at_the_gap_of_its_stop():
    assert band([LEANING], stops(gap=1.0), rows=aimed(1)).placement_mm == pytest.approx(1, abs=0.02)
    assert kinds(band([LEANING], stops(gap=3.0), rows=aimed(1))) == {"sliding"}


def test_a_pass_aimed_too_long_fails_for_the_tow_that_does_not_slide():
    assert (
        "does not slide at all"
        in only(band([LEANING], stops(), rows=aimed(7)), "placement").problem
    )


def test_a_leaning_band_covers_more_than_its_width():
    assert band([LEANING], stops(), rows=aimed(0)).band.onto_stop_mm == pytest.approx(
        SPREAD, abs=0.02
    )
    wide = band([LEANING], stops(), rows=aimed(0), tow_width_mm=20)
    assert f"{2 * SPREAD:.1f}" in only(wide, "on-stop").problem


def test_a_band_that_lands_beyond_its_stop_is_not_caught():
    assert band([LEANING], stops(), rows=aimed(-8)).placement_mm > 20


@pytest.mark.parametrize(("height", "buried"), [(0.79, True), (1.3, False)])
def test_a_stop_must_stand_above_the_heap_under_its_last_pass(height, buried):
    result = band([LEANING], stops(height=height), rows=aimed(2), layer_thickness_mm=0.4)
    assert kinds(result) == ({"buried-stop"} if buried else set())
    assert result.band.stop_headroom_mm == pytest.approx(height - 3 * 0.4)


def test_a_stop_beside_a_short_sleeve_loses_the_sleeve_from_its_height():
    bars = [replace(BOX[0], sleeves=[Sleeve(400, 8, 8.0)]), *BOX[1:]]
    ties = [Tie(UPRIGHT.corners[0], "left", height=2.0)]
    assert kinds(band([UPRIGHT], ties, bars=bars)) == {"buried-stop"}


def test_play_shortens_the_lead_and_leaves_an_upright_alone():
    taped = friction(2.0) | {"eye_play_mm": 3.0}
    assert band([UPRIGHT], rig=taped).placement_mm < 0.01
    reach = 85 + math.sqrt(EYE**2 - 35**2)  # from the leg's start to the eye
    along, aside = 120 * reach / 170, reach * 35 / EYE
    short = 3 * along / math.hypot(along, aside) * 170 / reach
    assert 520 - band([LEANING], rig=taped).corners[2].x == pytest.approx(short, abs=0.35)


def test_the_deflection_moves_a_landing_and_takes_the_blame():
    target = Target(BOX, [UPRIGHT], slides=True)
    text = program(UPRIGHT.corners[0], poses(BOX, loops(UPRIGHT)))

    def bent(by_mm):
        def deflection(corners, _):
            return np.array([by_mm * (corner.bar == "br") for corner in corners])

        return prove(target, replace(RIG, **friction(2.0)), text, EYE, deflection=deflection)

    assert 1 <= bent(1.0).placement_mm < 1.1
    assert "Stiffen the mandrel" in only(bent(3.0), "placement").remedy


@pytest.mark.parametrize("slides", [False, True])
def test_the_carriages_tolerance_is_tried_both_ways(slides):
    result = run([UPRIGHT], ties=(), rig=friction(2.0), slides=slides, errors=(0, 0, 1.5))
    assert result.placement_mm < 0.01
    assert result.worst_placement_mm == pytest.approx(1.5, abs=0.01)


def test_a_corrected_program_lands_true_on_the_rig_that_it_corrects():
    rig = friction(2.0) | {"offsets": Offsets(mandrel_deg=8, carriage_mm=-4, eye_radius_mm=5)}
    true = poses(BOX, loops(LEANING), EYE + 5)
    assert band([LEANING], rig=rig, rows=[(x + 4, a - 8) for x, a in true]).placement_mm < 0.05
    assert not band([LEANING], rig=rig, rows=true).passed


def test_the_eye_trails_by_half_the_backlash():
    assert trailing(np.array([0, 1, 10, 9, 0.0]), 4).tolist() == [0, 0, 8, 8, 2]
    rig = friction(2.0) | {"offsets": Offsets(backlash_mm=3)}
    assert band([UPRIGHT], rig=rig).corners[-1].x == pytest.approx(398.5, abs=0.02)


def test_tow_passes_the_end_of_a_curtailed_bar():
    short = Bar("side", 5.0, [(600.0, 60.0, 0.0), (1200.0, 60.0, 0.0)])
    assert band([UPRIGHT], bars=[*BOX, short]).passed
    assert "stray" in kinds(band([UPRIGHT], bars=[*BOX, straight("side", 60.0, 0.0)]))


def test_layers_are_counted_where_they_rest_even_if_the_tow_ends_early():
    target, rig = Target(BOX, [LEANING], ties=stops(), slides=True), replace(RIG, **RANGE)
    rows = np.array([(*row, EYE) for row in aimed(4)])
    anchor = Anchor(0, "tl", 400)
    assert count_layers(target, rows, [anchor], rig).exact
    assert not count_layers(replace(target, slides=False), rows, [anchor], rig).exact
    just_landed = count_layers(target, rows, [anchor, Cut(11)], rig)
    assert (just_landed.stray, just_landed.missing) == (0, 6)
    assert count_layers(replace(target, ties=[]), rows, [anchor], rig).missing
