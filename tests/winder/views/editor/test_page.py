"""The design page in a real browser."""

import re
import tomllib
import zipfile

import pytest
from playwright.sync_api import expect

from tests.winder.design.cad.detailer import Pen
from tests.winder.views.chromium import watched_page
from tests.winder.views.console.at_the_page import Operator
from tests.winder.views.console.remote import until
from tests.winder.views.shop.jobs import pdf_text
from winder.design.load import load_design
from winder.geometry.cage import build_cage
from winder.job.folder import load_job

BEAM = """\
format = 1
name = "Lintel <b>"   # its mark

[beam]
length = 1200
width = "6 in"   # as the wall
depth = { linear = [[0, 200], [600, 220], [1200, 200]] }
cover = 30

[bars]
diameter = 10
bottom = 2
top = 2

# Uprights
[[links]]
pattern = "vertical"
from = 200
to = 1000
spacing = 200
layers = 1
"""


@pytest.fixture
def page(browser, server):
    with watched_page(browser, 1280, 800, reduced_motion="reduce") as page:
        yield page
    own = server.access.url().split("/?")[0]
    assert [url for url in page.requests if not url.removeprefix("blob:").startswith(own)] == []
    assert page.errors == []


@pytest.fixture
def lintel(page, server, jobs):
    (path := jobs / "lintel.toml").write_text(BEAM, encoding="utf-8")
    page.goto(server.access.url(None, "/edit", design="lintel.toml"))
    expect(page.locator("h1")).to_have_text("Lintel <b>")
    return path


def press(page, *names):
    for name in names:
        page.get_by_role("button", name=name, exact=True).click()


def field(page, label):
    return page.get_by_label(label, exact=True)


def save(page):
    page.keyboard.press("Control+s")
    expect(page.get_by_role("status", name="File")).to_contain_text("· saved")


def drag(page, locator, right, down):
    box = until(locator.bounding_box)  # there is none in the instant of a redraw
    x, y = box["x"] + box["width"] / 2, box["y"] + min(box["height"] / 2, 12)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=3)
    page.mouse.up()


