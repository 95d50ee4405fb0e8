"""The mandrel that `plan` designs, judged by the dry run."""

import pytest

import winder as api
from tests.winder.cages import design, machine, pattern
from tests.winder.mandrel.cages import BELLY, FORMS, UPRIGHTS, random_design
from winder.design.shipped import shipped_files
from winder.errors import InputError
from winder.proof.dry_run import dry_run
from winder.views.shop.pack import shop_pack


def problems(job, *errors):
    return [finding.problem for finding in dry_run(job, *errors).findings]


def t5_with(**keys):
    t5 = api.load_design(shipped_files("designs")["t5"])
    return t5.model_copy(update={"winding": t5.winding.model_copy(update=keys)})


@pytest.mark.parametrize("seed", range(12))
def test_a_random_cage_passes_or_is_refused_with_a_remedy(seed):
    refusal = None
    try:
        job = api.plan(random_design(seed))
    except InputError as error:
        refusal = error
    if refusal:
        assert refusal.key and refusal.remedy
    else:
        assert problems(job) == []


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_cage_gets_a_mandrel_and_a_pack(form):
    job = api.plan(FORMS[form]())
    assert problems(job, 2, 1) == []
    assert {"job-sheet.pdf", "spacers.dxf", "mandrel.glb"} <= set(shop_pack(job).files)


def test_t5_on_a_thin_rod_is_planned_as_given_and_fails_for_its_sag():
    job = api.plan(t5_with(shaft_diameter=12.0, spacer_thickness=6.0, clamps=False))
    assert job.manifest.mandrel.spine.size == 12
    assert {spacer.thickness for spacer in job.manifest.spacers} == {6}
    assert any("will fail its dry run" in warning for warning in job.manifest.warnings)
    assert "sags" in " ".join(problems(job))


def test_a_tighter_shape_limit_buys_a_stiffer_mandrel():
    def figures(**keys):
        links = pattern("vertical", 150, 2850, spacing=300)
        return api.plan(design(links, beam={"length": 3000}, winding=keys)).manifest.mandrel.figures

    usual, tight = figures(), figures(shape_limit=1)
    assert tight.moves <= 1 < usual.moves
    assert tight.mass > usual.mass


def test_a_sand_coat_widens_the_seats():
    plain, coated = (
        api.plan(design(UPRIGHTS, beam={"depth": BELLY}, winding=keys)).manifest
        for keys in ({}, {"measured_diameter": 11.4})
    )
    assert {bar.seat_diameter for bar in coated.bars} == {11.4}
    assert "measure yours" in " ".join(plain.mandrel.notes)
    assert "measure yours" not in " ".join(coated.mandrel.notes)


def test_a_long_floor_beam_passes_on_the_long_rig():
    beam = {"length": 7500, "width": 250, "depth": 450, "cover": 30}
    links = pattern("vertical", 150, 7350, 2, spacing=200)
    floor_beam = design(links, beam=beam, bars={"diameter": 16, "bottom": 3})
    assert problems(api.plan(floor_beam, machine("long")), 2, 1) == []


def test_a_cage_too_slender_for_any_mandrel_is_refused():
    slender = design(
        pattern("vertical", 150, 7350, spacing=400), beam={"length": 7500, "depth": 130}
    )
    with pytest.raises(InputError, match="no mandrel will do") as refusal:
        api.plan(slender, machine("long"))
    assert "depth" in refusal.value.remedy or "deeper" in refusal.value.remedy


def test_a_drive_too_weak_for_the_cage_is_never_passed_in_silence():
    weak = machine(mandrel={"max_torque": 0.5})
    with pytest.raises(InputError, match=r"torque|N·m"):
        api.plan(design(UPRIGHTS), weak)
