"""The frame model against the formulae of beam theory."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq, nnls

from simulator.frame.banded import by_blocks, by_scipy
from simulator.frame.bracing import pull_only
from simulator.frame.extremes import across_mm
from simulator.frame.landing import landing_mm
from simulator.frame.legs import Legs
from simulator.frame.parts import STEEL_MODULUS, STEEL_SHEAR_MODULUS, Mass, Stub, Tendon
from simulator.frame.quick import bow_force_n, judge
from simulator.frame.structure import Structure
from tests.simulator.frame.mandrels import (
    BAR_AREA,
    BAR_EI,
    DUTY,
    EYE,
    HALF,
    MODULUS,
    PLACES,
    RIGID,
    SPAN,
    TUBE,
    all_ei,
    box,
    rod,
    spiral,
    tube,
    unbraced,
    wound,
)


def weight_n_mm(spine):
    return 9.81 * (4 * BAR_AREA * 1.6e-6 + spine.area * 7.85e-6)


def gives(frame, freedom, plate=None, seen_at=None):
    """How far a plate goes under a unit load on one, by default the middle one."""
    structure = Structure(frame)
    first = structure.mesh.plate_freedom
    loaded = first[len(first) // 2 if plate is None else plate] + freedom
    state = structure.solve(np.eye(structure.mesh.size, 1, -loaded))[:, 0]
    return state[loaded if seen_at is None else first[seen_at] + freedom]


@pytest.mark.parametrize(
    ("ends", "share"), [("pinned", 5 / 384), ("chuck", 1 / 185), ("fixed", 1 / 384)]
)
def test_own_weight(ends, share):
    run = unbraced(box(ends=ends, plates=17, **RIGID), spiral(), DUTY)
    # The bars are pinned in the end plates, so a chuck restrains the spine alone.
    exact = share * weight_n_mm(TUBE) * SPAN**4 / all_ei(TUBE)
    assert run.sag_mm == approx(exact, rel=0.02)
    assert run.tape.sag_mm == approx(exact, rel=0.02)
    assert run.mass_kg == approx(weight_n_mm(TUBE) * SPAN / 9.81)


def test_the_tows_pull_at_the_middle():
    run = unbraced(box(**RIGID), wound([("a", 1000), ("b", 1000)]), DUTY)
    turns = 20 * HALF * SPAN / 2 / (STEEL_SHEAR_MODULUS * TUBE.torsion)
    assert run.twist_deg == approx(math.degrees(turns), rel=0.03)
    assert run.pull_mm == approx(20 * SPAN**3 / 48 / all_ei(TUBE) + turns * HALF, rel=0.02)


def test_spacers_that_turn_on_the_spine_twist_by_bending_the_bars():
    spine = rod()
    bars = SPAN**3 / (48 * BAR_EI * 4 * 2 * HALF**2)
    exact = bars + SPAN / (4 * STEEL_SHEAR_MODULUS * spine.torsion)
    assert gives(box(spine, **RIGID), 3) == approx(exact, rel=0.01)


def test_clamped_bars_make_a_vierendeel_truss():
    spine, bay = rod(), SPAN / 20
    own = all_ei(spine)
    truss = own + 4 * MODULUS * BAR_AREA * HALF**2
    exact = SPAN**3 / 48 / truss + SPAN * bay**2 / (48 * own) * (1 - own / truss) ** 2
    assert gives(box(spine, held="all", plates=21, **RIGID), 2) == approx(exact, rel=0.02)


def test_a_thinner_board_holds_clamped_bars_less_well():
    thin, thick = (gives(box(rod(), held="all", thickness=t), 2) for t in (6.0, 18.0))
    assert gives(box(rod()), 2) > thin > 2 * thick > 2 * gives(box(rod(), held="all", **RIGID), 2)


@pytest.mark.parametrize("on_spine", [False, True])
def test_stub_shafts_lengthen_the_span(on_spine):
    spine = tube(z=20.0)
    stub = Stub(200.0, all_ei(spine) / STEEL_MODULUS, spine.torsion, on_spine)
    frame = replace(box(spine, plates=17, **RIGID), stub=stub)
    assert gives(frame, 2) == approx((SPAN + 400) ** 3 / 48 / all_ei(spine), rel=0.01)
    twists = (200 + SPAN / 2) / (STEEL_SHEAR_MODULUS * spine.torsion)
    assert gives(frame, 3) == approx(twists, rel=0.03)


def test_a_crank_keeps_the_axis_still_while_the_spine_swings_round_it():
    frame = replace(box(tube(y=25.0, z=30.0), **RIGID), stub=Stub(50.0, 1e5, 100.0, True))
    structure = Structure(frame)
    end = structure.mesh.plate_freedom[0]
    state = structure.solve(np.eye(structure.mesh.size, 1, -(end + 3)))[end : end + 4, 0]
    assert np.abs(state[:3]).max() < 0.01 * 30 * state[3]


def test_bent_bars_share_their_curve_with_the_rest():
    run = unbraced(box(belly=20.0, plates=41, **RIGID), spiral(), DUTY)
    assert run.spring_back_mm == approx(20 * 2 * BAR_EI / all_ei(TUBE), rel=0.03)


def test_the_end_seat_takes_the_bars_moment():
    run = unbraced(
        box(tube(80.0, 5.0), belly=40.0, **RIGID), spiral(), replace(DUTY, tension_n=1e-6)
    )
    moment, bay = BAR_EI * 8 * 40 / SPAN**2, SPAN / 8
    seat = list(zip(run.seats.plate, run.seats.rod, strict=True)).index(("SP9", "b"))
    # By the three-moment equation, the next support's moment overshoots by 2 - √3.
    assert run.seats.across_n[seat] == approx(moment * (3 - 3**0.5) / bay, rel=0.03)


@pytest.mark.parametrize("held", ["first", "ends", "all"])
def test_a_deeply_sprung_cage_turns_as_one_body(held):
    """Bending the two bars' curves round by a radian would take 25 times what the stub does."""
    stub = Stub(100.0, 1e6, 1.0)
    frame = replace(box(tube(80.0, 5.0, keyed=False), held=held, belly=150.0, **RIGID), stub=stub)
    assert gives(frame, 3, 0, seen_at=4) == approx(100 / STEEL_SHEAR_MODULUS, rel=0.03)


