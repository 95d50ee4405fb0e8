"""The console's page in a real browser, on the virtual rig."""

import re

import pytest
from playwright.sync_api import expect

from tests.winder.views.chromium import watched_page
from tests.winder.views.console.at_the_page import Operator
from tests.winder.views.console.remote import until
from winder.job.folder import load_job


@pytest.fixture
def page(browser):
    with watched_page(browser, 960, 600, reduced_motion="reduce") as page:
        yield page


def test_tp2_1_is_wound_to_its_record_through_a_pause_a_reload_a_break_and_a_reset(
    page, server, jobs
):
    operator = Operator(page, server)
    page.get_by_label("Design").select_option("built-in:tp2-1")
    operator.press("Plan it")
    expect(page.get_by_text("Dry run passed")).to_be_visible()
    operator.press("Connect ›", "20×", re.compile("Virtual rig"))
    expect(page.get_by_text("Board checked: grblHAL")).to_be_visible()
    expect(operator.button("Zero is right ›")).to_be_disabled()
    operator.press("Home")
    expect(page.locator("dialog")).to_contain_text(re.compile("Emergency stop.*Eye"))
    operator.press("Not yet")
    assert operator.rig.position()[:2] == (0, 0)
    operator.press("Home", "All clear: home", "Zero is right ›")

    station = page.locator(".check-row", has_text="x = 750 mm")
    station.get_by_role("button", name="Point").click()
    until(lambda: operator.rig.position()[0] == pytest.approx(750))
    station.get_by_role("checkbox").click()
    operator.sees_panel("Checklist: 3 of")
    operator.press("Go on ›", "Go on anyway", "Start the air run")
    operator.sees_state("Air run")
    operator.press("Stop")
    operator.sees_state("Ready")
    operator.press("Go on ›", "Resin is mixed")
    expect(page.get_by_label("Pot life left")).to_contain_text(re.compile(r"[23]:\d\d:\d\d"))
    # At a tenth of the speed there is time for every mishap, however slow the browser.
    operator.press("10%", "Go to the anchor")
    operator.anchor()

    operator.sees_progress(4)
    page.keyboard.press("Space")
    operator.sees_state("Paused")
    operator.press("Resume")
    operator.sees_state("Winding")
    page.reload()
    operator.sees_state("Winding")
    expect(page.locator(".cage-view canvas")).to_have_attribute("data-laid", re.compile("^[1-9]"))

    operator.press("Tow broke", "Yes, splice it")
    operator.sees_panel("Cut for a splice")
    operator.part_tow()
    operator.press("Earlier", "Tow is cut: go on", "Go to the anchor")
    operator.anchor()
    operator.sees_state("Winding")

    operator.press(re.compile("Cause a fault"), "Board reset")
    operator.sees_state("Fault")
    expect(page.locator(".panel")).to_contain_text(re.compile("restarted.*cut the tow", re.I))
    page.set_viewport_size({"width": 768, "height": 950})  # an upright tablet has the least room
    expect(page.get_by_text("CUT THE TOW")).to_be_in_viewport(ratio=1)
    operator.part_tow()
    operator.press("Check the board again", "Tow is cut: go on", "Home", "It is cut: home")
    operator.press("Zero is right ›", "100%", "Go to the anchor")
    operator.anchor()

    operator.sees_panel("Cut the tow")
    operator.part_tow()
    operator.press("Tow is cut")
    expect(page.locator(".panel")).to_contain_text("All 17 links have their designed layers")
    expect(page.locator(".panel")).to_contain_text(re.compile("Splices: 2.*Faults: 1"))
    cage = operator.cage(load_job(jobs / "examples" / "tp2-1-reference"))
    assert cage.complete
    assert cage.tows == 3
    assert all(url.startswith(f"http://127.0.0.1:{server.access.port}/") for url in page.requests)


def test_the_space_bar_never_resumes_and_closing_the_tab_disturbs_nothing(page, server, remote):
    remote.connect()
    remote.start_winding()
    operator = Operator(page, server)
    operator.sees_state("Winding")
    expect(operator.button("Resume")).to_be_disabled()
    operator.press("Tow broke")  # it pauses before it asks
    operator.sees_state("Paused")
    operator.press("No, stay paused")

    operator.button("Resume").focus()
    with page.expect_response("**/actions/pause"):
        page.keyboard.press("Space")
    assert not [url for url in page.requests if url.endswith(("/resume", "/tow_broke"))]

    operator.press("Resume")
    operator.sees_state("Winding")
    page.close()
    progress = remote.rig()["progress"]
    assert remote.wait(lambda rig: rig["progress"] > progress + 0.01)["state"] == "winding"


@pytest.mark.parametrize("ending", ["let go", "tab closed", "network lost"])
def test_a_held_jog_ends(page, server, remote, ending):
    remote.connect(speed=1)
    operator = Operator(page, server)
    jog = operator.button("Mandrel forward")  # the mandrel has no end of travel to stop it

    def hold_until_it_moves():
        page.mouse.up()
        jog.click(trial=True)
        jog.hover()
        page.mouse.down()
        page.wait_for_timeout(700)  # longer than one heartbeat lasts
        return operator.rig.moving

    until(hold_until_it_moves)
    if ending == "let go":
        page.mouse.up()
    elif ending == "tab closed":
        page.close()
    else:
        page.context.set_offline(True)
    remote.wait(lambda rig: rig["state"] == "setup" and not rig["busy"])
    assert not operator.rig.moving
    assert operator.rig.position()[1] > 0


def test_a_page_that_loses_the_server_says_so_and_recovers(page, server, remote):
    remote.connect()
    operator = Operator(page, server)
    expect(operator.button("Home")).to_be_enabled()
    unanswered = []
    page.route("**/api/state", lambda route: unanswered.append(route))
    expect(page.locator(".lost")).to_contain_text("No contact with the console")
    expect(operator.button("Home")).to_be_disabled()
    for halt in ("Pause", "Stop"):  # it cannot know that the rig is still at rest
        expect(operator.button(halt)).to_be_enabled()
    page.unroute_all(behavior="ignoreErrors")
    expect(operator.button("Home")).to_be_enabled()
    expect(page.locator(".lost")).to_be_hidden()
