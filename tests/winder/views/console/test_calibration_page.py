"""Calibrating from the console, in a real browser."""

import re

from playwright.sync_api import expect

from tests.winder.views.chromium import watched_page
from winder.design.machine import load_machine


def press(page, name):
    page.get_by_role("button", name=name).click()


def test_a_practice_finds_the_hidden_errors_and_a_misread_corner_is_named(browser, server, jobs):
    with watched_page(browser, 1100, 900, reduced_motion="reduce") as page:
        page.goto(server.access.url())
        page.get_by_text("Calibrate").click()
        page.get_by_label("Profile to start from").select_option("built-in:reference")
        press(page, "Plan the test piece")
        page.get_by_label("Hidden errors").fill("mandrel_zero=3 carriage_zero=-4 play=2")
        press(page, "Read the virtual tape")
        expect(page.get_by_text("PRACTICE:")).to_be_visible()
        assert (jobs / "calibration/test-piece/job-sheet.pdf").exists()

        corner = page.get_by_label(re.compile("^C: "))
        reading = corner.input_value()
        corner.fill(f"{float(reading) + 10}")
        press(page, "Write the profile")
        expect(page.get_by_role("alert")).to_contain_text(re.compile("contradict.* C lies"))
        assert not (jobs / "calibration/practice.toml").exists()

        corner.fill(reading)
        press(page, "Write the profile")
        expect(page.get_by_text("Wrote calibration/practice.toml")).to_be_visible()
        corrections = load_machine(jobs / "calibration/practice.toml").corrections
        assert abs(corrections.mandrel_zero - 3) < 1
        assert abs(corrections.carriage_zero + 4) < 1

        press(page, "Wind the test piece")
        expect(page.get_by_text("Calibration piece").first).to_be_visible()
        assert all(url.startswith(server.access.url().split("/?")[0]) for url in page.requests)
