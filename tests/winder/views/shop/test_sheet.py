import io
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import pypdf
import pytest
from matplotlib.figure import Figure

from tests.winder.views.shop.jobs import job, mandrel, pdf_text
from winder import load_job
from winder.planning.plan import plan_helices
from winder.views.shop.bill import bill_of_materials
from winder.views.shop.pack import shop_pack
from winder.views.shop.picture import figure_png
from winder.views.shop.sheet.building import building
from winder.views.shop.sheet.document import job_sheet


@cache
def picture():
    return figure_png(Figure(figsize=(1, 0.3)))


def sheet(cage, **changes):
    changed = replace(job(cage), manifest=job(cage).manifest.model_copy(update=changes))
    return job_sheet(changed, mandrel(cage), picture())


def test_the_sheet_has_all_that_the_workshop_needs():
    manifest, text = job("free").manifest, pdf_text(sheet("free"))
    anchor, quantities = manifest.route[0], manifest.quantities
    for words in (
        f"Eye radius {manifest.eye.radius:g}",
        f"Bar {anchor.bar} at station {anchor.x:g}",
        f"{quantities.resin_g:.0f} g of tyfo-s",
        "72 h at 21 °C",
        "Take out bar apex",
        "L1 100 100 90 3 14",
        "1 apex 10 900 0 900 straight comes out",
        "85 Ø28 sleeve to 115",
        "Helix end",
        *(
            f"{spacer.id} {spacer.x:g} {spacer.x - spacer.thickness / 2:g}"
            for spacer in manifest.spacers
        ),
    ):
        assert words in text
    assert len(re.findall(r"(tie|ring|\]) (left|right) of \d", text)) == len(manifest.ties)
    assert "Demand and capacity" not in text


def test_loads_that_are_not_carried_are_on_the_first_page():
    design = job("tp2-1").manifest.design
    loading = design.loading.model_copy(update={"points": (), "dead": 200.0, "live": 200.0})
    data = sheet("tp2-1", design=design.model_copy(update={"loading": loading, "name": "$x^$ 梁"}))
    pages = pypdf.PdfReader(io.BytesIO(data)).pages
    assert "The loads are not carried" in pages[0].extract_text()
    assert "qualified engineer" in pages[-1].extract_text()
    assert any(page.images for page in pages[1:])
    assert job("tp2-1").manifest.mandrel.spine.name in pdf_text(data)


def test_a_bar_with_no_catalogue_name_is_listed_by_its_properties():
    bill = bill_of_materials(job("tp2-1").manifest, mandrel("tp2-1"))
    assert ("Bar bottom-left", "Ø10, custom bar of 143 GPa and 2648 MPa", 1540, "mm") in bill.rows


@pytest.mark.parametrize("cage", ["p2", "tp2-1", "t5", "flat"])
def test_every_note_on_a_part_is_in_the_steps_for_building(cage):
    manifest = job(cage).manifest
    steps = " ".join(building(manifest, manifest.mandrel))
    notes = [row.note for row in manifest.mandrel.bill if row.note]
    assert notes
    assert [note for note in notes if note not in steps] == []


def test_a_job_in_format_1_keeps_its_own_mandrel():
    pack = shop_pack(load_job(Path(__file__).parents[3] / "released" / "format-1" / "job"))
    assert "on the Ø16 shaft, 1040 long" in pdf_text(pack.files["job-sheet.pdf"])
    assert "not proved" in pack.warnings[0]
    assert "cranks.dxf" not in pack.files


@pytest.mark.parametrize("name", ["<script>", "=1+1", "Träger (Süd)!", "<b>&amp;<img src='x'/>"])
def test_a_name_stays_text(name):
    data = sheet("flat", name=name, warnings=(name,))
    reader = pypdf.PdfReader(io.BytesIO(data))
    assert reader.metadata.title == name
    assert pdf_text(data).count(name) == len(reader.pages) + 2  # footers, title and warning


def test_a_character_that_the_font_lacks_is_spelled_out():
    assert "B[U+6881]" in pdf_text(sheet("flat", name="B梁" + "W" * 198))


def test_a_long_schedule_flows_over_a4_pages_and_loses_no_row():
    link = job("flat").manifest.links[0]
    links = tuple(link.model_copy(update={"id": f"K{count}"}) for count in range(400))
    data = sheet("flat", links=links)
    text = pdf_text(data)
    assert all(f"K{count} 100 100 90 1 5" in text for count in range(400))
    for page in pypdf.PdfReader(io.BytesIO(data)).pages:
        assert [round(side) for side in page.mediabox[2:]] == [595, 842]


def test_a_helix_has_a_pack_for_its_tube():
    beam = job("free").manifest
    pack = shop_pack(plan_helices(beam.design, beam.machine)["end"])
    text = pdf_text(pack.files["job-sheet.pdf"])
    assert "Ø60, 150 long, pitch 30, 2 layers. Make 4" in text
    assert "spacer" not in text.lower()
    assert "spacers.dxf" not in pack.files
