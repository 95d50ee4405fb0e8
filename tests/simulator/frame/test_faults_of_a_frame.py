"""Each fault of a mandrel: where it is found, and that its remedy cures it."""

from dataclasses import replace

import numpy as np
import pytest

from simulator.frame.parts import Mass, Tendon
from simulator.frame.quick import bow_force_n, judge
from simulator.frame.winding import Winding
from tests.simulator.frame.mandrels import (
    DUTY,
    HALF,
    PLACES,
    SPAN,
    box,
    rod,
    spiral,
    tube,
    unbraced,
    wound,
)

STIFF = tube(50.0, 3.0)
SPIRAL = spiral()


def run(frame, passes=SPIRAL, **duty):
    winding = Winding(frame, passes, replace(DUTY, **duty))
    winding.pull()
    winding.lay()
    return winding.result()


def faults(*given, **duty):
    return {fault.cause: fault for fault in run(*given, **duty).faults}


def test_a_sound_mandrel_has_no_fault():
    assert not faults(box())


def test_sag_is_named_with_its_place_and_cured_by_a_second_chuck():
    fault = faults(box(rod(14.0)), tension_n=1.0)["sag"]
    assert fault.kind == "shape"
    assert "at x=1000" in fault.problem
    assert "own weight" in fault.problem
    assert 'mandrel.ends = "fixed"' in fault.remedy
    assert not faults(box(rod(14.0), ends="fixed"), tension_n=1.0)


def test_the_shape_limit_is_a_setting():
    assert "sag" in faults(box(), shape_limit_mm=0.5)
    assert not faults(box(rod()), tension_n=1.0, shape_limit_mm=15.0)


def test_spring_back_is_cured_by_a_gentler_curve():
    assert "spring-back" in faults(box(tube(25.0), belly=200.0))
    assert not faults(box(tube(25.0), belly=40.0))


def test_the_tows_pull_is_cured_by_less_tension():
    assert "pull" in faults(box(tube(20.0)), tension_n=80.0)
    assert not faults(box(tube(20.0)), tension_n=10.0)


def test_causes_that_each_keep_the_limit_fail_together():
    found = run(box())
    limit = 1.01 * max(found.sag_mm, found.pull_mm)
    together = judge(box(), SPIRAL, replace(DUTY, shape_limit_mm=limit)).faults
    assert [("moves" in fault.problem, fault.corner is not None) for fault in together] == [(1, 1)]


def test_laid_legs_can_pull_a_cage_out_of_shape_that_bare_would_pass():
    frame, close = box(STIFF, plates=3), spiral(pitch=40.0)
    bare = unbraced(frame, close, DUTY)
    braced = run(frame, close)
    assert braced.cured_mm > 1.1 * bare.moved_mm
    limit = (braced.cured_mm + bare.moved_mm) / 2
    assert "cured" in faults(frame, close, shape_limit_mm=limit)
    assert not faults(box(STIFF), close, shape_limit_mm=limit)


def test_a_later_link_leaves_an_earlier_one_slack_unless_a_spacer_is_near():
    links = wound([(name, x) for x in (100, 250, 375) for name in "abcdabcd"])
    fault = faults(box(STIFF, plates=3), links)["slack"]
    assert fault.kind == "slack-legs"
    assert "the leg from" in fault.problem
    assert not faults(box(STIFF, plates=9), links)


def test_sprung_bars_buckle_a_mandrel_with_too_little_spine():
    def strung(spine):
        frame = box(spine, belly=100.0)
        rods = [replace(r, tendon=Tendon(600.0, 1e3)) if r.id in "bc" else r for r in frame.rods]
        return replace(frame, rods=rods)

    fault = faults(strung(rod(8.0)))["buckling"]
    assert (fault.kind, fault.rod in "bc") == ("buckling", True)
    assert "buckling" not in faults(strung(STIFF))


def test_a_thin_bar_buckles_between_spacers_that_are_too_far_apart():
    def thin(plates):
        frame = box(STIFF, plates=plates)
        return replace(frame, rods=[replace(each, diameter=3.0) for each in frame.rods])

    back = wound([("a", 1900), ("b", 1500)])
    assert "a is pressed along its length" in faults(thin(3), back)["buckling"].problem
    assert "buckling" not in faults(thin(21), back)


