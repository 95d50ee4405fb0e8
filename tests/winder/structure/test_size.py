from functools import cache

import numpy as np
import pytest

from tests.winder.structure.beams import (
    BARS,
    GLASS_BAR,
    GLASS_TOW,
    OUTLINE,
    UNIFORM,
    design,
    kinds,
    uprights,
)
from winder.design.links import LinkPattern
from winder.design.load import load_design
from winder.design.machine import load_machine
from winder.design.profile import Curve
from winder.design.shipped import shipped_files
from winder.errors import InputError, WinderError
from winder.structure.check import check_design
from winder.structure.sizing.depth import DepthSearch
from winder.structure.sizing.document import read_open_design
from winder.structure.sizing.layers import Cover
from winder.structure.sizing.links import LinkSizer
from winder.structure.sizing.prismatic import prismatic_equivalent
from winder.structure.sizing.shape import concrete_m3, with_depth
from winder.structure.sizing.size import size_design
from winder.structure.sizing.summary import summary

LOADED = UNIFORM | {"dead": 3, "live": 5}


@cache
def t_beam():
    source = read_open_design(shipped_files("designs")["t-beam-to-size"])
    return size_design(source.design, load_machine())


def sized_without_winding(**tables):
    outline = DepthSearch(design(**tables)).outlines()[0]
    return next(LinkSizer(outline).graded()).design


def first_failure_kn(result):
    """The nominal load that links are sized to reach."""
    return min(result.aci.flexure_kn, *(end.slip_load_kn for end in result.anchorage))


def test_the_t_beam_saves_concrete_and_fibre_and_does_not_fail_in_shear_first():
    sizing = t_beam()
    assert sizing.check.passed
    assert sizing.check.aci.shear_kn >= first_failure_kn(sizing.check)
    assert sizing.used.concrete_m3 <= 0.83 * 0.392
    assert sizing.used.tow_m < min(sizing.evenly_linked.tow_m, sizing.prismatic.tow_m)
    assert [stop.kind for stop in sizing.job.manifest.route].count("anchor") == 1
    assert "uncrossed" not in kinds(sizing.check.warnings)


def test_concrete_is_measured_as_yang_measured_it():
    t5 = load_design(shipped_files("designs")["t5"])
    assert concrete_m3(t5) == pytest.approx(0.312, abs=0.001)
    assert concrete_m3(prismatic_equivalent(t5)) == pytest.approx(0.392)


def test_the_t_beam_has_no_depth_to_spare():
    sized = t_beam().design
    shallower = Curve(smooth=tuple((x, depth - 3) for x, depth in sized.beam.depth.points))
    assert "long_term_deflection" in kinds(check_design(with_depth(sized, shallower)).failures)


@pytest.mark.parametrize("index", [3, 20, 45])
def test_the_t_beam_has_no_layer_to_spare(index):
    sized = t_beam().design
    at = list(sized.links[0].at)
    thick = [i for i, link in enumerate(at) if link.layers > 1]
    i = thick[index % len(thick)]
    at[i] = at[i].model_copy(update={"layers": at[i].layers - 1})
    pattern = LinkPattern(pattern="list", at=tuple(at), mirror=True)
    weaker = check_design(sized.model_copy(update={"links": (pattern,)}))
    strength = weaker.design
    by_design = strength.shear_kn / min(strength.flexure_kn, strength.anchorage_kn)
    assert min(weaker.aci.shear_kn / first_failure_kn(weaker), by_design) < 1.003


@pytest.mark.parametrize(
    "tables",
    [
        {"loading": LOADED | {"flexure_first": False}},
        {"loading": {"supports": [100, 2000], "points": [700], "point_live": 12}},
        {"loading": LOADED | {"supports": [200, 1700], "point": [{"at": 2300, "live": 2}]}},
        {"loading": LOADED, "beam": OUTLINE | {"width": 200, "bottom_width": 110}},
        {"loading": LOADED, "bars": BARS | {"bottom": 1, "top": 2}},
        {"loading": LOADED, "bars": BARS | {"material": GLASS_BAR}, "winding": {"tow": GLASS_TOW}},
    ],
    ids=["loads only", "off centre", "cantilever", "V web", "triangular", "glass"],
)
def test_other_beams_pass_with_their_bars_on_the_profile(tables):
    result = check_design(sized_without_winding(**tables))
    assert result.passed
    assert not kinds(result.warnings) & {"uncrossed", "steep_bars"}
    assert max(bar.off_profile_mm for bar in result.cage.bars) < 0.3
    waived = tables["loading"].get("flexure_first") is False
    assert (result.aci.shear_kn < first_failure_kn(result)) == waived


def test_given_links_are_kept_and_the_depth_suits_them():
    given = design(links=[uprights(50)], loading=LOADED)
    sizing = size_design(given, load_machine())
    assert sizing.design.links == given.links
    assert sizing.check.passed


@pytest.mark.parametrize(
    ("tables", "keep_depth", "words"),
    [
        ({"loading": UNIFORM | {"live": 900}}, False, "No depth up to 800 mm"),
        ({"loading": UNIFORM | {"live": 25}}, True, "not carried in flexure"),
        (
            {"loading": UNIFORM | {"supports": [800, 1600], "flexure_first": True}},
            True,
            "flexure_first = false",
        ),
    ],
)
def test_what_cannot_be_sized_is_refused_with_the_reason(tables, keep_depth, words):
    with pytest.raises(WinderError, match=words):
        size_design(design(**tables), load_machine(), keep_depth=keep_depth)


def test_a_beam_too_long_for_the_machine_is_refused():
    machine = load_machine()
    short = machine.model_copy(
        update={"carriage": machine.carriage.model_copy(update={"max": 900})}
    )
    with pytest.raises(WinderError, match="carriage"):
        size_design(design(loading=UNIFORM | {"flexure_first": False}), short, keep_depth=True)


def test_a_cage_too_wide_for_the_eye_is_refused():
    machine = load_machine()
    small = machine.model_copy(update={"eye": machine.eye.model_copy(update={"max_radius": 70})})
    with pytest.raises(WinderError, match="cannot be wound"):
        size_design(design(loading=UNIFORM | {"flexure_first": False}), small, keep_depth=True)


def test_the_summary_passes_on_the_plans_warnings_and_explains_a_negative_saving():
    machine = load_machine()
    quick = machine.model_copy(update={"tow": machine.tow.model_copy(update={"pot_life": 1})})
    light = design(loading={"supports": [200, 2200], "live": 0.01, "flexure_first": False})
    text = summary(size_design(light, quick, keep_depth=True))
    assert "pot life" in text
    assert "even where that takes more tow" in text


def test_a_depth_cannot_be_sized_without_magnitudes():
    with pytest.raises(InputError, match="no loads"):
        size_design(design(), load_machine())


def test_layers_are_spread_thinly_and_only_where_needed():
    shares = np.array([[1.0, 1, 0, 0], [0, 0, 1, 1]])
    cover = Cover(shares, np.array([6.0, 2]), np.arange(6.0), np.ones(4))
    assert cover.graded_layers().tolist() == [3, 3, 1, 1]
    assert cover.even_layers().tolist() == [3, 3, 3, 3]
    assert Cover(shares, np.array([11.0, 2]), np.arange(6.0), np.ones(4)).graded_layers() is None
