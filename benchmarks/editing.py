"""How soon the design page answers an edit of T5, timed in the browser."""

import shutil
import statistics
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.report import Table, against
from winder.design.shipped import shipped_files
from winder.errors import WinderError
from winder.views.console.desk import Desk
from winder.views.console.jobs import JobsFolder
from winder.views.console.server import ConsoleServer

_COVERS_MM = (20.1, 20.2, 20.3, 20.4, 20.5)  # each moves every bar, and none has been seen before
_TARGETS_MS = {"The elevation is redrawn": 100, "The verdict follows": 400, "The dry run": 6000}
_TIME_AN_EDIT = """async (cover) => {
  const drawn = () => document.querySelector(".drawings").dataset.key;
  const before = drawn();
  const field = document.querySelector('input[aria-label="Cover"]');
  const start = performance.now();
  const when = async (isDone) => {
    while (!isDone()) await new Promise((go) => setTimeout(go, 4));
    return performance.now() - start;
  };
  field.value = cover;
  field.dispatchEvent(new Event("input"));
  field.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
  return [
    await when(() => drawn() && drawn() !== before),
    await when(() => !document.querySelector(".drawings .stale")),
    await when(() => /Dry run (passed|failed)/.test(document.body.textContent)),
  ];
}"""


def edit_latency(scratch: Path) -> Table:
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        raise WinderError("The design page's benchmark needs `chromium` on PATH.")
    (root := scratch / "editing").mkdir()
    shutil.copy(shipped_files("designs")["t5"], root)
    with ConsoleServer(Desk(JobsFolder(root)), port=0) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        page.goto(server.access.url(None, "/edit", design="t5.toml"))
        page.get_by_text("Dry run passed").wait_for()
        edits = [page.evaluate(_TIME_AN_EDIT, cover) for cover in _COVERS_MM]
        browser.close()
    rows = [
        [name, *against(statistics.median(times), target, 0), f"{max(times):.0f}"]
        for (name, target), times in zip(_TARGETS_MS.items(), zip(*edits, strict=True), strict=True)
    ]
    return Table("An edit of T5 on the design page", ["", "Median, ms", "Target", "Slowest"], rows)
