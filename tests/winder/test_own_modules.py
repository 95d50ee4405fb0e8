"""A user's own modules may have the names of our other two packages."""

import ast
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PACKAGES = ("simulator", "firmware_protocol")
SCRIPT = """{first}
import winder, simulator, firmware_protocol
job = winder.plan(winder.make_design({{
    "format": 1, "name": "b", "bars": {{"diameter": 10, "bottom": 2, "top": 2}},
    "beam": {{"length": 600, "width": 110, "depth": 220, "cover": 20}},
    "links": [{{"pattern": "list", "at": [{{"top": 300, "bottom": 300}}], "layers": 1}}],
}}))
print(type(winder.simulate(job)).__name__, simulator.WHOSE, firmware_protocol.WHOSE)
"""


def run(folder, first=""):
    (folder / "script.py").write_text(SCRIPT.format(first=first), encoding="utf-8")
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, str(folder / "script.py")]
    return subprocess.run(command, env=env, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("first", ["", "import simulator"])
def test_theirs_and_ours_both_work(first, tmp_path):
    for name in PACKAGES:
        (tmp_path / f"{name}.py").write_text('WHOSE = "theirs"', encoding="utf-8")
    done = run(tmp_path, first)
    assert done.stdout.split() == ["DryRun", "theirs", "theirs"], done.stderr


def test_a_package_that_cannot_be_told_from_ours_is_named(tmp_path):
    (tmp_path / "simulator").mkdir()
    for name in ("__init__", "rig"):
        (tmp_path / "simulator" / f"{name}.py").touch()
    assert "hides Winder's own" in run(tmp_path).stderr


def test_no_module_needs_those_packages_by_their_bare_names():
    """Only `from simulator.x import y` is found when the name is the user's."""
    bare = []
    for package in ("winder", *PACKAGES):
        for path in (ROOT / package).rglob("*.py"):
            module = ast.parse(path.read_text(encoding="utf-8"))
            for node in ast.walk(module):
                names = [node.module] if isinstance(node, ast.ImportFrom) else []
                if isinstance(node, ast.Import):
                    names = [alias.name.partition(".")[0] for alias in node.names]
                own = {package} if names and node in module.body else set()
                if set(names) & set(PACKAGES) - own:
                    bare.append(f"{path}:{node.lineno}")
    assert bare == []
