"""An empty jobs folder, and the design page's requests."""

import pytest


@pytest.fixture
def jobs(tmp_path):
    """The rest of `tmp_path` is outside it."""
    (root := tmp_path / "jobs").mkdir()
    return root


@pytest.fixture
def ask(remote):
    def post(action, tab="one", **body):
        return remote.ask(f"edit/{action}", tab=tab, **body).raise_for_status().json()

    return post
