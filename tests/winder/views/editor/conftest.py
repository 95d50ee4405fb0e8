"""The design page's server, over an empty jobs folder."""

import pytest

from tests.winder.views.console.remote import Remote
from winder.views.console.desk import Desk
from winder.views.console.jobs import JobsFolder
from winder.views.console.server import ConsoleServer


@pytest.fixture
def jobs(tmp_path):
    """The rest of `tmp_path` is outside it."""
    (root := tmp_path / "jobs").mkdir()
    return root


@pytest.fixture
def server(jobs):
    with ConsoleServer(Desk(JobsFolder(jobs)), port=0) as server:
        yield server


@pytest.fixture
def remote(server):
    with Remote(server.access.url()) as remote:
        yield remote


@pytest.fixture
def ask(remote):
    def post(action, tab="one", **body):
        return remote.ask(f"edit/{action}", tab=tab, **body).raise_for_status().json()

    return post
