"""`winder preview`, and the page that it writes, in a real browser."""

import json
import re
import sys
import webbrowser

import pytest
from playwright.sync_api import expect

from tests.winder.views.chromium import watched_page
from winder.views.viewer.browser import open_in_browser

HOSTILE_NAME = "</script><script>window.ran=1</script><img src=x> =1+1 Träger (Süd)! {title}"
# Counts the pixels of the next frame that have the blue and green of the layers' colours.
COUNT_TOW_PIXELS = """() => new Promise((done) => {
  const canvas = document.querySelector(".cage-view canvas");
  document.querySelector(".viewpoints button").click();
  requestAnimationFrame(() => {
    const pen = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    pen.drawImage(canvas, 0, 0);
    const { data } = pen.getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let i = 0; i < data.length; i += 4) {
      count += data[i + 3] > 250 && data[i + 2] > data[i] + 55;
    }
    done(count);
  });
})"""


@pytest.fixture
def page(browser):
    with watched_page(browser, offline=True) as page:
        yield page


@pytest.fixture
def show(winder, page):
    def open_preview(folder):
        outcome = winder("preview", folder, "--no-open")
        assert outcome.code == 0
        page.goto((folder / "preview.html").as_uri())
        return outcome

    return open_preview


def tow_pixels_at(page, share):
    page.get_by_label("Time in the wind").fill(str(share))
    return page.evaluate(COUNT_TOW_PIXELS)


def test_t5_opens_offline_and_its_tow_builds_up_under_the_scrubber(job_folder, show, page):
    folder = job_folder("t5")
    show(folder)
    expect(page.locator(".badge")).to_have_text("Dry run passed")
    none, some, whole = (tow_pixels_at(page, share) for share in (0, 0.4, 1))
    assert none == 0
    assert 500 < some < 0.8 * whole
    assert page.requests == [(folder / "preview.html").as_uri()]
    assert page.errors == []
    assert (folder / "preview.html").stat().st_size < 10_000_000


def test_it_steps_by_leg_plays_and_tells_of_the_link_under_the_pointer(job_folder, show, page):
    show(job_folder("tp2-1"))
    canvas = page.locator(".cage-view canvas")
    page.get_by_role("button", name="Side").click()
    page.evaluate("new Promise(requestAnimationFrame)")
    canvas.hover()  # the middle of the beam has an upright link
    expect(page.get_by_role("tooltip")).to_contain_text(
        re.compile(r"Layers when wound2 of 2Corner radii5 mmPlacement error0\.\d\d mmStation750 mm")
    )

    page.get_by_label("Time in the wind").fill("0")
    for _ in range(3):
        page.get_by_label("Next leg").click()
    expect(canvas).to_have_attribute("data-laid", "3")
    page.keyboard.press("ArrowLeft")
    expect(canvas).to_have_attribute("data-laid", "2")

    page.get_by_label("Colour by").select_option("error")
    expect(page.locator(".legend")).to_contain_text("2 mm")
    page.get_by_label("Speed", exact=True).select_option("100")
    page.get_by_role("button", name="Play").click()
    expect(page.locator(".caption")).to_have_text("The cage as wound")
    assert page.errors == []


def test_a_bad_program_looks_bad_and_a_finding_jumps_to_its_moment(job_folder, show, page):
    folder = job_folder("tp2-1")
    show(folder)
    sound = page.evaluate(COUNT_TOW_PIXELS)
    lines = (folder / "program.nc").read_text(encoding="ascii").splitlines()
    half = len(lines) // 2
    lines[half:] = [
        re.sub(r"X([\d.]+)", lambda x: f"X{float(x[1]) + 12:.3f}", line) for line in lines[half:]
    ]
    (folder / "program.nc").write_text("\n".join(lines), encoding="ascii")
    assert "dry run failed" in show(folder).out
    expect(page.locator(".badge")).to_have_text("Dry run failed")
    assert page.evaluate(COUNT_TOW_PIXELS) < 0.9 * sound  # the rest has turned red

    finding = page.locator(".findings button").first
    when, line = finding.locator("small").inner_text().split(" · line ")
    assert int(line) >= half
    finding.click()
    expect(page.locator(".clock")).to_contain_text(f"{when} / ")


@pytest.mark.parametrize("program", ["", "G21\nG2 X1 <b>\n"])
def test_a_program_that_lays_nothing_still_has_a_page(job_folder, show, page, program):
    folder = job_folder("tp2-1")
    (folder / "program.nc").write_text(program, encoding="ascii")
    show(folder)
    page.locator(".findings button").first.click()
    expect(page.locator(".cage-view canvas")).to_have_attribute("data-laid", "0")
    assert page.errors == []


def test_a_hostile_name_stays_text(job_folder, show, page):
    folder = job_folder("tp2-1")
    manifest = json.loads((folder / "job.json").read_text(encoding="ascii"))
    manifest["name"] = manifest["machine"]["name"] = HOSTILE_NAME
    manifest["warnings"] = [HOSTILE_NAME]
    (folder / "job.json").write_text(json.dumps(manifest), encoding="ascii")
    show(folder)
    expect(page.locator("h1")).to_have_text(HOSTILE_NAME)
    expect(page.locator(".note.warn")).to_have_text(HOSTILE_NAME)
    assert page.title().startswith(HOSTILE_NAME)
    assert page.evaluate("[window.ran, document.images.length]") == [None, 0]
    assert page.errors == []


def test_without_webgl_it_says_so_and_the_rest_works(job_folder, show, page):
    page.add_init_script(
        """const real = HTMLCanvasElement.prototype.getContext;
        HTMLCanvasElement.prototype.getContext = function (kind) {
          return kind === "2d" ? real.call(this, kind) : null;
        };"""
    )
    show(job_folder("tp2-1"))
    expect(page.get_by_text("This browser has no WebGL")).to_be_visible()
    page.get_by_label("Time in the wind").fill("0.5")
    expect(page.locator(".caption")).to_contain_text(re.compile(r"Link L\d+, layer [12] of 2"))


def test_a_folder_with_no_job_is_bad_input(winder, tmp_path):
    outcome = winder("preview", tmp_path)
    assert (outcome.code, list(tmp_path.iterdir())) == (2, [])
    assert "no job.json" in outcome.err


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen")
@pytest.mark.parametrize(
    ("display", "name", "opens"),
    [(":0", "firefox", True), ("", "firefox", False), (":0", "/usr/bin/lynx", False)],
)
def test_only_a_graphical_browser_is_opened(monkeypatch, display, name, opens):
    opened = []
    launcher = webbrowser.GenericBrowser(name)
    monkeypatch.setattr(launcher, "open", opened.append)
    monkeypatch.setattr(webbrowser, "get", lambda: launcher)
    monkeypatch.setenv("DISPLAY", display)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    assert open_in_browser("file:///page.html") is opens
    assert opened == ["file:///page.html"] * opens


def test_a_deflection_is_drawn_with_its_magnification(job_folder, show, page):
    show(job_folder("tp2-1"))
    canvas = page.locator(".cage-view canvas")
    plain = canvas.screenshot()
    page.get_by_label("Deflection").select_option(index=1)
    expect(page.locator(".deflection")).to_contain_text("mm")
    assert canvas.screenshot() != plain
    assert page.errors == []
