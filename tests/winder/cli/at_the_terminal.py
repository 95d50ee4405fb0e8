"""Someone at `winder run`, with a pseudo-terminal for a keyboard and another for the rig."""

import io
import json
import os
import sys
import threading
import time
from contextlib import ExitStack

import pytest

from benchmarks.faults import small_job
from tests.simulator.served import rig_on_a_port
from winder.cli.main import main
from winder.control.journal import read_history
from winder.files import write_files
from winder.job.folder import job_files

needs_a_pty = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
PATIENCE_S = 60


def until(probe, explain=lambda: "it never happened"):
    deadline = time.monotonic() + PATIENCE_S
    while not (value := probe()):
        assert time.monotonic() < deadline, explain()
        time.sleep(0.02)
    return value


class Bench(ExitStack):
    """A job folder, a virtual rig on a port, and one `winder run` at a time on a thread."""

    def __init__(self, folder, monkeypatch):
        super().__init__()
        self.folder = folder
        self._patch = monkeypatch
        monkeypatch.setattr("winder.cli.run_keys.REPEAT_S", 0.0)
        monkeypatch.setattr("winder.control.launch.COUNTDOWN_S", 0.05)

    def set_up(self, machine="grblhal", cage="one layer", **options):
        if cage:
            files = job_files(small_job(cage, machine)[0])
            write_files({self.folder / name: data for name, data in files.items()})
        self.rig, self.server = self.enter_context(rig_on_a_port(machine, **options))
        return self.rig

    def run(self, *options, piped=None):
        """With `piped` lines there is no keyboard."""
        self._keyboard, terminal = os.openpty()
        keys = self.enter_context(os.fdopen(terminal))
        self._screen, self._read_to, self._code = io.StringIO(), 0, None
        self._patch.setattr("sys.stdin", keys if piped is None else io.StringIO(piped))
        self._patch.setattr("sys.stdout", self._screen)
        self._patch.setattr("sys.stderr", self._screen)
        arguments = ["run", str(self.folder), "--port", self.server.path, *options]
        thread = threading.Thread(target=self._main, args=(arguments,), daemon=True)
        thread.start()
        self.callback(self._leave, thread, self._keyboard)
        return self

    def _main(self, arguments):
        try:
            main(arguments)
        except SystemExit as stop:
            self._code = stop.code or 0

    @staticmethod
    def _leave(thread, keyboard):
        until(lambda: not thread.is_alive() or not os.write(keyboard, b"q\n"))
        os.close(keyboard)

    @property
    def screen(self):
        return self._screen.getvalue()

    def sees(self, text):
        """Wait for this, further down than what was last seen."""
        end = until(lambda: self.screen.find(text, self._read_to) + 1, lambda: self.screen)
        self._read_to = end - 1 + len(text)

    def types(self, *lines):
        for line in lines:
            self.sees("> ")
            self.presses(f"{line}\n")

    def presses(self, key):
        os.write(self._keyboard, key.encode())

    def gets_ready(self):
        """Home, say that the rig is safe to move, and accept the zero."""
        self.types("", "", "")
        self.sees("Ready.")

    def goes_to_the_anchor(self):
        """Start, skip the checklist, and mix resin."""
        self.types("", "", "")
        self.sees("Anchor the tow")

    def finishes(self):
        self.sees("cut it")
        self.types("", "")
        assert self.exit_code() == 0
        return self.record()

    def exit_code(self):
        until(lambda: self._code is not None, lambda: self.screen)
        return self._code

    def stays_still(self, seconds=0.4):
        rows = self.rig.executed_rows
        time.sleep(seconds)
        return self.rig.executed_rows == rows and not self.rig.moving

    def events(self):
        return [entry.event for entry in read_history(self.folder).entries]

    def record(self):
        return json.loads((self.folder / "as-built.json").read_bytes())
