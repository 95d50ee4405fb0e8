import math
import tomllib
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.calibration import on_the_true_rig, one_rig
from winder.calibration.fit import Contradiction, PieceModel
from winder.calibration.piece import plan_piece
from winder.calibration.practice import HiddenErrors, random_errors, virtual_readings
from winder.calibration.profile import profile_text
from winder.calibration.readings import Question
from winder.calibration.result import calibrate, fit_corners
from winder.design.machine import Machine, load_machine, machine_file
from winder.errors import InputError
from winder.proof.dry_run import dry_run

REFERENCE = load_machine()
HIDDEN = HiddenErrors(4.0, -3.0, 4.5, 2.0, 3.0)


@pytest.fixture(scope="module")
def model():
    return PieceModel(plan_piece(REFERENCE)[0])


def changed(machine, table, **values):
    return machine.model_copy(update={table: getattr(machine, table).model_copy(update=values)})


def written(model, readings, machine=REFERENCE, source=""):
    result = calibrate(model, machine, readings)
    text = profile_text(machine, source, result, practice=False)
    return result, text, Machine.model_validate(tomllib.loads(text))


@pytest.mark.parametrize(
    "machine",
    [
        *map(load_machine, ("reference", "marlin", "marlin-a", "radial", "linuxcnc")),
        changed(REFERENCE, "eye", max_radius=110.0),
        changed(REFERENCE, "eye", min_radius=300.0),
        changed(REFERENCE, "tow", max_payout_speed=40.0, tension=60.0),
    ],
)
def test_both_jobs_pass_their_dry_run_and_measure_every_error(machine):
    piece, loaded = plan_piece(machine)
    proved = [dry_run(job) for job in (piece, loaded)]
    assert [each.findings for each in proved] == [(), ()]
    assert proved[0].band.slide_mm < proved[0].frame.worst_landing_mm + 0.05
    anchor, end = loaded.manifest.route[0], proved[1].timeline.poses[-1]
    assert end[0] == pytest.approx(anchor.carriage, abs=0.02)
    assert math.remainder(end[1] - anchor.angle, 360) == pytest.approx(0, abs=0.02)
    model = PieceModel(piece)
    fit = fit_corners(model, machine, virtual_readings(model, HIDDEN, 0))
    assert (np.abs(fit.values - HIDDEN.geometric) < 3 * fit.sigma).all()


def test_exact_readings_from_the_whole_dry_run_give_back_the_hidden_errors(model):
    wound = dry_run(on_the_true_rig(plan_piece(REFERENCE)[0], HIDDEN))
    x = [corner.x for corner in wound.corners] + wound.frame.landing_mm
    readings = {f"corners.{mark.name}": (x[mark.corner],) for mark in model.marks}
    fit = fit_corners(model, REFERENCE, readings)
    assert fit.values == pytest.approx(HIDDEN.geometric, abs=0.1)
    assert all(fit.measured)


def test_the_stated_uncertainty_holds(model):
    within = []
    for seed in range(8):
        hidden = random_errors(seed)
        fit = fit_corners(model, REFERENCE, virtual_readings(model, hidden, seed))
        within += list(np.abs(fit.values - hidden.geometric) <= 2 * fit.sigma)
    assert np.mean(within) >= 0.9


def test_one_calibration_brings_a_cage_into_place(model, example_job):
    assert not dry_run(on_the_true_rig(example_job("p2"), random_errors(0))).passed
    outcome = one_rig(model, REFERENCE, 0, "p2", 0.5)
    assert outcome.placement_mm <= 2
    assert not outcome.warned


def test_a_misread_corner_is_named(model):
    readings = dict(virtual_readings(model, HIDDEN, 0))
    readings["corners.E"] = (readings["corners.E"][0] + 5,)
    with pytest.raises(Contradiction, match=r"E lies [45]\.\d mm right"):
        calibrate(model, REFERENCE, readings)
    del readings["corners.E"]
    assert not calibrate(model, REFERENCE, readings).warnings


def test_a_carriage_that_is_out_of_scale_fits_no_rig(model):
    readings = virtual_readings(model, HIDDEN, 0)
    stretched = {key: (x[0] * 1.03 - 10,) for key, x in readings.items() if "corners" in key}
    with pytest.raises(Contradiction, match="contradict"):
        calibrate(model, REFERENCE, stretched)


@pytest.mark.parametrize(
    "wrong", [{"tow.tilt": (5, 17, 40)}, {"tow.width": (1, 10)}, {"tow.tension": (2, 20)}]
)
def test_repeats_that_disagree_are_refused(model, wrong):
    with pytest.raises(Contradiction):
        calibrate(model, REFERENCE, {**virtual_readings(model, HIDDEN, 0), **wrong})


def test_an_error_beyond_the_pieces_reach_is_refused(model):
    with pytest.raises(Contradiction):
        calibrate(model, REFERENCE, virtual_readings(model, HiddenErrors(mandrel_zero=9.5), 0))


def test_too_few_corners_are_refused_and_weak_ones_are_said_to_be(model):
    readings = virtual_readings(model, HIDDEN, 0)
    leads = model.slopes(np.zeros(6))[:, 2]
    upright = [f"corners.{model.marks[index].name}" for index in np.abs(leads).argsort()]
    with pytest.raises(InputError, match="at least 8"):
        calibrate(model, REFERENCE, {key: readings[key] for key in upright[:7]})
    result, text, _ = written(model, {key: readings[key] for key in upright[:8]})
    assert any("the eye's radius" in warning for warning in result.warnings)
    assert any("hardly tell" in note for note in result.notes)
    assert "assumed: the readings fix it only to" in text


def test_the_profile_marks_every_quantity_and_keeps_the_users_remarks(model):
    source = machine_file("grbl").read_text(encoding="utf-8")
    readings = dict(virtual_readings(model, replace(HIDDEN, friction=0.4, tension=30), 0))
    _, text, machine = written(model, readings, load_machine("grbl"), source)
    assert machine.tow.friction_range[0] < 0.4 < machine.tow.friction_range[1]
    assert machine.tow.friction == pytest.approx(0.4, abs=0.02)
    assert machine.tow.tension == pytest.approx(30, abs=2)
    assert machine.tolerances.angle < 1
    assert "$1=255" in text
    assert "max_speed = 200 # assumed; mm/s" in text
    for line in text[text.index("[carriage]") :].splitlines():
        if line.partition(" = ")[2][:1] in tuple("-0123456789"):
            assert "# measured" in line or "# assumed" in line

    del readings["tow.tension"]
    result = calibrate(model, load_machine("grbl"), readings)
    assert profile_text(machine, text, result, practice=False) == text


def test_a_zero_that_is_set_by_hand_keeps_its_tolerance(model):
    _, _, machine = written(model, virtual_readings(model, HIDDEN, 0), load_machine("marlin"))
    assert machine.tolerances.angle == 2


def test_lost_steps_slow_that_axis_and_are_warned_of(model):
    hidden = replace(HIDDEN, carriage_loss=3.0, mandrel_loss=4.0)  # the first is only backlash
    result, _, machine = written(model, virtual_readings(model, hidden, 0))
    assert (machine.carriage.max_speed, machine.mandrel.max_speed) == (200, 80)
    assert "mandrel lost 4 mm" in result.warnings[0]


def test_typed_readings():
    several = Question("tow.width", "Widths", "mm", 0.5, 100, 1)
    assert several.parse(" 9,5, 10.5; 11 ") == (9.5, 10.5, 11)
    assert several.parse("-") == ()
    for text in ("nan", "1e3", "9 mm", "0", "9,5,10"):
        with pytest.raises(InputError):
            several.parse(text)
