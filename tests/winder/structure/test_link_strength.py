import pytest

from tests.winder.structure.beams import GLASS_TOW
from winder.design.winding import Winding
from winder.structure.link_strength import link_strength

WET = Winding.model_validate({})


@pytest.mark.parametrize(("layers", "corner"), [(1, 957), (3, 715), (8, 583)])
def test_tested_links_get_their_tested_strength(layers, corner):
    link = link_strength(WET, layers, 5)
    assert (link.corner_mpa, link.basis) == (corner, "tested")


@pytest.mark.parametrize(
    ("winding", "layers", "radius"),
    [
        ({}, 7, 5),
        ({}, 9, 5),
        ({}, 3, 4),
        ({"tow": "carbon-50k-prepreg"}, 3, 5),
        ({"tow": GLASS_TOW}, 3, 5),
        ({"tow": GLASS_TOW | {"name": "carbon-50k-wet"}}, 3, 5),
    ],
)
def test_any_other_link_gets_the_least_formula(winding, layers, radius):
    link = link_strength(Winding.model_validate(winding), layers, radius)
    assert link.basis == "ACI formula"
    assert link.corner_mpa == min(
        link.aci_formula_mpa, link.lee_formula_mpa, link.spadea_formula_mpa
    )


def test_a_gentler_corner_is_never_weaker_nor_stronger_than_the_straight():
    links = [link_strength(WET, 3, radius) for radius in (3, 5, 6, 15, 30, 500)]
    corners = [link.corner_mpa for link in links]
    assert corners == sorted(corners)
    assert corners[-1] == links[-1].straight_mpa
    assert links[2].basis == "tested at 5 mm"


def test_every_layer_adds_force_though_thick_links_lose_strength():
    links = [link_strength(WET, layers, 5) for layers in range(1, 101)]
    forces = [link.area_mm2 * link.aci_stress_mpa() for link in links]
    assert forces == sorted(forces)
    assert links[20].straight_mpa < links[8].straight_mpa < links[7].straight_mpa


def test_the_estimate_for_prepreg_is_below_its_test():
    """Spadea's weakest: 8 layers on a 15 mm radius broke at 0.46 of a 47.9 kN coupon."""
    link = link_strength(Winding.model_validate({"tow": "carbon-50k-prepreg"}), 8, 15)
    assert link.corner_mpa * link.area_mm2 < 0.46 * 47_900
