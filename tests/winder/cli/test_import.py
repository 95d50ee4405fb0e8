import pytest

from tests.winder.design.cad import test_dxf as dxf
from tests.winder.design.cad import test_mesh as mesh
from winder.design.load import load_design


@pytest.fixture
def elevation(tmp_path):
    return dxf.drawing(tmp_path, dxf.outline, dxf.polyline)


@pytest.mark.parametrize("kind", ["dxf", "stl"])
def test_what_it_writes_is_planned_and_proved(kind, elevation, winder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shallow_ends = mesh.loft(
        range(0, 2001, 100), lambda x: mesh.rectangle(120, 300 - 230 * (x / 1000 - 1) ** 2)
    )
    source = elevation if kind == "dxf" else mesh.saved(shallow_ends, tmp_path, "stl")
    assert winder("import", source).code == 0
    assert winder("plan", "beam.toml", "-o", "job").code == 0
    assert winder("simulate", "job").code == 0


def test_stand_ins_are_marked_until_a_flag_gives_the_value(elevation, winder, tmp_path):
    def marked(*flags):
        said = winder("import", elevation, "-o", tmp_path / "b.toml", "--force", *flags).out
        lines = (tmp_path / "b.toml").read_text(encoding="utf-8").splitlines()
        return {line.split()[0] for line in lines if line.endswith("# ASSUMED")}, said

    keys, said = marked()
    assert keys >= {"width", "cover", "diameter", "layers"}
    assert "2 layers a link (--layers)" in said
    keys, said = marked("--width", 110, "--cover", 21, "--bar-diameter", 8, "--layers", 4)
    assert keys == {"bottom", "top", "material"}
    design = load_design(tmp_path / "b.toml")
    assert (design.beam.cover, design.bars.diameter, design.links[0].layers) == (21, 8, 4)


def test_a_cage_that_cannot_be_built_yet_is_written_with_a_warning(elevation, winder, tmp_path):
    outcome = winder("import", elevation, "-o", tmp_path / "b.toml", "--width", 50)
    assert outcome.code == 0
    assert "b.toml: beam.width" in outcome.err


def test_nothing_is_replaced_unasked(elevation, winder, tmp_path):
    (tmp_path / "b.toml").write_text("my work", encoding="utf-8")
    assert "--force" in winder("import", elevation, "-o", tmp_path / "b.toml").err
    assert (tmp_path / "b.toml").read_text(encoding="utf-8") == "my work"
    assert winder("import", elevation, "-o", elevation, "--force").code == 2


def test_a_files_name_stays_text(elevation, winder, tmp_path):
    source = elevation.rename(tmp_path / 'a"\nformat = 2 \\.DXF')
    assert winder("import", source, "-o", tmp_path / "b.toml").code == 0
    assert load_design(tmp_path / "b.toml").name.startswith('a"')


@pytest.mark.parametrize(
    "flags",
    ["--unit yd", "--up x", "--width nan", "--tolerance 0", "--links Links=0", "--outline Links"],
)
def test_bad_flags(flags, elevation, winder, tmp_path):
    assert winder("import", elevation, "-o", tmp_path / "b.toml", *flags.split()).code == 2
    assert not (tmp_path / "b.toml").exists()


@pytest.mark.parametrize(("name", "words"), [("a.step", "STL, OBJ or GLB"), ("a.csv", "[[links]]")])
def test_other_kinds_of_file_get_advice(name, words, winder, tmp_path):
    (tmp_path / name).write_text("top,bottom\n100,100\n", encoding="ascii")
    assert words in winder("import", tmp_path / name, "-o", tmp_path / "b.toml").err
