import json

import pytest

from tests.winder.structure.beams import UNIFORM, check
from winder.design.shipped import shipped_files
from winder.structure.plot import capacity_figure

P2 = shipped_files("designs")["p2"]


@pytest.fixture
def p2_with(tmp_path):
    """p2_with(text) is the P2 example with `text` for its [loading] table."""

    def make(loading, name="P2"):
        head = (
            P2.read_text(encoding="utf-8").split("[loading]")[0].replace('"P2"', json.dumps(name))
        )
        path = tmp_path / "beam.toml"
        path.write_text(head + (f"[loading]\n{loading}\n" if loading else ""), encoding="utf-8")
        return path

    return make


def test_json_gives_p2_loads_near_the_published_ones(winder):
    outcome = winder("check", P2, "--json")
    result = json.loads(outcome.out)
    assert (outcome.code, result["passed"]) == (0, None)
    loads = [result[code][mode] for code in ("aci", "csa") for mode in ("flexure_kn", "shear_kn")]
    assert loads == pytest.approx([100.2, 76.0, 106.2, 84.0], rel=0.03)
    assert {link["strength"]["basis"] for link in result["links"]} == {"tested"}


@pytest.mark.parametrize("example", ["p2", "tp2-1", "t5"])
def test_the_report_says_what_it_is(winder, example):
    outcome = winder("check", shipped_files("designs")[example])
    words = " ".join(outcome.out.split())
    assert outcome.code == 0
    for phrase in ("Yang's revision, nominal", "Not checked", "End slip", "qualified engineer"):
        assert phrase in words
    assert ("held at ACI's load" in words) == (example == "tp2-1")


@pytest.mark.parametrize(
    ("live", "code", "verdict"), [(2, 0, "PASS"), (100, 1, "FAIL: flexure, shear")]
)
def test_the_exit_code_is_the_verdict(winder, p2_with, tmp_path, live, code, verdict):
    path = p2_with(f"supports = [150, 1350]\nlive = {live}", name="$\\x{ \x1b[2J")
    outcome = winder("check", path, "--plot", tmp_path / "plot.png")
    assert outcome.code == code
    assert verdict in outcome.out
    assert "\x1b" not in outcome.out
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("loading", "key"),
    [
        ("", "loading"),
        ("supports = [1350, 150]", "loading.supports"),
        ("supports = [150, 1600]", "loading.supports"),
        ("supports = [150, 1350]\npoints = [700, 100]", "loading.points[2]"),
        ("supports = [150, 1350]\npoints = [700]\ndead = 1", "loading.points"),
        ("supports = [150, 1350]\npoint_live = 1", "loading.points"),
        ("supports = [150, 1350]\nlive = -1", "loading.live"),
        ("supports = [150, 1350]\nlive = 1\nlive_factor = 0.5", "loading.live_factor"),
        ("supports = [150, 1350]\nlive = 0\nadd_self_weight = false", "loading.dead"),
    ],
)
def test_bad_loading_names_its_file_and_key(winder, p2_with, loading, key):
    outcome = winder("check", p2_with(loading))
    assert outcome.code == 2
    assert f"beam.toml: {key}: " in outcome.err


def test_a_plot_of_an_unknown_kind_is_refused(winder, tmp_path):
    assert winder("check", P2, "--plot", tmp_path / "plot.toml").code == 2
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("live", "marked"), [(2, False), (20, True)])
def test_the_plot_marks_where_shear_is_not_carried(live, marked):
    shear_axes = capacity_figure(check(loading=UNIFORM | {"live": live})).axes[-1]
    assert ("not carried" in shear_axes.get_legend_handles_labels()[1]) == marked
