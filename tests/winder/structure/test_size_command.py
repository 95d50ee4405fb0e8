import json

import pytest

from winder.design.load import load_design
from winder.design.shipped import shipped_files

OPEN = """\
# Lintel over the café door
format = 1
name = "Lintel"
catalogue = ["stock.toml"]

[beam]
length = 1500   # as surveyed
width = { file = "tables/width.csv" }
cover = 20

# From the rack
[bars]
diameter = 10
bottom = 1
top = 2
material = "rack"

[concrete]
strength = 35

[loading]
supports = [150, 1350]
dead = 2
live = 4
"""


@pytest.fixture
def lintel(tmp_path):
    (tmp_path / "tables").mkdir()
    files = {
        "tables/width.csv": "station,width\n0,150\n1500,150\n",
        "stock.toml": "format = 1\n[bar.rack]\narea = 71.3\nmodulus = 124000\nstrength = 2172\n",
        "lintel.toml": OPEN,
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / "lintel.toml"


def test_the_result_keeps_comments_and_references_and_passes_everything(winder, lintel, tmp_path):
    sized, job = tmp_path / "new" / "deeper" / "sized.toml", tmp_path / "job"
    outcome = winder("size", lintel, "-o", sized)
    assert outcome.code == 0, outcome.err
    assert "Prismatic, evenly linked" in outcome.out
    text = sized.read_text(encoding="utf-8")
    assert all(line in text for line in OPEN.splitlines() if "#" in line)
    assert json.loads(winder("check", sized, "--json").out)["passed"]
    assert winder("plan", sized, "-o", job).code == 0
    assert winder("simulate", job).code == 0


def test_a_windows_file_with_inline_tables_and_a_depth_keeps_it(winder, lintel, tmp_path):
    text = """\
format = 1
name = "Inline"
links = []
beam = { length = 1500, width = 150, depth = 110, cover = 20 }
bars = { diameter = 8, bottom = 2, top = 2 }
concrete.strength = 35
loading = { supports = [150, 1350], points = [750] }
"""
    lintel.write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    outcome = winder("size", lintel, "-o", tmp_path / "sized.toml")
    assert outcome.code == 0, outcome.err
    sized = load_design(tmp_path / "sized.toml")
    assert sized.beam == load_design(lintel).beam
    assert sized.links


def test_a_failure_leaves_the_old_result(winder, lintel, tmp_path):
    lintel.write_text(OPEN.replace("live = 4", "live = 4000"), encoding="utf-8")
    sized = tmp_path / "sized.toml"
    sized.write_text("old", encoding="utf-8")
    assert winder("size", lintel, "-o", sized).code == 1
    assert sized.read_text(encoding="utf-8") == "old"


def test_the_source_is_never_overwritten(winder, lintel):
    assert winder("size", lintel, "-o", lintel).code == 2
    assert lintel.read_text(encoding="utf-8") == OPEN


def test_a_complete_design_is_refused(winder, tmp_path):
    outcome = winder("size", shipped_files("designs")["p2"], "-o", tmp_path / "sized.toml")
    assert outcome.code == 2
    assert "p2.toml: there is nothing to size" in outcome.err
