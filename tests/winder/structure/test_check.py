import json
from math import cos, radians, sin

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.winder.structure.beams import (
    BARS,
    GLASS_BAR,
    GLASS_TOW,
    OUTLINE,
    TWO_POINTS,
    UNIFORM,
    check,
    kinds,
    uprights,
)

LEG_KN = 1.924 / 0.45 * 0.004 * 109_000 / 1000  # one layer at ACI's strain limit
TAPERED = OUTLINE | {"depth": {"parabola": [[0, 100], [1200, 220], [2400, 100]]}}


def listed(planes, layers=1):
    at = [{"top": top, "bottom": bottom} for top, bottom in planes]
    return {"pattern": "list", "layers": layers, "at": at}


def links_share_kn(*links, **tables):
    """What links add to the shear at one support."""
    return (check(links=links, **tables).aci.shear_kn - check(**tables).aci.shear_kn) / 2


def free_bars(*places, **more):
    return [
        {"id": f"b{n}", "diameter": 10, "y": y, "depth": depth} | more
        for n, (y, depth) in enumerate(places)
    ]


def test_an_unlinked_beam_agrees_with_a_hand_calculation():
    result = check()
    assert result.aci.flexure_kn == pytest.approx(2 * 24.3 / 0.8, rel=0.005)
    assert result.aci.shear_kn == pytest.approx(2 * 0.4 * 35**0.5 * 110 * 42.0 / 1000, rel=0.005)
    assert result.design.flexure_kn == pytest.approx(0.65 * result.aci.flexure_kn)
    assert result.design.shear_kn == pytest.approx(0.75 * result.aci.shear_kn)
    assert (result.passed, result.mcft) == (None, None)


@pytest.mark.parametrize(("spacing", "links"), [(65, 3), (66, 2), (195, 1), (195.3, 0)])
def test_shear_counts_the_fewest_links_that_any_crack_meets(spacing, links):
    assert links_share_kn(uprights(spacing)) == pytest.approx(2 * links * LEG_KN, abs=1e-6)


def test_one_missing_link_weakens_the_beam_there():
    stations = range(40, 2400, 65)
    result = check(links=[listed((x, x) for x in stations if x != 1795)])
    assert check(links=[uprights()]).aci.shear_kn - result.aci.shear_kn == pytest.approx(4 * LEG_KN)
    assert abs(result.aci.shear_x_mm - 1795) < 100


@pytest.mark.parametrize("middle", [477, 512, 631])
def test_a_gap_barely_wider_than_a_crack_is_found_on_a_curved_soffit(middle):
    half = (195 - 120 * (1 - middle / 1200) ** 2 + 0.5) / 2
    stations = [x for x in range(40, 2400, 40) if abs(x - middle) > half + 10]
    links = listed((x, x) for x in [*stations, middle - half, middle + half])
    assert "uncrossed" in kinds(check(beam=TAPERED, links=[links]).warnings)


def test_links_between_the_loads_are_not_needed():
    stations = [x for x in range(40, 2400, 65) if not 1000 < x < 1400]
    assert links_share_kn(listed((x, x) for x in stations)) == pytest.approx(6 * LEG_KN)


@pytest.mark.parametrize("point", [230, 520, 620, 720, 1780])
def test_a_slight_point_load_neither_hides_a_gap_nor_makes_one(point):
    links = [listed(((x, x) for x in range(40, 2400, 40) if not 480 < x < 760), layers=2)]
    spread = {"supports": [200, 2200], "live": 15}
    plain, pointed = (
        check(links=links, loading=spread | more)
        for more in ({}, {"points": [point], "point_dead": 0.01})
    )
    # The bare crack is centred 622 from mid-span; it carries at least the shear at its tip.
    assert 0.99 < pointed.aci.shear_kn / plain.aci.shear_kn < 622 / (622 - 195 / 2)
    assert pointed.passed is False
    assert "uncrossed" in kinds(pointed.warnings)


@pytest.mark.parametrize("angle", [45, 60, 120])
def test_close_inclined_links_approach_the_truss_formula_from_below(angle):
    links = uprights(12, pattern="inclined", angle=angle, to=1190, mirror=True) | {"from": 110}
    run = 170 * cos(radians(angle)) / sin(radians(angle))
    truss = 2 * LEG_KN * sin(radians(angle)) * (195 + run) / 12
    wide = OUTLINE | {"width": 200}
    assert 0.7 * truss < links_share_kn(links, beam=wide) <= truss


def test_links_that_all_lean_one_way_hardly_help_the_other_end():
    result = check(links=[uprights(pattern="inclined", angle=45, to=2200)])
    assert result.aci.shear_kn == pytest.approx(check().aci.shear_kn)
    assert result.aci.shear_x_mm >= 1400


