import json

import matplotlib.image
import pytest

from tests.winder.views.shop.jobs import beam, csv_rows, design_of, dxf_document, pdf_text
from winder.design.machine import load_machine
from winder.pipeline.save import plan_into_folder

JOB = {"job.json", "program.nc"}
PACK = {
    *("job-sheet.pdf", "spacers.dxf", "fibre.dxf", "cage.glb", "cage.stl", "cage.png"),
    *("cranks.dxf", "mandrel.glb", "cage.ifc"),
    *("link-schedule.csv", "touchdowns.csv", "bill-of-materials.csv"),
}


@pytest.fixture
def folder(tmp_path):
    design = design_of(beam(bottom=1, top=1, name="=1+1 <script> Träger (Süd)!"))
    plan_into_folder(design, load_machine("grbl"), tmp_path / "job")
    return tmp_path / "job"


def names(folder):
    return {path.name for path in folder.iterdir()}


def test_export_writes_the_whole_pack_into_the_folder(winder, folder):
    result = winder("export", folder)
    assert result.code == 0
    assert names(folder) == JOB | PACK

    name = "=1+1 <script> Träger (Süd)!"
    assert name in pdf_text((folder / "job-sheet.pdf").read_bytes())
    assert csv_rows((folder / "bill-of-materials.csv").read_bytes())[0]["Description"] == f"'{name}"
    notes = dxf_document((folder / "spacers.dxf").read_bytes()).modelspace().query("TEXT")
    assert any(note.plain_text().startswith(name) for note in notes)

    dark = matplotlib.image.imread(folder / "cage.png")[..., :3].max(axis=-1) < 0.5
    assert 0.02 < dark.mean() < 0.5
    assert not (dark[[0, -1]].any() or dark[:, [0, -1]].any()), "the cage is cut off"


def test_a_file_that_cannot_be_written_leaves_no_part_of_the_pack(winder, folder):
    (folder / "cage.png").mkdir()
    result = winder("export", folder)
    assert result.code == 2
    assert "cage.png" in result.err
    assert names(folder) == JOB | {"cage.png"}


@pytest.mark.parametrize(
    ("program", "words"), [("G21\nG2 X1 Y1 R5\n", "line 2"), ("", "does not belong")]
)
def test_a_damaged_program_is_named(winder, folder, program, words):
    (folder / "program.nc").write_text(program, encoding="ascii")
    result = winder("export", folder)
    assert result.code == 2
    assert "program.nc" in result.err
    assert words in result.err
    assert names(folder) == JOB


@pytest.mark.parametrize(
    ("key", "edit"),
    [
        ("spacers", lambda job: job["spacers"][1]["seats"][0].update(z=3.0)),
        ("axis", lambda job: job["axis"].update(sweep_radius=10.0)),
    ],
)
def test_no_spacer_is_cut_for_a_job_that_disagrees_with_itself(winder, folder, key, edit):
    job = json.loads((folder / "job.json").read_bytes())
    edit(job)
    (folder / "job.json").write_text(json.dumps(job), encoding="ascii")
    result = winder("export", folder)
    assert result.code == 2
    assert f"{folder / 'job.json'}: {key}" in result.err


def test_a_folder_without_a_job_is_bad_input(winder, tmp_path):
    result = winder("export", tmp_path)
    assert result.code == 2
    assert "winder plan" in result.err
