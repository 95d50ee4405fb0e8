import pytest


@pytest.fixture
def bench(tmp_path, monkeypatch):
    from tests.winder.cli.at_the_terminal import Bench

    with Bench(tmp_path / "job", monkeypatch) as bench:
        yield bench
