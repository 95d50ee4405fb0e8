import numpy as np
import pytest

from tests.winder.views.shop.jobs import beam, csv_rows, design_of, job, links, mandrel
from winder.design.machine import load_machine
from winder.errors import InputError
from winder.geometry.cage import build_cage
from winder.mandrel.paths import bar_lines
from winder.planning.plan import plan
from winder.text import dxf_text, number, spreadsheet_text
from winder.views.shop.bill import bill_of_materials
from winder.views.shop.tables import link_schedule, tape_map, touchdown_table


def read_back(manifest, folder):
    schedule = folder / "link-schedule.csv"
    schedule.write_bytes(link_schedule(manifest).csv())
    data = manifest.design.model_dump(mode="json", by_alias=True, exclude_defaults=True)
    return build_cage(design_of(data | {"links": [{"pattern": "list", "file": str(schedule)}]}))


def assert_reads_back(manifest, folder):
    cage, again = build_cage(manifest.design), read_back(manifest, folder)
    assert [s.radius for s in again.sleeves] == [s.radius for s in cage.sleeves]
    for link, same in zip(cage.links, again.links, strict=True):
        assert (same.id, same.layers) == (link.id, link.layers)
        assert np.array(same.contacts) == pytest.approx(np.array(link.contacts), abs=0.011)


@pytest.mark.parametrize("name", ["p2", "tp2-1", "t5"])
def test_the_schedule_reads_back_to_the_same_cage(name, tmp_path):
    assert_reads_back(job(name).manifest, tmp_path)


def test_the_schedule_keeps_layers_and_radii_that_differ(tmp_path):
    patterns = [
        links("inclined", 100.125, 400, 2, spacing=100, angle=60),
        links("vertical", 100.125, 200, 5, spacing=70, corner_radius=12.125),
    ]
    assert_reads_back(plan(design_of(beam(links=patterns)), load_machine()).manifest, tmp_path)


def test_a_schedule_with_a_spiral_is_refused_rather_than_read_without_it(tmp_path):
    manifest = job("free").manifest
    assert csv_rows(link_schedule(manifest).csv())[-1]["Link"] == "S1"
    with pytest.raises(InputError, match="spiral"):
        read_back(manifest, tmp_path)


def test_each_touchdown_is_the_pose_of_its_program_line():
    program = job("tp2-1").program.splitlines()
    rows = csv_rows(touchdown_table(job("tp2-1").manifest).csv())
    assert sum(row["Kind"] == "layer" for row in rows) == 34 * 4
    for row in rows:
        words = {w[0]: float(w[1:]) for w in program[int(row["Program line"]) - 1].split()}
        pose = float(row["Carriage (mm)"]), float(row["Mandrel angle (deg)"])
        assert pose == pytest.approx((words["X"], words["A"]), abs=0.011)


def test_the_tape_runs_along_a_curved_bar():
    manifest = job("tp2-1").manifest
    line = bar_lines(manifest.bars)["bottom-left"]
    x = np.linspace(0, 1500, 1501)
    arc = np.cumsum(np.hypot(1, np.gradient(152.5 * ((x - 750) / 750) ** 2))) - 1
    ties = sorted((tie.x, tie.side) for tie in manifest.ties if tie.bar == "bottom-left")
    rows = [row for row in tape_map(manifest, line).rows if " of " in row[1]]
    assert ties[-1][0] + 10 < arc[int(ties[-1][0])]
    for (station, side), (tape, what) in zip(ties, rows, strict=True):
        assert tape == pytest.approx(arc[int(station)] + (5 if side == "right" else -5), abs=1)
        assert side in what


def test_the_bill_lists_what_the_job_needs():
    manifest = job("free").manifest
    rows = csv_rows(bill_of_materials(manifest, mandrel("free")).csv())

    def total(item):
        return sum(float(row["Quantity"]) for row in rows if row["Item"] == item)

    assert total("Bar apex") == 900
    assert total("Sleeve") == sum(len(bar.sleeves) for bar in manifest.bars) > 0
    assert total("Tow") == pytest.approx(manifest.quantities.tow_length_m, abs=0.05)
    assert total("Resin") == manifest.quantities.resin_g
    assert total("Spacer") + total("End plate") == len(manifest.spacers)
    assert total("Spine") == 1
    assert total("Helix end") == 4


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("\t @SUM(A1)", "'@SUM(A1)"),
        ("-2+3", "'-2+3"),
        ("a\r\n+1", "a +1"),
        ("a;=1+1", "a;'=1+1"),
        ("Träger (Süd)!", "Träger (Süd)!"),
    ],
)
def test_text_is_never_a_formula(text, cell):
    assert spreadsheet_text(text) == cell


def test_text_holds_no_dxf_code():
    assert dxf_text("%%%c ^J\\U+0041 %<x>%\n0\nEOF") == "% % %c ^ J\\ U+0041 % <x>% 0 EOF"


def test_numbers_are_plain():
    assert [number(v, 2) for v in (1250.0, 12.125001, -0.001, 100)] == ["1250", "12.13", "0", "100"]