def test_a_tie_slips_where_a_collar_holds():
    def held_by(force):
        return box(
            STIFF, held="ends", belly=100.0, seat=lambda s: replace(s, along_n=s.along_n and force)
        )

    fault = faults(held_by(5.0))["along"]
    assert (fault.kind, fault.plate in ("SP1", "SP9")) == ("strength", True)
    assert not faults(held_by(1000.0))


def test_a_bar_that_nothing_holds_along_its_length_slips():
    assert "holds 10 N" in faults(box(seat=lambda s: replace(s, along_n=0.0)))["along"].problem


def test_a_bent_bar_leaves_an_open_notch_but_not_a_closed_seat():
    def notch(seat):
        return replace(seat, outward=(0.0, np.sign(PLACES[seat.rod][1])), outward_n=30.0)

    fault = faults(box(STIFF, belly=100.0, seat=notch))["outward"]
    assert (fault.rod in "bc", fault.plate in ("SP1", "SP9")) == (True, True)
    assert not faults(box(STIFF, belly=100.0))
    assert not faults(box(STIFF, seat=notch))


def test_a_thicker_board_cures_crushing_and_bending():
    weak = faults(box(STIFF, belly=150.0, thickness=5.0, strength=1.5))
    assert {"bearing", "board"} <= set(weak)
    assert not faults(box(STIFF, belly=150.0, thickness=30.0, strength=1.5))


def test_sloping_seats_wedge_a_spacer_along_the_spine():
    assert "along the spine" in faults(box(STIFF, belly=150.0, along_n=15.0))["station"].problem
    assert not faults(box(STIFF, belly=150.0, along_n=500.0))


def test_a_spine_and_a_tendon_have_strengths():
    assert "spine" in faults(box(replace(tube(), strength=5.0)))
    frame = box(STIFF, belly=100.0)
    force = bow_force_n(frame.rods[1])
    for strength, expected in ((force / 2, {"tendon"}), (force * 3, set())):
        bow = replace(frame.rods[1], tendon=Tendon(force, 460e3, strength))
        assert set(faults(replace(frame, rods=[frame.rods[0], bow, *frame.rods[2:]]))) == expected


def test_an_off_axis_spine_takes_too_much_torque_until_it_is_balanced():
    frame = box(tube(z=30.0))
    assert not faults(frame)
    fault = faults(frame, max_torque_nm=2.0)["torque"]
    assert (fault.kind, "unbalance 1.0" in fault.problem) == ("torque", True)
    _, moment = run(frame).unbalance_kg_mm
    balanced = replace(frame, masses=[Mass(0.0, 0.0, -60.0, moment / 60)])
    assert not faults(balanced, max_torque_nm=2.0)


def test_a_bar_in_one_spacer_is_loose():
    frame = box()
    short = replace(frame.rods[0], centreline=[(400, HALF, HALF), (700, HALF, HALF)])
    frame = replace(frame, rods=[short, *frame.rods[1:]])
    assert faults(frame, wound([("b", 500), ("c", 500)]))["loose"].rod == "a"


def test_clamped_bars_need_no_spine():
    found = run(box(None, held="all", thickness=18.0, hub_radius=40.0))
    assert not found.faults
    assert 0 < found.sag_mm < run(box(None, held="ends", hub_radius=40.0)).sag_mm


@pytest.mark.parametrize("frame", [box(), box(tube(20.0), belly=60.0), box(rod(), held="all")])
def test_the_quick_entry_is_never_less_strict(frame):
    full, quick = run(frame), judge(frame, SPIRAL, DUTY)
    assert bool(quick.faults) == bool(full.faults)
    if not full.faults:
        assert quick.cured_mm == pytest.approx(full.cured_mm, abs=1e-3)
        assert quick.landing_mm == pytest.approx(full.landing_mm, abs=1e-3)


def test_bundling_close_legs_changes_little(monkeypatch):
    frame, close = box(plates=9), spiral(pitch=25.0, end=SPAN - 100)
    each = run(frame, close)
    monkeypatch.setattr("simulator.frame.legs._MOST_BUNDLES", 100)
    bundled = run(frame, close)
    assert bundled.cured_mm == pytest.approx(each.cured_mm, rel=0.1)
    assert bundled.worst_landing_mm == pytest.approx(each.worst_landing_mm, abs=0.1)
