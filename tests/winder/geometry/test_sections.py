"""Top rows that differ, curtailed and fitted bars, V-shaped webs and round members."""

import math

import numpy as np
import pytest
import shapely

from tests.winder.cages import design, free_bars, pattern
from winder.design.load import design_from_data
from winder.design.schema import Design
from winder.errors import InputError
from winder.geometry.cage import build_cage
from winder.geometry.concrete import section_area_mm2, section_outline, web_width_mm

UPRIGHTS = pattern("vertical", 150, 1350, spacing=200)
CORNERS = (-30, 25), (30, 25), (-30, 190), (30, 190)
FLANGE = {"flange": {"width": 500, "depth": 80}}


def refusal(*links, **tables):
    with pytest.raises(InputError) as caught:
        build_cage(design(*links, **tables))
    return caught.value


def wrapped(cage, link):
    return {cage.bars[contact.bar].id for contact in link.contacts}


def covers(cage):
    outline = shapely.LinearRing(section_outline(cage.design.beam, 750)[0])
    return [outline.distance(shapely.Point(b.y[75], b.depth[75])) - b.radius for b in cage.bars]


def round_member(**tables):
    beam = {"length": 1500, "diameter": "30 cm", "cover": 25}
    data = {"format": 1, "name": "pile", "beam": beam, "bars": {"diameter": 16, "count": 8}}
    return data | {key: data.get(key, {}) | value for key, value in tables.items()}


def test_each_row_keeps_the_cover_with_its_own_diameter_and_area():
    material = {"area": 200, "modulus": 60000, "strength": 1000}
    cage = build_cage(design(bars={"diameter": 16, "top_diameter": 8, "material": material}))
    assert [bar.material.area_mm2(bar.diameter) for bar in cage.bars] == [50, 50, 200, 200]
    assert covers(cage) == pytest.approx([20] * 4)


def test_rows_may_both_be_named():
    data = design().model_dump(by_alias=True, exclude_none=True)
    data["bars"] = {"bottom": 3, "bottom_diameter": 16, "top": 2, "top_diameter": 10}
    cage = build_cage(design_from_data(data, "b.toml"))
    assert [bar.diameter for bar in cage.bars] == [10, 10, 16, 16, 16]
    assert design(bars={"bottom_diameter": 16}).bars.top_row.diameter == 10
    assert refusal(bars={"bottom_diameter": 16, "top_diameter": 8}).key == "bars.diameter"


def test_links_take_in_a_curtailed_bar_only_where_it_runs():
    bars = free_bars(*CORNERS, (0, 195))
    bars[4] |= {"from": 400, "to": "1.1 m"}
    cage = build_cage(design(UPRIGHTS, bar=bars))
    short = cage.bars[4]
    assert (short.start_mm, short.end_mm, short.cut_length_mm) == (400, 1100, 700)
    assert [link.top for link in cage.links if "b4" in wrapped(cage, link)] == [550, 750, 950]
    bars[4]["from"] = 545
    assert "slip off the bar's end at 545" in refusal(UPRIGHTS, bar=bars).problem


def test_a_curtailed_bar_is_judged_only_where_it_runs():
    bars = free_bars((-30, 25), (30, 25), (0, 70), (0, 190), (0, 190))
    bars[3] |= {"from": 500, "to": 700}
    bars[4] |= {"from": 800, "to": 1000}
    haunch = {"depth": {"linear": [[0, 100], [400, 220], [1100, 220], [1500, 100]]}}
    assert build_cage(design(bar=bars, beam=haunch)).warnings == ()
    bars[4]["from"] = 600
    assert "overlap" in refusal(bar=bars, beam=haunch).problem


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"from": 900, "to": 400}, "bar[1].to"),
        ({"to": 1600}, "bar[1].to"),
        ({"removed": True, "fitted_after": True}, "bar[1].fitted_after"),
        ({"from": 100}, "bar"),
    ],
)
def test_bars_that_cannot_be_are_refused(keys, key):
    first, second = free_bars((0, 25), (0, 190))
    assert refusal(bar=[first | keys, second]).key == key


def test_a_flanges_bars_are_fitted_after_the_cure():
    bars = free_bars(*CORNERS, (-200, 25), (200, 25))
    assert "b4, b5 fitted_after = true" in refusal(UPRIGHTS, bar=bars, beam=FLANGE).remedy
    bars[4:] = [bar | {"fitted_after": True} for bar in bars[4:]]
    cage = build_cage(design(UPRIGHTS, bar=bars, beam=FLANGE))
    assert [bar.id for bar in cage.fitted_bars] == ["b4", "b5"]
    assert all(wrapped(cage, link) == {"b0", "b1", "b2", "b3"} for link in cage.links)
    bars[5] |= {"y": 35, "depth": 100}
    assert "would pass through link L1" in refusal(UPRIGHTS, bar=bars, beam=FLANGE).problem


@pytest.mark.parametrize(("bottom_width", "count"), [(90, 2), (0, 1)])
def test_a_v_shaped_web_keeps_the_cover_square_to_its_faces(bottom_width, count):
    beam = {"width": 220, "bottom_width": bottom_width}
    cage = build_cage(design(UPRIGHTS, beam=beam, bars={"bottom": count}))
    assert covers(cage) == pytest.approx([20] * (2 + count))
    assert cage.warnings == ()
    assert web_width_mm(cage.design.beam, 750, 110) == (220 + bottom_width) / 2
    assert section_area_mm2(cage.design.beam, 750) == pytest.approx(110 * (220 + bottom_width))


def test_a_v_too_sharp_for_its_bottom_row_names_the_key():
    assert refusal(beam={"width": 220, "bottom_width": 30}).key == "beam.bottom_width"


def test_a_round_member_has_a_ring_of_bars_under_its_spiral():
    pile = design_from_data(
        round_member() | {"links": [pattern("spiral", 60, 1440, pitch=60)]}, "p"
    )
    cage = build_cage(pile)
    assert [math.hypot(b.y[0], b.depth[0] - 150) for b in cage.bars] == pytest.approx([117] * 8)
    assert len(wrapped(cage, cage.links[0])) == 8
    assert len(cage.links[0].corners) == 23 * 8 + 1
    assert section_area_mm2(pile.beam, [0, 10]) == pytest.approx([np.pi * 150**2] * 2)
    assert Design.model_validate(pile.model_dump(by_alias=True, exclude_none=True)) == pile


@pytest.mark.parametrize(
    ("tables", "key"),
    [
        ({"beam": {"width": 200}}, "beam.width"),
        ({"beam": FLANGE}, "beam.flange"),
        ({"bars": {"top": 2}}, "bars.top"),
        ({"bars": {"count": 40, "diameter": 25}}, "beam.diameter"),
    ],
)
def test_a_round_member_refuses_what_it_cannot_have(tables, key):
    with pytest.raises(InputError) as caught:
        build_cage(design_from_data(round_member(**tables), "p"))
    assert caught.value.key == key
