import re
from itertools import pairwise

import pytest

from firmware_protocol.program import parse_program
from tests.winder.cages import design, listed, machine, pattern
from winder.design.shipped import shipped_files
from winder.planning.plan import plan
from winder.proof.dry_run import dry_run

SMALL = design(listed((100, 100, 2), (100, 250), (400, 400)))


@pytest.mark.parametrize("name", shipped_files("machines"))
def test_every_dialect_lays_the_cage_in_the_estimated_time(name):
    rig = machine(name)
    job = plan(SMALL, rig)
    result = dry_run(job)
    assert result.passed
    if not rig.radial:
        assert job.manifest.quantities.winding_time_s == pytest.approx(result.seconds, rel=0.002)
    for line in job.program.splitlines():
        assert re.fullmatch(r"(; )?\([\w .,:=-]+\)|[GM]\d+( [A-Z]-?\d+(\.\d+)?)*", line, re.ASCII)
        assert len(line) <= 79


@pytest.mark.parametrize("name", ["reference", "marlin", "radial"])
def test_the_route_points_at_its_lines_and_every_mark_has_a_stop(name):
    rig = machine(name)
    job = plan(SMALL, rig)
    program = parse_program(job.program, rig.axes, rig.firmware.dialect)
    row_of = {line: row for row, line in enumerate(program.line.tolist())}
    for corner in job.manifest.route:
        row = row_of[corner.line]
        assert program.carriage_mm[row] == pytest.approx(corner.carriage, abs=0.002)
        assert program.mandrel_deg[row] == pytest.approx(corner.angle, abs=0.002)
    assert [(mark.kind, bool(mark.stop_line)) for mark in program.marks] == [
        ("anchor", True),
        ("cut", True),
    ]


@pytest.mark.parametrize(
    "name", ["Träger (Süd)!", "a\nG0 X9000", "why? ~ 50% – 梁", "CUT", "MSG, hi) M2 (", "x" * 200]
)
def test_a_name_is_harmless_in_the_program(name):
    plain, named = plan(SMALL, machine()), plan(SMALL.model_copy(update={"name": name}), machine())
    first, *rest = named.program.splitlines()
    assert re.fullmatch(r"\(Winder job: [A-Za-z0-9_. -]{0,50}\)", first)
    assert rest == plain.program.splitlines()[1:]


def test_a_job_that_outlasts_the_resin_stops_for_more():
    cage = design(pattern("zigzag", 100, 700, 4, spacing=150))
    job = plan(cage, machine(tow={"pot_life": 1}))
    amounts, result = job.manifest.quantities, dry_run(job)
    lines = job.program.splitlines()
    stops = [number for number, line in enumerate(lines) if line == "(RESIN)"]
    assert [lines[number + 1] for number in stops] == ["M0", "M0"]
    seconds = dict(zip(result.timeline.line.tolist(), result.timeline.seconds, strict=True))
    times = [0, *(seconds[number] for number in stops), result.seconds]
    assert max(b - a for a, b in pairwise(times)) < 60
    assert amounts.resin_batches == 3
    assert result.passed


def test_quantities_follow_the_tow_that_is_laid(example_job):
    job = example_job("p2")
    amounts = job.manifest.quantities
    assert amounts.tow_length_m == pytest.approx(dry_run(job).tow_length_mm / 1000, rel=0.002)
    assert amounts.tow_mass_g == pytest.approx(3.46 * amounts.tow_length_m, rel=0.005)
    assert amounts.resin_g == pytest.approx(2.59 * amounts.tow_length_m * 1.25 + 100, rel=0.01)
