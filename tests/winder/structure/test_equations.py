"""What the published tables do not reach."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from winder.structure.equations import anchorage, bend, flexure, mcft, shear, stiffness
from winder.structure.equations.flexure import Section

tees = st.builds(
    Section,
    web_mm=st.floats(80, 300),
    depth_mm=st.floats(150, 600),
    bar_area_mm2=st.floats(100, 5000),
    bar_modulus_mpa=st.floats(40_000, 150_000),
    bar_strength_mpa=st.just(2500.0),
    outstand_mm=st.floats(0, 600),
    flange_mm=st.floats(10, 100),
)


def strips(section, depth):
    """The depth and area of thin strips of concrete, down to `depth`."""
    y = (np.arange(20_000) + 0.5) * depth / 20_000
    return y, (section.web_mm + section.outstand_mm * (y < section.flange_mm)) * depth / 20_000


@given(tees)
def test_a_crushing_tee_is_in_equilibrium(section):
    block = flexure.aci_block(35)
    axis = float(flexure.crushing_axis(section, block))
    y, area = strips(section, block.depth_ratio * axis)
    pull = section.bar_stiffness_n * 0.003 * (section.depth_mm - axis) / axis
    assert block.stress_mpa * area.sum() == pytest.approx(pull, rel=1e-3)
    moment = block.stress_mpa * area @ (section.depth_mm - y)
    assert flexure.crushing_moment(section, block) == pytest.approx(moment, rel=1e-3)


@given(tees)
def test_a_cracked_tee_balances_about_its_neutral_axis(section):
    axis = float(stiffness.cracked_axis(section, 28_000))
    y, area = strips(section, axis)
    bars, lever = section.bar_stiffness_n / 28_000, section.depth_mm - axis
    assert area @ (axis - y) == pytest.approx(bars * lever, rel=1e-3)
    inertia = area @ (axis - y) ** 2 + bars * lever**2
    assert stiffness.cracked_inertia(section, 28_000) == pytest.approx(inertia, rel=1e-3)


@given(st.floats(5e3, 5e4), st.floats(0, 2e5), st.floats(-0.5, 1 / 3))
def test_the_closed_form_capacity_balances_yangs_three_terms(concrete, links, slope):
    web = shear.web_shear_capacity(concrete, links, slope)
    bars = shear.inclined_bar_shear(slope, 0.0, shear.shear_tension(web, links))
    assert concrete + links + bars == pytest.approx(web)
    assert shear.link_shear_needed(web, concrete, slope) == pytest.approx(links, abs=1e-6)


def test_sag_under_a_uniform_load_is_the_textbook_one():
    x = np.linspace(0, 3000, 301)
    assert stiffness.sag(x, x * (3000 - x) / 2).max() == pytest.approx(5 * 3000**4 / 384, rel=1e-4)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (flexure.aci_strength_factor(np.array([0.5, 1.2, 3])), [0.55, 0.60, 0.65]),
        (shear.csa_size_factor(np.array([200, 550])), [1, 0.75]),
        (shear.csa_strut_angle(np.array([0, 0.002, 0.01])), [30, 44, 60]),
        (shear.aci_maximum_spacing(np.array([200, 2000])), [100, 600]),
        (bend.spadea_bend_ratio(5, 21.4, 10), 0.412),
        (bend.lee_bend_ratio(500, 4.28, 10), 1),
        (anchorage.first_crack_force(13_000, 100, 0, 130), 130),
        (anchorage.first_crack_force(13_000, 100, 0.25, 120), 100 * 1.0308),
        (anchorage.yang_bar_force(anchorage.BeamEnd(125, 500, 0, 0), 100), 400),
        (anchorage.developed_stress(36, 10, 500, 25), 0.498 * (16.1 * 50 + 340)),
        (anchorage.developed_stress(36, 10, 500, 90, top=1.5), 0.332 * (17.1 * 50 + 340)),
        (anchorage.developed_stress(36, 10, np.array([0, 100]), 25), [0, 0.498 * 662 / 2]),
        (flexure.minimum_bar_area(25, 500, 200, 300), 240),
    ],
)
def test_values_worked_by_hand(value, expected):
    assert value == pytest.approx(expected, rel=1e-3)


def test_mcft_gains_from_links_until_the_struts_crush():
    ratios = np.array([0.003, 0.006, 0.012, 0.2])
    stress = mcft.shear_strength(35, ratios * 107_000, ratios * 671, 0.002)
    assert (np.diff(stress) > 0).all()
    assert stress[-1] < 35 / 2
