"""A jobs folder that holds TP2-1."""

import pytest


@pytest.fixture
def jobs(tmp_path, job_folder):
    """The jobs folder. The rest of `tmp_path` is outside it."""
    root = tmp_path / "jobs"
    root.mkdir()
    job_folder("tp2-1").rename(root / "cage")
    return root
