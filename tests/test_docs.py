"""The manual's commands run as written, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text_of(ROOT / page), re.DOTALL)


def links(page):
    targets = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"```.*?```", "", text_of(page), flags=re.S))
    for target in targets:
        if "://" not in target:
            file, _, anchor = target.partition("#")
            yield (page.parent / file).resolve() if file else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_tutorial_leads_from_loads_to_a_wound_cage(winder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("lintel.toml").write_text(blocks("docs/tutorial.md", "toml")[0], encoding="utf-8")
    for block in blocks("docs/tutorial.md", "console"):
        command, *shown = block.splitlines()
        outcome = winder(*shlex.split(command.removeprefix("$ winder ")))
        assert outcome.code == 0, outcome
        assert [line for line in shown if line not in " ".join(outcome.out.split())] == []
    assert Path("calculation.pdf").read_bytes().startswith(b"%PDF")
    assert Path("job/practice/as-built.txt").exists()

    beam = Path("beam.toml")
    beam.write_text(text_of(beam).replace('"10 kN/m"', '"20 kN/m"'), encoding="utf-8")
    assert winder("check", beam).code == 1


def test_the_readmes_example_passes_every_step(winder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (steps,) = (block for block in blocks("README.md", "sh") if "winder init" in block)
    commands = [shlex.split(line, comments=True)[1:] for line in steps.splitlines()]
    assert [command[0] for command in commands[:4]] == ["init", "check", "plan", "simulate"]
    for command in commands[:4]:
        outcome = winder(*command)
        assert outcome.code == 0, outcome
        assert "warning:" not in outcome.out + outcome.err


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in links(page):
        assert file.exists(), file
        assert not anchor or anchor in anchors(file), f"{file.name}#{anchor}"


def test_the_readme_leads_to_every_page():
    assert set(PAGES[1:]) - {file for file, _ in links(PAGES[0])} == set()
