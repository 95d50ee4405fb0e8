"""Someone at the console's page, who also ties and cuts the virtual rig's tow."""

import re

from playwright.sync_api import expect

from simulator.tow.path import Anchor, Cut
from winder.proof.dry_run import judge_motion


class Operator:
    def __init__(self, page, server):
        self.page = page
        self.server = server
        self.tow_events = []
        page.goto(server.access.url())

    @property
    def rig(self):
        return self.server.desk.job.virtual_rig

    @property
    def snapshot(self):
        return self.server.desk.controller().snapshot

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=isinstance(name, str))

    def press(self, *names):
        for name in names:
            self.button(name).click()

    def sees_state(self, state):
        expect(self.page.locator(".state")).to_have_text(state)

    def sees_panel(self, title):
        expect(self.page.locator(".panel h2").first).to_contain_text(title)

    def sees_progress(self, percent):
        shown = "parseInt(document.querySelector('[aria-label=Progress]').textContent)"
        self.page.wait_for_function(f"() => {shown} >= {percent}", polling=50)

    def anchor(self):
        """Tie the tow on where the page says, and nowhere else."""
        self.sees_panel("Anchor the tow")
        text = self.page.locator(".panel").inner_text()
        bar, x = re.search(r"bar (\S+) at x = ([\d.]+)", text).groups()
        self.tow_events.append(Anchor(self.rig.executed_rows - 1, bar, float(x)))
        self.press("Tow is anchored: wind")

    def part_tow(self):
        self.tow_events.append(Cut(self.rig.executed_rows - 1))

    def cage(self, job):
        """The layers that the rig's true motion has laid."""
        return judge_motion(job, [row[1:] for row in self.rig.executed()], self.tow_events)