def downloaded(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value.path()


def test_from_an_empty_folder_to_a_wound_cage(page, server, jobs):
    page.goto(server.access.url(None, "/edit"))
    for label, value in {"Span": "1200", "Past each support": "250", "Live load": "8"}.items():
        field(page, label).fill(value)
    press(page, "Size the beam", "OK")
    verdict = page.get_by_role("group", name="Verdict")
    expect(verdict).to_contain_text("PASS")

    page.get_by_role("tab", name="Links").click()
    sized = field(page, "Spacing").input_value()
    field(page, "Spacing").fill("400")
    expect(verdict).not_to_contain_text("PASS", timeout=300)
    expect(verdict).to_contain_text("FAIL")
    press(page, "Undo")
    expect(verdict).to_contain_text("PASS")
    expect(field(page, "Spacing")).to_have_value(sized)
    save(page)
    assert load_design(jobs / "new-beam.toml").loading.supports == (250, 1450)

    assert "PASS" in pdf_text(downloaded(page, "Report").read_bytes())
    with zipfile.ZipFile(downloaded(page, "Shop pack")) as pack:
        assert {"job-sheet.pdf", "spacers.dxf", "job.json"} <= set(pack.namelist())

    press(page, "Wind ›")
    expect(page.get_by_text("Dry run passed: every leg")).to_be_visible()
    operator = Operator(page, server)
    operator.press("Connect ›", "20×", re.compile("Virtual rig"), "Home", "All clear: home")
    operator.press("Zero is right ›", "Go on ›", "Go on anyway", "Go on ›", "Resin is mixed")
    operator.press("Go to the anchor")
    operator.anchor()
    operator.sees_panel("Cut the tow")
    operator.part_tow()
    operator.press("Tow is cut")
    expect(page.locator(".panel")).to_contain_text("have their designed layers")
    assert operator.cage(load_job(jobs / "new-beam-reference")).exact


def test_points_and_links_are_dragged_and_moved_by_key_and_the_file_keeps_its_words(page, lintel):
    drag(page, page.get_by_role("slider", name="Move the depth point 2").first, 0, 20)
    expect(page.get_by_role("slider", name="point 2").first).not_to_have_attribute(
        "aria-valuenow", "220"
    )
    page.get_by_role("slider", name="Move the width").press("ArrowRight")
    drag(page, page.get_by_role("option", name="Link L2"), 20, 0)
    expect(field(page, "Top at")).not_to_have_value("400")
    page.get_by_role("listbox", name="Links").press("End")
    page.keyboard.press("Shift+ArrowLeft")
    expect(field(page, "Top at")).to_have_value("995")
    page.keyboard.press("Enter")
    page.keyboard.press("Control+a")
    page.keyboard.type("3")
    field(page, "Corner radius").fill("8")
    save(page)

    text, design = lintel.read_text(encoding="utf-8"), load_design(lintel)
    assert all(words in text for words in ("# its mark", "# as the wall", "# Uprights"))
    assert tomllib.loads(text)["beam"]["width"].endswith(" in")
    assert design.beam.width.at(0) == pytest.approx(152.4 + 5, abs=0.01)
    assert design.beam.depth.at(600) > 220
    links = build_cage(design).links
    assert [link.layers for link in links] == [1, 1, 1, 1, 3]
    assert (links[-1].top, links[-1].corner_radius) == (995, 8)
    assert 420 < links[1].top < 480

    for _ in range(6):
        page.keyboard.press("Control+z")
    save(page)
    assert lintel.read_text(encoding="utf-8") == BEAM


def test_a_fault_stands_beside_its_field_and_no_old_result_passes_for_new(page, lintel):
    expect(page.get_by_text("Dry run passed")).to_be_visible()
    field(page, "Cover").fill("30 kN")
    expect(page.locator('[data-for="beam.cover"] .fault')).to_be_visible()
    expect(page.get_by_text("Dry run passed")).to_be_hidden()
    expect(page.get_by_role("row", name="Tow")).to_have_class("stale")
    page.get_by_role("tab", name="Loads").click()
    page.get_by_role("group", name="Findings").get_by_role("button", name="beam.cover").click()
    expect(field(page, "Cover")).to_be_focused()
    field(page, "Cover").fill("1.5 in")
    expect(page.get_by_role("row", name="Tow")).to_contain_text("−0.")
    page.get_by_role("tab", name="Cage and wind").click()
    expect(page.locator(".cage-view canvas")).to_have_attribute("data-laid", re.compile("^[1-9]"))


def test_a_closed_tab_loses_no_edit_and_a_file_changed_elsewhere_is_kept(page, server, lintel):
    field(page, "Length").fill("1300")
    page.goto("about:blank")
    until(lambda: server.studio.shelf(None)["drafts"])
    page.requests.clear()
    page.goto(server.access.url(None, "/edit"))
    page.get_by_role("button", name="unsaved edits").click()
    expect(field(page, "Length")).to_have_value("1300")

    theirs = BEAM.replace("layers = 1", "layers = 2")
    lintel.write_text(theirs, encoding="utf-8")
    expect(page.get_by_text("has been changed elsewhere")).to_be_visible()
    press(page, "Save", "Save as…")
    field(page, "File name").press("Enter")
    expect(page.get_by_role("status", name="File")).to_have_text("lintel-2.toml · saved")
    assert lintel.read_text(encoding="utf-8") == theirs
    assert load_design(lintel.with_name("lintel-2.toml")).beam.length == 1300


def test_a_dropped_drawing_shows_its_picture_and_its_questions(page, server, jobs, tmp_path):
    pen = Pen(tmp_path)
    pen.outline()
    pen.links()
    page.goto(server.access.url(None, "/edit"))
    page.locator("[type=file]").set_input_files(pen.save())
    expect(page.get_by_role("img", name="What was read")).to_be_visible()
    page.get_by_role("textbox", name=re.compile("layers", re.I)).fill("4")
    press(page, "Apply the answers", "Open this design ›")
    expect(page.get_by_role("option", name="Link L1,")).to_have_accessible_name(
        re.compile("4 layers")
    )
    assert (jobs / "imports/beam.dxf").exists()
