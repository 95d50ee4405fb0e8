"""The console under gloves, and after it is restarted."""

import re

import pytest
from playwright.sync_api import expect

from tests.winder.views.chromium import watched_page
from tests.winder.views.console.at_the_page import Operator
from winder.views.console.desk import Desk
from winder.views.console.jobs import JobsFolder
from winder.views.console.server import ConsoleServer


@pytest.fixture
def page(browser):
    with watched_page(browser, 960, 600, reduced_motion="reduce", has_touch=True) as page:
        yield page


@pytest.fixture
def winding(page, server, remote):
    remote.connect()
    remote.start_winding()
    operator = Operator(page, server)
    operator.sees_state("Winding")
    return operator


def touch(page, *strokes):
    """Each stroke is where every finger is, from the press to the last move."""
    screen = page.context.new_cdp_session(page)
    kinds = ["touchStart", *["touchMove"] * (len(strokes) - 1), "touchEnd"]
    for kind, fingers in zip(kinds, [*strokes, []], strict=True):
        points = [{"x": x, "y": y, "id": n} for n, (x, y) in enumerate(fingers)]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})


@pytest.mark.parametrize("press", ["smeared", "two fingers"])
def test_a_clumsy_press_on_tow_broke_stops_the_rig(page, winding, press):
    box = winding.button("Tow broke").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    if press == "smeared":
        touch(page, [(x, y)], [(x + 25, y - 10)], [(x + 60, y - 70)])
    else:
        touch(page, [(x - 15, y), (x + 15, y)])
    winding.sees_state("Paused")
    expect(winding.button("Yes, splice it")).to_be_visible()


def test_the_corner_chosen_for_a_splice_outlasts_a_reload(page, winding):
    winding.sees_progress(6)
    winding.press("Tow broke", "Yes, splice it")
    corner = page.get_by_role("group", name="Last good corner").locator("strong")
    offered = corner.text_content()
    winding.press("Earlier", "Earlier")
    expect(corner).not_to_have_text(offered)
    chosen = corner.text_content()
    page.reload()
    expect(corner).to_have_text(chosen)


def test_a_restarted_console_lets_in_its_tablet_and_no_other(browser, page, jobs):
    with ConsoleServer(Desk(JobsFolder(jobs)), port=0) as first:
        page.goto(first.access.url())
        page.get_by_role("button", name=re.compile("^cage")).click()
        expect(page.get_by_text("Dry run passed")).to_be_visible()
        port = first.access.port
        page.goto("about:blank")
    desk = Desk(JobsFolder(jobs))
    desk.reopen()
    with ConsoleServer(desk, port=port), watched_page(browser) as stranger:
        address = f"http://127.0.0.1:{port}/"
        assert stranger.request.get(address).status in (401, 403)
        assert stranger.request.get(f"{address}api/state").status in (401, 403)
        page.goto(address)
        expect(page.get_by_text("Dry run passed")).to_be_visible()
