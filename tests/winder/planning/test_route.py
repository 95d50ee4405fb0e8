from collections import Counter
from itertools import pairwise

import pytest

from tests.winder.cages import TAPER, design, free_bars, listed, machine, pattern
from winder.pipeline.proving import proved_plan
from winder.planning.plan import plan, plan_helices
from winder.proof.dry_run import dry_run


def transfers(job):
    return [extra.corners for extra in job.manifest.extras if extra.kind == "transfer"]


def tows(job):
    return sum(corner.kind == "anchor" for corner in job.manifest.route)


def assert_proved(job):
    result = dry_run(job)
    assert [str(finding) for finding in result.findings] == []
    assert result.tally.exact


@pytest.mark.parametrize(("name", "count"), [("p2", 0), ("tp2-1", 0), ("t5", 1)])
def test_the_route_has_each_layer_of_each_leg_once_from_one_tow(example_job, name, count):
    job = example_job(name)
    laid = Counter(
        (b.link, b.layer, (a.bar, a.x), (b.bar, b.x))
        for a, b in pairwise(job.manifest.route)
        if b.kind == "layer"
    )
    assert laid == Counter(
        (link.id, layer + 1, (a.bar, a.x), (b.bar, b.x))
        for link in job.manifest.links
        for layer in range(link.layers)
        for a, b in pairwise((*link.corners, link.corners[0]))
    )
    assert (tows(job), len(transfers(job))) == (1, count)


@pytest.mark.parametrize(("lap_turns", "legs"), [(0.5, 2), (1.0, 4), (0.1, 1)])
def test_each_end_of_a_tow_has_its_lap(lap_turns, legs):
    job = plan(design(listed((100, 100)), winding={"lap_turns": lap_turns}), machine())
    assert [(extra.kind, len(extra.corners) - 1) for extra in job.manifest.extras] == [
        ("lap", legs)
    ] * 2
    assert_proved(job)


def test_a_circuit_starts_where_the_transfer_is_shortest():
    job = plan(design(pattern("zigzag", 100, 700, spacing=150, mirror=True)), machine())
    ((start, end),) = transfers(job)
    assert (start.x, end.x) == (700, 800)
    assert_proved(job)


def test_unconnected_links_take_one_transfer_each():
    job = plan(
        design(pattern("vertical", 100, 1400, 2, spacing=130), beam={"depth": TAPER}), machine()
    )
    assert (tows(job), len(transfers(job))) == (1, 10)
    assert_proved(job)


def test_a_long_transfer_over_a_curved_row_is_split_into_short_legs():
    cage = design(listed((150, 150), (1350, 1350)), beam={"depth": TAPER}, bars={"bottom": 3})
    job = plan(cage, machine())
    (transfer,) = transfers(job)
    assert len(transfer) > 4
    assert_proved(job)


def test_the_tow_is_cut_where_every_transfer_would_leave_the_concrete():
    # Between the links the bars' hull reaches from the flange to the web, through the air.
    wide = {"smooth": [[300, 30], [1500, 200], [2700, 30]]}
    bars = free_bars((-30, 25), (wide, 25), (30, 195), (-30, 195))
    beam = {"length": 3000, "flange": {"width": 600, "depth": 50}}
    job = plan(design(listed((200, 200), (2800, 2800)), beam=beam, bar=bars), machine())
    assert (tows(job), transfers(job)) == (2, [])
    assert [extra.kind for extra in job.manifest.extras] == ["lap"] * 4
    assert any("cut and anchored again" in warning for warning in job.manifest.warnings)
    assert_proved(job)


@pytest.mark.parametrize(
    "cage",
    [
        design(pattern("spiral", 100, 600, 2, pitch=120, mirror=True), beam={"depth": TAPER}),
        design(pattern("spiral", 100, 400, pitch=150, corner_radius=8), listed((700, 800, 2))),
        design(listed((100, 200, 2), (300, 300)), bars={"top": 1, "bottom": 1}),
        design(
            listed((100, 250, 2), (250, 250), (400, 400)),
            bar=free_bars((-30, 25), (30, 25), (31.2, 110), (30, 195), (-30, 195)),
        ),
        design(pattern("zigzag", 100, 300, 40, spacing=200)),
    ],
    ids=["spirals", "sleeved spiral", "two bars", "a grazed bar", "thick"],
)
def test_odd_cages_are_exact(cage):
    assert_proved(proved_plan(cage, machine()))


def test_a_helix_is_a_job_of_its_own_with_a_tow_for_each_layer():
    job = plan_helices(design(helix=[{"id": "end"}]), machine())["end"]
    amounts = job.manifest.quantities
    assert (amounts.turns, tows(job), job.manifest.axis.sweep_radius) == (10, 2, 30)
    # Ten turns of pitch 30 and four half-turn laps on a 60 mm tube.
    assert amounts.tow_length_m == pytest.approx(10 * 0.1909 + 2 * 0.1885, rel=0.02)
    assert_proved(job)
