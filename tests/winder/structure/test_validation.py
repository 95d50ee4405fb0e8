from statistics import mean

from tests.winder.structure.validation.page import (
    COMMAND,
    PAGE,
    checked,
    page,
    predicted_kn,
    sag_ratios,
)


def test_the_page_is_current():
    assert PAGE.read_text(encoding="utf-8") == page(), f"Run {COMMAND}"


def test_the_verdict_allows_no_beam_the_load_that_broke_it_or_its_first_link():
    ratios = {
        beam.name: (beam.link_broke_kn or beam.failed_kn) / predicted_kn(result, "Verdict")
        for beam, result in checked()
    }
    assert len(ratios) == 25
    assert {name: ratio for name, ratio in ratios.items() if ratio < 1} == {}


def test_the_t_beams_sag_as_predicted():
    assert len(sag_ratios()) == 11
    assert 0.95 <= mean(sag_ratios().values()) <= 1.10
