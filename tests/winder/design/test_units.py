import pytest

from tests.winder.cages import design, listed, pattern
from tests.winder.design.samples import refusal_of, write_design
from winder.design import units
from winder.design.load import load_design
from winder.design.schema import Design
from winder.errors import InputError


# The factors are those of NIST SP 811, appendix B.
@pytest.mark.parametrize(
    ("measure", "value", "texts"),
    [
        (units.LENGTH, 203.2, ["8 in", '8"', "8IN.", "20.32cm", "0,2032 m", " 8\xa0inches", "8″"]),
        (units.LENGTH, 3822.7, ["12'-6 1/2\"", "12 ft 6.5 in", "12′ 6½″", "150-1/2 in"]),
        (units.LENGTH, -1250, ["-1.25 m", "−1 250 mm", "-1.25e3 mm", "-1,250.0 mm"]),
        (units.STRESS, 34.47379, ["5000 psi", "5,000 psi", "5 ksi", "5000 lb/in²", "720 ksf"]),
        (units.STRESS, 46000, ["46 GPa", "46000 N/mm2", "46 kN/mm^2", "46000 Mpa"]),
        (units.FORCE, 44.48222, ["10 kip", "10k", "10000 lb", "44482.22 N"]),
        (units.FORCE, 9.80665, ["1 tonne", "1000 kgf"]),
        (units.LINE_LOAD, 17.51268, ["1.2 kip/ft", "1.2 klf", "1200 plf", "100 lb / in"]),
        (units.DENSITY, 2402.769, ["150 pcf", "150 lb/ft3", "2.402769 g/cm³", "23.56312 kN/m3"]),
        (units.AREA, 645.16, ["1 in2", "1 sq in", "6.4516 cm²"]),
        (units.ANGLE, 45, ["45°", "45 deg"]),
    ],
)
def test_units_as_engineers_write_them(measure, value, texts):
    assert [measure.read(text) for text in texts] == pytest.approx([value] * len(texts), rel=1e-6)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("30 MPa", "is a stress, not a length"),
        ("2 kip/ft", "is a load per length, not a length"),
        ("20", "has no unit"),
        ("1,250 mm", "ambiguous"),
        ("8 furlongs", "known unit"),
        ("2 x 4 in", "known unit"),
        ("3 ft 5 cm", "known unit"),
        ("1.2.3 mm", "not a number"),
        ("1/0 in", "not a number"),
        ("nan mm", "not a number"),
        ("-1 in", "too small"),
        ("1e9 m", "over the limit"),
    ],
)
def test_a_wrong_unit_is_refused_by_key(text, words):
    with pytest.raises(InputError) as caught:
        design(beam={"cover": text})
    assert caught.value.key == "beam.cover"
    assert words in caught.value.problem


def test_listed_links_and_catalogues_take_units(tmp_path):
    assert design(listed(("4 in", "0.2 m"))).links[0].at[0].bottom == 200
    entry = 'format = 1\n[bar.own]\narea = "1 cm2"\nmodulus = "60 GPa"\nstrength = "1 GPa"'
    (tmp_path / "m.toml").write_text(entry, encoding="utf-8")
    path = write_design(tmp_path, top='catalogue = "m.toml"', bars='material = "own"')
    assert load_design(path).bars.material.modulus == 60_000


@pytest.mark.parametrize(
    ("sizes", "unit"),
    [
        ((300, 20, 40, 2.5, 1.2), "cm"),
        ((500, 30, 50, 3, 12), "cm"),
        ((900, 40, 120, 4, 2.5), "cm"),
        ((144, 12, 20, 1.5, 0.75), "cm or inches"),
        ((3, 0.2, 0.4, 0.025, 0.012), "metres"),
        ((3, 200, 400, 25, 12), "metres"),
    ],
)
def test_sizes_that_only_make_sense_in_another_unit_are_refused(sizes, unit):
    beam = dict(zip(("length", "width", "depth", "cover"), sizes, strict=False))
    with pytest.raises(InputError, match=f"looks? like {unit}"):
        design(beam=beam, bars={"diameter": sizes[-1]})


def test_a_small_test_piece_loads_and_so_does_any_design_that_a_job_holds():
    piece = {"length": 400, "width": 40, "depth": 60, "cover": 5}
    assert design(beam=piece, bars={"diameter": 4}).beam.width.at(0) == 40
    stated = {"length": 300, "width": "20 mm", "depth": "40 mm", "cover": "2.5 mm"}
    tiny = design(pattern("vertical", 5, 295, spacing=15), beam=stated, bars={"diameter": 1.2})
    assert Design.model_validate(tiny.model_dump(mode="json", by_alias=True)) == tiny


@pytest.mark.parametrize(
    ("part", "line", "words"),
    [
        ("rest", "legs = 4", "goes round the outside of the bars, and has two legs"),
        ("rest", "count = 10", 'pattern = "zones"'),
        ("rest", "diameter = 8", "no bar size"),
        ("rest", "top = 100", 'pattern = "list"'),
        ("rest", "lap = 100", "Use one of"),
        ("rest", "spacing_in = 4", "Name it spacing"),
        ("bars", "side_diameter = 8", "Use one of"),
        ("bars", "bottom_removed = true", "Use one of"),
        ("bars", "fitted_after = true", "[[bar]]"),
    ],
)
def test_a_hint_never_leads_to_another_meaning(part, line, words, tmp_path):
    remedy = refusal_of(write_design(tmp_path, **{part: line})).remedy
    assert words in remedy
    assert "Did you mean" not in remedy


def test_another_grade_of_a_material_is_no_misspelling(tmp_path):
    error = refusal_of(write_design(tmp_path, bars='material = "aslan-500"'))
    assert error.remedy.startswith("Use one of")
