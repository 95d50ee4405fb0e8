import json
import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from winder.files import write_files
from winder.job.folder import job_files


def shifted(lines, letter, by):
    def shift(word):
        return f"{letter}{float(word[1]) + by:.3f}"

    return [re.sub(rf"(?<= ){letter}(-?[\d.]+)", shift, line) for line in lines]


def store(job, folder, lines=None):
    job = job if lines is None else replace(job, program="\n".join(lines))
    write_files({folder / name: data for name, data in job_files(job).items()})
    return folder


def test_a_good_job_passes(winder, job_folder):
    outcome = winder("simulate", job_folder())
    assert outcome.code == 0
    assert "17 of 17 have all their layers" in outcome.out
    assert "PASSED" in outcome.out


def test_the_report_as_json_with_the_rigs_tolerances(winder, job_folder):
    outcome = winder("simulate", job_folder(), "--json", "--angle-error", 2, "--bar-error", -1)
    report = json.loads(outcome.out)
    assert (outcome.code, report["passed"], report["findings"]) == (0, True, [])
    assert report["placement_mm"] <= report["built_up_placement_mm"] < report["worst_placement_mm"]
    assert (report["angle_error_deg"], report["bar_error_mm"]) == (2, 1)
    assert [leg["laid"] for link in report["links"] for leg in link["legs"]] == [2] * 68


def test_a_rig_too_rough_for_the_job_fails_it(winder, job_folder):
    outcome = winder("simulate", job_folder(), "--angle-error", 20)
    assert outcome.code == 1
    assert "Worst case" in outcome.out
    assert "the mandrel's zero" in outcome.out


@pytest.mark.parametrize("value", ["nan", "inf", "500"])
@pytest.mark.parametrize("option", ["--angle-error", "--bar-error"])
def test_a_senseless_tolerance_is_bad_input(winder, job_folder, option, value):
    outcome = winder("simulate", job_folder(), option, value)
    assert outcome.code == 2
    assert "Give up to" in outcome.err


@pytest.mark.parametrize("name", ["p2", "tp2-1"])
def test_a_turn_removed_fails_and_names_its_link(winder, example_job, tmp_path, name):
    job = example_job(name)
    route, lines = job.manifest.route, job.program.splitlines()
    start, end = next(
        (route[i], route[i + 4])
        for i in range(10, len(route))
        if abs(route[i].carriage - route[i + 4].carriage) < 0.1
        and len({corner.link for corner in route[i + 1 : i + 5]}) == 1
    )
    store(job, tmp_path, lines[: start.line] + shifted(lines[end.line :], "A", -360))
    outcome = winder("simulate", tmp_path)
    assert outcome.code == 1
    assert "4 missing, 0 stray" in outcome.out
    assert f"Links at fault: {end.link}." in outcome.out


def test_a_carriage_12_mm_off_fails_and_names_the_links(winder, example_job, tmp_path):
    job = example_job()
    store(job, tmp_path, shifted(job.program.splitlines(), "X", 12))
    assert "more, which --json lists" in winder("simulate", tmp_path).out
    outcome = winder("simulate", tmp_path, "--json")
    report = json.loads(outcome.out)
    assert outcome.code == 1
    assert report["placement_mm"] > 12  # a taper adds to it
    kinds = ("placement", "sliding")
    misplaced = {each["link"] for each in report["findings"] if each["kind"] in kinds}
    assert misplaced == {link.id for link in job.manifest.links}


def test_an_unreadable_line_is_bad_input(winder, example_job, tmp_path):
    lines = example_job().program.splitlines()
    lines[99] = "G1 X\x1b[2J"
    outcome = winder("simulate", store(example_job(), tmp_path, lines))
    assert outcome.code == 2
    assert "program.nc: line 100: " in outcome.err
    assert "\x1b" not in outcome.err


def assert_answers_soundly(outcome):
    """Any exception, or any warning from numpy, has already failed the test."""
    if outcome.code == 2:
        assert outcome.err.startswith("error: ")
    else:
        report = json.loads(outcome.out, parse_constant=pytest.fail)
        assert report["passed"] == (outcome.code == 0) == (not report["findings"])
        assert not report["passed"] or report["missing"] == report["stray"] == 0


NUMBERS = st.sampled_from([0, -1, 1e-300, 1e-9, 0.011, 3, 99_999, -99_999, 999_999_999, 1e300])
BAD_LINES = st.sampled_from(
    ["", "(CUT)", "(ANCHOR bar=top-left x=700)", "M2", "G91", "G92 A0", "G94", "G4 P9", "\0"]
) | st.builds("G1 {}{:f} F{:f}".format, st.sampled_from("XA"), NUMBERS, NUMBERS.map(abs))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@given(st.data())
def test_a_damaged_program_gets_an_answer(winder, example_job, tmp_path, data):
    lines = example_job().program.splitlines()
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(lines)))
        end = start + data.draw(st.sampled_from([0, 1, 30, 10_000]))
        lines[start:end] = data.draw(st.lists(BAD_LINES, max_size=2))
    assert_answers_soundly(winder("simulate", store(example_job(), tmp_path, lines), "--json"))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=60)
@given(st.data())
def test_a_damaged_manifest_gets_an_answer(winder, example_job, tmp_path, data):
    path = store(example_job(), tmp_path) / "job.json"
    owner = manifest = json.loads(path.read_bytes())
    key = data.draw(st.sampled_from(["bars", "links", "extras", "ties", "eye", "axes", "machine"]))
    while isinstance(part := owner[key], dict | list) and part and data.draw(st.integers(0, 9)) < 9:
        keys = list(part if isinstance(part, dict) else range(len(part)))
        owner, key = part, data.draw(st.sampled_from(keys))
    if data.draw(st.integers(0, 5)) == 5:
        del owner[key]
    else:
        owner[key] = data.draw(NUMBERS | st.sampled_from([None, "top-left", [], False]))
    path.write_text(json.dumps(manifest), encoding="ascii")
    assert_answers_soundly(winder("simulate", tmp_path, "--json"))