def bowed(force_share):
    frame = box(rod(), **RIGID)
    x = np.linspace(0, SPAN, 401)
    rods = list(frame.rods)
    for lower in (1, 2):
        line = rods[lower].centreline - np.outer(60 * np.sin(np.pi * x / SPAN), [0, 0, 1])
        bow = replace(rods[lower], centreline=line)
        tendon = Tendon(force_share * bow_force_n(bow), 1e3) if force_share else None
        rods[lower] = replace(bow, tendon=tendon)
    return replace(frame, rods=rods)


def test_a_tendon_at_eulers_load_holds_a_bow_and_a_slacker_one_does_not():
    assert bow_force_n(bowed(0).rods[1]) == approx(math.pi**2 * BAR_EI / SPAN**2, rel=0.01)
    structures = [Structure(bowed(share)) for share in (0, 0.5, 1)]
    none, half, whole = (across_mm(each, each.sprung).max() for each in structures)
    assert none == approx(60 * 2 * BAR_EI / all_ei(rod()), rel=0.03)
    assert 0.4 * none < half < 0.7 * none
    assert whole < 0.02 * none


def test_a_bar_strung_at_eulers_load_adds_no_stiffness_sideways():
    def keyed(frame):
        return replace(frame, spine=replace(rod(), keyed=True, torsion=1e9))

    left = all_ei(rod()) - 2 * BAR_EI
    assert gives(keyed(bowed(1)), 1) == approx(SPAN**3 / 48 / left, rel=0.03)


def test_a_curtailed_bars_overhang_is_a_cantilever():
    frame = box(tube(80.0, 5.0), plates=5, **RIGID)
    short = replace(frame.rods[0], centreline=[(0, HALF, HALF), (700, HALF, HALF)])
    frame = replace(frame, rods=[short, *frame.rods[1:]])
    run = unbraced(frame, wound([("a", 700), ("b", 700)]), DUTY)
    assert run.pull_mm == approx(20 * 200**2 * (500 + 200) / (3 * BAR_EI), rel=0.02)
    assert run.sagged.stations["a"][-1] == 700


