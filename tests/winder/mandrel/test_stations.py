"""The axis, the spacers and the ties, as a planned job has them."""

import math
from itertools import pairwise

import numpy as np
import pytest

from tests.winder.cages import design, free_bars, listed, machine, pattern
from winder.planning.plan import plan


def sweep(manifest, shift_y=0.0, shift_z=0.0):
    return max(
        math.hypot(y - shift_y, z - shift_z) + bar.diameter / 2
        for bar in manifest.bars
        for _, y, z in bar.centreline
    )


def test_no_nearby_axis_has_a_smaller_sweep(example_job):
    lopsided = design(listed((100, 100)), bar=free_bars((-40, 30), (45, 60), (20, 190)))
    for manifest in example_job("t5").manifest, plan(lopsided, machine()).manifest:
        assert manifest.axis.sweep_radius == pytest.approx(sweep(manifest), abs=0.01)
        for angle in np.linspace(0, math.tau, 24):
            assert sweep(manifest, math.cos(angle), math.sin(angle)) > sweep(manifest) - 0.08


def centre(bar, x):
    xs, ys, zs = np.array(bar.centreline).T
    return np.array([x, np.interp(x, xs, ys), np.interp(x, xs, zs)])


@pytest.mark.parametrize("name", ["p2", "tp2-1", "t5"])
def test_spacers_clear_the_corners_and_hold_every_bar_within_a_millimetre(example_job, name):
    manifest = example_job(name).manifest
    bars = {bar.id: bar for bar in manifest.bars}
    stations = [spacer.x for spacer in manifest.spacers]
    route = manifest.route
    assert stations[0] < min(c.x for c in route) and stations[-1] > max(c.x for c in route)
    assert min(abs(corner.x - x) for corner in route for x in stations) >= 8

    points = np.array([centre(bars[corner.bar], corner.x) for corner in route])
    along = np.diff(points, axis=0) / np.linalg.norm(np.diff(points, axis=0), axis=1)[:, None]
    forces = 20 * np.diff(along, axis=0)[:, 1:]
    stiffness = manifest.design.bars.material.modulus * math.pi * 10**4 / 64
    worst = 0.0
    for start, end in pairwise(stations):
        for bar in bars:
            at_midspan = np.zeros(2)
            for corner, force in zip(route[1:-1], forces, strict=True):
                if corner.bar == bar and start < corner.x < end:
                    near = min(corner.x - start, end - corner.x)
                    at_midspan += force * near * (3 * (end - start) ** 2 - 4 * near**2) / 48
            worst = max(worst, np.linalg.norm(at_midspan) / stiffness)
    assert 0.4 < worst <= 1.0


def test_seats_are_on_the_bars(example_job):
    manifest = example_job("t5").manifest
    for spacer in manifest.spacers:
        for bar, seat in zip(manifest.bars, spacer.seats, strict=True):
            assert (seat.y, seat.z) == pytest.approx(centre(bar, spacer.x)[1:], abs=0.01)


def test_spacers_that_find_no_gap_are_reported():
    job = plan(design(pattern("vertical", 100, 500, spacing=12)), machine())
    assert any("no clear place" in warning for warning in job.manifest.warnings)


def ties(links, **changes):
    return {(t.bar, t.x, t.side) for t in plan(design(links), machine(**changes)).manifest.ties}


def test_a_diagonal_is_tied_on_the_side_that_it_is_pulled_to():
    assert ties(listed((100, 270))) == {
        ("top-left", 100, "right"),
        ("top-right", 100, "right"),
        ("bottom-left", 270, "left"),
        ("bottom-right", 270, "left"),
    }


def test_a_corner_that_friction_holds_has_no_tie():
    assert not ties(listed((100, 100)))
    # A 45° diagonal that turns into a square crossing needs a friction of 0.58.
    rough = {"friction": 0.9, "friction_min": 0.9}
    assert not ties(listed((100, 270)), tow=rough)
    assert ties(listed((100, 270)), tow=rough | {"friction_min": 0.57})
