"""Fixtures that the views' tests share."""

import pytest

from tests.winder.views.console.remote import Remote
from winder.views.console.desk import Desk
from winder.views.console.jobs import JobsFolder
from winder.views.console.server import ConsoleServer


@pytest.fixture(scope="module")
def browser():
    from tests.winder.views.chromium import launched

    with launched() as browser:
        yield browser


@pytest.fixture
def server(jobs):
    with ConsoleServer(Desk(JobsFolder(jobs)), port=0) as server:
        yield server


@pytest.fixture
def remote(server):
    with Remote(server.access.url()) as remote:
        yield remote