def test_links_count_only_until_the_web_would_crush():
    limit = 0.66 * 35**0.5 * 110 * 195 / 1000
    assert links_share_kn(uprights(30, layers=8)) == pytest.approx(limit)


def test_a_spiral_is_a_little_weaker_than_links_at_its_pitch():
    spiral = {"pattern": "spiral", "from": 40, "to": 2360, "pitch": 32.5, "layers": 1}
    assert 0.8 < links_share_kn(spiral) / links_share_kn(uprights(32.5)) < 1


def test_the_sloping_sides_of_a_triangular_cage_count_for_less():
    tables = {"beam": OUTLINE | {"width": 400}, "bars": None}
    tables["bar"] = free_bars((-170, 25), (170, 25), (0, 195))
    assert links_share_kn(uprights(), **tables) == pytest.approx(6 * LEG_KN * 0.5**0.5)


def test_links_round_a_low_cage_reach_fewer_cracks():
    low = free_bars((-30, 135), (30, 135), (-30, 195), (30, 195))
    assert links_share_kn(uprights(), bars=None, bar=low) == pytest.approx(2 * LEG_KN)


def test_only_bars_that_stay_in_the_lower_half_carry_moment():
    bars = free_bars((-30, 25), (30, 25), (-30, 195), (30, 195))
    removed = {"id": "r", "diameter": 10, "y": 0, "depth": 195, "removed": True}
    assert check(bars=None, bar=[*bars, removed]).aci == check().aci


def test_the_lowest_of_two_layers_of_bars_breaks_first():
    beam = OUTLINE | {"flange": {"width": 500, "depth": 80}}
    weak = {"area": 71.3, "modulus": 124_000, "strength": 1000}
    layered, level = (
        check(beam=beam, bars=None, bar=free_bars((0, 25), *places, material=weak)).aci
        for places in ([(-20, 135), (20, 195)], [(-20, 165), (20, 165)])
    )
    assert layered.flexure_mode == "bars break"
    assert layered.flexure_kn < 0.85 * level.flexure_kn


def test_bars_that_deepen_into_the_span_help_and_bars_that_rise_hinder():
    def strength(end, middle):
        depth = {"linear": [[0, end], [1200, middle], [2400, end]]}
        at = min(check(beam=OUTLINE | {"depth": depth}).sections, key=lambda s: abs(s.x_mm - 600))
        return at.aci_shear_kn * at.shear_kn / at.web_shear_kn

    assert strength(160, 280) > 1.3 * strength(220, 220) > 1.3**2 * strength(280, 160)


def test_a_notch_between_even_sections_is_found():
    width = {"linear": [[602, 110], [604, 80], [606, 110]]}
    assert check(beam=OUTLINE | {"width": width}).aci.shear_x_mm == 604


def test_factored_demand_is_the_stated_combination_with_own_weight():
    result = check(links=[uprights()], loading=UNIFORM)
    weight = 1.2 * 0.11 * 0.22 * 2400 * 9.81 / 1000
    per_metre = weight + 1.2 * 1 + 1.6 * 2
    middle_knm = per_metre * 2**2 / 8 - weight * 0.2**2 / 2  # the overhangs lift it a little
    assert result.design.factored_kn == pytest.approx(2 * per_metre)
    assert max(s.moment_knm for s in result.sections) == pytest.approx(middle_knm)
    middle = min(result.sections, key=lambda s: abs(s.x_mm - 1200))
    assert middle.shear_kn == pytest.approx(1.6 * 2 * 2 / 8, rel=1e-3)
    assert result.passed


def test_the_load_allowed_takes_in_live_load_on_part_of_the_span():
    ends_only = uprights(layers=5, to=1015, mirror=True)
    design = check(links=[ends_only], loading=UNIFORM | {"live": 20}).design
    assert "live load on the span to the right only" in design.shear.combination
    assert design.shear_kn == pytest.approx(design.factored_kn / design.shear.ratio)


def test_a_load_at_mid_span_is_on_both_halves():
    points = {"points": [700, 1200, 1700], "point_live": 10, "add_self_weight": False}
    sections = check(loading=TWO_POINTS | points).sections
    beside = [s.shear_kn for s in sections if abs(s.x_mm - 1200) < 100]
    assert beside == pytest.approx([16 * (1 / 2 + 1 / 4)] * len(beside))


def test_a_bar_counts_for_no_more_area_than_fits_its_diameter():
    typo, solid = (
        check(bars=BARS | {"material": GLASS_BAR | {"area": area}}) for area in (713, 78.54)
    )
    assert typo.aci.flexure_kn == pytest.approx(solid.aci.flexure_kn, rel=1e-4)
    assert kinds(typo.warnings) - kinds(solid.warnings) == {"bar_area"}