def test_torque_is_the_tow_the_unbalance_and_the_acceleration():
    frame = replace(box(**RIGID), masses=[Mass(900.0, 30.0, 40.0, 2.0)])
    run = unbraced(frame, spiral(), replace(DUTY, acceleration_deg_s2=200.0))
    inertia = 2 * 50**2 + 4 * BAR_AREA * 1.6e-6 * SPAN * 2 * HALF**2
    exact = 20 * (HALF * 2**0.5 + 5) + 2 * 9.81 * 50 + inertia * math.radians(200) / 1e3
    assert run.torque_nm == approx(exact / 1e3)
    assert run.unbalance_kg_mm == approx((60, 80))


def test_a_laid_leg_keeps_the_pull_that_it_was_laid_with():
    """Two bars are drawn together at mid-bay, and stay so when the tow has moved far away."""
    frame = box(tube(80.0, 5.0), plates=2, **RIGID)
    frame = replace(frame, rods=[replace(each, kg_mm3=0.0) for each in frame.rods])
    passes = wound([("a", 1000), ("b", 1000), ("c", 1000)])
    run = judge(frame, passes, replace(DUTY, tension_n=1.0))
    assert run.cured_mm == approx(SPAN**3 / 48 / BAR_EI, rel=0.02)


@given(st.integers(0, 999), st.integers(1, 30))
def test_legs_pull_and_never_push(seed, count):
    random = np.random.default_rng(seed)
    root = random.normal(size=(count, max(count // 3, 1)))
    flexibility, excess = root @ root.T + 1e-3 * np.eye(count), random.normal(size=count)
    upper = np.linalg.cholesky(flexibility).T
    exact = nnls(upper, np.linalg.solve(upper.T, excess), maxiter=1000)[0]
    found = pull_only(flexibility, excess, random.random(count) < 0.5)
    assert found == approx(exact, rel=1e-4, abs=1e-2)


@given(st.lists(st.floats(-0.3, 0.3), min_size=6, max_size=6), st.floats(-3, 3), st.floats(0, 150))
def test_a_landing_moves_as_the_spans_geometry_says(moved, rate, belly):
    passes = wound([("a", 300), ("b", 400)])
    frame = box(belly=belly)
    start, line = complex(*PLACES["a"]), frame.rods[1].centreline

    def landing(by, carriage, angle):
        def span(degrees):
            to_eye = EYE * np.exp(-1j * math.radians(degrees)) - start - complex(*by[1:3])
            length = math.sqrt(abs(to_eye) ** 2 - 25)
            heading = np.exp(1j * (np.angle(to_eye) - math.atan2(5, length)))
            run, x = carriage + rate * (degrees - angle) - 300 - by[0], 400.0
            for _ in range(40):
                centre = complex(HALF, np.interp(x, line[:, 0], line[:, 2])) + complex(*by[4:])
                local = (centre - start - complex(*by[1:3])) / heading
                x = 300 + by[0] + run * local.real / length - by[3]
            return x, local.imag

        degrees = brentq(lambda degrees: span(degrees)[1], angle - 15, angle + 15)
        return span(degrees)[0], degrees

    still, angle = np.zeros(6), passes.mandrel_deg[1]
    carriage = brentq(lambda at: landing(still, at, angle)[0] - 400, 350, 600)
    passes = replace(passes, carriage_mm=np.full(2, carriage), carriage_mm_per_deg=np.full(2, rate))
    found = landing_mm(Legs(Structure(frame), passes), np.array([moved]))[0]
    assert found == approx(landing(moved, carriage, angle)[0] - 400, abs=0.015)


def test_the_two_solvers_agree():
    frame = replace(bowed(1), stub=Stub(80.0, 1e4, 2e4, on_spine=True))
    ours, theirs = (Structure(frame, solver) for solver in (by_blocks, by_scipy))
    assert ours.weight == approx(theirs.weight, abs=5e-3)
    assert ours.sprung == approx(theirs.sprung, abs=5e-3)
