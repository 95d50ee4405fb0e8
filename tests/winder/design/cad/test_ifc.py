"""Our own IFC model: it is valid, and reads back as the same cage however it is restated."""

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.util.unit
import ifcopenshell.validate
import numpy as np
import pytest

from tests.winder.cages import design, pattern
from tests.winder.mandrel.cages import FORMS
from winder.design.cad.draft import Options
from winder.design.cad.ifc import library
from winder.design.cad.importer import import_cad
from winder.design.load import load_design
from winder.design.shipped import shipped_files
from winder.errors import InputError
from winder.geometry.cage import build_cage
from winder.views.ifc.model import cage_ifc

DESIGNS = FORMS | {
    name: lambda name=name: load_design(shipped_files("designs")[name])
    for name in ("p2", "tp2-1", "triangle")
}
PLAIN = design(pattern("vertical", 150, 1350, 3, spacing=150))


def written(cage_design, folder):
    path = folder / "cage.ifc"
    path.write_bytes(cage_ifc(build_cage(cage_design)))
    return path


def assert_same_cage(path, cage_design, **options):
    cage, again = build_cage(cage_design), build_cage(import_cad(path, Options(**options)).design)
    assert [link.layers for link in again.links] == [link.layers for link in cage.links]
    for link, same in zip(cage.links, again.links, strict=True):
        stations = [sorted(contact[1] for contact in each.contacts) for each in (link, same)]
        assert stations[1] == pytest.approx(stations[0], abs=1)
    x = np.linspace(0, cage_design.beam.length, 31)
    assert again.design.beam.depth.at(x) == pytest.approx(cage_design.beam.depth.at(x), abs=1)
    assert sorted(bar.diameter for bar in again.bars) == sorted(bar.diameter for bar in cage.bars)


@pytest.mark.parametrize("name", DESIGNS)
def test_a_cage_reads_back(name, tmp_path):
    assert_same_cage(written(DESIGNS[name](), tmp_path), DESIGNS[name]())


def test_the_model_is_valid_and_every_part_has_a_shape(tmp_path):
    model = ifcopenshell.open(written(DESIGNS["tp2-1"](), tmp_path))
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, log)
    assert (model.schema, log.statements) == ("IFC4", [])
    bars = model.by_type("IfcReinforcingBar")
    assert len(bars) >= 17 + 2
    for part in (*model.by_type("IfcBeam"), *bars[:6], bars[-1]):
        assert ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), part).geometry.faces


def test_a_beam_that_is_moved_and_turned_reads_the_same(tmp_path):
    model = ifcopenshell.open(written(PLAIN, tmp_path))
    roots = [each for each in model.by_type("IfcLocalPlacement") if not each.PlacementRelTo]
    for root in roots:
        root.RelativePlacement = model.createIfcAxis2Placement3D(
            model.createIfcCartesianPoint((5e5, -7e4, 3e3)),
            model.createIfcDirection((0.0, 0.0, 1.0)),
            model.createIfcDirection((0.6, 0.8, 0.0)),
        )
    model.write(tmp_path / "moved.ifc")
    assert_same_cage(tmp_path / "moved.ifc", PLAIN)


def test_a_model_in_metres_reads_the_same(tmp_path):
    model = ifcopenshell.open(written(PLAIN, tmp_path))
    ifcopenshell.util.unit.convert_file_length_units(model, "METER").write(tmp_path / "m.ifc")
    assert_same_cage(tmp_path / "m.ifc", PLAIN)


def test_a_name_stays_text(tmp_path):
    name = "Träger '); #1=IFCWALL('x\\X2\\ 梁"
    model = ifcopenshell.open(written(PLAIN.model_copy(update={"name": name}), tmp_path))
    assert model.by_type("IfcBeam")[0].Name == name
    assert not model.by_type("IfcWall")


def test_of_several_beams_the_user_chooses(tmp_path):
    model = ifcopenshell.open(written(PLAIN, tmp_path))
    other = ifcopenshell.util.element.copy(model, model.by_type("IfcBeam")[0])
    other.Name = "other"
    other.ObjectPlacement = model.createIfcLocalPlacement(
        None, model.createIfcAxis2Placement3D(model.createIfcCartesianPoint((0.0, 9e3, 0.0)))
    )
    model.write(tmp_path / "two.ifc")
    with pytest.raises(InputError, match="--beam"):
        import_cad(tmp_path / "two.ifc", Options())
    assert_same_cage(tmp_path / "two.ifc", PLAIN, beam="test")


@pytest.mark.parametrize("kept", [0, 40, 0.5])
def test_a_file_that_is_cut_short_is_refused(tmp_path, kept):
    path = written(PLAIN, tmp_path)
    data = path.read_bytes()
    path.write_bytes(data[: kept if isinstance(kept, int) else int(kept * len(data))])
    with pytest.raises(InputError, match=r"cage\.ifc"):
        import_cad(path, Options())


def test_without_the_library_both_ways_say_how_to_install_it(
    winder, job_folder, tmp_path, monkeypatch
):
    path = written(PLAIN, tmp_path)
    monkeypatch.setattr(library, "is_installed", lambda: False)
    imported = winder("import", path, "-o", tmp_path / "beam.toml")
    exported = winder("export", job_folder())
    assert (imported.code, exported.code) == (2, 0)
    assert "[ifc]" in imported.err
    assert "[ifc]" in exported.err