def test_dead_load_alone_has_its_own_factor():
    loading = TWO_POINTS | {"point_dead": 5, "add_self_weight": False}
    assert check(loading=loading).design.factored_kn == pytest.approx(14)


@pytest.mark.parametrize(
    ("mode", "links"), [("shear", [uprights()]), ("flexure", [uprights(layers=3)])]
)
@pytest.mark.parametrize("share", [0.99, 1.01])
def test_the_verdict_turns_at_the_design_strength(mode, links, share):
    each = share * getattr(check(links=links).design, f"{mode}_kn") / 2 / 1.6
    loading = TWO_POINTS | {"point_live": each, "add_self_weight": False, "deflection_limit": 10}
    result = check(links=links, loading=loading)
    assert result.passed == (share < 1)
    assert kinds(result.failures) == ({mode} if share > 1 else set())


@pytest.mark.parametrize("share", [0.99, 1.01])
def test_the_verdict_turns_at_the_deflection_limit(share):
    stiff = TWO_POINTS | {"deflection_limit": 500, "long_term_limit": 240}
    each = share * check(loading=stiff).deflection.load_at_limit_kn / 2
    loading = stiff | {"point_live": each, "add_self_weight": False}
    result = check(links=[uprights(layers=3)], loading=loading)
    assert kinds(result.failures) == ({"deflection"} if share > 1 else set())


def test_an_uncracked_beam_sags_as_the_textbook_says():
    result = check(loading={"supports": [200, 2200], "live": 1, "add_self_weight": False})
    plain = 5 * 2000**4 / (384 * 4700 * 35**0.5 * 110 * 220**3 / 12)
    assert 0.95 * plain < result.deflection.service_mm < plain


@pytest.mark.parametrize(
    ("kind", "links", "change"),
    [
        ("shear_governs", uprights(), {"tested_anchorage": 100}),
        ("slip_governs", uprights(layers=6), {"supports": [60, 2340]}),
    ],
)
def test_shear_or_slip_may_govern_unless_the_design_forbids_it(kind, links, change):
    loading = UNIFORM | change
    easy = check(links=[links], loading=loading)
    assert easy.passed
    assert kind in kinds(easy.warnings)
    strict = check(links=[links], loading=loading | {"flexure_first": True})
    assert (strict.passed, kinds(strict.failures)) == (False, {kind})


@pytest.mark.parametrize(("exposed", "ageing"), [(False, 0.8), (True, 0.7)])
def test_glass_bars_are_aged_in_the_verdict_only(exposed, ageing):
    result = check(
        beam=OUTLINE | {"width": 300},
        bars=BARS | {"material": GLASS_BAR},
        concrete={"strength": 35, "exposed": exposed},
    )
    assert result.design.flexure_kn / result.aci.flexure_kn == pytest.approx(
        0.55 * ageing, rel=0.03
    )


WELL_DETAILED = {
    "links": [uprights(layers=2, corner_radius=10)],
    "loading": TWO_POINTS | {"point_live": 5},
}


def test_a_well_detailed_beam_has_no_warnings():
    assert check(**WELL_DETAILED).warnings == ()


@pytest.mark.parametrize(
    ("kind", "change"),
    [
        ("uncrossed", {"links": [uprights(to=1700)]}),
        ("bend_radius", {"links": [uprights(layers=2)]}),
        ("deep_beam", {"loading": TWO_POINTS | {"points": [600]}}),
        ("deep_beam", {"loading": UNIFORM | {"supports": [800, 1600]}}),
        ("steep_bars", {"beam": OUTLINE | {"depth": {"smooth": [[0, 100], [900, 400]]}}}),
        ("overhang", {"loading": UNIFORM | {"supports": [200, 1600], "add_self_weight": False}}),
        ("untested_tow", {"winding": {"tow": GLASS_TOW}}),
        ("untested_concrete", {"concrete": {"strength": 90}}),
    ],
)
def test_each_fault_gets_its_warning(kind, change):
    assert kind in kinds(check(**WELL_DETAILED | change).warnings)


@settings(max_examples=10)
@given(
    st.lists(st.tuples(st.integers(200, 2200), st.integers(-150, 150)), min_size=1, max_size=30),
    st.lists(st.integers(201, 2199), max_size=4),
)
def test_a_beam_seen_from_its_other_side_is_as_strong(planes, points):
    def seen(flip):
        links = listed((flip(x), flip(x + run)) for x, run in planes)
        loading = TWO_POINTS | {"points": [flip(x) for x in points]}
        result = check(beam=TAPERED, links=[links], loading=loading)
        json.dumps(result.to_json(), allow_nan=False)
        return [result.aci.shear_kn, result.csa.shear_kn, result.aci.flexure_kn]

    assert seen(lambda x: x) == pytest.approx(seen(lambda x: 2400 - x), rel=0.002)
