"""Zones, and the warnings of overlaps and gaps."""

import pytest

from tests.winder.cages import design, listed, pattern
from winder.design.load import load_design
from winder.design.shipped import shipped_files
from winder.errors import InputError
from winder.geometry.cage import build_cage


def zones(*runs, start=50, **keys):
    return {"pattern": "zones", "from": start, "zones": list(runs), "layers": 2, **keys}


def warnings(*links, **tables):
    return " ".join(build_cage(design(*links, **tables)).warnings)


def uprights(*stations):
    return listed(*((x, x) for x in stations))


def test_each_link_of_a_zone_lies_its_spacing_beyond_the_one_before():
    cage = build_cage(design(zones("3 @ 100", {"count": 2, "spacing": 200}, mirror=True)))
    left = [50, 150, 250, 450, 650]
    assert [link.top for link in cage.links] == left + [1500 - x for x in reversed(left)]
    leaning = build_cage(design(zones("2 @ 100", angle=45))).links
    assert [(link.top, link.bottom) for link in leaning] == [(50, 220), (150, 320)]


@pytest.mark.parametrize(
    ("zone", "words"),
    [
        ("T10-150", "how many"),
        ("lots", "not a zone"),
        (100, "not a zone"),
        ("5 spaces @ 100", "counts spaces"),
        ("5 Ø8/15", "looks like cm"),
        ("5 T10 @ 100, 4 legs", "has two legs"),
        ("30 @ 100", "off the bars"),
    ],
)
def test_a_zone_that_could_be_misread_is_refused(zone, words):
    with pytest.raises(InputError, match=words):
        build_cage(design(zones(zone)))


def test_what_a_zone_says_and_is_not_used_is_named():
    assert 'bar size in "15 H8 @ 100"' in warnings(zones("15 H8 @ 100"))
    assert "first zone" in warnings(zones("1 @ 50", "12 @ 100", start=200))
    assert warnings(zones("1 @ 50", "14 @ 100")) == ""


def test_links_closer_than_the_tow_is_wide_are_warned_of():
    assert "747 and 753" in warnings(pattern("vertical", 147, 750, spacing=150, mirror=True))
    assert "overlap" in warnings(listed((200, 370), (212, 382)))
    assert "overlap" in warnings(pattern("spiral", 100, 300, pitch=8))
    assert warnings(uprights(740, 750)) == ""


@pytest.mark.parametrize(
    ("links", "gap"),
    [
        (uprights(50, 150, 250, 1250, 1350, 1450), "250 and 1250"),
        (uprights(50, 150, 250, 750, 1250, 1350, 1450), "250 and 750; 750 and 1250"),
        (pattern("zigzag", 50, 650, spacing=150), "650 and 1500"),
        (pattern("vertical", 5, 145, spacing=15), "140 and 1500"),
    ],
)
def test_a_gap_far_larger_than_its_neighbours_is_warned_of(links, gap):
    assert f"no link between {gap}" in warnings(links)


def test_gaps_that_are_meant_are_not():
    assert warnings(zones("4 @ 75", "4 @ 237.5", "3 @ 75")) == ""
    ends = pattern("vertical", 50, 450, spacing=100, mirror=True)
    assert warnings(ends, pattern("spiral", 480, 1020, pitch=90)) == ""
    assert warnings(ends, loading={"supports": [50, 1450], "points": [500, 1000]}) == ""


@pytest.mark.parametrize("name", sorted(set(shipped_files("designs")) - {"t-beam-to-size"}))
def test_no_example_is_warned_of_its_layout(name):
    said = " ".join(build_cage(load_design(shipped_files("designs")[name])).warnings)
    assert not [word for word in ("gap", "overlap", "used") if word in said]
