"""A beam that breaks one rule of the code fails, and the failure names the rule."""

import pytest

from tests.winder.structure.beams import (
    BARS,
    GLASS_BAR,
    OUTLINE,
    TWO_POINTS,
    UNIFORM,
    check,
    kinds,
    uprights,
)
from tests.winder.views.shop.jobs import pdf_text
from winder.design.shipped import shipped_files

SOUND = {"links": [uprights(layers=3)], "loading": UNIFORM}
GLASS = BARS | {"material": GLASS_BAR}


def loaded(**keys):
    return {"loading": UNIFORM | keys}


def test_the_sound_beam_passes():
    assert check(**SOUND).passed


@pytest.mark.parametrize(
    ("kind", "change"),
    [
        ("long_term_deflection", loaded(dead=12, live=0.1, long_term_limit=1500)),
        ("crack_width", {"bars": GLASS, "beam": OUTLINE | {"cover": 35}} | loaded(live=16)),
        ("creep_rupture", {"bars": GLASS} | loaded(dead=11, live=0.1)),
        ("spacing", {"links": [uprights(spacing=150, layers=6)]} | loaded(live=12)),
        ("minimum_bars", {"beam": OUTLINE | {"width": 500}, "bars": GLASS}),
        ("clear_spacing", {"bars": BARS | {"bottom": 4}}),
        ("lateral_stability", {"beam": OUTLINE | {"length": 8000}} | loaded(supports=[200, 7800])),
        ("overturning", loaded(supports=[200, 1000])),
        ("anchorage", loaded(supports=[0, 2400], live=12)),
    ],
)
def test_a_broken_rule_fails_the_beam(kind, change):
    result = check(**SOUND | change)
    assert result.passed is False
    assert kind in kinds(result.failures)


def test_taking_a_live_load_off_never_makes_a_beam_worse():
    gap = [uprights(to=700, layers=5), uprights(layers=5, **{"from": 1300})]

    def shear_ratio(*points):
        result = check(links=gap, loading=TWO_POINTS | {"points": points, "point_live": 10})
        return next(rule.ratio for rule in result.requirements if rule.kind == "shear")

    assert shear_ratio(650, 1350) >= 0.99 * max(shear_ratio(650), shear_ratio(1350))


def test_the_report_works_every_rule_through_and_says_what_it_left_out(winder, tmp_path):
    report = tmp_path / "calculation.pdf"
    outcome = winder("check", shipped_files("designs")["floor-beam"], "--report", report)
    text = pdf_text(report.read_bytes())
    assert outcome.code == 0
    for words in ("PASS", "Crack width", "Creep rupture", "Anchorage", "Not checked", "Signatures"):
        assert words.lower() in text.lower()
